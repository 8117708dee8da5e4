//! Renames actions by pattern. The rules are tried on each distinct action, not on each transition.

use std::borrow::Cow;

use super::findings::{Findings, unmatched};
use super::pattern::Pattern;
use crate::error::{Error, Result, show};
use crate::model::label::{action_name, multi_action};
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
    /// [`Error::Invalid`] for a malformed rule, or one that leaves nothing of an action, and
    /// [`Error::TooLarge`] beyond the limit on a label's length. The model is then unchanged.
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
    let mut tables = Vec::new();
    for (index, model) in models.iter().enumerate() {
        let mut renaming = Renaming::new(&mut rules, model);
        let mut texts = Lists::default();
        for action in model.actions.iter() {
            texts.push(&renaming.action(action)?);
        }
        findings.own.extend(renaming.warning.map(|warning| (index, warning)));
        tables.push((texts, renaming.internal));
    }
    for pattern in rules.iter().filter(|rule| !rule.is_used).map(|rule| &rule.pattern) {
        let fact = if pattern.occurs_in(models) {
            "renames nothing; it matches only the internal action, or what an earlier rule takes"
                .into()
        } else {
            format!("matches no action; {}", pattern.advice(models, |_| true).0)
        };
        findings.shared.push(unmatched(["pattern", "--rename"], pattern.text.as_bytes(), &fact));
    }
    for (model, (texts, internal)) in models.iter_mut().zip(tables) {
        model.rename_actions(&texts);
        model.internal = internal;
    }
    Ok(())
}

pub(super) struct Rule<'a> {
    pattern: Pattern<'a>,
    replacement: Vec<Piece<'a>>,
    is_used: bool,
}

#[derive(PartialEq)]
enum Piece<'a> {
    Text(&'a str),
    Group(usize),
}

impl<'a> Rule<'a> {
    /// An error starts with `subject`.
    pub(super) fn new(subject: &str, from: &'a str, to: &'a str) -> Result<Self> {
        let pattern = Pattern::new(subject, from)?;
        let invalid =
            |fact: &str| Error::Invalid(format!("{subject} {} {fact}", show(from.as_bytes())));
        if to.is_empty() {
            return Err(invalid("has an empty replacement"));
        }
        // The regex crate would expand a missing group to nothing, and so merge actions unasked.
        let (mut replacement, mut rest) = (Vec::new(), to);
        while let Some(at) = rest.find(['$', '\\']) {
            let (group, length) = reference(&rest[at..]);
            replacement.push(Piece::Text(&rest[..at + usize::from(group.is_none())]));
            rest = &rest[at + length..];
            let Some(group) = group else { continue };
            let mut groups = pattern.on_characters.capture_names().enumerate();
            let found =
                groups.find(|&(index, name)| name == Some(group) || group.parse() == Ok(index));
            let (index, _) = found.ok_or_else(|| {
                invalid(&format!("has no group {}; a dollar sign is $$", show(group.as_bytes())))
            })?;
            replacement.push(Piece::Group(index));
        }
        replacement.push(Piece::Text(rest));
        Ok(Rule { pattern, replacement, is_used: false })
    }

    /// The replacement for `text`, if the pattern matches all of it.
    fn replace(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        // Most texts do not match, and finding that out needs no groups.
        let groups =
            self.pattern.matches(text).then(|| self.pattern.regex_for(text).captures(text))??;
        self.is_used = true;
        let bytes = |piece: &Piece<'a>| match *piece {
            Piece::Text(text) => text.as_bytes(),
            Piece::Group(index) => groups.get(index).map_or(&[][..], |group| group.as_bytes()),
        };
        Some(self.replacement.iter().flat_map(bytes).copied().collect())
    }
}

/// The group that `text`, which starts with `$` or `\`, refers to, and the reference's length.
/// Without a group, the first character stands for itself.
fn reference(text: &str) -> (Option<&str>, usize) {
    let rest = &text[1..];
    let run = |is_part: fn(char) -> bool| &rest[..rest.find(|c| !is_part(c)).unwrap_or(rest.len())];
    let (digits, word) = (run(|c| c.is_ascii_digit()), run(|c| c.is_alphanumeric() || c == '_'));
    let braced = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    match braced {
        _ if !digits.is_empty() => (Some(digits), 1 + digits.len()),
        _ if text.starts_with("$$") || text.starts_with(r"\\") => (None, 2),
        _ if text.starts_with('\\') => (None, 1),
        Some((name, _)) => (Some(name), 3 + name.len()),
        None => (Some(word).filter(|word| !word.is_empty()), 1 + word.len()),
    }
}

/// The rules at work on one model.
struct Renaming<'r, 'a> {
    rules: &'r mut [Rule<'a>],
    model: &'r Model,
    /// The internal action afterwards, if it is named.
    internal: Option<Vec<u8>>,
    /// Whether `tau` in a replacement means `i`, as the model spells its internal action.
    tau_is_i: bool,
    warning: Option<Warning>,
}

impl<'r, 'a> Renaming<'r, 'a> {
    fn new(rules: &'r mut [Rule<'a>], model: &'r Model) -> Self {
        // A rule such as `i=tau` changes the internal action's spelling, and does not reveal it.
        let respelled = |internal: &[u8]| {
            let rule = rules.iter().find(|rule| rule.pattern.text.as_bytes() == internal)?;
            let [Piece::Text(text)] = rule.replacement[..] else { return None };
            USUAL_INTERNAL.into_iter().find(|&usual| usual == text.as_bytes())
        };
        let internal = model.internal.as_deref().map(|old| respelled(old).unwrap_or(old).to_vec());
        let tau_is_i = internal.as_deref() == Some(b"i") && model.find_action(b"tau").is_none();
        Renaming { rules, model, internal, tau_is_i, warning: None }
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
        // A multi-action is a bag, so equal bags must get equal texts.
        let internal = self.internal.as_deref().unwrap_or(b"tau");
        parts.retain(|part| **part != *internal);
        parts.sort_unstable();
        let joined = if parts.is_empty() { internal.to_vec() } else { parts.join(&b'|') };
        within_limit(action, joined).map(Cow::Owned)
    }

    /// The new text of an action that is no multi-action. It is borrowed if no rule applies.
    fn part<'t>(&mut self, action: &'t [u8]) -> Result<Cow<'t, [u8]>> {
        let is_internal = is_internal(self.model.internal.as_deref(), action);
        let (name, arguments) = action.split_at(action_name(action).len());
        let applies = |rule: &&mut Rule<'_>| !is_internal || rule.pattern.text.as_bytes() == action;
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
        if self.tau_is_i && text == b"tau" {
            text = b"i".into();
        }
        // The internal action has no arguments.
        if text != self.internal.as_deref().unwrap_or(b"tau") {
            text.extend_from_slice(arguments);
        }
        if text == b"i" && self.internal.is_none() && !is_internal(None, old) {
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
