//! The revised primal simplex method.
//!
//! A basis picks as many variables as there are equations, and the rest are zero. Each pivot brings
//! in a variable whose reduced cost is positive, and drops the first that its rise takes to zero.
//!
//! The same code runs in floats, to propose a basis, and in exact numbers, to prove or repair it.
//! Floats price by projected steepest edge (Forrest and Goldfarb), and avoid ties by small random
//! shifts of the right-hand side. Exact numbers fall back on Bland's rule while they stall, so
//! they cannot cycle.
//!
//! The right-hand side and the objective may be polynomials in a vanishing ε. Values then compare by
//! their first order that differs, and the objective's orders are maximised in turn, each over the
//! optima of those before it. The last basis is optimal for every small ε.

use subrosa_core::{Interrupted, Meter, Random};

use crate::budget::{Budget, Exhausted};
use crate::linear::{
    Basis, Bits, Columns, FactorError, Field, TOLERANCE, Vector, keep_first_to_block,
};
use crate::trembles::Orders;

/// Floats refuse a pivot below this share of the largest entry in its column.
const SMALLEST_PIVOT: f64 = 1e-7;
/// Pivots without progress before Bland's rule takes over.
const PATIENCE: usize = 100;
/// The pivot as its row gives it and as its column does may differ by this share.
const PIVOT_DISAGREEMENT: f64 = 1e-6;
/// Rounding must not take an edge's squared length below this.
const SHORTEST_EDGE: f64 = 1e-6;
/// Stating a program and factoring its basis cost about this many passes over its entries.
const SET_UP_PASSES: u64 = 20;
/// A perturbed float is from this to twice this.
const PERTURBATION: f64 = 3e-8;

/// Why pivoting ended short of an optimum.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    Exhausted(Exhausted),
    /// The basis is singular or the program seems unbounded. A game's program has an optimum,
    /// so this is rounding error, or a basis proposed under it.
    BadBasis,
}

impl From<FactorError> for Halt {
    fn from(error: FactorError) -> Self {
        match error {
            FactorError::Singular => Self::BadBasis,
            FactorError::Interrupted(interrupted) => interrupted.into(),
        }
    }
}

impl From<Exhausted> for Halt {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

impl From<Interrupted> for Halt {
    fn from(interrupted: Interrupted) -> Self {
        Self::Exhausted(interrupted.into())
    }
}

/// `max cᵀz` subject to `M z = b`. The first `free` variables are free and always basic, and the
/// rest are not negative.
pub(super) struct Program<F> {
    pub(super) columns: Columns<F>,
    pub(super) rows: usize,
    pub(super) free: usize,
    pub(super) rhs: Orders<F>,
    pub(super) objective: Orders<F>,
}

/// Each variable's value under the true `b`, and its reduced cost, which is not positive.
pub(super) struct Optimum<F> {
    pub(super) values: Orders<F>,
    pub(super) costs: Orders<F>,
}

/// Shifts `b` until the given basis is feasible, and pivots to an optimum of that program.
pub(super) fn optimise<F: Field>(
    program: &Program<F>,
    is_basic: &mut [bool],
    budget: &mut Budget<'_>,
) -> Result<Optimum<F>, Halt> {
    let mut simplex = Simplex::new(program, is_basic, budget.pivots, &budget.meter)?;
    let entries = program.columns.num_entries() as u64;
    budget.work += SET_UP_PASSES * entries;
    let mut costs = Vec::new();
    let mut is_perturbed = false;
    for objective in &program.objective {
        simplex.turn_to(objective, &budget.meter)?;
        while let Some(entering) = simplex.choose_entering() {
            if !is_perturbed {
                simplex.perturb_all(&budget.meter)?;
                is_perturbed = true;
            }
            budget.spend::<F>()?;
            simplex.enter(entering, &budget.meter)?;
            // A pivot that moves a share of the variables passes over that share of the entries.
            budget.work += entries * simplex.direction.support.count() / program.rows as u64;
        }
        // Later pivots bring in only columns whose cost here is zero, and so change none of these.
        costs.push(simplex.costs.clone());
    }
    if is_perturbed {
        simplex.rhs.clone_from(&program.rhs);
        simplex.compute_values(&budget.meter)?;
    }
    Ok(Optimum {
        values: simplex.values,
        costs,
    })
}

struct Simplex<'p, F> {
    program: &'p Program<F>,
    /// The transpose of the program's matrix.
    by_row: Columns<F>,
    is_basic: &'p mut [bool],
    basis: Basis<F>,
    /// `b`, with its perturbations.
    rhs: Orders<F>,
    values: Orders<F>,
    /// The order of the objective that is being maximised, and each variable's reduced cost in it.
    objective: &'p [F],
    costs: Vec<F>,
    /// The columns that would lose at an earlier order of the objective.
    is_barred: Vec<bool>,
    /// The other columns whose reduced cost is positive.
    attractive: Bits,
    /// Each edge's squared length, measured in the variables marked in `reference`.
    weights: Vec<f64>,
    reference: Vec<bool>,
    /// The entering column by slot, and minus the leaving row by column.
    direction: Vector<F>,
    row: Vector<F>,
    work: Vector<F>,
    by_row_work: Vector<F>,
    /// The pivots in a row that gained nothing.
    stalled: usize,
    rng: Random,
}

