//! Ranks the states in a way that does not depend on their numbers: canonical colour refinement,
//! as in Berkholz, Bonsma and Grohe (2013).
//!
//! Cells of states are split by how many steps of one action lead into another cell. Every choice
//! (the next splitter, the order of the parts, their numbers) is made by cell numbers, actions,
//! counts and sizes alone. The final partition is a bisimulation, so states that are not bisimilar
//! get different ranks.
//!
//! The largest part of a cell keeps its number and is no new splitter, so a transition is looked at
//! O(log n) times. Each look takes part in two sorts. Memory is O(m + n).

use std::cmp::Reverse;
use std::ops::Range;

use crate::model::{Graph, StateId, Step};

/// Each state's rank. `colours` gives each state's label, by a number that is canonical itself.
pub(super) fn ranks(graph: &Graph, colours: &[u32]) -> Vec<u32> {
    let reversed = graph.reversed();
    let mut cells = Cells::new(colours);
    let (mut entering, mut hits) = (Vec::<Step>::new(), Vec::new());
    // Each cell number is a splitter once, so the numbers themselves are the queue.
    let mut splitter = 0;
    while splitter < cells.places.len() && cells.places.len() < graph.state_count() {
        entering.clear();
        for &state in &cells.states[cells.places[splitter].clone()] {
            entering
                .extend(reversed.steps(state).iter().filter(|back| cells.can_split(back.target)));
        }
        entering.sort_unstable_by_key(|back| back.key());
        for by_action in entering.chunk_by(|a, b| a.action == b.action) {
            hits.clear();
            hits.extend(by_action.chunk_by(|a, b| a == b).filter_map(|steps| {
                let state = steps[0].target;
                let cell = cells.cell_of[state.index()];
                let hit = Hit { cell, steps: steps.len() as u32, state };
                cells.can_split(state).then_some(hit)
            }));
            hits.sort_unstable_by_key(|hit| (hit.cell, hit.steps));
            hits.chunk_by(|a, b| a.cell == b.cell).for_each(|hits| cells.split(hits));
        }
        splitter += 1;
    }
    cells.cell_of
}

/// A state that has steps into the splitter.
struct Hit {
    cell: u32,
    steps: u32,
    state: StateId,
}

/// An ordered partition. The states of a cell are consecutive, in no meaningful order.
struct Cells {
    states: Vec<StateId>,
    place_of: Vec<u32>,
    cell_of: Vec<u32>,
    places: Vec<Range<usize>>,
    parts: Vec<Range<usize>>,
}

impl Cells {
    /// A cell per colour.
    fn new(colours: &[u32]) -> Cells {
        let count = colours.len();
        let mut cells = Cells {
            states: (0..count).map(StateId::new).collect(),
            place_of: (0..count as u32).collect(),
            cell_of: vec![0; count],
            places: std::iter::once(0..count).collect(),
            parts: Vec::new(),
        };
        let hits = cells.states.iter().zip(colours);
        let mut hits: Vec<Hit> =
            hits.map(|(&state, &steps)| Hit { cell: 0, steps, state }).collect();
        hits.sort_unstable_by_key(|hit| hit.steps);
        cells.split(&hits);
        cells
    }

    fn can_split(&self, state: StateId) -> bool {
        self.places[self.cell_of[state.index()] as usize].len() > 1
    }

    /// Splits one cell into the states without a hit, and a part for each number of steps.
    /// The hits are sorted by that number.
    fn split(&mut self, hits: &[Hit]) {
        let cell = hits[0].cell as usize;
        let Range { start, end } = self.places[cell];
        let mut next = end - hits.len();
        self.parts.clear();
        self.parts.extend((start < next).then_some(start..next));
        for part in hits.chunk_by(|a, b| a.steps == b.steps) {
            self.parts.push(next..next + part.len());
            for hit in part {
                let from = std::mem::replace(&mut self.place_of[hit.state.index()], next as u32);
                self.states.swap(from as usize, next);
                self.place_of[self.states[from as usize].index()] = from;
                next += 1;
            }
        }
        // A stable sort: parts of one size stay in their canonical order.
        self.parts.sort_by_key(|part| Reverse(part.len()));
        self.places[cell] = self.parts[0].clone();
        for part in self.parts.drain(1..) {
            for state in &self.states[part.clone()] {
                self.cell_of[state.index()] = self.places.len() as u32;
            }
            self.places.push(part);
        }
    }
}
