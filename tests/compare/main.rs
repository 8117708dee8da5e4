//! `compare`, its explanations, and the relations beside simulation, through the public API.

#[path = "../common/mod.rs"]
mod common;

mod corpus;
mod deep;
mod evaluator;
mod examples;
mod parser;
mod properties;
mod refinement;
mod silent;
mod stories;
mod words;

use common::families::lts;
use simq::{CompareOptions, Comparison, Method, Model, ModelBuilder, Relation};

/// The relations in which one step answers another, and whose formulas have the least depth.
const STEPWISE: &[Relation] = Relation::ALL.split_at(4).0;

/// A copy of `model` without the transitions that `dropped` picks by number, still to be built.
fn without(model: &Model, dropped: impl Fn(usize) -> bool) -> ModelBuilder {
    let mut builder = ModelBuilder::with_states(model.state_count());
    model.initial_states().iter().for_each(|&state| builder.add_initial(state));
    let mut number = 0;
    for state in model.states() {
        model.propositions(state).for_each(|name| builder.add_proposition(state, name));
        for (action, target) in model.successors(state) {
            if !dropped(number) {
                builder.add_transition(state, action, target);
            }
            number += 1;
        }
    }
    builder
}

/// Compares with an explanation.
fn explained(first: &Model, second: &Model, relation: Relation, preorder: bool) -> Comparison {
    explained_within(None, [first, second], relation.into(), preorder)
}

/// The same, with a budget for the search for least depth.
fn explained_within(
    budget: Option<usize>,
    [first, second]: [&Model; 2],
    method: Method,
    preorder: bool,
) -> Comparison {
    let mut options = CompareOptions::default();
    (options.method, options.budget) = (method, budget);
    options.preorder = preorder;
    options.explain = true;
    simq::compare(first, second, options).unwrap()
}

/// The formula in mCRL2's syntax, and the warnings about it.
fn mcrl2(explanation: &simq::Explanation) -> (String, Vec<String>) {
    let mut text = Vec::new();
    let warnings = explanation.write_mcrl2(&mut text).unwrap();
    (String::from_utf8(text).unwrap(), warnings)
}

/// The one of `tau` and `i` that `model` has.
fn internal(model: &Model) -> Option<&'static [u8]> {
    match ["tau", "i"].map(|action| model.find_action(action).is_some()) {
        [true, false] => Some(b"tau"),
        [false, true] => Some(b"i"),
        _ => None,
    }
}
