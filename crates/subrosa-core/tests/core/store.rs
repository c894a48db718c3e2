use std::{fs, io};

use subrosa_core::replace_file;

#[test]
fn a_failed_write_leaves_the_old_file_and_no_litter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    replace_file(&path, |out| out.write_all(b"old")).unwrap();
    let failed = replace_file(&path, |out| {
        out.write_all(&[0; 1 << 20])?;
        Err(io::Error::other("disk full"))
    });
    assert!(failed.is_err());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    let target = folder.path().join("target");
    let link = folder.path().join("link");
    fs::write(&target, "old").unwrap();
    std::os::unix::fs::symlink(&target, &link).unwrap();
    replace_file(&link, |out| out.write_all(b"new")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&target).unwrap(), b"new");
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_followed_and_a_loop_is_refused() {
    use std::os::unix::fs::symlink;

    let folder = tempfile::tempdir().unwrap();
    let at = |name| folder.path().join(name);
    fs::create_dir(at("inner")).unwrap();
    symlink("inner/next", at("link")).unwrap();
    symlink("../target", at("inner/next")).unwrap();
    replace_file(&at("link"), |out| out.write_all(b"new")).unwrap();
    assert!(at("link").is_symlink() && at("inner/next").is_symlink());
    assert_eq!(fs::read(at("target")).unwrap(), b"new");

    symlink("loop", at("loop")).unwrap();
    assert!(replace_file(&at("loop"), |out| out.write_all(b"new")).is_err());
    assert!(at("loop").is_symlink());
}

#[cfg(target_os = "linux")]
#[test]
fn the_file_behind_a_descriptor_is_added_to() {
    use std::os::fd::AsRawFd;

    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, "earlier").unwrap();
    for folder in ["/dev/fd", "/proc/self/fd"] {
        let path = format!("{folder}/{}", log.as_raw_fd());
        replace_file(path.as_ref(), |out| out.write_all(b", more")).unwrap();
    }
    assert_eq!(fs::read(&log).unwrap(), b"earlier, more, more");
}
