//! Saving an iterative solver, and resuming it so that the run equals an unbroken one.
//!
//! [`Driver::run_with_checkpoint`](crate::Driver::run_with_checkpoint) does both as it goes.
//! `docs/formats.md` describes the file.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::{Fingerprint, Iterative, replace_file};

const MAGIC: &[u8] = b"subrosa-checkpoint\n";
const VERSION: u64 = 1;

/// An iterative solver whose whole state can be stored.
pub trait Resumable: Iterative {
    /// The game that the state belongs to, by one digest or more. A checkpoint must agree with as
    /// many of them as it holds.
    fn fingerprints(&self) -> Vec<Fingerprint>;

    /// The solver and every setting that affects its results, as a line of text.
    fn settings(&self) -> String;

    /// Writes the state.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()>;

    /// Replaces the state by all that is in `input`, or fails and leaves it as it was.
    ///
    /// # Errors
    ///
    /// If `input` is not a state that [`encode`](Self::encode) wrote.
    fn decode(&mut self, input: Decoder<'_>) -> Result<(), CheckpointError>;
}

/// Why a checkpoint cannot be written or resumed. A refused file is left as it is.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// The file could not be read or written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file is something else.
    #[error("the file is not a Subrosa checkpoint")]
    NotACheckpoint,
    /// It has this version, which a later release wrote.
    #[error("the checkpoint has format version {0}, and this release reads version {VERSION}")]
    UnknownVersion(u64),
    /// It is cut short or altered.
    #[error("the checkpoint is damaged")]
    Damaged,
    /// It belongs to another game.
    #[error("the checkpoint is for another game")]
    WrongGame,
    /// It belongs to another solver, or to other settings.
    #[error("the checkpoint was made by \"{stored}\", and this run is \"{current}\"")]
    #[non_exhaustive]
    WrongSettings {
        /// The file's solver and settings.
        stored: String,
        /// The running solver's.
        current: String,
    },
    /// It holds a run on the game with its symmetries folded, and this solver was told not to fold.
    #[error(
        "the checkpoint was made with the game's symmetries folded, and this run has folding off"
    )]
    Folded,
    /// It is whole, and yet no run of this solver could have written it, for this reason.
    #[error("no run could have written the checkpoint: {0}")]
    Impossible(String),
}

crate::debug_as_display!(CheckpointError);

/// Writes `solver`'s state to `path`, which is replaced whole or not at all.
///
/// # Errors
///
/// If the file cannot be written.
pub fn save(solver: &impl Resumable, path: impl AsRef<Path>) -> Result<(), CheckpointError> {
    let header = [join(&solver.fingerprints()), solver.settings()];
    write_file(path.as_ref(), &header, &|out| solver.encode(out))
}

/// Gives `solver` the state in `path`.
///
/// # Errors
///
/// If the file cannot be read, is damaged, or is of another game or other settings.
pub fn load(solver: &mut impl Resumable, path: impl AsRef<Path>) -> Result<(), CheckpointError> {
    let body = read_body(path.as_ref())?;
    let mut input = Decoder(&body);
    match input.integer()? {
        VERSION => {}
        version => return Err(CheckpointError::UnknownVersion(version)),
    }
    let stored_game = input.text()?;
    let stored_settings = input.text()?;
    if stored_settings != solver.settings() {
        return Err(CheckpointError::WrongSettings {
            stored: stored_settings.to_owned(),
            current: solver.settings(),
        });
    }
    let actual_game = join(&solver.fingerprints());
    let mut digests = stored_game.split(' ').zip(actual_game.split_whitespace());
    if digests.any(|(stored, actual)| stored != actual) {
        return Err(CheckpointError::WrongGame);
    }
    solver.decode(input)
}

fn join(fingerprints: &[Fingerprint]) -> String {
    let texts: Vec<_> = fingerprints.iter().map(Fingerprint::to_string).collect();
    texts.join(" ")
}

fn write_file(
    path: &Path,
    header: &[String],
    encode: &dyn Fn(&mut Encoder<'_>) -> io::Result<()>,
) -> Result<(), CheckpointError> {
    let written = replace_file(path, |file| {
        let mut out = Encoder {
            file,
            digest: Sha256::new(),
        };
        out.bytes(MAGIC)?;
        out.integer(VERSION)?;
        for text in header {
            out.text(text)?;
        }
        encode(&mut out)?;
        out.file.write_all(&out.digest.finalize())
    });
    Ok(written?)
}

/// What lies between the file's first line and its digest, once both have been checked.
fn read_body(path: &Path) -> Result<Vec<u8>, CheckpointError> {
    let mut file = File::open(path)?;
    // The first line is read alone, so that a large file of another kind is not read at all.
    let mut magic = Vec::new();
    (&mut file)
        .take(MAGIC.len() as u64)
        .read_to_end(&mut magic)?;
    if magic != MAGIC {
        return Err(CheckpointError::NotACheckpoint);
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    let (body, digest) = bytes
        .split_last_chunk::<32>()
        .ok_or(CheckpointError::Damaged)?;
    if Sha256::new_with_prefix(MAGIC).chain_update(body).finalize()[..] != digest[..] {
        return Err(CheckpointError::Damaged);
    }
    bytes.truncate(body.len());
    Ok(bytes)
}

/// Writes a checkpoint's fields, little-endian.
pub struct Encoder<'f> {
    file: &'f mut dyn Write,
    digest: Sha256,
}

impl Encoder<'_> {
    /// Writes eight bytes.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn integer(&mut self, value: u64) -> io::Result<()> {
        self.bytes(&value.to_le_bytes())
    }

    /// Writes a float's exact bits.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn float(&mut self, value: f64) -> io::Result<()> {
        self.integer(value.to_bits())
    }

    /// Writes a length and that many bytes of UTF-8.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.integer(text.len() as u64)?;
        self.bytes(text.as_bytes())
    }

    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.digest.update(bytes);
        self.file.write_all(bytes)
    }
}

impl std::fmt::Debug for Encoder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}

/// Reads what an [`Encoder`] wrote. Where the bytes are not that, the checkpoint is damaged.
#[derive(Debug)]
pub struct Decoder<'b>(&'b [u8]);

impl<'b> Decoder<'b> {
    /// Reads an integer.
    ///
    /// # Errors
    ///
    /// If the next bytes are not one.
    pub fn integer(&mut self) -> Result<u64, CheckpointError> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(CheckpointError::Damaged)?;
        self.0 = rest;
        Ok(u64::from_le_bytes(*bytes))
    }

    /// Reads a finite float.
    ///
    /// # Errors
    ///
    /// If the next bytes are not one.
    pub fn float(&mut self) -> Result<f64, CheckpointError> {
        Some(f64::from_bits(self.integer()?))
            .filter(|value| value.is_finite())
            .ok_or(CheckpointError::Damaged)
    }

    /// Reads a text.
    ///
    /// # Errors
    ///
    /// If the next bytes are not one.
    pub fn text(&mut self) -> Result<&'b str, CheckpointError> {
        let bytes = usize::try_from(self.integer()?)
            .ok()
            .and_then(|length| self.0.split_off(..length));
        bytes
            .and_then(|bytes| str::from_utf8(bytes).ok())
            .ok_or(CheckpointError::Damaged)
    }

    /// Whether everything has been read.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
