//! A sampling solver's state, stored by label so that it asks nothing more of a game's types.

use std::io;

use foldhash::HashSet;
use subrosa_core::checkpoint::{CheckpointError, Decoder, Encoder, Resumable};
use subrosa_core::{Compiled, Fingerprint, Game};

use super::table::{Dormant, Slot, Table};
use super::{Buckets, Labelled, Mccfr};
use crate::start::abbreviated;
use crate::stored::{self, Total};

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
        let passes = stored::count(input.integer()?)?;
        let mut table = Table::new(self.game.num_players());
        decode_sets(input, &mut table.dormant, &mut table.cells)?;
        table.actions = vec![None; table.cells.len()];
        table.sets = table.dormant.iter().map(Dormant::len).sum();
        if let Some((compiled, _)) = self.measure {
            self.check_sets(&table.dormant, compiled)?;
        }
        self.check_preset(&table.dormant, &table.cells)?;
        table.held_cells = self.table.held_cells;
        self.passes = passes;
        self.table = table;
        Ok(())
    }
}

impl<G: Game, B: Buckets<G>> Mccfr<'_, G, B> {
    /// Checks that each stored set is one of the game's, with as many actions.
    fn check_sets(
        &self,
        stored: &[Dormant],
        compiled: &Compiled<G>,
    ) -> Result<(), CheckpointError> {
        for (player, stored) in stored.iter().enumerate().take(compiled.num_players()) {
            let mut unmatched: HashSet<&String> = stored.keys().collect();
            for (infoset, key) in compiled.infosets(player).iter().enumerate() {
                let label = self.game.infoset_label(key);
                let width = compiled.actions(player, infoset).len();
                if stored
                    .get(&label)
                    .is_some_and(|(_, actions)| actions.len() == width)
                {
                    unmatched.remove(&label);
                }
            }
            if let Some(label) = unmatched.into_iter().min() {
                let problem = "is not in the game, or has another number of actions there";
                return Err(impossible(player, label, problem));
            }
        }
        Ok(())
    }

    /// Checks that the held sets, and those of a warm start, are stored in the cells that this
    /// solver gave them. It knows them only by those cells.
    fn check_preset(&self, stored: &[Dormant], cells: &[[f64; 2]]) -> Result<(), CheckpointError> {
        let preset_cells = match &self.start {
            Some(start) => start.probabilities.len() as u32,
            None => self.table.held_cells,
        };
        for set in self
            .labelled()
            .take_while(|set| set.slot.start < preset_cells)
        {
            let range = set.slot.range();
            let found = stored[set.player].get(&set.label);
            if found.is_none_or(|(slot, _)| slot.range() != range) {
                return Err(impossible(
                    set.player,
                    &set.label,
                    "is missing or out of order",
                ));
            }
            if self.table.is_held(set.slot) && cells[range.clone()] != self.table.cells[range] {
                let problem = "is held at other probabilities";
                return Err(impossible(set.player, &set.label, problem));
            }
        }
        Ok(())
    }
}

fn describe(player: usize, label: &str) -> String {
    format!("player {}'s information set {label:?}", player + 1)
}

fn impossible(player: usize, label: &str, problem: &str) -> CheckpointError {
    CheckpointError::Impossible(format!("{} {problem}", describe(player, label)))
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
        let player = usize::try_from(input.integer()?).ok();
        let player = player.filter(|&player| player < dormant.len());
        let player = player.ok_or(CheckpointError::Damaged)?;
        let label = input.text()?;
        let place = || describe(player, label);
        let start = cells.len();
        let mut actions = Vec::new();
        for _ in 0..input.integer()? {
            actions.push(input.text()?.to_owned());
            let regret = Total::Regret.check(input.float()?, place)?;
            let average = Total::Average.check(input.float()?, place)?;
            cells.push([regret, average]);
        }
        if cells.len() > u32::MAX as usize {
            return Err(CheckpointError::Damaged);
        }
        if actions.is_empty() {
            return Err(impossible(player, label, "has no actions"));
        }
        let slot = Slot {
            start: start as u32,
            len: actions.len() as u32,
        };
        let earlier = dormant[player].insert(label.to_owned(), (slot, actions));
        if earlier.is_some() {
            return Err(impossible(player, label, "comes twice"));
        }
    }
    Ok(())
}
