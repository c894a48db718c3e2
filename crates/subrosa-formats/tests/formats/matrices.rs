//! Matrices as CSV.

use proptest::prelude::*;
use subrosa_core::{Game, Limit, Limits, Rational, compile, conformance, moves};
use subrosa_formats::{FileGame, Problem, ReadError, Reader, Warning};
use subrosa_testkit::{cases, q};

use crate::{cell, parse, value};

const MATRIX: &str = ",rock,paper,scissors\nrock,0,-1,2\npaper,1,0,-1\nscissors,-2,1,0\n";

/// The row player's labels, and the column player's.
fn labels(game: &FileGame) -> [Vec<String>; 2] {
    let mut state = game.root();
    [(); 2].map(|()| {
        let offered = moves(game, &state);
        game.apply(&mut state, offered[0].0);
        let actions = offered.into_iter();
        actions
            .map(|(action, _)| game.action_label(action))
            .collect()
    })
}

/// One player's payoffs, with `|` between the rows.
fn table(game: &FileGame, player: usize) -> String {
    let [height, width] = labels(game).map(|labels| labels.len());
    let row = |row| {
        let payoffs = (0..width).map(|column| cell(game, &[row, column])[player].to_string());
        payoffs.collect::<Vec<_>>().join(" ")
    };
    (0..height).map(row).collect::<Vec<_>>().join(" | ")
}

#[test]
fn headings_are_the_actions_labels() {
    let game = parse(MATRIX);
    conformance::assert_conforms(&game);
    assert_eq!(labels(&game), [["rock", "paper", "scissors"]; 2]);
    let form = compile(&game).unwrap().into_form();
    let found = subrosa_exact::Lp::new().solve(&form).unwrap();
    assert_eq!(found.values(), [q("0"), q("0")]);
    let mix = found.strategies()[0].at(&form, 0);
    assert_eq!(mix, [q("1/4"), q("1/2"), q("1/4")]);

    let game = parse("\"a, \"\"b\"\"\",4,-1\n\"two\r\nlines\",-3,5");
    assert_eq!(labels(&game), [["a, \"b\"", "two\nlines"], ["1", "2"]]);
    assert_eq!(value(&game), q("17/13"));
}

#[test]
fn every_layout_and_notation_gives_the_same_matrix() {
    let files = [
        "4,-1,0.5\n-3,7,2",
        "a,b,c\n4,-1,0.5\n-3,7,2\n",
        "x,4,-1,0.5\ny,-3,7,2\n",
        "corner,a,b,c\nx,4,-1,0.5\ny,-3,7,2",
        "a,b,c\nx,4,-1,0.5\ny,-3,7,2",
        ",0,1,2\n0,4,-1,0.5\n1,-3,7,2",
        "Ann\\Bob,9,3,5\n8,4,-1,0.5\n2,-3,7,2",
        ",10,5,20\nx,4,-1,0.5\ny,-3,7,2",
        ",3-0,\"(2, 1)\",NaN\n$1,4,-1,0.5\n$2,-3,7,2",
        "My game; a title\n\n,a,b,c\nx,4,-1,0.5\ny,-3,7,2\n,,,\n\n",
        "My game,,,,\n,,Bob,,\n,,a,b,c\n,x,4,-1,0.5\n,y,-3,7,2",
        ",,,\r\n,4,-1,.5,\r\n,-3,7,2,\r\n\u{1a}",
        "\u{feff} 4 ,\t-1 , 1/2\r-3.0, +7, 2e0",
        "\"4\",\"\u{2212}1\",\"50%\"\n\"\u{2013}3\",\"7\",\"2\"",
        "4,-1,\"0,5\"\n-3,7,2",
        ";a;b, c;d\nx;4;-1;0,5\ny;-3;7;2",
        "4,00;-1,00;0,50\n-3,00;7,00;2,00",
        "4;-1;0.5\n-3;7;2",
        "sep=|\n4|-1|0.5\n-3|7|2",
        "\ta\tb\tc\nx\t4\t-1\t0,5\ny\t-3\t7\t2",
        ",a\tz,b;z,c\nx,4,-1,0.5\ny,-3,7,2",
    ];
    for file in files {
        let utf16 = "\u{feff}".to_owned() + file.trim_start_matches('\u{feff}');
        let utf16 = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [file.as_bytes().to_vec(), utf16] {
            let game = Reader::new().parse(bytes);
            let game = game.unwrap_or_else(|error| panic!("{file:?}: {error}"));
            assert_eq!(table(&game, 0), "4 -1 1/2 | -3 7 2", "{file:?}");
            assert_eq!(table(&game, 1), "-4 1 -1/2 | 3 -7 -2", "{file:?}");
            assert_eq!(game.warnings(), [], "{file:?}");
        }
    }
    assert_eq!(parse(files[9]).title(), "My game; a title");
    assert_eq!(table(&parse("0,5;0,25\n0,1;0,75"), 0), "1/2 1/4 | 1/10 3/4");
    assert_eq!(table(&parse("1,234;0,5;2"), 0), "617/500 1/2 2");
    assert_eq!(table(&parse(",only\nx,5\ny,6"), 0), "5 | 6");
}

