//! The revised primal simplex method.
//!
//! The same code runs in floats, to propose a basis, and in exact numbers, to prove or repair it.
//! Floats price by projected steepest edge (Forrest and Goldfarb), and avoid ties by small random
//! shifts of the right-hand side. Exact numbers fall back on Bland's rule while they stall, so
//! they cannot cycle.

use subrosa_core::{Interrupted, Random, Rational};

use crate::budget::{Budget, Exhausted};
use crate::linear::{Basis, Bits, Columns, Field, Singular, Vector};

/// Floats take a value or a reduced cost within this of zero as zero.
pub(super) const TOLERANCE: f64 = 1e-10;
/// Floats refuse a pivot below this share of the largest entry in its column.
const SMALLEST_PIVOT: f64 = 1e-7;
/// Pivots without progress before Bland's rule takes over.
const PATIENCE: usize = 100;

/// Why pivoting ended short of an optimum.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    Exhausted(Exhausted),
    /// The basis is singular or the program seems unbounded. A game's program has an optimum,
    /// so this is rounding error, or a basis proposed under it.
    Lost,
}

impl From<Singular> for Halt {
    fn from(_: Singular) -> Self {
        Self::Lost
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

/// `max z₀` subject to `M z = b`, where `b` is 1 in `unit_row` and 0 elsewhere. The first `free`
/// variables are free and always basic, and the rest are not negative.
pub(super) struct Program<F> {
    pub(super) columns: Columns<F>,
    pub(super) rows: usize,
    pub(super) free: usize,
    pub(super) unit_row: usize,
}

/// Each variable's value under the true `b`, and its reduced cost, which is not positive.
pub(super) struct Optimum<F> {
    pub(super) values: Vec<F>,
    pub(super) costs: Vec<F>,
}

/// Shifts `b` until the given basis is feasible, and pivots to an optimum of that program.
pub(super) fn optimise<F: Field>(
    program: &Program<F>,
    is_basic: &mut [bool],
    budget: &mut Budget<'_>,
) -> Result<Optimum<F>, Halt> {
    let mut simplex = Simplex::new(program, is_basic, budget.pivots)?;
    let true_rhs = simplex.rhs.clone();
    if simplex.choose_entering().is_some() {
        simplex.lift_all();
        while let Some(entering) = simplex.choose_entering() {
            budget.spend::<F>()?;
            simplex.enter(entering)?;
        }
        simplex.rhs = true_rhs;
        simplex.compute_values();
    }
    Ok(Optimum {
        values: simplex.values,
        costs: simplex.costs,
    })
}

struct Simplex<'p, F> {
    program: &'p Program<F>,
    by_row: Columns<F>,
    is_basic: &'p mut [bool],
    basis: Basis<F>,
    rhs: Vec<F>,
    values: Vec<F>,
    costs: Vec<F>,
    /// The columns whose reduced cost is positive.
    attractive: Bits,
    /// Each edge's squared length, measured in the variables marked in `reference`.
    weights: Vec<f64>,
    reference: Vec<bool>,
    /// The entering column by slot, and minus the leaving row by column.
    direction: Vector<F>,
    row: Vector<F>,
    work: Vector<F>,
    by_row_work: Vector<F>,
    stalled: usize,
    rng: Random,
}

impl<'p, F: Field> Simplex<'p, F> {
    fn new(program: &'p Program<F>, is_basic: &'p mut [bool], seed: u64) -> Result<Self, Singular> {
        let size = program.columns.len();
        let mut simplex = Self {
            program,
            by_row: program.columns.transposed(program.rows, F::zero()),
            basis: Basis::new(
                &program.columns,
                (0..size as u32)
                    .filter(|&column| is_basic[column as usize])
                    .collect(),
            )?,
            rhs: vec![F::zero(); program.rows],
            values: vec![F::zero(); size],
            costs: vec![F::zero(); size],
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
        simplex.rhs[program.unit_row] = F::from_integer(1);
        simplex.attractive.resize(size);
        simplex.compute_values();
        simplex.compute_costs();
        Ok(simplex)
    }

    fn compute_values(&mut self) {
        self.basis.solve(
            self.rhs
                .iter()
                .enumerate()
                .filter(|(_, value)| !value.is_zero()),
            &mut self.work,
        );
        for (&column, value) in self.basis.members.iter().zip(&self.work.values) {
            self.values[column as usize] = value.clone();
        }
    }

    /// The objective is the variable in column 0, so reduced costs are minus that variable's row.
    fn compute_costs(&mut self) {
        self.compute_row(
            self.basis
                .members
                .iter()
                .position(|&column| column == 0)
                .unwrap_or(0),
        );
        for (column, cost) in self.costs.iter_mut().enumerate() {
            *cost = if self.is_basic[column] {
                F::zero()
            } else {
                self.row.values[column].clone()
            };
            self.attractive.set(column, cost.exceeds(TOLERANCE));
        }
    }

    fn compute_row(&mut self, slot: usize) {
        self.work.reset(self.program.rows);
        self.work.set(slot, F::from_integer(1));
        self.row.reset(self.values.len());
        for (row, factor) in self.basis.solve_transposed(&mut self.work) {
            for (column, entry) in self
                .by_row
                .get(row)
                .iter()
                .filter(|(column, _)| !F::EXACT || !self.is_basic[*column as usize])
            {
                self.row.sub_product(*column as usize, factor, entry);
            }
        }
    }

    fn lift_all(&mut self) {
        for column in self.program.free..self.values.len() {
            if self.is_basic[column] {
                self.lift(column);
            }
        }
    }

    /// Raises a basic variable to at least zero, or for floats a little more, by shifting `b`.
    fn lift(&mut self, column: usize) {
        if self.values[column].exceeds(TOLERANCE) || F::EXACT && self.values[column].is_zero() {
            return;
        }
        let level = if F::EXACT {
            0
        } else {
            (1 << 20) + self.rng.below(1 << 20) as i64
        };
        let level = F::from_rational(&Rational::new(level, 1 << 45));
        let fall = self.values[column].plus(&level.negated());
        for (row, value) in self.program.columns.get(column) {
            self.rhs[*row as usize].sub_product(&fall, value);
        }
        self.values[column] = level;
    }

    fn use_blands_rule(&self) -> bool {
        F::EXACT && self.stalled >= PATIENCE
    }

    fn choose_entering(&self) -> Option<usize> {
        if self.use_blands_rule() {
            return self.attractive.iter().next();
        }
        let score = |column: usize| self.costs[column].to_f64().powi(2) / self.weights[column];
        self.attractive
            .iter()
            .map(|column| (score(column), column))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, column)| column)
    }

