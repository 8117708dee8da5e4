//! From a drawing's edges to transitions. Each distinct label is decoded once.

use rustc_hash::FxHashMap;

use super::automaton::EPSILON;
use super::drawing::Drawing;
use super::roles::{Producer, Role, Roles};
use super::style::{Kind, Shape, Text};
use super::text::{self, Context};
use crate::error::{Error, Result, show};
use crate::format::Notes;
use crate::format::diagram::labels::{enclosed, is_number, parts};
use crate::format::diagram::{Assembly, Edge, NodeId, UNDIRECTED};
use crate::model::ActionId;
use crate::warning::{Warning, WarningKind};

/// Decodes the labels of edges.
struct Labels<'d> {
    drawing: &'d Drawing,
    /// TLC's legend: the node that explains each colour.
    legend: FxHashMap<&'d [u8], NodeId>,
    /// Whether the edges that leave states start with PRISM's number of the choice.
    numbered_choices: bool,
}

/// Adds all transitions, and returns whether some came from probabilistic choices.
pub(super) fn add(
    drawing: &Drawing,
    roles: &Roles,
    assembly: &mut Assembly,
    notes: &mut Notes,
) -> Result<bool> {
    let legend = drawing.names.nodes().filter(|&node| roles.of(node) == Role::Legend);
    let labels = Labels {
        drawing,
        legend: legend.map(|node| (drawing.raw(drawing.node(node).fill_colour), node)).collect(),
        numbered_choices: has_numbered_choices(drawing, roles, &assembly.nodes),
    };
    let texts = drawing.edge_texts.lists();
    let mut known: Vec<Option<ActionId>> = vec![None; Text::code_bound(texts)];
    let mut choices: FxHashMap<NodeId, Edge<Text>> = FxHashMap::default();
    let (mut buffer, mut invisible) = (Vec::new(), 0usize);
    for &edge in &drawing.edges {
        match (roles.of(edge.source), roles.of(edge.target)) {
            (Role::State, Role::State) if edge.label == Text::INVISIBLE => invisible += 1,
            (Role::State, Role::State) => {
                let action = known[edge.label.code()].unwrap_or_else(|| {
                    let action = assembly.builder.action(labels.action(edge, &mut buffer));
                    if !text::names_ends(edge.label.get(texts)) {
                        known[edge.label.code()] = Some(action);
                    }
                    action
                });
                let (source, target) = (assembly.state(edge.source), assembly.state(edge.target));
                assembly.builder.push_transition(source, action, target);
                if !drawing.directed {
                    assembly.builder.push_transition(target, action, source);
                }
            }
            (role, Role::Choice) if edge.label != Text::INVISIBLE => {
                let earlier = choices.insert(edge.target, edge);
                if earlier.is_some() || role != Role::State {
                    return Err(Error::Unsupported(format!(
                        "the point {} stands for a probabilistic choice, \
                         so it must have exactly one incoming edge, from a state",
                        show(drawing.names.get(edge.target))
                    )));
                }
            }
            _ => {}
        }
    }

    if !choices.is_empty() {
        let mut action = Vec::new();
        for &outcome in drawing.edges.iter().filter(|edge| edge.label != Text::INVISIBLE) {
            let Some(&choice) = choices.get(&outcome.source) else { continue };
            let name = labels.action(choice, &mut buffer);
            action.clear();
            push_choice(name, &mut action);
            labels.decode(outcome, &mut buffer);
            action.extend((!action.is_empty() && !buffer.is_empty()).then_some(b':'));
            action.extend_from_slice(&buffer);
            let (source, target) = (assembly.state(choice.source), assembly.state(outcome.target));
            assembly.builder.add_transition(source, &action, target);
        }
    }

    if !drawing.directed && !drawing.edges.is_empty() {
        notes.warnings.push(Warning::new(WarningKind::Ambiguous, UNDIRECTED));
    } else if drawing.turned_edges > 0 {
        notes.warnings.push(Warning::new(
            WarningKind::Ambiguous,
            "edges with dir=back or dir=both are read in the direction of their `->` only",
        ));
    }
    if drawing.leaves_cluster {
        notes.warnings.push(Warning::new(
            WarningKind::Ambiguous,
            "an edge with ltail is drawn from a whole cluster, but is read from its own node only",
        ));
    }
    if roles.producer == Producer::Tlc {
        notes.warnings.extend(labels.unexplained_colour());
    }
    if invisible > 0 {
        let message = format!(
            "invisible edges ({invisible} in all) are taken for layout, not for transitions"
        );
        notes.warnings.push(Warning::new(WarningKind::Ambiguous, message));
    }
    if labels.numbered_choices {
        notes.warnings.push(Warning::new(
            WarningKind::Ignored,
            "PRISM's numbers of choices are not read as part of the actions",
        ));
    }
    Ok(!choices.is_empty())
}

