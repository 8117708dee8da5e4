//! What a search works on: an automaton, what the failures see of its states, and what simulation
//! has found out so far.

use std::borrow::Cow;

use super::automaton::{Automaton, START};
use crate::error::Result;
use crate::model::{ActionId, ClassId, Interner, Lists, Model, StateId};
use crate::monitor::Monitor;
use crate::relation::{Linear, Solved};
use crate::sim::{Need, Order};

/// Up to this many states are compared pair by pair, which needs no scratch space.
const FEW_STATES: usize = if cfg!(test) { 2 } else { 32 };
/// A dense order is followed to only this many states, so that pruning costs a constant per pair.
const MOST_UPPERS: usize = 32;

/// Two sides of one model, and the relation under which they are compared.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub(crate) model: &'a Model,
    pub(crate) initial: &'a [Vec<StateId>; 2],
    pub(crate) relation: Linear,
}

impl<'a> Question<'a> {
    pub(super) fn automaton(self) -> Result<Automaton<'a>> {
        let internal = if self.relation.is_weak() { self.model.internal_action()? } else { None };
        Ok(Automaton::new(self.model, internal, self.initial))
    }
}

/// A form of a [`Question`]. Its letters and offers have the actions of the question's model.
pub(super) struct Problem<'a> {
    pub(super) automaton: Automaton<'a>,
    pub(super) relation: Linear,
    /// `None` if the relation sees only traces.
    pub(super) failures: Option<Failures>,
    /// For each state of the question's model, the equivalent one here, unless that was dropped.
    pub(super) image: Vec<Option<StateId>>,
    /// Whether each side is known to be below the other.
    pub(super) is_proved: [bool; 2],
    pub(super) stage: Stage,
}

/// How far simulation has come.
#[expect(clippy::large_enum_variant, reason = "a problem has only one")]
pub(super) enum Stage {
    Unsimulated,
    /// The automaton has no silent steps, similar states or dominated steps.
    Minimal,
    /// Its whole order is known too. A state has all behaviours of those below it.
    Ordered {
        order: Order,
        uppers: Lists<StateId>,
    },
}

/// What the failures see of the states. A state without silent steps is *stable*, and its *offer*
/// is the set of its actions. It refuses all others.
pub(super) struct Failures {
    /// Each offer is sorted, and so is their list. The first is the empty one.
    pub(super) offers: Lists<ActionId>,
    /// For each state, the numbers of its offers. Once silent steps are gone, it has those of the
    /// states that they led to.
    pub(super) offers_of: Lists<u32>,
    /// Whether each state can stay silent for ever. All are false if the relation ignores that.
    pub(super) diverges: Vec<bool>,
}

impl Failures {
    fn new(automaton: &Automaton, relation: Linear) -> Option<Failures> {
        let diverges = match relation {
            Linear::Traces | Linear::WeakTraces => return None,
            Linear::Failures => vec![false; automaton.graph.state_count()],
            Linear::FailuresDivergences => automaton.divergent(),
        };
        let (mut offers, mut actions) = (Interner::default(), Vec::new());
        offers.intern(&[]);
        let numbers = Vec::from_iter(automaton.graph.states().map(|state| {
            automaton.silent_steps(state).is_empty().then(|| {
                automaton.enabled(state, &mut actions);
                offers.intern(&actions)
            })
        }));
        let ((offers, rank), mut offers_of) = (offers.into_sorted(), Lists::default());
        numbers.iter().for_each(|number| offers_of.push(number.map(|n| rank[n]).as_slice()));
        Some(Failures { offers, offers_of, diverges })
    }
}

impl<'a> Problem<'a> {
    /// The question as it stands.
    pub(super) fn plain(question: Question<'a>) -> Result<Self> {
        let image = question.model.states().map(Some).collect();
        Ok(Problem::new(question.automaton()?, question.relation, image))
    }

