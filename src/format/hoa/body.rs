//! The states between `--BODY--` and `--END--`, and whether they are a Kripke structure.
//!
//! Under `Acceptance: 0 t`, only an edge with a label shows that they are not, and it may come late.

use super::acceptance;
use super::automaton::Automaton;
use super::header::Header;
use super::kripke::Kripke;
use super::lexer::Lexer;
use super::states::States;
use super::token::Token;
use crate::error::Result;
use crate::format::numbered::TRUSTED_STATES;
use crate::format::{Notes, ReadOptions};
use crate::model::Model;

pub(super) struct Body<'h> {
    states: States,
    /// The states up to the first that has labels on its edges, until `automaton` takes them over.
    kripke: Option<Kripke<'h>>,
    automaton: Automaton<'h>,
}

impl<'h> Body<'h> {
    /// Reads from `--BODY--` up to `--END--`.
    pub(super) fn read(lexer: &mut Lexer<'_, '_>, header: &'h Header) -> Result<Self> {
        let kripke = acceptance::is_trivial(&header.condition).then(|| Kripke::new(header));
        let (states, automaton) = (States::new(header), Automaton::new(header));
        let mut body = Body { states, kripke: kripke.transpose()?, automaton };
        lexer.next()?;
        while lexer.is_header("State") {
            let Some(kripke) = &mut body.kripke else {
                body.automaton.state(lexer, &mut body.states)?;
                continue;
            };
            if let Some(state) = kripke.state(lexer, &mut body.states)? {
                body.hand_over();
                body.automaton.edges(lexer, &mut body.states, state, None)?;
            }
        }
        if lexer.token != Token::End {
            return Err(lexer.expected(match body.kripke {
                Some(_) => "a successor's number, `State:` or `--END--`",
                None => "an edge, `State:` or `--END--`",
            }));
        }
        if let Some(kripke) = &mut body.kripke
            && !kripke.check(lexer, &body.states)?
        {
            body.hand_over();
        }
        if body.states.count as u64 > TRUSTED_STATES + lexer.fetched() {
            return Err(lexer.fault(format!(
                "expected a `State:` for more of the {} states; over {TRUSTED_STATES} have none",
                body.states.count
            )));
        }
        Ok(body)
    }

    fn hand_over(&mut self) {
        if let Some(kripke) = self.kripke.take() {
            self.automaton.adopt(&kripke.into_rows(), &self.states);
        }
    }

    pub(super) fn finish(
        self,
        header: &Header,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Model> {
        // Spot's automaton for `false` has nothing but its properties to tell it from a Kripke
        // structure. Alone in a file, it has always been read as one.
        let is_meant = header.remarks.promises_edge_labels && (notes.is_later || notes.is_followed);
        match self.kripke.filter(|kripke| !is_meant || kripke.has_label || kripke.has_edges()) {
            Some(kripke) => Ok(kripke.finish(header, self.states, options, &mut notes.warnings)),
            None => self.automaton.finish(self.states, options, &mut notes.warnings),
        }
    }
}
