//! What an output path leads to, once its symbolic links are followed.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::fd::RawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Access, OFlags, access, fcntl_getfl};

use crate::system;

/// The end of a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// A regular file or a free name, in a folder whose path is canonical.
    File(PathBuf),
    /// An open descriptor, as in `/dev/stdout`. It is written as it stands, so `>>` appends.
    Descriptor(RawFd),
    Fifo(PathBuf),
    Device(PathBuf),
}

impl Place {
    pub const STDOUT: Place = Place::Descriptor(1);

    /// Follows `path`. A dangling link leads to the free name that it holds.
    pub fn of(path: &Path) -> io::Result<Place> {
        const MAX_LINKS: usize = 40;
        let mut path = path.to_path_buf();
        for _ in 0..MAX_LINKS {
            let name = path.file_name().filter(|name| {
                // `file_name` overlooks a final `/` or `/.`.
                path.as_os_str().as_bytes().ends_with(name.as_bytes())
            });
            let name = name.ok_or(ErrorKind::IsADirectory)?;
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
            let folder = fs::canonicalize(folder.unwrap_or(Path::new(".")))?;
            let number = name.to_str().and_then(|name| name.parse().ok());
            if let Some(number) = number.filter(|_| lists_own_descriptors(&folder)) {
                return Ok(Place::Descriptor(number));
            }
            path = folder.join(name);
            match fs::symlink_metadata(&path).map(|metadata| metadata.file_type()) {
                Ok(kind) if kind.is_symlink() && !folder.starts_with("/proc") => {
                    path = folder.join(fs::read_link(&path)?);
                }
                Ok(kind) if kind.is_dir() => return Err(ErrorKind::IsADirectory.into()),
                Ok(kind) if kind.is_fifo() => return Ok(Place::Fifo(path)),
                Ok(kind) if !kind.is_file() => return Ok(Place::Device(path)),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => return Ok(Place::File(path)),
            }
        }
        Err(io::Error::from_raw_os_error(libc::ELOOP))
    }

    /// What two places share if they are one, also where a mount gives a folder a second path.
    pub fn identity(&self) -> (Option<(u64, u64)>, Place) {
        if let Place::File(path) = self
            && let (Some(folder), Some(name)) = (path.parent(), path.file_name())
            && let Ok(folder) = fs::metadata(folder)
        {
            return (Some((folder.dev(), folder.ino())), Place::File(name.into()));
        }
        (None, self.clone())
    }

    /// Whether writing to both would lose or garble one result. `/dev/null` takes any number.
    pub fn collides_with(&self, other: &Place) -> bool {
        match (self, other) {
            (Place::Device(_), _) | (_, Place::Device(_)) => false,
            _ if self.identity() == other.identity() => true,
            // As in `--map x > x`.
            (Place::File(path), open @ Place::Descriptor(_))
            | (open @ Place::Descriptor(_), Place::File(path)) => {
                fs::metadata(path).is_ok_and(|file| open.is_file(&file))
            }
            _ => false,
        }
    }

    /// Whether this is the regular file that `other` describes.
    pub fn is_file(&self, other: &Metadata) -> bool {
        let own = match self {
            Place::File(path) => fs::metadata(path),
            Place::Descriptor(_) => self.open_stream().and_then(|open| open.metadata()),
            Place::Fifo(_) | Place::Device(_) => return false,
        };
        own.is_ok_and(|own| own.is_file() && (own.dev(), own.ino()) == (other.dev(), other.ino()))
    }

    /// Fails if the place cannot be written as it is. It does not wait at a FIFO.
    pub fn ensure_writable(&self) -> io::Result<()> {
        match self {
            Place::Descriptor(_)
                if fcntl_getfl(self.open_stream()?)? & OFlags::RWMODE == OFlags::RDONLY =>
            {
                Err(io::Error::from_raw_os_error(libc::EBADF))
            }
            Place::Descriptor(_) => Ok(()),
            Place::Device(path) if fs::metadata(path)?.file_type().is_socket() => {
                Err(io::Error::other("it is a socket"))
            }
            Place::File(path) | Place::Fifo(path) | Place::Device(path) => {
                Ok(access(path, Access::WRITE_OK)?)
            }
        }
    }

    /// Opens the place for writing as it is. At a FIFO this waits for a reader.
    pub fn open_stream(&self) -> io::Result<File> {
        match self {
            Place::Descriptor(number) => system::files::duplicate(*number),
            Place::File(path) | Place::Fifo(path) | Place::Device(path) => {
                File::options().write(true).open(path)
            }
        }
    }
}

fn lists_own_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd")
        || folder == Path::new(&format!("/proc/{}/fd", std::process::id()))
}
