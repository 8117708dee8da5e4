//! Writes `.aut`, with the initial state as 0 and each label in quotes.

use std::borrow::Cow;
use std::io::Write;

use crate::error::{Error, Result, show};
use crate::format::markers::{self, Needs};
use crate::format::text::emit::{Layout, Numbering, write_transitions};
use crate::format::{AutDialect, Sink, WriteOptions, Written, mcrl2};
use crate::model::{Lists, Model};
use crate::warning::{Warning, WarningKind};

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, options: &WriteOptions) -> Result<Written> {
    let mut written = Written::default();
    let dialect = options.aut_dialect;
    let cadp = dialect == Some(AutDialect::Cadp);
    let internal = dialect.map(|dialect| internal_action(model, dialect)).transpose()?.flatten();
    if internal == Some(b"i") && model.internal_is_guessed() {
        let text = "\"i\" is written as the internal action, but it may be a visible one";
        let advice = "if it is internal, say so with --internal i; if not, use --internal tau";
        let warning = Warning::new(WarningKind::InternalAction, text).with_advice(advice);
        written.diagnostics.push(warning);
    }
    for action in model.actions.iter().filter(|&action| Some(action) != internal) {
        check_label(action, cadp)?;
    }
    // Among named actions the empty one is a label like any other, unless mCRL2 is to read it.
    let unnamed = model.actions.iter().next().is_some_and(<[u8]>::is_empty)
        && (model.actions.len() == 1 || dialect == Some(AutDialect::Mcrl2));
    let needs = Needs { markers: unnamed || model.has_propositions(), escape: |_| false };
    let encoded = markers::encode(model, &needs)?;
    let model = &*encoded.model;
    let internal = internal.map(|action| match encoded.marked {
        true => markers::spell_action(action, needs.escape),
        false => Cow::Borrowed(action),
    });

    let comma: &[u8] = if cadp { b", " } else { b"," };
    let (mut labels, mut text) = (Lists::default(), Vec::new());
    for action in model.actions.iter() {
        let (quote, action): (&[u8], &[u8]) = match Some(action) == internal.as_deref() {
            true if cadp => (b"", b"i"),
            true => (b"\"", b"tau"),
            false => (b"\"", action),
        };
        text.clear();
        [comma, quote, action, quote, comma].iter().for_each(|part| text.extend_from_slice(part));
        labels.push(&text);
    }
    if !cadp {
        let visible = model.actions.iter().filter(|&action| Some(action) != internal.as_deref());
        mcrl2::warn_of_labels(visible, &mut written.diagnostics);
    }
    written.first_state_number = encoded.shift;

    let (transitions, states) = (model.transition_count(), model.state_count());
    let blank = if cadp { " " } else { "" };
    writeln!(sink, "des (0,{blank}{transitions},{blank}{states})")?;
    let numbering = Numbering { front: model.initial[0], first: 0 };
    write_transitions(sink, &model.graph, labels, Layout::Bracketed, numbering)?;
    Ok(written)
}

/// The action that `dialect` will spell as its internal one. No other may have that spelling.
fn internal_action(model: &Model, dialect: AutDialect) -> Result<Option<&[u8]>> {
    let (tool, spelling) = match dialect {
        AutDialect::Mcrl2 => ("mCRL2", "tau"),
        AutDialect::Cadp => ("CADP", "i"),
    };
    let refuse = |why: &str| {
        Error::Unwritable(format!("{tool} takes \"{spelling}\" for the internal action, but {why}"))
    };
    let internal = model.internal_action().map_err(|error| refuse(&error.to_string()))?;
    if model.find_action(spelling.as_bytes()).is_some_and(|action| Some(action) != internal) {
        return Err(refuse("it is a visible action of this model; the two would collide"));
    }
    Ok(internal.map(|action| model.action(action)))
}

fn check_label(action: &[u8], cadp: bool) -> Result<()> {
    let why = if action.iter().any(|byte| matches!(byte, b'\n' | b'\r')) {
        "has a line break, which .aut cannot hold"
    } else if cadp && action.iter().any(|byte| !matches!(byte, b' '..=b'~')) {
        "is not printable 7-bit ASCII, which is all that CADP reads"
    } else {
        return Ok(());
    };
    Err(Error::Unwritable(format!("the label {} {why}", show(action))))
}
