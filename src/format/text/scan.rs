//! Finds line ends and reads decimal numbers, many bytes at a time.
//!
//! The number readers look at eight bytes at once. They give up near the edges of a text, where
//! the caller falls back on its grammar.

const ZEROS: u64 = 0x3030_3030_3030_3030;

/// The eight bytes from `at` on, the first one lowest.
#[inline(always)]
pub(crate) fn word(text: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*text.get(at..)?.first_chunk()?))
}

/// The top bit of each byte that is above 9.
#[inline(always)]
fn non_digits(values: u64) -> u64 {
    (((values & 0x7f7f_7f7f_7f7f_7f7f) + 0x7676_7676_7676_7676) | values) & 0x8080_8080_8080_8080
}

/// The number with these eight digits, the most significant one in the lowest byte.
#[inline(always)]
fn combine(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The number that starts at `start`, and where it ends.
#[inline(always)]
pub(crate) fn number_from(text: &[u8], start: usize) -> Option<(u64, usize)> {
    let values = word(text, start)? ^ ZEROS;
    match non_digits(values).trailing_zeros() as usize / 8 {
        0 => None,
        8 => {
            let length = text[start..].iter().position(|byte| !byte.is_ascii_digit())?;
            Some((long_number(&text[start..start + length])?, start + length))
        }
        length => Some((combine(values << (64 - 8 * length)), start + length)),
    }
}

/// How many digits `text` starts with, if another byte follows them.
#[inline(always)]
pub(crate) fn digits(text: &[u8]) -> Option<usize> {
    let mut count = 0;
    while let Some(word) = word(text, count) {
        match non_digits(word ^ ZEROS) {
            0 => count += 8,
            others => return Some(count + others.trailing_zeros() as usize / 8),
        }
    }
    Some(count + text[count..].iter().position(|byte| !byte.is_ascii_digit())?)
}

/// The number that ends just before `end`, and where it starts.
#[inline(always)]
pub(crate) fn number_before(text: &[u8], end: usize) -> Option<(u64, usize)> {
    let values = word(text, end.checked_sub(8)?)? ^ ZEROS;
    match non_digits(values).leading_zeros() as usize / 8 {
        0 => None,
        8 => {
            let start = text[..end].iter().rposition(|byte| !byte.is_ascii_digit())? + 1;
            Some((long_number(&text[start..end])?, start))
        }
        length => Some((combine(values & (u64::MAX << (64 - 8 * length))), end - length)),
    }
}

fn long_number(digits: &[u8]) -> Option<u64> {
    let add = |sum, digit: &u8| sum * 10 + u64::from(digit - b'0');
    (digits.len() < 20).then(|| digits.iter().fold(0, add))
}

/// A guess at the states that `text` names in lines like `a -> b ...` and `a: ...`, for prefetching.
pub(crate) fn likely_names(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    fn name(text: &[u8]) -> (&[u8], &[u8]) {
        let (name, rest) = text.split_at(memchr::memchr2(b' ', b'\n', text).unwrap_or(0));
        match name {
            [b'"', name @ .., b'"'] | [b'"', name @ .., b'"', b':' | b';'] => (name, rest),
            [name @ .., b':' | b';'] | name => (name, rest),
        }
    }
    memchr::memchr_iter(b'\n', text).flat_map(move |end| {
        let indent = text[end + 1..].iter().take_while(|byte| b" \t".contains(byte)).count();
        let (first, rest) = name(&text[end + 1 + indent..]);
        [first].into_iter().chain(rest.strip_prefix(b" -> ").map(|rest| name(rest).0))
    })
}

/// The most text that one call of [`line_ends`] takes.
pub(crate) const SEGMENT: usize = 4096;

/// The offsets of the line ends in `segment`, as a prefix of `ends`.
#[inline(always)]
pub(crate) fn line_ends<'a>(segment: &[u8], ends: &'a mut [u16; SEGMENT + 8]) -> &'a [u16] {
    let (groups, tail) = segment.as_chunks::<64>();
    let mut count = 0;
    for (index, group) in groups.iter().enumerate() {
        let mut mask = line_end_mask(group);
        let mut next = count;
        count += mask.count_ones() as usize;
        // Writing six at once, needed or not, spares a mispredicted branch per group.
        loop {
            for end in &mut ends[next..next + 6] {
                *end = (index * 64) as u16 + mask.trailing_zeros() as u16;
                mask &= mask.wrapping_sub(1);
            }
            next += 6;
            if mask == 0 {
                break;
            }
        }
    }
    for offset in memchr::memchr_iter(b'\n', tail) {
        ends[count] = (groups.len() * 64 + offset) as u16;
        count += 1;
    }
    &ends[..count]
}

/// One bit for each byte, set if it ends a line. The comparison compiles to vector instructions.
#[inline(always)]
fn line_end_mask(group: &[u8; 64]) -> u64 {
    let flags: [u8; 64] = std::array::from_fn(|index| u8::from(group[index] == b'\n'));
    let gather = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080);
    flags.as_chunks().0.iter().fold(0, |mask, flags| mask >> 8 | gather(flags) & 0xff << 56)
}
