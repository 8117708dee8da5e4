//! Writes a formula for people or for mCRL2, in text linear in the size of its graph.
//!
//! mCRL2 has no `let`. Shared parts become the cases of one fixpoint `mu X(n: Nat = 0)`, where part
//! `k` is `X(k)`. No part refers back to itself, so the fixpoint only unfolds. Each other
//! fixpoint is written with a variable of its own, `Y1`, `Y2` and so on.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::formula::{Formula, NodeId, Operator};
use super::union::visible_text;
use crate::error::show;
use crate::model::{ActionId, PropositionId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Plain,
    Mcrl2,
}

/// What is left to write.
enum Piece {
    Text(&'static str),
    /// A subformula, by its name if it has one.
    Use(NodeId),
    /// An internal step, and then the variable with this number.
    Again(Signs, usize),
}

/// The signs of an operator that asks for some path, or of its dual.
#[derive(Clone, Copy)]
struct Signs {
    open: &'static str,
    close: &'static str,
    /// What stands between the operands, and for none.
    junction: &'static str,
    unit: &'static str,
}

const SOME: Signs = Signs { open: "<", close: ">", junction: " && ", unit: "true" };
const EVERY: Signs = Signs { open: "[", close: "]", junction: " || ", unit: "false" };

pub(super) struct Printer<'a> {
    formula: &'a Formula,
    dialect: Dialect,
    /// The root, then the shared parts. A part's position is its name.
    parts: Vec<NodeId>,
    names: FxHashMap<NodeId, usize>,
    text: String,
    /// The number of fixpoints written.
    variables: usize,
    /// The first action written that is not an mCRL2 action.
    foreign_action: Option<&'a [u8]>,
    /// The first proposition written.
    proposition: Option<&'a [u8]>,
}

impl<'a> Printer<'a> {
    /// The text without a last line break, and warnings about what mCRL2 cannot evaluate in it.
    pub(super) fn print(formula: &'a Formula, dialect: Dialect) -> (String, Vec<String>) {
        let parts = [vec![formula.root], formula.shared_parts()].concat();
        let names = parts.iter().copied().zip(0..).collect();
        let (text, variables, foreign_action, proposition) = Default::default();
        let mut printer = Printer {
            formula,
            dialect,
            parts,
            names,
            text,
            variables,
            foreign_action,
            proposition,
        };
        let count = printer.parts.len();
        if dialect == Dialect::Mcrl2 && count > 1 {
            printer.text += "mu X(n: Nat = 0) .\n";
            printer.cases(0..count);
        } else {
            printer.part(0);
            for name in 1..count {
                printer.text +=
                    &format!("\n  {} ${name} = ", if name == 1 { "where" } else { "     " });
                printer.part(name);
            }
        }
        let action = printer.foreign_action.map(|label| {
            format!("{} is not an mCRL2 action; the formula has such labels in quotes, which mCRL2 cannot read", show(label))
        });
        let proposition = printer.proposition.map(|label| {
            format!("mCRL2 has no propositions; the formula has them as val(...), such as {}, which mCRL2 cannot evaluate", show(label))
        });
        (printer.text, action.into_iter().chain(proposition).collect())
    }

    /// Selects among the parts by halving, so that mCRL2 nests and tests only logarithmically.
    fn cases(&mut self, names: Range<usize>) {
        if names.len() == 1 {
            self.text += "(";
            self.part(names.start);
        } else {
            let middle = names.start.midpoint(names.end);
            self.text += &format!("((val(n < {middle}) && ");
            self.cases(names.start..middle);
            self.text += &format!(") ||\n(val(n >= {middle}) && ");
            self.cases(middle..names.end);
            self.text += ")";
        }
        self.text += ")";
    }

    fn part(&mut self, name: usize) {
        let mut todo = Vec::new();
        match name {
            0 => join(self.formula.nodes.operands(self.formula.root), " && ", &mut todo),
            _ => self.node(self.parts[name], &mut todo),
        }
        while let Some(piece) = todo.pop() {
            match piece {
                Piece::Text(text) => self.text += text,
                Piece::Use(node) => match (self.names.get(&node), self.dialect) {
                    (Some(name), Dialect::Plain) => self.text += &format!("${name}"),
                    (Some(name), Dialect::Mcrl2) => self.text += &format!("X({name})"),
                    (None, _) => self.node(node, &mut todo),
                },
                Piece::Again(signs, variable) => {
                    self.text += signs.open;
                    self.internal();
                    self.text += &format!("{}Y{variable}", signs.close);
                }
            }
        }
    }

