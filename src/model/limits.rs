//! The fixed limits on input. `docs/limits.md` states them for users.

/// States in one model. The states of two models together still have 32-bit ids.
pub(crate) const MAX_STATES: usize = 2_000_000_000;
/// Transitions in one model, whose offsets are 32 bits wide.
pub(crate) const MAX_TRANSITIONS: usize = 4_000_000_000;
/// Bytes in one action, proposition or state name.
pub(crate) const MAX_LABEL: usize = 4 << 20;
/// Bytes in one line or token: room for the longest label with every byte escaped.
pub(crate) const MAX_TOKEN: usize = 64 << 20;
/// Depth of nested subgraphs, elements, comments and parentheses.
pub(crate) const MAX_NESTING: usize = 1_000_000;
