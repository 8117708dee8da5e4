//! The encoding that an XML declaration names. The Western ones are turned into UTF-8 on the fly.

use std::io::{self, BufRead, Read};

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::error::Result;
use crate::format::source::Source;

/// The characters of Windows-1252 for the bytes 0x80 to 0x9f. The rest is ISO 8859-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
/// Where ISO 8859-15 differs from ISO 8859-1.
const ISO_8859_15: [(u8, char); 8] = [
    (0xa4, '€'),
    (0xa6, 'Š'),
    (0xa8, 'š'),
    (0xb4, 'Ž'),
    (0xb8, 'ž'),
    (0xbc, 'Œ'),
    (0xbd, 'œ'),
    (0xbe, 'Ÿ'),
];

/// Runs `parse` on the text as UTF-8. Its second argument is the message for bytes that are not.
pub(super) fn with_utf8<T>(
    source: &mut Source<'_>,
    parse: impl FnOnce(&mut Source<'_>, &str) -> Result<T>,
) -> Result<T> {
    let declared = declared(source.peek(1)?).filter(|_| !source.is_unicode).unwrap_or_default();
    let name = declared.to_ascii_lowercase().replace(['-', '_'], "");
    let mut table: [Option<char>; 128] =
        std::array::from_fn(|low| Some(char::from(low as u8 + 128)));
    match name.as_str() {
        "" | "utf8" | "utf16" | "utf16le" | "utf16be" | "usascii" | "ascii" => {
            let advice = "expected UTF-8; a file in a legacy code page must name it, \
                          as in <?xml version=\"1.0\" encoding=\"windows-1252\"?>";
            return parse(source, advice);
        }
        "iso88591" | "latin1" => {}
        "iso885915" | "latin9" => {
            ISO_8859_15.iter().for_each(|&(byte, c)| table[usize::from(byte) - 128] = Some(c));
        }
        "windows1252" | "cp1252" => {
            table.iter_mut().zip(WINDOWS_1252.chars()).for_each(|(entry, c)| *entry = Some(c));
        }
        _ => table = [None; 128],
    }
    let advice = format!(
        "expected ASCII, since simq cannot decode {declared:?}; convert the file to UTF-8 with iconv"
    );
    let recoded = Recoder { source, table, pending: Vec::new(), taken: 0 };
    parse(&mut Source::new(recoded), &advice)
}

fn declared(start: &[u8]) -> Option<String> {
    match Reader::from_reader(start.trim_ascii_start()).read_event() {
        Ok(Event::Decl(declaration)) => Some(declaration.encoding()?.ok()?.into_owned()),
        _ => None,
    }
}

/// Turns a one-byte encoding into UTF-8, and a byte without a character into an invalid one.
struct Recoder<R> {
    source: R,
    /// The characters for the bytes from 128 on.
    table: [Option<char>; 128],
    pending: Vec<u8>,
    taken: usize,
}

impl<R: BufRead> Read for Recoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.pending.len() {
            self.pending.clear();
            self.taken = 0;
            let block = self.source.fill_buf()?;
            for &byte in block {
                match byte.checked_sub(128).map(|low| self.table[usize::from(low)]) {
                    None => self.pending.push(byte),
                    Some(None) => self.pending.push(0xff),
                    Some(Some(c)) => self.pending.extend(c.encode_utf8(&mut [0; 4]).as_bytes()),
                }
            }
            let length = block.len();
            self.source.consume(length);
        }
        let count = (&self.pending[self.taken..]).read(out)?;
        self.taken += count;
        Ok(count)
    }
}
