//! One rule for renaming: a pattern, and a replacement that may refer to its groups.

use super::pattern::Pattern;
use crate::error::{Error, Result, show};

pub(super) struct Rule<'a> {
    pub(super) pattern: Pattern<'a>,
    replacement: Vec<Piece<'a>>,
    pub(super) is_used: bool,
}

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

    /// Whether the pattern is just this action, without any wildcard.
    pub(super) fn spells_out(&self, action: &[u8]) -> bool {
        self.pattern.text.as_bytes() == action
    }

    /// The replacement, if it has no groups.
    pub(super) fn fixed_replacement(&self) -> Option<&'a [u8]> {
        if let [Piece::Text(text)] = self.replacement[..] { Some(text.as_bytes()) } else { None }
    }

    /// The replacement for `text`, if the pattern matches all of it.
    pub(super) fn replace(&mut self, text: &[u8]) -> Option<Vec<u8>> {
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
