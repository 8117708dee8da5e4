//! Listens to the library's `tracing` calls: events become log lines, and spans at level `info`
//! are phases, which are timed and shown as progress.
//!
//! If nobody wants any of that, no listener is installed.

use std::fmt::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tracing::field::Field;
use tracing::span::Id;
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;

use crate::args::Running;
use crate::{progress, report};

static PHASES: Mutex<Phases> = Mutex::new(Phases { open: Vec::new(), times: Vec::new() });

struct Phases {
    /// The innermost is last.
    open: Vec<Open>,
    times: Vec<(&'static str, Duration)>,
}

struct Open {
    id: Id,
    name: &'static str,
    since: Instant,
    /// The time of the phases within this one.
    inner: Duration,
}

/// Starts to listen, as the flags and `RUST_LOG` ask. `timed` asks for [`take_phase_times`].
pub fn install(running: &Running, timed: bool) {
    let logs = log_filter(running);
    let shown = !running.quiet && report::on_terminal();
    if shown {
        progress::enable(report::colour_is_wanted());
    }
    if timed || shown || logs.is_some() {
        let observer = Observer { logs: logs.unwrap_or_default(), start: Instant::now() };
        _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(observer));
    }
}

/// The time spent in each phase since the last call, without that of the phases within it.
pub fn take_phase_times() -> Vec<(&'static str, Duration)> {
    std::mem::take(&mut phases().times)
}

fn log_filter(running: &Running) -> Option<Targets> {
    let level = match running.verbose {
        _ if running.quiet => return None,
        0 => {
            let setting = std::env::var("RUST_LOG").ok().filter(|setting| !setting.is_empty())?;
            let ignored = |why: &_| report::remark(&format!("RUST_LOG is ignored: {why}"));
            return setting.parse().inspect_err(ignored).ok();
        }
        1 => Level::INFO,
        2 => Level::DEBUG,
        _ => Level::TRACE,
    };
    Some(Targets::new().with_default(level))
}

fn phases() -> MutexGuard<'static, Phases> {
    PHASES.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Observer {
    logs: Targets,
    start: Instant,
}

impl Observer {
    fn logs(&self, about: &Metadata<'_>) -> bool {
        self.logs.would_enable(about.target(), about.level())
    }

    fn log(&self, about: &Metadata<'_>, text: &str) {
        let (seconds, text) =
            (self.start.elapsed().as_secs_f64(), report::printable(text.as_bytes()));
        report::print(format!("[{seconds:8.3}s {:5}] {text}\n", about.level()).as_bytes());
    }
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Observer {
    fn enabled(&self, about: &Metadata<'_>, _: Context<'_, S>) -> bool {
        if about.is_span() { *about.level() <= Level::INFO } else { self.logs(about) }
    }

    fn on_event(&self, event: &Event<'_>, context: Context<'_, S>) {
        let phase = context.lookup_current().map(|span| format!("{}: ", span.name()));
        let mut text = phase.unwrap_or_default();
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            _ = match field.name() {
                "message" => write!(text, "{value:?} "),
                name => write!(text, "{name}={value:?} "),
            }
        });
        self.log(event.metadata(), text.trim_end());
    }

    fn on_enter(&self, id: &Id, context: Context<'_, S>) {
        let Some(name) = context.metadata(id).map(Metadata::name) else { return };
        let since = Instant::now();
        let mut phases = phases();
        phases.open.push(Open { id: id.clone(), name, since, inner: Duration::ZERO });
        progress::set_phase(Some((name, since)));
    }

    fn on_exit(&self, id: &Id, context: Context<'_, S>) {
        let mut phases = phases();
        let Some(index) = phases.open.iter().rposition(|open| open.id == *id) else { return };
        let Open { name, since, inner, .. } = phases.open.remove(index);
        let whole = since.elapsed();
        if let Some(outer) = phases.open[..index].last_mut() {
            outer.inner += whole;
        }
        let own = whole.saturating_sub(inner);
        match phases.times.iter_mut().find(|time| time.0 == name) {
            Some(time) => time.1 += own,
            None => phases.times.push((name, own)),
        }
        progress::set_phase(phases.open.last().map(|outer| (outer.name, outer.since)));
        if let Some(about) = context.metadata(id).filter(|about| self.logs(about)) {
            self.log(about, &format!("{name} took {whole:.1?}"));
        }
    }
}
