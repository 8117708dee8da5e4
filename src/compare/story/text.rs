//! Writes a story for people.

use std::fmt::Write as _;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fold::{Piece, fold};
use super::phrases::{arrow, listed, literals, steps, word, words};
use super::run::{Challenge, Difference, Move, Round, Story};
use crate::model::{Interner, Model, StateId};

impl Story {
    /// The story in lines of text, with long repeats folded. `models` must be the two that were
    /// compared, and `names` is what to call them. Invisible characters in labels are escaped.
    pub fn describe(&self, models: [&Model; 2], names: [&str; 2]) -> String {
        let digits = (self.rounds.len() + 1).to_string().len();
        let mut writer = Writer { story: self, models, names, digits, text: String::new() };
        if let Difference::Word { word, .. } = &self.difference {
            writer.spell(word);
        }
        writer.run();
        match &self.difference {
            Difference::Action { attacker, path, enabled } => {
                writer.unanswered(*attacker, path, enabled)
            }
            Difference::Propositions { only } => writer.propositions(only),
            Difference::Refusal { attacker, path, offered, refused, other_offers } => {
                writer.refusal(*attacker, path, [offered, refused], other_offers)
            }
            Difference::Divergence { attacker, path, cycle } => {
                writer.divergence(*attacker, path, cycle)
            }
            Difference::Word { attacker, path, .. } => writer.acceptance(*attacker, path),
        }
        if !self.is_trace {
            writer.other_answers();
        }
        writer.text
    }
}

