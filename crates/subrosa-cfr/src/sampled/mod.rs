//! Monte Carlo CFR (Lanctot, Waugh, Zinkevich and Bowling).
//!
//! Each pass samples part of the tree, and changes the regrets by amounts that are right in
//! expectation. It walks the game lazily and keeps only the information sets that it meets.

mod buckets;
mod checkpoint;
mod pass;
mod preset;
mod settings;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::OnceLock;

use subrosa_core::{
    Compiled, Control, Fingerprint, Fixed, FlawKind, Game, GameError, History, Interrupted,
    Iterative, Random, SequenceForm, Step, Strategy, StrategyError, Turn, Visited,
};

use crate::CfrError;
pub use buckets::{Buckets, Infosets};
use pass::{Abort, Pass, Scratch};
use preset::{Preset, Start};
pub use settings::Sampling;
use table::{Slot, Table};

/// The first passes check the game thoroughly.
const THOROUGH_PASSES: u64 = 1_024;
/// After those, one pass in this many does. It is prime, so that every player has a turn.
const THOROUGH_INTERVAL: u64 = 31;

/// A Monte Carlo CFR solver for any number of players. An iteration is one pass for each.
///
/// It runs on one thread. It reports the flaws that a compile would, where its plays meet them,
/// but does not check recall. Only with two players, a constant sum, perfect recall and no
/// bucketing is the average sure to approach a Nash equilibrium. A player's first pass fails if it
/// is [too long](CfrError::PassTooLong) for the solver to get anywhere.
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
    /// The compiled game, and how to read the average strategies on it.
    measure: Option<(&'g Compiled<G>, Average<G, B>)>,
    fixed: Option<&'g Fixed>,
    start: Option<Start>,
    fingerprint: OnceLock<Fingerprint>,
}

