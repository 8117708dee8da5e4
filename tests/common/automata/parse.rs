//! Takes simq's results back: from a model, or from the HOA that simq writes, a line at a time.

use simq::{Format, Model};

use super::condition::{Condition, Marks};
use super::plain::{Automaton, Edge, Kind, NAMES};

impl Automaton {
    /// `model`, which simq made from this automaton, as one of the same kind and alphabet.
    pub fn with_model(&self, model: &Model) -> Automaton {
        if matches!(self.kind, Kind::Buchi | Kind::AnyCondition) {
            let mut text = Vec::new();
            simq::write(model, Format::Hoa, &mut text, &Default::default()).unwrap();
            return self.with_hoa(str::from_utf8(&text).unwrap());
        }
        let accepts = |state| model.propositions(state).any(|name| name == b"accepting");
        let marks = model.states().map(|state| accepts(state).into()).collect();
        let initial = model.initial_states().iter().map(|state| state.index()).collect();
        let mut edges = Vec::new();
        for state in model.states() {
            for (action, target) in model.successors(state) {
                let action = str::from_utf8(action).unwrap();
                let letters = match self.kind {
                    _ if action.is_empty() => vec![None],
                    Kind::Bits => self.letters_of(action, &[]),
                    _ => vec![Some(NAMES.iter().position(|&name| name == action).unwrap())],
                };
                let (source, target) = (state.index(), target.index());
                edges.extend(letters.iter().map(|&letter| Edge {
                    source,
                    letter,
                    marks: 0,
                    target,
                }));
            }
        }
        Automaton { marks, edges, initial, ..self.clone() }
    }

    /// The same for a text with labels on its edges, and each item on a line of its own.
    pub fn with_hoa(&self, text: &str) -> Automaton {
        let mut read = Automaton { marks: vec![], edges: vec![], initial: vec![], ..self.clone() };
        let (mut source, mut variables) = (0, Vec::new());
        for line in text.lines().map(str::trim) {
            let (key, rest) = line.split_once(' ').unwrap_or((line, ""));
            match key {
                "States:" => read.marks = vec![0; number(rest)],
                "Start:" => read.initial.push(number(rest)),
                "AP:" => variables.extend(rest.split("\"a").skip(1).map(number)),
                "Acceptance:" => {
                    read.sets = number(rest) as u8;
                    read.condition = Tokens::of(rest.split_once(' ').unwrap().1).any();
                }
                "State:" => {
                    assert!(!rest.starts_with('['), "a label on a state: {line}");
                    source = number(rest);
                    read.marks[source] = marks(rest);
                }
                _ if line.starts_with('[') => {
                    let (formula, rest) = line[1..].split_once(']').unwrap();
                    let (marks, target) = (marks(rest), number(rest));
                    let letters = self.letters_of(formula, &variables).into_iter();
                    read.edges.extend(letters.map(|letter| Edge { source, letter, marks, target }));
                }
                _ => assert!(key.ends_with(':') || key.starts_with("--"), "unexpected: {line}"),
            }
        }
        read
    }

    /// The valuations of `formula`, in which the number n stands for `variables[n]`.
    fn letters_of(&self, formula: &str, variables: &[usize]) -> Vec<Option<usize>> {
        let formula = Tokens { variables, ..Tokens::of(formula) }.any();
        (0..self.letters).filter(|&bits| formula.holds(bits as u8, bits as u8)).map(Some).collect()
    }
}

/// The number with which `text` starts.
fn number(text: &str) -> usize {
    text.trim_start().split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap()
}

fn marks(text: &str) -> Marks {
    let list = text.split_once('{').map_or("", |(_, list)| list.trim_end_matches('}'));
    list.split_whitespace().fold(0, |marks, mark| marks | 1 << number(mark))
}

/// What is left of a formula. One over variables becomes a condition too, with `Inf(n)` for `an`.
struct Tokens<'a> {
    rest: &'a str,
    variables: &'a [usize],
}

impl<'a> Tokens<'a> {
    fn of(rest: &'a str) -> Self {
        Tokens { rest, variables: &[] }
    }

    fn take(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn number(&mut self) -> usize {
        let number = number(self.rest);
        self.take(&number.to_string());
        number
    }

    fn any(&mut self) -> Condition {
        let first = self.all();
        if self.take("|") { first.or(self.any()) } else { first }
    }

    fn all(&mut self) -> Condition {
        let first = self.atom();
        if self.take("&") { first.and(self.all()) } else { first }
    }

    fn atom(&mut self) -> Condition {
        let inner = if self.take("(") {
            self.any()
        } else if let Some(name) = ["Inf(", "Fin("].into_iter().find(|name| self.take(name)) {
            let negated = self.take("!");
            let atom = if name == "Inf(" { Condition::Inf } else { Condition::Fin };
            atom(self.number() as u8, negated)
        } else {
            return self.literal();
        };
        assert!(self.take(")"), "expected `)` before {}", self.rest);
        inner
    }

    fn literal(&mut self) -> Condition {
        if let Some(word) = ["true", "t", "false", "f"].into_iter().find(|word| self.take(word)) {
            return Condition::Constant(word.starts_with('t'));
        }
        if self.take("!") {
            return negation(self.atom());
        }
        let variable = if self.take("a") { self.number() } else { self.variables[self.number()] };
        Condition::Inf(variable as u8, false)
    }
}

fn negation(formula: Condition) -> Condition {
    match formula {
        Condition::Constant(value) => Condition::Constant(!value),
        Condition::Inf(mark, negated) => Condition::Fin(mark, negated),
        Condition::Fin(mark, negated) => Condition::Inf(mark, negated),
        Condition::And(a, b) => negation(*a).or(negation(*b)),
        Condition::Or(a, b) => negation(*a).and(negation(*b)),
    }
}
