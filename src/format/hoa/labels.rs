//! Between HOA's labels and a model's sets of propositions, one to one in both directions.
//!
//! A full valuation is the set of its true propositions. A partial label is a set with one member,
//! its [stand-in](super::stand_in). A valuation whose only true proposition has the text of a
//! stand-in gets that text with an escape before it, and so does one with a text so escaped.

use super::stand_in::{self, ESCAPE};
use crate::error::{Error, Result};
use crate::model::limits::MAX_LABEL;
use crate::model::{Interner, Lists, Model};
use crate::symbolic::{self, Bdd, Evaluator, Function, Symbol, TOO_COMPLEX, canonical, renumber};

/// Collects labels as sets of propositions. Each label added gets the next number.
pub(super) struct Sets {
    /// The variables' names. They are also the first of `texts`.
    names: Lists<u8>,
    texts: Interner<u8>,
    sets: Lists<u32>,
    text: Vec<u8>,
}

impl Sets {
    /// `names` are distinct and in the [order of variables](symbolic::order).
    pub(super) fn new(names: Lists<u8>) -> Sets {
        let mut texts = Interner::default();
        names.iter().for_each(|name| _ = texts.intern(name));
        Sets { names, texts, sets: Lists::default(), text: Vec::new() }
    }

    /// The number of the label added last.
    pub(super) fn last(&self) -> u32 {
        self.sets.len() as u32 - 1
    }

    /// Adds the valuation in which just these variables hold.
    pub(super) fn add_full(&mut self, holding: &[u32]) {
        if let [only] = holding
            && stand_in::is_reserved(self.names.get(*only as usize))
        {
            let escaped = [ESCAPE, self.names.get(*only as usize)].concat();
            return self.sets.push(&[self.texts.intern(&escaped) as u32]);
        }
        self.sets.push(holding);
    }

    /// Adds the canonical formula of a label that is not a full valuation.
    pub(super) fn add_partial(&mut self, symbols: &[Symbol]) -> Result<()> {
        stand_in::spell(symbols, &self.names, &mut self.text);
        if self.text.len() > MAX_LABEL {
            return Err(Error::TooLarge(format!(
                "a state label is too complex: its formula passes the limit of {MAX_LABEL} bytes"
            )));
        }
        self.sets.push(&[self.texts.intern(&self.text) as u32]);
        Ok(())
    }

    pub(super) fn add(&mut self, bdd: &Bdd, meaning: Function) -> Result<()> {
        match bdd.valuation(meaning, self.names.len()) {
            Some(holding) => self.add_full(&holding),
            None => self.add_partial(&canonical(bdd, meaning))?,
        }
        Ok(())
    }

    /// Gives each state `s` of `model` the label with the number `model.set_of[s]`.
    pub(super) fn install(self, model: &mut Model) {
        model.replace_propositions(self.texts, &self.sets);
    }
}

pub(super) enum Label {
    /// The variables that hold, in rising order. All others do not.
    Full(Vec<u32>),
    /// A canonical formula.
    Partial(Vec<Symbol>),
}

/// A model's sets of propositions, seen as HOA's labels.
pub(crate) struct Labels {
    /// The variables' names, in their order.
    pub(crate) names: Lists<u8>,
    /// The label for each set, if a state has that set.
    pub(super) of_set: Vec<Option<Label>>,
}

impl Labels {
    /// Whether the labels of `model` can be other than its sets of propositions, read plainly.
    pub(crate) fn are_special(model: &Model) -> bool {
        model.propositions.iter().any(stand_in::is_reserved)
    }

    pub(crate) fn of(model: &Model) -> Labels {
        let mut names = Interner::default();
        let mut intern = |name: &[u8]| names.intern(name) as u32;
        let plain: Vec<Option<u32>> = (model.propositions.iter())
            .map(|text| (!stand_in::is_reserved(text)).then(|| intern(text)))
            .collect();
        let mut of_set: Vec<Option<Label>> = model.proposition_sets.iter().map(|_| None).collect();
        for state in model.states() {
            of_set[model.set_of[state.index()] as usize].get_or_insert_with(|| {
                match model.proposition_ids(state) {
                    [only] if plain[only.index()].is_none() => {
                        let text = model.propositions.get(only.index());
                        let Some((own_names, mut symbols)) = stand_in::parse(text) else {
                            return Label::Full(vec![intern(&text[ESCAPE.len()..])]);
                        };
                        renumber(
                            &mut symbols,
                            &own_names.iter().map(&mut intern).collect::<Vec<_>>(),
                        );
                        Label::Partial(symbols)
                    }
                    set => {
                        let number = |index: usize| {
                            plain[index].unwrap_or_else(|| intern(model.propositions.get(index)))
                        };
                        Label::Full(set.iter().map(|id| id.index()).map(number).collect())
                    }
                }
            });
        }
        let (names, places) = symbolic::order(names.lists());
        Labels::renumbered(of_set, names, &places)
    }

    /// These labels for a writer: the variables in `listed` come first, in that order.
    pub(super) fn in_order(self, listed: &Lists<u8>) -> Labels {
        let (mut own, mut ordered) = (Interner::default(), Interner::default());
        self.names.iter().for_each(|name| _ = own.intern(name));
        let known = listed.iter().filter(|name| own.find(name).is_some());
        known.for_each(|name| _ = ordered.intern(name));
        let places: Vec<u32> = self.names.iter().map(|name| ordered.intern(name) as u32).collect();
        Labels::renumbered(self.of_set, ordered.into_lists(), &places)
    }

    /// The labels `of_set`, with each variable `v` moved to `places[v]` among `names`.
    fn renumbered(mut of_set: Vec<Option<Label>>, names: Lists<u8>, places: &[u32]) -> Labels {
        for label in of_set.iter_mut().flatten() {
            match label {
                Label::Full(holding) => {
                    holding.iter_mut().for_each(|variable| *variable = places[*variable as usize]);
                    holding.sort_unstable();
                }
                Label::Partial(symbols) => renumber(symbols, places),
            }
        }
        Labels { names, of_set }
    }

    /// Gives `model`, whose labels these are, what they say about the variables to `keep`.
    pub(crate) fn project(&self, keep: impl Fn(&[u8]) -> bool, model: &mut Model) -> Result<()> {
        let mut names = Lists::default();
        let mut kept = Vec::new();
        for name in self.names.iter() {
            kept.push(keep(name).then(|| {
                names.push(name);
                names.len() as u32 - 1
            }));
        }
        let mut sets = Sets::new(names);
        for label in &self.of_set {
            match label {
                None => sets.add_full(&[]),
                Some(Label::Full(holding)) => {
                    sets.add_full(
                        &holding.iter().filter_map(|&v| kept[v as usize]).collect::<Vec<_>>(),
                    );
                }
                Some(Label::Partial(symbols)) => {
                    let mut evaluator = Evaluator::default();
                    let meaning = (evaluator.evaluate(symbols))
                        .and_then(|meaning| evaluator.bdd.project(meaning, &kept))
                        .map_err(|_| {
                            Error::TooLarge(format!("an observed label is {TOO_COMPLEX}"))
                        })?;
                    sets.add(&evaluator.bdd, meaning)?;
                }
            }
        }
        sets.install(model);
        Ok(())
    }
}
