//! The checker. It tests that each of a certificate's two relations is a simulation and covers
//! the initial states, on the models as they were read.
//!
//! A third relation, the *order*, is a simulation of the output by itself. The output may answer
//! with a state that is one step of the order above a listed one. That is sound, because the
//! listed pairs followed by any number of such steps are then a simulation.
//!
//! The pairs are taken by their upper state. Each step of a lower state costs one search in the
//! shorter of two lists: the answers on offer, and the states listed above its target. For weak
//! simulation, all states below one upper state share one walk over silent steps, and the upper
//! state's own walk stops once every step is answered.

use rayon::prelude::*;

use super::labels::{Translation, internal_actions};
use super::pairs::Pairs;
use super::{Certificate, Claim, Pair, Sign};
use crate::error::{Result, show};
use crate::model::{ActionId, Model, StateId, Step};

/// What [`verify`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// The models are equivalent under [`Certificate::relation_name`].
    Proved,
    /// The certificate is no proof for these models, for this reason. They may still be equivalent.
    Failed(String),
}

/// Checks that `certificate` proves `output` equivalent to `input`.
///
/// It uses none of the code that computes relations. The reason for a failure is the same for
/// any number of threads.
pub fn verify(input: &Model, output: &Model, certificate: &Certificate) -> Result<Verdict> {
    let _phase = tracing::info_span!("verify").entered();
    Ok(check(input, output, certificate).map_or_else(Verdict::Failed, |()| Verdict::Proved))
}

fn check(input: &Model, output: &Model, certificate: &Certificate) -> Result<(), String> {
    let (claim, pairs) = (certificate.claim, &certificate.pairs);
    let [of_input, of_output] = internal_actions(input, output, certificate)?;
    let weak = claim == Claim::WeakSim;
    let input = Side { name: "input", model: input, internal: of_input, weak };
    let output = Side { name: "output", model: output, internal: of_output, weak };
    for pair in pairs {
        input.require(pair.input)?;
        output.require(pair.output)?;
        if claim == Claim::Bisim && pair.sign != Sign::Both {
            let (first, second) = (input.state(pair.input), output.state(pair.output));
            return Err(format!("a bisimulation must relate {first} and {second} both ways"));
        }
    }
    for &(lower, upper) in &certificate.order {
        output.require(lower.max(upper))?;
        if claim == Claim::Bisim {
            return Err("a bisimulation has no order between output states".into());
        }
    }
    let order = Simulation::new(output, output, certificate.order.iter().copied(), claim);
    let order = Simulation { reflexive: true, ..order };
    order.check_steps()?;

    let without = |sign| pairs.iter().filter(move |pair: &&Pair| pair.sign != sign);
    let upwards = without(Sign::Above).map(|pair| (pair.input, pair.output));
    let downwards = without(Sign::Below).map(|pair| (pair.output, pair.input));
    let order = Some(&order.pairs);
    let (first, second) = rayon::join(
        || Simulation { order, ..Simulation::new(input, output, upwards, claim) }.check(),
        || Simulation::new(output, input, downwards, claim).check(),
    );
    first.and(second)
}

/// One of the two models.
#[derive(Clone, Copy)]
struct Side<'a> {
    name: &'static str,
    model: &'a Model,
    internal: Option<ActionId>,
    weak: bool,
}

impl Side<'_> {
    fn state(&self, state: StateId) -> String {
        format!("{} state {}", self.name, state.index())
    }

    fn require(&self, state: StateId) -> Result<(), String> {
        match self.model.state_count() {
            count if state.index() < count => Ok(()),
            count => Err(format!("there is no {}: the last is {}", self.state(state), count - 1)),
        }
    }

    fn has_silent_steps(&self) -> bool {
        self.weak && self.internal.is_some()
    }

    fn is_silent(&self, source: StateId, step: Step) -> bool {
        let set_of = &self.model.set_of;
        self.weak
            && Some(step.action) == self.internal
            && set_of[source.index()] == set_of[step.target.index()]
    }
}

/// The claim that in each pair, the state of `upper` simulates the state of `lower`.
struct Simulation<'a> {
    lower: Side<'a>,
    upper: Side<'a>,
    pairs: Pairs,
    labels: Translation,
    ready: bool,
    /// Whether both sides are one model, in which each state is above itself without being listed.
    reflexive: bool,
    /// A simulation of `upper` by itself, which has been checked.
    order: Option<&'a Pairs>,
}

impl<'a> Simulation<'a> {
    fn new(
        lower: Side<'a>,
        upper: Side<'a>,
        pairs: impl Iterator<Item = (StateId, StateId)> + Clone,
        claim: Claim,
    ) -> Self {
        let pairs = Pairs::new(pairs, lower.model.state_count(), upper.model.state_count());
        let labels = Translation::new(lower.model, upper.model, [lower.internal, upper.internal]);
        let ready = claim == Claim::ReadySim;
        Simulation { lower, upper, pairs, labels, ready, reflexive: false, order: None }
    }

    fn check(&self) -> Result<(), String> {
        let mut is_initial = vec![false; self.upper.model.state_count()];
        self.upper.model.initial.iter().for_each(|state| is_initial[state.index()] = true);
        for &state in &self.lower.model.initial {
            if !self.pairs.above(state).iter().any(|upper| is_initial[upper.index()]) {
                let (state, other) = (self.lower.state(state), self.upper.name);
                return Err(format!(
                    "initial {state} is not listed below an initial {other} state"
                ));
            }
        }
        self.check_steps()
    }

