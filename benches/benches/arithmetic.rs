//! Exact pivoting in GMP beside the default. It needs `--features gmp`.
#![allow(clippy::print_stdout)]

use subrosa::compile;
use subrosa::exact::nalgebra::DMatrix;
use subrosa::exact::{Arithmetic, Bimatrix, Equilibrium, Lemke, Lp};
use subrosa::games::Leduc;
use subrosa_benches::{best_in_turn, ratio, resistance};

fn compare(name: &str, rounds: usize, solve: impl Fn(Arithmetic) -> Equilibrium) {
    let best = best_in_turn(
        rounds,
        [&|| drop(solve(Arithmetic::Gmp)), &|| {
            drop(solve(Arithmetic::Num))
        }],
    );
    ratio(name, ("gmp", Some(best[0])), ("default", Some(best[1])))
        .into_iter()
        .for_each(|line| println!("{line}"));
}

fn main() {
    // Cubes modulo a prime make a dense matrix whose equilibrium mixes about half its rows.
    let dense = DMatrix::from_fn(100, 100, |row, column| {
        (100 * row as i64 + column as i64).pow(3) % 10_007
    });
    let (leduc, dense) = (
        compile(&Leduc).unwrap(),
        compile(&Bimatrix::zero_sum(&dense).unwrap()).unwrap(),
    );
    let (seven, nine) = (
        compile(&resistance(7)).unwrap(),
        compile(&resistance(9)).unwrap(),
    );
    for (name, form) in [
        ("leduc", &*leduc),
        ("resistance-9", &nine),
        ("dense-100x100", &dense),
    ] {
        compare(&format!("lp/{name}"), 5, |arithmetic| {
            Lp::new().arithmetic(arithmetic).solve(form).unwrap()
        });
    }
    for (name, form) in [("leduc", &*leduc), ("resistance-7", &seven)] {
        compare(&format!("lemke/{name}"), 2, |arithmetic| {
            Lemke::new().arithmetic(arithmetic).solve(form).unwrap()
        });
    }
}
