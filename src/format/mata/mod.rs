//! Mata's format for finite automata, and VATA's, from which it grew: `formats/mata.md` and
//! `formats/vtf.md`. One reader and one writer serve both.

mod bits;
mod keys;
mod letters;
mod plain;
mod read;
mod section;
mod sets;
mod tokens;
mod write;

use super::Codec;
use section::Dialect;
pub(super) use section::has_signs_of_vtf;

pub(super) const MATA: Codec = Codec {
    name: "mata",
    suffixes: &["mata"],
    recognise: |start| section::dialects(start).contains(&Dialect::Mata),
    read: |source, options, notes| read::read(source, Dialect::Mata, options, notes),
    write: |model, sink, _| write::write(model, Dialect::Mata, sink),
};

pub(super) const VTF: Codec = Codec {
    name: "vtf",
    suffixes: &["vtf"],
    recognise: |start| section::dialects(start).contains(&Dialect::Vtf),
    read: |source, options, notes| read::read(source, Dialect::Vtf, options, notes),
    write: |model, sink, _| write::write(model, Dialect::Vtf, sink),
};
