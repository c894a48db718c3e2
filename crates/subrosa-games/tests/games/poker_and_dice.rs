use subrosa_core::conformance::assert_conforms;
use subrosa_core::{Game, Rational, Strategy, compile};
use subrosa_games::kuhn::Action;
use subrosa_games::{Kuhn, Leduc, LiarsDice};

/// Sizes, and the values and NashConv of uniform play, as OpenSpiel 2.0.2 reports them.
fn agrees_with_open_spiel<G: Game>(
    game: G,
    nodes: u64,
    infosets: usize,
    values: &[f64],
    nash_conv: f64,
) {
    assert!(assert_conforms(&game).exhaustive);
    let form = compile(&game).unwrap();
    assert_eq!(
        (form.summary().nodes, form.summary().infosets.iter().sum()),
        (nodes, infosets)
    );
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
    agrees_with_open_spiel(Kuhn::default(), 58, 12, &[0.125, -0.125], 0.916666666667);
    agrees_with_open_spiel(
        Kuhn::new(3).unwrap(),
        617,
        48,
        &[0.234375, -0.046875, -0.1875],
        2.0625,
    );
    agrees_with_open_spiel(Leduc, 9_457, 936, &[-0.078125, 0.078125], 4.747222222222);
    agrees_with_open_spiel(
        LiarsDice,
        294_883,
        24_576,
        &[-0.032407407407, 0.032407407407],
        1.561488646384,
    );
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
