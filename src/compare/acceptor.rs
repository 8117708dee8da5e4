//! Two automata as the antichain search takes them.

use super::union::{Union, visible, visible_text};
use crate::error::Result;
use crate::language::letters;
use crate::linear::{self, ACCEPTS, Counterexample, Question};
use crate::model::paths::can_reach;
use crate::model::{ActionId, ClassId, Graph, Lists, Model, Names, StateId, Step};
use crate::relation::Linear;

/// Reversing costs a few passes, so it must promise one more branch for this many transitions.
const MARGIN: usize = 16;

/// A union without the steps that lead to no accepting state, with one action for all letters that
/// have the same edges, and with acceptance as a step into one more state. It may read the words
/// from their ends.
pub(super) struct Acceptor {
    model: Model,
    initial: [Vec<StateId>; 2],
    /// For each action of the union, the one that stands for it.
    leaders: Vec<ActionId>,
    /// The leader of each of the model's actions but the first, which is [`ACCEPTS`].
    letters: Vec<ActionId>,
    is_reversed: bool,
}

impl Acceptor {
    pub(super) fn new(union: &Union, is_reversed: bool) -> Acceptor {
        let _phase = tracing::info_span!("trim").entered();
        let reversed = is_reversed.then(|| union.model.graph.reversed());
        let graph = reversed.as_ref().unwrap_or(&union.model.graph);
        let end = Step { action: ACCEPTS, target: StateId::new(graph.state_count()) };
        let (mut initial, mut ends) = (union.initial_states(), accepting_states(union));
        if is_reversed {
            std::mem::swap(&mut initial, &mut ends);
            initial.iter_mut().filter(|own| own.is_empty()).for_each(|own| own.push(end.target));
        }
        let mut accepts = vec![false; graph.state_count()];
        ends.iter().flatten().for_each(|state| accepts[state.index()] = true);
        let is_live = can_reach(graph, |state| accepts[state.index()]);
        let epsilon = union.model.internal_action().ok().flatten();
        let classes = letters::classes(graph, union.model.actions.len());
        // ε is the least action, so it leads its class. The others there must still count as letters.
        let leader = |(action, class): (ActionId, &ClassId)| {
            let leader = ActionId(classes.leaders()[class.index()].0);
            if Some(leader) == epsilon { action } else { leader }
        };
        let leaders = Vec::from_iter(union.model.actions().zip(classes.classes()).map(leader));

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
            ..Model::unlabelled(trimmed, actions, vec![end.target], Names::Numbers(0))
        };
        let letters = used.iter().skip(1).map(|action| ActionId(action.0 - 1)).collect();
        Acceptor { model, initial, leaders, letters, is_reversed }
    }

    /// Whether the states have more actions on the steps into them than on those out of them. There
    /// is then less to choose against the steps, and the sets of a search tend to be smaller.
    pub(super) fn branches_less_in_reverse(&self) -> bool {
        let branches = |graph: &Graph| graph.states().flat_map(|s| graph.branches(s)).count();
        // A step for acceptance is a branch in one direction alone.
        let graph = &self.model.graph;
        let ends = graph.all_steps().iter().filter(|step| step.action == ACCEPTS).count();
        branches(&graph.reversed()) + ends > branches(graph) + graph.transition_count() / MARGIN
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
        let texts =
            actions.map(|id| visible_text(union.model.action(id)).expect("a word has no ε"));
        if self.is_reversed { texts.rev().collect() } else { texts.collect() }
    }

    /// The runs on a word that only side `lower` accepts. This must not be reversed.
    pub(super) fn follow(
        &self,
        union: &Union,
        lower: usize,
        word: &[&[u8]],
    ) -> Result<Counterexample> {
        let action = |letter: &&[u8]| {
            let leader = self.leaders[union.model.find_action(visible(letter))?.index()];
            Some(ActionId::new(self.letters.binary_search(&leader).ok()? + 1))
        };
        let actions = word.iter().map(|letter| action(letter).expect("a side reads the letter"));
        linear::along(self.question(), lower, actions.chain([ACCEPTS]))
    }
}

/// Each side's accepting states in the union. The two may mark them in different ways.
fn accepting_states(union: &Union) -> [Vec<StateId>; 2] {
    let (sides, mut accepting) = (union.sides(), [Vec::new(), Vec::new()]);
    let marks = sides.map(Model::marks_of_sets);
    for (state, (side, origin)) in union.model.states().zip(union.origins()) {
        let set = sides[side].set_of[origin.index()] as usize;
        accepting[side].extend((!marks[side].get(set).is_empty()).then_some(state));
    }
    accepting
}
