//! LP, Lemke and every CFR variant on one thread, as a Markdown table of results and times.
//!
//! Words on the command line select games by name: `cargo bench --bench solvers -- kuhn leduc`.
#![allow(clippy::print_stdout)]

use std::time::{Duration, Instant};

use subrosa::cfr::{Cfr, Mccfr, Sampling, Settings};
use subrosa::exact::{Equilibrium, Lemke, Lp, SolveError};
use subrosa::games::resistance::Table;
use subrosa::games::{Battleship, CustomLeduc, Goofspiel, Kuhn, Leduc, LiarsDice, Resistance};
use subrosa::{Compiled, Control, Driver, Game, Strategy, compile};
use subrosa_benches::{resistance, time};

const TARGET: f64 = 1e-4;
const FULL_WIDTH_LIMIT: Duration = Duration::from_secs(10);
const SAMPLED_LIMIT: Duration = Duration::from_secs(2);
const LEMKE_LIMIT: Duration = Duration::from_secs(60);

fn exact(game: &str, solver: &str, solve: impl FnOnce() -> Result<Equilibrium, SolveError>) {
    let start = Instant::now();
    let result = solve();
    let seconds = time(start.elapsed().as_secs_f64());
    match result {
        Ok(found) => println!(
            "| {game} | {solver} | {:.7} | 0 | {} | {seconds} |",
            found.values()[0].to_f64(),
            found.pivots()
        ),
        Err(_) => println!("| {game} | {solver} | | | | over {seconds} |"),
    }
}

fn approximate<G: Game>(
    game: &str,
    solver: &str,
    form: &Compiled<G>,
    solve: impl FnOnce() -> (u64, Vec<Strategy<f64>>),
) {
    let start = Instant::now();
    let (iterations, profile) = solve();
    let seconds = time(start.elapsed().as_secs_f64());
    let found = form.evaluate(&profile).unwrap();
    println!(
        "| {game} | {solver} | {:.7} | {:.1e} | {iterations} | {seconds} |",
        found.values[0], found.nash_conv
    );
}

fn compare<G: Game>(name: &str, game: &G) {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    if !wanted.is_empty() && !wanted.iter().any(|word| name.contains(word)) {
        return;
    }
    let start = Instant::now();
    let form = compile(game).unwrap();
    println!(
        "| {name} | (compile) | | | | {} |",
        time(start.elapsed().as_secs_f64())
    );
    exact(name, "lp", || Lp::new().solve(&form));
    exact(name, "lemke", || {
        Lemke::new()
            .control(Control::new().time_limit(LEMKE_LIMIT))
            .solve(&form)
    });
    let variants = [
        ("cfr", Settings::vanilla()),
        ("cfr+", Settings::plus()),
        ("linear-cfr", Settings::linear()),
        ("dcfr", Settings::discounted()),
        ("pcfr+", Settings::predictive_plus()),
    ];
    for (solver, settings) in variants {
        approximate(name, solver, &form, || {
            let mut cfr = Cfr::new(&form, settings).unwrap();
            let Ok(run) = Driver::new()
                .target(TARGET)
                .time_limit(FULL_WIDTH_LIMIT)
                .run(&mut cfr);
            (run.iterations, cfr.average())
        });
    }
    for (solver, sampling) in [
        ("mccfr-chance", Sampling::chance()),
        ("mccfr-external", Sampling::external()),
        ("mccfr-outcome", Sampling::outcome()),
    ] {
        approximate(name, solver, &form, || {
            let mut mccfr = Mccfr::new(game, sampling).unwrap();
            let driver = Driver::new().time_limit(SAMPLED_LIMIT);
            let run = driver.run(&mut mccfr).unwrap();
            (run.iterations, mccfr.average(&form).unwrap())
        });
    }
}

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()
        .unwrap();
    println!("| Game | Solver | First player's value | NashConv | Iterations or pivots | Time |");
    println!("|---|---|--:|--:|--:|--:|");
    compare("kuhn", &Kuhn::default());
    compare("leduc", &Leduc);
    compare("liars-dice", &LiarsDice);
    compare("leduc-9-ranks", &CustomLeduc::new(2, 9, 2).unwrap());
    compare("goofspiel-6", &Goofspiel::new(6).unwrap());
    compare("battleship-3x2", &Battleship::new(3, 2, &[2]).unwrap());
    compare(
        "resistance-3-rounds",
        &Resistance::new(Table::official(5).unwrap().first_missions(3).unwrap()),
    );
    for players in 5..=10 {
        compare(&format!("resistance-{players}"), &resistance(players));
    }
}
