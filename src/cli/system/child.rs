//! One job in a process of its own, so that whatever ends it leaves the batch running.

use std::io;
use std::sync::atomic::Ordering::SeqCst;

use super::files::checked;
use super::{exit, memory};
use crate::status::Status;

const OUT_OF_MEMORY: u8 = 3;

/// How a child ended.
#[derive(Clone, Copy, Debug)]
pub enum Ending {
    Succeeded,
    /// It has said why.
    Failed,
    /// It has said so.
    OutOfMemory,
    Killed {
        signal: i32,
    },
}

/// Runs `job` in a copy of this process, which must have only one thread, and waits for it.
/// A signal that ends this process ends the child first.
pub fn run(job: impl FnOnce() -> Status) -> io::Result<Ending> {
    let child = exit::uninterrupted(|| {
        // SAFETY: with one thread no lock is held, so the copy may do all that the original may.
        // An inherited order to ignore children would lose their exit status.
        let child = checked(unsafe {
            libc::signal(libc::SIGCHLD, libc::SIG_DFL);
            libc::fork()
        });
        child.inspect(|&child| exit::CHILD.store(child, SeqCst))
    })?;
    if child == 0 {
        #[cfg(target_os = "linux")]
        // SAFETY: the call only asks for a signal when the parent dies.
        unsafe {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM as libc::c_ulong)
        };
        memory::STATUS.store(OUT_OF_MEMORY, SeqCst);
        exit::now(job() as u8);
    }
    let mut status = 0;
    // SAFETY: the call writes only to `status`. It is not interrupted: every handler is fatal.
    let waited = checked(unsafe { libc::waitpid(child, &mut status, 0) });
    exit::CHILD.store(0, SeqCst);
    waited?;
    Ok(match libc::WEXITSTATUS(status) as u8 {
        _ if libc::WIFSIGNALED(status) => Ending::Killed { signal: libc::WTERMSIG(status) },
        0 => Ending::Succeeded,
        OUT_OF_MEMORY => Ending::OutOfMemory,
        _ => Ending::Failed,
    })
}
