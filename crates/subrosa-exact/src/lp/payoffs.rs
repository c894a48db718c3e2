//! The payoff matrix of a constant-sum game, in which one player's entries are minus the other's.

use std::cmp::Ordering;

use subrosa_core::{Interrupted, Meter, Random, Rational, SequenceForm};

use crate::linear::{Columns, Element, Field};
use crate::trembles::{Perturbed, Trembles};

/// Floats see no coefficient as more than this many times the median.
const LARGEST: f64 = 1e6;

/// The matrix by the sequences of the player who has more, whose columns are the short ones.
pub(super) struct Pattern {
    /// The player who has more sequences, and whose payoffs these are.
    pub(super) owner: usize,
    /// The number of sequences of the other player.
    others: usize,
    /// For each of the owner's sequences, opposing sequences and the indexes of coefficients.
    pub(super) columns: Columns<u32>,
}

/// A [`Pattern`] with its coefficients and least weights in one field.
pub(super) struct Payoffs<'p, F> {
    pub(super) pattern: &'p Pattern,
    pub(super) coefficients: &'p [F],
    pub(super) trembles: &'p Trembles<F>,
}

impl Pattern {
    pub(super) fn new(form: &SequenceForm) -> Self {
        let sequences = &form.summary().sequences;
        let owner = usize::from(sequences[1] > sequences[0]);
        let entries = form.payoffs().entries().map(|entry| {
            (
                entry.sequence(owner),
                entry.sequence(1 - owner) as u32,
                entry.coefficient(owner) as u32,
            )
        });
        Self {
            owner,
            others: sequences[1 - owner],
            columns: Columns::collect(sequences[owner], 0, entries),
        }
    }
}

/// The coefficients as floats of a size that pivoting can take: the median becomes 1, and outliers
/// are clamped. Floats only propose, so the distortion costs time at worst.
pub(super) fn scaled<F: Field>(
    form: &SequenceForm,
    meter: &Meter<'_>,
) -> Result<Vec<F>, Interrupted> {
    let exact = form.payoffs().coefficients::<Rational>();
    let median = median_size(exact, meter)?;
    let largest = F::tolerance(1.0 / LARGEST).recip();
    let mut coefficients = Vec::with_capacity(exact.len());
    for value in exact {
        let ratio = value / &median;
        ratio.charge(meter)?;
        let rough = ratio.to_f64();
        coefficients.push(if rough.abs() > largest {
            F::from_f64(largest.copysign(rough))
        } else {
            F::from_rational(&ratio)
        });
    }
    Ok(coefficients)
}

/// The median absolute value of those that are not zero, or 1 if there are none.
fn median_size(values: &[Rational], meter: &Meter<'_>) -> Result<Rational, Interrupted> {
    let mut sizes = Vec::with_capacity(values.len());
    for value in values.iter().filter(|value| !value.is_zero()) {
        value.charge(meter)?;
        sizes.push(value.abs());
    }

    // Quickselect. The library's own cannot be interrupted, and long fractions compare slowly.
    let mut rank = sizes.len() / 2;
    let mut candidates = &mut sizes[..];
    let mut random = Random::new(0);
    while !candidates.is_empty() {
        let pivot = candidates[random.below(candidates.len())].clone();
        // Those before `less` are smaller than the pivot, and those from `greater` on are larger.
        let mut less = 0;
        let mut next = 0;
        let mut greater = candidates.len();
        while next < greater {
            candidates[next].charge(meter)?;
            match candidates[next].cmp(&pivot) {
                Ordering::Less => {
                    candidates.swap(less, next);
                    less += 1;
                    next += 1;
                }
                Ordering::Equal => next += 1,
                Ordering::Greater => {
                    greater -= 1;
                    candidates.swap(next, greater);
                }
            }
        }
        if rank < less {
            candidates = &mut candidates[..less];
        } else if rank < greater {
            return Ok(pivot);
        } else {
            candidates = &mut candidates[greater..];
            rank -= greater;
        }
    }
    Ok(Rational::ONE)
}

impl<F: Field> Payoffs<'_, F> {
    /// The opposing sequences that one of the owner's meets, and what the owner earns there.
    pub(super) fn column(&self, sequence: usize) -> impl ExactSizeIterator<Item = (usize, &F)> {
        let entries = self.pattern.columns.get(sequence).iter();
        entries.map(|&(other, index)| (other as usize, &self.coefficients[index as usize]))
    }
}

impl<F: Field> Perturbed<F> for Payoffs<'_, F> {
    fn trembles(&self) -> &Trembles<F> {
        self.trembles
    }

    fn against(&self, player: usize, plan: &[F], meter: &Meter<'_>) -> Result<Vec<F>, Interrupted> {
        let columns = &self.pattern.columns;
        if player == self.pattern.owner {
            let negated: Vec<F> = plan.iter().map(F::negated).collect();
            let mut earnings = vec![F::zero(); columns.len()];
            for (sequence, earning) in earnings.iter_mut().enumerate() {
                let mut total = F::zero();
                for &(other, coefficient) in columns.get(sequence) {
                    let coefficient = &self.coefficients[coefficient as usize];
                    total.sub_product(coefficient, &negated[other as usize]);
                    total.charge(meter)?;
                }
                *earning = total;
            }
            return Ok(earnings);
        }
        let mut earnings = vec![F::zero(); self.pattern.others];
        for (sequence, weight) in plan.iter().enumerate() {
            if *weight == F::zero() {
                continue;
            }
            for &(other, coefficient) in columns.get(sequence) {
                let total = &mut earnings[other as usize];
                total.sub_product(&self.coefficients[coefficient as usize], weight);
                total.charge(meter)?;
            }
        }
        Ok(earnings)
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::Control;

    use super::*;

    #[test]
    fn the_median_size_is_the_middle_of_the_sorted_sizes() {
        let mut random = Random::new(1);
        for len in 0..200 {
            let draw = |_| Rational::from(random.below(21) as i64 - 10);
            let values: Vec<_> = (0..len).map(draw).collect();
            let mut sizes: Vec<_> = values.iter().map(Rational::abs).collect();
            sizes.retain(|size| !size.is_zero());
            sizes.sort();
            let expected = sizes.get(sizes.len() / 2).unwrap_or(&Rational::ONE).clone();
            assert_eq!(
                median_size(&values, &Meter::new(&Control::new())),
                Ok(expected)
            );
        }
    }
}
