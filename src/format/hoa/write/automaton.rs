//! Writes an ω-automaton, with explicit labels on its edges and its marks where they were.

use std::io::{self, Write};

use super::syntax;
use crate::error::{Error, Result, show};
use crate::format::hoa::acceptance;
use crate::format::hoa::header::LETTERS;
use crate::format::{Sink, Written};
use crate::model::automaton::{Alphabet, Words};
use crate::model::{ActionId, Interner, Lists, Model, StateId};
use crate::symbolic::{self, Edge, Joined, Sharing, Symbol, conjunction};
use crate::warning::{Warning, WarningKind};

/// With more letters than this, each letter's label is an alias.
const SPELLED_OUT: usize = 8;
/// With more than this, a label does not exclude the other letters, which would take quadratic space.
const EXCLUSIVE: usize = 1024;

pub(super) fn write(model: &Model, sink: &mut Sink<'_>) -> Result<Written> {
    refuse(model)?;
    let mut doubts = Vec::new();
    let (names, joined) = match model.variables() {
        Some(names) => (names.clone(), symbolic::join(model, Sharing::Definitions)?),
        None => named_letters(model, &mut doubts),
    };
    doubts.extend(syntax::misread_name(model, &names));
    let text = Text { model, joined, marks_of_set: model.marks_of_sets() };
    text.header(&names, sink)?;
    text.body(sink)?;
    let mut written = Written::default();
    written
        .diagnostics
        .extend(doubts.iter().map(|text| Warning::new(WarningKind::Portability, text)));
    Ok(written)
}

fn refuse(model: &Model) -> Result<()> {
    let marks = model.marks_of_propositions();
    let count = model.condition().mark_count;
    let mut held = model.states().flat_map(|state| model.proposition_ids(state));
    let what = if model.words() == Some(Words::Finite) {
        "an automaton on finite words: it would be read as one on infinite words".into()
    } else if let Some(&other) = held.find(|id| marks[id.index()].is_none_or(|m| m >= count)) {
        let other = show(model.proposition(other));
        format!("the proposition {other} in an automaton, whose states have only acceptance sets")
    } else if (0..model.actions.len()).any(|action| model.is_epsilon(ActionId::new(action))) {
        "ε-steps or hidden actions: each edge reads a letter".into()
    } else {
        return Ok(());
    };
    Err(Error::Unwritable(format!("HOA has no place for {what}; choose another format")))
}

/// A proposition for each letter, and the edges over them.
fn named_letters(model: &Model, doubts: &mut Vec<String>) -> (Lists<u8>, Joined) {
    let mut names = Interner::default();
    if let Some(Alphabet::Letters(declared)) = model.signature.as_ref().map(|own| &own.alphabet) {
        declared.iter().filter(|name| !name.is_empty()).for_each(|name| _ = names.intern(name));
    }
    let letters = Vec::from_iter(model.actions.iter().map(|action| names.intern(action) as u32));
    let count = names.lists().len();
    let (mut formulas, mut marks, mut edges) =
        (Lists::default(), Lists::default(), Lists::default());
    for letter in letters {
        let mut symbols = Vec::new();
        let mentioned = if count <= EXCLUSIVE { 0..count as u32 } else { letter..letter + 1 };
        conjunction(mentioned.map(|variable| (variable, variable == letter)), &mut symbols);
        if (SPELLED_OUT + 1..=EXCLUSIVE).contains(&count) {
            symbols.extend([Symbol::Define, Symbol::Defined(0)]);
        }
        formulas.push(&symbols);
    }
    doubts.extend((count > EXCLUSIVE).then(|| {
        format!(
            "with {count} letters, the labels do not say that one letter's proposition excludes \
             the others'; Spot's `autfilt --exclusive-ap` adds that"
        )
    }));
    marks.push(&[]);
    for state in model.states() {
        let steps = model.graph.steps(state).iter();
        let row = steps.map(|s| Edge { formula: s.action.index(), marks: 0, target: s.target });
        edges.push(&Vec::from_iter(row));
    }
    let is_deterministic = count <= EXCLUSIVE && model.graph.is_deterministic();
    (names.into_lists(), Joined { formulas, marks, edges, is_deterministic, is_complete: false })
}

