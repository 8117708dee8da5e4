//! Writes an FSM, with the initial state as 1.
//!
//! Propositions become state vectors if every state has one `name=value` for each name, and
//! markers if not.

use std::io::Write;

use crate::error::{Result, show};
use crate::format::markers::{self, Needs};
use crate::format::text::emit::{Layout, Numbering, write_transitions};
use crate::format::{Sink, WriteOptions, Written, mcrl2};
use crate::model::{Lists, Model, StateId};
use crate::warning::{Warning, WarningKind};

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, _: &WriteOptions) -> Result<Written> {
    let mut written = Written::default();
    let vectors = Vectors::of(model);
    let awkward = model.actions.iter().find(|action| is_unquotable(action));
    let markers = vectors.is_none() || awkward.is_some() || model.find_action(b"").is_some();
    let encoded = markers::encode(model, &Needs { markers, escape: is_unquotable })?;
    let (model, vectors) = (&*encoded.model, vectors.unwrap_or_default());
    written.first_state_number = 1 + encoded.shift;
    if let Some(action) = awkward {
        written.diagnostics.push(Warning::new(
            WarningKind::Portability,
            format!(
                "FSM has no place for a quote or line break in a label, so labels such as {} are \
             written as markers, which simq reads back",
                show(action)
            ),
        ));
    }
    mcrl2::warn_of_labels(model.actions.iter(), &mut written.diagnostics);

    let numbering = Numbering { front: model.initial[0], first: 1 };
    vectors.write(model, numbering, sink)?;
    let mut labels = Lists::default();
    model.actions.iter().for_each(|action| labels.push(&[b" \"", action, b"\""].concat()));
    write_transitions(sink, &model.graph, labels, Layout::Last, numbering)?;
    Ok(written)
}

fn is_unquotable(text: &[u8]) -> bool {
    text.iter().any(|byte| matches!(byte, b'"' | b'\n' | b'\r'))
}

/// Whether mCRL2 takes this as a parameter's name.
fn is_identifier(name: &[u8]) -> bool {
    name.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_')
        && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_'@".contains(byte))
}

/// A model's propositions as parameters.
#[derive(Default)]
struct Vectors<'a> {
    /// Each name and its values, in the order of the propositions.
    parameters: Vec<(&'a [u8], Vec<&'a [u8]>)>,
    /// For each proposition that holds somewhere, its parameter and its index among the values.
    places: Vec<(usize, usize)>,
}

impl<'a> Vectors<'a> {
    fn of(model: &'a Model) -> Option<Self> {
        let mut used_sets = vec![false; model.proposition_sets.len()];
        model.set_of.iter().for_each(|&set| used_sets[set as usize] = true);
        let sets =
            model.proposition_sets.iter().zip(used_sets).filter(|set| set.1).map(|set| set.0);
        let mut holds = vec![false; model.propositions.len()];
        sets.clone().flatten().for_each(|proposition| holds[proposition.index()] = true);

        let mut vectors = Vectors { parameters: Vec::new(), places: vec![(0, 0); holds.len()] };
        // Propositions are sorted, so those that start with the same `name=` are neighbours.
        for (index, text) in model.propositions.iter().enumerate().filter(|p| holds[p.0]) {
            let (name, value) = text.split_at(memchr::memchr(b'=', text)?);
            if !is_identifier(name) || is_unquotable(value) {
                return None;
            }
            if vectors.parameters.last().is_none_or(|last| last.0 != name) {
                vectors.parameters.push((name, Vec::new()));
            }
            let parameter = vectors.parameters.len() - 1;
            let values = &mut vectors.parameters[parameter].1;
            vectors.places[index] = (parameter, values.len());
            values.push(&value[1..]);
        }
        let parameters = 0..vectors.parameters.len();
        let complete = { sets }
            .all(|set| set.iter().map(|p| vectors.places[p.index()].0).eq(parameters.clone()));
        complete.then_some(vectors)
    }

    /// Writes the first two sections.
    fn write(&self, model: &Model, numbering: Numbering, sink: &mut Sink<'_>) -> Result<()> {
        for (name, values) in &self.parameters {
            sink.write_all(name)?;
            write!(sink, "({}) Value", values.len())?;
            for value in values {
                [b" \"", *value, b"\""].iter().try_for_each(|part| sink.write_all(part))?;
            }
            sink.write_all(b"\n")?;
        }
        // Without state lines, a last state that no transition mentions would be lost.
        let last = numbering.swap(StateId::new(model.state_count() - 1));
        let counted = self.parameters.is_empty()
            && model.state_count() > 1
            && model.graph.steps(last).is_empty()
            && model.graph.transitions().all(|transition| transition.step.target != last);
        sink.write_all(if counted { b"node_nr(0)\n---\n" } else { b"---\n" })?;
        let mut buffer = itoa::Buffer::new();
        if counted {
            (1..=model.state_count()).try_for_each(|number| writeln!(sink, "{number}"))?;
        } else if !self.parameters.is_empty() {
            for place in model.states() {
                let set = model.proposition_ids(numbering.swap(place));
                for (proposition, column) in set.iter().zip(1..) {
                    sink.write_all(buffer.format(self.places[proposition.index()].1).as_bytes())?;
                    sink.write_all(if column == set.len() { b"\n" } else { b" " })?;
                }
            }
        }
        Ok(sink.write_all(b"---\n")?)
    }
}
