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
    monitor.report(Phase::Quotient, 0, order.classes.class_count())?;
    let initial = match options.keep_dominated {
        true => model.initial.clone(),
        false => undominated(&model.initial, order, monitor)?,
    };
    Ok(quotient_from(model, &initial, order, options))
}

/// Those of `states` that are not strictly below another.
pub(super) fn undominated(
    states: &[StateId],
    order: &Order,
    monitor: Monitor<'_>,
) -> Result<Vec<StateId>> {
    let mut states = states.to_vec();
    if states.len() > 1 {
        let maximal = order.maximal(&states, monitor)?;
        states.retain(|&state| maximal.binary_search(&order.classes.class_of(state)).is_ok());
    }
    Ok(states)
}

/// The [`quotient`] whose initial states are the classes of `initial`.
pub(super) fn quotient_from(
    model: &Model,
    initial: &[StateId],
    order: &Order,
    options: ReduceOptions,
) -> (Model, Vec<Option<StateId>>) {
    let classes = &order.classes;
    let graph = if options.keep_dominated {
        Cow::Owned(Graph::from_transitions(classes.class_count(), classes.lift_all(&model.graph)))
    } else {
        order.pruned(&model.graph)
    };
    let initial = classes.images(initial);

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
    (model.derive(graph, &origins, initial), output_of)
}
