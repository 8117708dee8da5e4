//! The `%Key values` statements of a section.

use super::sets;
use super::tokens::{Kind, Tokens, is_plain, is_ranked};
use crate::error::{Error, Result, show};
use crate::format::automata::draft::Draft;
use crate::model::{Interner, Lists, Model};
use crate::warning::{Warning, WarningKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    Initial,
    Final,
    States,
    Alphabet,
    Epsilon,
    Name,
    Transitions,
    /// It says what states or letters look like. Their places in a transition tell them apart.
    Scheme,
    Unknown,
}

/// What the keys say beside the states.
#[derive(Default)]
pub(super) struct Keys {
    pub(super) symbols: Interner<u8>,
    /// Whether some symbol is not of the form `name:rank`.
    has_unranked: bool,
    /// Whether a symbol may have any name, also one that starts like a state's.
    pub(super) has_free_symbols: bool,
    /// Whether each letter is said to be a row of bits.
    has_bit_rows: bool,
    pub(super) epsilons: Interner<u8>,
    pub(super) name: Option<Vec<u8>>,
    pub(super) lists_states: bool,
    pub(super) has_final: bool,
    pub(super) warnings: Vec<Warning>,
}

/// Whether the values of the key that opens `line` may be a formula.
pub(super) fn takes_formula(line: &[u8]) -> bool {
    ["%Initial", "%Final", "%Epsilon"].iter().any(|key| line.starts_with(key.as_bytes()))
}

impl Keys {
    /// The key that opens the statement.
    pub(super) fn key(&mut self, tokens: &Tokens) -> Result<Key> {
        let (text, shown) = (&tokens.text(0)[1..], show(tokens.text(0)));
        let (thing, scheme) = text.split_at(memchr::memchr(b'-', text).unwrap_or(text.len()));
        let refuse = |what| tokens.error(0, format!("{shown} {what}, which simq does not read"));
        self.has_free_symbols |= text == b"Alphabet-auto";
        self.has_bit_rows |= text == b"Symbol-Vars";
        Ok(match (thing, scheme) {
            (b"Initial", b"") => Key::Initial,
            (b"Final", b"") => Key::Final,
            (b"States", b"" | b"-enum") => Key::States,
            (b"Alphabet", b"" | b"-enum") => Key::Alphabet,
            (b"Epsilon", b"") => Key::Epsilon,
            (b"Name", b"") => Key::Name,
            (b"Transitions", b"") => Key::Transitions,
            (b"States" | b"Alphabet" | b"Nodes", b"-auto" | b"-marked")
            | (b"Symbol", b"-Vars")
            | (b"Alphabet", b"-chars" | b"-numbers" | b"-utf" | b"-utf-8") => Key::Scheme,
            (b"Tracks" | b"Levels" | b"LevelsNum", _) => Err(refuse("belongs to a transducer"))?,
            (b"Root", _) => Err(refuse("belongs to a tree automaton"))?,
            (b"Nodes", _) => Err(refuse("declares shared formulas"))?,
            (b"Alias", _) => Err(refuse("declares an alias"))?,
            _ if is_slip(thing) => {
                let message = format!("expected %Initial, %Final or %Epsilon in place of {shown}");
                return Err(tokens.error(0, message));
            }
            _ => {
                if self.warnings.is_empty() {
                    let line = tokens.position(0).line;
                    let text = format!("the key {shown} in line {line} is unknown, and is ignored");
                    self.warnings.push(Warning::new(WarningKind::Ignored, text));
                }
                Key::Unknown
            }
        })
    }

