//! Short ways to read, write and describe a model.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use simq::{AutDialect, Format, Input, Model, ReadOptions, WriteOptions, Written};

#[track_caller]
fn must_read(text: &[u8], options: &ReadOptions) -> Input {
    match simq::read(text, options) {
        Ok(input) => input,
        Err(error) => {
            panic!("{error} in\n{}", String::from_utf8_lossy(&text[..text.len().min(4000)]))
        }
    }
}

pub fn try_read(text: impl AsRef<[u8]>) -> simq::Result<Input> {
    simq::read(text.as_ref(), &ReadOptions::default())
}

#[track_caller]
pub fn read(text: impl AsRef<[u8]>) -> Model {
    must_read(text.as_ref(), &ReadOptions::default()).model
}

#[track_caller]
pub fn refusal(text: impl AsRef<[u8]>) -> String {
    try_read(text).unwrap_err().to_string()
}

pub fn try_write(
    model: &Model,
    format: Format,
    dialect: Option<AutDialect>,
) -> simq::Result<(Vec<u8>, Written)> {
    let (mut text, mut options) = (Vec::new(), WriteOptions::default());
    options.aut_dialect = dialect;
    let written = simq::write(model, format, &mut text, &options);
    assert!(written.is_ok() || text.is_empty(), "a refusal comes before the first byte");
    Ok((text, written?))
}

#[track_caller]
pub fn write(model: &Model, format: Format) -> String {
    String::from_utf8(try_write(model, format, None).unwrap().0).unwrap()
}

/// All that a model says, with its states by index.
pub fn facts(model: &Model) -> BTreeSet<String> {
    let mut facts = BTreeSet::from([format!("{} states", model.state_count())]);
    facts.extend(model.initial_states().iter().map(|state| format!("initial {}", state.index())));
    for state in model.states() {
        let index = state.index();
        facts.extend(model.propositions(state).map(|p| format!("{index}: {}", p.escape_ascii())));
        for (action, target) in model.successors(state) {
            facts.insert(format!("{index} -> {} : {}", target.index(), action.escape_ascii()));
        }
    }
    facts
}

/// The actions of the first state, in byte order.
pub fn first_actions(model: &Model) -> Vec<String> {
    let steps = model.successors(simq::StateId::new(0));
    steps.map(|(action, _)| String::from_utf8_lossy(action).into()).collect()
}

pub fn options_for(format: Format) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.format = Some(format);
    options
}

#[track_caller]
pub fn read_as(format: Format, text: impl AsRef<[u8]>) -> Input {
    must_read(text.as_ref(), &options_for(format))
}

#[track_caller]
pub fn refusal_as(format: Format, text: impl AsRef<[u8]>) -> String {
    simq::read(text.as_ref(), &options_for(format)).unwrap_err().to_string()
}

/// The states, with `>` before initial ones and propositions in braces, and then the transitions.
pub fn sketch(model: &Model) -> String {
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
pub fn warned(input: &Input, words: &str) -> usize {
    input.warnings.iter().filter(|warning| warning.contains(words)).count()
}

/// The files in a folder of this package, sorted.
pub fn files(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let entries = folder.read_dir().unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}
