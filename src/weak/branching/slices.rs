//! The steps of each block, by action and target compound, and which of them make it unstable.
//!
//! A *slice* has the steps of one block, by one action, into one compound. A *cell* has those of
//! them that leave one state, and counts them. A slice is *stable* if every bottom state of its block
//! has a cell in it, which two lengths tell, or if it is silent and leads into the block's own
//! compound.
//!
//! Law: between calls, a slice is either *settled*, and then stable, or it waits in a queue. The one
//! exception is a block with new bottom states, until [`Slices::review`] is called for it. Each
//! operation costs the steps of the states that it is given.

use rustc_hash::FxHashMap;

use super::pool::{Id, List, Pool};
use crate::model::{ActionId, BlockId, ByState, Graph, StateId};
use crate::partition::RefinablePartition;
use crate::weak::system::SILENT;

pub(super) struct Cell {
    source: StateId,
    slice: Id<Slice>,
    steps: u32,
    /// While a splitter leaves its compound: the cell for the steps into the splitter.
    part: Option<Id<Cell>>,
}

pub(super) struct Slice {
    block: BlockId,
    action: ActionId,
    /// The compound is known by the one block in it that does not wait to be a splitter.
    compound: BlockId,
    /// The cells of the other states, and those of the bottom states.
    cells: [List<Cell>; 2],
    waits: Option<Priority>,
    /// While cells move out: the slice that they go to.
    part: Option<Id<Slice>>,
}

/// When a splitter leaves its compound, a slice falls in two: the steps into the splitter, and the
/// rest. Splitting by a slice costs its bottom states, and the rest may have very many. So the steps
/// into the splitter go first. They part off the bottom states that have only steps of the rest, and
/// the block of those is stable without a look.
#[derive(Clone, Copy)]
enum Priority {
    First,
    Later,
}

#[derive(Default)]
struct Block {
    compound: BlockId,
    bottom: List<StateId>,
    settled: List<Slice>,
}

pub(super) struct Slices<'a> {
    graph: &'a Graph,
    cells: Pool<Cell>,
    slices: Pool<Slice>,
    blocks: Vec<Block>,
    bottom: Pool<StateId>,
    /// Each bottom state's entry in `bottom`.
    entry_of: Vec<Option<Id<StateId>>>,
    /// The cell of each transition. The states that were alone from the start have none.
    cell_of: Vec<Option<Id<Cell>>>,
    /// The transitions into each state that can still split something.
    arrivals: ByState<u32>,
    queues: [Vec<Id<Slice>>; 2],
    /// The slices and cells that have a `part`.
    parted_slices: Vec<Id<Slice>>,
    parted_cells: Vec<Id<Cell>>,
}

impl<'a> Slices<'a> {
    /// Each block starts as a compound of its own.
    pub(super) fn new(
        graph: &'a Graph,
        partition: &RefinablePartition,
        is_bottom: impl Fn(StateId) -> bool,
    ) -> Self {
        let shared = graph.states().filter(|&state| !partition.is_alone(state));
        let transitions = shared.flat_map(|state| graph.span(state));
        let arrivals = transitions.map(|at| (graph.all_steps()[at].target, at as u32));
        let arrivals = arrivals.filter(|&(target, _)| !partition.is_alone(target));
        let block = |compound| Block { compound, ..Block::default() };
        let mut all = Slices {
            graph,
            cells: Pool::default(),
            slices: Pool::default(),
            blocks: partition.blocks_from(0).map(block).collect(),
            bottom: Pool::default(),
            entry_of: vec![None; graph.state_count()],
            cell_of: vec![None; graph.transition_count()],
            arrivals: ByState::new(graph.state_count(), arrivals),
            queues: Default::default(),
            parted_slices: Vec::new(),
            parted_cells: Vec::new(),
        };
        let mut known = FxHashMap::default();
        for block in partition.blocks_from(0).filter(|&block| partition.span(block).len() > 1) {
            for &source in partition.states(block) {
                if is_bottom(source) {
                    all.list_as_bottom(source, block);
                }
                for (at, step) in graph.span(source).zip(graph.steps(source)) {
                    let key = (step.action, partition.block_of(step.target));
                    let slice =
                        *known.entry(key).or_insert_with(|| all.add(block, key.0, key.1, None));
                    let latest = all.slices[slice].cells[all.side(source)].first;
                    let cell = latest.filter(|&cell| all.cells[cell].source == source);
                    let cell = cell.unwrap_or_else(|| all.add_cell(source, slice));
                    all.cells[cell].steps += 1;
                    all.cell_of[at] = Some(cell);
                }
            }
            // Clearing costs the capacity, which one large block must not leave behind.
            known.clear();
            known.shrink_to(64);
            all.review(block);
        }
        all
    }

