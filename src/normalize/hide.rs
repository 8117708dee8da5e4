//! Renames to the internal action what matches a pattern, or what matches none.
//!
//! Patterns are tried on each distinct action, not on each transition. Plain names are looked up,
//! so that a long list of them costs no more than a short one.

use std::borrow::Cow;
use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::automata::{declare, declared, refuse_formulas};
use super::findings::{Findings, unmatched};
use super::pattern::{Pattern, actions, subjects};
use crate::error::{Error, Result, show};
use crate::model::label::{action_name, multi_action};
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};

impl Model {
    /// Renames to the internal action each action that one of `patterns` matches.
    ///
    /// A pattern is a regular expression for a whole action, or for its name before the arguments:
    /// `send` in `send(1,2)` and in `send !1`. One that matches nothing as it stands is read as a
    /// list, if it has commas outside brackets. A multi-action such as `a(1)|b` loses only the
    /// parts that are hidden, as in mCRL2. Each pattern that matches nothing gets a warning.
    ///
    /// In an automaton the hidden letters become ε, which is the empty action, and leave the alphabet.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for a malformed pattern, for an automaton whose letters are formulas, or
    /// if the model has both `tau` and `i` and [`Model::set_internal_action`] was not called. The
    /// model is then unchanged.
    pub fn hide(&mut self, patterns: impl IntoIterator<Item: AsRef<str>>) -> Result<Vec<Warning>> {
        let patterns = Vec::from_iter(patterns);
        Findings::of(self, |models, findings| hide(models, &patterns, None, findings))
    }

    /// [Hides](Model::hide) each action that none of `patterns` matches: all, if there are none.
    ///
    /// # Errors
    ///
    /// Those of [`Model::hide`].
    pub fn keep(&mut self, patterns: impl IntoIterator<Item: AsRef<str>>) -> Result<Vec<Warning>> {
        let patterns = Vec::from_iter(patterns);
        Findings::of(self, |models, findings| hide(models, &[], Some(&patterns), findings))
    }
}

/// Hides what `hidden` matches and what `kept` does not. Both see the actions as they are now.
pub(super) fn hide<T: AsRef<str>>(
    models: &mut [&mut Model],
    hidden: &[T],
    kept: Option<&[T]>,
    findings: &mut Findings,
) -> Result<()> {
    let flag = if hidden.is_empty() { "--keep" } else { "--hide" };
    models.iter().try_for_each(|model| refuse_formulas(flag, model))?;
    let hidden = Patterns::new("--hide", hidden, models, findings)?;
    let kept = kept.map(|kept| Patterns::new("--keep", kept, models, findings)).transpose()?;
    hidden.warn(models, false, findings);
    kept.iter().for_each(|kept| kept.warn(models, true, findings));
    let hiding = Hiding { hidden, kept };
    for (index, model) in models.iter_mut().enumerate() {
        findings.own.extend(hiding.apply(model)?.map(|warning| (index, warning)));
    }
    Ok(())
}

/// The patterns of one option, with lists taken apart.
struct Patterns<'a> {
    flag: &'static str,
    /// Those that match something: the plain names, and the others.
    names: FxHashSet<&'a [u8]>,
    matched: Vec<Pattern<'a>>,
    unmatched: Vec<Pattern<'a>>,
}

