//! The transitions of `@NFA-bits`, whose letters are formulas over Boolean variables.

use super::keys::Keys;
use super::tokens::{Kind, Tokens, push_name, push_quoted};
use crate::error::{Error, Result, show};
use crate::format::automata::draft::Draft;
use crate::format::source::Position;
use crate::model::{Interner, Lists, Model};
use crate::symbolic::{Edges, Grammar, Symbol};
use crate::warning::{Warning, WarningKind};

const OPERANDS: &str = "a variable, `\\true`, `\\false`";

/// The formulas that have been read.
#[derive(Default)]
pub(super) struct Formulas {
    pub(super) edges: Edges,
    variables: Interner<u8>,
    /// Where each variable first occurs.
    positions: Vec<Position>,
}

impl Formulas {
    /// Adds the transition `source formula target`, which may have `&` before the target.
    pub(super) fn transition(&mut self, tokens: &Tokens, draft: &mut Draft) -> Result<()> {
        let last = tokens.len() - 1;
        if last < 2 {
            return Err(tokens.error(last, "expected a transition `source formula target`"));
        }
        let source = draft.states.named(tokens.state(0)?);
        let end = last - usize::from(tokens.kind(last - 1) == Kind::Sign(b'&'));
        let (mut grammar, mut symbols) = (Grammar::default(), Vec::new());
        for at in 1..end {
            let symbol = match (tokens.kind(at), tokens.text(at)) {
                (Kind::Sign(sign), _) => Symbol::from_sign(sign),
                // Older files have the constants without a backslash.
                (Kind::Word, b"\\true" | b"true") => Some(Symbol::Constant(true)),
                (Kind::Word, b"\\false" | b"false") => Some(Symbol::Constant(false)),
                (Kind::Word, name) if is_foreign(name) => None,
                (_, name) => {
                    let variable = self.variables.intern(name);
                    self.positions.resize(self.variables.lists().len(), tokens.position(at));
                    Some(Symbol::Variable(variable as u32))
                }
            };
            let Some(symbol) = symbol.filter(|&symbol| grammar.accept(symbol)) else {
                let wanted = grammar.missing(OPERANDS).unwrap_or("`&`, `|` or one target".into());
                return Err(tokens.error(at, format!("expected {wanted}")));
            };
            symbols.push(symbol);
        }
        if let Some(wanted) = grammar.missing(OPERANDS) {
            return Err(tokens.error(last, format!("expected {wanted}, and then the target")));
        }
        let target = draft.states.named(tokens.state(last)?);
        let label = self.edges.add(tokens.between_ends(), &symbols);
        self.edges.push(&mut draft.builder, source, label, &[], target);
        Ok(())
    }

    /// Splits the labels of `model` into classes, and returns the variables, the declared ones first.
    pub(super) fn finish(mut self, model: &mut Model, keys: &mut Keys) -> Result<Lists<u8>> {
        if keys.epsilons.lists().len() > 0 {
            let message = "simq does not read %Epsilon in @NFA-bits, where it marks bit vectors";
            return Err(Error::Unsupported(message.into()));
        }
        let declared = keys.symbols.lists().len();
        let mut all = keys.symbols.clone();
        for (name, position) in self.variables.lists().iter().zip(&self.positions) {
            let is_new = all.intern(name) >= declared;
            if is_new && !keys.has_free_symbols && matches!(name, [b'q' | b'n', ..]) {
                return Err(position.error(format!(
                    "expected a variable, but {} is marked as a state or a node; formulas over \
                     those belong to alternating automata, which simq does not read",
                    show(name)
                )));
            }
        }
        if let Some(name) = all.lists().iter().nth(declared).filter(|_| declared > 0) {
            let text =
                format!("{} is not in the alphabet; it is read as one more variable", show(name));
            keys.warnings.push(Warning::new(WarningKind::Inconsistent, text));
        }
        keys.symbols.lists().iter().for_each(|name| _ = self.variables.intern(name));
        self.edges.split(model, self.variables.lists(), &mut keys.warnings)?;
        Ok(all.into_lists())
    }
}

/// Whether a bare word is a sign or a constant of another syntax, and so no variable.
fn is_foreign(word: &[u8]) -> bool {
    word.iter().any(|byte| b"\\@[~^=<>*+".contains(byte)) || word.iter().all(u8::is_ascii_digit)
}

/// The text of a formula over `variables`. It is in parentheses, unless it is one token.
pub(super) fn spell(formula: &[Symbol], variables: &Lists<u8>, text: &mut Vec<u8>) {
    text.extend((formula.len() > 1).then_some(b'('));
    for &symbol in formula {
        match symbol {
            Symbol::Constant(value) => {
                text.extend(if value { "\\true" } else { "\\false" }.bytes())
            }
            Symbol::Variable(variable) => match variables.get(variable as usize) {
                name if is_foreign(name) => push_quoted(text, name),
                name => push_name(text, name),
            },
            _ => text.extend_from_slice(symbol.sign()),
        }
    }
    text.extend((formula.len() > 1).then_some(b')'));
}
