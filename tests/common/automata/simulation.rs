//! Direct simulation, forwards and backwards. It takes ε for one more letter.

use super::super::naive::Table;
use super::plain::{Automaton, Edge};

impl Automaton {
    /// `table[s][t]` says that `t` simulates `s`.
    pub fn forward_simulation(&self) -> Table {
        self.greatest(&self.edges, |s, t| self.condition.allows(self.marks[s], self.marks[t]))
    }

    /// The same against the edges. Acceptance matters only for `infinite` words.
    pub fn backward_simulation(&self, infinite: bool) -> Table {
        let turned = self.edges.iter().map(|e| Edge { source: e.target, target: e.source, ..*e });
        self.greatest(&Vec::from_iter(turned), |s, t| {
            self.initial.contains(&s) <= self.initial.contains(&t)
                && (!infinite || self.condition.allows(self.marks[s], self.marks[t]))
        })
    }

    fn greatest(&self, edges: &[Edge], start: impl Fn(usize, usize) -> bool) -> Table {
        let mut table: Table =
            self.states().map(|s| self.states().map(|t| start(s, t)).collect()).collect();
        let from = |state| edges.iter().filter(move |edge| edge.source == state);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (s, t) in self.states().flat_map(|s| self.states().map(move |t| (s, t))) {
                let answers = |x: &Edge, y: &Edge| {
                    x.letter == y.letter
                        && self.condition.allows(x.marks, y.marks)
                        && table[x.target][y.target]
                };
                if table[s][t] && !from(s).all(|x| from(t).any(|y| answers(x, y))) {
                    (table[s][t], changed) = (false, true);
                }
            }
        }
        table
    }
}
