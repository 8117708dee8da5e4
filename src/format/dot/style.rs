//! The attributes of nodes and edges that can carry meaning, in a few bytes each.

use std::hash::BuildHasher;
use std::num::NonZeroU32;

use rustc_hash::FxBuildHasher;

use crate::error::{Error, Result};
use crate::model::Lists;

/// How an attribute's value is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// With Graphviz's backslash escapes.
    Escaped,
    Html,
    /// With simq's own escapes, which can spell any bytes.
    Exact,
    /// The number of a colour, which TLC's legend explains.
    Colour,
    /// A node's text with Graphviz's escapes, packed by [`Conjuncts`].
    Conjunction,
}

const KINDS: [Kind; 5] = [Kind::Escaped, Kind::Html, Kind::Exact, Kind::Colour, Kind::Conjunction];

/// An attribute's value: a [`Kind`] and an index into the drawing's node texts or edge texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Text(NonZeroU32);

impl Text {
    pub(super) const EMPTY: Text = Text(NonZeroU32::MIN);
    /// In place of the label of an edge that is not drawn.
    pub(super) const INVISIBLE: Text = Text(NonZeroU32::MIN.saturating_add(1));

    #[inline]
    pub(super) fn new(index: usize, kind: Kind) -> Result<Text> {
        let code = (index as u64 + 1) * KINDS.len() as u64 + kind as u64;
        let code = u32::try_from(code).ok().and_then(NonZeroU32::new);
        let too_many = || Error::TooLarge(format!("{index} labels are the limit for a DOT file"));
        code.map(Text).ok_or_else(too_many)
    }

    /// A small number that no other text of its table has.
    #[inline]
    pub(super) fn code(self) -> usize {
        self.0.get() as usize
    }

    /// A bound on the codes of these texts.
    pub(super) fn code_bound(texts: &Lists<u8>) -> usize {
        (texts.len() + 1) * KINDS.len()
    }

    pub(super) fn kind(self) -> Kind {
        if self.code() < KINDS.len() { Kind::Escaped } else { KINDS[self.code() % KINDS.len()] }
    }

    pub(super) fn get(self, texts: &Lists<u8>) -> &[u8] {
        self.index().map_or(b"", |index| texts.get(index))
    }

    /// Its place in its table, unless it is empty.
    #[inline]
    pub(super) fn index(self) -> Option<usize> {
        (self.code() / KINDS.len()).checked_sub(1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Point,
    /// Text without an outline.
    Bare,
    DoubleCircle,
    Box,
    /// A sheet with a folded corner.
    Note,
    Other,
}

/// A hash of attributes that are only compared, for a warning, and so need not be kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Look(NonZeroU32);

impl Look {
    pub(super) const PLAIN: Look = Look(NonZeroU32::MIN);

    /// The look of an attribute's `value`, whose default is `plain`.
    pub(super) fn of(value: &[u8], plain: &str) -> Look {
        let is_plain = value.is_empty() || value.eq_ignore_ascii_case(plain.as_bytes());
        if is_plain { Look::PLAIN } else { Look::hashed(value) }
    }

    fn hashed(value: impl std::hash::Hash) -> Look {
        NonZeroU32::new(FxBuildHasher.hash_one(value) as u32).map_or(Look::PLAIN, Look)
    }
}

/// One more than an index into the drawing's clusters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ClusterId(pub(super) NonZeroU32);

/// One more than an index into the drawing's lists of variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct VariablesId(pub(super) NonZeroU32);

/// The id of the last of `count` items.
pub(super) fn last_id(count: usize, what: &str) -> Result<NonZeroU32> {
    let id = u32::try_from(count).ok().and_then(NonZeroU32::new);
    id.ok_or_else(|| Error::TooLarge(format!("{count} {what} are too many for a DOT file")))
}

/// Declares a set of attributes, each of which may be unset.
macro_rules! style {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default)]
        pub(super) struct $name {
            $(pub(super) $field: Option<$type>,)*
        }

        impl $name {
            /// These attributes, and those of `defaults` where these are unset.
            #[inline]
            pub(super) fn or(self, defaults: Self) -> Self {
                $name { $($field: self.$field.or(defaults.$field),)* }
            }
        }
    };
}

style! {
    /// The attributes of a node.
    NodeStyle {
        label: Text,
        xlabel: Text,
        tooltip: Text,
        propositions: Text,
        fill_colour: Text,
        shape: Shape,
        filled: bool,
        invisible: bool,
        no_width: bool,
        no_outline: bool,
        pale_outline: bool,
        double_outline: bool,
        initial: bool,
        accepting: bool,
        // TLC declares a state again, in yellow, when a step into it breaks a constraint.
        declared_uncoloured: bool,
        filled_uncoloured: bool,
        // The innermost cluster that mentions the node.
        cluster: ClusterId,
        // The attributes that are observed by name.
        variables: VariablesId,
    }
}

style! {
    /// The attributes of an edge.
    EdgeStyle {
        exact: Text,
        label: Text,
        xlabel: Text,
        action: Text,
        colour: Text,
        tooltip: Text,
        key: Text,
        hue: Look,
        line: Look,
        id: Look,
        invisible: bool,
        turned: bool,
    }
}

impl EdgeStyle {
    /// The one text that names the edge's action.
    #[inline]
    pub(super) fn text(self) -> Text {
        if self.invisible == Some(true) {
            return Text::INVISIBLE;
        }
        let texts = [self.exact, self.label, self.xlabel, self.action, self.colour];
        texts.into_iter().flatten().find(|&text| text != Text::EMPTY).unwrap_or(Text::EMPTY)
    }

    /// The edge's colour, style and id in one.
    pub(super) fn look(self) -> Look {
        let parts = [self.hue, self.line, self.id].map(|part| part.unwrap_or(Look::PLAIN));
        if parts == [Look::PLAIN; 3] { Look::PLAIN } else { Look::hashed(parts) }
    }

    /// Whether these attributes say what the edge is, and not just how it looks.
    #[inline]
    pub(super) fn names_action(self) -> bool {
        self.invisible == Some(true)
            || self.exact.or(self.label).or(self.xlabel).or(self.action).is_some()
    }
}
