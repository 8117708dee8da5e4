//! Decides whether each behaviour of one side is one of the other.

use super::budget::{Watch, with_simulation};
use super::counterexample::Counterexample;
use super::faults::{Memo, Refinement};
use super::problem::{Problem, Question};
use super::search::{Outcome, Search};
use crate::error::Result;
use crate::monitor::Monitor;

/// Before the reduction, a search gets one unit of work for this many states and transitions. Most
/// wrong models show it after a few steps.
const SIZE_PER_WORK: usize = if cfg!(test) { 1 } else { 16 };

/// A shortest counterexample for each of the `lower` sides that is not below the other.
pub(crate) fn counterexamples(
    question: Question,
    lower: &[usize],
    max_memory: Option<u64>,
    monitor: Monitor<'_>,
) -> Result<Vec<Counterexample>> {
    let _phase = tracing::info_span!("trace search").entered();
    let start =
        |problem: &Problem, side| Check::new(problem, side, Watch::new(monitor, max_memory));
    let mut verdicts = Vec::from_iter(lower.iter().map(|_| None));
    // To find all offers and divergences would cost a good part of the reduction.
    if question.relation.sees_only_traces() {
        let problem = Problem::plain(question)?;
        let work = problem.automaton.size() / SIZE_PER_WORK;
        for (verdict, &side) in verdicts.iter_mut().zip(lower) {
            *verdict = start(&problem, side)?.advance(&problem, work)?;
        }
    }
    if verdicts.iter().any(Option::is_none) {
        let mut problem = Problem::reduced(question, monitor)?;
        for (verdict, &side) in verdicts.iter_mut().zip(lower).filter(|pair| pair.0.is_none()) {
            let start = |problem: &Problem| start(problem, side);
            *verdict = Some(with_simulation(&mut problem, monitor, start, Check::advance)?);
        }
    }
    Ok(verdicts.into_iter().flatten().flatten().collect())
}

/// One direction, on one form of the question.
pub(super) struct Check<'a> {
    lower: usize,
    search: Search,
    memo: Memo,
    watch: Watch<'a>,
}

impl<'a> Check<'a> {
    pub(super) fn new(problem: &Problem, lower: usize, watch: Watch<'a>) -> Result<Self> {
        Ok(Check { lower, search: Search::new(problem, lower)?, memo: Memo::default(), watch })
    }

    /// The verdict, unless it takes more than `work` in all.
    pub(super) fn advance(
        &mut self,
        problem: &Problem,
        work: usize,
    ) -> Result<Option<Option<Counterexample>>> {
        let mut goal = Refinement { failures: problem.failures.as_ref(), memo: &mut self.memo };
        Ok(match self.search.run(problem, work, &mut self.watch, &mut goal)? {
            None => None,
            Some(Outcome::Included) => Some(None),
            Some(Outcome::Found(fault, run)) => {
                let subsets = &mut self.search.subsets;
                Some(Some(Counterexample::new(problem, subsets, self.lower, fault, &run)?))
            }
        })
    }
}
