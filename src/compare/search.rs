//! Finds distances in the game by a lazy, depth-bounded search with an explicit stack.
//!
//! Each pair that was played keeps a lower and an upper bound on its distance. An upper bound always
//! rests on a winning attack whose outcomes have smaller upper bounds. While a pair is being played
//! the defender is *assumed* to last, which cuts cycles short. If the attacker then wins it and the
//! assumption was used, the lower bounds found since are undone. So are all that are unfinished
//! when the search runs out of effort; upper bounds always stand.
//!
//! Where the game's own bounds are tight, as on chains and after a small change to a model, only
//! the pairs of one winning strategy are played. At worst every pair within the depth is, so the
//! search has a budget, and stops for good once that is spent.

use std::cell::Cell;
use std::cmp::Reverse;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::game::{Attack, Game, Pair};
use crate::model::paths::INFINITE;

/// The most bounds to remember for pairs that were only looked at. A power of two.
const MAX_RECENT: usize = 1 << 16;

/// What is known of a pair's distance: `least <= distance <= most`.
#[derive(Clone, Copy)]
struct Bounds {
    least: u32,
    most: u32,
    /// Whether a lower bound was derived from this pair's since it was last opened.
    used: bool,
}

/// A pair being played. Its untried attacks and outcomes are the tails of two shared stacks.
struct Frame {
    pair: Pair,
    /// The attacker must win within this many rounds.
    rounds: u32,
    attacks_from: usize,
    outcomes_from: usize,
    trail_from: usize,
    /// The least number of rounds that the attacks tried so far take.
    least: u32,
    /// The most rounds that the current attack takes against the answers tried so far.
    most: u32,
}

pub(super) struct Search<'a> {
    game: &'a Game<'a>,
    known: FxHashMap<Pair, Bounds>,
    /// The game's bounds for some pairs that were not played, each in the one slot of its hash.
    recent: Vec<Cell<Option<(Pair, u32, u32)>>>,
    attacks: Vec<(u32, Attack<'a>)>,
    outcomes: Vec<(u32, Pair)>,
    /// The lower bounds to go back to, should an assumption fail.
    trail: Vec<(Pair, u32)>,
    /// The number of outcomes looked at so far.
    pub(super) work: usize,
    /// The work at which the current call of [`Search::narrow`] gives up.
    limit: usize,
    /// The looks at pairs and steps that are left.
    budget: Cell<usize>,
}

impl<'a> Search<'a> {
    pub(super) fn new(game: &'a Game<'a>, budget: usize) -> Self {
        let (attacks, outcomes, trail) = Default::default();
        let slots = game.graph.transition_count().next_power_of_two().min(MAX_RECENT);
        let (known, recent) = (FxHashMap::default(), vec![Cell::new(None); slots]);
        let (limit, budget) = (usize::MAX, Cell::new(budget));
        Search { game, known, recent, attacks, outcomes, trail, work: 0, limit, budget }
    }

    /// Sets the number of looks that are left, and returns the old one.
    pub(super) fn replace_budget(&mut self, budget: usize) -> usize {
        self.budget.replace(budget)
    }

    pub(super) fn spend(&self, looks: usize) {
        self.budget.set(self.budget.get().saturating_sub(looks));
    }

    pub(super) fn is_spent(&self) -> bool {
        self.budget.get() == 0
    }

    /// The best known lower bound on the distance of `pair`.
    pub(super) fn least(&self, pair: Pair) -> u32 {
        self.peek(pair).least
    }

    /// The best known upper bound on the distance of `pair`.
    pub(super) fn most(&self, pair: Pair) -> u32 {
        self.peek(pair).most
    }

    /// The first of `pairs` that has the least distance, or the likeliest if the budget runs out.
    pub(super) fn nearest(&mut self, pairs: &[Pair]) -> usize {
        let distance = self.narrow(pairs, usize::MAX);
        let won = pairs.iter().position(|&pair| distance != INFINITE && self.wins(pair, distance));
        won.or_else(|| (0..pairs.len()).min_by_key(|&at| self.least(pairs[at]))).unwrap_or(0)
    }

    /// Closes in on the least distance of `pairs` until about `effort` more outcomes have been
    /// looked at, and returns the upper bound reached.
    pub(super) fn narrow(&mut self, pairs: &[Pair], effort: usize) -> u32 {
        self.limit = self.work.saturating_add(effort);
        let bounds = |search: &Self| {
            let known = pairs.iter().map(|&pair| search.peek(pair));
            known.fold((INFINITE, INFINITE), |all, k| (all.0.min(k.least), all.1.min(k.most)))
        };
        let mut halve = true;
        for attempt in 0u32.. {
            let (least, most) = bounds(self);
            if least >= most || self.work >= self.limit || self.is_spent() {
                break;
            }
            // Deepen by ever larger strides. The first win is often the shortest, so check that
            // between the halvings.
            let rounds = if most == INFINITE {
                least.saturating_add((1 << (attempt / 2).min(30)) - 1).min(INFINITE - 1)
            } else {
                halve = !halve;
                if halve { least.midpoint(most - 1) } else { most - 1 }
            };
            pairs.iter().any(|&pair| self.wins(pair, rounds));
        }
        bounds(self).1
    }

