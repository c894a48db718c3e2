//! Both players' payoff matrices, by the opposing sequence, which is how the LCP's columns and a
//! best response to a sparse plan read them.

use std::rc::Rc;

use subrosa_core::{Interrupted, Meter, Rational, SequenceForm};

use super::matrix;
use crate::linear::{Columns, Element, Field};
use crate::subject::Subject;
use crate::trembles::{Perturbed, Trembles};

/// Floats see no coefficient as more than this many times the median.
const LARGEST: f64 = 1e6;
/// The median is that of about this many coefficients.
const SAMPLE: usize = 256;
/// Payoffs that all lie within this share of one another are shifted towards zero.
const NEAR: f64 = 1e-2;

/// For each player and each opposing sequence, the player's sequences and the indexes of their
/// coefficients.
pub(super) struct Pattern([Columns<u32>; 2]);

/// A [`Pattern`] with each player's coefficients in one field.
pub(super) struct Payoffs<'p, F> {
    pub(super) form: &'p SequenceForm,
    pattern: &'p Pattern,
    coefficients: [Rc<Vec<F>>; 2],
    /// What 1 is worth in each player's coefficients, on a scale that is common to both.
    units: [f64; 2],
    trembles: Trembles<F>,
}

impl Pattern {
    pub(super) fn new(form: &SequenceForm) -> Self {
        Self([0, 1].map(|player| {
            let entries = form.payoffs().entries().map(|entry| {
                let own = entry.sequence(player) as u32;
                (
                    entry.sequence(1 - player),
                    own,
                    entry.coefficient(player) as u32,
                )
            });
            Columns::collect(form.treeplex(1 - player).num_sequences(), 0, entries)
        }))
    }

    pub(super) fn exact<'p, F: Field>(
        &'p self,
        subject: Subject<'p>,
        meter: &Meter<'_>,
    ) -> Result<Payoffs<'p, F>, Interrupted> {
        let form = subject.form();
        let coefficients = Rc::new(F::from_rationals(form.payoffs().coefficients(), meter)?);
        Ok(Payoffs {
            form,
            pattern: self,
            coefficients: [coefficients.clone(), coefficients],
            units: [1.0; 2],
            trembles: subject.trembles().converted(meter)?,
        })
    }

    /// Floats of a size that pivoting can take: each player's median becomes 1, and outliers are
    /// clamped. Floats only propose, so the distortion costs time at worst.
    pub(super) fn scaled<'p>(
        &'p self,
        subject: Subject<'p>,
        meter: &Meter<'_>,
    ) -> Result<Payoffs<'p, f64>, Interrupted> {
        let form = subject.form();
        let exact = form.payoffs().coefficients::<Rational>();
        let floats = form.payoffs().coefficients::<f64>();
        let mut coefficients = [Vec::new(), Vec::new()];
        let samples = [0, 1].map(|player| sample(form, player));
        let shifts = samples.each_ref().map(|sample| shift(form, sample));
        let medians = [0, 1].map(|player| median_size(&samples[player], &shifts[player]));
        for (player, scaled) in coefficients.iter_mut().enumerate() {
            let shift = &shifts[player];
            let median = &medians[player];
            let rough_median = median.to_f64();
            for (value, rough) in exact.iter().zip(floats) {
                value.charge(meter)?;
                let ratio = if shift.is_zero() && rough_median.is_normal() {
                    rough / rough_median
                } else {
                    ((value - shift) / median).to_f64()
                };
                scaled.push(ratio.clamp(-LARGEST, LARGEST));
            }
        }
        let larger = (&medians[0]).max(&medians[1]);
        let mut payoffs = Payoffs {
            form,
            pattern: self,
            coefficients: coefficients.map(Rc::new),
            units: medians.each_ref().map(|median| (median / larger).to_f64()),
            trembles: subject.trembles().converted(meter)?,
        };
        payoffs.trembles = payoffs.trembles.balanced(form, &payoffs, meter)?;
        Ok(payoffs)
    }
}

/// An even sample of `player`'s coefficients that are not zero.
fn sample(form: &SequenceForm, player: usize) -> Vec<&Rational> {
    let exact = form.payoffs().coefficients::<Rational>();
    let entries = form.payoffs().entries();
    let values = entries.map(|entry| &exact[entry.coefficient(player)]);
    let nonzero = values.filter(|value| !value.is_zero());
    let stride = 1 + nonzero.clone().count() / SAMPLE;
    nonzero.step_by(stride).collect()
}

