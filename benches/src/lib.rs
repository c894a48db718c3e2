//! What the benchmarks share: the games, timing that returns its result, and the `cfr` crate.

pub mod peer;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};
use subrosa::games::resistance::{Resistance, Table};
use subrosa::{Control, Iterative};

/// The samples that criterion takes of each benchmark.
const SAMPLES: usize = 20;

/// The official game for this many players.
///
/// # Panics
///
/// If no official table seats so many.
pub fn resistance(players: usize) -> Resistance {
    Resistance::new(Table::official(players).expect("an official table"))
}

/// Criterion with short runs, and with the command line's settings and filter.
pub fn criterion() -> Criterion {
    let short = Criterion::default()
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(3));
    short.sample_size(SAMPLES).configure_from_args()
}

/// Benchmarks `run`, which does its work so many times. Returns the median seconds for each, or
/// `None` if the command line filtered it out.
pub fn measure(
    criterion: &mut Criterion,
    group: &str,
    name: &str,
    mut run: impl FnMut(u64),
) -> Option<f64> {
    let mut samples = Vec::new();
    criterion
        .benchmark_group(group)
        .sampling_mode(SamplingMode::Flat)
        .bench_function(name, |bencher| {
            bencher.iter_custom(|times| {
                let start = Instant::now();
                run(times);
                samples.push(start.elapsed().as_secs_f64() / times as f64);
                start.elapsed()
            });
        });
    // The first calls are the warm-up.
    let mut samples = samples.split_off(samples.len().saturating_sub(SAMPLES));
    samples.sort_by(f64::total_cmp);
    samples.get(samples.len() / 2).copied()
}

/// As [`measure`], for `work` that does one piece in each call.
pub fn measure_each<T>(
    criterion: &mut Criterion,
    group: &str,
    name: &str,
    mut work: impl FnMut() -> T,
) -> Option<f64> {
    measure(criterion, group, name, |times| {
        for _ in 0..times {
            black_box(work());
        }
    })
}

/// Prints the lines of the benchmarks that were not filtered out.
#[allow(clippy::print_stdout, reason = "these are the benchmarks' results")]
pub fn print_lines(lines: impl IntoIterator<Item = Option<String>>) {
    for line in lines.into_iter().flatten() {
        println!("{line}");
    }
}

/// For work too slow for criterion: runs each in turn, and returns each one's best seconds.
pub fn best_in_turn<const N: usize>(rounds: usize, runs: [&dyn Fn(); N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (best, run) in best.iter_mut().zip(runs) {
            let start = Instant::now();
            run();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

/// Runs so many iterations.
///
/// # Panics
///
/// If the solver fails.
pub fn step<S: Iterative<Error: std::fmt::Debug>>(solver: &mut S, iterations: u64) {
    let control = Control::new();
    for _ in 0..iterations {
        solver.step(&control).expect("a sound game");
    }
}

/// Seconds in a unit that suits them.
pub fn time(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        1e-3.. => format!("{:.2} ms", seconds * 1e3),
        _ => format!("{:.2} µs", seconds * 1e6),
    }
}

/// A line that sets two times side by side, if both were measured.
pub fn ratio(
    what: &str,
    (name, seconds): (&str, Option<f64>),
    (other, other_seconds): (&str, Option<f64>),
) -> Option<String> {
    let (seconds, other_seconds) = seconds.zip(other_seconds)?;
    Some(format!(
        "{what}: {name} {}, {other} {}, ratio {:.2}",
        time(seconds),
        time(other_seconds),
        other_seconds / seconds
    ))
}
