use std::collections::HashSet;

use proptest::{prop_assert_eq, proptest};
use subrosa_core::{Control, Rational, compile};
use subrosa_exact::nalgebra::{DMatrix, dmatrix};
use subrosa_exact::{Bimatrix, Lemke, Lp, NormalForm, ShapeError, SolveError};
use subrosa_testkit::{Payoffs, RandomGame, cases, q};

use crate::resistance;

#[test]
fn ambroses_three_round_game_gives_the_spies_six_tenths() {
    let form = resistance(5, 3);
    let normal = NormalForm::new(&form).unwrap();
    assert_eq!(normal.matrix().payoffs(0).shape(), (165, 4));
    assert_eq!(normal.solve(&Lp::new()).unwrap().values()[1], q("6/10"));
}

#[test]
fn the_five_round_game_is_counted_and_refused() {
    let Err(SolveError::NormalFormTooLarge(size)) = NormalForm::new(&resistance(5, 5)) else {
        panic!("not refused")
    };
    assert!(size.strategies.iter().all(|&count| count > 1e6));
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_converted_mixture_earns_what_the_matrix_says(seed: u64, constant_sum: bool) {
        let form = compile(
            &RandomGame {
                players: 2,
                depth: 5,
                constant_sum,
                payoffs: Payoffs::Spread,
            }
            .build(seed),
        )
        .unwrap();
        let Ok(normal) = NormalForm::new_with(&form, 2_000, Control::new()) else {
            return Ok(());
        };
        let mixtures = [0, 1].map(|player| {
            let count = normal.plans(player).count() as usize;
            assert_eq!(
                (0..count)
                    .map(|plan| normal.plans(player).sequences(plan))
                    .collect::<HashSet<_>>()
                    .len(),
                count
            );
            (0..count)
                .map(|plan| Rational::from((plan + 1) % 3))
                .collect::<Vec<_>>()
        });
        let total: Rational = mixtures
            .iter()
            .map(|mixture| mixture.iter().sum())
            .product();
        let values = form
            .values(&[0, 1].map(|player| normal.strategy(player, &mixtures[player]).unwrap()))
            .unwrap();
        for (player, value) in values.into_iter().enumerate() {
            let weighted =
                normal
                    .matrix()
                    .payoffs(player)
                    .map_with_location(|row, column, cell| {
                        cell * &mixtures[0][row] * &mixtures[1][column]
                    });
            prop_assert_eq!(weighted.iter().sum::<Rational>() / &total, value);
        }
    }
}

/// Each player's mixture makes the other indifferent, and there is no pure equilibrium.
#[test]
fn a_bimatrix_game_with_one_equilibrium() {
    let form = compile(
        &Bimatrix::new(&dmatrix![3, 0, -9; 1, 2, -9], &dmatrix![0, 1, -5; 4, 1, -5]).unwrap(),
    )
    .unwrap();
    let found = Lemke::new().solve(&form).unwrap();
    assert_eq!(found.strategies()[0].at(&form, 0), [q("3/4"), q("1/4")]);
    assert_eq!(
        found.strategies()[1].at(&form, 0),
        [q("1/2"), q("1/2"), q("0")]
    );
}

#[test]
fn wrong_shapes_are_errors() {
    assert_eq!(
        Bimatrix::zero_sum(&DMatrix::<i64>::zeros(0, 3)),
        Err(ShapeError::Empty)
    );
    assert!(matches!(
        Bimatrix::new(&dmatrix![1, 2], &dmatrix![1; 2]),
        Err(ShapeError::Mismatch { .. })
    ));
}
