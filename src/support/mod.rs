//! What every step uses, and what knows nothing of models.

pub(crate) mod api;
pub(crate) mod error;
pub(crate) mod hash;
pub(crate) mod monitor;
pub(crate) mod parallel;
pub(crate) mod warning;
