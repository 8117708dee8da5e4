//! When a loop over states is worth handing to threads.

/// States per task. Waking a thread costs about as much as visiting a few thousand states. Unit
/// tests use a tiny grain, so that their small models take the threaded paths.
const GRAIN: usize = if cfg!(test) { 4 } else { 4096 };

/// The size of the chunks in which to share out `states`, or `None` to stay on this thread.
pub(crate) fn grain(states: usize) -> Option<usize> {
    (states >= 8 * GRAIN && rayon::current_num_threads() > 1).then_some(GRAIN)
}
