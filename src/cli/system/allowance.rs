//! How much more memory the machine, the cgroups and `ulimit` let this process take.

use std::fs;
use std::path::Path;

/// An amount of memory, and who set it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Allowance {
    pub bytes: u64,
    pub set_by: &'static str,
}

/// The least of all allowances, less a sixteenth for stacks, code and the allocator's own waste.
pub fn left() -> Option<Allowance> {
    let root = Path::new("/");
    let all = [
        (machine(root).or_else(physical_memory), "the machine"),
        (cgroups(root), "the cgroup"),
        (ulimit().map(|limit| limit.saturating_sub(mapped(root).unwrap_or(0))), "ulimit"),
    ];
    let known = all.into_iter().filter_map(|(bytes, set_by)| Some((bytes?, set_by)));
    known.map(|(bytes, set_by)| Allowance { bytes: bytes - bytes / 16, set_by }).min()
}

/// The lower of `ulimit -v` and `ulimit -d`, if either is set. It reads no file.
pub fn ulimit() -> Option<u64> {
    let soft_limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the call writes only to `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        #[allow(clippy::unnecessary_cast, reason = "the type differs between systems")]
        (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as u64)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(soft_limit).min()
}

fn physical_memory() -> Option<u64> {
    // SAFETY: the call has no precondition.
    let setting = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    setting(libc::_SC_PHYS_PAGES)?.checked_mul(setting(libc::_SC_PAGESIZE)?)
}

/// What can be had without swapping.
fn machine(root: &Path) -> Option<u64> {
    Some(field(&root.join("proc/meminfo"), "MemAvailable:")? << 10)
}

/// The address space that is in use.
fn mapped(root: &Path) -> Option<u64> {
    Some(field(&root.join("proc/self/status"), "VmSize:")? << 10)
}

/// The least room in the process's memory cgroup and those above it, in version 1 or 2.
fn cgroups(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let room = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit_file, held) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max", ["anon", "shmem"]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes", ["total_rss", "total_shmem"])
            }
            _ => return None,
        };
        // A container sees its own group at the mount point, which is the last ancestor.
        let levels = Path::new(group.trim_start_matches('/')).ancestors().filter_map(|level| {
            let folder = root.join(mount).join(level);
            let limit = fs::read_to_string(folder.join(limit_file)).ok()?;
            // Version 1 says "no limit" with a number near 2^63.
            let limit = limit.trim().parse::<u64>().ok().filter(|&limit| limit < 1 << 62)?;
            // The file cache gives way, so it does not count.
            let held = held.iter().filter_map(|key| field(&folder.join("memory.stat"), key));
            Some(limit.saturating_sub(held.sum()))
        });
        levels.min()
    };
    memberships.lines().filter_map(room).min()
}

/// The number after `key` in a file with one key and value per line.
fn field(path: &Path, key: &str) -> Option<u64> {
    fs::read_to_string(path).ok()?.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        words.next().filter(|&first| first == key).and(words.next())?.parse().ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_tree(files: &[(&str, &str)], probe: fn(&Path) -> Option<u64>) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        probe(root.path())
    }

    #[test]
    fn a_parent_cgroup_limits_its_children() {
        let files = [
            ("proc/self/cgroup", "0::/jobs/one\n"),
            ("sys/fs/cgroup/jobs/one/memory.max", "max\n"),
            ("sys/fs/cgroup/jobs/memory.max", "1000\n"),
            ("sys/fs/cgroup/jobs/memory.stat", "anon_thp 7\nanon 300\nfile 600\nshmem 50\n"),
            ("sys/fs/cgroup/memory.max", "5000\n"),
        ];
        assert_eq!(in_tree(&files, cgroups), Some(650));
        assert_eq!(in_tree(&files[..2], cgroups), None);
    }

    #[test]
    fn a_container_finds_its_version_1_limit_at_the_mount_point() {
        let membership = ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n0::/\n");
        let limit = "sys/fs/cgroup/memory/memory.limit_in_bytes";
        assert_eq!(in_tree(&[membership, (limit, "4096\n")], cgroups), Some(4096));
        assert_eq!(in_tree(&[membership, (limit, "9223372036854771712\n")], cgroups), None);
    }

    #[test]
    fn the_machine_allows_what_is_available() {
        let meminfo = ("proc/meminfo", "MemTotal:  900 kB\nMemAvailable:   500 kB\n");
        assert_eq!(in_tree(&[meminfo], machine), Some(512_000));
        assert_eq!(in_tree(&[], machine), None);
    }
}
