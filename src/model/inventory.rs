//! Which labels a model has, and how often. It takes a pass over the model and one over its labels.

use rustc_hash::FxHashMap;

use super::label::{action_name, action_parts, assignment};
use super::{Model, PARTIAL_LABEL};

/// What [`Model::inventory`] lists. No list is in any particular order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inventory<'a> {
    /// The actions, but for the empty one.
    pub actions: Vec<Tally<'a>>,
    /// The names of the actions before their arguments. A multi-action counts for each of its names.
    pub action_names: Vec<Tally<'a>>,
    /// The propositions, as [`Summary`](crate::Summary) counts them.
    pub propositions: Vec<Tally<'a>>,
    /// The names in propositions of the form `name=value`.
    pub variables: Vec<Tally<'a>>,
}

/// A label or a name, and how often it occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally<'a> {
    /// The label or name.
    pub name: &'a [u8],
    /// The transitions or states that have it.
    pub count: usize,
    /// The distinct labels that it stands for: the actions with a name, or the values that a
    /// variable takes in some state. It is 1 for an action or a proposition.
    pub distinct: usize,
}

impl Model {
    /// Lists what there is to hide, rename and observe.
    pub fn inventory(&self) -> Inventory<'_> {
        let (actions, action_names) = self.action_tallies();
        let (propositions, variables) = self.proposition_tallies();
        Inventory { actions, action_names, propositions, variables }
    }

    fn action_tallies(&self) -> (Vec<Tally<'_>>, Vec<Tally<'_>>) {
        let mut actions = Vec::from_iter(self.actions.iter().map(Tally::of_label));
        self.graph.all_steps().iter().for_each(|step| actions[step.action.index()].count += 1);
        actions.retain(|action| !action.name.is_empty());
        let (mut names, mut own) = (Groups::default(), Vec::new());
        for action in &actions {
            // A formula has neither parts nor arguments.
            match self.variables() {
                Some(_) => own.push(names.index(action.name)),
                None => own.extend(action_parts(action.name).map(|p| names.index(action_name(p)))),
            }
            own.sort_unstable();
            own.dedup();
            for index in own.drain(..) {
                names.tallies[index].count += action.count;
                names.tallies[index].distinct += 1;
            }
        }
        (actions, names.tallies)
    }

    fn proposition_tallies(&self) -> (Vec<Tally<'_>>, Vec<Tally<'_>>) {
        let mut propositions = Vec::from_iter(self.propositions.iter().map(Tally::of_label));
        let is_listed = |text: &[u8]| !text.starts_with(PARTIAL_LABEL);
        let mut variables = Groups::default();
        let variable_of = Vec::from_iter(self.propositions.iter().map(|text| {
            let (name, _) =
                assignment(text).filter(|(name, _)| !name.is_empty() && is_listed(text))?;
            Some(variables.index(name) as u32)
        }));
        let mut variables = variables.tallies;
        let mut states_with = vec![0; self.proposition_sets.len()];
        self.set_of.iter().for_each(|&set| states_with[set as usize] += 1);
        // A state with two values of a variable counts once.
        let mut last_set = vec![usize::MAX; variables.len()];
        for (set, &states) in states_with.iter().enumerate().filter(|&(_, &states)| states > 0) {
            for id in self.proposition_sets.get(set) {
                let proposition = &mut propositions[id.index()];
                if let Some(index) = variable_of[id.index()].map(|index| index as usize) {
                    let is_first = std::mem::replace(&mut last_set[index], set) != set;
                    variables[index].count += if is_first { states } else { 0 };
                    variables[index].distinct += usize::from(proposition.count == 0);
                }
                proposition.count += states;
            }
        }
        propositions.retain(|proposition| is_listed(proposition.name));
        (propositions, variables)
    }
}

impl<'a> Tally<'a> {
    fn of_label(name: &'a [u8]) -> Self {
        Tally { name, count: 0, distinct: 1 }
    }
}

/// A tally for each distinct name.
#[derive(Default)]
struct Groups<'a> {
    tallies: Vec<Tally<'a>>,
    indices: FxHashMap<&'a [u8], u32>,
}

impl<'a> Groups<'a> {
    fn index(&mut self, name: &'a [u8]) -> usize {
        // Labels are sorted, so most have the name of the one before.
        if self.tallies.last().is_some_and(|last| last.name == name) {
            return self.tallies.len() - 1;
        }
        *self.indices.entry(name).or_insert_with(|| {
            self.tallies.push(Tally { name, count: 0, distinct: 0 });
            self.tallies.len() as u32 - 1
        }) as usize
    }
}
