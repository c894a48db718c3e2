//! The agents against published figures, and against the rules that they are meant to follow.

mod mechanism;
mod secret_hitler;
mod voting;

use subrosa_arena::{Arena, Experiment, Rate, Statistics};
use subrosa_core::Maker;
use subrosa_games::VotingGame;
use subrosa_games::resistance::Table;

fn resistance(players: usize) -> VotingGame {
    VotingGame::resistance(Table::official(players).unwrap())
}

/// The good side's win rate, with one agent on each side.
fn good_side_wins(
    game: &VotingGame,
    good: Maker<VotingGame>,
    evil: Maker<VotingGame>,
    games: u64,
) -> Rate {
    let sides = subrosa_core::Roles::sides(game);
    let experiment = Experiment::new("game", ["good", "evil"])
        .side(&sides[0], "good")
        .side(&sides[1], "evil");
    let statistics: Statistics = Arena::new(experiment)
        .table("game", game.clone(), [("good", good), ("evil", evil)])
        .unwrap()
        .run(games)
        .unwrap();
    statistics.agents["good"].overall
}

fn standard_error(rate: Rate) -> f64 {
    (rate.interval()[1] - rate.interval()[0]) / 3.92
}
