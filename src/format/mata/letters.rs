//! Spells the letters and the alphabet of an automaton, for the writer.

use std::borrow::Cow;

use super::bits;
use super::section::Dialect;
use super::tokens::{has_line_break, is_plain, spelled};
use crate::error::{Error, Result, show};
use crate::model::automaton::Alphabet;
use crate::model::{ActionId, Graph, Interner, Lists, Model, Step};
use crate::symbolic::{Sharing, join};

/// A model's letters as the file has them.
pub(super) struct Letters<'a> {
    /// The lines to write, whose actions index `texts`.
    pub(super) edges: Cow<'a, Graph>,
    pub(super) texts: Lists<u8>,
    /// Empty unless the model declares an alphabet.
    pub(super) declared: Lists<u8>,
    /// The letter that `%Epsilon` declares.
    pub(super) epsilon: Option<Vec<u8>>,
}

impl<'a> Letters<'a> {
    pub(super) fn names(model: &'a Model, dialect: Dialect, suffix: &str) -> Result<Self> {
        let mut alphabet = Interner::default();
        if let Some(Alphabet::Letters(own)) = model.signature.as_ref().map(|own| &own.alphabet) {
            let is_letter = |text: &&[u8]| model.internal.as_deref() != Some(text);
            own.iter().filter(is_letter).for_each(|letter| _ = alphabet.intern(letter));
        }
        let declares = alphabet.lists().len() > 0;
        let letters = model.actions().filter(|&action| !model.is_epsilon(action));
        letters.for_each(|letter| _ = alphabet.intern(model.action(letter)));
        refuse_line_breaks(alphabet.lists(), suffix)?;
        let mut epsilon = if dialect == Dialect::Mata { b"eps".to_vec() } else { b"()".to_vec() };
        while dialect == Dialect::Mata && alphabet.find(&epsilon).is_some() {
            epsilon.push(b'_');
        }
        let (mut texts, mut has_epsilon) = (Lists::default(), false);
        for (action, token) in model.actions().zip(spelled(model.actions.iter()).iter()) {
            has_epsilon |= model.is_epsilon(action);
            texts.push(if model.is_epsilon(action) { &epsilon } else { token });
        }
        let declared = spelled(alphabet.lists().iter().filter(|_| declares));
        let epsilon = (has_epsilon && dialect == Dialect::Mata).then_some(epsilon);
        Ok(Letters { edges: Cow::Borrowed(&model.graph), texts, declared, epsilon })
    }

    /// One formula for all transitions between two states.
    pub(super) fn formulas(model: &Model, variables: &Lists<u8>) -> Result<Self> {
        refuse_line_breaks(variables, ".mata")?;
        let joined = join(model, Sharing::None)?;
        let (mut texts, mut text) = (Lists::default(), Vec::new());
        for formula in joined.formulas.iter() {
            if formula.is_empty() {
                return Err(Error::Unwritable("@NFA-bits cannot hold ε-transitions".into()));
            }
            text.clear();
            bits::spell(formula, variables, &mut text);
            texts.push(&text);
        }
        let mut edges = Graph::with_capacity(model.state_count(), 0);
        for row in joined.edges.iter() {
            edges.push_state(
                row.iter()
                    .map(|edge| Step { action: ActionId::new(edge.formula), target: edge.target }),
            );
        }
        // Mata's parser does not find a variable in quotes in the list.
        let is_listed = variables.iter().all(is_plain);
        let declared = spelled(variables.iter().filter(|_| is_listed));
        Ok(Letters { edges: Cow::Owned(edges), texts, declared, epsilon: None })
    }
}

fn refuse_line_breaks(names: &Lists<u8>, suffix: &str) -> Result<()> {
    names.iter().find(|name| has_line_break(name)).map_or(Ok(()), |name| {
        Err(Error::Unwritable(format!("{suffix} cannot hold the line break in {}", show(name))))
    })
}
