//! The value networks, and running them on a batch of beliefs.
//!
//! Each stage has its own multilayer perceptron. Its input is the square roots of the belief, which
//! give small probabilities more room than the probabilities themselves would. Two ReLU layers of
//! 80 units follow, and then a sigmoid for each assignment, which is good's chance of winning under
//! it. Seats are rotated so that the leader is the first.

use std::fmt;
use std::sync::{Arc, LazyLock};

use subrosa_core::Random;

use crate::lanes::Lanes;
use crate::matrix::Matrix;
use crate::roles::{ASSIGNMENTS, SEATS};
use crate::situation::STAGES;
use crate::{Assignment, Evaluator, Fit, Recipe, Stage};

const HIDDEN: usize = 80;
pub(crate) const LAYERS: usize = 3;
/// Each layer's outputs and inputs.
pub(crate) const SHAPES: [[usize; 2]; LAYERS] = [
    [HIDDEN, ASSIGNMENTS],
    [HIDDEN, HIDDEN],
    [ASSIGNMENTS, HIDDEN],
];
/// The beliefs in one matrix product: few enough that a layer's input stays in the nearest cache.
const BATCH: usize = 80;

/// By leader, the assignment at the table that each input and output stands for.
static ROTATED: LazyLock<[[usize; ASSIGNMENTS]; SEATS]> = LazyLock::new(|| {
    std::array::from_fn(|leader| std::array::from_fn(|index| Assignment(index).rotated(leader).0))
});

/// A network's input for a probability. It is 1 for the uniform belief.
#[inline(always)]
pub(crate) fn feature(probability: f32) -> f32 {
    (probability * ASSIGNMENTS as f32).sqrt()
}

/// Room for a layer's input and its output, with a column for each belief.
pub(crate) type Scratch = [Matrix; 2];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    /// A row for each output.
    pub(crate) weights: Matrix,
    pub(crate) biases: Vec<f32>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Network(pub(crate) [Layer; LAYERS]);

