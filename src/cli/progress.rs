//! The progress line on a terminal: the current phase, and the bytes read or the items found so far.
//!
//! One thread draws it, and only once the work has lasted a moment. Without [`enable`] there is
//! no such thread. In a batch the line starts with the number of files done, which needs no thread
//! and is shown from the start.

use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

const FIRST_DRAWING: Duration = Duration::from_millis(300);
const BETWEEN_DRAWINGS: Duration = Duration::from_millis(100);

static ENABLED: AtomicBool = AtomicBool::new(false);
/// Whether the line is on the screen.
static VISIBLE: AtomicBool = AtomicBool::new(false);
static BYTES_READ: AtomicU64 = AtomicU64::new(0);
static LINE: Mutex<Line> = Mutex::new(Line {
    phase: None,
    file: String::new(),
    size: None,
    count: None,
    paused: false,
    bar: None,
    batch: String::new(),
});

struct Line {
    phase: Option<(&'static str, Instant)>,
    /// The last file opened, and its size if that is known.
    file: String,
    size: Option<u64>,
    /// How many items the phase has dealt with and found, and what they are.
    count: Option<(usize, usize, &'static str)>,
    paused: bool,
    bar: Option<ProgressBar>,
    /// How far the batch is, or nothing.
    batch: String,
}

/// Shows progress from now on.
pub fn enable(in_colour: bool) {
    ENABLED.store(true, Relaxed);
    console::set_colors_enabled_stderr(in_colour);
}

/// Says which phase runs now, and since when.
pub fn set_phase(phase: Option<(&'static str, Instant)>) {
    static DRAWING: Once = Once::new();
    let Some(mut line) = line_without_bar() else { return };
    (line.phase, line.count) = (phase, None);
    DRAWING.call_once(|| {
        // If no thread can be had, the work goes on without progress.
        _ = thread::Builder::new().stack_size(256 << 10).spawn(|| {
            thread::sleep(FIRST_DRAWING);
            loop {
                locked_line().draw();
                thread::sleep(BETWEEN_DRAWINGS);
            }
        });
    });
}

/// Says how many items the phase has dealt with, of those that it has found so far.
pub fn set_count(done: usize, found: usize, unit: &'static str) {
    if ENABLED.load(Relaxed) {
        locked_line().count = Some((done, found, unit));
    }
}

/// Says how many files of a batch are done, and of how many. `None` ends the batch.
pub fn set_batch(counts: Option<(usize, usize)>) {
    let Some(mut line) = erased_line() else { return };
    line.batch = counts.map_or_else(String::new, |(done, all)| format!("{done}/{all} files done "));
    line.show_batch();
}

/// Takes the line off the screen while `print` writes there.
pub fn make_way(print: impl FnOnce()) {
    let line = erased_line();
    print();
    line.inspect(|line| line.show_batch());
}

/// What a sudden end must print to take the line off the screen.
pub fn eraser() -> &'static str {
    if VISIBLE.load(Relaxed) { "\r\x1b[2K" } else { "" }
}

/// While this lives, nothing is drawn.
pub struct Pause;

impl Pause {
    /// A pause, if what goes to `file` may end on the screen, directly or through a pipe.
    pub fn while_writing(file: &File) -> Option<Pause> {
        let mut line = erased_line()?;
        line.paused = !file.metadata().is_ok_and(|metadata| metadata.is_file());
        Some(Pause)
    }
}

impl Drop for Pause {
    fn drop(&mut self) {
        locked_line().paused = false;
    }
}

/// A file whose reading moves the bar.
pub struct Counted(File);

impl Counted {
    pub fn new(file: File, name: impl FnOnce() -> String) -> Counted {
        BYTES_READ.store(0, Relaxed);
        if let Some(mut line) = line_without_bar() {
            line.file = name();
            line.size =
                file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        }
        Counted(file)
    }
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| _ = BYTES_READ.fetch_add(count as u64, Relaxed))
    }
}

fn locked_line() -> MutexGuard<'static, Line> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn erased_line() -> Option<MutexGuard<'static, Line>> {
    let mut line = ENABLED.load(Relaxed).then(locked_line)?;
    line.erase();
    Some(line)
}

/// The line, ready for a bar of another kind. A batch's count stays, so that it does not flicker.
fn line_without_bar() -> Option<MutexGuard<'static, Line>> {
    let mut line = ENABLED.load(Relaxed).then(locked_line)?;
    if line.bar.is_some() {
        line.erase();
        line.show_batch();
    }
    Some(line)
}

impl Line {
    fn erase(&mut self) {
        match self.bar.take() {
            Some(bar) => bar.finish_and_clear(),
            None => _ = io::stderr().write_all(eraser().as_bytes()),
        }
        VISIBLE.store(false, Relaxed);
    }

    fn show_batch(&self) {
        if !self.batch.is_empty() && !self.paused {
            VISIBLE.store(true, Relaxed);
            _ = io::stderr().write_all(self.batch.as_bytes());
        }
    }

    fn draw(&mut self) {
        let bytes = BYTES_READ.load(Relaxed);
        // Until the first byte comes, the screen belongs to the program that feeds the pipe.
        let Some((phase, since)) = self.phase.filter(|_| !self.paused && bytes > 0) else { return };
        let template = match (phase, self.size) {
            ("read", Some(_)) => "{prefix:.bold} {bar:24.cyan} {bytes}/{total_bytes} {wide_msg}",
            ("read", None) => "{prefix:.bold} {spinner:.cyan} {bytes} {wide_msg}",
            _ => "{prefix:.bold} {spinner:.cyan} {elapsed} {wide_msg}",
        };
        if self.bar.is_none() {
            self.erase();
        }
        let bar = self.bar.get_or_insert_with(|| {
            VISIBLE.store(true, Relaxed);
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            ProgressBar::new(self.size.unwrap_or(0))
                .with_style(style)
                .with_prefix(format!("{}{phase}", self.batch))
                .with_message(self.file.clone())
                .with_elapsed(since.elapsed())
        });
        if let Some((done, found, unit)) = self.count {
            let [done, found] = [done, found].map(|count| HumanCount(count as u64));
            bar.set_message(format!("{done} of {found} {unit} found so far"));
        }
        bar.set_position(bytes);
    }
}