    /// The question on the quotient under a bisimulation that keeps the relation.
    pub(super) fn reduced(question: Question, monitor: Monitor<'_>) -> Result<Self> {
        let Question { model, initial, relation } = question;
        let method = relation.bisimulation().into();
        let solved = Solved::new(model, method, Need::Classes, false, monitor)?;
        let class = |state: StateId| solved.class_of(state).as_state();
        let initial = initial.each_ref().map(|states| states.iter().copied().map(class).collect());
        let graph = solved.order.pruned(&solved.model.graph).into_owned();
        let quotient = solved.model.derive(graph, solved.order.classes.leaders(), Vec::new());

        let Automaton { graph, mut letters, silent, initial } =
            Question { model: &quotient, initial: &initial, relation }.automaton()?;
        let actions = quotient.actions_in(model);
        for letter in letters.iter_mut().filter(|letter| letter.action != START) {
            letter.action = actions[letter.action.index()].expect("a quotient adds no action");
        }
        let automaton =
            Automaton { graph: Cow::Owned(graph.into_owned()), letters, silent, initial };
        Ok(Problem::new(automaton, relation, model.states().map(|s| Some(class(s))).collect()))
    }

    fn new(automaton: Automaton<'a>, relation: Linear, image: Vec<Option<StateId>>) -> Self {
        let failures = Failures::new(&automaton, relation);
        let is_proved = [automaton.initial[0] == automaton.initial[1]; 2];
        Problem { automaton, relation, failures, image, is_proved, stage: Stage::Unsimulated }
    }

    #[inline]
    pub(super) fn order(&self) -> Option<&Order> {
        match &self.stage {
            Stage::Unsimulated | Stage::Minimal => None,
            Stage::Ordered { order, .. } => Some(order),
        }
    }

    /// Whether `state` is known to be below a member of the sorted `set`.
    #[inline]
    pub(super) fn is_covered(&self, state: StateId, set: &[StateId]) -> bool {
        let is_member = |state: &StateId| set.binary_search(state).is_ok();
        is_member(&state)
            || self.order().is_some_and(|order| {
                let class = |state| order.classes.class_of(state);
                match set.len() > FEW_STATES {
                    true => self.above(state).iter().any(is_member),
                    false => set.iter().any(|&upper| order.class_le(class(state), class(upper))),
                }
            })
    }

    /// Some states that are strictly above `state`: all that are known, unless those are many.
    #[inline]
    pub(super) fn above(&self, state: StateId) -> &[StateId] {
        match &self.stage {
            Stage::Unsimulated | Stage::Minimal => &[],
            Stage::Ordered { uppers, .. } => uppers.get(state.index()),
        }
    }

    /// Takes the whole order, whose first states are those of the automaton.
    pub(super) fn set_order(&mut self, order: Order) {
        let (graph, mut uppers) = (&self.automaton.graph, Lists::default());
        for state in graph.states() {
            let classes = order.above(order.classes.class_of(state));
            let states = classes.map(|class| order.classes.leaders()[class.index()]);
            let own = states.filter(|upper| upper.index() < graph.state_count());
            uppers.push(&Vec::from_iter(own.take(MOST_UPPERS)));
        }
        self.stage = Stage::Ordered { order, uppers };
    }

    /// Drops the states that are known to be strictly below another of them.
    pub(super) fn keep_maximal(&self, states: &mut Vec<StateId>) -> Result<()> {
        let Some(order) = self.order().filter(|_| states.len() > 1) else { return Ok(()) };
        let class = |state: &StateId| order.classes.class_of(*state);
        if states.len() > FEW_STATES {
            let maximal = order.maximal(states, Monitor::NONE)?;
            states.retain(|state| maximal.binary_search(&class(state)).is_ok());
        } else {
            let classes = Vec::from_iter(states.iter().map(class));
            let is_below = |lower, &upper: &ClassId| lower != upper && order.class_le(lower, upper);
            states.retain(|state| !classes.iter().any(|upper| is_below(class(state), upper)));
        }
        Ok(())
    }
}
