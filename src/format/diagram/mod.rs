//! What the formats for drawings share: they describe named nodes and edges, and know of no states.
//!
//! A reader first collects the whole diagram, since a node's part is known only at the end, and
//! then turns it into a model with the pieces here.

mod actions;
mod assembly;
mod attributes;
pub(super) mod initial;
pub(super) mod labels;
mod names;

pub(super) use actions::{around_ellipsis, lists_actions, warn_of_actions};
pub(super) use assembly::Assembly;
pub(super) use attributes::{UNDIRECTED, Unread, truth, unread_key};
pub(super) use names::{Edge, NodeId, NodeNames, reserve_edges, split_number};
