//! The smallest equivalent model, after Bustan and Grumberg, "Simulation-based minimization"
//! (2003): merge equivalent states, drop dominated transitions, drop what is then unreachable.

mod canonical;
mod certify;

use crate::certificate::Certificate;
use crate::error::Result;
use crate::model::{ClassId, Graph, Model, StateId, Step};
use crate::relation::{Method, Relation, Solved};
use crate::sim::Order;

/// How to reduce a model. Start from `default()` and set fields.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// The relation and the engine.
    pub method: Method,
    /// Keep a transition or initial state that another one strictly simulates.
    pub keep_dominated: bool,
    /// Keep the classes that no initial state reaches.
    pub keep_unreachable: bool,
    /// Number the states so that equivalent inputs give identical outputs. It excludes the two
    /// options above.
    pub canonical: bool,
    /// Also make a certificate that the result is equivalent to the input.
    pub certify: bool,
}

impl From<Relation> for ReduceOptions {
    fn from(relation: Relation) -> Self {
        ReduceOptions { method: relation.into(), ..Self::default() }
    }
}

/// The result of [`reduce`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduction {
    /// The reduced model. Its first initial state is state 0.
    pub model: Model,
    /// For each input state by index, the output state equivalent to it, unless that was dropped.
    pub map: Vec<Option<StateId>>,
    /// The number of classes among all input states.
    pub classes: usize,
    /// The proof that the result is equivalent to the input, if [`ReduceOptions::certify`] is set.
    pub certificate: Option<Certificate>,
}

/// Computes the smallest model that is equivalent to `model`.
pub fn reduce(model: &Model, options: impl Into<ReduceOptions>) -> Result<Reduction> {
    let options = options.into();
    canonical::check(options)?;
    let solved = Solved::rivals(model, options.method)?;
    let _phase = tracing::info_span!("quotient").entered();
    let (reduced, output_of) = quotient(&solved.model, &solved.order, options);
    let classes = &solved.order.classes;
    let map = model
        .states()
        .map(|state| output_of[classes.class_of(solved.image(state)).index()])
        .collect();
    let mut reduction =
        Reduction { model: reduced, map, classes: classes.class_count(), certificate: None };
    if options.certify {
        reduction.certificate = Some(certify::certify(model, &solved, &reduction, options)?);
    }
    if options.canonical {
        canonical::apply(&mut reduction, options.method.relation);
    }
    Ok(reduction)
}

/// The reduced model, and the state that it has for each class.
fn quotient(model: &Model, order: &Order, options: ReduceOptions) -> (Model, Vec<Option<StateId>>) {
    let classes = &order.classes;
    let class = |state: StateId| ClassId(state.0);
    let dominated = |state: StateId, rivals: &mut dyn Iterator<Item = StateId>| {
        !options.keep_dominated
            && rivals
                .filter(|&rival| rival != state)
                .any(|rival| order.class_le(class(state), class(rival)))
    };
    let lift = |t: crate::model::Transition| crate::model::Transition {
        source: classes.image(t.source),
        step: Step { target: classes.image(t.step.target), ..t.step },
    };
    let merged =
        Graph::from_transitions(classes.class_count(), model.graph.transitions().map(lift));
    let mut pruned = Graph::with_capacity(merged.state_count(), 0);
    for state in merged.states() {
        pruned.push_state(merged.branches(state).flat_map(|branch| {
            branch
                .iter()
                .copied()
                .filter(|step| !dominated(step.target, &mut branch.iter().map(|s| s.target)))
        }));
    }
    let all: Vec<StateId> = model.initial.iter().map(|&state| classes.image(state)).collect();
    let mut initial = Vec::new();
    for &state in &all {
        if !initial.contains(&state) && !dominated(state, &mut all.iter().copied()) {
            initial.push(state);
        }
    }
    let reachable = pruned.reachable(&initial);
    let rest = pruned
        .states()
        .filter(|&s| s != initial[0] && (options.keep_unreachable || reachable[s.index()]));
    let kept: Vec<StateId> = std::iter::once(initial[0]).chain(rest).collect();
    let mut output_of = vec![None; pruned.state_count()];
    kept.iter().enumerate().for_each(|(new, old)| output_of[old.index()] = Some(StateId::new(new)));
    let mut graph = Graph::with_capacity(kept.len(), 0);
    for &state in &kept {
        let steps = pruned.steps(state).iter();
        graph
            .push_state(steps.filter_map(|&step| {
                Some(Step { target: output_of[step.target.index()]?, ..step })
            }));
    }
    let origins: Vec<StateId> = kept.iter().map(|state| classes.leaders()[state.index()]).collect();
    let initial = initial.iter().filter_map(|state| output_of[state.index()]).collect();
    (model.derive(graph, &origins, initial), output_of)
}
