//! An observed name that reaches into a variable's value, such as `pc[1]` or `can.black=2`.

use super::brackets::split_once;
use super::suggest::Choices;
use super::values::{self, Key, Reached};
use crate::error::show;
use crate::model::label::{assignment, path_after, selects};
use crate::model::{Interner, Model};
use crate::warning::{Warning, WarningKind};

/// A path, and what it makes of each proposition of one model.
pub(super) struct Path<'a> {
    /// The variable and the steps, without a `?` or a value.
    text: &'a [u8],
    variable: &'a [u8],
    keys: Vec<Key<'a>>,
    /// The whole name, without the `?`.
    name: Vec<u8>,
    /// Whether the user expects some states to lack it.
    is_optional: bool,
    /// The new propositions.
    texts: Interner<u8>,
    /// For each proposition of the model, what it gives.
    images: Vec<Image>,
}

/// A number is one in [`Path::texts`].
#[derive(Clone, Copy)]
enum Image {
    Nothing,
    /// `path=part`.
    Part(u32),
    /// `path=?text`, for a text in which no parts can be told. Dropping it might merge states that
    /// differ in the very part that the user asked for.
    Opaque(u32),
}

/// The path in `name`, whether a `?` follows it, and the value that follows, if any.
fn pieces(name: &[u8]) -> (&[u8], bool, Option<&[u8]>) {
    let (path, value) = split_once(name, b"=").map_or((name, None), |(p, v)| (p, Some(v)));
    (path.strip_suffix(b"?").unwrap_or(path), path.ends_with(b"?"), value)
}

impl<'a> Path<'a> {
    /// The name that selects the propositions which the path `name` gives, if it can be a path.
    pub(super) fn plain_spelling(name: &[u8]) -> Option<Vec<u8>> {
        let (path, _, value) = pieces(name);
        let has_steps = path.iter().any(|byte| b"[.".contains(byte));
        has_steps.then(|| value.map_or(path.to_vec(), |value| [path, value].join(&b'=')))
    }

    /// `None` unless `name` is a variable of `model` and some steps.
    pub(super) fn new(name: &'a [u8], model: &Model) -> Option<Self> {
        let (text, is_optional, _) = pieces(name);
        let name = Path::plain_spelling(name)?;
        // A variable's own name may have dots and brackets, so the longest one counts.
        let variables = model.propositions.iter().filter_map(assignment).map(|(name, _)| name);
        let length =
            variables.filter(|own| path_after(own, text).is_some()).map(<[u8]>::len).max()?;
        let (variable, keys) = (&text[..length], values::keys(text, length)?);
        let mut texts = Interner::default();
        let mut number =
            |mark: &[u8], value| texts.intern(&[text, mark, &values::tidy(value)].concat()) as u32;
        let image = |proposition| match follow(proposition, variable, &keys) {
            Some(Reached::Part(part)) => Image::Part(number(b"=", part)),
            Some(Reached::Opaque(rest)) => Image::Opaque(number(b"=?", rest)),
            Some(Reached::Lacking(..)) | None => Image::Nothing,
        };
        let images = model.propositions.iter().map(image).collect();
        Some(Path { text, variable, keys, name, is_optional, texts, images })
    }

    /// The proposition to keep for the model's proposition with this index.
    pub(super) fn image(&self, index: usize) -> Option<&[u8]> {
        let (Image::Part(number) | Image::Opaque(number)) = self.images[index] else { return None };
        Some(self.texts.lists().get(number as usize)).filter(|text| selects(&self.name, text))
    }

    fn reaches_part(&self, index: usize) -> bool {
        matches!(self.images[index], Image::Part(_))
    }

    pub(super) fn selects_something(&self) -> bool {
        (0..self.images.len()).any(|index| self.reaches_part(index) && self.image(index).is_some())
    }

    /// A warning if some states have the part and others do not.
    pub(super) fn warning(&self, model: &Model) -> Option<Warning> {
        let sets = model.proposition_sets.iter();
        let has_part =
            Vec::from_iter(sets.map(|set| set.iter().any(|p| self.reaches_part(p.index()))));
        let lacking = || model.states().filter(|s| !has_part[model.set_of[s.index()] as usize]);
        let (first, count) = (lacking().next()?, lacking().count());
        (!self.is_optional && count < model.state_count()).then(|| {
            let (path, first) = (show(self.text), show(&model.state_name(first)));
            let optional = show(&[self.text, b"?"].concat());
            let text = format!(
                "{path} is missing in {count} of {} states, first in {first}, and being missing \
                 counts as one more value; if that is meant, observe {optional}",
                model.state_count()
            );
            Warning::new(WarningKind::Unmatched, text)
        })
    }

    /// What there is in place of this path, which selects nothing.
    pub(super) fn advice(&self, model: &Model) -> String {
        /// Enough values to find the usual keys.
        const SAMPLE: usize = 1000;
        if (0..self.images.len()).any(|index| self.reaches_part(index)) {
            let values = Choices::new("propositions of that path", 1, self.texts.lists().iter());
            return values.advice(&self.name);
        }
        let ends = model.propositions.iter().filter_map(|p| follow(p, self.variable, &self.keys));
        let (mut paths, mut last) = (Vec::new(), &b""[..]);
        for end in ends.take(SAMPLE) {
            match end {
                Reached::Lacking(value, key) => {
                    let steps = values::steps_into(value).into_iter();
                    paths.extend(steps.map(|step| [&self.text[..key.offset], &step].concat()));
                    last = value;
                }
                Reached::Opaque(value) | Reached::Part(value) => last = value,
            }
        }
        if paths.is_empty() {
            return format!("the path ends at values without parts, such as {}", show(last));
        }
        Choices::new("paths there", 1, paths.iter().map(Vec::as_slice)).advice(self.text)
    }
}

/// Where `keys` lead in `proposition`, if it gives a value of `variable`.
fn follow<'v, 'k>(
    proposition: &'v [u8],
    variable: &[u8],
    keys: &[Key<'k>],
) -> Option<Reached<'v, 'k>> {
    let (_, value) = assignment(proposition).filter(|&(own, _)| own == variable)?;
    Some(values::follow(value.trim_ascii_end(), keys))
}