/// What to take off each coefficient, so that floats see small differences between large payoffs.
/// Only in a matrix with an entry for every cell is that sure to change no equilibrium.
fn shift(form: &SequenceForm, sample: &[&Rational]) -> Rational {
    let Some(&first) = sample.first() else {
        return Rational::ZERO;
    };
    let rough = first.to_f64();
    let is_near = |value: &&Rational| {
        let other = value.to_f64();
        other == rough || (other - rough).abs() <= NEAR * rough.abs()
    };
    if sample.iter().all(is_near) && matrix::is_full(form) {
        first.clone()
    } else {
        Rational::ZERO
    }
}

/// The median distance from `shift` of the values that differ from it, or 1 if none does.
fn median_size(sample: &[&Rational], shift: &Rational) -> Rational {
    let sizes = sample.iter().map(|&value| (value - shift).abs());
    let sizes = sizes.filter(|size| !size.is_zero());
    let mut sizes: Vec<_> = sizes.map(|size| (size.to_f64(), size)).collect();
    sizes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let median = sizes.get(sizes.len() / 2);
    median.map_or(Rational::ONE, |(_, size)| size.clone())
}

impl<F: Field> Payoffs<'_, F> {
    /// The sequences of `player` that meet the `opposing` one, and what each earns there.
    pub(super) fn column(
        &self,
        player: usize,
        opposing: usize,
    ) -> impl ExactSizeIterator<Item = (usize, &F)> {
        let coefficients = &self.coefficients[player];
        let entries = self.pattern.0[player].get(opposing).iter();
        entries.map(|&(own, index)| (own as usize, &coefficients[index as usize]))
    }
}

impl<F: Field> Perturbed<F> for Payoffs<'_, F> {
    fn trembles(&self) -> &Trembles<F> {
        &self.trembles
    }

    fn against(&self, player: usize, plan: &[F], meter: &Meter<'_>) -> Result<Vec<F>, Interrupted> {
        let mut earnings = vec![F::zero(); self.form.treeplex(player).num_sequences()];
        meter.count(earnings.len() + plan.len())?;
        for (opposing, weight) in plan.iter().enumerate() {
            if *weight == F::zero() {
                continue;
            }
            let negated = weight.negated();
            let column = self.column(player, opposing);
            meter.count(column.len())?;
            for (own, coefficient) in column {
                earnings[own].sub_product(coefficient, &negated);
                earnings[own].charge(meter)?;
            }
        }
        Ok(earnings)
    }
}

impl Payoffs<'_, f64> {
    /// What each of `player`'s sequences earns for both players together.
    pub(super) fn jointly_against(
        &self,
        player: usize,
        plan: &[f64],
        meter: &Meter<'_>,
    ) -> Result<Vec<f64>, Interrupted> {
        let mut earnings = vec![0.0; self.form.treeplex(player).num_sequences()];
        meter.count(self.size())?;
        for entry in self.form.payoffs().entries() {
            let payoff = |to: usize| self.units[to] * self.coefficients[to][entry.coefficient(to)];
            let weight = plan[entry.sequence(1 - player)];
            earnings[entry.sequence(player)] += weight * (payoff(0) + payoff(1));
        }
        Ok(earnings)
    }

    /// The sum of the players' payoffs, up to a scale and a shift.
    pub(super) fn welfare(
        &self,
        plans: &[Vec<f64>; 2],
        meter: &Meter<'_>,
    ) -> Result<f64, Interrupted> {
        Ok(dot(&self.jointly_against(0, &plans[1], meter)?, &plans[0]))
    }

    /// Whether some coefficients were too large for floats to be given them as they are.
    pub(super) fn is_clamped(&self) -> bool {
        let mut entries = self.form.payoffs().entries();
        entries.any(|entry| {
            (0..2)
                .any(|player| self.coefficients[player][entry.coefficient(player)].abs() >= LARGEST)
        })
    }

    /// The entries and sequences, which is about the work of a best response.
    pub(super) fn size(&self) -> usize {
        self.form.payoffs().entries().len() + self.form.summary().total_sequences()
    }
}

pub(super) fn dot(earnings: &[f64], plan: &[f64]) -> f64 {
    earnings
        .iter()
        .zip(plan)
        .map(|(earning, weight)| earning * weight)
        .sum()
}

/// Whether the players' payoffs are the same at every leaf.
pub(super) fn is_common(form: &SequenceForm) -> bool {
    let mut entries = form.payoffs().entries();
    entries.all(|entry| entry.coefficient(0) == entry.coefficient(1))
}
