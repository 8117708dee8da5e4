//! Forward or backward simulation on an automaton, as plain simulation from an ordered start.
//!
//! The engines match actions exactly and order only states. So where edges have marks, an edge
//! leads by its letter to an added *edge state*, which has its marks and one step to its target.

use std::borrow::Cow;

use super::automaton::{Automaton, Label, Labels, plain_labels};
use super::marks::{Acceptance, Marks};
use crate::model::automaton::Words;
use crate::model::{ActionId, ClassId, Graph, Interner, Lists, Model, Names, StateId, Step};
use crate::partition::Partition;
use crate::sim::Start;

/// With more colours than this, only equal ones are related. Their order has up to half the square.
const MOST_ORDERED: usize = 4096;

/// Whether the edges out of a state are answered, or those into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub(crate) fn other(self) -> Direction {
        match self {
            Direction::Forward => Direction::Backward,
            Direction::Backward => Direction::Forward,
        }
    }
}

/// What the start sees of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Colour {
    pub(crate) is_edge: bool,
    /// Only backward.
    pub(crate) is_initial: bool,
    /// None backward on finite words.
    pub(crate) marks: Marks,
}

/// A model whose simulation from `start` is that of an automaton.
pub(crate) struct Game {
    /// The automaton's states, and then the edge states by target and marks. Its actions are the
    /// letters, and then the one of the edge states. `set_of` holds places in `colours`.
    ///
    /// Its initial states are where the runs of this direction start. Infinite runs have no end to
    /// start from backward; then state 0 stands in, and [`Game::needs_all_states`].
    pub(crate) model: Model,
    pub(crate) start: Start,
    pub(crate) colours: Vec<Colour>,
    pub(crate) direction: Direction,
    acceptance: Acceptance,
}

impl Game {
    pub(crate) fn new(automaton: &Automaton, direction: Direction) -> Game {
        let acceptance = automaton.acceptance;
        let plain = |&marks| Colour { is_edge: false, is_initial: false, marks };
        let mut colours = Vec::from_iter(automaton.marks.iter().map(plain));
        let (mut graph, mut roots) = (Cow::Borrowed(&automaton.graph), automaton.initial.clone());
        if direction == Direction::Backward {
            graph = Cow::Owned(graph.reversed());
            roots.drain(..).for_each(|state| colours[state.index()].is_initial = true);
            if acceptance.words == Words::Finite {
                let accepts =
                    |state: &StateId| std::mem::take(&mut colours[state.index()].marks) != 0;
                roots.extend(graph.states().filter(accepts));
            }
            roots.extend(roots.is_empty().then_some(StateId(0)));
        }
        let letters = automaton.labels.iter().map(|label| label.letter.index() + 1).max();
        let letters = letters.unwrap_or(0);
        let graph = match automaton.has_edge_marks() {
            true => with_edge_states(automaton, &graph, ActionId::new(letters), &mut colours),
            false => graph.into_owned(),
        };

        let mut actions = Lists::default();
        (0..=letters as u32).for_each(|number| actions.push(&number.to_be_bytes()));
        let mut model = Model::unlabelled(graph, actions, roots, Names::Numbers(0));
        let mut distinct = Interner::default();
        model.set_of = colours.iter().map(|&colour| distinct.intern(&[colour]) as u32).collect();
        let colours = Vec::from_iter(distinct.lists().iter().map(|colour| colour[0]));
        let start = Start::new(Partition::by_labels(&model.set_of), &pairs(&colours, acceptance));
        Game { model, start, colours, direction, acceptance }
    }

    /// Whether a quotient must keep the states that the model's initial ones do not reach.
    pub(crate) fn needs_all_states(&self) -> bool {
        self.direction == Direction::Backward && self.acceptance.words == Words::Infinite
    }

    /// The automaton for which a `quotient` of the model stands. Its edge states must come last.
    pub(crate) fn automaton(&self, quotient: &Model) -> Automaton {
        let colour = |state: StateId| self.colours[quotient.set_of[state.index()] as usize];
        let states = Vec::from_iter(quotient.states().take_while(|&state| !colour(state).is_edge));
        let number =
            |text: &[u8]| text.iter().fold(0, |number, &byte| number << 8 | u32::from(byte));
        let letters = Vec::from_iter(quotient.actions.iter().map(|text| ActionId(number(text))));

        let mut labels = Labels::default();
        let has_edge_states = states.len() < quotient.state_count();
        let mut graph = Graph::with_capacity(states.len(), quotient.transition_count());
        for &state in &states {
            graph.push_state(quotient.graph.steps(state).iter().map(|&Step { action, target }| {
                let letter = letters[action.index()];
                if !has_edge_states {
                    return Step { action: letter, target };
                }
                let action = labels.action(Label { letter, marks: colour(target).marks });
                Step { action, ..quotient.graph.steps(target)[0] }
            }));
        }

        let mut marks = Vec::from_iter(states.iter().map(|&state| colour(state).marks));
        let mut initial = quotient.initial.clone();
        if self.direction == Direction::Backward {
            graph = graph.reversed();
            if self.acceptance.words == Words::Finite {
                initial.iter().for_each(|root| marks[root.index()] = self.acceptance.wanted);
            }
            initial = states.into_iter().filter(|&state| colour(state).is_initial).collect();
        }
        let acceptance = self.acceptance;
        if has_edge_states {
            return Automaton { acceptance, graph, labels: labels.list, marks, initial }.tidy();
        }
        let labels = plain_labels(letters.last().map_or(0, |a| a.index() + 1));
        Automaton { acceptance, graph, labels, marks, initial }
    }
}

/// `graph`, which has the actions of `automaton`, with each edge led through an edge state. Their
/// step has the action `onward`, and their colours are appended.
fn with_edge_states(
    automaton: &Automaton,
    graph: &Graph,
    onward: ActionId,
    colours: &mut Vec<Colour>,
) -> Graph {
    let key = |step: &Step| (step.target, automaton.label(*step).marks);
    let mut keys = Vec::from_iter(graph.all_steps().iter().map(key));
    keys.sort_unstable();
    keys.dedup();
    let detour = |step: Step| Step {
        action: automaton.label(step).letter,
        target: StateId::new(graph.state_count() + keys.partition_point(|&at| at < key(&step))),
    };
    let mut game = graph.select(&Vec::from_iter(graph.states()), detour);
    for &(target, marks) in &keys {
        game.push_state([Step { action: onward, target }]);
        colours.push(Colour { is_edge: true, is_initial: false, marks });
    }
    game
}

/// Each of `colours`, by its place, with each other one that is above it.
fn pairs(colours: &[Colour], acceptance: Acceptance) -> Vec<(ClassId, ClassId)> {
    let ordered = if colours.len() <= MOST_ORDERED { colours } else { &[] };
    let mut pairs = Vec::new();
    for (low, lower) in ordered.iter().enumerate() {
        for (high, upper) in ordered.iter().enumerate() {
            let is_below = lower.is_edge == upper.is_edge
                && lower.is_initial <= upper.is_initial
                && acceptance.le(lower.marks, upper.marks);
            pairs
                .extend((is_below && low != high).then(|| (ClassId::new(low), ClassId::new(high))));
        }
    }
    pairs
}
