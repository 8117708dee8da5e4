//! The attributes of a document, and what each means by its name.

use crate::format::diagram::labels::is_one_of;

/// What an attribute is attached to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::format) enum Domain {
    Node,
    Edge,
    Graph,
}

impl Domain {
    pub(in crate::format) const ALL: [Domain; 3] = [Domain::Node, Domain::Edge, Domain::Graph];

    pub(in crate::format) fn name(self) -> &'static str {
        ["node", "edge", "graph"][self as usize]
    }
}

/// Of the meanings that give a label, a later one prevails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::format) enum Meaning {
    /// yEd's drawing, with the label somewhere inside.
    Graphics,
    /// Another name for an edge's label.
    Action,
    Label,
    /// The label in JSON: an edge's action as a string, or a node's propositions as a list.
    Exact,
    /// On a node, a Boolean. On the graph, the id of a node.
    Initial,
    /// A Boolean that marks initial states in some files, and is a variable in others.
    Start,
    InitialOrder,
    /// On a node, a Boolean. On the graph, the ids of nodes.
    Accepting,
    /// The graph was written by simq.
    Own,
    /// Propositions beside a node's variables, if it is a list of strings. Else one of those.
    Set,
    Other,
    /// Probably no part of the model, but named in a warning. A node's is read on request.
    Aside,
    /// Layout or bookkeeping, which is skipped without a word.
    Layout,
}

impl Meaning {
    /// What an attribute of this name means, given whether its values are Booleans.
    pub(in crate::format) fn of(domain: Domain, name: &[u8], boolean: bool) -> Meaning {
        let is = |names| is_one_of(name, names);
        match domain {
            Domain::Graph => Meaning::on_graph(name),
            _ if is(&["label"]) => Meaning::Label,
            Domain::Edge if is(&["action", "labelE"]) => Meaning::Action,
            // igraph and NetworkX keep the ids of the edges they have read.
            Domain::Edge if is(&["id"]) => Meaning::Layout,
            Domain::Node if is(&["propositions"]) => Meaning::Exact,
            Domain::Node if is(&["initial", "is_initial", "isInitial"]) => Meaning::Initial,
            Domain::Node if boolean && is(&["init", "start"]) => Meaning::Start,
            Domain::Node if is(&["initial_order"]) => Meaning::InitialOrder,
            Domain::Node if boolean && is(&["accepting", "final"]) => Meaning::Accepting,
            _ => Meaning::Other,
        }
    }

    fn on_graph(name: &[u8]) -> Meaning {
        // `initial_state`, `initialStates` and `initial` are one name.
        let mut name = name.to_ascii_lowercase();
        name.retain(u8::is_ascii_alphanumeric);
        let stem = ["states", "state", "nodes", "node"]
            .iter()
            .find_map(|end| name.strip_suffix(end.as_bytes()));
        match stem.unwrap_or(&name) {
            b"simq" if stem.is_none() => Meaning::Own,
            b"initial" => Meaning::Initial,
            b"init" | b"start" => Meaning::Start,
            b"accepting" | b"accept" | b"final" => Meaning::Accepting,
            b"labels" | b"labeling" | b"labelling" | b"propositions" => Meaning::Aside,
            _ => Meaning::Layout,
        }
    }
}

pub(in crate::format) struct Key {
    pub(in crate::format) domain: Domain,
    pub(in crate::format) name: String,
    pub(in crate::format) meaning: Meaning,
    pub(in crate::format) boolean: bool,
    /// Whether its values are strings.
    pub(in crate::format) textual: bool,
    pub(in crate::format) default: Option<Vec<u8>>,
    /// Whether it has a value that is no part of the model.
    pub(in crate::format) unread: bool,
}

impl Key {
    pub(in crate::format) fn new(domain: Domain, name: &str, boolean: bool) -> Key {
        let meaning = Meaning::of(domain, name.as_bytes(), boolean);
        let name = name.to_owned();
        Key { domain, name, meaning, boolean, textual: false, default: None, unread: false }
    }
}

/// If edges have no label but one attribute with text, makes that the action and returns it.
pub(in crate::format) fn promote_only_text(keys: &mut [Key]) -> Option<&mut Key> {
    let is_text = |key: &&mut Key| {
        key.domain == Domain::Edge
            && (key.meaning <= Meaning::Exact || key.meaning == Meaning::Other && key.textual)
    };
    let mut texts = keys.iter_mut().filter(is_text);
    let key = texts.next().filter(|key| key.meaning == Meaning::Other && texts.next().is_none())?;
    key.meaning = Meaning::Action;
    Some(key)
}
