//! Tests of `subrosa-arena` through its public API.

mod records;
mod statistics;

use subrosa_arena::{Arena, Experiment, maker};
use subrosa_core::RandomAgent;
use subrosa_games::SecretHitler;

/// Random agents under every name, at tables of five and of eight.
fn arena(experiment: Experiment) -> Arena<'static> {
    let names = experiment.agents().len();
    [5, 8].into_iter().fold(Arena::new(experiment), |arena, players| {
        arena
            .table(
                players.to_string(),
                SecretHitler::new(players).unwrap(),
                (0..names).map(|_| maker(RandomAgent)).collect(),
            )
            .unwrap()
    })
}

fn experiment() -> Experiment {
    Experiment::new("secret-hitler", ["a", "b"])
}
