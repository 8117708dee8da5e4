//! The label of an edge that was cut short for a picture, with the whole text in another attribute.

use super::keys::Key;
use crate::format::diagram::around_ellipsis;
use crate::format::diagram::labels::is_one_of;
use crate::model::Interner;

/// The tooltip of the open edge, which may come before or after its label.
#[derive(Default)]
pub(in crate::format) struct Tooltip {
    key: Option<usize>,
    text: Vec<u8>,
}

impl Tooltip {
    /// Takes a value of the open edge that gives no action. Unless it is a tooltip, it is not read.
    #[inline]
    pub(in crate::format) fn offer(&mut self, keys: &mut [Key], key: usize, text: &[u8]) {
        if text.is_empty() {
            return;
        }
        // `title` is the name in vis.js, and `description` in yEd.
        if self.key.is_none()
            && is_one_of(keys[key].name.as_bytes(), &["tooltip", "title", "description"])
        {
            self.key = Some(key);
            text.trim_ascii().clone_into(&mut self.text);
        } else {
            keys[key].unread = true;
        }
    }

    /// Ends the edge, whose `action` becomes the tooltip if it has dots for a part of that.
    #[inline]
    pub(in crate::format) fn complete(
        &mut self,
        keys: &mut [Key],
        actions: &mut Interner<u8>,
        action: Option<&mut u32>,
    ) {
        let Some(key) = self.key.take() else { return };
        let label =
            action.as_ref().map_or(&[][..], |action| actions.lists().get(**action as usize));
        let is_cut = around_ellipsis(label).is_some_and(|(start, end)| {
            self.text.strip_prefix(start).is_some_and(|rest| rest.ends_with(end))
        });
        match action {
            Some(action) if is_cut => *action = actions.intern(&self.text) as u32,
            _ => keys[key].unread |= self.text != label,
        }
    }
}
