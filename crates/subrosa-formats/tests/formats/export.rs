use proptest::{prop_assert_eq, proptest};
use subrosa_core::{Game, compile};
use subrosa_formats::{ExportError, ExportFormat, ExportWarning, Exporter};
use subrosa_games::resistance::{Resistance, Table};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{Payoffs, RandomGame, Tree, cases, q};

use crate::{efg, parse, value};

fn text(
    write: impl FnOnce(&mut Vec<u8>) -> Result<(), ExportError>,
) -> Result<String, ExportError> {
    let mut out = Vec::new();
    write(&mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn export_then_import_changes_nothing(
        seed: u64,
        players in 1..=3_usize,
        constant_sum: bool,
        extreme: bool,
    ) {
        let payoffs = if extreme { Payoffs::Extreme } else { Payoffs::Spread };
        let game = RandomGame { players, depth: 6, constant_sum, payoffs }.build(seed);
        let again = parse(text(|out| Exporter::new().efg(&game, out)).unwrap());
        let before = compile(&game).unwrap();
        let after = compile(&again).unwrap();
        prop_assert_eq!(before.fingerprint(), after.fingerprint());
        prop_assert_eq!(before.summary(), after.summary());
        if players == 2 && constant_sum {
            prop_assert_eq!(value(&again), value(&game));
            if let Ok(matrix) = text(|out| Exporter::new().max_cells(2_000).nfg(&game, out)) {
                prop_assert_eq!(value(&parse(matrix)), value(&game));
            }
        }
    }
}

#[test]
fn the_built_in_games_keep_their_values() {
    let three_rounds = Resistance::new(Table::official(5).unwrap().first_missions(3).unwrap());
    let matrix = text(|out| Exporter::new().nfg(&three_rounds, out)).unwrap();
    assert!(
        matrix.starts_with("NFG 1 R \"\" { \"Resistance\" \"Spies\" } { 165 4 }\n"),
        "{matrix}"
    );
    assert_eq!(value(&parse(matrix)), q("2/5"));
    assert_eq!(
        value(&parse(
            text(|out| Exporter::new().nfg(&Kuhn::default(), out)).unwrap()
        )),
        q("-1/18")
    );
    assert!(matches!(
        text(|out| Exporter::new().nfg(&Leduc, out)),
        Err(ExportError::NormalFormTooLarge(_))
    ));
}

#[test]
fn labels_are_made_safe_and_distinct() {
    let game = parse(
        r#"EFG 2 R "" { "Chance" "" } p "" 1 1 "" { "a\"b\\" " x  y " "x y" "" } 0
        t "" 0 t "" 0 t "" 0 t "" 1 "" { 1e-12 -1/3 }"#,
    );
    let written = text(|out| Exporter::new().title("two\nlines").efg(&game, out)).unwrap();
    let lines: Vec<_> = written.lines().collect();
    assert_eq!(lines[0], r#"EFG 2 R "two lines" { "Chance_1" "_2" }"#);
    assert_eq!(lines[2], r#"p "" 1 1 "1" { "a'b/" "x y" "x y_3" "_4" } 0"#);
    assert_eq!(lines[6], r#"t "" 2 "o2" { 0.000000000001 -1/3 }"#);
}

/// The driver who cannot tell the first exit from the second can never take the second.
#[test]
fn a_forgetful_game_has_a_normal_form() {
    let game = parse(efg(
        r#"p "" 1 1 "" { "exit" "on" } 0 t "" 0 p "" 1 1 0 t "" 1 "" { 4 0 }
        p "" 2 1 "" { "l" "r" } 0 c "" 1 "" { "" 1/4 "" 3/4 } 0 t "" 1 t "" 0
        p "" 1 2 "" { "u" "d" } 0 t "" 2 "" { 2 7 } t "" 0"#,
    ));
    let written = text(|out| Exporter::new().nfg(&game, out)).unwrap();
    assert!(
        written.ends_with("{ 3 2 }\n\n0 0\n1 0\n1 0\n0 0\n2 7\n0 0\n"),
        "{written}"
    );
    assert_eq!(parse(written).num_players(), 2);
}

#[test]
fn the_lp_has_whole_coefficients() {
    let game = Tree::matrix(&[vec![q("1/2"), q("-1/3")], vec![q("-1/4"), q("0")]]);
    let written = text(|out| Exporter::new().lp(&game, out)).unwrap();
    let expected = "
Maximize
 value: q0
Subject To
 plan0: x0 = 1
 plan1: + 1 x1 + 1 x2 - 1 x0 = 0
 reply0: + 1 q0 - 1 q1 <= 0
 reply1: + 4 q1 - 2 x1 + 1 x2 <= 0
 reply2: + 3 q1 + 1 x1 <= 0
Bounds
 q0 free
 q1 free
End
";
    assert!(written.ends_with(expected), "{written}");
    assert!(matches!(
        text(|out| Exporter::new().lp(&Kuhn::new(3).unwrap(), out)),
        Err(ExportError::NoLinearProgram)
    ));
}

/// A file in `format` of the matrix in `csv`, and the warnings.
fn export(csv: &str, format: ExportFormat) -> (String, Vec<ExportWarning>) {
    let mut out = Vec::new();
    let warnings = Exporter::new().write(&parse(csv), format, &mut out);
    (String::from_utf8(out).unwrap(), warnings.unwrap())
}

#[test]
fn what_a_peer_cannot_read_gets_one_warning() {
    let csv = "Café\n,thé,né\nx,1/3000000000,1e-12\ny,2/9000000001,0";
    let fraction = ExportWarning::LongFraction(q("1/3000000000"));
    let label = ExportWarning::NotAscii("thé".to_owned());
    assert_eq!(export(csv, ExportFormat::Efg).1, [label, fraction.clone()]);
    assert_eq!(export(csv, ExportFormat::Nfg).1, [fraction]);
    assert_eq!(export("1e-12,1/3", ExportFormat::Nfg).1, []);
}

#[test]
fn the_lp_stays_below_1e15_and_says_what_that_costs() {
    let rows = [
        (
            "0.3333333333333333\n-2",
            "+ 1 q1 - 0.3333333333333333 x1 + 2 x2 <=",
        ),
        (
            "0.3333333333333333\n1/3",
            "+ 3 q1 - 0.9999999999999999 x1 - 1 x2 <=",
        ),
        (
            "1e20\n1",
            "+ 0.000001 q1 - 100000000000000 x1 - 0.000001 x2 <=",
        ),
        ("0.123457\n1", "+ 1 q1 - 0.123457 x1 - 1 x2 <="),
        ("0.123456789013\n1", "+ 1 q1 - 0.123456789013 x1 - 1 x2 <="),
    ];
    for (csv, row) in rows {
        let (file, warnings) = export(csv, ExportFormat::Lp);
        assert!(file.contains(row) && warnings.is_empty(), "{file}");
    }
    let (file, warnings) = export("1e300\n1", ExportFormat::Lp);
    assert!(file.contains("+ 1e-286 q1 - 100000000000000 x1"), "{file}");
    assert_eq!(
        warnings,
        [ExportWarning::TinyCoefficient("reply1".to_owned())]
    );
    let (file, warnings) = export(&format!("0.{}\n1", "7".repeat(300)), ExportFormat::Lp);
    assert!(
        file.contains(&format!("- 0.{} x1", "7".repeat(100))),
        "{file}"
    );
    assert_eq!(warnings, [ExportWarning::InexactRow("reply1".to_owned())]);
}

#[test]
fn a_file_is_saved_by_its_extension_or_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("poker.NFG");
    Exporter::new().save(&Kuhn::default(), &path).unwrap();
    assert!(Exporter::new().save(&Leduc, &path).is_err());
    assert_eq!(value(&parse(std::fs::read(&path).unwrap())), q("-1/18"));
    let refused = Exporter::new().save(&Leduc, folder.path().join("poker.txt"));
    assert!(matches!(refused, Err(ExportError::UnknownExtension(_))));
}

#[test]
fn a_label_is_not_confused_with_the_numbered_repeat_beside_it() {
    let game = subrosa_formats::Reader::new()
        .parse(r#"EFG 2 R "" { "A" } p "" 1 1 "" { "a" "a_2" } 0 t "" 1 "" { 1 } t "" 2 "" { 2 }"#)
        .unwrap();
    for (label, value) in [("a", 1), ("a_2", 2)] {
        let by_hand = subrosa_formats::Solution::empty().with_infoset(0, "1", [(label, 1.0)]);
        let found = by_hand.verify_on(&game).unwrap();
        assert_eq!(found.evaluation.values[0], value.into());
    }
}
