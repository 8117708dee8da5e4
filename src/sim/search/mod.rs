//! An accelerator that decides single pairs, for models whose whole order is too large to finish.
//!
//! A reduction needs the order only among the targets of one state and action, to find the
//! dominated steps. Where the whole order has quadratically many pairs, those few are often still
//! cheap to decide one by one. Where deciding them visits too many other pairs, ESim is often
//! cheap. So the two alternate with doubling budgets, and the search uses ESim's unfinished rows as
//! a filter. `docs/accelerators.md` lists the stages.

mod budget;
mod direct;
pub(super) mod fixpoint;
mod measures;
mod pruning;

pub(super) use budget::Budget;

use fixpoint::{Arena, Fixpoint, Paused};
use measures::Measures;
use pruning::Pruning;

use super::esim::Esim;
use super::sets::Bitmap;
use super::start::Start;
use crate::error::Result;
use crate::model::{Graph, StateId, Step};
use crate::monitor::{Monitor, Phase, REPORT_EVERY};

/// Answers questions about the simulation preorder. Its methods must all be given the same graph.
#[derive(Debug)]
pub(super) struct Search {
    pub(super) known: Known,
    fixpoint: Fixpoint,
    /// The positions of the states among which the maximal ones are sought.
    candidates: Bitmap,
    /// The work that the search was last given.
    granted: usize,
    budget: Budget,
}

/// The pruned steps, and two filters that never reject a true pair.
#[derive(Debug)]
pub(super) struct Known {
    pruning: Pruning,
    measures: Measures,
    pub(super) esim: Esim,
}

impl Arena for Known {
    #[inline(always)]
    fn steps(&self, state: StateId) -> &[Step] {
        self.pruning.steps(state)
    }

    #[inline(always)]
    fn spare_steps(&self, state: StateId) -> &[Step] {
        self.pruning.spare_steps(state)
    }

    #[inline(always)]
    fn allows(&self, lower: StateId, upper: StateId) -> bool {
        self.measures.allow(lower, upper) && self.esim.allows(lower, upper)
    }

    #[inline(always)]
    fn weight(&self, state: StateId) -> i64 {
        self.measures.weight(state)
    }
}

/// Which of the two finished first.
pub(super) enum Outcome {
    /// The search, with the graph that has no dominated steps.
    Pruned(Graph),
    Refined(Box<Esim>),
}

/// Finds all dominated steps, or else the whole order, whichever comes first.
pub(super) fn prune(
    graph: &Graph,
    start: &Start,
    budget: Budget,
    monitor: Monitor<'_>,
) -> Result<Outcome> {
    monitor.report(Phase::Simulation, 0, graph.state_count())?;
    if let Some(pruned) = direct::prune(graph, start, budget) {
        return Ok(Outcome::Pruned(pruned));
    }
    let mut esim = Esim::new(graph, start);
    budget.give_head_start(graph, &mut esim, monitor)?;
    if esim.is_done() {
        return Ok(Outcome::Refined(Box::new(esim)));
    }
    Search::new(graph, start, esim, budget).prune(graph, start, monitor)
}

impl Search {
    /// The search goes first, and `esim` goes on when that has used its budget.
    pub(super) fn new(graph: &Graph, start: &Start, esim: Esim, budget: Budget) -> Search {
        let granted = budget.head_start * graph.size();
        let (pruning, measures) = (Pruning::new(graph), Measures::new(graph, start));
        Search {
            known: Known { pruning, measures, esim },
            fixpoint: Fixpoint::new(granted),
            candidates: Bitmap::new(graph.state_count()),
            granted: granted.max(1),
            budget,
        }
    }

    /// Whether `upper` simulates `lower`.
    pub(super) fn le(
        &mut self,
        graph: &Graph,
        lower: StateId,
        upper: StateId,
        monitor: Monitor<'_>,
    ) -> Result<bool> {
        loop {
            match self.try_le(lower, upper) {
                Ok(verdict) => return Ok(verdict),
                Err(Paused) => self.renew_budget(graph, monitor)?,
            }
        }
    }