    fn peek(&self, pair: Pair) -> Bounds {
        self.spend(1);
        self.known.get(&pair).copied().unwrap_or_else(|| {
            let slot =
                &self.recent[FxBuildHasher.hash_one(pair) as usize & (self.recent.len() - 1)];
            let (least, most) = match slot.get() {
                Some((owner, least, most)) if owner == pair => (least, most),
                _ => self.game.bounds(pair),
            };
            slot.set(Some((pair, least, most)));
            Bounds { least, most, used: false }
        })
    }

    fn entry(&mut self, pair: Pair) -> &mut Bounds {
        let known = self.peek(pair);
        self.known.entry(pair).or_insert(known)
    }

    /// Whether the attacker wins from `pair` within `rounds`.
    fn wins(&mut self, pair: Pair, rounds: u32) -> bool {
        let known = self.peek(pair);
        if known.least <= rounds && rounds < known.most {
            let mut stack = vec![self.open(pair, rounds)];
            while let Some(frame) = stack.last_mut() {
                // A frame that was opened as the budget ran out lacks some of its attacks.
                if self.is_spent() {
                    break;
                }
                match self.advance(frame) {
                    Some(_) if self.work >= self.limit => break,
                    Some(next) => {
                        let rounds = frame.rounds - 1;
                        stack.push(self.open(next, rounds));
                    }
                    None => drop(stack.pop()),
                }
            }
            if !stack.is_empty() {
                self.undo(0);
                self.attacks.clear();
                self.outcomes.clear();
            }
            self.trail.clear();
        }
        self.most(pair) <= rounds
    }

    /// Assumes that the defender lasts, and stacks the attacks with the most promising on top.
    fn open(&mut self, pair: Pair, rounds: u32) -> Frame {
        let frame = Frame {
            pair,
            rounds,
            attacks_from: self.attacks.len(),
            outcomes_from: self.outcomes.len(),
            trail_from: self.trail.len(),
            least: INFINITE,
            most: INFINITE,
        };
        let known = self.entry(pair);
        let before = std::mem::replace(&mut known.least, rounds + 1);
        known.used = false;
        self.trail.push((pair, before));

        self.spend(self.game.degree(pair));
        for attack in self.game.attacks(pair).filter(|attack| !attack.can_stay_in(pair)) {
            if self.is_spent() {
                break;
            }
            let (mut least, mut most) = (0, 0);
            for outcome in attack.outcomes() {
                self.work += 1;
                let known = self.peek(outcome);
                (least, most) = (least.max(known.least), most.max(known.most));
                if least >= rounds {
                    break;
                }
            }
            let priority = if most < rounds { 0 } else { least };
            self.attacks.push((priority, attack));
        }
        self.attacks[frame.attacks_from..]
            .sort_by_key(|(priority, attack)| Reverse((*priority, attack.answers.len())));
        frame
    }

    /// Plays on until a pair must be opened, which it returns, or until the frame is decided.
    fn advance(&mut self, frame: &mut Frame) -> Option<Pair> {
        loop {
            while let Some(&(_, outcome)) = self.outcomes[frame.outcomes_from..].last() {
                let known = self.peek(outcome);
                if known.most < frame.rounds {
                    frame.most = frame.most.max(known.most + 1);
                    self.outcomes.pop();
                } else if known.least >= frame.rounds {
                    self.known.entry(outcome).and_modify(|known| known.used = true);
                    frame.least = frame.least.min(known.least.saturating_add(1));
                    frame.most = INFINITE;
                    self.outcomes.truncate(frame.outcomes_from);
                } else {
                    return Some(outcome);
                }
            }
            if frame.most != INFINITE {
                self.record_win(frame);
                return None;
            }
            let Some(&(_, attack)) = self.attacks[frame.attacks_from..].last() else {
                self.entry(frame.pair).least = frame.least;
                return None;
            };
            self.attacks.pop();
            frame.most = 1;
            // The defender's most promising answer goes on top.
            for outcome in attack.outcomes() {
                let known = self.peek(outcome);
                let least = known.least.min(known.most);
                self.outcomes.push((least, outcome));
                if least >= frame.rounds {
                    break;
                }
            }
            self.outcomes[frame.outcomes_from..].sort_by_key(|&(least, _)| least);
        }
    }

    /// Records the attacker's win, and undoes what rested on the assumption.
    fn record_win(&mut self, frame: &Frame) {
        self.attacks.truncate(frame.attacks_from);
        let before = self.trail[frame.trail_from].1;
        if self.peek(frame.pair).used {
            self.undo(frame.trail_from);
        }
        *self.entry(frame.pair) = Bounds { least: before, most: frame.most, used: false };
    }

    /// Restores the lower bounds from before this place in the trail.
    fn undo(&mut self, from: usize) {
        for (pair, least) in self.trail.drain(from..).rev() {
            self.known.entry(pair).and_modify(|known| known.least = least);
        }
    }
}
