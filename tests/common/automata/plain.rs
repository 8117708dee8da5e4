//! An automaton as plain lists, and the ways to give it to simq.

use std::collections::BTreeMap;
use std::fmt;

use simq::{Model, ModelBuilder, Relation, StateId};

use super::condition::{Condition, Marks};

/// The letters that have names. With formulas, letter k is the valuation with the bits of k, of
/// the variables `a0`, `a1` and `a2`.
pub const NAMES: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

/// What an automaton is like, and how simq gets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Named letters and accepting states, through `ModelBuilder`. For words of either length.
    Plain,
    /// The same with ε-steps, which have the empty action.
    Epsilon,
    /// A finite automaton with formulas, through mata's bit vectors.
    Bits,
    /// Generalized Büchi acceptance with 0 to 3 sets, on states, edges or both, through HOA.
    Buchi,
    /// Co-Büchi, Rabin, parity or a random condition, through HOA.
    AnyCondition,
}

/// Each kind with each relation that applies to it.
pub const PAIRINGS: [(Kind, Relation); 7] = [
    (Kind::Plain, Relation::Language),
    (Kind::Plain, Relation::OmegaLanguage),
    (Kind::Epsilon, Relation::Language),
    (Kind::Epsilon, Relation::OmegaLanguage),
    (Kind::Bits, Relation::Language),
    (Kind::Buchi, Relation::OmegaLanguage),
    (Kind::AnyCondition, Relation::OmegaLanguage),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub source: usize,
    /// `None` is ε.
    pub letter: Option<usize>,
    pub marks: Marks,
    pub target: usize,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Automaton {
    pub kind: Kind,
    /// The letters are the numbers below this. With formulas it is 2, 4 or 8.
    pub letters: usize,
    /// The marks are the numbers below this.
    pub sets: u8,
    pub condition: Condition,
    /// The marks of each state. An accepting state has mark 0.
    pub marks: Vec<Marks>,
    pub edges: Vec<Edge>,
    pub initial: Vec<usize>,
}

impl Automaton {
    pub fn states(&self) -> std::ops::Range<usize> {
        0..self.marks.len()
    }

    /// The model with the same numbers for the states.
    pub fn model(&self) -> Model {
        let text = match self.kind {
            Kind::Plain | Kind::Epsilon => return self.built(),
            Kind::Bits => self.mata(),
            Kind::Buchi | Kind::AnyCondition => self.hoa(),
        };
        simq::read(text.as_bytes(), &Default::default()).unwrap().model
    }

    fn built(&self) -> Model {
        let mut builder = ModelBuilder::with_states(self.marks.len());
        self.initial.iter().for_each(|&state| builder.add_initial(StateId::new(state)));
        for state in self.states().filter(|&state| self.marks[state] != 0) {
            builder.add_proposition(StateId::new(state), "accepting");
        }
        for &Edge { source, letter, target, .. } in &self.edges {
            let action = letter.map_or("", |letter| NAMES[letter]);
            builder.add_transition(StateId::new(source), action, StateId::new(target));
        }
        builder.build().unwrap()
    }

    /// The text in the format HOA. There must be no ε-step.
    pub fn hoa(&self) -> String {
        let variables = self.letters.next_power_of_two().ilog2();
        let names = String::from_iter((0..variables).map(|variable| format!(" \"a{variable}\"")));
        let mut text = format!("HOA: v1\nStates: {}\n", self.marks.len());
        text.extend(self.initial.iter().map(|state| format!("Start: {state}\n")));
        text += &format!("AP: {variables}{names}\n");
        text += &format!("Acceptance: {} {}\n", self.sets, self.condition);
        text += "properties: trans-labels explicit-labels\n--BODY--\n";
        let braces = |marks: Marks| {
            let marks = (0..self.sets).filter(|mark| marks >> mark & 1 == 1);
            let marks = Vec::from_iter(marks.map(|mark| mark.to_string())).join(" ");
            if marks.is_empty() { marks } else { format!(" {{{marks}}}") }
        };
        for state in self.states() {
            text += &format!("State: {state}{}\n", braces(self.marks[state]));
            for ((target, marks), formula) in self.formulas(state, "") {
                text += &format!("[{formula}] {target}{}\n", braces(marks));
            }
        }
        text + "--END--\n"
    }

    /// The text in mata's format, with bit vectors if that is the automaton's kind.
    pub fn mata(&self) -> String {
        let list = |states: Vec<usize>| String::from_iter(states.iter().map(|s| format!(" q{s}")));
        let accepting = self.states().filter(|&state| self.marks[state] != 0).collect();
        let is_bits = self.kind == Kind::Bits;
        let mut text = String::from(if is_bits { "@NFA-bits\n" } else { "@NFA-explicit\n" });
        text += &format!("%States-enum{}\n", list(self.states().collect()));
        text += &format!("%Initial{}\n%Final{}\n", list(self.initial.clone()), list(accepting));
        if is_bits {
            for state in self.states() {
                for ((target, _), formula) in self.formulas(state, "a") {
                    text += &format!("q{state} ({formula}) q{target}\n");
                }
            }
            return text;
        }
        if self.edges.iter().any(|edge| edge.letter.is_none()) {
            text += "%Epsilon eps\n";
        }
        for &Edge { source, letter, target, .. } in &self.edges {
            text += &format!("q{source} {} q{target}\n", letter.map_or("eps", |at| NAMES[at]));
        }
        text
    }

    /// For each target and set of marks, the formula of the letters that lead there from `state`.
    fn formulas(&self, state: usize, prefix: &str) -> BTreeMap<(usize, Marks), String> {
        let mut formulas = BTreeMap::new();
        for edge in self.edges.iter().filter(|edge| edge.source == state) {
            let letter = edge.letter.expect("ε has no formula");
            let sign = |variable: u32| if letter >> variable & 1 == 1 { "" } else { "!" };
            let variables = 0..self.letters.next_power_of_two().ilog2();
            let cube = Vec::from_iter(variables.map(|at| format!("{}{prefix}{at}", sign(at))));
            let cube = if cube.is_empty() { "t".into() } else { format!("({})", cube.join(" & ")) };
            let entry = formulas.entry((edge.target, edge.marks));
            entry.and_modify(|formula| *formula = format!("{formula} | {cube}")).or_insert(cube);
        }
        formulas
    }
}

/// An automaton shows itself in a format that `simq` reads.
impl fmt::Debug for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self.kind {
            Kind::Plain | Kind::Epsilon | Kind::Bits => self.mata(),
            Kind::Buchi | Kind::AnyCondition => self.hoa(),
        })
    }
}
