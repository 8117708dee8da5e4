//! How much more memory the machine, the cgroups and `ulimit` let this process take.

use std::fs;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

use super::cgroup;

/// An amount of memory, and who set it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limit {
    pub bytes: u64,
    pub set_by: &'static str,
}

/// The least of all limits, less a sixteenth for stacks, code and the allocator's own waste.
pub fn left() -> Option<Limit> {
    // What can be had without swapping.
    let available = reported("/proc/meminfo", "MemAvailable:");
    let mapped = || reported("/proc/self/status", "VmSize:").unwrap_or(0);
    let all = [
        (available.or_else(physical_memory), "the machine"),
        (cgroup::room(Path::new("/")), "the cgroup"),
        (ulimit().map(|limit| limit.saturating_sub(mapped())), "ulimit"),
    ];
    let known = all.into_iter().filter_map(|(bytes, set_by)| Some((bytes?, set_by)));
    known.map(|(bytes, set_by)| Limit { bytes: bytes - bytes / 16, set_by }).min()
}

/// The lower of `ulimit -v` and `ulimit -d`, if either is set. It reads no file.
pub fn ulimit() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()
}

fn physical_memory() -> Option<u64> {
    // SAFETY: the call has no precondition.
    let setting = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    setting(libc::_SC_PHYS_PAGES)?.checked_mul(setting(libc::_SC_PAGESIZE)?)
}

/// An amount that a file under `/proc` gives in KiB.
fn reported(file: &str, key: &str) -> Option<u64> {
    Some(cgroup::field(&fs::read_to_string(file).ok()?, key)? << 10)
}

#[test]
#[cfg(target_os = "linux")]
fn the_machine_reports_less_than_it_has() {
    let available = reported("/proc/meminfo", "MemAvailable:").unwrap();
    assert!(1 << 20 < available && available <= physical_memory().unwrap());
}