    /// Takes an unstable slice from the queues. It counts as settled, so its block must be split
    /// by it next.
    pub(super) fn next_unstable(&mut self) -> Option<Id<Slice>> {
        loop {
            let id = self.queues.iter_mut().find_map(Vec::pop)?;
            if self.is_empty(id) {
                self.slices.release(id);
                continue;
            }
            self.place(id, None);
            if !self.is_stable(id) {
                return Some(id);
            }
        }
    }

    pub(super) fn block(&self, slice: Id<Slice>) -> BlockId {
        self.slices[slice].block
    }

    pub(super) fn action(&self, slice: Id<Slice>) -> ActionId {
        self.slices[slice].action
    }

    /// The bottom states with a step in `slice`, or else the other states that have one.
    pub(super) fn sources(&self, slice: Id<Slice>, bottom: bool) -> impl Iterator<Item = StateId> {
        self.cells.iter(&self.slices[slice].cells[usize::from(bottom)]).map(|cell| cell.source)
    }

    pub(super) fn bottom_states(&self, block: BlockId) -> impl Iterator<Item = StateId> {
        self.bottom.iter(&self.blocks[block.index()].bottom).copied()
    }

    /// Whether `state` has a step in `slice`. It costs the state's steps by that action.
    pub(super) fn has(&self, state: StateId, slice: Id<Slice>) -> bool {
        let action = self.action(slice);
        let skipped = self.graph.steps(state).partition_point(|step| step.action < action);
        let cells = self.cell_of[self.graph.span(state)][skipped..].iter().flatten();
        let mut cells = cells.take(self.graph.steps_by(state, action).len());
        cells.any(|&cell| self.cells[cell].slice == slice)
    }

    /// Makes `splitter` a compound of its own.
    pub(super) fn separate(&mut self, splitter: BlockId, partition: &RefinablePartition) {
        self.blocks[splitter.index()].compound = splitter;
        for &state in partition.states(splitter) {
            for arrival in self.arrivals.span(state) {
                let at = self.arrivals.items[arrival] as usize;
                let old = self.cell_of[at].expect("an arrival has a cell");
                let Cell { source, slice, steps, part } = self.cells[old];
                if partition.is_alone(source) {
                    continue;
                }
                let slice = self.part(slice, self.slices[slice].block, splitter);
                if steps == 1 && part.is_none() {
                    self.move_cell(old, slice);
                    continue;
                }
                let new = part.unwrap_or_else(|| {
                    self.parted_cells.push(old);
                    self.add_cell(source, slice)
                });
                (self.cells[old].steps, self.cells[old].part) = (steps - 1, Some(new));
                self.cells[new].steps += 1;
                self.cell_of[at] = Some(new);
            }
        }
        while let Some(cell) = self.parted_cells.pop() {
            self.cells[cell].part = None;
            if self.cells[cell].steps == 0 {
                self.unlink_cell(cell);
                self.cells.release(cell);
            }
        }
        while let Some((rest, into)) = self.next_parted() {
            self.check(into, Priority::First);
            rest.into_iter().for_each(|rest| self.check(rest, Priority::Later));
        }
        // Its silent steps into the rest of the old compound count from now on.
        self.review(splitter);
    }

    /// Gives slices of their own to the states of `new`, which was just split off.
    pub(super) fn divide(&mut self, new: BlockId, partition: &RefinablePartition) {
        let parent = partition.parent(new).index();
        self.blocks.push(Block { compound: self.blocks[parent].compound, ..Block::default() });
        for &state in partition.states(new) {
            if let Some(entry) = self.entry_of[state.index()] {
                self.bottom.unlink(&mut self.blocks[parent].bottom, entry);
                self.bottom.link(&mut self.blocks[new.index()].bottom, entry);
            }
            for at in self.graph.span(state) {
                let cell = self.cell_of[at].expect("the state shared its block");
                let old = self.cells[cell].slice;
                if self.slices[old].block != new {
                    let slice = self.part(old, new, self.slices[old].compound);
                    self.move_cell(cell, slice);
                }
            }
        }
        while self.next_parted().is_some() {}
    }

