//! A deterministic model with the same traces, by the subset construction.
//!
//! Its states are numbered by the least trace that leads to them, shortest first. Bisimulation
//! then makes it minimal and keeps that order, so the result does not depend on how much simulation
//! has pruned the sets.

use rustc_hash::FxHashMap;

use super::automaton::Letter;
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
    /// Empty until the initial row has been followed.
    initial: Vec<StateId>,
    /// The steps of the first states.
    graph: Graph,
    /// The row that is being followed, and the steps for its first letters.
    row: Row,
    steps: Vec<Step>,
    watch: Watch<'a>,
}

impl<'a> Construction<'a> {
    pub(super) fn new(problem: &Problem, watch: Watch<'a>) -> Result<Self> {
        let (mut subsets, graph) = (Subsets::new(problem), Graph::with_capacity(0, 0));
        let row = subsets.initial_row(problem, 0)?;
        let (states, numbers, initial, steps) = Default::default();
        Ok(Construction { subsets, states, numbers, initial, graph, row, steps, watch })
    }

    /// The result over the labels of `model`, unless it takes more than `limit` work in all.
    pub(super) fn advance(
        &mut self,
        model: &Model,
        problem: &Problem,
        limit: usize,
    ) -> Result<Option<Model>> {
        loop {
            let work = self.subsets.work + self.states.len();
            if self.watch.is_due(work) {
                let (done, found) = (self.graph.state_count(), self.states.len());
                let bytes = self.subsets.bytes() + size_of_val(self.graph.all_steps());
                self.watch.report(Phase::Determinization, done, found, bytes)?;
            }
            if work > limit {
                return Ok(None);
            }
            if let Some(&(action, kernel)) = self.subsets.kernels(&self.row).get(self.steps.len()) {
                let set = self.subsets.closure(problem, kernel)?;
                self.add_step(problem.automaton.letters[action.index()], set)?;
                continue;
            }
            if self.initial.is_empty() {
                self.initial.extend(self.steps.drain(..).map(|step| step.target));
            } else {
                self.graph.push_state(self.steps.drain(..));
            }
            let Some(&(set, _)) = self.states.get(self.graph.state_count()) else { break };
            self.row = self.subsets.row(problem, set)?;
        }
        let mut holder = vec![StateId::default(); model.proposition_sets.len()];
        model.states().for_each(|state| holder[model.set_of[state.index()] as usize] = state);
        let origins = Vec::from_iter(self.states.iter().map(|&(_, set)| holder[set as usize]));
        let graph = std::mem::replace(&mut self.graph, Graph::with_capacity(0, 0));
        Ok(Some(model.derive(graph, &origins, self.initial.clone())))
    }

    fn add_step(&mut self, letter: Letter, set: SetId) -> Result<()> {
        if self.graph.transition_count() + self.steps.len() >= MAX_TRANSITIONS {
            return Err(Error::TooLarge(format!(
                "the deterministic model has more than the limit of {MAX_TRANSITIONS} transitions"
            )));
        }
        let (state, new) = ((set, letter.set), StateId(numbered(self.states.len(), "states")?));
        let target = *self.numbers.entry(state).or_insert(new);
        self.states.extend((target == new).then_some(state));
        self.steps.push(Step { action: letter.action, target });
        Ok(())
    }
}
