//! Words that follow an edge on its line with no `;` between, and so start a statement of their own.
//!
//! Their author more likely meant them as a part of the edge: `a -> warm up [label=go]` has a node
//! `up`, and `a -> b label=go` labels the graph.

use crate::error::show;
use crate::warning::{Warning, WarningKind};

#[derive(Default)]
pub(super) struct RunOns {
    /// The line of the last edge without attributes that its line goes on from, and the number of
    /// edges after it.
    open: Option<(u64, usize)>,
    pub(super) warning: Option<Warning>,
}

impl RunOns {
    pub(super) fn open(&mut self, line: u64, edges: usize) {
        self.open = Some((line, edges));
    }

    /// The line, if the statement that starts after these `edges` runs on from the last of them.
    #[inline]
    pub(super) fn take(&mut self, edges: usize) -> Option<u64> {
        self.open.take().filter(|open| open.1 == edges).map(|open| open.0)
    }

    #[cold]
    pub(super) fn graph_label(&mut self, line: u64) {
        self.note(format!(
            "the label after the edge on line {line} is read as that of the graph; an edge's own \
             stands in brackets, and a `;` ends the edge"
        ));
    }

    #[cold]
    pub(super) fn labelled_node(&mut self, line: u64, name: &[u8]) {
        self.note(format!(
            "{} after the edge on line {line} is read as a node of its own, which gets the label; \
             a name with a blank needs quotes, and a `;` ends the edge",
            show(name)
        ));
    }

    fn note(&mut self, text: String) {
        self.warning.get_or_insert_with(|| Warning::new(WarningKind::Ambiguous, text));
    }
}
