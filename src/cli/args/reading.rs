//! The flags that say how to read and abstract a model.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use anyhow::{Context, Result, ensure};
use clap::Args;
use simq::{Format, ReadOptions};

use super::values::format;

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The input's format; by default that of its content, else that of its suffix
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format())]
    pub from: Option<Format>,
    /// Make a transition for each piece of an action such as a,b. SEP is a comma by default, \n is a
    /// line break, and an empty SEP says that actions are whole
    #[arg(long, value_name = "SEP", num_args = 0..=1, require_equals = true, default_missing_value = ",")]
    pub split_actions: Option<String>,
    /// Rename the actions that the pattern FROM matches, before any are hidden; $1 in TO is its first
    /// group (repeatable; the first that matches applies)
    #[arg(long, value_name = "FROM=TO", value_parser = rule)]
    pub rename: Vec<(String, String)>,
    /// Rename actions to the internal one: a regular expression for the whole action or for its
    /// name before the arguments, or several separated by commas (repeatable)
    #[arg(long, value_name = "PATTERN")]
    pub hide: Vec<String>,
    /// Hide every action that matches no such pattern; --hide still applies to the rest
    /// (repeatable)
    #[arg(long, value_name = "PATTERN")]
    pub keep: Vec<String>,
    /// Keep only these propositions, variables or parts of values such as pc[1] and can.black,
    /// separated by commas, or none (repeatable)
    #[allow(rustdoc::broken_intra_doc_links)]
    #[arg(long, value_name = "NAMES")]
    pub observe: Vec<String>,
    /// The internal action, in place of tau or i
    #[arg(long, value_name = "LABEL")]
    pub internal: Option<OsString>,
    /// An initial state, in place of those that the input marks (repeatable)
    #[arg(long, value_name = "STATE", allow_negative_numbers = true)]
    pub initial: Vec<OsString>,
}

impl Reading {
    /// The library's options for these flags.
    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.format = self.from;
        options.split_actions = self.split_actions.as_ref().map(|text| text.replace(r"\n", "\n"));
        options.rename.clone_from(&self.rename);
        options.hide.clone_from(&self.hide);
        options.keep.clone_from(&self.keep);
        options.internal = self.internal.as_ref().map(|label| label.as_bytes().to_vec());
        options.initial = self.initial.iter().map(|name| name.as_bytes().to_vec()).collect();
        let names: Vec<&str> = self.observe.iter().flat_map(|list| split_names(list)).collect();
        if !names.is_empty() {
            ensure!(
                !names.contains(&""),
                "--observe has an empty name; to observe nothing, say none"
            );
            let named: Vec<String> =
                names.iter().filter(|&&name| name != "none").map(|&name| name.into()).collect();
            ensure!(
                named.is_empty() || named.len() == names.len(),
                "--observe none cannot be combined with names"
            );
            options.observe = Some(named);
        }
        Ok(options)
    }
}

/// Splits `FROM=TO` at the last `=` without a backslash before it, since a pattern is more likely
/// to have one than a replacement.
fn rule(text: &str) -> Result<(String, String)> {
    let is_escaped =
        |at: usize| text[..at].bytes().rev().take_while(|&b| b == b'\\').count() % 2 == 1;
    let at = text.rmatch_indices('=').map(|(at, _)| at).find(|&at| !is_escaped(at));
    let at = at.context("expected a pattern, = and its replacement")?;
    Ok((text[..at].into(), text[at + 1..].replace(r"\=", "=")))
}

/// Splits at the commas outside brackets and strings, so that `at(1,2)`, `q=<<1, 2>>` and `s="a,b"`
/// stay whole. A `<<` or a quote that is never closed is plain text.
fn split_names(list: &str) -> Vec<&str> {
    let (mut names, mut start, mut at) = (Vec::new(), 0, 0);
    let (mut depth, mut tuples) = (0_usize, 0_usize);
    while at < list.len() {
        match &list.as_bytes()[at..] {
            [b'"', rest @ ..] => at += memchr::memchr(b'"', rest).map_or(0, |end| end + 1),
            [b'<', b'<', ..] if list[at..].contains(">>") => (tuples, at) = (tuples + 1, at + 1),
            [b'>', b'>', ..] if tuples > 0 => (tuples, at) = (tuples - 1, at + 1),
            [b'(' | b'[' | b'{', ..] => depth += 1,
            [b')' | b']' | b'}', ..] => depth = depth.saturating_sub(1),
            [b',', ..] if depth + tuples == 0 => {
                names.push(list[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
        at += 1;
    }
    names.push(list[start..].trim());
    names
}