impl<'p, F: Field> Simplex<'p, F> {
    fn new(
        program: &'p Program<F>,
        is_basic: &'p mut [bool],
        seed: u64,
        meter: &Meter<'_>,
    ) -> Result<Self, FactorError> {
        let size = program.columns.len();
        let members = (0..size as u32).filter(|&column| is_basic[column as usize]);
        let mut simplex = Self {
            program,
            by_row: program.columns.transposed(program.rows, F::zero()),
            basis: Basis::new(&program.columns, members.collect(), meter)?,
            rhs: program.rhs.clone(),
            values: vec![vec![F::zero(); size]; program.rhs.len()],
            objective: &[],
            costs: vec![F::zero(); size],
            is_barred: vec![false; size],
            attractive: Bits::default(),
            weights: vec![1.0; size],
            reference: is_basic.iter().map(|basic| !basic).collect(),
            is_basic,
            direction: Vector::new(),
            row: Vector::new(),
            work: Vector::new(),
            by_row_work: Vector::new(),
            stalled: 0,
            rng: Random::new(seed),
        };
        simplex.attractive.resize(size);
        simplex.compute_values(meter)?;
        Ok(simplex)
    }

    /// Goes on to the next order of the objective.
    fn turn_to(&mut self, objective: &'p [F], meter: &Meter<'_>) -> Result<(), Interrupted> {
        for (is_barred, cost) in self.is_barred.iter_mut().zip(&self.costs) {
            *is_barred |= cost.negated().exceeds(TOLERANCE);
        }
        self.objective = objective;
        self.compute_costs(meter)
    }

    fn compute_values(&mut self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        self.basis
            .solve_each_power(&self.rhs, &mut self.values, &mut self.work, meter)
    }

    fn compute_costs(&mut self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        meter.count(self.costs.len())?;
        self.work.reset(self.program.rows);
        for (slot, &column) in self.basis.members.iter().enumerate() {
            let gain = &self.objective[column as usize];
            if !gain.is_zero() {
                self.work.set(slot, gain.clone());
            }
        }
        self.combine_rows(meter)?;
        for (column, cost) in self.costs.iter_mut().enumerate() {
            *cost = if self.is_basic[column] {
                F::zero()
            } else {
                self.row.values[column].plus(&self.objective[column])
            };
            let gains = cost.exceeds(TOLERANCE) && !self.is_barred[column];
            self.attractive.set(column, gains);
        }
        Ok(())
    }

    /// Sets `row` to minus the tableau's row for `slot`.
    fn compute_row(&mut self, slot: usize, meter: &Meter<'_>) -> Result<(), Interrupted> {
        self.work.reset(self.program.rows);
        self.work.set(slot, F::from_integer(1));
        self.combine_rows(meter)
    }

    /// Sets `row` to minus the sum of the tableau's rows, under the weights in `work`. Exact numbers
    /// skip the basic columns.
    fn combine_rows(&mut self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        self.row.reset(self.costs.len());
        for (row, factor) in self.basis.solve_transposed(&mut self.work, meter)? {
            for (column, entry) in self.by_row.get(row) {
                let column = *column as usize;
                if !F::EXACT || !self.is_basic[column] {
                    self.row.sub_product(column, factor, entry, meter)?;
                }
            }
        }
        Ok(())
    }

    /// Makes the basis feasible, by perturbing `b`.
    fn perturb_all(&mut self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        for column in self.program.free..self.costs.len() {
            if self.is_basic[column] {
                self.perturb(column, meter)?;
            }
        }
        Ok(())
    }

