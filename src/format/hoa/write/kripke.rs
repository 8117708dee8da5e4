//! Writes a Kripke structure as Spot loads one: `Acceptance: 0 t`, `state-labels`, and a label on
//! every state. A full valuation mentions every proposition, so the text has about
//! states × propositions literals.

use std::io::{self, Write};

use super::syntax;
use crate::error::{Error, Result, show};
use crate::format::hoa::labels::{Label, Labels};
use crate::format::{Sink, Written};
use crate::model::{Lists, Model, StateId};
use crate::symbolic::Symbol;
use crate::warning::{Warning, WarningKind};

pub(super) fn write(model: &Model, sink: &mut Sink<'_>) -> Result<Written> {
    let mut written = Written::default();
    if let Some(action) = model.actions.iter().find(|action| !action.is_empty()) {
        return Err(Error::Unwritable(format!(
            "HOA has no place for actions, and the model has the action {}; choose another format",
            show(action)
        )));
    }
    let mut labels = Labels::of(model).in_order(&model.listed_order);
    let doubts = lost_on_spot(model, &labels).into_iter().flatten();
    written.diagnostics.extend(doubts.map(|text| Warning::new(WarningKind::Portability, text)));
    if let Some(name) = spare_proposition(&labels) {
        written.diagnostics.push(Warning::new(WarningKind::Portability, format!(
            "the proposition {} was added, which holds nowhere, so that partial labels stay partial",
            show(&name)
        )));
        labels.names.push(&name);
    }
    header(model, &labels, sink)?;
    body(model, &labels, sink)?;
    Ok(written)
}

/// What Spot will refuse, or read otherwise.
fn lost_on_spot(model: &Model, labels: &Labels) -> [Option<String>; 3] {
    let count = model.initial.len();
    let several = (count > 1).then(|| {
        format!(
            "the model has {count} initial states; Spot loads a Kripke structure only if it has one"
        )
    });
    let is_false = |state: StateId| {
        let label = &labels.of_set[model.set_of[state.index()] as usize];
        matches!(label, Some(Label::Partial(symbols)) if symbols[..] == [Symbol::Constant(false)])
    };
    let mut deadlocks = model.states().filter(|&s| model.graph.steps(s).is_empty() && !is_false(s));
    let deadlock = deadlocks.next().map(|first| {
        let name = show(&model.state_name(first));
        let which = match deadlocks.count() {
            0 => format!("state {name} is a deadlock"),
            more => format!("state {name} and {more} more are deadlocks"),
        };
        format!(
            "{which}; Spot drops the label of a state without successors, and checks only infinite \
             runs, so give such a state a self-loop if it is to count"
        )
    });
    [several, deadlock, syntax::misread_name(model, &labels.names)]
}

/// A new name, if a partial label would otherwise fix every proposition. That happens when the
/// propositions that it left open hold nowhere, and were lost in another format.
fn spare_proposition(labels: &Labels) -> Option<Vec<u8>> {
    let fixes_all = |label: &Label| {
        let Label::Partial(symbols) = label else { return false };
        !symbols.iter().any(|symbol| matches!(symbol, Symbol::Or | Symbol::Constant(false)))
            && symbols.iter().filter(|s| matches!(s, Symbol::Variable(_))).count()
                == labels.names.len()
    };
    labels.of_set.iter().flatten().any(fixes_all).then(|| {
        let mut name = b"unspecified".to_vec();
        while labels.names.iter().any(|taken| taken == name) {
            name.push(b'_');
        }
        name
    })
}

fn header(model: &Model, labels: &Labels, sink: &mut Sink<'_>) -> io::Result<()> {
    sink.write_all(b"HOA: v1\n")?;
    syntax::counts(model, &labels.names, sink)?;
    sink.write_all(
        b"acc-name: all\nAcceptance: 0 t\nproperties: state-labels explicit-labels state-acc\n",
    )
}

/// Writes the aliases that the partial labels need, and then the states.
fn body(model: &Model, labels: &Labels, sink: &mut Sink<'_>) -> io::Result<()> {
    // For each set, the text of its label if that is partial. Aliases are numbered as the states
    // use them, so that the text does not depend on sets that no state has.
    let mut formulas = vec![Vec::new(); labels.of_set.len()];
    let mut aliases = 0;
    for &set in &model.set_of {
        let text = &mut formulas[set as usize];
        if let (Some(Label::Partial(symbols)), true) =
            (&labels.of_set[set as usize], text.is_empty())
        {
            *text = syntax::label(symbols, &mut aliases, sink)?;
        }
    }
    sink.write_all(b"--BODY--\n")?;
    let all_false = AllFalse::new(&labels.names);
    let mut digits = itoa::Buffer::new();
    for (state, &set) in model.states().zip(&model.set_of) {
        sink.write_all(b"State: [")?;
        match &labels.of_set[set as usize] {
            Some(Label::Full(holding)) => all_false.write_except(holding, sink)?,
            _ => sink.write_all(&formulas[set as usize])?,
        }
        sink.write_all(b"] ")?;
        syntax::state(model, state, sink)?;
        for (index, step) in model.graph.steps(state).iter().enumerate() {
            sink.write_all(if index == 0 { b"\n" } else { b" " })?;
            sink.write_all(digits.format(step.target.index()).as_bytes())?;
        }
        sink.write_all(b"\n")?;
    }
    sink.write_all(b"--END--\n")
}

/// The text `!0&!1&...`, from which every valuation is cut.
struct AllFalse {
    text: Vec<u8>,
    /// Where each variable's `!` is.
    negations: Vec<usize>,
}

impl AllFalse {
    fn new(names: &Lists<u8>) -> AllFalse {
        let (mut text, mut negations) = (Vec::new(), Vec::new());
        for variable in 0..names.len() {
            negations.push(text.len());
            text.extend(format!("!{variable}&").bytes());
        }
        if text.pop().is_none() {
            text.push(b't');
        }
        AllFalse { text, negations }
    }

    fn write_except(&self, holding: &[u32], sink: &mut Sink<'_>) -> io::Result<()> {
        let mut from = 0;
        for negation in holding.iter().map(|&variable| self.negations[variable as usize]) {
            sink.write_all(&self.text[from..negation])?;
            from = negation + 1;
        }
        sink.write_all(&self.text[from..])
    }
}
