//! `--observe`: keeps the chosen propositions and variables, and tells when it is needed.
//!
//! The work is done once for each distinct set of propositions, not for each state. A partial
//! label of HOA becomes what it says about the chosen propositions, in whatever format it came.

use crate::error::{Result, show};
use crate::format::Labels;
use crate::model::label::{self, variable};
use crate::model::{Interner, Lists, Model, PARTIAL_LABEL};
use crate::warning::{Warning, WarningKind};

/// Keeps the propositions that `names` select, and warns of each name that selects none.
pub(super) fn observe(
    model: &mut Model,
    names: &[String],
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let is_kept = |proposition: &[u8]| names.iter().any(|name| selects(name, proposition));
    let labels = (!names.is_empty() && Labels::are_special(model)).then(|| Labels::of(model));
    let known = labels.as_ref().map_or(&model.propositions, |labels| &labels.names);
    for name in names.iter().filter(|name| !known.iter().any(|p| selects(name, p))) {
        let choices = super::choices("propositions", known.iter().map(variable), name.as_bytes());
        warnings.push(Warning::new(
            WarningKind::Unmatched,
            format!("--observe {} matches no proposition; {choices}", show(name.as_bytes())),
        ));
    }
    let listing = |p| Some((names.iter().find(|name| lists(p, name))?, p));
    if let Some((name, list)) = known.iter().filter(|p| !is_kept(p)).find_map(listing) {
        warnings.push(Warning::new(
            WarningKind::Unmatched,
            format!(
                "--observe {} leaves out {}, which is one proposition; a label is a set only in \
             braces, as in {{p, q}}",
                show(name.as_bytes()),
                show(list)
            ),
        ));
    }
    if let Some(labels) = labels {
        return labels.project(is_kept, model);
    }
    let mut texts = Interner::default();
    let keep = |p| is_kept(p).then(|| texts.intern(p) as u32);
    let numbers: Vec<Option<u32>> = model.propositions.iter().map(keep).collect();
    let mut sets = Lists::default();
    for set in model.proposition_sets.iter() {
        sets.push(&set.iter().filter_map(|p| numbers[p.index()]).collect::<Vec<_>>());
    }
    model.replace_propositions(texts, &sets);
    Ok(())
}

/// Whether `proposition` looks like a list, such as `p, q`, with an item that `name` selects.
fn lists(proposition: &[u8], name: &str) -> bool {
    // Brackets and quotes are the inside of a value, and `x=a,b` has one value too.
    let is_item = |item: &[u8]| item.contains(&b'=') == proposition.contains(&b'=');
    !proposition.iter().any(|byte| b"([{<\"".contains(byte))
        && (proposition.split(|byte| b",;&|\n".contains(byte)))
            .any(|item| selects(name, item.trim_ascii()) && is_item(item))
}

fn selects(name: &str, proposition: &[u8]) -> bool {
    label::selects(name.as_bytes(), proposition)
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
    let propositions = model.propositions.iter().filter(|p| !p.starts_with(PARTIAL_LABEL));
    let choices = super::choices("propositions", propositions.map(variable), b"");
    Some(format!(
        "every state has its own label, so nothing can merge; choose what matters with --observe NAMES or --observe none; {choices}"
    ))
}
