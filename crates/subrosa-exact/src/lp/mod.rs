//! The sequence-form LP of a two-player constant-sum game (Koller, Megiddo and von Stengel).
//!
//! By the minimax theorem, a strategy is optimal if it earns the most against a best response. With
//! strategies as realization plans, that is a linear program about the size of the game's tree.
//!
//! An equilibrium uses few of a large game's sequences. A short run of CFR suggests them. The
//! simplex method in floats solves the game restricted to those, adds the sequences of best
//! responses until there are none, and so proposes a basis. Exact arithmetic solves that basis, and
//! goes on pivoting and adding sequences for as long as it finds the proposal wrong.

mod payoffs;
mod program;
mod simplex;

use subrosa_core::{AsForm, Control, Interrupted, Rational, SequenceForm};

use crate::budget::{Budget, Exhausted};
use crate::guide::{Guide, guides};
use crate::linear::{Exact, Field};
use crate::response::Response;
use crate::restriction::Restriction;
use crate::subject::Subject;
use crate::{Arithmetic, Equilibrium, SolveError};
use payoffs::{Pattern, Payoffs};
use simplex::Halt;

/// The exact solver for two-player constant-sum games, by linear programming.
///
/// ```
/// use subrosa_core::{Rational, compile};
/// use subrosa_exact::Lp;
/// use subrosa_games::Kuhn;
///
/// let equilibrium = Lp::new().solve(&compile(&Kuhn::default())?)?;
/// assert_eq!(equilibrium.values()[0], Rational::new(-1, 18));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Lp {
    arithmetic: Arithmetic,
    keeps_whole: bool,
    pub(crate) control: Control,
}

impl Lp {
    /// The solver with default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the library for exact pivoting.
    pub fn arithmetic(self, arithmetic: Arithmetic) -> Self {
        Self { arithmetic, ..self }
    }

    /// Sets whether to merge the game's symmetries first, where that pays. It is on by default.
    /// It changes the speed and which optimal strategies are found, and never the value.
    pub fn fold(self, fold: bool) -> Self {
        Self {
            keeps_whole: !fold,
            ..self
        }
    }

    /// Reports pivots to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Finds optimal strategies for both players, and checks them by exact best response.
    ///
    /// # Errors
    ///
    /// If the game does not have two players and a constant sum, or the control stops the work.
    pub fn solve(&self, form: &(impl AsForm + ?Sized)) -> Result<Equilibrium, SolveError> {
        self.solve_form(form.as_form())
    }

    fn solve_form(&self, form: &SequenceForm) -> Result<Equilibrium, SolveError> {
        SolveError::unless_constant_sum(form)?;
        Subject::solve(
            form,
            !self.keeps_whole,
            &self.control,
            |subject| match self.arithmetic {
                Arithmetic::Num => self.solve_in::<Rational>(subject),
                #[cfg(feature = "gmp")]
                Arithmetic::Gmp => self.solve_in::<crate::linear::Gmp>(subject),
            },
        )
    }

    fn solve_in<F: Exact>(&self, subject: Subject<'_>) -> Result<Equilibrium, SolveError> {
        let form = subject.form();
        let pattern = Pattern::new(form);
        let mut budget = Budget::new(&self.control, 0);
        let mut restricted = propose(form, &pattern, &mut budget)?;

        // The proposal is nearly always right, and then the check is the only pass in fractions.
        let payoffs = pattern.exact::<Rational>(form, &budget.meter)?;
        match program::solve_basis(&payoffs, &restricted, &budget.meter) {
            Ok(plans) => match subject.check(plans, budget.pivots, &self.control) {
                Err(SolveError::CheckFailed) => {}
                outcome => return outcome,
            },
            Err(Halt::Exhausted(exhausted)) => return Err(exhausted.into()),
            Err(Halt::BadBasis) => {}
        }

        budget.limit = u64::MAX;
        let payoffs = pattern.exact::<F>(form, &budget.meter)?;
        let mut outcome = double_oracle(&payoffs, &mut restricted, &mut budget);
        if let Err(Halt::BadBasis) = outcome {
            restricted = restrict(form, ATTEMPTS[0].guide_iterations, &self.control)?;
            outcome = double_oracle(&payoffs, &mut restricted, &mut budget);
        }
        match outcome {
            Ok([first, second]) => {
                let first = F::to_rationals(&first, &budget.meter)?;
                let second = F::to_rationals(&second, &budget.meter)?;
                subject.check([first, second], budget.pivots, &self.control)
            }
            Err(Halt::Exhausted(exhausted)) => Err(exhausted.into()),
            Err(Halt::BadBasis) => Err(SolveError::CheckFailed),
        }
    }
}

