//! Exact pivoting in GMP beside the default. It needs `--features gmp`.

use subrosa::exact::nalgebra::DMatrix;
use subrosa::exact::{Arithmetic, Bimatrix, Equilibrium, Lemke, Lp};
use subrosa::games::Leduc;
use subrosa::{Rational, compile};
use subrosa_benches::{best_in_turn, print_lines, ratio};

fn compare(name: &str, rounds: usize, solve: impl Fn(Arithmetic) -> Equilibrium) {
    let with_gmp = || drop(solve(Arithmetic::Gmp));
    let without = || drop(solve(Arithmetic::Num));
    let [gmp, default] = best_in_turn(rounds, [&with_gmp, &without]);
    print_lines([ratio(name, ("gmp", Some(gmp)), ("default", Some(default)))]);
}

fn main() {
    // Payoffs that tie but for their ninetieth digit are past all floats, so pivots are made exactly.
    let noise: Rational = "1e-90".parse().unwrap();
    let near_ties = DMatrix::from_fn(16, 16, |row, column| {
        &noise * ((16 * row + column).pow(3) % 10_007) + (row + column) % 2
    });
    let near_ties = compile(&Bimatrix::zero_sum(&near_ties).unwrap()).unwrap();
    let leduc = compile(&Leduc).unwrap();
    for (name, form) in [("leduc", &*leduc), ("near-ties-16x16", &near_ties)] {
        compare(&format!("lp/{name}"), 3, |arithmetic| {
            Lp::new().arithmetic(arithmetic).solve(form).unwrap()
        });
        compare(&format!("lemke/{name}"), 3, |arithmetic| {
            Lemke::new().arithmetic(arithmetic).solve(form).unwrap()
        });
    }
}