struct Writer<'a> {
    story: &'a Story,
    models: [&'a Model; 2],
    names: [&'a str; 2],
    /// The width of the steps' numbers.
    digits: usize,
    text: String,
}

impl Writer<'_> {
    fn state(&self, side: usize, state: StateId) -> String {
        word(&self.models[side].state_name(state))
    }

    /// Where both models are after this many rounds.
    fn place(&self, rounds: usize) -> String {
        let states = self.story.after(rounds);
        let sides = (0..2).filter(|&side| rounds == 0 || !self.has_stopped(side, rounds - 1));
        let at = |side| format!("{} in {}", self.state(side, states[side]), self.names[side]);
        Vec::from_iter(sides.map(at)).join(" and ")
    }

    /// Whether an automaton has no run left for the round with this index.
    fn has_stopped(&self, side: usize, round: usize) -> bool {
        self.story.is_trace && self.story.rounds[round].paths[side].is_empty()
    }

    /// An indented line, which begins the round with this index if one is given.
    fn line(&mut self, round: Option<usize>, text: &str) {
        let number = round.map(|round| format!("{}.", round + 1)).unwrap_or_default();
        _ = writeln!(self.text, "  {number:>width$} {text}", width = self.digits + 1);
    }

    fn run(&mut self) {
        _ = writeln!(self.text, "the run starts at {}", self.place(0));
        for piece in fold(&round_keys(&self.story.rounds)) {
            let (text, end) = match piece {
                Piece::Item(index) => {
                    self.round(index);
                    continue;
                }
                Piece::Repeat { items, times } => {
                    let end = items.start + items.len() * times;
                    (format!("and so on: {} {times} times in all", steps(items)), end)
                }
                Piece::Gap(items) => (format!("{} not shown", steps(items.clone())), items.end),
            };
            self.line(None, &format!("... {text}, to {}", self.place(end)));
        }
    }

    fn round(&mut self, index: usize) {
        let &Round { attacker, ref paths, answers, ref challenge } = &self.story.rounds[index];
        if self.has_stopped(1 - attacker, index) {
            return self.line(Some(index), &self.path(attacker, &paths[attacker]));
        }
        let note = match answers {
            _ if self.story.is_trace => String::new(),
            Some(1) => String::new(),
            Some(count) => format!("  (one of {count} answers)"),
            None => "  (perhaps one of several answers)".into(),
        };
        let [threat, reply] = match challenge {
            Challenge::Path => Default::default(),
            Challenge::Before(step) => {
                let target = self.state(attacker, step.target);
                [format!(", ready for {} {target}", arrow(step)), ", to get ready too".into()]
            }
            Challenge::Divergence => {
                [", with a cycle that it can repeat for ever".into(), ", to have one too".into()]
            }
        };
        let [attack, answer] = [attacker, 1 - attacker].map(|side| match &paths[side][..] {
            [] => format!(
                "{}stays at {}",
                self.name(side),
                self.state(side, self.story.after(index)[side])
            ),
            path => self.path(side, path),
        });
        self.line(Some(index), &(attack + &threat));
        self.line(None, &(answer + &reply + &note));
    }

    /// The model's name, as the first column of a line.
    fn name(&self, side: usize) -> String {
        let width = self.names.map(|name| name.chars().count()).into_iter().max().unwrap_or(0);
        format!("{:width$}  ", self.names[side])
    }

    /// The model's name, and its states and actions along `path`.
    fn path(&self, side: usize, path: &[Move]) -> String {
        let set = |state: StateId| self.models[side].set_of[state.index()];
        let is_visible = |step: &Move| !step.is_internal || set(step.source) != set(step.target);
        let legs = path.split_inclusive(is_visible).map(|leg| self.leg(side, leg));
        self.name(side) + &self.state(side, path[0].source) + &String::from_iter(legs)
    }

    /// The actions and targets of a path in which only the last step may be visible.
    fn leg(&self, side: usize, path: &[Move]) -> String {
        let mut text = String::new();
        let (silent, last) = path.split_at(path.len() - 1);
        let pieces = fold(&Vec::from_iter(silent.iter().map(move_key)));
        for piece in pieces.into_iter().chain([Piece::Item(silent.len())]) {
            let (link, end) = match piece {
                Piece::Item(at) => (arrow(silent.get(at).unwrap_or(&last[0])), at + 1),
                Piece::Repeat { items, times } => {
                    let more = items.len() * (times - 1);
                    (format!("... {more} more such steps ..."), items.end + more)
                }
                Piece::Gap(items) => (format!("... {} silent steps ...", items.len()), items.end),
            };
            _ = write!(text, " {link} {}", self.state(side, path[end - 1].target));
        }
        text
    }

    fn unanswered(&mut self, attacker: usize, path: &[Move], enabled: &[Vec<u8>]) {
        self.line(Some(self.story.rounds.len()), &self.path(attacker, path));
        let (defender, last) = (1 - attacker, &path[path.len() - 1]);
        let model = self.models[attacker];
        let gained = |from, to| {
            let old = Vec::from_iter(model.propositions(from));
            let new = model.propositions(to).filter(|name| old.binary_search(name).is_err());
            Vec::from_iter(new.map(<[u8]>::to_vec))
        };
        let change = literals(&gained(last.source, last.target), &gained(last.target, last.source));
        let deed = match &last.action[..] {
            _ if last.is_internal && !change.is_empty() => {
                format!("take an internal step to {change}")
            }
            _ if last.is_internal => "take an internal step".into(),
            b"" => "take a step".into(),
            action => format!("do {}", word(action)),
        };
        let state = self.story.end()[defender];
        let instead = match enabled {
            [_, ..] => format!("can only do {}", words(enabled)),
            [] if self.story.is_trace => "can do nothing visible".into(),
            [] if self.models[defender].graph.steps(state).is_empty() => "has no step".into(),
            [] => "has only silent steps".into(),
        };
        let place = match self.story.is_trace {
            true => "in all its runs together".into(),
            false => format!("at {}", self.state(defender, state)),
        };
        self.contrast(attacker, &deed, &format!("; {place} it {instead}"));
    }

    /// The line which says that only `attacker` can do something.
    fn contrast(&mut self, attacker: usize, deed: &str, rest: &str) {
        let (able, unable) = (self.names[attacker], self.names[1 - attacker]);
        let when = match &self.story.rounds[..] {
            _ if !self.story.is_trace => "",
            [] => "at the start, ",
            _ => "after this trace, ",
        };
        _ = writeln!(
            self.text,
            "the difference: {when}{able} can {deed}, and {unable} cannot{rest}"
        );
    }

    /// Shows the silent steps after the last round, and returns the name of the state at their end.
    fn tail(&mut self, side: usize, path: &[Move]) -> String {
        if !path.is_empty() {
            self.line(Some(self.story.rounds.len()), &self.path(side, path));
        }
        self.state(side, path.last().map_or(self.story.end()[side], |step| step.target))
    }

    fn refusal(
        &mut self,
        side: usize,
        path: &[Move],
        own: [&[Vec<u8>]; 2],
        others: &[Vec<Vec<u8>>],
    ) {
        let (state, [offered, refused]) = (self.tail(side, path), own);
        let set = |actions: &[Vec<u8>]| format!("{{{}}}", words(actions));
        let deed =
            if others.is_empty() { "be stable".into() } else { format!("refuse {}", set(refused)) };
        self.contrast(side, &deed, "");
        let offer =
            if offered.is_empty() { "nothing".into() } else { format!("only {}", set(offered)) };
        let (able, unable) = (self.names[side], self.names[1 - side]);
        _ = writeln!(self.text, "{able} at {state} has no silent step, and offers {offer}");
        _ = match listed(others.iter().map(|offer| set(offer)), " or ") {
            _ if others.is_empty() => {
                writeln!(self.text, "{unable} always has another silent step")
            }
            offers => {
                writeln!(self.text, "wherever {unable} has none, it offers at least {offers}")
            }
        };
    }

    fn divergence(&mut self, side: usize, path: &[Move], cycle: &[Move]) {
        self.tail(side, path);
        let number = path.is_empty().then_some(self.story.rounds.len());
        self.line(number, &(self.path(side, cycle) + "  (again and again)"));
        self.contrast(side, "stay silent for ever", "");
    }

    fn spell(&mut self, letters: &[Vec<u8>]) {
        self.text += if letters.is_empty() { "the word is empty" } else { "the word:" };
        letters.iter().for_each(|letter| _ = write!(self.text, " {}", word(letter)));
        self.text.push('\n');
    }

    fn acceptance(&mut self, side: usize, path: &[Move]) {
        let state = self.tail(side, path);
        let (able, unable) = (self.names[side], self.names[1 - side]);
        let why = match (0..self.story.rounds.len()).find(|&at| self.has_stopped(1 - side, at)) {
            Some(at) => {
                format!("{unable} accepts no word that begins as this does up to step {}", at + 1)
            }
            None => format!("no run of {unable} on this word ends in an accepting state"),
        };
        _ = writeln!(self.text, "the difference: {able} accepts at {state}, and {why}");
    }

    fn propositions(&mut self, only: &[Vec<Vec<u8>>; 2]) {
        let [first, second] = [0, 1].map(|side| {
            let state = self.state(side, self.story.end()[side]);
            format!(
                "{} at {state} has {}",
                self.names[side],
                literals(&only[side], &only[1 - side])
            )
        });
        _ = writeln!(self.text, "the difference: {first}, but {second}");
        if self.story.is_trace {
            let (able, unable) =
                (self.names[self.story.attacker], self.names[1 - self.story.attacker]);
            _ = writeln!(
                self.text,
                "no run of {unable} has the actions and propositions of this run of {able}"
            );
        }
    }

    /// Says where the run is only one branch of the proof.
    fn other_answers(&mut self) {
        let mut choices = Vec::new();
        for (side, name) in self.names.into_iter().enumerate() {
            let initial = self.models[side].initial.len();
            if side != self.story.attacker && initial > 1 {
                choices.push(format!("{name} has {initial} initial states"));
            }
            let rounds = self.story.rounds.iter().zip(1..);
            let open =
                rounds.filter(|(round, _)| round.attacker != side && round.answers != Some(1));
            let open = Vec::from_iter(open);
            let Some((_, first)) = open.first() else { continue };
            let is_counted = open.iter().all(|(round, _)| round.answers.is_some());
            let has = if is_counted { "has" } else { "may have" };
            let more =
                if open.len() > 1 { format!(" and {} more", open.len() - 1) } else { "".into() };
            choices.push(format!("{name} {has} other answers at step {first}{more}"));
        }
        if !choices.is_empty() {
            _ = writeln!(self.text, "this run alone is no proof: {}", choices.join(", and "));
            self.text +=
                "every other choice fails too, perhaps in another way, as the formula shows\n";
        }
    }
}

/// What steps must share to be folded. The data of a hidden or renamed action may differ.
fn move_key(step: &Move) -> (&[u8], Option<&[u8]>) {
    let name = step.original.as_ref().and_then(|text| text.split(|b| b"( !?".contains(b)).next());
    (&step.action, name)
}

/// What rounds must share to be folded: the attacker, and the actions on both sides.
fn round_keys(rounds: &[Round]) -> Vec<(usize, [usize; 2])> {
    let (mut words, mut shared) = (Interner::default(), FxHashMap::default());
    let mut keys = Vec::with_capacity(rounds.len());
    for round in rounds {
        let paths = round.paths.each_ref().map(|path| match &path[..] {
            [step] => words.intern(&[move_key(step)]),
            // A long path may serve many rounds, and is read only once.
            steps => *(shared.entry(Arc::as_ptr(path)))
                .or_insert_with(|| words.intern(&Vec::from_iter(steps.iter().map(move_key)))),
        });
        keys.push((round.attacker, paths));
    }
    keys
}
