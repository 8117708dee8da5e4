//! Cuts a label at a separator, outside its brackets and quotes.

/// The pieces of `text` between the separators that no bracket or string encloses, without blanks
/// at their ends. `None` if the brackets or quotes do not pair up.
///
/// `<` and `'` open something only where a value can start, so `x<1` and `x'` are plain text. The
/// `>` of TLA+'s `|->` and `:>` closes nothing.
pub(super) fn split<'a>(text: &'a [u8], separator: &[u8]) -> Option<Vec<&'a [u8]>> {
    let (mut pieces, mut awaited) = (Vec::new(), Vec::new());
    let (mut start, mut at, mut value_can_start) = (0, 0, true);
    while let Some(&byte) = text.get(at) {
        if awaited.is_empty() && text[at..].starts_with(separator) {
            pieces.push(text[start..at].trim_ascii());
            at += separator.len();
            (start, value_can_start) = (at, true);
            continue;
        }
        let is_arrow = || text[..at].ends_with(b"|-") || text[..at].ends_with(b":");
        match byte {
            b'>' if awaited.last() == Some(&b'>') && !is_arrow() => _ = awaited.pop(),
            b'"' => at += string_length(&text[at..])? - 1,
            b'\'' if value_can_start => at += string_length(&text[at..])? - 1,
            b'(' => awaited.push(b')'),
            b'[' => awaited.push(b']'),
            b'{' => awaited.push(b'}'),
            b'<' if value_can_start => awaited.push(b'>'),
            b')' | b']' | b'}' => _ = awaited.pop().filter(|&closer| closer == byte)?,
            _ => {}
        }
        if !byte.is_ascii_whitespace() {
            value_can_start = b"([{<>,:=@!?".contains(&byte);
        }
        at += 1;
    }
    pieces.push(text[start..].trim_ascii());
    awaited.is_empty().then_some(pieces)
}

/// The length of the string that starts `text`, with both quotes, if it ends.
pub(super) fn string_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *text.get(at)? != text[0] {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// What is before and after the first separator that [`split`] would cut at.
pub(super) fn split_once<'a>(text: &'a [u8], separator: &[u8]) -> Option<(&'a [u8], &'a [u8])> {
    memchr::memchr(*separator.first()?, text)?;
    let before = split(text, separator)?[0];
    let after = text.trim_ascii()[before.len()..].trim_ascii_start().strip_prefix(separator)?;
    Some((before, after.trim_ascii_start()))
}
