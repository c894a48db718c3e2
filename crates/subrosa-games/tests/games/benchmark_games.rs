//! Poker, dice, Goofspiel and Battleship, against OpenSpiel 2.0.2.

use subrosa_core::conformance::assert_conforms;
use subrosa_core::{
    Control, Fingerprint, Game, Limits, Random, Rational, Strategy, Summary, Turn, compile, moves,
};
use subrosa_games::goofspiel::Order;
use subrosa_games::kuhn::Action;
use subrosa_games::{
    Battleship, CustomLeduc, CustomLiarsDice, Goofspiel, Kuhn, Leduc, LiarsDice, SetupError,
};

/// Sizes, and the values and NashConv of uniform play, as OpenSpiel reports them.
fn agrees_with_open_spiel<G: Game>(
    game: G,
    nodes: u64,
    infosets: &[usize],
    values: &[f64],
    nash_conv: f64,
) {
    assert!(assert_conforms(&game).exhaustive);
    let form = compile(&game).unwrap();
    assert_eq!(form.summary().nodes, nodes);
    assert_eq!(form.summary().infosets, infosets);
    assert_eq!(form.constant_sum(), Some(&Rational::ZERO));
    let uniform: Vec<Strategy<f64>> = (0..values.len())
        .map(|player| Strategy::uniform(&form, player).unwrap())
        .collect();
    let found = form.evaluate(&uniform).unwrap();
    for (found, expected) in found
        .values
        .iter()
        .zip(values)
        .chain([(&found.nash_conv, &nash_conv)])
    {
        assert!(
            (found - expected).abs() < 1e-11,
            "{found} against {expected}"
        );
    }
}

#[test]
fn sizes_and_uniform_play_match_open_spiel() {
    agrees_with_open_spiel(
        Kuhn::default(),
        58,
        &[6, 6],
        &[0.125, -0.125],
        0.916666666667,
    );
    agrees_with_open_spiel(
        Kuhn::new(3).unwrap(),
        617,
        &[16; 3],
        &[0.234375, -0.046875, -0.1875],
        2.0625,
    );
    agrees_with_open_spiel(
        Leduc,
        9_457,
        &[468; 2],
        &[-0.078125, 0.078125],
        4.747222222222,
    );
    agrees_with_open_spiel(
        LiarsDice,
        294_883,
        &[12_288; 2],
        &[-0.032407407407, 0.032407407407],
        1.561488646384,
    );
}

#[test]
fn other_dice_match_open_spiel() {
    let cases = [
        (1, 4, 8_181, 512, -1.0 / 64.0, 1.310119047619),
        (2, 2, 8_191, 384, 1.0 / 16.0, 1.640625),
        (3, 1, 133, 32, 1.0 / 6.0, 5.0 / 3.0),
    ];
    for (dice, sides, nodes, infosets, value, nash_conv) in cases {
        let game = CustomLiarsDice::new(dice, sides).unwrap();
        agrees_with_open_spiel(game, nodes, &[infosets; 2], &[value, -value], nash_conv);
    }
}

#[test]
fn goofspiel_matches_open_spiel() {
    let cases = [
        (2, Order::Random, 15, 2, 1.0),
        (4, Order::Descending, 1_077, 81, 17.0 / 12.0),
        (4, Order::Random, 26_773, 1_804, 17.0 / 12.0),
        (5, Order::Descending, 26_931, 1_062, 1.55),
    ];
    for (cards, order, nodes, infosets, nash_conv) in cases {
        let game = Goofspiel::new(cards).unwrap().order(order);
        agrees_with_open_spiel(game, nodes, &[infosets; 2], &[0.0; 2], nash_conv);
    }
}

/// The first ship is worth 4, the second 1 and the third 2.
fn battleship(width: usize, height: usize, sizes: &[usize], shots: usize) -> Battleship {
    let game = Battleship::new(width, height, sizes).unwrap();
    let game = game.with_values(&[4, 1, 2][..sizes.len()]).unwrap();
    game.with_shots(shots).unwrap()
}

