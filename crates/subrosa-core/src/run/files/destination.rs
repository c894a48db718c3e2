//! Where a path leads once its symbolic links are followed.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// A longer chain of links is taken for a loop, as Linux takes it.
const MOST_LINKS: usize = 40;

/// What writing to a path means.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Destination {
    /// An ordinary file at this path, which is no link. It need not exist.
    File(PathBuf),
    StandardOutput,
    StandardError,
    /// A device, a pipe, or some other open descriptor. It has no name to rename a file to.
    Stream,
}

impl Destination {
    /// Follows links one at a time, since the last may dangle, and since one such as `/dev/stdout`
    /// stands for an open descriptor and not for the file behind it.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..=MOST_LINKS {
            if let Some(descriptor) = Self::of_descriptor(&path) {
                return Ok(descriptor);
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder_of(&path).join(target),
                Err(_) if fs::metadata(&path).is_ok_and(|found| !found.is_file()) => {
                    return Ok(Self::Stream);
                }
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    /// Descriptors are listed in `/dev/fd`, which on Linux leads to `/proc/PID/fd`.
    fn of_descriptor(path: &Path) -> Option<Self> {
        let number: u32 = path.file_name()?.to_str()?.parse().ok()?;
        let folder = fs::canonicalize(folder_of(path)).ok()?;
        let is_own = if folder == Path::new("/dev/fd") {
            true
        } else if folder.starts_with("/proc") && folder.ends_with("fd") {
            fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own))
        } else {
            return None;
        };
        Some(match number {
            1 if is_own => Self::StandardOutput,
            2 if is_own => Self::StandardError,
            _ => Self::Stream,
        })
    }
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Whether `path` names this process's standard output, as `/dev/stdout` does.
pub fn is_standard_output(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::StandardOutput))
}

/// Whether `path` names a device, a pipe or an open descriptor, and so can only be added to.
pub fn is_stream(path: &Path) -> bool {
    !matches!(Destination::of(path), Ok(Destination::File(_)) | Err(_))
}
