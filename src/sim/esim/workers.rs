//! Scratch space for each thread, and the loops that the threads share.
//!
//! Each loop is compiled a second time with vector and bit instructions, which is why all that it
//! calls is inlined. The processor decides at run time which copy is used.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::block_graph::{BlockGraph, Contents, Edge, Node, collect_edges};
use super::by_action::{Groups, Selection};
use super::incoming::{Incoming, PREFETCH_PER_TASK, Source};
use super::pair::{Pair, Role};
use super::refiner::Refiner;
use super::rem::RemFinder;
use super::rstabilize::{RStabilize, Scratch};
use super::splitters::find_splitters;
use crate::model::{BlockId, Graph, StateId};
use crate::sim::sets::Bitmap;

/// A task has at most this many blocks, since their data is prefetched together.
const LONGEST_TASK: usize = 64;

/// One thread's scratch space.
#[derive(Debug, Default)]
pub(super) struct Worker {
    set: Bitmap,
    selection: Selection,
    targets: Vec<StateId>,
    sources: Vec<Source>,
    grouped: Groups<Source>,
    pub(super) scratch: Scratch,
    /// The lists that it has built: each block's node, and where its edges are.
    pub(super) lists: Vec<(BlockId, Node, Range<usize>)>,
    pub(super) edges: Vec<Edge>,
}

impl Worker {
    /// Loads the transitions into the first states of each span into the cache.
    #[inline(always)]
    fn prefetch(
        &mut self,
        incoming: &Incoming,
        pair: &Pair,
        spans: impl Iterator<Item = Range<u32>>,
    ) {
        self.targets.clear();
        for span in spans {
            self.targets.extend(pair.partition.states_at(span).iter().take(PREFETCH_PER_TASK));
        }
        incoming.prefetch(&self.targets);
    }
}

/// The workers that no thread is using. There are never more than threads.
#[derive(Debug)]
#[allow(clippy::vec_box, reason = "each task takes a worker out and puts it back")]
pub(super) struct Workers {
    idle: Mutex<Vec<Box<Worker>>>,
    /// Whether the tasks of this round are worth other threads.
    pub(super) is_parallel: bool,
    states: usize,
    actions: usize,
}

impl Workers {
    pub(super) fn new(graph: &Graph) -> Workers {
        let (states, actions) = (graph.state_count(), graph.action_bound());
        Workers { idle: Mutex::default(), is_parallel: false, states, actions }
    }

    pub(super) fn all(&mut self) -> &mut [Box<Worker>] {
        self.idle.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Frees all scratch space.
    pub(super) fn clear(&mut self) {
        self.idle = Mutex::default();
    }

    /// Like [`Self::share_by`], in parts so small that each thread gets several.
    pub(super) fn share<T: Send>(
        &mut self,
        items: &mut [T],
        task: impl Fn(&mut Worker, &mut [T]) -> usize + Sync,
    ) -> usize {
        let parts = if self.is_parallel { 8 * rayon::current_num_threads() } else { 1 };
        self.share_by(items.len().div_ceil(parts).clamp(1, LONGEST_TASK), items, task)
    }

    /// Runs `task` on `items` in parts of `length`. Returns the sum of the work that it reports.
    pub(super) fn share_by<T: Send>(
        &mut self,
        length: usize,
        items: &mut [T],
        task: impl Fn(&mut Worker, &mut [T]) -> usize + Sync,
    ) -> usize {
        if self.all().is_empty() {
            let first = self.make();
            self.idle = Mutex::new(vec![first]);
        }
        if !self.is_parallel || items.len() <= length {
            let worker = &mut self.all()[0];
            return items.chunks_mut(length).map(|part| task(worker, part)).sum();
        }
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let parts = items.par_chunks_mut(length).with_max_len(1);
        let works = parts.map(|part| {
            let taken = idle().pop();
            let mut worker = taken.unwrap_or_else(|| self.make());
            let work = task(&mut worker, part);
            idle().push(worker);
            work
        });
        works.sum()
    }

    fn make(&self) -> Box<Worker> {
        let (set, selection) = (Bitmap::new(self.states), Selection::new(self.actions));
        Box::new(Worker { set, selection, ..Worker::default() })
    }
}

/// Finds the splitters of each refiner, and its Rem if it goes by its loss.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn examine(
    finder: &RemFinder<'_>,
    worker: &mut Worker,
    refiners: &mut [Refiner],
) -> usize {
    let RemFinder { graph, incoming, pair, .. } = *finder;
    let spans = refiners.iter().filter(|refiner| refiner.lost.is_none()).map(|r| r.span.clone());
    worker.prefetch(incoming, pair, spans);
    let Worker { set, selection, sources, grouped, .. } = worker;
    let mut work = 0;
    for refiner in refiners {
        sources.clear();
        if refiner.lost.is_some() {
            work += finder.find(refiner, sources);
            sources.sort_unstable_by_key(|source| source.key());
            sources.dedup();
            refiner.rem.extend_from_slice(sources);
            let splittable = sources.iter().filter(|source| pair.role(source.state) != Role::Alone);
            refiner.splitters.extend(splittable);
            // While the refiner holds the row, a cut would have to copy it.
            refiner.row = Default::default();
        } else {
            work += find_splitters(graph, incoming, pair, refiner, set, sources);
            selection.select(sources.iter().map(|source| source.action));
            selection.group(sources.iter().map(|&source| (source.action, source)), grouped);
            refiner.splitters.extend_from_slice(grouped.all());
        }
    }
    work
}

/// Builds the lists of some blocks, and leaves them with the worker.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn build_lists(
    incoming: &Incoming,
    pair: &Pair,
    worker: &mut Worker,
    blocks: &[(BlockId, Contents)],
) -> usize {
    let spans = blocks.iter().map(|&(block, _)| pair.partition.span(block));
    worker.prefetch(incoming, pair, spans);
    let mut work = 0;
    for &(block, contents) in blocks {
        let from = worker.edges.len();
        let (node, done) = collect_edges(incoming, pair, block, contents, &mut worker.edges);
        worker.lists.push((block, node, from..worker.edges.len()));
        work += done;
    }
    work
}

/// Cuts the rows of the refiners' predecessors.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub(super) fn cut(
    pair: &Pair,
    block_graph: &BlockGraph,
    worker: &mut Worker,
    refiners: &[Refiner],
) -> usize {
    let Worker { selection, set, scratch, .. } = worker;
    RStabilize { pair, block_graph, selection, set, scratch, work: 0 }.run(refiners)
}