#[test]
fn battleship_matches_open_spiel() {
    let cases = [
        (
            battleship(2, 2, &[2], 3),
            10_069,
            [1_413, 1_873],
            5.0 / 9.0,
            2.0,
        ),
        (
            battleship(2, 2, &[2, 1], 2),
            13_685,
            [397, 1_189],
            0.0,
            2.0 / 3.0,
        ),
        (
            battleship(2, 3, &[2], 2),
            52_095,
            [512, 2_395],
            4.0 / 225.0,
            64.0 / 105.0,
        ),
        (
            battleship(4, 1, &[1, 2], 3),
            33_633,
            [4_187, 6_725],
            1.0 / 3.0,
            203.0 / 96.0,
        ),
        // In these some berths would leave no room for a later ship.
        (battleship(3, 2, &[2, 3], 1), 725, [9, 29], 0.0, 0.0),
        (battleship(3, 2, &[2, 2, 2], 1), 14_763, [44, 134], 0.0, 0.0),
    ];
    for (game, nodes, infosets, value, nash_conv) in cases {
        agrees_with_open_spiel(game, nodes, &infosets, &[value, -value], nash_conv);
    }
}

#[test]
fn three_player_leduc_matches_open_spiel() {
    let form = compile(&CustomLeduc::new(3, 4, 2).unwrap()).unwrap();
    assert_eq!(form.summary().nodes, 1_831_601);
    assert_eq!(form.summary().infosets, [8_600; 3]);
    let uniform = |player| Strategy::<f64>::uniform(&form, player).unwrap();
    let found = form.evaluate(&[0, 1, 2].map(uniform)).unwrap();
    assert!((found.nash_conv - 12.611221340388).abs() < 1e-9);
}

/// Two players' round with `r` raises has `2r + 2` decisions, `2r` folds and `2r + 1` ways to go on.
#[test]
fn leduc_has_as_many_nodes_as_counting_gives() {
    for (ranks, suits, raises) in [(3, 1, 1), (1, 4, 3), (2, 3, 4), (14, 1, 1)] {
        let game = CustomLeduc::new(2, ranks, suits).unwrap();
        let game = game.with_raises(raises).unwrap();
        assert!(assert_conforms(&game).exhaustive);
        let cards = ranks * suits;
        let round = |after: usize| 4 * raises + 2 + (2 * raises + 1) * after;
        let nodes = 1 + cards + cards * (cards - 1) * round(1 + (cards - 2) * round(1));
        let summary = Summary::of(&game, Limits::new(), Control::new()).unwrap();
        assert_eq!(summary.nodes, nodes as u64);
    }
}

/// Plays with a leaning to `favourite` moves, by their labels, so as to reach the longest games.
fn plays_to_a_zero_sum(game: &impl Game, favourite: &str) {
    let mut random = Random::new(0);
    for _ in 0..50 {
        let mut state = game.root();
        let mut seen = std::collections::HashSet::new();
        while game.turn(&state) != Turn::Terminal {
            if let Turn::Player(player) = game.turn(&state) {
                let label = game.infoset_label(&game.infoset(&state));
                assert!(seen.insert((player, label)));
            }
            let offered = moves(game, &state);
            if game.turn(&state) == Turn::Chance {
                let total: Rational = offered.iter().map(|(_, chance)| chance.clone()).sum();
                assert_eq!(total, Rational::ONE);
            }
            let mut actions = offered.iter().map(|&(action, _)| action);
            let liked = actions.find(|&action| game.action_label(action).contains(favourite));
            let any = offered[random.below(offered.len())].0;
            let action = liked.filter(|_| random.below(20) > 0).unwrap_or(any);
            game.apply(&mut state, action);
        }
        let payoffs = (0..game.num_players()).map(|player| game.payoff(&state, player));
        assert_eq!(payoffs.sum::<Rational>(), Rational::ZERO);
    }
}

#[test]
fn the_largest_sizes_overflow_nothing() {
    for (players, raises) in [(2, 30), (3, 14), (10, 2)] {
        let game = CustomLeduc::new(players, 32, 4).unwrap();
        plays_to_a_zero_sum(&game.with_raises(raises).unwrap(), "raise");
    }
    for (dice, sides) in [(2, 15), (4, 8), (15, 2), (5, 6)] {
        plays_to_a_zero_sum(&CustomLiarsDice::new(dice, sides).unwrap(), "x");
    }
    plays_to_a_zero_sum(&Goofspiel::new(16).unwrap().order(Order::Random), "16");
    let game = Battleship::new(10, 10, &[1, 1, 2, 5, 10, 10]).unwrap();
    let game = game.with_values(&[u32::MAX; 6]).unwrap();
    plays_to_a_zero_sum(&game.with_shots(16).unwrap(), "10");
}

