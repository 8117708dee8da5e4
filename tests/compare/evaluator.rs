//! Parses the written formulas, in both dialects, and evaluates them from the definitions.

use std::collections::HashMap;

use simq::{Connective, Explanation, Model, Relation, StateId, Subformula};

use crate::common::naive;

enum Formula {
    Constant(bool),
    Proposition(String),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// `<a>f`, or with `weak` set `<tau*.a>f`. No action stands for any.
    Diamond {
        weak: bool,
        action: Option<String>,
        then: Box<Formula>,
    },
    /// `$k` or `X(k)`.
    Part(usize),
    /// `val(n < k)`.
    Below(usize),
}

struct Parser<'a>(&'a str);

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, token: &str) {
        assert!(self.eat(token), "expected {token} at {:.40}", self.0);
    }

    /// A quoted label, or a name with its arguments, or several of those joined by `|`.
    fn word(&mut self) -> String {
        let quoted = self.eat("\"");
        let mut rest = if quoted { self.0 } else { self.0.trim_start() }.chars();
        let (mut word, mut depth) = (String::new(), 0);
        loop {
            self.0 = rest.as_str();
            match rest.next() {
                Some('"') if quoted => break self.0 = rest.as_str(),
                Some('\\') if quoted => word.extend(rest.next()),
                Some(c) if quoted || depth > 0 || c.is_alphanumeric() || "_'(|".contains(c) => {
                    depth += i32::from(c == '(') - i32::from(c == ')');
                    word.push(c);
                }
                _ => break,
            }
        }
        assert!(quoted || !word.is_empty(), "expected a word at {:.40}", self.0);
        word
    }

    /// A word and a closing parenthesis.
    fn argument(&mut self) -> String {
        let word = self.word();
        self.expect(")");
        word
    }

    fn list(&mut self, separator: &str, item: fn(&mut Self) -> Formula) -> Vec<Formula> {
        let mut items = vec![item(self)];
        while self.eat(separator) {
            items.push(item(self));
        }
        items
    }

    fn formula(&mut self) -> Formula {
        Formula::Or(self.list("||", |parser| Formula::And(parser.list("&&", Self::unary))))
    }

    fn modality(&mut self, close: &str, wrap: fn(Formula) -> Formula) -> Formula {
        let weak = self.eat("tau*.");
        let action = (!self.0.starts_with(&format!("true{close}"))).then(|| self.word());
        self.eat("true");
        self.expect(close);
        wrap(Formula::Diamond { weak, action, then: Box::new(wrap(self.unary())) })
    }

    fn unary(&mut self) -> Formula {
        let not = |formula| Formula::Not(Box::new(formula));
        if self.eat("(") {
            let inner = self.formula();
            self.expect(")");
            inner
        } else if self.eat("<") {
            self.modality(">", |formula| formula)
        } else if self.eat("[") {
            self.modality("]", not)
        } else if self.eat("!") {
            not(self.unary())
        } else if self.eat("$") {
            Formula::Part(self.word().parse().unwrap())
        } else if self.eat("X(") {
            Formula::Part(self.argument().parse().unwrap())
        } else if self.eat("val(n <") {
            Formula::Below(self.argument().parse().unwrap())
        } else if self.eat("val(n >=") {
            not(Formula::Below(self.argument().parse().unwrap()))
        } else if self.eat("val(") {
            Formula::Proposition(self.argument())
        } else {
            let word = self.word();
            word.parse().map_or(Formula::Proposition(word), Formula::Constant)
        }
    }
}

/// The definitions of the parts. A single one serves every part.
fn parse(text: &str) -> Vec<Formula> {
    let mut parser = Parser(text);
    parser.eat("mu X(n: Nat = 0) .");
    let mut parts = vec![parser.formula()];
    parser.eat("where");
    while parser.eat(&format!("${} =", parts.len())) {
        parts.push(parser.formula());
    }
    assert_eq!(parser.0.trim(), "");
    parts
}

struct Evaluator<'a> {
    model: &'a Model,
    parts: &'a [Formula],
    values: HashMap<(*const Formula, usize, StateId), bool>,
}

