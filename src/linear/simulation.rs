//! A simulation that is sound for the relation: a state has all behaviours of those below it.
//!
//! Weak simulation is sound for traces, but not for failures: `a` is below `a + b`, and yet it alone
//! can refuse `b`. So the engines get a model in which all that the relation sees is a step:
//!
//! - A stable state has a step `stable` to an extra state for its offer, which has a step for each
//!   action that the offer lacks. The upper state must then reach a stable state that refuses at
//!   least as much, and only silent steps can lead there.
//! - The states that can diverge become one, CSP's *chaos*. It can refuse everything and has a loop
//!   by each letter, so it is above all states. It also has a step `diverges`, so none is above it.
//!
//! By induction on a trace, an upper state follows each run of a lower one, to a state that is above
//! the run's end. So it has the refusals and the divergence there too, or it has come to chaos.

use std::borrow::Cow;

use super::automaton::{Automaton, START};
use super::problem::{Failures, Problem, Stage};
use crate::error::Result;
use crate::model::{ActionId, Graph, Lists, Model, Names, StateId, Step};
use crate::monitor::Monitor;
use crate::relation::{Relation, Solved};
use crate::sim::Need;

impl Problem<'_> {
    /// Takes simulation one stage further.
    pub(super) fn simulate(&mut self, monitor: Monitor<'_>) -> Result<()> {
        let encoding = Encoding::new(self);
        match self.stage {
            Stage::Unsimulated => *self = encoding.minimal(monitor)?,
            Stage::Minimal | Stage::Ordered { .. } => {
                let model = encoding.model();
                let solved =
                    Solved::new(&model, Relation::Sim.into(), Need::Whole, false, monitor)?;
                self.set_order(solved.order);
            }
        }
        Ok(())
    }

    /// A bound on the steps that stand for refusals. They can be quadratically many.
    pub(super) fn refusal_steps(&self) -> usize {
        let offers = self.failures.as_ref().map_or(0, |failures| failures.offers.len());
        offers.saturating_mul(self.automaton.letters.len())
    }
}

/// The model for the engines. The automaton's states and actions keep their numbers.
struct Encoding<'a> {
    problem: &'a Problem<'a>,
    /// The state that stands for all that can diverge.
    chaos: Option<StateId>,
    /// The actions from this one on are no letters. Those for refusals follow these two.
    stable: ActionId,
    diverges: ActionId,
}

impl<'a> Encoding<'a> {
    fn new(problem: &'a Problem<'a>) -> Self {
        let chaos = problem.failures.as_ref().and_then(|f| f.diverges.iter().position(|&is| is));
        // The silent action may come just after the letters.
        let [stable, diverges] = [1, 2].map(|n| ActionId::new(problem.automaton.letters.len() + n));
        Encoding { problem, chaos: chaos.map(StateId::new), stable, diverges }
    }

    fn state(&self, state: StateId) -> StateId {
        let diverges = |failures: &Failures| failures.diverges[state.index()];
        self.chaos.filter(|_| self.problem.failures.as_ref().is_some_and(diverges)).unwrap_or(state)
    }

    /// The extra state whose steps are the initial ones of `side`.
    fn root(&self, side: usize) -> StateId {
        StateId::new(self.problem.automaton.graph.state_count() + side)
    }

    /// The extra state without steps.
    fn end(&self) -> StateId {
        self.root(2)
    }

    /// The extra state for an offer.
    fn offer(&self, number: u32) -> StateId {
        self.root(3 + number as usize)
    }

