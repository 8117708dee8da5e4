//! What mCRL2 makes of a label in `.aut` or FSM. It takes each one for a multi-action, and sorts
//! the parts between the bars that are outside parentheses.

use rustc_hash::FxHashMap;

use crate::error::show;
use crate::warning::{Warning, WarningKind};

/// Warns of the labels that mCRL2 rejects, and of two that it would take for one.
pub(super) fn warn_of_labels<'a>(
    labels: impl Iterator<Item = &'a [u8]>,
    warnings: &mut Vec<Warning>,
) {
    const NAMED: usize = 5;
    let mut rejected = Vec::new();
    let mut multi_actions = FxHashMap::default();
    let mut confused = None;
    let mut parts = Vec::new();
    for label in labels {
        if split(label, &mut parts).is_none() {
            rejected.push(label);
        } else if parts.len() > 1 && confused.is_none() {
            parts.sort_unstable();
            confused = multi_actions.insert(parts.join(&b'|'), label).map(|other| (other, label));
        }
    }
    if !rejected.is_empty() {
        let mut names: Vec<_> = rejected.iter().take(NAMED).map(|label| show(label)).collect();
        if rejected.len() > NAMED {
            names.push(format!("and {} more", rejected.len() - NAMED));
        }
        warnings.push(Warning::new(WarningKind::Portability, format!(
            "mCRL2 cannot read a label that is empty, has a quote or an unmatched `)`, or ends in \
             `|`: {}",
            names.join(", ")
        )));
    }
    if let Some((first, second)) = confused {
        warnings.push(Warning::new(
            WarningKind::Portability,
            format!("mCRL2 takes {} and {} for one label", show(first), show(second)),
        ));
    }
}

/// Puts the actions of a multi-action in `parts`, unless mCRL2 rejects it.
pub(super) fn split<'a>(label: &'a [u8], parts: &mut Vec<&'a [u8]>) -> Option<()> {
    parts.clear();
    let (mut depth, mut start) = (0usize, 0);
    for (index, byte) in label.iter().enumerate() {
        match byte {
            b'"' => return None,
            b'(' => depth += 1,
            b')' => depth = depth.checked_sub(1)?,
            b'|' if depth == 0 => {
                parts.push(&label[start..index]);
                start = index + 1;
            }
            _ => {}
        }
    }
    parts.push(&label[start..]);
    (start < label.len()).then_some(())
}
