//! Sudden ends, by a signal, a panic or lack of memory, that leave no temporary file and no child.
//!
//! Cleaning up takes no lock and does not allocate. Signal handlers are installed
//! only once there is something to clean up. They do the work themselves: a thread that waited for
//! signals would keep a batch from forking.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::ffi::{CString, c_char, c_int};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::panic::PanicHookInfo;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, Ordering::SeqCst};
use std::sync::{Arc, Once};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::low_level;
use tempfile::TempPath;

use crate::progress;
use crate::status::Status;

/// The temporary files that exist: null, or strings that are never freed. A job has at most three
/// outputs, each with a new and an old file.
static TEMPORARIES: [AtomicPtr<c_char>; 8] = [const { AtomicPtr::new(null_mut()) }; 8];
/// The process that works for this one, or 0.
pub(super) static CHILD: AtomicI32 = AtomicI32::new(0);
/// Whether signals must wait, and the one that does.
static HELD: AtomicBool = AtomicBool::new(false);
static PENDING: AtomicI32 = AtomicI32::new(0);

/// A file name that is removed when this is dropped, or when the process ends suddenly.
pub struct Temporary {
    path: TempPath,
    /// Dropped after `path`, so that a signal in between cannot leave the file behind.
    _slot: Slot,
}

/// A place in [`TEMPORARIES`].
struct Slot(&'static AtomicPtr<c_char>);

impl Temporary {
    /// Calls `create` with hidden names in `folder` until one is not taken, and takes charge of it.
    pub fn create<T>(
        folder: &Path,
        create: impl Fn(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Temporary)> {
        let slot = TEMPORARIES.iter().find(|slot| slot.load(SeqCst).is_null());
        let slot = slot.ok_or_else(|| io::Error::other("too many temporary files"))?;
        uninterrupted(|| {
            let made =
                tempfile::Builder::new().prefix(".simq-").suffix(".tmp").make_in(folder, create);
            let (value, path) = made?.into_parts();
            slot.store(CString::new(path.as_os_str().as_bytes())?.into_raw(), SeqCst);
            Ok((value, Temporary { path, _slot: Slot(slot) }))
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.0.store(null_mut(), SeqCst);
    }
}

/// Runs `work`, which must be short, and lets a signal end the process only afterwards.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    catch_signals();
    if HELD.swap(true, SeqCst) {
        return work();
    }
    // A handler on another thread may just have begun to clean up.
    die_if_signalled();
    let value = work();
    HELD.store(false, SeqCst);
    die_if_signalled();
    value
}

fn die_if_signalled() {
    match PENDING.load(SeqCst) {
        0 => {}
        signal => die_of(signal),
    }
}

/// Turns a write beyond `ulimit -f` into an error, where it would kill the process.
pub fn survive_file_size_limit() {
    _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

/// Writes to standard error without taking its lock.
pub(super) fn last_words(text: &[u8]) {
    // SAFETY: the call reads only `text`.
    unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
}

/// Cleans up and ends the process, from any thread and in any state.
pub fn now(status: u8) -> ! {
    remove_temporaries();
    low_level::exit(status.into())
}

/// Ends the process as for any other trouble, whichever thread panicked.
pub fn after_panic(panic: &PanicHookInfo<'_>) -> ! {
    let mut text = format!("internal error: {panic}\n");
    let trace = Backtrace::capture();
    if trace.status() == BacktraceStatus::Captured {
        text += &trace.to_string();
    }
    last_words(format!("{}simq: {text}", progress::eraser()).as_bytes());
    now(Status::Trouble as u8)
}

fn catch_signals() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // What `nohup` or a shell had us ignore stays ignored.
        let signals = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU].into_iter();
        for signal in signals.filter(|&signal| !is_ignored(signal)) {
            // SAFETY: the handler is async-signal-safe.
            _ = unsafe { low_level::register(signal, move || on_signal(signal)) };
        }
    });
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid action, and the call writes only to that.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

fn on_signal(signal: c_int) {
    PENDING.store(signal, SeqCst);
    if !HELD.load(SeqCst) {
        die_of(signal);
    }
}

/// Cleans up, and then lets the signal kill the process, so that a calling shell stops as well.
fn die_of(signal: c_int) -> ! {
    remove_temporaries();
    last_words(progress::eraser().as_bytes());
    let child = CHILD.load(SeqCst);
    if child > 0 {
        // SAFETY: both calls are async-signal-safe, and touch no memory.
        unsafe {
            libc::kill(child, signal);
            libc::waitpid(child, null_mut(), 0);
        }
    }
    // Process 1 of a container survives its own signal, and signal-hook would then abort.
    if std::process::id() != 1 {
        _ = low_level::emulate_default_handler(signal);
    }
    low_level::exit(128 + signal)
}

fn remove_temporaries() {
    for path in TEMPORARIES.iter().map(|slot| slot.load(SeqCst)).filter(|path| !path.is_null()) {
        // SAFETY: the string is never freed.
        unsafe { libc::unlink(path) };
    }
}
