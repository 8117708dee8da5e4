//! One zstd frame through ruzstd, which leaves skippable frames and the final checks to its caller.

use std::error::Error;
use std::io::{self, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub(super) struct ZstdFrame<R> {
    decoder: Box<FrameDecoder>,
    pub(super) input: R,
    given: u64,
}

impl<R: Read> ZstdFrame<R> {
    /// Reads the frame's header, and all of a skippable frame.
    pub(super) fn open(mut input: R, window: u64) -> io::Result<Self> {
        let mut decoder = Box::new(FrameDecoder::new());
        decoder.set_max_window_size(window);
        match decoder.init(&mut input) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut input.by_ref().take(length), &mut io::sink())? < length {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                return Err(io::Error::other("its window needs too much memory"));
            }
            result => result.map_err(cause)?,
        }
        Ok(ZstdFrame { decoder, input, given: 0 })
    }

    fn is_intact(&self) -> bool {
        // A size of 0 is also what a frame without a size reports.
        let checksum = self.decoder.get_checksum_from_data();
        [0, self.given].contains(&self.decoder.content_size())
            && (checksum.is_none() || checksum == self.decoder.get_calculated_checksum())
    }
}

impl<R: Read> Read for ZstdFrame<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.decoder.can_collect() == 0 && !self.decoder.is_finished() {
            let one_block = BlockDecodingStrategy::UptoBlocks(1);
            self.decoder.decode_blocks(&mut self.input, one_block).map_err(cause)?;
        }
        if self.decoder.can_collect() == 0 && !self.is_intact() {
            return Err(io::Error::other("the text does not match its checksum or size"));
        }
        self.decoder.read(out).inspect(|&count| self.given += count as u64)
    }
}

/// The failure to read that is behind `error`, if there is one, so that its kind is not lost.
fn cause(error: FrameDecoderError) -> io::Error {
    let mut chain = std::iter::successors(error.source(), |&error| error.source());
    match chain.find_map(|error| error.downcast_ref::<io::Error>()) {
        Some(failure) => match failure.raw_os_error() {
            Some(code) => io::Error::from_raw_os_error(code),
            None => io::Error::new(failure.kind(), failure.to_string()),
        },
        None => io::Error::other(error.to_string()),
    }
}
