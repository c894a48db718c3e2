//! Fitting one network to its samples with `candle`, and measuring it.
//!
//! The solver gives good's chance under every assignment, so the network is fitted to those 30
//! numbers. Each counts by its belief and a floor, since the solver also needs the values of
//! viewpoints that are unlikely. The paper's loss, on 75 sums of them, is the one reported.
//!
//! Samples are what is scarce. The order of the seats after the leader matters only for who leads
//! later, so the network first learns from all 24 orders, and then briefly from the true one.

use candle_core::{Device, Result as Candle, Tensor, Var};
use candle_nn::{AdamW, Optimizer, ParamsAdamW};
use subrosa_core::{Control, Random};

use super::sampler::Sample;
use crate::network::{Layer, Network, SHAPES, feature};
use crate::roles::{ASSIGNMENTS, SEATS, TEAMS, is_evil, view_of};
use crate::{Assignment, DeepRoleError, Fit, Stage};

const BATCH: usize = 256;
/// In each phase the rate falls along a cosine from one of these to nothing.
const LEARNING_RATES: [f64; 2] = [8e-3, 2e-3];
const WEIGHT_DECAY: f64 = 0.05;
const FLOOR: f32 = 0.01;

impl From<candle_core::Error> for DeepRoleError {
    fn from(error: candle_core::Error) -> Self {
        Self::Training(error.to_string())
    }
}

/// Trains a copy of `start`. The schedule is fixed, so nothing depends on the held-out samples.
pub(super) fn train(
    start: &Network,
    samples: &[&Sample],
    epochs: u64,
    random: &mut Random,
    control: &Control,
) -> Result<Network, DeepRoleError> {
    // These products are too small to share out, and handing them over costs more than they do.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .map_err(|error| DeepRoleError::Training(error.to_string()))?;
    pool.install(|| {
        let shuffled = descend(
            start,
            samples,
            &reseatings(),
            (epochs, LEARNING_RATES[0]),
            random,
            control,
        )?;
        descend(
            &shuffled,
            samples,
            &[std::array::from_fn(|index| index)],
            (epochs.div_ceil(10), LEARNING_RATES[1]),
            random,
            control,
        )
    })
}

/// Where each assignment goes under each of the 24 orders of the seats after the leader.
fn reseatings() -> Vec<[usize; ASSIGNMENTS]> {
    let orders = (0..256).map(|digits: usize| {
        [
            0,
            1 + digits % 4,
            1 + digits / 4 % 4,
            1 + digits / 16 % 4,
            1 + digits / 64,
        ]
    });
    let orders = orders.filter(|order| (0..SEATS).all(|seat| order.contains(&seat)));
    orders
        .map(|order| std::array::from_fn(|index| Assignment(index).reseated(|seat| order[seat]).0))
        .collect()
}

/// Runs AdamW, showing each sample under one of `seatings` at random.
fn descend(
    start: &Network,
    samples: &[&Sample],
    seatings: &[[usize; ASSIGNMENTS]],
    (epochs, learning_rate): (u64, f64),
    random: &mut Random,
    control: &Control,
) -> Result<Network, DeepRoleError> {
    let variables = |(layer, [outputs, inputs]): (&Layer, [usize; 2])| {
        Ok([
            Var::from_slice(&layer.weights, (outputs, inputs), &Device::Cpu)?,
            Var::from_slice(&layer.biases, outputs, &Device::Cpu)?,
        ])
    };
    let layers = start
        .0
        .iter()
        .zip(SHAPES)
        .map(variables)
        .collect::<Candle<Vec<_>>>()?;
    let mut optimizer = AdamW::new(
        layers.concat(),
        ParamsAdamW {
            weight_decay: WEIGHT_DECAY,
            beta2: 0.99,
            ..ParamsAdamW::default()
        },
    )?;
    let mut samples = samples.to_vec();
    for epoch in 0..epochs {
        optimizer.set_learning_rate(
            learning_rate
                * (0.5 + 0.5 * libm::cos(std::f64::consts::PI * epoch as f64 / epochs as f64)),
        );
        random.shuffle(&mut samples);
        // A short last batch would count as much as a whole one, so it is left to other epochs.
        for batch in samples.chunks_exact(BATCH.min(samples.len())) {
            control.check()?;
            let reseated = |sample: &&Sample| {
                let seating = &seatings[random.below(seatings.len())];
                Sample {
                    belief: seating.map(|index| sample.belief[index]),
                    wins: seating.map(|index| sample.wins[index]),
                }
            };
            optimizer.backward_step(&objective(
                &layers,
                &batch.iter().map(reseated).collect::<Vec<_>>(),
            )?)?;
        }
    }
    let mut network = start.clone();
    for (layer, [weights, biases]) in network.0.iter_mut().zip(&layers) {
        *layer = Layer {
            weights: weights.flatten_all()?.to_vec1()?,
            biases: biases.to_vec1()?,
        };
    }
    Ok(network)
}

