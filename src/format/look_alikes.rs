//! Characters that a word processor or a web page puts in place of a blank, a quote or a dash.
//! They cannot be told apart on a screen, so a message names them.

use crate::error::Error;

pub(super) const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();

/// Some characters, what they are, and what they stand for.
const LOOK_ALIKES: [(&str, &str, &str); 5] = [
    ("\u{a0}\u{2007}\u{202f}", "a no-break space", "a plain blank"),
    ("\u{2002}\u{2003}\u{2009}\u{3000}", "a typographic space", "a plain blank"),
    ("\u{200b}\u{2060}\u{feff}", "an invisible character", "nothing"),
    ("“”„", "a typographic quote", "`\"`"),
    ("–—−", "a typographic dash", "`-`"),
];

/// Adds the likely cause to a parse error whose offending word has such a character.
pub(super) fn explain(mut error: Error) -> Error {
    if let Error::Parse(fault) = &mut error {
        let rest = &fault.excerpt[fault.excerpt_offset..];
        let word = rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let cause = String::from_utf8_lossy(word).chars().find_map(|c| {
            let (_, what, plain) = LOOK_ALIKES.iter().find(|entry| entry.0.contains(c))?;
            Some(format!(
                "; there is {what} (U+{:04X}) here, so replace it with {plain}",
                u32::from(c)
            ))
        });
        fault.message.extend(cause);
    }
    error
}

/// Whether `text` starts or ends with a no-break space.
#[inline]
pub(super) fn is_padded(text: &[u8]) -> bool {
    text.starts_with(NO_BREAK_SPACE) || text.ends_with(NO_BREAK_SPACE)
}
