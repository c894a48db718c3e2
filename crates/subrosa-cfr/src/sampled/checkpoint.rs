//! A sampling solver's state, stored by label so that it asks nothing more of a game's types.

use std::io;

use subrosa_core::checkpoint::{CheckpointError, Decoder, Encoder, Resumable};
use subrosa_core::{Fingerprint, Game};

use super::table::Table;
use super::{Buckets, Mccfr};

impl<G: Game, B: Buckets<G>> Resumable for Mccfr<'_, G, B> {
    /// The tree's digest only samples a large game, so the compiled game's is added if it is known.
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
        self.bucket_name
            .iter()
            .fold(self.sampling.identity(), |identity, name| {
                format!("{identity} buckets={name}")
            })
    }

    fn encode(&self, out: &mut Encoder<'_>) -> io::Result<()> {
        out.integer(self.passes)?;
        for (slot, player, label, actions) in self.labelled() {
            out.integer(player as u64)?;
            out.text(&label)?;
            out.integer(slot.len.into())?;
            for (action, cell) in actions.iter().zip(&self.table.cells[slot.range()]) {
                out.text(action)?;
                cell.iter().try_for_each(|&value| out.float(value))?;
            }
        }
        Ok(())
    }

    fn decode(&mut self, mut input: Decoder<'_>) -> Result<(), CheckpointError> {
        let (passes, mut table) = (input.integer()?, Table::new(self.game.num_players()));
        while !input.is_empty() {
            let (player, label, count) = (input.integer()?, input.text()?, input.integer()?);
            let (mut actions, mut cells) = (Vec::new(), Vec::new());
            for _ in 0..count {
                actions.push(input.text()?.to_owned());
                cells.push([input.float()?, input.float()?]);
            }
            if player >= table.dormant.len() as u64
                || table.cells.len() + cells.len() > u32::MAX as usize
            {
                return Err(CheckpointError::Damaged);
            }
            let slot = table.allocate(cells.len());
            table.cells[slot.range()].copy_from_slice(&cells);
            if table.dormant[player as usize]
                .insert(label.to_owned(), (slot, actions))
                .is_some()
            {
                return Err(CheckpointError::Damaged);
            }
        }
        (self.passes, self.table) = (passes, table);
        Ok(())
    }
}
