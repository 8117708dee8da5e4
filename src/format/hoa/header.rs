//! The items before `--BODY--`. They may come in any order, so those that depend on each other are
//! checked at the end. Nothing is allocated for a count that the header announces.

use rustc_hash::FxHashSet;

use super::acceptance;
use super::lexer::Lexer;
use super::token::Token;
use super::vocabulary::{Highest, Vocabulary};
use crate::error::{Error, Result, show};
use crate::model::StateId;
use crate::model::condition::Condition;
use crate::model::limits::MAX_STATES;
use crate::symbolic::Symbol;

/// The item and its word which say that each proposition is a letter.
pub(super) const LETTERS: [&str; 2] = ["simq-alphabet", "letters"];

pub(super) struct Header {
    pub(super) states: Option<u32>,
    /// Distinct.
    pub(super) initial: Vec<StateId>,
    pub(super) vocabulary: Vocabulary,
    /// The aliases' formulas, each closed by [`Symbol::Define`].
    pub(super) definitions: Vec<Symbol>,
    pub(super) condition: Condition,
    pub(super) remarks: Remarks,
}

/// What the items in lower case say. A Kripke structure has no use for any of it.
#[derive(Default)]
pub(super) struct Remarks {
    pub(super) name: Option<Vec<u8>>,
    /// The words of `acc-name:`, with a blank between two.
    pub(super) condition_name: Option<String>,
    pub(super) controllable: Option<Vec<u32>>,
    pub(super) has_letters: bool,
    /// Whether the states belong to players.
    pub(super) is_game: bool,
    /// Whether `trans-labels` is among the properties.
    pub(super) promises_edge_labels: bool,
}

/// The refusal of the `&` between two states at which `lexer` stands.
pub(super) fn alternation(lexer: &Lexer<'_, '_>) -> Error {
    lexer.fault(
        "this is an ω-automaton with alternation, which simq does not read; Spot's \
         `autfilt --gba` removes it from a weak automaton",
    )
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
    let (mut states, mut initial, mut condition) = (None, Vec::new(), None);
    let (mut vocabulary, mut definitions) = (Vocabulary::default(), Vec::new());
    let (mut remarks, mut highest_proposition) = (Remarks::default(), Highest::default());
    while lexer.token != Token::Body {
        if lexer.token != Token::Header || lexer.is_header("State") || lexer.is_header("HOA") {
            return Err(lexer.expected("a header item such as `States:`, or `--BODY--`"));
        } else if lexer.is_header("States") {
            states = Some(state_count(lexer, states.is_some(), &initial)?);
        } else if lexer.is_header("Start") {
            let Token::Number(state) = lexer.next()? else {
                return Err(lexer.expected("the number of an initial state"));
            };
            if state as usize >= states.map_or(MAX_STATES, |states| states as usize) {
                return Err(lexer.expected("the number of a state that exists"));
            }
            initial.push(StateId(state));
            if lexer.next()? == Token::Sign(b'&') {
                return Err(alternation(lexer));
            }
        } else if lexer.is_header("AP") {
            let announced = count(lexer, vocabulary.is_declared, "propositions")?;
            vocabulary.declare(lexer, announced as usize)?;
        } else if lexer.is_header("Alias") {
            vocabulary.alias(lexer, &mut definitions, &mut highest_proposition)?;
        } else if lexer.is_header("Acceptance") {
            let mark_count = count(lexer, condition.is_some(), "acceptance sets")?;
            condition = Some(acceptance::read(lexer, mark_count)?);
        } else {
            remarks.read(lexer)?;
        }
    }
    let what = "`Acceptance:`, which is `0 t` for a Kripke structure";
    let condition = condition.ok_or_else(|| lexer.expected(what))?;
    highest_proposition.check(vocabulary.propositions.lists().len())?;
    vocabulary.is_declared = true;
    let mut seen = FxHashSet::default();
    initial.retain(|&state| seen.insert(state));
    Ok(Header { states, initial, vocabulary, definitions, condition, remarks })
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

fn state_count(lexer: &mut Lexer<'_, '_>, repeated: bool, initial: &[StateId]) -> Result<u32> {
    let states = count(lexer, repeated, "states")?;
    if states as usize > MAX_STATES {
        return Err(lexer.expected(&format!("at most the limit of {MAX_STATES} states")));
    }
    if let Some(state) = initial.iter().find(|state| state.0 >= states) {
        return Err(lexer.expected(&format!("more than {0} states, after `Start: {0}`", state.0)));
    }
    lexer.next()?;
    Ok(states)
}

impl Remarks {
    /// Reads an item that has no bearing on the language, and so may have any values.
    fn read(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        let known =
            ["acc-name", "name", "tool", "properties"].iter().any(|name| lexer.is_header(name));
        if !known && lexer.spelling()[0].is_ascii_uppercase() {
            return Err(lexer.fault(format!(
            "simq does not know the header item {}, whose capital letter says that it changes the meaning",
            show(lexer.spelling())
        )));
        }
        let items = ["name", "acc-name", "controllable-AP", "properties", LETTERS[0]];
        let item = items.into_iter().find(|name| lexer.is_header(name)).unwrap_or_default();
        self.is_game |=
            lexer.is_header("spot.state-player") || lexer.is_header("spot-state-player");
        let (mut words, mut numbers, mut text) = (Vec::new(), Vec::new(), None);
        loop {
            match lexer.next()? {
                Token::Text if item == "name" => {
                    let mut name = Vec::new();
                    text = lexer.unquote(&mut name).ok().map(|()| name);
                }
                // Version 1.1 negates a property with `!`.
                token @ (Token::Word | Token::Number(_) | Token::Text | Token::Sign(b'!')) => {
                    if !item.is_empty() {
                        words.push(String::from_utf8_lossy(lexer.spelling()).into_owned());
                        numbers.extend(if let Token::Number(n) = token { Some(n) } else { None });
                    }
                }
                _ => break,
            }
        }
        match item {
            "name" => self.name = text,
            "acc-name" => self.condition_name = Some(words.join(" ")),
            "controllable-AP" => self.controllable = Some(numbers),
            "properties" => self.promises_edge_labels |= words.iter().any(|w| w == "trans-labels"),
            _ => self.has_letters |= words == LETTERS[1..],
        }
        Ok(())
    }
}
