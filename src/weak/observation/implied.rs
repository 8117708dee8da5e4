//! Drops the steps that others imply: `s -a-> t`, where another path `silent* a silent*` leads from
//! `s` to `t`, or a longer silent path if the step is silent.
//!
//! Without silent cycles, no step is needed to imply one that implies it. So all can go at once, and
//! what stays is the unique smallest graph.

use rustc_hash::FxHashSet;

use super::lanes::{Crossing, Found, LANES, Lanes, crossing};
use crate::error::Result;
use crate::model::{ActionId, Graph, StateId, Step, Transition};
use crate::monitor::{Monitor, Phase};
use crate::weak::system::{SILENT, visible_and_silent};

/// A system's `graph` without its implied steps.
pub(super) fn prune(graph: &Graph, monitor: Monitor<'_>) -> Result<Graph> {
    let reversed = graph.reversed();
    let (candidates, horizons) = (candidates(graph, &reversed), horizons(graph));
    let sources =
        |step: Step| reversed.steps_by(step.target, step.action).iter().map(|back| back.target);
    let [mut ends, mut before, mut direct, mut detour] = [(); 4].map(|()| Found::new(&reversed));
    let silently = Crossing::from_iter([(SILENT, Lanes::ALL)]);
    let mut implied = FxHashSet::default();
    for batch in candidates.chunks(LANES) {
        monitor.report(Phase::Quotient, batch[0].target.index(), graph.state_count())?;
        let by_action = crossing(batch.iter().map(|step| step.action));
        batch.iter().enumerate().for_each(|(lane, step)| ends.add(step.target, Lanes::only(lane)));
        // The searches need not climb a silent path beyond what the sources can reach.
        let asking = batch.iter().flat_map(|&step| sources(step));
        let limit = asking.map(|source| horizons[source.index()]).max().unwrap_or_default();
        // A detour has a silent step after its action, or one before it.
        before.add_sources(&ends, &silently);
        before.close(limit);
        detour.add_sources(&before, &by_action);
        direct.add_sources(&ends, &by_action);
        detour.add_sources(&direct, &silently);
        detour.close(limit);
        for (lane, &step) in batch.iter().enumerate() {
            let sources = sources(step).filter(|&source| detour.get(source).has(lane));
            implied.extend(sources.map(|source| Transition { source, step }));
        }
        [&mut ends, &mut before, &mut direct, &mut detour].into_iter().for_each(Found::clear);
    }
    let mut pruned = Graph::with_capacity(graph.state_count(), graph.transition_count());
    for source in graph.states() {
        let steps = graph.steps(source).iter().copied();
        pruned.push_state(steps.filter(|&step| !implied.contains(&Transition { source, step })));
    }
    Ok(pruned)
}

/// The steps that some source may have a detour for, by target. A detour leaves the source by another
/// step, and enters the target by another.
fn candidates(graph: &Graph, reversed: &Graph) -> Vec<Step> {
    let has_choice = |graph: &Graph, state: StateId, action: ActionId| {
        graph.steps_by(state, action).len() > 1
            || (action != SILENT && !visible_and_silent(graph, state).1.is_empty())
    };
    let mut candidates = Vec::new();
    for target in graph.states() {
        for branch in reversed.branches(target) {
            let action = branch[0].action;
            if has_choice(reversed, target, action)
                && branch.iter().any(|back| has_choice(graph, back.target, action))
            {
                candidates.push(Step { action, target });
            }
        }
    }
    candidates
}

/// For each state, the highest one on its paths `silent* a silent*`.
fn horizons(graph: &Graph) -> Vec<StateId> {
    let mut horizons = Vec::<StateId>::with_capacity(graph.state_count());
    for state in graph.states() {
        let (visible, silent) = visible_and_silent(graph, state);
        let further = silent.iter().map(|step| horizons[step.target.index()]);
        horizons.push(visible.iter().map(|step| step.target).chain(further).fold(state, Ord::max));
    }
    horizons
}
