//! Writers that stand between a result and the pipe or terminal that it goes to.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write};

use crate::report;

/// Runs `fill` on `file`. A terminal gets the text escaped as in messages, but for its tabs and
/// line feeds, so that no label can move the cursor or turn the text around.
pub fn escaped_on_terminal<T>(
    mut file: &File,
    fill: impl FnOnce(&mut dyn Write) -> simq::Result<T>,
) -> simq::Result<T> {
    if !file.is_terminal() {
        return fill(&mut file);
    }
    let mut escaping = Escaping { sink: file, unfinished: Vec::new() };
    let value = fill(&mut escaping)?;
    escaping.show(escaping.unfinished.len())?;
    Ok(value)
}

struct Escaping<W> {
    sink: W,
    /// Bytes that are not yet shown, since they may be the start of a character.
    unfinished: Vec<u8>,
}

impl<W: Write> Escaping<W> {
    fn show(&mut self, length: usize) -> io::Result<()> {
        let mut text = String::new();
        for piece in self.unfinished[..length].split_inclusive(|byte| b"\t\n".contains(byte)) {
            match piece {
                [rest @ .., end @ (b'\t' | b'\n')] => {
                    text += &report::printable(rest);
                    text.push(char::from(*end));
                }
                _ => text += &report::printable(piece),
            }
        }
        self.unfinished.drain(..length);
        self.sink.write_all(text.as_bytes())
    }
}

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unfinished.extend(bytes);
        let tail = self.unfinished.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        self.show(self.unfinished.len() - tail)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

/// A writer that takes and forgets all bytes once it has proved to be a closed pipe.
pub struct Discarding<'a>(pub Option<&'a mut dyn Write>);

impl Write for Discarding<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.as_mut().map(|sink| sink.write(bytes)) {
            Some(Err(error)) if error.kind() == ErrorKind::BrokenPipe => self.0 = None,
            Some(result) => return result,
            None => {}
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn escaping_does_not_depend_on_how_the_text_is_cut() {
    let text = ["é\t漢\u{202e}\r\n\x1b[2J".as_bytes(), b"\xff\xe2\x80"].concat();
    for size in 1..=text.len() {
        let mut escaping = Escaping { sink: Vec::new(), unfinished: Vec::new() };
        text.chunks(size).for_each(|chunk| escaping.write_all(chunk).unwrap());
        escaping.show(escaping.unfinished.len()).unwrap();
        let shown = String::from_utf8(escaping.sink).unwrap();
        assert_eq!(shown, "é\t漢\\u{202e}\\r\n\\x1b[2J\\xff\\xe2\\x80");
    }
}
