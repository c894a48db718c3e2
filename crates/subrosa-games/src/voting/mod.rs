//! The Resistance and Avalon as played at the table, with every seat its own player.
//!
//! The leader proposes a team, all vote, and a strict majority sends it. The lead moves on after
//! every proposal, from the first seat. Everyone on a team plays a card in turn, the good with no
//! choice, and only the number of fails is shown. Each seat on the winning side gets 1.

mod belief;
mod lady;
mod role;
mod rules;
mod state;
mod story;

use std::fmt;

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
#[derive(Clone, PartialEq, Eq)]
#[must_use]
pub struct VotingGame {
    table: Table,
    fifth: Fifth,
    /// One for each seat, with equal roles together.
    roles: Vec<Role>,
    /// The role that holds the assassination.
    assassin: Option<Role>,
    /// Whether the group chose that role, which may then name its own side too.
    assassin_is_chosen: bool,
    has_lady: bool,
}

/// CFRBot's cached training is named after a hash of this text, so the rules that release 0.1.0
/// lacked are written only where they apply.
impl fmt::Debug for VotingGame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("VotingGame");
        fields
            .field("table", &self.table)
            .field("fifth", &self.fifth)
            .field("roles", &self.roles)
            .field("assassin", &self.assassin);
        if self.assassin_is_chosen {
            fields.field("assassin_is_chosen", &true);
        }
        if self.has_lady {
            fields.field("has_lady", &true);
        }
        fields.finish()
    }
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
    /// The holder of the Lady of the Lake sees this seat's side, and passes it the token.
    Inspect(u8),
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
    /// The holder of the Lady of the Lake inspected this seat, and alone sees whether it is evil.
    Inspection(u8, Option<bool>),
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
        let [good, mut evil] = Self::by_side(&table, &[Role::Merlin], optional)?;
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

    /// Avalon with any of [`Role::OPTIONAL`], but with no Merlin and no assassination.
    ///
    /// # Errors
    ///
    /// As for [`avalon`](Self::avalon).
    pub fn avalon_without_merlin(table: Table, optional: &[Role]) -> Result<Self, SetupError> {
        let roles = Self::by_side(&table, &[], optional)?;
        let plain = [Role::Servant, Role::Minion];
        Ok(Self::with_roles(table, roles, plain, None))
    }

    /// The good and the evil roles among `required` and `optional`, if the table has seats for them.
    fn by_side(
        table: &Table,
        required: &[Role],
        optional: &[Role],
    ) -> Result<[Vec<Role>; 2], SetupError> {
        let chosen: Vec<Role> = Role::OPTIONAL
            .into_iter()
            .filter(|role| optional.contains(role))
            .collect();
        if chosen.len() != optional.len() {
            return Err(SetupError::BadRoles(
                "the optional roles are percival, morgana, mordred and oberon, each at most once",
            ));
        }
        let roles = required.iter().copied().chain(chosen);
        let (evil, good): (Vec<_>, Vec<_>) = roles.partition(|role| role.is_evil());
        if evil.len() > table.spies() || good.len() > table.players() - table.spies() {
            return Err(SetupError::BadRoles(
                "the table has too few good or evil seats for these roles",
            ));
        }
        Ok([good, evil])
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
            assassin_is_chosen: false,
            has_lady: false,
        }
    }

    /// Gives the assassination to `role`, which may then name any other seat, as at a real table.
    /// If that role is not the Assassin, a plain minion takes the Assassin's place.
    ///
    /// ```
    /// use subrosa_games::resistance::Table;
    /// use subrosa_games::voting::{Role, VotingGame};
    ///
    /// let game = VotingGame::avalon(Table::official(5)?, &[Role::Mordred])?;
    /// let game = game.with_assassin(Role::Mordred)?;
    /// assert_eq!(game.roles()[3..], [Role::Mordred, Role::Minion]);
    /// # Ok::<(), subrosa_games::SetupError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game has no Merlin, or `role` is not one of its named evil roles.
    pub fn with_assassin(mut self, role: Role) -> Result<Self, SetupError> {
        if self.assassin.is_none() {
            return Err(SetupError::BadRoles(
                "a game without Merlin has no assassination",
            ));
        }
        if !role.is_evil() || role == Role::Minion || !self.roles.contains(&role) {
            return Err(SetupError::BadRoles(
                "the assassination must go to an evil role that is in the game, and not to a \
                 plain minion",
            ));
        }
        if role != Role::Assassin {
            self.roles.retain(|&kept| kept != Role::Assassin);
            self.roles.resize(self.table.players(), Role::Minion);
        }
        self.assassin = Some(role);
        self.assassin_is_chosen = true;
        Ok(self)
    }

    /// Sets whether the Lady of the Lake is in play.
    ///
    /// The seat before the first leader holds a token. After missions 2, 3 and 4, unless the game is
    /// decided, its holder sees the side of a seat that has not held it, and passes it to that seat.
    pub fn lady(self, has_lady: bool) -> Self {
        Self { has_lady, ..self }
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

    /// Whether this is Avalon, with or without Merlin.
    pub fn is_avalon(&self) -> bool {
        !self.roles.contains(&Role::Spy)
    }

    /// Whether the [Lady of the Lake](Self::lady) is in play.
    pub fn has_lady(&self) -> bool {
        self.has_lady
    }

    /// The role that was [given the assassination](Self::with_assassin), if one was.
    pub fn chosen_assassin(&self) -> Option<Role> {
        self.assassin.filter(|_| self.assassin_is_chosen)
    }
}
