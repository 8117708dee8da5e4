//! An irredundant sum of products, after Minato, "Fast generation of prime-irredundant covers from
//! binary decision diagrams" (1993). The recursion is a stack of tasks.
//!
//! A task covers all of a function `least` and stays within another, `most`. Each task with
//! something to cover yields a product, so a bound on the literals also bounds the tasks.

use super::bdd::{Bdd, FALSE, Function, Node, Operator, TRUE, TooComplex};
use super::formula::{Literal, STEPS};

/// A variable, and the branches of `least` and of `most` on it.
type Fork = (u32, (Function, Function), (Function, Function));

enum Task {
    /// Covers `least` within `most`, after so many literals of the path and perhaps one more.
    /// It leaves the function of its products on the stack of results.
    Cover { least: Function, most: Function, depth: usize, literal: Option<Literal> },
    /// Covers what the last two results left, with products that lack the variable.
    Rest(Fork, usize),
    /// Unites the last three results.
    Join(u32),
}

/// The products whose sum is `root`, unless they have more than `literals` literals.
pub(super) fn cover(
    bdd: &mut Bdd,
    root: Function,
    mut literals: usize,
) -> Result<Vec<Vec<Literal>>, TooComplex> {
    use Operator::{And, Or, Xor};
    let without = |bdd: &mut Bdd, a, b| bdd.apply(And, a, b).and_then(|c| bdd.apply(Xor, a, c));
    bdd.fuel = STEPS;
    let (mut products, mut path, mut results) = (Vec::new(), Vec::new(), Vec::new());
    let mut tasks = vec![Task::Cover { least: root, most: root, depth: 0, literal: None }];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Cover { least: FALSE, .. } => results.push(FALSE),
            Task::Cover { least, most, depth, literal } => {
                path.truncate(depth);
                path.extend(literal);
                if most == TRUE {
                    literals = literals.checked_sub(path.len()).ok_or(TooComplex)?;
                    products.push(path.clone());
                    results.push(TRUE);
                    continue;
                }
                bdd.spend(1)?;
                let variable = bdd.node(least).variable.min(bdd.node(most).variable);
                let (least, most) = (bdd.branches(least, variable), bdd.branches(most, variable));
                let depth = path.len();
                tasks.push(Task::Rest((variable, least, most), depth));
                for (value, least, most, other) in
                    [(true, least.1, most.1, most.0), (false, least.0, most.0, most.1)]
                {
                    let (least, literal) = (without(bdd, least, other)?, Some((variable, value)));
                    tasks.push(Task::Cover { least, most, depth, literal });
                }
            }
            Task::Rest((variable, least, most), depth) => {
                let low = without(bdd, least.0, results[results.len() - 2])?;
                let high = without(bdd, least.1, results[results.len() - 1])?;
                let (least, most) = (bdd.apply(Or, low, high)?, bdd.apply(And, most.0, most.1)?);
                tasks.extend([
                    Task::Join(variable),
                    Task::Cover { least, most, depth, literal: None },
                ]);
            }
            Task::Join(variable) => {
                let at = results.len() - 3;
                let low = bdd.apply(Or, results[at], results[at + 2])?;
                let high = bdd.apply(Or, results[at + 1], results[at + 2])?;
                results.truncate(at);
                results.push(bdd.make(Node { variable, low, high }));
            }
        }
    }
    Ok(products)
}
