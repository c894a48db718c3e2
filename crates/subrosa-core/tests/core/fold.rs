use proptest::{prop_assert, prop_assert_eq, proptest};
use subrosa_core::{Control, Fold, Meter, Rational, SequenceForm, Strategy, compile};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{Payoffs, RandomGame, Tree, cases};

fn fold(form: &SequenceForm) -> Option<Fold> {
    Fold::new(form, &Meter::new(&Control::new())).unwrap()
}

/// Any profile of the quotient, lifted, must have the same values and best responses in the whole.
fn assert_is_faithful(form: &SequenceForm, fold: &Fold) {
    let weight = |infoset, action| Rational::from((infoset + 3 * action) % 4 + action % 2 + 1);
    let profile: Vec<_> = (0..form.num_players())
        .map(|player| Strategy::from_weights(fold.form(), player, weight).unwrap())
        .collect();
    let lift = |strategy| fold.lift(form, strategy).unwrap();
    let lifted: Vec<_> = profile.iter().map(lift).collect();
    for strategy in &lifted {
        for infoset in 0..form.treeplex(strategy.player()).num_infosets() {
            let total: Rational = strategy.at(form, infoset).iter().sum();
            assert_eq!(total, Rational::ONE);
        }
    }
    assert_eq!(form.evaluate(&lifted), fold.form().evaluate(&profile));
}

fn matrix<const N: usize>(rows: &[[i64; N]]) -> SequenceForm {
    let rows: Vec<_> = rows
        .iter()
        .map(|row| row.map(Rational::from).to_vec())
        .collect();
    compile(&Tree::matrix(&rows)).unwrap().into_form()
}

#[test]
fn leduc_folds_its_suits_and_kuhn_has_nothing_to_fold() {
    let form = compile(&Leduc).unwrap();
    let folded = fold(&form).unwrap();
    // Leduc dealt by ranks alone has 144 sets for each player.
    assert!(
        folded
            .form()
            .summary()
            .infosets
            .iter()
            .all(|&sets| sets <= 144)
    );
    assert_is_faithful(&form, &folded);
    assert!(fold(&compile(&Kuhn::default()).unwrap()).is_none());
}

#[test]
fn equal_totals_are_enough_without_any_symmetry() {
    // A magic square: its rows and columns have one sum, and no two hold the same numbers.
    let form = matrix(&[[2, 7, 6], [9, 5, 1], [4, 3, 8]]);
    let folded = fold(&form).unwrap();
    assert_eq!(folded.form().summary().sequences, [2, 2]);
    assert_eq!(folded.multiplicity(0, folded.class(0, 3)), 3);
    assert_is_faithful(&form, &folded);
}

#[test]
fn a_difference_too_small_for_floats_keeps_classes_apart() {
    let large = 1 << 62;
    assert!(fold(&matrix(&[[large, 0], [0, large]])).is_some());
    assert!(fold(&matrix(&[[large, 0], [0, large + 1]])).is_none());
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn copies_are_merged_and_the_quotient_is_faithful(
        seed: u64,
        players in 1..=3_usize,
        depth in 1..=6_usize,
        constant_sum: bool,
        is_tied: bool,
        copies in 1..=4_usize,
    ) {
        let payoffs = if is_tied { Payoffs::Tied } else { Payoffs::Extreme };
        let game = RandomGame { players, depth, constant_sum, payoffs }.build(seed);
        let size = |form: &SequenceForm| form.summary().total_sequences();
        let plain = compile(&game).unwrap();
        let form = compile(&game.with_symmetries(copies)).unwrap();
        match fold(&form) {
            Some(folded) => {
                assert_is_faithful(&form, &folded);
                let one_copy = compile(&game.with_symmetries(1)).unwrap();
                prop_assert!(size(folded.form()) <= size(&one_copy));
                prop_assert_eq!(folded.form().constant_sum(), plain.constant_sum());
            }
            None => prop_assert!(copies == 1 || size(&plain) <= 2 * players),
        }
    }
}
