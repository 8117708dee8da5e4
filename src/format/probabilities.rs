//! Tells when actions are probabilities or rates, which simq compares as mere text.

use crate::model::Model;

pub(super) const WARNING: &str =
    "probabilities are read as plain labels, so the result says nothing about probabilities";

/// The value of `0.5` or `1/2`.
fn value(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).ok()?;
    let number = |text: &str| text.trim().parse::<f64>().ok();
    match text.split_once('/') {
        // A Mealy machine's `0/1` is an input and an output.
        Some((above, below)) => Some(number(above)? / number(below)?).filter(|&value| value > 0.0),
        None => number(text),
    }
}

/// Whether every action is a probability, alone or after a colon, and some are not whole numbers.
pub(super) fn on_all_edges(model: &Model) -> bool {
    let mut fractions = false;
    let all = model.actions.iter().filter(|action| !action.is_empty()).all(|action| {
        let number = action.rsplit(|&byte| byte == b':').next().unwrap_or(action);
        let value = value(number).filter(|value| (0.0..=1.0).contains(value));
        fractions |= number.contains(&b'.') || value.is_some_and(|value| value.fract() > 0.0);
        value.is_some()
    });
    all && fractions
}

/// Whether an action is one of CADP's: `prob 0.5` or `rate 2`, alone or after a label and `;`.
pub(super) fn in_cadp_labels(model: &Model) -> bool {
    model.actions.iter().any(|action| {
        let last = action[memchr::memrchr(b';', action).map_or(0, |at| at + 1)..].trim_ascii();
        last.strip_prefix(b"prob ").or(last.strip_prefix(b"rate ")).and_then(value).is_some()
    })
}
