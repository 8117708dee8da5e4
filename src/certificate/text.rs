//! The text form of a certificate. Reading and writing stream, and take linear time.
//!
//! The reader judges the syntax alone: whether the states exist is for the checker to say.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};

use super::{Certificate, Claim, ImageProof, Pair, PairProof, Proof, Sign};
use crate::error::{Error, ParseError, Result};
use crate::model::limits::MAX_TOKEN;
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
    /// [`Error::Parse`] if the text is no certificate.
    pub fn read(mut reader: impl Read) -> Result<Certificate> {
        let mut lines = Lines::new(&mut reader)?;
        lines.next()?;
        lines.expect(MAGIC, "expected `simq-certificate 1` or `2`, which opens a certificate")?;
        lines.skip_blanks();
        let read_proof = match lines.rest() {
            [b'1', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit) => read_pairs,
            [b'2', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit) => read_images,
            _ => return Err(lines.error("expected version 1 or 2, the ones that this simq reads")),
        };
        lines.cursor += 1;
        lines.next()?;
        lines.expect("relation", "expected `relation` and its name")?;
        let Some(claim) = Claim::ALL.into_iter().find(|claim| lines.take(claim.name())) else {
            return Err(lines.error("expected `sim`, `ready-sim`, `bisim` or `weak-sim`"));
        };
        lines.next()?;
        let internal = lines.optional_label("internal")?;
        let output_internal = lines.optional_label("output-internal")?;
        Ok(Certificate { claim, internal, output_internal, proof: read_proof(&mut lines)? })
    }

    /// Writes the text form. The writer need not be buffered.
    pub fn write(&self, writer: impl Write) -> Result<()> {
        let mut out = BufWriter::with_capacity(64 << 10, writer);
        let version = match self.proof {
            Proof::Pairs(_) => 1,
            Proof::Images(_) => 2,
        };
        writeln!(out, "{MAGIC} {version}\nrelation {}", self.claim.name())?;
        if self.claim == Claim::WeakSim || self.output_internal.is_some() {
            write_label(&mut out, "internal", self.internal.as_deref())?;
            write_label(&mut out, "output-internal", self.output_internal.as_deref())?;
        }
        match &self.proof {
            Proof::Pairs(proof) => write_pairs(&mut out, proof)?,
            Proof::Images(proof) => write_images(&mut out, proof)?,
        }
        Ok(out.flush()?)
    }
}

fn read_pairs(lines: &mut Lines<'_>) -> Result<Proof> {
    let (mut pairs, mut order) = (Vec::new(), Vec::new());
    while !lines.rest().is_empty() {
        if lines.take("output") {
            order.push(lines.ordered_pair()?);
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
            let (lower, upper) = lines.ordered_pair()?;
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
            let state = lines.state(INPUT_STATE)?;
            lines.expect("=", "expected `=`, since version 2 has no `<` or `>` here")?;
            proof.images.push((state, lines.state(OUTPUT_STATE)?));
        }
        lines.next()?;
    }
    proof.order.sort_unstable();
    proof.order.dedup();
    Ok(Proof::Images(proof))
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
    for (state, image) in &proof.images {
        writeln!(out, "{} = {}", state.0, image.0)?;
    }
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

/// The lines that hold more than blanks and a comment, with a cursor in the current one.
struct Lines<'a> {
    reader: BufReader<io::Chain<io::Cursor<Vec<u8>>, &'a mut dyn Read>>,
    /// In UTF-16, which of a unit's two bytes is the low one.
    low_byte: Option<usize>,
    after_carriage_return: bool,
    text: Vec<u8>,
    number: u64,
    cursor: usize,
}

impl<'a> Lines<'a> {
    fn new(reader: &'a mut dyn Read) -> Result<Self> {
        let mut start = Vec::new();
        reader.take(3).read_to_end(&mut start)?;
        let (mark, low_byte) = match start[..] {
            [0xef, 0xbb, 0xbf] => (3, None),
            [0xff, 0xfe, ..] => (2, Some(0)),
            [0xfe, 0xff, ..] => (2, Some(1)),
            [1..=255, 0, ..] => (0, Some(0)),
            [0, 1..=255, ..] => (0, Some(1)),
            _ => (0, None),
        };
        let rest = io::Cursor::new(start.split_off(mark)).chain(reader);
        let reader = BufReader::with_capacity(64 << 10, rest);
        let text = Vec::new();
        Ok(Lines { reader, low_byte, after_carriage_return: false, text, number: 0, cursor: 0 })
    }

