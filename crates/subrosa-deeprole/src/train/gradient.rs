//! The training loss of a batch, and its gradient by back-propagation.
//!
//! The solver gives good's chance t under each of the 30 assignments, so the network's outputs y
//! are fitted to those. The loss is the mean over the batch of Σ (b + floor) (y - t)², over the
//! assignments whose belief b is not zero.
//!
//! A layer computes z = W x + c and y = f(z), with a column for each sample. Given δ = ∂loss/∂z,
//! the gradient of W is δ xᵀ, that of c is the sum of δ's columns, and the layer below has
//! δ' = f'(z') ⊙ Wᵀ δ.

use super::sampler::Sample;
use crate::lanes::Lanes;
use crate::matrix::Matrix;
use crate::network::{LAYERS, Layer, Network, SHAPES, feature};
use crate::roles::ASSIGNMENTS;

/// The least weight of a possible assignment, since the solver needs unlikely viewpoints' values
/// too.
const FLOOR: f32 = 0.01;

/// The matrices of back-propagation for batches of one size, which are allocated once.
///
/// The padding of `beliefs` stays zero. So the padding has no error, and adds to no gradient.
pub(super) struct Backpropagation {
    batch_size: usize,
    /// A row for each sample, since writing a column at a time would miss the cache at every cell.
    belief_rows: Matrix,
    target_rows: Matrix,
    /// The same with a column for each sample, as the activations and δ have.
    beliefs: Matrix,
    targets: Matrix,
    /// The network's input, and then each layer's output.
    activations: [Matrix; LAYERS + 1],
    /// Each layer's δ.
    deltas: [Matrix; LAYERS],
    transposed_inputs: [Matrix; LAYERS],
    transposed_weights: Matrix,
    /// The derivative by each weight and bias, in its place.
    gradient: Network,
}

/// A network whose weights and biases are all zero.
pub(super) fn zeros() -> Network {
    Network(SHAPES.map(|[outputs, inputs]| Layer {
        weights: Matrix::zeros(outputs, inputs),
        biases: vec![0.0; outputs],
    }))
}

impl Backpropagation {
    pub(super) fn new(batch_size: usize) -> Self {
        Self {
            batch_size,
            belief_rows: Matrix::zeros(batch_size, ASSIGNMENTS),
            target_rows: Matrix::zeros(batch_size, ASSIGNMENTS),
            beliefs: Matrix::zeros(ASSIGNMENTS, batch_size),
            targets: Matrix::zeros(ASSIGNMENTS, batch_size),
            activations: Default::default(),
            deltas: Default::default(),
            transposed_inputs: Default::default(),
            transposed_weights: Matrix::default(),
            gradient: zeros(),
        }
    }

    /// Puts `sample` at this place in the batch.
    pub(super) fn set_sample(&mut self, place: usize, sample: &Sample) {
        self.belief_rows
            .row_mut(place)
            .copy_from_slice(&sample.belief);
        self.target_rows
            .row_mut(place)
            .copy_from_slice(&sample.wins);
    }

