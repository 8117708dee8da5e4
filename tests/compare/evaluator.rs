//! Evaluates formulas from the definitions: both written forms, and the one that is walked.

use std::collections::HashMap;

use simq::{Connective, Explanation, Model, Relation, StateId, Subformula};

use crate::common::{bisimilar, naive};
use crate::parser::{Actions, Formula, not, parse};

struct Evaluator<'a> {
    model: &'a Model,
    relation: Relation,
    parts: &'a [Formula],
    values: HashMap<(*const Formula, usize, StateId), bool>,
    /// The present value in each state of the variables of the fixpoints being solved.
    variables: Vec<Vec<bool>>,
}

/// Whether `formula` has the variable of a fixpoint around it.
fn is_open(formula: &Formula) -> bool {
    let is_variable = |formula: &Formula| matches!(formula, Formula::Variable);
    match formula {
        Formula::Diamond { then, .. } => {
            is_variable(then) || matches!(&**then, Formula::Not(inner) if is_variable(inner))
        }
        Formula::Not(inner) => is_open(inner),
        Formula::And(all) | Formula::Or(all) => all.iter().any(is_open),
        other => is_variable(other),
    }
}

fn takes(actions: &Actions, label: &[u8]) -> bool {
    actions.is_empty() || actions.iter().any(|action| action.as_bytes() == label)
}

impl Evaluator<'_> {
    fn holds(&mut self, formula: &Formula, part: usize, state: StateId) -> bool {
        let key = (std::ptr::from_ref(formula), part, state);
        self.values.get(&key).copied().unwrap_or_else(|| {
            let value = self.work_out(formula, part, state);
            if self.variables.is_empty() || !is_open(formula) {
                self.values.insert(key, value);
            }
            value
        })
    }

    /// The states that steps which it `follows` lead to from `start`.
    fn reach(&self, start: StateId, follows: impl Fn(&[u8]) -> bool) -> Vec<StateId> {
        let (mut found, mut next) = (vec![start], 0);
        while let Some(&state) = found.get(next) {
            for (label, target) in self.model.successors(state) {
                if follows(label) && !found.contains(&target) {
                    found.push(target);
                }
            }
            next += 1;
        }
        found
    }

    fn work_out(&mut self, formula: &Formula, part: usize, state: StateId) -> bool {
        let model = self.model;
        match formula {
            Formula::Constant(value) => *value,
            Formula::Proposition(name) => {
                self.model.propositions(state).any(|p| p == name.as_bytes())
            }
            Formula::Not(inner) => !self.holds(inner, part, state),
            Formula::And(all) => all.iter().all(|inner| self.holds(inner, part, state)),
            Formula::Or(any) => any.iter().any(|inner| self.holds(inner, part, state)),
            Formula::Below(bound) => part < *bound,
            // Under these relations, `tau*` passes steps that change the propositions too.
            Formula::Diamond { weak: true, actions, then }
                if bisimilar::RELATIONS.contains(&self.relation) =>
            {
                let sources = self.reach(state, |label| Some(label) == crate::internal(model));
                let mut steps = sources.into_iter().flat_map(|source| model.successors(source));
                steps.any(|(label, target)| takes(actions, label) && self.holds(then, part, target))
            }
            Formula::Diamond { weak, actions, then } => {
                let relation = if *weak { Relation::WeakSim } else { Relation::Sim };
                naive::steps(model, state, relation).into_iter().any(|(label, target)| {
                    takes(actions, label) && self.holds(then, part, StateId::new(target))
                })
            }
            Formula::Star(actions, then) => {
                let ends = self.reach(state, |label| takes(actions, label));
                ends.into_iter().any(|end| self.holds(then, part, end))
            }
            Formula::Variable => self.variables.last().unwrap()[state.index()],
            Formula::Fixpoint(start, body) => {
                let mut values = vec![*start; model.state_count()];
                loop {
                    self.variables.push(values);
                    values = model.states().map(|state| self.holds(body, part, state)).collect();
                    if self.variables.pop().as_ref() == Some(&values) {
                        break;
                    }
                }
                let key = |state| (std::ptr::from_ref(formula), part, state);
                self.values.extend(model.states().map(key).zip(values.iter().copied()));
                values[state.index()]
            }
            &Formula::Part(part) => {
                self.holds(&self.parts[part.min(self.parts.len() - 1)], part, state)
            }
        }
    }
}

