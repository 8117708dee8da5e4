//! The text form of a certificate. Reading and writing stream, and take linear time.
//!
//! The reader judges the syntax alone: whether the states exist is for the checker to say.

mod chain;
mod lines;
mod relations;

use std::io::{self, BufWriter, Read, Write};

use super::{Certificate, Claim, Proof};
use crate::error::Result;
use chain::{read_chain, write_chain};
use lines::Lines;
use relations::{
    INPUT_STATE, read_images, read_map, read_pairs, write_images, write_map, write_pairs,
};

const MAGIC: &str = "simq-certificate";

impl Certificate {
    /// Reads the text form. The reader need not be buffered.
    ///
    /// # Errors
    ///
    /// [`Error::Parse`](crate::Error::Parse) if the text is no certificate.
    pub fn read(mut reader: impl Read) -> Result<Certificate> {
        let mut lines = Lines::new(&mut reader)?;
        lines.next()?;
        lines.expect(
            MAGIC,
            "expected `simq-certificate 1`, `2`, `3` or `4`, which opens a certificate",
        )?;
        let versions = [
            ("1", read_pairs as fn(&mut _) -> _),
            ("2", read_images),
            ("3", read_map),
            ("4", read_chain),
        ];
        let Some((_, read_proof)) = versions.into_iter().find(|(name, _)| lines.take_digit(name))
        else {
            return Err(lines.error("expected version 1, 2, 3 or 4, the ones that this simq reads"));
        };
        lines.next()?;
        lines.expect("relation", "expected `relation` and its name")?;
        let Some(claim) = Claim::ALL.into_iter().find(|claim| lines.take(claim.name())) else {
            let names = Claim::ALL.map(Claim::name).join("`, `");
            return Err(lines.error(&format!("expected one of `{names}`")));
        };
        lines.next()?;
        let internal = lines.optional_label("internal")?;
        let output_internal = lines.optional_label("output-internal")?;
        let proof = read_proof(&mut lines)?;
        if !lines.rest().is_empty() {
            return Err(lines.error(INPUT_STATE));
        }
        Ok(Certificate { claim, internal, output_internal, proof })
    }

    /// Writes the text form. The writer need not be buffered.
    pub fn write(&self, writer: impl Write) -> Result<()> {
        let mut out = BufWriter::with_capacity(64 << 10, writer);
        writeln!(out, "{MAGIC} {}\nrelation {}", self.proof.version(), self.claim.name())?;
        if self.claim.skips_internal() || self.output_internal.is_some() {
            write_label(&mut out, "internal", self.internal.as_deref())?;
            write_label(&mut out, "output-internal", self.output_internal.as_deref())?;
        }
        match &self.proof {
            Proof::Pairs(proof) => write_pairs(&mut out, proof)?,
            Proof::Images(proof) => write_images(&mut out, proof)?,
            Proof::Map(images) => write_map(&mut out, images)?,
            Proof::Chain(proof) => write_chain(&mut out, proof)?,
        }
        Ok(out.flush()?)
    }
}

fn write_label(out: &mut impl Write, keyword: &str, label: Option<&[u8]>) -> io::Result<()> {
    let Some(label) = label else { return Ok(()) };
    write!(out, "{keyword} \"")?;
    for &byte in label {
        match byte {
            b' '..=b'~' if byte != b'"' && byte != b'\\' => out.write_all(&[byte])?,
            _ => write!(out, "\\x{byte:02x}")?,
        }
    }
    writeln!(out, "\"")
}
