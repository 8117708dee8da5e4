//! Decides single pairs by playing the simulation game from them, depth first.
//!
//! This is a local fixpoint in the manner of Liu and Smolka. A pair is assumed to hold while each
//! step of its lower state has an answer that leads to an assumed pair. When a pair is refuted, the
//! steps that relied on it look for another answer. When no task is left, the assumed pairs are a
//! simulation. No pair is opened twice, however many questions are asked.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::model::{StateId, Step};

const NONE: u32 = u32::MAX;
/// A new pair is refuted at once if the filters leave one of its steps without an answer. That is
/// checked only if the two states' numbers of steps multiply to at most this.
const PRECHECK_MAX_STEP_PAIRS: usize = if cfg!(test) { 4 } else { 1024 };
/// How many dominated steps are considered as answers.
const SPARE_ANSWERS: usize = 8;
/// What opening a pair and answering a step cost, in the units of work that ESim counts.
const PAIR_COST: i64 = 32;
const ANSWER_COST: i64 = 12;

/// The search has used its budget. It goes on from there when it is asked again.
pub(in crate::sim) struct Paused;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sim) enum Status {
    Proved,
    Refuted,
    /// With its index in [`Fixpoint::assumed`].
    Assumed(u32),
}

#[derive(Clone, Copy, Debug)]
struct Assumption {
    lower: StateId,
    upper: StateId,
    refuted: bool,
    /// The first of the tasks that rely on it, in [`Fixpoint::relying`].
    relied_on: u32,
}

/// A step of an assumption's lower state, which needs an answer.
#[derive(Clone, Copy, Debug)]
pub(in crate::sim) struct Task {
    assumption: u32,
    pub(in crate::sim) step: Step,
}

/// The graph on which the game is played, and what is known of its states.
pub(in crate::sim) trait Arena: Sized {
    /// Whether a step is answered by one step with the same action.
    const HAS_PLAIN_ACTIONS: bool = true;
    /// The steps that need an answer.
    fn steps(&self, state: StateId) -> &[Step];
    /// Dominated steps, which need no answer but may be good answers.
    fn spare_steps(&self, _state: StateId) -> &[Step] {
        &[]
    }
    /// False for every pair outside the start, and for no pair of the preorder.
    fn allows(&self, lower: StateId, upper: StateId) -> bool;
    /// A number that does not fall when going up in the preorder.
    fn weight(&self, state: StateId) -> i64;
    /// Lets the task rely on pairs that answer its step, or refutes it.
    #[inline(always)]
    fn answer(&self, fixpoint: &mut Fixpoint, task: Task) {
        fixpoint.answer(self, task);
    }
}

#[derive(Debug, Default)]
pub(in crate::sim) struct Fixpoint {
    status: FxHashMap<(StateId, StateId), Status>,
    assumed: Vec<Assumption>,
    /// Linked lists of answered tasks.
    relying: Vec<(Task, u32)>,
    tasks: Vec<Task>,
    /// The work left before a pause.
    pub(in crate::sim) budget: i64,
}

impl Fixpoint {
    pub(in crate::sim) fn new(budget: usize) -> Fixpoint {
        Fixpoint { budget: i64::try_from(budget).unwrap_or(i64::MAX), ..Fixpoint::default() }
    }

    /// Adds to the work that it may do.
    pub(in crate::sim) fn grant(&mut self, work: usize) {
        self.budget = self.budget.saturating_add_unsigned(work as u64);
    }

    /// Counts work that an arena has done.
    pub(in crate::sim) fn spend(&mut self, work: usize) {
        self.budget -= work as i64;
    }

    pub(in crate::sim) fn status(&self, lower: StateId, upper: StateId) -> Option<Status> {
        self.status.get(&(lower, upper)).copied()
    }

    /// The state that must answer the task's step.
    pub(in crate::sim) fn defender(&self, task: Task) -> StateId {
        self.assumed[task.assumption as usize].upper
    }

