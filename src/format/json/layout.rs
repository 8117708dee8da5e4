//! Tells the attributes that draw a graph from the variables of its states.
//!
//! `x`, `size` and `color` are common in both roles, so their values decide. A variable that is
//! taken for layout would merge states that differ, so any doubt leads to a warning.

use crate::format::attributed::{Key, Meaning, Value};
use crate::format::diagram::labels::is_one_of;
use crate::model::Lists;

/// Names from Graphviz and yEd that no variable would have.
const DRAWING: &[&str] = &[
    "fillcolor",
    "fontcolor",
    "fontname",
    "fontsize",
    "penwidth",
    "fixedsize",
    "shape_type",
    "arrowhead",
    "arrowsize",
];
/// What D3's force layout adds to each node, in versions 4 and later, and in version 3.
const FORCES: [&[&str]; 2] =
    [&["index", "x", "y", "vx", "vy"], &["index", "x", "y", "px", "py", "weight"]];
const PINS: &[&str] = &["fx", "fy", "fixed"];
const GEOMETRY: &[&str] =
    &["x", "y", "z", "fx", "fy", "pos", "position", "size", "width", "height", "radius"];
const COLOURS: &[&str] = &["color", "colour", "fill", "stroke"];

/// The meaning of a link's attribute, if it draws the link. A colour may also stand for an action.
pub(super) fn on_link(name: &[u8]) -> Option<Meaning> {
    let draws = is_one_of(name, DRAWING)
        || is_one_of(name, &["index", "style", "width", "pos", "lp", "arrows", "curvature"]);
    if is_one_of(name, COLOURS) { Some(Meaning::Aside) } else { draws.then_some(Meaning::Layout) }
}

/// Gives the attributes of nodes that are layout, or probably so, that meaning.
pub(super) fn mark(keys: &mut [Key], values: &[Value<u32>], texts: &Lists<u8>) {
    let is =
        |key: &Key, names| key.meaning == Meaning::Other && is_one_of(key.name.as_bytes(), names);
    let has = |name: &&str| keys.iter().any(|key| key.name == *name);
    let forces = FORCES.into_iter().find(|names| names.iter().all(has));
    for key in keys.iter_mut() {
        if is(key, DRAWING) || forces.is_some_and(|names| is(key, names) || is(key, PINS)) {
            key.meaning = Meaning::Layout;
        }
    }
    let has_fraction = |text: &[u8]| {
        text.contains(&b'.')
            && !text.iter().any(|b| b.is_ascii_alphabetic() && !b"exyz".contains(b))
    };
    let is_colour = |text: &[u8]| text.starts_with(b"#") || text.starts_with(b"rgb");
    for (names, looks_drawn) in
        [(GEOMETRY, has_fraction as fn(&[u8]) -> bool), (COLOURS, is_colour)]
    {
        let suspects: Vec<bool> = keys.iter().map(|key| is(key, names)).collect();
        for value in values.iter().filter(|value| suspects[value.key as usize]) {
            if looks_drawn(texts.get(value.text as usize)) {
                keys[value.key as usize].meaning = Meaning::Aside;
            }
        }
    }
}
