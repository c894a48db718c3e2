//! Tests of `subrosa-arena` through its public API.

mod own_game;
mod records;
mod stakes;
mod statistics;

use subrosa_arena::{Arena, Experiment};
use subrosa_core::{Maker, RandomAgent};
use subrosa_games::SecretHitler;

/// Random agents under every name, at tables of five and of eight.
fn arena(experiment: Experiment) -> Arena<'static> {
    let makers: Vec<_> = experiment
        .agents()
        .into_iter()
        .map(|name| (name.to_owned(), Maker::cloning(RandomAgent)))
        .collect();
    [5, 8]
        .into_iter()
        .fold(Arena::new(experiment), |arena, players| {
            arena
                .table(
                    players.to_string(),
                    SecretHitler::new(players).unwrap(),
                    makers.clone(),
                )
                .unwrap()
        })
}

fn experiment() -> Experiment {
    Experiment::new("secret-hitler", ["a", "b"])
}
