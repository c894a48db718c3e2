//! Tests of `subrosa-exact` through its public API.

mod against;
mod enumeration;
mod fixed;
#[cfg(feature = "lp-float")]
mod float_lp;
mod hard_games;
mod known_values;
mod lcp;
mod lemke;
mod mediated;
mod normal_form;
mod quasi_perfect;
mod random_games;
mod refusals;
#[cfg(feature = "serde")]
mod serde;
mod spellings;
mod stopping;

use subrosa_core::{SequenceForm, compile};
use subrosa_exact::Arithmetic;
use subrosa_games::resistance::{Resistance, Table};

const ARITHMETICS: &[Arithmetic] = &[
    Arithmetic::Num,
    #[cfg(feature = "gmp")]
    Arithmetic::Gmp,
];

fn resistance(players: usize, rounds: usize) -> SequenceForm {
    compile(&Resistance::new(
        Table::official(players)
            .unwrap()
            .first_missions(rounds)
            .unwrap(),
    ))
    .unwrap()
    .into_form()
}
