//! System calls on files.

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd, RawFd};
use std::path::Path;

use rustix::fs::{AtFlags, CWD, linkat};

/// The result of a system call that returns -1 and sets `errno` when it fails.
pub(super) fn checked(result: libc::c_int) -> io::Result<libc::c_int> {
    if result == -1 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// A file for a descriptor that the process inherited. It shares that descriptor's position.
pub fn duplicate(number: RawFd) -> io::Result<File> {
    // SAFETY: the call takes any number, and fails on one that is not open.
    let flags = checked(unsafe { libc::fcntl(number, libc::F_GETFD) })?;
    // Every file that simq opens has this flag, and none that it inherits can.
    if flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::from_raw_os_error(libc::EBADF));
    }
    // SAFETY: as above.
    let copy = checked(unsafe { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 3) })?;
    // SAFETY: the descriptor is new, so nothing else owns it.
    Ok(unsafe { File::from_raw_fd(copy) })
}

/// Closes a file, and reports the write errors that network file systems keep until then.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is ours, and is not used again.
    checked(unsafe { libc::close(file.into_raw_fd()) }).map(drop)
}

/// A file in `folder` that has no name until [`link_unnamed`], if the system has such files.
/// tempfile does not say whether its unnamed file is of the kind that can be given a name.
#[cfg(target_os = "linux")]
pub fn create_unnamed(folder: &Path, mode: u32) -> Option<File> {
    use std::os::unix::fs::OpenOptionsExt;
    let file = File::options().write(true).custom_flags(libc::O_TMPFILE).mode(mode).open(folder);
    file.ok().filter(|file| Path::new(&descriptor_path(file)).exists())
}

#[cfg(not(target_os = "linux"))]
pub fn create_unnamed(_folder: &Path, _mode: u32) -> Option<File> {
    None
}

/// Gives a name that is still free to a file from [`create_unnamed`].
pub fn link_unnamed(file: &File, path: &Path) -> io::Result<()> {
    Ok(linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

fn descriptor_path(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}