impl Labels<'_> {
    fn decode(&self, edge: Edge<Text>, out: &mut Vec<u8>) {
        let Labels { drawing, legend, .. } = self;
        let (raw, kind) = (drawing.raw_of_edge(edge.label), edge.label.kind());
        if let Some(&entry) = legend.get(raw).filter(|_| kind == Kind::Colour) {
            text::of_node(drawing, entry, drawing.node(entry).label, out);
            if out.is_empty() {
                out.extend_from_slice(drawing.names.get(entry));
            }
        } else {
            let ends = Some((drawing.names.get(edge.source), drawing.names.get(edge.target)));
            text::decode(raw, kind, Context { graph: &drawing.name, node: None, ends }, out);
            if drawing.automaton.is_some() && kind != Kind::Exact && out == EPSILON.as_bytes() {
                out.clear();
            }
        }
    }

    /// A warning if only their colours tell edges apart, and the legend lacks one of these.
    fn unexplained_colour(&self) -> Option<Warning> {
        let labels = self.drawing.edges.iter().map(|edge| edge.label);
        let mut colours = labels.filter(|label| label.kind() == Kind::Colour);
        let first = colours.clone().next()?;
        colours.clone().find(|&colour| colour != first)?;
        let mut seen = vec![false; self.drawing.edge_texts.lists().len()];
        let colour = colours.find(|&colour| {
            colour.index().is_some_and(|index| !std::mem::replace(&mut seen[index], true))
                && !self.legend.contains_key(self.drawing.raw_of_edge(colour))
        })?;
        let text = format!(
            "TLC's legend names no action for the colour {}, so its edges are read without one; \
             dump the graph with `actionlabels`",
            show(self.drawing.raw_of_edge(colour))
        );
        Some(Warning::new(WarningKind::Inconsistent, text))
    }

    /// The action of an edge that leaves a state.
    fn action<'b>(&self, edge: Edge<Text>, buffer: &'b mut Vec<u8>) -> &'b [u8] {
        self.decode(edge, buffer);
        if self.numbered_choices { split_choice(buffer).1 } else { buffer }
    }
}

/// Appends the name of a probabilistic choice. Storm writes it as a set, `{a, b}`, perhaps after a
/// rate, and breaks a long line in place of a comma or before the closing brace.
fn push_choice(label: &[u8], out: &mut Vec<u8>) {
    let (rate, set) = label.split_at(memchr::memchr(b'{', label).unwrap_or(0));
    match enclosed(set, b'{', b'}') {
        Some(names) if names.contains(&b'\n') => {
            let names = Vec::from_iter(parts(names, b"\n").filter(|name| !name.is_empty()));
            let names = names.join(&b", "[..]);
            out.extend(if rate.is_empty() { names } else { [rate, b"{", &names, b"}"].concat() });
        }
        Some(names) if rate.is_empty() => out.extend_from_slice(names),
        _ => out.extend_from_slice(label),
    }
}

/// The two parts of `number:action`. The action may be missing with its colon.
fn split_choice(label: &[u8]) -> (&[u8], &[u8]) {
    memchr::memchr(b':', label).map_or((label, b""), |at| (&label[..at], &label[at + 1..]))
}

/// Whether this is an LTS or MDP of PRISM's: boxes that show their numbers, no start arrow, and
/// on the edges from each state the numbers from 0 on, each once.
fn has_numbered_choices(drawing: &Drawing, roles: &Roles, states: &[NodeId]) -> bool {
    let numbered_box = |&node: &NodeId| {
        let (name, style) = (drawing.names.get(node), drawing.node(node));
        style.shape == Some(Shape::Box)
            && is_number(name)
            && drawing.raw(style.label).starts_with(name)
    };
    if roles.producer != Producer::Other
        || roles.has(Role::Start)
        || !states.iter().all(numbered_box)
    {
        return false;
    }
    let mut evident = drawing.name == b"M" || roles.has(Role::Choice);
    let mut choices = Vec::new();
    for edge in drawing.edges.iter().filter(|edge| roles.of(edge.source) == Role::State) {
        let (number, action) = split_choice(drawing.raw_of_edge(edge.label));
        let Some(number) = str::from_utf8(number).ok().and_then(|n| n.parse::<u32>().ok()) else {
            return false;
        };
        evident |= action.first().is_some_and(|byte| !byte.is_ascii_digit());
        choices.push((edge.source, number));
    }
    choices.sort_unstable();
    let counts_up =
        |group: &[(NodeId, u32)]| group.iter().zip(0..).all(|(choice, n)| choice.1 == n);
    evident && !choices.is_empty() && choices.chunk_by(|a, b| a.0 == b.0).all(counts_up)
}