impl Evaluator<'_> {
    fn holds(&mut self, formula: &Formula, part: usize, state: StateId) -> bool {
        let key = (std::ptr::from_ref(formula), part, state);
        self.values.get(&key).copied().unwrap_or_else(|| {
            let value = self.work_out(formula, part, state);
            self.values.insert(key, value);
            value
        })
    }

    fn work_out(&mut self, formula: &Formula, part: usize, state: StateId) -> bool {
        match formula {
            Formula::Constant(value) => *value,
            Formula::Proposition(name) => {
                self.model.propositions(state).any(|p| p == name.as_bytes())
            }
            Formula::Not(inner) => !self.holds(inner, part, state),
            Formula::And(all) => all.iter().all(|inner| self.holds(inner, part, state)),
            Formula::Or(any) => any.iter().any(|inner| self.holds(inner, part, state)),
            Formula::Below(bound) => part < *bound,
            Formula::Diamond { weak, action, then } => {
                let relation = if *weak { Relation::WeakSim } else { Relation::Sim };
                naive::steps(self.model, state, relation).into_iter().any(|(label, target)| {
                    action.as_ref().is_none_or(|action| action.as_bytes() == label)
                        && self.holds(then, part, StateId::new(target))
                })
            }
            &Formula::Part(part) => {
                self.holds(&self.parts[part.min(self.parts.len() - 1)], part, state)
            }
        }
    }
}

/// Adds `part` and all below it to `parts`, by their ids.
fn walk(part: Subformula, internal: &[u8], parts: &mut HashMap<usize, Formula>) -> Formula {
    if !parts.contains_key(&part.id()) {
        let not = |formula| Formula::Not(Box::new(formula));
        let text = |label: &[u8]| String::from_utf8(label.to_vec()).unwrap();
        let diamond = |weak, action: Option<&[u8]>, then| {
            let action = Some(text(action.unwrap_or(internal)));
            Formula::Diamond { weak, action, then: Box::new(then) }
        };
        assert!(part.operands().all(|operand| operand.id() < part.id()));
        let operands =
            Vec::from_iter(part.operands().map(|operand| walk(operand, internal, parts)));
        let formula = match part.connective() {
            Connective::And => Formula::And(operands),
            Connective::Has(name) => Formula::Proposition(text(name)),
            Connective::Lacks(name) => not(Formula::Proposition(text(name))),
            Connective::Diamond { action, is_weak } => {
                diamond(is_weak, action, Formula::And(operands))
            }
            Connective::Box { action } => not(diamond(false, action, not(Formula::Or(operands)))),
            other => panic!("{other:?}"),
        };
        parts.insert(part.id(), formula);
    }
    Formula::Part(part.id() + 1)
}

/// The parts of a formula as the library lets one walk it. Part 0 is the whole.
fn walked(root: Subformula, internal: &[u8]) -> Vec<Formula> {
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

/// Checks that both written forms, and the one that is walked, hold in an initial state of the one model and in none of the
/// other, have the depth claimed, and stay within what `relation` keeps.
pub fn check(explanation: &Explanation, models: [&Model; 2], relation: Relation, context: &str) {
    // This evaluator follows the definitions, so it recurses, and needs more than a test's stack.
    let roomy = std::thread::Builder::new().stack_size(256 << 20);
    let check = || check_here(explanation, models, relation, context);
    std::thread::scope(|scope| roomy.spawn_scoped(scope, check).unwrap().join().unwrap());
}

fn check_here(explanation: &Explanation, models: [&Model; 2], relation: Relation, context: &str) {
    let plain = explanation.to_string();
    let mcrl2 = crate::mcrl2(explanation).0;
    let internal = models.into_iter().find_map(crate::internal).unwrap_or_default();
    let walked = walked(explanation.formula(), internal);
    for (text, parts) in [(&plain, parse(&plain)), (&mcrl2, parse(&mcrl2)), (&plain, walked)] {
        let values = models.map(|model| {
            let mut evaluator = Evaluator { model, parts: &parts, values: HashMap::new() };
            model.initial_states().iter().any(|&state| evaluator.holds(&Formula::Part(0), 0, state))
        });
        let first = explanation.holds_in_first();
        assert_eq!(values, [first, !first], "{context}: {text}");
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
