//! The text form of a certificate. Reading and writing stream, and take linear time.
//!
//! The reader judges the syntax alone: whether the states exist is for the checker to say.

use std::io::{self, BufWriter, Read, Write};

use super::lines::Lines;
use super::{Certificate, Claim, ImageProof, Pair, PairProof, Proof, Sign};
use crate::error::Result;
use crate::model::{ActionId, StateId, Step, Transition};

const MAGIC: &str = "simq-certificate";
const INPUT_STATE: &str = "expected the number of an input state";
const OUTPUT_STATE: &str = "expected the number of an output state";
const SIGNS: [(Sign, &str); 3] = [(Sign::Both, "="), (Sign::Below, "<"), (Sign::Above, ">")];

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
            "expected `simq-certificate 1`, `2` or `3`, which opens a certificate",
        )?;
        let versions = [("1", read_pairs as fn(&mut _) -> _), ("2", read_images), ("3", read_map)];
        let Some((_, read_proof)) = versions.into_iter().find(|(name, _)| lines.take_digit(name))
        else {
            return Err(lines.error("expected version 1, 2 or 3, the ones that this simq reads"));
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
        Ok(Certificate { claim, internal, output_internal, proof: read_proof(&mut lines)? })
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
        }
        Ok(out.flush()?)
    }
}

fn read_pairs(lines: &mut Lines<'_>) -> Result<Proof> {
    let (mut pairs, mut order) = (Vec::new(), Vec::new());
    while !lines.rest().is_empty() {
        if lines.take("output") {
            order.push(read_ordered_pair(lines)?);
        } else {
            let input = lines.state(INPUT_STATE)?;
            let Some((sign, _)) = SIGNS.into_iter().find(|(_, text)| lines.take(text)) else {
                return Err(lines.error("expected `<`, `>` or `=`"));
            };
            pairs.push(Pair { input, output: lines.state(OUTPUT_STATE)?, sign });
        }
        lines.next()?;
    }
    pairs.sort_unstable();
    pairs.dedup();
    order.sort_unstable();
    order.dedup();
    Ok(Proof::Pairs(PairProof { pairs, order }))
}

fn read_images(lines: &mut Lines<'_>) -> Result<Proof> {
    let mut proof = ImageProof::default();
    while !lines.rest().is_empty() {
        if lines.take("output") {
            let (lower, upper) = read_ordered_pair(lines)?;
            if lines.take("via") {
                proof.derived.push([lower, lines.state(OUTPUT_STATE)?, upper]);
            } else {
                proof.order.push((lower, upper));
            }
        } else if lines.take("extra") {
            let state = lines.state(OUTPUT_STATE)?;
            lines.expect("like", "expected `like`")?;
            proof.extra_states.push((state, lines.state(INPUT_STATE)?));
        } else if lines.take("step") {
            let source = lines.state(OUTPUT_STATE)?;
            let action = ActionId(lines.number("expected the number of an input action")?);
            let step = Step { action, target: lines.state(OUTPUT_STATE)? };
            proof.extra_steps.push(Transition { source, step });
        } else {
            proof.images.push(read_image(lines)?);
        }
        lines.next()?;
    }
    proof.order.sort_unstable();
    proof.order.dedup();
    Ok(Proof::Images(proof))
}

fn read_map(lines: &mut Lines<'_>) -> Result<Proof> {
    let mut images = Vec::new();
    while !lines.rest().is_empty() {
        images.push(read_image(lines)?);
        lines.next()?;
    }
    Ok(Proof::Map(images))
}

fn read_image(lines: &mut Lines<'_>) -> Result<(StateId, StateId)> {
    let state = lines.state(INPUT_STATE)?;
    lines.expect("=", "expected `=`, since only version 1 has `<` or `>` here")?;
    Ok((state, lines.state(OUTPUT_STATE)?))
}

fn read_ordered_pair(lines: &mut Lines<'_>) -> Result<(StateId, StateId)> {
    let lower = lines.state(OUTPUT_STATE)?;
    lines.expect("<", "expected `<`")?;
    Ok((lower, lines.state(OUTPUT_STATE)?))
}

fn write_pairs(out: &mut impl Write, proof: &PairProof) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    for pair in &proof.pairs {
        out.write_all(digits.format(pair.input.0).as_bytes())?;
        out.write_all(match pair.sign {
            Sign::Below => b" < ",
            Sign::Above => b" > ",
            Sign::Both => b" = ",
        })?;
        out.write_all(digits.format(pair.output.0).as_bytes())?;
        out.write_all(b"\n")?;
    }
    write_order(out, &proof.order)
}

fn write_images(out: &mut impl Write, proof: &ImageProof) -> io::Result<()> {
    write_map(out, &proof.images)?;
    for (state, like) in &proof.extra_states {
        writeln!(out, "extra {} like {}", state.0, like.0)?;
    }
    for Transition { source, step } in &proof.extra_steps {
        writeln!(out, "step {} {} {}", source.0, step.action.0, step.target.0)?;
    }
    write_order(out, &proof.order)?;
    for [lower, middle, upper] in &proof.derived {
        writeln!(out, "output {} < {} via {}", lower.0, upper.0, middle.0)?;
    }
    Ok(())
}

fn write_map(out: &mut impl Write, images: &[(StateId, StateId)]) -> io::Result<()> {
    images.iter().try_for_each(|(state, image)| writeln!(out, "{} = {}", state.0, image.0))
}

fn write_order(out: &mut impl Write, order: &[(StateId, StateId)]) -> io::Result<()> {
    order.iter().try_for_each(|(lower, upper)| writeln!(out, "output {} < {}", lower.0, upper.0))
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
