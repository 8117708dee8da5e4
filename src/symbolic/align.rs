//! Two automata with formulas side by side. Variables are matched by their names.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::edges::{Parts, count_uses, install};
use super::formula::{Evaluator, TOO_COMPLEX};
use super::letters::{Entry, Letters, Rows};
use super::split::Labels;
use crate::error::{Error, Result};
use crate::model::automaton::Alphabet;
use crate::model::{Interner, Model, StateId};

/// How many times the bounds of a reader hold here, where there is nothing to fall back on.
const ROOM: usize = 16;

/// Both models over the classes that they tell apart together, so that two letters are equal or
/// disjoint. States keep their indices. Unless both have formulas, they stay as they are.
pub(crate) fn align(models: [&Model; 2]) -> Result<[Cow<'_, Model>; 2]> {
    let mut aligned = models.map(Cow::Borrowed);
    if models.iter().any(|model| model.variables().is_none()) {
        return Ok(aligned);
    }
    let (letters, parts) = Letters::of(models);
    let mut uses = vec![0; letters.formulas.len()];
    models.iter().zip(&parts).for_each(|(model, parts)| count_uses(model, parts, &mut uses));
    let labels = Labels { names: &letters.names, formulas: &letters.formulas, uses: &uses };
    let split = || {
        let mut evaluator = Evaluator::default();
        let meanings = labels.meanings(&mut evaluator).ok()?;
        labels.split(&mut evaluator.bdd, &meanings, ROOM).ok()
    };
    let classes = labels.cubes().or_else(split).ok_or_else(|| {
        Error::TooLarge(
            "the labels of the two automata tell too many classes of valuations apart to compare them"
                .into(),
        )
    })?;
    let stays = |&(letter, _): &(usize, Vec<u32>)| {
        let texts = classes.of_label[letter].iter().map(|&class| classes.texts.get(class as usize));
        texts.eq([letters.texts.lists().get(letter)])
    };
    for (model, parts) in aligned.iter_mut().zip(&parts) {
        if !parts.iter().flatten().all(stays) {
            let model = model.to_mut();
            install(model, parts, &classes)?;
            if let Some(signature) = &mut model.signature {
                signature.alphabet = Alphabet::Variables(letters.names.clone());
                signature.controllable = None;
            }
        }
    }
    Ok(aligned)
}

/// The first state whose edges differ in meaning between two automata with formulas, or that only
/// one has. Edges agree if, for each marks and target, their letters have the same disjunction.
/// Steps without a formula must have the same actions. Nothing is split.
pub(crate) fn first_difference(models: [&Model; 2]) -> Result<Option<StateId>> {
    let (mut letters, parts) = Letters::of(models);
    let mut marks = Interner::default();
    let [mut left, mut right] = [0, 1].map(|i| Rows::new(models[i], &parts[i], &mut marks));
    let has_formula = |bundle: &&[Entry]| bundle[0].2 != Rows::NO_FORMULA;
    let mut equal = FxHashSet::default();
    let mut agree = |a: &[Entry], b: &[Entry]| -> Result<bool> {
        if a == b || (a[0].0, a[0].1) != (b[0].0, b[0].1) {
            return Ok(a == b);
        }
        let sets = [a, b].map(|bundle| Vec::from_iter(bundle.iter().map(|entry| entry.2)));
        if equal.contains(&sets) {
            return Ok(true);
        }
        letters.tidy();
        let (Ok(a), Ok(b)) = (letters.any(&sets[0]), letters.any(&sets[1])) else {
            return Err(Error::TooLarge(format!("the label of an edge is {TOO_COMPLEX}")));
        };
        Ok(a == b && equal.insert(sets))
    };
    let [fewer, more] =
        [usize::min, usize::max].map(|pick| pick(models[0].state_count(), models[1].state_count()));
    for state in (0..fewer).map(StateId::new) {
        let [a, b] = [0, 1].map(|i| other_steps(models[i], &parts[i], state));
        if !a.eq(b) {
            return Ok(Some(state));
        }
        let [mut a, mut b] = [&mut left, &mut right].map(|r| r.bundles(state).filter(has_formula));
        loop {
            match (a.next(), b.next()) {
                (None, None) => break,
                (Some(a), Some(b)) if agree(a, b)? => {}
                _ => return Ok(Some(state)),
            }
        }
    }
    Ok((fewer < more).then(|| StateId::new(fewer)))
}

/// The steps of `state` that have no formula.
fn other_steps<'m>(
    model: &'m Model,
    parts: &'m [Parts],
    state: StateId,
) -> impl Iterator<Item = (&'m [u8], StateId)> {
    let steps = model.graph.steps(state).iter().filter(|s| parts[s.action.index()].is_none());
    steps.map(|step| (model.action(step.action), step.target))
}