    /// Keeps one of each maximal class among `states`, which are distinct, in any order.
    pub(super) fn keep_maximal(
        &mut self,
        graph: &Graph,
        states: &mut Vec<StateId>,
        monitor: Monitor<'_>,
    ) -> Result<()> {
        states.sort_unstable_by_key(|&state| (self.known.weight(state), state));
        // The candidates are `states[..kept]` and `states[next..]`. Each is dropped if it is below
        // one that is still there.
        let (mut kept, mut next) = (0, 0);
        while next < states.len() {
            let left = states[..kept].iter().chain(&states[next..]);
            self.candidates.reset(left.map(|&state| self.known.esim.position(state)));
            self.candidates.seal();
            while let Some(&state) = states.get(next) {
                match self.is_dominated(state, states.get(next + 1).copied()) {
                    Ok(true) => self.candidates.remove(self.known.esim.position(state)),
                    Ok(false) => (states[kept], kept) = (state, kept + 1),
                    Err(Paused) => {
                        // ESim moves the states, so their positions must be looked up again.
                        self.renew_budget(graph, monitor)?;
                        break;
                    }
                }
                next += 1;
            }
        }
        states.truncate(kept);
        Ok(())
    }

    /// Finds all dominated steps, unless ESim finishes on the way.
    fn prune(mut self, graph: &Graph, start: &Start, monitor: Monitor<'_>) -> Result<Outcome> {
        let (mut steps, mut targets, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        // Successors first, so that a search mostly runs through settled states.
        for (done, state) in self.known.pruning.post_order().into_iter().enumerate() {
            if done.is_multiple_of(REPORT_EVERY) {
                monitor.report(Phase::Simulation, done, graph.state_count())?;
            }
            self.known.pruning.redirected(state, &mut steps);
            kept.clear();
            self.fixpoint.grant(self.budget.search_bonus * steps.len());
            for branch in steps.chunk_by(|a, b| a.action == b.action) {
                targets.extend(branch.iter().map(|step| step.target));
                if targets.len() > 1 {
                    self.keep_maximal(graph, &mut targets, monitor)?;
                    targets.sort_unstable();
                }
                kept.extend(targets.drain(..).map(|target| Step { target, ..branch[0] }));
            }
            let mut rest = kept.iter().peekable();
            steps.retain(|step| rest.next_if_eq(&step).is_none());
            self.known.pruning.settle(state, &kept, &steps, &start.classes);
            if self.known.esim.is_done() {
                return Ok(Outcome::Refined(Box::new(self.known.esim)));
            }
        }
        let Search { known: Known { pruning, .. }, .. } = { self };
        Ok(Outcome::Pruned(pruning.into_graph()))
    }

    /// Lets ESim work for its share, and then doubles what the search may do.
    fn renew_budget(&mut self, graph: &Graph, monitor: Monitor<'_>) -> Result<()> {
        self.granted = self.granted.saturating_mul(2);
        let share = self.granted.saturating_mul(self.budget.esim_share);
        self.known.esim.refine(graph, self.known.esim.work().saturating_add(share), monitor)?;
        self.fixpoint.grant(self.granted);
        Ok(())
    }

    fn try_le(&mut self, lower: StateId, upper: StateId) -> Result<bool, Paused> {
        match self.known.esim.is_done() {
            true => Ok(self.known.esim.allows(lower, upper)),
            false => self.fixpoint.decide(&self.known, lower, upper),
        }
    }

    /// Whether another candidate simulates `state`. The `neighbour`, which is the next by weight,
    /// is tried first. In a total order the games for neighbouring states then meet the same pairs,
    /// whereas comparing each state with the greatest would need new pairs every time.
    fn is_dominated(&mut self, state: StateId, neighbour: Option<StateId>) -> Result<bool, Paused> {
        if let Some(neighbour) = neighbour
            && self.try_le(state, neighbour)?
        {
            return Ok(true);
        }
        let (known @ Known { esim, .. }, fixpoint) = (&self.known, &mut self.fixpoint);
        if fixpoint.budget < 0 && !esim.is_done() {
            return Err(Paused);
        }
        fixpoint.budget -= (esim.row_size(state).min(self.candidates.chunks().len()) / 4) as i64;
        for word in self.candidates.common(&esim.row(state)) {
            for other in word.positions().map(|position| esim.state_at(position)) {
                if other != state && (esim.is_done() || fixpoint.decide(known, state, other)?) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