    /// The slot whose variable reaches zero first. Among ties, or for floats near ties (Harris),
    /// it is the one that falls fastest, or under Bland's rule the first column.
    fn choose_leaving(&self) -> Option<usize> {
        let column = |slot: usize| self.basis.members[slot] as usize;
        let largest = if F::EXACT {
            0.0
        } else {
            self.direction
                .iter()
                .map(|(_, rate)| rate.to_f64().abs())
                .fold(1.0, f64::max)
        };
        let falling = self.direction.iter().filter(|&(slot, rate)| {
            rate.exceeds(SMALLEST_PIVOT * largest) && column(slot) >= self.program.free
        });
        let falling: Vec<_> = falling.collect();
        let falling = || falling.iter().copied();
        let slack = if F::EXACT {
            F::zero()
        } else {
            F::from_rational(&Rational::new(1, (2.0 / TOLERANCE) as i64))
        };
        let steps = falling().map(|(slot, rate)| self.values[column(slot)].plus(&slack).over(rate));
        let limit = steps.reduce(|a, b| if b < a { b } else { a })?;
        let tied = falling().filter(|&(slot, rate)| self.values[column(slot)].over(rate) <= limit);
        let chosen = match self.use_blands_rule() {
            true => tied.min_by_key(|&(slot, _)| column(slot)),
            false => tied.max_by(|a, b| a.1.to_f64().total_cmp(&b.1.to_f64())),
        };
        chosen.map(|(slot, _)| slot)
    }

