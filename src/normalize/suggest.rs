//! Tells a user who gave a name that matches nothing which names there are.

use std::cmp::Reverse;

use crate::error::show;

/// The name that `wanted` is most likely a slip for: one within an edit for every three
/// characters, letter case aside.
pub(super) fn nearest<'a>(
    names: impl Iterator<Item = &'a [u8]>,
    wanted: &[u8],
) -> Option<&'a [u8]> {
    /// The distance takes quadratic time, and nobody types a longer name.
    const LONGEST: usize = 256;
    let folded = |name| String::from_utf8_lossy(name).to_lowercase();
    let text = String::from_utf8_lossy(wanted).to_lowercase();
    let length = text.chars().count();
    let most = (length / 3).max(1).min(length.saturating_sub(1));
    let similar_length = |name: &&[u8]| {
        let characters = name.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
        length <= LONGEST && characters.abs_diff(length) <= most
    };
    let distance = |name| (strsim::osa_distance(&text, &folded(name)), name);
    let (distance, name) = names.filter(similar_length).map(distance).min()?;
    (distance <= most).then_some(name)
}

/// Whether two near names are more likely two of a family, as `s1` and `s2` or `ra` and `rb` are,
/// than one name and a slip for it.
pub(super) fn are_siblings(a: &[u8], b: &[u8]) -> bool {
    let letters =
        |name: &[u8]| Vec::from_iter(name.iter().copied().filter(|b| !b.is_ascii_digit()));
    let differ_in_numbers = a.len() == b.len() && letters(a) == letters(b);
    differ_in_numbers || (a.len().max(b.len()) <= 2 && !a.eq_ignore_ascii_case(b))
}

/// A question to end a message with, or nothing.
pub(super) fn did_you_mean(name: Option<&[u8]>) -> String {
    name.map(|name| format!("; did you mean {}?", show(name))).unwrap_or_default()
}

/// The distinct names of one kind in some models.
pub(super) struct Choices<'a> {
    /// The kind, in the plural.
    what: &'static str,
    models: usize,
    names: Vec<&'a [u8]>,
}

impl<'a> Choices<'a> {
    pub(super) fn new(
        what: &'static str,
        models: usize,
        names: impl Iterator<Item = &'a [u8]>,
    ) -> Self {
        let mut names = Vec::from_iter(names.filter(|name| !name.is_empty()));
        names.sort_unstable();
        names.dedup();
        Choices { what, models, names }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a [u8]> {
        self.names.iter().copied()
    }

    /// A clause that lists a few, those that start like `wanted` first.
    pub(super) fn list(&self, wanted: &[u8]) -> String {
        let what = self.what;
        match (self.names.is_empty(), self.models) {
            (true, 1) => format!("the model has no {what}"),
            (true, _) => format!("the models have no {what}"),
            (false, 1) => format!("the model's {what} are {}", self.some(wanted)),
            (false, _) => format!("the models' {what} are {}", self.some(wanted)),
        }
    }

    /// The list, and the nearest name if there is one.
    pub(super) fn advice(&self, wanted: &[u8]) -> String {
        self.list(wanted) + &did_you_mean(nearest(self.names(), wanted))
    }

    fn some(&self, wanted: &[u8]) -> String {
        const SHOWN: usize = 8;
        let mut names = self.names.clone();
        names.sort_by_cached_key(|name| {
            Reverse(name.iter().zip(wanted).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count())
        });
        let shown = Vec::from_iter(names.iter().take(SHOWN).map(|name| show(name))).join(", ");
        match names.len().saturating_sub(SHOWN) {
            0 => shown,
            more => format!("{shown} and {more} more"),
        }
    }
}
