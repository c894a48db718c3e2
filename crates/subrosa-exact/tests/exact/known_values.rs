//! Values from the papers and from an independent floating-point program.

use subrosa_core::{Rational, SequenceForm, compile};
use subrosa_exact::{Lemke, Lp};
use subrosa_games::resistance::{Resistance, Table};
use subrosa_games::{Kuhn, Leduc, LiarsDice};
use subrosa_testkit::{Tree, TreeNode, q};

use crate::{ARITHMETICS, resistance};

fn small_games() -> [(SequenceForm, Rational); 6] {
    [
        (compile(&Kuhn::default()).unwrap().into_form(), q("-1/18")),
        (
            compile(&Leduc).unwrap().into_form(),
            q("-1454920850547486749701863871533/16995463438839962469905132501930"),
        ),
        (resistance(5, 3), q("2/5")),
        (resistance(5, 5), q("3/10")),
        (resistance(6, 5), q("1/3")),
        (resistance(7, 5), q("9/35")),
    ]
}

#[test]
fn the_lp_gives_each_value_and_strategies_that_guarantee_it() {
    for (form, value) in small_games() {
        let solutions: Vec<_> = ARITHMETICS
            .iter()
            .map(|&arithmetic| Lp::new().arithmetic(arithmetic).solve(&form).unwrap())
            .collect();
        assert!(solutions.iter().all(|solution| *solution == solutions[0]));
        let expected = [value.clone(), form.constant_sum().unwrap() - value];
        assert_eq!(solutions[0].values(), expected);
        for (strategy, value) in solutions[0].strategies().iter().zip(expected) {
            assert_eq!(form.guarantee(strategy), Ok(value));
        }
    }
}

#[test]
fn the_lp_proves_the_large_tables() {
    for (players, value) in [(8, "9/56"), (9, "2/7"), (10, "1/6")] {
        assert_eq!(
            Lp::new().solve(&resistance(players, 5)).unwrap().values()[0],
            q(value)
        );
    }
    let seven_missions = compile(&Resistance::new(
        Table::custom(5, &[2, 3, 2, 3, 3, 3, 3]).unwrap(),
    ))
    .unwrap();
    assert_eq!(
        Lp::new().solve(&seven_missions).unwrap().values()[0],
        q("2/5")
    );
}

#[test]
fn the_lp_agrees_with_cfr_on_liars_dice() {
    let form = compile(&LiarsDice).unwrap();
    let mut cfr = subrosa_cfr::Cfr::new(&form, subrosa_cfr::Settings::plus()).unwrap();
    let Ok(_) = subrosa_core::Driver::new().target(1e-4).run(&mut cfr);
    let exact = Lp::new().solve(&form).unwrap().values()[0].to_f64();
    assert!((exact - form.values(&cfr.average()).unwrap()[0]).abs() <= 1e-4);
}

#[test]
fn lemke_gives_each_value() {
    for (form, value) in small_games() {
        assert_eq!(Lemke::new().solve(&form).unwrap().values()[0], value);
    }
}

#[cfg(feature = "lp-float")]
#[test]
fn the_float_lp_comes_close_with_each_back_end() {
    use subrosa_exact::{Backend, FloatLp};
    for (form, value) in small_games() {
        for backend in [Backend::Clarabel, Backend::default()] {
            let found = form
                .evaluate(&FloatLp::new().backend(backend).solve(&form).unwrap())
                .unwrap();
            assert!(
                found.nash_conv < 1e-5 && (found.values[0] - value.to_f64()).abs() < 1e-6,
                "{backend:?}: {found:?}"
            );
        }
    }
}

