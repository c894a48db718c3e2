use proptest::prelude::*;
use subrosa_core::{Control, FlawKind, GameError, Limit, Limits, Summary, compile};
use subrosa_formats::{Exporter, Problem, ReadError, Reader};
use subrosa_testkit::{Damaged, cases, damaged_texts};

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

/// An accepted file is a sound game that survives an export, and an error points into the file.
fn is_sound_or_refused_at_a_place(file: &Damaged) {
    let game = match Reader::new().parse(file) {
        Ok(game) => game,
        Err(ReadError::Invalid { location, .. }) => {
            let text = file.text();
            assert!((1..=text.split(['\n', '\r']).count()).contains(&location.line));
            assert!((1..=text.len() + 1).contains(&location.column));
            return;
        }
        // Without its first word, a file may look like JSON.
        Err(ReadError::OtherFormat { .. }) if !matches!(file.as_ref(), [b'E' | b'N', ..]) => return,
        Err(other) => panic!("{other}"),
    };
    let summary = Summary::of(&game, Limits::new(), Control::new()).unwrap();
    let mut exported = Vec::new();
    Exporter::new().efg(&game, &mut exported).unwrap();
    let again = Reader::new().strict(true).parse(exported).unwrap();
    if summary.perfect_recall {
        let [before, after] = [game, again].map(|game| compile(&game).unwrap().fingerprint());
        assert_eq!(before, after);
    }
}

const ROUNDED_TREE: &str = r#"EFG 2 R "" { "A" "B" }
c "" 1 "" { "low" 0.333 "middle" 0.333 "high" 0.333 } 1 "ante" { 0.7 0.30000000000000004 }
p "" 1 1 "" { "stop" "go" } 0 t "" 2 "" { 1 -1 } p "" 2 1 "" { "in" "out" } 0 t "" 2 t "" 0
p "" 1 1 0 t "" 3 "" { -5/2 5/2 } p "" 2 1 0 t "" 3 t "" 2
t "" 0
"#;

const TABLE_OF_PAYOFFS: &str =
    r#"NFG 1 R "" { "A" "B" "C" } { 2 1 2 } 1 2 3 -4 5 6 0.7 8 9 1/2 0 1e2"#;

const MATRICES: [&str; 4] = [
    ",rock,paper,scissors\nrock,0,-1,2\npaper,1,0,-1\nscissors,-2,1,0\n",
    "Dilemma\n,quiet,talk\nquiet,\"(3, 3)\",(0, 5)\ntalk,(5, 0),(1, 1)\n",
    "sep=;\r\nRow\\Column;10;20\r\n10;0,5;25%\r\n20;−2;1/3\r\n",
    "1.5\t2\n-3\t4e1\n",
];

proptest! {
    #![proptest_config(cases(3_000))]

    #[test]
    fn a_damaged_efg_is_sound_or_refused(file in damaged_texts([CAFE, ROUNDED_TREE])) {
        is_sound_or_refused_at_a_place(&file);
    }

    #[test]
    fn a_damaged_nfg_is_sound_or_refused(file in damaged_texts([MARKET, TABLE_OF_PAYOFFS])) {
        is_sound_or_refused_at_a_place(&file);
    }

    #[test]
    fn a_damaged_matrix_is_sound_or_refused(file in damaged_texts(MATRICES)) {
        is_sound_or_refused_at_a_place(&file);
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
