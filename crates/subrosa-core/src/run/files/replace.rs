//! Writing a file so that a crash leaves the old contents or the new, never a mixture.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::time::Duration;

use tempfile::TempPath;

use super::destination::{Destination, folder_of};

const BUFFER_BYTES: usize = 1 << 16;

/// On Windows a reader, such as a virus scanner, can hold off a rename for a moment.
const RENAME_RETRIES: u32 = if cfg!(windows) { 40 } else { 0 };
const RENAME_PAUSE: Duration = Duration::from_millis(50);

/// Replaces a file atomically: `write` fills a temporary file beside `path`, which is then synced
/// and renamed to `path`.
///
/// A symbolic link is followed, even to a file that does not exist yet, and an existing file keeps
/// its permissions. A device, a pipe or an open descriptor such as `/dev/stdout` cannot be
/// replaced, and is added to.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("notes.txt");
/// subrosa_core::replace_file(&path, |out| writeln!(out, "all or nothing"))?;
/// assert_eq!(std::fs::read_to_string(&path)?, "all or nothing\n");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// If `write` fails, or the file cannot be written. It then has its old contents, unless only the
/// last step failed, which is to sync the folder.
pub fn replace_file<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let mut stream: Box<dyn Write> = match Destination::of(path)? {
        Destination::File(path) => {
            let replacement = write_beside(&path, write)?;
            return Ok(put_in_place(replacement, &path)?);
        }
        // Opened again, these would not share their position with the program's other output.
        Destination::StandardOutput => Box::new(io::stdout()),
        Destination::StandardError => Box::new(io::stderr()),
        Destination::Stream => Box::new(File::options().append(true).open(path)?),
    };
    write_buffered(&mut stream, write)
}

fn write_buffered<E: From<io::Error>>(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut buffer)?;
    Ok(buffer.flush()?)
}

/// A temporary file beside `path`, filled, synced and closed. Dropping it deletes it.
pub(super) fn write_beside<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<TempPath, E> {
    let (mut file, temporary) = create_beside(path)?;
    write_buffered(&mut file, write)?;
    file.sync_all()?;
    Ok(temporary)
}

fn create_beside(path: &Path) -> io::Result<(File, TempPath)> {
    // `make_in` leaves the permissions to the umask, as for any other new file.
    let temporary = tempfile::Builder::new()
        .prefix(".subrosa-")
        .make_in(folder_of(path), |path| File::create_new(path))?;
    if let Ok(existing) = fs::metadata(path) {
        temporary
            .as_file()
            .set_permissions(existing.permissions())?;
    }
    Ok(temporary.into_parts())
}

/// Renames `replacement` to `path`, durably. For Windows, the caller must have closed `path`.
pub(super) fn put_in_place(mut replacement: TempPath, path: &Path) -> io::Result<()> {
    let mut retries = 0..RENAME_RETRIES;
    while let Err(error) = fs::rename(&replacement, path) {
        if retries.next().is_none() {
            return Err(error);
        }
        std::thread::sleep(RENAME_PAUSE);
    }
    replacement.disable_cleanup(true);
    sync_folder(path)
}

/// Makes the name of `path` outlast a loss of power, where that can be asked for. Windows does not
/// open a folder as a file, and some file systems do not sync one.
pub(super) fn sync_folder(path: &Path) -> io::Result<()> {
    let Ok(folder) = File::open(folder_of(path)) else {
        return Ok(());
    };
    folder.sync_all().or_else(|error| match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::Unsupported | ErrorKind::PermissionDenied => Ok(()),
        _ => Err(error),
    })
}
