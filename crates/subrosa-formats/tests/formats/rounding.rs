//! Probabilities that were rounded to decimals.

use proptest::prelude::*;
use subrosa_core::{Game, Rational, moves};
use subrosa_formats::{FileGame, ReadError, Reader, Warning};
use subrosa_testkit::{cases, q};

use crate::{efg, parse, value};

/// A game of one chance node with these probabilities.
fn lottery(reader: Reader, list: &str) -> Result<FileGame, ReadError> {
    let actions: String = list.split(' ').map(|p| format!("\"\" {p} ")).collect();
    let leaves = "t \"\" 0 ".repeat(list.split(' ').count());
    reader.parse(efg(&format!("c \"\" 1 \"\" {{ {actions}}} 0 {leaves}")))
}

fn probabilities(game: &FileGame) -> Vec<Rational> {
    let outcomes = moves(game, &game.root()).into_iter();
    outcomes.map(|(_, probability)| probability).collect()
}

fn repaired(list: &str) -> Result<String, String> {
    assert!(lottery(Reader::new().strict(true), list).is_err());
    let game = lottery(Reader::new(), list).map_err(|error| error.to_string())?;
    assert!(matches!(
        game.warnings(),
        [Warning::RoundedOdds { nodes: 1, .. }]
    ));
    let fractions: Vec<_> = probabilities(&game)
        .iter()
        .map(Rational::to_string)
        .collect();
    Ok(fractions.join(" "))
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
        ("0.18000000000000005 0.8200000000000001", "9/50 41/50"),
        ("0.01 0.50 0.50", "1/101 50/101 50/101"),
        ("0.499 0.5", "499/999 500/999"),
    ];
    for (written, meant) in restored {
        assert_eq!(repaired(written).as_deref(), Ok(meant));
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
            repaired(far)
                .unwrap_err()
                .starts_with("line 2, column 13: the probabilities sum to"),
            "{far}"
        );
    }
}

#[test]
fn legacy_rounding_reads_what_the_first_release_did() {
    for (written, legacy, differs) in [
        ("0.01 0.50 0.50", "0 1/2 1/2", true),
        ("0.166 0.833", "1/6 5/6", true),
        ("0.499 0.5", "1/2 1/2", true),
        ("0.6666 0.3333", "2/3 1/3", false),
        (
            "0.1234 0.5678 0.3087",
            "1234/9999 5678/9999 343/1111",
            false,
        ),
    ] {
        let game = lottery(Reader::new().legacy_rounding(true), written).unwrap();
        let expected: Vec<_> = legacy.split(' ').map(q).collect();
        assert_eq!(probabilities(&game), expected);
        let game = lottery(Reader::new(), written).unwrap();
        assert_eq!(probabilities(&game) != expected, differs, "{written}");
        assert_eq!(game.differs_with_legacy_rounding(), differs, "{written}");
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
fn a_rare_event_keeps_its_weight_and_the_warning_shows_the_change() {
    let game = parse(efg(r#"c "" 1 "" { "loss" 0.01 "quiet" 0.50 "calm" 0.50 } 0
        t "" 1 "" { 1000 -1000 } t "" 2 "" { -1 1 } t "" 2"#));
    assert_eq!(value(&game), q("900/101"));
    let warning = game.warnings()[0].to_string();
    assert!(
        warning.contains("0.01 0.50 0.50 became 1/101 50/101 50/101"),
        "{warning}"
    );
}

proptest! {
    #![proptest_config(cases(3_000))]

    /// The numbers are those of a distribution, often with rare events, each rounded or cut off.
    #[test]
    fn a_repair_stays_within_half_a_place_or_divides_by_the_total(
        weights in prop::collection::vec((prop_oneof![0..4_i64, 0..400_i64], 0..2_u32), 2..7),
        least_places in 1..6_u32,
        is_cut: bool,
    ) {
        let sum: i64 = weights.iter().map(|(weight, _)| weight).sum();
        prop_assume!(sum > 0);
        let mut texts = Vec::new();
        let mut halves = Vec::new();
        for (weight, extra_places) in weights {
            let places = (least_places + extra_places) as usize;
            let unit = 10_i64.pow(places as u32);
            let steps = (weight * unit + if is_cut { 0 } else { sum / 2 }) / sum;
            texts.push(format!("{}.{:0places$}", steps / unit, steps % unit));
            halves.push(Rational::new(1, 2 * unit));
        }
        let before: Vec<_> = texts.iter().map(|text| q(text)).collect();
        let total: Rational = before.iter().sum();
        let Ok(game) = lottery(Reader::new(), &texts.join(" ")) else {
            prop_assert!(is_cut || least_places < 3);
            return Ok(());
        };
        let after = probabilities(&game);
        prop_assert_eq!(after.iter().sum::<Rational>(), Rational::ONE);
        let mut is_near = true;
        let mut is_divided = true;
        for ((before, after), half) in before.iter().zip(&after).zip(halves) {
            prop_assert_eq!(before.is_zero(), after.is_zero());
            is_near &= (after - before).abs() <= half;
            is_divided &= *after == before / &total;
        }
        prop_assert!(is_near || is_divided, "{:?} became {:?}", texts, after);
    }
}
