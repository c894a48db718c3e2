//! The settings of a search for equilibria, and its course.

use std::collections::HashMap;
use std::fmt;
use std::time::{Duration, Instant};

use subrosa_core::text::player_titles;
use subrosa_core::{Control, Interrupted, Limit, Limits, Progress, Rational, SequenceForm};
use subrosa_exact::{EnumerationError, Enumerator, MixedEquilibrium};
use subrosa_formats::Solution;

use super::{Correlated, Cutoff, Equilibria, Kind, ListedEquilibrium};
use crate::solving::{CompiledGame, Profile, Subject};
use crate::{Solvable, SolverError};

const USUAL_MAX_EQUILIBRIA: u64 = 100_000;

/// Lists the equilibria of any small [`Game`](crate::Game), with the settings of
/// `subrosa equilibria`. A tree goes through its reduced normal form.
///
/// It runs an [`Enumerator`], which is the one to use on a game that is compiled already.
///
/// ```
/// use subrosa::{Enumerate, games::Kuhn};
///
/// let first_two = Enumerate::new()
///     .max_equilibria(2)
///     .on_found(|found| println!("{found}"))
///     .extreme(&Kuhn::default())?;
/// assert!(!first_two.is_complete());
/// assert!(first_two.list()[1].solution().verify_on(&Kuhn::default())?.passed());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Enumerate<'o> {
    max_equilibria: Option<u64>,
    max_cells: Option<u64>,
    time_limit: Option<Duration>,
    observer: Option<Observer<'o>>,
    limits: Limits,
    control: Control,
}

type Observer<'o> = Box<dyn FnMut(&ListedEquilibrium) + 'o>;

impl<'o> Enumerate<'o> {
    /// A search with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the list at this length. The default is 100,000.
    pub fn max_equilibria(mut self, count: u64) -> Self {
        self.max_equilibria = Some(count);
        self
    }

    /// Refuses a reduced normal form of more cells. The default is a million.
    pub fn max_cells(mut self, cells: u64) -> Self {
        self.max_cells = Some(cells);
        self
    }

    /// Ends the search after this long. The compile is not counted.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Calls `observer` with each listed equilibrium as soon as it is found and checked. To end
    /// the list there, it can cancel the [`control`](Self::control).
    pub fn on_found(mut self, observer: impl FnMut(&ListedEquilibrium) + 'o) -> Self {
        self.observer = Some(Box::new(observer));
        self
    }

    /// Sets the limits on the game. That on memory also bounds the search, and the list.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Reports the phases `compiling` and `enumerating` to `control`, and stops when it says to.
    pub fn control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Lists the extreme equilibria of a two-player game. If a limit or the control ends the
    /// search, the list has those found so far, and is not [complete](Equilibria::is_complete).
    ///
    /// # Errors
    ///
    /// If the game does not compile, or is one that an [`Enumerator`] refuses.
    pub fn extreme<G: Solvable>(self, game: &G) -> Result<Equilibria, SolverError> {
        self.list(game, Kind::Extreme)
    }

    /// Lists the pure equilibria likewise, for any number of players.
    ///
    /// # Errors
    ///
    /// As for [`extreme`](Self::extreme).
    pub fn pure<G: Solvable>(self, game: &G) -> Result<Equilibria, SolverError> {
        self.list(game, Kind::Pure)
    }

    /// Finds a correlated equilibrium of the greatest total payoff, for any number of players.
    /// That is no list, so only the limits on size and time apply. [`Correlated`] has an example.
    ///
    /// # Errors
    ///
    /// If the game does not compile, is one that an [`Enumerator`] refuses, or the work is stopped.
    pub fn correlated<G: Solvable>(self, game: &G) -> Result<Correlated, SolverError> {
        self.correlated_on(game)
    }

    pub(crate) fn correlated_on(self, game: &dyn Subject) -> Result<Correlated, SolverError> {
        let game = self.compile(game)?;
        let began = Instant::now();
        let best = self.enumerator().correlated(game.form())?;
        Correlated::named(best, &*game, began.elapsed())
    }

    pub(crate) fn list(
        mut self,
        game: &dyn Subject,
        kind: Kind,
    ) -> Result<Equilibria, SolverError> {
        let game = self.compile(game)?;
        let form = game.form();
        // A search that is stopped already still has an empty list to give.
        let _ = self.control.report(Progress::Phase("enumerating"));
        let began = Instant::now();
        let mut list = Vec::new();
        let cutoff = match self.search(&*game, kind, &mut list) {
            Ok(cutoff) => cutoff,
            Err(EnumerationError::Interrupted(reason)) => Some(reason.into()),
            Err(error) => return Err(error.into()),
        };
        Ok(Equilibria {
            players: player_titles(&form.summary().players),
            kind,
            list,
            cutoff,
            time: began.elapsed(),
        })
    }

