//! Exact pivoting in GMP beside the default. It needs `--features gmp`.

use subrosa::compile;
use subrosa::exact::nalgebra::DMatrix;
use subrosa::exact::{Arithmetic, Bimatrix, Equilibrium, Lemke, Lp};
use subrosa::games::Leduc;
use subrosa_benches::{best_in_turn, print_lines, ratio, resistance};

fn compare(name: &str, rounds: usize, solve: impl Fn(Arithmetic) -> Equilibrium) {
    let with_gmp = || drop(solve(Arithmetic::Gmp));
    let without = || drop(solve(Arithmetic::Num));
    let [gmp, default] = best_in_turn(rounds, [&with_gmp, &without]);
    print_lines([ratio(name, ("gmp", Some(gmp)), ("default", Some(default)))]);
}

fn main() {
    // Cubes modulo a prime make a dense matrix whose equilibrium mixes about half its rows.
    let dense = DMatrix::from_fn(100, 100, |row, column| {
        (100 * row as i64 + column as i64).pow(3) % 10_007
    });
    let leduc = compile(&Leduc).unwrap();
    let dense = compile(&Bimatrix::zero_sum(&dense).unwrap()).unwrap();
    let seven = compile(&resistance(7)).unwrap();
    let nine = compile(&resistance(9)).unwrap();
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
