use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::Folder;

/// Starts an endless run, and returns once it has replaced its checkpoint.
fn start(folder: &Folder, solve: &str) -> Child {
    let read = || std::fs::read(folder.0.path().join("run")).ok();
    let line = format!("{solve} --iterations 1e15 --checkpoint run --checkpoint-every 0 --json");
    let mut child = folder
        .command(&line)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut first = None;
    while first.is_none() || read() == first {
        assert!(child.try_wait().unwrap().is_none(), "the run ended");
        first = first.or_else(read);
        sleep(Duration::from_millis(1));
    }
    child
}

/// Goes on a little past the checkpoint, and compares with a run that was never stopped.
fn resumes_as_if_unbroken(folder: &Folder, solve: &str) -> u64 {
    let saved = folder.json(&format!("{solve} --iterations 0 --checkpoint run"))["iterations"]
        .as_u64()
        .unwrap();
    for checkpoint in ["run", "unbroken"] {
        folder.json(&format!(
            "{solve} --iterations {} --checkpoint {checkpoint}",
            saved + 5
        ));
    }
    assert!(folder.read("run") == folder.read("unbroken"));
    saved
}

/// With no time between checkpoints, the program is writing one at nearly every moment.
#[test]
fn killing_the_process_during_a_checkpoint_loses_nothing() {
    for solve in [
        "solve resistance:players=7 --solver cfr+",
        "solve leduc --solver mccfr-external",
    ] {
        let folder = Folder::new();
        let mut last = 0;
        for delay in 0..6 {
            let mut child = start(&folder, solve);
            sleep(Duration::from_micros(1_700 * delay));
            child.kill().unwrap();
            child.wait().unwrap();
            let saved = resumes_as_if_unbroken(&folder, solve);
            assert!(saved > last);
            last = saved + 5;
        }
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_saves_and_prints_the_answer_so_far() {
    let folder = Folder::new();
    let solve = "solve leduc --solver dcfr";
    let child = start(&folder, solve);
    let shell = |line: &str| {
        let status = std::process::Command::new("sh").args(["-c", line]).status();
        status.unwrap().success()
    };
    // In a script's background job Ctrl-C is ignored, and stays so. A request to end acts alike.
    let is_ignored = shell("kill -INT $$");
    let signal = if is_ignored { "TERM" } else { "INT" };
    assert!(shell(&format!("kill -{signal} {}", child.id())));
    let output = child.wait_with_output().unwrap();
    let printed: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), printed["stop"].as_str()),
        (Some(130), Some("cancelled"))
    );
    assert_eq!(
        printed["iterations"],
        resumes_as_if_unbroken(&folder, solve)
    );
}