    fn compile<'g>(
        &self,
        game: &'g dyn Subject,
    ) -> Result<Box<dyn CompiledGame + 'g>, SolverError> {
        self.control.report(Progress::Phase("compiling"))?;
        Ok(game.compile(self.limits, self.control.clone())?)
    }

    /// The time limit runs from this call.
    fn enumerator(&self) -> Enumerator {
        let time_limit = self.time_limit.unwrap_or(Duration::MAX);
        let control = self.control.clone().time_limit(time_limit);
        let enumerator = Enumerator::new().limits(self.limits).control(control);
        match self.max_cells {
            Some(cells) => enumerator.max_cells(cells),
            None => enumerator,
        }
    }

    fn search(
        &mut self,
        game: &dyn CompiledGame,
        kind: Kind,
        list: &mut Vec<ListedEquilibrium>,
    ) -> Result<Option<Cutoff>, EnumerationError> {
        let enumerator = self.enumerator();
        if kind == Kind::Pure {
            return self.collect(game, &mut enumerator.pure(game.form())?, list);
        }
        let mut extreme = enumerator.extreme(game.form())?;
        let cutoff = self.collect(game, &mut extreme, list)?;
        for (listed, component) in list.iter_mut().zip(extreme.components()) {
            listed.component = Some(component);
        }
        Ok(cutoff)
    }

    /// Adds what `search` finds to `list`, until it ends or is cut off.
    fn collect(
        &mut self,
        game: &dyn CompiledGame,
        search: &mut dyn Iterator<Item = Result<MixedEquilibrium, EnumerationError>>,
        list: &mut Vec<ListedEquilibrium>,
    ) -> Result<Option<Cutoff>, EnumerationError> {
        let form = game.form();
        let most = self.max_equilibria.unwrap_or(USUAL_MAX_EQUILIBRIA);
        let mut first_to_play = HashMap::new();
        let mut bytes = 0;
        while (list.len() as u64) < most {
            if self.limits.check(Limit::Memory, bytes as u64).is_err() {
                return Ok(Some(Cutoff::MemoryLimit));
            }
            let found = match search.next() {
                None => return Ok(None),
                Some(Ok(found)) => found,
                Some(Err(EnumerationError::Interrupted(reason))) => return Ok(Some(reason.into())),
                Some(Err(EnumerationError::TooLarge(_))) => return Ok(Some(Cutoff::MemoryLimit)),
                Some(Err(error)) => return Err(error),
            };
            let index = list.len();
            let play = played_actions(form, &found);
            bytes += size_of_val(&play[..]);
            let first = *first_to_play.entry(play).or_insert(index);
            let mixtures = (0..form.num_players()).map(|player| found.mixture(player).to_vec());
            let listed = ListedEquilibrium {
                index,
                solution: self.solution(game, &found),
                mixtures: mixtures.collect(),
                plays_as: (first != index).then_some(first),
                component: None,
            };
            bytes += listed.bytes();
            if let Some(observer) = &mut self.observer {
                observer(&listed);
            }
            list.push(listed);
        }
        Ok(Some(Cutoff::MaxEquilibria))
    }

    fn solution(&self, game: &dyn CompiledGame, found: &MixedEquilibrium) -> Solution {
        let summary = Solution::measured(game.form(), found.values(), &Rational::ZERO, None);
        let profile = Profile::Exact(found.strategies().to_vec());
        game.list(summary, &profile, None).with_limits(self.limits)
    }
}

/// The positive probabilities at all the information sets, each with its action's index.
fn played_actions(form: &SequenceForm, found: &MixedEquilibrium) -> Vec<(usize, Rational)> {
    let mut played = Vec::new();
    for strategy in found.strategies() {
        for infoset in 0..form.treeplex(strategy.player()).num_infosets() {
            let actions = strategy.at(form, infoset).iter().cloned().enumerate();
            played.extend(actions.filter(|(_, probability)| probability.is_positive()));
        }
    }
    played
}

impl From<Interrupted> for Cutoff {
    fn from(reason: Interrupted) -> Self {
        match reason {
            Interrupted::TimeLimit => Self::TimeLimit,
            _ => Self::Cancelled,
        }
    }
}

impl fmt::Debug for Enumerate<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Enumerate")
            .field("max_equilibria", &self.max_equilibria)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}
