//! Arrows, dashes and quotes that an editor put in place of DOT's own.
//!
//! To Graphviz they are letters, so `a → b` is three nodes and `label=“go”` keeps its quotes.

use crate::error::{Result, show};
use crate::format::Notes;
use crate::format::source::Source;
use crate::warning::{Warning, WarningKind};

/// The first byte of all these signs in UTF-8.
pub(super) const LEAD: u8 = 0xe2;

const RIGHT_ARROWS: &str = "→⟶⇒⟹➔➙➛➜➝➞➡⮕⭢⇨⇾↦⟼";

fn is_arrow(c: char) -> bool {
    matches!(c, '←'..='⇿' | '➔'..='➾' | '⟰'..='⟿' | '⤀'..='⥿' | '⬀'..='⬑' | '⭠'..='⮕')
}

fn is_dash(c: char) -> bool {
    matches!(c, '‐'..='―' | '−' | '─')
}

fn is_quote(c: char) -> bool {
    matches!(c, '‘'..='‟')
}

fn first_char(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

/// The first doubt about each kind of sign.
#[derive(Default)]
pub(super) struct Typography {
    /// Whether the next word is an attribute's value, in which an arrow is plain text.
    pub(super) in_value: bool,
    operator: Option<String>,
    arrow: Option<String>,
    quote: Option<String>,
}

impl Typography {
    /// Consumes an arrow to the right that stands alone, after a node.
    #[cold]
    pub(super) fn eat_arrow(&mut self, source: &mut Source<'_>) -> Result<bool> {
        let window = source.peek(4)?;
        let Some(arrow) = first_char(window).filter(|&c| RIGHT_ARROWS.contains(c)) else {
            return Ok(false);
        };
        let next = window.get(arrow.len_utf8());
        if !next.is_some_and(|byte| byte.is_ascii_whitespace() || b"\"{".contains(byte)) {
            return Ok(false);
        }
        let line = source.position().line;
        self.operator.get_or_insert_with(|| {
            format!(
                "the arrow {arrow} on line {line} is read as `->`, though Graphviz takes it for a \
                 node; replace it with `->`"
            )
        });
        source.advance(arrow.len_utf8());
        Ok(true)
    }

    /// Looks at the word without quotes that is the first `length` bytes of the window.
    #[cold]
    pub(super) fn check_word(&mut self, source: &mut Source<'_>, length: usize) -> Result<()> {
        let line = source.position().line;
        let (bytes, rest) = source.window().split_at(length);
        let word = String::from_utf8_lossy(bytes);
        if word.ends_with(is_dash) && rest.starts_with(b">") {
            let message = "expected `->`, found an arrow with a typographic dash";
            return Err(source.error(0, message));
        }
        if !self.in_value && (word.contains(is_arrow) || word.chars().all(is_dash)) {
            self.arrow.get_or_insert_with(|| {
                format!(
                    "{} on line {line} is read as a name, not as an arrow; an edge needs `->`, and \
                     a name with such a sign is best put in quotes",
                    show(bytes)
                )
            });
        }
        if word.starts_with(is_quote) {
            if self.in_value && !word.ends_with(is_quote) {
                return Err(source.error(0, "expected a value in plain quotes"));
            }
            self.quote.get_or_insert_with(|| {
                format!(
                    "the typographic quotes in {} on line {line} are read as part of the text; \
                     replace them with `\"`",
                    show(bytes)
                )
            });
        }
        Ok(())
    }

    pub(super) fn warn(self, notes: &mut Notes) {
        let texts = [self.operator, self.arrow, self.quote].into_iter().flatten();
        notes.warnings.extend(texts.map(|text| Warning::new(WarningKind::Ambiguous, text)));
    }
}

/// Fails if an arrow or a dash is at this `offset` of the window.
#[cold]
pub(super) fn refuse_arrow(source: &Source<'_>, offset: usize) -> Result<()> {
    match first_char(&source.window()[offset..]).filter(|&c| is_arrow(c) || is_dash(c)) {
        Some(sign) => Err(source.error(offset, format!("expected the arrow `->`, found {sign}"))),
        None => Ok(()),
    }
}
