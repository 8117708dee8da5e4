//! Renames actions by pattern. The rules are tried on each distinct action, not on each transition.

use std::borrow::Cow;

use super::automata::{declare, declared, refuse_formulas};
use super::findings::{Findings, unmatched};
use super::pattern::Pattern;
use super::rule::Rule;
use crate::error::{Error, Result, show};
use crate::model::label::{action_name, action_parts, multi_action};
use crate::model::limits::MAX_LABEL;
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};

/// The actions that pass for internal unless the user names one.
const USUAL_INTERNAL: [&[u8]; 2] = [b"tau", b"i"];

impl Model {
    /// Renames each action by the first of `rules` that matches it.
    ///
    /// A rule is a regular expression and its replacement, in which `$1`, `${1}`, `\1` and
    /// `${name}` stand for a group and `$$` for a dollar sign. If the expression matches only the
    /// name before the arguments, those stay. A multi-action is renamed part by part. The internal
    /// action is renamed only by a rule that spells it out. Each rule that is never used gets a
    /// warning.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for a malformed rule, one that leaves nothing of an action, or an
    /// automaton whose letters are formulas, and [`Error::TooLarge`] beyond the limit on a label's
    /// length. The model is then unchanged.
    pub fn rename(
        &mut self,
        rules: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Vec<Warning>> {
        let rules = Vec::from_iter(rules);
        Findings::of(self, |models, findings| rename(models, &rules, findings))
    }
}

pub(super) fn rename(
    models: &mut [&mut Model],
    rules: &[(impl AsRef<str>, impl AsRef<str>)],
    findings: &mut Findings,
) -> Result<()> {
    let rules = rules.iter().map(|(from, to)| Rule::new("the pattern", from.as_ref(), to.as_ref()));
    let mut rules = rules.collect::<Result<Vec<_>>>()?;
    let (mut tables, mut must_sort) = (Vec::new(), false);
    for (index, model) in models.iter().enumerate() {
        refuse_formulas("--rename", model)?;
        let mut renaming = Renaming::new(&mut rules, model);
        let mut texts = Lists::default();
        for action in model.actions.iter() {
            texts.push(&renaming.action(action)?);
        }
        let mut letters = Lists::default();
        for letter in declared(model) {
            letters.push(&renaming.action(letter)?);
        }
        findings.own.extend(renaming.warning.map(|warning| (index, warning)));
        must_sort |= renaming.has_changed_multi_action;
        tables
            .push(([texts, letters], model.internal.as_ref().map(|_| renaming.internal.to_vec())));
    }
    let (used, unused): (Vec<_>, Vec<_>) = rules.iter().partition(|rule| rule.is_used);
    let idle = Vec::from_iter(used.iter().flat_map(|rule| rule.pattern.idle_alternatives(models)));
    let idle = Vec::from_iter(idle.iter().filter_map(|text| Pattern::new("", text).ok()));
    for pattern in unused.iter().map(|rule| &rule.pattern).chain(&idle) {
        let fact = if pattern.occurs_in(models) {
            "renames nothing; it matches only the internal action, or what an earlier rule takes"
                .into()
        } else {
            format!("matches no action; {}", pattern.advice(models, |_| true).0)
        };
        findings.shared.push(unmatched(["pattern", "--rename"], pattern.text.as_bytes(), &fact));
    }
    for (model, (texts, internal)) in models.iter_mut().zip(tables) {
        let [texts, letters] =
            texts.map(|own| if must_sort { with_sorted_parts(&own) } else { own });
        model.rename_actions(&texts);
        declare(model, &letters);
        model.internal = internal;
    }
    Ok(())
}

/// A multi-action is a bag of parts, and renaming can make two bags equal whose texts are not.
fn with_sorted_parts(actions: &Lists<u8>) -> Lists<u8> {
    let mut sorted = Lists::default();
    for action in actions.iter() {
        let mut parts = Vec::from_iter(action_parts(action));
        parts.sort_unstable();
        sorted.push(&parts.join(&b'|'));
    }
    sorted
}

/// The rules at work on one model.
struct Renaming<'r, 'a> {
    rules: &'r mut [Rule<'a>],
    model: &'r Model,
    /// How the internal action is spelled afterwards.
    internal: &'r [u8],
    has_tau: bool,
    has_changed_multi_action: bool,
    warning: Option<Warning>,
}

