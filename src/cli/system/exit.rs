//! Sudden ends, by a signal, a panic or lack of memory, that leave no temporary file and no child.
//!
//! Cleaning up takes no lock and does not allocate. Signal handlers are installed
//! only once there is something to clean up.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::ffi::{CStr, OsStr, c_char, c_int};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::panic::PanicHookInfo;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, Ordering::SeqCst};

use super::files::c_path;
use crate::{Status, progress};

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
    path: &'static CStr,
    slot: &'static AtomicPtr<c_char>,
}

impl Temporary {
    /// Takes charge of `path` if `create` makes it.
    pub fn create<T>(
        path: &Path,
        create: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Temporary)> {
        let text: &'static CStr = Box::leak(c_path(path)?.into_boxed_c_str());
        let slot = TEMPORARIES.iter().find(|slot| slot.load(SeqCst).is_null());
        let slot = slot.ok_or_else(|| io::Error::other("too many temporary files"))?;
        uninterrupted(|| {
            let value = create(path)?;
            slot.store(text.as_ptr().cast_mut(), SeqCst);
            Ok((value, Temporary { path: text, slot }))
        })
    }

    pub fn path(&self) -> &Path {
        Path::new(OsStr::from_bytes(self.path.to_bytes()))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        _ = std::fs::remove_file(self.path());
        self.slot.store(null_mut(), SeqCst);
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
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Writes to standard error without taking its lock.
pub(super) fn last_words(text: &[u8]) {
    // SAFETY: the call reads only `text`.
    unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
}

/// Cleans up and ends the process, from any thread and in any state.
pub fn now(status: u8) -> ! {
    remove_temporaries();
    // SAFETY: the call has no precondition.
    unsafe { libc::_exit(status.into()) }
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
        for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGXCPU] {
            // SAFETY: zeros are a valid action, and the handler is async-signal-safe.
            unsafe {
                let mut old: libc::sigaction = std::mem::zeroed();
                libc::sigaction(signal, std::ptr::null(), &mut old);
                // What `nohup` or a shell had us ignore stays ignored.
                if old.sa_sigaction != libc::SIG_IGN {
                    libc::signal(signal, on_signal as extern "C" fn(c_int) as libc::sighandler_t);
                }
            }
        }
    });
}

extern "C" fn on_signal(signal: c_int) {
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
    // SAFETY: all calls are async-signal-safe, and `sigemptyset` initialises the set.
    unsafe {
        if child > 0 {
            libc::kill(child, signal);
            libc::waitpid(child, null_mut(), 0);
        }
        let mut set = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, signal);
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, null_mut());
        libc::raise(signal);
        // Process 1 of a container survives its own signal.
        libc::_exit(128 + signal)
    }
}

fn remove_temporaries() {
    for path in TEMPORARIES.iter().map(|slot| slot.load(SeqCst)).filter(|path| !path.is_null()) {
        // SAFETY: the string is never freed.
        unsafe { libc::unlink(path) };
    }
}