    /// Writes a node's operator, and leaves its operands on `todo`.
    fn node(&mut self, node: NodeId, todo: &mut Vec<Piece>) {
        let nodes = &self.formula.nodes;
        let operands = nodes.operands(node);
        match nodes.operator(node) {
            Operator::Has(proposition) => self.literal("", proposition),
            Operator::Lacks(proposition) => self.literal("!", proposition),
            Operator::And => group(SOME, operands, todo),
            Operator::Or => group(EVERY, operands, todo),
            Operator::Diamond(a) => self.modality(SOME, self.formula.weak, Some(a), operands, todo),
            Operator::Box(a) => self.modality(EVERY, false, Some(a), operands, todo),
            operator @ (Operator::Eventually | Operator::Always) => {
                // `<tau*><a>f` is written `<tau*.a>f`.
                let only = operands.first().filter(|f| operands.len() == 1 && !self.is_named(f));
                let (action, then) = match (operator, only.map(|&f| (nodes.operator(f), f))) {
                    (Operator::Eventually, Some((Operator::Diamond(a), f)))
                    | (Operator::Always, Some((Operator::Box(a), f))) => (Some(a), f),
                    _ => (None, node),
                };
                let signs = if operator == Operator::Eventually { SOME } else { EVERY };
                self.modality(signs, true, action, nodes.operands(then), todo);
            }
            Operator::Until => self.until("mu", [SOME, EVERY], operands, todo),
            Operator::Release => self.until("nu", [EVERY, SOME], operands, todo),
            Operator::Diverges => self.fixpoint("nu", SOME, operands, todo),
            Operator::Converges => self.fixpoint("mu", EVERY, operands, todo),
        }
    }

    fn is_named(&self, node: &NodeId) -> bool {
        self.names.contains_key(node)
    }

    /// Writes `<a>`, `<tau*.a>` or `<tau*>`, or the box.
    fn modality(
        &mut self,
        signs: Signs,
        has_star: bool,
        action: Option<ActionId>,
        operands: &[NodeId],
        todo: &mut Vec<Piece>,
    ) {
        self.text += signs.open;
        if has_star {
            self.internal();
            self.text += if action.is_some() { "*." } else { "*" };
        }
        action.into_iter().for_each(|action| self.action(action));
        self.text += signs.close;
        group(signs, operands, todo);
    }

    /// Writes `(nu Y. f && g && <tau>Y)`, or its dual.
    fn fixpoint(&mut self, binder: &str, signs: Signs, operands: &[NodeId], todo: &mut Vec<Piece>) {
        self.variables += 1;
        self.text += &format!("({binder} Y{}. ", self.variables);
        todo.extend([Piece::Text(")"), Piece::Again(signs, self.variables)]);
        todo.extend(
            operands.iter().rev().flat_map(|&f| [Piece::Text(signs.junction), Piece::Use(f)]),
        );
    }

    /// Writes `(mu Y. g || (f && <tau>Y))`, or its dual.
    fn until(
        &mut self,
        binder: &str,
        signs: [Signs; 2],
        operands: &[NodeId],
        todo: &mut Vec<Piece>,
    ) {
        todo.push(Piece::Text(")"));
        self.fixpoint(binder, signs[0], &operands[..1], todo);
        todo.extend([Piece::Text("("), Piece::Text(signs[1].junction), Piece::Use(operands[1])]);
    }

    fn literal(&mut self, sign: &str, proposition: PropositionId) {
        let label = self.formula.propositions.get(proposition.index());
        self.proposition.get_or_insert(label);
        let name = spell(label, is_identifier(label));
        self.text += &match self.dialect {
            Dialect::Plain => format!("{sign}{name}"),
            Dialect::Mcrl2 => format!("{sign}val({name})"),
        };
    }

    fn action(&mut self, action: ActionId) {
        match visible_text(self.formula.actions.get(action.index())) {
            None => self.internal(),
            // The steps of a Kripke structure.
            Some([]) if self.formula.has_one_action && !self.formula.weak => self.text += "true",
            Some(label) => self.label(label),
        }
    }

