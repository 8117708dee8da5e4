//! The lines of version 4: letters that stand for others, and then steps, each closed by `end`.

use std::io::{self, Write};

use super::lines::Lines;
use super::relations::{read_images, read_pairs, write_images, write_pairs};
use crate::certificate::automaton::Marks;
use crate::certificate::{Automaton, ChainProof, Direction, Edge, Link, Proof};
use crate::error::Result;

const LETTER: &str = "expected the number of a letter";
const STATE: &str = "expected the number of a state";
const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

pub(super) fn read_chain(lines: &mut Lines<'_>) -> Result<Proof> {
    let mut proof = ChainProof::default();
    while lines.take("letter") {
        let letter = lines.number(LETTER)?;
        lines.expect("=", "expected `=`")?;
        proof.same_letters.push((letter, lines.number(LETTER)?));
        lines.next()?;
    }
    while !lines.rest().is_empty() {
        proof.links.push(read_link(lines)?);
        lines.expect("end", "expected `end`, which closes a step")?;
        lines.next()?;
    }
    Ok(Proof::Chain(proof))
}

fn read_link(lines: &mut Lines<'_>) -> Result<Link> {
    if lines.take("trim") {
        let mut kept = Vec::new();
        lines.next()?;
        while lines.take("keep") {
            kept.push(lines.state(STATE)?);
            lines.next()?;
        }
        return Ok(Link::Trim(kept));
    }
    if lines.take("marks") {
        return Ok(Link::Marks(read_automaton(lines)?));
    }
    let Some(direction) = DIRECTIONS.into_iter().find(|way| lines.take(way.name())) else {
        return Err(lines.error("expected `trim`, `marks`, `forward` or `backward`"));
    };
    let versions = [("1", read_pairs as fn(&mut _) -> _), ("2", read_images)];
    let Some((_, read_proof)) = versions.into_iter().find(|(name, _)| lines.take_digit(name))
    else {
        return Err(lines.error("expected 1 or 2, the version of this step's proof"));
    };
    Ok(Link::Simulation(direction, read_automaton(lines)?, read_proof(lines)?))
}

/// Reads the automaton that starts on the next line.
fn read_automaton(lines: &mut Lines<'_>) -> Result<Automaton> {
    let (mut automaton, mut edges) = (Automaton::default(), Vec::new());
    lines.next()?;
    lines.expect("state", "expected `state 0`")?;
    loop {
        if lines.state(STATE)?.index() != automaton.state_count() {
            return Err(lines.error(&format!("expected state {}", automaton.state_count())));
        }
        let (is_initial, marks) = (lines.take("initial"), read_marks(lines)?);
        while lines.take("edge") {
            let (letter, target) = (lines.number(LETTER)?, lines.state(STATE)?);
            edges.push(Edge { letter, target, marks: read_marks(lines)? });
        }
        automaton.push_state(is_initial, marks, &mut edges);
        if !lines.take("state") {
            return Ok(automaton);
        }
    }
}

/// Reads the rest of a line, which may have marks in braces.
fn read_marks(lines: &mut Lines<'_>) -> Result<Marks> {
    let mut marks = 0;
    if lines.take("{") {
        while !lines.take("}") {
            let mark = Marks::checked_shl(1, lines.number("expected a mark or `}`")?);
            marks |= mark.ok_or_else(|| lines.error("expected a mark below 64"))?;
        }
    }
    lines.next()?;
    Ok(marks)
}

pub(super) fn write_chain(out: &mut impl Write, proof: &ChainProof) -> io::Result<()> {
    for (letter, other) in &proof.same_letters {
        writeln!(out, "letter {letter} = {other}")?;
    }
    for link in &proof.links {
        write!(out, "{}", link.name())?;
        match link {
            Link::Trim(kept) => {
                writeln!(out)?;
                kept.iter().try_for_each(|state| writeln!(out, "keep {}", state.0))?;
            }
            Link::Marks(automaton) => write_automaton(out, automaton)?,
            Link::Simulation(_, automaton, proof) => {
                write!(out, " {}", proof.version())?;
                write_automaton(out, automaton)?;
                match proof {
                    Proof::Pairs(proof) => write_pairs(out, proof)?,
                    Proof::Images(proof) => write_images(out, proof)?,
                    Proof::Map(_) | Proof::Chain(_) => unreachable!("a step has version 1 or 2"),
                }
            }
        }
        writeln!(out, "end")?;
    }
    Ok(())
}

/// Ends the current line, and writes `automaton`.
fn write_automaton(out: &mut impl Write, automaton: &Automaton) -> io::Result<()> {
    writeln!(out)?;
    for (state, edges) in automaton.edges.iter().enumerate() {
        write!(out, "state {state}{}", if automaton.is_initial[state] { " initial" } else { "" })?;
        write_marks(out, automaton.marks[state])?;
        for edge in edges {
            write!(out, "edge {} {}", edge.letter, edge.target.0)?;
            write_marks(out, edge.marks)?;
        }
    }
    Ok(())
}

/// Ends the current line, with `marks` if there are any.
fn write_marks(out: &mut impl Write, marks: Marks) -> io::Result<()> {
    if marks == 0 {
        return writeln!(out);
    }
    let numbers = (0..Marks::BITS).filter(|bit| marks >> bit & 1 == 1).map(|bit| bit.to_string());
    writeln!(out, " {{{}}}", Vec::from_iter(numbers).join(" "))
}
