//! What a format with one transition per line tells the shared reader.

use std::borrow::Cow;
use std::ops::Range;

use super::grammar::Parsed;
use super::states::States;
use crate::model::StateId;

/// How a format writes a transition.
pub(crate) trait Syntax: Sync {
    fn states(&self) -> States;

    /// The grammar of a line that starts with neither a blank nor a comment. It leaves over the
    /// punctuation and comments after a transition.
    fn parse<'a>(&'a self, line: &'a [u8]) -> Parsed<'a, Item<'a>>;

    /// Takes the line `text[start..end]` apart if it has the usual shape, without checking its
    /// label. If [`Syntax::parse`] finds a transition in one line that splits, and leaves nothing
    /// over, it must find one with the same label, and the split's states, in every line that
    /// splits with the same text.
    fn split(&self, text: &[u8], start: usize, end: usize) -> Option<Split>;

    /// The label that [`Syntax::parse`] would find for a split's text, if that is plain to see.
    fn plain_label(_text: &[u8]) -> Option<&[u8]> {
        None
    }
}

/// What a line holds.
pub(crate) enum Item<'a> {
    Transition(StateId, Cow<'a, [u8]>, StateId),
    /// The first line after the section.
    End,
}

/// The numbers of a line, and where the text is that decides its label.
pub(crate) struct Split {
    pub(crate) source: u64,
    pub(crate) label: Range<usize>,
    pub(crate) target: u64,
}
