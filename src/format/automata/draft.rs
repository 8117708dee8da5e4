//! An automaton that is being read.

use super::states::States;
use crate::error::{Result, show};
use crate::format::{Notes, ReadOptions};
use crate::model::automaton::{ACCEPTING, Alphabet, Signature, Words};
use crate::model::condition::Condition;
use crate::model::{Lists, Model, ModelBuilder, StateId};
use crate::warning::{Warning, WarningKind};

#[derive(Default)]
pub(crate) struct Draft {
    /// It has the transitions, under the ids that `states` gives.
    pub(crate) builder: ModelBuilder,
    pub(crate) states: States,
    pub(crate) initial: StateSet,
    pub(crate) accepting: StateSet,
}

/// Some states, or all the others.
#[derive(Default)]
pub(crate) struct StateSet {
    pub(crate) named: Vec<StateId>,
    pub(crate) is_complement: bool,
}

impl StateSet {
    fn members(self, count: usize) -> Vec<StateId> {
        if !self.is_complement {
            return self.named;
        }
        let mut is_member = vec![true; count];
        self.named.iter().for_each(|state| is_member[state.index()] = false);
        (0..count).filter(|&state| is_member[state]).map(StateId::new).collect()
    }
}

impl Draft {
    /// The model, whose signature has no name and declares no letter. `lists_all` says that a list
    /// of states should have every one.
    pub(crate) fn finish(
        mut self,
        words: Option<Words>,
        lists_all: bool,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Model> {
        let needs_initial = options.initial.is_empty() || self.states.is_empty();
        let is_fresh = needs_initial
            && self.initial.named.is_empty()
            && (!self.initial.is_complement || self.states.is_empty());
        if is_fresh {
            let fresh = self.states.fresh();
            self.initial = StateSet { named: vec![fresh], is_complement: false };
            self.accepting.named.extend(self.accepting.is_complement.then_some(fresh));
            notes.warnings.push(no_initial_state());
        }
        let Draft { mut builder, states, mut initial, mut accepting } = self;
        let order = states.into_order();
        if order.changes_ids() {
            let ids = builder.mentions().chain(&mut initial.named).chain(&mut accepting.named);
            ids.for_each(|id| *id = order.index(*id));
        }
        builder.set_state_count(order.count);
        let initial = initial.members(order.count);
        initial.iter().for_each(|&state| builder.add_initial(state));
        if initial.is_empty() && !needs_initial {
            // The caller replaces it.
            builder.add_initial(StateId(0));
        }
        let mark = builder.proposition(ACCEPTING);
        for state in accepting.members(order.count) {
            builder.push_proposition(state, mark);
        }
        let alphabet = Alphabet::Letters(Lists::default());
        let signature = Some(Box::new(Signature::new(words, Condition::buchi(), alphabet)));
        let model = Model { names: order.names, signature, ..builder.build()? };
        notes
            .warnings
            .extend(loose_end(&model).filter(|_| !is_fresh && options.initial.is_empty()));
        let is_meant = |state: &StateId| !is_fresh || *state != initial[0];
        if let Some(state) = model.states().skip(order.listed).find(is_meant).filter(|_| lists_all)
        {
            let name = show(&model.state_name(state));
            let text = format!("{name} is not in the list of states; it is read as one more");
            notes.warnings.push(Warning::new(WarningKind::Inconsistent, text));
        }
        Ok(model)
    }
}

/// A warning if there are transitions, but none starts a run or none ends in an accepting state,
/// and some state to blame is on no transition at all. Its name is then likely to be mistyped.
fn loose_end(model: &Model) -> Option<Warning> {
    let steps = Some(model.graph.all_steps()).filter(|steps| !steps.is_empty())?;
    let accepts = |state: StateId| !model.proposition_ids(state).is_empty();
    let is_left = |state: StateId| !model.graph.steps(state).is_empty();
    let (role, state) = if !model.initial.iter().any(|&state| is_left(state) || accepts(state)) {
        let first = model.initial[0];
        ("initial", Some(first).filter(|_| steps.iter().all(|step| step.target != first))?)
    } else if model.states().any(|state| accepts(state) && is_left(state))
        || model.initial.iter().any(|&state| accepts(state))
        || steps.iter().any(|step| accepts(step.target))
    {
        return None;
    } else {
        ("accepting", model.states().find(|&state| accepts(state))?)
    };
    let name = show(&model.state_name(state));
    let text = format!("the {role} state {name} is on no transition, and the language is empty");
    Some(Warning::new(WarningKind::Inconsistent, text))
}

/// The warning that goes with a fresh initial state.
pub(crate) fn no_initial_state() -> Warning {
    let text = "no state is initial, so the language is empty; one initial state without \
                transitions is added";
    Warning::new(WarningKind::InitialState, text).with_advice("--initial names another")
}
