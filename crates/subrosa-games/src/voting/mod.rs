//! The Resistance and Avalon as played at the table, with every seat its own player.
//!
//! The leader proposes a team, all vote, and a strict majority sends it. The lead moves on after
//! every proposal, from the first seat. Everyone on a team plays a card in turn, the good with no
//! choice, and only the number of fails is shown. Each seat on the winning side gets 1.

mod belief;
mod role;
mod rules;
mod state;
mod story;

use crate::resistance::Table;
use crate::{Seats, SetupError};
pub use belief::{Belief, MissionResult};
pub use role::Role;
pub use state::{Decision, Infoset, State};

/// The proposals that a round may have.
const PROPOSALS: u8 = 5;

/// What happens to the fifth proposal of a round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fifth {
    /// It is voted on, and if it is rejected the spies win. This is the published rule.
    #[default]
    Loses,
    /// It goes without a vote, as in Ambrose, Gila and Laprade.
    Forced,
}

/// The rules of The Resistance or of Avalon at one table.
///
/// ```
/// use subrosa_games::voting::{Role, VotingGame};
/// use subrosa_games::resistance::Table;
///
/// let game = VotingGame::avalon(Table::official(7)?, &[Role::Percival, Role::Morgana])?;
/// let evil = game.roles().iter().filter(|role| role.is_evil());
/// assert!(evil.eq(&[Role::Assassin, Role::Morgana, Role::Minion]));
/// # Ok::<(), subrosa_games::SetupError>(())
/// ```
// CFRBot's cached training is named after a hash of the `Debug` text, so that must stay as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct VotingGame {
    table: Table,
    fifth: Fifth,
    /// One for each seat, with equal roles together.
    roles: Vec<Role>,
    /// The role that holds the assassination.
    assassin: Option<Role>,
}

/// A move in a [`VotingGame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Chance deals the next seat this role.
    Deal(Role),
    /// The leader proposes this team.
    Propose(Seats),
    /// A vote for the team.
    Approve,
    /// A vote against it.
    Reject,
    /// A card for the mission.
    Succeed,
    /// A card against it.
    Fail,
    /// The assassin names this seat as Merlin.
    Assassinate(u8),
}

/// What a seat sees of a move in a [`VotingGame`]. Every seat notices every move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Observation {
    /// A role was dealt face down.
    Deal,
    /// The last role was dealt: the seat learns its own, and is shown these seats.
    Role(Role, Seats),
    /// This team was proposed.
    Proposal(Seats),
    /// A vote was cast.
    Vote {
        /// The vote, if it was this seat's.
        own: Option<Action>,
        /// After the last vote, the seats that approved.
        approvals: Option<Seats>,
    },
    /// A mission card was played.
    Card {
        /// The card, if it was this seat's.
        own: Option<Action>,
        /// After the last card, the number of fails.
        fails: Option<u8>,
    },
    /// The assassin named this seat, which ends the game.
    Assassination(u8),
}

impl VotingGame {
    /// The Resistance.
    pub fn resistance(table: Table) -> Self {
        Self::with_roles(table, [vec![], vec![]], [Role::Resistance, Role::Spy], None)
    }

    /// Avalon with Merlin, the Assassin and any of [`Role::OPTIONAL`].
    ///
    /// If the optional roles take every evil seat, the first of Morgana, Mordred and Oberon holds
    /// the assassination.
    ///
    /// # Errors
    ///
    /// If a role is not optional or is given twice, or the table has too few seats for them.
    pub fn avalon(table: Table, optional: &[Role]) -> Result<Self, SetupError> {
        let chosen: Vec<Role> = Role::OPTIONAL
            .into_iter()
            .filter(|role| optional.contains(role))
            .collect();
        if chosen.len() != optional.len() {
            return Err(SetupError::BadRoles(
                "the optional roles are percival, morgana, mordred and oberon, each at most once",
            ));
        }
        let (mut evil, mut good): (Vec<_>, Vec<_>) =
            chosen.into_iter().partition(|role| role.is_evil());
        good.insert(0, Role::Merlin);
        if evil.len() > table.spies() || good.len() > table.players() - table.spies() {
            return Err(SetupError::BadRoles(
                "the table has too few good or evil seats for these roles",
            ));
        }
        if evil.len() < table.spies() {
            evil.insert(0, Role::Assassin);
        }
        let assassin = evil.first().copied();
        Ok(Self::with_roles(
            table,
            [good, evil],
            [Role::Servant, Role::Minion],
            assassin,
        ))
    }

    /// Fills the seats that the good and the evil roles leave with each side's `plain` role.
    fn with_roles(
        table: Table,
        [mut good, mut evil]: [Vec<Role>; 2],
        plain: [Role; 2],
        assassin: Option<Role>,
    ) -> Self {
        good.resize(table.players() - table.spies(), plain[0]);
        evil.resize(table.spies(), plain[1]);
        Self {
            table,
            fifth: Fifth::default(),
            roles: [good, evil].concat(),
            assassin,
        }
    }

    /// Sets the rule for the fifth proposal.
    pub fn fifth(self, fifth: Fifth) -> Self {
        Self { fifth, ..self }
    }

    /// The table.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The roles in play, one for each seat.
    pub fn roles(&self) -> &[Role] {
        &self.roles
    }

    /// Whether this is Avalon.
    pub fn is_avalon(&self) -> bool {
        self.assassin.is_some()
    }
}
