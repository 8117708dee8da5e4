//! What the checker needs to know of the acceptance condition, which it takes from the models.

use crate::certificate::automaton::Marks;
use crate::certificate::side::Side;
use crate::model::automaton::Words;
use crate::model::condition::Term;

pub(super) struct Acceptance {
    pub(super) words: Words,
    /// The marks that the condition mentions, rising.
    pub(super) numbers: Vec<u32>,
    /// The marks in `Inf(n)` or `Fin(!n)`, and those in `Fin(n)` or `Inf(!n)`.
    pub(super) helpful: Marks,
    pub(super) harmful: Marks,
    /// Whether the words are infinite, and a run accepts just if it meets all marks for ever.
    pub(super) is_generalized_buchi: bool,
}

impl Acceptance {
    /// Fails unless both are automata over `words`, with one condition.
    pub(super) fn of_both(input: Side<'_>, output: Side<'_>, words: Words) -> Result<Self, String> {
        for side in [input, output] {
            let length = match side.model.words() {
                Some(Words::Finite) if words != Words::Finite => "finite",
                Some(Words::Infinite) if words != Words::Infinite => "infinite",
                Some(_) | None => continue,
            };
            return Err(format!("the {} reads {length} words", side.name));
        }
        let condition = input.model.condition();
        let has_no_run = words == Words::Infinite && input.model.transition_count() == 0;
        if !input.model.has_acceptance() && !has_no_run {
            return Err("the input has no accepting states, so it is no automaton".into());
        } else if condition.to_string() != output.model.condition().to_string() {
            return Err("the input and the output have different acceptance conditions".into());
        } else if words == Words::Finite && !condition.is_buchi() {
            return Err("the acceptance condition is one for infinite words".into());
        }

        let (mut helpful, mut harmful) = (Vec::new(), Vec::new());
        let mut is_conjunction = true;
        for &term in &condition.terms {
            match term {
                Term::Inf { mark, negated: false } => helpful.push(mark),
                Term::Fin { mark, negated: true } => {
                    helpful.push(mark);
                    is_conjunction = false;
                }
                Term::Inf { mark, negated: true } | Term::Fin { mark, negated: false } => {
                    harmful.push(mark);
                    is_conjunction = false;
                }
                Term::Constant(false) | Term::Or => is_conjunction = false,
                Term::Constant(true) | Term::And => {}
            }
        }
        let mut numbers = [&helpful[..], &harmful].concat();
        numbers.sort_unstable();
        numbers.dedup();
        if numbers.len() > Marks::BITS as usize {
            return Err(format!("the acceptance condition has more than {} marks", Marks::BITS));
        }
        let is_generalized_buchi = is_conjunction && words == Words::Infinite;
        let bare = Acceptance { words, numbers, helpful: 0, harmful: 0, is_generalized_buchi };
        Ok(Acceptance { helpful: bare.bits(&helpful), harmful: bare.bits(&harmful), ..bare })
    }

    pub(super) fn all(&self) -> Marks {
        self.helpful | self.harmful
    }

    /// Those of `marks` that the condition mentions.
    pub(super) fn bits(&self, marks: &[u32]) -> Marks {
        let mentioned = self.numbers.iter().enumerate().filter(|(_, mark)| marks.contains(mark));
        mentioned.map(|(bit, _)| 1 << bit).sum()
    }
}
