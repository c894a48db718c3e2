//! Checks on an output file, made before the work so that none is lost.

use std::fs;
use std::path::{Path, PathBuf};

use subrosa::catalog::AnyGame;

use crate::failure::Failure;

/// Refuses an `output` that cannot be written, or that is the game's file or one of `others`.
pub(crate) fn check_output(
    output: &Path,
    game: &str,
    others: Option<&Path>,
) -> Result<(), Failure> {
    let refuse = |reason: String| Err(Failure::refusal(reason).at(output));
    let inputs = AnyGame::is_path(game)
        .then_some(Path::new(game))
        .into_iter()
        .chain(others);
    if inputs.map(resolved).any(|input| input == resolved(output)) {
        return refuse("this run also uses that file, and will not overwrite it".to_owned());
    }
    match fs::metadata(output) {
        _ if output.to_string_lossy().ends_with(std::path::is_separator) => {
            refuse("that is a folder".to_owned())
        }
        Ok(existing) if existing.is_dir() => refuse("that is a folder".to_owned()),
        Ok(existing) if !existing.is_file() => Ok(()),
        _ => tempfile::tempfile_in(folder(&resolved(output)))
            .map(drop)
            .or_else(|error| refuse(format!("cannot write there: {}", error.kind()))),
    }
}

fn folder(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The path without links, whether or not its last part exists.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = |_| {
        fs::canonicalize(folder(path))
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
