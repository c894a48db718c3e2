//! From a solution's records back to strategies.

use std::collections::VecDeque;

use foldhash::HashMap;
use subrosa_core::{Compiled, Fingerprint, Game, Rational, Scalar, Strategy};

use super::json::{InfosetRecord, Probability};
use super::{Solution, SolutionError};

/// How far a set's floats may sum from 1.
const ROUNDING: f64 = 1e-6;

impl Solution {
    /// The strategy's records, unless they are for a game with another fingerprint.
    pub(super) fn records_for(&self, game: Fingerprint) -> Result<&[InfosetRecord], SolutionError> {
        let (records, actual) = (
            self.document
                .strategy
                .as_ref()
                .ok_or(SolutionError::NoStrategy)?,
            game.to_string(),
        );
        match self
            .document
            .fingerprint
            .clone()
            .filter(|stored| *stored != actual)
        {
            Some(stored) => Err(SolutionError::WrongGame { stored, actual }),
            None => Ok(records),
        }
    }

    /// Each player's strategy, in floats or exact numbers, whichever the file holds.
    ///
    /// A file of floats becomes exact by [`Strategy::to_exact`]. Information sets are matched by
    /// label, and a fingerprint that is not the game's is an error.
    pub fn strategies<G: Game, T: Scalar>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
    ) -> Result<Vec<Strategy<T>>, SolutionError> {
        let partial = self.document.partial;
        let records = self.records_for(if partial {
            Fingerprint::of_tree(game)
        } else {
            compiled.fingerprint()
        })?;
        // Sets that share a label, against the contract, are still told apart by their order.
        let mut by_label = HashMap::<_, VecDeque<_>>::default();
        records.iter().enumerate().for_each(|(position, record)| {
            by_label
                .entry((record.player, record.infoset.clone()))
                .or_default()
                .push_back(position)
        });
        let mut ordered = vec![Vec::new(); compiled.num_players()];
        for (player, ordered) in ordered.iter_mut().enumerate() {
            for key in compiled.infosets(player) {
                let key = (player, game.infoset_label(key));
                let position = by_label.get_mut(&key).and_then(VecDeque::pop_front);
                if position.is_none() && !partial {
                    return Err(SolutionError::BadInfoset {
                        player,
                        infoset: key.1,
                        problem: "is missing".to_owned(),
                    });
                }
                ordered.push(position.map(|position| &records[position]));
            }
        }
        if let Some(&position) = by_label.values().flatten().min() {
            return Err(bad(
                &records[position],
                "is not in the game, or is listed twice".to_owned(),
            ));
        }
        ordered
            .iter()
            .enumerate()
            .map(|(player, records)| strategy(compiled, player, records))
            .collect()
    }
}

fn strategy<G: Game, T: Scalar>(
    compiled: &Compiled<G>,
    player: usize,
    records: &[Option<&InfosetRecord>],
) -> Result<Strategy<T>, SolutionError> {
    let treeplex = compiled.treeplex(player);
    let (mut exact, mut floats) = (
        Some(vec![Rational::ZERO; treeplex.num_sequences()]),
        vec![0.0; treeplex.num_sequences()],
    );
    for (record, (_, sequences)) in records.iter().zip(treeplex.infosets()) {
        let Some(record) = record else {
            exact = None;
            floats[sequences].fill(1.0);
            continue;
        };
        let mut listed = vec![false; sequences.len()];
        for action in &record.actions {
            if listed
                .get_mut(action.index)
                .is_none_or(|listed| std::mem::replace(listed, true))
            {
                return Err(bad(
                    record,
                    format!("has no action index {}, or lists it twice", action.index),
                ));
            }
            let sequence = sequences.start + action.index;
            match &action.probability {
                Probability::Exact(value) if !value.is_negative() => {
                    floats[sequence] = value.to_f64();
                    exact
                        .iter_mut()
                        .for_each(|exact| exact[sequence] = value.clone());
                }
                Probability::Float(value) if *value >= 0.0 => {
                    (floats[sequence], exact) = (*value, None)
                }
                _ => return Err(bad(record, "has a negative probability".to_owned())),
            }
        }
        let wrong_total = match &exact {
            Some(exact) => Some(exact[sequences].iter().sum::<Rational>())
                .filter(|total| *total != Rational::ONE)
                .map(|total| total.to_string()),
            None => Some(floats[sequences].iter().sum::<f64>())
                .filter(|total| (total - 1.0).abs() > ROUNDING)
                .map(|total| total.to_string()),
        };
        if let Some(total) = wrong_total {
            return Err(bad(
                record,
                format!("has probabilities that sum to {total}, not 1"),
            ));
        }
    }
    let weights = match exact {
        Some(exact) => exact.iter().map(T::from_rational).collect(),
        None if T::zero().as_exact().is_none() => floats
            .into_iter()
            .map(|float| T::from_f64(float).unwrap_or_else(T::zero))
            .collect(),
        None => {
            let exact =
                Strategy::from_realization_plan(compiled, player, floats)?.to_exact(compiled)?;
            return Ok(Strategy::from_weights(
                compiled,
                player,
                |infoset, action| T::from_rational(&exact.at(compiled, infoset)[action]),
            )?);
        }
    };
    Ok(Strategy::from_realization_plan(compiled, player, weights)?)
}

fn bad(record: &InfosetRecord, problem: String) -> SolutionError {
    SolutionError::BadInfoset {
        player: record.player,
        infoset: record.infoset.clone(),
        problem,
    }
}
