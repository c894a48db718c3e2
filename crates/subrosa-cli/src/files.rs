//! The files that commands are given: `-` for a standard stream, and checks on an output.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use subrosa::catalog::AnyGame;
use subrosa::formats::text::max_bytes;
use subrosa::{Limits, folder_of, replace_file};

use crate::failure::Failure;
use crate::output::print;

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Standard input, for the first file that it is to stand for.
pub(crate) fn claim_standard_input() -> io::Result<io::Stdin> {
    static IS_CLAIMED: AtomicBool = AtomicBool::new(false);
    if IS_CLAIMED.swap(true, Ordering::Relaxed) {
        return Err(io::Error::other(
            "standard input can stand for only one file",
        ));
    }
    Ok(io::stdin())
}

/// Standard input, up to one byte past the largest file, which is enough for a reader to refuse it.
pub(crate) fn read_standard_input(limits: Limits) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = max_bytes(limits) + 1;
    claim_standard_input()?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether `path` is standard output, as `-` or under a name such as `/dev/stdout`.
pub(crate) fn is_printed(path: &Path) -> bool {
    is_standard(path) || subrosa::is_standard_output(path)
}

/// Whether one of the files `out` and `plot` has standard output to itself.
///
/// `-` never shares it. A name such as `/dev/stdout` does with `--json`, which scripts rely on.
pub(crate) fn output_is_taken(
    json: bool,
    out: Option<&Path>,
    plot: Option<&Path>,
) -> Result<bool, Failure> {
    let wants = [
        ("--out", out.is_some_and(is_standard)),
        ("--plot", plot.is_some_and(is_standard)),
        ("--json", json),
    ];
    let mut flags = wants
        .into_iter()
        .filter_map(|(flag, wants)| wants.then_some(flag));
    match (flags.next(), flags.next()) {
        (Some(one), Some(other)) => {
            let reason = format!("{one} and {other} cannot both go to standard output");
            Err(Failure::refusal(reason).hint(format!("give {one} a file")))
        }
        _ => Ok(!json && out.into_iter().chain(plot).any(is_printed)),
    }
}

/// Has `fill` write the file at `path`, which is replaced whole or not at all, or standard output.
pub(crate) fn write_output(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    if is_standard(path) {
        print(fill)
    } else {
        replace_file(path, fill).map_err(|error| Failure::from(error).at(path))
    }
}

/// Refuses an `output` that cannot be written, or that is the game's file or one of `others`.
pub(crate) fn check_output(
    output: &Path,
    game: &str,
    others: Option<&Path>,
) -> Result<(), Failure> {
    if is_standard(output) {
        return Ok(());
    }
    let refuse = |reason: String| Err(Failure::refusal(reason).at(output));
    let game_file = AnyGame::is_path(game).then_some(Path::new(game));
    let inputs = game_file.into_iter().chain(others);
    let inputs = inputs.filter(|input| !is_standard(input));
    if inputs.map(resolved).any(|input| input == resolved(output)) {
        return refuse("this run also uses that file, and will not overwrite it".to_owned());
    }
    match fs::metadata(output) {
        _ if output.to_string_lossy().ends_with(std::path::is_separator) => {
            refuse("that is a folder".to_owned())
        }
        Ok(existing) if existing.is_dir() => refuse("that is a folder".to_owned()),
        Ok(existing) if !existing.is_file() => Ok(()),
        _ => tempfile::tempfile_in(folder_of(&resolved(output)))
            .map(drop)
            .or_else(|error| refuse(format!("cannot write there: {}", error.kind()))),
    }
}

/// The path without links, whether or not its last part exists.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = |_| {
        fs::canonicalize(folder_of(path))
            .map(|folder| folder.join(path.file_name().unwrap_or_default()))
    };
    fs::canonicalize(path)
        .or_else(in_folder)
        .unwrap_or_else(|_| path.to_owned())
}

/// The extension, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
