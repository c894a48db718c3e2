//! A file that one run at a time adds to.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::claim::{Claim, System, in_use};
use super::destination::Destination;
use super::replace::{put_in_place, sync_folder, write_beside};

/// A file that no other run can write while this is open, with or without the file system's locks.
/// It is shared by Subrosa's crates, and is not part of the API.
///
/// Where another run has the file, or has taken it over, a call fails with
/// [`ResourceBusy`](io::ErrorKind::ResourceBusy).
#[derive(Debug)]
pub struct ExclusiveFile {
    path: PathBuf,
    /// `None` only while the file is being replaced.
    file: Option<File>,
    /// The length that our own writes have given it.
    length: u64,
    is_new: bool,
    system: System,
    claim: Claim,
}

impl ExclusiveFile {
    /// Opens the file, or creates it. One that it creates and that stays empty is deleted again.
    ///
    /// # Errors
    ///
    /// If it is in use, is not an ordinary file, or cannot be written.
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::open_on(path, System::REAL)
    }

    fn open_on(path: &Path, system: System) -> io::Result<Self> {
        let path = match Destination::of(path)? {
            Destination::File(path) => path,
            _ if path.is_file() => fs::canonicalize(path)?,
            _ => return Err(io::Error::other("not an ordinary file")),
        };
        let claim = Claim::new(&path, system)?;
        let is_new = !path.try_exists()?;
        let file = open_locked(&path, system)?;
        Ok(Self {
            length: file.metadata()?.len(),
            file: Some(file),
            path,
            is_new,
            system,
            claim,
        })
    }

    /// Its length in bytes.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// The file to read, from its start.
    ///
    /// # Errors
    ///
    /// If it cannot be read.
    pub fn contents(&self) -> io::Result<&File> {
        let mut file = self.handle()?;
        file.rewind()?;
        Ok(file)
    }

    /// Adds `bytes` in one call, so that a kill can tear only the last that were added.
    ///
    /// # Errors
    ///
    /// If it cannot be written, or another run has taken it over.
    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.claim.confirm_lately()?;
        let mut file = self.handle()?;
        if !OPENS_TO_APPEND {
            file.seek(SeekFrom::End(0))?;
        }
        if let Err(error) = file.write_all(bytes) {
            // A full disk may have taken a part, and whatever came next would be joined to it.
            let _ = file.set_len(self.length);
            return Err(error);
        }
        self.length += bytes.len() as u64;
        Ok(())
    }

    /// Cuts it to `length` bytes.
    ///
    /// # Errors
    ///
    /// If it cannot be written, or another run has written to it.
    pub fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.check_untouched()?;
        self.handle()?.set_len(length)?;
        self.length = length;
        Ok(())
    }

    /// Replaces it as [`replace_file`](crate::replace_file) does, and stays its only writer.
    /// `write` is given the old contents.
    ///
    /// # Errors
    ///
    /// If `write` fails, the file cannot be written, or another run has written to it.
    pub fn replace<E: From<io::Error>>(
        &mut self,
        write: impl FnOnce(&File, &mut dyn Write) -> Result<(), E>,
    ) -> Result<(), E> {
        let old = self.contents()?;
        let replacement = write_beside(&self.path, |out| write(old, out))?;
        self.check_untouched()?;
        // Windows may refuse to rename over an open file, and NFS would keep it under another name.
        self.file = None;
        put_in_place(replacement, &self.path)?;
        let file = open_locked(&self.path, self.system)?;
        self.length = file.metadata()?.len();
        self.file = Some(file);
        Ok(())
    }

    /// Makes what was written outlast a loss of power. Over NFS a failed write may show only now.
    ///
    /// # Errors
    ///
    /// If it cannot be written, or another run has written to it.
    pub fn sync(&self) -> io::Result<()> {
        self.handle()?.sync_all()?;
        self.check_untouched()?;
        sync_folder(&self.path)
    }

    fn handle(&self) -> io::Result<&File> {
        let closed = || io::Error::other("the file was closed by an earlier failure");
        self.file.as_ref().ok_or_else(closed)
    }

    /// A program that knows nothing of claims may have written too, and its work must not be lost.
    fn check_untouched(&self) -> io::Result<()> {
        self.claim.confirm()?;
        if fs::metadata(&self.path)?.len() == self.length {
            Ok(())
        } else {
            Err(in_use())
        }
    }
}

