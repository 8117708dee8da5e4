//! What the steps of abstraction must keep true of an automaton.

use crate::error::{Error, Result, show};
use crate::model::automaton::{ACCEPTING, Alphabet};
use crate::model::drawn::Doubt;
use crate::model::{Interner, Lists, Model};

/// Refuses `flag` on formulas, whose texts are simq's own and no names of the user's.
pub(super) fn refuse_formulas(flag: &str, model: &Model) -> Result<()> {
    match model.variables() {
        Some(_) => Err(Error::Invalid(format!(
            "{flag} does not apply to this automaton, whose letters are formulas over variables"
        ))),
        None => Ok(()),
    }
}

/// The letters that `model` declares, of which some may be on no transition.
pub(super) fn declared(model: &Model) -> impl Iterator<Item = &[u8]> {
    let lists = model.signature.iter().filter_map(|own| match &own.alphabet {
        Alphabet::Letters(letters) => Some(letters),
        Alphabet::Variables(_) => None,
    });
    lists.flat_map(Lists::iter)
}

/// Replaces the declared letters. Repeats and ε are left out.
pub(super) fn declare(model: &mut Model, texts: &Lists<u8>) {
    let mut letters = Interner::default();
    texts.iter().filter(|text| !text.is_empty()).for_each(|text| _ = letters.intern(text));
    if let Some(Alphabet::Letters(own)) = model.signature.as_mut().map(|own| &mut own.alphabet) {
        *own = letters.into_lists();
    }
}

/// Refuses to drop a mark of an automaton. A drawing may lose its own, since it need not be one.
pub(super) fn guard_acceptance(model: &mut Model, is_kept: impl Fn(&[u8]) -> bool) -> Result<()> {
    let marks = model.propositions.iter().zip(model.marks_of_propositions());
    let mut marks = marks.filter_map(|(text, mark)| mark.and(Some(text)));
    match marks.find(|text| !is_kept(text)) {
        Some(mark) if model.signature.is_some() => Err(Error::Invalid(format!(
            "--observe would drop {}, which tells the automaton's accepting states, and so change \
             its language; leave the option out, or observe \"accepting\"",
            show(mark)
        ))),
        Some(mark) if mark != ACCEPTING && is_kept(ACCEPTING) => {
            model.drawn.doubt = Some(Doubt::Unobserved);
            Ok(())
        }
        Some(_) => {
            model.drawn.is_automaton = false;
            Ok(())
        }
        None => Ok(()),
    }
}