/// [`Mccfr::average`], which only a solver without buckets has.
type Average<G, B> =
    fn(&Mccfr<'_, G, B>, &Compiled<G>) -> Result<Vec<Strategy<f64>>, StrategyError>;

impl<'g, G: Game> Mccfr<'g, G> {
    /// A solver that keeps regrets for each information set.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or the game has no players.
    pub fn new(game: &'g G, sampling: Sampling) -> Result<Self, CfrError> {
        Self::build(game, sampling, None, Infosets)
    }

    /// Lets the solver measure NashConv on the compiled game, as a driver's target needs. It also
    /// ties checkpoints to the whole of a large game, and not to a sample of it.
    ///
    /// # Errors
    ///
    /// If the payoffs do not fit floating point.
    pub fn measured_on(self, compiled: &'g Compiled<G>) -> Result<Self, CfrError> {
        compiled.check_float_range()?;
        let average: Average<G, Infosets> = |solver, compiled| solver.average(compiled);
        Ok(Self {
            measure: Some((compiled, average)),
            ..self
        })
    }

    /// Starts afresh with the sets of `fixed` held, and sampled as chance is.
    ///
    /// The [`average`](Self::average) is still a profile of the whole game. NashConv is measured on
    /// [`Fixed::rest`], and a checkpoint resumes only with the same part held.
    ///
    /// ```
    /// use subrosa_cfr::{Mccfr, Sampling};
    /// use subrosa_core::{Driver, Rational, compile};
    /// use subrosa_games::Kuhn;
    ///
    /// // A best response to a second player who picks uniformly earns 1/2.
    /// let game = Kuhn::default();
    /// let form = compile(&game)?;
    /// let fixed = form.fix(|player, _, _| (player == 1).then_some(Rational::ONE))?;
    /// let mut solver = Mccfr::new(&game, Sampling::external())?.fix(&form, &fixed)?;
    /// Driver::new().target(0.01).run(&mut solver)?;
    /// assert!(form.values(&solver.average(&form)?)?[0] > 0.489);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `fixed` was made for another game, or the payoffs do not fit floating point.
    pub fn fix(mut self, compiled: &'g Compiled<G>, fixed: &'g Fixed) -> Result<Self, CfrError> {
        self.fixed = Some(fixed);
        let start = self.start.take();
        self.restart(compiled, start.as_ref().map(|start| &start.profile[..]))
    }

    /// Starts afresh from `profile` in place of uniform play (a warm start), and is
    /// [measured on](Self::measured_on) `compiled`.
    ///
    /// The profile is the average until the first step, and the nearer it is to an equilibrium, the
    /// more it weighs after that. It is a profile of the whole game, of which [held](Self::fix)
    /// sets are ignored. A checkpoint resumes only in a solver with the same start.
    ///
    /// ```
    /// use subrosa_cfr::{Cfr, Mccfr, Sampling, Settings};
    /// use subrosa_core::{Driver, Iterative, compile};
    /// use subrosa_games::Leduc;
    ///
    /// let form = compile(&Leduc)?;
    /// let mut rough = Cfr::new(&form, Settings::plus())?;
    /// Driver::new().target(0.05).run(&mut rough)?;
    ///
    /// let solver = Mccfr::new(&Leduc, Sampling::external())?;
    /// let mut solver = solver.starting_from(&form, &rough.average())?;
    /// Driver::new().iterations(1_000).run(&mut solver)?;
    /// assert!(solver.nash_conv() < Some(0.06));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `profile` is not one strategy of this game for each player, in order, or the payoffs do
    /// not fit floating point.
    #[doc(alias = "warm start")]
    pub fn starting_from(
        self,
        compiled: &'g Compiled<G>,
        profile: &[Strategy<f64>],
    ) -> Result<Self, CfrError> {
        self.restart(compiled, Some(profile))
    }

    /// Replaces the table by one that has the held sets and `profile`.
    fn restart(
        self,
        compiled: &'g Compiled<G>,
        profile: Option<&[Strategy<f64>]>,
    ) -> Result<Self, CfrError> {
        let players = self.game.num_players();
        if compiled.num_players() != players {
            return Err(StrategyError::WrongProfile(players).into());
        }
        let solver = self.measured_on(compiled)?;
        let preset = Preset::new(compiled, solver.sampling.scheme, solver.fixed, profile)?;
        let mut table = Table::new(players);
        for &(player, infoset) in &preset.sets {
            let key = compiled.infosets(player)[infoset].clone();
            let actions = compiled.actions(player, infoset);
            table.insert(player, key, actions, None);
        }
        table.cells = preset.cells;
        table.held_cells = preset.held_cells;
        Ok(Self {
            table,
            passes: 0,
            start: preset.start,
            ..solver
        })
    }

    /// Each player's average strategy on the compiled game. A set never met is played uniformly.
    ///
    /// # Errors
    ///
    /// If `compiled` is another game, with other numbers of actions at the same sets.
    pub fn average(&self, compiled: &Compiled<G>) -> Result<Vec<Strategy<f64>>, StrategyError> {
        let mut profile = Vec::new();
        for player in 0..compiled.num_players() {
            let mut plan = vec![0.0];
            for (infoset, key) in compiled.infosets(player).iter().enumerate() {
                let label = || self.game.infoset_label(key);
                let width = compiled.actions(player, infoset).len();
                match self.table.find_anywhere(player, key, label) {
                    Some(slot) if slot.len as usize == width => plan.extend(self.average_at(slot)),
                    Some(_) => return Err(StrategyError::WrongGame(player)),
                    None => plan.resize(plan.len() + width, 0.0),
                }
            }
            profile.push(Strategy::from_realization_plan(compiled, player, plan)?);
        }
        Ok(profile)
    }
}

impl<'g, G: Game, B: Buckets<G>> Mccfr<'g, G, B> {
    /// A solver that keeps regrets for each bucket. `name` ties its checkpoints to this bucketing.
    ///
    /// ```
    /// use subrosa_cfr::{Mccfr, Sampling};
    /// use subrosa_core::{Driver, Game};
    /// use subrosa_games::{Kuhn, kuhn};
    ///
    /// // Players who see the betting, and ignore their cards.
    /// let game = Kuhn::default();
    /// let betting = |state: &kuhn::State| game.infoset(state).betting().collect::<Vec<_>>();
    /// let mut solver = Mccfr::bucketed(&game, Sampling::external(), "blind", betting)?;
    /// Driver::new().run(&mut solver)?;
    /// assert_eq!(solver.num_visited(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or the game has no players.
    #[doc(alias = "abstraction")]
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
        Ok(Self {
            game,
            sampling,
            buckets,
            bucket_name,
            table: Table::new(game.num_players()),
            scratch: Scratch::default(),
            passes: 0,
            measure: None,
            fixed: None,
            start: None,
            fingerprint: OnceLock::new(),
        })
    }

    /// Each action in `state` and its probability under the average strategy. That is uniform where
    /// the solver has never been, and empty if it is not a player's turn.
    pub fn policy(&self, state: &G::State) -> Vec<(G::Action, f64)> {
        let Turn::Player(player) = self.game.turn(state) else {
            return Vec::new();
        };
        let mut actions = Vec::new();
        self.game.actions(state, &mut actions);
        let key = self.buckets.key(self.game, state);
        let label = || self.buckets.label(self.game, &key);
        let probabilities = match self.table.find_anywhere(player, &key, label) {
            Some(slot) if slot.len as usize == actions.len() => self.average_at(slot),
            _ => vec![1.0 / actions.len() as f64; actions.len()],
        };
        actions.into_iter().zip(probabilities).collect()
    }

    /// The average strategy at every set or bucket met, in the order of meeting. Held sets, and
    /// after a warm start all sets, count as met from the beginning.
    pub fn visited(&self) -> impl ExactSizeIterator<Item = Visited> {
        self.labelled().map(|set| {
            let actions = set.actions.into_iter().zip(self.average_at(set.slot));
            Visited::new(set.player, set.label, actions.collect())
        })
    }

    /// The number of sets or buckets met.
    pub fn num_visited(&self) -> usize {
        self.table.sets
    }

    fn average_at(&self, slot: Slot) -> Vec<f64> {
        let cells = &self.table.cells[slot.range()];
        let mut average = table::average(cells);
        if let Some(start) = &self.start
            && !self.table.is_held(slot)
        {
            start.mix_in(slot, cells, self.iterations(), &mut average);
        }
        average
    }

    /// Every set, in the order of the cells.
    fn labelled(&self) -> impl ExactSizeIterator<Item = Labelled> {
        let mut sets = Vec::with_capacity(self.table.sets);
        for (player, live) in self.table.live.iter().enumerate() {
            for (key, slot) in live {
                sets.push((*slot, player, Source::Live(key)));
            }
            for (label, (slot, actions)) in &self.table.dormant[player] {
                sets.push((*slot, player, Source::Dormant(label, actions)));
            }
        }
        sets.sort_unstable_by_key(|(slot, ..)| slot.start);
        sets.into_iter().map(|(slot, player, source)| {
            let (label, actions) = match source {
                Source::Live(key) => {
                    let actions = self.table.actions[slot.range()].iter().map(|action| {
                        action.map_or_else(String::new, |action| self.game.action_label(action))
                    });
                    (self.buckets.label(self.game, key), actions.collect())
                }
                Source::Dormant(label, actions) => (label.clone(), actions.clone()),
            };
            Labelled {
                slot,
                player,
                label,
                actions,
            }
        })
    }

    /// Fills the log with pass number `pass`. Each has a generator of its own, so that no state
    /// of one needs storing and a dropped pass can be run again.
    fn sample(&mut self, pass: u64, control: &Control) -> Result<(), Abort> {
        let learner = pass % self.game.num_players() as u64;
        Pass {
            game: self.game,
            buckets: &self.buckets,
            table: &mut self.table,
            scratch: &mut self.scratch,
            control,
            limits: &self.sampling.limits,
            scheme: self.sampling.scheme,
            learner: learner as usize,
            rng: Random::stream(self.sampling.seed, pass),
            can_be_too_long: pass == learner && self.measure.is_none(),
            is_unbucketed: self.bucket_name.is_none(),
            is_thorough: pass < THOROUGH_PASSES || pass.is_multiple_of(THOROUGH_INTERVAL),
        }
        .run()
    }
}

