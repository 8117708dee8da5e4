//! Tells when actions are probabilities or rates, which simq compares as mere text.

use crate::model::Model;
use crate::warning::{Warning, WarningKind};

pub(super) const WARNING: &str =
    "probabilities are read as plain labels, so the result says nothing about probabilities";

/// The warning for a model whose actions have probabilities in any of the known forms.
pub(super) fn warning(model: &Model) -> Option<Warning> {
    let found = in_cadp_labels(model) || on_all_edges(model);
    found.then(|| Warning::new(WarningKind::Ignored, WARNING))
}

/// The value of `0.5`, `1.0E-4`, `1/2` or `50%`, and the upper end of `[0.4,0.6]`.
fn value(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).ok()?.trim();
    let number =
        |text: &str| text.trim().parse::<f64>().ok().filter(|n| n.is_finite() && *n >= 0.0);
    if let Some(interval) = text.strip_prefix('[').and_then(|text| text.strip_suffix(']')) {
        let (low, high) = interval.split_once(',')?;
        return number(low).and(number(high));
    }
    if let Some(percent) = text.strip_suffix('%') {
        return Some(number(percent)? / 100.0);
    }
    match text.split_once('/') {
        // A Mealy machine's `0/1` is an input and an output, and so is its `3/2`.
        Some((above, below)) => {
            Some(number(above)? / number(below)?).filter(|&v| 0.0 < v && v <= 1.0)
        }
        None => number(text),
    }
}

/// Whether `action` has a number: alone, before a colon as in PRISM, or after one as in AALpy. The
/// result tells whether that number is a fraction, and so no mere index or count.
fn has_fraction(action: &[u8]) -> Option<bool> {
    let mut parts = action.split(|&byte| byte == b':');
    let (first, last) = (parts.next()?, parts.next_back());
    let is_fraction = |text: &[u8], most: f64| {
        // Some models number all their actions, and parsing each as a float would show.
        if (1..20).contains(&text.len()) && text.iter().all(u8::is_ascii_digit) {
            return Some(false);
        }
        value(text).map(|value| value <= most && (text.contains(&b'.') || value.fract() > 0.0))
    };
    // Only PRISM's form is taken for a rate, since `2.5` and `set:2.5` are as likely to be data.
    let before = is_fraction(first, if last.is_some() { f64::MAX } else { 1.0 });
    before.max(last.and_then(|last| is_fraction(last, 1.0)))
}

/// Whether every action has a probability or rate and some are not whole numbers, or else some
/// action starts with a probability and a colon.
pub(super) fn on_all_edges(model: &Model) -> bool {
    let actions = || model.actions.iter().filter(|action| !action.is_empty());
    let all = actions().try_fold(false, |found, action| Some(found | has_fraction(action)?));
    // The actions are sorted, so those that start with a digit come early.
    let mut early = actions().take_while(|action| action[0] <= b'9');
    all == Some(true)
        || early.any(|action| {
            let colon = memchr::memchr(b':', action);
            colon
                .and_then(|at| value(&action[..at]))
                .is_some_and(|value| 0.0 < value && value < 1.0)
        })
}

/// Whether an action is one of CADP's: `prob 0.5` or `rate 2`, alone or after a label and `;`.
fn in_cadp_labels(model: &Model) -> bool {
    model.actions.iter().any(|action| {
        let last = action[memchr::memrchr(b';', action).map_or(0, |at| at + 1)..].trim_ascii();
        let number = last.strip_prefix(b"prob ").or(last.strip_prefix(b"rate "));
        number.is_some_and(|number| number.split(|&byte| byte == b'/').all(|n| value(n).is_some()))
    })
}