impl Network {
    /// Uniform random weights at the scale of Glorot and Bengio (2010), and biases of zero.
    pub(crate) fn random(random: &mut Random) -> Self {
        Self(SHAPES.map(|[outputs, inputs]| {
            let bound = (6.0 / (outputs + inputs) as f64).sqrt();
            let weights: Vec<f32> = (0..outputs * inputs)
                .map(|_| ((2.0 * random.unit() - 1.0) * bound) as f32)
                .collect();
            Layer {
                weights: Matrix::from_values(outputs, inputs, &weights),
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
        [front, back]: &mut Scratch,
    ) {
        let columns = beliefs.len().min(wins.len()) / ASSIGNMENTS;
        let rotated = &ROTATED[leader % SEATS];
        for start in (0..columns).step_by(BATCH) {
            let count = (columns - start).min(BATCH);
            front.reshape(ASSIGNMENTS, count);
            pulp::Arch::new().dispatch(
                #[inline(always)]
                || {
                    for (row, &assignment) in rotated.iter().enumerate() {
                        let beliefs = &beliefs[assignment * columns + start..];
                        for (input, &probability) in front.row_mut(row).iter_mut().zip(beliefs) {
                            *input = feature(probability);
                        }
                    }
                },
            );
            self.apply_layer(0, front, back);
            self.apply_layer(1, back, front);
            self.apply_layer(2, front, back);
            for (row, &assignment) in rotated.iter().enumerate() {
                wins[assignment * columns + start..][..count].copy_from_slice(back.row(row));
            }
        }
    }

    /// Sets `output` to the activations of layer number `depth`, for each column of `input`.
    pub(crate) fn apply_layer(&self, depth: usize, input: &Matrix, output: &mut Matrix) {
        let layer = &self.0[depth];
        output.set_product(&layer.weights, input);
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                if depth + 1 < LAYERS {
                    activate(output, &layer.biases, Lanes::positive);
                } else {
                    activate(output, &layer.biases, sigmoid);
                }
            },
        );
    }
}

/// Adds each row's bias to it, and applies `activation`.
#[inline(always)]
fn activate(sums: &mut Matrix, biases: &[f32], activation: impl Fn(Lanes) -> Lanes) {
    for (row, &bias) in biases.iter().enumerate() {
        for lanes in sums.row_lanes_mut(row) {
            *lanes = activation(*lanes + bias);
        }
    }
}

/// Within 1e-6 of 1 / (1 + e⁻ˣ), in operations that every processor has for vectors.
///
/// It writes e⁻ˣ as 2ⁿ · eʳ for a whole number n and a small r, and takes eʳ from its Taylor
/// series.
#[inline(always)]
fn sigmoid(lanes: Lanes) -> Lanes {
    /// Adding 1.5 · 2²³ to a float leaves the nearest whole number in its lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    /// The sigmoid is flat beyond this power of two.
    const LIMIT: f32 = 40.0;
    const EXPONENT_BIAS: u32 = 127;
    const FRACTION_BITS: u32 = 23;
    lanes.map(
        #[inline(always)]
        |x| {
            let power = -x * std::f32::consts::LOG2_E;
            let power = if power > -LIMIT { power } else { -LIMIT };
            let power = if power < LIMIT { power } else { LIMIT };
            let rounded = power + ROUNDER;
            let rest = (power - (rounded - ROUNDER)) * std::f32::consts::LN_2;
            let tail = 1.0 / 6.0 + rest * (1.0 / 24.0 + rest * (1.0 / 120.0));
            let series = 1.0 + rest * (1.0 + rest * (0.5 + rest * tail));
            let exponent = rounded.to_bits().wrapping_add(EXPONENT_BIAS);
            1.0 / (1.0 + series * f32::from_bits(exponent << FRACTION_BITS))
        },
    )
}

/// The networks of the stages that are trained so far, and how they were made.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Weights {
    pub(crate) recipe: Option<Recipe>,
    pub(crate) networks: Vec<Network>,
    pub(crate) fits: Vec<Fit>,
}

/// A value network for each [`Stage`]. Clones share the weights.
///
/// ```
/// use subrosa_deeprole::{Evaluator, Networks, Stage};
///
/// // Good's chance under each of the 30 assignments, at the start of a game.
/// let mut wins = [0.0; 30];
/// Networks::built_in().evaluate(Stage::OPENING, 0, &[1.0 / 30.0; 30], &mut wins);
/// assert!(wins.iter().all(|win| (0.1..0.9).contains(win)));
/// ```
#[derive(Clone)]
pub struct Networks {
    pub(crate) weights: Arc<Weights>,
    scratch: Scratch,
}

impl Networks {
    pub(crate) fn new(weights: Arc<Weights>) -> Self {
        Self {
            weights,
            scratch: Scratch::default(),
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
pub(crate) mod tests {
    use super::*;

    /// A network whose biases are random too, between ±`bias`.
    pub(crate) fn biased_network(bias: f32, random: &mut Random) -> Network {
        let mut network = Network::random(random);
        for value in network.0.iter_mut().flat_map(|layer| &mut layer.biases) {
            *value = bias * (2.0 * random.unit() as f32 - 1.0);
        }
        network
    }

    /// One belief through the network, in plain arithmetic of double precision.
    pub(crate) fn plain_forward_pass(network: &Network, belief: &[f32]) -> Vec<f64> {
        let mut values: Vec<f64> = belief
            .iter()
            .map(|&probability| (30.0 * f64::from(probability)).sqrt())
            .collect();
        for (depth, layer) in network.0.iter().enumerate() {
            let mut outputs = Vec::new();
            for (row, &bias) in layer.biases.iter().enumerate() {
                let mut sum = f64::from(bias);
                for (&weight, value) in layer.weights.row(row).iter().zip(&values) {
                    sum += f64::from(weight) * value;
                }
                outputs.push(match depth {
                    0 | 1 => sum.max(0.0),
                    _ => 1.0 / (1.0 + (-sum).exp()),
                });
            }
            values = outputs;
        }
        values
    }

    #[test]
    fn batches_match_a_plain_forward_pass() {
        let mut random = Random::new(1);
        let network = biased_network(4.0, &mut random);
        let mut scratch = Scratch::default();
        for (leader, columns) in [1, 17, BATCH, BATCH + 1, 333].into_iter().enumerate() {
            let beliefs: Vec<f32> = (0..ASSIGNMENTS * columns)
                .map(|_| random.unit() as f32 / 15.0)
                .collect();
            let mut wins = vec![0.0; beliefs.len()];
            network.evaluate(leader, &beliefs, &mut wins, &mut scratch);
            for column in 0..columns {
                let place = |index| Assignment(index).rotated(leader).0 * columns + column;
                let belief: [f32; ASSIGNMENTS] = std::array::from_fn(|index| beliefs[place(index)]);
                for (index, value) in plain_forward_pass(&network, &belief).iter().enumerate() {
                    assert!((value - f64::from(wins[place(index)])).abs() < 5e-6);
                }
            }
        }
    }
}
