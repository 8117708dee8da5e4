//! Strong bisimulation on bundles, by exact signatures: a state's set of actions into each block.
//!
//! Splitting by the smaller half would need to subtract one set from a union. So each round signs
//! anew the states that have a successor in a new block, and those leave the others of their block.

use super::graph::{Bundler, Bundles};
use crate::model::{ActionId, Interner, StateId, Step};
use crate::partition::Partition;

/// What signing one bundle costs, in the units of work that ESim counts.
const BUNDLE_COST: usize = 8;

/// The coarsest bisimulation that refines `labels`, unless it takes more than `budget`.
pub(super) fn bisimulation(
    bundles: &Bundles,
    labels: &Partition,
    mut budget: usize,
) -> Option<Partition> {
    let (graph, sources) = (&bundles.graph, bundles.graph.reversed());
    let mut block_of = Vec::from_iter(graph.states().map(|state| labels.image(state)));
    let mut sizes = labels.class_sizes();
    let mut bundler = Bundler::new(graph.state_count(), bundles.width);
    let (mut touched, mut is_touched) =
        (Vec::from_iter(graph.states()), vec![false; block_of.len()]);
    let (mut signature, mut signed) = (Vec::new(), Vec::new());
    while !touched.is_empty() {
        let mut signatures = Interner::with_capacity(touched.len());
        for state in touched.drain(..) {
            is_touched[state.index()] = false;
            let (block, steps) = (block_of[state.index()], graph.steps(state));
            if sizes[block.index()] == 1 {
                continue;
            }
            budget = budget.checked_sub((steps.len() + 1) * (BUNDLE_COST + bundles.width))?;
            for step in steps {
                bundler.add(bundles.set(step.action), block_of[step.target.index()]);
            }
            signature.clear();
            bundler.drain(&mut signature);
            signature.sort_unstable_by_key(|step| step.key());
            signature.push(Step { action: ActionId::default(), target: block });
            signed.push((block, signatures.intern(&signature) as u32, state));
        }

        signed.sort_unstable();
        for in_block in signed.chunk_by(|a, b| a.0 == b.0) {
            // A touched state has a new block in its signature, so it differs from the untouched.
            // Those keep the block's number, or else the largest part does.
            let (block, parts) = (in_block[0].0, || in_block.chunk_by(|a, b| a.1 == b.1));
            let is_whole = in_block.len() == sizes[block.index()] as usize;
            let staying = parts().max_by_key(|part| part.len()).filter(|_| is_whole);
            for part in parts().filter(|part| staying.is_none_or(|staying| staying[0] != part[0])) {
                sizes[block.index()] -= part.len() as u32;
                for &(_, _, state) in part {
                    block_of[state.index()] = StateId::new(sizes.len());
                    budget = budget.checked_sub(sources.steps(state).len())?;
                    let sources = sources.steps(state).iter().map(|step| step.target);
                    let is_new = |s: &StateId| !std::mem::replace(&mut is_touched[s.index()], true);
                    touched.extend(sources.filter(is_new));
                }
                sizes.push(part.len() as u32);
            }
        }
        signed.clear();
    }
    Some(Partition::from_keys(block_of.iter().map(|block| block.index()), sizes.len()))
}
