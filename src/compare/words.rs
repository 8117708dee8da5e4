//! Compares two automata by the finite words that they accept, and explains a word that only one has.

use super::explanation::Explanation;
use super::formula::{Formula, Nodes, Operator};
use super::story;
use super::union::{Union, visible, visible_text};
use crate::error::Result;
use crate::language::letters;
use crate::linear::{self, ACCEPTS, Counterexample, Question, Wanted};
use crate::model::PropositionId;
use crate::model::automaton::{ACCEPTING, Words};
use crate::model::paths::can_reach;
use crate::model::{ActionId, Graph, Interner, Lists, Model, ModelBuilder, Names, StateId, Step};
use crate::monitor::Monitor;
use crate::relation::Linear;
use crate::symbolic;

/// The union as the search takes it: without the steps that lead to no accepting state, with one
/// action for all letters that have the same edges, and with acceptance as a step into one more state.
pub(super) struct Acceptor {
    model: Model,
    initial: [Vec<StateId>; 2],
    /// An action of the union for each of the model's but the first, which is [`ACCEPTS`].
    letters: Vec<ActionId>,
    max_memory: Option<u64>,
}

impl Acceptor {
    pub(super) fn new(union: &Union, max_memory: Option<u64>) -> Acceptor {
        let _phase = tracing::info_span!("trim").entered();
        let graph = &union.model.graph;
        let accepts = accepting_states(union);
        let is_live = can_reach(graph, |state| accepts[state.index()]);
        let epsilon = union.model.internal_action().ok().flatten();
        let classes = letters::classes(graph, union.model.actions.len());
        // ε is the least action, so it leads its class. The others there must still count as letters.
        let is_kept = |action: &ActionId| {
            let leader = classes.leaders()[classes.classes()[action.index()].index()];
            leader.index() == action.index() || Some(ActionId(leader.0)) == epsilon
        };
        let is_kept = Vec::from_iter(union.model.actions().map(|action| is_kept(&action)));

        let end = Step { action: ACCEPTS, target: StateId::new(graph.state_count()) };
        let mut trimmed = Graph::with_capacity(graph.state_count() + 1, 0);
        for state in graph.states() {
            let steps = graph.steps(state).iter();
            let kept = steps.filter(|s| is_kept[s.action.index()] && is_live[s.target.index()]);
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
        Acceptor { model, initial: union.initial_states(), letters, max_memory }
    }

    fn has_epsilon(&self) -> bool {
        matches!(self.model.internal_action(), Ok(Some(_)))
    }

    /// A word for each of the `lower` sides that accepts one which the other does not.
    pub(super) fn search(
        &self,
        lower: &[usize],
        wanted: Wanted,
        monitor: Monitor<'_>,
    ) -> Result<Vec<Counterexample>> {
        let relation = if self.has_epsilon() { Linear::WeakTraces } else { Linear::Traces };
        let question = Question { model: &self.model, initial: &self.initial, relation };
        linear::words(question, lower, wanted, self.max_memory, monitor)
    }

    /// Explains a shortest word of the sides that have `found` one: that of the first on a tie.
    pub(super) fn explain(&self, union: &Union, found: &[Counterexample]) -> Option<Explanation> {
        let key = |found: &&Counterexample| (found.trace.len(), found.lower);
        let known = found.iter().min_by_key(key)?;
        let sides = Vec::from_iter(found.iter().map(|found| found.lower));
        // A trace also has a letter for the start, and one for acceptance.
        let wanted = Wanted::Below(known.trace.len() - 2 + usize::from(known.lower > sides[0]));
        let shorter = self.search(&sides, wanted, Monitor::NONE);
        let found = shorter.iter().flatten().chain([known]).min_by_key(key)?;

        let read = &found.trace[1..found.trace.len() - 1];
        let texts = read.iter().map(|letter| {
            let action = union.model.action(self.letters[letter.action.index() - 1]);
            visible_text(action).expect("a word has no ε")
        });
        let word = symbolic::valuations(union.sides(), texts);
        let runs = found.runs(&self.model, &self.initial, |_, path| path.to_vec());
        let story = story::of_word(union, found.lower, &word, &runs);
        let formula = self.formula(union, found.lower, &word);
        let automaton = Some(automaton_of(&word));
        let explanation =
            Explanation::from_parts(union, formula, story, shorter.is_ok(), automaton);
        Some(explanation.over(Words::Finite))
    }

    /// A diamond for each letter, and acceptance at the end.
    fn formula(&self, union: &Union, side: usize, word: &[Vec<u8>]) -> Formula {
        let (mut nodes, mut actions) = (Nodes::default(), Interner::default());
        let mut node = nodes.add(Operator::Has(PropositionId(0)), &mut Vec::new());
        if self.has_epsilon() {
            node = nodes.add(Operator::Eventually, &mut vec![node]);
        }
        for letter in word.iter().rev() {
            let action = ActionId::new(actions.intern(&visible(letter)));
            node = nodes.add(Operator::Diamond(action), &mut vec![node]);
        }
        let root = nodes.add(Operator::And, &mut vec![node]);
        let mut formula = Formula::new(union, &self.model, side, (nodes, root), self.has_epsilon());
        formula.actions = actions.into_lists();
        formula.propositions.push(ACCEPTING);
        formula
    }
}

/// Whether each state of the union accepts. The two sides may mark that in different ways.
fn accepting_states(union: &Union) -> Vec<bool> {
    let marks = union.sides().map(Model::marks_of_sets);
    let origins = union.origins().into_iter();
    let set = |side: usize, state: StateId| union.sides()[side].set_of[state.index()] as usize;
    origins.map(|(side, state)| !marks[side].get(set(side, state)).is_empty()).collect()
}

/// The automaton that accepts just `word`.
fn automaton_of(word: &[Vec<u8>]) -> ModelBuilder {
    let mut builder = ModelBuilder::with_states(word.len() + 1);
    builder.add_initial(StateId::new(0));
    for (at, letter) in word.iter().enumerate() {
        builder.add_transition(StateId::new(at), letter, StateId::new(at + 1));
    }
    builder.add_proposition(StateId::new(word.len()), ACCEPTING);
    builder
}
