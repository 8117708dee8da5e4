//! The steps `forward` and `backward`: the *games* of two automata simulate each other.
//!
//! A game is a model whose states have ordered colours in place of propositions. Forward, each run
//! is then matched by one whose marks are at least as good at each place. Backward, each finite run
//! that ends in a root is. On infinite words every state is a root, so each prefix of a run has a
//! match, and by König's lemma the whole run has one.

use super::acceptance::Acceptance;
use crate::certificate::automaton::Marks;
use crate::certificate::colours::{Colour, Colours};
use crate::certificate::side::Side;
use crate::certificate::{Automaton, Claim, Direction, Edge, Proof, both_ways, images};
use crate::model::automaton::Words;
use crate::model::{
    ActionId, Graph, Lists, Model, Names, PropositionId, StateId, Step, Transition,
};

/// Checks that `proof` shows the games of the two `automata`, over so many `letters`, equivalent.
pub(super) fn check(
    automata: [&Automaton; 2],
    direction: Direction,
    proof: &Proof,
    acceptance: &Acceptance,
    letters: usize,
) -> Result<(), String> {
    let has_edge_states = automata.iter().any(|own| own.all_edges().any(|edge| edge.1.marks != 0));
    let rules = Rules { direction, words: acceptance.words, has_edge_states, letters };
    let mut colours = Colours::new(acceptance.helpful, acceptance.harmful);
    let mut games = automata.map(|automaton| rules.game(automaton, &mut colours));
    for game in &mut games {
        game.propositions = numerals(colours.len());
        (0..colours.len()).for_each(|at| game.proposition_sets.push(&[PropositionId::new(at)]));
    }
    let input = Side::game("input", &games[0], &colours);
    let output = Side::game("output", &games[1], &colours);
    match proof {
        Proof::Pairs(proof) => both_ways::check(input, output, proof, Claim::Sim),
        Proof::Images(proof) => images::check(input, output, proof, Claim::Sim),
        Proof::Map(_) | Proof::Chain(_) => Err("a step needs a proof of version 1 or 2".into()),
    }
}

/// How both automata of a step become games.
struct Rules {
    direction: Direction,
    words: Words,
    /// Whether each edge leads through a state that has its marks.
    has_edge_states: bool,
    letters: usize,
}

impl Rules {
    /// A model whose `set_of` has the numbers of the states' colours.
    fn game(&self, automaton: &Automaton, colours: &mut Colours) -> Model {
        let (graph, edge_states) = self.graph(automaton);
        let (mut roots, mut set_of) = (Vec::new(), Vec::new());
        for state in automaton.states() {
            let (is_initial, marks) =
                (automaton.is_initial[state.index()], automaton.marks[state.index()]);
            let (is_root, is_initial, marks) = match (self.direction, self.words) {
                (Direction::Forward, _) => (is_initial, false, marks),
                (Direction::Backward, Words::Finite) => (marks != 0, is_initial, 0),
                (Direction::Backward, Words::Infinite) => (true, is_initial, marks),
            };
            roots.extend(is_root.then_some(state));
            set_of.push(colours.number(Colour { is_edge: false, is_initial, marks }));
        }
        for (_, marks) in edge_states {
            set_of.push(colours.number(Colour { is_edge: true, is_initial: false, marks }));
        }
        let actions = numerals(self.letters + 1);
        Model { set_of, ..Model::unlabelled(graph, actions, roots, Names::Numbers(0)) }
    }

    /// Also gives the target and the marks of each edge state.
    fn graph(&self, automaton: &Automaton) -> (Graph, Vec<(StateId, Marks)>) {
        let edges = automaton.all_edges().map(|(source, edge)| match self.direction {
            Direction::Forward => (source, edge),
            Direction::Backward => (edge.target, Edge { target: source, ..edge }),
        });
        let mut edge_states = Vec::new();
        if self.has_edge_states {
            edge_states.extend(edges.clone().map(|(_, edge)| (edge.target, edge.marks)));
            edge_states.sort_unstable();
            edge_states.dedup();
        }
        let number = |place: usize| StateId::new(automaton.state_count() + place);
        let first_halves = edges.map(|(source, Edge { letter, target, marks })| {
            let target = edge_states.binary_search(&(target, marks)).map_or(target, number);
            Transition { source, step: Step { action: ActionId(letter), target } }
        });
        let second_halves =
            edge_states.iter().enumerate().map(|(place, &(target, _))| Transition {
                source: number(place),
                step: Step { action: ActionId::new(self.letters), target },
            });
        let count = automaton.state_count() + edge_states.len();
        (Graph::from_transitions(count, first_halves.chain(second_halves)), edge_states)
    }
}

/// So many labels, which are in byte order.
fn numerals(count: usize) -> Lists<u8> {
    let mut texts = Lists::default();
    (0..count as u32).for_each(|number| texts.push(&number.to_be_bytes()));
    texts
}