    /// The next character. Beyond ASCII, UTF-16 gives `?`, which only a comment has a use for.
    #[inline]
    fn character(&mut self) -> io::Result<Option<u8>> {
        let first = self.byte()?;
        let (Some(low), Some(first)) = (self.low_byte, first) else { return Ok(first) };
        let unit = [first, self.byte()?.unwrap_or(u8::MAX)];
        Ok(Some(if unit[1 - low] == 0 && unit[low].is_ascii() { unit[low] } else { b'?' }))
    }

    #[inline]
    fn byte(&mut self) -> io::Result<Option<u8>> {
        if let Some(&byte) = self.reader.buffer().first() {
            self.reader.consume(1);
            return Ok(Some(byte));
        }
        self.reader.by_ref().bytes().next().transpose()
    }

    /// Leaves the current line, which must be used up. At the end of the text, `rest` is empty.
    fn next(&mut self) -> Result<()> {
        self.skip_blanks();
        if !self.rest().is_empty() {
            return Err(self.error("expected the end of the line"));
        }
        loop {
            self.text.clear();
            self.cursor = 0;
            self.number += 1;
            let more = self.fetch()?;
            self.skip_blanks();
            if !more || !self.rest().is_empty() {
                return Ok(());
            }
        }
    }

    /// Reads one line into `text`, and returns whether a line end follows it.
    fn fetch(&mut self) -> Result<bool> {
        while let Some(byte) = self.character()? {
            let after_return = std::mem::replace(&mut self.after_carriage_return, byte == b'\r');
            match byte {
                b'\n' if after_return => {}
                b'\n' | b'\r' => return Ok(true),
                _ if self.text.len() < MAX_TOKEN => self.text.push(byte),
                _ => return Err(self.error(&format!("a line is longer than {MAX_TOKEN} bytes"))),
            }
        }
        Ok(false)
    }

    fn rest(&self) -> &[u8] {
        &self.text[self.cursor..]
    }

    /// Passes over blanks and a comment.
    fn skip_blanks(&mut self) {
        self.cursor = self.text.len() - self.rest().trim_ascii_start().len();
        if self.rest().starts_with(b"#") {
            self.cursor = self.text.len();
        }
    }

    /// Passes over `word`, in any letter case, if it comes next.
    fn take(&mut self, word: &str) -> bool {
        self.skip_blanks();
        let start = self.rest().get(..word.len());
        let found = start.is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()));
        self.cursor += if found { word.len() } else { 0 };
        found
    }

    fn expect(&mut self, word: &str, message: &str) -> Result<()> {
        if self.take(word) { Ok(()) } else { Err(self.error(message)) }
    }

    fn ordered_pair(&mut self) -> Result<(StateId, StateId)> {
        let lower = self.state(OUTPUT_STATE)?;
        self.expect("<", "expected `<`")?;
        Ok((lower, self.state(OUTPUT_STATE)?))
    }

    fn state(&mut self, message: &str) -> Result<StateId> {
        self.number(message).map(StateId)
    }

    /// A number beyond 32 bits becomes the last id, which no model has.
    fn number(&mut self, message: &str) -> Result<u32> {
        self.skip_blanks();
        let length = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        if length == 0 {
            return Err(self.error(message));
        }
        let digits = self.rest()[..length].iter().map(|digit| u32::from(digit - b'0'));
        let number = digits.fold(0u32, |sum, digit| sum.saturating_mul(10).saturating_add(digit));
        self.cursor += length;
        Ok(number)
    }

    /// The label of a line `keyword "label"`, if the current line is one.
    fn optional_label(&mut self, keyword: &str) -> Result<Option<Vec<u8>>> {
        if !self.take(keyword) {
            return Ok(None);
        }
        self.expect("\"", "expected a label in double quotes")?;
        let mut label = Vec::new();
        loop {
            let digit = |byte: u8| char::from(byte).to_digit(16);
            let (byte, length) = match *self.rest() {
                [b'"', ..] => break,
                [b'\\', b'x', high, low, ..] => {
                    (digit(high).zip(digit(low)).map(|(high, low)| (high * 16 + low) as u8), 4)
                }
                [byte, ..] => ((byte != b'\\').then_some(byte), 1),
                [] => return Err(self.error("expected a closing `\"`")),
            };
            label.push(byte.ok_or_else(|| self.error("expected `\\x` and two hex digits"))?);
            self.cursor += length;
        }
        self.cursor += 1;
        self.next()?;
        Ok(Some(label))
    }

    fn error(&self, message: &str) -> Error {
        ParseError::new(self.number, &self.text, self.cursor, message).into()
    }
}
