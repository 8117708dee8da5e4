//! Reads the members of a compressed stream one after another, past the zeros between and after
//! them. Tapes, `dd conv=sync` and block devices fill a file up with those.

use std::io::{self, BufRead, Read};

use liblzma::stream::Stream;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Method {
    pub(super) fn name(self) -> &'static str {
        match self {
            Method::Gzip => "gzip",
            Method::Zstd => "zstd",
            Method::Bzip2 => "bzip2",
            Method::Xz => "xz",
        }
    }

    fn may_start_with(self, byte: u8) -> bool {
        match self {
            Method::Gzip => byte == 0x1f,
            Method::Zstd => matches!(byte, 0x28 | 0x50..=0x5f),
            Method::Bzip2 => byte == b'B',
            Method::Xz => byte == 0xfd,
        }
    }
}

/// The decoder of one member. It takes no byte beyond that member from its input.
enum Member<R: BufRead> {
    Gzip(flate2::bufread::GzDecoder<R>),
    Zstd(zstd::Decoder<'static, R>),
    Bzip2(bzip2::bufread::BzDecoder<R>),
    Xz(liblzma::bufread::XzDecoder<R>),
}

impl<R: BufRead> Member<R> {
    fn open(method: Method, input: R, window_log: u32) -> io::Result<Self> {
        Ok(match method {
            Method::Gzip => Member::Gzip(flate2::bufread::GzDecoder::new(input)),
            Method::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                decoder.window_log_max(window_log)?;
                Member::Zstd(decoder)
            }
            Method::Bzip2 => Member::Bzip2(bzip2::bufread::BzDecoder::new(input)),
            Method::Xz => {
                let stream = Stream::new_stream_decoder((1 << window_log) + (1 << 20), 0)?;
                Member::Xz(liblzma::bufread::XzDecoder::new_stream(input, stream))
            }
        })
    }

    fn reader(&mut self) -> &mut dyn Read {
        match self {
            Member::Gzip(decoder) => decoder,
            Member::Zstd(decoder) => decoder,
            Member::Bzip2(decoder) => decoder,
            Member::Xz(decoder) => decoder,
        }
    }

    fn into_input(self) -> R {
        match self {
            Member::Gzip(decoder) => decoder.into_inner(),
            Member::Zstd(decoder) => decoder.finish(),
            Member::Bzip2(decoder) => decoder.into_inner(),
            Member::Xz(decoder) => decoder.into_inner(),
        }
    }
}

/// The text of all members.
pub(super) struct Members<R: BufRead> {
    method: Method,
    /// A decoder may keep two to the power of this many bytes of history.
    window_log: u32,
    /// At most one of the two is there: the input between members, and a decoder within one.
    input: Option<R>,
    member: Option<Member<R>>,
}

impl<R: BufRead> Members<R> {
    pub(super) fn new(method: Method, input: R, window_log: u32) -> Self {
        Members { method, window_log, input: Some(input), member: None }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(member) = &mut self.member {
                match member.reader().read(out)? {
                    0 if !out.is_empty() => self.input = self.member.take().map(Member::into_input),
                    count => return Ok(count),
                }
            }
            let first = self.input.as_mut().map(skip_zeros).transpose()?.flatten();
            if first.is_some_and(|byte| !self.method.may_start_with(byte)) {
                return Err(io::Error::other("other data follows its end"));
            }
            let Some(input) = first.and(self.input.take()) else { return Ok(0) };
            self.member = Some(Member::open(self.method, input, self.window_log)?);
        }
    }
}

/// Consumes zeros, and returns the byte after them without consuming it.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<Option<u8>> {
    loop {
        let buffer = input.fill_buf()?;
        match buffer.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(buffer.first().copied()),
            zeros => input.consume(zeros),
        }
    }
}
