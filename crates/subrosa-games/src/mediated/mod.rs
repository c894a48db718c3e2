//! Avalon with private messages, as a zero-sum game of two players.
//!
//! When players can talk in private, the good ones can act through one trusted *mediator* and the
//! evil ones as one *adversary* (Carminati, Zhang, Farina, Gatti and Sandholm, "Hidden-Role Games:
//! Equilibrium Concepts and Computation").
//!
//! 1. Chance deals the roles. The adversary sees the evil seats and their roles.
//! 2. Each seat reports a good role to the mediator, with the seats that this role sees. Good seats
//!    tell the truth, and the adversary picks the evil seats' reports.
//! 3. The mediator picks each team. There are no votes, since good has the majority.
//! 4. The adversary decides whether a team that holds enough evil seats fails.
//! 5. If a majority of the missions pass and Merlin is in the game, the adversary names a good
//!    seat, and wins if that is Merlin.
//!
//! The seats are interchangeable, so solve the game's
//! [`Orbits`](subrosa_core::adapters::Orbits).

mod deals;
mod infoset;
mod lies;
mod reports;
mod rules;
mod suspects;

use std::sync::Arc;

use crate::resistance::Table;
use crate::setup::MAX_LIES;
use crate::setup::within;
use crate::voting::Role;
use crate::{Seats, SetupError};
use deals::{Cast, Deals, EVIL_ROLES, ROLES};
pub use infoset::Infoset;
pub use reports::{Report, Reports};
pub use rules::State;
use suspects::Lineup;

/// The player index of the mediator, who plays for good.
pub const MEDIATOR: usize = 0;
/// The player index of the adversary, who plays for evil.
pub const ADVERSARY: usize = 1;

const MAX_PLAYERS: usize = 10;
const MAX_EVIL: usize = 4;
const MAX_MISSIONS: usize = 9;

/// The rules of Avalon with a mediator at one [`Table`].
///
/// ```
/// use subrosa_core::adapters::Orbits;
/// use subrosa_core::compile;
/// use subrosa_games::mediated::MediatedAvalon;
/// use subrosa_games::resistance::Table;
/// use subrosa_games::voting::Role;
///
/// let table = Table::official(5)?.first_missions(3)?;
/// let game = MediatedAvalon::new(table, &[Role::Mordred])?;
/// let whole = compile(&game)?.summary().nodes;
/// let merged = compile(&Orbits::new(game)?)?.summary().nodes;
/// assert!(50 * merged < whole);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct MediatedAvalon {
    table: Table,
    cast: Cast,
    reduce: bool,
    symmetry: bool,
    deals: Arc<Deals>,
    /// The adversary's choices of reports, for the seating in which evil comes first.
    lies: Arc<[Reports]>,
    lineup: Arc<Lineup>,
    /// By size, every set of seats.
    teams: Vec<Vec<Seats>>,
    /// For each mission, the size of one set of seats that can serve for it and all later ones.
    trusted: Vec<Option<u8>>,
}

/// A move in [`MediatedAvalon`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Chance deals these seats the next role in the game, of minion, Morgana, Mordred, Merlin and
    /// Percival.
    Deal(Seats),
    /// The evil seats make these reports.
    Report(Reports),
    /// The mediator sends this team.
    Send(Seats),
    /// One more fail would lose, and the mediator draws every later team from these seats.
    Trust(Seats),
    /// The adversary lets the mission pass.
    Pass,
    /// The adversary fails the mission.
    Fail,
    /// The adversary names this seat as Merlin.
    Assassinate(u8),
}

impl MediatedAvalon {
    /// The game with Merlin and any of Percival, Morgana and Mordred, who may repeat. The other
    /// seats are servants and minions.
    ///
    /// # Errors
    ///
    /// For any other role, or more roles than the table has seats for. The table may have up to ten
    /// players, four of them evil, and nine missions. The evil seats may have up to a million ways
    /// to report, which rules out Percival with nine players and most casts with ten.
    pub fn new(table: Table, optional: &[Role]) -> Result<Self, SetupError> {
        Self::with_cast(table, optional, true)
    }