struct Text<'m> {
    model: &'m Model,
    joined: Joined,
    marks_of_set: Lists<u32>,
}

impl Text<'_> {
    fn state_marks(&self, state: StateId) -> &[u32] {
        self.marks_of_set.get(self.model.set_of[state.index()] as usize)
    }

    fn header(&self, names: &Lists<u8>, sink: &mut Sink<'_>) -> io::Result<()> {
        let (signature, condition) = (self.model.signature.as_deref(), self.model.condition());
        sink.write_all(b"HOA: v1\n")?;
        if let Some(name) = signature.and_then(|own| own.name.as_ref()) {
            sink.write_all(b"name:")?;
            syntax::quoted(name, sink)?;
            writeln!(sink)?;
        }
        syntax::counts(self.model, names, sink)?;
        let valid = acceptance::names(&condition);
        let given = signature.and_then(|own| own.condition_name.as_ref());
        let name = given.filter(|name| valid.contains(name)).or(valid.first());
        name.iter().try_for_each(|name| writeln!(sink, "acc-name: {name}"))?;
        writeln!(sink, "Acceptance: {} {condition}", condition.mark_count)?;
        let is_parity = name.is_some_and(|name| name.starts_with("parity"));
        writeln!(sink, "properties: {}", self.properties(is_parity).join(" "))?;
        if let Some(numbers) = signature.and_then(|own| own.controllable.as_ref()) {
            let numbers = String::from_iter(numbers.iter().map(|number| format!(" {number}")));
            writeln!(sink, "controllable-AP:{numbers}")?;
        }
        if self.model.variables().is_none() {
            writeln!(sink, "{}", LETTERS.join(": "))?;
        }
        Ok(())
    }

    fn properties(&self, is_parity: bool) -> Vec<&'static str> {
        let on_states = self.model.states().map(|state| self.state_marks(state).len());
        let on_edges = self.joined.marks.iter().map(<[u32]>::len);
        let is_state_based = on_edges.clone().all(|marks| marks == 0);
        let is_edge_based = !is_state_based && on_states.clone().all(|marks| marks == 0);
        let is_colored = is_state_based && on_states.clone().all(|marks| marks == 1)
            || is_edge_based && on_edges.clone().all(|marks| marks == 1);
        let properties = [
            ("trans-labels", true),
            ("explicit-labels", true),
            ("state-acc", is_state_based),
            ("trans-acc", is_edge_based),
            ("colored", is_parity && is_colored),
            ("complete", self.joined.is_complete),
            ("deterministic", self.joined.is_deterministic && self.model.initial.len() == 1),
        ];
        properties.into_iter().filter(|property| property.1).map(|property| property.0).collect()
    }

    /// Writes the aliases that the labels need, and then the states.
    fn body(&self, sink: &mut Sink<'_>) -> io::Result<()> {
        let (mut labels, mut aliases) = (Lists::default(), 0);
        for formula in self.joined.formulas.iter() {
            labels
                .push(&[b"\n[", &syntax::label(formula, &mut aliases, sink)?[..], b"] "].concat());
        }
        sink.write_all(b"--BODY--")?;
        let mut digits = itoa::Buffer::new();
        for (state, edges) in self.model.states().zip(self.joined.edges.iter()) {
            sink.write_all(b"\nState: ")?;
            syntax::state(self.model, state, sink)?;
            marks(self.state_marks(state), sink)?;
            for edge in edges {
                sink.write_all(labels.get(edge.formula))?;
                sink.write_all(digits.format(edge.target.index()).as_bytes())?;
                marks(self.joined.marks.get(edge.marks as usize), sink)?;
            }
        }
        // An edge that no letter can take tells this from a Kripke structure without propositions.
        if self.model.transition_count() == 0 && acceptance::is_trivial(&self.model.condition()) {
            sink.write_all(b"\n[f] 0")?;
        }
        sink.write_all(b"\n--END--\n")
    }
}

fn marks(marks: &[u32], sink: &mut Sink<'_>) -> io::Result<()> {
    for (index, &mark) in marks.iter().enumerate() {
        sink.write_all(if index == 0 { b" {" } else { b" " })?;
        sink.write_all(itoa::Buffer::new().format(mark).as_bytes())?;
    }
    sink.write_all(if marks.is_empty() { b"" } else { b"}" })
}
