//! Automata over finite and infinite words, and the changes to one that keep its language.
//!
//! A model becomes an `automaton`, whose `letters` are the classes that it tells apart, and whose
//! `marks` are bits. `useful` drops the states that no accepting run passes, and `remark` moves the
//! marks that decide no run. A `game` puts forward or backward simulation as a problem for `sim`.
//! `docs/automata.md` says why each keeps the language.

mod automaton;
mod game;
pub(crate) mod letters;
mod marks;
mod remark;
mod translation;
mod useful;

pub(crate) use automaton::Automaton;
pub(crate) use game::{Direction, Game};
pub(crate) use remark::Marking;
pub(crate) use translation::Legend;