/// A set or bucket as a file stores it.
struct Labelled {
    slot: Slot,
    player: usize,
    label: String,
    actions: Vec<String>,
}

/// Where the labels of a set come from.
enum Source<'t, K> {
    Live(&'t K),
    Dormant(&'t String, &'t Vec<String>),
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
            table::apply(&self.scratch.log, &mut self.table.cells);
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
        self.nash_conv_with(&Control::new()).ok()?
    }

    fn nash_conv_with(&self, control: &Control) -> Result<Option<f64>, Interrupted> {
        let Some((compiled, average)) = self.measure else {
            return Ok(None);
        };
        free_nash_conv(compiled, self.fixed, average(self, compiled), control)
    }
}

/// The NashConv of a profile of the whole game, counting only changes at sets that are not held.
fn free_nash_conv(
    form: &SequenceForm,
    fixed: Option<&Fixed>,
    profile: Result<Vec<Strategy<f64>>, StrategyError>,
    control: &Control,
) -> Result<Option<f64>, Interrupted> {
    let profile = match fixed {
        Some(fixed) => profile.and_then(|profile| fixed.restrict(&profile)),
        None => profile,
    };
    let Ok(profile) = profile else {
        return Ok(None);
    };
    crate::measure::nash_conv(fixed.map_or(form, Fixed::rest), &profile, control)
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
