//! One process's claim to write a file, which needs no help from the file system's locks.
//!
//! Those may be missing (NFS without its lock daemon, Lustre without `flock`), or hold on one
//! machine only (`nolock`, `localflock`). They also go with the file when it is replaced, and on
//! Windows they shut out readers. So the claim to `NAME` is a second file, `.NAME.lock`, which is
//! created exclusively. That is atomic on Windows, and on NFS from version 3.
//!
//! It names its owner, who raises a count in it every second and deletes it at the end. A killed
//! run leaves it behind, so a newcomer must judge whether the owner lives:
//!
//! 1. If the system's lock on the claim is held, they do.
//! 2. On the same machine, the lock being free or the process being gone shows that they do not.
//! 3. Otherwise the newcomer watches the count for a while. No clocks are compared, and each look
//!    opens the file afresh, which makes NFS fetch it from the server.
//!
//! An owner who was only suspended finds another's name in the claim, and must write no more.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::Fingerprint;

/// A count that stands still for this many beats is that of a dead run.
const SILENT_BEATS: u32 = 10;
/// Most file systems allow names of 255 bytes.
const LONGEST_NAME: usize = 240;
const LONGEST_CLAIM: u64 = 4096;

/// What a claim asks of its surroundings. Tests put others in their place.
#[derive(Clone, Copy, Debug)]
pub(super) struct System {
    pub(super) try_lock: fn(&File) -> Result<(), TryLockError>,
    pub(super) machine: fn() -> String,
    pub(super) beat: Duration,
}

impl System {
    pub(super) const REAL: Self = Self {
        try_lock: File::try_lock,
        machine: this_machine,
        beat: Duration::from_secs(1),
    };

    /// Takes the system's lock on `file`, and says whether there is such a thing. Over NFS the file
    /// must be open for writing.
    pub(super) fn lock(&self, file: &File) -> io::Result<bool> {
        match (self.try_lock)(file) {
            Ok(()) => Ok(true),
            Err(TryLockError::WouldBlock) => Err(in_use()),
            Err(TryLockError::Error(_)) => Ok(false),
        }
    }
}

pub(super) fn in_use() -> io::Error {
    io::Error::new(ErrorKind::ResourceBusy, "another run is writing the file")
}

/// On Linux, a name for this boot and this container's process numbers. Elsewhere it is empty.
fn this_machine() -> String {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id");
    match (boot, fs::read_link("/proc/self/ns/pid")) {
        (Ok(boot), Ok(processes)) => format!("{}/{}", boot.trim(), processes.display()),
        _ => String::new(),
    }
}

/// On Linux, a live process's number and the time of its start, which a later one will not share.
fn live_process(number: &str) -> Option<String> {
    /// Among the fields that follow the program's name in `/proc/PID/stat`.
    const START_TIME: usize = 19;

    let status = fs::read(format!("/proc/{number}/stat")).ok()?;
    let status = String::from_utf8_lossy(&status);
    let (number, _) = status.split_once(' ')?;
    let fields: Vec<_> = status.rsplit_once(") ")?.1.split(' ').collect();
    let has_ended = matches!(fields[0], "Z" | "X");
    let start = fields.get(START_TIME).filter(|_| !has_ended)?;
    Some(format!("{number}@{start}"))
}

/// The first line of a claim: a random name, the machine, the process, and whether it has the lock.
fn owner_line(system: System, is_locked: bool) -> String {
    let name = RandomState::new().hash_one(std::process::id());
    let machine = (system.machine)();
    let process = live_process("self").unwrap_or_default();
    format!("subrosa {name:016x} {machine} {process} {is_locked}\n")
}

/// Whether the owner of the claim with this text lives, if that shows without waiting.
fn is_alive(text: &str, system: System, lock_is_free: bool) -> Option<bool> {
    let fields: Vec<_> = text.split_once('\n')?.0.split(' ').collect();
    let ["subrosa", _, machine, process, had_lock] = fields[..] else {
        return None;
    };
    if machine != (system.machine)() {
        return None;
    }
    if lock_is_free && had_lock == "true" {
        return Some(false);
    }
    let (number, _) = process.split_once('@').filter(|_| !machine.is_empty())?;
    // Where `/proc` hides the processes of other users, it hides the first one too.
    let found = live_process(number);
    if found.is_none() && !Path::new("/proc/1").exists() {
        return None;
    }
    Some(found.as_deref() == Some(process))
}

