//! From a proposed basis to a checked equilibrium.
//!
//! The proposal is nearly always right, and then the check is the only pass in fractions. If it is
//! wrong, the search goes on from it in wide floats, and if those are wrong too, by exact pivots.

use subrosa_core::{Rational, SequenceForm};

use super::oracle::DoubleOracle;
use super::payoffs::{Pattern, Payoffs, scaled};
use super::program;
use super::proposal::first_restriction;
use super::simplex::Halt;
use crate::budget::{Budget, Exhausted};
use crate::linear::{Exact, Field, Wide};
use crate::restriction::Restriction;
use crate::subject::Subject;
use crate::{Arithmetic, Equilibrium, SolveError};

pub(super) fn decide<'f>(
    subject: Subject<'f>,
    pattern: &Pattern,
    restricted: [Restriction<'f>; 2],
    arithmetic: Arithmetic,
    budget: &mut Budget<'_>,
) -> Result<Equilibrium, SolveError> {
    match confirm(subject, pattern, &restricted, budget) {
        Err(SolveError::CheckFailed) => {}
        outcome => return outcome,
    }

    let form = subject.form();
    let coefficients = scaled::<Wide>(form, &budget.meter)?;
    let payoffs = Payoffs {
        pattern,
        coefficients: &coefficients,
    };
    let mut oracle = DoubleOracle::new(restricted);
    match go_on(form, &payoffs, &mut oracle, budget) {
        Err(Halt::Exhausted(Exhausted::Interrupted(interrupted))) => return Err(interrupted.into()),
        // Wherever they stopped is a place for exact pivots to start.
        Err(_) => {}
        Ok(_) => match confirm(subject, pattern, &oracle.restricted, budget) {
            Err(SolveError::CheckFailed) => {}
            outcome => return outcome,
        },
    }

    let restricted = oracle.restricted;
    let plans = match arithmetic {
        Arithmetic::Num => pivot_exactly::<Rational>(form, pattern, restricted, budget),
        #[cfg(feature = "gmp")]
        Arithmetic::Gmp => pivot_exactly::<crate::linear::Gmp>(form, pattern, restricted, budget),
    };
    subject.check(plans?, budget.pivots, budget.control)
}

/// Solves the restricted game's basis exactly, and checks the result.
fn confirm(
    subject: Subject<'_>,
    pattern: &Pattern,
    restricted: &[Restriction<'_>; 2],
    budget: &Budget<'_>,
) -> Result<Equilibrium, SolveError> {
    let payoffs = Payoffs {
        pattern,
        coefficients: subject.form().payoffs().coefficients(),
    };
    let plans = program::solve_basis(&payoffs, restricted, &budget.meter)?;
    subject.check(plans, budget.pivots, budget.control)
}

fn pivot_exactly<'f, F: Exact>(
    form: &'f SequenceForm,
    pattern: &Pattern,
    restricted: [Restriction<'f>; 2],
    budget: &mut Budget<'_>,
) -> Result<[Vec<Rational>; 2], Halt> {
    let coefficients = F::from_rationals(form.payoffs().coefficients(), &budget.meter)?;
    let payoffs = Payoffs {
        pattern,
        coefficients: &coefficients,
    };
    let [first, second] = go_on(form, &payoffs, &mut DoubleOracle::new(restricted), budget)?;
    let first = F::to_rationals(&first, &budget.meter)?;
    let second = F::to_rationals(&second, &budget.meter)?;
    Ok([first, second])
}

/// Optimal plans, by pivots from the oracle's basis or, if that is singular, from a new one.
fn go_on<'f, F: Field>(
    form: &'f SequenceForm,
    payoffs: &Payoffs<'_, F>,
    oracle: &mut DoubleOracle<'f, F>,
    budget: &mut Budget<'_>,
) -> Result<[Vec<F>; 2], Halt> {
    let first_pivot = budget.pivots;
    let mut may_start_anew = true;
    loop {
        if let Some(plans) = oracle.solution() {
            return Ok(plans.clone());
        }
        budget.limit = if F::EXACT {
            u64::MAX
        } else {
            first_pivot + oracle.pivot_allowance()
        };
        match oracle.turn(payoffs, budget) {
            Ok(()) => {}
            Err(Halt::BadBasis) if may_start_anew => {
                may_start_anew = false;
                *oracle = DoubleOracle::new(first_restriction(form, budget)?);
            }
            Err(halt) => return Err(halt),
        }
    }
}

impl From<Halt> for SolveError {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Exhausted(exhausted) => exhausted.into(),
            Halt::BadBasis => Self::CheckFailed,
        }
    }
}
