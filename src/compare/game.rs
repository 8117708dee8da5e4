//! The simulation game on the classes of the union.
//!
//! In a *pair* of states, the attacker takes a step on one side and the defender answers it on the
//! other. The attacker wins when the propositions differ or there is no answer. The *distance* of a
//! pair is the number of rounds that takes at best, which is the least modal depth of a formula
//! that holds in the lower state and not in the upper one. It is infinite if the pair is related.
//! Equivalent states satisfy the same formulas, so merging them and dropping dominated steps
//! changes no distance.

use super::classes::Classes;
use super::levels::Levels;
use super::rules::Rules;
use crate::model::paths::INFINITE;
use crate::model::{ActionId, ClassId, Graph, Model, PropositionId, StateId, Step};
use crate::sim::Order;

/// A position: the claim that `upper` simulates `lower`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    pub(super) lower: StateId,
    pub(super) upper: StateId,
}

impl Pair {
    /// The pair of the attacker's and the defender's state.
    pub(super) fn of(from_above: bool, attacker: StateId, defender: StateId) -> Pair {
        let (lower, upper) = if from_above { (defender, attacker) } else { (attacker, defender) };
        Pair { lower, upper }
    }

    /// The attacker's and the defender's state.
    pub(super) fn roles(self, from_above: bool) -> (StateId, StateId) {
        if from_above { (self.upper, self.lower) } else { (self.lower, self.upper) }
    }
}

/// A step of the attacker, with the defender's answers.
#[derive(Clone, Copy)]
pub(super) struct Attack<'a> {
    pub(super) step: Step,
    /// Whether the step is the upper state's, and the answers are the lower one's.
    pub(super) from_above: bool,
    pub(super) answers: &'a [Step],
}

impl Attack<'_> {
    /// The pair that each answer leads to.
    pub(super) fn outcomes(self) -> impl Iterator<Item = Pair> {
        self.answers.iter().map(move |s| Pair::of(self.from_above, self.step.target, s.target))
    }

    /// Whether some answer leads back to `pair`, so that the attack gains nothing.
    pub(super) fn can_stay_in(self, pair: Pair) -> bool {
        let (attacker, defender) = pair.roles(self.from_above);
        self.step.target == attacker
            && self.answers.binary_search(&Step { target: defender, ..self.step }).is_ok()
    }
}

/// The arena and the rules.
pub(super) struct Game<'a> {
    /// The labels that `graph` and `sets` refer to.
    pub(super) labels: &'a Model,
    /// A state per class, then a root per side with a step to each of the side's initial states.
    pub(super) graph: Graph,
    /// Each state's set of propositions.
    pub(super) sets: Vec<u32>,
    pub(super) rules: Rules,
    pub(super) has_propositions: bool,
    /// Then the order is not asked: playing a pair costs no more than deciding it.
    is_deterministic: bool,
    order: &'a Order,
    pub(super) levels: Levels,
}

impl<'a> Game<'a> {
    /// `initial` holds the maximal initial classes of each side.
    pub(super) fn new(classes: &Classes<'a>, initial: &[Vec<ClassId>; 2]) -> Self {
        let &Classes { labels, rules, order, is_deterministic, .. } = classes;
        let mut graph = Graph::clone(&classes.graph);
        let action = ActionId::new(labels.actions.len());
        for side in initial {
            graph.push_state(side.iter().map(|class| Step { action, target: class.as_state() }));
        }
        let sets = [&classes.sets[..], &[0, 0]].concat();
        let levels = Levels::new(&graph, &sets);
        let has_propositions = labels.has_propositions();
        Game { labels, graph, sets, rules, has_propositions, is_deterministic, order, levels }
    }

    /// The claim that the model on this side is below the other. Its first round picks the
    /// initial states.
    pub(super) fn start(&self, side: usize) -> Pair {
        let root = |side| StateId::new(self.order.classes.class_count() + side);
        Pair { lower: root(side), upper: root(1 - side) }
    }

    /// All states but the two roots.
    pub(super) fn classes(&self) -> impl Iterator<Item = StateId> + use<> {
        self.graph.states().take(self.order.classes.class_count())
    }

    pub(super) fn propositions(&self, state: StateId) -> &[PropositionId] {
        self.labels.proposition_sets.get(self.sets[state.index()] as usize)
    }

    pub(super) fn has(&self, state: StateId, proposition: PropositionId) -> bool {
        self.propositions(state).binary_search(&proposition).is_ok()
    }

    /// The steps of both states, which is what it costs to list their attacks.
    pub(super) fn degree(&self, pair: Pair) -> usize {
        self.graph.steps(pair.lower).len() + self.graph.steps(pair.upper).len()
    }

    pub(super) fn is_root(&self, state: StateId) -> bool {
        state.index() >= self.order.classes.class_count()
    }

    /// The attacker's steps, but for those that the defender answers with the very same state.
    pub(super) fn attacks(&self, pair: Pair) -> impl Iterator<Item = Attack<'_>> {
        let side = move |from_above: bool| {
            let (attacker, defender) = pair.roles(from_above);
            self.graph.branches(attacker).flat_map(move |branch| {
                let answers = self.graph.steps_by(defender, branch[0].action);
                let allowed = !from_above || answers.is_empty() || self.rules.has_boxes;
                let steps = if allowed { branch } else { &[] }.iter();
                let steps = steps.filter(move |step| answers.binary_search(step).is_err());
                steps.map(move |&step| Attack { step, from_above, answers })
            })
        };
        let both = self.rules.has_refusals && !self.is_root(pair.lower);
        side(false).chain(both.then(|| side(true)).into_iter().flatten())
    }

    /// The least k for which the two states are not k-step bisimilar.
    pub(super) fn level(&self, pair: Pair) -> u32 {
        self.levels.of(pair.lower, pair.upper)
    }

    /// Whether each pair's level is its distance, as under bisimulation.
    pub(super) fn has_exact_levels(&self) -> bool {
        self.rules.has_boxes
    }

    /// Whether the order, where it is worth asking, says that the attacker cannot win.
    pub(super) fn is_related(&self, pair: Pair) -> bool {
        !self.is_deterministic && self.order.class_le(pair.lower.as_class(), pair.upper.as_class())
    }

    /// A lower and an upper bound on the distance of `pair`, found without playing.
    pub(super) fn bounds(&self, pair: Pair) -> (u32, u32) {
        match self.bounds_without_order(pair) {
            (_, INFINITE) if !self.is_root(pair.lower) && self.is_related(pair) => {
                (INFINITE, INFINITE)
            }
            bounds => bounds,
        }
    }

    /// The same, but for the order, which may have to search.
    pub(super) fn bounds_without_order(&self, pair: Pair) -> (u32, u32) {
        let level = self.level(pair);
        if self.is_root(pair.lower) {
            (1, INFINITE)
        } else if level == 0 || self.has_exact_levels() {
            (level, level)
        } else if level == 1 && self.has_unanswered_attack(pair) {
            (1, 1)
        } else {
            // Any other win in one round is by propositions.
            (level.max(if self.has_propositions { 1 } else { 2 }), INFINITE)
        }
    }

    fn has_unanswered_attack(&self, Pair { lower, upper }: Pair) -> bool {
        let enabled = |state| self.graph.branches(state).map(|branch| branch[0].action);
        if self.rules.has_refusals {
            return !enabled(lower).eq(enabled(upper));
        }
        enabled(lower).any(|action| self.graph.steps_by(upper, action).is_empty())
    }
}