    /// Takes the tokens from `first` on as values of `key`.
    pub(super) fn add(
        &mut self,
        key: Key,
        tokens: &Tokens,
        first: usize,
        draft: &mut Draft,
    ) -> Result<()> {
        let mut values = first..tokens.len();
        self.has_final |= key == Key::Final;
        match key {
            Key::Initial => sets::extend(&mut draft.initial, tokens, first, &mut draft.states)?,
            Key::Final => sets::extend(&mut draft.accepting, tokens, first, &mut draft.states)?,
            Key::States => {
                self.lists_states |= !values.is_empty();
                values.try_for_each(|at| tokens.state(at).map(|name| draft.states.list(name)))?;
            }
            Key::Alphabet => {
                for at in values {
                    self.has_unranked |= tokens.bare(at).and_then(is_ranked).is_none();
                    self.symbols.intern(tokens.text(at));
                }
            }
            Key::Epsilon => {
                for at in values.filter(|&at| tokens.kind(at) != Kind::Sign(b'|')) {
                    if matches!(tokens.kind(at), Kind::Sign(_)) {
                        return Err(tokens.error(at, "expected the letters that stand for ε"));
                    }
                    self.epsilons.intern(tokens.text(at));
                }
            }
            Key::Name if !values.is_empty() => {
                self.name = Some(Vec::from_iter(values.map(|at| tokens.text(at))).join(&b' '));
            }
            Key::Transitions if !values.is_empty() => {
                return Err(tokens.error(first, "expected the transitions in lines of their own"));
            }
            Key::Name | Key::Transitions | Key::Scheme | Key::Unknown => {}
        }
        Ok(())
    }

    /// Whether these variables are known by their marker, which is the default.
    pub(super) fn are_marked(&self, variables: &Lists<u8>) -> bool {
        let is_declared = self.has_free_symbols || self.symbols.lists().len() > 0;
        !is_declared && variables.iter().all(|name| name.starts_with(b"a") && is_plain(name))
    }

    /// Makes ε of the letters that stand for it, and returns the declared alphabet.
    pub(super) fn letters(&mut self, model: &mut Model) -> Result<Lists<u8>> {
        let is_epsilon = |text: &[u8]| text.is_empty() || self.epsilons.find(text).is_some();
        if self.epsilons.lists().len() > 0 {
            let mut texts = Lists::default();
            model
                .actions
                .iter()
                .for_each(|text| texts.push(if is_epsilon(text) { b"" } else { text }));
            model.rename_actions(&texts);
        }
        let is_pattern = |text: &&[u8]| self.has_bit_rows && text.contains(&b'x');
        if let Some(pattern) = model.actions.iter().find(is_pattern) {
            let message = format!("{} is a bit pattern, which simq does not read", show(pattern));
            return Err(Error::Unsupported(message));
        }
        // Files that came from tree automata give each letter the rank 1, and list a leaf too.
        let symbols = self.symbols.lists();
        let are_ranked =
            !self.has_unranked && symbols.iter().all(|symbol| model.find_action(symbol).is_none());
        let mut letters = Interner::default();
        for symbol in symbols.iter() {
            match is_ranked(symbol).filter(|_| are_ranked).unwrap_or((symbol, b"1")) {
                (letter, b"1") if !is_epsilon(letter) => _ = letters.intern(letter),
                (_, b"0" | b"1") => {}
                _ => {
                    return Err(Error::Unsupported(format!(
                        "the rank of {} belongs to a tree automaton, which simq does not read",
                        show(symbol)
                    )));
                }
            }
        }
        let declared = letters.lists().len();
        if symbols.len() > 0 {
            model
                .actions
                .iter()
                .filter(|text| !text.is_empty())
                .for_each(|text| _ = letters.intern(text));
        }
        if let Some(letter) = letters.lists().iter().nth(declared) {
            let text =
                format!("{} is not in the alphabet; it is read as one more letter", show(letter));
            self.warnings.push(Warning::new(WarningKind::Inconsistent, text));
        }
        Ok(letters.into_lists())
    }
}

/// Whether an unknown key is so near one that decides the language that it cannot be passed over.
fn is_slip(key: &[u8]) -> bool {
    let key = key.to_ascii_lowercase();
    key.is_empty()
        || ["init", "start", "final", "accept", "eps"]
            .iter()
            .any(|stem| key.starts_with(stem.as_bytes()))
}
