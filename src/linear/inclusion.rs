//! Decides whether each behaviour of one side is one of the other.

use super::acceptance::{Acceptance, Wanted};
use super::budget::{Watch, with_simulation};
use super::counterexample::Counterexample;
use super::faults::{Fault, Refinement};
use super::problem::{Problem, Question};
use super::product::Product;
use super::search::{Goal, Outcome, Search};
use super::subsets::Subsets;
use crate::error::Result;
use crate::model::ActionId;
use crate::monitor::Monitor;

/// Before the reduction, a search gets one unit of work for this many states and transitions. Most
/// wrong models show it after a few steps.
const SIZE_PER_WORK: usize = if cfg!(test) { 1 } else { 16 };

/// The product gets one unit of work for this many of the antichain search.
const PRODUCT_SHARE: usize = 4;
/// It may hold this much more memory than that search does.
const PRODUCT_BYTES: usize = 32 << 20;

/// A shortest counterexample for each of the `lower` sides that is not below the other.
pub(crate) fn counterexamples(
    question: Question,
    lower: &[usize],
    max_memory: Option<u64>,
    monitor: Monitor<'_>,
) -> Result<Vec<Counterexample>> {
    find(question, lower, |_| Refinement::default(), max_memory, monitor)
}

/// The same for the words of a model in which [`ACCEPTS`](super::ACCEPTS) marks acceptance. Each
/// trace ends with that action.
pub(crate) fn words(
    question: Question,
    lower: &[usize],
    wanted: Wanted,
    max_memory: Option<u64>,
    monitor: Monitor<'_>,
) -> Result<Vec<Counterexample>> {
    let goal = |problem: &Problem| Acceptance::new(&problem.automaton, wanted);
    find(question, lower, goal, max_memory, monitor)
}

/// The counterexample with a `trace` that is known to be one. The model must have no propositions.
pub(crate) fn along(
    question: Question,
    lower: usize,
    trace: impl Iterator<Item = ActionId>,
) -> Result<Counterexample> {
    let problem = &Problem::plain(question)?;
    let mut subsets = Subsets::new(problem);
    let start = subsets.initial_row(problem, lower)?;
    let mut kernels = subsets.kernels(&start).to_vec();
    for action in trace {
        let set = subsets.closure(problem, kernels[kernels.len() - 1].1)?;
        let row = subsets.row(problem, set)?;
        kernels.push((action, subsets.kernel(&row, action)));
    }
    let end = subsets.states(kernels[kernels.len() - 1].1)[0];
    let run = subsets.run(problem, &kernels, end);
    Counterexample::new(problem, &mut subsets, lower, Fault::Trace, &run)
}

fn find<G: Goal<Fault = Fault> + Clone>(
    question: Question,
    lower: &[usize],
    goal: impl Fn(&Problem) -> G,
    max_memory: Option<u64>,
    monitor: Monitor<'_>,
) -> Result<Vec<Counterexample>> {
    let _phase = tracing::info_span!("trace search").entered();
    let start = |problem: &Problem, side| {
        Check::new(problem, side, goal(problem), Watch::new(monitor, max_memory))
    };
    let mut verdicts = Vec::from_iter(lower.iter().map(|_| None));
    // To find all offers and divergences would cost a good part of the reduction.
    if question.relation.sees_only_traces() {
        let problem = Problem::plain(question)?;
        let work = problem.automaton.graph.size() / SIZE_PER_WORK;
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
pub(super) struct Check<'a, G> {
    lower: usize,
    search: Search,
    product: Product,
    /// Each of the two numbers its sets in its own way.
    goals: [G; 2],
    watch: Watch<'a>,
}

impl<'a, G: Goal<Fault = Fault> + Clone> Check<'a, G> {
    pub(super) fn new(problem: &Problem, lower: usize, goal: G, watch: Watch<'a>) -> Result<Self> {
        let (search, product) = (Search::new(problem, lower)?, Product::new(problem, lower)?);
        Ok(Check { lower, search, product, goals: [goal.clone(), goal], watch })
    }

    /// The verdict, unless it takes more than `work` in all.
    pub(super) fn advance(&mut self, problem: &Problem, work: usize) -> Result<Verdict> {
        let goal = &mut self.goals[0];
        match self.search.run(problem, work, &mut self.watch, goal)? {
            None => self.advance_product(problem, work / PRODUCT_SHARE),
            outcome => verdict(problem, &mut self.search.subsets, goal, self.lower, outcome),
        }
    }

    pub(super) fn advance_product(&mut self, problem: &Problem, work: usize) -> Result<Verdict> {
        let goal = &mut self.goals[1];
        let limits = (work, self.search.bytes() + PRODUCT_BYTES);
        let outcome = self.product.run(problem, limits, &self.watch, goal)?;
        verdict(problem, &mut self.product.subsets, goal, self.lower, outcome)
    }
}

/// `None` while it is open, and then the counterexample if there is one.
type Verdict = Option<Option<Counterexample>>;

fn verdict(
    problem: &Problem,
    subsets: &mut Subsets,
    goal: &impl Goal,
    lower: usize,
    outcome: Option<Outcome<Fault>>,
) -> Result<Verdict> {
    Ok(match outcome {
        None => None,
        Some(Outcome::Included) => Some(None),
        Some(Outcome::Found(fault, mut run)) => {
            goal.complete(problem, &mut run);
            Some(Some(Counterexample::new(problem, subsets, lower, fault, &run)?))
        }
    })
}
