//! The model of an order's classes, without its dominated steps and what is then unreachable.

use std::borrow::Cow;

use super::reduction::ReduceOptions;
use crate::error::Result;
use crate::model::{Graph, Model, StateId, Step};
use crate::monitor::{Monitor, Phase};
use crate::sim::Order;

/// The reduced model, and the state that it has for each class.
pub(super) fn quotient(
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
