//! Regular expressions for actions, and comma lists of them.

use regex::bytes::{Regex, RegexBuilder};
use rustc_hash::FxHashSet;

use super::alternatives::{alternatives, cut};
use super::suggest::{Choices, are_siblings, did_you_mean, nearest};
use crate::error::{Error, Result, show};
use crate::model::Model;
use crate::model::label::{action_name, action_parts};

/// A regular expression that must match a whole text.
pub(super) struct Pattern<'a> {
    pub(super) text: &'a str,
    pub(super) on_characters: Regex,
    /// For labels in a legacy code page, where `.` must match any byte.
    on_bytes: Option<Regex>,
}

impl<'a> Pattern<'a> {
    /// An error starts with `subject`.
    pub(super) fn new(subject: &str, text: &'a str) -> Result<Self> {
        let invalid = |error: regex::Error| {
            let report = error.to_string();
            let reason = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
            let pattern = show(text.as_bytes());
            Error::Invalid(format!("{subject} {pattern} is not a regular expression: {reason}"))
        };
        // On its own first: `a)|(b` would pass between the parentheses below.
        Regex::new(text).map_err(invalid)?;
        let mut builder = RegexBuilder::new(&format!(r"\A(?:{text})\z"));
        let on_characters = builder.dot_matches_new_line(true).build().map_err(invalid)?;
        let on_bytes = builder.unicode(false).build().ok();
        Ok(Pattern { text, on_characters, on_bytes })
    }

    pub(super) fn regex_for(&self, text: &[u8]) -> &Regex {
        let on_bytes = self.on_bytes.as_ref().filter(|_| str::from_utf8(text).is_err());
        on_bytes.unwrap_or(&self.on_characters)
    }

    pub(super) fn matches(&self, text: &[u8]) -> bool {
        self.regex_for(text).is_match(text)
    }

    /// Whether it matches `action`, which is no multi-action, or its name.
    pub(super) fn selects(&self, action: &[u8]) -> bool {
        let name = action_name(action);
        self.matches(action) || (name.len() < action.len() && self.matches(name))
    }

    /// Whether it has no operator, and so matches its own text alone.
    pub(super) fn is_plain(&self) -> bool {
        regex::escape(self.text) == self.text
    }

    /// Whether it selects an action of `models` or a part of one.
    pub(super) fn occurs_in(&self, models: &[&mut Model]) -> bool {
        actions(models).any(|action| self.selects_some_of(action))
    }

    fn selects_some_of(&self, action: &[u8]) -> bool {
        subjects(action).any(|text| self.matches(text))
    }

    /// Its [`alternatives`] that select nothing, such as `eror` in `put|eror`.
    pub(super) fn idle_alternatives(&self, models: &[&mut Model]) -> Vec<String> {
        let mut texts = alternatives(self.text);
        // `tau|i` is meant for models with either.
        texts.retain(|text| !["", "tau", "i"].contains(&text.as_str()));
        if texts.is_empty() {
            return texts;
        }
        let selected = Vec::from_iter(actions(models).filter(|a| self.selects_some_of(a)));
        // A long list of plain names needs no expression for each.
        let names = selected.iter().flat_map(|action| action_parts(action)).map(action_name);
        let names = FxHashSet::from_iter(names);
        texts.retain(|text| {
            let is_idle = |one: Pattern<'_>| !selected.iter().any(|a| one.selects_some_of(a));
            !names.contains(text.as_bytes()) && Pattern::new("", text).is_ok_and(is_idle)
        });
        texts
    }

    /// The patterns between its commas, if it can be read as a list.
    pub(super) fn as_list(&self) -> Option<Vec<Pattern<'a>>> {
        // In `.*,x` the comma is one between arguments: nobody lists `.*` beside other patterns.
        let item = |text| Pattern::new("", text).ok().filter(|item| !item.matches(b""));
        let items = cut(self.text, ',').filter(|items| items.len() > 1)?;
        let items = items.into_iter().map(str::trim).filter(|text| !text.is_empty());
        items.map(item).collect::<Option<Vec<_>>>().filter(|items| !items.is_empty())
    }

    /// For a pattern that matches nothing: what to tell the user, and whether it looks like a slip
    /// for an action that is `eligible`.
    pub(super) fn advice(
        &self,
        models: &[&mut Model],
        eligible: impl Fn(&[u8]) -> bool,
    ) -> (String, bool) {
        let text = self.text.as_bytes();
        let parts = || actions(models).flat_map(action_parts);
        if actions(models).chain(parts()).any(|action| action == text) {
            let escaped = regex::escape(self.text);
            return (format!("as a regular expression, that action is {escaped}"), true);
        }
        // In a shell's pattern, `req*` would match `req_1`.
        let wild = self.text.replace(".*", "*").replace('*', ".*");
        if wild != self.text
            && let Ok(meant) = Pattern::new("", &wild)
            && parts().any(|part| meant.selects(part) && eligible(part))
        {
            return (format!("as a regular expression, any text is .*, as in {wild}"), true);
        }
        // In `sned\(.*`, the slip is in the name.
        let name = self.text.split(['\\', '(', '.', ' ']).next().unwrap_or_default().as_bytes();
        let choices = action_choices(models);
        let names = || choices.names().filter(|name| eligible(name));
        // An action with brackets would not do as a pattern.
        let wholes = parts().filter(|part| !part.contains(&b'(') && eligible(part));
        let near = (nearest(names(), text).map(|near| (near, text)))
            .or_else(|| Some((nearest(names(), name).filter(|&near| near != name)?, name)))
            .or_else(|| Some((nearest(wholes, text)?, text)));
        let advice = choices.list(text) + &did_you_mean(near.map(|(near, _)| near));
        (advice, near.is_some_and(|(near, given)| !are_siblings(near, given)))
    }
}

/// The texts on which a pattern is tried for `action`: all of it, its parts, and their names.
pub(super) fn subjects(action: &[u8]) -> impl Iterator<Item = &[u8]> {
    let pieces = action_parts(action).flat_map(|part| [part, action_name(part)]);
    [action].into_iter().chain(pieces.filter(move |piece| piece.len() < action.len()))
}

pub(super) fn actions<'m>(models: &'m [&mut Model]) -> impl Iterator<Item = &'m [u8]> {
    models.iter().flat_map(|model| model.actions.iter())
}

/// The names of the actions in `models`.
pub(super) fn action_choices<'m>(models: &'m [&mut Model]) -> Choices<'m> {
    Choices::new("actions", models.len(), actions(models).flat_map(action_parts).map(action_name))
}
