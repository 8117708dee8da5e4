//! The states between `--BODY--` and `--END--`, in time and memory linear in their text.
//!
//! Rows are stored in the order of the file, and put in the order of their numbers at the end, when
//! it is known that the numbers have no gap. So a large number allocates nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::header::{Header, omega_automaton};
use super::lexer::Lexer;
use super::stand_in;
use super::state_label::LabelReader;
use super::token::Token;
use crate::error::{Result, show};
use crate::format::ReadOptions;
use crate::model::limits::{MAX_STATES, MAX_TRANSITIONS};
use crate::model::{ActionId, Graph, Interner, Lists, Model, Names, StateId, Step};
use crate::warning::{Warning, WarningKind};

struct Body {
    labels: LabelReader,
    announced: Option<u32>,
    /// One more than the highest state number that the file mentions or announces.
    states: usize,
    rows: Graph,
    set_of_row: Vec<u32>,
    /// The first rows that have their own number as their state's.
    in_order: u32,
    /// The row of each later state.
    row_of: FxHashMap<u32, u32>,
    /// The states that have a name, with the index of that in `names`.
    named: Vec<(u32, u32)>,
    names: Lists<u8>,
    steps: Vec<Step>,
    text: Vec<u8>,
}

/// Reads from `--BODY--` up to `--END--`.
pub(super) fn read(
    lexer: &mut Lexer<'_, '_>,
    header: Header,
    options: &ReadOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Model> {
    let Header { states: announced, mut initial, vocabulary, definitions } = header;
    let mentioned = initial.iter().map(|state| state.index() + 1).max().unwrap_or(1);
    let listed_order = vocabulary.propositions.clone().unwrap_or_default().into_lists();
    let mut body = Body {
        labels: LabelReader::new(vocabulary, definitions)?,
        announced,
        states: mentioned.max(announced.unwrap_or(0) as usize),
        rows: Graph::with_capacity(0, 0),
        set_of_row: Vec::new(),
        in_order: 0,
        row_of: FxHashMap::default(),
        named: Vec::new(),
        names: Lists::default(),
        steps: Vec::new(),
        text: Vec::new(),
    };
    lexer.next()?;
    while lexer.is_header("State") {
        body.state(lexer)?;
    }
    if lexer.token != Token::End {
        return Err(lexer.expected("a successor's number, `State:` or `--END--`"));
    }
    if let Some(missing) =
        (body.in_order..body.states as u32).find(|s| !body.row_of.contains_key(s))
    {
        return Err(lexer.expected(&format!(
            "a `State:` for each of the states 0 to {}, and so for state {missing}",
            body.states - 1
        )));
    }
    if initial.is_empty() {
        initial.push(StateId(0));
        if options.initial.is_empty() {
            warnings.push(
                Warning::new(
                    WarningKind::InitialState,
                    "there is no `Start:`, so state 0 is taken as initial",
                )
                .with_advice("--initial names another"),
            );
        }
    }
    let mut seen = FxHashSet::default();
    initial.retain(|&state| seen.insert(state));
    let model = Model { listed_order, ..body.finish(initial, warnings) };
    if options.observe.as_ref().is_none_or(|names| !names.is_empty()) {
        warnings.extend(lost_label(&model));
    }
    Ok(model)
}

/// Spot writes `[f]` for a state without successors, whatever holds in it.
fn lost_label(model: &Model) -> Option<Warning> {
    let unsatisfiable = stand_in::unsatisfiable();
    model.propositions.find_sorted(&unsatisfiable)?;
    let mut states = model.states().filter(|&state| {
        model.graph.steps(state).is_empty() && model.propositions(state).eq([&unsatisfiable])
    });
    let name = show(&model.state_name(states.next()?));
    let more = match states.count() {
        0 => String::new(),
        count => format!(", like {count} more"),
    };
    let text = format!(
        "state {name} has no successors and the label [f]{more}; Spot writes a deadlock so, whatever \
         its label was, and it now matches only other such states; restore the label, or give the \
         state a self-loop before Spot writes it"
    );
    Some(Warning::new(WarningKind::Inconsistent, text))
}

impl Body {
    /// Reads from `State:` to the token after the state's last successor.
    fn state(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        let set = if lexer.next()? == Token::Sign(b'[') {
            let set = self.labels.read(lexer)?;
            lexer.next()?;
            Some(set)
        } else {
            self.labels.absent()
        };
        let Token::Number(number) = lexer.token else {
            return Err(lexer.expected("the state's number"));
        };
        self.mention(lexer, number)?;
        let row = self.set_of_row.len() as u32;
        if number == row && number == self.in_order {
            self.in_order += 1;
        } else if number < self.in_order || self.row_of.insert(number, row).is_some() {
            return Err(lexer.fault(format!("expected state {number} to be defined only once")));
        }
        let unlabelled = set
            .is_none()
            .then(|| lexer.expected("a label such as `[0&!1]` before the state's number"));
        if lexer.next()? == Token::Text {
            lexer.unquote(&mut self.text)?;
            self.named.push((number, self.names.len() as u32));
            self.names.push(&self.text);
            lexer.next()?;
        }
        self.successors(lexer)?;
        match unlabelled {
            Some(_) if row == 0 && !self.steps.is_empty() => {
                return Err(omega_automaton("implicit labels on its edges"));
            }
            Some(error) => return Err(error),
            None => self.set_of_row.extend(set),
        }
        if self.rows.transition_count() + self.steps.len() > MAX_TRANSITIONS {
            return Err(lexer.fault(format!("the transitions pass the limit of {MAX_TRANSITIONS}")));
        }
        self.rows.push_state(self.steps.drain(..));
        Ok(())
    }

    fn successors(&mut self, lexer: &mut Lexer<'_, '_>) -> Result<()> {
        loop {
            match lexer.token {
                Token::Number(target) => {
                    self.mention(lexer, target)?;
                    let step = |target| Step { action: ActionId(0), target: StateId(target) };
                    self.steps.push(step(target));
                    lexer.take_numbers(self.states as u32, |target| self.steps.push(step(target)));
                }
                Token::Sign(b'{') => {
                    if lexer.next()? != Token::Sign(b'}') {
                        return Err(lexer.expected("`}`, since there are no acceptance sets"));
                    }
                }
                Token::Sign(b'[') => {
                    return Err(omega_automaton(
                        "labels on its edges (Spot keeps them on the states with -Hk)",
                    ));
                }
                Token::Sign(b'&') if !self.steps.is_empty() => {
                    return Err(omega_automaton("alternation"));
                }
                _ => return Ok(()),
            }
            lexer.next()?;
        }
    }

    #[inline]
    fn mention(&mut self, lexer: &Lexer<'_, '_>, state: u32) -> Result<()> {
        let bound = self.announced.map_or(MAX_STATES, |states| states as usize);
        if state as usize >= bound {
            let source =
                if self.announced.is_some() { "as `States:` announces" } else { "the limit" };
            return Err(lexer.expected(&format!("a state number below {bound}, {source}")));
        }
        self.states = self.states.max(state as usize + 1);
        Ok(())
    }

    fn finish(mut self, initial: Vec<StateId>, warnings: &mut Vec<Warning>) -> Model {
        let names = self.state_names(warnings);
        let (mut graph, mut set_of) = (self.rows, self.set_of_row);
        if !self.row_of.is_empty() {
            let mut rows: Vec<StateId> = graph.states().collect();
            self.row_of.iter().for_each(|(&state, &row)| rows[state as usize] = StateId(row));
            graph = graph.select(&rows, |step| step);
            set_of = rows.iter().map(|row| set_of[row.index()]).collect();
        }
        let mut actions = Lists::default();
        if graph.transition_count() > 0 {
            actions.push(b"");
        }
        let mut model = Model { set_of, ..Model::unlabelled(graph, actions, initial, names) };
        self.labels.sets.install(&mut model);
        model
    }

    /// Each state's name, or its number if it has none; only numbers if two would be the same.
    fn state_names(&mut self, warnings: &mut Vec<Warning>) -> Names {
        if self.named.is_empty() {
            return Names::Numbers(0);
        }
        self.named.sort_unstable();
        let mut named = self.named.iter().peekable();
        let (mut names, mut digits) = (Interner::with_capacity(self.states), itoa::Buffer::new());
        for state in 0..self.states {
            let name = match named.next_if(|(number, _)| *number as usize == state) {
                Some(&(_, index)) => self.names.get(index as usize),
                None => digits.format(state).as_bytes(),
            };
            if names.intern(name) != state {
                warnings.push(Warning::new(
                    WarningKind::Ambiguous,
                    format!(
                        "two states are called {}, so all states go by their numbers",
                        show(name)
                    ),
                ));
                return Names::Numbers(0);
            }
        }
        Names::Texts(names.into_lists())
    }
}
