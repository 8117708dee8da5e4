//! Bare words that are well formed, and yet more likely punctuation from another language.
//!
//! Earlier versions wrote such names bare, so they stay names. The reader warns of them, and the
//! writer puts them in quotes.

use memchr::memmem;

use crate::error::{Error, show};
use crate::format::look_alikes::{self, ARROWS};
use crate::format::spellings::SPLIT_ADVICE;
use crate::format::text::comments;
use crate::warning::{Warning, WarningKind};

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    State,
    Proposition,
    Action,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    Comment,
    Arrow,
    Quote,
    Bracket,
    Comma,
    Semicolon,
    Operator,
    Negation,
}

/// Whether a proposition is a connective or a comparison, or has one that lacks its left side.
/// `x=` is a variable with the empty value.
fn is_operator(word: &[u8]) -> bool {
    const WORDS: [&str; 11] = ["!=", "<", "<=", ">", ">=", "|", "||", "/\\", "∧", "and", "or"];
    let is_conjunction = || word.contains(&b'&') && !word.contains(&b'=');
    WORDS.iter().any(|known| known.as_bytes() == word) || word.starts_with(b"=") || is_conjunction()
}

/// Whether two bare propositions in a row look like one assignment, as `x= 1` does.
#[inline]
pub(super) fn is_split_assignment(first: &[u8], second: &[u8]) -> bool {
    first.strip_suffix(b"=").is_some_and(|name| !name.contains(&b'=')) && !second.contains(&b'=')
}

/// Whether a proposition is a way to say that something does not hold.
fn is_negation(word: &[u8]) -> bool {
    look_alikes::strip_any("!~¬∅", word).is_some() || matches!(word, b"-" | b"not")
}

impl Slip {
    /// The slip that the bare `word` probably is.
    #[inline]
    pub(super) fn of(word: &[u8], role: Role) -> Option<Slip> {
        let has_arrow = || String::from_utf8_lossy(word).contains(|c| ARROWS.contains(c));
        match role {
            _ if comments::opening(word).is_some() && word[0] != b';' => Some(Slip::Comment),
            _ if word.starts_with(b";") => Some(Slip::Semicolon),
            _ if !word.is_ascii() && has_arrow() => Some(Slip::Arrow),
            // Any other slip in a state's name leaves some state undeclared.
            Role::State => None,
            _ => Slip::of_label(word, role),
        }
    }

    fn of_label(word: &[u8], role: Role) -> Option<Slip> {
        let is_proposition = role == Role::Proposition;
        let is_list = matches!(word, [b'{', .., b'}'] | [b'[', .., b']'])
            || word.starts_with(b"<") && !word.contains(&b'>');
        if is_proposition && is_operator(word) {
            Some(Slip::Operator)
        } else if is_proposition && is_negation(word) {
            Some(Slip::Negation)
        } else if word.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_') {
            None
        } else if [b"//", b"/*"].iter().any(|mark| memmem::find(word, *mark).is_some()) {
            Some(Slip::Comment)
        } else if look_alikes::strip_any("“„‘‚", word).is_some()
            // The action `'a` is the complement of `a` in CCS.
            || word[0] == b'\'' && (is_proposition || word.ends_with(b"'"))
        {
            Some(Slip::Quote)
        } else if !word.is_ascii() && memmem::find(word, "，".as_bytes()).is_some() {
            Some(Slip::Comma)
        } else if is_proposition && is_list {
            Some(Slip::Bracket)
        } else if !is_proposition && word.contains(&b'/') {
            // The effect in `event/x=1;y=2;` has punctuation of its own.
            None
        } else {
            Slip::of_punctuation(word)
        }
    }

    /// A bracket without its partner, or a comma or semicolon outside all brackets.
    fn of_punctuation(word: &[u8]) -> Option<Slip> {
        let (mut depth, mut angles, mut separator) = (0usize, 0usize, None);
        // A `<` that no `>` follows is a comparison.
        let last_angle = memchr::memrchr(b'>', word).unwrap_or(0);
        for (at, byte) in word.iter().enumerate() {
            match byte {
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' if depth == 0 => return Some(Slip::Bracket),
                b')' | b']' | b'}' => depth -= 1,
                b'<' if at < last_angle => angles += 1,
                b'>' => angles = angles.saturating_sub(1),
                b',' if depth + angles == 0 => _ = separator.get_or_insert(Slip::Comma),
                b';' if depth + angles == 0 => _ = separator.get_or_insert(Slip::Semicolon),
                _ => {}
            }
        }
        if depth > 0 { Some(Slip::Bracket) } else { separator }
    }

    /// The rule that the writer of such a word did not know.
    pub(super) fn rule(self) -> &'static str {
        match self {
            Slip::Comment => "where a name can stand, only `#` starts a comment",
            Slip::Arrow => "an arrow is `->`",
            Slip::Quote => "only plain double quotes enclose a name",
            Slip::Bracket => "braces and brackets enclose no list",
            Slip::Comma => "blanks separate names, and a comma does not",
            Slip::Semicolon => "a semicolon ends no name and starts no comment",
            Slip::Negation => "a state lists only what holds in it, and that may be nothing",
            Slip::Operator => "each word is a proposition, so write `p q`, and `x=1` as one word",
        }
    }
}

/// The first slip of each kind in a file.
#[derive(Default)]
pub(super) struct Slips {
    /// Whether the caller has said what a comma in an action means.
    pub(super) commas_are_settled: bool,
    kinds: Vec<Slip>,
    pub(super) warnings: Vec<Warning>,
}

impl Slips {
    /// Looks at the bare `word` in the line with this number.
    #[inline]
    pub(super) fn check(&mut self, word: &[u8], role: Role, line: u64) {
        if let Some(slip) = Slip::of(word, role) {
            self.note(slip, word, role, line);
        }
    }

    #[cold]
    pub(super) fn note(&mut self, slip: Slip, word: &[u8], role: Role, line: u64) {
        let is_merged_edge = (slip, role) == (Slip::Comma, Role::Action);
        if self.kinds.contains(&slip) || is_merged_edge && self.commas_are_settled {
            return;
        }
        self.kinds.push(slip);
        let thing = match role {
            Role::State => "state",
            Role::Proposition => "proposition",
            Role::Action => "action",
        };
        let text = format!(
            "line {line} has the {thing} {}: {}; put it in double quotes if it is meant so",
            show(word),
            slip.rule()
        );
        let warning = Warning::new(WarningKind::Ambiguous, text);
        self.warnings.push(if is_merged_edge {
            warning.with_advice(SPLIT_ADVICE)
        } else {
            warning
        });
    }
}

/// Adds to an error the rule behind a slip that comes before the fault in its line.
#[cold]
pub(super) fn explain(mut error: Error) -> Error {
    if let Error::Parse(fault) = &mut error {
        let before = fault.excerpt[..fault.excerpt_offset].split(|&byte| byte == b'"').step_by(2);
        let words = before.flat_map(|text| text.split(|&byte| byte <= b' ' || byte == b':'));
        let mut slips = words.filter_map(|word| Slip::of(word, Role::Proposition));
        if let Some(slip) = slips.find(|&slip| slip != Slip::Operator) {
            fault.message = format!("{}; {}", fault.message, slip.rule());
        }
    }
    error
}
