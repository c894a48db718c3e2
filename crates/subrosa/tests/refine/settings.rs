//! Which method runs, and which settings go together.

use std::time::Duration;

use subrosa::games::{Kuhn, Leduc};
use subrosa::{
    Control, GameError, Limits, Method, Progress, Rational, Solution, Solver, SolverError, Stop,
};
use subrosa_testkit::{Tree, TreeNode, q};

use crate::{quasi_perfect, subgame_perfect};

#[test]
fn logit_is_the_default_for_small_games_unless_a_setting_is_for_cfr() {
    let small = Kuhn::new(3).unwrap();
    let solution = subrosa::solve(&small).unwrap();
    assert_eq!(solution.solver(), "logit");
    assert_eq!(solution.is_equilibrium(), Some(true));
    let for_cfr = [
        Solver::new().iterations(5),
        Solver::new().target(0.1),
        Solver::new().averaging_delay(1),
        Solver::new().starting_from(solution),
    ];
    for solver in for_cfr {
        assert_eq!(solver.solve(&small).unwrap().solver(), "cfr+");
    }
    for (actions, solver) in [(400, "logit"), (600, "cfr+")] {
        let mut wide = Tree::new(3);
        let leaves = (0..actions).map(|gain| wide.leaf(&[gain, 0, 0])).collect();
        wide.add(TreeNode::Decision(0, 0, leaves));
        assert_eq!(subrosa::solve(&wide).unwrap().solver(), solver);
    }
}

#[test]
fn the_default_has_an_answer_when_it_is_stopped_and_a_named_logit_has_none() {
    let game = Kuhn::new(3).unwrap();
    let hurried = Solver::new().time_limit(Duration::ZERO);
    let solution = hurried.solve(&game).unwrap();
    assert_eq!(solution.solver(), "cfr+");
    assert_eq!(solution.stop(), Some(Stop::TimeLimit));
    let named = hurried.method(Method::Logit).solve(&game);
    assert!(matches!(named, Err(SolverError::Logit(_))));
}

#[test]
fn subgames_stop_on_request() {
    let control = Control::new();
    let handle = control.clone();
    let control = control.on_progress(move |progress| {
        if matches!(progress, Progress::Phase("solving subgames")) {
            handle.cancel();
        }
    });
    let stopped = subgame_perfect().control(control).solve(&Tree::chain(10));
    assert!(matches!(
        stopped,
        Err(SolverError::Game(GameError::Interrupted(_)))
    ));
}

#[test]
fn a_game_with_no_proper_subgame_gets_the_plain_answer() {
    let refined = subgame_perfect().solve(&Leduc).unwrap();
    assert_eq!(
        refined.infosets(),
        subrosa::solve(&Leduc).unwrap().infosets()
    );
}

/// Both rows are optimal, as the first column holds each to 0.
#[test]
fn the_opponent_decides_among_optimal_strategies() {
    let game = Tree::matrix(&[vec![q("0"), q("4"), q("1")], vec![q("0"), q("1"), q("2")]]);
    let row = |solver: Solver| {
        let solution = solver.solve(&game).unwrap();
        assert!(solution.verify_on(&game).unwrap().equilibrium);
        let earned = solution.exact_values_against().unwrap().swap_remove(0);
        (solution.infoset(0, "0").unwrap().probability("0"), earned)
    };
    let third_column = Solution::empty().with_infoset(1, "0", [("2", Rational::ONE)]);
    assert_eq!(row(Solver::new().against_uniform()), (1.0, q("5/3")));
    let against = Solver::new().against(third_column).fold(false);
    assert_eq!(row(against.clone()), (0.0, q("2")));
    let first_row = Solution::empty().with_infoset(0, "0", [("0", 1.0)]);
    assert_eq!(row(against.fix(first_row)), (1.0, q("1")));
}

