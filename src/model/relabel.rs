//! Gives a finished model other actions or propositions, and restores the order of its tables.
//! The cost is that of sorting the tables, and one pass over the transitions or the states.

use super::{ActionId, Interner, Lists, Model, PropositionId};

/// How a proposition starts that stands for a partial label of HOA.
pub(crate) const PARTIAL_LABEL: &[u8] = b"simq:partial[";

impl Model {
    /// Renames action `a` to `texts[a]`. Transitions that become equal count once.
    pub(crate) fn rename_actions(&mut self, texts: &Lists<u8>) {
        let mut table = Interner::default();
        let numbers: Vec<usize> = texts.iter().map(|text| table.intern(text)).collect();
        let (actions, rank) = table.into_sorted();
        let renamed: Vec<ActionId> = numbers.iter().map(|&number| ActionId(rank[number])).collect();
        self.graph.rename_actions(&renamed);
        self.actions = actions;
    }

    /// Gives state `s` the propositions that `sets[self.set_of[s]]` lists by their numbers in
    /// `texts`. A list may be in any order, and may equal another.
    pub(crate) fn replace_propositions(&mut self, texts: Interner<u8>, sets: &Lists<u32>) {
        let (propositions, rank) = texts.into_sorted();
        let mut table = Interner::with_capacity(sets.len() + 1);
        table.intern(&[]);
        let mut members = Vec::new();
        let mut intern = |set: &[u32]| {
            members.clear();
            members.extend(set.iter().map(|&number| PropositionId(rank[number as usize])));
            members.sort_unstable();
            table.intern(&members)
        };
        let numbers: Vec<usize> = sets.iter().map(&mut intern).collect();
        let (proposition_sets, rank) = table.into_sorted();
        self.set_of.iter_mut().for_each(|set| *set = rank[numbers[*set as usize]]);
        (self.propositions, self.proposition_sets) = (propositions, proposition_sets);
    }
}
