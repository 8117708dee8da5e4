//! System calls on files.

use std::ffi::CString;
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd, RawFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::checked;

pub(super) fn c_path(path: &Path) -> io::Result<CString> {
    Ok(CString::new(path.as_os_str().as_bytes())?)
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
    let (from, to) = (CString::new(descriptor_path(file))?, c_path(path)?);
    let (here, follow) = (libc::AT_FDCWD, libc::AT_SYMLINK_FOLLOW);
    // SAFETY: both strings live until the call returns.
    checked(unsafe { libc::linkat(here, from.as_ptr(), here, to.as_ptr(), follow) }).map(drop)
}

fn descriptor_path(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}
