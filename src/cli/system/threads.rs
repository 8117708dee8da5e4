//! The thread pool. Unless a limit calls for care, rayon starts it when a phase first asks for it,
//! so a small job has no threads.

use std::num::NonZero;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::{Result, anyhow};

use super::{allowance, heap};

/// Under `ulimit`, each thread must come with this much, of which its stack takes 2 MiB.
const ROOM_PER_THREAD: u64 = 64 << 20;

/// The user's choice, or 0.
static WANTED: AtomicUsize = AtomicUsize::new(0);

/// Sets the number of threads. Call it while the process has only one.
pub fn set_count(count: usize) {
    WANTED.store(count, Relaxed);
    // SAFETY: no other thread exists that could read the environment.
    unsafe { std::env::set_var("RAYON_NUM_THREADS", count.to_string()) };
}

/// Makes the pool fit the limits. Call it before the work, while there is still room for stacks.
pub fn prepare() -> Result<()> {
    static OUTCOME: OnceLock<Result<(), rayon::ThreadPoolBuildError>> = OnceLock::new();
    let outcome = OUTCOME.get_or_init(|| {
        let wanted = NonZero::new(WANTED.load(Relaxed));
        let count = match (allowance::ulimit(), wanted.map(NonZero::get)) {
            (_, Some(1)) => 1,
            (None, _) => return Ok(()),
            (Some(limit), _) => {
                heap::share_one_arena();
                let wanted = wanted.or_else(|| std::thread::available_parallelism().ok());
                wanted.map_or(1, NonZero::get).min((limit / ROOM_PER_THREAD).max(1) as usize)
            }
        };
        rayon::ThreadPoolBuilder::new().num_threads(count).use_current_thread().build_global()
    });
    outcome.as_ref().copied().map_err(|error| anyhow!("cannot start threads: {error}; try -j 1"))
}
