//! Explains a counterexample to a linear-time relation: as a formula, a story and a model.
//!
//! The formula has a diamond for each step of the trace, with just the propositions that rule out
//! the other side's alternatives there. At its heart it says the refusal or the divergence.

use super::explanation::{Explanation, counterexample};
use super::formula::{Formula, NodeId, Nodes, Operator};
use super::story;
use super::union::Union;
use crate::linear::{Counterexample, Fault, Letter};
use crate::model::{Model, PropositionId, StateId, Step};

pub(super) fn explain(union: &Union, found: &Counterexample) -> Explanation {
    let Counterexample { relation, lower, trace, other_sets, .. } = found;
    let mut nodes = Nodes::default();
    let mut operands = Vec::from_iter(ending(&mut nodes, &union.model, found));
    for (at, &Letter { action, set }) in trace.iter().enumerate().rev() {
        let literals = literals(&union.model, set, other_sets.get(at).iter().copied());
        operands.extend(literals.into_iter().map(|literal| add_literal(&mut nodes, literal)));
        let operator = if at == 0 { Operator::And } else { Operator::Diamond(action) };
        operands = vec![nodes.add(operator, &mut operands)];
    }
    let formula =
        Formula::new(union, &union.model, *lower, (nodes, operands[0]), relation.is_weak());

    let state = |state: StateId| {
        let target = StateId::new(state.index() + 1);
        let step = trace.get(target.index()).map(|letter| Step { action: letter.action, target });
        (trace[state.index()].set, step)
    };
    let model = (relation.sees_only_traces())
        .then(|| counterexample(union, *lower, &union.model, StateId::new(0), state));
    Explanation::from_parts(union, formula, story::of_trace(union, found), true, model)
}

/// A proposition, and whether it holds.
type Literal = (PropositionId, bool);

/// Literals that hold for one set of propositions, and of which one fails for each of the others.
fn literals(model: &Model, set: u32, others: impl Iterator<Item = u32>) -> Vec<Literal> {
    let members = |set: u32| model.proposition_sets.get(set as usize);
    let only = |a, b| members(a).iter().copied().find(|p| members(b).binary_search(p).is_err());
    let tell_apart =
        |other| only(set, other).map(|p| (p, true)).or_else(|| Some((only(other, set)?, false)));
    let mut literals = Vec::from_iter(others.filter_map(tell_apart));
    literals.sort_unstable();
    literals.dedup();
    literals
}

fn add_literal(nodes: &mut Nodes, (proposition, holds): Literal) -> NodeId {
    let operator = if holds { Operator::Has } else { Operator::Lacks };
    nodes.add(operator(proposition), &mut Vec::new())
}

/// What only the lower side can do after the trace.
fn ending(nodes: &mut Nodes, model: &Model, found: &Counterexample) -> Option<NodeId> {
    let refused = match &found.fault {
        Fault::Trace => return None,
        Fault::Refusal { refused, .. } => Some(refused),
        Fault::Divergence => None,
    };
    // An internal step from the trace's end is silent just if these hold after it.
    let internal = model.internal_action().ok().flatten();
    let visible = (model.graph.transitions()).filter(|t| {
        Some(t.step.action) == internal && !model.is_silent(internal, t.source, t.step)
    });
    let entered = visible.map(|t| model.set_of[t.step.target.index()]);
    let literals = literals(model, found.trace[found.trace.len() - 1].set, entered);
    let mut same = Vec::from_iter(literals.iter().map(|&literal| add_literal(nodes, literal)));
    let Some(refused) = refused else { return Some(nodes.add(Operator::Diverges, &mut same)) };

    let mut stable =
        Vec::from_iter(refused.iter().map(|&a| nodes.add(Operator::Box(a), &mut Vec::new())));
    let Some(internal) = internal else { return Some(nodes.add(Operator::And, &mut stable)) };
    if !refused.contains(&internal) {
        let changes = literals.iter().map(|&(p, holds)| add_literal(nodes, (p, !holds)));
        let mut changes = Vec::from_iter(changes);
        stable.push(nodes.add(Operator::Box(internal), &mut changes));
    }
    if same.is_empty() {
        return Some(nodes.add(Operator::Eventually, &mut stable));
    }
    stable.extend(&same);
    let mut operands = [same, stable].map(|mut all| nodes.add(Operator::And, &mut all)).to_vec();
    Some(nodes.add(Operator::Until, &mut operands))
}
