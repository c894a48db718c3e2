//! The floating-point LP gives an answer that is near, or none.

use proptest::prelude::*;
use subrosa_core::{Random, Rational, compile};
use subrosa_exact::{Backend, FloatLp, Lp, SolveError};
use subrosa_testkit::{Payoffs, RandomGame, Tree, cases, q};

fn solvers() -> [FloatLp; 2] {
    [Backend::Clarabel, Backend::default()].map(|backend| FloatLp::new().backend(backend))
}

fn matrix<const N: usize>(rows: &[[&str; N]]) -> Tree {
    let rows: Vec<_> = rows.iter().map(|row| row.map(q).to_vec()).collect();
    Tree::matrix(&rows)
}

/// Each player also has a blunder, beside which the game proper is rounding error.
#[test]
fn a_huge_payoff_that_nobody_plays_for_excuses_no_error() {
    let game = matrix(&[
        ["9", "-1", "1e12"],
        ["-7", "3", "1e12"],
        ["-1e12", "-1e12", "0"],
    ]);
    let form = compile(&game).unwrap();
    assert_eq!(Lp::new().solve(&form).unwrap().values()[0], Rational::ONE);
    let refusal = FloatLp::new().backend(Backend::Clarabel).solve(&form);
    let Err(
        error @ SolveError::Inaccurate {
            lower, upper, gap, ..
        },
    ) = refusal
    else {
        panic!("{refusal:?}");
    };
    assert!(lower <= 1.0 && 1.0 <= upper && gap == upper - lower);
    assert!(error.to_string().contains("the exact LP"));
}

#[test]
fn games_of_value_zero_are_solved() {
    for game in [
        matrix(&[["0"]]),
        matrix(&[["0", "0"], ["0", "0"]]),
        matrix(&[["0", "-1", "1"], ["1", "0", "-1"], ["-1", "1", "0"]]),
        matrix(&[["0", "1e-4", "1"], ["-1e-4", "0", "1"], ["-1", "-1", "0"]]),
        matrix(&[["1e30", "-1e30"], ["-1e30", "1e30"]]),
        Tree::chain(200),
    ] {
        let form = compile(&game).unwrap();
        let sizes = form.payoffs().coefficients::<f64>().iter();
        let largest = sizes.fold(0.0, |largest, size| size.abs().max(largest));
        for solver in solvers() {
            let found = form.evaluate(&solver.solve(&form).unwrap()).unwrap();
            assert!(found.nash_conv <= 1e-6 * largest, "{found:?}");
        }
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn ordinary_games_are_never_refused(seed: u64, depth in 0..=8_usize, is_tied: bool) {
        let payoffs = if is_tied { Payoffs::Tied } else { Payoffs::Spread };
        let game = RandomGame { players: 2, depth, constant_sum: true, payoffs }.build(seed);
        let form = compile(&game).unwrap();
        let value = Lp::new().solve(&form).unwrap().values()[0].to_f64();
        for solver in solvers() {
            let found = form.values(&solver.solve(&form).unwrap()).unwrap();
            prop_assert!((found[0] - value).abs() < 1e-5);
        }
    }

    /// Small payoffs decide the game, and the last row and column are blunders of any size.
    #[test]
    fn an_answer_that_is_given_is_near(seed: u64, size in 2..6_usize, exponent in 0..20_u32) {
        let mut random = Random::new(seed);
        let blunder = q(&format!("1e{exponent}"));
        let mut cell = |row, column| match (row == size, column == size) {
            (true, false) => -&blunder,
            (false, true) => blunder.clone(),
            _ => Rational::from(1 + random.below(9)),
        };
        let rows: Vec<Vec<_>> = (0..=size)
            .map(|row| (0..=size).map(|column| cell(row, column)).collect())
            .collect();
        let form = compile(&Tree::matrix(&rows)).unwrap();
        let value = Lp::new().solve(&form).unwrap().values()[0].to_f64();
        for solver in solvers() {
            match solver.solve(&form) {
                Ok(found) => {
                    prop_assert!((form.values(&found).unwrap()[0] - value).abs() < 0.01);
                }
                Err(SolveError::Inaccurate { .. } | SolveError::Backend(_)) => {
                    prop_assert!(exponent > 4);
                }
                Err(error) => panic!("{error}"),
            }
        }
    }
}