    fn enter(&mut self, entering: usize) -> Result<(), Halt> {
        self.basis
            .solve_column(self.program.columns.get(entering), &mut self.direction);
        let slot = self.choose_leaving().ok_or(Halt::Lost)?;
        let (leaving, pivot) = (
            self.basis.members[slot] as usize,
            self.direction.values[slot].clone(),
        );
        self.lift(leaving);
        self.compute_row(slot);
        if !F::EXACT {
            // The row and the column each hold the pivot. If they disagree, the factors have decayed.
            if (1.0 + self.row.values[entering].to_f64() / pivot.to_f64()).abs() > 1e-6 {
                return if self.basis.is_fresh() {
                    Err(Halt::Lost)
                } else {
                    self.refresh()
                };
            }
            self.update_weights(slot, entering);
        }

        let step = self.values[leaving].over(&pivot);
        self.stalled = if step.is_zero() { self.stalled + 1 } else { 0 };
        for (slot, rate) in self.direction.iter() {
            self.values[self.basis.members[slot] as usize].sub_product(&step, rate);
        }
        (self.values[entering], self.values[leaving]) = (step, F::zero());

        let dual_step = self.costs[entering].over(&pivot).negated();
        self.is_basic[entering] = true;
        for (column, entry) in self
            .row
            .iter()
            .filter(|&(column, _)| !self.is_basic[column])
        {
            self.costs[column].sub_product(&dual_step, entry);
            self.attractive
                .set(column, self.costs[column].exceeds(TOLERANCE));
        }
        (
            self.costs[entering],
            self.costs[leaving],
            self.is_basic[leaving],
        ) = (F::zero(), dual_step, false);
        self.attractive.set(entering, false);

        self.basis.replace(slot, entering, &self.direction);
        if self.basis.is_stale() {
            self.refresh()
        } else {
            Ok(())
        }
    }

    fn refresh(&mut self) -> Result<(), Halt> {
        self.basis = Basis::new(
            &self.program.columns,
            std::mem::take(&mut self.basis.members),
        )?;
        if !F::EXACT {
            self.compute_values();
            self.compute_costs();
        }
        Ok(())
    }

    fn update_weights(&mut self, slot: usize, entering: usize) {
        let own = |column: usize| f64::from(u8::from(self.reference[column]));
        let mut length = own(entering);
        self.work.reset(self.program.rows);
        for (slot, rate) in self
            .direction
            .iter()
            .filter(|&(slot, _)| self.reference[self.basis.members[slot] as usize])
        {
            length += rate.to_f64().powi(2);
            self.work.set(slot, rate.clone());
        }
        self.by_row_work.reset(self.program.rows);
        self.basis
            .solve_transposed(&mut self.work)
            .for_each(|(row, value)| self.by_row_work.set(row, value.clone()));
        let pivot = self.direction.values[slot].to_f64();
        for (column, entry) in self
            .row
            .iter()
            .filter(|&(column, _)| !self.is_basic[column])
        {
            let ratio = -entry.to_f64() / pivot;
            let entries = self.program.columns.get(column).iter();
            let overlap: f64 = entries
                .map(|(row, value)| {
                    self.by_row_work.values[*row as usize].to_f64() * value.to_f64()
                })
                .sum();
            let least = (own(column) + own(entering) * ratio * ratio).max(1e-6);
            self.weights[column] =
                (self.weights[column] + ratio * (ratio * length - 2.0 * overlap)).max(least);
        }
        self.weights[self.basis.members[slot] as usize] = (length / (pivot * pivot)).max(1e-6);
    }
}
