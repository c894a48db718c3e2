use subrosa_core::{Game, Rational, compile, conformance};
use subrosa_formats::{Exporter, FileGame, Reader, Warning};
use subrosa_testkit::q;

use crate::{CAFE, MARKET, efg, parse, value};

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

fn cell(game: &FileGame, picks: &[usize]) -> Vec<Rational> {
    let mut state = game.root();
    for &pick in picks {
        let mut actions = Vec::new();
        game.actions(&state, &mut actions);
        game.apply(&mut state, actions[pick]);
    }
    (0..game.num_players())
        .map(|player| game.payoff(&state, player))
        .collect()
}

#[test]
fn the_first_players_strategy_changes_fastest_in_all_four_pairings() {
    let (names, counts) = (r#"{ { "n" "s" } { "e" "n" "l" } }"#, "{ 2 3 }");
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
        r#"p "same" 1 1 "s" { "a" } 1 "" { .5 -.5 } p "same" 1 2 "s" { "a" } 1 "" { 0.50, -1/2, } t "" 0"#,
        r#"c "" 1 "" { "a" 0 "b" 1 } 0 p "" 2 1 "s" { "a" } 0 t "" 0 p "" 2 1 "s" 0 t "" 5 "" { 1e0 -1 }"#,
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

fn odds(list: &str) -> Result<String, String> {
    let actions: String = list
        .split(' ')
        .map(|odds| format!("\"\" {odds} "))
        .collect();
    let text = efg(&format!(
        "c \"\" 1 \"\" {{ {actions}}} 0 {}",
        "t \"\" 0 ".repeat(list.split(' ').count())
    ));
    assert!(Reader::new().strict(true).parse(&text).is_err());
    let (game, mut outcomes) = (
        Reader::new()
            .parse(text)
            .map_err(|error| error.to_string())?,
        Vec::new(),
    );
    assert!(matches!(
        game.warnings(),
        [Warning::RoundedOdds { nodes: 1, .. }]
    ));
    game.outcomes(&game.root(), &mut outcomes);
    Ok(outcomes
        .iter()
        .map(|(_, odds)| odds.to_string())
        .collect::<Vec<_>>()
        .join(" "))
}

#[test]
fn rounded_odds_are_restored() {
    let restored = [
        ("0.3333 0.3333 0.3333", "1/3 1/3 1/3"),
        ("0.3 0.3 0.3", "1/3 1/3 1/3"),
        ("0.6666 0.3333", "2/3 1/3"),
        ("0.17 0.17 0.17 0.17 0.17 0.17", "1/6 1/6 1/6 1/6 1/6 1/6"),
        (
            "0.15 0.2833333333 0.2833333333 0.2833333333 0",
            "3/20 17/60 17/60 17/60 0",
        ),
        (
            "0.16666666666666666 0.16666666666666666 0.66666666666666663",
            "1/6 1/6 2/3",
        ),
        ("3.333e-1 1/3 0.3333", "1/3 1/3 1/3"),
        ("0.33 0.333 0.3333", "1/3 1/3 1/3"),
        ("0.1234 0.5678 0.3087", "1234/9999 5678/9999 343/1111"),
    ];
    for (written, meant) in restored {
        assert_eq!(odds(written).as_deref(), Ok(meant));
    }
    for far in [
        "0.5 0.4",
        "0.5 0.45",
        "0.3333 0.3333 0.3330",
        "1/3 1/3 333/1000",
        "0.0 0.0",
        "0.9",
        "0.1 0.2 0.6",
        "0.2 0.2 0.2 0.3",
        &["0.1"; 19].join(" "),
    ] {
        assert!(
            odds(far)
                .unwrap_err()
                .starts_with("line 2, column 13: the probabilities sum to"),
            "{far}"
        );
    }
}

#[test]
fn many_rounded_nodes_give_one_warning() {
    let node = |number| {
        format!(r#"c "" {number} "" {{ "a" 0.333 "b" 0.333 "c" 0.333 }} 0 t "" 0 t "" 0 "#)
    };
    let game = parse(efg(&format!("{}{}{} t \"\" 0", node(1), node(2), node(1))));
    assert!(matches!(
        game.warnings(),
        [Warning::RoundedOdds { nodes: 3, .. }]
    ));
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
