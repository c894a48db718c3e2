//! From a proposed basis to a checked equilibrium.
//!
//! The proposal is nearly always right, and then the check is the only pass in fractions. If it is
//! wrong, the search goes on from it in wide floats, and if those are wrong too, by exact pivots.

use subrosa_core::{Interrupted, Rational, SequenceForm};

use super::oracle::DoubleOracle;
use super::payoffs::{Pattern, Payoffs, scaled};
use super::program;
use super::proposal::{first_restriction, open_all};
use super::simplex::Halt;
use crate::budget::{Budget, Exhausted};
use crate::linear::{Exact, Field, Wide};
use crate::restriction::Restriction;
use crate::subject::Subject;
use crate::trembles::Trembles;
use crate::{Arithmetic, Equilibrium, SolveError};

/// Each stage takes in one more order of ε for every this many that it has.
const ORDERS_PER_NEWCOMER: usize = 4;

pub(super) fn decide<'f>(
    subject: Subject<'f>,
    pattern: &Pattern,
    mut restricted: [Restriction<'f>; 2],
    arithmetic: Arithmetic,
    budget: &mut Budget<'_>,
) -> Result<Equilibrium, SolveError> {
    if subject.trembles().is_everywhere {
        open_all(subject.form(), &mut restricted, budget)?;
    }
    // The proposal is for the plain game, which is order 0 of the perturbed one.
    let mut is_proposed = true;
    if !subject.trembles().is_none() {
        (restricted, is_proposed) = propose::<f64>(subject, pattern, restricted, 2, budget)?;
    }
    if is_proposed && let Some(found) = confirm(subject, pattern, &restricted, budget)? {
        return Ok(found);
    }

    let orders = subject.trembles().num_orders();
    (restricted, is_proposed) = propose::<Wide>(subject, pattern, restricted, orders, budget)?;
    if is_proposed && let Some(found) = confirm(subject, pattern, &restricted, budget)? {
        return Ok(found);
    }

    match arithmetic {
        Arithmetic::Num => pivot_exactly::<Rational>(subject, pattern, restricted, budget),
        #[cfg(feature = "gmp")]
        Arithmetic::Gmp => {
            pivot_exactly::<crate::linear::Gmp>(subject, pattern, restricted, budget)
        }
    }
}

/// Goes on in the floats `F`, with `first_orders` of ε and then with more and more. It returns where
/// they stopped, and whether they take that for an optimum.
fn propose<'f, F: Field>(
    subject: Subject<'f>,
    pattern: &Pattern,
    mut restricted: [Restriction<'f>; 2],
    first_orders: usize,
    budget: &mut Budget<'_>,
) -> Result<([Restriction<'f>; 2], bool), Interrupted> {
    let form = subject.form();
    let coefficients = scaled::<F>(form, &budget.meter)?;
    let plain = Payoffs {
        pattern,
        coefficients: &coefficients,
        trembles: &Trembles::none(),
    };
    let trembles = subject.trembles().converted::<F>(&budget.meter)?;
    let trembles = trembles.balanced(form, &plain, &budget.meter)?;
    let mut orders = first_orders;
    loop {
        orders = orders.min(trembles.num_orders());
        let payoffs = Payoffs {
            trembles: &trembles.truncated(orders),
            ..plain
        };
        let mut oracle = DoubleOracle::new(restricted);
        let outcome = go_on(form, &payoffs, &mut oracle, budget);
        restricted = oracle.restricted;
        if let Err(Halt::Exhausted(Exhausted::Interrupted(interrupted))) = outcome {
            return Err(interrupted);
        }
        if trembles.is_everywhere {
            restricted.iter_mut().for_each(Restriction::prune);
        }
        if outcome.is_err() || orders == trembles.num_orders() {
            return Ok((restricted, outcome.is_ok()));
        }
        orders += orders.div_ceil(ORDERS_PER_NEWCOMER);
    }
}

/// Solves the restricted game's basis exactly, and returns the result if it passes the check.
fn confirm(
    subject: Subject<'_>,
    pattern: &Pattern,
    restricted: &[Restriction<'_>; 2],
    budget: &Budget<'_>,
) -> Result<Option<Equilibrium>, SolveError> {
    let payoffs = Payoffs {
        pattern,
        coefficients: subject.form().payoffs().coefficients(),
        trembles: subject.trembles(),
    };
    let plans = program::solve_basis(&payoffs, restricted, &budget.meter);
    let check = |plans| subject.check(plans, budget.pivots, budget.control);
    match plans.map_err(SolveError::from).and_then(check) {
        Err(SolveError::CheckFailed) => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn pivot_exactly<'f, F: Exact>(
    subject: Subject<'f>,
    pattern: &Pattern,
    restricted: [Restriction<'f>; 2],
    budget: &mut Budget<'_>,
) -> Result<Equilibrium, SolveError> {
    let form = subject.form();
    let payoffs = Payoffs {
        pattern,
        coefficients: &F::from_rationals(form.payoffs().coefficients(), &budget.meter)?,
        trembles: &subject.trembles().converted(&budget.meter)?,
    };
    let mut oracle = DoubleOracle::new(restricted);
    go_on(form, &payoffs, &mut oracle, budget)?;
    subject.check_pivoted(oracle.solution().ok_or(SolveError::CheckFailed)?, budget)
}

/// Pivots to an optimum, from the oracle's basis or, if that is singular, from a new one.
fn go_on<'f, F: Field>(
    form: &'f SequenceForm,
    payoffs: &Payoffs<'_, F>,
    oracle: &mut DoubleOracle<'f, F>,
    budget: &mut Budget<'_>,
) -> Result<(), Halt> {
    let first_pivot = budget.pivots;
    let mut may_start_anew = true;
    while oracle.solution().is_none() {
        budget.limit = if F::EXACT {
            u64::MAX
        } else {
            first_pivot + oracle.pivot_allowance()
        };
        match oracle.turn(payoffs, budget) {
            Ok(()) => {}
            Err(Halt::BadBasis) if may_start_anew => {
                may_start_anew = false;
                let opens_all = payoffs.trembles.is_everywhere;
                *oracle = DoubleOracle::new(first_restriction(form, opens_all, budget)?);
            }
            Err(halt) => return Err(halt),
        }
    }
    Ok(())
}

impl From<Halt> for SolveError {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Exhausted(exhausted) => exhausted.into(),
            Halt::BadBasis => Self::CheckFailed,
        }
    }
}