#[test]
fn pairs_are_each_players_own_payoff() {
    let files = [
        "(3, 1),(0, -2.5)\n(5, 0),(1, 4)",
        ",l,r\nu,\"(3,1)\",\"(0,-2.5)\"\nd,\"(5,0)\",\"(1,4)\"",
        "\"3, 1\",\"0, -5/2\"\n\"5, 0\",\"1, 4\"",
        "3,1;0,-2.5\n5,0;1,4",
        "(3; 1);(0; -2,5)\n(5; 0);(1; 4)",
        "(3,1)\t(0,-2.5)\n(5,0)\t(1,4)",
    ];
    for file in files {
        let game = parse(file);
        assert_eq!(table(&game, 0), "3 0 | 5 1", "{file:?}");
        assert_eq!(table(&game, 1), "1 -5/2 | 0 4", "{file:?}");
    }
}

#[test]
fn what_could_be_misread_is_refused_with_its_cause_and_place() {
    let faults = [
        ("", "found an empty file"),
        (",a,b\n", "and no payoff"),
        ("1 2\n3 4", "between commas, semicolons or tabs"),
        ("1,2\n3", "line 2, column 1: expected 2 filled cells"),
        ("a,b,\n1,2,x", "headings go on the left"),
        ("2;1.234,5", "without a separator"),
        ("1,,2\n3,4,5", "line 1, column 3: expected a payoff"),
        ("1,2\n3,about 4", "line 2, column 3: expected a payoff"),
        ("NaN,NaN\n1,2", "found \"NaN\""),
        ("$1,$2\n3,4", "found \"$1\""),
        ("#REF!,1\n#REF!,2", "found \"#REF!\""),
        ("1,(2)\n3,4", "found \"(2)\""),
        (
            "1,\"2\n3,4",
            "line 1, column 3: this string is never closed",
        ),
        ("1,\"2\"3", "after its closing quote"),
        ("1,(2, 3)", "one payoff, as in the other cells"),
        ("(2, 3),1", "a pair of payoffs, as in the other cells"),
        ("3,3;0,5\n5,0;1,1", "may be one number or a pair"),
        ("\"1,234.50\",\"2,000.25\"", "may be one number or a pair"),
        ("\"1,234\",5", "a number of thousands"),
        ("1.234;5", "a number of thousands"),
        ("0,5;1.5;2", "another decimal mark"),
        (",5,1,3\n2,0,0,0\n1,0,0,0", "a missing payoff"),
        ("id,a,b\n1,7,8\n2,9,4\n3,0,0", "\"1\" starts a count"),
        ("id,1,2,3\nx,7,8,0\ny,9,4,0", "\"1\" starts a count"),
        (",a,b\nx,1,2\ny,3,4\nTotal,4,6", "seems to sum up"),
        (
            ",a,b\nx,1,2\ny,3,4\n,4,6",
            "line 4, column 1: expected a heading",
        ),
        (",a,b\n,kg,kg\nx,1,2", "one row of headings"),
        (",a,b\nx,1,2\n\n,a,b\nx,3,4", "line 4, column 1"),
    ];
    for (file, reason) in faults {
        let message = match Reader::new().parse(file) {
            Ok(game) => format!("read as {}", table(&game, 0)),
            Err(error) => error.to_string(),
        };
        assert!(message.contains(reason), "{file:?}: {message}");
    }
}

