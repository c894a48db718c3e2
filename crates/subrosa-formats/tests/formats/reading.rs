use subrosa_core::{Game, compile, conformance};
use subrosa_formats::{Exporter, FileGame, Warning};
use subrosa_testkit::q;

use crate::{CAFE, MARKET, cell, efg, parse, value};

/// By hand: René refunds with probability 2/3, which leaves a right bill's query worth 0 and a
/// wrong one's 3; a third of that, less the cover charge, is 0.
#[test]
fn a_tree_with_inner_payoffs_and_short_references() {
    let game = parse(CAFE);
    conformance::assert_conforms(&game);
    assert_eq!(
        (game.title(), game.player_name(1), game.warnings()),
        ("A bill at the café", "René".to_owned(), &[][..])
    );
    assert_eq!(compile(&game).unwrap().infosets(0), [7, 3]);
    assert_eq!(value(&game), q("0"));
}

#[test]
fn the_first_players_strategy_changes_fastest_in_all_four_pairings() {
    let names = r#"{ { "n" "s" } { "e" "n" "l" } }"#;
    let counts = "{ 2 3 }";
    let bodies = [
        "4 -4 -1 1 -1 1 1/2 -.5 5e-1 -1/2 0 0",
        r#"{ { "" 4 -4 } { "" -1 1 } { "" 1/2 -1/2 } } 1 2 2 3 3 0"#,
    ];
    let files = [names, counts].into_iter().flat_map(|strategies| {
        bodies.map(|body| format!(r#"NFG 1 D "" {{ "A" "B" }} {strategies} {body}"#))
    });
    for game in files.chain([MARKET.to_owned()]).map(parse) {
        let table =
            [0, 1].map(|row| [0, 1, 2].map(|column| cell(&game, &[row, column])[0].to_string()));
        assert_eq!(table, [["4", "-1", "1/2"], ["-1", "1/2", "0"]]);
    }
    let three = parse(format!(
        r#"NFG 1 R "" {{ "" "" "" }} {{ 2 1 3 }} {}"#,
        (0..18).map(|n| format!("{n} ")).collect::<String>()
    ));
    assert_eq!(cell(&three, &[1, 0, 1]), [q("9"), q("10"), q("11")]);
}

fn canonical(game: &FileGame) -> String {
    let mut out = Vec::new();
    Exporter::new()
        .title(game.title())
        .efg(game, &mut out)
        .unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn files_as_people_save_them() {
    for clean in [CAFE, MARKET] {
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{clean}")
                .encode_utf16()
                .flat_map(bytes)
                .collect::<Vec<u8>>()
        };
        let saved = [
            format!("\u{feff}{clean}").into_bytes(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            utf16("", u16::to_be_bytes),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.replace('\n', " ").into_bytes(),
            clean.replace(' ', "\t").into_bytes(),
            clean.replace(" {", "\u{a0}{").into_bytes(),
            clean
                .replace("{ ", "{")
                .replace(" }", "}")
                .replace("p \"", "p\"")
                .into_bytes(),
            clean.trim_end().into(),
            format!("\n {clean}\u{1a}").into_bytes(),
        ];
        for bytes in saved {
            let game = parse(bytes);
            assert_eq!(
                (canonical(&game), game.warnings()),
                (canonical(&parse(clean)), &[][..])
            );
        }
        let legacy = parse(clean.chars().map(|c| c as u8).collect::<Vec<_>>());
        assert_eq!(
            (canonical(&legacy), legacy.warnings()),
            (canonical(&parse(clean)), &[Warning::Windows1252][..])
        );
    }
}

#[test]
fn a_stray_byte_spoils_no_other_label() {
    let game = parse(
        [
            r#"EFG 2 R "é"#.as_bytes(),
            &[0x80],
            r#"" { "Zoë" } t "" 0"#.as_bytes(),
        ]
        .concat(),
    );
    assert_eq!(
        (game.title(), &*game.player_name(0), game.warnings()),
        ("é€", "Zoë", &[Warning::Windows1252][..])
    );
}

#[test]
fn what_one_peer_or_the_other_accepts() {
    let spellings = [
        r#"p "" 1 0 { "x" "x" } 0 t "" 1 { 0 0 } t "" 2 { +1 -1 }"#,
        r#"p "same" 1 1 "s" { "a" } 1 "" { .5 -.5 }
           p "same" 1 2 "s" { "a" } 1 "" { 0.50, -1/2, } t "" 0"#,
        r#"c "" 1 "" { "a" 0 "b" 1 } 0 p "" 2 1 "s" { "a" } 0 t "" 0
           p "" 2 1 "s" 0 t "" 5 "" { 1e0 -1 }"#,
        r#"t "" 1 "" { 99999999999999999999/99999999999999999999 -1 }"#,
    ];
    for nodes in spellings {
        assert_eq!(value(&parse(efg(nodes))), q("1"), "{nodes}");
    }
    assert_eq!(
        parse(r#"EFG 2 R "a \"b\" \c {d}, \\" { "" } t "" 0"#).title(),
        r#"a "b" \c {d}, \"#
    );
}

#[test]
fn a_tree_100_000_moves_deep_is_read_solved_and_written() {
    let nodes: String = (0..100_000)
        .map(|level| {
            format!(
                "p \"\" {} {level} \"\" {{ \"on\" }} 1 \"\" {{ 1 -1 }}\n",
                level % 2 + 1
            )
        })
        .collect();
    let game = parse(efg(&(nodes + "t \"\" 0")));
    assert_eq!(value(&parse(canonical(&game))), q("100000"));
    let mut matrix = Vec::new();
    Exporter::new().nfg(&game, &mut matrix).unwrap();
    assert_eq!(value(&parse(matrix)), q("100000"));
}

#[test]
fn names_of_sets_are_kept_and_survive_export() {
    let game = parse(efg(
        r#"p "" 1 7 "high" { "a" "b" "c" } 0 p "" 2 7 { "x" } 0 t "" 0 p "" 2 7 "facing a bet" 0
        p "" 1 8 "high" { "y" } 0 t "" 0 p "" 1 9 " " { "z" } 0 t "" 0"#,
    ));
    assert_eq!(game.infoset_name(0, &7).unwrap(), "high");
    assert_eq!(game.infoset_name(1, &7).unwrap(), "facing a bet");
    assert_eq!(game.infoset_name(0, &9), None);
    assert_eq!(game.infoset_label(&7), "7");

    let again = parse(canonical(&game));
    let names = [1, 2, 3].map(|number| again.infoset_name(0, &number).unwrap());
    assert_eq!(names, ["high", "high_2", "9"]);
    assert_eq!(again.infoset_name(1, &1).unwrap(), "facing a bet");
}
