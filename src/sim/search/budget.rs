//! How the work is shared between ESim and the search. No choice here changes a result.
//!
//! The search gets a linear amount of work, and beyond that a fixed share of what ESim has done.
//! So it keeps ESim's time bound.

use crate::error::Result;
use crate::model::Graph;
use crate::monitor::Monitor;
use crate::sim::esim::Esim;

/// ESim's bonus is this many times greater while its rounds are large.
const BROAD_FACTOR: usize = 3;

/// Allowances, in the units of work that ESim counts. The model has n states and m transitions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// What the search on its own gets, before ESim, for each pair that it must decide. With 0 it
    /// is not tried.
    pub(crate) per_open_pair: usize,
    /// What ESim gets before the search is set up, and what the search then gets, times m + n.
    pub(crate) head_start: usize,
    /// What ESim gets on top of its head start, times m + n, in proportion to its progress.
    /// Setting the search up costs about a third of the full bonus.
    pub(crate) esim_bonus: usize,
    /// What the search gets on top for each step of a state that it settles.
    pub(crate) search_bonus: usize,
    /// After that, ESim gets this many times what the search gets. With 0 the search must decide.
    pub(crate) esim_share: usize,
}

impl Budget {
    pub(crate) const DEFAULT: Budget = Budget {
        per_open_pair: 144,
        head_start: 24,
        esim_bonus: 320,
        search_bonus: 160,
        esim_share: 4,
    };

    /// Runs ESim until it is done, or has used its head start and the bonus earned so far.
    pub(crate) fn give_head_start(
        self,
        graph: &Graph,
        esim: &mut Esim,
        monitor: Monitor<'_>,
    ) -> Result<()> {
        let limit = |esim: &Esim| {
            // The search does best on deep models, and seldom helps on broad ones.
            let bonus = self.esim_bonus * if esim.has_small_rounds() { 1 } else { BROAD_FACTOR };
            let earned = bonus * esim.progress() / graph.state_count();
            (self.head_start + earned).saturating_mul(graph.size())
        };
        while !esim.is_done() && esim.work() < limit(esim) {
            esim.refine(graph, limit(esim), monitor)?;
        }
        Ok(())
    }
}
