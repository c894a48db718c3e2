//! A full-width solver's state. It is stored by sequence, so the kernel's layout is free to change.

use std::io;

use subrosa_core::checkpoint::{CheckpointError, Decoder, Encoder, Resumable};
use subrosa_core::{Fingerprint, Treeplex};

use super::Cfr;
use super::lanes::{cells, cells_mut};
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
        let identity = self.settings.identity();
        match &self.start {
            Some(start) => format!("{identity} start={}", start.digest),
            None => identity,
        }
    }

    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        out.integer(self.state.iterations)?;
        for (player, learner) in self.state.learners.iter().enumerate() {
            let totals = &learner.totals;
            for array in [&totals.regrets, &totals.average, &totals.forecasts] {
                if array.is_empty() {
                    continue;
                }
                for cell in stored_cells(self.form.treeplex(player), learner) {
                    out.float(cells(array)[cell])?;
                }
            }
        }
        Ok(())
    }

    fn decode(&mut self, mut input: Decoder<'_>) -> Result<(), CheckpointError> {
        let iterations = input.integer()?;
        let mut restored = Vec::new();
        for (player, learner) in self.state.learners.iter().enumerate() {
            let mut totals = learner.totals.zeroed();
            for array in [
                &mut totals.regrets,
                &mut totals.average,
                &mut totals.forecasts,
            ] {
                if array.is_empty() {
                    continue;
                }
                for cell in stored_cells(self.form.treeplex(player), learner) {
                    cells_mut(array)[cell] = input.float()?;
                }
            }
            restored.push(totals);
        }
        if !input.is_empty() {
            return Err(CheckpointError::Damaged);
        }
        self.state.restore(iterations, restored);
        Ok(())
    }
}
