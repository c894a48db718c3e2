//! One depth-limited iteration on one thread, and the share of the core's arithmetic that it uses.

#![allow(clippy::print_stdout)]

use std::hint::black_box;

use pulp::{Arch, Simd, WithSimd};
use subrosa::deeprole::{Belief, Networks, Situation, Solver, Stage};
use subrosa_benches::{criterion, measure, time};

const ITERATIONS: f64 = 100.0;
/// A multiply and an add for each weight of a network, at each of 640 leaves.
const OPERATIONS: f64 = 2.0 * 640.0 * (30.0 * 80.0 + 80.0 * 80.0 + 80.0 * 30.0);
const ROUNDS: usize = 100_000;
/// Enough independent sums to keep every multiplier busy.
const CHAINS: usize = 12;

/// Fused multiply-adds on registers alone, which is the most that the core can do. It returns their operations.
struct Peak;

impl WithSimd for Peak {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let (half, mut sums) = (
            simd.splat_f32s(black_box(0.5)),
            black_box([simd.splat_f32s(1.0); CHAINS]),
        );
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
    let (mut criterion, mut networks) = (criterion(), Networks::built_in());
    let last = Stage::new(2, 2, 4)
        .and_then(|stage| Situation::new(stage, 0, Belief::uniform()))
        .expect("a stage");
    let [plain, leaves] =
        [("no-network", last), ("640-leaves", Situation::opening())].map(|(name, situation)| {
            let solve = |solves| {
                (0..solves).for_each(|_| {
                    drop(black_box(
                        Solver::default().solve(&situation, &mut networks),
                    ))
                })
            };
            measure(&mut criterion, "deeprole", name, solve).map(|seconds| seconds / ITERATIONS)
        });
    let peak = measure(&mut criterion, "deeprole", "peak", |times| {
        (0..times).for_each(|_| _ = Arch::new().dispatch(Peak))
    });
    if let (Some(plain), Some(leaves), Some(peak)) = (plain, leaves, peak) {
        let (reached, peak) = (
            OPERATIONS / leaves / 1e9,
            Arch::new().dispatch(Peak) / peak / 1e9,
        );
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
