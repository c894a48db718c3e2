//! One depth-limited iteration on one thread, and the share of the core's arithmetic that it uses.

#![allow(clippy::print_stdout)]

use std::hint::black_box;

use pulp::{Arch, Simd, WithSimd};
use subrosa::deeprole::{Belief, Networks, Situation, Solver, Stage};
use subrosa_benches::{criterion, measure_each, time};

const ITERATIONS: f64 = 100.0;
/// A multiply and an add for each weight of a network, at each of 640 leaves.
const OPERATIONS: f64 = 2.0 * 640.0 * (30.0 * 80.0 + 80.0 * 80.0 + 80.0 * 30.0);
const ROUNDS: usize = 100_000;
/// Enough independent sums to keep every multiplier busy.
const CHAINS: usize = 12;

/// Fused multiply-adds on registers alone, which is the most that the core can do. It returns their
/// operations.
struct Peak;

impl WithSimd for Peak {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let half = simd.splat_f32s(black_box(0.5));
        let mut sums = black_box([simd.splat_f32s(1.0); CHAINS]);
        for _ in 0..ROUNDS {
            for sum in &mut sums {
                *sum = simd.mul_add_f32s(*sum, half, half);
            }
        }
        black_box(sums);
        (2 * ROUNDS * CHAINS * S::F32_LANES) as f64
    }
}

fn main() {
    let mut criterion = criterion();
    let mut networks = Networks::built_in();
    let last = Stage::new(2, 2, 4)
        .and_then(|stage| Situation::new(stage, 0, Belief::uniform()))
        .expect("a stage");
    let mut iteration = |name, situation| {
        let solve = || Solver::default().solve(&situation, &mut networks);
        Some(measure_each(&mut criterion, "deeprole", name, solve)? / ITERATIONS)
    };
    let plain = iteration("no-network", last);
    let leaves = iteration("640-leaves", Situation::opening());
    let peak = measure_each(&mut criterion, "deeprole", "peak", || {
        Arch::new().dispatch(Peak)
    });
    if let (Some(plain), Some(leaves), Some(peak)) = (plain, leaves, peak) {
        let reached = OPERATIONS / leaves / 1e9;
        let peak = Arch::new().dispatch(Peak) / peak / 1e9;
        println!(
            "An iteration: {} with no network, {} with 640 network leaves",
            time(plain),
            time(leaves)
        );
        println!(
            "Its matrix products alone are {reached:.0} GFLOPS of a peak of {peak:.0}: {:.0}%",
            100.0 * reached / peak
        );
    }
}
