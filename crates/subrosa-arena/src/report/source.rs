//! Where a report finds its games again, to merge them.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

use crate::record::Place;

/// A copy that grows past this many bytes moves from memory to a temporary file.
const MOST_IN_MEMORY: usize = 16 << 20;

#[derive(Clone, Debug)]
pub(super) enum Source {
    /// It is opened for each line, since there may be more shards than a process can hold open.
    File(PathBuf),
    /// The lines of something that can be read only once.
    Copy(Arc<Mutex<SpooledTempFile>>),
}

impl Source {
    pub(super) fn new_copy() -> Self {
        Self::Copy(Arc::new(Mutex::new(SpooledTempFile::new(MOST_IN_MEMORY))))
    }

    /// Where to find again the line `text`, which was read at `place`.
    pub(super) fn keep(&self, place: Place, text: &[u8]) -> io::Result<Place> {
        let Self::Copy(copy) = self else {
            return Ok(place);
        };
        let mut copy = copy.lock().unwrap_or_else(PoisonError::into_inner);
        let offset = copy.seek(SeekFrom::End(0))?;
        copy.write_all(text)?;
        Ok(Place::new(offset, text))
    }

    pub(super) fn read(&self, place: Place) -> io::Result<Vec<u8>> {
        match self {
            Self::File(path) => {
                File::open(path)
                    .and_then(|file| place.read(file))
                    .map_err(|error| {
                        io::Error::new(error.kind(), format!("{}: {error}", path.display()))
                    })
            }
            Self::Copy(copy) => {
                place.read(&mut *copy.lock().unwrap_or_else(PoisonError::into_inner))
            }
        }
    }
}
