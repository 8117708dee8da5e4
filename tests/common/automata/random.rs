//! Random automata, from proptest. They are rich in states that simulate each other, both ways.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::super::random::{draw, for_values};
use super::condition::Condition::{self, Constant, Fin, Inf};
use super::plain::{Automaton, Edge, Kind};

/// Runs `check` on so many automata of at most `max_states` states, each with a seed for the test's
/// other choices. If it panics, the smallest automaton found on which it still does is reported.
#[track_caller]
pub fn for_automata(kind: Kind, cases: u32, max_states: usize, check: impl FnMut(Automaton, u64)) {
    for_values(automata(kind, max_states), cases, max_states as u64, check);
}

/// One such automaton, for a test that needs several at a time.
pub fn automaton(kind: Kind, seed: u64, max_states: usize) -> Automaton {
    draw(automata(kind, max_states), seed)
}

/// A number of sets, and a condition over them.
fn conditions(kind: Kind) -> BoxedStrategy<(u8, Condition)> {
    let buchi = |sets| (sets, Condition::generalized_buchi(sets));
    let [inf, fin] = [Inf, Fin].map(|atom| move |mark| atom(mark, false));
    let named = vec![
        (1, fin(0)),
        (2, fin(0).and(inf(1))),
        (3, fin(0).and(inf(1)).or(fin(1).and(inf(2)))),
        (3, inf(0).or(fin(1).and(inf(2)))),
        (3, inf(0).and(inf(2))),
    ];
    let atom = prop_oneof![
        6 => (0..3u8, prop::bool::weighted(0.3)).prop_map(|(mark, negated)| Inf(mark, negated)),
        6 => (0..3u8, prop::bool::weighted(0.3)).prop_map(|(mark, negated)| Fin(mark, negated)),
        1 => any::<bool>().prop_map(Constant),
    ];
    let formula = atom.prop_recursive(2, 4, 2, |part| {
        (part.clone(), part, any::<bool>())
            .prop_map(|(a, b, or)| if or { a.or(b) } else { a.and(b) })
    });
    match kind {
        Kind::Plain | Kind::Epsilon | Kind::Bits => Just(buchi(1)).boxed(),
        Kind::Buchi => select(&[1, 1, 1, 2, 2, 3, 0][..]).prop_map(buchi).boxed(),
        Kind::AnyCondition => prop_oneof![select(named), formula.prop_map(|f| (3, f))].boxed(),
    }
}

fn automata(kind: Kind, max_states: usize) -> impl Strategy<Value = Automaton> {
    let has_formulas = !matches!(kind, Kind::Plain | Kind::Epsilon);
    let letters = select(if has_formulas { &[2, 2, 4, 4, 8][..] } else { &[1, 2, 2, 2, 3] });
    // Bit 0 allows marks on states, and bit 1 on edges.
    let places = if matches!(kind, Kind::Buchi | Kind::AnyCondition) { 1..=3u8 } else { 1..=1 };
    let shapes = (1..=max_states.div_ceil(3) * 2, letters, conditions(kind), places, any::<bool>());
    shapes.prop_flat_map(move |(states, letters, (sets, condition), places, repeats_letter)| {
        let states = states.min(max_states);
        let marks = |place: u8| 0..if places & place == 0 { 1 } else { 1u8 << sets };
        let is_epsilon = prop::bool::weighted(if kind == Kind::Epsilon { 0.2 } else { 0.0 });
        // An edge has one letter, and sometimes a set of others.
        let others = prop_oneof![2 => Just(0), 1 => any::<u8>()];
        let edge = (0..states, 0..letters, others, is_epsilon, marks(2), 0..states);
        let edges =
            prop_oneof![1 => vec(edge.clone(), 0..=states), 4 => vec(edge, states..=3 * states)];
        let initial = prop_oneof![vec(0..states, 1), vec(0..states, 1..=3)];
        let twins = vec((0..states, any::<u64>().no_shrink()), 0..=max_states - states);
        (vec(marks(1), states), edges, initial, twins).prop_map(
            move |(marks, drawn, initial, twins)| {
                let mut edges = Vec::new();
                for (source, first, others, is_epsilon, marks, target) in drawn {
                    // The last letter may have just the edges of the first.
                    let like =
                        |letter| if repeats_letter && letter == letters - 1 { 0 } else { letter };
                    let own = (0..letters)
                        .filter(|&l| like(l) == like(first) || others >> like(l) & 1 == 1);
                    let own = own.map(|letter| (!is_epsilon).then_some(letter));
                    edges.extend(own.map(|letter| Edge { source, letter, marks, target }));
                }
                let condition = condition.clone();
                let mut automaton =
                    Automaton { kind, letters, sets, condition, marks, edges, initial };
                twins.into_iter().for_each(|(state, seed)| automaton.add_twin(state, seed));
                automaton.tidied()
            },
        )
    })
}

impl Automaton {
    /// Adds a state with all or most of the edges into `state`, of those out of it, and of its marks.
    fn add_twin(&mut self, state: usize, seed: u64) {
        let (mut rng, twin) = (fastrand::Rng::with_seed(seed), self.marks.len());
        let [all_in, all_out, all_marks] = [rng.bool(), rng.bool(), rng.u8(..3) > 0];
        self.marks.push(self.marks[state] & if all_marks { !0 } else { rng.u8(..) });
        if self.initial.contains(&state) && (all_in || rng.bool()) {
            self.initial.push(twin);
        }
        for mut edge in self.edges.clone() {
            edge.marks &= if all_marks { !0 } else { rng.u8(..) | rng.u8(..) };
            if edge.target == state && (all_in || rng.bool()) {
                self.edges.push(Edge { target: twin, ..edge });
            }
            if edge.source == state && (all_out || rng.bool()) {
                self.edges.push(Edge { source: twin, ..edge });
            }
        }
    }

    /// Sorts the lists. A built model shows that it is an automaton by an accepting state alone.
    fn tidied(mut self) -> Automaton {
        self.edges.sort_unstable();
        self.edges.dedup();
        self.initial.sort_unstable();
        self.initial.dedup();
        if matches!(self.kind, Kind::Plain | Kind::Epsilon) && !self.marks.contains(&1) {
            self.marks[self.edges.first().map_or(0, |edge| edge.target)] = 1;
        }
        self
    }

    /// A copy with one edge, mark or initial state added, dropped or changed.
    pub fn altered(&self, rng: &mut fastrand::Rng) -> Automaton {
        let mut copy = self.clone();
        let [source, target] = [(); 2].map(|()| rng.usize(self.states()));
        let (letter, at) = (Some(rng.usize(..self.letters)), rng.usize(..self.edges.len().max(1)));
        let mark = if self.sets == 0 { 0 } else { 1 << rng.u8(..self.sets) };
        let has_edge_marks = matches!(self.kind, Kind::Buchi | Kind::AnyCondition);
        match (rng.u8(..8), copy.edges.get_mut(at)) {
            (0, Some(_)) => _ = copy.edges.remove(at),
            (1, Some(edge)) => edge.letter = letter,
            (2, Some(edge)) => edge.target = target,
            (3, Some(edge)) if has_edge_marks => edge.marks ^= mark,
            (3 | 4, _) => copy.marks[source] ^= mark,
            (5, _) => copy.initial.push(source),
            (6, _) => copy.initial[0] = source,
            _ => copy.edges.push(Edge { source, letter, marks: 0, target }),
        }
        copy.tidied()
    }
}
