//! Refines towards weak bisimulation by backward searches, so that no closure is built.
//!
//! Both parts of a split are *due*: each action by which a state that shares its block steps into
//! one of them gives a test for all blocks. When none is due, every single step is answered.
//! Before the dear searches start, the lengths of traces take counters apart in linear time.

use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::Agenda;
use super::history::{Class, History, Test, Traces};
use super::quotient::Quotient;
use super::walk::Walker;
use crate::model::paths::INFINITE;
use crate::model::{ActionId, Graph, StateId, Step};
use crate::weak::{LANES, SILENT, Searches, longest_traces, silent_depths};

/// The numbers of the commonest actions over which traces are measured. A formula names all of them
/// for each step of a trace.
const ALPHABETS: [usize; 4] = [1, 2, 4, 8];

/// Refines until an initial state is unmatched.
pub(super) fn refine(
    quotient: &Quotient,
    initial: &[Vec<StateId>; 2],
    history: &mut History,
    mut agenda: Agenda,
) {
    let graph = &quotient.graph;
    let [first, second] = initial.each_ref().map(|states| {
        let near = Walker::new(quotient).closure(states.iter().copied());
        FxHashSet::from_iter(
            near.iter().flat_map(|&state| graph.steps(state)).map(|step| step.action),
        )
    });
    let mut may_measure = graph.all_steps().iter().all(|step| step.action != quotient.internal);
    let (reversed, depths) = (graph.reversed(), silent_depths(graph));
    let mut searches = Searches::new(&reversed);
    // For each block, a length that no silent path to a source of a step into it exceeds.
    let mut reach: Vec<u32> = Vec::new();
    while history.unmatched().is_none() {
        let blocks = &history.blocks;
        let mut due = Vec::new();
        for block in blocks.blocks_from(reach.len()) {
            let backs = blocks.states(block).iter().flat_map(|&state| reversed.steps(state));
            reach.push(backs.map(|back| depths[back.target.index()]).max().unwrap_or(0));
            due.extend([block, blocks.parent(block)]);
        }
        due.sort_unstable();
        due.dedup();
        if due.is_empty() && std::mem::take(&mut may_measure) {
            split_by_lengths(quotient, &reversed, history);
            continue;
        } else if due.is_empty() {
            due = agenda.take_cheapest();
            assert!(!due.is_empty(), "the models are not equivalent");
        } else {
            due.retain(|&b| agenda.admits(b, blocks.span(b).len() + reach[b.index()] as usize));
        }
        let mut tests = Vec::new();
        for block in due {
            let backs = blocks.states(block).iter().flat_map(|&state| reversed.steps(state));
            let shared = backs.filter(|back| !blocks.is_alone(back.target));
            tests.extend(shared.map(|back| (back.action, history.class(block))));
        }
        tests.sort_unstable();
        tests.dedup();
        // An action that only one side can begin with may spare all the other tests.
        tests.sort_by_key(|(action, _)| first.contains(action) == second.contains(action));
        for batch in tests.chunks(LANES) {
            if history.unmatched().is_none() {
                split(history, batch, &mut searches);
            }
        }
    }
}

/// Splits all blocks by each test of `batch` in turn.
fn split(history: &mut History, batch: &[(ActionId, Class)], searches: &mut Searches<'_>) {
    let blocks = &history.blocks;
    let splitters = batch.iter().map(|&(action, class)| (action, history.members(class)));
    let mut found = Vec::from_iter(searches.run(splitters).filter(|&(s, _)| !blocks.is_alone(s)));
    // Most blocks pass or fail each test as a whole, and need no look for each.
    let mut alike = FxHashMap::default();
    for &(state, lanes) in &found {
        let (first, count) = alike.entry(blocks.block_of(state)).or_insert((lanes, 0));
        *count += usize::from(*first == lanes);
    }
    let is_mixed = |block| alike[&block].1 < blocks.span(block).len();
    found.retain(|&(state, _)| is_mixed(blocks.block_of(state)));
    let mut passing = Vec::new();
    for (lane, &(action, class)) in batch.iter().enumerate() {
        passing.clear();
        passing.extend(found.iter().filter(|found| found.1.has(lane)).map(|found| found.0));
        history.split(Test::Reaches(action, class), &passing, true);
        if history.unmatched().is_some() {
            break;
        }
    }
}

fn split_by_lengths(quotient: &Quotient, reversed: &Graph, history: &mut History) {
    let (graph, mut commonest) = (&quotient.graph, quotient.labels.graph.commonest_actions());
    commonest.retain(|&action| action != quotient.internal);
    for size in ALPHABETS.into_iter().filter(|size| size / 2 < commonest.len()) {
        let actions = commonest[..size.min(commonest.len())].to_vec();
        let is_taken = |step: &&Step| step.action == SILENT || actions.contains(&step.action);
        let lengths = longest_traces(graph, reversed, is_taken);
        let length = |state: &StateId| lengths[state.index()];
        let mut states = Vec::from_iter(graph.states().filter(|state| length(state) != INFINITE));
        states.sort_by_key(length);
        for level in states.chunk_by(|a, b| length(a) == length(b)) {
            let test = Test::Lasts { traces: history.traces.len(), length: length(&level[0]) + 1 };
            history.split(test, level, false);
        }
        history.traces.push(Traces { actions, lengths });
    }
}
