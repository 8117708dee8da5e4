//! Which two models a relation can compare, where one of them is an automaton.

use crate::error::{Error, Result, show};
use crate::model::Model;
use crate::model::automaton::Words;
use crate::relation::{Family, Relation};
use crate::warning::{Warning, WarningKind};

const ORDINALS: [&str; 2] = ["first", "second"];

/// Fails for a relation that simq cannot decide.
pub(super) fn require_decidable(relation: Relation) -> Result<()> {
    match relation.definition().family {
        Family::Language(Words::Infinite) => Err(Error::Invalid(format!(
            "simq cannot decide {relation}; Spot's autfilt --equivalent-to and --included-in can, \
             and so can RABIT. A yes under -e sim is enough, and -e language compares the finite words of .ba files"
        ))),
        Family::Stepwise(_) | Family::Silent(_) | Family::Linear(_) | Family::Language(_) => Ok(()),
    }
}

/// Fails unless the marks of the two models mean the same.
pub(super) fn require_like_acceptance(
    models: [&Model; 2],
    relation: Relation,
) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    let [first, second] = models.map(Model::condition);
    if let Family::Language(words) = relation.definition().family {
        let own = models.map(Model::words);
        if let Some(side) = own.iter().position(|&own| own == Some(Words::Infinite)) {
            return Err(Error::Invalid(format!(
                "the {} automaton reads infinite words, and {relation} compares finite ones",
                ORDINALS[side]
            )));
        }
        // A format without a signature has no way to say that no state accepts.
        match models.map(Model::has_acceptance) {
            [has, other] if has != other && models.iter().all(|m| m.signature.is_none()) => {
                let side = ORDINALS[usize::from(has)];
                let text =
                    format!("the {side} model has no accepting state, so it accepts no word");
                warnings.push(Warning::new(WarningKind::InitialState, text));
            }
            _ => models.iter().try_for_each(|model| relation.require_automaton(model, words))?,
        }
    } else if first != second && models.iter().all(|model| model.has_acceptance()) {
        let [first, second] = [first, second].map(|own| format!("\"{} {own}\"", own.mark_count));
        return Err(Error::Invalid(format!(
            "the acceptance conditions differ, {first} against {second}, so {relation} cannot match \
             the marks"
        )));
    }
    Ok(warnings)
}

/// Fails if one of two aligned models has formulas, and the other has names.
pub(super) fn require_like_letters(models: [&Model; 2]) -> Result<()> {
    for side in (0..2).filter(|&side| models[side].variables().is_some()) {
        let other = models[1 - side];
        let letter = other.actions().find(|&action| !other.is_epsilon(action));
        if let (None, Some(letter)) = (other.variables(), letter) {
            return Err(Error::Invalid(format!(
                "the letters of the {} model are formulas, and those of the {} are names such as \
                 {}, so they cannot be matched",
                ORDINALS[side],
                ORDINALS[1 - side],
                show(other.action(letter))
            )));
        }
    }
    Ok(())
}