    fn check_steps(&self) -> Result<(), String> {
        let walks = || [Walk::new(self.lower), Walk::new(self.upper)];
        let uppers = (0..self.upper.model.state_count()).into_par_iter().map(StateId::new);
        let results = uppers.map_init(walks, |walks, upper| self.check_pairs_of(upper, walks));
        results.find_map_first(Result::err).map_or(Ok(()), Err)
    }

    /// Checks every pair whose upper state is `upper`.
    fn check_pairs_of(&self, upper: StateId, walks: &mut [Walk<'_>; 2]) -> Result<(), String> {
        let (low, up) = (self.lower.model, self.upper.model);
        let mut lowers = self.pairs.below(upper);
        if lowers.is_empty() {
            return Ok(());
        }
        let differ = |lower, what| {
            Err(format!("{} and {} {what}", self.lower.state(lower), self.upper.state(upper)))
        };
        // Each action of the lower state is answered below, so equal counts mean equal sets.
        let enabled = self.ready.then(|| up.graph.branches(upper).count());
        for &lower in lowers {
            let set = self.labels.proposition_sets[low.set_of[lower.index()] as usize];
            if set != Some(up.set_of[upper.index()]) {
                return differ(lower, "have different propositions");
            }
            if enabled.is_some_and(|count| count != low.graph.branches(lower).count()) {
                return differ(lower, "enable different actions");
            }
        }

        let [lower_walk, upper_walk] = walks;
        if self.lower.has_silent_steps() {
            lower_walk.start(lowers);
            while lower_walk.advance() {}
            lowers = &lower_walk.states;
        }
        // A silent step of `upper` cannot pass for the answer to a visible internal step: the
        // propositions of its target would differ from those of the state listed below it.
        let (own, mut open) = (up.graph.steps(upper), Vec::new());
        for &lower in lowers {
            for &step in low.graph.steps(lower) {
                if !self.lower.is_silent(lower, step) && !self.is_answered(step, own) {
                    open.push((lower, step));
                }
            }
        }
        if !open.is_empty() && self.upper.has_silent_steps() {
            upper_walk.start(&[upper]);
            while !open.is_empty() && upper_walk.advance() {
                let answers = upper_walk.fresh_steps();
                open.retain(|&(_, step)| !self.is_answered(step, &answers));
            }
        }
        open.first().map_or(Ok(()), |&(lower, step)| {
            Err(format!(
                "{} has no listed answer to the step {} from {} to state {}",
                self.upper.state(upper),
                show(low.action(step.action)),
                self.lower.state(lower),
                step.target.index(),
            ))
        })
    }

    /// Whether one of `answers`, which are sorted, has the action of `step` and a target that is
    /// listed above the target of `step`.
    fn is_answered(&self, step: Step, answers: &[Step]) -> bool {
        let Some(action) = self.labels.actions[step.action.index()] else { return false };
        let offered = |target| {
            answers.binary_search_by_key(&Step { action, target }.key(), |s| s.key()).is_ok()
        };
        let offered_above = |pairs: &Pairs, lower: StateId| {
            let above = pairs.above(lower);
            if let [only] = *above {
                return offered(only);
            }
            let rest = &answers[answers.partition_point(|answer| answer.action < action)..];
            let fitting = &rest[..rest.partition_point(|answer| answer.action == action)];
            if above.len() < fitting.len() {
                above.iter().copied().any(offered)
            } else {
                fitting.iter().any(|answer| pairs.contains(lower, answer.target))
            }
        };
        let listed = || self.pairs.above(step.target).iter();
        (self.reflexive && offered(step.target))
            || offered_above(&self.pairs, step.target)
            || self.order.is_some_and(|order| listed().any(|&state| offered_above(order, state)))
    }
}

/// A breadth-first search over the silent steps of one model.
struct Walk<'a> {
    side: Side<'a>,
    /// The states found, which are the ones marked in `seen`.
    states: Vec<StateId>,
    seen: Vec<bool>,
    /// The places in `states` that the last advance left behind. All earlier ones are done too.
    fresh: std::ops::Range<usize>,
}

impl<'a> Walk<'a> {
    fn new(side: Side<'a>) -> Self {
        let count = if side.has_silent_steps() { side.model.state_count() } else { 0 };
        Walk { side, states: Vec::new(), seen: vec![false; count], fresh: 0..0 }
    }

    fn start(&mut self, roots: &[StateId]) {
        self.states.drain(..).for_each(|state| self.seen[state.index()] = false);
        self.fresh = 0..0;
        roots.iter().for_each(|&root| self.find(root));
    }

    fn find(&mut self, state: StateId) {
        if !std::mem::replace(&mut self.seen[state.index()], true) {
            self.states.push(state);
        }
    }

    /// Follows the silent steps of as many states again as are done. False if none was left.
    fn advance(&mut self) -> bool {
        self.fresh.start = self.fresh.end;
        while self.fresh.end < self.states.len().min(2 * self.fresh.start + 1) {
            let state = self.states[self.fresh.end];
            self.fresh.end += 1;
            for &step in self.side.model.graph.steps(state) {
                if self.side.is_silent(state, step) {
                    self.find(step.target);
                }
            }
        }
        !self.fresh.is_empty()
    }

    /// The visible steps of the states of the last advance, sorted.
    fn fresh_steps(&self) -> Vec<Step> {
        let mut steps = Vec::new();
        for &state in &self.states[self.fresh.clone()] {
            let all = self.side.model.graph.steps(state).iter();
            steps.extend(all.filter(|&&step| !self.side.is_silent(state, step)));
        }
        steps.sort_unstable_by_key(|step: &Step| step.key());
        steps
    }
}
