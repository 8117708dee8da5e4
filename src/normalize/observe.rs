//! `--observe`: keeps the chosen propositions and variables, and tells when it is needed.
//!
//! The work is done once for each distinct set of propositions, not for each state.

use crate::error::{Result, show};
use crate::model::{Interner, Lists, Model};

/// Keeps the propositions that `names` select, and warns of each name that selects none.
pub(super) fn observe(
    model: &mut Model,
    names: &[String],
    warnings: &mut Vec<String>,
) -> Result<()> {
    for name in names.iter().filter(|name| !model.propositions.iter().any(|p| selects(name, p))) {
        let choices = super::choices(
            "propositions",
            model.propositions.iter().map(variable),
            name.as_bytes(),
        );
        warnings
            .push(format!("--observe {} matches no proposition; {choices}", show(name.as_bytes())));
    }
    let mut texts = Interner::default();
    let keep = |p| names.iter().any(|name| selects(name, p)).then(|| texts.intern(p) as u32);
    let numbers: Vec<Option<u32>> = model.propositions.iter().map(keep).collect();
    let mut sets = Lists::default();
    for set in model.proposition_sets.iter() {
        sets.push(&set.iter().filter_map(|p| numbers[p.index()]).collect::<Vec<_>>());
    }
    model.replace_propositions(texts, &sets);
    Ok(())
}

/// Whether `proposition` is `name` or `name=value`, with or without blanks before the `=`.
fn selects(name: &str, proposition: &[u8]) -> bool {
    let rest = proposition.strip_prefix(name.as_bytes());
    rest.is_some_and(|rest| rest.is_empty() || rest.trim_ascii_start().starts_with(b"="))
}

/// The name in `name=value`, or else the whole proposition.
fn variable(proposition: &[u8]) -> &[u8] {
    memchr::memchr(b'=', proposition).map_or(proposition, |end| proposition[..end].trim_ascii_end())
}

/// A warning if no two states have the same propositions.
pub(super) fn all_labels_differ(model: &Model) -> Option<String> {
    /// Two states that differ are no sign of anything.
    const FEWEST_STATES: usize = 3;
    let (states, sets) = (model.state_count(), model.proposition_sets.len());
    if states < FEWEST_STATES || sets < states {
        return None;
    }
    let mut seen = vec![false; sets];
    if model.set_of.iter().any(|&set| std::mem::replace(&mut seen[set as usize], true)) {
        return None;
    }
    let choices = super::choices("propositions", model.propositions.iter().map(variable), b"");
    Some(format!(
        "every state has its own label, so nothing can merge; choose what matters with --observe NAMES or --observe none; {choices}"
    ))
}
