//! The two passes of an iteration, over a run of blocks in one level.
//!
//! Upward, each action's counterfactual value is its payoff against the opponents' plans plus the
//! values of the information sets below it; regrets and the average follow. Downward, the new
//! strategy becomes a realization plan. The strategy itself is never stored: it is
//! `max(regret, 0) × scale + multiplicity × uniform`, with two numbers for each information set.
//! An action's [multiplicity](super::folding) is 1 unless the game is folded.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::lanes::{Lanes, Vector};
use super::layout::Layout;
use super::matrix::Matrix;
use super::settings::Factors;

/// A smaller total of positive regrets counts as none, so that its reciprocal is finite.
const NEGLIGIBLE: f64 = 1e-290;

/// What a block keeps for each of its information sets.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// One over the total of the positive regrets, or 0 if there is none.
    scale: Lanes,
    /// One over the total of the multiplicities if no regret is positive, and otherwise 0.
    uniform: Lanes,
    /// The player's own probability of getting there.
    reach: Lanes,
}

impl Block {
    /// A block that has not been through a downward pass, and plays by these regrets.
    pub(super) fn new(regrets: &[Lanes], multiplicities: Option<&[Lanes]>) -> Self {
        let v = Vector(pulp::Scalar::new());
        let mut block = Self {
            scale: Lanes::ZERO,
            uniform: Lanes::ZERO,
            reach: v.splat(1.0),
        };
        let total = regrets.iter().fold(Lanes::ZERO, |total, &regret| {
            v.add(total, v.positive_part(regret))
        });
        let actions = match multiplicities {
            Some(rows) => Multiplicities::<true>(rows).total(v, regrets.len()),
            None => Multiplicities::<false>(&[]).total(v, regrets.len()),
        };
        block.match_regrets(v, total, actions);
        block
    }

    /// Regret matching, given the `total` of the positive regrets and the number of `actions`.
    #[inline(always)]
    fn match_regrets<S: Simd>(&mut self, v: Vector<S>, total: Lanes, actions: Lanes) {
        let negligible = v.splat(NEGLIGIBLE);
        let share = v.div(v.splat(1.0), v.if_above(total, negligible, total, actions));
        self.scale = v.if_above(total, negligible, share, Lanes::ZERO);
        self.uniform = v.if_above(total, negligible, Lanes::ZERO, share);
    }

    /// The probability of one of the block's actions, which has this regret.
    #[inline(always)]
    fn probability<S: Simd, const MERGED: bool>(
        &self,
        v: Vector<S>,
        multiplicities: Multiplicities<'_, MERGED>,
        action: usize,
        regret: Lanes,
    ) -> Lanes {
        let uniform = multiplicities.times(v, action, self.uniform);
        v.add_product(uniform, v.positive_part(regret), self.scale)
    }
}

/// The multiplicities of a block's actions. Unless `MERGED` they are all 1, and cost nothing.
#[derive(Clone, Copy)]
struct Multiplicities<'a, const MERGED: bool>(&'a [Lanes]);

impl<'a, const MERGED: bool> Multiplicities<'a, MERGED> {
    #[inline(always)]
    fn of(tables: &'a Tables, rows: Range<usize>) -> Self {
        Self(if MERGED {
            &tables.multiplicities[rows]
        } else {
            &[]
        })
    }

    #[inline(always)]
    fn times<S: Simd>(self, v: Vector<S>, action: usize, value: Lanes) -> Lanes {
        if MERGED {
            v.mul(self.0[action], value)
        } else {
            value
        }
    }

    /// How many actions of the whole game the block's `actions` stand for.
    #[inline(always)]
    fn total<S: Simd>(self, v: Vector<S>, actions: usize) -> Lanes {
        if !MERGED {
            return v.splat(f64::from(actions as u32));
        }
        let mut total = Lanes::ZERO;
        for &multiplicity in self.0 {
            total = v.add(total, multiplicity);
        }
        total
    }
}

/// What does not change in a player's iterations.
pub(super) struct Tables {
    pub(super) layout: Layout,
    /// From the opponents' joint weights to each action's own payoff.
    pub(super) payoffs: Matrix,
    /// By row, or nothing if they are all 1.
    pub(super) multiplicities: Vec<Lanes>,
}

