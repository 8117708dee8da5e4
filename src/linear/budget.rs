//! Shares the work between a subset construction and simulation, and reports on it.
//!
//! Simulation can cost far more than an easy search, and a search can be exponential where
//! simulation makes it trivial. So the two take turns, with budgets that grow. The budgets count
//! work and not time, so the same trace is found on every machine and with any number of threads.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::problem::{Problem, Stage};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Phase, Progress, REPORT_EVERY};

/// The first turn of a search is this many times the states and transitions, and [`LEAST_WORK`].
const WORK_PER_SIZE: usize = if cfg!(test) { 0 } else { 16 };
const LEAST_WORK: usize = if cfg!(test) { 4 } else { 1 << 18 };
const GROWTH: usize = 4;
/// The work between two reports. The engines' work is counted by their reports too.
const WORK_PER_REPORT: usize = if cfg!(test) { 1 } else { 32 * REPORT_EVERY };

/// Runs a job to its end, and starts it anew whenever simulation has improved the problem.
/// `advance` goes on until the job has done so much work in all.
pub(super) fn with_simulation<J, T>(
    problem: &mut Problem,
    monitor: Monitor<'_>,
    start: impl Fn(&Problem) -> Result<J>,
    mut advance: impl FnMut(&mut J, &Problem, usize) -> Result<Option<T>>,
) -> Result<T> {
    let mut work = LEAST_WORK + WORK_PER_SIZE * problem.automaton.graph.size();
    let mut job = start(problem)?;
    loop {
        if let Some(result) = advance(&mut job, problem, work)? {
            return Ok(result);
        }
        match simulates_within(problem, work, monitor)? {
            true => job = start(problem)?,
            false => work = work.saturating_mul(GROWTH),
        }
    }
}

/// Takes simulation a stage further, if there is one and `work` is enough for it.
fn simulates_within(problem: &mut Problem, work: usize, monitor: Monitor<'_>) -> Result<bool> {
    if matches!(problem.stage, Stage::Ordered { .. }) || problem.refusal_steps() > work {
        return Ok(false);
    }
    let reports = AtomicUsize::new(0);
    let is_spent = || reports.load(Relaxed) > work / WORK_PER_REPORT;
    let limited = |progress: Progress| {
        monitor.0(progress)?;
        // The other phases are near-linear.
        if matches!(progress.phase, Phase::WeakClosure | Phase::Simulation) {
            reports.fetch_add(1, Relaxed);
        }
        if is_spent() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    match problem.simulate(Monitor(&limited)) {
        Ok(()) => {
            tracing::debug!(work, states = problem.automaton.graph.state_count(), "simulated");
            Ok(true)
        }
        Err(Error::Cancelled) if is_spent() => Ok(false),
        Err(Error::TooLarge(_)) => Ok(false),
        Err(error) => Err(error),
    }
}

/// Reports the progress of one job, and holds it to the memory limit.
pub(super) struct Watch<'a> {
    monitor: Monitor<'a>,
    max_memory: Option<u64>,
    /// The work at which the next report is due.
    due: usize,
}

impl<'a> Watch<'a> {
    pub(super) fn new(monitor: Monitor<'a>, max_memory: Option<u64>) -> Self {
        Watch { monitor, max_memory, due: 0 }
    }

    #[inline]
    pub(super) fn is_due(&mut self, work: usize) -> bool {
        let is_due = work >= self.due;
        if is_due {
            self.due = work + WORK_PER_REPORT;
        }
        is_due
    }

    pub(super) fn report(
        &self,
        phase: Phase,
        done: usize,
        total: usize,
        bytes: usize,
    ) -> Result<()> {
        match self.max_memory {
            Some(limit) if bytes as u64 > limit => Err(Error::TooLarge(format!(
                "the relation can take exponential memory, and here needs more than the {limit} \
                 bytes that are allowed"
            ))),
            _ => self.monitor.report(phase, done, total),
        }
    }
}
