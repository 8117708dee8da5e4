//! The attributes of nodes and edges: truth values, and warnings of those that are not read.

use std::collections::BTreeSet;

use super::labels::is_one_of;
use crate::error::show;
use crate::format::Notes;
use crate::warning::{Warning, WarningKind};

/// The warning for a diagram with undirected edges.
pub(in crate::format) const UNDIRECTED: &str =
    "each undirected edge is read as a transition in both directions";

/// The names of attributes that were not read, though they may mean something to the author.
#[derive(Default)]
pub(in crate::format) struct Unread(BTreeSet<Vec<u8>>);

impl Unread {
    pub(in crate::format) fn add(&mut self, name: &[u8]) {
        if !self.0.contains(name) {
            self.0.insert(name.into());
        }
    }

    /// Lists them in a warning, if there are any.
    pub(in crate::format) fn warn(&self, kind: &str, advice: &str, notes: &mut Notes) {
        notes.warnings.extend(self.warning(kind, advice));
    }

    /// Lists the attributes of nodes, which become variables if they are observed.
    pub(in crate::format) fn warn_of_variables(&self, notes: &mut Notes) {
        let advice = "--observe can name them, and --observe none leaves them out";
        notes.warnings.extend(self.warning("node", "").map(|warning| warning.with_advice(advice)));
    }

    fn warning(&self, kind: &str, advice: &str) -> Option<Warning> {
        const NAMED: usize = 20;
        let list = self.0.iter().take(NAMED).map(|name| show(name)).collect::<Vec<_>>().join(", ");
        let more = if self.0.len() > NAMED { " and more" } else { "" };
        let text = format!("these {kind} attributes are not read: {list}{more}{advice}");
        (!self.0.is_empty()).then(|| Warning::new(WarningKind::Ignored, text))
    }
}

/// The warning for an edge of a multigraph that has no label, and a key that may be its action.
pub(in crate::format) fn unread_key(key: &[u8]) -> Warning {
    let text = format!(
        "the edge with the key {} has no label, and is read as a step without an action; \
         an action goes in `label`",
        show(key)
    );
    Warning::new(WarningKind::Ambiguous, text)
}

/// The value of a Boolean attribute, in the spellings of XML, Python and R.
pub(in crate::format) fn truth(text: &[u8]) -> Option<bool> {
    let is = |words: &[&str]| is_one_of(text.trim_ascii(), words);
    if is(&["true", "1", "1.0", "yes"]) {
        Some(true)
    } else {
        is(&["false", "0", "0.0", "no", "", "none", "nan", "na"]).then_some(false)
    }
}
