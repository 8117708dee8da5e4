//! The subset construction, done on demand. Each set is stored once, and so are its steps.
//!
//! The *kernel* of a set and a letter is the set of the targets of that letter, without those that
//! are known to be below another. Its closure under silent steps is the next set.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::automaton::Walk;
use super::problem::Problem;
use crate::error::{Error, Result};
use crate::model::limits::MAX_STATES;
use crate::model::{ActionId, Interner, StateId, Step};

/// A sorted set of states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SetId(u32);

impl SetId {
    pub(super) const EMPTY: SetId = SetId(0);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where the letters of a set and their kernels are stored.
pub(super) type Row = Range<usize>;

/// Its methods must all be given the same problem.
pub(super) struct Subsets {
    sets: Interner<StateId>,
    /// For each set, its closure and its row, once they are known.
    closures: Vec<Option<SetId>>,
    rows: Vec<Option<Row>>,
    kernels: Vec<(ActionId, SetId)>,
    /// The states of all sets together.
    members: usize,
    /// The states and steps looked at so far.
    pub(super) work: usize,
    walk: Walk,
    steps: Vec<Step>,
    states: Vec<StateId>,
}

impl Subsets {
    pub(super) fn new(problem: &Problem) -> Subsets {
        let (mut sets, kernels, steps, states): (Interner<_>, _, _, _) = Default::default();
        sets.intern(&[]);
        let (closures, rows, walk) = (vec![None], vec![None], Walk::new(&problem.automaton));
        Subsets { sets, closures, rows, kernels, members: 0, work: 0, walk, steps, states }
    }

    #[inline]
    pub(super) fn states(&self, set: SetId) -> &[StateId] {
        self.sets.lists().get(set.index())
    }

    /// The letters of a row, rising, each with its kernel.
    #[inline]
    pub(super) fn kernels(&self, row: &Row) -> &[(ActionId, SetId)] {
        &self.kernels[row.clone()]
    }

    #[inline]
    pub(super) fn kernel(&self, row: &Row, letter: ActionId) -> SetId {
        let kernels = self.kernels(row);
        kernels
            .binary_search_by_key(&letter, |entry| entry.0)
            .map_or(SetId::EMPTY, |at| kernels[at].1)
    }

    /// The row of the first letters of a side's traces.
    pub(super) fn initial_row(&mut self, problem: &Problem, side: usize) -> Result<Row> {
        self.steps.clone_from(&problem.automaton.initial[side]);
        self.add_row(problem)
    }

    /// The row of a set that is closed under silent steps.
    pub(super) fn row(&mut self, problem: &Problem, set: SetId) -> Result<Row> {
        if let Some(row) = &self.rows[set.index()] {
            return Ok(row.clone());
        }
        self.steps.clear();
        for &state in self.sets.lists().get(set.index()) {
            self.steps.extend(problem.automaton.visible_steps(state));
        }
        let row = self.add_row(problem)?;
        self.rows[set.index()] = Some(row.clone());
        Ok(row)
    }

    #[inline]
    pub(super) fn closure(&mut self, problem: &Problem, kernel: SetId) -> Result<SetId> {
        if problem.automaton.silent.is_none() {
            return Ok(kernel);
        }
        if let Some(closure) = self.closures[kernel.index()] {
            return Ok(closure);
        }
        self.states.clear();
        self.states
            .extend(self.walk.closure(&problem.automaton, self.sets.lists().get(kernel.index())));
        self.states.sort_unstable();
        self.work +=
            self.states.iter().map(|&s| problem.automaton.graph.steps(s).len()).sum::<usize>();
        let closure = self.intern()?;
        self.closures[kernel.index()] = Some(closure);
        Ok(closure)
    }

    /// The visible steps of a run through `kernels`, from whose last state silent steps lead to `end`.
    /// Each kernel must be that of its letter and the closure of the one before it.
    pub(super) fn run(
        &mut self,
        problem: &Problem,
        kernels: &[(ActionId, SetId)],
        end: StateId,
    ) -> Vec<Step> {
        let (automaton, mut known) = (&problem.automaton, FxHashMap::default());
        let mut run: Vec<Step> = Vec::with_capacity(kernels.len());
        for &(action, kernel) in kernels.iter().rev() {
            let next = run.last().copied();
            let goes_on = |state| match next {
                Some(next) => automaton.graph.steps(state).binary_search(&next).is_ok(),
                None => state == end,
            };
            let target = match self.sets.lists().get(kernel.index()) {
                &[only] => only,
                states => *known.entry((kernel, next)).or_insert_with(|| {
                    let path = self.walk.path(automaton, states.iter().copied(), goes_on);
                    path.expect("a state of each kernel leads to the next")[0]
                }),
            };
            run.push(Step { action, target });
        }
        run.reverse();
        run
    }

    /// A lower bound on the memory in use.
    pub(super) fn bytes(&self) -> usize {
        let tables = size_of_val(&self.closures[..]) + size_of_val(&self.rows[..]);
        tables + size_of_val(&self.kernels[..]) + self.members * size_of::<StateId>()
    }

    /// Makes a row of `self.steps`.
    fn add_row(&mut self, problem: &Problem) -> Result<Row> {
        let (mut steps, start) = (std::mem::take(&mut self.steps), self.kernels.len());
        self.work += steps.len();
        steps.sort_unstable_by_key(|step| step.key());
        steps.dedup();
        for branch in steps.chunk_by(|a, b| a.action == b.action) {
            self.states.clear();
            self.states.extend(branch.iter().map(|step| step.target));
            problem.keep_maximal(&mut self.states)?;
            let kernel = self.intern()?;
            self.kernels.push((branch[0].action, kernel));
        }
        self.steps = steps;
        Ok(start..self.kernels.len())
    }

    /// Makes a set of `self.states`.
    fn intern(&mut self) -> Result<SetId> {
        let number = self.sets.intern(&self.states);
        if number == self.rows.len() {
            self.rows.push(None);
            self.closures.push(None);
            self.members += self.states.len();
        }
        Ok(SetId(numbered(number, "sets of states")?))
    }
}

/// The id for the item at `index`, unless there are too many of `what`.
#[inline]
pub(super) fn numbered(index: usize, what: &str) -> Result<u32> {
    match index < MAX_STATES {
        true => Ok(index as u32),
        false => Err(Error::TooLarge(format!(
            "the relation takes exponential work here, and needs more than {MAX_STATES} {what}"
        ))),
    }
}
