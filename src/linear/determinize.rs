//! A deterministic model with the same traces, by the subset construction.
//!
//! Its states are numbered by the least trace that leads to them, shortest first. Bisimulation
//! then makes it minimal and keeps that order, so the result does not depend on how much simulation
//! has pruned the sets.

use rustc_hash::FxHashMap;

use super::budget::{Watch, with_simulation};
use super::problem::{Problem, Question};
use super::subsets::{Row, SetId, Subsets, numbered};
use crate::error::{Error, Result};
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{Graph, Model, StateId, Step};
use crate::monitor::{Monitor, Phase};
use crate::relation::Linear;

/// A model without silent steps in which each trace of `model` has one run, and no other has any.
pub(crate) fn determinize(
    model: &Model,
    relation: Linear,
    max_memory: Option<u64>,
    monitor: Monitor<'_>,
) -> Result<Model> {
    let _phase = tracing::info_span!("determinization").entered();
    let initial = &[model.initial.clone(), model.initial.clone()];
    let mut problem = Problem::reduced(Question { model, initial, relation }, monitor)?;
    let start = |problem: &Problem| Construction::new(problem, Watch::new(monitor, max_memory));
    let advance =
        |job: &mut Construction, problem: &Problem, work| job.advance(model, problem, work);
    with_simulation(&mut problem, monitor, start, advance)
}

/// A construction that can be paused. Its methods must all be given the same problem.
pub(super) struct Construction<'a> {
    subsets: Subsets,
    /// Each state's set of states and set of propositions. Simulation sees the propositions only in
    /// the letters, so the one does not tell the other.
    states: Vec<(SetId, u32)>,
    numbers: FxHashMap<(SetId, u32), StateId>,
    initial: Vec<StateId>,
    /// The steps of the first states.
    graph: Graph,
    steps: Vec<Step>,
    watch: Watch<'a>,
}

impl<'a> Construction<'a> {
    pub(super) fn new(problem: &Problem, watch: Watch<'a>) -> Result<Self> {
        let (subsets, graph) = (Subsets::new(problem), Graph::with_capacity(0, 0));
        let (states, numbers, initial, steps) = Default::default();
        let mut job = Construction { subsets, states, numbers, initial, graph, steps, watch };
        let row = job.subsets.initial_row(problem, 0)?;
        job.follow(problem, &row)?;
        job.initial.extend(job.steps.drain(..).map(|step| step.target));
        Ok(job)
    }

    /// The result over the labels of `model`, unless it takes more than `work` in all.
    pub(super) fn advance(
        &mut self,
        model: &Model,
        problem: &Problem,
        work: usize,
    ) -> Result<Option<Model>> {
        while let Some(&(set, _)) = self.states.get(self.graph.state_count()) {
            let done = self.subsets.work + self.states.len();
            if self.watch.is_due(done) {
                let bytes = self.subsets.bytes() + size_of_val(self.graph.all_steps());
                self.watch.report(
                    Phase::Determinization,
                    self.graph.state_count(),
                    self.states.len(),
                    bytes,
                )?;
            }
            if done > work {
                return Ok(None);
            }
            let row = self.subsets.row(problem, set)?;
            self.follow(problem, &row)?;
            if self.graph.transition_count() + self.steps.len() > MAX_TRANSITIONS {
                return Err(Error::TooLarge(format!(
                    "the deterministic model has more than the limit of {MAX_TRANSITIONS} transitions"
                )));
            }
            self.graph.push_state(self.steps.drain(..));
        }
        let mut holder = vec![StateId::default(); model.proposition_sets.len()];
        model.states().for_each(|state| holder[model.set_of[state.index()] as usize] = state);
        let origins = Vec::from_iter(self.states.iter().map(|&(_, set)| holder[set as usize]));
        let graph = std::mem::replace(&mut self.graph, Graph::with_capacity(0, 0));
        Ok(Some(model.derive(graph, &origins, self.initial.clone())))
    }

    /// Leaves a step for each letter of `row` in `self.steps`.
    fn follow(&mut self, problem: &Problem, row: &Row) -> Result<()> {
        for at in 0..row.len() {
            let (action, kernel) = self.subsets.kernels(row)[at];
            let letter = problem.automaton.letters[action.index()];
            let state = (self.subsets.closure(problem, kernel)?, letter.set);
            let new = StateId(numbered(self.states.len(), "states")?);
            let target = *self.numbers.entry(state).or_insert(new);
            self.states.extend((target == new).then_some(state));
            self.steps.push(Step { action: letter.action, target });
        }
        Ok(())
    }
}
