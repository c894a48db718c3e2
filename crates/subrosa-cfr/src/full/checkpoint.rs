//! A full-width solver's state. It is stored by sequence, so the kernel's layout is free to change.
//!
//! A folded state begins with a mark, and has the quotient's sequences. A run goes on as it was
//! stored: one that was not folded stays so, and its bits do not depend on [`Settings::fold`].
//!
//! [`Settings::fold`]: super::Settings::fold

use std::io;

use subrosa_core::checkpoint::{CheckpointError, Decoder, Encoder, Resumable};
use subrosa_core::{Fingerprint, Fold, SequenceForm, Treeplex};

use super::Cfr;
use super::lanes::{cells, cells_mut};
use super::learner::Learner;
use super::state::State;
use crate::stored::{self, Total};

/// What a folded state has where another has its iterations.
const FOLDED: u64 = u64::MAX;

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
        if self.state.is_folded {
            out.integer(FOLDED)?;
        }
        out.integer(self.state.iterations)?;
        for (player, learner) in self.state.learners.iter().enumerate() {
            let totals = &learner.totals;
            for array in [&totals.regrets, &totals.average, &totals.forecasts] {
                if array.is_empty() {
                    continue;
                }
                for cell in stored_cells(self.played().treeplex(player), learner) {
                    out.float(cells(array)[cell])?;
                }
            }
        }
        Ok(())
    }

    fn decode(&mut self, mut input: Decoder<'_>) -> Result<(), CheckpointError> {
        let mut iterations = input.integer()?;
        let mut fold = None;
        if iterations == FOLDED {
            if !self.settings.fold {
                return Err(CheckpointError::Folded);
            }
            iterations = input.integer()?;
            fold = Some(self.fold.as_ref().ok_or(CheckpointError::Damaged)?);
        }
        let iterations = stored::count(iterations)?;
        let form = fold.map_or(self.form, Fold::form);
        if fold.is_some() == self.state.is_folded {
            return self.state.decode(form, iterations, input);
        }
        let mut state = self.new_state(fold).map_err(io::Error::other)?;
        state.head_start = self.state.head_start;
        state.decode(form, iterations, input)?;
        self.state = state;
        Ok(())
    }
}

impl State {
    /// Replaces the totals by all that is in `input`, or fails and leaves them as they were.
    fn decode(
        &mut self,
        form: &SequenceForm,
        iterations: u64,
        mut input: Decoder<'_>,
    ) -> Result<(), CheckpointError> {
        let mut restored = Vec::new();
        for (player, learner) in self.learners.iter().enumerate() {
            let mut totals = learner.totals.zeroed();
            let place = || form.summary().players[player].clone();
            for (array, total) in [
                (&mut totals.regrets, Total::Regret),
                (&mut totals.average, Total::Average),
                (&mut totals.forecasts, Total::Regret),
            ] {
                if array.is_empty() {
                    continue;
                }
                for cell in stored_cells(form.treeplex(player), learner) {
                    cells_mut(array)[cell] = total.check(input.float()?, place)?;
                }
            }
            restored.push(totals);
        }
        if !input.is_empty() {
            return Err(CheckpointError::Damaged);
        }
        self.restore(iterations, restored);
        Ok(())
    }
}
