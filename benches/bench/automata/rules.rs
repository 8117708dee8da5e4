//! A union of regular expressions over bytes, like the rules of a packet filter.
//!
//! Each rule has its own initial state, and a state for each place in its expression. The rules draw
//! their words from one vocabulary, so that many begin or end alike.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use fastrand::Rng;

const WORDS: usize = 2000;

/// `\d`, `\s`, `\w`, `[0-9a-fA-F]`, `[^\n]`, `[^\r\n]`, `[^&]` and `\S`.
const CLASSES: [fn(u8) -> bool; 8] = [
    |byte| byte.is_ascii_digit(),
    |byte| byte.is_ascii_whitespace(),
    |byte| byte.is_ascii_alphanumeric() || byte == b'_',
    |byte| byte.is_ascii_hexdigit(),
    |byte| byte != b'\n',
    |byte| byte != b'\n' && byte != b'\r',
    |byte| byte != b'&',
    |byte| !byte.is_ascii_whitespace(),
];

/// Writes rules in mata's format until they have `transitions`.
pub fn write(transitions: usize, seed: u64, path: &Path) -> io::Result<()> {
    let (mut rng, mut union) = (Rng::with_seed(seed), Union::default());
    let words = Vec::from_iter((0..WORDS).map(|_| word(&mut rng)));
    while union.edges.len() < transitions {
        union.add_rule(&mut rng, &words);
    }
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "@NFA-explicit\n%Alphabet-auto")?;
    for (key, states) in [("Initial", &union.initial), ("Final", &union.accepting)] {
        write!(file, "%{key}")?;
        states.iter().try_for_each(|state| write!(file, " q{state}"))?;
        writeln!(file)?;
    }
    union.edges.iter().try_for_each(|(from, byte, to)| writeln!(file, "q{from} {byte} q{to}"))?;
    file.flush()
}

/// Text, or one time in eight a binary signature.
fn word(rng: &mut Rng) -> Vec<u8> {
    const TEXT: &[u8] = b"abcdefghijklmnopqrstuvwxyzeeattoinsr0123456789/.=-_:?% ";
    let is_binary = rng.u8(..8) == 0;
    let places = 0..rng.usize(3..14);
    places.map(|_| if is_binary { rng.u8(..) } else { TEXT[rng.usize(..TEXT.len())] }).collect()
}

#[derive(Default)]
struct Union {
    states: u32,
    initial: Vec<u32>,
    accepting: Vec<u32>,
    edges: Vec<(u32, u8, u32)>,
    /// The states in which the current rule can be, after the part that has been added.
    ends: Vec<u32>,
}

impl Union {
    fn add_rule(&mut self, rng: &mut Rng, words: &[Vec<u8>]) {
        self.ends.clear();
        self.once(|_| false);
        self.initial.extend(&self.ends);
        // A quarter of the rules are anchored at the start, and a quarter at the end.
        if rng.u8(..4) != 0 {
            self.go_on(|_| true);
        }
        let ignores_case = rng.bool();
        for part in 0..rng.usize(1..5) {
            if part > 0 || rng.u8(..8) == 0 {
                self.gap(rng);
            }
            let (starts, mut ends) = (self.ends.clone(), Vec::new());
            for _ in 0..if rng.u8(..5) == 0 { rng.usize(2..5) } else { 1 } {
                self.ends.clone_from(&starts);
                // Early words are commoner, as a protocol's keywords are.
                let bound = rng.usize(..words.len());
                for &own in &words[rng.usize(..=bound)] {
                    self.once(|byte| {
                        byte == own || ignores_case && byte.eq_ignore_ascii_case(&own)
                    });
                }
                ends.append(&mut self.ends);
            }
            self.ends = ends;
        }
        if rng.u8(..4) == 0 {
            self.gap(rng);
        }
        if rng.u8(..4) != 0 {
            self.star(|_| true);
        }
        self.accepting.extend(&self.ends);
    }

    /// `.*`, or a class with `*`, `+`, `{n}` or `{n,m}`.
    fn gap(&mut self, rng: &mut Rng) {
        let class = CLASSES[rng.usize(..CLASSES.len())];
        match rng.u8(..8) {
            0 | 1 => self.star(|_| true),
            2 | 3 => self.star(class),
            4 | 5 => {
                self.once(class);
                self.go_on(class);
            }
            6 => (0..[2, 4, 8, 16, 32, 100][rng.usize(..6)]).for_each(|_| self.once(class)),
            _ => {
                let mut ends = Vec::new();
                for _ in 0..rng.usize(2..12) {
                    self.once(class);
                    ends.extend(&self.ends);
                }
                self.ends = ends;
            }
        }
    }

    /// One byte of a class, into a new state.
    fn once(&mut self, class: impl Fn(u8) -> bool) {
        for from in std::mem::replace(&mut self.ends, vec![self.states]) {
            self.connect(from, &class, self.states);
        }
        self.states += 1;
    }

    fn star(&mut self, class: impl Fn(u8) -> bool) {
        let before = self.ends.clone();
        self.once(&class);
        self.go_on(&class);
        self.ends.extend(before);
    }

    /// A loop on the newest state.
    fn go_on(&mut self, class: impl Fn(u8) -> bool) {
        self.connect(self.states - 1, class, self.states - 1);
    }

    fn connect(&mut self, from: u32, class: impl Fn(u8) -> bool, to: u32) {
        self.edges.extend((0..=u8::MAX).filter(|&byte| class(byte)).map(|byte| (from, byte, to)));
    }
}
