//! The states of a body for as long as it may be a Kripke structure, in time and memory linear in
//! their text.
//!
//! Rows are stored in the order of the file, and put in the order of their numbers at the end, when
//! it is known that the numbers have no gap.

use super::header::{Header, alternation};
use super::lexer::Lexer;
use super::stand_in;
use super::state_label::LabelReader;
use super::states::States;
use super::token::Token;
use crate::error::{Error, Result, show};
use crate::format::ReadOptions;
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{ActionId, Graph, Lists, Model, Names, StateId, Step};
use crate::warning::{Warning, WarningKind};

pub(super) const LABELLED_TWICE: &str = "expected no label on an edge whose state has one";
pub(super) const MIXED_LABELS: &str = "expected a label on every edge of a state, or on none";

pub(super) struct Kripke<'h> {
    labels: LabelReader<'h>,
    rows: Graph,
    set_of_row: Vec<u32>,
    steps: Vec<Step>,
    /// Whether some state has a label.
    pub(super) has_label: bool,
    /// The fault of the first state that needs a label and has none. It has no successors either.
    unlabelled: Option<Error>,
}

impl<'h> Kripke<'h> {
    pub(super) fn new(header: &'h Header) -> Result<Self> {
        Ok(Kripke {
            labels: LabelReader::new(&header.vocabulary, header.definitions.clone())?,
            rows: Graph::with_capacity(0, 0),
            set_of_row: Vec::new(),
            steps: Vec::new(),
            has_label: false,
            unlabelled: None,
        })
    }

    /// Reads from `State:` to the token after the state's last successor. If its edges have labels,
    /// explicit or implicit, it stops at the first edge and returns the state.
    pub(super) fn state(
        &mut self,
        lexer: &mut Lexer<'_, '_>,
        states: &mut States,
    ) -> Result<Option<StateId>> {
        let is_labelled = lexer.next()? == Token::Sign(b'[');
        let set = if is_labelled {
            self.has_label = true;
            let set = self.labels.read(lexer)?;
            lexer.next()?;
            Some(set)
        } else {
            self.labels.absent()
        };
        let state = states.define(lexer)?;
        if set.is_none() && self.unlabelled.is_none() {
            let what = "a label such as `[0&!1]` before the state's number";
            self.unlabelled = Some(lexer.expected(what));
        }
        states.name(lexer, state)?;
        loop {
            match lexer.token {
                Token::Number(_) if set.is_none() => return Ok(Some(state)),
                Token::Number(target) => {
                    states.mention(lexer, target)?;
                    let step = |target| Step { action: ActionId(0), target: StateId(target) };
                    self.steps.push(step(target));
                    lexer.take_numbers(states.count as u32, |target| self.steps.push(step(target)));
                }
                Token::Sign(b'{') => {
                    if lexer.next()? != Token::Sign(b'}') {
                        return Err(lexer.expected("`}`, since there are no acceptance sets"));
                    }
                }
                Token::Sign(b'[') if is_labelled => return Err(lexer.fault(LABELLED_TWICE)),
                Token::Sign(b'[') if self.steps.is_empty() => return Ok(Some(state)),
                Token::Sign(b'[') => return Err(lexer.fault(MIXED_LABELS)),
                Token::Sign(b'&') if !self.steps.is_empty() => return Err(alternation(lexer)),
                _ => break,
            }
            lexer.next()?;
        }
        if self.rows.transition_count() + self.steps.len() > MAX_TRANSITIONS {
            return Err(lexer.fault(format!("the transitions pass the limit of {MAX_TRANSITIONS}")));
        }
        self.set_of_row.push(set.unwrap_or_else(|| self.labels.nothing()));
        self.rows.push_state(self.steps.drain(..));
        Ok(None)
    }

    /// Whether the file is a Kripke structure, now that `lexer` is at its end and no edge had a
    /// label. It is if some state has a label, or needs none; then all states must be there.
    pub(super) fn check(&mut self, lexer: &Lexer<'_, '_>, states: &States) -> Result<bool> {
        if !self.has_label && (self.unlabelled.is_some() || self.set_of_row.is_empty()) {
            return Ok(false);
        }
        if let Some(error) = self.unlabelled.take() {
            return Err(error);
        }
        let Some(missing) = states.undefined() else { return Ok(true) };
        Err(lexer.expected(&format!(
            "a `State:` for each of the states 0 to {}, and so for state {missing}",
            states.count - 1
        )))
    }

    pub(super) fn has_edges(&self) -> bool {
        self.rows.transition_count() > 0
    }

    /// The rows and their labels. The targets are states, not rows.
    pub(super) fn into_rows(self) -> Model {
        let mut actions = Lists::default();
        if self.has_edges() {
            actions.push(b"");
        }
        let rows = Model::unlabelled(self.rows, actions, Vec::new(), Names::Numbers(0));
        let mut model = Model { set_of: self.set_of_row, ..rows };
        self.labels.sets.install(&mut model);
        model
    }

    pub(super) fn finish(
        self,
        header: &Header,
        mut states: States,
        options: &ReadOptions,
        warnings: &mut Vec<Warning>,
    ) -> Model {
        let mut model = self.into_rows();
        if states.displaced().len() > 0 {
            let mut rows: Vec<StateId> = model.states().collect();
            states.displaced().for_each(|(state, row)| rows[state.index()] = row);
            model.graph = model.graph.select(&rows, |step| step);
            model.set_of = rows.iter().map(|row| model.set_of[row.index()]).collect();
        }
        model.initial.clone_from(&header.initial);
        if model.initial.is_empty() {
            model.initial.push(StateId(0));
            if options.initial.is_empty() {
                let text = "there is no `Start:`, so state 0 is taken as initial";
                let warning = Warning::new(WarningKind::InitialState, text);
                warnings.push(warning.with_advice("--initial names another"));
            }
        }
        model.names = states.names(warnings);
        model.listed_order = header.vocabulary.propositions.lists().clone();
        if options.observe.as_ref().is_none_or(|names| !names.is_empty()) {
            warnings.extend(lost_label(&model));
        }
        model
    }
}

/// Spot writes `[f]` for a state without successors, whatever holds in it.
fn lost_label(model: &Model) -> Option<Warning> {
    let unsatisfiable = stand_in::unsatisfiable();
    model.propositions.find_sorted(&unsatisfiable)?;
    let mut states = model.states().filter(|&state| {
        model.graph.steps(state).is_empty() && model.propositions(state).eq([&unsatisfiable])
    });
    let name = show(&model.state_name(states.next()?));
    let more = match states.count() {
        0 => String::new(),
        count => format!(", like {count} more"),
    };
    let text = format!(
        "state {name} has no successors and the label [f]{more}; Spot writes a deadlock so, whatever \
         its label was, and it now matches only other such states; restore the label, or give the \
         state a self-loop before Spot writes it"
    );
    Some(Warning::new(WarningKind::Inconsistent, text))
}
