//! Ambrose, Gila and Laprade's theorem, by experiment.

use subrosa_agents::{Imitator, Jigglypuff, LogicBot, Mechanism};
use subrosa_core::conformance::Conformance;
use subrosa_core::{Control, Maker, RandomAgent};
use subrosa_games::VotingGame;
use subrosa_games::voting::Fifth;

use crate::{good_side_wins, resistance, standard_error};

const GAMES: u64 = 6_000;

fn agents(mechanism: &Mechanism) -> [Maker<VotingGame>; 5] {
    [
        Maker::cloning(RandomAgent),
        Maker::cloning(Jigglypuff::new()),
        Maker::cloning(Jigglypuff::expert()),
        Maker::cloning(LogicBot),
        Maker::cloning(mechanism.clone()),
    ]
}

#[test]
fn followers_win_at_least_the_value_and_imitating_spies_hold_everyone_to_it() {
    for (game, value) in [
        (resistance(5), 0.3),
        (resistance(5).fifth(Fifth::Forced), 0.3),
        (resistance(7), 9.0 / 35.0),
    ] {
        let mechanism = Mechanism::new(&game, Control::new()).unwrap();
        for (index, spies) in agents(&mechanism).into_iter().enumerate() {
            let won = good_side_wins(&game, Maker::cloning(mechanism.clone()), spies, GAMES);
            assert!(
                won.win_rate() > value - 3.5 * standard_error(won),
                "against agent {index}: {}",
                won.win_rate()
            );
        }
        for (index, (good, model)) in agents(&mechanism)
            .into_iter()
            .zip(agents(&mechanism))
            .enumerate()
        {
            let mechanism = mechanism.clone();
            let won = good_side_wins(
                &game,
                good,
                Maker::new(move || Imitator::new(mechanism.clone(), model.make())),
                GAMES,
            );
            assert!(
                won.win_rate() < value + 3.5 * standard_error(won),
                "agent {index}: {}",
                won.win_rate()
            );
        }
    }
}

/// Random play goes far off the equilibrium's path.
#[test]
fn it_decides_from_its_view_alone_after_any_history() {
    for players in 5..=8 {
        let mechanism = Mechanism::new(&resistance(players), Control::new()).unwrap();
        let follower = Maker::cloning(mechanism.clone());
        let imitator = Maker::new(move || Imitator::new(mechanism.clone(), LogicBot));
        Conformance::new()
            .plays(100)
            .check_views(&resistance(players), &[follower, imitator])
            .unwrap();
    }
}
