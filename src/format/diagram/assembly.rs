//! From a diagram's nodes to the states of a model.

use super::initial;
use super::names::NodeId;
use crate::error::{Error, Result, show};
use crate::format::{Notes, ReadOptions};
use crate::model::{Model, ModelBuilder, StateId};

/// A model in the making, whose states are some of a diagram's nodes.
pub(in crate::format) struct Assembly {
    pub(in crate::format) builder: ModelBuilder,
    /// The nodes that are states, in order.
    pub(in crate::format) nodes: Vec<NodeId>,
    /// By node. A node that is no state has an id that the builder refuses.
    states: Vec<StateId>,
    accepting: Vec<NodeId>,
    /// Whether a label has the text of the proposition that marks accepting states.
    label_says_accepting: bool,
    has_initial: bool,
}

impl Assembly {
    /// Starts a model of `nodes`, in their order.
    pub(in crate::format) fn new<'n>(
        nodes: Vec<NodeId>,
        name: impl Fn(NodeId) -> &'n [u8],
    ) -> Result<Self> {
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
    pub(in crate::format) fn state(&self, node: NodeId) -> StateId {
        self.states.get(node.index()).copied().unwrap_or(StateId::new(usize::MAX))
    }

    #[inline]
    pub(in crate::format) fn is_state(&self, node: NodeId) -> bool {
        self.state(node) != StateId::new(usize::MAX)
    }

    pub(in crate::format) fn add_initial(&mut self, node: NodeId) {
        self.has_initial = true;
        self.builder.add_initial(self.state(node));
    }

    pub(in crate::format) fn has_initial(&self) -> bool {
        self.has_initial
    }

    pub(in crate::format) fn add_accepting(&mut self, node: NodeId) {
        self.accepting.push(node);
    }

    pub(in crate::format) fn add_proposition(&mut self, node: NodeId, text: &[u8]) {
        self.label_says_accepting |= text == b"accepting";
        self.builder.add_proposition(self.state(node), text);
    }

    /// Builds the model. If no state was marked initial, one is guessed.
    pub(in crate::format) fn finish(
        mut self,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Model> {
        let accepting = if self.label_says_accepting { "(accepting)" } else { "accepting" };
        let first_accepts = self.accepting.contains(&self.nodes[0]);
        for node in std::mem::take(&mut self.accepting) {
            self.builder.add_proposition(self.state(node), accepting);
        }
        if !self.has_initial {
            self.builder.add_initial(StateId::new(0));
        }
        let mut model = self.builder.build()?;
        if !self.has_initial && options.initial.is_empty() {
            notes.warnings.push(initial::guess(&mut model, first_accepts));
        }
        Ok(model)
    }
}
