//! The simulation of the output by the input.
//!
//! Each output step is a step of some member of its class, so the order always knows an answer.
//! Where steps are silent, the search for it takes twice as many states each time, the nearest
//! first. The checker does the same, and so never has to walk much further.

use rustc_hash::FxHashMap;

use super::maker::{FEW, Maker, spend};
use super::pair_set::PairSet;
use crate::model::{ActionId, ClassId, StateId, Step};

/// A step of the input, ordered so that it can be found by the class of its target.
type Offer = (ActionId, ClassId, StateId);

impl Maker<'_> {
    /// The pairs that show the output to be below the input.
    pub(super) fn downwards(&self, budget: &mut usize) -> Option<PairSet> {
        let mut listed = PairSet::new(self.input.state_count());
        let action = ActionId::default();
        let initial = self.offers(self.input.initial.iter().map(|&target| Step { action, target }));
        for &target in &self.output.initial {
            self.list_input_answer(action, target, &initial, &mut listed)?;
        }

        let input_action = self.output.actions_in(self.input);
        // The offers of states with many steps, which may be in many pairs.
        let mut kept: FxHashMap<StateId, Vec<Offer>> = FxHashMap::default();
        // For each state, the last value of `next` whose walk came by.
        let mut last_walk = vec![0; self.silent.map_or(0, |_| self.input.state_count())];
        let (mut open, mut walk) = (Vec::new(), Vec::new());
        let mut next = 0;
        while let Some(&(root, lower)) = listed.found.get(next) {
            next += 1;
            self.report(next)?;
            let mut answer = |open: &mut Vec<Step>, offers: &[Offer]| {
                open.retain(|step| {
                    let list = |a| self.list_input_answer(a, step.target, offers, &mut listed);
                    input_action[step.action.index()].and_then(list).is_none()
                });
            };
            open.extend_from_slice(self.output.graph.steps(lower));
            spend(budget, 1 + open.len())?;
            if self.input.graph.steps(root).len() > FEW * FEW {
                answer(&mut open, kept.entry(root).or_insert_with(|| self.offers_of(&[root])));
            } else {
                answer(&mut open, &self.offers_of(&[root]));
            }

            walk.clear();
            walk.push(root);
            let (mut followed, mut offered) = (0, 1);
            while !open.is_empty() {
                while followed < walk.len() && walk.len() <= 2 * offered {
                    let state = walk[followed];
                    followed += 1;
                    let steps = self.input.graph.steps(state).iter();
                    for step in steps.filter(|&&step| self.is_silent(state, step)) {
                        if std::mem::replace(&mut last_walk[step.target.index()], next) != next {
                            walk.push(step.target);
                        }
                    }
                }
                let fresh = &walk[offered..walk.len().min(2 * offered + 1)];
                if fresh.is_empty() {
                    return None;
                }
                offered += fresh.len();
                let steps: usize = fresh.iter().map(|&s| self.input.graph.steps(s).len()).sum();
                spend(budget, fresh.len() + steps)?;
                answer(&mut open, &self.offers_of(fresh));
            }
        }
        Some(listed)
    }

    /// The visible steps of some input states.
    fn offers_of(&self, states: &[StateId]) -> Vec<Offer> {
        self.offers(states.iter().flat_map(|&state| {
            let steps = self.input.graph.steps(state).iter().copied();
            steps.filter(move |&step| !self.is_silent(state, step))
        }))
    }

    fn offers(&self, steps: impl Iterator<Item = Step>) -> Vec<Offer> {
        let mut offers = Vec::from_iter(steps.map(|s| (s.action, self.class(s.target), s.target)));
        offers.sort_unstable();
        offers
    }

    /// Lists the output state `lower` below the target of an offer with this action, if one fits.
    fn list_input_answer(
        &self,
        action: ActionId,
        lower: StateId,
        offers: &[Offer],
        listed: &mut PairSet,
    ) -> Option<()> {
        let row = &offers[offers.partition_point(|offer| offer.0 < action)..];
        let row = &row[..row.partition_point(|offer| offer.0 == action)];
        let is_listed = |answer| listed.contains(answer, lower);
        let of_class = |class| {
            let rest = row[row.partition_point(|offer| offer.1 < class)..].iter().take(FEW);
            let members = rest.take_while(|offer| offer.1 == class).map(|offer| offer.2);
            members.min_by_key(|&member| !is_listed(member))
        };
        let all = row.iter().map(|offer| (offer.1, offer.2));
        let answer = self.choose(self.outputs.class(lower), all, of_class, is_listed, false)?;
        listed.insert(answer, lower);
        Some(())
    }
}
