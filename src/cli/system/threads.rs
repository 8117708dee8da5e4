//! The thread pool: as many threads as are wanted, fit the limits, and can be had.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Once, mpsc};
use std::{io, iter, thread};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use super::{heap, limits};

/// Under `ulimit`, each thread must come with this much, of which its stack takes 2 MiB.
const ROOM_PER_THREAD: u64 = 64 << 20;

/// The user's choice, or 0.
static WANTED: AtomicUsize = AtomicUsize::new(0);

/// Sets the most threads to use.
pub fn set_count(count: usize) {
    WANTED.store(count, Relaxed);
}

/// Starts the pool, unless it runs already. A `small` job gets the calling thread alone.
/// Call it before the work, while there is still room for stacks.
pub fn prepare(small: bool) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| start(if small { 1 } else { count() }));
}

fn count() -> usize {
    let wanted = NonZero::new(WANTED.load(Relaxed));
    let wanted = wanted.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let Some(limit) = limits::ulimit() else { return wanted };
    heap::share_one_arena();
    wanted.min((limit / ROOM_PER_THREAD) as usize)
}

/// Rayon has one try at its pool and fails if any thread does, so the threads are started first.
fn start(count: usize) {
    let spawned = iter::from_fn(spawn_waiting);
    let mut waiting: Vec<_> = spawned.take(count.saturating_sub(1)).collect();
    tracing::debug!("{} threads started beside the main one", waiting.len());
    // The main thread is one of the pool, so it takes part in each loop with its data in the cache.
    let pool = ThreadPoolBuilder::new().num_threads(1 + waiting.len()).use_current_thread();
    let hand_over = |worker| {
        let taken = waiting.pop().and_then(|thread| thread.send(worker).ok());
        taken.ok_or_else(|| io::Error::other("a thread has gone"))
    };
    pool.spawn_handler(hand_over).build_global().expect("each worker has a thread");
}

/// A thread that waits to become a worker, if the system grants one.
fn spawn_waiting() -> Option<mpsc::Sender<ThreadBuilder>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || receiver.recv().map(ThreadBuilder::run)).ok()?;
    Some(sender)
}
