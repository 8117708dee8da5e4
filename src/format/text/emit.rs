//! Writes one line per transition, for the formats whose states are numbers.
//!
//! Lines are formatted in blocks, on several threads if there are many, and written in order.

use std::io::Write;
use std::mem;

use crate::error::Result;
use crate::format::Sink;
use crate::model::{Graph, Lists, StateId, Step};
use crate::parallel::pipeline;

/// A block ends once its lines may have this many bytes.
const BLOCK: usize = if cfg!(test) { 64 } else { 192 << 10 };
/// The most bytes in a line, beside its label.
const NUMBERS: usize = 24;
/// Blocks that one thread writes sooner than several would.
const FEW_BLOCKS: usize = 12;
/// Labels beyond this number do not stay in the cache, and are prefetched for each block.
const MANY_LABELS: usize = if cfg!(test) { 2 } else { 1 << 15 };
/// Short texts are copied as this many bytes, which needs no call, and then cut to length.
const SHORT: usize = 32;

/// The numbers that a file gives to states.
#[derive(Clone, Copy)]
pub(crate) struct Numbering {
    /// This state and state 0 change places.
    pub(crate) front: StateId,
    pub(crate) first: u32,
}

impl Numbering {
    /// The place of a state, and also the state in a place.
    #[inline]
    pub(crate) fn swap(self, state: StateId) -> StateId {
        match state {
            StateId(0) => self.front,
            _ if state == self.front => StateId(0),
            _ => state,
        }
    }

    #[inline]
    pub(crate) fn number(self, state: StateId) -> u32 {
        self.swap(state).0 + self.first
    }
}

/// Where a line has its label.
#[derive(Clone, Copy)]
pub(crate) enum Layout {
    /// `(`, source, label, target, `)`.
    Bracketed,
    /// Source, label, target.
    Between,
    /// Source, a blank, target, label.
    Last,
}

/// Writes the transitions. `labels` has each action's text with the separators around it.
pub(crate) fn write_transitions(
    sink: &mut Sink<'_>,
    graph: &Graph,
    mut labels: Lists<u8>,
    layout: Layout,
    numbering: Numbering,
) -> Result<()> {
    labels.push(&[0; SHORT]);
    let lines = Lines { graph, labels, layout, numbering };
    let mut rest = Block::default();
    pipeline(
        FEW_BLOCKS,
        |(block, _): &mut (Block, Vec<u8>)| {
            (*block, rest) = lines.cut(rest);
            block.lines > 0
        },
        |(block, text)| block.bytes = lines.format(*block, text),
        |(block, text)| Ok(sink.write_all(&text[..block.bytes])?),
    )
}

/// A run of lines. It starts `skipped` steps into the state at `place`.
#[derive(Clone, Copy, Default)]
struct Block {
    place: u32,
    skipped: usize,
    lines: usize,
    /// A bound on the length of the text, until that is known.
    bytes: usize,
}

struct Lines<'a> {
    graph: &'a Graph,
    /// After the last label comes a padding of `SHORT` bytes.
    labels: Lists<u8>,
    layout: Layout,
    numbering: Numbering,
}

impl Lines<'_> {
    fn steps(&self, place: u32) -> &[Step] {
        self.graph.steps(self.numbering.swap(StateId(place)))
    }

    /// The block at the start of `block`, which has no lines yet, and the start of the next.
    fn cut(&self, mut block: Block) -> (Block, Block) {
        let mut skipped = block.skipped;
        let states = self.graph.state_count() as u32;
        for place in block.place..states {
            for step in &self.steps(place)[skipped..] {
                skipped += 1;
                block.lines += 1;
                block.bytes += self.label(step).1 + NUMBERS;
                if block.bytes >= BLOCK {
                    return (block, Block { place, skipped, ..Block::default() });
                }
            }
            skipped = 0;
        }
        (block, Block { place: states, ..Block::default() })
    }

    /// A text that starts with the step's label, and the label's length.
    #[inline(always)]
    fn label(&self, step: &Step) -> (&[u8], usize) {
        self.labels.with_rest(step.action.index())
    }

    /// Puts the lines at the start of `text`, and returns their length.
    fn format(&self, block: Block, text: &mut Vec<u8>) -> usize {
        let Block { mut place, mut skipped, mut lines, bytes } = block;
        text.resize(text.len().max(bytes + 2 * SHORT), 0);
        if self.labels.len() > MANY_LABELS {
            let steps = &self.graph.all_steps()[self.graph.span(StateId(place)).start..];
            let steps = steps.iter().skip(skipped).take(lines);
            self.labels.prefetch(steps.map(|step| step.action.index()), 0);
        }
        let mut out = Cursor { text, length: 0 };
        while lines > 0 {
            let steps = &self.steps(place)[mem::take(&mut skipped)..];
            let steps = &steps[..steps.len().min(lines)];
            let source = decimal(place + self.numbering.first);
            for step in steps {
                let target = decimal(self.numbering.number(step.target));
                let (label, length) = self.label(step);
                if matches!(self.layout, Layout::Bracketed) {
                    out.byte(b'(');
                }
                out.number(source);
                if matches!(self.layout, Layout::Last) {
                    out.byte(b' ');
                    out.number(target);
                    out.label(label, length);
                } else {
                    out.label(label, length);
                    out.number(target);
                }
                if matches!(self.layout, Layout::Bracketed) {
                    out.byte(b')');
                }
                out.byte(b'\n');
            }
            lines -= steps.len();
            place += 1;
        }
        out.length
    }
}

/// Writes into a buffer that has room to spare.
struct Cursor<'a> {
    text: &'a mut [u8],
    length: usize,
}

impl Cursor<'_> {
    #[inline(always)]
    fn byte(&mut self, byte: u8) {
        self.text[self.length] = byte;
        self.length += 1;
    }

    #[inline(always)]
    fn number(&mut self, (digits, length): (u128, usize)) {
        self.text[self.length..][..16].copy_from_slice(&digits.to_le_bytes());
        self.length += length;
    }

    #[inline(always)]
    fn label(&mut self, padded: &[u8], length: usize) {
        let out = &mut self.text[self.length..];
        out[..SHORT].copy_from_slice(&padded[..SHORT]);
        if length > SHORT {
            out[..length].copy_from_slice(&padded[..length]);
        }
        self.length += length;
    }
}

/// The decimal digits of `number`, the first in the lowest byte, and how many they are.
#[inline(always)]
fn decimal(number: u32) -> (u128, usize) {
    if number >= 100_000_000 {
        let mut buffer = itoa::Buffer::new();
        let text = buffer.format(number);
        return (text.bytes().rfold(0, |all, digit| all << 8 | u128::from(digit)), text.len());
    }
    // Halves, then quarters, then single digits, each dividing all lanes with one multiplication.
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let high = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let pairs = high | (fours - 100 * high) << 16;
    let high = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = high | (pairs - 10 * high) << 8;
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    (u128::from((digits | 0x3030_3030_3030_3030) >> (8 * zeros)), 8 - zeros)
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_spelled_as_the_standard_library_spells_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        let random = (0..20_000).map(|_| rng.u32(..) >> rng.u32(..32));
        let edges = (0..10).flat_map(|power| [10u32.pow(power) - 1, 10u32.pow(power)]);
        for number in (0..10_000).map(|low| low * 10_001).chain(edges).chain(random) {
            let (digits, length) = super::decimal(number);
            assert_eq!(&digits.to_le_bytes()[..length], number.to_string().as_bytes());
        }
    }
}
