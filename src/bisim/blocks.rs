//! A partition that can be split in time proportional to the states marked.

use crate::model::{ClassId, StateId};
use crate::partition::Partition;

/// A block is `states[start..end]`, with its marked states before `unmarked`.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    unmarked: u32,
    end: u32,
}

/// Blocks of states. A split gives the smaller part the next free id.
pub(super) struct Blocks {
    states: Vec<StateId>,
    /// Each state's block, and its index in `states`.
    place: Vec<(ClassId, u32)>,
    spans: Vec<Span>,
    touched: Vec<ClassId>,
}

impl Blocks {
    pub(super) fn new(partition: &Partition) -> Blocks {
        let mut start = 0;
        let span = |size: u32| {
            start += size;
            Span { start: start - size, unmarked: start - size, end: start - size }
        };
        let mut spans: Vec<Span> = partition.class_sizes().into_iter().map(span).collect();
        let mut states = vec![StateId::default(); partition.state_count()];
        let place = partition.classes().iter().enumerate().map(|(state, &block)| {
            let end = &mut spans[block.index()].end;
            states[*end as usize] = StateId::new(state);
            *end += 1;
            (block, *end - 1)
        });
        Blocks { place: place.collect(), states, spans, touched: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn states(&self, block: ClassId) -> &[StateId] {
        let span = self.spans[block.index()];
        &self.states[span.start as usize..span.end as usize]
    }

    /// Marks a state that is not marked yet.
    #[inline]
    pub(super) fn mark(&mut self, state: StateId) {
        let (block, index) = self.place[state.index()];
        let span = &mut self.spans[block.index()];
        debug_assert!(index >= span.unmarked);
        if span.end - span.start == 1 {
            return;
        }
        if span.unmarked == span.start {
            self.touched.push(block);
        }
        self.states.swap(index as usize, span.unmarked as usize);
        self.place[self.states[index as usize].index()].1 = index;
        self.place[state.index()].1 = span.unmarked;
        span.unmarked += 1;
    }

    /// Parts the marked states of each block from the others, and clears the marks.
    pub(super) fn split(&mut self) {
        while let Some(block) = self.touched.pop() {
            let Span { start, unmarked: middle, end } = self.spans[block.index()];
            let span = |start, end| Span { start, unmarked: start, end };
            let (mut small, mut large) = (span(start, middle), span(middle, end));
            if middle - start > end - middle {
                (small, large) = (large, small);
            }
            self.spans[block.index()] = large;
            if small.start < small.end {
                let new = ClassId::new(self.spans.len());
                for state in &self.states[small.start as usize..small.end as usize] {
                    self.place[state.index()].0 = new;
                }
                self.spans.push(small);
            }
        }
    }

    pub(super) fn into_partition(self) -> Partition {
        Partition::from_keys(self.place.iter().map(|place| place.0.index()), self.spans.len())
    }
}