/// The effort of one attempt at a proposal.
struct Attempt {
    guide_iterations: u64,
    pivots: u64,
}

/// From a poor guide the simplex method can wander for long among ties, so it is cut off and given
/// a better one.
const ATTEMPTS: [Attempt; 4] = [
    Attempt {
        guide_iterations: 64,
        pivots: 4_000,
    },
    Attempt {
        guide_iterations: 256,
        pivots: 16_000,
    },
    Attempt {
        guide_iterations: 1_024,
        pivots: 64_000,
    },
    Attempt {
        guide_iterations: 4_096,
        pivots: 1_000_000,
    },
];

/// The first restricted game has the sequences to which the guide gives more than this weight.
const LEAST_WEIGHT: f64 = 0.003;

/// A restricted game and a basis that are optimal in floats, or else where the last attempt ended.
fn propose<'f>(
    form: &'f SequenceForm,
    pattern: &Pattern,
    budget: &mut Budget<'_>,
) -> Result<[Restriction<'f>; 2], Interrupted> {
    let payoffs = pattern.scaled(form, &budget.meter)?;
    let mut attempts = 0;
    loop {
        let attempt = &ATTEMPTS[attempts];
        attempts += 1;
        budget.limit = budget.pivots + attempt.pivots;
        let mut restricted = restrict(form, attempt.guide_iterations, budget.control)?;
        match double_oracle(&payoffs, &mut restricted, budget) {
            Err(Halt::Exhausted(Exhausted::Interrupted(interrupted))) => return Err(interrupted),
            Err(_) if attempts < ATTEMPTS.len() => {}
            _ => return Ok(restricted),
        }
    }
}

/// The game restricted to the sequences to which a guide of this many iterations gives some weight.
fn restrict<'f>(
    form: &'f SequenceForm,
    iterations: u64,
    control: &Control,
) -> Result<[Restriction<'f>; 2], Interrupted> {
    let restriction = |guide: Guide| {
        let treeplex = form.treeplex(guide.strategy.player());
        let mut restriction = Restriction::new(treeplex, &guide.likeliest);
        let plan = guide.strategy.realization_plan(form).unwrap_or_default();
        // A sequence weighs no more than its parent, which is therefore admitted first.
        for (sequence, weight) in plan.into_iter().enumerate() {
            if weight > LEAST_WEIGHT && !restriction.admits(sequence) {
                restriction.admit(sequence, &guide.likeliest);
            }
        }
        restriction
    };
    Ok(guides(form, iterations, control)?.map(restriction))
}

/// Has the players in turn add their best responses to the restricted game and solve it, until
/// neither changes anything.
fn double_oracle<F: Field>(
    payoffs: &Payoffs<'_, F>,
    restricted: &mut [Restriction<'_>; 2],
    budget: &mut Budget<'_>,
) -> Result<[Vec<F>; 2], Halt> {
    let mut player = payoffs.pattern.owner;
    let mut plans = program::solve(payoffs, restricted, player, budget)?;
    let mut unchanged_turns = 0;
    while unchanged_turns < 2 {
        budget.control.check()?;
        player = 1 - player;
        let earnings = payoffs.against(player, &plans[1 - player], &budget.meter)?;
        let response = Response::new(restricted[player].treeplex, earnings, &budget.meter)?;
        let has_grown = restricted[player].grow(&response, &budget.meter)?;
        let pivots_before = budget.pivots;
        plans = program::solve(payoffs, restricted, player, budget)?;
        if has_grown || budget.pivots > pivots_before {
            unchanged_turns = 0;
        } else {
            unchanged_turns += 1;
        }
    }
    Ok(plans)
}
