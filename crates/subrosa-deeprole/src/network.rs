//! The value networks, and running them on a batch.
//!
//! Each stage has its own: the square roots of the belief, two ReLU layers of 80, and a sigmoid for
//! each assignment, which is good's chance under it. Seats are turned so that the leader is the
//! first. Roots give small probabilities more room than the probabilities themselves would.

use std::fmt;
use std::sync::{Arc, LazyLock};

use bytemuck::{cast_slice, cast_slice_mut};
use subrosa_core::Random;

use crate::lanes::{Lanes, WIDTH};
use crate::roles::{ASSIGNMENTS, SEATS};
use crate::situation::STAGES;
use crate::{Assignment, Evaluator, Fit, Recipe, Stage};

const HIDDEN: usize = 80;
/// Each layer's outputs and inputs.
pub(crate) const SHAPES: [[usize; 2]; 3] = [
    [HIDDEN, ASSIGNMENTS],
    [HIDDEN, HIDDEN],
    [ASSIGNMENTS, HIDDEN],
];
/// The beliefs in one matrix product, in vectors. A layer's input and output then fit near the core.
const BATCH: usize = 10;

/// By leader, the assignment at the table that each input and output stands for.
static TURNED: LazyLock<[[usize; ASSIGNMENTS]; SEATS]> = LazyLock::new(|| {
    std::array::from_fn(|leader| std::array::from_fn(|index| Assignment(index).rotated(leader).0))
});

/// A network's input for a probability. It is 1 for the uniform belief.
#[inline(always)]
pub(crate) fn feature(probability: f32) -> f32 {
    (probability * ASSIGNMENTS as f32).sqrt()
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    /// A row for each output.
    pub(crate) weights: Vec<f32>,
    pub(crate) biases: Vec<f32>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Network(pub(crate) [Layer; 3]);

impl Network {
    /// Glorot's uniform weights, and no biases.
    pub(crate) fn random(random: &mut Random) -> Self {
        Self(SHAPES.map(|[outputs, inputs]| {
            let bound = (6.0 / (outputs + inputs) as f64).sqrt();
            let weights = (0..outputs * inputs)
                .map(|_| ((2.0 * random.unit() - 1.0) * bound) as f32)
                .collect();
            Layer {
                weights,
                biases: vec![0.0; outputs],
            }
        }))
    }

    /// As [`Evaluator::evaluate`].
    pub(crate) fn evaluate(
        &self,
        leader: usize,
        beliefs: &[f32],
        wins: &mut [f32],
        scratch: &mut Vec<Lanes>,
    ) {
        let (columns, turned, arch) = (
            beliefs.len().min(wins.len()) / ASSIGNMENTS,
            &TURNED[leader % SEATS],
            pulp::Arch::new(),
        );
        scratch.resize(2 * HIDDEN * BATCH, Lanes::ZERO);
        let (front, back) = scratch.split_at_mut(HIDDEN * BATCH);
        for start in (0..columns).step_by(BATCH * WIDTH) {
            let count = (columns - start).min(BATCH * WIDTH);
            let place = |assignment: usize| {
                assignment * columns + start..assignment * columns + start + count
            };
            arch.dispatch(
                #[inline(always)]
                || {
                    for (row, &assignment) in front.chunks_exact_mut(BATCH).zip(turned) {
                        for (input, &probability) in cast_slice_mut(row)
                            .iter_mut()
                            .zip(&beliefs[place(assignment)])
                        {
                            *input = feature(probability);
                        }
                    }
                    self.0[0].apply(front, back, count, Lanes::positive);
                    self.0[1].apply(back, front, count, Lanes::positive);
                    self.0[2].apply(front, back, count, sigmoid);
                    for (row, &assignment) in back.chunks_exact(BATCH).zip(turned) {
                        wins[place(assignment)].copy_from_slice(&cast_slice(row)[..count]);
                    }
                },
            );
        }
    }
}

impl Layer {
    #[inline(always)]
    fn apply(
        &self,
        input: &[Lanes],
        output: &mut [Lanes],
        columns: usize,
        activate: impl Fn(Lanes) -> Lanes,
    ) {
        multiply(
            &self.weights,
            self.biases.len(),
            cast_slice(input),
            cast_slice_mut(output),
            columns,
        );
        for (row, &bias) in output.chunks_exact_mut(BATCH).zip(&self.biases) {
            for lanes in &mut row[..columns.div_ceil(WIDTH)] {
                *lanes = activate(*lanes + bias);
            }
        }
    }
}

/// Sets the first `columns` of `output` to `weights` times those of `input`. Both have rows of a
/// whole batch.
#[allow(
    unsafe_code,
    reason = "gemm takes only pointers, and the product is most of a solve"
)]
fn multiply(weights: &[f32], outputs: usize, input: &[f32], output: &mut [f32], columns: usize) {
    const ROW: usize = BATCH * WIDTH;
    let inputs = weights.len() / outputs;
    assert!(columns <= ROW && inputs * ROW <= input.len() && outputs * ROW <= output.len());
    let (to, from, by) = (output.as_mut_ptr(), input.as_ptr(), weights.as_ptr());
    // SAFETY: with these strides the three matrices lie within their slices, as just asserted, and
    // `output` is borrowed apart from the others.
    unsafe {
        gemm::gemm(
            columns,
            outputs,
            inputs,
            to,
            ROW as isize,
            1,
            false,
            from,
            ROW as isize,
            1,
            by,
            inputs as isize,
            1,
            0.0,
            1.0,
            false,
            false,
            false,
            gemm::Parallelism::None,
        );
    }
}