/// An upward pass. Every mutable slice starts at the first block or row of `range`.
pub(super) struct Upward<'a> {
    pub(super) tables: &'a Tables,
    pub(super) range: Range<usize>,
    pub(super) factors: Factors,
    pub(super) opponents: &'a [f64],
    /// For each action, the values of the sets that it leads to. It is empty at the lowest level,
    /// and the pass leaves it all zero.
    pub(super) below: &'a mut [Lanes],
    pub(super) values: &'a mut [Lanes],
    pub(super) blocks: &'a mut [Block],
    pub(super) regrets: &'a mut [Lanes],
    /// The regrets with the forecast added, or nothing if the variant is not predictive.
    pub(super) forecasts: &'a mut [Lanes],
    pub(super) average: &'a mut [Lanes],
    /// The batches that `range` is made of, and room for the action values of the largest.
    pub(super) batches: Range<usize>,
    pub(super) scratch: &'a mut [Lanes],
}

impl WithSimd for Upward<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let is_predictive = !self.forecasts.is_empty();
        let is_merged = !self.tables.multiplicities.is_empty();
        match (is_predictive, is_merged) {
            (false, false) => self.run::<S, false, false>(Vector(simd)),
            (false, true) => self.run::<S, false, true>(Vector(simd)),
            (true, false) => self.run::<S, true, false>(Vector(simd)),
            (true, true) => self.run::<S, true, true>(Vector(simd)),
        }
    }
}

impl Upward<'_> {
    #[inline(always)]
    fn run<S: Simd, const PREDICTIVE: bool, const MERGED: bool>(self, v: Vector<S>) {
        let Tables {
            layout, payoffs, ..
        } = self.tables;
        let first_row = layout.rows(self.range.clone()).start;
        for index in self.batches {
            let batch = &payoffs.batches[index];
            let rows = batch.rows.start - first_row..batch.rows.end - first_row;
            let blocks = batch.blocks.start - self.range.start..batch.blocks.end - self.range.start;

            let action_values = &mut self.scratch[..rows.len()];
            payoffs.multiply(v, self.opponents, index, action_values);
            let mut left = Actions::<PREDICTIVE, MERGED> {
                values: action_values,
                below: self.below.get_mut(rows.clone()).unwrap_or_default(),
                multiplicities: Multiplicities::of(self.tables, batch.rows.clone()),
                regrets: &mut self.regrets[rows.clone()],
                forecasts: self.forecasts.get_mut(rows.clone()).unwrap_or_default(),
                average: &mut self.average[rows],
            };
            let bounds = layout.starts[batch.blocks.start..].windows(2);
            let sets = self.blocks[blocks.clone()]
                .iter_mut()
                .zip(&mut self.values[blocks]);
            for ((block, value), bounds) in sets.zip(bounds) {
                *value = match (bounds[1] - bounds[0]) as usize {
                    // Most sets have two actions, and a known number lets the loops be unrolled.
                    2 => left.take(2).update(v, block, self.factors),
                    actions => left.take(actions).update(v, block, self.factors),
                };
            }
        }
    }
}

/// The same rows of each of the arrays that an update uses.
struct Actions<'a, const PREDICTIVE: bool, const MERGED: bool> {
    /// Each action's own payoff, to which the update adds what is `below`.
    values: &'a mut [Lanes],
    below: &'a mut [Lanes],
    multiplicities: Multiplicities<'a, MERGED>,
    regrets: &'a mut [Lanes],
    forecasts: &'a mut [Lanes],
    average: &'a mut [Lanes],
}

