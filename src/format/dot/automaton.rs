//! What a drawing would lose if it were taken for an automaton with a letter on each edge.

use memchr::memmem;

use super::drawing::Drawing;
use super::roles::Producer;
use super::style::Text;
use crate::format::diagram::labels::{enclosed, is_number, parts};
use crate::model::Model;
use crate::model::drawn::{Doubt, Drawn};

/// The label of a step that reads no letter.
pub(super) const EPSILON: &str = "ε";

/// The graph's attribute `simq_automaton`, if `model` is one. It tells what is on the edges.
pub(super) fn kind(model: &Model) -> Option<&'static str> {
    let has_marks = |action| !model.letter_and_marks(action).1.is_empty();
    let doubt = model.drawn.doubt.as_ref();
    (model.signature.is_some() || model.drawn.is_automaton).then(|| match () {
        () if !model.condition().is_buchi() || model.actions().any(has_marks) => "marks",
        () if doubt == Some(&Doubt::Marks) => "marks",
        () if model.variables().is_some() || doubt == Some(&Doubt::Formulas) => "formulas",
        () => "letters",
    })
}

/// What simq or Spot say in `drawing`.
pub(super) fn drawn(drawing: &Drawing, producer: Producer) -> Drawn {
    let kind = drawing.automaton.as_deref().filter(|_| producer == Producer::Simq);
    let doubt = match kind {
        Some(b"letters") => None,
        Some(b"formulas") => Some(Doubt::Formulas),
        Some(_) => Some(Doubt::Marks),
        None if producer != Producer::Spot || !has_spots_names(drawing) => None,
        None if has_spots_marks(drawing) => Some(Doubt::Marks),
        None => Some(Doubt::Formulas),
    };
    Drawn { is_automaton: kind.is_some(), doubt, words: None }
}

fn has_spots_names(drawing: &Drawing) -> bool {
    drawing.names.nodes().map(|node| drawing.names.get(node)).all(|n| n == b"I" || is_number(n))
}

/// Whether the double outlines are not all there is to acceptance. Spot draws them for co-Büchi
/// too, and says so only in the caption.
fn has_spots_marks(drawing: &Drawing) -> bool {
    let has = |text: &[u8], part: &str| memmem::find(text, part.as_bytes()).is_some();
    let has_mark = |text: &[u8]| {
        let is_bullet = |c| matches!(c, '⓿' | '❶'..='❿' | '⓫'..='⓴');
        text.windows(2).any(|two| two[0] == b'{' && two[1].is_ascii_digit())
            || !text.is_ascii() && String::from_utf8_lossy(text).contains(is_bullet)
    };
    let mut steps = drawing.edges.iter().filter(|edge| drawing.names.get(edge.source) != b"I");
    ["Fin(", "co-B"].iter().any(|part| has(&drawing.caption, part))
        || drawing.edge_texts.lists().iter().any(has_mark)
        || drawing.nodes.iter().any(|node| has_mark(drawing.raw(node.label)))
        || steps.any(|edge| edge.label == Text::EMPTY)
}

/// The first label that looks like several letters, as `0+1`, `a|b`, `a-z` and `[ab]` do.
pub(super) fn list_of_letters(model: &Model) -> Option<Doubt> {
    let is_letter = |item: &[u8]| str::from_utf8(item).is_ok_and(|s| s.chars().count() == 1);
    let is_list = |label: &&[u8]| {
        let items = |separators| parts(label, separators).filter(|item| !item.is_empty());
        items(b",|\n").count() > 1
            || items(b"+-.; ").count() > 1 && items(b"+-.; ").all(is_letter)
            || enclosed(label, b'[', b']').is_some_and(|class| class.len() > 1)
            || *label == "Σ".as_bytes()
    };
    model.actions.iter().find(is_list).map(|label| Doubt::List(label.into()))
}
