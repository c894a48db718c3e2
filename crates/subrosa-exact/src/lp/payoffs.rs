//! The payoff matrix of a constant-sum game, in which one player's entries are minus the other's.

use subrosa_core::{Rational, SequenceForm};

use crate::linear::{Columns, Field};

/// Floats see no coefficient as more than this many times the median.
const LARGEST: f64 = 1e6;

/// The matrix by the sequences of the player who has more, whose columns are the short ones.
pub(super) struct Pattern {
    pub(super) owner: usize,
    others: usize,
    /// For each of the owner's sequences, opposing sequences and the indexes of coefficients.
    pub(super) columns: Columns<u32>,
}

/// A [`Pattern`] with its coefficients in one field.
pub(super) struct Payoffs<'p, F> {
    pub(super) pattern: &'p Pattern,
    pub(super) coefficients: Vec<F>,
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

    pub(super) fn exact<F: Field>(&self, form: &SequenceForm) -> Payoffs<'_, F> {
        Payoffs {
            pattern: self,
            coefficients: form
                .payoffs()
                .coefficients()
                .iter()
                .map(F::from_rational)
                .collect(),
        }
    }

    /// Floats of a size that pivoting can take: the median becomes 1, and outliers are clamped.
    /// Floats only propose, so the distortion costs time at worst.
    pub(super) fn tamed(&self, form: &SequenceForm) -> Payoffs<'_, f64> {
        let exact = form.payoffs().coefficients::<Rational>();
        let mut sizes: Vec<_> = exact
            .iter()
            .filter(|value| !value.is_zero())
            .map(Rational::abs)
            .collect();
        let middle = sizes.len() / 2;
        let median = if sizes.is_empty() {
            &Rational::ONE
        } else {
            &*sizes.select_nth_unstable(middle).1
        };
        let coefficients = exact
            .iter()
            .map(|value| (value / median).to_f64().clamp(-LARGEST, LARGEST))
            .collect();
        Payoffs {
            pattern: self,
            coefficients,
        }
    }
}

impl<F: Field> Payoffs<'_, F> {
    /// What each of `player`'s sequences earns against the opponent's plan.
    pub(super) fn against(&self, player: usize, plan: &[F]) -> Vec<F> {
        let columns = &self.pattern.columns;
        if player == self.pattern.owner {
            let negated: Vec<F> = plan.iter().map(F::negated).collect();
            let earns = |sequence: usize| {
                let mut total = F::zero();
                for &(other, coefficient) in columns.get(sequence) {
                    total.sub_product(
                        &self.coefficients[coefficient as usize],
                        &negated[other as usize],
                    );
                }
                total
            };
            return (0..columns.len()).map(earns).collect();
        }
        let mut earns = vec![F::zero(); self.pattern.others];
        for (sequence, weight) in plan
            .iter()
            .enumerate()
            .filter(|(_, weight)| !weight.is_zero())
        {
            for &(other, coefficient) in columns.get(sequence) {
                earns[other as usize].sub_product(&self.coefficients[coefficient as usize], weight);
            }
        }
        earns
    }
}
