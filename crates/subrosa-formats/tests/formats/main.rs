//! Tests of `subrosa-formats` through its public API.

mod export;
mod reading;
mod refusals;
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
