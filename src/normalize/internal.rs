//! Doubts about the action that the user has named as the internal one.

use super::findings::{Findings, unmatched};
use super::hide::TWO_INTERNAL_ACTIONS;
use super::pattern::action_choices;
use super::suggest::nearest;
use crate::error::Error;
use crate::model::Model;
use crate::warning::{Warning, WarningKind};

/// A named internal action that no model has as it is read. Renaming or hiding may yet bring it in.
pub(super) struct Lacking<'a> {
    name: &'a [u8],
    /// Hiding gives the models whatever action was named, also one that is a slip for their `tau`.
    is_slip: bool,
    choices: String,
}

impl<'a> Lacking<'a> {
    pub(super) fn find(models: &[&mut Model], name: &'a [u8]) -> Option<Self> {
        (!has_internal(models, name)).then(|| {
            let is_near_tau = name != b"tau" && nearest([&b"tau"[..]].into_iter(), name).is_some();
            let is_slip = is_near_tau && some_has(models, b"tau");
            Lacking { name, is_slip, choices: action_choices(models).advice(name) }
        })
    }

    /// The warning, if it still stands now that `models` are abstracted.
    pub(super) fn warning(self, models: &[&mut Model]) -> Option<Warning> {
        let fact = format!("is not an action; {}", self.choices);
        (self.is_slip || !has_internal(models, self.name))
            .then(|| unmatched(["internal action", "--internal"], self.name, &fact))
    }
}

fn some_has(models: &[&mut Model], action: &[u8]) -> bool {
    models.iter().any(|model| model.find_action(action).is_some())
}

/// Beside an action `i`, naming `tau` is the way to say that `i` is visible.
fn has_internal(models: &[&mut Model], name: &[u8]) -> bool {
    some_has(models, name) || (name == b"tau" && some_has(models, b"i"))
}

/// Warns of each model with `tau` in place of the `i` that is internal in another.
pub(super) fn warn_of_visible_tau(models: &[&mut Model], findings: &mut Findings) {
    for (index, model) in models.iter().enumerate() {
        let has = |action: &[u8]| model.find_action(action).is_some();
        if model.signature.is_none() && has(b"tau") && !has(b"i") && some_has(models, b"i") {
            let text = r#""tau" is visible here, since "i" is named as the internal action"#;
            let warning = Warning::new(WarningKind::InternalAction, text)
                .with_advice("if both are internal, add --rename tau=i");
            findings.own.push((index, warning));
        }
    }
}

/// Adds the command line's remedy to the error for a model with both `tau` and `i`.
pub(super) fn name_the_flag(error: Error) -> Error {
    match error {
        Error::Invalid(text) if text == TWO_INTERNAL_ACTIONS => {
            Error::Invalid(text + " with --internal LABEL")
        }
        other => other,
    }
}