#[test]
fn senseless_combinations_are_refused() {
    let two = |solver: Solver| solver.solve(&Kuhn::default()).unwrap_err();
    let three = |solver: Solver| solver.solve(&Kuhn::new(3).unwrap()).unwrap_err();
    for solver in [
        subgame_perfect().against_uniform(),
        quasi_perfect().lambda(1.0),
        subgame_perfect().starting_from(Solution::empty()),
        Solver::new().against_uniform().lambda(1.0),
    ] {
        assert!(matches!(two(solver), SolverError::Conflict { .. }));
    }
    for solver in [
        quasi_perfect().method(Method::CfrPlus),
        subgame_perfect().method(Method::MccfrOutcome),
    ] {
        assert!(matches!(two(solver), SolverError::CannotRefine { .. }));
    }
    for solver in [
        Solver::new().lambda(1.0).method(Method::Lp),
        Solver::new().lambda(1.0).iterations(5),
        Solver::new().against_uniform().method(Method::Lemke),
        subgame_perfect().iterations(5),
    ] {
        assert!(matches!(two(solver), SolverError::NoEffect { .. }));
    }
    let half_told = Solution::empty().with_infoset(0, "J", [("pass", 1.0)]);
    let error = two(Solver::new().against(half_told));
    assert!(matches!(error, SolverError::Against(_)), "{error}");
    let error = two(Solver::new().lambda(f64::NAN));
    assert!(matches!(error, SolverError::Logit(_)), "{error}");
    let error = three(quasi_perfect());
    assert!(matches!(error, SolverError::NotTwoPlayers(3)), "{error}");
    let error = three(Solver::new().against_uniform());
    assert!(matches!(error, SolverError::NoOptimalStrategies), "{error}");
    let error = three(subgame_perfect().limits(Limits::new().nodes(10)));
    assert!(matches!(error, SolverError::Game(GameError::TooLarge(_))));
}

/// Each of 40 players in turn may stop the game, so there are 41 payoffs of 40 sequences each.
#[test]
fn full_width_cfr_keeps_to_the_memory_limit_with_many_players() {
    const PLAYERS: usize = 40;
    let names = r#""" "#.repeat(PLAYERS);
    let leaf = |number: usize| {
        let payoffs = (0..PLAYERS).map(|player| ((number * player) % 7).to_string());
        format!(
            r#"t "" {number} "" {{ {} }}"#,
            payoffs.collect::<Vec<_>>().join(" ")
        )
    };
    let mut text = format!(r#"EFG 2 R "" {{ {names} }}"#);
    for player in 1..=PLAYERS {
        text += &format!(
            r#" p "" {player} 1 "" {{ "stop" "go" }} 0 {}"#,
            leaf(player)
        );
    }
    let game = subrosa::formats::Reader::new()
        .parse(text + &leaf(PLAYERS + 1))
        .unwrap();
    let within = |bytes| {
        Solver::new()
            .iterations(1)
            .limits(Limits::new().memory(bytes))
    };
    assert!(
        within(150_000)
            .method(Method::MccfrOutcome)
            .solve(&game)
            .is_ok()
    );
    let refused = within(150_000).solve(&game);
    assert!(matches!(
        refused,
        Err(SolverError::Game(GameError::TooLarge(_)))
    ));
    assert!(within(1_000_000).solve(&game).is_ok());
}

#[test]
fn held_floats_share_their_denominators() {
    let game = subrosa::games::Leduc;
    let rough = Solver::new()
        .method(Method::CfrPlus)
        .iterations(9)
        .solve(&game)
        .unwrap();
    let held = rough.filtered(|set| set.player() == 1);
    let reply = Solver::new().fix(held).solve(&game).unwrap();
    let value = &reply.exact_values().unwrap()[0];
    assert!(value.to_string().len() < 1_000, "{value}");
    assert!(reply.verify_on(&game).unwrap().passed());
}

#[test]
fn a_held_float_is_the_number_that_was_meant() {
    let rare = 2_f64.powi(-70);
    for (float, meant) in [
        (1.0 / 3.0, q("1/3")),
        (1.0 / 1326.0, q("1/1326")),
        (0.314_159_27, q("0.31415927")),
        (rare, subrosa::Rational::from_f64(rare).unwrap()),
    ] {
        let part = subrosa::Solution::empty().with_infoset(
            1,
            "Q bet",
            [("pass", float), ("bet", 1.0 - float)],
        );
        let solution = Solver::new()
            .fix(part)
            .solve(&subrosa::games::Kuhn::default())
            .unwrap();
        let held = &solution.infoset(1, "Q bet").unwrap().actions()[0];
        assert_eq!(held.exact_probability(), Some(&meant));
    }
}
