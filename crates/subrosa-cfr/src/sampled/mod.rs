//! Monte Carlo CFR, which walks the game lazily and keeps only the information sets that it meets.

mod buckets;
mod checkpoint;
mod pass;
mod settings;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::OnceLock;

use subrosa_core::{
    Compiled, Control, Fingerprint, FlawKind, Game, GameError, History, Iterative, Random, Step,
    Strategy, StrategyError, Turn, Visited,
};

use crate::CfrError;
pub use buckets::{Buckets, Infosets};
use pass::{Abort, Pass, Scratch};
pub use settings::Sampling;
use table::{Slot, Table};

/// A Monte Carlo CFR solver for any number of players. An iteration is one pass for each.
///
/// It runs on one thread, and does not check recall. Only with two players, a constant sum,
/// perfect recall and no bucketing is the average sure to approach a Nash equilibrium. A player's
/// first pass fails if it is [too long](CfrError::PassTooLong) for the solver to get anywhere.
///
/// ```
/// use subrosa_cfr::{Mccfr, Sampling};
/// use subrosa_core::{Driver, compile};
/// use subrosa_games::Kuhn;
///
/// let game = Kuhn::default();
/// let mut solver = Mccfr::new(&game, Sampling::external().seed(7))?;
/// Driver::new().iterations(100_000).run(&mut solver)?;
/// let form = compile(&game)?;
/// assert!(form.evaluate(&solver.average(&form)?)?.nash_conv < 0.02);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Mccfr<'g, G: Game, B: Buckets<G> = Infosets> {
    game: &'g G,
    sampling: Sampling,
    buckets: B,
    bucket_name: Option<String>,
    table: Table<B::Key, G::Action>,
    scratch: Scratch<G>,
    passes: u64,
    /// The compiled game, and how to get a NashConv from it.
    measure: Option<(&'g Compiled<G>, Measure<G, B>)>,
    fingerprint: OnceLock<Fingerprint>,
}

