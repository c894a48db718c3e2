//! From the bytes of a file to its text. Game files, solutions and table logs all come through
//! here. It is shared by Subrosa's crates, and is no part of the API.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use subrosa_core::{Limit, Limits};

/// The most bytes in a file.
pub fn max_bytes(limits: Limits) -> u64 {
    limits.get(Limit::Memory) / 4
}

/// The file's contents, or `None` if there are too many.
///
/// # Errors
///
/// If it cannot be read.
pub fn read_bytes(path: &Path, limits: Limits) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let stated = file.metadata()?.len();
    if stated > max_bytes(limits) {
        return Ok(None);
    }
    // A pipe or a device states no length.
    read_limited(file, Vec::with_capacity(stated as usize), limits)
}

/// `bytes` with the rest of a stream added, or `None` if that makes too many.
///
/// # Errors
///
/// If it cannot be read.
pub fn read_limited(
    input: impl Read,
    mut bytes: Vec<u8>,
    limits: Limits,
) -> io::Result<Option<Vec<u8>>> {
    let most = max_bytes(limits);
    input.take(most + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= most).then_some(bytes))
}

/// The text, and whether any of it had to be taken as Windows-1252.
pub fn decode(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    // Every format starts with ASCII, so a zero byte there shows UTF-16 that has no mark.
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=127, ..] => (UTF_16BE, 0),
        [1..=127, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    if encoding != UTF_8 {
        return (encoding.decode_without_bom_handling(bytes).0, false);
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.into(), false);
    }
    // Only the bytes that are not UTF-8 are converted, so a stray byte spoils no other label.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    (text.into(), true)
}
