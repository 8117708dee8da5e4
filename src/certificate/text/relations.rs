//! The lines of versions 1 to 3, which relate states.

use std::io::{self, Write};

use super::lines::Lines;
use crate::certificate::{ImageProof, Pair, PairProof, Proof, Sign};
use crate::error::Result;
use crate::model::{ActionId, StateId, Step, Transition};

pub(super) const INPUT_STATE: &str = "expected the number of an input state";
const OUTPUT_STATE: &str = "expected the number of an output state";
const SIGNS: [(Sign, &str); 3] = [(Sign::Both, "="), (Sign::Below, "<"), (Sign::Above, ">")];

/// A proof runs to the end of the text, or to that of its step in a chain.
fn has_more(lines: &Lines<'_>) -> bool {
    !lines.rest().is_empty() && !lines.is_at("end")
}

pub(super) fn read_pairs(lines: &mut Lines<'_>) -> Result<Proof> {
    let (mut pairs, mut order) = (Vec::new(), Vec::new());
    while has_more(lines) {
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

pub(super) fn read_images(lines: &mut Lines<'_>) -> Result<Proof> {
    let mut proof = ImageProof::default();
    while has_more(lines) {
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

pub(super) fn read_map(lines: &mut Lines<'_>) -> Result<Proof> {
    let mut images = Vec::new();
    while has_more(lines) {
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

pub(super) fn write_pairs(out: &mut impl Write, proof: &PairProof) -> io::Result<()> {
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

pub(super) fn write_images(out: &mut impl Write, proof: &ImageProof) -> io::Result<()> {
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

pub(super) fn write_map(out: &mut impl Write, images: &[(StateId, StateId)]) -> io::Result<()> {
    images.iter().try_for_each(|(state, image)| writeln!(out, "{} = {}", state.0, image.0))
}

fn write_order(out: &mut impl Write, order: &[(StateId, StateId)]) -> io::Result<()> {
    order.iter().try_for_each(|(lower, upper)| writeln!(out, "output {} < {}", lower.0, upper.0))
}
