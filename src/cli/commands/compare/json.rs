//! `compare --json`. `docs/compare.md` lists the keys.
//!
//! A run can have millions of steps, so it is written as text at once, and not built as a tree.

use std::fmt::{self, Display, Formatter, Write as _};

use simq::{Challenge, Comparison, Difference, Explanation, Model, Move, Relation, StateId, Story};

use crate::input::Source;

/// Everything that `compare` has found. It is displayed as one object on one line.
pub struct Report<'a> {
    pub relation: Relation,
    pub sources: [Source<'a>; 2],
    pub models: [&'a Model; 2],
    pub comparison: &'a Comparison,
    pub explanation: Option<&'a Explanation>,
    pub warnings: &'a [String],
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Comparison { holds, first_below_second, second_below_first, .. } = *self.comparison;
        write!(f, r#"{{"holds":{holds},"relation":"{}""#, self.relation)?;
        write!(f, r#","preorder":{},"inputs":"#, second_below_first.is_none())?;
        texts(f, self.sources.map(|source| source.to_string()))?;
        write!(f, r#","first_below_second":{first_below_second}"#)?;
        write!(f, r#","second_below_first":{}"#, OrNull(second_below_first))?;
        if let Some(explanation) = self.explanation {
            let (depth, is_least) = (explanation.depth(), explanation.has_least_depth());
            write!(f, r#","formula":{}"#, Text(explanation.to_string()))?;
            write!(f, r#","true_in":{}"#, usize::from(!explanation.holds_in_first()))?;
            write!(f, r#","depth":{depth},"least_depth":{is_least}"#)?;
            if let Difference::Word { word, .. } = &explanation.story().difference {
                f.write_str(r#","word":"#)?;
                texts(f, word)?;
            }
            self.story(f, explanation.story())?;
        }
        f.write_str(r#","warnings":"#)?;
        texts(f, self.warnings)?;
        f.write_str("}")
    }
}

impl Report<'_> {
    fn story(&self, f: &mut Formatter<'_>, story: &Story) -> fmt::Result {
        write!(f, r#","is_trace":{},"start":"#, story.is_trace)?;
        self.states(f, story.start)?;
        f.write_str(r#","run":"#)?;
        list(f, &story.rounds, |f, round| {
            write!(f, r#"{{"attacker":{},"paths":"#, round.attacker)?;
            list(f, 0..2, |f, side| self.path(f, side, &round.paths[side]))?;
            match &round.challenge {
                Challenge::Before(step) => {
                    f.write_str(r#","before":"#)?;
                    self.transition(f, round.attacker, step)?;
                }
                Challenge::Divergence => f.write_str(r#","diverges":true"#)?,
                _ => {}
            }
            write!(f, r#","answers":{}}}"#, OrNull(round.answers))
        })?;
        f.write_str(r#","difference":{"states":"#)?;
        self.states(f, story.end())?;
        match &story.difference {
            Difference::Action { attacker, path, enabled, .. } => {
                let action = Text(&path[path.len() - 1].action);
                write!(f, r#","kind":"action","attacker":{attacker},"action":{action},"path":"#)?;
                self.path(f, *attacker, path)?;
                f.write_str(r#","enabled":"#)?;
                texts(f, enabled)?;
            }
            Difference::Propositions { only, .. } => {
                f.write_str(r#","kind":"propositions","only":"#)?;
                list(f, only, texts)?;
            }
            Difference::Refusal { attacker, path, offered, refused, other_offers, .. } => {
                write!(f, r#","kind":"refusal","attacker":{attacker},"path":"#)?;
                self.path(f, *attacker, path)?;
                f.write_str(r#","offered":"#)?;
                texts(f, offered)?;
                f.write_str(r#","refused":"#)?;
                texts(f, refused)?;
                f.write_str(r#","other_offers":"#)?;
                list(f, other_offers, texts)?;
            }
            Difference::Divergence { attacker, path, cycle, .. } => {
                write!(f, r#","kind":"divergence","attacker":{attacker},"path":"#)?;
                self.path(f, *attacker, path)?;
                f.write_str(r#","cycle":"#)?;
                self.path(f, *attacker, cycle)?;
            }
            Difference::Word { attacker, path, .. } => {
                write!(f, r#","kind":"word","attacker":{attacker},"path":"#)?;
                self.path(f, *attacker, path)?;
            }
            other => unreachable!("the binary is built with this library, and lacks {other:?}"),
        }
        f.write_str("}")
    }

    fn states(&self, f: &mut Formatter<'_>, states: [StateId; 2]) -> fmt::Result {
        texts(f, [0, 1].map(|side| self.models[side].state_name(states[side])))
    }

    fn path(&self, f: &mut Formatter<'_>, side: usize, path: &[Move]) -> fmt::Result {
        list(f, path, |f, step| self.transition(f, side, step))
    }

    fn transition(&self, f: &mut Formatter<'_>, side: usize, step: &Move) -> fmt::Result {
        let [from, to] = [step.source, step.target].map(|s| self.models[side].state_name(s));
        let (from, action, to) = (Text(from), Text(&step.action), Text(to));
        write!(f, r#"{{"from":{from},"action":{action},"to":{to}"#)?;
        let original = OrNull(step.original.as_ref().map(Text));
        write!(f, r#","internal":{},"original":{original}}}"#, step.is_internal)
    }
}

fn list<T>(
    f: &mut Formatter<'_>,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Formatter<'_>, T) -> fmt::Result,
) -> fmt::Result {
    f.write_str("[")?;
    for (index, item) in items.into_iter().enumerate() {
        f.write_str(if index == 0 { "" } else { "," })?;
        write(f, item)?;
    }
    f.write_str("]")
}

fn texts(f: &mut Formatter<'_>, items: impl IntoIterator<Item: AsRef<[u8]>>) -> fmt::Result {
    list(f, items, |f, item| Text(item).fmt(f))
}

struct OrNull<T>(Option<T>);

impl<T: Display> Display for OrNull<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("null"),
        }
    }
}

/// A string in printable ASCII, so that no label can act on a terminal. A byte that is not UTF-8
/// becomes the four characters `\xNN`, which keeps different labels apart.
struct Text<T>(T);

impl<T: AsRef<[u8]>> Display for Text<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for chunk in self.0.as_ref().utf8_chunks() {
            for unit in chunk.valid().encode_utf16() {
                match u8::try_from(unit) {
                    Ok(byte @ (b'"' | b'\\')) => write!(f, "\\{}", char::from(byte))?,
                    Ok(byte @ b' '..=b'~') => f.write_char(char::from(byte))?,
                    _ => write!(f, "\\u{unit:04x}")?,
                }
            }
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\\\x{byte:02x}"))?;
        }
        f.write_char('"')
    }
}
