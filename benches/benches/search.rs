//! Search iterations a second on one thread, from the first decision of a game.

#![allow(clippy::print_stdout)]

use std::hint::black_box;

use criterion::Criterion;
use subrosa::adapters::Enumerated;
use subrosa::agents::Inference;
use subrosa::games::{Leduc, SecretHitler};
use subrosa::search::{Search, Settings};
use subrosa::{Agent, Drawable, Play, Random};
use subrosa_benches::{criterion, measure};

const ITERATIONS: f64 = 10_000.0;

/// Each search is of another deal, so that every role has its share.
fn rate<G: Drawable>(
    criterion: &mut Criterion,
    (table, game): (&str, &G),
    name: &str,
    mut agent: impl Agent<G>,
) -> Option<String> {
    let mut seed = 0;
    let mut search = |_| {
        seed += 1;
        let mut play = Play::new(game, seed);
        let seat = play.next_seat().ok().flatten().expect("a first decision");
        black_box(agent.act(game, play.view(seat), &mut Random::new(seed)));
    };
    measure(criterion, table, name, |searches| {
        (0..searches).for_each(&mut search)
    })
    .map(|seconds| {
        format!(
            "{table}, {name}: {:.0} iterations a second",
            ITERATIONS / seconds
        )
    })
}

fn rates<G: Drawable>(criterion: &mut Criterion, table: (&str, &G)) -> [Option<String>; 4] {
    let presets = [
        ("reinhardt", Settings::reinhardt()),
        ("so-ismcts", Settings::single_observer()),
        ("mo-ismcts", Settings::multiple_observer()),
        ("mt-ismcts", Settings::many_trees()),
    ];
    presets.map(|(name, settings)| {
        rate(
            criterion,
            table,
            name,
            Search::new(settings).expect("a preset"),
        )
    })
}

fn main() {
    let mut criterion = criterion();
    let mut lines = Vec::from(rates(
        &mut criterion,
        ("leduc", &Enumerated::new(Leduc).expect("a small game")),
    ));
    for players in [5, 10] {
        let table = (
            &*format!("secret-hitler-{players}"),
            &SecretHitler::new(players).expect("a table"),
        );
        lines.extend(rates(&mut criterion, table));
        lines.push(rate(
            &mut criterion,
            table,
            "inference",
            Inference::new(Inference::settings()).expect("a preset"),
        ));
    }
    lines
        .into_iter()
        .flatten()
        .for_each(|line| println!("{line}"));
}
