//! What the writers of automata ask of a model.

use std::io::Write;

use super::states::by_name;
use crate::error::{Error, Result, show};
use crate::format::{Format, Sink, Written};
use crate::model::automaton::EPSILONS;
use crate::model::{Graph, Lists, Model, Names, StateId};
use crate::warning::{Warning, WarningKind};

/// The accepting states. It refuses a model whose states say more than that.
pub(crate) fn accepting_states(
    model: &Model,
    suffix: &str,
    written: &mut Written,
) -> Result<Vec<StateId>> {
    if let Some(fault) = model.fault_of_drawing() {
        return Err(Error::Unwritable(format!("{suffix} cannot hold the automaton: {fault}")));
    }
    written.diagnostics.extend(model.doubt_of_letters());
    let marks = model.marks_of_propositions();
    let mut held = model.states().flat_map(|state| model.proposition_ids(state));
    if let Some(&other) = held.find(|id| marks[id.index()] != Some(0)) {
        return Err(Error::Unwritable(format!(
            "{suffix} has no place for the proposition {}: its states only accept or do not",
            show(model.proposition(other))
        )));
    }
    if !model.has_acceptance() {
        let text = "no state has the proposition \"accepting\", so the automaton that is written \
                    has the empty language";
        written.diagnostics.push(Warning::new(WarningKind::Portability, text));
    }
    Ok(model.states().filter(|&state| !model.proposition_ids(state).is_empty()).collect())
}

/// A warning if an automaton has a letter that stands for the empty word in `format`.
pub(crate) fn lost_letter(model: &Model, format: Format) -> Option<Warning> {
    model.signature.as_ref().filter(|_| format != Format::Hoa && Format::ALL.contains(&format))?;
    let mut letters = EPSILONS.iter().filter_map(|text| model.find_action(text));
    let letter = show(model.action(letters.find(|&action| !model.is_epsilon(action))?));
    let text = format!("the letter {letter} will be read back from {format} as the empty word");
    Some(Warning::new(WarningKind::Portability, text).with_advice("--rename gives it another name"))
}

/// The states that neither a transition nor the initial or the `accepting` states would show.
pub(crate) fn unmentioned(model: &Model, accepting: &[StateId]) -> Vec<StateId> {
    let mut is_shown = Vec::from_iter(model.states().map(|s| !model.graph.steps(s).is_empty()));
    let targets = model.graph.all_steps().iter().map(|step| &step.target);
    targets.chain(&model.initial).chain(accepting).for_each(|s| is_shown[s.index()] = true);
    model.states().filter(|state| !is_shown[state.index()]).collect()
}

/// Whether a reader gives these states their order without a list.
pub(crate) fn is_in_order(names: &Lists<u8>) -> bool {
    names.iter().is_sorted_by(|a, b| by_name(a, b).is_lt())
}

/// Names for `count` states: the numbers that `model` has or else its indices, within `frame`.
pub(crate) fn numbered(
    model: &Model,
    count: usize,
    frame: [&str; 2],
    written: &mut Written,
) -> Lists<u8> {
    let first = match model.names {
        Names::Numbers(first) => first as usize,
        Names::Texts(_) => {
            let text = "the format cannot hold the names of these states, so they are numbered";
            written.diagnostics.push(Warning::new(WarningKind::Portability, text));
            0
        }
    };
    written.first_state_number = first;
    let (mut names, mut name) = (Lists::default(), Vec::new());
    for number in first..first + count {
        name.clear();
        name.extend(
            [frame[0], itoa::Buffer::new().format(number), frame[1]]
                .map(str::bytes)
                .into_iter()
                .flatten(),
        );
        names.push(&name);
    }
    names
}

/// Writes a line for each transition. `line` puts the source's name, the letter and the target's
/// name in order, with what separates them.
pub(crate) fn write_lines<'a>(
    sink: &mut Sink<'_>,
    graph: &Graph,
    [names, letters]: [&'a Lists<u8>; 2],
    line: impl Fn([&'a [u8]; 3]) -> [&'a [u8]; 5],
) -> Result<()> {
    for transition in graph.transitions() {
        let [source, target] = [transition.source, transition.step.target].map(StateId::index);
        let letter = letters.get(transition.step.action.index());
        for part in line([names.get(source), letter, names.get(target)]) {
            sink.write_all(part)?;
        }
        sink.write_all(b"\n")?;
    }
    Ok(())
}
