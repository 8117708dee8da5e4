//! Files that are written aside and then renamed over their targets.
//!
//! Where the file system allows, a file has no name until it is complete, so that not even
//! SIGKILL leaves it behind. Elsewhere it has a hidden name that `system::exit` knows of.
//! Nothing is synced: the promise covers a failing process, not a failing machine.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::replace;
use crate::system::exit::{self, Temporary};
use crate::system::files;

/// The future content of `target`. Dropping it leaves no trace.
pub struct Staged {
    file: File,
    name: Option<Temporary>,
    target: PathBuf,
    lost: Vec<String>,
}

impl Staged {
    /// An empty file in the folder of `target`, like the file there in all but its content.
    pub fn beside(target: &Path) -> io::Result<Staged> {
        let old = fs::metadata(target).ok();
        let folder = folder_of(target);
        replace::ensure_possible(folder, target, old.as_ref())?;
        // Nobody else may open the file before it has the old one's permissions.
        let mode = if old.is_some() { 0o600 } else { 0o666 };
        let (file, name) = match files::create_unnamed(folder, mode) {
            Some(file) => (file, None),
            None => {
                let create = |path: &Path| {
                    File::options().write(true).create_new(true).mode(mode).open(path)
                };
                let (file, name) = Temporary::create(folder, create).map_err(|error| {
                    io::Error::new(
                        error.kind(),
                        format!("cannot add a file to its folder: {error}"),
                    )
                })?;
                (file, Some(name))
            }
        };
        let lost = old.map_or(Ok(Vec::new()), |old| replace::inherit(&file, target, &old))?;
        Ok(Staged { file, name, target: target.into(), lost })
    }

    /// What the old file has and this one could not be given, such as its owner.
    pub fn lost(&self) -> &[String] {
        &self.lost
    }

    pub fn file(&self) -> &File {
        &self.file
    }
}

/// Renames all files over their targets. If one fails, those before it are taken back.
pub fn commit(staged: Vec<Staged>) -> Result<()> {
    let failure = |target: &Path| format!("cannot write {}", target.display());
    let count = staged.len();
    if count == 0 {
        return Ok(());
    }
    exit::uninterrupted(|| {
        // First all that needs room on the disk or in memory.
        let mut moves = Vec::new();
        for Staged { file, name, target, .. } in staged {
            let link =
                || Temporary::create(folder_of(&target), |path| files::link_unnamed(&file, path));
            let new = name.map_or_else(|| link().map(|linked| linked.1), Ok);
            let new = new.and_then(|new| files::close(file).map(|()| new));
            let new = new.with_context(|| failure(&target))?;
            let old = (moves.len() + 1 < count).then(|| {
                Temporary::create(folder_of(&target), |path| fs::hard_link(&target, path))
            });
            moves.push((new, old, target));
        }
        for (done, (new, _, target)) in moves.iter().enumerate() {
            if let Err(error) = fs::rename(new.path(), target) {
                for (_, old, target) in &moves[..done] {
                    _ = match old {
                        Some(Ok(((), old))) => fs::rename(old.path(), target),
                        Some(Err(why)) if why.kind() == ErrorKind::NotFound => {
                            fs::remove_file(target)
                        }
                        _ => Ok(()),
                    };
                }
                return Err(error).with_context(|| failure(target));
            }
        }
        Ok(())
    })
}

fn folder_of(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}
