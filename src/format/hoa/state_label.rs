//! Reads the label of one state, by the cheapest of three ways: a text that came before is looked
//! up, a conjunction of literals is read off directly, and any other goes through the diagram.

use super::labels::Sets;
use super::lexer::Lexer;
use super::token::{may_have_comment, number};
use super::vocabulary::Vocabulary;
use crate::error::Result;
use crate::model::Interner;
use crate::symbolic::{self, Evaluator, Symbol, TOO_COMPLEX, renumber};

/// The bytes of label text to remember. A file with more repeats few of its labels.
const REMEMBERED_BYTES: usize = 2 << 20;
/// The entries that earlier labels may leave in the diagram before it is emptied.
const LEFT_OVER: usize = 1 << 14;

pub(super) struct LabelReader<'h> {
    pub(super) sets: Sets,
    vocabulary: &'h Vocabulary,
    /// The variable for each proposition number of the file.
    variables: Vec<u32>,
    /// Label texts, and the set of each.
    texts: Interner<u8>,
    set_of_text: Vec<u32>,
    text_bytes: usize,
    evaluator: Evaluator,
    /// The evaluator when it knew the aliases and nothing else.
    fresh: Evaluator,
    /// Scratch: twice a variable, plus one if it holds.
    literals: Vec<u32>,
    /// Scratch: for each variable whether `literals` has it. All false between labels.
    mentioned: Vec<bool>,
    holding: Vec<u32>,
    symbols: Vec<Symbol>,
}

impl<'h> LabelReader<'h> {
    pub(super) fn new(vocabulary: &'h Vocabulary, mut definitions: Vec<Symbol>) -> Result<Self> {
        let (names, variables) = symbolic::order(vocabulary.propositions.lists());
        renumber(&mut definitions, &variables);
        let evaluator = Evaluator::with_definitions(definitions)?;
        Ok(LabelReader {
            sets: Sets::new(names),
            vocabulary,
            mentioned: vec![false; variables.len()],
            variables,
            texts: Interner::default(),
            set_of_text: Vec::new(),
            text_bytes: 0,
            fresh: evaluator.clone(),
            evaluator,
            literals: Vec::new(),
            holding: Vec::new(),
            symbols: Vec::new(),
        })
    }

    /// The set for a state without a label. Only a file without propositions needs none.
    pub(super) fn absent(&mut self) -> Option<u32> {
        self.variables.is_empty().then(|| self.nothing())
    }

    /// A set without propositions.
    pub(super) fn nothing(&mut self) -> u32 {
        self.sets.add_full(&[]);
        self.sets.last()
    }

    /// Reads from `[` up to `]`, and returns the label's number in `sets`.
    pub(super) fn read(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<u32> {
        let mut conjunction = None;
        if let Some(text) = lexer.bracketed()? {
            let length = text.len();
            if let Some(index) = self.texts.find(text) {
                lexer.skip_bracketed(length);
                return Ok(self.set_of_text[index]);
            }
            if self.text_bytes + length <= REMEMBERED_BYTES && !may_have_comment(text) {
                self.texts.intern(text);
                self.text_bytes += length;
            }
            conjunction = self.scan_conjunction(text).then_some(length);
        }
        match conjunction {
            Some(length) => {
                lexer.skip_bracketed(length);
                self.add_conjunction()?;
            }
            None => self.add_formula(lexer)?,
        }
        self.set_of_text.resize(self.texts.lists().len(), self.sets.last());
        Ok(self.sets.last())
    }

    /// Whether `text` is a conjunction of literals of different variables, which go in `literals`.
    fn scan_conjunction(&mut self, text: &[u8]) -> bool {
        self.literals.clear();
        let mut rest = text;
        let complete = loop {
            rest = rest.trim_ascii_start();
            let negated = rest.first() == Some(&b'!');
            rest = &rest[usize::from(negated)..];
            let (proposition, length) = number(rest);
            let Some(&variable) = self.variables.get(proposition as usize) else { break false };
            if length == 0 || std::mem::replace(&mut self.mentioned[variable as usize], true) {
                break false;
            }
            self.literals.push(variable * 2 + u32::from(!negated));
            match rest[length..].trim_ascii_start() {
                [b'&', after @ ..] => rest = after,
                after => break after.is_empty(),
            }
        };
        self.literals.iter().for_each(|literal| self.mentioned[*literal as usize / 2] = false);
        complete
    }

    fn add_conjunction(&mut self) -> Result<()> {
        if self.literals.len() == self.variables.len() {
            self.holding.clear();
            self.holding.extend(self.literals.iter().filter(|&l| l % 2 == 1).map(|l| l / 2));
            self.sets.add_full(&self.holding);
            return Ok(());
        }
        self.literals.sort_unstable();
        self.symbols.clear();
        symbolic::conjunction(self.literals.iter().map(|l| (l / 2, l % 2 == 1)), &mut self.symbols);
        self.sets.add_partial(&self.symbols)
    }

    fn add_formula(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        self.vocabulary.label(lexer, &mut self.symbols)?;
        renumber(&mut self.symbols, &self.variables);
        if self.evaluator.bdd.size() > 2 * self.fresh.bdd.size() + LEFT_OVER {
            self.evaluator.clone_from(&self.fresh);
        }
        match self.evaluator.evaluate(&self.symbols) {
            Ok(meaning) => self.sets.add(&self.evaluator.bdd, meaning),
            Err(_) => Err(lexer.fault(format!("this label is {TOO_COMPLEX}"))),
        }
    }
}
