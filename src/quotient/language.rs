//! Shrinks an automaton by forward and backward simulation in turn.
//!
//! The theorems are those of Clemente and Mayr, "Efficient reduction of nondeterministic automata
//! with application to language inclusion testing" (2019). They call a relation *good* for
//! quotienting or pruning if that keeps the language, and write P(R, S) for pruning an edge in favour
//! of one whose source is higher in R and whose target is higher in S. A union of two good prunings
//! need not be good, so each pass computes its own order and uses that alone.

use std::rc::Rc;

use super::certify::{Linker, certificate};
use super::classes::{quotient_from, undominated};
use super::reduction::{ReduceOptions, Reduction};
use crate::certificate::Link;
use crate::error::Result;
use crate::language::{Automaton, Direction, Game, Marking};
use crate::model::automaton::Words;
use crate::model::{Model, StateId};
use crate::monitor::Monitor;
use crate::relation::Solved;
use crate::sim::{Need, Order};
use crate::warning::{Warning, WarningKind};

/// The marks are chosen anew at most this often. Each time costs several reductions, and may gain
/// only a state.
const MOST_MARKINGS: usize = 16;

/// A pass may gain just one state, which makes the whole quadratic. So all passes together may go
/// over this many states and transitions, and besides [`PASSES`] times those of the input.
const WORK: usize = if cfg!(test) { 0 } else { 1 << 24 };
const PASSES: usize = if cfg!(test) { 1 } else { 32 };

/// An automaton with the input's language.
#[derive(Clone)]
struct Stage<'a> {
    automaton: Automaton,
    /// Its state for each of the input's.
    map: Vec<Option<StateId>>,
    /// Set if a certificate is wanted. It then gets a link for each step from the input.
    linker: Option<&'a Linker<'a>>,
    links: Vec<Rc<Link>>,
    /// The work that further passes may do, or `None` once that was too little.
    budget: Option<usize>,
}

/// What a pass did. It leaves nothing for the next in its direction but dominated roots.
#[derive(Clone, Copy, Default)]
struct Outcome {
    has_changed: bool,
    has_left_roots: bool,
}

pub(super) fn reduce(
    input: &Model,
    words: Words,
    options: ReduceOptions,
    monitor: Monitor<'_>,
) -> Result<Reduction> {
    let relation = options.method.relation;
    relation.require_automaton(input, words)?;
    let (automaton, legend) = Automaton::new(input, words)?;
    let has_free_marks = words == Words::Infinite && automaton.acceptance.is_generalized_buchi;
    let linker = options.certify.then_some(Linker { legend: &legend });
    let (map, links) = (input.states().map(Some).collect(), Vec::new());
    let budget = Some(WORK + PASSES * automaton.graph.size());
    let mut stage = Stage { automaton, map, linker: linker.as_ref(), links, budget };
    stage.trim();
    if has_free_marks {
        stage = stage.under_each_marking(options, monitor)?;
    } else {
        stage.settle(options, monitor)?;
    }
    let _phase = tracing::info_span!("quotient").entered();
    let model = stage.automaton.into_model(&legend, input)?;
    let (classes, mut diagnostics) = (model.state_count(), relation.diagnostics(&[input]));
    if stage.budget.is_none() {
        let text = "the reduction stopped after many passes that each gained little; the result has \
                    the same language, and reducing it again may make it smaller";
        diagnostics.push(Warning::new(WarningKind::NoGain, text));
    }
    let links = stage.links.into_iter().map(Rc::unwrap_or_clone).collect();
    let proof = stage.linker.map(|linker| linker.proof(links));
    let certificate = proof.map(|proof| certificate(input, &model, relation, proof)).transpose()?;
    Ok(Reduction { model, map: stage.map, classes, certificate, diagnostics })
}

