//! A face of a best-response polytope, held at one of its vertices.
//!
//! With the opponent's payoffs `B` made positive, a player's polytope is `x ≥ 0, Bᵀx ≤ 1`. Each
//! point but the origin is a multiple of a mixed strategy. It has one variable for each strategy of
//! either player, its *label*: the weight of an own strategy, or the slack by which an opposing
//! one falls short of a best response. A face is what is left when some variables are held at zero.
//!
//! Row `i` of the tableau says `basic[i] + Σ entry(i, j) nonbasic[j] = entry(i, VALUE)`. The
//! nonbasic variables are zero at the vertex, and a variable that is held at zero is taken out.

use std::cmp::Ordering;

use subrosa_core::{BigInt, Interrupted, Limits, Meter, Rational};

use super::EnumerationError;
use super::tableau::Tableau;

/// The tableau's column for the values of the basic variables.
pub(super) const VALUE: usize = 0;
/// Pivots without progress before Bland's rule, which cannot cycle, takes over.
const PATIENCE: usize = 30;

/// Where a label's variable is in the tableau.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Row(usize),
    Column(usize),
    /// It is zero on the whole face.
    Gone,
}

/// What a variable that is being lowered does when it reaches zero together with another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tie {
    Leaves,
    Stays,
}

#[derive(Clone, Debug)]
pub(super) struct Face {
    /// A row after those of the basic variables, if there is one, is an objective.
    pub(super) tableau: Tableau,
    /// The label of each row.
    basic: Vec<usize>,
    /// The label of each column after [`VALUE`].
    nonbasic: Vec<usize>,
    /// By label.
    places: Vec<Place>,
    /// The first rows, whose variables the others keep from falling below zero. They never leave.
    implied_rows: usize,
}

impl Face {
    /// The whole polytope, at the origin. `payoffs` has a row for each of the labels `opposing`,
    /// with what that strategy earns against each of the labels `own`.
    pub(super) fn whole(
        own: Vec<usize>,
        opposing: Vec<usize>,
        payoffs: &[&Rational],
        limits: Limits,
        meter: &Meter<'_>,
    ) -> Result<Self, EnumerationError> {
        // The least payoff becomes the gap to the next, which keeps the integers short.
        let least = payoffs.iter().copied().min().cloned().unwrap_or_default();
        let next = payoffs.iter().filter(|&&payoff| *payoff > least).min();
        let unit = next.map_or(Rational::ONE, |&next| next - &least);
        let mut entries = Vec::new();
        for row in payoffs.chunks_exact(own.len()) {
            let shifted = row.iter().map(|&payoff| (payoff - &least) / &unit + 1);
            let row: Vec<_> = [Rational::ONE].into_iter().chain(shifted).collect();
            entries.extend(without_denominators(&row, limits, meter)?);
        }
        let mut face = Self {
            tableau: Tableau::new(1 + own.len(), &entries),
            places: vec![Place::Gone; own.len() + opposing.len()],
            basic: opposing,
            nonbasic: own,
            implied_rows: 0,
        };
        face.record_places();
        Ok(face)
    }

