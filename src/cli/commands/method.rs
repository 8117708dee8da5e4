//! From the flags that choose a relation and an engine to the library's [`Method`].

use simq::{Engine, Method, Model};

use crate::args::Solving;
use crate::system::memory;

/// Below this many states and transitions, the search for the default memory limit would take a
/// noticeable share of the run.
const SMALL_JOB: usize = 100_000;

impl Solving {
    /// The library's method for these flags, with the memory that is left once `models` are read.
    pub(super) fn method(&self, models: &[&Model]) -> Method {
        let size: usize =
            models.iter().map(|model| model.state_count() + model.transition_count()).sum();
        let mut method = Method::from(self.relation);
        method.engine = self.engine;
        // A small job is still held to the limit, by the allocator.
        method.max_memory = memory::left(size < SMALL_JOB && self.engine != Engine::Esim);
        tracing::debug!("{method:?}");
        method
    }
}
