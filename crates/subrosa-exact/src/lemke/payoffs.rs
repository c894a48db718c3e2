//! Both players' payoff matrices, by the opposing sequence, which is how the LCP's columns and a
//! best response to a sparse plan read them.

use std::rc::Rc;

use subrosa_core::{Interrupted, Meter, Rational, SequenceForm};

use crate::linear::{Columns, Element, Field};

/// Floats see no coefficient as more than this many times the median.
const LARGEST: f64 = 1e6;
/// The median is that of about this many coefficients.
const SAMPLE: usize = 256;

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
        form: &'p SequenceForm,
        meter: &Meter<'_>,
    ) -> Result<Payoffs<'p, F>, Interrupted> {
        let coefficients = Rc::new(F::from_rationals(form.payoffs().coefficients(), meter)?);
        Ok(Payoffs {
            form,
            pattern: self,
            coefficients: [coefficients.clone(), coefficients],
            units: [1.0; 2],
        })
    }

    /// Floats of a size that pivoting can take: each player's median becomes 1, and outliers are
    /// clamped. Floats only propose, so the distortion costs time at worst.
    pub(super) fn scaled<'p>(
        &'p self,
        form: &'p SequenceForm,
        meter: &Meter<'_>,
    ) -> Result<Payoffs<'p, f64>, Interrupted> {
        let exact = form.payoffs().coefficients::<Rational>();
        let floats = form.payoffs().coefficients::<f64>();
        let mut coefficients = [Vec::new(), Vec::new()];
        let medians = [0, 1].map(|player| median_size(form, player));
        for (median, scaled) in medians.iter().zip(&mut coefficients) {
            let rough_median = median.to_f64();
            for (value, rough) in exact.iter().zip(floats) {
                value.charge(meter)?;
                let ratio = if rough_median.is_normal() {
                    rough / rough_median
                } else {
                    (value / median).to_f64()
                };
                scaled.push(ratio.clamp(-LARGEST, LARGEST));
            }
        }
        let larger = (&medians[0]).max(&medians[1]);
        Ok(Payoffs {
            form,
            pattern: self,
            coefficients: coefficients.map(Rc::new),
            units: medians.each_ref().map(|median| (median / larger).to_f64()),
        })
    }
}

/// About the median absolute value of `player`'s coefficients that are not zero, or 1 if all are.
fn median_size(form: &SequenceForm, player: usize) -> Rational {
    let exact = form.payoffs().coefficients::<Rational>();
    let floats = form.payoffs().coefficients::<f64>();
    let entries = form.payoffs().entries();
    let indexes = entries.map(|entry| entry.coefficient(player));
    let nonzero = indexes.filter(|&index| !exact[index].is_zero());
    let stride = 1 + nonzero.clone().count() / SAMPLE;
    let mut sample: Vec<usize> = nonzero.step_by(stride).collect();
    sample.sort_by(|&a, &b| floats[a].abs().total_cmp(&floats[b].abs()));
    let median = sample.get(sample.len() / 2);
    median.map_or(Rational::ONE, |&index| exact[index].abs())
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

    /// What each of `player`'s sequences earns against the opponent's plan.
    pub(super) fn against(
        &self,
        player: usize,
        plan: &[F],
        meter: &Meter<'_>,
    ) -> Result<Vec<F>, Interrupted> {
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

    /// The entries and sequences, which is about the work of a best response.
    pub(super) fn size(&self) -> usize {
        self.form.payoffs().entries().len() + self.form.summary().sequences.iter().sum::<usize>()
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