impl<const PREDICTIVE: bool, const MERGED: bool> Actions<'_, PREDICTIVE, MERGED> {
    /// Splits off the first `rows`.
    #[inline(always)]
    fn take(&mut self, rows: usize) -> Self {
        const SHORT: &str = "a batch has all its blocks' rows";
        let merged_rows = if MERGED { rows } else { 0 };
        let forecast_rows = if PREDICTIVE { rows } else { 0 };
        Self {
            values: self.values.split_off_mut(..rows).expect(SHORT),
            below: self.below.split_off_mut(..rows).unwrap_or_default(),
            multiplicities: Multiplicities(
                self.multiplicities.0.split_off(..merged_rows).expect(SHORT),
            ),
            regrets: self.regrets.split_off_mut(..rows).expect(SHORT),
            forecasts: self.forecasts.split_off_mut(..forecast_rows).expect(SHORT),
            average: self.average.split_off_mut(..rows).expect(SHORT),
        }
    }

    /// Updates the one `block` whose rows these are, and returns its sets' counterfactual values.
    #[inline(always)]
    fn update<S: Simd>(self, v: Vector<S>, block: &mut Block, factors: Factors) -> Lanes {
        let actions = self.values.len();
        if self.below.len() == actions {
            for (value, below) in self.values.iter_mut().zip(self.below) {
                *value = v.add(*value, std::mem::replace(below, Lanes::ZERO));
            }
        }
        let playing = if PREDICTIVE {
            &*self.forecasts
        } else {
            &*self.regrets
        };

        // The strategy that was just played gives the value, and enters the average.
        let mut value = Lanes::ZERO;
        for (action, (&regret, &action_value)) in playing.iter().zip(&*self.values).enumerate() {
            let probability = block.probability(v, self.multiplicities, action, regret);
            value = v.add_product(value, probability, action_value);
        }
        let weight = v.mul(block.reach, v.splat(factors.average));
        if !weight.is_zero() {
            for (action, (average, &regret)) in self.average.iter_mut().zip(playing).enumerate() {
                let probability = block.probability(v, self.multiplicities, action, regret);
                *average = v.add_product(*average, weight, probability);
            }
        }

        // The regrets are added and discounted, and give the next strategy.
        let positive = v.splat(factors.positive);
        let negative = v.splat(factors.negative);
        let mut total = Lanes::ZERO;
        for (action, regret) in self.regrets.iter_mut().enumerate() {
            let gain = v.sub(self.values[action], value);
            let gain = self.multiplicities.times(v, action, gain);
            let sum = v.add(*regret, gain);
            *regret = v.mul(sum, v.if_above(sum, Lanes::ZERO, positive, negative));
            let mut playing = *regret;
            if PREDICTIVE {
                playing = v.add(playing, gain);
                self.forecasts[action] = playing;
            }
            total = v.add(total, v.positive_part(playing));
        }
        block.match_regrets(v, total, self.multiplicities.total(v, actions));
        value
    }
}

/// A downward pass. Every mutable slice starts at the first block or row of `range`.
pub(super) struct Downward<'a> {
    pub(super) tables: &'a Tables,
    pub(super) range: Range<usize>,
    /// All the regrets that the strategy follows.
    pub(super) playing: &'a [Lanes],
    /// The plan's cells from `upper_start` on, which hold every parent.
    pub(super) upper_plan: &'a [f64],
    pub(super) upper_start: usize,
    pub(super) blocks: &'a mut [Block],
    pub(super) plan: &'a mut [Lanes],
}

impl WithSimd for Downward<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if self.tables.multiplicities.is_empty() {
            self.run::<S, false>(Vector(simd))
        } else {
            self.run::<S, true>(Vector(simd))
        }
    }
}

impl Downward<'_> {
    #[inline(always)]
    fn run<S: Simd, const MERGED: bool>(self, v: Vector<S>) {
        let layout = &self.tables.layout;
        let first_row = layout.rows(self.range.clone()).start;
        for (index, block) in self.range.zip(self.blocks) {
            let mut reach = Lanes::ZERO;
            for (reach, &parent) in reach.0.iter_mut().zip(&layout.parents[index]) {
                *reach = self.upper_plan[parent as usize - self.upper_start];
            }
            // Much of a large game is never played into, and its plan is zero already.
            if reach.is_zero() && block.reach.is_zero() {
                continue;
            }
            block.reach = reach;
            let rows = layout.rows(index..index + 1);
            let plan = &mut self.plan[rows.start - first_row..rows.end - first_row];
            let multiplicities = Multiplicities::<MERGED>::of(self.tables, rows.clone());
            for (action, (weight, &regret)) in plan.iter_mut().zip(&self.playing[rows]).enumerate()
            {
                *weight = v.mul(reach, block.probability(v, multiplicities, action, regret));
            }
        }
    }
}
