//! A sampling solver's state, stored by label so that it asks nothing more of a game's types.

use std::io;

use subrosa_core::checkpoint::{CheckpointError, Decoder, Encoder, Resumable};
use subrosa_core::{Fingerprint, Game};

use super::table::{Dormant, Slot, Table};
use super::{Buckets, Labelled, Mccfr};
use crate::start::abbreviated;

impl<G: Game, B: Buckets<G>> Resumable for Mccfr<'_, G, B> {
    /// The tree's digest only samples a large game, so the compiled game's follows if it is known.
    fn fingerprints(&self) -> Vec<Fingerprint> {
        let tree = *self
            .fingerprint
            .get_or_init(|| Fingerprint::of_tree(self.game));
        [tree]
            .into_iter()
            .chain(self.measure.map(|(compiled, _)| compiled.fingerprint()))
            .collect()
    }

    fn settings(&self) -> String {
        let mut identity = self.sampling.identity();
        let mut add = |name: &str, value: &str| identity.extend([" ", name, "=", value]);
        if let Some(name) = &self.bucket_name {
            add("buckets", name);
        }
        if let Some(fixed) = self.fixed {
            add("fixed", &abbreviated(fixed.rest().fingerprint()));
        }
        if let Some(start) = &self.start {
            add("start", &start.digest);
        }
        identity
    }

    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        out.integer(self.passes)?;
        for set in self.labelled() {
            encode_set(&set, &self.table.cells, out)?;
        }
        Ok(())
    }

    fn decode(&mut self, mut input: Decoder<'_>) -> Result<(), CheckpointError> {
        let passes = input.integer()?;
        let mut table = Table::new(self.game.num_players());
        decode_sets(input, &mut table.dormant, &mut table.cells)?;
        table.actions = vec![None; table.cells.len()];
        table.sets = table.dormant.iter().map(Dormant::len).sum();
        // The same sets are held, and they were stored first.
        table.held_cells = self.table.held_cells;
        self.passes = passes;
        self.table = table;
        Ok(())
    }
}

fn encode_set(set: &Labelled, cells: &[[f64; 2]], out: &mut Encoder<'_>) -> io::Result<()> {
    out.integer(set.player as u64)?;
    out.text(&set.label)?;
    out.integer(set.slot.len.into())?;
    for (action, &[regret, average]) in set.actions.iter().zip(&cells[set.slot.range()]) {
        out.text(action)?;
        out.float(regret)?;
        out.float(average)?;
    }
    Ok(())
}

/// Reads all that is left of `input` into each player's dormant sets, and their cells.
fn decode_sets(
    mut input: Decoder<'_>,
    dormant: &mut [Dormant],
    cells: &mut Vec<[f64; 2]>,
) -> Result<(), CheckpointError> {
    while !input.is_empty() {
        let player = input.integer()?;
        let label = input.text()?;
        let start = cells.len();
        let mut actions = Vec::new();
        for _ in 0..input.integer()? {
            actions.push(input.text()?.to_owned());
            cells.push([input.float()?, input.float()?]);
        }
        if player >= dormant.len() as u64 || cells.len() > u32::MAX as usize {
            return Err(CheckpointError::Damaged);
        }
        let slot = Slot {
            start: start as u32,
            len: actions.len() as u32,
        };
        let earlier = dormant[player as usize].insert(label.to_owned(), (slot, actions));
        if earlier.is_some() {
            return Err(CheckpointError::Damaged);
        }
    }
    Ok(())
}
