//! AdamW: Adam (Kingma and Ba, 2015) with decoupled weight decay (Loshchilov and Hutter, 2019).
//!
//! For each parameter θ it keeps moving averages m of the gradient and v of its square. A step at
//! learning rate η sets θ to θ (1 - η λ) - η m̂ / (√v̂ + ε), where m̂ and v̂ are the averages
//! corrected for having started at zero.

use bytemuck::{cast_slice, cast_slice_mut};

use super::gradient::zeros;
use crate::network::{LAYERS, Network};

/// β₁, the share of m that a step keeps.
const MEAN_DECAY: f32 = 0.9;
/// β₂, the share of v that a step keeps.
const SQUARE_DECAY: f32 = 0.99;
/// λ.
const WEIGHT_DECAY: f64 = 0.05;
const EPSILON: f32 = 1e-8;
/// The numbers of a unit that is always off decay for ever. Below this they become zero, since
/// subnormal floats are many times slower on some processors.
const NEGLIGIBLE: f32 = 1e-25;

pub(super) struct Adam {
    means: Network,
    squares: Network,
    /// β₁ and β₂ to the power of the steps so far.
    decays: [f64; 2],
}

/// The factors that all parameters share in one step.
#[derive(Clone, Copy)]
struct Step {
    shrinkage: f32,
    /// η over the correction of m.
    rate: f32,
    /// One over the correction of v.
    square_scale: f32,
}

impl Adam {
    pub(super) fn new() -> Self {
        Self {
            means: zeros(),
            squares: zeros(),
            decays: [1.0; 2],
        }
    }

    /// Moves `network` one step against `gradient`.
    pub(super) fn step(&mut self, network: &mut Network, gradient: &Network, learning_rate: f64) {
        self.decays[0] *= f64::from(MEAN_DECAY);
        self.decays[1] *= f64::from(SQUARE_DECAY);
        let step = Step {
            shrinkage: (1.0 - learning_rate * WEIGHT_DECAY) as f32,
            rate: (learning_rate / (1.0 - self.decays[0])) as f32,
            square_scale: (1.0 / (1.0 - self.decays[1])) as f32,
        };
        for depth in 0..LAYERS {
            let layer = &mut network.0[depth];
            let gradient = &gradient.0[depth];
            let means = &mut self.means.0[depth];
            let squares = &mut self.squares.0[depth];
            step.apply(
                cast_slice_mut(layer.weights.lanes_mut()),
                cast_slice(gradient.weights.lanes()),
                cast_slice_mut(means.weights.lanes_mut()),
                cast_slice_mut(squares.weights.lanes_mut()),
            );
            step.apply(
                &mut layer.biases,
                &gradient.biases,
                &mut means.biases,
                &mut squares.biases,
            );
        }
    }
}

impl Step {
    fn apply(self, values: &mut [f32], slopes: &[f32], means: &mut [f32], squares: &mut [f32]) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            move || {
                let averages = means.iter_mut().zip(squares);
                for ((value, &slope), (mean, square)) in values.iter_mut().zip(slopes).zip(averages)
                {
                    *mean = flush(MEAN_DECAY * *mean + (1.0 - MEAN_DECAY) * slope);
                    *square = flush(SQUARE_DECAY * *square + (1.0 - SQUARE_DECAY) * slope * slope);
                    let spread = (*square * self.square_scale).sqrt() + EPSILON;
                    *value = flush(*value * self.shrinkage - self.rate * *mean / spread);
                }
            },
        );
    }
}

#[inline(always)]
fn flush(value: f32) -> f32 {
    if value.abs() < NEGLIGIBLE { 0.0 } else { value }
}

#[cfg(test)]
mod tests {
    use subrosa_core::Random;

    use super::*;
    use crate::network::tests::biased_network;

    fn parameters(network: &Network) -> Vec<f64> {
        let mut all = Vec::new();
        for layer in &network.0 {
            all.extend(layer.weights.values().map(f64::from));
            all.extend(layer.biases.iter().copied().map(f64::from));
        }
        all
    }

    #[test]
    fn steps_follow_the_published_algorithm() {
        let mut random = Random::new(2);
        let mut network = biased_network(1.0, &mut random);
        let mut adam = Adam::new();
        let mut expected = parameters(&network);
        let mut averages = vec![(0.0, 0.0); expected.len()];
        for time in 1..=20 {
            let gradient = biased_network(1.0, &mut random);
            adam.step(&mut network, &gradient, 0.01);
            for (index, slope) in parameters(&gradient).into_iter().enumerate() {
                let (mean, square) = &mut averages[index];
                *mean = 0.9 * *mean + 0.1 * slope;
                *square = 0.99 * *square + 0.01 * slope * slope;
                let mean = *mean / (1.0 - 0.9_f64.powi(time));
                let square = *square / (1.0 - 0.99_f64.powi(time));
                expected[index] -= 0.01 * (mean / (square.sqrt() + 1e-8) + 0.05 * expected[index]);
            }
        }
        for (found, expected) in parameters(&network).into_iter().zip(expected) {
            assert!(
                (found - expected).abs() < 1e-5,
                "{found} against {expected}"
            );
        }
    }
}
