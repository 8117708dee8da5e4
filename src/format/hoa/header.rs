//! The items before `--BODY--`. They may come in any order, so those that depend on each other are
//! checked at the end. Nothing is allocated for a count that the header announces.

use super::lexer::Lexer;
use super::token::Token;
use crate::error::{Error, Result, show};
use crate::model::limits::MAX_STATES;
use crate::model::{Interner, StateId};
use crate::symbolic::{Grammar, Symbol};

#[derive(Default)]
pub(super) struct Header {
    pub(super) states: Option<u32>,
    pub(super) initial: Vec<StateId>,
    pub(super) vocabulary: Vocabulary,
    /// The aliases' formulas, each closed by [`Symbol::Define`].
    pub(super) definitions: Vec<Symbol>,
}

/// What a formula may mention.
#[derive(Default)]
pub(super) struct Vocabulary {
    /// The propositions in the file's order, once they are declared.
    pub(super) propositions: Option<Interner<u8>>,
    aliases: Interner<u8>,
}

/// The highest proposition number that came before `AP:`, and the error if it is too high.
#[derive(Default)]
struct Highest(Option<(u32, Error)>);

/// The refusal of what is not a Kripke structure.
pub(super) fn omega_automaton(feature: &str) -> Error {
    Error::Unsupported(format!(
        "this is an ω-automaton with {feature}; simq reads HOA only as a Kripke structure, \
         with `Acceptance: 0 t` and a label on each state"
    ))
}

/// Reads from `HOA:` up to `--BODY--`.
pub(super) fn read(lexer: &mut Lexer<'_, '_>) -> Result<Header> {
    if !lexer.is_header("HOA") {
        return Err(lexer.expected("`HOA:`"));
    }
    lexer.next()?;
    if !lexer.is_word("v1") && !lexer.is_word("v1.1") {
        return Err(lexer.expected("the version `v1` or `v1.1`"));
    }
    lexer.next()?;
    let mut header = Header::default();
    let (mut accepts_all, mut acceptance_name) = (None, None);
    let mut highest_proposition = Highest::default();
    while lexer.token != Token::Body {
        if lexer.token != Token::Header || lexer.is_header("State") || lexer.is_header("HOA") {
            return Err(lexer.expected("a header item such as `States:`, or `--BODY--`"));
        } else if lexer.is_header("States") {
            header.states = Some(states(lexer, header.states.is_some())?);
        } else if lexer.is_header("Start") {
            let Token::Number(state) = lexer.next()? else {
                return Err(lexer.expected("the number of an initial state"));
            };
            if state as usize >= header.states.map_or(MAX_STATES, |states| states as usize) {
                return Err(lexer.expected("the number of a state that exists"));
            }
            header.initial.push(StateId(state));
            if lexer.next()? == Token::Sign(b'&') {
                return Err(omega_automaton("alternation"));
            }
        } else if lexer.is_header("AP") {
            header.vocabulary.declare(lexer)?;
        } else if lexer.is_header("Alias") {
            alias(lexer, &mut header, &mut highest_proposition)?;
        } else if lexer.is_header("Acceptance") {
            accepts_all = Some(acceptance(lexer, accepts_all.is_some())?);
        } else {
            acceptance_name = other(lexer)?.or(acceptance_name);
        }
    }
    match (accepts_all, acceptance_name) {
        (Some(true), _) => {}
        (None, _) => return Err(lexer.expected("`Acceptance: 0 t`")),
        (_, Some(name)) => return Err(omega_automaton(&format!("{name} acceptance"))),
        (_, None) => return Err(omega_automaton("an acceptance condition")),
    }
    highest_proposition
        .check(header.vocabulary.propositions.get_or_insert_default().lists().len())?;
    Ok(header)
}

impl Highest {
    fn note(&mut self, number: u32, error: impl FnOnce() -> Error) {
        if self.0.as_ref().is_none_or(|(highest, _)| number > *highest) {
            self.0 = Some((number, error()));
        }
    }

