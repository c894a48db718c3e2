//! Games on which a simplex method stalls: symmetric, degenerate or dense ones. Work is counted in
//! pivots, which are the same on every machine.

use subrosa_core::{Random, Rational, compile};
use subrosa_exact::Lp;
use subrosa_games::{Battleship, CustomLeduc, Leduc};
use subrosa_testkit::{Tree, q};

fn random_matrix(
    rows: usize,
    columns: usize,
    mut cell: impl FnMut(&mut Random) -> Rational,
) -> Vec<Vec<Rational>> {
    let mut random = Random::new(7);
    let row = |_| (0..columns).map(|_| cell(&mut random)).collect();
    (0..rows).map(row).collect()
}

/// Solves a matrix, checks the answer by plain sums, and returns the pivots.
fn pivots_on(matrix: &[Vec<Rational>]) -> u64 {
    let form = compile(&Tree::matrix(matrix)).unwrap();
    let found = Lp::new().solve(&form).unwrap();
    let [x, y] = [0, 1].map(|player| found.strategies()[player].at(&form, 0));
    let against_y = |row: &Vec<Rational>| row.iter().zip(y).map(|(a, y)| a * y).sum::<Rational>();
    let against_x = |j| {
        matrix
            .iter()
            .zip(x)
            .map(|(row, x)| &row[j] * x)
            .sum::<Rational>()
    };
    let value = Some(found.values()[0].clone());
    assert_eq!(matrix.iter().map(against_y).max(), value);
    assert_eq!((0..y.len()).map(against_x).min(), value);
    found.pivots()
}

#[test]
fn battleship_is_solved_on_its_quotient() {
    let game = Battleship::new(3, 2, &[2]).unwrap();
    let game = game.with_values(&[4]).unwrap().with_shots(3).unwrap();
    let found = Lp::new().solve(&compile(&game).unwrap()).unwrap();
    assert_eq!(found.values()[0], Rational::new(20, 49));
    assert!(found.pivots() < 1_000, "{}", found.pivots());
}

#[test]
fn folding_saves_pivots_and_keeps_the_value() {
    let form = compile(&Leduc).unwrap();
    let folded = Lp::new().solve(&form).unwrap();
    let whole = Lp::new().fold(false).solve(&form).unwrap();
    assert_eq!(folded.values(), whole.values());
    assert!(2 * folded.pivots() < whole.pivots());
}

/// If perturbations feed on one another, this game's pivots wander far from an optimum that they
/// have reached.
#[test]
fn a_large_poker_game_takes_fewer_pivots_than_a_quarter_of_its_sets() {
    let form = compile(&CustomLeduc::new(2, 19, 2).unwrap()).unwrap();
    let found = Lp::new().solve(&form).unwrap();
    assert!(4 * found.pivots() < form.treeplex(0).num_infosets() as u64);
}

#[test]
fn dense_matrices_take_a_few_pivots_for_each_row() {
    let decimal = |random: &mut Random| Rational::new(random.below(1_000_000) as i64, 1_000_000);
    assert!(pivots_on(&random_matrix(80, 80, decimal)) < 300);
    let tied = |random: &mut Random| Rational::from(random.below(2));
    assert!(pivots_on(&random_matrix(60, 150, tied)) < 300);
}

#[test]
fn a_payoff_that_the_modular_prime_divides_is_no_trouble() {
    let prime = Rational::from(subrosa_core::Residue::PRIME);
    for scale in [prime.clone(), 1 / &prime] {
        let multiple = |random: &mut Random| &scale * random.below(100);
        assert!(pivots_on(&random_matrix(12, 12, multiple)) > 0);
    }
}

/// Ties everywhere, each broken in a digit that `f64` cannot hold, and then in one that wide floats
/// cannot hold either.
#[test]
fn payoffs_that_differ_past_the_precision_of_floats_are_told_apart() {
    for (size, noise) in [(40, q("1e-19")), (8, q("1e-90"))] {
        let mut index = 0;
        let matrix = random_matrix(size, size, |random| {
            let (row, column) = (index / size, index % size);
            index += 1;
            &noise * random.below(1_000) + (row + column) % 2
        });
        assert!(pivots_on(&matrix) > 2);
    }
}
