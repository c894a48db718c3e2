use proptest::prelude::*;
use subrosa_core::{Control, FlawKind, GameError, Limit, Limits, Summary, compile};
use subrosa_formats::{Problem, ReadError, Reader};
use subrosa_testkit::cases;

use crate::{CAFE, MARKET, efg, parse};

fn message(text: &str) -> String {
    Reader::new().parse(text).unwrap_err().to_string()
}

#[test]
fn every_truncation_is_an_error_with_a_position() {
    for file in [CAFE, MARKET] {
        for end in 0..file.trim_end().len() {
            let result = Reader::new().parse(&file.as_bytes()[..end]);
            assert!(
                matches!(result, Err(ReadError::Invalid { .. })),
                "{end}: {result:?}"
            );
        }
    }
}

#[test]
fn faults_in_a_tree_name_their_cause_and_place() {
    let faults = [
        (r#"t "" 0 t "" 0"#, "line 2, column 8: the game is complete"),
        (
            r#"t "" 1 "" { 1 }"#,
            "line 2, column 13: expected 2 payoffs, one for each player, found 1",
        ),
        (r#"t "" 1 "" { 1 2 3 }"#, "found 3"),
        (
            r#"t "é" 1 "" { 1 inf }"#,
            "line 2, column 16: bad number \"inf\"",
        ),
        (r#"t "" 1 "" { 1 3/-4 }"#, "bad number"),
        (
            r#"t "" 1 "" { 1 1e999999999 }"#,
            "the exponent is past the limit",
        ),
        (r#"t "" 0 "" { 1 1 }"#, "outcome 0 means no outcome"),
        (
            r#"t "" 4"#,
            "line 2, column 6: outcome 4 has not been described",
        ),
        (r#"p "" 1 1 0"#, "information set 1 has not been described"),
        (r#"p "" 3 1 "" { "a" } 0 t "" 0"#, "there is no player 3"),
        (
            r#"p "" 1 1 "" { } 0"#,
            "expected an action's label in quotes, found '}'",
        ),
        (r#"p "" 1 1 "" { "a", "b" } 0"#, "found ','"),
        (
            r#"c "" 1 "" { "a" 2 "b" -1 } 0"#,
            "the probability -1 is negative",
        ),
        (
            "p \"\" 1 1 \"\" { \"a\" } 0\r\np \"\" 1 1 \"\" { \"b\" } 0",
            "line 3, column 8: information set 1 is described differently at line 2, column 8",
        ),
        (
            "c \"\" 1 \"\" { \"a\" 1 \"b\" 0 } 0\nc \"\" 1 \"\" { \"a\" 0 \"b\" 1 } 0",
            "described differently at line 2",
        ),
        (
            "p \"\" 1 1 \"\" { \"a\" } 1 \"\" { 1 2 }\rt \"\" 1 \"\" { 1 3 }",
            "line 3, column 6: outcome 1 is described differently at line 2, column 21",
        ),
        (
            r#"t "open 0"#,
            "line 2, column 3: this string is never closed",
        ),
    ];
    for (nodes, reason) in faults {
        assert!(
            message(&efg(nodes)).contains(reason),
            "{}",
            message(&efg(nodes))
        );
    }
    assert!(message(r#"EFG 3 R "" { "A" } t "" 0"#).contains("expected the version, 2"));
    assert!(message(r#"EFG 2 R "" { } t "" 0"#).contains("from 1 to 1000 players"));
}

#[test]
fn faults_in_a_table_name_their_cause_and_place() {
    let faults = [
        ("{ 1 2 } 1 2 3", "column 37: expected 4 payoffs, found 3"),
        ("{ 1 2 } 1 2 3 4 5", "column 40: the game is complete"),
        ("{ 1 2 } 1, 2 3 4", "expected a payoff, found ','"),
        ("{ 2 } 1 2", "expected 2 sets of strategies"),
        ("{ 0 2 }", "a positive number of strategies"),
        (
            r#"{ 1 1 } { { "" 1 2 } } 2"#,
            "outcome 2 has not been described",
        ),
        ("{ 10000 10000 } 1 2", "expected 200000000 payoffs, found 2"),
        ("{ 4294967296 4294967296 }", "more nodes than the limit"),
        ("{ 1 99999999999999999999999 }", "more nodes than the limit"),
    ];
    for (body, reason) in faults {
        let message = message(&format!(r#"NFG 1 R "" {{ "A" "B" }} {body}"#));
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn limits_refuse_while_reading() {
    let limit = |limits, text: &str| match Reader::new().limits(limits).parse(text) {
        Err(ReadError::Invalid {
            problem: Problem::TooLarge(excess),
            ..
        }) => excess.limit,
        other => panic!("{other:?}"),
    };
    assert!(
        Reader::new()
            .limits(Limits::new().depth(3).nodes(11))
            .parse(CAFE)
            .is_ok()
    );
    assert_eq!(limit(Limits::new().depth(2), CAFE), Limit::Depth);
    assert_eq!(limit(Limits::new().nodes(10), CAFE), Limit::Nodes);
    assert_eq!(
        limit(
            Limits::new(),
            &efg(&format!(r#"t "" 1 "" {{ 0 {} }}"#, "7".repeat(20_000)))
        ),
        Limit::Digits
    );
    assert!(matches!(
        Reader::new().limits(Limits::new().memory(400)).parse(CAFE),
        Err(ReadError::FileTooLarge(100))
    ));

    let wide = format!(
        "p \"\" 1 1 \"\" {{ {} }} 0\n{}",
        "\"\" ".repeat(10_000),
        "p \"\" 1 1 0\n".repeat(10_000)
    );
    assert!(message(&efg(&wide)).contains("too short"));
}

#[test]
fn imperfect_recall_loads_and_is_refused_by_the_compile() {
    let game = parse(efg(
        r#"p "" 1 1 "" { "exit" "on" } 0 t "" 0 p "" 1 1 0 t "" 1 "" { 4 0 } t "" 0"#,
    ));
    assert!(
        !Summary::of(&game, Limits::new(), Control::new())
            .unwrap()
            .perfect_recall
    );
    let Err(GameError::Flawed(flaw)) = compile(&game) else {
        panic!("not refused")
    };
    assert_eq!(flaw.kind, FlawKind::ImperfectRecall("1".into()));
    assert!(
        flaw.to_string()
            .ends_with("one history: the start of the game\n  the other:   A: on"),
        "{flaw}"
    );
}

proptest! {
    #![proptest_config(cases(3_000))]

    /// Whatever is accepted is a sound game.
    #[test]
    fn damaged_files_never_panic(
        tree: bool,
        edits in prop::collection::vec(any::<(prop::sample::Index, prop::sample::Index)>(), 1..4),
    ) {
        let mut bytes = if tree { CAFE } else { MARKET }.as_bytes().to_vec();
        for (to, from) in edits {
            let to = to.index(bytes.len());
            let byte = *from.get(&bytes);
            bytes[to] = byte;
        }
        if let Ok(game) = Reader::new().parse(bytes) {
            prop_assert!(Summary::of(&game, Limits::new(), Control::new()).is_ok());
        }
    }
}

#[test]
fn other_formats_are_named_with_the_way_to_convert_them() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        (
            "a.gbt",
            "<?xml version=\"1.0\"?>\n<gambit:document>",
            "File > Export",
        ),
        ("a.AGG", "#AGG\n2\n", "read_agg"),
        ("a.bagg", "#BAGG\n2\n", "read_bagg"),
        ("a.xlsx", "PK\u{3}\u{4}", "as CSV"),
    ];
    for (name, contents, advice) in files {
        assert!(message(contents).contains(advice), "{name}");
        let path = folder.path().join(name);
        std::fs::write(&path, "2\n3\n").unwrap();
        let error = Reader::new().open(path).unwrap_err();
        assert!(error.to_string().contains(advice), "{name}");
    }
}
