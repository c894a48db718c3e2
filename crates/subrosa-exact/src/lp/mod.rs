//! The sequence-form LP of a two-player constant-sum game (Koller, Megiddo and von Stengel).
//!
//! An equilibrium uses few of a large game's sequences. A short run of CFR suggests them. The
//! simplex method in floats solves the game restricted to those, adds the sequences of best
//! replies until there are none, and so proposes a basis. Exact arithmetic solves that basis, and
//! goes on pivoting and adding sequences for as long as it finds the proposal wrong.

mod menu;
mod payoffs;
mod reply;
mod restricted;
mod simplex;

use subrosa_core::{Control, Interrupted, Rational, SequenceForm};

use crate::budget::{Budget, Exhausted};
use crate::guide::{Guide, guides};
use crate::linear::{Exact, Field};
use crate::{Arithmetic, Equilibrium, SolveError};
use menu::Menu;
use payoffs::{Pattern, Payoffs};
use reply::Reply;
use simplex::Halt;

/// The exact solver for two-player constant-sum games.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Lp {
    arithmetic: Arithmetic,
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

    /// Reports pivots to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Finds optimal strategies for both players, and checks them by exact best response.
    pub fn solve(&self, form: &SequenceForm) -> Result<Equilibrium, SolveError> {
        SolveError::unless_constant_sum(form)?;
        match self.arithmetic {
            Arithmetic::Num => self.solve_in::<Rational>(form),
            #[cfg(feature = "gmp")]
            Arithmetic::Gmp => self.solve_in::<crate::linear::Gmp>(form),
        }
    }

    fn solve_in<F: Exact>(&self, form: &SequenceForm) -> Result<Equilibrium, SolveError> {
        let pattern = Pattern::new(form);
        let mut budget = Budget::new(&self.control, 0);
        let mut menus = propose(form, &pattern, &mut budget)?;

        budget.limit = u64::MAX;
        let payoffs = pattern.exact::<F>(form);
        let check = |plans: [Vec<F>; 2], pivots| {
            Equilibrium::checked(
                form,
                plans.map(|plan| plan.iter().map(F::to_rational).collect()),
                pivots,
            )
        };
        // The proposal is nearly always right, and then the check is the only exact pass.
        match restricted::solve(&payoffs, &mut menus, pattern.owner, &mut budget)
            .map(|plans| check(plans, budget.pivots))
        {
            Ok(Ok(equilibrium)) => return Ok(equilibrium),
            Ok(Err(_)) => {}
            Err(Halt::Exhausted(exhausted)) => return Err(exhausted.into()),
            Err(Halt::Lost) => menus = first_menus(form, ATTEMPTS[0].0, &self.control)?,
        }
        match settle(&payoffs, &mut menus, &mut budget) {
            Ok(plans) => check(plans, budget.pivots),
            Err(Halt::Exhausted(exhausted)) => Err(exhausted.into()),
            Err(Halt::Lost) => Err(SolveError::CheckFailed),
        }
    }
}

/// The guide's iterations and the floats' pivots in each attempt at a proposal. From a poor guide
/// the simplex method can wander for long among ties, so it is cut off and given a better one.
const ATTEMPTS: [(u64, u64); 4] = [
    (64, 4_000),
    (256, 16_000),
    (1_024, 64_000),
    (4_096, 1_000_000),
];

fn propose<'f>(
    form: &'f SequenceForm,
    pattern: &Pattern,
    budget: &mut Budget<'_>,
) -> Result<[Menu<'f>; 2], Interrupted> {
    let payoffs = pattern.tamed(form);
    let mut attempt = 0;
    loop {
        let (iterations, pivots) = ATTEMPTS[attempt];
        attempt += 1;
        budget.limit = budget.pivots + pivots;
        let mut menus = first_menus(form, iterations, budget.control)?;
        match settle(&payoffs, &mut menus, budget) {
            Err(Halt::Exhausted(Exhausted::Interrupted(interrupted))) => return Err(interrupted),
            Err(_) if attempt < ATTEMPTS.len() => {}
            _ => return Ok(menus),
        }
    }
}

/// Menus of the sequences to which a guide of this many iterations gives some weight.
fn first_menus<'f>(
    form: &'f SequenceForm,
    iterations: u64,
    control: &Control,
) -> Result<[Menu<'f>; 2], Interrupted> {
    const LEAST_WEIGHT: f64 = 0.003;
    Ok(guides(form, iterations, control)?.map(
        |Guide {
             strategy,
             likeliest,
         }| {
            let mut menu = Menu::new(form.treeplex(strategy.player()), &likeliest);
            // A sequence weighs no more than its parent, which is therefore admitted first.
            for (sequence, weight) in strategy
                .realization_plan(form)
                .into_iter()
                .flatten()
                .enumerate()
            {
                if weight > LEAST_WEIGHT && !menu.admits(sequence) {
                    menu.admit(sequence, &likeliest);
                }
            }
            menu
        },
    ))
}

/// Has the players in turn add to their menus and solve, until neither changes anything.
fn settle<F: Field>(
    payoffs: &Payoffs<'_, F>,
    menus: &mut [Menu<'_>; 2],
    budget: &mut Budget<'_>,
) -> Result<[Vec<F>; 2], Halt> {
    let mut player = payoffs.pattern.owner;
    let mut plans = restricted::solve(payoffs, menus, player, budget)?;
    let mut quiet = 0;
    while quiet < 2 {
        budget.control.check()?;
        player = 1 - player;
        let reply = Reply::new(
            menus[player].treeplex,
            payoffs.against(player, &plans[1 - player]),
        );
        let (grown, before) = (menus[player].grow(&reply), budget.pivots);
        plans = restricted::solve(payoffs, menus, player, budget)?;
        quiet = if grown || budget.pivots > before {
            0
        } else {
            quiet + 1
        };
    }
    Ok(plans)
}
