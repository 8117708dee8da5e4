//! What `.mata`, `.vtf` and `.ba` share: automata with named states, of which some accept.

pub(super) mod draft;
pub(super) mod export;
pub(super) mod states;