/// Adds `part` and all below it to `parts`, by their ids.
fn walk(part: Subformula, internal: &Actions, parts: &mut HashMap<usize, Formula>) -> Formula {
    if !parts.contains_key(&part.id()) {
        let text = |label: &[u8]| String::from_utf8(label.to_vec()).unwrap();
        let diamond = |weak, action: Option<&[u8]>, then| {
            let actions = action.map_or(internal.clone(), |action| vec![text(action)]);
            Formula::Diamond { weak, actions, then: Box::new(then) }
        };
        let star = |then| Formula::Star(internal.clone(), Box::new(then));
        let again = |hold| Formula::And(vec![hold, diamond(false, None, Formula::Variable)]);
        let endless = |hold| Formula::Fixpoint(true, Box::new(again(hold)));
        let until =
            |hold, goal| Formula::Fixpoint(false, Formula::Or(vec![goal, again(hold)]).into());
        assert!(part.operands().all(|operand| operand.id() < part.id()));
        let operands =
            Vec::from_iter(part.operands().map(|operand| walk(operand, internal, parts)));
        let formula = match (part.connective(), &operands[..]) {
            (Connective::And, _) => Formula::And(operands),
            (Connective::Or, _) => Formula::Or(operands),
            (Connective::Has(name), []) => Formula::Proposition(text(name)),
            (Connective::Lacks(name), []) => not(Formula::Proposition(text(name))),
            (Connective::Diamond { action, is_weak }, _) => {
                diamond(is_weak, action, Formula::And(operands))
            }
            (Connective::Box { action }, _) => {
                not(diamond(false, action, not(Formula::Or(operands))))
            }
            (Connective::Eventually, _) => star(Formula::And(operands)),
            (Connective::Always, _) => not(star(not(Formula::Or(operands)))),
            (Connective::Until, [hold, goal]) => until(hold.clone(), goal.clone()),
            (Connective::Release, [stop, goal]) => not(until(not(stop.clone()), not(goal.clone()))),
            (Connective::Diverges, _) => endless(Formula::And(operands)),
            (Connective::Converges, _) => not(endless(not(Formula::Or(operands)))),
            (other, _) => panic!("{other:?}"),
        };
        parts.insert(part.id(), formula);
    }
    Formula::Part(part.id() + 1)
}

/// The parts of a formula as the library lets one walk it. Part 0 is the whole.
fn walked(root: Subformula, internal: &Actions) -> Vec<Formula> {
    let mut parts = HashMap::new();
    let whole = walk(root, internal, &mut parts);
    let rest = (0..=root.id()).map(|id| parts.remove(&id).unwrap_or(Formula::Constant(false)));
    [whole].into_iter().chain(rest).collect()
}

/// The modal depth of `formula`, given those of the parts.
fn depth(formula: &Formula, parts: &[usize]) -> usize {
    match formula {
        Formula::Not(inner) => depth(inner, parts),
        Formula::And(all) | Formula::Or(all) => all.iter().map(|f| depth(f, parts)).max().unwrap(),
        Formula::Diamond { then, .. } => 1 + depth(then, parts),
        Formula::Part(part) => parts[*part],
        _ => 0,
    }
}

/// The value of the formula with these `parts` in each of `states`.
fn values(parts: &[Formula], model: &Model, relation: Relation, states: &[StateId]) -> Vec<bool> {
    let (values, variables) = Default::default();
    let mut evaluator = Evaluator { model, relation, parts, values, variables };
    states.iter().map(|&state| evaluator.holds(&parts[0], 0, state)).collect()
}

/// The value of the written formula in each state of a small model.
pub fn in_all_states(explanation: &Explanation, model: &Model, relation: Relation) -> Vec<bool> {
    values(&parse(&explanation.to_string()), model, relation, &Vec::from_iter(model.states()))
}

/// Checks that both written forms, and the one that is walked, hold in an initial state of the one
/// model and in none of the other, have the depth claimed, and stay within what `relation` keeps.
pub fn check(explanation: &Explanation, models: [&Model; 2], relation: Relation, context: &str) {
    // This evaluator follows the definitions, so it recurses, and needs more than a test's stack.
    let roomy = std::thread::Builder::new().stack_size(256 << 20);
    let check = || check_here(explanation, models, relation, context);
    std::thread::scope(|scope| roomy.spawn_scoped(scope, check).unwrap().join().unwrap());
}

fn check_here(explanation: &Explanation, models: [&Model; 2], relation: Relation, context: &str) {
    let plain = explanation.to_string();
    let mcrl2 = crate::mcrl2(explanation).0;
    let mut internal = models.map(|model| crate::internal(model).unwrap_or(b"tau")).to_vec();
    internal.retain(|_| relation != Relation::Stuttering);
    let internal = internal.iter().map(|text| text.escape_ascii().to_string()).collect();
    let walked = walked(explanation.formula(), &internal);
    for (text, parts) in [(&plain, parse(&plain)), (&mcrl2, parse(&mcrl2)), (&plain, walked)] {
        let values =
            models.map(|m| values(&parts, m, relation, m.initial_states()).contains(&true));
        let first = explanation.holds_in_first();
        assert_eq!(values, [first, !first], "{context}: {text}");
    }

    assert!(!mcrl2.contains("!X(") && !mcrl2.contains("!("), "mCRL2 wants it monotonic: {mcrl2}");
    if !crate::STEPWISE.contains(&relation) {
        return;
    }

    let parts = parse(&plain);
    let mut depths = vec![usize::MAX; parts.len()];
    (0..parts.len()).rev().for_each(|part| depths[part] = depth(&parts[part], &depths));
    assert_eq!(depths[0], explanation.depth(), "{context}: {plain}");

    assert!(parts.iter().all(|part| is_kept(part, relation)), "{context}: {plain}");
}

/// Whether `formula` negates no more than the logic of `relation` allows.
fn is_kept(formula: &Formula, relation: Relation) -> bool {
    match formula {
        Formula::And(all) | Formula::Or(all) => all.iter().all(|inner| is_kept(inner, relation)),
        Formula::Diamond { then, .. } => is_kept(then, relation),
        Formula::Not(inner) => match (&**inner, relation) {
            (Formula::Proposition(_), _) | (_, Relation::Bisim) => true,
            (Formula::Diamond { then, .. }, Relation::ReadySim) => {
                matches!(&**then, Formula::Not(end) if matches!(**end, Formula::Constant(false)))
            }
            _ => false,
        },
        _ => true,
    }
}
