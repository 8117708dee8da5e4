//! From the text on a node to propositions, in time linear in the text.
//!
//! A label is split only where it has the whole shape of a vector, a set or a list of
//! assignments. Any other text is one proposition, so that different labels stay different.

use super::assembly::Assembly;
use super::names::{NodeId, NodeNames, split_number};
use crate::error::show;
use crate::format::{Notes, ReadOptions};
use crate::warning::{Warning, WarningKind};

/// Whether `text` is one of `words`, in any letter case.
pub(in crate::format) fn is_one_of(text: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
}

pub(in crate::format) fn is_number(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

/// `text` without a minus sign.
pub(in crate::format) fn unsigned(text: &[u8]) -> &[u8] {
    text.strip_prefix(b"-").unwrap_or(text)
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

/// The two sides of `name = value`, if that is an assignment and no comparison or free text.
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

/// Whether `label` is the name as one would write it in a caption: `Warm up` for `warm_up`.
fn resembles(name: &[u8], label: &[u8]) -> bool {
    fn letters(text: &[u8]) -> impl Iterator<Item = u8> {
        text.iter().filter(|byte| !b" \n_-".contains(byte)).map(u8::to_ascii_lowercase)
    }
    letters(name).eq(letters(label))
}

/// Tells the part of a label that observes something from the part that repeats the node's name.
pub(in crate::format) struct Repeats {
    /// Labels equal names only by chance, as in `s0 [label=0]; s1 [label=0]; s2 [label=2]`.
    by_chance: bool,
    /// The labels are captions: some equal their names, and the others resemble them.
    captions: bool,
    /// A label that is observed, though it may be a caption, and a node that only shows its name.
    doubt: Option<[String; 2]>,
}

impl Repeats {
    pub(in crate::format) fn new<'l>(
        names: &NodeNames,
        states: &[NodeId],
        label: impl Fn(NodeId) -> &'l [u8],
    ) -> Repeats {
        let (mut own_number, mut other_number, mut borrowed) = (false, false, false);
        // The first node whose label is missing, is its name, resembles that, or is other text.
        let [mut unlabelled, mut named, mut similar, mut other] = [None; 4];
        for &node in states {
            let (name, whole) = (names.get(node), label(node));
            if whole.is_empty() {
                unlabelled = unlabelled.or(Some(node));
                continue;
            }
            let (head, rest) = fields(name, whole);
            if repeats(name, head) {
                own_number |= is_number(head);
                named = named.or(rest.is_empty().then_some(node));
            } else if !head.is_empty() {
                other_number |= is_number(head);
                borrowed |= names.find(head).is_some_and(|owner| label(owner) == whole);
                if resembles(name, whole) {
                    similar = similar.or(Some(node));
                } else if other.is_none() && !b"{([<".contains(&head[0]) && !whole.contains(&b'=') {
                    other = Some(node);
                }
            }
        }
        let by_chance = borrowed || own_number && other_number;
        let captions = named.is_some() && similar.is_some() && other.is_none();
        let doubt = other.zip(named).or(similar.zip(unlabelled));
        let doubt = doubt.filter(|_| !by_chance && !captions);
        let doubt = doubt.map(|(observed, bare)| [show(label(observed)), show(names.get(bare))]);
        Repeats { by_chance, captions, doubt }
    }

    /// `label` without a first field that repeats `name`.
    pub(in crate::format) fn strip<'l>(&self, name: &[u8], label: &'l [u8]) -> &'l [u8] {
        let (head, rest) = fields(name, label);
        match () {
            () if self.by_chance => label,
            () if repeats(name, head) => rest,
            () if self.captions && resembles(name, label) => b"",
            () => label,
        }
    }

    /// Warns if some labels are taken for names and others, which look alike, for propositions.
    pub(in crate::format) fn warn(&self, options: &ReadOptions, notes: &mut Notes) {
        if let Some([label, name]) = self.doubt.as_ref().filter(|_| options.observe.is_none()) {
            let text = format!(
                "the label {label} is read as a proposition, while nodes that only show their \
                 names, such as {name}, get none"
            );
            let advice = "if all labels are captions use --observe none, else --observe NAMES";
            notes.warnings.push(Warning::new(WarningKind::Ambiguous, text).with_advice(advice));
        }
    }
}

/// Adds the propositions of one node after another.
pub(in crate::format) struct Observer<'a> {
    pub(in crate::format) assembly: &'a mut Assembly,
    buffer: Vec<u8>,
    options: Option<&'a ReadOptions>,
}

impl<'a> Observer<'a> {
    pub(in crate::format) fn new(assembly: &'a mut Assembly) -> Self {
        Observer { assembly, buffer: Vec::new(), options: None }
    }

    /// Lets the caller observe single lines of a label that is plain text.
    pub(in crate::format) fn for_options(self, options: &'a ReadOptions) -> Self {
        Observer { options: Some(options), ..self }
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

    /// Adds whatever `label` says of `node` beside its `name`.
    pub(in crate::format) fn labelled(
        &mut self,
        node: NodeId,
        repeats: &Repeats,
        name: &[u8],
        label: &[u8],
    ) {
        let text = repeats.strip(name, label);
        // The name and a colon on a line of their own are the heading of a list, as in Rebeca.
        let heading = || parts(label, b"\n").next().and_then(|line| line.strip_suffix(b":"));
        let is_list = text.len() < label.len()
            && text.contains(&b'\n')
            && heading().is_some_and(|heading| self::repeats(name, heading.trim_ascii()));
        self.add(node, text, is_list);
    }

    /// Adds whatever `text` says of `node`.
    pub(in crate::format) fn label(&mut self, node: NodeId, text: &[u8]) {
        self.add(node, text, false);
    }

    /// Whether the caller asks for one of the lines of `text`.
    fn wants_a_line(&self, text: &[u8]) -> bool {
        self.options.filter(|options| options.observe.is_some()).is_some_and(|options| {
            text.contains(&b'\n') && parts(text, b",\n").any(|line| options.observes(line))
        })
    }

    fn add(&mut self, node: NodeId, text: &[u8], is_list: bool) {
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
        } else if set.is_some() || is_list || self.wants_a_line(text) {
            items.for_each(|item| self.assembly.add_proposition(node, item));
        } else {
            self.assembly.add_proposition(node, text);
        }
    }
}
