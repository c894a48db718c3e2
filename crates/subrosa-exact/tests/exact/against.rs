//! The optimal strategies that earn the most against a given profile.

use proptest::prelude::*;
use subrosa_core::{Rational, SequenceForm, Strategy, StrategyError, compile};
use subrosa_exact::{Equilibrium, Lp, SolveError};
use subrosa_games::resistance::SPIES;
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{Holding, RandomGame, Tree, TreeNode, cases, q};

use crate::random_games::{assert_is_equilibrium, payoffs};
use crate::resistance;

fn uniform(form: &SequenceForm) -> [Strategy<Rational>; 2] {
    [0, 1].map(|player| Strategy::uniform(form, player).unwrap())
}

/// What `player`'s strategy in `found` earns against the other's in `profile`.
fn earnings(
    form: &SequenceForm,
    found: &Equilibrium,
    profile: &[Strategy<Rational>],
    player: usize,
) -> Rational {
    let mut mixed = profile.to_vec();
    mixed[player] = found.strategies()[player].clone();
    form.values(&mixed).unwrap().swap_remove(player)
}

/// The game in which, unknown to `player`, the opponent is replaced by `held` with probability
/// `chance`. For a small one, the best play is optimal first and earns the most from `held` second.
fn sometimes_held(game: &Tree, held: &Holding, player: usize, chance: &Rational) -> Tree {
    let mut both = game.clone();
    let first = game.nodes.len();
    for (own, rewritten) in game.nodes.iter().zip(held.as_chance(game).nodes) {
        let is_players = matches!(own, TreeNode::Decision(mover, ..) if *mover == player);
        let mut node = if is_players { own.clone() } else { rewritten };
        match &mut node {
            TreeNode::Leaf(_) => {}
            TreeNode::Chance(outcomes) => outcomes.iter_mut().for_each(|(next, _)| *next += first),
            TreeNode::Decision(.., children) => children.iter_mut().for_each(|next| *next += first),
        }
        both.add(node);
    }
    let roots = vec![(first - 1, 1 - chance), (2 * first - 1, chance.clone())];
    both.add(TreeNode::Chance(roots));
    both
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn earnings_are_those_of_a_game_in_which_the_opponent_is_rarely_held(
        seed: u64, depth in 0..=7_usize, payoffs in payoffs(), is_symmetric: bool,
    ) {
        let mut game = RandomGame { players: 2, depth, constant_sum: true, payoffs }.build(seed);
        if is_symmetric && depth <= 4 {
            game = game.with_symmetries(2);
        }
        let form = compile(&game).unwrap();
        let held = Holding::random(&game, seed, 4);
        let profile = [0, 1].map(|player| {
            let weight = |key: &usize, action| held.weight(player, *key, action).unwrap();
            form.strategy(player, weight).unwrap()
        });
        let found = Lp::new().solve_against(&form, &profile).unwrap();
        assert_is_equilibrium(&game, &form, &found);

        let chance = q("1e-200");
        for player in 0..2 {
            let both = compile(&sometimes_held(&game, &held, player, &chance)).unwrap();
            let expected = (1 - &chance) * &found.values()[player]
                + &chance * earnings(&form, &found, &profile, player);
            let solved = Lp::new().solve(&both).unwrap();
            prop_assert_eq!(&solved.values()[player], &expected);
        }
    }
}

#[test]
fn a_mistake_is_punished_even_after_the_players_own() {
    let mut game = Tree::new(2);
    let replies = vec![game.leaf(&[1, -1]), game.leaf(&[2, -2])];
    let reply = game.add(TreeNode::Decision(0, 1, replies));
    let win = game.leaf(&[-5, 5]);
    let second = game.add(TreeNode::Decision(1, 0, vec![win, reply]));
    let draw = game.leaf(&[0, 0]);
    game.add(TreeNode::Decision(0, 0, vec![draw, second]));
    let form = compile(&game).unwrap();
    let found = Lp::new().solve_against(&form, &uniform(&form)).unwrap();
    assert_eq!(found.strategies()[0].at(&form, 1), [q("0"), q("1")]);
}

#[test]
fn six_player_spies_lose_less_to_uniform_play() {
    let form = resistance(6, 5);
    let profile = uniform(&form);
    let found = Lp::new().solve_against(&form, &profile).unwrap();
    let losses = earnings(&form, &found, &profile, SPIES);
    assert_eq!(format!("{:.3}", 1.0 - losses.to_f64()), "0.095");
}

#[test]
fn folding_does_not_change_what_leducs_first_player_earns() {
    let form = compile(&Leduc).unwrap();
    let profile = uniform(&form);
    let earned = [true, false].map(|fold| {
        let found = Lp::new().fold(fold).solve_against(&form, &profile).unwrap();
        earnings(&form, &found, &profile, 0)
    });
    assert_eq!(earned[0], earned[1]);
    assert_eq!(format!("{:.3}", earned[0].to_f64()), "0.622");
}

#[test]
fn floats_are_played_against_as_their_nearest_fractions() {
    let form = compile(&Leduc).unwrap();
    let weight = |infoset: usize, action: usize| 0.1 + ((infoset * 7 + action * 3) % 5) as f64;
    let floats = [0, 1].map(|player| Strategy::from_weights(&form, player, weight).unwrap());
    let exact = floats
        .each_ref()
        .map(|floats| floats.to_exact(&form).unwrap());
    let found = Lp::new().solve_against(&form, &floats).unwrap();
    assert_eq!(Ok(&found), Lp::new().solve_against(&form, &exact).as_ref());
    let plain = Lp::new().solve(&form).unwrap();
    assert!(earnings(&form, &found, &exact, 0) > earnings(&form, &plain, &exact, 0));
}

#[test]
fn strategies_that_are_no_profile_of_the_game_are_refused() {
    let form = compile(&Kuhn::default()).unwrap();
    let [first, second] = uniform(&form);
    let refusal = |profile: &[Strategy<Rational>]| Lp::new().solve_against(&form, profile);
    let wrong_profile = Err(SolveError::Opponent(StrategyError::WrongProfile(2)));
    assert_eq!(refusal(&[]), wrong_profile);
    assert_eq!(refusal(&[second, first]), wrong_profile);
    let wrong_game = Err(SolveError::Opponent(StrategyError::WrongGame(0)));
    assert_eq!(refusal(&uniform(&resistance(5, 1))), wrong_game);
}
