//! What a drawing in DOT shows of an automaton, beside its states and labels.
//!
//! A drawing has no signature, and is an automaton only on request. So what would spoil that
//! reading is noted here, and told only to those who ask for it.

use super::Model;
use super::automaton::Words;
use crate::error::show;
use crate::warning::{Warning, WarningKind};

#[derive(Clone, Debug, Default)]
pub(crate) struct Drawn {
    /// Whether it is known to be an automaton, and so is drawn as one again.
    pub(crate) is_automaton: bool,
    pub(crate) doubt: Option<Doubt>,
    /// The words that it kept, if it is the result of a reduction.
    pub(crate) words: Option<Words>,
}

/// Why a drawing may not be the automaton that its labels and double circles suggest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// This label may stand for several letters.
    List(Vec<u8>),
    Formulas,
    /// Its acceptance is not Büchi's on states, or its letters are not on its edges.
    Marks,
    /// A label has the text `accepting`, and the proposition of the double circles was dropped.
    Unobserved,
}

impl Drawn {
    pub(crate) fn as_automaton(&self, words: Words) -> Drawn {
        Drawn { is_automaton: true, words: Some(words), ..self.clone() }
    }
}

impl Model {
    /// The words that this automaton reads, if its format or a reduction has settled that.
    pub(crate) fn words(&self) -> Option<Words> {
        self.signature.as_ref().map_or(self.drawn.words, |own| own.words)
    }

    /// Why this drawing is no automaton with accepting states, if it only looks like one.
    pub(crate) fn fault_of_drawing(&self) -> Option<&'static str> {
        match self.drawn.doubt.as_ref()? {
            Doubt::Marks => Some(
                "this drawing has acceptance marks, a condition other than Büchi's or labels on \
                 its states, which simq reads only from HOA; give it the automaton in that format",
            ),
            Doubt::Unobserved => Some(
                "a label of this drawing is \"accepting\", so its double circles are the \
                 proposition \"(accepting)\", which is not observed",
            ),
            Doubt::List(_) | Doubt::Formulas => None,
        }
    }

    /// A warning if the labels of this drawing may not be one letter each.
    pub(crate) fn doubt_of_letters(&self) -> Option<Warning> {
        match self.drawn.doubt.as_ref()? {
            Doubt::List(label) => self.find_action(label).map(|_| {
                let text = format!(
                    "the label {} is taken as one letter, though it may stand for several",
                    show(label)
                );
                Warning::new(WarningKind::Ambiguous, text).with_advice(
                    "--split-actions=SEP splits labels at SEP, and --split-actions= keeps them whole",
                )
            }),
            Doubt::Formulas => Some(Warning::new(
                WarningKind::Ambiguous,
                "the formulas on this drawing's edges are taken as letters, by their text: a \
                 reduction is still right, but a difference that a comparison finds may be none; \
                 in HOA and .mata they keep their meaning",
            )),
            Doubt::Marks | Doubt::Unobserved => None,
        }
    }
}
