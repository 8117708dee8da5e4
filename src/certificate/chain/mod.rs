//! The checker of version 4, which replays a chain of steps between automata with one language.
//!
//! `ends` turns the input into the first automaton, and compares the last one with the output.
//! `runs` tests the steps that rest on where accepting runs go, and `game` those that rest on
//! simulation. All steps take ε for a letter and a formula for a name. Equal languages stay equal
//! when ε is erased, and when each formula gives way to its valuations.

mod acceptance;
mod cycles;
mod ends;
mod game;
mod runs;

use std::borrow::Cow;

use super::side::Side;
use super::{Automaton, ChainProof, Link};
use crate::model::StateId;
use crate::model::automaton::Words;
use crate::model::limits::MAX_TRANSITIONS;
use acceptance::Acceptance;
use ends::Ends;

pub(super) fn check(
    input: Side<'_>,
    output: Side<'_>,
    proof: &ChainProof,
    words: Words,
) -> Result<(), String> {
    let acceptance = Acceptance::of_both(input, output, words)?;
    let ends = Ends::new(input, &acceptance, &proof.same_letters)?;
    let mut automaton = Cow::Owned(ends.first()?);
    for (link, number) in proof.links.iter().zip(1..) {
        automaton = follow(&automaton, link, &acceptance, ends.letter_count())
            .map_err(|why| format!("in step {number}, `{}`: {why}", link.name()))?;
    }
    if output.model.initial == [StateId::new(automaton.state_count())] {
        add_root(automaton.to_mut());
    }
    ends.require_last(&automaton, output)
}

/// Adds a state that takes the place of the initial ones, as a format with just one of them needs.
/// No edge enters it, so its marks decide only the empty word.
fn add_root(automaton: &mut Automaton) {
    let (mut marks, mut edges) = (0, Vec::new());
    for state in 0..automaton.state_count() {
        if std::mem::take(&mut automaton.is_initial[state]) {
            marks |= automaton.marks[state];
            edges.extend(automaton.edges.get(state));
        }
    }
    automaton.push_state(true, marks, &mut edges);
}

/// The automaton to which `link` leads from `before`.
fn follow<'a>(
    before: &Automaton,
    link: &'a Link,
    acceptance: &Acceptance,
    letters: usize,
) -> Result<Cow<'a, Automaton>, String> {
    match link {
        Link::Trim(kept) => runs::trim(before, kept, acceptance).map(Cow::Owned),
        Link::Marks(after) => {
            require_valid(after, acceptance, letters)?;
            runs::check_marks(before, after, acceptance).map(|()| Cow::Borrowed(after))
        }
        Link::Simulation(direction, after, proof) => {
            require_valid(after, acceptance, letters)?;
            game::check([before, after], *direction, proof, acceptance, letters)?;
            Ok(Cow::Borrowed(after))
        }
    }
}

/// Fails unless all states, letters and marks that `automaton` names exist.
fn require_valid(
    automaton: &Automaton,
    acceptance: &Acceptance,
    letters: usize,
) -> Result<(), String> {
    let mut marks = automaton.marks.iter().fold(0, |all, marks| all | marks);
    let mut size = automaton.state_count();
    for (_, edge) in automaton.all_edges() {
        if edge.target.index() >= automaton.state_count() {
            return Err(format!("there is no output state {}", edge.target.index()));
        } else if edge.letter as usize >= letters {
            return Err(format!("there is no letter {}", edge.letter));
        }
        marks |= edge.marks;
        // In a game, an edge may take a state and two steps.
        size += 2;
    }
    match marks & !acceptance.all() {
        0 if size <= MAX_TRANSITIONS => Ok(()),
        0 => Err("the automaton is too large".into()),
        stray => Err(format!("there is no mark {}", stray.trailing_zeros())),
    }
}
