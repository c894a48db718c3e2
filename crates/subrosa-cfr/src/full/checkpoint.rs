//! A full-width solver's state, stored by sequence so that it does not depend on the kernel's layout.

use std::io;

use subrosa_core::checkpoint::{CheckpointError, Decoder, Encoder, Resumable};
use subrosa_core::{Fingerprint, Treeplex};

use super::Cfr;
use super::lanes::{Lanes, WIDTH, cells};
use super::learner::Learner;

/// The cells of the sequences that end at a set with a choice, in the order of the sequences.
fn stored_cells<'a>(treeplex: &'a Treeplex, learner: &'a Learner) -> impl Iterator<Item = usize> {
    let sequences = treeplex
        .infosets()
        .flat_map(|(_, sequences)| (sequences.len() > 1).then_some(sequences))
        .flatten();
    sequences.map(|sequence| learner.tables.layout.cells[sequence] as usize)
}

impl Resumable for Cfr<'_> {
    fn fingerprints(&self) -> Vec<Fingerprint> {
        vec![self.form.fingerprint()]
    }

    fn settings(&self) -> String {
        self.settings.identity()
    }

    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        out.integer(self.state.iterations)?;
        for (player, learner) in self.state.learners.iter().enumerate() {
            for array in [&learner.regrets, &learner.average, &learner.forecasts]
                .into_iter()
                .filter(|array| !array.is_empty())
            {
                stored_cells(self.form.treeplex(player), learner)
                    .try_for_each(|cell| out.float(cells(array)[cell]))?;
            }
        }
        Ok(())
    }

    fn decode(&mut self, mut input: Decoder<'_>) -> Result<(), CheckpointError> {
        let iterations = input.integer()?;
        let mut restored = Vec::new();
        for (player, learner) in self.state.learners.iter().enumerate() {
            let mut arrays = [&learner.regrets, &learner.average, &learner.forecasts]
                .map(|array| vec![Lanes::ZERO; array.len()]);
            for array in arrays.iter_mut().filter(|array| !array.is_empty()) {
                for cell in stored_cells(self.form.treeplex(player), learner) {
                    array[cell / WIDTH].0[cell % WIDTH] = input.float()?;
                }
            }
            restored.push(arrays);
        }
        if !input.is_empty() {
            return Err(CheckpointError::Damaged);
        }
        for (learner, arrays) in self.state.learners.iter_mut().zip(restored) {
            [learner.regrets, learner.average, learner.forecasts] = arrays;
            learner.match_regrets();
        }
        self.state.iterations = iterations;
        self.state.realize_all();
        Ok(())
    }
}