    fn check(self, bound: usize) -> Result<()> {
        self.0
            .filter(|(number, _)| *number as usize >= bound)
            .map_or(Ok(()), |(_, error)| Err(error))
    }
}

/// Moves to the number that opens an item which may come only once.
fn count(lexer: &mut Lexer<'_, '_>, repeated: bool, what: &str) -> Result<u32> {
    if repeated {
        return Err(lexer.fault(format!("expected {} only once", show(lexer.spelling()))));
    }
    match lexer.next()? {
        Token::Number(count) => Ok(count),
        _ => Err(lexer.expected(&format!("the number of {what}"))),
    }
}

fn states(lexer: &mut Lexer<'_, '_>, repeated: bool) -> Result<u32> {
    let states = count(lexer, repeated, "states")?;
    if states as usize > MAX_STATES {
        return Err(lexer.expected(&format!("at most the limit of {MAX_STATES} states")));
    }
    lexer.next()?;
    Ok(states)
}

fn alias(lexer: &mut Lexer<'_, '_>, header: &mut Header, highest: &mut Highest) -> Result<()> {
    if lexer.next()? != Token::Alias || header.vocabulary.aliases.find(lexer.spelling()).is_some() {
        return Err(lexer.expected("a new name that starts with `@`"));
    }
    let name = lexer.spelling().to_vec();
    header.vocabulary.formula_with(lexer, &mut header.definitions, highest)?;
    header.definitions.push(Symbol::Define);
    header.vocabulary.aliases.intern(&name);
    Ok(())
}

/// Whether the acceptance condition is `0 t`.
fn acceptance(lexer: &mut Lexer<'_, '_>, repeated: bool) -> Result<bool> {
    let mut trivial = count(lexer, repeated, "acceptance sets")? == 0;
    let mut words = 0;
    while let Token::Word | Token::Number(_) | Token::Sign(b'(' | b')' | b'&' | b'|' | b'!') =
        lexer.next()?
    {
        words += usize::from(lexer.token == Token::Word);
        trivial &=
            lexer.is_word("t") || matches!(lexer.token, Token::Sign(b'(' | b')' | b'&' | b'|'));
    }
    if words == 0 { Err(lexer.expected("an acceptance condition")) } else { Ok(trivial) }
}

/// Skips an item that has no bearing on the meaning. For `acc-name:`, returns the name.
fn other(lexer: &mut Lexer<'_, '_>) -> Result<Option<String>> {
    let known = ["acc-name", "name", "tool", "properties"].iter().any(|name| lexer.is_header(name));
    if !known && lexer.spelling()[0].is_ascii_uppercase() {
        return Err(lexer.fault(format!(
            "simq does not know the header item {}, whose capital letter says that it changes the meaning",
            show(lexer.spelling())
        )));
    }
    let names_acceptance = lexer.is_header("acc-name");
    let name = (lexer.next()? == Token::Word && names_acceptance)
        .then(|| show(lexer.spelling()).replace('"', ""));
    // Version 1.1 negates a property with `!`.
    while let Token::Word | Token::Number(_) | Token::Text | Token::Sign(b'!') = lexer.token {
        lexer.next()?;
    }
    Ok(name)
}

impl Vocabulary {
    fn declare(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        let announced = count(lexer, self.propositions.is_some(), "propositions")? as usize;
        let (names, mut name) = (self.propositions.insert(Interner::default()), Vec::new());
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

    /// Appends the formula after the current token to `symbols`, and moves to the token after it.
    /// Its variables are the file's proposition numbers.
    pub(super) fn formula(
        &self,
        lexer: &mut Lexer<'_, '_>,
        symbols: &mut Vec<Symbol>,
    ) -> Result<()> {
        self.formula_with(lexer, symbols, &mut Highest::default())
    }

    fn formula_with(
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
                let undeclared =
                    || lexer.expected("the number of a proposition in `AP:`, counted from 0");
                match &self.propositions {
                    Some(names) if number as usize >= names.lists().len() => {
                        return Err(undeclared());
                    }
                    Some(_) => {}
                    None => highest.note(number, undeclared),
                }
            }
            symbols.push(symbol);
        }
    }
}