#[test]
fn a_likely_reading_of_a_doubtful_layout_comes_with_a_warning() {
    let files = [
        (",10,20\n10,4,-1\n30,-3,7", "4 -1 | -3 7"),
        ("4,-1\n\n-3,7", "4 -1 | -3 7"),
        ("x,1,2\ny,-3,7", "1 2 | -3 7"),
        ("0,1\n4,-1\n-3,7", "0 1 | 4 -1 | -3 7"),
    ];
    for (file, payoffs) in files {
        let game = parse(file);
        assert_eq!(table(&game, 0), payoffs);
        assert!(
            matches!(game.warnings(), [Warning::Layout { .. }]),
            "{file:?}"
        );
    }
}

#[test]
fn limits_apply() {
    let file = "1,2,3,4,5,6,7,8,9\n".repeat(100);
    for (limits, limit) in [
        (Limits::new().nodes(1_000), Limit::Nodes),
        (Limits::new().memory(10_000), Limit::Memory),
    ] {
        let Err(ReadError::Invalid {
            problem: Problem::TooLarge(excess),
            ..
        }) = Reader::new().limits(limits).parse(&file)
        else {
            panic!("not refused")
        };
        assert_eq!(excess.limit, limit);
    }
}

proptest! {
    #![proptest_config(cases(2_000))]

    /// Whatever the numbers, a saved matrix is read as it is, or else the reader says something.
    #[test]
    fn no_matrix_is_misread_in_silence(
        quarters in prop::collection::vec(-9..=9_i64, 1..=12),
        width in 1..=4_usize,
        separator in prop::sample::select(vec![",", ";", "\t"]),
        above: bool,
        beside: bool,
    ) {
        let rows: Vec<_> = quarters.chunks_exact(width).collect();
        prop_assume!(!rows.is_empty());
        let mut lines = Vec::new();
        if above {
            let corner = beside.then(String::new);
            let headings = (0..width).map(|column| format!("c{column}"));
            lines.push(corner.into_iter().chain(headings).collect::<Vec<_>>());
        }
        for (number, row) in rows.iter().enumerate() {
            let mark = if separator == ";" && width > 1 { "," } else { "." };
            let payoffs = row.iter().map(|&n| (n as f64 / 4.0).to_string().replace('.', mark));
            let heading = beside.then(|| format!("r{number}"));
            lines.push(heading.into_iter().chain(payoffs).collect());
        }
        let file: String = lines.iter().map(|cells| cells.join(separator) + "\n").collect();
        if let Ok(game) = Reader::new().parse(&file) {
            prop_assert_eq!(labels(&game).map(|labels| labels.len()), [rows.len(), width]);
            for (index, &n) in quarters[..rows.len() * width].iter().enumerate() {
                let payoffs = cell(&game, &[index / width, index % width]);
                prop_assert_eq!(&payoffs[0], &Rational::new(n, 4));
            }
        } else {
            prop_assert!(separator == ";" || above != beside, "{}", file);
        }
    }

    #[test]
    fn no_text_causes_a_panic(file in "[-,;\t\n\r\"()01.%aé\\\\ ]{0,24}") {
        if let Ok(game) = Reader::new().parse(file) {
            prop_assert!(compile(&game).is_ok());
        }
    }
}
