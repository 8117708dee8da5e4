//! How a run ends.

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Success, or the answer yes.
    Yes = 0,
    No = 1,
    Trouble = 2,
}
