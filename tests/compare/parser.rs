//! Parses the written formulas, in both dialects.

#[derive(Clone)]
pub enum Formula {
    Constant(bool),
    Proposition(String),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// `<a>f`, or with `weak` set `<tau*.a>f`.
    Diamond {
        weak: bool,
        actions: Actions,
        then: Box<Formula>,
    },
    /// `<tau*>f`.
    Star(Actions, Box<Formula>),
    /// `mu Y. f`, or `nu Y. f` if it starts from true. No fixpoint mentions the variable of another.
    Fixpoint(bool, Box<Formula>),
    Variable,
    /// `$k` or `X(k)`.
    Part(usize),
    /// `val(n < k)`.
    Below(usize),
}

/// The labels that a modality takes. If there is none, it takes any.
pub type Actions = Vec<String>;

pub fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

/// The text that is left, and the variables bound so far: all of them, and those in scope.
struct Parser<'a>(&'a str, Vec<String>, Vec<String>);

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

    fn actions(&mut self) -> Actions {
        if self.eat("(") {
            let first = self.word();
            self.expect("||");
            return vec![first, self.argument()];
        }
        let is_bare = !self.0.starts_with('"');
        Vec::from_iter(Some(self.word()).filter(|word| !is_bare || word != "true"))
    }

    fn modality(&mut self, close: &str, wrap: fn(Formula) -> Formula) -> Formula {
        let first = self.actions();
        let has_star = self.eat("*");
        let second = self.eat(".").then(|| self.actions());
        self.expect(close);
        let then = Box::new(wrap(self.unary()));
        wrap(match second {
            Some(actions) => Formula::Diamond { weak: has_star, actions, then },
            None if has_star => Formula::Star(first, then),
            None => Formula::Diamond { weak: false, actions: first, then },
        })
    }

    fn fixpoint(&mut self, start: bool) -> Formula {
        let name = self.word();
        self.expect(".");
        assert!(!self.1.contains(&name), "{name} is bound twice");
        self.1.push(name.clone());
        self.2.push(name);
        let body = self.formula();
        self.2.pop();
        Formula::Fixpoint(start, Box::new(body))
    }

    fn unary(&mut self) -> Formula {
        if self.eat("(") {
            let inner = self.formula();
            self.expect(")");
            inner
        } else if self.eat("<") {
            self.modality(">", |formula| formula)
        } else if self.eat("[") {
            self.modality("]", not)
        } else if self.eat("mu ") {
            self.fixpoint(false)
        } else if self.eat("nu ") {
            self.fixpoint(true)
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
            if self.2.last() == Some(&word) {
                return Formula::Variable;
            }
            word.parse().map_or(Formula::Proposition(word), Formula::Constant)
        }
    }
}

/// The definitions of the parts. A single one serves every part.
pub fn parse(text: &str) -> Vec<Formula> {
    let mut parser = Parser(text, Vec::new(), Vec::new());
    parser.eat("mu X(n: Nat = 0) .");
    let mut parts = vec![parser.formula()];
    parser.eat("where");
    while parser.eat(&format!("${} =", parts.len())) {
        parts.push(parser.formula());
    }
    assert_eq!(parser.0.trim(), "");
    parts
}