    /// Perturbs the variables that are at zero and about to fall. That must come before the ratio
    /// test: a longer step than it allowed would take others below zero, and their shifts would grow
    /// from pivot to pivot.
    fn perturb_blocking(&mut self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        let falling = self.direction.iter().filter(|(_, rate)| rate.exceeds(0.0));
        let blocking: Vec<usize> = falling
            .map(|(slot, _)| self.basis.members[slot] as usize)
            .filter(|&column| column >= self.program.free && !self.is_positive(column))
            .collect();
        for column in blocking {
            self.perturb(column, meter)?;
        }
        Ok(())
    }

    /// Whether a variable is above zero at the first order at which it is not zero.
    fn is_positive(&self, column: usize) -> bool {
        let mut terms = self.values.iter().map(|values| &values[column]);
        let leading = terms.find(|term| !term.is_zero());
        leading.is_some_and(|term| term.exceeds(TOLERANCE))
    }

    /// Raises a basic variable to at least zero by shifting `b`. Floats raise it a little more, at
    /// the last order.
    fn perturb(&mut self, column: usize, meter: &Meter<'_>) -> Result<(), Interrupted> {
        if self.is_positive(column) {
            return Ok(());
        }
        let last = self.rhs.len() - 1;
        for (order, (rhs, values)) in self.rhs.iter_mut().zip(&mut self.values).enumerate() {
            let mut level = F::zero();
            if !F::EXACT && order == last {
                level = F::from_f64(F::tolerance(PERTURBATION) * (1.0 + self.rng.unit()));
            } else if values[column].is_zero() {
                continue;
            }
            let fall = values[column].plus(&level.negated());
            for (row, value) in self.program.columns.get(column) {
                let rhs = &mut rhs[*row as usize];
                rhs.sub_product(&fall, value);
                rhs.charge(meter)?;
            }
            values[column] = level;
        }
        Ok(())
    }

    fn uses_blands_rule(&self) -> bool {
        F::EXACT && self.stalled >= PATIENCE
    }

