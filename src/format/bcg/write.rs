//! Writes BCG-like text. Labels are numbered in byte order.

use std::io::Write;

use crate::error::Result;
use crate::format::markers::{self, Needs};
use crate::format::text::emit::{Layout, Numbering, write_transitions};
use crate::format::text::grammar::push_quoted;
use crate::format::{Sink, WriteOptions, Written};
use crate::model::{Lists, Model, StateId};

pub(super) fn write(model: &Model, sink: &mut Sink<'_>, _: &WriteOptions) -> Result<Written> {
    let mut written = Written::default();
    let needs = Needs { markers: model.has_propositions(), escape: |_| false };
    let encoded = markers::encode(model, &needs)?;
    let model = &*encoded.model;
    written.first_state_number = encoded.shift;

    writeln!(sink, "bcg-text 1")?;
    writeln!(sink, "{} states", model.state_count())?;
    writeln!(sink, "{} transitions", model.transition_count())?;
    writeln!(sink, "{} labels", model.actions.len())?;
    writeln!(sink, "initial state: {}", model.initial[0].index())?;
    writeln!(sink, "labels:")?;
    let (mut labels, mut line) = (Lists::default(), Vec::new());
    for (index, action) in model.actions.iter().enumerate() {
        line.clear();
        write!(line, " {index} ")?;
        labels.push(&line);
        push_quoted(&mut line, action);
        line.push(b'\n');
        sink.write_all(&line[1..])?;
    }
    writeln!(sink, "transitions:")?;
    let numbering = Numbering { front: StateId(0), first: 0 };
    write_transitions(sink, &model.graph, labels, Layout::Between, numbering)?;
    Ok(written)
}
