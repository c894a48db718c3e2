//! One player's LP in the restricted game.
//!
//! With `x` the player's plan, `A` their payoffs, and `q` a value for each of the opponent's
//! information sets: `max q₀` subject to `Fᵀq − Aᵀx + s = 0`, `E x = e`, `x, s ≥ 0`. The duals of
//! the first rows are the opponent's plan. Columns are `q`, then `s`, then `x`; rows are the
//! opponent's sequences, then `x₀ = 1`, then the player's information sets.

use subrosa_core::{Interrupted, Meter, Rational};

use super::payoffs::Payoffs;
use super::simplex::{Halt, Program, optimise};
use crate::budget::Budget;
use crate::compact::{Compact, placed};
use crate::linear::{Columns, Field, Lifting};
use crate::restriction::Restriction;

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
) -> Result<[Vec<F>; 2], Halt> {
    let stated = Stated::new(payoffs, restricted, player, &budget.meter)?;
    let mut is_basic = stated.basis(restricted);
    let optimum = optimise(&stated.program, &mut is_basic, budget)?;
    stated.store_basis(&is_basic, restricted);

    let costs = &optimum.costs[stated.first_slack()..stated.first_weight()];
    let duals: Vec<F> = costs.iter().map(F::negated).collect();
    let weights = &optimum.values[stated.first_weight()..];
    Ok(stated.plans(weights, &duals))
}

/// A positive multiple of each realization plan at the restricted game's basis, exactly and with no
/// pivot. Nothing checks that they are optimal, or even feasible.
pub(super) fn solve_basis(
    payoffs: &Payoffs<'_, Rational>,
    restricted: &[Restriction<'_>; 2],
    meter: &Meter<'_>,
) -> Result<[Vec<Rational>; 2], Halt> {
    let stated = Stated::new(payoffs, restricted, payoffs.pattern.owner, meter)?;
    let program = &stated.program;
    let is_basic = stated.basis(restricted);
    let members = (0..is_basic.len() as u32).filter(|&column| is_basic[column as usize]);
    let members: Vec<u32> = members.collect();
    let unit = |index: usize| {
        let mut vector = vec![Rational::ZERO; program.rows];
        vector[index] = Rational::ONE;
        vector
    };

    let mut lifting = Lifting::new(&program.columns, &members, meter)?;
    let basic_values = lifting.solve(&unit(program.unit_row), meter)?.numerators;
    let mut values = vec![Rational::ZERO; is_basic.len()];
    for (&member, value) in members.iter().zip(basic_values) {
        values[member as usize] = value;
    }
    // The objective is the first member.
    let duals = lifting.solve_transposed(&unit(0), meter)?.numerators;
    Ok(stated.plans(&values[stated.first_weight()..], &duals))
}

/// One player's program, and how its variables stand for sequences.
struct Stated<F> {
    player: usize,
    compact: [Compact; 2],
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
        Ok(Self {
            player,
            program: program(payoffs, &compact, player, meter)?,
            compact,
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

    /// Both players' plans, from the player's `weights` and the `duals` of the first rows.
    fn plans(&self, weights: &[F], duals: &[F]) -> [Vec<F>; 2] {
        [0, 1].map(|player| {
            let compact = if player == self.player {
                weights
            } else {
                duals
            };
            self.compact[player].expand(compact)
        })
    }
}

/// The program of `player`.
fn program<F: Field>(
    payoffs: &Payoffs<'_, F>,
    compact: &[Compact; 2],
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

    Ok(Program {
        columns,
        rows: root_row + 1 + own.infosets.len(),
        free,
        unit_row: root_row,
    })
}
