//! Gives a finished model other actions or propositions, and restores the order of its tables.
//! The cost is that of sorting the tables, and one pass over the transitions or the states.

use super::limits::MAX_TRANSITIONS;
use super::{ActionId, Graph, Interner, Lists, Model, Originals, PropositionId, StateId, Step};
use crate::error::{Error, Result};

/// How a proposition starts that stands for a partial label of HOA.
pub(crate) const PARTIAL_LABEL: &[u8] = b"simq:partial[";

impl Model {
    /// Keeps a copy of the transitions, so that [`Model::original_action`] can tell what they were
    /// called before they were hidden or renamed. [`Model::split_actions`] discards the copy.
    pub fn remember_actions(&mut self) {
        let now = (0..self.actions.len()).map(ActionId::new).collect();
        let originals = Originals { graph: self.graph.clone(), actions: self.actions.clone(), now };
        self.originals = Some(Box::new(originals));
    }

    /// The action that a transition had at the call of [`Model::remember_actions`], or `None` if it
    /// had the same. Where several transitions have become this one, it is the first of theirs.
    pub fn original_action(
        &self,
        source: StateId,
        action: &[u8],
        target: StateId,
    ) -> Option<&[u8]> {
        let Originals { graph, actions, now } = self.originals.as_deref()?;
        let is_it =
            |step: &&Step| step.target == target && self.action(now[step.action.index()]) == action;
        let mut texts =
            graph.steps(source).iter().filter(is_it).map(|s| actions.get(s.action.index()));
        texts.clone().next().filter(|_| texts.all(|text| text != action))
    }

    /// Renames action `a` to `texts[a]`. Transitions that become equal count once.
    pub(crate) fn rename_actions(&mut self, texts: &Lists<u8>) {
        let mut table = Interner::default();
        let numbers: Vec<usize> = texts.iter().map(|text| table.intern(text)).collect();
        let (actions, rank) = table.into_sorted();
        let renamed: Vec<ActionId> = numbers.iter().map(|&number| ActionId(rank[number])).collect();
        self.graph.rename_actions(&renamed);
        self.actions = actions;
        if let Some(originals) = &mut self.originals {
            originals.now.iter_mut().for_each(|action| *action = renamed[action.index()]);
        }
    }

    /// Replaces each transition with action `a` by one for each action that `lists[a]` names by its
    /// number in `texts`.
    pub(crate) fn replace_actions(
        &mut self,
        texts: Interner<u8>,
        lists: &Lists<u32>,
    ) -> Result<()> {
        let numbers = |step: &Step| lists.get(step.action.index());
        let count: usize = self.graph.all_steps().iter().map(|step| numbers(step).len()).sum();
        if count > MAX_TRANSITIONS {
            return Err(Error::TooLarge(format!(
                "{count} transitions are more than the limit of {MAX_TRANSITIONS}"
            )));
        }
        let (actions, rank) = texts.into_sorted();
        let mut graph = Graph::with_capacity(self.state_count(), count);
        for state in self.states() {
            graph.push_state(self.graph.steps(state).iter().flat_map(|step| {
                let renamed = numbers(step).iter().map(|&number| ActionId(rank[number as usize]));
                renamed.map(|action| Step { action, target: step.target })
            }));
        }
        (self.graph, self.actions, self.originals) = (graph, actions, None);
        Ok(())
    }

    /// Gives state `s` the propositions that `sets[self.set_of[s]]` lists by their numbers in
    /// `texts`. A list may be in any order, have repeats, and equal another.
    pub(crate) fn replace_propositions(&mut self, texts: Interner<u8>, sets: &Lists<u32>) {
        let (propositions, rank) = texts.into_sorted();
        let mut table = Interner::with_capacity(sets.len() + 1);
        table.intern(&[]);
        let mut members = Vec::new();
        let mut intern = |set: &[u32]| {
            members.clear();
            members.extend(set.iter().map(|&number| PropositionId(rank[number as usize])));
            members.sort_unstable();
            members.dedup();
            table.intern(&members)
        };
        let numbers: Vec<usize> = sets.iter().map(&mut intern).collect();
        let (proposition_sets, rank) = table.into_sorted();
        self.set_of.iter_mut().for_each(|set| *set = rank[numbers[*set as usize]]);
        (self.propositions, self.proposition_sets) = (propositions, proposition_sets);
    }
}
