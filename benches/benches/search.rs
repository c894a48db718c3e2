//! Search iterations a second on one thread, from the first decision of a game.

use criterion::Criterion;
use subrosa::adapters::Enumerated;
use subrosa::agents::Inference;
use subrosa::games::{Leduc, SecretHitler};
use subrosa::search::{Search, Settings};
use subrosa::{Agent, Drawable, Play, Random};
use subrosa_benches::{criterion, measure_each, print_lines};

const ITERATIONS: f64 = 10_000.0;

/// Each search is of another deal, so that every role has its share.
fn rate<G: Drawable>(
    criterion: &mut Criterion,
    table: &str,
    game: &G,
    name: &str,
    mut agent: impl Agent<G>,
) -> Option<String> {
    let mut seed = 0;
    let search = || {
        seed += 1;
        let mut play = Play::new(game, seed);
        let seat = play.next_seat().ok().flatten().expect("a first decision");
        agent.act(game, play.view(seat), &mut Random::new(seed))
    };
    let rate = ITERATIONS / measure_each(criterion, table, name, search)?;
    Some(format!("{table}, {name}: {rate:.0} iterations a second"))
}

fn rates<G: Drawable>(criterion: &mut Criterion, table: &str, game: &G) -> [Option<String>; 4] {
    let presets = [
        ("reinhardt", Settings::reinhardt()),
        ("so-ismcts", Settings::single_observer()),
        ("mo-ismcts", Settings::multiple_observer()),
        ("mt-ismcts", Settings::many_trees()),
    ];
    presets.map(|(name, settings)| {
        let search = Search::new(settings).expect("a preset");
        rate(criterion, table, game, name, search)
    })
}

fn main() {
    let mut criterion = criterion();
    let leduc = Enumerated::new(Leduc).expect("a small game");
    let mut lines = Vec::from(rates(&mut criterion, "leduc", &leduc));
    for players in [5, 10] {
        let table = format!("secret-hitler-{players}");
        let game = SecretHitler::new(players).expect("a table");
        let inference = Inference::new(Inference::settings()).expect("a preset");
        lines.extend(rates(&mut criterion, &table, &game));
        lines.push(rate(&mut criterion, &table, &game, "inference", inference));
    }
    print_lines(lines);
}
