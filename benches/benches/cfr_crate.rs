//! Subrosa beside the `cfr` crate on one thread: a CFR+ iteration, the time to a NashConv of 0.01,
//! and reading a large file.
//!
//! Subrosa runs in double precision, with its default folding and without. Leduc folds, and
//! Liar's dice has no symmetries to fold. The peer never folds.

use std::hint::black_box;

use criterion::Criterion;
use gambit_parser::ExtensiveFormGame;
use subrosa::cfr::{Cfr, Settings};
use subrosa::formats::{Exporter, Reader};
use subrosa::games::{Leduc, LiarsDice};
use subrosa::{Driver, Game, compile};
use subrosa_benches::peer::Peer;
use subrosa_benches::{best_in_turn, criterion, measure, measure_each, print_lines, ratio, step};

const TARGET: f64 = 0.01;

/// The most iterations with which the peer is seen to miss the target, within 10% of meeting it.
fn iterations_needed<G: Game>(peer: &Peer<G>) -> u64 {
    let mut enough = 16;
    while peer.nash_conv(enough) > TARGET {
        enough *= 2;
    }
    let mut too_few = enough / 2;
    while enough - too_few > 1 + enough / 10 {
        let middle = too_few.midpoint(enough);
        if peer.nash_conv(middle) > TARGET {
            too_few = middle;
        } else {
            enough = middle;
        }
    }
    too_few
}

fn compare<G: Game>(
    criterion: &mut Criterion,
    name: &str,
    game: &G,
    iterations: u64,
) -> Vec<Option<String>> {
    let form = compile(game).unwrap();
    let peer = Peer::new(game);
    let needed = iterations_needed(&peer);
    // The peer starts afresh at each call, so a long run spreads its set-up thin.
    let group = format!("{name}/{iterations}-iterations");
    let each = |seconds: Option<f64>| Some(seconds? / iterations as f64);
    let their_iteration = each(measure_each(criterion, &group, "cfr", || {
        peer.solve(iterations)
    }));

    let mut lines = Vec::new();
    for (label, fold) in [
        ("subrosa (folding on)", true),
        ("subrosa (folding off)", false),
    ] {
        let settings = Settings::plus().threads(1).fold(fold);
        let mut solver = Cfr::new(&form, settings).unwrap();
        let our_iteration = each(measure(criterion, &group, label, |times| {
            step(&mut solver, times * iterations)
        }));
        lines.push(ratio(
            &format!("{name}/iteration"),
            (label, our_iteration),
            ("cfr", their_iteration),
        ));

        // Both start from a compiled game. Ours pays for its set-up, folding included, and for
        // measuring NashConv as it goes; the peer is told beforehand when to stop.
        let ours = || {
            let mut solver = Cfr::new(&form, settings).unwrap();
            black_box(Driver::new().target(TARGET).run(&mut solver).unwrap());
        };
        let [ours, theirs] = best_in_turn(3, [&ours, &|| drop(black_box(peer.solve(needed)))]);
        lines.push(ratio(
            &format!("{name}/to-{TARGET}"),
            (label, Some(ours)),
            ("cfr", Some(theirs)),
        ));
    }
    lines
}

/// The peer's program reads a file with `gambit-parser`, and only then builds its own tree.
fn compare_reading(criterion: &mut Criterion) -> Option<String> {
    let mut file = Vec::new();
    Exporter::new().efg(&LiarsDice, &mut file).unwrap();
    let text = String::from_utf8(file).unwrap();
    let group = "liars-dice/reading";
    let ours = measure_each(criterion, group, "subrosa", || {
        Reader::new().parse(&text).unwrap()
    });
    let theirs = measure_each(criterion, group, "cfr", || {
        ExtensiveFormGame::try_from(&*text).unwrap()
    });
    ratio(
        &format!("{group} {:.1} MB", text.len() as f64 / 1e6),
        ("subrosa", ours),
        ("cfr's parser", theirs),
    )
}

fn main() {
    let mut criterion = criterion();
    let lines = [
        compare(&mut criterion, "leduc", &Leduc, 1_000),
        compare(&mut criterion, "liars-dice", &LiarsDice, 300),
    ];
    let reading = compare_reading(&mut criterion);
    print_lines(lines.into_iter().flatten().chain([reading]));
}
