//! Positions with a forced win, and whole games.

use subrosa_core::adapters::Enumerated;
use subrosa_core::conformance::Conformance;
use subrosa_core::{Agent, Drawable, Game, Maker, Play, RandomAgent, Rational, Turn};
use subrosa_games::resistance::Table;
use subrosa_games::{Kuhn, Leduc, Resistance, SecretHitler, VotingGame};
use subrosa_search::{Search, Settings};

use crate::{analyse, variants};

fn all_find<G: Drawable>(game: &G, position: &str, winning: &str) {
    for (settings, seed) in variants()
        .into_iter()
        .flat_map(|settings| (0..5).map(move |seed| (settings, seed)))
    {
        let analysis = analyse(game, position, settings.iterations(4_000), seed);
        assert_eq!(
            game.action_label(analysis.best().action),
            winning,
            "{settings:?} {analysis:?}"
        );
    }
}

/// Players take one to three stones in turn, and whoever takes the last wins.
struct Stones(u8);

impl Game for Stones {
    /// Each take so far, as a digit after a leading 1, and the stones left.
    type State = (u64, u8);
    type Action = u8;
    type Infoset = u64;

    fn num_players(&self) -> usize {
        2
    }
    fn root(&self) -> (u64, u8) {
        (1, self.0)
    }
    fn turn(&self, &(takes, left): &(u64, u8)) -> Turn {
        if left == 0 {
            Turn::Terminal
        } else {
            Turn::Player(takes.ilog10() as usize % 2)
        }
    }
    fn actions(&self, &(_, left): &(u64, u8), actions: &mut Vec<u8>) {
        actions.extend(1..=left.min(3));
    }
    fn apply(&self, state: &mut (u64, u8), take: u8) {
        *state = (10 * state.0 + u64::from(take), state.1 - take);
    }
    fn infoset(&self, state: &(u64, u8)) -> u64 {
        state.0
    }
    fn payoff(&self, state: &(u64, u8), player: usize) -> Rational {
        u8::from(state.0.ilog10() as usize % 2 != player).into()
    }
}

/// The only win is to leave a multiple of four, which takes three moves of one's own to cash in.
#[test]
fn a_strangers_game_is_won_by_looking_ahead() {
    for stones in [5, 6, 7, 9, 10, 11] {
        all_find(
            &Enumerated::new(Stones(stones)).unwrap(),
            "",
            &(stones % 4).to_string(),
        );
    }
}

#[test]
fn kuhn_calls_with_the_king_and_folds_the_jack() {
    let game = Enumerated::new(Kuhn::default()).unwrap();
    all_find(&game, "J; K; bet", "bet");
    all_find(&game, "Q; J; bet", "pass");
}

fn mission(team: &str, cards: &str) -> String {
    format!("propose {team}; {}{cards}; ", "approve; ".repeat(5))
}

#[test]
fn the_table_games_take_the_win_that_is_there() {
    let resistance = VotingGame::resistance(Table::official(5).unwrap());
    let two_each = mission("3,4", "succeed; succeed")
        + &mission("3,4,5", "succeed; succeed; succeed")
        + &mission("1,2", "fail; fail")
        + &mission("1,3,4", "fail; succeed; succeed");
    let deal = "deal spy; deal spy; deal resistance; deal resistance; deal resistance; ";
    // Two fails on a team of two have shown the spies, and the last mission decides.
    all_find(&resistance, &format!("{deal}{two_each}"), "propose 3,4,5");
    all_find(
        &resistance,
        &format!("{deal}{two_each}propose 1,3,4; {}", "approve; ".repeat(5)),
        "fail",
    );

    let avalon = VotingGame::avalon(Table::official(5).unwrap(), &[]).unwrap();
    let deal = "deal assassin; deal minion; deal servant; deal servant; deal merlin; ";
    all_find(
        &avalon,
        &format!("{deal}{two_each}propose 2,3,4; {}", "approve; ".repeat(5)),
        "fail",
    );
}

#[test]
fn secret_hitler_enacts_the_fifth_liberal_policy() {
    let law = |nominee| format!("nominate {nominee}; {}", "ja; ".repeat(5));
    let laws: String = [2, 3, 4, 5]
        .map(|nominee| law(nominee) + "draw LFF; discard fascist; enact liberal; ")
        .concat();
    let deal = "deal liberal; deal liberal; deal fascist; deal hitler; deal liberal; ";
    all_find(
        &SecretHitler::new(5).unwrap(),
        &format!("{deal}{laws}{}draw LFF; discard fascist", law(1)),
        "enact liberal",
    );
}

/// The first seat's mean payoff against random others, less that of a random first seat in the same
/// deals.
fn gain<G: Drawable>(game: &G, settings: Settings, games: u64) -> f64 {
    let payoff = |agent: &mut dyn Agent<G>, seed| {
        let mut play = Play::new(game, seed);
        while let Some(seat) = play.next_seat().unwrap() {
            if seat == 0 {
                play.ask(agent)
            } else {
                play.ask(&mut RandomAgent)
            }
            .unwrap();
        }
        game.payoff(play.state(), 0).to_f64()
    };
    let mut search = Search::new(settings.iterations(100)).unwrap();
    (0..games)
        .map(|seed| payoff(&mut search, seed) - payoff(&mut RandomAgent, seed))
        .sum::<f64>()
        / games as f64
}

fn plays_well<G: Drawable + 'static>(game: G, games: u64, margin: f64) {
    for settings in variants() {
        let maker = Maker::new(move || Search::new(settings.iterations(20)).unwrap());
        Conformance::new()
            .plays(10)
            .check_views(&game, &[maker])
            .unwrap();
        let gain = gain(&game, settings, games);
        assert!(gain > margin, "{settings:?} gains {gain}");
    }
}

#[test]
fn every_variant_beats_random_play_from_its_view_alone() {
    let five = || Table::official(5).unwrap();
    plays_well(Enumerated::new(Kuhn::default()).unwrap(), 1_000, 0.1);
    plays_well(Enumerated::new(Leduc).unwrap(), 1_000, 0.5);
    plays_well(Enumerated::new(Resistance::new(five())).unwrap(), 500, 0.05);
    plays_well(Enumerated::new(Stones(10)).unwrap(), 100, 0.3);
    plays_well(VotingGame::resistance(five()), 400, 0.05);
    plays_well(VotingGame::avalon(five(), &[]).unwrap(), 400, 0.05);
}