    /// The gradient of the batch's loss at `network`.
    pub(super) fn gradient(&mut self, network: &Network) -> &Network {
        self.beliefs.set_transpose(&self.belief_rows);
        self.targets.set_transpose(&self.target_rows);
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                self.forward(network);
                self.differentiate_loss();
                for depth in (0..LAYERS).rev() {
                    self.differentiate_layer(depth);
                    if depth > 0 {
                        self.propagate(network, depth);
                    }
                }
            },
        );
        &self.gradient
    }

    #[inline(always)]
    fn forward(&mut self, network: &Network) {
        let inputs = &mut self.activations[0];
        inputs.reshape(ASSIGNMENTS, self.batch_size);
        for (input, belief) in inputs.lanes_mut().iter_mut().zip(self.beliefs.lanes()) {
            *input = belief.map(feature);
        }
        for depth in 0..LAYERS {
            let (below, above) = self.activations.split_at_mut(depth + 1);
            network.apply_layer(depth, &below[depth], &mut above[0]);
        }
    }

    /// Sets the last layer's δ. The derivative of the sigmoid y is y (1 - y).
    #[inline(always)]
    fn differentiate_loss(&mut self) {
        let scale = 2.0 / self.batch_size as f32;
        let deltas = &mut self.deltas[LAYERS - 1];
        deltas.reshape(ASSIGNMENTS, self.batch_size);
        for (index, delta) in deltas.lanes_mut().iter_mut().enumerate() {
            let output = self.activations[LAYERS].lanes()[index];
            let error = output - self.targets.lanes()[index];
            let belief = self.beliefs.lanes()[index];
            let weight = belief.map(|belief| if belief > 0.0 { belief + FLOOR } else { 0.0 });
            *delta = error * weight * output * (Lanes::ONE - output) * scale;
        }
    }

    /// Sets the gradient of one layer's weights and biases from its δ.
    #[inline(always)]
    fn differentiate_layer(&mut self, depth: usize) {
        let deltas = &self.deltas[depth];
        let inputs = &mut self.transposed_inputs[depth];
        let gradient = &mut self.gradient.0[depth];
        inputs.set_transpose(&self.activations[depth]);
        gradient.weights.set_product(deltas, inputs);
        for (row, bias) in gradient.biases.iter_mut().enumerate() {
            let mut total = Lanes::ZERO;
            for &delta in deltas.row_lanes(row) {
                total += delta;
            }
            *bias = total.sum();
        }
    }

    /// Sets the δ of the layer below `depth`. A ReLU's derivative is 1 where it is on, and else 0.
    #[inline(always)]
    fn propagate(&mut self, network: &Network, depth: usize) {
        let (below, above) = self.deltas.split_at_mut(depth);
        let deltas = &mut below[depth - 1];
        let weights = &mut self.transposed_weights;
        weights.set_transpose(&network.0[depth].weights);
        deltas.set_product(weights, &above[0]);
        let outputs = self.activations[depth].lanes();
        for (delta, &output) in deltas.lanes_mut().iter_mut().zip(outputs) {
            *delta = delta.zip(
                output,
                |delta, output| if output > 0.0 { delta } else { 0.0 },
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::Random;

    use super::*;
    use crate::network::tests::{biased_network, plain_forward_pass};

    fn plain_loss(network: &Network, batch: &[Sample]) -> f64 {
        let mut total = 0.0;
        for sample in batch {
            let outputs = plain_forward_pass(network, &sample.belief);
            for ((output, win), belief) in outputs.iter().zip(sample.wins).zip(sample.belief) {
                if belief > 0.0 {
                    total += (f64::from(belief) + 0.01) * (output - f64::from(win)).powi(2);
                }
            }
        }
        total / batch.len() as f64
    }

    /// A weight, or for `None` the row's bias.
    fn parameter(layer: &mut Layer, row: usize, column: Option<usize>) -> &mut f32 {
        match column {
            Some(column) => &mut layer.weights.row_mut(row)[column],
            None => &mut layer.biases[row],
        }
    }

    #[test]
    fn the_gradient_matches_finite_differences() {
        let mut random = Random::new(5);
        let network = biased_network(0.5, &mut random);
        for batch_size in [1, 18, 96] {
            let mut backpropagation = Backpropagation::new(batch_size);
            let mut batch = Vec::new();
            for column in 0..batch_size {
                // About a fifth of the assignments are ruled out.
                let belief = std::array::from_fn(|_| (random.unit() as f32 - 0.2).max(0.0) / 10.0);
                let wins = std::array::from_fn(|_| random.unit() as f32);
                batch.push(Sample { belief, wins });
                backpropagation.set_sample(column, &batch[column]);
            }
            // The first call leaves its numbers in every matrix, and they must not matter.
            backpropagation.gradient(&Network::random(&mut random));
            let mut gradient = backpropagation.gradient(&network).clone();
            let mut largest = 0.0_f64;
            for trial in 0..90 {
                let depth = trial % LAYERS;
                let [outputs, inputs] = SHAPES[depth];
                let row = random.below(outputs);
                let column = (trial % 2 == 0).then(|| random.below(inputs));
                let [(low, low_loss), (high, high_loss)] = [-1e-6, 1e-6].map(|step| {
                    let mut moved = network.clone();
                    let value = parameter(&mut moved.0[depth], row, column);
                    *value += step;
                    (f64::from(*value), plain_loss(&moved, &batch))
                });
                let slope = (high_loss - low_loss) / (high - low);
                let found = f64::from(*parameter(&mut gradient.0[depth], row, column));
                assert!(
                    (found - slope).abs() < 1e-7 + 1e-4 * slope.abs(),
                    "layer {depth}, row {row}, column {column:?}: {found} against {slope}"
                );
                largest = largest.max(slope.abs());
            }
            assert!(largest > 1e-3);
        }
    }
}
