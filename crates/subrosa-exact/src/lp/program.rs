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
use crate::linear::{Columns, Field, Lifting, Vector};
use crate::restriction::{Compact, Restriction};

/// Stating a program and factoring its basis cost about as much as this many pivots.
const SET_UP_PASSES: u64 = 20;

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
    let pivots_before = budget.pivots;
    let optimum = optimise(&stated.program, &mut is_basic, budget)?;
    let passes = SET_UP_PASSES + budget.pivots - pivots_before;
    budget.work += passes * stated.program.columns.num_entries() as u64;
    stated.store_basis(&is_basic, restricted);

    let costs = &optimum.costs[stated.first_slack()..stated.first_weight()];
    let duals: Vec<F> = costs.iter().map(F::negated).collect();
    let weights = &optimum.values[stated.first_weight()..];
    Ok(stated.plans(weights, &duals, restricted))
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
    Ok(stated.plans(&values[stated.first_weight()..], &duals, restricted))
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
        let losses = losses(payoffs, &compact, restricted, player, meter)?;
        Ok(Self {
            player,
            program: program(&compact[player], &compact[1 - player], &losses),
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
    fn plans(&self, weights: &[F], duals: &[F], restricted: &[Restriction<'_>; 2]) -> [Vec<F>; 2] {
        [0, 1].map(|player| {
            let compact = if player == self.player {
                weights
            } else {
                duals
            };
            self.compact[player].expand(compact, restricted[player].treeplex.num_sequences())
        })
    }
}

/// The program of the player who has the sequences `own`.
fn program<F: Field>(own: &Compact, other: &Compact, losses: &Columns<F>) -> Program<F> {
    let one = F::from_integer(1);
    let minus_one = F::from_integer(-1);
    let root_row = other.sequences.len() as u32;

    // The columns of `q`, which are `Fᵀ`.
    let mut columns = Columns::new();
    columns.push([(0, one.clone())]);
    for (parent, sequences) in &other.infosets {
        let actions = sequences.clone().map(|row| (row, one.clone()));
        columns.push(actions.chain([(*parent, minus_one.clone())]));
    }
    let free = columns.len();

    // The columns of `s`.
    for row in 0..root_row {
        columns.push([(row, one.clone())]);
    }

    // The columns of `x`, which are `−Aᵀ` above `E`.
    let sets = own.infosets.iter().zip(root_row + 1..);
    let flows = sets.flat_map(|((parent, sequences), row)| {
        sequences
            .clone()
            .map(move |sequence| (sequence as usize, row, 1))
            .chain([(*parent as usize, row, -1)])
    });
    let flows = Columns::collect(own.sequences.len(), 0, flows.chain([(0, root_row, 1)]));
    for sequence in 0..own.sequences.len() {
        let signs = flows.get(sequence).iter();
        let flows = signs.map(|&(row, sign)| (row, F::from_integer(sign)));
        columns.push(losses.get(sequence).iter().cloned().chain(flows));
    }

    Program {
        columns,
        rows: root_row as usize + 1 + own.infosets.len(),
        free,
        unit_row: root_row as usize,
    }
}

/// `−A` for `player`, with a column for each of their compact sequences.
fn losses<F: Field>(
    payoffs: &Payoffs<'_, F>,
    compact: &[Compact; 2],
    restricted: &[Restriction<'_>; 2],
    player: usize,
    meter: &Meter<'_>,
) -> Result<Columns<F>, Interrupted> {
    // The matrix is stored by its owner's sequences, so it is built that way and then turned.
    let owner = payoffs.pattern.owner;
    let wide = &compact[owner];
    let narrow = &compact[1 - owner];
    let mut rows = vec![None; restricted[1 - owner].treeplex.num_sequences()];
    for &(sequence, index) in &narrow.members {
        rows[sequence] = Some(index as usize);
    }
    // For each compact sequence of the owner, the sequences that it stands for.
    let members = wide.members.iter();
    let members = members.map(|&(sequence, index)| (index as usize, sequence as u32, ()));
    let groups = Columns::collect(wide.sequences.len(), (), members);

    let mut columns = Columns::new();
    let mut sum = Vector::<F>::new();
    for group in 0..groups.len() {
        sum.reset(narrow.sequences.len());
        for &(sequence, ()) in groups.get(group) {
            let entries = payoffs.pattern.columns.get(sequence as usize);
            meter.count(1 + entries.len())?;
            for &(other, coefficient) in entries {
                if let Some(row) = rows[other as usize] {
                    let total = sum.values[row].plus(&payoffs.coefficients[coefficient as usize]);
                    total.charge(meter)?;
                    sum.set(row, total);
                }
            }
        }
        columns.push(sum.iter().map(|(row, gain)| {
            let loss = if player == owner {
                gain.negated()
            } else {
                gain.clone()
            };
            (row as u32, loss)
        }));
    }
    Ok(if player == owner {
        columns
    } else {
        columns.transposed(narrow.sequences.len(), F::zero())
    })
}
