//! Ctrl-C and requests to terminate.
//!
//! A signal that the program was started with ignored stays ignored. That is how `nohup` shields a
//! run from a hang-up, and how a script shields its background jobs from Ctrl-C.

/// From now on calls `handler`, on a thread of its own, at each interrupt, hang-up or request to
/// terminate. Call it once.
///
/// A signal that cannot be caught keeps its default action, which files are safe against too.
#[cfg(unix)]
pub(crate) fn on_interrupt(mut handler: impl FnMut() + Send + 'static) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    // The thread starts first, since a signal that is caught with nobody listening would be lost.
    let Ok(mut signals) = Signals::new([0; 0]) else {
        return;
    };
    let caught = signals.handle();
    let listen = move || {
        for _ in &mut signals {
            handler();
        }
    };
    if std::thread::Builder::new().spawn(listen).is_err() {
        return;
    }
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        if is_ignored_by_status(signal).or_else(|| is_ignored_by_child(signal)) == Some(false) {
            let _ = caught.add_signal(signal);
        }
    }
}

/// From now on calls `handler`, on a thread of its own, at each Ctrl-C or Ctrl-Break. Call it once.
///
/// Windows itself calls no handler in a process that ignores Ctrl-C.
#[cfg(not(unix))]
pub(crate) fn on_interrupt(handler: impl FnMut() + Send + 'static) {
    let _ = ctrlc::set_handler(handler);
}

/// Linux lists a process's ignored signals as a mask, whose lowest bit is signal 1.
#[cfg(unix)]
fn is_ignored_by_status(signal: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    let mask = u128::from_str_radix(mask.trim(), 16).ok()?;
    Some(mask >> (signal - 1) & 1 == 1)
}

/// On any POSIX system a child inherits ignored signals, so a shell survives sending one to itself.
/// Asking the system directly would take `unsafe`.
#[cfg(unix)]
fn is_ignored_by_child(signal: i32) -> Option<bool> {
    let child = std::process::Command::new("/bin/sh")
        .args(["-c", &format!("kill -{signal} $$")])
        .output();
    Some(child.ok()?.status.success())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::process::Command;

    use signal_hook::consts::{SIGHUP, SIGTERM};

    use super::{is_ignored_by_child, is_ignored_by_status};

    /// The test runs itself again with hang-ups ignored.
    #[test]
    fn both_ways_of_asking_agree() {
        for signal in [SIGHUP, SIGTERM] {
            assert_eq!(is_ignored_by_child(signal), is_ignored_by_status(signal));
        }
        if std::env::var_os("HANG_UP_IS_IGNORED").is_some() {
            assert_eq!(is_ignored_by_child(SIGHUP), Some(true));
            return;
        }
        let again = Command::new("sh")
            .args(["-c", "trap '' HUP; exec \"$0\" both_ways_of_asking_agree"])
            .arg(std::env::current_exe().unwrap())
            .env("HANG_UP_IS_IGNORED", "1")
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&again.stdout).contains("1 passed"));
    }
}
