//! The states that a body mentions, defines and names. A large number allocates nothing.

use rustc_hash::FxHashMap;

use super::header::Header;
use super::lexer::Lexer;
use super::token::Token;
use crate::error::{Result, show};
use crate::model::limits::MAX_STATES;
use crate::model::{Interner, Lists, Names, StateId};
use crate::warning::{Warning, WarningKind};

/// Each `State:` opens a row. Rows are numbered in the order of the file.
#[derive(Default)]
pub(super) struct States {
    announced: Option<u32>,
    /// One more than the highest state number that the file mentions or announces.
    pub(super) count: usize,
    /// The first rows that have their own number as their state's.
    in_order: u32,
    /// The row of each later state.
    row_of: FxHashMap<u32, u32>,
    /// The states that have a name, with the index of that in `names`.
    named: Vec<(u32, u32)>,
    names: Lists<u8>,
    text: Vec<u8>,
}

impl States {
    pub(super) fn new(header: &Header) -> States {
        let mentioned = header.initial.iter().map(|state| state.index() + 1).max().unwrap_or(0);
        let count = header.states.map_or(mentioned, |states| states as usize);
        States { announced: header.states, count, ..States::default() }
    }

    /// Takes the current token as the number of the state that a `State:` defines.
    #[inline]
    pub(super) fn define(&mut self, lexer: &Lexer<'_, '_>) -> Result<StateId> {
        let Token::Number(number) = lexer.token else {
            return Err(lexer.expected("the state's number"));
        };
        self.mention(lexer, number)?;
        let row = self.in_order + self.row_of.len() as u32;
        if number == row && number == self.in_order {
            self.in_order += 1;
        } else if number < self.in_order || self.row_of.insert(number, row).is_some() {
            return Err(lexer.fault(format!("expected state {number} to be defined only once")));
        }
        Ok(StateId(number))
    }

    /// Moves from the number of `state` to the token after its name, which is optional.
    #[inline]
    pub(super) fn name(&mut self, lexer: &mut Lexer<'_, '_>, state: StateId) -> Result<()> {
        if lexer.next()? == Token::Text {
            lexer.unquote(&mut self.text)?;
            self.named.push((state.0, self.names.len() as u32));
            self.names.push(&self.text);
            lexer.next()?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn mention(&mut self, lexer: &Lexer<'_, '_>, state: u32) -> Result<()> {
        let bound = self.announced.map_or(MAX_STATES, |states| states as usize);
        if state as usize >= bound {
            let source =
                if self.announced.is_some() { "as `States:` announces" } else { "the limit" };
            return Err(lexer.expected(&format!("a state number below {bound}, {source}")));
        }
        self.count = self.count.max(state as usize + 1);
        Ok(())
    }

    /// The first state without a `State:`.
    pub(super) fn undefined(&self) -> Option<u32> {
        (self.in_order..self.count as u32).find(|state| !self.row_of.contains_key(state))
    }

    /// The pairs of a state and its row, unless the two are equal for this and all earlier rows.
    pub(super) fn displaced(&self) -> impl ExactSizeIterator<Item = (StateId, StateId)> {
        self.row_of.iter().map(|(&state, &row)| (StateId(state), StateId(row)))
    }

    /// Each state's name, or its number if it has none; only numbers if two would be the same.
    pub(super) fn names(&mut self, warnings: &mut Vec<Warning>) -> Names {
        if self.named.is_empty() {
            return Names::Numbers(0);
        }
        self.named.sort_unstable();
        let mut named = self.named.iter().peekable();
        let (mut names, mut digits) = (Interner::with_capacity(self.count), itoa::Buffer::new());
        for state in 0..self.count {
            let name = match named.next_if(|(number, _)| *number as usize == state) {
                Some(&(_, index)) => self.names.get(index as usize),
                None => digits.format(state).as_bytes(),
            };
            if names.intern(name) != state {
                warnings.push(Warning::new(
                    WarningKind::Ambiguous,
                    format!(
                        "two states are called {}, so all states go by their numbers",
                        show(name)
                    ),
                ));
                return Names::Numbers(0);
            }
        }
        Names::Texts(names.into_lists())
    }
}
