//! Which words an automaton accepts.

use std::collections::{BTreeSet, VecDeque};

use simq::Relation;

use super::condition::Marks;
use super::plain::Automaton;

/// A set of states, with bit s for state s.
type States = u128;

/// All words of at most `length` letters, the shorter ones first.
pub fn words(letters: usize, length: usize) -> Vec<Vec<usize>> {
    let (mut words, mut next) = (vec![Vec::new()], 0);
    while let Some(word) = words.get(next).filter(|word| word.len() < length).cloned() {
        words.extend((0..letters).map(|letter| [&word[..], &[letter]].concat()));
        next += 1;
    }
    words
}

/// All pairs of a stem and a cycle that have at most `length` letters together.
pub fn lassos(letters: usize, length: usize) -> Vec<(Vec<usize>, Vec<usize>)> {
    let split =
        |word: Vec<_>| (0..word.len()).map(move |at| (word[..at].into(), word[at..].into()));
    words(letters, length).into_iter().flat_map(split).collect()
}

impl Automaton {
    pub fn accepts(&self, word: &[usize]) -> bool {
        self.has_accepting(self.after(word))
    }

    /// A shortest finite word that this automaton accepts and `other` does not.
    pub fn word_outside(&self, other: &Automaton) -> Option<Vec<usize>> {
        let start = (self.after(&[]), other.after(&[]));
        let (mut seen, mut queue) = (BTreeSet::from([start]), VecDeque::from([(start, vec![])]));
        while let Some(((own, others), word)) = queue.pop_front() {
            if self.has_accepting(own) && !other.has_accepting(others) {
                return Some(word);
            }
            for letter in 0..self.letters.max(other.letters) {
                let next = (self.read(own, letter), other.read(others, letter));
                if seen.insert(next) {
                    queue.push_back((next, [&word[..], &[letter]].concat()));
                }
            }
        }
        None
    }

    /// A word, or a short lasso, that shows the two to differ under `relation`.
    pub fn difference(&self, other: &Automaton, relation: Relation) -> Option<String> {
        // There are about a hundred cycles of this length.
        let length = [6, 6, 4, 3, 2, 2, 2, 2][self.letters - 1];
        match relation {
            Relation::Language => self.differing_word(other).map(|word| format!("{word:?}")),
            _ => self.differing_lasso(other, length).map(|lasso| format!("{lasso:?}")),
        }
    }

    /// A finite word that just one of the two accepts.
    pub fn differing_word(&self, other: &Automaton) -> Option<Vec<usize>> {
        self.word_outside(other).or_else(|| other.word_outside(self))
    }

    /// A lasso of at most `length` letters that just one of the two accepts.
    pub fn differing_lasso(&self, other: &Self, length: usize) -> Option<(Vec<usize>, Vec<usize>)> {
        let cycles = words(self.letters, length).into_iter().skip(1);
        cycles.into_iter().find_map(|cycle| {
            let (own, others) = (self.accepting_for_ever(&cycle), other.accepting_for_ever(&cycle));
            let differs = |stem: &Vec<usize>| {
                (self.after(stem) & own != 0) != (other.after(stem) & others != 0)
            };
            let stem = words(self.letters, length - cycle.len()).into_iter().find(differs)?;
            Some((stem, cycle))
        })
    }

    /// Whether it accepts `stem` followed by `cycle` for ever.
    pub fn accepts_lasso(&self, stem: &[usize], cycle: &[usize]) -> bool {
        self.after(stem) & self.accepting_for_ever(cycle) != 0
    }

    /// The states from which `cycle`, repeated for ever, is accepted.
    ///
    /// A run ends up in a strongly connected set of steps of the product with `cycle`. Acceptance
    /// depends on the marks that some of them have and that all have, so each such pair is tried,
    /// with the components of the steps whose marks lie between the two.
    fn accepting_for_ever(&self, cycle: &[usize]) -> States {
        let (count, mut steps) = (self.marks.len(), Vec::new());
        for (at, &letter) in cycle.iter().enumerate() {
            for edge in self.edges.iter().filter(|edge| edge.letter.is_none_or(|l| l == letter)) {
                let next = (at + usize::from(edge.letter.is_some())) % cycle.len();
                let marks = edge.marks | self.marks[edge.source];
                let [from, to] = [at * count + edge.source, next * count + edge.target];
                steps.push(ProductStep { from, to, marks, reads: edge.letter.is_some() });
            }
        }
        let (nodes, mut good) = (count * cycle.len(), 0);
        let pairs = (0..1 << self.sets).flat_map(|some| (0..=some).map(move |all| (some, all)));
        for (some, all) in pairs.filter(|&(s, all)| all & !s == 0 && self.condition.holds(s, all)) {
            let between = steps.iter().filter(|s| all & !s.marks == 0 && s.marks & !some == 0);
            let reach = closure(nodes, between.clone());
            // By the least node of each component: those two sets, and whether a letter is read.
            let mut seen = vec![(0, Marks::MAX, false); nodes];
            for step in between.filter(|step| reach[step.to] >> step.from & 1 == 1) {
                let is_with = |&n: &usize| reach[n] >> step.to & reach[step.to] >> n & 1 == 1;
                let own = &mut seen[(0..nodes).find(is_with).unwrap()];
                *own = (own.0 | step.marks, own.1 & step.marks, own.2 | step.reads);
            }
            good |= set((0..nodes).filter(|&node| seen[node] == (some, all, true)));
        }
        let reach = closure(nodes, steps.iter());
        set(self.states().filter(|&state| reach[state] & good != 0))
    }

    fn has_accepting(&self, states: States) -> bool {
        self.states().any(|state| states >> state & 1 == 1 && self.marks[state] != 0)
    }

    /// The states in which a run on `word` can end.
    fn after(&self, word: &[usize]) -> States {
        let start = self.with_epsilon(set(self.initial.iter().copied()));
        word.iter().fold(start, |states, &letter| self.read(states, letter))
    }

    fn read(&self, states: States, letter: usize) -> States {
        self.with_epsilon(self.targets(states, Some(letter)))
    }

    fn with_epsilon(&self, mut states: States) -> States {
        while let more @ 1.. = self.targets(states, None) & !states {
            states |= more;
        }
        states
    }

    fn targets(&self, states: States, letter: Option<usize>) -> States {
        let edges = self.edges.iter().filter(|e| e.letter == letter && states >> e.source & 1 == 1);
        set(edges.map(|edge| edge.target))
    }
}

struct ProductStep {
    from: usize,
    to: usize,
    marks: Marks,
    reads: bool,
}

fn set(states: impl Iterator<Item = usize>) -> States {
    states.fold(0, |set, state| set | States::checked_shl(1, state as u32).expect("few states"))
}

/// For each node, those that any number of `steps` lead to.
fn closure<'a>(nodes: usize, steps: impl Iterator<Item = &'a ProductStep>) -> Vec<States> {
    let mut reach = Vec::from_iter((0..nodes).map(|node| set([node].into_iter())));
    steps.for_each(|step| reach[step.from] |= 1 << step.to);
    for middle in 0..nodes {
        let onward = reach[middle];
        reach.iter_mut().filter(|row| **row >> middle & 1 == 1).for_each(|row| *row |= onward);
    }
    reach
}
