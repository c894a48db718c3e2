//! Tests of `subrosa-formats` through its public API.

mod constant_sum;
mod export;
mod matrices;
mod reading;
mod recording;
mod refusals;
mod rounding;
mod samples;
mod solution;

use subrosa_core::{Game, Rational, compile};
use subrosa_formats::{FileGame, Reader};

const CAFE: &str = include_str!("../fixtures/cafe.efg");
const MARKET: &str = include_str!("../fixtures/market.nfg");

#[track_caller]
fn parse(contents: impl AsRef<[u8]>) -> FileGame {
    Reader::new().parse(contents).unwrap()
}

/// A two-player file with these nodes.
fn efg(nodes: &str) -> String {
    format!("EFG 2 R \"\" {{ \"A\" \"B\" }}\n{nodes}")
}

fn value<G: Game>(game: &G) -> Rational {
    subrosa_exact::Lp::new()
        .solve(&compile(game).unwrap())
        .unwrap()
        .values()[0]
        .clone()
}

/// The payoffs when the players in turn pick the actions at these positions.
fn cell(game: &FileGame, picks: &[usize]) -> Vec<Rational> {
    let mut state = game.root();
    for &pick in picks {
        let mut actions = Vec::new();
        game.actions(&state, &mut actions);
        game.apply(&mut state, actions[pick]);
    }
    (0..game.num_players())
        .map(|player| game.payoff(&state, player))
        .collect()
}