    fn model(&self) -> Model {
        let Problem { automaton, failures, .. } = self.problem;
        let redirect = |&step: &Step| Step { target: self.state(step.target), ..step };
        let stable = |&offer: &u32| Step { action: self.stable, target: self.offer(offer) };
        let mut graph = Graph::with_capacity(self.end().index(), automaton.graph.size());
        for state in automaton.graph.states() {
            if self.chaos == Some(state) {
                let letters = (0..).map(ActionId).zip(&automaton.letters);
                let loops = letters
                    .filter(|&(action, letter)| {
                        letter.action != START && Some(action) != automaton.silent
                    })
                    .map(|(action, _)| Step { action, target: state });
                let diverges = Step { action: self.diverges, target: self.end() };
                graph.push_state(loops.chain([stable(&0), diverges]));
            } else if self.state(state) != state {
                graph.push_state([]);
            } else {
                let offers = failures.iter().flat_map(|f| f.offers_of.get(state.index()));
                let steps = automaton.graph.steps(state).iter().map(redirect);
                graph.push_state(steps.chain(offers.map(stable)));
            }
        }
        automaton.initial.iter().for_each(|steps| graph.push_state(steps.iter().map(redirect)));
        graph.push_state([]);

        let offers = || failures.iter().flat_map(|failures| failures.offers.iter());
        let mut offered = Vec::from_iter(offers().flatten().copied());
        offered.sort_unstable();
        offered.dedup();
        for offer in offers() {
            let refusals = (self.diverges.0 + 1..).map(ActionId).zip(&offered);
            let refused = refusals.filter(|(_, action)| offer.binary_search(action).is_err());
            graph.push_state(refused.map(|(action, _)| Step { action, target: self.end() }));
        }

        // An action's text is its number, which so survives the engines' renumbering.
        let (mut actions, mut sets) = (Lists::default(), Lists::default());
        for action in graph.compact_actions(self.diverges.index() + 1 + offered.len()) {
            actions.push(&action.0.to_be_bytes());
        }
        sets.push(&[]);
        Model {
            proposition_sets: sets,
            set_of: vec![0; graph.state_count()],
            internal: automaton.silent.map(|silent| silent.0.to_be_bytes().to_vec()),
            ..Model::unlabelled(graph, actions, vec![self.root(0), self.root(1)], Names::Numbers(0))
        }
    }

    /// The problem on the smallest automaton that is simulation equivalent to this one.
    fn minimal(&self, monitor: Monitor<'_>) -> Result<Problem<'static>> {
        let Problem { automaton, failures, image, .. } = self.problem;
        let model = self.model();
        let relation = if automaton.silent.is_some() { Relation::WeakSim } else { Relation::Sim };
        let solved = Solved::new(&model, relation.into(), Need::Classes, false, monitor)?;
        let class = |state| solved.class_of(state).as_state();
        let top = solved.order.maximal(&[0, 1].map(|s| solved.image(self.root(s))), monitor)?;
        let roots = [0, 1].map(|side| class(self.root(side)));
        let is_proved = [1, 0].map(|upper| top == [roots[upper].as_class()]);

        let pruned = solved.order.pruned(&solved.model.graph);
        let number =
            |text: &[u8]| ActionId(text.iter().fold(0, |n, &byte| n << 8 | u32::from(byte)));
        let actions = Vec::from_iter(solved.model.actions.iter().map(number));
        let steps = |state| {
            let steps = pruned.steps(state).iter();
            steps.map(|&step| Step { action: actions[step.action.index()], ..step })
        };
        // The states that letters lead to are numbered as they are met.
        let (mut kept, mut new) = (Vec::new(), vec![None; pruned.state_count()]);
        let mut follow = |state, kept: &mut Vec<StateId>| {
            let letters = steps(state).filter(|step| step.action < self.stable);
            Vec::from_iter(letters.map(|step| {
                let target = *new[step.target.index()].get_or_insert_with(|| {
                    kept.push(step.target);
                    StateId::new(kept.len() - 1)
                });
                Step { target, ..step }
            }))
        };
        let mut initial = roots.map(|root| follow(root, &mut kept));
        initial.iter_mut().for_each(|steps| steps.sort_unstable());
        let mut graph = Graph::with_capacity(0, 0);
        while let Some(&state) = kept.get(graph.state_count()) {
            graph.push_state(follow(state, &mut kept));
        }

        let failures = failures.as_ref().map(|Failures { offers, .. }| {
            let mut offer_at = vec![0; pruned.state_count()];
            (0..offers.len() as u32).for_each(|n| offer_at[class(self.offer(n)).index()] = n);
            let mut offers_of = Lists::default();
            for &state in &kept {
                let stable = steps(state).filter(|step| step.action == self.stable);
                offers_of.push(&Vec::from_iter(stable.map(|step| offer_at[step.target.index()])));
            }
            let diverges = kept.iter().map(|&state| Some(state) == self.chaos.map(class)).collect();
            Failures { offers: offers.clone(), offers_of, diverges }
        });
        let image = image.iter().map(|&state| new[class(self.state(state?)).index()]).collect();
        let (graph, letters) = (Cow::Owned(graph), automaton.letters.clone());
        let automaton = Automaton { graph, letters, silent: None, initial };
        Ok(Problem {
            automaton,
            relation: self.problem.relation,
            failures,
            image,
            is_proved,
            stage: Stage::Minimal,
        })
    }
}
