//! Takes the text of a regular expression apart, into a list or into its alternatives.

/// Cuts at each `separator` that is not escaped and not in brackets. `None` if one closes too many.
///
/// A comma is plain text to the expression, so the escaped brackets of an action enclose it too.
pub(super) fn cut(text: &str, separator: char) -> Option<Vec<&str>> {
    let (mut items, mut start) = (Vec::new(), 0);
    let (mut depth, mut classes) = (0_usize, 0_usize);
    let mut characters = text.char_indices();
    while let Some((at, mut character)) = characters.next() {
        let is_escaped = character == '\\';
        if is_escaped {
            character = characters.next()?.1;
        }
        match character {
            '[' if !is_escaped => classes += 1,
            ']' if !is_escaped && classes > 0 => classes -= 1,
            _ if classes > 0 || (is_escaped && separator != ',') => {}
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            _ if character == separator && !is_escaped && depth == 0 => {
                items.push(&text[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    items.push(&text[start..]);
    Some(items)
}

/// The expressions for the names that `text` offers: `a` and `b.*` for `a|b.*`, or `a.*` and `b.*`
/// for `(a|b).*`. There are none if it offers no choice.
pub(super) fn alternatives(text: &str) -> Vec<String> {
    // A flag such as `(?i)` reaches into the later alternatives.
    if text.matches("(?").count() > text.matches("(?:").count() {
        return Vec::new();
    }
    let mut all = Vec::new();
    for item in cut(text, '|').unwrap_or_default() {
        match leading_choice(item) {
            Some((names, rest)) => all.extend(names.iter().map(|name| format!("{name}{rest}"))),
            None => all.push(item.to_owned()),
        }
    }
    if all.len() > 1 { all } else { Vec::new() }
}

/// The alternatives in the group that starts `item` and is matched once, and what follows it.
fn leading_choice(item: &str) -> Option<(Vec<&str>, &str)> {
    let group = item.trim_start_matches('^').strip_prefix('(')?.trim_start_matches("?:");
    let (inside, rest) = group.split_once(')')?;
    let is_simple = !inside.contains(['(', '[', '\\']) && !rest.starts_with(['?', '*', '+', '{']);
    is_simple.then(|| (inside.split('|').collect(), if rest == "$" { "" } else { rest }))
}

#[test]
fn each_alternative_stands_on_its_own() {
    let cases: [(&str, &[&str]); 8] = [
        ("a|b.*", &["a", "b.*"]),
        (r"a\(.*|b\(.*", &[r"a\(.*", r"b\(.*"]),
        (r"(a|b)\(.*|c", &[r"a\(.*", r"b\(.*", "c"]),
        ("^(?:a|b)$", &["a", "b"]),
        (r"a\|b", &[]),
        ("[a|b]", &[]),
        ("(a|b)+", &[]),
        ("(?i)a|b", &[]),
    ];
    for (text, expected) in cases {
        assert_eq!(alternatives(text), expected, "{text}");
    }
}
