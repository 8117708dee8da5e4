//! The states and edges of an ω-automaton. A state's label is that of each of its edges.

use super::acceptance;
use super::header::{Header, alternation};
use super::kripke::{LABELLED_TWICE, MIXED_LABELS};
use super::labels::{self, Labels};
use super::lexer::Lexer;
use super::states::States;
use super::token::{Token, may_have_comment};
use crate::error::{Error, Result};
use crate::format::ReadOptions;
use crate::format::automata::draft::no_initial_state;
use crate::model::automaton::{Alphabet, Signature, Words, mark_proposition};
use crate::model::{Model, ModelBuilder, PropositionId, StateId};
use crate::symbolic::{Edges, Label, Symbol, conjunction};
use crate::warning::{Warning, WarningKind};

pub(super) struct Automaton<'h> {
    header: &'h Header,
    builder: ModelBuilder,
    edges: Edges,
    /// The implicit labels that have been needed, by their valuations.
    implicit: Vec<Label>,
    proposition_of_mark: rustc_hash::FxHashMap<u32, PropositionId>,
    has_marked_edge: bool,
    marks: Vec<u32>,
    symbols: Vec<Symbol>,
}

impl<'h> Automaton<'h> {
    pub(super) fn new(header: &'h Header) -> Self {
        Automaton {
            header,
            builder: ModelBuilder::new(),
            edges: Edges::default(),
            implicit: Vec::new(),
            proposition_of_mark: Default::default(),
            has_marked_edge: false,
            marks: Vec::new(),
            symbols: Vec::new(),
        }
    }

    fn variables(&self) -> u32 {
        self.header.vocabulary.propositions.lists().len() as u32
    }

    /// Takes over the `rows` that were read as a Kripke structure.
    pub(super) fn adopt(&mut self, rows: &Model, states: &States) {
        let vocabulary = &self.header.vocabulary;
        let Labels { names, of_set } = Labels::of(rows);
        let numbers = Vec::from_iter(names.iter().map(|name| vocabulary.propositions.find(name)));
        let number = |variable: u32| numbers[variable as usize].unwrap_or_default() as u32;
        let mut state_of = Vec::from_iter(rows.states());
        // The last `State:` may have no row, because its edges are yet to be read.
        let displaced = states.displaced().filter(|(_, row)| row.index() < rows.state_count());
        displaced.for_each(|(state, row)| state_of[row.index()] = state);
        let mut label_of_set = vec![None; of_set.len()];
        for transition in rows.graph.transitions() {
            let set = rows.set_of[transition.source.index()] as usize;
            let label = *label_of_set[set].get_or_insert_with(|| {
                self.symbols.clear();
                match &of_set[set] {
                    Some(labels::Label::Partial(symbols)) => {
                        let aliases = vocabulary.aliases.lists().len() as u32;
                        self.symbols.extend(symbols.iter().map(|&symbol| match symbol {
                            Symbol::Variable(variable) => Symbol::Variable(number(variable)),
                            Symbol::Defined(own) => Symbol::Defined(aliases + own),
                            _ => symbol,
                        }));
                    }
                    Some(labels::Label::Full(holding)) => {
                        let mut values = vec![false; self.variables() as usize];
                        holding.iter().for_each(|&v| values[number(v) as usize] = true);
                        conjunction((0..).zip(values), &mut self.symbols);
                    }
                    None => unreachable!("a row has this set"),
                }
                self.edges.add(None, &self.symbols)
            });
            let source = state_of[transition.source.index()];
            self.edges.push(&mut self.builder, source, label, &[], transition.step.target);
        }
    }

    /// Reads from `State:` to the token after the state's last edge.
    pub(super) fn state(&mut self, lexer: &mut Lexer<'_, '_>, states: &mut States) -> Result<()> {
        let label = (lexer.next()? == Token::Sign(b'[')).then(|| self.label(lexer)).transpose()?;
        let state = states.define(lexer)?;
        states.name(lexer, state)?;
        self.marks(lexer)?;
        for &mark in &self.marks {
            let proposition = *self.proposition_of_mark.entry(mark).or_insert_with(|| {
                self.builder.proposition(&mark_proposition(&self.header.condition, mark))
            });
            self.builder.push_proposition(state, proposition);
        }
        self.edges(lexer, states, state, label)
    }

