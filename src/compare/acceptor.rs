//! Two automata as the antichain search takes them.

use super::union::{Union, visible, visible_text};
use crate::error::Result;
use crate::language::letters;
use crate::linear::{self, ACCEPTS, Counterexample, Question};
use crate::model::paths::can_reach;
use crate::model::{ActionId, ClassId, Graph, Lists, Model, Names, StateId, Step};
use crate::relation::Linear;

/// A union without the steps that lead to no accepting state, with one action for all letters that
/// have the same edges, and with acceptance as a step into one more state.
pub(super) struct Acceptor {
    model: Model,
    initial: [Vec<StateId>; 2],
    /// For each action of the union, the one that stands for it.
    leaders: Vec<ActionId>,
    /// The leader of each of the model's actions but the first, which is [`ACCEPTS`].
    letters: Vec<ActionId>,
}

impl Acceptor {
    pub(super) fn new(union: &Union) -> Acceptor {
        let _phase = tracing::info_span!("trim").entered();
        let graph = &union.model.graph;
        let accepts = accepting_states(union);
        let is_live = can_reach(graph, |state| accepts[state.index()]);
        let epsilon = union.model.internal_action().ok().flatten();
        let classes = letters::classes(graph, union.model.actions.len());
        // ε is the least action, so it leads its class. The others there must still count as letters.
        let leader = |(action, class): (ActionId, &ClassId)| {
            let leader = ActionId(classes.leaders()[class.index()].0);
            if Some(leader) == epsilon { action } else { leader }
        };
        let leaders = Vec::from_iter(union.model.actions().zip(classes.classes()).map(leader));

        let end = Step { action: ACCEPTS, target: StateId::new(graph.state_count()) };
        let mut trimmed = Graph::with_capacity(graph.state_count() + 1, 0);
        for state in graph.states() {
            let steps = graph.steps(state).iter();
            let kept = steps
                .filter(|s| leaders[s.action.index()] == s.action && is_live[s.target.index()]);
            let moved = kept.map(|&step| Step { action: ActionId(step.action.0 + 1), ..step });
            trimmed.push_state(accepts[state.index()].then_some(end).into_iter().chain(moved));
        }
        trimmed.push_state([]);

        let (mut actions, mut sets) = (Lists::default(), Lists::default());
        let used = trimmed.compact_actions(union.model.actions.len() + 1);
        used.iter().for_each(|action| actions.push(&action.0.to_be_bytes()));
        sets.push(&[]);
        let model = Model {
            proposition_sets: sets,
            set_of: vec![0; trimmed.state_count()],
            internal: epsilon.map(|action| (action.0 + 1).to_be_bytes().to_vec()),
            ..Model::unlabelled(trimmed, actions, union.model.initial.clone(), Names::Numbers(0))
        };
        let letters = used.iter().skip(1).map(|action| ActionId(action.0 - 1)).collect();
        Acceptor { model, initial: union.initial_states(), leaders, letters }
    }

    pub(super) fn question(&self) -> Question<'_> {
        let has_epsilon = matches!(self.model.internal_action(), Ok(Some(_)));
        let relation = if has_epsilon { Linear::WeakTraces } else { Linear::Traces };
        Question { model: &self.model, initial: &self.initial, relation }
    }

    /// The letters of a word that was `found` here.
    pub(super) fn word<'u>(&self, union: &'u Union, found: &Counterexample) -> Vec<&'u [u8]> {
        let read = found.trace[1..found.trace.len() - 1].iter();
        let actions = read.map(|letter| self.letters[letter.action.index() - 1]);
        actions.map(|id| visible_text(union.model.action(id)).expect("a word has no ε")).collect()
    }

    /// The runs here on a word that only side `lower` accepts.
    pub(super) fn follow(
        &self,
        union: &Union,
        lower: usize,
        word: &[&[u8]],
    ) -> Result<Counterexample> {
        let action = |letter: &&[u8]| {
            let leader = self.leaders[union.model.find_action(&visible(letter))?.index()];
            Some(ActionId::new(self.letters.binary_search(&leader).ok()? + 1))
        };
        let actions = word.iter().map(|letter| action(letter).expect("a side reads the letter"));
        linear::along(self.question(), lower, actions.chain([ACCEPTS]))
    }
}

/// Whether each state of the union accepts. The two sides may mark that in different ways.
fn accepting_states(union: &Union) -> Vec<bool> {
    let marks = union.sides().map(Model::marks_of_sets);
    let origins = union.origins().into_iter();
    let set = |side: usize, state: StateId| union.sides()[side].set_of[state.index()] as usize;
    origins.map(|(side, state)| !marks[side].get(set(side, state)).is_empty()).collect()
}
