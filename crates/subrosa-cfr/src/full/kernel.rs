//! The two passes of an iteration, over a run of blocks in one level.
//!
//! Upward, each action's counterfactual value is its payoff against the opponents' plans plus the
//! values of the information sets below it; regrets and the average follow. Downward, the new
//! strategy becomes a realization plan. The strategy itself is never stored: it is
//! `max(regret, 0) × scale + uniform`, with two numbers for each information set.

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
    /// One over the number of actions if no regret is positive, and otherwise 0.
    uniform: Lanes,
    /// The player's own probability of getting there.
    reach: Lanes,
}

impl Block {
    /// A block that has not been through a downward pass, and plays by these regrets.
    pub(super) fn new(regrets: &[Lanes]) -> Self {
        let v = Vector(pulp::Scalar::new());
        let mut block = Self {
            scale: Lanes::ZERO,
            uniform: Lanes::ZERO,
            reach: v.splat(1.0),
        };
        let total = regrets.iter().fold(Lanes::ZERO, |total, &regret| {
            v.add(total, v.positive_part(regret))
        });
        block.match_regrets(v, total, regrets.len());
        block
    }

    /// Regret matching, given the `total` of the positive regrets.
    #[inline(always)]
    fn match_regrets<S: Simd>(&mut self, v: Vector<S>, total: Lanes, actions: usize) {
        let negligible = v.splat(NEGLIGIBLE);
        self.scale = v.if_above(total, negligible, v.div(v.splat(1.0), total), Lanes::ZERO);
        self.uniform = v.if_above(
            total,
            negligible,
            Lanes::ZERO,
            v.splat(1.0 / actions as f64),
        );
    }

    /// The probability of the action with this regret.
    #[inline(always)]
    pub(super) fn probability<S: Simd>(&self, v: Vector<S>, regret: Lanes) -> Lanes {
        v.add_product(self.uniform, v.positive_part(regret), self.scale)
    }
}

/// What does not change in a player's iterations.
pub(super) struct Tables {
    pub(super) layout: Layout,
    /// From the opponents' joint weights to each action's own payoff.
    pub(super) payoffs: Matrix,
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
    /// Room for the action values of the widest block.
    pub(super) scratch: &'a mut [Lanes],
}

impl WithSimd for Upward<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if self.forecasts.is_empty() {
            self.run::<S, false>(Vector(simd))
        } else {
            self.run::<S, true>(Vector(simd))
        }
    }
}

impl Upward<'_> {
    #[inline(always)]
    fn run<S: Simd, const PREDICTIVE: bool>(self, v: Vector<S>) {
        let Tables { layout, payoffs } = self.tables;
        let first_row = layout.rows(self.range.clone()).start;
        let positive = v.splat(self.factors.positive);
        let negative = v.splat(self.factors.negative);
        for ((index, block), block_value) in self.range.zip(self.blocks).zip(self.values) {
            let rows = layout.rows(index..index + 1);
            let local = rows.start - first_row..rows.end - first_row;
            let action_values = &mut self.scratch[..rows.len()];
            let playing = if PREDICTIVE {
                &self.forecasts[local.clone()]
            } else {
                &self.regrets[local.clone()]
            };

            // The counterfactual value of each action, and of the set.
            payoffs.multiply(v, self.opponents, rows.start, action_values);
            for (action_value, below) in action_values
                .iter_mut()
                .zip(self.below.get_mut(local.clone()).unwrap_or_default())
            {
                *action_value = v.add(*action_value, std::mem::replace(below, Lanes::ZERO));
            }
            let mut value = Lanes::ZERO;
            for (&action_value, &regret) in action_values.iter().zip(playing) {
                value = v.add_product(value, block.probability(v, regret), action_value);
            }
            *block_value = value;

            // The strategy that was just played enters the average.
            let weight = v.mul(block.reach, v.splat(self.factors.average));
            if !weight.is_zero() {
                for (average, &regret) in self.average[local.clone()].iter_mut().zip(playing) {
                    *average = v.add_product(*average, weight, block.probability(v, regret));
                }
            }

            // The regrets are added and discounted, and give the next strategy.
            let mut total = Lanes::ZERO;
            let regrets = &mut self.regrets[local.clone()];
            for ((row, regret), &action_value) in local.zip(regrets).zip(action_values.iter()) {
                let gain = v.sub(action_value, value);
                let sum = v.add(*regret, gain);
                *regret = v.mul(sum, v.if_above(sum, Lanes::ZERO, positive, negative));
                let mut playing = *regret;
                if PREDICTIVE {
                    playing = v.add(playing, gain);
                    self.forecasts[row] = playing;
                }
                total = v.add(total, v.positive_part(playing));
            }
            block.match_regrets(v, total, action_values.len());
        }
    }
}

/// A downward pass. Every mutable slice starts at the first block or row of `range`.
pub(super) struct Downward<'a> {
    pub(super) layout: &'a Layout,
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
        let v = Vector(simd);
        let first_row = self.layout.rows(self.range.clone()).start;
        for (index, block) in self.range.zip(self.blocks) {
            let mut reach = Lanes::ZERO;
            for (reach, &parent) in reach.0.iter_mut().zip(&self.layout.parents[index]) {
                *reach = self.upper_plan[parent as usize - self.upper_start];
            }
            // Much of a large game is never played into, and its plan is zero already.
            if reach.is_zero() && block.reach.is_zero() {
                continue;
            }
            block.reach = reach;
            let rows = self.layout.rows(index..index + 1);
            let plan = &mut self.plan[rows.start - first_row..rows.end - first_row];
            for (weight, &regret) in plan.iter_mut().zip(&self.playing[rows]) {
                *weight = v.mul(reach, block.probability(v, regret));
            }
        }
    }
}