    /// Whether `upper` simulates `lower`.
    pub(in crate::sim) fn decide(
        &mut self,
        arena: &impl Arena,
        lower: StateId,
        upper: StateId,
    ) -> Result<bool, Paused> {
        self.budget -= 1;
        if lower == upper || !arena.allows(lower, upper) {
            return Ok(lower == upper);
        }
        self.open(arena, lower, upper);
        while let Some(task) = self.tasks.pop() {
            if self.budget < 0 {
                self.tasks.push(task);
                return Err(Paused);
            }
            if !self.assumed[task.assumption as usize].refuted {
                arena.answer(self, task);
            }
        }
        for pair in self.assumed.drain(..).filter(|pair| !pair.refuted) {
            self.status.insert((pair.lower, pair.upper), Status::Proved);
        }
        self.relying.clear();
        Ok(self.status[&(lower, upper)] == Status::Proved)
    }

    /// The status of a pair. A new one is refuted at once, or assumed with a task per step.
    fn open<A: Arena>(&mut self, arena: &A, lower: StateId, upper: StateId) -> Status {
        let slot = match self.status.entry((lower, upper)) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(slot) => slot,
        };
        let steps = arena.steps(lower);
        self.budget -= PAIR_COST + steps.len() as i64;
        let pairs = steps.len() * arena.steps(upper).len();
        let mut has_answer = |step: &Step| {
            let answers = Step::under(arena.steps(upper), step.action);
            self.budget -= answers.len() as i64;
            answers.iter().any(|answer| arena.allows(step.target, answer.target))
        };
        if A::HAS_PLAIN_ACTIONS
            && pairs <= PRECHECK_MAX_STEP_PAIRS
            && !steps.iter().all(&mut has_answer)
        {
            return *slot.insert(Status::Refuted);
        }
        let assumption = self.assumed.len() as u32;
        self.assumed.push(Assumption { lower, upper, refuted: false, relied_on: NONE });
        self.tasks.extend(steps.iter().map(|&step| Task { assumption, step }));
        *slot.insert(Status::Assumed(assumption))
    }

    /// Finds an answer for the task's step, or refutes its pair. The best answer opens no new pair.
    /// The next best has the least weight, since it stays nearest to the pairs that are known.
    fn answer(&mut self, arena: &impl Arena, task: Task) {
        let lower = task.step.target;
        let (defender, action) = (self.defender(task), task.step.action);
        let answers = [arena.steps(defender), arena.spare_steps(defender)];
        let answers = [Step::under(answers[0], action), Step::under(answers[1], action)];
        if answers.iter().any(|steps| steps.binary_search(&task.step).is_ok()) {
            return;
        }
        // A dominated answer is never needed. But its target is lower in the order, so it may close
        // a game that the maximal answers would carry on to the top of the model.
        let answers = answers[0].iter().chain(answers[1].iter().take(SPARE_ANSWERS));
        self.budget -= ANSWER_COST + 2 * answers.clone().count() as i64;
        let mut best = None;
        for upper in answers.map(|answer| answer.target).filter(|&upper| arena.allows(lower, upper))
        {
            let cost = match self.status(lower, upper) {
                Some(Status::Proved) => return,
                Some(Status::Refuted) => continue,
                Some(Status::Assumed(_)) => 0,
                None => 1 + arena.weight(upper),
            };
            if best.is_none_or(|best| (cost, upper) < best) {
                best = Some((cost, upper));
            }
        }
        match best {
            None => self.refute(task),
            Some((_, upper)) => self.rely_on(arena, task, upper),
        }
    }

    /// Answers the task's step with one to `upper`. The task comes back if that pair is refuted.
    #[inline]
    pub(in crate::sim) fn rely_on(&mut self, arena: &impl Arena, task: Task, upper: StateId) {
        match self.open(arena, task.step.target, upper) {
            Status::Assumed(index) => {
                let first = &mut self.assumed[index as usize].relied_on;
                let next = std::mem::replace(first, self.relying.len() as u32);
                self.relying.push((task, next));
            }
            Status::Proved | Status::Refuted => self.tasks.push(task),
        }
    }

    /// Refutes the pair whose step has no answer.
    pub(in crate::sim) fn refute(&mut self, task: Task) {
        let pair = &mut self.assumed[task.assumption as usize];
        pair.refuted = true;
        self.status.insert((pair.lower, pair.upper), Status::Refuted);
        let mut link = pair.relied_on;
        while let Some(&(task, next)) = self.relying.get(link as usize) {
            self.tasks.push(task);
            link = next;
        }
    }
}
