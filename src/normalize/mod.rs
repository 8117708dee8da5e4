//! From a file to the model that the user means: reading, then `--initial`, `--hide` and `--keep`,
//! and `--observe`.
//!
//! An option that is not set costs nothing. One that is set costs a pass over the model.

mod brackets;
mod hide;
mod observe;
mod split;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result, show};
use crate::format::{self, Format, Notes, ReadOptions};
use crate::model::{Model, StateId};
use crate::warning::{Warning, WarningKind, command_line_texts};

/// A model that was read, and what was found on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The model.
    pub model: Model,
    /// The format it was in.
    pub format: Format,
    /// What the user should be told.
    pub diagnostics: Vec<Warning>,
    /// The [command line's text](Warning::command_line_text) of each of `diagnostics`.
    pub warnings: Vec<String>,
    /// A warning for those who go on to reduce the model: every state has its own label, so no two
    /// can merge, and `--observe` would help. It is not among `warnings`, because it is of no use
    /// to someone who only converts or inspects the model.
    pub reduction_warning: Option<String>,
    /// Isolated states that the model does not store. When a header announces millions of states
    /// that no line mentions, one state stands for all of them, with a warning.
    pub omitted_states: usize,
}

/// Reads a model, which may be compressed. The reader need not be buffered.
pub fn read(mut reader: impl Read, options: &ReadOptions) -> Result<Input> {
    let _phase = tracing::info_span!("read").entered();
    let hiding = hide::Hiding::new(&options.hide, &options.keep)?;
    let mut notes = Notes::default();
    let (mut model, format) = format::parse(&mut reader, options, &mut notes)?;
    let Notes { mut warnings, omitted_states, .. } = notes;
    if !options.initial.is_empty() {
        model.initial = initial_states(&model, format, &options.initial)?;
    }
    if let Some(internal) = &options.internal {
        model.set_internal_action(internal);
    }
    if let Some(separator) = &options.split_actions {
        warnings.extend(model.split_actions(separator)?);
    }
    if let Some(hiding) = hiding {
        if options.remember_actions {
            model.remember_actions();
        }
        hiding.apply(&mut model, &mut warnings)?;
    }
    if let Some(internal) = options.internal.as_ref().filter(|a| model.find_action(a).is_none()) {
        let choices = choices("actions", hide::names(&model), internal);
        warnings.push(Warning::new(
            WarningKind::Unmatched,
            format!("--internal {} is not an action of the model; {choices}", show(internal)),
        ));
    }
    let reduction_warning = match &options.observe {
        Some(names) => {
            observe::observe(&mut model, names, &mut warnings)?;
            None
        }
        // Propositions in these formats were chosen for simq, not dumped by another tool.
        None if matches!(format, Format::Kripke | Format::Bcg | Format::Aut) => None,
        None => observe::all_labels_differ(&model),
    };
    let (warnings, diagnostics) = (command_line_texts(&warnings), warnings);
    Ok(Input { model, format, diagnostics, warnings, reduction_warning, omitted_states })
}

/// Reads a model from a file, whose suffix gives the format if the content does not.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Input> {
    let fallback_format = options.fallback_format.or(Format::from_path(&path));
    read(File::open(path)?, &ReadOptions { fallback_format, ..options.clone() })
}

/// The states with these names, without repeats.
fn initial_states(model: &Model, format: Format, names: &[Vec<u8>]) -> Result<Vec<StateId>> {
    // A state of HOA has a number as well as a name.
    let by_number = |name: &[u8]| {
        let number: usize = str::from_utf8(name).ok()?.parse().ok()?;
        (format == Format::Hoa && number < model.state_count()).then(|| StateId::new(number))
    };
    let mut states = Vec::new();
    for name in names {
        let Some(state) = model.find_state(name).or_else(|| by_number(name)) else {
            let [first, last] =
                [0, model.state_count() - 1].map(|s| show(&model.state_name(StateId::new(s))));
            return Err(Error::Invalid(format!(
                "--initial {} is not a state of the model, whose first state is {first} and whose last is {last}",
                show(name)
            )));
        };
        if !states.contains(&state) {
            states.push(state);
        }
    }
    Ok(states)
}

/// A clause that tells which `names` there are, those most like `wanted` first.
fn choices<'a>(what: &str, names: impl Iterator<Item = &'a [u8]>, wanted: &[u8]) -> String {
    const SHOWN: usize = 8;
    let mut names: Vec<&[u8]> = names.filter(|name| !name.is_empty()).collect();
    names.sort_unstable();
    names.dedup();
    if names.is_empty() {
        return format!("the model has no {what}");
    }
    names.sort_by_cached_key(|name| {
        let shared = name.iter().zip(wanted).take_while(|(a, b)| a.eq_ignore_ascii_case(b));
        std::cmp::Reverse(shared.count())
    });
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| show(name)).collect();
    match names.len() - shown.len() {
        0 => format!("the model's {what} are {}", shown.join(", ")),
        more => format!("the model's {what} are {} and {more} more", shown.join(", ")),
    }
}
