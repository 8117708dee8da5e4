//! From the text on a node to propositions, in time linear in the text.
//!
//! A label is split only where it has the whole shape of a vector, a set or a list of
//! assignments. Any other text is one proposition, so that different labels stay different.

use super::{Assembly, NodeId, NodeNames};

/// Whether `text` is one of `words`, in any letter case.
pub(in crate::format) fn is_one_of(text: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
}

pub(in crate::format) fn is_number(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

/// `text` without its last digits, and those digits.
pub(in crate::format) fn split_number(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.len() - text.iter().rev().take_while(|b| b.is_ascii_digit()).count())
}

/// The trimmed parts of `text` between those `separators` that are outside brackets and quotes.
pub(in crate::format) fn parts<'t>(
    text: &'t [u8],
    separators: &'static [u8],
) -> impl Iterator<Item = &'t [u8]> + Clone {
    let (mut depth, mut quoted) = (0usize, false);
    let is_separator = move |byte: &u8| {
        match byte {
            b'"' => quoted = !quoted,
            _ if quoted => {}
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => return depth == 0 && separators.contains(byte),
        }
        false
    };
    text.split(is_separator).map(<[u8]>::trim_ascii)
}

/// What lies between `open` and `close`, if they are one pair around the whole text.
pub(in crate::format) fn enclosed(text: &[u8], open: u8, close: u8) -> Option<&[u8]> {
    let inner = text.strip_prefix(&[open])?.strip_suffix(&[close])?;
    let depth = inner.iter().try_fold(0usize, |depth, &byte| {
        (depth + usize::from(byte == open)).checked_sub(usize::from(byte == close))
    });
    (depth == Some(0)).then_some(inner)
}

/// The two sides of `name = value`.
pub(in crate::format) fn assignment(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (name, value) = text.split_at(memchr::memchr(b'=', text)?);
    let (name, value) = (name.trim_ascii(), &value[1..]);
    let is_name =
        name.iter().all(|b| b.is_ascii_alphanumeric() || b"_.'[]".contains(b) || *b > 127);
    (is_name && !name.is_empty() && !matches!(value, [b'=' | b'>', ..]))
        .then_some((name, value.trim_ascii()))
}

/// The two sides of each item, if `text` is a list of assignments. Since a value may have a
/// separator in it, the finest split that leaves only assignments is taken.
fn assignments(text: &[u8]) -> Option<impl Iterator<Item = (&[u8], &[u8])>> {
    memchr::memchr(b'=', text)?;
    let items = |separators| parts(text, separators).filter(|item| !item.is_empty());
    let mut splits = [&b",\n;& "[..], b",\n;&", b",\n"].into_iter().map(items);
    let items = splits.find(|items| items.clone().all(|item| assignment(item).is_some()))?;
    Some(items.filter_map(assignment))
}

/// A label's first field and the rest, as in `3\n(0,1)`, `s0 / out`, `s0|out` and `s0: {p}`.
fn fields<'l>(name: &[u8], label: &'l [u8]) -> (&'l [u8], &'l [u8]) {
    let label = label.trim_ascii();
    let label = enclosed(label, b'{', b'}').filter(|inner| inner.contains(&b'|')).unwrap_or(label);
    let from = if label.starts_with(name) { name.len() } else { 0 };
    match label[from..].iter().position(|byte| b"\n/|:".contains(byte)) {
        Some(at) => (label[..from + at].trim_ascii(), label[from + at + 1..].trim_ascii()),
        None => (label, b""),
    }
}

/// Whether `text` is the node's name or number: `s7` or `7` for the node `s7`, `q7` for `7`.
fn repeats(name: &[u8], text: &[u8]) -> bool {
    let (letter, digits) = split_number(text);
    text == name.trim_ascii()
        || is_number(text) && split_number(name).1 == text
        || is_number(name) && digits == name && is_one_of(letter, &["s", "q"])
}

/// Tells the part of a label that observes something from the part that repeats the node's name.
pub(in crate::format) struct Repeats {
    /// Labels equal names only by chance, as in `s0 [label=0]; s1 [label=0]; s2 [label=2]`.
    by_chance: bool,
}

impl Repeats {
    pub(in crate::format) fn new<'l>(
        names: &NodeNames,
        states: &[NodeId],
        label: impl Fn(NodeId) -> &'l [u8],
    ) -> Repeats {
        let head = |node| fields(names.get(node), label(node)).0;
        let (mut own_number, mut other_number, mut borrowed) = (false, false, false);
        for &node in states.iter().filter(|&&node| !label(node).is_empty()) {
            let text = head(node);
            if repeats(names.get(node), text) {
                own_number |= is_number(text);
            } else if !text.is_empty() {
                other_number |= is_number(text);
                borrowed |= names.find(text).is_some_and(|owner| {
                    label(owner).len() == label(node).len() && label(owner) == label(node)
                });
            }
        }
        Repeats { by_chance: borrowed || own_number && other_number }
    }

    /// `label` without a first field that repeats `name`.
    pub(in crate::format) fn strip<'l>(&self, name: &[u8], label: &'l [u8]) -> &'l [u8] {
        let (head, rest) = fields(name, label);
        if !self.by_chance && repeats(name, head) { rest } else { label }
    }
}

/// Adds the propositions of one node after another.
pub(in crate::format) struct Observer<'a> {
    pub(in crate::format) assembly: &'a mut Assembly,
    buffer: Vec<u8>,
}

impl<'a> Observer<'a> {
    pub(in crate::format) fn new(assembly: &'a mut Assembly) -> Self {
        Observer { assembly, buffer: Vec::new() }
    }

    /// Adds `name=value`.
    pub(in crate::format) fn variable(&mut self, node: NodeId, name: &[u8], value: &[u8]) {
        self.buffer.clear();
        [name, b"=", value].iter().for_each(|part| self.buffer.extend_from_slice(part));
        self.assembly.add_proposition(node, &self.buffer);
    }

    /// Adds `v1=..`, `v2=..` and so on.
    pub(in crate::format) fn vector<'t>(
        &mut self,
        node: NodeId,
        values: impl Iterator<Item = &'t [u8]>,
    ) {
        let mut number = itoa::Buffer::new();
        for (index, value) in values.enumerate() {
            self.buffer.clear();
            let pieces = [b"v", number.format(index + 1).as_bytes(), b"=", value];
            pieces.iter().for_each(|piece| self.buffer.extend_from_slice(piece));
            self.assembly.add_proposition(node, &self.buffer);
        }
    }

    /// Adds whatever `text` says of `node`.
    pub(in crate::format) fn label(&mut self, node: NodeId, text: &[u8]) {
        let trimmed = text.trim_ascii();
        let (tuple, set) = (enclosed(trimmed, b'(', b')'), enclosed(trimmed, b'{', b'}'));
        let inner = tuple.or(set).unwrap_or(trimmed);
        if inner.trim_ascii().is_empty() {
            return;
        }
        let items = parts(inner, b",\n").filter(|item| !item.is_empty());
        let list = enclosed(trimmed, b'[', b']').or_else(|| enclosed(trimmed, b'<', b'>'));
        if let Some(variables) = assignments(list.unwrap_or(inner)) {
            variables.for_each(|(name, value)| self.variable(node, name, value));
        } else if tuple.is_some() {
            self.vector(node, parts(inner, b","));
        } else if set.is_some() {
            items.for_each(|item| self.assembly.add_proposition(node, item));
        } else {
            self.assembly.add_proposition(node, text);
        }
    }
}
