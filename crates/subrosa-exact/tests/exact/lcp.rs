use proptest::prelude::*;
use subrosa_core::Rational;
use subrosa_exact::nalgebra::{DMatrix, DVector, dmatrix, dvector};
use subrosa_exact::{Lcp, LcpOutcome, Lemke, ShapeError};
use subrosa_testkit::cases;

use crate::ARITHMETICS;

fn problem() -> impl Strategy<Value = (DMatrix<i64>, DVector<i64>)> {
    (1..=7_usize).prop_flat_map(|n| {
        let entries = |len| proptest::collection::vec(-2..=2_i64, len);
        (entries(n * n), entries(n))
            .prop_map(move |(m, q)| (DMatrix::from_vec(n, n, m), DVector::from_vec(q)))
    })
}

/// `q + M z + z₀`, if it and `z` are complementary and not negative.
fn slack(
    m: &DMatrix<i64>,
    q: &DVector<i64>,
    z: &[Rational],
    z0: &Rational,
) -> Option<Vec<Rational>> {
    let row = |i: usize| {
        Rational::from(q[i])
            + z0
            + z.iter()
                .enumerate()
                .map(|(j, z)| Rational::from(m[(i, j)]) * z)
                .sum::<Rational>()
    };
    let w: Vec<Rational> = (0..q.len()).map(row).collect();
    z.iter()
        .zip(&w)
        .all(|(z, w)| z.min(w).is_zero())
        .then_some(w)
}

proptest! {
    #![proptest_config(cases(2_000))]

    #[test]
    fn every_path_ends_at_a_true_solution_or_a_true_ray((m, q) in problem()) {
        for &arithmetic in ARITHMETICS {
            match Lemke::new()
                .arithmetic(arithmetic)
                .max_pivots(500)
                .solve_lcp(&Lcp::dense(&m, &q).unwrap())
                .unwrap()
            {
                LcpOutcome::Solution(found) => {
                    prop_assert_eq!(slack(&m, &q, &found.z, &Rational::ZERO), Some(found.w))
                }
                LcpOutcome::Ray(ray) => {
                    prop_assert!(
                        ray.z0.is_positive() && ray.z_direction.iter().any(Rational::is_positive)
                    );
                    for far in [0, 1, 1_000_000].map(Rational::from) {
                        let z: Vec<_> = ray
                            .z
                            .iter()
                            .zip(&ray.z_direction)
                            .map(|(z, rate)| z + rate * &far)
                            .collect();
                        prop_assert!(
                            slack(&m, &q, &z, &(&ray.z0 + &ray.z0_direction * far)).is_some()
                        );
                    }
                }
            }
        }
    }

    /// Such a problem has exactly one solution, whichever path leads there.
    #[test]
    fn a_positive_definite_problem_is_always_solved((root, q) in problem()) {
        let n = q.len();
        let m = root.transpose() * &root + DMatrix::identity(n, n);
        let halves = (0..n * n)
            .flat_map(|cell| [(cell / n, cell % n, m[cell] - 1), (cell / n, cell % n, 1)]);
        let sparse = Lcp::sparse(halves, q.iter().copied())
            .unwrap()
            .covering_vector(1..=n)
            .unwrap();
        let [LcpOutcome::Solution(a), LcpOutcome::Solution(b)] =
            [Lcp::dense(&m, &q).unwrap(), sparse]
                .map(|problem| Lemke::new().solve_lcp(&problem).unwrap())
        else {
            panic!("a ray");
        };
        prop_assert_eq!(a.z, b.z);
    }
}

#[test]
fn an_infeasible_problem_is_a_ray() {
    let problem = Lcp::dense(&dmatrix![0, -1; 1, 0], &dvector![-1, -1]).unwrap();
    assert!(matches!(
        Lemke::new().solve_lcp(&problem),
        Ok(LcpOutcome::Ray(_))
    ));
}

#[test]
fn the_empty_problem_is_solved() {
    let outcome = Lemke::new().solve_lcp(&Lcp::sparse::<i64>([], []).unwrap());
    assert!(matches!(outcome, Ok(LcpOutcome::Solution(found)) if found.z.is_empty()));
}

#[test]
fn wrong_shapes_are_errors() {
    assert_eq!(
        Lcp::dense(&dmatrix![1, 2], &dvector![1])
            .unwrap_err()
            .to_string(),
        "the matrix is 1 by 2, and should be 1 by 1"
    );
    assert!(matches!(
        Lcp::sparse([(0, 3, 1)], [1, 1]),
        Err(ShapeError::EntryOutside { column: 3, .. })
    ));
    assert_eq!(
        Lcp::sparse([], [1, -1])
            .unwrap()
            .covering_vector([0, 0])
            .unwrap_err(),
        ShapeError::NotCovering(1)
    );
}
