//! The end of the path.

use proptest::prelude::*;
use subrosa_core::{Game, Rational, compile};
use subrosa_games::Kuhn;
use subrosa_logit::{Logit, LogitEquilibrium};
use subrosa_testkit::{Payoffs, RandomGame, Tree, TreeNode, cases, q};

use crate::{games, plain};

/// The answer for `game`, once exact best responses on the tree have confirmed it.
#[track_caller]
fn solved<G: Game>(game: &G) -> LogitEquilibrium {
    let form = compile(game).unwrap();
    let found = Logit::new().solve(&form).unwrap();
    let nash_conv: f64 = plain::gains(game, &form, found.strategies()).iter().sum();
    assert!(nash_conv <= 1e-9, "{nash_conv}");
    let range = form.payoff_range();
    assert!((found.nash_conv() - nash_conv * range).abs() <= 1e-11 * range);
    found
}

/// Each player's probability of the first action at their first set.
fn first_actions(game: &Tree) -> Vec<f64> {
    let form = compile(game).unwrap();
    let profile = solved(game).into_strategies();
    profile.iter().map(|own| own.at(&form, 0)[0]).collect()
}

#[test]
fn kuhn_poker_is_solved_for_two_and_three() {
    let two = solved(&Kuhn::default());
    assert!((two.values()[0] + 1.0 / 18.0).abs() < 1e-8);
    // The second player earns -1/48 throughout the known family of equilibria.
    let three = solved(&Kuhn::new(3).unwrap());
    assert!((three.values()[1] + 1.0 / 48.0).abs() < 1e-8);
}

#[test]
fn the_volunteers_dilemma_ends_at_its_irrational_symmetric_equilibrium() {
    // Everyone gets 3 if anyone volunteers, which costs 1. Each stays out with chance √(1/3).
    let game = games::simultaneous(&[2; 3], &mut |picks| {
        let benefit = if picks.contains(&1) { 3 } else { 0 };
        let payoff = |&pick: &usize| Rational::from(benefit - pick as i64);
        picks.iter().map(payoff).collect()
    });
    for stays_out in first_actions(&game) {
        assert!((stays_out - 3_f64.sqrt().recip()).abs() < 1e-9);
    }
}

#[test]
fn a_stag_hunt_ends_at_the_risk_dominant_equilibrium() {
    for (hare, hunts_stag) in [(4, 1.0), (6, 0.0)] {
        let game = games::simultaneous(&[2; 2], &mut |picks| {
            let stag = if picks == [0, 0] { 10 } else { 0 };
            let payoff = |&pick: &usize| Rational::from([stag, hare][pick] as i64);
            picks.iter().map(payoff).collect()
        });
        assert_eq!(first_actions(&game), [hunts_stag; 2]);
    }
}

#[test]
fn an_empty_threat_is_not_made_at_a_set_that_is_never_reached() {
    let mut game = Tree::new(2);
    let stays_out = game.leaf(&[3, 5]);
    let replies = vec![game.leaf(&[-1, -1]), game.leaf(&[2, 2])];
    let enters = game.add(TreeNode::Decision(1, 0, replies));
    game.add(TreeNode::Decision(0, 0, vec![stays_out, enters]));
    assert_eq!(first_actions(&game), [1.0, 0.0]);
}

#[test]
fn with_nothing_at_stake_play_stays_uniform() {
    let game = games::random(&[2, 4, 1], 1, 0);
    assert_eq!(first_actions(&game), [0.5, 0.25, 1.0]);
}

#[test]
fn the_payoffs_unit_and_level_change_nothing() {
    let game = games::random(&[3; 3], 1000, 1);
    let expected = first_actions(&game);
    for (unit, level) in [("1e-40", "0"), ("1e40", "0"), ("1", "1e15")] {
        let moved = games::with_payoffs(&game, |_, payoff| payoff * q(unit) + q(level));
        for (found, expected) in first_actions(&moved).iter().zip(&expected) {
            assert!((found - expected).abs() < 1e-9, "{unit}, {level}");
        }
    }
}

#[test]
fn a_player_with_little_at_stake_also_plays_a_best_response() {
    for seed in 0..10 {
        let game = games::random(&[3; 3], 1000, seed);
        let units = [q("1e10"), q("1"), q("1")];
        let uneven = games::with_payoffs(&game, |player, payoff| payoff * &units[player]);
        let profile = solved(&uneven).into_strategies();
        let gains = plain::gains(&game, &compile(&game).unwrap(), &profile);
        assert!(gains.iter().all(|&gain| gain < 1e-6), "{seed}: {gains:?}");
    }
}

#[test]
fn a_game_too_large_for_beliefs_is_solved_without_them() {
    let game = games::signalling(3, 2, 3, 100, 0);
    let padded = games::repeated(&game, 3_000);
    let form = compile(&padded).unwrap();
    assert!(form.payoffs().chances().is_none());
    let found = Logit::new().solve(&form).unwrap();
    let gains = plain::gains(&game, &compile(&game).unwrap(), found.strategies());
    assert!(gains.iter().sum::<f64>() <= 1e-9, "{gains:?}");
}

fn levels() -> impl Strategy<Value = usize> {
    prop::sample::select(vec![2, 3, 1_000_000])
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn random_tables_are_solved(
        actions in prop::collection::vec(1..=4_usize, 1..=4),
        levels in levels(),
        seed: u64,
    ) {
        solved(&games::random(&actions, levels, seed));
    }

    #[test]
    fn symmetric_tables_are_solved_past_their_bifurcations(
        players in 2..=4_usize,
        actions in 2..=3_usize,
        levels in levels(),
        seed: u64,
    ) {
        solved(&games::symmetric(players, actions, levels, seed));
    }

    #[test]
    fn random_trees_are_solved(
        players in 1..=4_usize,
        constant_sum: bool,
        payoffs in prop::sample::select(vec![Payoffs::Tied, Payoffs::Spread]),
        seed: u64,
    ) {
        solved(&RandomGame { players, depth: 6, constant_sum, payoffs }.build(seed));
    }

    #[test]
    fn signalling_games_are_solved(levels in levels(), seed: u64) {
        solved(&games::signalling(3, 2, 3, levels, seed));
    }
}

#[test]
fn four_players_with_four_actions_are_solved_alike_each_time() {
    for levels in [2, 3, 1_000_000] {
        let game = games::random(&[4; 4], levels, 0);
        assert_eq!(solved(&game), solved(&game));
    }
}
