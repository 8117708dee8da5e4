//! Parses one block of whole transition lines, on any thread.
//!
//! A line of the usual shape whose label text was seen before, or is plain, takes the fast path.
//! Every other line goes through the format's grammar, which alone words errors.

use super::comments;
use super::grammar::is_blank;
use super::label_cache::{Key, LabelCache};
use super::scan::{SEGMENT, line_ends};
use super::syntax::{Item, Syntax};
use crate::error::Error;
use crate::format::source::Line;
use crate::model::{ActionId, Lists, ModelBuilder, StateId, Step};

/// Label text that is kept from one block to the next, counted with 32 bytes more for each label.
const KEPT_BYTES: usize = 1 << 20;

/// Why a block was not parsed to its end.
pub(super) enum Halt {
    /// The line at this offset ends the transitions.
    End(usize),
    /// A comment goes on beyond its line. It starts at this offset and column, and ends in `mark`.
    Comment { offset: usize, column: u64, mark: &'static [u8] },
    /// The next line is malformed. The error does not have its line number yet.
    Fault(Error),
}

/// The transitions of the last block, and the labels of the last few.
#[derive(Default)]
pub(super) struct BlockParser {
    sources: Vec<StateId>,
    /// Their actions index `labels`.
    steps: Vec<Step>,
    cache: LabelCache<ActionId>,
    /// Not always distinct.
    labels: Lists<u8>,
    label_bytes: usize,
    /// The builder's id for each label that it has been given.
    actions: Vec<ActionId>,
    /// Lines in the last block, up to where it halted.
    pub(super) lines: u64,
    pub(super) halt: Option<Halt>,
}

impl BlockParser {
    pub(super) fn parse(&mut self, syntax: &impl Syntax, text: &[u8]) {
        if self.label_bytes > KEPT_BYTES {
            self.cache.clear();
            self.actions.clear();
            (self.labels, self.label_bytes) = (Lists::default(), 0);
        }
        self.sources.clear();
        self.steps.clear();
        self.lines = 0;
        self.halt = parse_lines(self, syntax, text).err();
    }

    #[inline(always)]
    fn parse_lines<S: Syntax>(&mut self, syntax: &S, text: &[u8]) -> Result<(), Halt> {
        let states = syntax.states();
        let mut ends = [0; SEGMENT + 8];
        let mut start = 0;
        for (index, segment) in text.chunks(SEGMENT).enumerate() {
            for &end in line_ends(segment, &mut ends) {
                let end = index * SEGMENT + usize::from(end);
                if let Some(split) = syntax.split(text, start, end)
                    && let Some(source) = states.id(split.source)
                    && let Some(target) = states.id(split.target)
                    && let Some(key) = Key::new(text, split.label.start, split.label.end)
                    && let Some(action) = self.action::<S>(key)
                {
                    self.sources.push(source);
                    self.steps.push(Step { action, target });
                } else {
                    self.parse_by_grammar(syntax, text, start, end)?;
                }
                self.lines += 1;
                start = end + 1;
            }
        }
        if start < text.len() {
            self.parse_by_grammar(syntax, text, start, text.len())?;
            self.lines += 1;
        }
        Ok(())
    }

    /// The label that `key` stands for, unless only the grammar can tell.
    #[inline(always)]
    fn action<S: Syntax>(&mut self, key: Key<'_>) -> Option<ActionId> {
        self.cache.get(key).or_else(|| Some(self.add_label(S::plain_label(key.text)?, Some(key))))
    }

    #[inline(never)]
    fn parse_by_grammar(
        &mut self,
        syntax: &impl Syntax,
        text: &[u8],
        start: usize,
        end: usize,
    ) -> Result<(), Halt> {
        let line = Line { text: &text[start..end], number: 0 };
        let statement = match comments::skip(line.text) {
            ([], _) => return Ok(()),
            (rest, Some(mark)) => {
                let column = line.position(rest).column;
                return Err(Halt::Comment { offset: end - rest.len(), column, mark });
            }
            (rest, None) => rest,
        };
        let parsed = syntax.parse(statement).map(|(rest, item)| (rest, (item, is_blank(rest))));
        match line.finish(parsed).map_err(Halt::Fault)? {
            (Item::End, _) => return Err(Halt::End(start)),
            (Item::Transition(source, label, target), is_whole_line) => {
                // The split may have taken a number in a comment for the target.
                let key = syntax.split(text, start, end).filter(|_| is_whole_line);
                let key = key.and_then(|split| Key::new(text, split.label.start, split.label.end));
                let action = self.add_label(&label, key);
                self.sources.push(source);
                self.steps.push(Step { action, target });
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn add_label(&mut self, label: &[u8], key: Option<Key<'_>>) -> ActionId {
        let action = ActionId::new(self.labels.len());
        self.labels.push(label);
        self.label_bytes += label.len() + 32;
        if let Some(key) = key {
            self.cache.insert(key, action);
        }
        action
    }

    /// Hands the last block's transitions to `builder`.
    pub(super) fn deliver(&mut self, builder: &mut ModelBuilder, announced: usize) {
        builder.reserve_transitions(self.steps.len(), announced);
        builder.extend_actions(&self.labels, &mut self.actions);
        let rename = |step: &Step| Step { action: self.actions[step.action.index()], ..*step };
        builder.push_transitions(&self.sources, self.steps.iter().map(rename));
    }
}

/// Counting and shifting bits is much of the work, and newer processors have instructions for it.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn parse_lines<S: Syntax>(parser: &mut BlockParser, syntax: &S, text: &[u8]) -> Result<(), Halt> {
    parser.parse_lines(syntax, text)
}