fn read_text(file: &File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.take(LONGEST_CLAIM).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The claim's text, read by its name. Windows and SMB refuse that while `own` has the lock, and
/// then nobody else can have changed it.
fn look(path: &Path, mut own: &File) -> io::Result<String> {
    read_text(&File::open(path)?).or_else(|_| {
        own.rewind()?;
        read_text(own)
    })
}

/// Returns once the claim's owner is known to be dead.
fn await_death(path: &Path, file: &File, system: System, lock_is_free: bool) -> io::Result<()> {
    const LOOKS_PER_BEAT: u32 = 4;

    let text = look(path, file)?;
    match is_alive(&text, system, lock_is_free) {
        Some(true) => return Err(in_use()),
        Some(false) => return Ok(()),
        None => {}
    }
    // Without a name in it, its owner has only just made it, or died before doing any more.
    let beats = if text.is_empty() { 2 } else { SILENT_BEATS };
    for _ in 0..beats * LOOKS_PER_BEAT {
        thread::sleep(system.beat / LOOKS_PER_BEAT);
        if look(path, file)? != text {
            return Err(in_use());
        }
    }
    Ok(())
}

/// A claim that this process has made.
#[derive(Debug)]
struct Held {
    path: PathBuf,
    file: File,
    owner: String,
    count: u64,
    /// When the claim was last seen to be ours.
    confirmed: Instant,
}

impl Held {
    fn confirm(&mut self) -> io::Result<()> {
        let asked = Instant::now();
        match look(&self.path, &self.file) {
            Ok(text) if text.starts_with(&self.owner) => {
                self.confirmed = asked;
                Ok(())
            }
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
            _ => Err(in_use()),
        }
    }

    fn write(&mut self, position: usize, text: &str) -> io::Result<()> {
        self.file.seek(io::SeekFrom::Start(position as u64))?;
        self.file.write_all(text.as_bytes())
    }

    fn beat(&mut self) -> io::Result<()> {
        self.confirm()?;
        self.count += 1;
        self.write(self.owner.len(), &format!("{}\n", self.count))?;
        // Other machines see a write only once it has reached the server.
        self.file.sync_data()
    }
}

/// The right to write one file, until this is dropped.
#[derive(Debug)]
pub(super) struct Claim {
    held: Arc<Mutex<Held>>,
    beat: Duration,
    /// The thread that raises the count, which ends when the sender is dropped.
    heart: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

fn locked(held: &Mutex<Held>) -> MutexGuard<'_, Held> {
    held.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Claim {
    /// Claims `target`. If a live run has it, the error is [`in_use`].
    pub(super) fn new(target: &Path, system: System) -> io::Result<Self> {
        const ATTEMPTS: u32 = 5;

        let name = target.file_name().unwrap_or_default().to_string_lossy();
        let path = if name.len() <= LONGEST_NAME {
            target.with_file_name(format!(".{name}.lock"))
        } else {
            target.with_file_name(format!(".{}.lock", Fingerprint::of_bytes(name.as_bytes())))
        };
        for _ in 0..ATTEMPTS {
            if let Some(held) = Self::attempt(&path, system)? {
                return Self::keep_alive(held, system.beat);
            }
        }
        Err(in_use())
    }

    /// It gives `None` if an earlier owner deleted the claim meanwhile.
    fn attempt(path: &Path, system: System) -> io::Result<Option<Held>> {
        let open = |is_new| {
            let mut options = File::options();
            options.read(true).write(true).create_new(is_new).open(path)
        };
        let take_over = || {
            // Writing through a link would let its maker have any file overwritten.
            if !fs::symlink_metadata(path)?.is_file() {
                return Err(io::Error::other("not an ordinary file"));
            }
            let file = open(false)?;
            let is_locked = system.lock(&file)?;
            await_death(path, &file, system, is_locked)?;
            file.set_len(0)?;
            let mut held = Self::sign(path, file, system, is_locked)?;
            held.file.sync_data()?;
            // Two newcomers may both have signed. The later name stands, and the other withdraws.
            thread::sleep(system.beat / 10);
            held.confirm()?;
            Ok(held)
        };
        match open(true) {
            Ok(file) => {
                // A newcomer that has the lock for a moment sees the name arrive, and gives way.
                let is_locked = system.lock(&file).unwrap_or(false);
                Self::sign(path, file, system, is_locked).map(Some)
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => match take_over() {
                Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
                Err(error) if error.kind() != ErrorKind::ResourceBusy => {
                    let reason = format!("cannot take over {}: {error}", path.display());
                    Err(io::Error::new(error.kind(), reason))
                }
                result => result.map(Some),
            },
            Err(error) => Err(error),
        }
    }

    fn sign(path: &Path, file: File, system: System, is_locked: bool) -> io::Result<Held> {
        let owner = owner_line(system, is_locked);
        let mut held = Held {
            path: path.to_owned(),
            file,
            owner: owner.clone(),
            count: 0,
            confirmed: Instant::now(),
        };
        held.write(0, &owner)?;
        Ok(held)
    }

    fn keep_alive(held: Held, beat: Duration) -> io::Result<Self> {
        let mut claim = Self {
            held: Arc::new(Mutex::new(held)),
            beat,
            heart: None,
        };
        let held = claim.held.clone();
        let (stop, stopped) = mpsc::channel();
        let heart = thread::Builder::new().spawn(move || {
            while stopped.recv_timeout(beat) == Err(RecvTimeoutError::Timeout) {
                // The next write to the claimed file meets the same trouble, and reports it.
                let _ = locked(&held).beat();
            }
        })?;
        claim.heart = Some((stop, heart));
        Ok(claim)
    }

    /// Fails if the claim is no longer ours.
    pub(super) fn confirm(&self) -> io::Result<()> {
        locked(&self.held).confirm()
    }

    /// The same, but it trusts a look so recent that nobody can have taken us for dead since.
    pub(super) fn confirm_lately(&self) -> io::Result<()> {
        let mut held = locked(&self.held);
        if held.confirmed.elapsed() < 2 * self.beat {
            Ok(())
        } else {
            held.confirm()
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some((stop, heart)) = self.heart.take() {
            drop(stop);
            let _ = heart.join();
        }
        let mut held = locked(&self.held);
        if held.confirm().is_ok() {
            // One that stays behind is taken over by the next run.
            let _ = fs::remove_file(&held.path);
        }
    }
}
