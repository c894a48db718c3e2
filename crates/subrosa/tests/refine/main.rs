//! The choice among equilibria, against plain recursions that share no code with the solvers.

mod plain;
mod random_games;
mod responses;
mod samples;
mod settings;
mod textbook;

use subrosa::formats::{FileGame, Reader};
use subrosa::{Refinement, Solver};

fn subgame_perfect() -> Solver {
    Solver::new().refine(Refinement::SubgamePerfect)
}

fn quasi_perfect() -> Solver {
    Solver::new().refine(Refinement::QuasiPerfect)
}

fn parse(text: &str) -> FileGame {
    Reader::new().parse(text).unwrap()
}
