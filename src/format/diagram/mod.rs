//! What DOT and GraphML share: both describe named nodes and edges, and neither knows of states.
//!
//! A reader first collects the whole diagram, since a node's part is known only at the end, and
//! then turns it into a model with the pieces here.

pub(super) mod labels;
mod names;

use std::collections::BTreeSet;

pub(super) use names::NodeNames;

use super::{Notes, ReadOptions};
use crate::error::{Error, Result, show};
use crate::model::limits::MAX_TRANSITIONS;
use crate::model::{Model, ModelBuilder, StateId};
use crate::warning::{Warning, WarningKind};

/// A node of a diagram, numbered in order of first mention. Not every node is a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(u32);

impl NodeId {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An edge, with a label in the reader's own terms.
#[derive(Clone, Copy)]
pub(super) struct Edge<L> {
    pub(super) source: NodeId,
    pub(super) target: NodeId,
    pub(super) label: L,
}

/// Makes room for `more` edges, of which a short text can ask for very many.
#[inline]
pub(super) fn reserve_edges<L>(edges: &mut Vec<Edge<L>>, more: usize) -> Result<()> {
    let total = edges.len().saturating_add(more);
    if total > MAX_TRANSITIONS {
        let message = format!("{total} edges are more than the limit of {MAX_TRANSITIONS}");
        return Err(Error::TooLarge(message));
    }
    edges
        .try_reserve(more)
        .map_err(|_| Error::TooLarge(format!("{total} edges do not fit in memory")))
}

/// A model in the making, whose states are some of a diagram's nodes.
pub(super) struct Assembly {
    pub(super) builder: ModelBuilder,
    /// The nodes that are states, in order.
    pub(super) nodes: Vec<NodeId>,
    /// By node. A node that is no state has an id that the builder refuses.
    states: Vec<StateId>,
    accepting: Vec<NodeId>,
    /// Whether a label has the text of the proposition that marks accepting states.
    label_says_accepting: bool,
    has_initial: bool,
}

impl Assembly {
    /// Starts a model of `nodes`, in their order.
    pub(super) fn new<'n>(nodes: Vec<NodeId>, name: impl Fn(NodeId) -> &'n [u8]) -> Result<Self> {
        let Some(last) = nodes.iter().max() else {
            return Err(Error::Invalid("the graph has no states, and a model needs one".into()));
        };
        let mut states = vec![StateId::new(usize::MAX); last.index() + 1];
        let mut numbered = true;
        for (index, &node) in nodes.iter().enumerate() {
            states[node.index()] = StateId::new(index);
            numbered = numbered && name(node) == itoa::Buffer::new().format(index).as_bytes();
        }
        let builder = if numbered {
            ModelBuilder::with_states(nodes.len())
        } else {
            ModelBuilder::named(nodes.iter().map(|&node| name(node))).map_err(|index| {
                Error::Invalid(format!("two nodes have the name {}", show(name(nodes[index]))))
            })?
        };
        let accepting = Vec::new();
        Ok(Self {
            builder,
            nodes,
            states,
            accepting,
            label_says_accepting: false,
            has_initial: false,
        })
    }

    #[inline]
    pub(super) fn state(&self, node: NodeId) -> StateId {
        self.states.get(node.index()).copied().unwrap_or(StateId::new(usize::MAX))
    }

    pub(super) fn add_initial(&mut self, node: NodeId) {
        self.has_initial = true;
        self.builder.add_initial(self.state(node));
    }

    pub(super) fn add_accepting(&mut self, node: NodeId) {
        self.accepting.push(node);
    }

    pub(super) fn add_proposition(&mut self, node: NodeId, text: &[u8]) {
        self.label_says_accepting |= text == b"accepting";
        self.builder.add_proposition(self.state(node), text);
    }

    /// Builds the model. If no state was marked initial, the first one is.
    pub(super) fn finish(mut self, options: &ReadOptions, notes: &mut Notes) -> Result<Model> {
        let accepting = if self.label_says_accepting { "(accepting)" } else { "accepting" };
        for node in std::mem::take(&mut self.accepting) {
            self.builder.add_proposition(self.state(node), accepting);
        }
        if !self.has_initial {
            self.builder.add_initial(StateId::new(0));
        }
        let model = self.builder.build()?;
        if !self.has_initial && options.initial.is_empty() {
            notes.warnings.push(
                Warning::new(
                    WarningKind::InitialState,
                    format!(
                        "no initial state is marked, so the first node, {}, is taken",
                        show(&model.state_name(StateId::new(0)))
                    ),
                )
                .with_advice("choose another with --initial STATE"),
            );
        }
        Ok(model)
    }
}

/// The warning for a diagram with undirected edges.
pub(super) const UNDIRECTED: &str =
    "each undirected edge is read as a transition in both directions";

/// The names of attributes that were not read, though they may mean something to the author.
#[derive(Default)]
pub(super) struct Unread(BTreeSet<Vec<u8>>);

impl Unread {
    pub(super) fn add(&mut self, name: &[u8]) {
        if !self.0.contains(name) {
            self.0.insert(name.into());
        }
    }

    /// Lists them in a warning, if there are any.
    pub(super) fn warn(&self, kind: &str, advice: &str, notes: &mut Notes) {
        const NAMED: usize = 20;
        if !self.0.is_empty() {
            let list =
                self.0.iter().take(NAMED).map(|name| show(name)).collect::<Vec<_>>().join(", ");
            let more = if self.0.len() > NAMED { " and more" } else { "" };
            notes.warnings.push(Warning::new(
                WarningKind::Ignored,
                format!("these {kind} attributes are not read: {list}{more}{advice}"),
            ));
        }
    }
}

/// The value of a Boolean attribute, in the spellings of XML, Python and R.
pub(super) fn truth(text: &[u8]) -> Option<bool> {
    let is = |words: &[&str]| labels::is_one_of(text.trim_ascii(), words);
    if is(&["true", "1", "1.0", "yes"]) {
        Some(true)
    } else {
        is(&["false", "0", "0.0", "no", "", "none", "nan", "na"]).then_some(false)
    }
}
