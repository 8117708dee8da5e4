//! The smallest equivalent model, after Bustan and Grumberg, "Simulation-based minimization"
//! (2003): merge equivalent states, drop dominated transitions, drop what is then unreachable.

mod canonical;
mod certify;
mod deadlocks;
mod warnings;

use std::borrow::Cow;

use crate::certificate::Certificate;
use crate::error::Result;
use crate::model::{Graph, Model, StateId, Step, Transition};
use crate::relation::{Method, Relation, Solved};
use crate::sim::{Need, Order};
use crate::warning::Warning;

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
    /// What the user should be told: a doubt about the internal action, a result that is larger
    /// than the input, or a deadlock that it has lost.
    pub diagnostics: Vec<Warning>,
}

/// Computes the smallest model that is equivalent to `model`.
pub fn reduce(model: &Model, options: impl Into<ReduceOptions>) -> Result<Reduction> {
    let options = options.into();
    canonical::check(options)?;
    let solved = Solved::keeping(model, options.method, Need::Classes, options.keep_dominated)?;
    let _phase = tracing::info_span!("quotient").entered();
    let (reduced, output_of) = quotient(&solved.model, &solved.order, options);
    let classes = &solved.order.classes;
    let map = model
        .states()
        .map(|state| output_of[classes.class_of(solved.image(state)).index()])
        .collect();
    let mut reduction = Reduction {
        model: reduced,
        map,
        classes: classes.class_count(),
        certificate: None,
        diagnostics: Vec::new(),
    };
    reduction.diagnostics = warnings::of(model, &reduction, options.method.relation);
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
    let graph = if options.keep_dominated {
        let lift = |t: Transition| Transition {
            source: classes.image(t.source),
            step: classes.lift(t.step),
        };
        Cow::Owned(Graph::from_transitions(
            classes.class_count(),
            model.graph.transitions().map(lift),
        ))
    } else {
        order.pruned(&model.graph)
    };

    let mut initial = model.initial.clone();
    if !options.keep_dominated && initial.len() > 1 {
        let maximal = order.maximal(&initial);
        initial.retain(|&state| maximal.binary_search(&classes.class_of(state)).is_ok());
    }
    let initial = classes.images(&initial);

    // The first initial state goes first, and the other classes keep their order.
    let reachable = (!options.keep_unreachable).then(|| graph.reachable(&initial));
    let stays =
        |state: StateId| reachable.as_ref().is_none_or(|reachable| reachable[state.index()]);
    let mut kept = vec![initial[0]];
    kept.extend(graph.states().filter(|&state| state != initial[0] && stays(state)));
    let mut output_of = vec![None; graph.state_count()];
    kept.iter().enumerate().for_each(|(new, old)| output_of[old.index()] = Some(StateId::new(new)));

    let graph = if kept.len() == graph.state_count() && kept[0].index() == 0 {
        graph.into_owned()
    } else {
        let room = kept.iter().map(|&state| graph.steps(state).len()).sum();
        let mut renumbered = Graph::with_capacity(kept.len(), room);
        let renumber =
            |&step: &Step| Some(Step { target: output_of[step.target.index()]?, ..step });
        kept.iter().for_each(|&state| {
            renumbered.push_state(graph.steps(state).iter().filter_map(renumber))
        });
        renumbered
    };
    let origins: Vec<StateId> = kept.iter().map(|state| classes.leaders()[state.index()]).collect();
    let initial = initial.iter().filter_map(|state| output_of[state.index()]).collect();
    (model.derive(graph, &origins, initial), output_of)
}
