//! The little structure that simq sees in a label: an action's name and parts, and a
//! proposition's variable. The relations see none of it.

/// What comes before the arguments: `send` in `send(1,2)` and in `send !1`. An action that starts
/// with a bracket or a mark, such as `!x`, is its own name.
pub(crate) fn action_name(action: &[u8]) -> &[u8] {
    Some(before_arguments(action)).filter(|name| !name.is_empty()).unwrap_or(action)
}

fn before_arguments(action: &[u8]) -> &[u8] {
    let end = action.iter().position(|byte| matches!(byte, b'(' | b' ' | b'\t' | b'!' | b'?'));
    &action[..end.unwrap_or(action.len())]
}

/// The parts of a multi-action such as `a(1)|b`, each `name` or `name(...)`, or `None` for any
/// other action.
pub(crate) fn multi_action(action: &[u8]) -> Option<Vec<&[u8]>> {
    memchr::memchr(b'|', action)?;
    let mut depth = 0i64;
    let between_parts = |byte: &u8| {
        depth += i64::from(*byte == b'(') - i64::from(*byte == b')');
        *byte == b'|' && depth == 0
    };
    let parts: Vec<&[u8]> = action.split(between_parts).map(<[u8]>::trim_ascii).collect();
    let is_call = |part: &&[u8]| {
        let (name, arguments) = part.split_at(before_arguments(part).len());
        !name.is_empty()
            && (arguments.is_empty() || (arguments.starts_with(b"(") && arguments.ends_with(b")")))
    };
    (parts.len() > 1 && parts.iter().all(is_call)).then_some(parts)
}

/// The parts of a multi-action, or else the action itself.
pub(crate) fn action_parts(action: &[u8]) -> impl Iterator<Item = &[u8]> {
    let parts = multi_action(action);
    parts.is_none().then_some(action).into_iter().chain(parts.into_iter().flatten())
}

/// The two sides of `name=value`, without the blanks around the `=`.
pub(crate) fn assignment(proposition: &[u8]) -> Option<(&[u8], &[u8])> {
    let at = memchr::memchr(b'=', proposition)?;
    Some((proposition[..at].trim_ascii_end(), proposition[at + 1..].trim_ascii_start()))
}

/// The name in `name=value`, or else the whole proposition.
pub(crate) fn variable(proposition: &[u8]) -> &[u8] {
    assignment(proposition).map_or(proposition, |(name, _)| name)
}

/// Whether `proposition` is `name` or `name=value`, with or without blanks before the `=`.
pub(crate) fn selects(name: &[u8], proposition: &[u8]) -> bool {
    let rest = proposition.strip_prefix(name);
    rest.is_some_and(|rest| rest.is_empty() || rest.trim_ascii_start().starts_with(b"="))
}

/// What follows `variable` in a path into its value: `[1].x` in `pc[1].x`.
pub(crate) fn path_after<'a>(variable: &[u8], path: &'a [u8]) -> Option<&'a [u8]> {
    path.strip_prefix(variable).filter(|steps| matches!(steps, [b'[' | b'.', ..]))
}
