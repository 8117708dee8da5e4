//! The two ends of a chain: the input as an automaton, and the output against the last automaton.
//!
//! In between, a letter stands for all that are listed as the same. Both ends are tested with that
//! undone, so it is enough that the automata of the chain have one language.

use rustc_hash::FxHashMap;

use super::acceptance::Acceptance;
use crate::certificate::automaton::Marks;
use crate::certificate::side::Side;
use crate::certificate::{Automaton, Edge};
use crate::model::automaton::marked_action;
use crate::model::{ActionId, Graph, Interner, Model, Names, StateId, Step};
use crate::symbolic;

/// The letter of all ε-steps, where the output is compared.
const EPSILON: u32 = u32::MAX;
/// The same for the letters that the input lacks.
const UNKNOWN: u32 = u32::MAX - 1;

/// For each action of a model, its letter and its marks.
type Labels = Vec<(u32, Marks)>;

pub(super) struct Ends<'a> {
    input: Side<'a>,
    acceptance: &'a Acceptance,
    /// The input's letters, in the order of the first action with each.
    texts: Interner<u8>,
    is_epsilon: Vec<bool>,
    labels: Labels,
    /// For each letter, those that it stands for.
    members: Vec<Vec<u32>>,
}

impl<'a> Ends<'a> {
    pub(super) fn new(
        input: Side<'a>,
        acceptance: &'a Acceptance,
        same_letters: &[(u32, u32)],
    ) -> Result<Self, String> {
        let (mut texts, mut is_epsilon, mut labels) = (Interner::default(), Vec::new(), Vec::new());
        for action in input.model.actions() {
            let (text, marks) = input.model.letter_and_marks(action);
            let (letter, own) = (texts.intern(text), input.model.is_epsilon(action));
            is_epsilon.resize(texts.lists().len(), own);
            if is_epsilon[letter] != own {
                return Err(format!("letter {letter} is ε on only some of its edges"));
            }
            labels.push((letter as u32, acceptance.bits(&marks)));
        }
        let mut stands_for = Vec::from_iter(0..is_epsilon.len() as u32);
        for &(letter, other) in same_letters {
            if letter.max(other) as usize >= stands_for.len() {
                return Err(format!("there is no letter {}", letter.max(other)));
            }
            stands_for[letter as usize] = other;
        }
        let mut members = vec![Vec::new(); stands_for.len()];
        stands_for.iter().zip(0..).for_each(|(&other, own)| members[other as usize].push(own));
        Ok(Ends { input, acceptance, texts, is_epsilon, labels, members })
    }

    pub(super) fn letter_count(&self) -> usize {
        self.members.len()
    }

    /// The input, with only the letters that stand for some.
    pub(super) fn first(&self) -> Result<Automaton, String> {
        let model = self.input.model;
        let (mut automaton, mut row) = (Automaton::default(), Vec::new());
        for (state, (is_initial, marks)) in model.states().zip(self.states_of(model)) {
            let stays = |edge: &Edge| !self.members[edge.letter as usize].is_empty();
            row.extend(edges(model, &self.labels, state).filter(stays));
            automaton.push_state(is_initial, marks, &mut row);
        }
        match self.first_difference(&automaton, model, &self.labels, |letter| letter) {
            Some(state) => Err(format!(
                "letters that are listed as the same differ at {}",
                self.input.state(state)
            )),
            None => Ok(automaton),
        }
    }

    /// Fails unless `output` is `last`, apart from further states that are not initial.
    pub(super) fn require_last(&self, last: &Automaton, output: Side<'_>) -> Result<(), String> {
        let differs = |state, what| {
            Err(format!("the last automaton and the output differ in {what} at state {state}"))
        };
        let model = output.model;
        output.require(StateId::new(last.state_count() - 1))?;
        for (state, (is_initial, marks)) in self.states_of(model).enumerate() {
            if is_initial != last.is_initial.get(state).is_some_and(|&own| own) {
                return differs(state, "what is initial");
            } else if last.marks.get(state).is_some_and(|&own| own != marks) {
                return differs(state, "acceptance");
            }
        }

        let has_formulas = [self.input.model, model].map(|own| own.variables().is_some());
        if has_formulas == [false, true] {
            return Err("the output has formulas, but the input's letters are names".into());
        }
        let labels = model.actions().map(|action| self.label_in_output(output, action)).collect();
        let mut state = self.first_difference(last, model, &labels, |letter| self.read(letter));
        if state.is_some() && has_formulas == [true, true] {
            // A writer joins parallel edges, so the output may tell fewer letters apart.
            let found = symbolic::first_difference([&self.edges_as_model(last), model]);
            state = found.map_err(|error| error.to_string())?;
        }
        match state.filter(|state| state.index() < last.state_count()) {
            Some(state) => differs(state.index(), "the edges"),
            None => Ok(()),
        }
    }

