//! Random games, damaged inputs and plain, slow reference algorithms, against which the workspace
//! tests itself.

mod damage;
mod holding;
pub mod plain;
pub mod plain_cfr;
mod random;
mod samples;
mod tree;

use proptest::test_runner::{Config, RngSeed};
use subrosa_core::Rational;

pub use damage::{Damaged, damaged_fields, damaged_texts};
pub use holding::Holding;
pub use random::{Payoffs, RandomGame};
pub use samples::{Sample, samples, samples_folder};
pub use tree::{Tree, TreeNode};

/// Settings for a seeded property test of this many cases.
pub fn cases(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x005b_205a),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The number that `text` spells.
///
/// # Panics
///
/// If it is not a number.
pub fn q(text: &str) -> Rational {
    text.parse().expect("a number")
}
