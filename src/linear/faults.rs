//! The goal of a refinement check, after Laveaux, Groote and Willemse, "Correct and efficient
//! antichain algorithms for refinement checking" (2021). An upper side that can diverge allows
//! everything, so that is asked before anything else.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::problem::{Failures, Problem};
use super::search::Goal;
use super::subsets::SetId;
use crate::model::{ActionId, StateId};

/// A set of more states is looked through only once.
const FEW_STATES: usize = if cfg!(test) { 1 } else { 16 };

/// What the lower side has after a trace, and the upper one lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The trace itself, by its last letter.
    Trace,
    /// A stable state that offers only `offered`.
    Refusal {
        offered: Vec<ActionId>,
        /// An action of each of the `others` that is not offered, sorted.
        refused: Vec<ActionId>,
        /// The upper side's offers. Each of its stable states has all the actions of one of them.
        others: Vec<Vec<ActionId>>,
    },
    Divergence,
}

/// The goal, with what it knows of the sets of one search.
#[derive(Clone, Default)]
pub(super) struct Refinement {
    diverges: FxHashMap<SetId, bool>,
    /// The numbers of the offers of a set's states, rising.
    offers: FxHashMap<SetId, Vec<u32>>,
}

impl Goal for Refinement {
    type Fault = Fault;

    fn excuses(&mut self, problem: &Problem, set: SetId, states: &[StateId]) -> bool {
        let Some(Failures { diverges, .. }) = &problem.failures else { return false };
        let any = || states.iter().any(|state| diverges[state.index()]);
        if states.len() > FEW_STATES {
            *self.diverges.entry(set).or_insert_with(any)
        } else {
            any()
        }
    }

    fn fault(
        &mut self,
        problem: &Problem,
        state: StateId,
        set: SetId,
        states: &[StateId],
    ) -> Option<Fault> {
        if states.is_empty() {
            return Some(Fault::Trace);
        }
        let Failures { offers, offers_of, diverges } = problem.failures.as_ref()?;
        if diverges[state.index()] {
            return Some(Fault::Divergence);
        }
        let own = Some(offers_of.get(state.index())).filter(|own| !own.is_empty())?;
        let collect = || {
            let mut all =
                Vec::from_iter(states.iter().flat_map(|s| offers_of.get(s.index())).copied());
            all.sort_unstable();
            all.dedup();
            all
        };
        let others: &[u32] = match states.len() > FEW_STATES {
            true => self.offers.entry(set).or_insert_with(collect),
            false => &collect(),
        };
        let offer = |&number: &u32| offers.get(number as usize);
        // The offers are sorted, so those that start with one action are neighbours.
        let is_matched = |number: &&u32| {
            let is_offered = |action: &ActionId| offer(number).binary_search(action).is_ok();
            let mut starts = offer(number).iter().map(Some).chain([None]);
            others.binary_search(number).is_ok()
                || starts.any(|first| {
                    let rest =
                        &others[others.partition_point(|other| offer(other).first() < first)..];
                    let mut alike =
                        rest.iter().map(offer).take_while(|other| other.first() == first);
                    alike.any(|other| other.iter().all(is_offered))
                })
        };
        let offered = offer(own.iter().find(|number| !is_matched(number))?).to_vec();
        Some(refusal(offered, others.iter().map(|number| offer(number).to_vec()).collect()))
    }
}

/// Picks few actions to refuse, from the smallest offers first.
fn refusal(offered: Vec<ActionId>, mut others: Vec<Vec<ActionId>>) -> Fault {
    others.sort_by_key(Vec::len);
    let mut refused = BTreeSet::new();
    for other in &others {
        if !other.iter().any(|action| refused.contains(action)) {
            refused.extend(other.iter().find(|action| offered.binary_search(action).is_err()));
        }
    }
    Fault::Refusal { offered, refused: refused.into_iter().collect(), others }
}