    /// For each state of `model`, whether it is initial, and its marks.
    fn states_of(&self, model: &Model) -> impl Iterator<Item = (bool, Marks)> {
        let of_sets = model.marks_of_sets();
        let of_sets = Vec::from_iter(of_sets.iter().map(|marks| self.acceptance.bits(marks)));
        let mut is_initial = vec![false; model.state_count()];
        model.initial.iter().for_each(|state| is_initial[state.index()] = true);
        is_initial
            .into_iter()
            .zip(&model.set_of)
            .map(move |(own, &set)| (own, of_sets[set as usize]))
    }

    /// What an edge with the input's `letter` reads.
    fn read(&self, letter: u32) -> u32 {
        if self.is_epsilon[letter as usize] { EPSILON } else { letter }
    }

    fn label_in_output(&self, output: Side<'_>, action: ActionId) -> (u32, Marks) {
        let (input, model) = (self.input.model, output.model);
        let (text, marks) = model.letter_and_marks(action);
        let letter = match self.input.internal.filter(|_| output.internal == Some(action)) {
            Some(respelled) => self.read(self.labels[respelled.index()].0),
            // A format without ε cannot say which action was hidden.
            None if model.is_epsilon(action) || input.internal.as_deref() == Some(text) => EPSILON,
            None => self.texts.find(text).map_or(UNKNOWN, |letter| letter as u32),
        };
        (letter, self.acceptance.bits(&marks))
    }

    /// The edges of `state`, with one for each letter that their own stands for.
    fn expanded<'b>(
        &'b self,
        automaton: &'b Automaton,
        state: StateId,
    ) -> impl Iterator<Item = Edge> {
        automaton.edges.get(state.index()).iter().flat_map(|&edge| {
            self.members[edge.letter as usize].iter().map(move |&letter| Edge { letter, ..edge })
        })
    }

    /// The first state of `automaton` whose expanded and renamed edges are not those of `model`.
    fn first_difference(
        &self,
        automaton: &Automaton,
        model: &Model,
        labels: &Labels,
        rename: impl Fn(u32) -> u32,
    ) -> Option<StateId> {
        let mut rows = [Vec::new(), Vec::new()];
        automaton.states().find(|&state| {
            let renamed = |edge: Edge| Edge { letter: rename(edge.letter), ..edge };
            rows.iter_mut().for_each(Vec::clear);
            rows[0].extend(self.expanded(automaton, state).map(renamed));
            rows[1].extend(edges(model, labels, state));
            for row in &mut rows {
                row.sort_unstable();
                row.dedup();
            }
            rows[0] != rows[1]
        })
    }

    /// A model with the edges of `automaton` and the input's variables. It has nothing else.
    fn edges_as_model(&self, automaton: &Automaton) -> Model {
        let (mut texts, mut actions) = (Interner::default(), FxHashMap::default());
        let mut graph = Graph::with_capacity(automaton.state_count(), 0);
        let text = |letter: u32, marks: Marks| {
            let numbers = self.acceptance.numbers.iter().enumerate();
            let numbers = numbers.filter(|(bit, _)| marks >> bit & 1 == 1).map(|(_, &mark)| mark);
            let is_epsilon = self.is_epsilon[letter as usize];
            let text = if is_epsilon { &[] } else { self.texts.lists().get(letter as usize) };
            marked_action(text, &Vec::from_iter(numbers))
        };
        for state in automaton.states() {
            graph.push_state(self.expanded(automaton, state).map(
                |Edge { letter, target, marks }| {
                    let new = || ActionId::new(texts.intern(&text(letter, marks)));
                    Step { action: *actions.entry((letter, marks)).or_insert_with(new), target }
                },
            ));
        }
        let (texts, rank) = texts.into_sorted();
        let sorted = |step: Step| Step { action: ActionId(rank[step.action.index()]), ..step };
        let graph = graph.select(&Vec::from_iter(graph.states()), sorted);
        let signature = self.input.model.signature.clone();
        Model { signature, ..Model::unlabelled(graph, texts, Vec::new(), Names::Numbers(0)) }
    }
}

fn edges(model: &Model, labels: &Labels, state: StateId) -> impl Iterator<Item = Edge> {
    model.graph.steps(state).iter().map(|step| {
        let (letter, marks) = labels[step.action.index()];
        Edge { letter, target: step.target, marks }
    })
}