/// Within 1e-6 of 1 / (1 + e⁻ˣ), in operations that every processor has for vectors.
#[inline(always)]
fn sigmoid(lanes: Lanes) -> Lanes {
    // Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    lanes.map(
        #[inline(always)]
        |x| {
            let power = -x * std::f32::consts::LOG2_E;
            let power = if power > -40.0 { power } else { -40.0 };
            let power = if power < 40.0 { power } else { 40.0 };
            let rounded = power + ROUNDER;
            let rest = (power - (rounded - ROUNDER)) * std::f32::consts::LN_2;
            let series = 1.0
                + rest
                    * (1.0
                        + rest
                            * (0.5
                                + rest * (1.0 / 6.0 + rest * (1.0 / 24.0 + rest * (1.0 / 120.0)))));
            1.0 / (1.0 + series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23))
        },
    )
}

/// The networks of the first so many stages, and how they were made.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Weights {
    pub(crate) recipe: Option<Recipe>,
    pub(crate) networks: Vec<Network>,
    pub(crate) fits: Vec<Fit>,
}

/// A value network for each [`Stage`]. Clones share the weights.
#[derive(Clone)]
pub struct Networks {
    pub(crate) weights: Arc<Weights>,
    scratch: Vec<Lanes>,
}

impl Networks {
    pub(crate) fn new(weights: Arc<Weights>) -> Self {
        Self {
            weights,
            scratch: Vec::new(),
        }
    }

    /// Networks with the random weights that training would start from.
    pub fn untrained(seed: u64) -> Self {
        let networks = (0..STAGES as u64)
            .map(|stage| Network::random(&mut Random::stream(seed, stage)))
            .collect();
        Self::new(Arc::new(Weights {
            networks,
            ..Weights::default()
        }))
    }

    /// How they were trained, if they were.
    pub fn recipe(&self) -> Option<&Recipe> {
        self.weights.recipe.as_ref()
    }

    /// How well each stage was learned, in the order of training.
    pub fn fits(&self) -> &[Fit] {
        &self.weights.fits
    }
}

impl Evaluator for Networks {
    fn evaluate(&mut self, stage: Stage, leader: usize, beliefs: &[f32], wins: &mut [f32]) {
        self.weights.networks[stage.index()].evaluate(leader, beliefs, wins, &mut self.scratch);
    }
}

impl PartialEq for Networks {
    fn eq(&self, other: &Self) -> bool {
        self.weights == other.weights
    }
}

impl fmt::Debug for Networks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Networks")
            .field("recipe", &self.recipe())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sizes on both sides of a whole batch, against one belief at a time in plain arithmetic.
    #[test]
    fn batches_match_a_plain_forward_pass() {
        let mut random = Random::new(1);
        let mut network = Network::random(&mut random);
        network
            .0
            .iter_mut()
            .flat_map(|layer| &mut layer.biases)
            .for_each(|bias| *bias = 8.0 * (random.unit() as f32 - 0.5));
        for (leader, columns) in [1, 17, 160, 161, 333].into_iter().enumerate() {
            let beliefs: Vec<f32> = (0..ASSIGNMENTS * columns)
                .map(|_| random.unit() as f32 / 15.0)
                .collect();
            let mut wins = vec![0.0; beliefs.len()];
            network.evaluate(leader, &beliefs, &mut wins, &mut Vec::new());
            for column in 0..columns {
                let place = |index| Assignment(index).rotated(leader).0 * columns + column;
                let mut values: Vec<f64> = (0..ASSIGNMENTS)
                    .map(|index| (30.0 * f64::from(beliefs[place(index)])).sqrt())
                    .collect();
                for (depth, layer) in network.0.iter().enumerate() {
                    let unit = |(row, &bias): (&[f32], &f32)| {
                        let sum = row
                            .iter()
                            .zip(&values)
                            .map(|(&weight, value)| f64::from(weight) * value)
                            .sum::<f64>()
                            + f64::from(bias);
                        if depth < 2 {
                            sum.max(0.0)
                        } else {
                            1.0 / (1.0 + (-sum).exp())
                        }
                    };
                    values = layer
                        .weights
                        .chunks(values.len())
                        .zip(&layer.biases)
                        .map(unit)
                        .collect();
                }
                assert!(
                    values
                        .iter()
                        .enumerate()
                        .all(|(index, value)| (value - f64::from(wins[place(index)])).abs() < 5e-6)
                );
            }
        }
    }
}
