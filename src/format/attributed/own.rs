//! The attributes that simq writes on nodes.

use super::strings;
use crate::model::Model;

/// The values of `initial` and `initial_order`.
pub(in crate::format) struct InitialStates {
    /// By state, its place among the initial ones.
    pub(in crate::format) order: Vec<Option<usize>>,
    /// Whether the places must be written, since they do not follow the order of the nodes.
    pub(in crate::format) ordered: bool,
}

impl InitialStates {
    pub(in crate::format) fn of(model: &Model) -> Self {
        let mut order = vec![None; model.state_count()];
        for (index, state) in model.initial_states().iter().enumerate() {
            order[state.index()] = Some(index);
        }
        InitialStates { order, ordered: !model.initial_states().is_sorted() }
    }
}

/// The texts in each of the model's sets of propositions. A set that no state has comes empty.
pub(in crate::format) fn used_sets(
    model: &Model,
) -> impl Iterator<Item = impl Iterator<Item = &[u8]> + Clone> {
    let mut used = vec![false; model.proposition_sets.len()];
    model.set_of.iter().for_each(|&set| used[set as usize] = true);
    model.proposition_sets.iter().zip(used).map(|(set, used)| {
        let set = if used { set } else { &[] };
        set.iter().map(|proposition| model.propositions.get(proposition.index()))
    })
}

/// Appends `text` to a label for people: after a comma unless it is the `first`, and with a
/// replacement character for each one that XML cannot hold.
pub(in crate::format) fn push_label(text: &[u8], first: bool, label: &mut Vec<u8>) {
    label.extend_from_slice(if first { b"" } else { b", " });
    for c in text.utf8_chunks().flat_map(|chunk| chunk.valid().chars()) {
        let shown = if strings::is_safe(c) { c } else { char::REPLACEMENT_CHARACTER };
        label.extend_from_slice(shown.encode_utf8(&mut [0; 4]).as_bytes());
    }
}
