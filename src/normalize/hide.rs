//! `--hide`: renames the actions that match a pattern to the internal one.
//!
//! A pattern matches a whole action, or its name before the arguments: `send` in `send(1,2)` and
//! in `send !1`. A multi-action such as `a(1)|b` loses only the parts that match, as in mCRL2,
//! and becomes internal when none is left. Patterns are tried on each distinct action, not on
//! each transition.

use regex::bytes::{Regex, RegexBuilder};

use crate::error::{Error, Result, show};
use crate::model::{Lists, Model};

/// A regular expression that must match a whole text.
pub(super) struct Pattern<'a> {
    text: &'a str,
    on_characters: Regex,
    /// For labels in a legacy code page, where `.` must match any byte.
    on_bytes: Option<Regex>,
}

impl<'a> Pattern<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let invalid = |error: regex::Error| {
            let report = error.to_string();
            let reason = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
            let pattern = show(text.as_bytes());
            Error::Invalid(format!("--hide {pattern} is not a regular expression: {reason}"))
        };
        // On its own first: `a)|(b` would pass between the parentheses below.
        Regex::new(text).map_err(invalid)?;
        let mut builder = RegexBuilder::new(&format!(r"\A(?:{text})\z"));
        let on_characters = builder.dot_matches_new_line(true).build().map_err(invalid)?;
        Ok(Pattern { text, on_characters, on_bytes: builder.unicode(false).build().ok() })
    }

    fn matches(&self, text: &[u8]) -> bool {
        let on_bytes = self.on_bytes.as_ref().filter(|_| str::from_utf8(text).is_err());
        on_bytes.unwrap_or(&self.on_characters).is_match(text)
    }
}

/// Hides what `patterns` match, and warns of each pattern that matches nothing.
pub(super) fn hide(
    model: &mut Model,
    patterns: &[Pattern<'_>],
    warnings: &mut Vec<String>,
) -> Result<()> {
    let mut used = vec![false; patterns.len()];
    let mut hidden = |text: &[u8], name: &[u8]| {
        let mut found = false;
        for (pattern, used) in patterns.iter().zip(&mut used) {
            if pattern.matches(text) || (!name.is_empty() && pattern.matches(name)) {
                (found, *used) = (true, true);
            }
        }
        found
    };
    // What stays visible of each action.
    let mut remains: Vec<Option<Vec<u8>>> = Vec::new();
    for action in model.actions.iter() {
        let mut parts = parts(action);
        let count = parts.len();
        parts.retain(|part| !hidden(part, name(part)));
        remains.push(if (count > 1 && hidden(action, b"")) || parts.is_empty() {
            None
        } else if parts.len() == count {
            Some(action.to_vec())
        } else {
            Some(parts.join(&b'|'))
        });
    }
    for (pattern, _) in patterns.iter().zip(&used).filter(|(_, used)| !**used) {
        let text = pattern.text.as_bytes();
        let advice = match model.find_action(text) {
            Some(_) => {
                format!("as a regular expression, that action is {}", regex::escape(pattern.text))
            }
            None => super::choices("actions", names(model), text),
        };
        warnings.push(format!("--hide {} matches no action; {advice}", show(text)));
    }
    if used.contains(&true) {
        let internal = match model.internal_action()? {
            Some(action) => model.action(action).to_vec(),
            None => model.internal.clone().unwrap_or_else(|| b"tau".to_vec()),
        };
        let mut texts = Lists::default();
        remains.iter().for_each(|rest| texts.push(rest.as_ref().unwrap_or(&internal)));
        model.rename_actions(&texts);
        // What is left of `a|i` must not pass for the internal action.
        model.internal = Some(internal);
    }
    Ok(())
}

/// The names of the model's actions, with repeats.
pub(super) fn names(model: &Model) -> impl Iterator<Item = &[u8]> {
    let parts = model.actions.iter().flat_map(parts);
    parts.map(|part| Some(name(part)).filter(|name| !name.is_empty()).unwrap_or(part))
}

/// What comes before the arguments.
fn name(action: &[u8]) -> &[u8] {
    action.split(|byte| b"( \t!?".contains(byte)).next().unwrap_or(action)
}

/// The parts of a multi-action, each `name` or `name(...)`. Any other action is its one part.
fn parts(action: &[u8]) -> Vec<&[u8]> {
    let mut depth = 0i64;
    let between_parts = |byte: &u8| {
        depth += i64::from(*byte == b'(') - i64::from(*byte == b')');
        *byte == b'|' && depth == 0
    };
    let parts: Vec<&[u8]> = action.split(between_parts).map(<[u8]>::trim_ascii).collect();
    let is_call = |part: &&[u8]| {
        let arguments = &part[name(part).len()..];
        !name(part).is_empty()
            && (arguments.is_empty() || (arguments.starts_with(b"(") && arguments.ends_with(b")")))
    };
    if parts.len() > 1 && parts.iter().all(is_call) { parts } else { vec![action] }
}
