//! One player's LP in the restricted game.
//!
//! With `x` the player's plan, `A` their payoffs, and `q` a value for each of the opponent's
//! information sets: `max q₀` subject to `Fᵀq − Aᵀx + s = 0`, `E x = e`, `x, s ≥ 0`. The duals of
//! the first rows are the opponent's plan. Columns are `q`, then `s`, then `x`; rows are the
//! opponent's sequences, then `x₀ = 1`, then the player's information sets.
//!
//! In a perturbed game `x` and the duals are the excess over the least weights. The player's own
//! least weights add higher orders to the right-hand side, and the opponent's to the objective.

use subrosa_core::{Interrupted, Meter, Rational};

use super::payoffs::Payoffs;
use super::simplex::{Halt, Program, optimise};
use crate::budget::Budget;
use crate::compact::{Compact, placed};
use crate::linear::{Columns, Field, Fractions, Lifting};
use crate::restriction::Restriction;
use crate::trembles::{Forced, Orders, Perturbed, exact_plan, plan};

/// Pivots from the restricted game's basis to one that is optimal for `player`, and returns both
/// realization plans.
///
/// The opponent's plan is then feasible. The player's may not be, since their constraints are
/// shifted to suit the first basis. That shows in the opponent's program as a column that gains,
/// so solving for each player in turn does the work of a dual simplex method.
pub(super) fn solve<F: Field>(
    payoffs: &Payoffs<'_, F>,
    restricted: &mut [Restriction<'_>; 2],
    player: usize,
    budget: &mut Budget<'_>,
) -> Result<[Orders<F>; 2], Halt> {
    let stated = Stated::new(payoffs, restricted, player, &budget.meter)?;
    let mut is_basic = stated.basis(restricted);
    let optimum = optimise(&stated.program, &mut is_basic, budget)?;
    stated.store_basis(&is_basic, restricted);

    let slacks = stated.first_slack()..stated.first_weight();
    let duals = optimum.costs.iter().map(|costs| {
        let costs = costs[slacks.clone()].iter();
        costs.map(F::negated).collect()
    });
    let weights = optimum.values.iter();
    let mut excess: [Orders<F>; 2] = [
        weights
            .map(|values| values[slacks.end..].to_vec())
            .collect(),
        duals.collect(),
    ];
    excess.rotate_left(player);
    let mut plans = [Vec::new(), Vec::new()];
    for (player, forced) in stated.forced.into_iter().enumerate() {
        plans[player] = plan(&stated.compact[player], forced, &excess[player]);
    }
    Ok(plans)
}

/// Each realization plan at the restricted game's basis, exactly and with no pivot. Nothing checks
/// that they are optimal, or even feasible.
pub(super) fn solve_basis(
    payoffs: &Payoffs<'_, Rational>,
    restricted: &[Restriction<'_>; 2],
    meter: &Meter<'_>,
) -> Result<[Vec<Fractions>; 2], Halt> {
    let owner = payoffs.pattern.owner;
    let stated = Stated::new(payoffs, restricted, owner, meter)?;
    let program = &stated.program;
    let is_basic = stated.basis(restricted);
    let members = (0..is_basic.len() as u32).filter(|&column| is_basic[column as usize]);
    let members: Vec<u32> = members.collect();

    let mut lifting = Lifting::new(&program.columns, &members, meter)?;
    let mut excess = [Vec::new(), Vec::new()];
    for (rhs, objective) in program.rhs.iter().zip(&program.objective) {
        let solved = lifting.solve(rhs, meter)?;
        let mut values = vec![Rational::ZERO; is_basic.len()];
        for (&member, value) in members.iter().zip(solved.numerators) {
            values[member as usize] = value;
        }
        excess[owner].push(Fractions {
            numerators: values.split_off(stated.first_weight()),
            denominator: solved.denominator,
        });
        let gains = members.iter().map(|&member| &objective[member as usize]);
        let gains: Vec<_> = gains.cloned().collect();
        excess[1 - owner].push(lifting.solve_transposed(&gains, meter)?);
    }
    let mut plans = [Vec::new(), Vec::new()];
    for (player, (forced, excess)) in stated.forced.into_iter().zip(excess).enumerate() {
        plans[player] = exact_plan(&stated.compact[player], forced, excess, meter)?;
    }
    Ok(plans)
}

/// One player's program, and how its variables stand for sequences.
struct Stated<F> {
    player: usize,
    compact: [Compact; 2],
    forced: [Vec<Forced<F>>; 2],
    program: Program<F>,
}

impl<F: Field> Stated<F> {
    fn new(
        payoffs: &Payoffs<'_, F>,
        restricted: &[Restriction<'_>; 2],
        player: usize,
        meter: &Meter<'_>,
    ) -> Result<Self, Interrupted> {
        let compact = restricted.each_ref().map(Restriction::compact);
        let forced = payoffs.forced(restricted, &compact, meter)?;
        Ok(Self {
            player,
            program: program(payoffs, &compact, &forced, player, meter)?,
            compact,
            forced,
        })
    }

    fn first_slack(&self) -> usize {
        self.program.free
    }

    fn first_weight(&self) -> usize {
        self.first_slack() + self.compact[1 - self.player].sequences.len()
    }

    /// Whether each variable is basic. An opposing sequence has a basic weight exactly when its
    /// slack here is not basic.
    fn basis(&self, restricted: &[Restriction<'_>; 2]) -> Vec<bool> {
        let opponent = 1 - self.player;
        let mut is_basic = vec![true; self.first_slack()];
        let slacks = self.compact[opponent].sequences.iter();
        is_basic.extend(slacks.map(|&sequence| !restricted[opponent].basic[sequence]));
        let weights = self.compact[self.player].sequences.iter();
        is_basic.extend(weights.map(|&sequence| restricted[self.player].basic[sequence]));
        is_basic
    }

    fn store_basis(&self, is_basic: &[bool], restricted: &mut [Restriction<'_>; 2]) {
        let opponent = 1 - self.player;
        let slacks = self.compact[opponent].sequences.iter();
        for (&sequence, &slack) in slacks.zip(&is_basic[self.first_slack()..]) {
            restricted[opponent].basic[sequence] = !slack;
        }
        let weights = self.compact[self.player].sequences.iter();
        for (&sequence, &weight) in weights.zip(&is_basic[self.first_weight()..]) {
            restricted[self.player].basic[sequence] = weight;
        }
    }
}

/// The program of `player`.
fn program<F: Field>(
    payoffs: &Payoffs<'_, F>,
    compact: &[Compact; 2],
    forced: &[Vec<Forced<F>>; 2],
    player: usize,
    meter: &Meter<'_>,
) -> Result<Program<F>, Interrupted> {
    let own = &compact[player];
    let other = &compact[1 - player];
    let root_row = other.sequences.len();

    // The columns of `q`, which are `Fᵀ`.
    let mut columns = Columns::new();
    let constraints = other.constraints();
    for constraint in 0..constraints.len() {
        columns.push(placed(constraints.get(constraint), 0, 1));
    }
    let free = columns.len();

    // The columns of `s`.
    for row in 0..root_row as u32 {
        columns.push([(row, F::one())]);
    }

    // The columns of `x`, which are `−Aᵀ` above `E`. The owner's payoffs are the other's losses.
    let owner = payoffs.pattern.owner;
    let column = |sequence| payoffs.column(sequence);
    let mut gains = compact[owner].payoffs(&compact[1 - owner], column, meter)?;
    if player != owner {
        gains = gains.transposed(own.sequences.len(), F::zero());
    }
    let loss = |(row, gain): &(u32, F)| {
        (
            *row,
            if player == owner {
                gain.negated()
            } else {
                gain.clone()
            },
        )
    };
    let flows = own.constraints().transposed(own.sequences.len(), 0);
    for sequence in 0..own.sequences.len() {
        let losses = gains.get(sequence).iter().map(loss);
        columns.push(losses.chain(placed(flows.get(sequence), root_row, 1)));
    }

    let rows = root_row + 1 + own.infosets.len();
    let mut rhs = vec![vec![F::zero(); rows]];
    let mut objective = vec![vec![F::zero(); columns.len()]];
    rhs[0][root_row] = F::one();
    objective[0][0] = F::one();
    for (own, other) in forced[player].iter().zip(&forced[1 - player]) {
        let gains = own.concessions.iter().map(F::negated);
        rhs.push(gains.chain(own.inflows.iter().cloned()).collect());
        let slacks = vec![F::zero(); root_row];
        objective.push([&other.inflows[..], &slacks, &other.concessions].concat());
    }
    Ok(Program {
        columns,
        rows,
        free,
        rhs,
        objective,
    })
}
