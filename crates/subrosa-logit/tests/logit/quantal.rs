//! Stopping at a given λ.

use proptest::prelude::*;
use subrosa_core::{Game, Rational, compile};
use subrosa_games::Kuhn;
use subrosa_logit::{Logit, LogitError};
use subrosa_testkit::{Payoffs, RandomGame, Tree, TreeNode, cases};

use crate::{games, plain};

#[track_caller]
pub(crate) fn assert_is_fixed_point<G: Game>(game: &G, lambda: f64) {
    let form = compile(game).unwrap();
    let found = Logit::new().lambda(lambda).solve(&form).unwrap();
    assert_eq!(found.lambda(), lambda);
    let distance = plain::distance_from_response(game, &form, found.strategies(), lambda);
    assert!(distance < 1e-9, "{distance} at {lambda}");
}

#[test]
fn a_lone_choice_follows_the_logistic_curve() {
    let mut game = Tree::new(1);
    let leaves = vec![game.leaf(&[7]), game.leaf(&[4])];
    game.add(TreeNode::Decision(0, 0, leaves));
    let form = compile(&game).unwrap();
    for lambda in [0.0, 1e-9, 0.5, 100.0_f64] {
        let found = Logit::new().lambda(lambda).solve(&form).unwrap();
        let mistake = found.strategies()[0].at(&form, 0)[1];
        assert!((mistake * (1.0 + (3.0 * lambda).exp()) - 1.0).abs() < 1e-12);
    }
}

#[test]
fn three_player_kuhn_is_a_fixed_point_at_each_lambda() {
    for lambda in [0.0, 0.1, 1.0, 10.0, 30.0] {
        assert_is_fixed_point(&Kuhn::new(3).unwrap(), lambda);
    }
}

#[test]
fn the_path_goes_straight_through_a_bifurcation() {
    // Uniform play is a fixed point throughout, and two more branch off it at λ = 2.
    let game = games::simultaneous(&[2; 2], &mut |picks| {
        vec![Rational::from(i64::from(picks[0] == picks[1])); 2]
    });
    let form = compile(&game).unwrap();
    for lambda in [1.0, 2.0, 2.000_001, 50.0] {
        let found = Logit::new().lambda(lambda).solve(&form).unwrap();
        assert_eq!(found.strategies()[0].at(&form, 0), [0.5; 2]);
    }
}

#[test]
fn a_lambda_too_great_for_floats_never_gives_a_wrong_answer() {
    let recipe = RandomGame {
        players: 3,
        depth: 6,
        constant_sum: false,
        payoffs: Payoffs::Tied,
    };
    let mut lost = 0;
    for seed in 0..60 {
        let form = compile(&recipe.build(seed)).unwrap();
        match Logit::new().lambda(1e15).solve(&form) {
            Ok(found) => assert!(found.nash_conv() < 1e-8, "{seed}"),
            Err(LogitError::Lost { lambda, .. }) => {
                assert!((1e3..1e15).contains(&lambda), "{seed}: {lambda}");
                lost += 1;
            }
            Err(error) => panic!("{seed}: {error}"),
        }
    }
    assert!((1..30).contains(&lost), "{lost}");
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn tables_give_fixed_points(
        actions in prop::collection::vec(2..=4_usize, 2..=4),
        levels in 2..10_usize,
        lambda in 0.0..15.0,
        seed: u64,
    ) {
        assert_is_fixed_point(&games::random(&actions, levels, seed), lambda);
    }

    #[test]
    fn trees_give_fixed_points(
        players in 1..=4_usize,
        constant_sum: bool,
        payoffs in prop::sample::select(vec![Payoffs::Tied, Payoffs::Spread]),
        lambda in 0.0..5.0,
        seed: u64,
    ) {
        let game = RandomGame { players, depth: 5, constant_sum, payoffs }.build(seed);
        assert_is_fixed_point(&game, lambda);
    }
}