/// On Windows a handle that only appends can be neither locked nor truncated.
const OPENS_TO_APPEND: bool = !cfg!(windows);

/// The system's lock on the file itself stops a run that reaches it by another name, or that is of
/// a release without claims.
fn open_locked(path: &Path, system: System) -> io::Result<File> {
    let file = File::options()
        .read(true)
        .write(true)
        .append(OPENS_TO_APPEND)
        .create(true)
        .truncate(false)
        .open(path)?;
    if system.lock(&file)? && cfg!(windows) {
        // There a lock would shut out readers too.
        file.unlock()?;
    }
    Ok(file)
}

impl Drop for ExclusiveFile {
    fn drop(&mut self) {
        // Closing sends the last writes to an NFS server, so it comes before the claim is given up.
        self.file = None;
        if self.is_new && self.length == 0 && self.check_untouched().is_ok() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs::TryLockError;
    use std::io::ErrorKind;
    use std::time::Duration;

    use super::*;

    const NO_LOCKS: System = System {
        try_lock: |_| Err(TryLockError::Error(ErrorKind::Unsupported.into())),
        beat: Duration::from_millis(200),
        ..System::REAL
    };
    /// Another machine, whose locks hold only there.
    const ELSEWHERE: System = System {
        try_lock: |_| Ok(()),
        machine: || "elsewhere".to_owned(),
        ..NO_LOCKS
    };

    fn is_busy<T>(result: io::Result<T>) -> bool {
        result.is_err_and(|error| error.kind() == ErrorKind::ResourceBusy)
    }

    #[test]
    fn a_second_run_is_refused_whatever_the_locks_even_after_a_replacement() {
        let pairs = [
            (System::REAL, System::REAL),
            (NO_LOCKS, NO_LOCKS),
            (NO_LOCKS, ELSEWHERE),
            (ELSEWHERE, System::REAL),
        ];
        for (first, second) in pairs {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("games");
            let mut file = ExclusiveFile::open_on(&path, first).unwrap();
            file.replace(|_, out| out.write_all(b"one ")).unwrap();
            assert!(is_busy(ExclusiveFile::open_on(&path, second)));
            file.append(b"two ").unwrap();
            drop(file);
            let mut file = ExclusiveFile::open_on(&path, second).unwrap();
            file.append(b"three").unwrap();
            drop(file);
            assert_eq!(fs::read(&path).unwrap(), b"one two three");
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        }
    }

    #[test]
    fn one_of_many_newcomers_takes_over_from_a_killed_run() {
        let machine = (NO_LOCKS.machine)();
        let left_behind = [
            String::new(),
            "subrosa 0 elsewhere 1@1 true\n7\n".to_owned(),
            format!("subrosa 0 {machine} {}@0 false\n7\n", std::process::id()),
        ];
        for claim in left_behind {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("games");
            fs::write(folder.path().join(".games.lock"), claim).unwrap();
            let opened = std::thread::scope(|scope| {
                let open = || ExclusiveFile::open_on(&path, NO_LOCKS);
                [(); 4]
                    .map(|()| scope.spawn(open))
                    .map(|thread| thread.join().unwrap())
            });
            let owners = opened.iter().flatten().filter(|file| file.sync().is_ok());
            assert_eq!(owners.count(), 1);
        }
    }

    #[test]
    fn a_run_that_was_taken_for_dead_writes_no_more() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("games");
        let claim = folder.path().join(".games.lock");
        let mut file = ExclusiveFile::open_on(&path, NO_LOCKS).unwrap();
        file.append(b"ours").unwrap();
        fs::write(&claim, "subrosa 0 elsewhere 1@1 false\n").unwrap();
        std::thread::sleep(3 * NO_LOCKS.beat);
        assert!(is_busy(file.append(b" more")));
        assert!(is_busy(file.truncate(0)));
        assert!(is_busy(file.replace(|_, out| out.write_all(b"new"))));
        drop(file);
        assert!(fs::read(&path).unwrap() == b"ours" && claim.exists());
    }

    #[test]
    fn what_another_program_added_is_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("x".repeat(255));
        let mut file = ExclusiveFile::open_on(&path, NO_LOCKS).unwrap();
        fs::write(&path, "theirs").unwrap();
        assert!(is_busy(file.replace(|_, out| out.write_all(b"ours"))));
        drop(file);
        assert_eq!(fs::read(&path).unwrap(), b"theirs");
    }
}