type Measure<G, B> = fn(&Mccfr<'_, G, B>, &Compiled<G>) -> Option<f64>;

impl<'g, G: Game> Mccfr<'g, G> {
    /// A solver that keeps regrets for each information set.
    pub fn new(game: &'g G, sampling: Sampling) -> Result<Self, CfrError> {
        Self::build(game, sampling, None, Infosets)
    }

    /// Lets the solver measure NashConv on the compiled game, as a driver's target needs. It also
    /// ties checkpoints to the whole of a large game, and not to a sample of it.
    pub fn measured_on(self, compiled: &'g Compiled<G>) -> Result<Self, CfrError> {
        compiled.check_float_range()?;
        let measure: Measure<G, Infosets> = |solver, compiled| {
            Some(
                compiled
                    .evaluate(&solver.average(compiled).ok()?)
                    .ok()?
                    .nash_conv,
            )
        };
        Ok(Self {
            measure: Some((compiled, measure)),
            ..self
        })
    }

    /// Each player's average strategy on the compiled game. A set never met is played evenly.
    pub fn average(&self, compiled: &Compiled<G>) -> Result<Vec<Strategy<f64>>, StrategyError> {
        let strategy = |player| {
            let mut plan = vec![0.0];
            for (key, (_, sequences)) in compiled
                .infosets(player)
                .iter()
                .zip(compiled.treeplex(player).infosets())
            {
                let slot = self
                    .table
                    .find_anywhere(player, key, || self.game.infoset_label(key));
                plan.extend(slot.map_or_else(
                    || vec![0.0; sequences.len()],
                    |slot| self.table.average(slot),
                ));
            }
            Strategy::from_realization_plan(compiled, player, plan)
        };
        (0..compiled.num_players()).map(strategy).collect()
    }
}

impl<'g, G: Game, B: Buckets<G>> Mccfr<'g, G, B> {
    /// A solver that keeps regrets for each bucket. `name` ties its checkpoints to this bucketing.
    pub fn bucketed(
        game: &'g G,
        sampling: Sampling,
        name: &str,
        buckets: B,
    ) -> Result<Self, CfrError> {
        Self::build(game, sampling, Some(name.to_owned()), buckets)
    }

    fn build(
        game: &'g G,
        sampling: Sampling,
        bucket_name: Option<String>,
        buckets: B,
    ) -> Result<Self, CfrError> {
        sampling.check()?;
        if game.num_players() == 0 {
            return Err(GameError::flaw(FlawKind::NoPlayers, History::default()).into());
        }
        let (table, scratch) = (Table::new(game.num_players()), Scratch::default());
        Ok(Self {
            game,
            sampling,
            buckets,
            bucket_name,
            table,
            scratch,
            passes: 0,
            measure: None,
            fingerprint: OnceLock::new(),
        })
    }

    /// Each action in `state` and its probability under the average strategy. That is even where
    /// the solver has never been, and empty if it is not a player's turn.
    pub fn policy(&self, state: &G::State) -> Vec<(G::Action, f64)> {
        let (Turn::Player(player), mut actions) = (self.game.turn(state), Vec::new()) else {
            return Vec::new();
        };
        self.game.actions(state, &mut actions);
        let key = self.buckets.key(self.game, state);
        let slot = self
            .table
            .find_anywhere(player, &key, || self.buckets.label(self.game, &key))
            .filter(|slot| slot.len as usize == actions.len());
        let odds = slot.map_or_else(
            || vec![1.0 / actions.len() as f64; actions.len()],
            |slot| self.table.average(slot),
        );
        actions.into_iter().zip(odds).collect()
    }

    /// The average strategy at every set or bucket met, in the order of meeting.
    pub fn visited(&self) -> impl ExactSizeIterator<Item = Visited> {
        self.labelled().map(|(slot, player, label, actions)| {
            Visited::new(
                player,
                label,
                actions.into_iter().zip(self.table.average(slot)).collect(),
            )
        })
    }

    /// The number of sets or buckets met.
    pub fn num_visited(&self) -> usize {
        self.table.sets
    }

    /// Each set's cells, player, label and actions' labels, in the order of the cells.
    fn labelled(&self) -> impl ExactSizeIterator<Item = (Slot, usize, String, Vec<String>)> {
        let mut sets = Vec::with_capacity(self.table.sets);
        for (player, (live, dormant)) in self.table.live.iter().zip(&self.table.dormant).enumerate()
        {
            sets.extend(live.iter().map(|(key, slot)| (*slot, player, Ok(key))));
            sets.extend(
                dormant
                    .iter()
                    .map(|(label, (slot, actions))| (*slot, player, Err((label, actions)))),
            );
        }
        sets.sort_unstable_by_key(|(slot, ..)| slot.start);
        sets.into_iter().map(|(slot, player, source)| match source {
            Ok(key) => {
                let actions = self.table.actions[slot.range()].iter().map(|action| {
                    action
                        .map(|action| self.game.action_label(action))
                        .unwrap_or_default()
                });
                (
                    slot,
                    player,
                    self.buckets.label(self.game, key),
                    actions.collect(),
                )
            }
            Err((label, actions)) => (slot, player, label.clone(), actions.clone()),
        })
    }

    /// Fills the log with pass number `pass`. Each has a generator of its own, so that no state
    /// of one needs storing and a dropped pass can be run again.
    fn sample(&mut self, pass: u64, control: &Control) -> Result<(), Abort> {
        let Sampling {
            scheme,
            seed,
            ref limits,
        } = self.sampling;
        let (rng, learner) = (
            Random::stream(seed, pass),
            (pass % self.game.num_players() as u64) as usize,
        );
        Pass {
            game: self.game,
            buckets: &self.buckets,
            table: &mut self.table,
            scratch: &mut self.scratch,
            control,
            limits,
            scheme,
            learner,
            rng,
            is_on_trial: pass == learner as u64 && self.measure.is_none(),
        }
        .run()
    }
}

impl<G: Game, B: Buckets<G>> Iterative for Mccfr<'_, G, B> {
    type Error = CfrError;

    fn step(&mut self, control: &Control) -> Result<Step, CfrError> {
        loop {
            match self.sample(self.passes, control) {
                Ok(()) => {}
                Err(Abort::Stopped(stop)) => return Ok(Step::Stopped(stop)),
                Err(Abort::Failed(error)) => return Err(error),
            }
            for &(cell, column, amount) in &self.scratch.log {
                self.table.cells[cell as usize][column as usize & 1] += amount;
            }
            self.passes += 1;
            if self.passes.is_multiple_of(self.game.num_players() as u64) {
                return Ok(Step::Done);
            }
        }
    }

    fn iterations(&self) -> u64 {
        self.passes / self.game.num_players() as u64
    }

    fn nash_conv(&self) -> Option<f64> {
        self.measure
            .and_then(|(compiled, measure)| measure(self, compiled))
    }
}

impl<G: Game, B: Buckets<G>> fmt::Debug for Mccfr<'_, G, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mccfr")
            .field("sampling", &self.sampling)
            .field("iterations", &self.iterations())
            .field("visited", &self.table.sets)
            .finish_non_exhaustive()
    }
}
