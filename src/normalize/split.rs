//! Turns an edge that was drawn for several actions, such as `a,b`, into a transition for each.

use super::automata::{declare, declared, refuse_formulas};
use super::brackets;
use crate::error::{Result, show};
use crate::model::{Interner, Lists, Model};
use crate::warning::{Warning, WarningKind};

impl Model {
    /// Splits each action at `separator`, outside brackets and quotes, into parallel transitions.
    ///
    /// Blanks around a piece and empty pieces are dropped. An empty separator splits nothing. There
    /// is a warning if the separator splits nothing and a comma would.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge) beyond the limit on transitions, and
    /// [`Error::Invalid`](crate::Error::Invalid) for an automaton whose letters are formulas.
    pub fn split_actions(&mut self, separator: impl AsRef<[u8]>) -> Result<Vec<Warning>> {
        let separator = separator.as_ref();
        if separator.is_empty() {
            return Ok(Vec::new());
        }
        refuse_formulas("--split-actions", self)?;
        let mut letters = Lists::default();
        declared(self).flat_map(|letter| pieces(letter, separator)).for_each(|p| letters.push(p));
        declare(self, &letters);
        let split_at = |by| self.actions.iter().find(|action| pieces(action, by) != [*action]);
        if split_at(separator).is_none() {
            return Ok(Vec::from_iter(split_at(b",").map(|action| {
                let (separator, action) = (show(separator), show(action));
                let text =
                    format!("{separator} splits no action, and a comma would split {action}");
                Warning::new(WarningKind::Unmatched, text)
                    .with_advice("--split-actions alone splits at commas")
            })));
        }
        let (mut texts, mut lists) = (Interner::default(), Lists::default());
        for action in self.actions.iter() {
            let numbers = pieces(action, separator).into_iter().map(|p| texts.intern(p) as u32);
            lists.push(&Vec::from_iter(numbers));
        }
        self.replace_actions(texts, &lists)?;
        Ok(Vec::new())
    }
}

/// The actions that `action` stands for: at least one.
fn pieces<'a>(action: &'a [u8], separator: &[u8]) -> Vec<&'a [u8]> {
    // Brackets that do not pair up are letters of an automaton's alphabet, as in `a,(,b`.
    let mut pieces = brackets::split(action, separator).unwrap_or_else(|| {
        let mut start = 0;
        let ends = memchr::memmem::find_iter(action, separator).chain([action.len()]);
        let piece = |end| &action[std::mem::replace(&mut start, end + separator.len())..end];
        ends.map(piece).map(<[u8]>::trim_ascii).collect()
    });
    let has_separator = pieces.len() > 1;
    pieces.retain(|piece| !piece.is_empty());
    if has_separator && !pieces.is_empty() { pieces } else { vec![action] }
}