    /// Reads from the first edge of `source` to the token after its last.
    pub(super) fn edges(
        &mut self,
        lexer: &mut Lexer<'_, '_>,
        states: &mut States,
        source: StateId,
        of_state: Option<Label>,
    ) -> Result<()> {
        let valuations = 1usize.checked_shl(self.variables());
        let (mut is_explicit, mut implicit) = (false, 0);
        loop {
            let label = match (lexer.token, of_state) {
                (Token::Sign(b'['), Some(_)) => return Err(lexer.fault(LABELLED_TWICE)),
                (Token::Sign(b'['), None) if implicit == 0 => {
                    is_explicit = true;
                    self.label(lexer)?
                }
                (Token::Number(_), Some(label)) => label,
                (Token::Number(_), None) if !is_explicit => {
                    if valuations.is_none_or(|valuations| implicit == valuations) {
                        return Err(self.miscounted(lexer));
                    }
                    implicit += 1;
                    self.implicit_label(implicit - 1)
                }
                (Token::Sign(b'[') | Token::Number(_), None) => {
                    return Err(lexer.fault(MIXED_LABELS));
                }
                _ if implicit > 0 && Some(implicit) != valuations => {
                    return Err(self.miscounted(lexer));
                }
                _ => return Ok(()),
            };
            let Token::Number(target) = lexer.token else {
                return Err(lexer.expected("the number of the edge's target"));
            };
            states.mention(lexer, target)?;
            if lexer.next()? == Token::Sign(b'&') {
                return Err(alternation(lexer));
            }
            self.marks(lexer)?;
            self.has_marked_edge |= !self.marks.is_empty();
            self.edges.push(&mut self.builder, source, label, &self.marks, StateId(target));
        }
    }

    fn miscounted(&self, lexer: &Lexer<'_, '_>) -> Error {
        lexer.fault(format!(
            "expected a label such as `[0&!1]` on this state or on each of its edges, or else 2^{} \
             edges, whose labels are implicit",
            self.variables()
        ))
    }

    /// The label in which proposition `p` has the value of bit `p` of `valuation`.
    fn implicit_label(&mut self, valuation: usize) -> Label {
        if valuation == self.implicit.len() {
            self.symbols.clear();
            let literals = (0..self.variables()).map(|v| (v, valuation >> v & 1 == 1));
            conjunction(literals, &mut self.symbols);
            self.implicit.push(self.edges.add(None, &self.symbols));
        }
        self.implicit[valuation]
    }

    /// Reads from `[` to the token after `]`. A text that came before is only looked up.
    #[inline]
    fn label(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<Label> {
        let text = lexer.bracketed()?;
        let label = match text.and_then(|text| Some((self.edges.find(text)?, text.len()))) {
            Some((label, length)) => {
                lexer.skip_bracketed(length);
                label
            }
            None => {
                let text = text.filter(|text| !may_have_comment(text)).map(<[u8]>::to_vec);
                self.header.vocabulary.label(lexer, &mut self.symbols)?;
                self.edges.add(text.as_deref(), &self.symbols)
            }
        };
        lexer.next()?;
        Ok(label)
    }

    /// Sets `marks` to the acceptance sets that may stand here, and moves to the token after them.
    #[inline]
    fn marks(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        self.marks.clear();
        if lexer.token == Token::Sign(b'{') {
            while let Token::Number(_) = lexer.next()? {
                self.marks.push(acceptance::mark(lexer, self.header.condition.mark_count)?);
            }
            if lexer.token != Token::Sign(b'}') {
                return Err(lexer.expected("the number of an acceptance set, or `}`"));
            }
            self.marks.sort_unstable();
            self.marks.dedup();
            lexer.next()?;
        }
        Ok(())
    }

    pub(super) fn finish(
        self,
        mut states: States,
        options: &ReadOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Model> {
        let Automaton { header, mut builder, mut edges, has_marked_edge, .. } = self;
        let (remarks, names) = (&header.remarks, header.vocabulary.propositions.lists());
        header.initial.iter().for_each(|&state| builder.add_initial(state));
        if header.initial.is_empty() && (options.initial.is_empty() || states.count == 0) {
            builder.add_initial(StateId::new(states.count));
            states.count += 1;
            warnings.push(no_initial_state());
        } else if header.initial.is_empty() {
            // The caller replaces it.
            builder.add_initial(StateId(0));
        }
        builder.set_state_count(states.count);
        // Translators often give two states of an automaton the same name, so that is no doubt.
        let mut model = Model { names: states.names(&mut Vec::new()), ..builder.build()? };
        edges.definitions.clone_from(&header.definitions);
        let is_plain = header.condition.is_buchi() && !has_marked_edge;
        let alphabet = if remarks.has_letters && is_plain && !names.iter().any(<[u8]>::is_empty) {
            edges.name_letters(&mut model, names)?;
            Alphabet::Letters(names.clone())
        } else {
            edges.split(&mut model, names, warnings)?;
            Alphabet::Variables(names.clone())
        };
        let mut controllable = remarks.controllable.clone();
        let is_undeclared = |number: &u32| *number as usize >= names.len();
        if controllable.take_if(|numbers| numbers.iter().any(is_undeclared)).is_some() {
            let text = "`controllable-AP:` has a number that is not in `AP:`, and is ignored";
            warnings.push(Warning::new(WarningKind::Inconsistent, text));
        }
        if remarks.is_game {
            let text = "the states belong to the players of a game, which is ignored: only the \
                        language is kept, and not who wins";
            warnings.push(Warning::new(WarningKind::Ignored, text));
        }
        model.signature = Some(Box::new(Signature {
            marks_variables: false,
            words: Some(Words::Infinite),
            condition: header.condition.clone(),
            alphabet,
            name: remarks.name.clone(),
            controllable,
            condition_name: remarks.condition_name.clone(),
        }));
        Ok(model)
    }
}