fn objective(layers: &[[Var; 2]], batch: &[Sample]) -> Candle<Tensor> {
    // A column for each sample: `candle` sums fastest along rows, as a bias's gradient needs.
    let table = |cell: &dyn Fn(&Sample, usize) -> f32| {
        let cells = (0..ASSIGNMENTS)
            .flat_map(|assignment| batch.iter().map(move |sample| cell(sample, assignment)));
        Tensor::from_vec(cells.collect(), (ASSIGNMENTS, batch.len()), &Device::Cpu)
    };
    let mut values = table(&|sample, assignment| feature(sample.belief[assignment]))?;
    for (depth, [weights, biases]) in layers.iter().enumerate() {
        let sums = weights
            .matmul(&values)?
            .broadcast_add(&biases.unsqueeze(1)?)?;
        values = if depth + 1 < layers.len() {
            sums.relu()?
        } else {
            candle_nn::ops::sigmoid(&sums)?
        };
    }
    let counts = table(&|sample, assignment| {
        if sample.belief[assignment] > 0.0 {
            sample.belief[assignment] + FLOOR
        } else {
            0.0
        }
    })?;
    ((values - table(&|sample, assignment| sample.wins[assignment])?)?.sqr()? * counts)?
        .sum_all()?
        / batch.len() as f64
}

/// The paper's loss on one sample, through its fixed layer from chances to values.
fn loss(sample: &Sample, predicted: &[f32]) -> f64 {
    let mut errors = [[0.0; 1 + TEAMS]; SEATS];
    for (assignment, predicted) in predicted.iter().enumerate() {
        let error =
            f64::from(2.0 * sample.belief[assignment] * (predicted - sample.wins[assignment]));
        errors
            .iter_mut()
            .enumerate()
            .for_each(|(seat, errors)| errors[view_of(seat, assignment)] += error);
    }
    // An evil viewpoint is two of the paper's, the Assassin's and the Minion's, with half the belief each.
    let square = |seat, (view, error): (usize, &f64)| {
        if is_evil(seat, view) {
            2.0 * (0.75 * error) * (0.75 * error)
        } else {
            error * error
        }
    };
    errors
        .iter()
        .enumerate()
        .flat_map(|(seat, errors)| {
            errors
                .iter()
                .enumerate()
                .map(move |error| square(seat, error))
        })
        .sum::<f64>()
        / 75.0
}

pub(super) fn measure(
    stage: Stage,
    network: &Network,
    training: &[&Sample],
    held_out: &[&Sample],
) -> Fit {
    let mean = |assignment: usize| {
        let total = |part: &dyn Fn(&Sample) -> f32| {
            training
                .iter()
                .map(|sample| f64::from(sample.belief[assignment] * part(sample)))
                .sum::<f64>()
        };
        (total(&|sample| sample.wins[assignment]) / total(&|_| 1.0).max(f64::MIN_POSITIVE)) as f32
    };
    let (means, mut scratch): ([f32; ASSIGNMENTS], _) = (std::array::from_fn(mean), Vec::new());
    let (mut fit, mut predicted) = (
        Fit {
            stage,
            loss: 0.0,
            baseline: 0.0,
        },
        [0.0; ASSIGNMENTS],
    );
    for sample in held_out {
        network.evaluate(0, &sample.belief, &mut predicted, &mut scratch);
        fit.loss += loss(sample, &predicted) / held_out.len() as f64;
        fit.baseline += loss(sample, &means) / held_out.len() as f64;
    }
    fit
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With one assignment certain and its chance wrong by 1, three good viewpoints are off by 2,
    /// and four evil ones, each of half the belief, by 1.5.
    #[test]
    fn the_loss_is_over_the_papers_75_values() {
        let mut sample = Sample {
            belief: [0.0; ASSIGNMENTS],
            wins: [1.0; ASSIGNMENTS],
        };
        sample.belief[7] = 1.0;
        assert_eq!(
            loss(&sample, &[0.0; ASSIGNMENTS]),
            (3.0 * 4.0 + 4.0 * 2.25) / 75.0
        );
    }
}
