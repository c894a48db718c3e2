//! The compile and a CFR+ iteration on one thread and on two, and the iteration beside the speed of
//! memory.

use std::hint::black_box;
use std::time::Instant;

use rayon::ThreadPoolBuilder;
use subrosa::cfr::{Cfr, Settings};
use subrosa::games::{Leduc, LiarsDice};
use subrosa::{Control, Game, Limits, SequenceForm, compile_parallel};
use subrosa_benches::{print_lines, ratio, resistance, step};

/// Iterations get cheaper as more of the game goes unplayed, so each solver is timed over the same
/// ones, in short turns that share any change in the machine's speed.
const WARM_UP: u64 = 200;
const TURNS: usize = 31;
const TURN_SECONDS: f64 = 0.05;
/// A compile is repeated for about this long on each number of threads.
const COMPILE_SECONDS: f64 = 2.0;
/// The passes over memory that are timed together.
const SWEEPS: u32 = 4;

fn timed(run: impl FnOnce()) -> f64 {
    let start = Instant::now();
    run();
    start.elapsed().as_secs_f64()
}

fn median(mut times: Vec<f64>) -> Option<f64> {
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 2).copied()
}

fn sweep(memory: &mut [u64]) {
    for _ in 0..SWEEPS {
        for word in black_box(&mut *memory) {
            *word += 1;
        }
    }
}

/// Times the compile of `game`, and then CFR+ on it.
fn compare<G: Game<Action: Send, Infoset: Send> + Sync>(name: &str, game: &G) {
    let pools = [1, 2].map(|threads| {
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    });
    let compile = || compile_parallel(game, Limits::new(), Control::new()).unwrap();
    let start = Instant::now();
    let form = compile();
    let turns = (COMPILE_SECONDS / start.elapsed().as_secs_f64()) as usize;
    let mut times = [const { Vec::new() }; 2];
    for _ in 0..turns.clamp(1, TURNS) {
        for (pool, times) in pools.iter().zip(&mut times) {
            times.push(pool.install(|| timed(|| drop(compile()))));
        }
    }
    let [one, two] = times.map(median);
    print_lines([ratio(
        &format!("{name}, compile"),
        ("two threads", two),
        ("one", one),
    )]);
    compare_iterations(name, &form);
}

fn compare_iterations(name: &str, form: &SequenceForm) {
    let mut solvers =
        [1, 2].map(|threads| Cfr::new(form, Settings::plus().threads(threads)).unwrap());
    let warm_up = solvers
        .each_mut()
        .map(|solver| timed(|| step(solver, WARM_UP)));
    let batch = (TURN_SECONDS * WARM_UP as f64 / warm_up[0]).ceil();
    // The yardstick reads and rewrites, once, as many bytes as the solver holds.
    let mut memory = vec![1_u64; solvers[0].heap_bytes() / 8];
    let mut times = [const { Vec::new() }; 3];
    for _ in 0..TURNS {
        for (solver, times) in solvers.iter_mut().zip(&mut times) {
            times.push(timed(|| step(solver, batch as u64)) / batch);
        }
        times[2].push(timed(|| sweep(&mut memory)) / f64::from(SWEEPS));
    }
    let [one, two, sweep] = times.map(median);
    let size = format!("  its {:.1} MB", memory.len() as f64 * 8e-6);
    let lines = [
        ratio(name, ("two threads", two), ("one", one)),
        ratio(
            &size,
            ("one sweep", sweep),
            ("an iteration on one thread", one),
        ),
    ];
    print_lines(lines);
}

fn main() {
    compare("leduc", &Leduc);
    compare("liars-dice", &LiarsDice);
    for players in 5..=10 {
        compare(&format!("resistance-{players}"), &resistance(players));
    }
}
