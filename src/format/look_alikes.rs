//! Characters that a word processor or a web page puts in place of a blank, a quote, a dash or an
//! arrow. They cannot be told apart on a screen, so a message names them.

use crate::error::Error;

pub(super) const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();

const DOUBLE_QUOTES: &str = "“”„";
const SINGLE_QUOTES: &str = "‘’‚";
pub(super) const ARROWS: &str = "→⟶➔➝⇒⟹";

/// Some characters, what they are, and what they stand for.
const LOOK_ALIKES: [(&str, &str, &str); 7] = [
    ("\u{a0}\u{2007}\u{202f}", "a no-break space", " "),
    ("\u{2002}\u{2003}\u{2009}\u{3000}", "a typographic space", " "),
    ("\u{200b}\u{2060}\u{feff}", "an invisible character", ""),
    (DOUBLE_QUOTES, "a typographic quote", "\""),
    (SINGLE_QUOTES, "a typographic quote", "'"),
    ("–—−", "a typographic dash", "-"),
    (ARROWS, "a typographic arrow", "->"),
];

/// What `c` is and what it stands for, if it is a look-alike.
fn look_up(c: char) -> Option<(&'static str, &'static str)> {
    let entry = LOOK_ALIKES.iter().find(|entry| !c.is_ascii() && entry.0.contains(c))?;
    Some((entry.1, entry.2))
}

/// Adds the likely cause to a parse error whose offending word has such a character.
pub(super) fn explain(mut error: Error) -> Error {
    if let Error::Parse(fault) = &mut error {
        let rest = &fault.excerpt[fault.excerpt_offset..];
        let word = rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let cause = String::from_utf8_lossy(word).chars().find_map(|c| {
            let (what, plain) = look_up(c)?;
            let plain = match plain {
                "" => "nothing".into(),
                " " => "a plain blank".into(),
                "'" => "`\"`".into(),
                _ => format!("`{plain}`"),
            };
            let code = u32::from(c);
            Some(format!("; there is {what} (U+{code:04X}) here, so replace it with {plain}"))
        });
        fault.message.extend(cause);
    }
    error
}

/// `text` with each look-alike replaced by what it stands for.
pub(super) fn replaced(text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            let mut own = [0; 4];
            plain.extend(look_up(c).map_or(&*c.encode_utf8(&mut own), |entry| entry.1).bytes());
        }
        plain.extend(chunk.invalid());
    }
    plain
}

/// What follows the first character of `text`, if that is one of `set`.
pub(super) fn strip_any<'a>(set: &str, text: &'a [u8]) -> Option<&'a [u8]> {
    set.split_inclusive(|_| true).find_map(|c| text.strip_prefix(c.as_bytes()))
}

/// What stands between the outer quotes of `text`: double ones of any kind, or typographic single
/// ones.
#[inline]
pub(super) fn within_quotes(text: &[u8]) -> Option<&[u8]> {
    let within = |set: &str, plain: Option<&[u8]>| {
        let quotes = || set.split_inclusive(|_| true).map(str::as_bytes).chain(plain);
        let rest = quotes().find_map(|quote| text.strip_prefix(quote))?;
        quotes().find_map(|quote| rest.strip_suffix(quote))
    };
    match text {
        [b'"', inner @ .., b'"'] => Some(inner),
        [b'"' | 0xe2, ..] => within(DOUBLE_QUOTES, Some(b"\"")).or(within(SINGLE_QUOTES, None)),
        _ => None,
    }
}

/// Whether `text` starts or ends with a no-break space.
#[inline]
pub(super) fn is_padded(text: &[u8]) -> bool {
    text.starts_with(NO_BREAK_SPACE) || text.ends_with(NO_BREAK_SPACE)
}
