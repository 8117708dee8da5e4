//! Runs a decoder on a thread of its own, a few pieces ahead of the parser.
//!
//! The caller's reader need not be `Send`, so the caller also fetches the decoder's input, whenever
//! the decoder asks for more. With or without the thread, the decoder sees the same calls in the
//! same order, so a damaged stream gives the same text before its error.

use std::io::{self, ErrorKind, Read};
use std::mem;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

/// The most bytes in a piece of input, and in a piece of text. Unit tests use tiny ones.
pub(super) const INPUT_PIECE: usize = if cfg!(test) { 16 } else { 32 << 10 };
const TEXT_PIECE: usize = if cfg!(test) { 50 } else { 256 << 10 };
/// The pieces of each kind that may be under way.
const AHEAD: usize = 6;

/// Makes a decoder that reads from its argument.
pub(super) trait Open: Copy + Send + 'static {
    fn open<'a>(self, input: impl Read + 'a) -> io::Result<impl Read + 'a>;
}

/// The decoded `input`. A thread is used if it is `worthwhile` and the system grants one.
pub(super) fn decode<'a>(
    decoder: impl Open,
    input: impl Read + 'a,
    worthwhile: bool,
) -> io::Result<Box<dyn Read + 'a>> {
    if worthwhile && let Some(mut helper) = Helper::start(decoder) {
        let mut input = Some(input);
        return Ok(Box::new(Pieces::new(move |spent| helper.next(spent, &mut input))));
    }
    let mut decoder = decoder.open(input)?;
    Ok(Box::new(Pieces::new(move |spent| Piece::read(&mut decoder, spent, TEXT_PIECE))))
}

/// The bytes from one call of `read`. There are none at the end of a stream.
#[derive(Default)]
struct Piece {
    buffer: Vec<u8>,
    length: usize,
}

impl Piece {
    fn read(reader: &mut impl Read, mut buffer: Vec<u8>, size: usize) -> io::Result<Piece> {
        if buffer.len() != size {
            buffer = vec![0; size];
        }
        loop {
            match reader.read(&mut buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                length => return Ok(Piece { buffer, length: length? }),
            }
        }
    }
}

/// A reader of the pieces that `next` gives in exchange for the spent buffer.
struct Pieces<F> {
    next: F,
    piece: Piece,
    taken: usize,
    at_end: bool,
}

impl<F: FnMut(Vec<u8>) -> io::Result<Piece>> Pieces<F> {
    fn new(next: F) -> Self {
        Pieces { next, piece: Piece::default(), taken: 0, at_end: false }
    }
}

impl<F: FnMut(Vec<u8>) -> io::Result<Piece>> Read for Pieces<F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.piece.length && !self.at_end {
            self.taken = 0;
            self.piece = (self.next)(mem::take(&mut self.piece).buffer)?;
            self.at_end = self.piece.length == 0;
        }
        let count = (&self.piece.buffer[self.taken..self.piece.length]).read(out)?;
        self.taken += count;
        Ok(count)
    }
}

/// What the decoder's thread tells the caller.
enum Message {
    /// Asks for a piece of input in this buffer.
    Fetch(Vec<u8>),
    Text(io::Result<Piece>),
}

/// The caller's side of the decoder's thread.
struct Helper {
    messages: Receiver<Message>,
    input: Sender<io::Result<Piece>>,
    spent: Sender<Vec<u8>>,
    /// Dropped last, when the closed channels have told the thread to end.
    _thread: Joined,
}

struct Joined(Option<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.take().map(JoinHandle::join);
    }
}

fn gone(_: mpsc::RecvError) -> io::Error {
    io::Error::other("decompression has stopped")
}

impl Helper {
    /// The thread is not the pool's, where it might wait for a place that its caller holds.
    fn start(decoder: impl Open) -> Option<Helper> {
        let (tell, messages) = mpsc::channel();
        let (input, fetched) = mpsc::channel();
        let (spent, buffers) = mpsc::channel();
        for _ in 1..AHEAD {
            _ = tell.send(Message::Fetch(Vec::new()));
            _ = spent.send(Vec::new());
        }
        let run = move || {
            let input = Pieces::new(|buffer| {
                _ = tell.send(Message::Fetch(buffer));
                fetched.recv().map_err(gone)?
            });
            let mut decoder = match decoder.open(input) {
                Ok(decoder) => decoder,
                Err(error) => return drop(tell.send(Message::Text(Err(error)))),
            };
            for buffer in buffers {
                let text = Piece::read(&mut decoder, buffer, TEXT_PIECE);
                let is_last = is_last(&text);
                if tell.send(Message::Text(text)).is_err() || is_last {
                    break;
                }
            }
        };
        let thread = thread::Builder::new().spawn(run).ok()?;
        Some(Helper { messages, input, spent, _thread: Joined(Some(thread)) })
    }

    /// The next piece of text. `input` is dropped at its end, so as not to be read again.
    fn next(&mut self, spent: Vec<u8>, input: &mut Option<impl Read>) -> io::Result<Piece> {
        _ = self.spent.send(spent);
        loop {
            match (self.messages.recv().map_err(gone)?, &mut *input) {
                (Message::Text(text), _) => return text,
                (Message::Fetch(buffer), Some(reader)) => {
                    let piece = Piece::read(reader, buffer, INPUT_PIECE);
                    input.take_if(|_| is_last(&piece));
                    _ = self.input.send(piece);
                }
                (Message::Fetch(_), None) => _ = self.input.send(Ok(Piece::default())),
            }
        }
    }
}

fn is_last(piece: &io::Result<Piece>) -> bool {
    !piece.as_ref().is_ok_and(|piece| piece.length > 0)
}
