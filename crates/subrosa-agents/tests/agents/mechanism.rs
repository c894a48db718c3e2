//! Ambrose, Gila and Laprade's theorem, by experiment.

use subrosa_agents::{Imitator, Jigglypuff, LogicBot, Mechanism};
use subrosa_arena::{Maker, maker};
use subrosa_core::conformance::Conformance;
use subrosa_core::{Control, RandomAgent};
use subrosa_games::VotingGame;
use subrosa_games::voting::Fifth;

use crate::{good_side_wins, resistance, standard_error};

const GAMES: u64 = 6_000;

fn agents(mechanism: &Mechanism) -> [Maker<VotingGame>; 5] {
    [
        maker(RandomAgent),
        maker(Jigglypuff::new()),
        maker(Jigglypuff::expert()),
        maker(LogicBot),
        maker(mechanism.clone()),
    ]
}

#[test]
fn followers_win_at_least_the_value_and_imitating_spies_hold_everyone_to_it() {
    for (game, value) in
        [(resistance(5), 0.3), (resistance(5).fifth(Fifth::Forced), 0.3), (resistance(7), 9.0 / 35.0)]
    {
        let mechanism = Mechanism::new(&game, Control::new()).unwrap();
        for (index, spies) in agents(&mechanism).into_iter().enumerate() {
            let won = good_side_wins(&game, maker(mechanism.clone()), spies, GAMES);
            assert!(
                won.win_rate() > value - 3.5 * standard_error(won),
                "against agent {index}: {}",
                won.win_rate()
            );
        }
        for (index, (good, model)) in agents(&mechanism).into_iter().zip(agents(&mechanism)).enumerate() {
            let mechanism = mechanism.clone();
            let won = good_side_wins(
                &game,
                good,
                Box::new(move || Box::new(Imitator::new(mechanism.clone(), model()))),
                GAMES,
            );
            assert!(won.win_rate() < value + 3.5 * standard_error(won), "agent {index}: {}", won.win_rate());
        }
    }
}

/// Random play goes far off the equilibrium's path.
#[test]
fn it_decides_from_its_view_alone_after_any_history() {
    for players in 5..=8 {
        let mechanism = Mechanism::new(&resistance(players), Control::new()).unwrap();
        let imitator = || Box::new(Imitator::new(mechanism.clone(), Box::new(LogicBot))) as _;
        Conformance::new()
            .plays(100)
            .check_views(&resistance(players), &[&|| Box::new(mechanism.clone()), &imitator])
            .unwrap();
    }
}
