//! Follows a path such as `[1].black` into the text of a value.
//!
//! | Value | Keys |
//! | --- | --- |
//! | `<<a, b>>` | positions from 1, as in TLA+ |
//! | `[a, b]`, `(a, b)`, `<a, b>` | positions from 0, as in JSON |
//! | `[x \|-> a]`, `(x :> a @@ y :> b)`, `{"x": a}`, `x=a, y=b` | `x` and `y` |
//!
//! Each step of a path costs a few passes over the value. Only the brackets on the way are parsed.

use std::borrow::Cow;

use super::brackets::{split, split_once, string_length};

/// One step of a path.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    text: &'a [u8],
    /// The length of the path before this step.
    pub(super) offset: usize,
}

/// The steps of `path` from `offset` on, each `[key]` or `.key`, unless it is malformed.
pub(super) fn keys(path: &[u8], mut offset: usize) -> Option<Vec<Key<'_>>> {
    let mut keys = Vec::new();
    while let Some((&mark, rest)) = path[offset..].split_first() {
        let length = match mark {
            b'.' => rest.iter().position(|byte| b".[".contains(byte)).unwrap_or(rest.len()),
            b'[' => {
                memchr::memchr_iter(b']', rest).find(|&at| split(&rest[..at], b",").is_some())?
            }
            _ => return None,
        };
        keys.push(Key { text: rest[..length].trim_ascii(), offset });
        offset += 1 + length + usize::from(mark == b'[');
    }
    Some(keys)
}

/// Where a path ends in one value.
pub(super) enum Reached<'v, 'k> {
    /// At this part.
    Part(&'v [u8]),
    /// At this list or record, which lacks the key.
    Lacking(&'v [u8], Key<'k>),
    /// At this text, in which no parts can be told.
    Opaque(&'v [u8]),
}

pub(super) fn follow<'v, 'k>(mut value: &'v [u8], keys: &[Key<'k>]) -> Reached<'v, 'k> {
    for &key in keys {
        let Some(entries) = entries(value) else { return Reached::Opaque(value) };
        let Some(part) = look_up(&entries, key.text) else { return Reached::Lacking(value, key) };
        value = part;
    }
    Reached::Part(value)
}

/// A key and its value.
type Entry<'v> = (Cow<'v, [u8]>, &'v [u8]);

/// The parts of a list, record or function.
fn entries(value: &[u8]) -> Option<Vec<Entry<'_>>> {
    if let Some(inside) = within(value, b"<>") {
        let (inside, first) = within(inside, b"<>").map_or((inside, 0), |tuple| (tuple, 1));
        return list(inside, first);
    }
    if let Some(inside) = within(value, b"[]") {
        return map(inside, b",", b"|->").or_else(|| list(inside, 0));
    }
    if let Some(inside) = within(value, b"()") {
        return map(inside, b"@@", b":>").or_else(|| list(inside, 0));
    }
    if let Some(inside) = within(value, b"{}") {
        return map(inside, b",", b":").or_else(|| map(inside, b",", b"="));
    }
    map(value, b"@@", b":>").or_else(|| map(value, b",", b"=")).filter(|all| !all.is_empty())
}

/// What this pair of brackets encloses, if it encloses all of `value`.
fn within<'v>(value: &'v [u8], &[open, close]: &[u8; 2]) -> Option<&'v [u8]> {
    let inside = value.strip_prefix(&[open])?.strip_suffix(&[close])?;
    split(inside, b",").map(|_| inside)
}

fn items<'v>(text: &'v [u8], separator: &[u8]) -> Option<Vec<&'v [u8]>> {
    if text.trim_ascii().is_empty() { Some(Vec::new()) } else { split(text, separator) }
}

/// The items by position. One of the form `name=value` is also there by its name.
fn list(text: &[u8], first: usize) -> Option<Vec<Entry<'_>>> {
    let numbered = items(text, b",")?.into_iter().zip(first..);
    let numbered = numbered.map(|(item, index)| (index.to_string().into_bytes().into(), item));
    Some(numbered.chain(map(text, b",", b"=").into_iter().flatten()).collect())
}

/// The entries, if every item is a key, the `arrow` and a value.
fn map<'v>(text: &'v [u8], separator: &[u8], arrow: &[u8]) -> Option<Vec<Entry<'v>>> {
    let entry = |item| split_once(item, arrow).map(|(key, value)| (key.into(), value));
    items(text, separator)?.into_iter().map(entry).collect()
}

/// The value for `key` as it is written, or else for it with or without quotes. As in TLA+,
/// `f[1,2]` is short for `f[<<1,2>>]`.
fn look_up<'v>(entries: &[Entry<'v>], key: &[u8]) -> Option<&'v [u8]> {
    let find = |is_it: &dyn Fn(&[u8]) -> bool| entries.iter().find(|(own, _)| is_it(own));
    let entry = find(&|own| own == key).or_else(|| find(&|own| unquoted(own) == unquoted(key)));
    let entry = entry.or_else(|| {
        let key = spaced(key, b"");
        let tuple = [b"<<", &key[..], b">>"].concat();
        find(&|own| [&key, &tuple].contains(&&spaced(own, b"")))
    });
    entry.map(|&(_, value)| value)
}

fn unquoted(text: &[u8]) -> &[u8] {
    match text {
        [b'"', inside @ .., b'"'] | [b'\'', inside @ .., b'\''] => inside,
        _ => text,
    }
}

/// The steps that lead into `value`, as a user would write them.
pub(super) fn steps_into(value: &[u8]) -> Vec<Vec<u8>> {
    let step = |(key, _): Entry<'_>| match unquoted(&key) {
        word @ [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..]
            if word.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_') =>
        {
            [b".", word].concat()
        }
        _ => [b"[", &tidy(&key)[..], b"]"].concat(),
    };
    entries(value).into_iter().flatten().map(step).collect()
}

/// `value` as TLC prints it on one line. TLC pads the brackets of a value that it wraps, and
/// whether it wraps a part depends on the rest of the value.
pub(super) fn tidy(value: &[u8]) -> Vec<u8> {
    spaced(value, b" ")
}

/// `value` with `blank` for each run of blanks outside strings, and none just inside brackets.
fn spaced(mut value: &[u8], blank: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(value.len());
    while let Some(byte) = value.first() {
        if byte.is_ascii_whitespace() {
            value = value.trim_ascii_start();
            let follows_bracket = matches!(text[..], [.., b'(' | b'[' | b'{'] | [.., b'<', b'<']);
            let meets_bracket = matches!(value, [b')' | b']' | b'}', ..] | [b'>', b'>', ..]);
            text.extend_from_slice(if follows_bracket || meets_bracket { b"" } else { blank });
        } else {
            let length = if b"\"'".contains(byte) { string_length(value) } else { Some(1) };
            let (token, rest) = value.split_at(length.unwrap_or(value.len()));
            text.extend_from_slice(token);
            value = rest;
        }
    }
    text
}
