//! One formula for each meaning, read off the decision diagram without recursion.

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, FALSE, Function, Node, TRUE};
use super::formula::Symbol;

/// How [`canonical`] writes a node where it is used.
#[derive(Clone, Copy, Default)]
struct Usage {
    parents: u32,
    literals: usize,
    definition: Option<u32>,
}

/// What [`canonical`] has yet to write.
#[derive(Clone, Copy)]
enum Piece {
    Symbol(Symbol),
    Literal(u32, bool),
    /// A function after an `&`.
    Factor(Function),
    Term(Function),
}

/// The one formula for `root`, of a length linear in its diagram: a long part that is used twice
/// becomes a definition. A conjunction of literals comes out as such, by rising variable.
pub(crate) fn canonical(bdd: &Bdd, root: Function) -> Vec<Symbol> {
    const LONGEST_REPEATED: usize = 8;
    let (usage, mut symbols) = define(bdd, root, LONGEST_REPEATED);
    expand(bdd, &usage, root, &mut symbols);
    symbols
}

/// The formula for `root` without definitions, if that has at most `limit` literals.
pub(super) fn unshared(bdd: &Bdd, root: Function, limit: usize) -> Option<Vec<Symbol>> {
    let (usage, mut symbols) = define(bdd, root, usize::MAX);
    (usage[&root].literals <= limit).then(|| expand(bdd, &usage, root, &mut symbols))?;
    Some(symbols)
}

/// The usage of each node, and the definitions of the repeated ones with over `longest` literals.
fn define(bdd: &Bdd, root: Function, longest: usize) -> (FxHashMap<Function, Usage>, Vec<Symbol>) {
    let order = bdd.below(root);
    let mut usage: FxHashMap<Function, Usage> = FxHashMap::default();
    for child in order.iter().flat_map(|&f| [bdd.node(f).low, bdd.node(f).high]).chain([root]) {
        usage.entry(child).or_default().parents += 1;
    }
    let (mut symbols, mut definitions) = (Vec::new(), 0);
    for &function in &order {
        let Node { low, high, .. } = bdd.node(function);
        let mut own = usage[&function];
        let below = usage[&low].literals.saturating_add(usage[&high].literals);
        own.literals = below.saturating_add(1 + usize::from(low.min(high) > TRUE));
        if own.parents > 1 && own.literals > longest {
            expand(bdd, &usage, function, &mut symbols);
            symbols.push(Symbol::Define);
            (own.literals, own.definition) = (1, Some(definitions));
            definitions += 1;
        }
        usage.insert(function, own);
    }
    (usage, symbols)
}

fn expand(
    bdd: &Bdd,
    usage: &FxHashMap<Function, Usage>,
    root: Function,
    symbols: &mut Vec<Symbol>,
) {
    use Piece::{Factor, Literal, Term};
    let (and, or) = (Piece::Symbol(Symbol::And), Piece::Symbol(Symbol::Or));
    let mut stack = vec![Term(root)];
    while let Some(piece) = stack.pop() {
        let function = match piece {
            Piece::Symbol(symbol) => {
                symbols.push(symbol);
                continue;
            }
            Literal(variable, value) => {
                symbols.extend((!value).then_some(Symbol::Not));
                symbols.push(Symbol::Variable(variable));
                continue;
            }
            Factor(function) | Term(function) => function,
        };
        let Node { variable, low, high } = bdd.node(function);
        let (yes, no) = (Literal(variable, true), Literal(variable, false));
        let pieces: &[Piece] = match (usage[&function].definition, low, high) {
            _ if function <= TRUE => &[Piece::Symbol(Symbol::Constant(function == TRUE))],
            (Some(number), _, _) => &[Piece::Symbol(Symbol::Defined(number))],
            (_, FALSE, TRUE) => &[yes],
            (_, TRUE, FALSE) => &[no],
            (_, FALSE, _) => &[yes, and, Factor(high)],
            (_, _, FALSE) => &[no, and, Factor(low)],
            _ if matches!(piece, Factor(_)) => {
                &[Piece::Symbol(Symbol::Open), Term(function), Piece::Symbol(Symbol::Close)]
            }
            (_, _, TRUE) => &[yes, or, Term(low)],
            (_, TRUE, _) => &[no, or, Term(high)],
            _ => &[yes, and, Factor(high), or, no, and, Factor(low)],
        };
        stack.extend(pieces.iter().rev());
    }
}