    /// The column whose edge is steepest, or under Bland's rule the first that gains.
    fn choose_entering(&self) -> Option<usize> {
        if self.uses_blands_rule() {
            return self.attractive.iter().next();
        }
        let score = |column: usize| square(self.costs[column].to_f64()) / self.weights[column];
        self.attractive
            .iter()
            .map(|column| (score(column), column))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, column)| column)
    }

    /// The slot whose variable reaches zero first. Among ties, or for floats near ties (Harris),
    /// it is the one that falls fastest, or under Bland's rule the first column.
    fn choose_leaving(&self, meter: &Meter<'_>) -> Result<usize, Halt> {
        let column = |slot: usize| self.basis.members[slot] as usize;
        let slack = F::from_f64(F::tolerance(TOLERANCE) / 2.0);
        let sizes = self.direction.iter().map(|(_, rate)| rate.size());
        let smallest = F::tolerance(SMALLEST_PIVOT) * sizes.fold(1.0, f64::max);
        let falling = self.direction.iter().filter(|&(slot, rate)| {
            rate.exceeds(0.0) && rate.size() > smallest && column(slot) >= self.program.free
        });
        let mut falling: Vec<_> = falling.collect();
        let (values, earlier) = self.values.split_last().ok_or(Halt::BadBasis)?;
        for values in earlier {
            keep_first_to_block(&mut falling, |slot| &values[column(slot)], meter)?;
        }

        // The longest step that takes no variable further below zero than the slack.
        let mut limit = None;
        for &(slot, rate) in &falling {
            let step = values[column(slot)].plus(&slack).over(rate);
            step.charge(meter)?;
            if limit.as_ref().is_none_or(|limit| step < *limit) {
                limit = Some(step);
            }
        }
        let limit = limit.ok_or(Halt::BadBasis)?;

        let mut chosen: Option<(usize, &F)> = None;
        for &(slot, rate) in &falling {
            let step = values[column(slot)].over(rate);
            step.charge(meter)?;
            let is_better = |(rival, rival_rate): (usize, &F)| {
                if self.uses_blands_rule() {
                    column(slot) < column(rival)
                } else {
                    rate.to_f64().total_cmp(&rival_rate.to_f64()).is_ge()
                }
            };
            if step <= limit && chosen.is_none_or(is_better) {
                chosen = Some((slot, rate));
            }
        }
        chosen.map(|(slot, _)| slot).ok_or(Halt::BadBasis)
    }

    /// One pivot, which brings the column `entering` into the basis.
    fn enter(&mut self, entering: usize, meter: &Meter<'_>) -> Result<(), Halt> {
        let column = self.program.columns.get(entering);
        self.basis
            .solve_column(column, &mut self.direction, meter)?;
        if !F::EXACT {
            self.perturb_blocking(meter)?;
        }
        let slot = self.choose_leaving(meter)?;
        let leaving = self.basis.members[slot] as usize;
        let pivot = self.direction.values[slot].clone();
        self.compute_row(slot, meter)?;
        if !F::EXACT {
            // The row and the column each hold the pivot. They disagree once the factors decay.
            let disagreement = 1.0 + self.row.values[entering].to_f64() / pivot.to_f64();
            if disagreement.abs() > PIVOT_DISAGREEMENT {
                return if self.basis.is_fresh() {
                    Err(Halt::BadBasis)
                } else {
                    self.refactor(meter)
                };
            }
            self.update_weights(slot, entering, meter)?;
        }

        self.stalled += 1;
        let last = self.values.len() - 1;
        for (order, values) in self.values.iter_mut().enumerate() {
            let step = values[leaving].over(&pivot);
            if step != F::zero() {
                self.stalled = 0;
                for (slot, rate) in self.direction.iter() {
                    let value = &mut values[self.basis.members[slot] as usize];
                    value.sub_product(&step, rate);
                    value.charge(meter)?;
                    if order < last {
                        value.drop_noise();
                    }
                }
            }
            values[entering] = step;
            values[leaving] = F::zero();
        }

        let dual_step = self.costs[entering].over(&pivot).negated();
        self.is_basic[entering] = true;
        for (column, entry) in self.row.iter() {
            if !self.is_basic[column] {
                let cost = &mut self.costs[column];
                cost.sub_product(&dual_step, entry);
                cost.charge(meter)?;
                let gains = cost.exceeds(TOLERANCE) && !self.is_barred[column];
                self.attractive.set(column, gains);
            }
        }
        self.costs[entering] = F::zero();
        self.costs[leaving] = dual_step;
        self.is_basic[leaving] = false;
        self.attractive.set(entering, false);

        let columns = &self.program.columns;
        self.basis
            .replace(slot, columns, entering, &self.direction, meter)?;
        if self.basis.is_stale() {
            self.refactor(meter)?;
        }
        Ok(())
    }

    /// Factors the basis anew. Floats then work out afresh what rounding has worn.
    fn refactor(&mut self, meter: &Meter<'_>) -> Result<(), Halt> {
        let members = std::mem::take(&mut self.basis.members);
        self.basis = Basis::new(&self.program.columns, members, meter)?;
        if !F::EXACT {
            self.compute_values(meter)?;
            self.compute_costs(meter)?;
        }
        Ok(())
    }

    /// Forrest and Goldfarb's update of the edges' lengths, for `entering` to take `slot`.
    fn update_weights(
        &mut self,
        slot: usize,
        entering: usize,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        // What a variable adds to the squared length of its own edge.
        let own = |column: usize| f64::from(u8::from(self.reference[column]));
        let mut length = own(entering);
        self.work.reset(self.program.rows);
        for (slot, rate) in self.direction.iter() {
            if self.reference[self.basis.members[slot] as usize] {
                length += square(rate.to_f64());
                self.work.set(slot, rate.clone());
            }
        }
        self.by_row_work.reset(self.program.rows);
        for (row, value) in self.basis.solve_transposed(&mut self.work, meter)? {
            self.by_row_work.set(row, value.clone());
        }

        let pivot = self.direction.values[slot].to_f64();
        for (column, entry) in self.row.iter() {
            if self.is_basic[column] {
                continue;
            }
            let ratio = -entry.to_f64() / pivot;
            let entries = self.program.columns.get(column).iter();
            let overlap: f64 = entries
                .map(|(row, value)| {
                    self.by_row_work.values[*row as usize].to_f64() * value.to_f64()
                })
                .sum();
            let least = (own(column) + own(entering) * ratio * ratio).max(SHORTEST_EDGE);
            self.weights[column] =
                (self.weights[column] + ratio * (ratio * length - 2.0 * overlap)).max(least);
        }
        let leaving = self.basis.members[slot] as usize;
        self.weights[leaving] = (length / square(pivot)).max(SHORTEST_EDGE);
        Ok(())
    }
}

fn square(value: f64) -> f64 {
    value * value
}
