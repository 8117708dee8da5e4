//! Drops the steps that others imply: `s -a-> t`, where another path `silent* a silent*` leads from
//! `s` to `t`, or a longer silent path if the step is silent.
//!
//! Without silent cycles, no step is needed to imply one that implies it. So all can go at once, and
//! what stays is the unique smallest graph (Eloranta, 1991).

use rustc_hash::{FxHashMap, FxHashSet};

use super::lanes::{Crossing, Found, LANES, Lanes, crossing};
use crate::error::Result;
use crate::model::{ActionId, Graph, StateId, Step, Transition};
use crate::monitor::{Monitor, Phase};
use crate::weak::system::{SILENT, visible_and_silent};

/// A system's `graph` without its implied steps.
pub(super) fn prune(graph: &Graph, monitor: Monitor<'_>) -> Result<Graph> {
    let reversed = graph.reversed();
    let candidates = candidates(graph, &reversed);
    let [mut ends, mut before, mut direct, mut detour] = [(); 4].map(|()| Found::new(&reversed));
    let silently = Crossing::from_iter([(SILENT, Lanes::ALL)]);
    let mut implied = FxHashSet::default();
    for batch in candidates.chunks(LANES) {
        monitor.report(Phase::Quotient, batch[0].target.index(), graph.state_count())?;
        let by_action = crossing(batch.iter().map(|step| step.action));
        batch.iter().enumerate().for_each(|(lane, step)| ends.add(step.target, Lanes::only(lane)));
        // A detour has a silent step after its action, or one before it.
        before.add_sources(&ends, &silently);
        before.close();
        detour.add_sources(&before, &by_action);
        direct.add_sources(&ends, &by_action);
        detour.add_sources(&direct, &silently);
        detour.close();
        for (lane, &step) in batch.iter().enumerate() {
            let sources = reversed.steps_by(step.target, step.action).iter().map(|b| b.target);
            let sources = sources.filter(|&source| detour.get(source).has(lane));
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

/// The steps that some source may have a detour for, by target. A detour starts with another step
/// of the source, and has another step by the action.
fn candidates(graph: &Graph, reversed: &Graph) -> Vec<Step> {
    let mut uses = FxHashMap::<ActionId, u32>::default();
    graph.all_steps().iter().for_each(|step| *uses.entry(step.action).or_default() += 1);
    let has_choice = |source: StateId, action: ActionId| {
        graph.steps_by(source, action).len() > 1
            || (action != SILENT && !visible_and_silent(graph, source).1.is_empty())
    };
    let mut candidates = Vec::new();
    for target in graph.states() {
        for branch in reversed.branches(target) {
            let action = branch[0].action;
            if uses[&action] > 1 && branch.iter().any(|back| has_choice(back.target, action)) {
                candidates.push(Step { action, target });
            }
        }
    }
    candidates
}
