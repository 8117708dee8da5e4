//! What GraphML and JSON share: a graph whose nodes and edges carry named attributes.
//!
//! A reader fills a [`Document`], in which `keys` gives each attribute a meaning by its name. Then
//! `initial`, `states` and `actions` make a model of it, in time linear in the document. `own` has
//! the attributes that simq writes.

mod actions;
mod document;
mod initial;
mod keys;
pub(super) mod own;
mod states;
pub(super) mod strings;
mod tooltip;
mod values;

pub(super) use document::{Document, Value};
pub(super) use keys::{Domain, Key, Meaning, promote_only_text};
pub(super) use tooltip::Tooltip;

use super::diagram::{self, Unread};
use super::{Notes, ReadOptions, probabilities};
use crate::error::Result;
use crate::model::Model;
use crate::warning::{Warning, WarningKind};

/// The model that `document` describes.
pub(super) fn model(
    mut document: Document,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    let mut assembly = states::assemble(&mut document, options, notes)?;
    if document.undirected {
        notes.warnings.push(Warning::new(WarningKind::Ambiguous, diagram::UNDIRECTED));
    }
    actions::add(&mut document, &mut assembly, notes);
    for domain in Domain::ALL {
        let mut unread = Unread::default();
        let keys = document.keys.iter().filter(|key| key.domain == domain && key.unread);
        keys.for_each(|key| unread.add(key.name.as_bytes()));
        match domain {
            Domain::Node => unread.warn_of_variables(notes),
            _ => unread.warn(domain.name(), "", notes),
        }
    }
    let own = document.own;
    drop(document);
    let model = assembly.finish(options, notes)?;
    if !own && probabilities::on_all_edges(&model) {
        notes.warnings.push(Warning::new(WarningKind::Ignored, probabilities::WARNING));
    } else if !own {
        diagram::warn_of_actions(&model, options, notes);
    }
    Ok(model)
}