impl<'a> Patterns<'a> {
    fn new(
        flag: &'static str,
        texts: &'a [impl AsRef<str>],
        models: &[&mut Model],
        findings: &mut Findings,
    ) -> Result<Self> {
        let (mut matched, mut unmatched) = (Vec::new(), Vec::new());
        let known = LazyCell::new(|| FxHashSet::from_iter(actions(models).flat_map(subjects)));
        let occurs = |pattern: &Pattern<'_>| match pattern.is_plain() {
            true => known.contains(pattern.text.as_bytes()),
            false => pattern.occurs_in(models),
        };
        for text in texts.iter().map(AsRef::as_ref) {
            let whole = Pattern::new("the pattern", text)?;
            let list = whole.as_list();
            if occurs(&whole) {
                if list.is_some_and(|list| list.iter().all(occurs)) {
                    findings.shared.push(not_a_list(flag, text));
                }
                matched.push(whole);
            } else if let Some(list) = list {
                for item in list {
                    if occurs(&item) { &mut matched } else { &mut unmatched }.push(item);
                }
            } else {
                unmatched.push(whole);
            }
        }
        let plain = matched.extract_if(.., |pattern| pattern.is_plain());
        let names = plain.map(|pattern| pattern.text.as_bytes()).collect();
        Ok(Patterns { flag, names, matched, unmatched })
    }

    fn select(&self, action: &[u8]) -> bool {
        let name = action_name(action);
        self.match_whole(action) || (name.len() < action.len() && self.match_whole(name))
    }

    fn match_whole(&self, action: &[u8]) -> bool {
        self.names.contains(action) || self.matched.iter().any(|pattern| pattern.matches(action))
    }

    /// Warns of each pattern or alternative that matches nothing. A slip in one that `keeps` hides too much.
    fn warn(&self, models: &[&mut Model], keeps: bool, findings: &mut Findings) {
        let idle = Vec::from_iter(self.matched.iter().flat_map(|p| p.idle_alternatives(models)));
        let idle = Vec::from_iter(idle.iter().filter_map(|text| Pattern::new("", text).ok()));
        for pattern in self.unmatched.iter().chain(&idle) {
            let (advice, is_near) = pattern.advice(models, |name| !self.select(name));
            let fact = format!("matches no action; {advice}");
            findings.shared.push(unmatched(["pattern", self.flag], pattern.text.as_bytes(), &fact));
            if keeps && (is_near || (self.names.is_empty() && self.matched.is_empty())) {
                findings.mark_slip();
            }
        }
    }
}

fn not_a_list(flag: &str, text: &str) -> Warning {
    let (shown, escaped) = (show(text.as_bytes()), text.replace(',', r"\,"));
    let fact = format!("{shown} matches an action as it stands, so it is not read as a list");
    Warning::new(WarningKind::Ambiguous, format!("the pattern {fact}")).with_flags(format!(
        "{flag} {fact}; repeat {flag} for a list, or write {escaped} for one pattern"
    ))
}

struct Hiding<'a> {
    hidden: Patterns<'a>,
    kept: Option<Patterns<'a>>,
}

impl Hiding<'_> {
    fn apply(&self, model: &mut Model) -> Result<Option<Warning>> {
        let mut letters = Lists::default();
        declared(model)
            .filter_map(|letter| self.visible(letter))
            .for_each(|rest| letters.push(&rest));
        declare(model, &letters);
        let remains = Vec::from_iter(model.actions.iter().map(|action| self.visible(action)));
        if remains.iter().all(|rest| matches!(rest, Some(Cow::Borrowed(_)))) {
            return Ok(None);
        }
        let internal = match model.internal_action() {
            _ if model.signature.is_some() => model.internal.clone().unwrap_or_default(),
            Ok(Some(action)) => model.action(action).to_vec(),
            Ok(None) => model.internal.clone().unwrap_or_else(|| b"tau".to_vec()),
            Err(_) => return Err(Error::Invalid(TWO_INTERNAL_ACTIONS.into())),
        };
        let is_guess =
            model.internal_is_guessed() && internal == b"i" && self.visible(b"i").is_some();
        let mut texts = Lists::default();
        remains.iter().for_each(|rest| texts.push(rest.as_deref().unwrap_or(&internal)));
        model.rename_actions(&texts);
        // What is left of `a|i` must not pass for the internal action.
        model.internal = Some(internal);
        Ok(is_guess.then(|| {
            let text = r#""i" is taken as the internal action, so hidden actions become "i" too"#;
            Warning::new(WarningKind::InternalAction, text).with_advice(
                "if it is internal, say so with --internal i; if it is visible, use --internal tau",
            )
        }))
    }

    /// What stays visible of `action`, if anything. It is borrowed if that is all of it.
    fn visible<'t>(&self, action: &'t [u8]) -> Option<Cow<'t, [u8]>> {
        let is_kept = |part| self.kept.as_ref().is_none_or(|kept| kept.select(part));
        let Some(mut parts) = multi_action(action) else {
            return (is_kept(action) && !self.hidden.select(action)).then_some(action.into());
        };
        let count = parts.len();
        let keeps_whole = self.kept.as_ref().is_some_and(|kept| kept.match_whole(action));
        parts.retain(|part| (keeps_whole || is_kept(part)) && !self.hidden.select(part));
        if parts.is_empty() || self.hidden.match_whole(action) {
            None
        } else if parts.len() == count {
            Some(Cow::Borrowed(action))
        } else {
            Some(Cow::Owned(parts.join(&b'|')))
        }
    }
}

pub(super) const TWO_INTERNAL_ACTIONS: &str =
    r#"the model uses both "tau" and "i"; say which is internal"#;