impl<'r, 'a> Renaming<'r, 'a> {
    fn new(rules: &'r mut [Rule<'a>], model: &'r Model) -> Self {
        let has = |action: &[u8]| model.find_action(action).is_some();
        let usual: &[u8] = match () {
            () if model.signature.is_some() => b"",
            () if has(b"i") && !has(b"tau") => b"i",
            () => b"tau",
        };
        let old = model.internal.as_deref().unwrap_or(usual);
        let internal = match rules.iter().find(|rule| rule.spells_out(old)) {
            // A rule such as `i=tau` changes the spelling, and any other one reveals the action.
            Some(rule) => (rule.fixed_replacement().filter(|new| USUAL_INTERNAL.contains(new)))
                .unwrap_or(model.internal.as_deref().unwrap_or(b"tau")),
            None => old,
        };
        Renaming {
            rules,
            model,
            internal,
            has_tau: has(b"tau"),
            has_changed_multi_action: false,
            warning: None,
        }
    }

    fn action<'t>(&mut self, action: &'t [u8]) -> Result<Cow<'t, [u8]>> {
        let Some(parts) = multi_action(action) else { return self.part(action) };
        // `a\|b` is meant for the whole. `(\w+)\(.*` matches the whole too, but is meant for parts.
        let is_for_whole = |rule: &&mut Rule<'_>| !parts.iter().any(|p| rule.pattern.selects(p));
        let whole =
            self.rules.iter_mut().filter(is_for_whole).find_map(|rule| rule.replace(action));
        if let Some(whole) = whole {
            return self.checked(action, whole, b"").map(Cow::Owned);
        }
        let mut parts =
            parts.into_iter().map(|part| self.part(part)).collect::<Result<Vec<_>>>()?;
        if parts.iter().all(|part| matches!(part, Cow::Borrowed(_))) {
            return Ok(action.into());
        }
        self.has_changed_multi_action = true;
        parts.retain(|part| **part != *self.internal);
        let joined = if parts.is_empty() { self.internal.to_vec() } else { parts.join(&b'|') };
        within_limit(action, joined).map(Cow::Owned)
    }

    /// The new text of an action that is no multi-action. It is borrowed if no rule applies.
    fn part<'t>(&mut self, action: &'t [u8]) -> Result<Cow<'t, [u8]>> {
        let is_internal = match self.model.signature {
            Some(_) => action.is_empty() || self.model.internal.as_deref() == Some(action),
            None => is_internal(self.model.internal.as_deref(), action),
        };
        let (name, arguments) = action.split_at(action_name(action).len());
        let applies = |rule: &&mut Rule<'_>| !is_internal || rule.spells_out(action);
        let replaced = self.rules.iter_mut().filter(applies).find_map(|rule| {
            let whole = rule.replace(action).map(|text| (text, &b""[..]));
            whole.or_else(|| Some((rule.replace(name)?, arguments)))
        });
        let Some((text, arguments)) = replaced else { return Ok(action.into()) };
        self.checked(action, text, arguments).map(Cow::Owned)
    }

    /// The action with the replacement `text` and these arguments, which `old` is to become.
    fn checked(&mut self, old: &[u8], mut text: Vec<u8>, arguments: &[u8]) -> Result<Vec<u8>> {
        if text.is_empty() && !old.is_empty() {
            return Err(Error::Invalid(format!("renaming leaves nothing of {}", show(old))));
        }
        // The model must not end up with two spellings of its internal action.
        if text == b"tau" && self.internal == b"i" && !self.has_tau {
            text = b"i".into();
        }
        // The internal action has no arguments.
        if text != self.internal {
            text.extend_from_slice(arguments);
        }
        let is_guessed = self.model.internal_is_guessed() && self.model.signature.is_none();
        if text == b"i" && is_guessed && !is_internal(None, old) {
            self.warning.get_or_insert_with(|| {
                let text = format!(r#"{} becomes "i", which is taken as internal"#, show(old));
                Warning::new(WarningKind::InternalAction, text)
                    .with_advice("--internal i confirms that, and --internal tau keeps it visible")
            });
        }
        within_limit(old, text)
    }
}

fn is_internal(named: Option<&[u8]>, action: &[u8]) -> bool {
    named.map_or(USUAL_INTERNAL.contains(&action), |internal| internal == action)
}

fn within_limit(old: &[u8], new: Vec<u8>) -> Result<Vec<u8>> {
    if new.len() > MAX_LABEL {
        let old = show(old);
        return Err(Error::TooLarge(format!(
            "renamed, {old} passes the limit of {MAX_LABEL} bytes"
        )));
    }
    Ok(new)
}