impl Stage<'_> {
    /// Goes on to `automaton`, which has the state `map[s]` for the present state `s`.
    fn advance(&mut self, automaton: Automaton, map: &[Option<StateId>]) {
        self.map.iter_mut().for_each(|image| *image = image.and_then(|state| map[state.index()]));
        self.automaton = automaton;
    }

    fn trim(&mut self) {
        if let Some((automaton, map)) = self.automaton.useful() {
            self.links.extend(self.linker.map(|linker| Rc::new(linker.trim(&map))));
            self.advance(automaton, &map);
        }
    }

    fn remark(&mut self, marking: Marking) {
        let automaton = self.automaton.remarked(marking);
        let link = self.linker.and_then(|linker| linker.marks(&self.automaton, &automaton));
        self.links.extend(link.map(Rc::new));
        self.automaton = automaton;
    }

    /// Settles with the present marks and with each other marking, and goes on from the smallest
    /// result. Which one merges most depends on the automaton, and a merge can block a better one.
    fn under_each_marking(mut self, options: ReduceOptions, monitor: Monitor<'_>) -> Result<Self> {
        for round in 0..MOST_MARKINGS {
            // After the first round, the present marks have nothing more to give.
            let mut tried = Vec::from_iter((round > 0).then(|| self.automaton.clone()));
            let mut best: Option<Self> = None;
            for marking in [None].into_iter().chain(Marking::ALL.map(Some)) {
                let mut trial = self.clone();
                marking.inspect(|&marking| trial.remark(marking));
                if !tried.contains(&trial.automaton) {
                    tried.push(trial.automaton.clone());
                    trial.settle(options, monitor)?;
                    if trial.automaton.size() < best.as_ref().unwrap_or(&self).automaton.size() {
                        best = Some(trial);
                    }
                }
            }
            let Some(best) = best else { break };
            self = best;
            if self.budget.is_none() {
                break;
            }
        }
        Ok(self)
    }

    /// Makes passes in both directions until nothing changes, or the budget is used up.
    fn settle(&mut self, options: ReduceOptions, monitor: Monitor<'_>) -> Result<()> {
        let mut direction = Direction::Forward;
        let mut outcome = self.pass(direction, true, options, monitor)?;
        // The number of directions that have nothing more to give.
        let mut done = usize::from(!outcome.has_left_roots);
        while done < 2 {
            self.budget =
                self.budget.and_then(|left| left.checked_sub(self.automaton.graph.size()));
            if self.budget.is_none() {
                break;
            }
            direction = direction.other();
            outcome = match self.can_gain(direction) {
                true => self.pass(direction, false, options, monitor)?,
                false => Outcome::default(),
            };
            done =
                if outcome.has_changed { 0 } else { done } + usize::from(!outcome.has_left_roots);
        }
        Ok(())
    }

    /// Where a word has one run, no word leads to two states, so none is below another backward.
    fn can_gain(&self, direction: Direction) -> bool {
        direction == Direction::Forward
            || self.automaton.acceptance.is_generalized_buchi && !self.automaton.is_deterministic()
    }

    /// Merges equivalent states and drops dominated edges.
    ///
    /// - Forward: direct simulation is good for quotienting, and P(id, ⊏di) is good for pruning.
    /// - Backward on infinite words: backward direct simulation is good for quotienting, and
    ///   P(⊏bw-di, id) is good for pruning. Backward simulation that ignores acceptance is neither.
    /// - Backward on finite words is forward on the reversed words.
    ///
    /// Each holds because every run is matched by one with marks at least as good at each step, so
    /// it holds for marks on edges and for several marks too.
    fn pass(
        &mut self,
        direction: Direction,
        is_first: bool,
        options: ReduceOptions,
        monitor: Monitor<'_>,
    ) -> Result<Outcome> {
        let game = Game::new(&self.automaton, direction);
        let solved =
            Solved::within(&game.model, &game.start, options.method, Need::Classes, monitor)?;
        let options = options.with_keep_unreachable(game.needs_all_states());
        let (model, order) = (&game.model, &solved.order);
        let is_idle = order.classes.class_count() == model.state_count()
            && order.pruned(&model.graph).size() == model.graph.size();
        let (roots, has_left_roots) = roots(model, order, is_idle && !is_first, monitor)?;
        if is_idle && roots.len() == model.initial.len() {
            return Ok(Outcome { has_changed: false, has_left_roots });
        }
        let (reduced, output_of) = quotient_from(model, &roots, order, options);
        let states = self.automaton.graph.states();
        let map = Vec::from_iter(states.map(|state| output_of[solved.class_of(state).index()]));
        // Without a certificate to make, the order's memory is free for the new automaton.
        let proving = self.linker.zip(Some(solved));
        let automaton = game.automaton(&reduced);
        if let Some((linker, solved)) = proving {
            let link =
                linker.simulation(&game, solved, (&reduced, &output_of), &automaton, monitor)?;
            self.links.push(Rc::new(link));
        }
        drop((game, reduced));
        self.advance(automaton, &map);
        if direction == Direction::Backward {
            self.trim();
        }
        let [states, transitions, _] = self.automaton.size();
        tracing::debug!(?direction, states, transitions);
        Ok(Outcome { has_changed: true, has_left_roots })
    }
}

/// The initial states that the quotient of a game keeps, and whether a dominated one is among them.
///
/// These *roots* are the automaton's initial states, or backward its accepting ones. A dominated
/// root may let the other direction merge more, so it stays until dropping it `is_last_resort`. But
/// in a union, it would merge with its better, and the part that only it reaches would stay for
/// good. So the dominated roots go at once if they take a tenth of the states with them.
fn roots(
    game: &Model,
    order: &Order,
    is_last_resort: bool,
    monitor: Monitor<'_>,
) -> Result<(Vec<StateId>, bool)> {
    let maximal = undominated(&game.initial, order, monitor)?;
    if is_last_resort || maximal.len() == game.initial.len() {
        return Ok((maximal, false));
    }
    let pruned = order.pruned(&game.graph);
    let [all, fewer] = [&game.initial, &maximal].map(|roots| {
        pruned.reachable(&order.classes.images(roots)).iter().filter(|&&is| is).count()
    });
    Ok(if 10 * (all - fewer) >= all { (maximal, false) } else { (game.initial.clone(), true) })
}

#[cfg(test)]
mod tests {
    use crate::testing::automata::{PAIRINGS, for_automata};
    use crate::{ReduceOptions, Verdict, WarningKind, reduce, verify};

    #[test]
    fn a_reduction_that_runs_out_of_work_is_right_and_says_so() {
        let mut stopped = 0;
        for (kind, relation) in PAIRINGS {
            for_automata(kind, 30, 12, |automaton, _| {
                let (input, options) = (automaton.model(), ReduceOptions::from(relation));
                let result = reduce(&input, options.with_certify(true)).unwrap();
                let verdict = verify(&input, &result.model, &result.certificate.unwrap());
                assert_eq!(verdict.unwrap(), Verdict::Proved);
                if result.diagnostics.iter().any(|said| said.kind() == WarningKind::NoGain) {
                    stopped += 1;
                } else {
                    assert_eq!(reduce(&result.model, options).unwrap().classes, result.classes);
                }
            });
        }
        assert!(stopped > 5, "{stopped}");
    }
}
