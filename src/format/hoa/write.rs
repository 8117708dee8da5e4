//! Writes a Kripke structure as Spot loads one: `Acceptance: 0 t`, `state-labels`, and a label on
//! every state. A full valuation mentions every proposition, so the text has about
//! states × propositions literals.

use std::io::{self, Write};

use super::labels::{Label, Labels};
use crate::error::{Error, Result, show};
use crate::format::{Sink, WriteOptions, Written};
use crate::model::{Lists, Model, Names, StateId};
use crate::symbolic::Symbol;
use crate::warning::{Warning, WarningKind};

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, _: &WriteOptions) -> Result<Written> {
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
    let state_names = match &model.names {
        Names::Texts(texts) => Some(texts.iter()),
        Names::Numbers(_) => None,
    };
    let mut names = labels.names.iter().chain(state_names.into_iter().flatten());
    let escaped = names.find(|name| name.contains(&b'\r')).map(|name| {
        format!("{} has a carriage return, whose escape Spot reads as the digits 015", show(name))
    });
    [several, deadlock, escaped]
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
    writeln!(sink, "HOA: v1\nStates: {}", model.state_count())?;
    for state in &model.initial {
        writeln!(sink, "Start: {}", state.index())?;
    }
    write!(sink, "AP: {}", labels.names.len())?;
    labels.names.iter().try_for_each(|name| quoted(name, sink))?;
    sink.write_all(
        b"\nacc-name: all\nAcceptance: 0 t\nproperties: state-labels explicit-labels state-acc\n",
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
            let first_alias = aliases;
            for &symbol in symbols {
                match symbol {
                    Symbol::Constant(value) => text.push(if value { b't' } else { b'f' }),
                    Symbol::Variable(variable) => write!(text, "{variable}")?,
                    Symbol::Defined(number) => {
                        write!(text, "@a{}", first_alias + u64::from(number))?
                    }
                    Symbol::And => text.push(b'&'),
                    Symbol::Define => {
                        writeln!(sink, "Alias: @a{aliases} {}", text.escape_ascii())?;
                        text.clear();
                        aliases += 1;
                    }
                    _ => text.extend_from_slice(symbol.sign()),
                }
            }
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
        let number = digits.format(state.index()).as_bytes();
        sink.write_all(number)?;
        if !matches!(model.names, Names::Numbers(0)) && model.state_name(state) != number {
            quoted(&model.state_name(state), sink)?;
        }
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

/// Writes a blank and a string. Spot takes the byte after a backslash as it is, so `\n` would be an
/// `n`. Only a carriage return needs C's escape, since simq reads a raw one as a line end.
fn quoted(text: &[u8], sink: &mut Sink<'_>) -> io::Result<()> {
    sink.write_all(b" \"")?;
    for &byte in text {
        match byte {
            b'"' | b'\\' => sink.write_all(&[b'\\', byte])?,
            b'\r' => sink.write_all(b"\\015")?,
            _ => sink.write_all(&[byte])?,
        }
    }
    sink.write_all(b"\"")
}
