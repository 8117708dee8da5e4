//! Reads the members of a compressed stream one after another, past the zeros between and after
//! them. Tapes, `dd conv=sync` and block devices fill a file up with those.

use std::io::{self, BufRead, Read};

use super::zstd_frame::ZstdFrame;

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
    Zstd(ZstdFrame<R>),
    Bzip2(bzip2::bufread::BzDecoder<R>),
    Xz(Box<lzma_rust2::XzReader<R>>),
    #[cfg(feature = "c-codecs")]
    LibZstd(zstd::Decoder<'static, R>),
    #[cfg(feature = "c-codecs")]
    LibLzma(liblzma::bufread::XzDecoder<R>),
}

/// The memory that an xz decoder may take: its window, and room for its tables.
fn xz_memory(window_log: u32) -> u64 {
    (1 << window_log) + (1 << 20)
}

impl<R: BufRead> Member<R> {
    /// The fastest decoder that this build has.
    fn fastest(method: Method, input: R, window_log: u32) -> io::Result<Self> {
        match method {
            #[cfg(feature = "c-codecs")]
            Method::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                decoder.window_log_max(window_log)?;
                Ok(Member::LibZstd(decoder))
            }
            #[cfg(feature = "c-codecs")]
            Method::Xz => {
                let stream = liblzma::stream::Stream::new_stream_decoder(xz_memory(window_log), 0)?;
                Ok(Member::LibLzma(liblzma::bufread::XzDecoder::new_stream(input, stream)))
            }
            _ => Member::in_rust(method, input, window_log),
        }
    }

    fn in_rust(method: Method, input: R, window_log: u32) -> io::Result<Self> {
        Ok(match method {
            Method::Gzip => Member::Gzip(flate2::bufread::GzDecoder::new(input)),
            Method::Zstd => Member::Zstd(ZstdFrame::open(input, 1 << window_log)?),
            Method::Bzip2 => Member::Bzip2(bzip2::bufread::BzDecoder::new(input)),
            Method::Xz => {
                let kibibytes = (xz_memory(window_log) >> 10) as u32;
                Member::Xz(Box::new(lzma_rust2::XzReader::new_mem_limit(input, false, kibibytes)))
            }
        })
    }

    fn reader(&mut self) -> &mut dyn Read {
        match self {
            Member::Gzip(decoder) => decoder,
            Member::Zstd(decoder) => decoder,
            Member::Bzip2(decoder) => decoder,
            Member::Xz(decoder) => decoder,
            #[cfg(feature = "c-codecs")]
            Member::LibZstd(decoder) => decoder,
            #[cfg(feature = "c-codecs")]
            Member::LibLzma(decoder) => decoder,
        }
    }

    fn into_input(self) -> R {
        match self {
            Member::Gzip(decoder) => decoder.into_inner(),
            Member::Zstd(decoder) => decoder.input,
            Member::Bzip2(decoder) => decoder.into_inner(),
            Member::Xz(decoder) => decoder.into_inner(),
            #[cfg(feature = "c-codecs")]
            Member::LibZstd(decoder) => decoder.finish(),
            #[cfg(feature = "c-codecs")]
            Member::LibLzma(decoder) => decoder.into_inner(),
        }
    }
}

/// The text of all members.
pub(super) struct Members<R: BufRead> {
    method: Method,
    open: fn(Method, R, u32) -> io::Result<Member<R>>,
    /// A decoder may keep two to the power of this many bytes of history.
    window_log: u32,
    /// At most one of the two is there: the input between members, and a decoder within one.
    input: Option<R>,
    member: Option<Member<R>>,
}

impl<R: BufRead> Members<R> {
    pub(super) fn new(method: Method, input: R, window_log: u32) -> Self {
        Members { method, open: Member::fastest, window_log, input: Some(input), member: None }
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
            self.member = Some((self.open)(self.method, input, self.window_log)?);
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

#[cfg(test)]
mod tests {
    use std::io::{ErrorKind, Write};

    use super::*;

    /// What the fastest decoder and the one in Rust make of `packed`, with a window of 8 MiB.
    fn both(method: Method, packed: &[u8]) -> [io::Result<Vec<u8>>; 2] {
        [Member::fastest, Member::in_rust].map(|open| {
            let (mut members, mut text) =
                (Members { open, ..Members::new(method, packed, 23) }, vec![]);
            members.read_to_end(&mut text).map(|_| text)
        })
    }

    fn pack(method: Method, text: &[u8], window_log: u32) -> Vec<u8> {
        if method == Method::Xz {
            let mut options = liblzma::stream::LzmaOptions::new_preset(0).unwrap();
            let mut filters = liblzma::stream::Filters::new();
            filters.lzma2(options.dict_size(1 << window_log));
            let check = liblzma::stream::Check::Crc64;
            let stream = liblzma::stream::Stream::new_stream_encoder(&filters, check).unwrap();
            let mut encoder = liblzma::write::XzEncoder::new_stream(Vec::new(), stream);
            encoder.write_all(text).unwrap();
            return encoder.finish().unwrap();
        }
        let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
        encoder.window_log(window_log).and(encoder.include_checksum(true)).unwrap();
        encoder.write_all(text).and(encoder.flush()).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn each_decoder_gives_the_whole_text_or_an_error() {
        for (seed, method) in (0..60).zip([Method::Zstd, Method::Xz].into_iter().cycle()) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let text: Vec<u8> = (0..rng.usize(..20_000)).map(|_| rng.u8(b'a'..b'e')).collect();
            let mut packed = pack(method, &text, 12);
            let padded = [&packed[..], &vec![0; rng.usize(..9)]].concat().repeat(2);
            for result in both(method, &padded) {
                assert_eq!(result.unwrap(), text.repeat(2), "seed {seed}");
            }
            let at = rng.usize(1..packed.len());
            for result in both(method, &packed[..at]) {
                assert_eq!(result.unwrap_err().kind(), ErrorKind::UnexpectedEof, "seed {seed}");
            }
            packed[at] ^= 1 << rng.u32(..8);
            assert!(
                both(method, &packed).iter().flatten().all(|read| *read == text),
                "seed {seed}"
            );
        }
    }

    #[test]
    fn each_decoder_keeps_to_its_window() {
        for method in [Method::Zstd, Method::Xz] {
            assert!(both(method, &pack(method, b"text", 23)).iter().all(Result::is_ok));
            for result in both(method, &pack(method, b"text", 24)) {
                assert!(result.unwrap_err().to_string().contains("memory"));
            }
        }
    }

    #[test]
    fn each_zstd_decoder_passes_over_a_skippable_frame() {
        let (skipped, frame) =
            (&b"\x50\x2a\x4d\x18\x02\0\0\0ab"[..], pack(Method::Zstd, b"text", 12));
        let packed = [skipped, &frame, skipped].concat();
        assert_eq!(both(Method::Zstd, &packed).map(Result::unwrap), [b"text"; 2]);
        assert!(both(Method::Zstd, &packed[..packed.len() - 1]).iter().all(Result::is_err));
    }
}
