//! `--hide` and `--keep`: rename to the internal action what matches a pattern, or what matches none.
//!
//! A pattern matches a whole action, or its name before the arguments: `send` in `send(1,2)` and
//! in `send !1`. A multi-action such as `a(1)|b` loses only the parts that are hidden, as in
//! mCRL2, and becomes internal when none is left. Patterns are tried on each distinct action, not
//! on each transition.

use std::borrow::Cow;

use regex::bytes::{Regex, RegexBuilder};

use crate::error::{Error, Result, show};
use crate::model::label::{action_name as name, action_parts};
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};

/// A regular expression that must match a whole text.
struct Pattern<'a> {
    text: &'a str,
    on_characters: Regex,
    /// For labels in a legacy code page, where `.` must match any byte.
    on_bytes: Option<Regex>,
    has_matched: bool,
}

impl<'a> Pattern<'a> {
    fn new(flag: &str, text: &'a str) -> Result<Self> {
        let invalid = |error: regex::Error| {
            let report = error.to_string();
            let reason = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
            let pattern = show(text.as_bytes());
            Error::Invalid(format!("{flag} {pattern} is not a regular expression: {reason}"))
        };
        // On its own first: `a)|(b` would pass between the parentheses below.
        Regex::new(text).map_err(invalid)?;
        let mut builder = RegexBuilder::new(&format!(r"\A(?:{text})\z"));
        let on_characters = builder.dot_matches_new_line(true).build().map_err(invalid)?;
        let on_bytes = builder.unicode(false).build().ok();
        Ok(Pattern { text, on_characters, on_bytes, has_matched: false })
    }

    fn matches(&self, text: &[u8]) -> bool {
        let on_bytes = self.on_bytes.as_ref().filter(|_| str::from_utf8(text).is_err());
        on_bytes.unwrap_or(&self.on_characters).is_match(text)
    }
}

/// The patterns of one flag.
struct Patterns<'a> {
    flag: &'static str,
    patterns: Vec<Pattern<'a>>,
}

impl<'a> Patterns<'a> {
    fn new(flag: &'static str, texts: &'a [String]) -> Result<Self> {
        let patterns = texts.iter().map(|text| Pattern::new(flag, text)).collect::<Result<_>>()?;
        Ok(Patterns { flag, patterns })
    }

    /// Whether some pattern matches `text`, or `name` unless that is empty.
    fn select(&mut self, text: &[u8], name: &[u8]) -> bool {
        let mut found = false;
        for pattern in &mut self.patterns {
            if pattern.matches(text) || (!name.is_empty() && pattern.matches(name)) {
                (found, pattern.has_matched) = (true, true);
            }
        }
        found
    }

    /// A warning for each pattern that has matched nothing.
    fn warnings(&self, model: &Model) -> impl Iterator<Item = Warning> {
        self.patterns.iter().filter(|pattern| !pattern.has_matched).map(|pattern| {
            let text = pattern.text.as_bytes();
            let advice = if model.find_action(text).is_some() {
                format!("as a regular expression, that action is {}", regex::escape(pattern.text))
            } else {
                super::choices("actions", names(model), text)
            };
            let fact = format!("{} matches no action; {advice}", show(text));
            let with_flag = format!("{} {fact}", self.flag);
            Warning::new(WarningKind::Unmatched, format!("the pattern {fact}"))
                .with_flags(with_flag)
        })
    }
}

/// Which actions to hide. Both flags see the actions as they were read, and `--hide` wins.
pub(super) struct Hiding<'a> {
    hide: Patterns<'a>,
    keep: Patterns<'a>,
}

impl<'a> Hiding<'a> {
    /// `None` if there is no pattern.
    pub(super) fn new(hide: &'a [String], keep: &'a [String]) -> Result<Option<Self>> {
        if hide.is_empty() && keep.is_empty() {
            return Ok(None);
        }
        let (hide, keep) = (Patterns::new("--hide", hide)?, Patterns::new("--keep", keep)?);
        Ok(Some(Hiding { hide, keep }))
    }

    /// Hides the actions, and warns of each pattern that matches nothing.
    pub(super) fn apply(mut self, model: &mut Model, warnings: &mut Vec<Warning>) -> Result<()> {
        let remains = Vec::from_iter(model.actions.iter().map(|action| self.visible(action)));
        warnings.extend(self.hide.warnings(model).chain(self.keep.warnings(model)));
        if remains.iter().all(|rest| matches!(rest, Some(Cow::Borrowed(_)))) {
            return Ok(());
        }
        let internal = match model.internal_action()? {
            Some(action) => model.action(action).to_vec(),
            None => model.internal.clone().unwrap_or_else(|| b"tau".to_vec()),
        };
        let mut texts = Lists::default();
        remains.iter().for_each(|rest| texts.push(rest.as_deref().unwrap_or(&internal)));
        model.rename_actions(&texts);
        // What is left of `a|i` must not pass for the internal action.
        model.internal = Some(internal);
        Ok(())
    }

    /// What stays visible of `action`, if anything. It is borrowed if that is all of it.
    fn visible<'t>(&mut self, action: &'t [u8]) -> Option<Cow<'t, [u8]>> {
        let mut parts = Vec::from_iter(action_parts(action));
        let count = parts.len();
        let hides_whole = count > 1 && self.hide.select(action, b"");
        let keeps_whole =
            self.keep.patterns.is_empty() || (count > 1 && self.keep.select(action, b""));
        parts.retain(|part| {
            // Both are always asked, so that no pattern that matches gets a warning.
            let is_hidden = self.hide.select(part, name(part));
            let is_kept = self.keep.select(part, name(part));
            (keeps_whole || is_kept) && !is_hidden
        });
        if hides_whole || parts.is_empty() {
            None
        } else if parts.len() == count {
            Some(Cow::Borrowed(action))
        } else {
            Some(Cow::Owned(parts.join(&b'|')))
        }
    }
}

/// The names of the model's actions, with repeats.
pub(super) fn names(model: &Model) -> impl Iterator<Item = &[u8]> {
    model.actions.iter().flat_map(action_parts).map(name)
}
