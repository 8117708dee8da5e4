//! Makes a proof of version 4: a link for each step of an automaton's reduction.
//!
//! A pass of simulation is the quotient of a game, so it gets the proof that any quotient gets.

use std::borrow::Cow;

use super::maker::Maker;
use super::prove_stepwise;
use crate::certificate::{self, ChainProof, Edge, Link, Proof};
use crate::error::Result;
use crate::language::{Automaton, Direction, Game, Legend};
use crate::model::{ActionId, Model, StateId, Step};
use crate::monitor::{Monitor, Phase};
use crate::quotient::reduction::{ReduceOptions, Reduction};
use crate::relation::Solved;

/// Puts the steps of one reduction in the checker's terms.
pub(in crate::quotient) struct Linker<'a> {
    pub(in crate::quotient) legend: &'a Legend,
}

impl Linker<'_> {
    pub(in crate::quotient) fn proof(&self, links: Vec<Link>) -> Proof {
        let classes = self.legend.members.iter();
        let same = classes.flat_map(|class| class[1..].iter().map(|&letter| (letter, class[0])));
        Proof::Chain(ChainProof { same_letters: same.collect(), links })
    }

    /// The step that keeps each state `s` as `map[s]`.
    pub(in crate::quotient) fn trim(&self, map: &[Option<StateId>]) -> Link {
        let mut kept = vec![StateId::default(); map.iter().flatten().count()];
        for (old, new) in map.iter().enumerate() {
            new.inspect(|new| kept[new.index()] = StateId::new(old));
        }
        Link::Trim(kept)
    }

    /// The step to other marks, unless they are the same.
    pub(in crate::quotient) fn marks(&self, before: &Automaton, after: &Automaton) -> Option<Link> {
        let after = self.listed(after);
        (after != self.listed(before)).then_some(Link::Marks(after))
    }

    /// The step to `after`, for which the `quotient` of `game` stands. That comes with its state for
    /// each class of `solved`.
    pub(in crate::quotient) fn simulation(
        &self,
        game: &Game,
        mut solved: Solved<'_>,
        quotient: (&Model, &[Option<StateId>]),
        after: &Automaton,
        monitor: Monitor<'_>,
    ) -> Result<Link> {
        let _phase = tracing::info_span!("certify").entered();
        monitor.report(Phase::Certificate, 0, game.model.state_count())?;
        let (mut output, numbers) = as_the_checker_builds_it(game, quotient.0);
        let image = |state| numbers[quotient.1[solved.class_of(state).index()]?.index()];
        let map = game.model.states().map(image).collect();
        let mut input = game.model.clone();
        if game.needs_all_states() {
            for model in [&mut input, &mut output] {
                model.initial = automaton_states(game, model);
            }
        }
        // The maker takes these labels for a hint of which states are higher.
        for set in &mut input.set_of {
            let colour = game.colours[*set as usize];
            *set = colour.marks.count_ones() + u32::from(colour.is_initial);
        }
        solved.model = Cow::Owned(input);
        let input = &*solved.model;

        let (classes, diagnostics) = (output.state_count(), Vec::new());
        let reduction = Reduction { model: output, map, classes, certificate: None, diagnostics };
        let mut maker = Maker::new(input, &solved, &reduction, None, monitor);
        maker.has_ordered_labels = true;
        let mut proof = prove_stepwise(maker, ReduceOptions::default())?;
        if let Proof::Images(proof) = &mut proof {
            let onward = ActionId::new(input.actions.len() - 1);
            for Step { action, .. } in proof.extra_steps.iter_mut().map(|extra| &mut extra.step) {
                let count = self.legend.texts.len() as u32;
                action.0 = if *action == onward { count } else { self.letter(*action) };
            }
        }
        let direction = match game.direction {
            Direction::Forward => certificate::Direction::Forward,
            Direction::Backward => certificate::Direction::Backward,
        };
        Ok(Link::Simulation(direction, self.listed(after), proof))
    }

    /// The input's letter that stands for a class of them.
    fn letter(&self, class: ActionId) -> u32 {
        self.legend.members.get(class.index())[0]
    }

    fn listed(&self, automaton: &Automaton) -> certificate::Automaton {
        let mut is_initial = vec![false; automaton.marks.len()];
        automaton.initial.iter().for_each(|state| is_initial[state.index()] = true);
        let (mut listed, mut edges) = (certificate::Automaton::default(), Vec::new());
        for state in automaton.graph.states() {
            edges.extend(automaton.graph.steps(state).iter().map(|&step| {
                let label = automaton.label(step);
                Edge { letter: self.letter(label.letter), target: step.target, marks: label.marks }
            }));
            listed.push_state(
                is_initial[state.index()],
                automaton.marks[state.index()],
                &mut edges,
            );
        }
        listed
    }
}

/// The states of `model`, which has the colours of `game`, that come before its edge states.
fn automaton_states(game: &Game, model: &Model) -> Vec<StateId> {
    let is_edge = |state: &StateId| game.colours[model.set_of[state.index()] as usize].is_edge;
    model.states().take_while(|state| !is_edge(state)).collect()
}

/// `quotient` with only the edge states that some edge has, by target and marks. Also gives the new
/// number of each state.
fn as_the_checker_builds_it(game: &Game, quotient: &Model) -> (Model, Vec<Option<StateId>>) {
    let (graph, mut kept) = (&quotient.graph, automaton_states(game, quotient));
    let (count, is_used) = (kept.len(), graph.reachable(&kept));
    kept.extend(graph.states().skip(count).filter(|state| is_used[state.index()]));
    let marks = |state: StateId| game.colours[quotient.set_of[state.index()] as usize].marks;
    kept[count..].sort_unstable_by_key(|&state| (graph.steps(state)[0].target, marks(state)));
    let mut numbers = vec![None; graph.state_count()];
    kept.iter().enumerate().for_each(|(new, old)| numbers[old.index()] = Some(StateId::new(new)));
    let number = |state: StateId| numbers[state.index()].expect("a kept state's targets are kept");
    let graph = graph.select(&kept, |step| Step { target: number(step.target), ..step });
    (quotient.derive(graph, &kept, quotient.initial.clone()), numbers)
}
