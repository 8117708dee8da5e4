//! What a document says of its states: their names, and what holds in them.
//! Linear in the number of values, defaults included.

use super::document::Document;
use super::keys::{Domain, Meaning};
use super::own::push_label;
use super::values::Values;
use super::{initial, strings};
use crate::error::{Result, show};
use crate::format::diagram::labels::{self, Observer, Repeats};
use crate::format::diagram::{Assembly, truth};
use crate::format::{Notes, ReadOptions};
use crate::warning::{Warning, WarningKind};

/// Starts the model with all but its transitions, and marks the keys that were not read.
pub(super) fn assemble(
    document: &mut Document,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Assembly> {
    document.values.sort_unstable_by_key(|value| (value.node, value.key, value.text));
    initial::settle_start(document, options);
    let (values, keys) = (Values::new(document), &document.keys);
    let naming_key = values.naming_key();
    let name = |node| {
        naming_key.and_then(|key| values.by_key(node, key)).unwrap_or(document.names.get(node))
    };
    let mut initial = initial::states(&values, options, notes);
    let mut states = document.states.clone();
    if initial.is_empty() {
        let helpers = initial::helpers(&values, name, options);
        let is_helper = |node| helpers.binary_search(&node).is_ok();
        states.retain(|&node| !is_helper(node));
        let arrows = document.edges.iter().filter(|edge| is_helper(edge.source));
        initial.extend(arrows.map(|edge| edge.target));
    }
    let states = &states;
    let mut assembly = Assembly::new(states.clone(), name)?;
    initial.into_iter().for_each(|node| assembly.add_initial(node));
    document.accepting.iter().for_each(|&node| assembly.add_accepting(node));

    let repeats = Repeats::new(&document.names, states, |node| values.label(node));
    let has_lists = values.any(|key| key.meaning == Meaning::Exact);
    if !has_lists {
        repeats.warn(options, notes);
    }
    let said = |node, label| {
        if naming_key.is_some() && label == name(node) {
            b""
        } else {
            repeats.strip(document.names.get(node), label)
        }
    };
    // Beside a label, other attributes are mostly layout or remarks. Without one they are the
    // state's variables.
    let labelled = if document.knows_layout {
        has_lists || states.iter().any(|&node| !said(node, values.label(node)).is_empty())
    } else {
        values.any(|key| key.domain == Domain::Node && key.meaning <= Meaning::Exact)
    };
    let observed: Vec<bool> = (keys.iter())
        .map(|key| {
            key.meaning == Meaning::Other && !labelled || options.asks_for(key.name.as_bytes())
        })
        .collect();
    let mut unread = vec![false; keys.len()];

    let mut observer = Observer::new(&mut assembly).for_options(options);
    let (mut buffer, mut shown) = (Vec::new(), Vec::new());
    for &node in states {
        let (label, list) = (values.label(node), values.get(node, Meaning::Exact));
        let said = said(node, label);
        let mut count = 0;
        shown.clear();
        let mut add = |text: &[u8]| {
            observer.assembly.add_proposition(node, text);
            if !said.is_empty() {
                push_label(text, count == 0, &mut shown);
            }
            count += 1;
        };
        match list.map(<[u8]>::trim_ascii) {
            Some(list) if strings::list(list, &mut buffer, &mut add).is_some() => {}
            Some(list) => {
                let list = labels::enclosed(list, b'{', b'}').unwrap_or(list);
                labels::parts(list, b",\n").filter(|item| !item.is_empty()).for_each(add);
            }
            None if said.is_empty() => {}
            None => observer.labelled(node, &repeats, document.names.get(node), label),
        }
        let overruled =
            list.is_some() && !said.is_empty() && label.trim_ascii() != shown.trim_ascii();

        for (index, key, text) in values.of(node) {
            match key.meaning {
                Meaning::Accepting if truth(text) == Some(true) => {
                    observer.assembly.add_accepting(node)
                }
                Meaning::Label | Meaning::Graphics => {
                    unread[index] |= !text.is_empty() && (overruled || text != label);
                }
                Meaning::Other if naming_key.is_some_and(|k| k == index || key.name == "id") => {}
                Meaning::Set
                    if !observed[index] && strings::list(text, &mut buffer, |_| {}).is_some() =>
                {
                    strings::list(text, &mut buffer, |p| {
                        observer.assembly.add_proposition(node, p)
                    });
                }
                Meaning::Set => observer.variable(node, key.name.as_bytes(), text),
                Meaning::Other | Meaning::Aside | Meaning::Layout if observed[index] => {
                    let text = match truth(text).filter(|_| key.boolean) {
                        Some(true) => b"true",
                        Some(false) => &b"false"[..],
                        None => text,
                    };
                    observer.variable(node, key.name.as_bytes(), text);
                }
                Meaning::Other | Meaning::Aside => unread[index] |= !text.is_empty(),
                _ => {}
            }
        }
    }
    if options.observe.is_none() {
        notes.warnings.extend(mark_as_variable(&values, &observed));
        document.keys.iter_mut().zip(unread).for_each(|(key, unread)| key.unread |= unread);
    }
    Ok(assembly)
}

/// A warning for an `observed` variable that would mark accepting states, were its 0 and 1 Booleans.
fn mark_as_variable(values: &Values<'_>, observed: &[bool]) -> Option<Warning> {
    let document = values.document;
    let (_, key) = document.keys.iter().enumerate().find(|&(index, key)| {
        let truths =
            document.states.iter().filter_map(|&node| values.by_key(node, index)).map(truth);
        observed[index]
            && key.domain == Domain::Node
            && Meaning::of(Domain::Node, key.name.as_bytes(), true) == Meaning::Accepting
            && truths.clone().all(|truth| truth.is_some())
            && truths.clone().any(|truth| truth == Some(true))
    })?;
    let text = format!(
        "the node attribute {} is no Boolean, so it is read as a variable, not as the mark of the \
         accepting states; a mark has the values true and false",
        show(key.name.as_bytes())
    );
    Some(Warning::new(WarningKind::Ambiguous, text).with_advice("--observe keeps it a variable"))
}
