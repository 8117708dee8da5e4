//! What it takes to rename a new file over an old one: that the system will allow it, and that
//! the new file has all that the old one had beside its content.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use rustix::fs::{Access, access};
use xattr::FileExt;

/// Where Linux keeps a file's access control list.
const ACL: &str = "system.posix_acl_access";
/// Attributes that vouch for the content, so that writing it in place would void them too.
const OF_THE_CONTENT: [&str; 3] = ["security.capability", "security.ima", "security.evm"];

/// Fails if a file in `folder` could not be renamed to `target`, where the file `old` may be.
/// A file that the user may not write to is refused as well, which a rename would not notice.
pub fn ensure_possible(folder: &Path, target: &Path, old: Option<&Metadata>) -> io::Result<()> {
    let refuse = |why: &str| Err(io::Error::new(io::ErrorKind::PermissionDenied, why));
    let lock = Lock::on(folder).filter(|&lock| lock != Lock::MountPoint);
    if lock.is_some() {
        return refuse("its folder is immutable or append-only");
    }
    let Some(old) = old else { return Ok(()) };
    match Lock::on(target) {
        Some(Lock::Unchangeable) => return refuse("the file is immutable or append-only"),
        Some(Lock::MountPoint) => {
            return refuse(
                "a mount point cannot be replaced; to write into it, use > in place of -o",
            );
        }
        None => access(target, Access::WRITE_OK)?,
    }
    const STICKY: u32 = 0o1000;
    let (folder, user) = (fs::metadata(folder)?, rustix::process::geteuid().as_raw());
    if folder.mode() & STICKY != 0 && ![0, old.uid(), folder.uid()].contains(&user) {
        return refuse(
            "the file is another user's, and its folder is sticky, so only they can replace it",
        );
    }
    Ok(())
}

/// What keeps even root from renaming a file.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
enum Lock {
    Unchangeable,
    MountPoint,
}

impl Lock {
    #[cfg(target_os = "linux")]
    fn on(path: &Path) -> Option<Lock> {
        use rustix::fs::{AtFlags, CWD, StatxAttributes as Has, StatxFlags, statx};
        let has = statx(CWD, path, AtFlags::empty(), StatxFlags::empty()).ok()?.stx_attributes;
        if has.intersects(Has::IMMUTABLE | Has::APPEND) {
            return Some(Lock::Unchangeable);
        }
        has.contains(Has::MOUNT_ROOT).then_some(Lock::MountPoint)
    }

    #[cfg(not(target_os = "linux"))]
    fn on(_path: &Path) -> Option<Lock> {
        None
    }
}

/// Gives `file` the extended attributes, ACL, owner, group and mode of the file `old` at `target`.
/// Returns the names of those that it could not give.
pub fn inherit(file: &File, target: &Path, old: &Metadata) -> io::Result<Vec<String>> {
    let mut lost = Vec::new();
    // The folder's default list may have given the new file one that the old file has not.
    _ = file.remove_xattr(ACL);
    // The list goes last, since it may take away the right to set the others.
    let mut names = Vec::from_iter(xattr::list(target).into_iter().flatten());
    names.retain(|name| !OF_THE_CONTENT.iter().any(|bound| name == bound));
    names.sort_by_key(|name| name == ACL);
    for name in names {
        let copy = || match xattr::get(target, &name)? {
            Some(value) if file.get_xattr(&name)?.as_ref() != Some(&value) => {
                file.set_xattr(&name, &value)
            }
            _ => Ok(()),
        };
        if copy().is_err() {
            lost.push(if name == ACL {
                "ACL".into()
            } else {
                format!("attribute {}", name.display())
            });
        }
    }
    // Only root may give a file away, and some file systems have no permissions. A change of owner
    // clears the set-ID bits, so the mode comes after it.
    _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
    _ = file.set_permissions(old.permissions());
    let new = file.metadata()?;
    let differences = [
        ("owner", new.uid() != old.uid()),
        ("group", new.gid() != old.gid()),
        ("mode", new.mode() != old.mode()),
    ];
    lost.extend(
        differences.iter().filter(|(_, differs)| *differs).map(|(what, _)| what.to_string()),
    );
    Ok(lost)
}
