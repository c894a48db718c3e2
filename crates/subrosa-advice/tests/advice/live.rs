//! A log that is saved as it goes.

use std::fs;

use subrosa_advice::LiveLog;

#[test]
fn it_keeps_what_was_typed_and_has_one_writer() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.txt");
    assert!(LiveLog::open(&path).is_err() && LiveLog::create(&path, "chess").is_err());
    assert!(!path.exists());

    fs::write(
        &path,
        "# Friday\r\nAvalon\r\n2 proposes 1,2 # bold\r\n# a pause",
    )
    .unwrap();
    assert!(LiveLog::create(&path, "avalon").is_err());
    let mut live = LiveLog::open(&path).unwrap();
    assert!(LiveLog::open(&path).is_err());
    assert!(live.push("fails 0").is_err());
    live.push("Approve ALL").unwrap();
    let text = || fs::read_to_string(&path).unwrap();
    assert_eq!(
        text(),
        "# Friday\nAvalon\n2 proposes 1,2 # bold\n# a pause\nApprove ALL\n"
    );

    let undone = [(); 3].map(|()| live.undo().unwrap());
    assert_eq!(
        undone,
        [
            Some("Approve ALL".into()),
            Some("2 proposes 1,2 # bold".into()),
            None
        ]
    );
    assert_eq!(text(), "# Friday\nAvalon\n# a pause\n");
    live.push("4 proposes 1,2").unwrap();
    assert_eq!(live.log().len(), 1);
}
