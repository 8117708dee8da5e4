//! State names as fields of tab-separated lines.

use simq::{Model, StateId};

/// Appends the name of `state`, with tab, line feed, carriage return and backslash escaped.
pub fn push_field(line: &mut Vec<u8>, model: &Model, state: StateId) {
    for &byte in model.state_name(state).iter() {
        match byte {
            b'\t' | b'\n' | b'\r' | b'\\' => line.extend(byte.escape_ascii()),
            _ => line.push(byte),
        }
    }
}
