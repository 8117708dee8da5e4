//! Compares two automata by the finite words that they accept, and explains a word that only one has.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::acceptor::Acceptor;
use super::explanation::Explanation;
use super::formula::{Formula, Nodes, Operator};
use super::story;
use super::union::{Union, visible};
use crate::error::{Error, Result};
use crate::linear::{self, Counterexample, Wanted};
use crate::model::automaton::{ACCEPTING, Words};
use crate::model::{ActionId, Interner, ModelBuilder, PropositionId, StateId};
use crate::monitor::{Monitor, Phase, Progress};
use crate::quotient::{ReduceOptions, reduce_with};
use crate::relation::Method;
use crate::symbolic;

/// Each search on the inputs may report this often, and once more for each [`SIZE_PER_REPORT`] states
/// and transitions.
const LEAST_REPORTS: usize = if cfg!(test) { 0 } else { 32 };
const SIZE_PER_REPORT: usize = 512;

/// A word for each of the `lower` sides that accepts one which the other does not.
///
/// A search can be easy from one end of the words and hard from the other, so each gets a turn. Then
/// it starts anew on the reduced automata. Their backward passes merge what the search's own
/// simulation cannot, and an automaton and its reduction become the same.
pub(super) fn search(
    (union, acceptor): (&Union, &Acceptor),
    lower: &[usize],
    wanted: Wanted,
    method: Method,
    monitor: Monitor<'_>,
) -> Result<Vec<Counterexample>> {
    let allowed = LEAST_REPORTS + acceptor.question().model.graph.size() / SIZE_PER_REPORT;
    let run = |own: &Acceptor, monitor: Monitor<'_>| {
        linear::words(own.question(), lower, wanted, method.max_memory, monitor)
    };
    let follow = |other: &Union, own: &Acceptor, found: Vec<Counterexample>| -> Result<Vec<_>> {
        found.iter().map(|it| acceptor.follow(union, it.lower, &own.word(other, it))).collect()
    };
    let prefers_reverse = acceptor.branches_less_in_reverse();
    for is_reversed in [prefers_reverse, !prefers_reverse] {
        let reversed = is_reversed.then(|| Acceptor::new(union, true));
        let own = reversed.as_ref().unwrap_or(acceptor);
        if let Some(found) = within(allowed, monitor, |limited| run(own, limited))? {
            return if is_reversed { follow(union, own, found) } else { Ok(found) };
        }
    }

    let options = ReduceOptions::default().with_method(method);
    let [first, second] = union.sides().map(|model| match reduce_with(model, options, monitor.0) {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        // One that cannot be reduced stays as it is.
        result => Ok(result.map_or_else(|_| model.clone(), |reduction| reduction.model)),
    });
    let (first, second) = (first?, second?);
    let reduced = Union::new([&first, &second], method.relation)?;
    let small = Acceptor::new(&reduced, prefers_reverse);
    follow(&reduced, &small, run(&small, monitor)?)
}

/// The result of a search, unless it reports more often than is `allowed`.
fn within<T>(
    allowed: usize,
    monitor: Monitor<'_>,
    search: impl FnOnce(Monitor<'_>) -> Result<T>,
) -> Result<Option<T>> {
    let reports = AtomicUsize::new(0);
    let is_spent = || reports.load(Relaxed) > allowed;
    let limited = |progress: Progress| {
        monitor.0(progress)?;
        reports.fetch_add(usize::from(progress.phase == Phase::TraceSearch), Relaxed);
        if is_spent() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    match search(Monitor(&limited)) {
        Err(Error::Cancelled) if is_spent() => Ok(None),
        result => result.map(Some),
    }
}

/// Explains a shortest word of the sides that have `found` one: that of the first on a tie.
pub(super) fn explain(
    (union, acceptor): (&Union, &Acceptor),
    found: &[Counterexample],
    method: Method,
) -> Option<Explanation> {
    let key = |found: &&Counterexample| (found.trace.len(), found.lower);
    let known = found.iter().min_by_key(key)?;
    let sides = Vec::from_iter(found.iter().map(|found| found.lower));
    let bound = acceptor.word(union, known).len() + usize::from(known.lower > sides[0]);
    let shorter = search((union, acceptor), &sides, Wanted::Below(bound), method, Monitor::NONE);
    let found = shorter.iter().flatten().chain([known]).min_by_key(key)?;

    let word = symbolic::valuations(union.sides(), acceptor.word(union, found).into_iter());
    let question = acceptor.question();
    let runs = found.runs(question.model, question.initial, |_, path| path.to_vec());
    let story = story::of_word(union, found.lower, &word, &runs);
    let formula = formula(union, found.lower, &word, question.relation.is_weak());
    let automaton = Some(automaton_of(&word));
    let explanation = Explanation::from_parts(union, formula, story, shorter.is_ok(), automaton);
    Some(explanation.over(Words::Finite))
}

/// A diamond for each letter, and acceptance at the end.
fn formula(union: &Union, side: usize, word: &[Vec<u8>], has_epsilon: bool) -> Formula {
    let (mut nodes, mut actions) = (Nodes::default(), Interner::default());
    let mut node = nodes.add(Operator::Has(PropositionId(0)), &mut Vec::new());
    if has_epsilon {
        node = nodes.add(Operator::Eventually, &mut vec![node]);
    }
    for letter in word.iter().rev() {
        let action = ActionId::new(actions.intern(&visible(letter)));
        node = nodes.add(Operator::Diamond(action), &mut vec![node]);
    }
    let root = nodes.add(Operator::And, &mut vec![node]);
    let mut formula = Formula::new(union, &union.model, side, (nodes, root), has_epsilon);
    formula.actions = actions.into_lists();
    formula.propositions = Default::default();
    formula.propositions.push(ACCEPTING);
    formula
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

#[cfg(test)]
mod tests {
    use crate::testing::automata::{Kind, for_automata};
    use crate::{CompareOptions, Relation};

    /// Here every search goes on to the reduced automata.
    #[test]
    fn a_word_of_the_reduced_automata_is_followed_in_the_inputs() {
        let options =
            CompareOptions::from(Relation::Language).with_preorder(true).with_explain(true);
        for kind in [Kind::Epsilon, Kind::Bits] {
            for_automata(kind, 200, 9, |mut lower, seed| {
                lower.marks.fill(0);
                *lower.marks.last_mut().unwrap() = 1;
                let upper = lower.altered(&mut fastrand::Rng::with_seed(seed));
                let found = crate::compare(&lower.model(), &upper.model(), options).unwrap();
                let length = found.explanation.map(|explanation| {
                    let word = lower.with_model(&explanation.counterexample().unwrap());
                    assert!(
                        word.word_outside(&lower).is_none() && word.word_outside(&upper).is_some()
                    );
                    explanation.story().rounds.len()
                });
                assert_eq!(length, lower.word_outside(&upper).map(|word| word.len()));
            });
        }
    }
}