    /// Writes the internal action so that it fits both models.
    fn internal(&mut self) {
        match &self.formula.internal[..] {
            [first, second] => {
                self.text += "(";
                self.label(first);
                self.text += " || ";
                self.label(second);
                self.text += ")";
            }
            [only] => self.label(only),
            _ => self.text += "true",
        }
    }

    fn label(&mut self, label: &'a [u8]) {
        let bare = label == b"tau" || is_multi_action(label);
        if !bare {
            self.foreign_action.get_or_insert(label);
        }
        self.text += &spell(label, bare);
    }
}

/// Leaves `operands` on `todo` as one formula.
fn group(signs: Signs, operands: &[NodeId], todo: &mut Vec<Piece>) {
    match operands {
        [] => todo.push(Piece::Text(signs.unit)),
        &[operand] => todo.push(Piece::Use(operand)),
        _ => {
            todo.push(Piece::Text(")"));
            join(operands, signs.junction, todo);
            todo.push(Piece::Text("("));
        }
    }
}

/// Leaves `operands` on `todo`, so that they come off in order with `junction` between them.
fn join(operands: &[NodeId], junction: &'static str, todo: &mut Vec<Piece>) {
    for (index, &operand) in operands.iter().enumerate().rev() {
        todo.push(Piece::Use(operand));
        todo.extend((index > 0).then_some(Piece::Text(junction)));
    }
}

/// A label as it is, or else in quotes with backslash escapes.
pub(super) fn spell(label: &[u8], bare: bool) -> String {
    if bare {
        return String::from_utf8_lossy(label).into_owned();
    }
    let mut text = String::from('"');
    for chunk in label.utf8_chunks() {
        for c in chunk.valid().chars() {
            if !is_printable(c) || c == '"' || c == '\\' {
                text.extend(c.escape_default());
            } else {
                text.push(c);
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text + "\""
}

/// Whether `c` shows as itself: it is no control, is not invisible, and does not turn the text.
pub(super) fn is_printable(c: char) -> bool {
    // An accent is escaped only at the start of a text, so it gets a letter to sit on.
    matches!(c, ' '..='~') || String::from_iter(['a', c]).escape_debug().count() == 2
}

/// Whether `text` is a name in mCRL2, and not one of its reserved words.
fn is_identifier(text: &[u8]) -> bool {
    const RESERVED: &[&str] = &[
        "Bag", "Bool", "FBag", "FSet", "Int", "List", "Nat", "Pos", "Real", "Set", "act", "allow",
        "block", "comm", "cons", "delay", "delta", "dist", "div", "end", "eqn", "exists", "false",
        "forall", "form", "glob", "hide", "in", "inf", "init", "lambda", "map", "mod", "mu", "nu",
        "pbes", "pres", "proc", "rename", "sort", "struct", "sum", "sup", "tau", "true", "val",
        "var", "whr", "yaled",
    ];
    text.first().is_some_and(|&byte| byte.is_ascii_alphabetic() || byte == b'_')
        && text.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"_'".contains(&byte))
        && !RESERVED.iter().any(|word| word.as_bytes() == text)
}

/// Whether `label` has the shape `a(data)|b|...`. The data is not parsed.
fn is_multi_action(label: &[u8]) -> bool {
    let mut rest = label;
    loop {
        let name = rest.iter().position(|byte| b"(|".contains(byte)).unwrap_or(rest.len());
        if !is_identifier(&rest[..name]) {
            return false;
        }
        rest = &rest[name..];
        if rest.first() == Some(&b'(') {
            let Some(length) = arguments_length(rest) else { return false };
            rest = &rest[length..];
        }
        match rest {
            [] => return true,
            [b'|', tail @ ..] => rest = tail,
            _ => return false,
        }
    }
}

/// The length of the parenthesis that opens `text`, if it could hold mCRL2 data.
fn arguments_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0usize;
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' if depth == 1 => return (at > 1).then_some(at + 1),
            b')' => depth -= 1,
            b'"' | b'%' | b'$' | b'\\' | ..b' ' | 0x7f.. => return None,
            _ => {}
        }
    }
    None
}
