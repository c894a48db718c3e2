//! Payoffs that miss a constant sum only by rounding.

use subrosa_core::compile;
use subrosa_formats::{ReadError, Reader};
use subrosa_testkit::q;

use crate::{CAFE, efg, parse, value};

const TABLE: &str = r#"NFG 1 R "" { "Row" "Column" } { 2 2 }
0.7 0.30000000000000004 0.1 0.9 0.35 0.65 0.55 0.44999999999999996"#;
const MATRIX: &str =
    "(0.7, 0.30000000000000004),(0.35, 0.65)\n(0.1, 0.9),(0.55, 0.44999999999999996)";
const TREE: &str = r#"p "" 1 1 "" { "u" "d" } 9 "" { 0.5 0 }
p "" 2 1 "" { "l" "r" } 0 t "" 1 "" { 0.2 0.30000000000000004 } t "" 2 "" { -0.15 0.65 }
p "" 2 1 0 t "" 3 "" { -0.4 0.9 } t "" 4 "" { 0.05 0.44999999999999996 }"#;

/// By hand, the value is (0.7 × 0.55 − 0.35 × 0.1) / (0.7 + 0.55 − 0.35 − 0.1).
#[test]
fn noise_is_noticed_and_repaired_on_request_in_every_format() {
    for file in [TABLE, MATRIX, &efg(TREE)] {
        let game = parse(file);
        assert!(game.is_nearly_constant_sum());
        assert_eq!(compile(&game).unwrap().constant_sum(), None);
        assert_eq!(
            game.warnings()[0].to_string(),
            "the payoffs' sum is constant to within 1e-16 (at 1), but not exactly"
        );

        let game = Reader::new().constant_sum(true).parse(file).unwrap();
        assert_eq!(game.warnings(), []);
        assert_eq!(compile(&game).unwrap().constant_sum(), Some(&q("1")));
        assert_eq!(value(&game), q("7/16"));
    }
}

#[test]
fn the_sum_is_the_simplest_that_fits() {
    let sums = [
        ("(0, 5.5e-17),(1, -1)", "0"),
        (
            "(-1, -1.5000000000000002),(-2, -0.5000000000000001)",
            "-5/2",
        ),
        ("(1e12, -999999999999.8766),(0.12345, 0)", "0.12345"),
    ];
    for (file, sum) in sums {
        let game = Reader::new().constant_sum(true).parse(file).unwrap();
        let found = compile(&game).unwrap().constant_sum().unwrap().clone();
        assert!((found - q(sum)).abs() <= q("1e-9"), "{file}");
    }
}

#[test]
fn a_real_difference_is_never_taken_for_noise() {
    let files = [
        "(3, 3),(0, 5)\n(5, 0),(1, 1)",
        "(0.7, 0.300001),(0.1, 0.9)",
        "(3e-20, 3e-20),(0, 5e-20)",
        "(1000000000003, 1000000000003),(1e12, 1000000000005)",
        "(1e20, -1e20),(3, 3),(0, 5)",
    ];
    for file in files {
        assert_eq!(parse(file).warnings(), [], "{file}");
        let refused = Reader::new().constant_sum(true).parse(file);
        assert!(matches!(refused, Err(ReadError::NotConstantSum { .. })));
    }
}

#[test]
fn a_constant_sum_game_stays_as_it_is() {
    let repaired = Reader::new().constant_sum(true).parse(CAFE).unwrap();
    assert_eq!(
        compile(&repaired).unwrap().fingerprint(),
        compile(&parse(CAFE)).unwrap().fingerprint()
    );
}
