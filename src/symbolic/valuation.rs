//! Concrete letters for the classes of two aligned automata.

use rustc_hash::FxHashMap;

use super::bdd::{FALSE, LEAF};
use super::formula::conjunction;
use super::letters::Letters;
use super::text;
use crate::model::{Lists, Model};

/// The variables of both models.
pub(crate) fn variables(models: [&Model; 2]) -> Lists<u8> {
    Letters::of(models).0.names
}

/// For each letter of `word`, its least valuation of all [`variables`], as a conjunction. A letter
/// that is no formula stays as it is.
pub(crate) fn valuations<'w>(
    models: [&Model; 2],
    word: impl Iterator<Item = &'w [u8]>,
) -> Vec<Vec<u8>> {
    let is_symbolic = models.iter().any(|model| model.variables().is_some());
    let mut letters = is_symbolic.then(|| Letters::of(models).0);
    let mut least = |letter: &[u8]| {
        let letters = letters.as_mut()?;
        letters.tidy();
        let mut function = letters.meaning(letters.texts.find(letter)?).ok()?;
        let mut values = vec![false; letters.names.len()];
        loop {
            let node = letters.evaluator.bdd.node(function);
            if node.variable == LEAF {
                break;
            }
            values[node.variable as usize] = node.low == FALSE;
            function = if node.low == FALSE { node.high } else { node.low };
        }
        let mut symbols = Vec::new();
        conjunction((0..).zip(values), &mut symbols);
        Some(text::letter(&symbols, &letters.names))
    };
    let mut known = FxHashMap::default();
    let spell = |letter| {
        known.entry(letter).or_insert_with(|| least(letter).unwrap_or(letter.to_vec())).clone()
    };
    word.map(spell).collect()
}
