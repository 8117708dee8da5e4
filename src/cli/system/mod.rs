//! What the standard library does not offer: signals, limits, the allocator and a few file calls.
//! All `unsafe` code of the binary is here, behind safe functions.

#![allow(unsafe_code)]

mod cgroup;
pub mod child;
pub mod exit;
pub mod files;
mod heap;
mod limits;
pub mod memory;
pub mod threads;

/// The result of a system call that returns -1 and sets `errno` when it fails.
fn checked(result: libc::c_int) -> std::io::Result<libc::c_int> {
    if result == -1 { Err(std::io::Error::last_os_error()) } else { Ok(result) }
}
