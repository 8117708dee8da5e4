//! When a loop over states is worth handing to threads, and a pipeline that keeps its order.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard};

/// States per task. Waking a thread costs about as much as visiting a few thousand states. Unit
/// tests use a tiny grain, so that their small models take the threaded paths.
const GRAIN: usize = if cfg!(test) { 4 } else { 4096 };

/// The size of the chunks in which to share out `states`, or `None` to stay on this thread.
pub(crate) fn grain(states: usize) -> Option<usize> {
    (states >= 8 * GRAIN && rayon::current_num_threads() > 1).then_some(GRAIN)
}

/// The one thread that fills and empties a pipeline cannot keep more than this many others busy.
const MOST_HELPERS: usize = 7;
const JOBS_PER_THREAD: usize = 3;

/// Takes jobs through three stages, until `fill` has no more or `take` fails.
///
/// `fill` and `take` run on the calling thread and in order, with `fill` a few jobs ahead. `work`
/// runs on any thread, the calling one too whenever it would otherwise wait. The first `alone` jobs
/// use no other thread. A job that was taken is filled again, so that it can keep its buffers.
pub(crate) fn pipeline<J: Default + Send, E>(
    alone: usize,
    mut fill: impl FnMut(&mut J) -> bool,
    work: impl Fn(&mut J) + Sync,
    mut take: impl FnMut(&mut J) -> Result<(), E>,
) -> Result<(), E> {
    let (mut job, mut done) = (J::default(), 0);
    while done < alone || rayon::current_num_threads() == 1 {
        if !fill(&mut job) {
            return Ok(());
        }
        work(&mut job);
        take(&mut job)?;
        done += 1;
    }

    let helpers = (rayon::current_num_threads() - 1).min(MOST_HELPERS);
    // Each job, and whether it still needs its work.
    let mut ring = vec![Mutex::new((job, false))];
    ring.resize_with(JOBS_PER_THREAD * (helpers + 1), Mutex::default);
    let slot = |number: usize| &ring[number % ring.len()];
    let finished = |number| {
        let mut slot = lock(slot(number));
        if std::mem::take(&mut slot.1) {
            work(&mut slot.0);
        }
        slot
    };
    let queue = Mutex::new(Queue { jobs: VecDeque::new(), free_helpers: helpers });
    // A helper leaves when it finds no job. It never waits, so the pool cannot run out of threads.
    let help = || {
        while let Some(number) = { lock(&queue).next_or_leave() } {
            drop(finished(number));
        }
    };
    rayon::in_place_scope(|scope| {
        let (mut filled, mut taken, mut more) = (0, 0, true);
        while more || taken < filled {
            if more && filled - taken < ring.len() {
                let mut slot = lock(slot(filled));
                more = fill(&mut slot.0);
                slot.1 = more;
                drop(slot);
                if more && lock(&queue).add_and_hire(filled) {
                    scope.spawn(|_| help());
                }
                filled += usize::from(more);
            } else if !slot(taken).try_lock().is_ok_and(|slot| !slot.1)
                && let Some(number) = { lock(&queue).jobs.pop_front() }
            {
                drop(finished(number));
            } else {
                take(&mut finished(taken).0)?;
                taken += 1;
            }
        }
        Ok(())
    })
}

/// The jobs of a pipeline that no thread has started.
struct Queue {
    jobs: VecDeque<usize>,
    free_helpers: usize,
}

impl Queue {
    /// Adds a job, and returns whether to start a helper.
    fn add_and_hire(&mut self, job: usize) -> bool {
        self.jobs.push_back(job);
        self.free_helpers.checked_sub(1).map(|left| self.free_helpers = left).is_some()
    }

    fn next_or_leave(&mut self) -> Option<usize> {
        self.free_helpers += usize::from(self.jobs.is_empty());
        self.jobs.pop_front()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no job has panicked")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_pipeline_works_on_each_job_once_and_keeps_the_order() {
        for threads in 1..5 {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            for (count, fails_at) in [(0, 9), (1, 9), (7, 9), (3000, 5000), (3000, 1234)] {
                let (mut numbers, mut taken) = (0..count, Vec::new());
                let fill = |job: &mut u32| numbers.next().map(|number| *job = number).is_some();
                let take = |job: &mut u32| {
                    taken.push(*job);
                    if *job == fails_at { Err(*job) } else { Ok(()) }
                };
                let result = pool.install(|| super::pipeline(2, fill, |job| *job += 1, take));
                assert_eq!(result.err(), (fails_at <= count).then_some(fails_at));
                assert!(taken.into_iter().eq(1..=count.min(fails_at)), "{threads} threads");
            }
        }
    }
}
