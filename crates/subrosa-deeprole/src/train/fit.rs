//! Fitting one network to its samples by minibatch gradient descent, and measuring it.
//!
//! Samples are what is scarce. The order of the seats after the leader matters only for who leads
//! later, so the network first learns from all 24 orders, and then briefly from the true one.
//!
//! The loss that is minimised is in `gradient.rs`. The one that is reported is the paper's.

use std::f64::consts::PI;

use subrosa_core::{Control, Interrupted, Random};

use super::adam::Adam;
use super::gradient::Backpropagation;
use super::sampler::Sample;
use crate::network::{Network, Scratch};
use crate::roles::{ASSIGNMENTS, SEATS, VIEWS, is_evil, view_of};
use crate::{Assignment, Fit, Stage};

const BATCH_SIZE: usize = 256;
/// The paper has 15 viewpoints for each of the five seats.
const PAPER_VALUES: f64 = 75.0;

/// Where each assignment goes when the seats are put in another order.
type Seating = [usize; ASSIGNMENTS];

/// A run of AdamW that shows each sample under one of `seatings`, drawn afresh each time.
struct Phase {
    seatings: Vec<Seating>,
    epochs: u64,
    /// The learning rate falls along a cosine from this to nothing.
    learning_rate: f64,
}

/// Trains `network` further. The schedule is fixed, so nothing depends on the held-out samples.
pub(super) fn train(
    network: &mut Network,
    samples: &[&Sample],
    epochs: u64,
    random: &mut Random,
    control: &Control,
) -> Result<(), Interrupted> {
    let every_order = Phase {
        seatings: all_seatings(),
        epochs,
        learning_rate: 8e-3,
    };
    let true_order = Phase {
        seatings: vec![std::array::from_fn(|index| index)],
        epochs: epochs.div_ceil(10),
        learning_rate: 2e-3,
    };
    every_order.run(network, samples, random, control)?;
    true_order.run(network, samples, random, control)
}

/// The 24 orders of the seats after the leader.
fn all_seatings() -> Vec<Seating> {
    const OTHERS: usize = SEATS - 1;
    let mut seatings = Vec::new();
    // Each digit of `code`, in base four, says where one seat goes.
    for code in 0..OTHERS.pow(OTHERS as u32) {
        let order: [usize; SEATS] = std::array::from_fn(|seat| match seat {
            0 => 0,
            _ => 1 + code / OTHERS.pow(seat as u32 - 1) % OTHERS,
        });
        if (0..SEATS).all(|seat| order.contains(&seat)) {
            let moved = |index| Assignment(index).reseated(|seat| order[seat]).0;
            seatings.push(std::array::from_fn(moved));
        }
    }
    seatings
}

impl Phase {
    fn run(
        &self,
        network: &mut Network,
        samples: &[&Sample],
        random: &mut Random,
        control: &Control,
    ) -> Result<(), Interrupted> {
        let batch_size = BATCH_SIZE.min(samples.len());
        let mut backpropagation = Backpropagation::new(batch_size);
        let mut adam = Adam::new();
        let mut samples = samples.to_vec();
        for epoch in 0..self.epochs {
            let cosine = libm::cos(PI * epoch as f64 / self.epochs as f64);
            let learning_rate = self.learning_rate * (0.5 + 0.5 * cosine);
            random.shuffle(&mut samples);
            // A short last batch would count as much as a whole one, so it is left to other epochs.
            for batch in samples.chunks_exact(batch_size) {
                control.check()?;
                for (place, sample) in batch.iter().enumerate() {
                    let seating = &self.seatings[random.below(self.seatings.len())];
                    let reseated = Sample {
                        belief: seating.map(|index| sample.belief[index]),
                        wins: seating.map(|index| sample.wins[index]),
                    };
                    backpropagation.set_sample(place, &reseated);
                }
                let gradient = backpropagation.gradient(network);
                adam.step(network, gradient, learning_rate);
            }
        }
        Ok(())
    }
}

/// The paper's loss on one sample: the mean squared error of every viewpoint's value.
fn loss(sample: &Sample, predicted: &[f32]) -> f64 {
    // A good player's payoff is ±1, so its error is twice that of the chance of winning.
    let mut errors = [[0.0; VIEWS]; SEATS];
    for (assignment, predicted) in predicted.iter().enumerate() {
        let error = 2.0 * sample.belief[assignment] * (predicted - sample.wins[assignment]);
        for (seat, errors) in errors.iter_mut().enumerate() {
            errors[view_of(seat, assignment)] += f64::from(error);
        }
    }
    let mut total = 0.0;
    for (seat, errors) in errors.iter().enumerate() {
        for (view, error) in errors.iter().enumerate() {
            total += if is_evil(seat, view) {
                // This is two of the paper's viewpoints, the Assassin's and the Minion's. Each has
                // half the belief and a payoff of ±1.5.
                2.0 * (0.75 * error) * (0.75 * error)
            } else {
                error * error
            };
        }
    }
    total / PAPER_VALUES
}

/// Good's mean chance under one assignment, with each sample weighted by its belief in it.
fn mean_win(samples: &[&Sample], assignment: usize) -> f32 {
    let mut wins = 0.0;
    let mut total = 0.0;
    for sample in samples {
        wins += f64::from(sample.belief[assignment] * sample.wins[assignment]);
        total += f64::from(sample.belief[assignment]);
    }
    (wins / total.max(f64::MIN_POSITIVE)) as f32
}

/// The loss of `network` on the paper's held-out samples, beside that of predicting the training
/// mean, and its loss on those from self-play.
pub(super) fn measure(
    stage: Stage,
    network: &Network,
    training: &[&Sample],
    [random, played]: [&[&Sample]; 2],
) -> Fit {
    let means: [f32; ASSIGNMENTS] = std::array::from_fn(|index| mean_win(training, index));
    let mut scratch = Scratch::default();
    let mut mean_loss = |samples: &[&Sample]| {
        let mut predicted = [0.0; ASSIGNMENTS];
        let mut mean = 0.0;
        for sample in samples {
            network.evaluate(0, &sample.belief, &mut predicted, &mut scratch);
            mean += loss(sample, &predicted) / samples.len() as f64;
        }
        mean
    };
    let baselines = random.iter().map(|sample| loss(sample, &means));
    Fit {
        stage,
        loss: mean_loss(random),
        baseline: baselines.map(|loss| loss / random.len() as f64).sum(),
        play_loss: (!played.is_empty()).then(|| mean_loss(played)),
    }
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
