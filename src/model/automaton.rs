//! What makes a model an automaton, and where its acceptance marks are.
//!
//! Marks are kept in the labels, so that every format carries them and every relation sees them. A
//! state's marks are propositions: `accepting` under Büchi's condition, and else `accepting=N` for
//! mark N. An edge's marks end its action, as in `a & !b {0 2}`. Only edges with formulas have any.

use super::condition::Condition;
use super::{ActionId, Lists, Model};

/// The proposition of an accepting state.
pub(crate) const ACCEPTING: &[u8] = b"accepting";
/// The same in a drawing in which some label has the text of [`ACCEPTING`].
const ACCEPTING_BESIDE_A_LABEL: &[u8] = b"(accepting)";
/// How people draw a step that reads no letter.
pub(crate) const EPSILONS: [&str; 2] = ["ε", "ϵ"];

/// What an automaton's file says beside the states and transitions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    /// `None` if the format does not say.
    pub(crate) words: Option<Words>,
    pub(crate) condition: Condition,
    pub(crate) alphabet: Alphabet,
    /// What the file calls the automaton.
    pub(crate) name: Option<Vec<u8>>,
    /// The variables that are outputs in synthesis, if the file says which.
    pub(crate) controllable: Option<Vec<u32>>,
    /// Whether the file tells its variables by the marker `a` alone, and does not declare them.
    pub(crate) marks_variables: bool,
    /// What the file calls the condition, which need not be true.
    pub(crate) condition_name: Option<String>,
}

impl Signature {
    pub(crate) fn new(words: Option<Words>, condition: Condition, alphabet: Alphabet) -> Self {
        Signature {
            words,
            condition,
            alphabet,
            name: None,
            controllable: None,
            marks_variables: false,
            condition_name: None,
        }
    }
}

/// The words that an automaton reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Words {
    Finite,
    Infinite,
}

/// What the letters in an automaton's actions are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    /// Names. These are the ones that the file declares, in its order, and may be none.
    Letters(Lists<u8>),
    /// Formulas over these variables, which are in the order of the file.
    Variables(Lists<u8>),
}

/// The proposition of the states with `mark`.
pub(crate) fn mark_proposition(condition: &Condition, mark: u32) -> Vec<u8> {
    match condition.is_buchi() {
        true => ACCEPTING.to_vec(),
        false => [ACCEPTING, b"=", mark.to_string().as_bytes()].concat(),
    }
}

/// The action of an edge with `letter` and the rising `marks`.
pub(crate) fn marked_action(letter: &[u8], marks: &[u32]) -> Vec<u8> {
    if marks.is_empty() {
        return letter.to_vec();
    }
    let numbers = Vec::from_iter(marks.iter().map(u32::to_string)).join(" ");
    [letter, b" {", numbers.as_bytes(), b"}"].concat()
}

impl Model {
    /// The acceptance condition, which is Büchi's unless the input has another.
    pub(crate) fn condition(&self) -> Condition {
        self.signature.as_ref().map_or_else(Condition::buchi, |own| own.condition.clone())
    }

    /// The variables, if the letters are formulas.
    pub(crate) fn variables(&self) -> Option<&Lists<u8>> {
        match &self.signature.as_ref()?.alphabet {
            Alphabet::Variables(names) => Some(names),
            Alphabet::Letters(_) => None,
        }
    }

    /// Whether it came from a format for automata, or has the proposition of accepting states.
    pub(crate) fn has_acceptance(&self) -> bool {
        let has = |text| self.find_proposition(text).is_some();
        self.signature.is_some() || has(ACCEPTING) || has(ACCEPTING_BESIDE_A_LABEL)
    }

    /// The mark for which each proposition stands, if any.
    pub(crate) fn marks_of_propositions(&self) -> Vec<Option<u32>> {
        let condition = self.condition();
        let is_beside = self.find_proposition(ACCEPTING_BESIDE_A_LABEL).is_some();
        let accepting = if is_beside { ACCEPTING_BESIDE_A_LABEL } else { ACCEPTING };
        let mark = |text: &[u8]| match condition.is_buchi() {
            true => (text == accepting).then_some(0),
            false => number(text.strip_prefix(ACCEPTING)?.strip_prefix(b"=")?),
        };
        self.propositions.iter().map(mark).collect()
    }

    /// The rising marks in each set of propositions. State `s` has the list `set_of[s]`.
    pub(crate) fn marks_of_sets(&self) -> Lists<u32> {
        let (mark_of, mut lists) = (self.marks_of_propositions(), Lists::default());
        for set in self.proposition_sets.iter() {
            let mut marks = Vec::from_iter(set.iter().filter_map(|id| mark_of[id.index()]));
            marks.sort_unstable();
            lists.push(&marks);
        }
        lists
    }

    /// What [`marked_action`] made `action` of.
    pub(crate) fn letter_and_marks(&self, action: ActionId) -> (&[u8], Vec<u32>) {
        let text = self.action(action);
        let split = || {
            let rest = self.variables().and(text.strip_suffix(b"}"))?;
            let at = memchr::memmem::rfind(rest, b" {")?;
            let marks = rest[at + 2..].split(|&byte| byte == b' ').map(number);
            Some((&rest[..at], marks.collect::<Option<_>>()?))
        };
        split().unwrap_or((text, Vec::new()))
    }

    /// Whether a step with `action` reads no letter. That holds of the empty action, of the one
    /// that was named internal or that hiding made, and of `ε` outside the formats for automata.
    pub(crate) fn is_epsilon(&self, action: ActionId) -> bool {
        let text = self.action(action);
        let is_drawn = self.signature.is_none() && EPSILONS.map(str::as_bytes).contains(&text);
        text.is_empty() || is_drawn || self.internal.as_deref() == Some(text)
    }
}

fn number(digits: &[u8]) -> Option<u32> {
    str::from_utf8(digits).ok()?.parse().ok()
}