    /// Records that `state` has lost its last inert step.
    pub(super) fn make_bottom(&mut self, state: StateId, block: BlockId) {
        self.list_as_bottom(state, block);
        for &cell in self.cell_of[self.graph.span(state)].iter().flatten() {
            let [inner, bottom] = &mut self.slices[self.cells[cell].slice].cells;
            // A cell of several steps comes again, and is then at the front.
            if bottom.first != Some(cell) {
                self.cells.unlink(inner, cell);
                self.cells.link(bottom, cell);
            }
        }
    }

    /// Queues the settled slices of `block` that are no longer stable.
    pub(super) fn review(&mut self, block: BlockId) {
        let mut next = self.blocks[block.index()].settled.first;
        while let Some(slice) = next {
            next = self.slices.next(slice);
            self.check(slice, Priority::Later);
        }
    }

    /// Queues a settled slice if it is not stable.
    fn check(&mut self, id: Id<Slice>, priority: Priority) {
        if !self.is_stable(id) {
            self.unsettle(id);
            self.place(id, Some(priority));
        }
    }

    fn is_stable(&self, id: Id<Slice>) -> bool {
        let slice = &self.slices[id];
        let block = &self.blocks[slice.block.index()];
        slice.cells[1].len == block.bottom.len
            || (slice.action == SILENT && slice.compound == block.compound)
    }

    fn is_empty(&self, id: Id<Slice>) -> bool {
        self.slices[id].cells.iter().all(|cells| cells.len == 0)
    }

    fn add(
        &mut self,
        block: BlockId,
        action: ActionId,
        compound: BlockId,
        waits: Option<Priority>,
    ) -> Id<Slice> {
        let cells = Default::default();
        let id = self.slices.add(Slice { block, action, compound, cells, waits, part: None });
        self.place(id, waits);
        id
    }

    /// Puts a slice that is nowhere into a queue, or else among the settled ones.
    fn place(&mut self, id: Id<Slice>, waits: Option<Priority>) {
        self.slices[id].waits = waits;
        let settled = &mut self.blocks[self.slices[id].block.index()].settled;
        match waits {
            Some(priority) => self.queues[priority as usize].push(id),
            None => self.slices.link(settled, id),
        }
    }

    fn unsettle(&mut self, id: Id<Slice>) {
        let settled = &mut self.blocks[self.slices[id].block.index()].settled;
        self.slices.unlink(settled, id);
    }

    /// The slice for the cells that leave `old`. It waits if `old` does.
    #[inline]
    fn part(&mut self, old: Id<Slice>, block: BlockId, compound: BlockId) -> Id<Slice> {
        let Slice { action, waits, part, .. } = self.slices[old];
        part.unwrap_or_else(|| {
            let new = self.add(block, action, compound, waits);
            self.slices[old].part = Some(new);
            self.parted_slices.push(old);
            new
        })
    }

    /// Ends the move out of one slice. Returns that slice, unless it is empty now, and its part.
    fn next_parted(&mut self) -> Option<(Option<Id<Slice>>, Id<Slice>)> {
        let old = self.parted_slices.pop()?;
        let (part, is_empty) = (self.slices[old].part.take()?, self.is_empty(old));
        // One that waits is released when its turn comes.
        if is_empty && self.slices[old].waits.is_none() {
            self.unsettle(old);
            self.slices.release(old);
        }
        Some(((!is_empty).then_some(old), part))
    }

    fn list_as_bottom(&mut self, state: StateId, block: BlockId) {
        let entry = self.bottom.add(state);
        self.bottom.link(&mut self.blocks[block.index()].bottom, entry);
        self.entry_of[state.index()] = Some(entry);
    }

    /// Which of a slice's two lists has the cells of `state`.
    #[inline]
    fn side(&self, state: StateId) -> usize {
        usize::from(self.entry_of[state.index()].is_some())
    }

    #[inline]
    fn add_cell(&mut self, source: StateId, slice: Id<Slice>) -> Id<Cell> {
        let cell = self.cells.add(Cell { source, slice, steps: 0, part: None });
        let side = self.side(source);
        self.cells.link(&mut self.slices[slice].cells[side], cell);
        cell
    }

    #[inline]
    fn unlink_cell(&mut self, cell: Id<Cell>) -> usize {
        let Cell { source, slice, .. } = self.cells[cell];
        let side = self.side(source);
        self.cells.unlink(&mut self.slices[slice].cells[side], cell);
        side
    }

    #[inline]
    fn move_cell(&mut self, cell: Id<Cell>, to: Id<Slice>) {
        let side = self.unlink_cell(cell);
        self.cells.link(&mut self.slices[to].cells[side], cell);
        self.cells[cell].slice = to;
    }
}
