//! The smallest equivalent model, after Bustan and Grumberg, "Simulation-based minimization"
//! (2003): merge equivalent states, drop dominated transitions, drop what is then unreachable.

mod canonical;
mod certify;
mod deadlocks;
mod reduction;
mod warnings;

pub use reduction::{ReduceOptions, Reduction};

use std::borrow::Cow;
use std::ops::ControlFlow;

use crate::error::Result;
use crate::linear;
use crate::model::{Graph, Model, StateId, Step};
use crate::monitor::{Monitor, Phase, Progress};
use crate::relation::{Family, Linear, Relation, Solved};
use crate::sim::{Need, Order};

/// Computes the smallest model that is equivalent to `model`. Under [`Relation::WeakSim`] that is
/// the smallest one without silent steps, which may have more transitions than `model`. Under
/// [`Relation::Trace`] and [`Relation::WeakTrace`] it is the smallest deterministic one, which may
/// be exponentially larger.
pub fn reduce(model: &Model, options: impl Into<ReduceOptions>) -> Result<Reduction> {
    reduce_with(model, options, Monitor::NONE.0)
}

/// Does what [`reduce`] does, and reports its [`Progress`] to a callback that can cancel it.
pub fn reduce_with(
    model: &Model,
    options: impl Into<ReduceOptions>,
    on_progress: impl Fn(Progress) -> ControlFlow<()> + Sync,
) -> Result<Reduction> {
    let (options, monitor) = (options.into(), Monitor(&on_progress));
    options.validate()?;
    let mut reduction = match options.method.relation.definition().family {
        Family::Stepwise(_) | Family::Silent(_) => merged(model, options, monitor)?,
        Family::Linear(relation) => deterministic(model, relation, options, monitor)?,
        Family::Language(words) => {
            options.method.relation.require_automaton(model, words)?;
            return Err(crate::Error::Invalid("automata cannot be reduced".into()));
        }
    };
    if options.canonical {
        canonical::apply(&mut reduction, options.method.relation);
    }
    Ok(reduction)
}

/// The smallest deterministic model. Its states stand for sets, and none for an input state.
fn deterministic(
    model: &Model,
    relation: Linear,
    options: ReduceOptions,
    monitor: Monitor<'_>,
) -> Result<Reduction> {
    let sets = linear::determinize(model, relation, options.method.max_memory, monitor)?;
    let solved = Solved::new(&sets, Relation::Bisim.into(), Need::Classes, false, monitor)?;
    let _phase = tracing::info_span!("quotient").entered();
    let (reduced, _) = quotient(&sets, &solved.order, options, monitor)?;
    let (map, classes) = (vec![None; model.state_count()], reduced.state_count());
    let mut reduction =
        Reduction { model: reduced, map, classes, certificate: None, diagnostics: Vec::new() };
    reduction.diagnostics = warnings::of(model, &reduction, options.method.relation);
    Ok(reduction)
}

/// The model of the classes under a relation between states.
fn merged(model: &Model, options: ReduceOptions, monitor: Monitor<'_>) -> Result<Reduction> {
    let solved =
        Solved::new(model, options.method, Need::Classes, options.keep_dominated, monitor)?;
    let _phase = tracing::info_span!("quotient").entered();
    let (reduced, output_of) = quotient(&solved.model, &solved.order, options, monitor)?;
    let classes = &solved.order.classes;
    let map = model.states().map(|state| output_of[solved.class_of(state).index()]).collect();
    let mut reduction = Reduction {
        model: reduced,
        map,
        classes: classes.class_count(),
        certificate: None,
        diagnostics: Vec::new(),
    };
    reduction.diagnostics = warnings::of(model, &reduction, options.method.relation);
    if options.certify {
        monitor.report(Phase::Certificate, 0, model.state_count())?;
        reduction.certificate =
            Some(certify::certify(model, &solved, &reduction, options, monitor)?);
    }
    Ok(reduction)
}

/// The reduced model, and the state that it has for each class.
fn quotient(
    model: &Model,
    order: &Order,
    options: ReduceOptions,
    monitor: Monitor<'_>,
) -> Result<(Model, Vec<Option<StateId>>)> {
    let classes = &order.classes;
    monitor.report(Phase::Quotient, 0, classes.class_count())?;
    let graph = if options.keep_dominated {
        Cow::Owned(Graph::from_transitions(classes.class_count(), classes.lift_all(&model.graph)))
    } else {
        order.pruned(&model.graph)
    };

    let mut initial = model.initial.clone();
    if !options.keep_dominated && initial.len() > 1 {
        let maximal = order.maximal(&initial, monitor)?;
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
        let number =
            |target: StateId| output_of[target.index()].expect("a kept state's targets are kept");
        graph.select(&kept, |step| Step { target: number(step.target), ..step })
    };
    let origins: Vec<StateId> = kept.iter().map(|state| classes.leaders()[state.index()]).collect();
    let initial = initial.iter().filter_map(|state| output_of[state.index()]).collect();
    Ok((model.derive(graph, &origins, initial), output_of))
}