/// A diagonal game's value is one over the sum of its entries' reciprocals.
#[test]
fn payoffs_that_mislead_floats_or_overflow_them() {
    for diagonal in [
        ["1e-12", "1e20", "1"],
        ["1e400", "3", "1e-400"],
        ["1", "1.00000000000000000001", "1"],
    ] {
        let cell = |row: usize, column: usize| {
            if row == column {
                q(diagonal[row])
            } else {
                Rational::ZERO
            }
        };
        let rows: Vec<Vec<_>> = (0..3)
            .map(|row| (0..3).map(|column| cell(row, column)).collect())
            .collect();
        let form = compile(&Tree::matrix(&rows)).unwrap();
        let value = Rational::ONE
            / diagonal
                .iter()
                .map(|entry| Rational::ONE / q(entry))
                .sum::<Rational>();
        assert_eq!(Lp::new().solve(&form).unwrap().values()[0], value);
        assert_eq!(Lemke::new().solve(&form).unwrap().values()[0], value);
    }
}

/// A chain of choices to stop or go on, in which stopping gets steadily better for the mover. It
/// is worth stopping only past `turn`. `ending` adds the nodes after the last choice.
fn narrowing_chain(depth: usize, turn: i64, ending: Tree) -> Tree {
    let mut next = ending.nodes.len() - 1;
    let mut game = ending;
    for level in (0..depth).rev() {
        let gain = (level as i64 - turn) * if level % 2 == 0 { 1 } else { -1 };
        let stop = game.leaf(&[gain, -gain]);
        next = game.add(TreeNode::Decision(level % 2, level + 1, vec![stop, next]));
    }
    game
}

#[test]
fn deep_games_need_no_stack_and_no_pivot_for_each_level() {
    let pennies = || Tree::matrix(&[vec![q("3"), q("-1")], vec![q("-2"), q("1")]]);
    let games = [
        (Tree::chain(100_000), "0"),
        (narrowing_chain(100_000, 50_000, Tree::chain(0)), "0"),
        (narrowing_chain(3_000, 9_000, pennies()), "1/7"),
    ];
    for (game, value) in games {
        let form = compile(&game).unwrap();
        for found in [
            Lp::new().solve(&form).unwrap(),
            Lemke::new().solve(&form).unwrap(),
        ] {
            assert_eq!(found.values()[0], q(value));
            assert!(found.pivots() < 1_000, "{}", found.pivots());
        }
    }
}

#[test]
fn a_set_off_the_players_own_path_gets_a_best_response() {
    let form = resistance(5, 5);
    let strategies = Lp::new().solve(&form).unwrap().into_strategies();
    let plan = strategies[0].realization_plan(&form).unwrap();
    let response = form.best_response(0, &strategies).unwrap().strategy;
    let off_path: Vec<_> = (0..form.treeplex(0).num_infosets())
        .filter(|&infoset| plan[form.treeplex(0).parent(infoset)].is_zero())
        .collect();
    assert!(off_path.len() > 100);
    assert!(
        off_path
            .into_iter()
            .all(|infoset| strategies[0].at(&form, infoset) == response.at(&form, infoset))
    );
}

#[test]
fn cfr_that_starts_from_the_lps_answer_stays_there() {
    use subrosa_cfr::{Cfr, Mccfr, Sampling, Settings};
    use subrosa_core::{Driver, Iterative, Strategy};

    let form = compile(&Leduc).unwrap();
    let exact = Lp::new().solve(&form).unwrap();
    let start: Vec<_> = exact.strategies().iter().map(Strategy::to_f64).collect();
    let driver = Driver::new().iterations(200);
    for settings in [
        Settings::vanilla(),
        Settings::plus(),
        Settings::predictive_plus(),
    ] {
        let solver = Cfr::new(&form, settings).unwrap();
        let mut solver = solver.starting_from(&start).unwrap();
        let Ok(_) = driver.run(&mut solver);
        assert!(solver.nash_conv().unwrap() < 1e-5, "{settings:?}");
    }
    let solver = Mccfr::new(&Leduc, Sampling::external()).unwrap();
    let mut solver = solver.starting_from(&form, &start).unwrap();
    driver.run(&mut solver).unwrap();
    assert!(solver.nash_conv().unwrap() < 1e-5);
}