#[test]
fn sizes_that_make_no_game_are_refused() {
    fn refusal<G: std::fmt::Debug>(game: Result<G, SetupError>) -> String {
        game.unwrap_err().to_string()
    }
    let refusals = [
        (
            refusal(CustomLeduc::new(1, 3, 2)),
            "players must be from 2 to 10, not 1",
        ),
        (
            refusal(CustomLeduc::new(2, 3, 0)),
            "suits must be from 1 to 4, not 0",
        ),
        (
            refusal(CustomLeduc::new(2, 65, 2)),
            "ranks must be from 1 to 64, not 65",
        ),
        (
            refusal(CustomLeduc::new(6, 3, 2)),
            "need 7 cards, and the deck has 6",
        ),
        (
            refusal(CustomLeduc::default().with_raises(31)),
            "raises must be from 1 to 30",
        ),
        (
            refusal(CustomLiarsDice::new(1, 0)),
            "sides must be from 1 to 15, not 0",
        ),
        (
            refusal(CustomLiarsDice::new(6, 6)),
            "dice of 6 sides must be from 1 to 5",
        ),
        (
            refusal(Goofspiel::new(17)),
            "cards must be from 2 to 16, not 17",
        ),
        (
            refusal(Battleship::new(11, 2, &[2])),
            "width must be from 1 to 10",
        ),
        (
            refusal(Battleship::new(2, 2, &[])),
            "number of ships must be from 1 to 6",
        ),
        (
            refusal(Battleship::new(3, 2, &[4])),
            "size must be from 1 to 3, not 4",
        ),
        (refusal(Battleship::new(2, 2, &[2, 2, 1])), "do not fit"),
        (refusal(Battleship::new(5, 2, &[3, 3, 3])), "do not fit"),
        (
            refusal(Battleship::default().with_values(&[4, 1])),
            "so 1 and not 2",
        ),
        (
            refusal(Battleship::default().with_shots(5)),
            "shots must be from 1 to 4",
        ),
    ];
    for (found, expected) in refusals {
        assert!(found.contains(expected), "{found}");
    }
}

/// These digests cover the trees, the payoffs and the labels, and are those of version 0.1.0.
#[test]
fn the_usual_sizes_never_change() {
    let digest = |tree: Fingerprint| format!("{:.12}", tree.to_string());
    let leduc = Fingerprint::of_tree(&CustomLeduc::default());
    assert_eq!(leduc, Fingerprint::of_tree(&Leduc));
    assert_eq!(digest(leduc), "c4ca3f725503");
    let dice = Fingerprint::of_tree(&CustomLiarsDice::default());
    assert_eq!(digest(dice), "f2b39e782883");
}

#[test]
fn kuhns_own_equilibrium_is_exact() {
    let form = compile(&Kuhn::default()).unwrap();
    // The chance of betting or calling in thirds, by card, with Kuhn's parameter at 1/3.
    let strategy = |player| {
        form.strategy(player, |infoset, action| {
            let thirds = match infoset.betting().collect::<Vec<_>>()[..] {
                [] | [Action::Pass] => [1, 0, 3],
                [Action::Bet] => [0, 1, 3],
                _ => [0, 2, 3],
            }[usize::from(infoset.card())];
            Rational::from(if action == Action::Bet {
                thirds
            } else {
                3 - thirds
            })
        })
    };
    let found = form
        .evaluate(&[strategy(0).unwrap(), strategy(1).unwrap()])
        .unwrap();
    assert_eq!(
        (&found.values[0], found.nash_conv),
        (&Rational::new(-1, 18), Rational::ZERO)
    );
}

#[test]
fn kuhn_seats_two_or_three() {
    assert_eq!(
        Kuhn::new(4).unwrap_err().to_string(),
        "players must be from 2 to 3, not 4"
    );
}
