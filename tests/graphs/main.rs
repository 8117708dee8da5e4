//! DOT and GraphML: their grammars, each producer's conventions, and exact round trips.

mod dot_grammar;
mod dot_producers;
mod graphml;
mod round_trip;
mod shortcuts;

use simq::{Format, Input, Model, ReadOptions};

fn options(format: Format) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.format = Some(format);
    options
}

fn read(format: Format, text: impl AsRef<[u8]>) -> Input {
    let text = text.as_ref();
    simq::read(text, &options(format))
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(text)))
}

fn refusal(format: Format, text: impl AsRef<[u8]>) -> String {
    simq::read(text.as_ref(), &options(format)).expect_err("the text is bad").to_string()
}

/// The states, with `>` before initial ones and propositions in braces, and then the transitions.
fn sketch(model: &Model) -> String {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let name = |state| text(&model.state_name(state));
    let mut words = Vec::new();
    for state in model.states() {
        let mark = if model.initial_states().contains(&state) { ">" } else { "" };
        let set: Vec<String> = model.propositions(state).map(text).collect();
        let set = if set.is_empty() { String::new() } else { format!("{{{}}}", set.join(";")) };
        words.push(format!("{mark}{}{set}", name(state)));
    }
    for state in model.states() {
        for (action, target) in model.successors(state) {
            words.push(format!("{}-{}-{}", name(state), text(action), name(target)));
        }
    }
    words.join(" ")
}

/// How many warnings have `words` in them.
fn warned(input: &Input, words: &str) -> usize {
    input.warnings.iter().filter(|warning| warning.contains(words)).count()
}
