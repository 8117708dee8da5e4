//! How much more memory the cgroups of this process allow, in version 1 or 2.

use std::fs;
use std::path::{Path, PathBuf};

/// The files of one version.
struct Version {
    /// The type of its file system, and where that is usually mounted.
    file_system: &'static str,
    usual_mount: &'static str,
    limits: &'static [&'static str],
    /// The keys in `memory.stat` for what is held. The file cache gives way, so it does not count.
    held: [&'static str; 2],
}

const VERSION_1: Version = Version {
    file_system: "cgroup",
    usual_mount: "/sys/fs/cgroup/memory",
    limits: &["memory.limit_in_bytes"],
    held: ["total_rss", "total_shmem"],
};

/// Beyond `memory.high` a job is not killed, but slowed until it hardly moves.
const VERSION_2: Version = Version {
    file_system: "cgroup2",
    usual_mount: "/sys/fs/cgroup",
    limits: &["memory.max", "memory.high"],
    held: ["anon", "shmem"],
};

/// The least room in the process's memory cgroup and those above it. All paths start at `root`.
pub(super) fn room(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let mounts = fs::read_to_string(root.join("proc/self/mountinfo")).unwrap_or_default();
    let room = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let version = match controllers {
            "" => &VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => &VERSION_1,
            _ => return None,
        };
        let mut mounts = Vec::from_iter(mounts.lines().filter_map(|line| version.mount(line)));
        mounts.push((PathBuf::from("/"), version.usual_mount.into()));
        let rooms = mounts.iter().filter_map(|(top, mount_point)| {
            let folder = root.join(mount_point.strip_prefix("/").ok()?);
            // The last ancestor is the mount point, where a container sees its own group.
            let levels = Path::new(group).strip_prefix(top).ok()?.ancestors();
            levels.filter_map(|level| version.room_in(&folder.join(level))).min()
        });
        rooms.min()
    };
    memberships.lines().filter_map(room).min()
}

impl Version {
    /// The topmost group and the mount point, if this line of `mountinfo` mounts memory cgroups.
    fn mount(&self, line: &str) -> Option<(PathBuf, PathBuf)> {
        let (place, kind) = line.split_once(" - ")?;
        let [file_system, _, options] = Vec::from_iter(kind.split(' '))[..] else { return None };
        let has_memory =
            file_system == "cgroup2" || options.split(',').any(|name| name == "memory");
        let mut paths = place.split(' ').skip(3).map(|path| path.replace("\\040", " ").into());
        (file_system == self.file_system && has_memory).then_some((paths.next()?, paths.next()?))
    }

    fn room_in(&self, group: &Path) -> Option<u64> {
        let read = |file: &str| fs::read_to_string(group.join(file)).ok();
        let statistics = read("memory.stat").unwrap_or_default();
        let own = self.limits.iter().filter_map(|file| read(file)?.trim().parse().ok());
        // Version 1 also tells the least limit above, even of groups that a container cannot see.
        let limits = own.chain(field(&statistics, "hierarchical_memory_limit"));
        // It says "no limit" with a number near 2^63.
        let limit = limits.min().filter(|&limit| limit < 1 << 62)?;
        let held = self.held.iter().filter_map(|key| field(&statistics, key));
        Some(limit.saturating_sub(held.sum()))
    }
}

/// The number after `key` in a text with one key and value per line.
pub(super) fn field(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        words.next().filter(|&first| first == key).and(words.next())?.parse().ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_among(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        room(root.path())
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
        assert_eq!(room_among(&files), Some(650));
        assert_eq!(room_among(&files[..2]), None);
    }

    #[test]
    fn memory_high_is_a_limit_at_any_level() {
        let files = [
            ("proc/self/cgroup", "0::/jobs/one\n"),
            ("sys/fs/cgroup/jobs/one/memory.max", "900\n"),
            ("sys/fs/cgroup/jobs/one/memory.high", "800\n"),
            ("sys/fs/cgroup/jobs/memory.max", "max\n"),
            ("sys/fs/cgroup/jobs/memory.high", "700\n"),
        ];
        assert_eq!([2, 3, 5].map(|count| room_among(&files[..count])), [900, 800, 700].map(Some));
    }

    #[test]
    fn a_container_finds_its_version_1_limit_at_the_mount_point() {
        let membership = ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n0::/\n");
        let limit = "sys/fs/cgroup/memory/memory.limit_in_bytes";
        let unlimited = (limit, "9223372036854771712\n");
        assert_eq!(room_among(&[membership, (limit, "4096\n")]), Some(4096));
        assert_eq!(room_among(&[membership, unlimited]), None);
        let hidden_parent =
            ("sys/fs/cgroup/memory/memory.stat", "hierarchical_memory_limit 900\ntotal_rss 100\n");
        assert_eq!(room_among(&[membership, unlimited, hidden_parent]), Some(800));
    }

    #[test]
    fn groups_are_found_below_the_top_of_their_mount() {
        let mounts = "31 30 0:27 / /groups/cpu rw - cgroup cgroup rw,cpu\n\
                      32 30 0:28 /docker/abc /my\\040groups rw master:9 - cgroup cgroup rw,memory\n";
        let files = [
            ("proc/self/cgroup", "4:memory:/docker/abc/jobs/one\n"),
            ("proc/self/mountinfo", mounts),
            ("groups/cpu/memory.limit_in_bytes", "1\n"),
            ("my groups/jobs/memory.limit_in_bytes", "4096\n"),
        ];
        assert_eq!(room_among(&files), Some(4096));
    }
}