    fn record_places(&mut self) {
        for (row, &label) in self.basic.iter().enumerate() {
            self.places[label] = Place::Row(row);
        }
        for (index, &label) in self.nonbasic.iter().enumerate() {
            self.places[label] = Place::Column(1 + index);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.tableau.bytes() + self.places.len() * (size_of::<Place>() + size_of::<usize>())
    }

    pub(super) fn num_labels(&self) -> usize {
        self.places.len()
    }

    pub(super) fn place(&self, label: usize) -> Place {
        self.places[label]
    }

    /// The labels of the rows.
    pub(super) fn basic(&self) -> &[usize] {
        &self.basic
    }

    /// The columns of the nonbasic variables.
    pub(super) fn columns(&self) -> std::ops::Range<usize> {
        1..1 + self.nonbasic.len()
    }

    /// The rows whose variables can block a move.
    fn bounding_rows(&self) -> std::ops::Range<usize> {
        self.implied_rows..self.basic.len()
    }

    pub(super) fn label_of_column(&self, column: usize) -> usize {
        self.nonbasic[column - 1]
    }

    /// The row of `label`, if its variable is positive at the vertex.
    pub(super) fn positive_row(&self, label: usize) -> Option<usize> {
        match self.places[label] {
            Place::Row(row) if self.tableau.sign((row, VALUE)).is_gt() => Some(row),
            _ => None,
        }
    }

    /// An estimate of how far the vertex is from where the variable of `row` is zero. It is
    /// infinite if that variable never falls.
    pub(super) fn distance_to_zero(&self, row: usize) -> f64 {
        let rates = self.columns().map(|j| self.tableau.approximate((row, j)));
        let fall: f64 = rates.map(|rate| rate.max(0.0)).sum();
        self.tableau.approximate((row, VALUE)) / fall
    }

    pub(super) fn pivot(
        &mut self,
        row: usize,
        column: usize,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        self.tableau.pivot((row, column), meter)?;
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column - 1]);
        self.places[self.basic[row]] = Place::Row(row);
        self.places[self.nonbasic[column - 1]] = Place::Column(column);
        Ok(())
    }

    /// The row whose variable is first to reach zero as that of `column` rises. `break_tie` orders
    /// rows that reach it together.
    pub(super) fn leaving_row(
        &self,
        column: usize,
        break_tie: impl Fn(usize, usize) -> Ordering,
    ) -> usize {
        let falling = self
            .bounding_rows()
            .filter(|&row| self.tableau.sign((row, column)).is_gt());
        let first = falling.min_by(|&one, &other| {
            self.compare_ratios([one, other], VALUE, column)
                .then_with(|| break_tie(one, other))
        });
        first.expect("the polytope is bounded")
    }

    /// Orders two rows by their entry in the column `above` over their positive one in `below`.
    #[inline]
    pub(super) fn compare_ratios(
        &self,
        [one, other]: [usize; 2],
        above: usize,
        below: usize,
    ) -> Ordering {
        self.tableau.compare_products(
            [(one, above), (other, below)],
            [(other, above), (one, below)],
        )
    }

    /// Of the columns whose entry in `row` has this sign, the one with the least label, as Bland's
    /// rule asks.
    pub(super) fn first_column(&self, row: usize, sign: Ordering) -> Option<usize> {
        self.columns_with(row, sign)
            .min_by_key(|&column| self.label_of_column(column))
    }

    fn columns_with(&self, row: usize, sign: Ordering) -> impl Iterator<Item = usize> {
        self.columns()
            .filter(move |&column| self.tableau.sign((row, column)) == sign)
    }

    /// The pivot that lowers the variable of `row`, unless that is at its least. `stalled` counts
    /// the pivots in a row that did not move the vertex.
    fn lowering_pivot(&self, row: usize, tie: Tie, stalled: &mut usize) -> Option<(usize, usize)> {
        let column = if *stalled < PATIENCE {
            let rate = |column| self.tableau.approximate((row, column));
            let rates = self
                .columns_with(row, Ordering::Greater)
                .map(|j| (rate(j), j));
            rates.max_by(|one, other| one.0.total_cmp(&other.0))?.1
        } else {
            self.first_column(row, Ordering::Greater)?
        };
        let priority = |rival: usize| ((rival == row) != (tie == Tie::Leaves), self.basic[rival]);
        let leaving = self.leaving_row(column, |one, other| priority(one).cmp(&priority(other)));
        let moves = self.tableau.sign((leaving, VALUE)).is_gt();
        *stalled = if moves { 0 } else { *stalled + 1 };
        Some((leaving, column))
    }

    /// Shrinks the face to where the variable of `label` is zero. It is false if that is nowhere.
    pub(super) fn hold_at_zero(
        &mut self,
        label: usize,
        meter: &Meter<'_>,
    ) -> Result<bool, Interrupted> {
        let mut stalled = 0;
        while let Some(row) = self.positive_row(label) {
            let Some((leaving, column)) = self.lowering_pivot(row, Tie::Leaves, &mut stalled)
            else {
                return Ok(false);
            };
            self.pivot(leaving, column, meter)?;
        }
        // A pivot in a row whose value is zero does not move the vertex, whatever its sign.
        if let Place::Row(row) = self.places[label]
            && let Some(column) = self
                .columns()
                .find(|&j| self.tableau.sign((row, j)).is_ne())
        {
            self.pivot(row, column, meter)?;
        }
        self.remove(label);
        Ok(true)
    }

    /// Whether the variable of `label` is positive anywhere on the face. If not, it is taken out.
    /// The vertex stays where it is.
    pub(super) fn can_be_positive(
        &mut self,
        label: usize,
        meter: &Meter<'_>,
    ) -> Result<bool, Interrupted> {
        while self.positive_row(label).is_none() {
            let column = match self.places[label] {
                Place::Gone => return Ok(false),
                Place::Column(column) => column,
                Place::Row(row) => match self.first_column(row, Ordering::Less) {
                    Some(column) => column,
                    None => {
                        // Whatever would take it below zero must be zero too.
                        self.remove_columns_with(row, Ordering::Greater);
                        self.remove(label);
                        return Ok(false);
                    }
                },
            };
            meter.count(self.basic.len())?;
            match self.blocking_row(column, Ordering::Greater) {
                Some(row) => self.pivot(row, column, meter)?,
                None => break,
            }
        }
        Ok(true)
    }

    /// Of the rows whose value is zero and whose entry in `column` has this sign, the one with the
    /// least label.
    fn blocking_row(&self, column: usize, sign: Ordering) -> Option<usize> {
        let blocking = self.bounding_rows().filter(|&row| {
            self.tableau.sign((row, VALUE)).is_eq() && self.tableau.sign((row, column)) == sign
        });
        blocking.min_by_key(|&row| self.basic[row])
    }

    /// Stops the variable of `label` from blocking moves, if it could not fall below zero anyway.
    /// The face stays the same, and its degenerate vertices have fewer bases.
    pub(super) fn relax_if_implied(
        &mut self,
        label: usize,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        if let Place::Column(column) = self.places[label]
            && let Some(row) = self.blocking_row(column, Ordering::Less)
        {
            self.pivot(row, column, meter)?;
        }
        let Place::Row(row) = self.places[label] else {
            return Ok(());
        };
        let mut stalled = 0;
        while let Some((leaving, column)) = self.lowering_pivot(row, Tie::Stays, &mut stalled) {
            if leaving == row {
                return Ok(());
            }
            self.pivot(leaving, column, meter)?;
        }
        self.tableau.swap_rows(row, self.implied_rows);
        self.basic.swap(row, self.implied_rows);
        self.implied_rows += 1;
        self.record_places();
        Ok(())
    }

    /// Shrinks the whole polytope to where the weights have the greatest sum. Those are the
    /// strategies that hold the opponent to the least.
    pub(super) fn keep_minimax(&mut self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        let objective = self.basic.len();
        self.tableau.push_row_of_ones(false);
        let mut stalled = 0;
        while let Some((leaving, column)) = self.lowering_pivot(objective, Tie::Stays, &mut stalled)
        {
            self.pivot(leaving, column, meter)?;
        }
        self.remove_columns_with(objective, Ordering::Less);
        self.tableau.remove_row(objective);
        Ok(())
    }

    fn remove_columns_with(&mut self, row: usize, sign: Ordering) {
        for column in self.columns().rev() {
            if self.tableau.sign((row, column)) == sign {
                self.remove(self.label_of_column(column));
            }
        }
    }

    /// Takes out a nonbasic variable, or a basic one whose row is all zeros.
    fn remove(&mut self, label: usize) {
        match std::mem::replace(&mut self.places[label], Place::Gone) {
            Place::Gone => return,
            Place::Row(row) => {
                self.tableau.remove_row(row);
                self.basic.remove(row);
                self.implied_rows -= usize::from(row < self.implied_rows);
            }
            Place::Column(column) => {
                self.tableau.remove_column(column);
                self.nonbasic.remove(column - 1);
            }
        }
        self.record_places();
    }
}

/// `row` times the least common multiple of its denominators.
fn without_denominators(
    row: &[Rational],
    limits: Limits,
    meter: &Meter<'_>,
) -> Result<Vec<BigInt>, EnumerationError> {
    let mut multiple = Rational::ONE;
    for entry in row {
        multiple *= (entry * &multiple).denominator();
        limits.check_digits(&multiple)?;
        meter.count(1 + multiple.heap_bytes())?;
    }
    let integer = |entry: &Rational| (&multiple * entry).to_big().into_raw().0;
    Ok(row.iter().map(integer).collect())
}
