//! The propositions and aliases that a header declares, and the formulas over them.

use super::lexer::Lexer;
use super::token::Token;
use crate::error::{Error, Result, show};
use crate::model::Interner;
use crate::symbolic::{Grammar, Symbol};

/// What a formula may mention.
#[derive(Default)]
pub(super) struct Vocabulary {
    /// In the file's order.
    pub(super) propositions: Interner<u8>,
    /// Whether `AP:` has come, or can come no more.
    pub(super) is_declared: bool,
    pub(super) aliases: Interner<u8>,
}

/// The highest proposition number that came before `AP:`, and the error if it is too high.
#[derive(Default)]
pub(super) struct Highest(Option<(u32, Error)>);

impl Highest {
    pub(super) fn note(&mut self, number: u32, lexer: &Lexer<'_, '_>) {
        if self.0.as_ref().is_none_or(|(highest, _)| number > *highest) {
            self.0 = Some((number, undeclared(lexer)));
        }
    }

    pub(super) fn check(self, bound: usize) -> Result<()> {
        self.0
            .filter(|(number, _)| *number as usize >= bound)
            .map_or(Ok(()), |(_, error)| Err(error))
    }
}

fn undeclared(lexer: &Lexer<'_, '_>) -> Error {
    lexer.expected("the number of a proposition in `AP:`, counted from 0")
}

impl Vocabulary {
    /// Reads the names after `AP:` and its number, and moves to the token after them.
    pub(super) fn declare(&mut self, lexer: &mut Lexer<'_, '_>, announced: usize) -> Result<()> {
        self.is_declared = true;
        let (names, mut name) = (&mut self.propositions, Vec::new());
        for index in 0..announced {
            if lexer.next()? != Token::Text {
                return Err(lexer.expected(&format!("{announced} quoted names after `AP:`")));
            }
            lexer.unquote(&mut name)?;
            if names.intern(&name) != index {
                return Err(
                    lexer.fault(format!("expected the proposition {} only once", show(&name)))
                );
            }
        }
        if lexer.next()? == Token::Text {
            return Err(lexer.expected(&format!("only {announced} names after `AP:`")));
        }
        Ok(())
    }

    /// Reads from the word `Alias:` to the token after its formula, which joins `definitions`.
    pub(super) fn alias(
        &mut self,
        lexer: &mut Lexer<'_, '_>,
        definitions: &mut Vec<Symbol>,
        highest: &mut Highest,
    ) -> Result<()> {
        if lexer.next()? != Token::Alias || self.aliases.find(lexer.spelling()).is_some() {
            return Err(lexer.expected("a new name that starts with `@`"));
        }
        let name = lexer.spelling().to_vec();
        self.formula(lexer, definitions, highest)?;
        definitions.push(Symbol::Define);
        self.aliases.intern(&name);
        Ok(())
    }

    /// Reads from `[` up to `]`, and sets `symbols` to the formula between them.
    pub(super) fn label(&self, lexer: &mut Lexer<'_, '_>, symbols: &mut Vec<Symbol>) -> Result<()> {
        symbols.clear();
        self.formula(lexer, symbols, &mut Highest::default())?;
        match lexer.token {
            Token::Sign(b']') => Ok(()),
            _ => Err(lexer.expected("`&`, `|` or `]`")),
        }
    }

    /// Appends the formula after the current token to `symbols`, and moves to the token after it.
    /// Its variables are the file's proposition numbers.
    fn formula(
        &self,
        lexer: &mut Lexer<'_, '_>,
        symbols: &mut Vec<Symbol>,
        highest: &mut Highest,
    ) -> Result<()> {
        let mut grammar = Grammar::default();
        loop {
            let symbol = match lexer.next()? {
                Token::Number(number) => Some(Symbol::Variable(number)),
                Token::Word if lexer.is_word("t") => Some(Symbol::Constant(true)),
                Token::Word if lexer.is_word("f") => Some(Symbol::Constant(false)),
                Token::Alias => match self.aliases.find(lexer.spelling()) {
                    Some(number) => Some(Symbol::Defined(number as u32)),
                    None => return Err(lexer.expected("an alias that is already defined")),
                },
                Token::Sign(sign) => Symbol::from_sign(sign),
                _ => None,
            };
            let Some(symbol) = symbol.filter(|&symbol| grammar.accept(symbol)) else {
                return grammar
                    .missing("a proposition number, an alias, `t`, `f`")
                    .map_or(Ok(()), |what| Err(lexer.expected(&what)));
            };
            if let Symbol::Variable(number) = symbol {
                if !self.is_declared {
                    highest.note(number, lexer);
                } else if number as usize >= self.propositions.lists().len() {
                    return Err(undeclared(lexer));
                }
            }
            symbols.push(symbol);
        }
    }
}