    /// As [`new`](Self::new), but with no Merlin and so no assassination.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn without_merlin(table: Table, optional: &[Role]) -> Result<Self, SetupError> {
        Self::with_cast(table, optional, false)
    }

    fn with_cast(table: Table, optional: &[Role], merlin: bool) -> Result<Self, SetupError> {
        let players = table.players();
        within("players", players, 3..=MAX_PLAYERS)?;
        within("the number of evil seats", table.spies(), 1..=MAX_EVIL)?;
        within(
            "the number of missions",
            table.missions().len(),
            1..=MAX_MISSIONS,
        )?;
        let cast = cast(&table, optional, merlin)?;
        let deals = Deals::new(players, cast);
        let lies = lies::count(&deals);
        if lies > MAX_LIES {
            return Err(SetupError::TooManyLies(lies));
        }
        let subsets = |size| Seats::all(players).subsets(size).collect();
        let game = Self {
            cast,
            reduce: true,
            symmetry: true,
            deals: Arc::new(deals),
            lies: Arc::default(),
            lineup: Arc::new(Lineup::new(players, table.spies())),
            teams: (0..=players).map(subsets).collect(),
            trusted: trusted_sizes(&table),
            table,
        };
        Ok(game.reduce(true))
    }

    /// Sets whether to leave out moves that provably add nothing to either side, as it does by
    /// default. The value is the same without that, and the tree far larger.
    ///
    /// - The adversary fails every mission that it can once either side is one from winning.
    /// - When one more fail would lose, the mediator picks one set of seats, which might be clean,
    ///   for all the missions that are left.
    /// - A seat that is commonly known to be evil says that it is a servant.
    pub fn reduce(self, reduce: bool) -> Self {
        let mut lies = lies::all(&self.deals, !reduce);
        if reduce {
            let mut exposed = lies::exposed(&self.deals, &lies).into_iter();
            lies.retain(|_| exposed.next().is_some_and(Seats::is_empty));
        }
        Self {
            reduce,
            lies: lies.into(),
            ..self
        }
    }

    /// Sets whether the game declares its seats interchangeable, as it does by default.
    pub fn symmetry(self, symmetry: bool) -> Self {
        Self { symmetry, ..self }
    }

    /// The number of [parts](Self::part).
    #[doc(hidden)]
    pub fn num_parts(&self) -> usize {
        lies::parts(&self.deals, &self.lies).len()
    }

    /// One of the games, numbered from 1, into which this one falls by what both sides know of the
    /// reports, such as how many seats claim a role.
    ///
    /// In a part the adversary keeps to some of its lies, and every lie is in one part. The whole
    /// game's value is the least of the parts' values, and the mediator's optimal strategies in
    /// the parts together make one in the whole. So a game that is too large can be solved a part
    /// at a time. Call this after [`reduce`](Self::reduce), which lists all the lies again.
    ///
    /// ```
    /// use subrosa_games::mediated::MediatedAvalon;
    /// use subrosa_games::resistance::Table;
    /// use subrosa_games::voting::Role;
    ///
    /// // With two Mordreds, Merlin sees nobody. None, one or both of them claim to be Merlin.
    /// let game = MediatedAvalon::new(Table::official(5)?, &[Role::Mordred; 2])?;
    /// assert_eq!(game.num_parts(), 3);
    /// assert_eq!(game.part(3)?.num_parts(), 1);
    /// # Ok::<(), subrosa_games::SetupError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such part.
    #[doc(hidden)]
    pub fn part(self, number: usize) -> Result<Self, SetupError> {
        let mut parts = lies::parts(&self.deals, &self.lies);
        if !(1..=parts.len()).contains(&number) {
            return Err(SetupError::OutOfRange {
                setting: "part".to_owned(),
                given: number,
                allowed: 1..=parts.len(),
            });
        }
        let lies = parts.swap_remove(number - 1).into();
        Ok(Self { lies, ..self })
    }

    /// The table.
    pub fn table(&self) -> &Table {
        &self.table
    }
}

/// Counts the seats of each role, with minions in the evil seats that are left.
fn cast(table: &Table, optional: &[Role], merlin: bool) -> Result<Cast, SetupError> {
    let count = |role| optional.iter().filter(|&&given| given == role).count();
    let allowed = count(Role::Percival).min(1) + count(Role::Morgana).min(1) + count(Role::Mordred);
    if allowed != optional.len() {
        return Err(SetupError::BadRoles(
            "the optional roles with a mediator are percival and morgana, each at most once, and \
             mordred; oberon cannot act as one with the other evil players",
        ));
    }
    let special = count(Role::Morgana) + count(Role::Mordred);
    let cast = ROLES.map(|role| match role {
        Role::Minion => table.spies().saturating_sub(special),
        Role::Merlin => merlin.into(),
        _ => count(role),
    });
    let good: usize = cast[EVIL_ROLES..].iter().sum();
    if special > table.spies() || good > table.players() - table.spies() {
        return Err(SetupError::BadRoles(
            "the table has too few good or evil seats for these roles",
        ));
    }
    Ok(cast)
}

/// For each mission, the largest size from there on, if a mission of that size from there on fails
/// on one card. To win them all, good then needs a clean set of that size, and no more.
fn trusted_sizes(table: &Table) -> Vec<Option<u8>> {
    let missions = table.missions();
    let size_from = |first: usize| {
        let later = &missions[first..];
        let largest = later.iter().map(|mission| mission.size()).max()?;
        let mut of_that_size = later.iter().filter(|mission| mission.size() == largest);
        of_that_size
            .any(|mission| mission.fails_needed() == 1)
            .then_some(largest as u8)
    };
    (0..missions.len()).map(size_from).collect()
}
