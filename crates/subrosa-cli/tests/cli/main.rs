//! The program, run as a user runs it.

mod advise;
mod answers;
mod arena;
mod browser;
mod clusters;
mod compare;
mod equilibria;
mod explore;
mod files;
mod interruptions;
mod matrix;
mod mediated;
mod play;
mod refine;
mod refusals;
mod reproduce;
mod solve;
mod stored;
mod train;

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// An empty folder to run in.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_subrosa"));
        command.current_dir(&self.0).args(line.split_whitespace());
        command
    }

    /// Standard output and standard error of a run that must end with `status`.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> (String, String) {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}\n{out}\n{err}");
        (out, err)
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        let (out, err) = self.run(&format!("{line} --json"), 0);
        assert_eq!(err, "");
        serde_json::from_str(&out).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn read_json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }
}

const DILEMMA: &str = r#"NFG 1 R "" { "Row" "Column" } { 2 2 } 3 3 5 0 0 5 1 1"#;
const FORGETFUL: &str = r#"EFG 2 R "" { "Driver" } p "" 1 1 "" { "exit" "on" } 0 t "" 0 p "" 1 1 0 t "" 1 "" { 4 } t "" 0"#;
