//! What the agents of the voting game share.

use subrosa_core::{Random, View};
use subrosa_games::voting::{Action, Belief};
use subrosa_games::{Seats, VotingGame};

/// The number of the last proposal that a round may have.
pub(crate) const LAST_PROPOSAL: usize = 5;

/// The kind of decision that a view asks for.
pub(crate) enum Decision {
    /// A team of this size.
    Propose(usize),
    /// A vote on this leader's team.
    Vote(usize, Seats),
    /// An evil player's card, on this team.
    Sabotage(Seats),
    /// A good player's card, or the assassination.
    Other,
}

impl Decision {
    pub(crate) fn of(view: &View<VotingGame>, belief: &Belief) -> Self {
        let (leader, team) = belief.proposal().unwrap_or_default();
        match view.actions() {
            [Action::Propose(first), ..] => Self::Propose(first.len()),
            [Action::Approve, ..] => Self::Vote(leader, team),
            [Action::Succeed, Action::Fail] => Self::Sabotage(team),
            _ => Self::Other,
        }
    }
}

pub(crate) fn vote(approve: bool) -> Action {
    if approve {
        Action::Approve
    } else {
        Action::Reject
    }
}

pub(crate) fn card(fail: bool) -> Action {
    if fail { Action::Fail } else { Action::Succeed }
}

/// A random team that takes all it can from each of `preferred` in turn, and then from anyone.
pub(crate) fn team(
    game: &VotingGame,
    size: usize,
    preferred: &[Seats],
    random: &mut Random,
) -> Action {
    let mut team = Seats::default();
    let everyone = Seats::all(game.table().players());
    for pool in preferred.iter().chain([&everyone]) {
        let mut seats: Vec<usize> = pool.difference(team).iter().collect();
        random.shuffle(&mut seats);
        seats.truncate(size - team.len());
        team = team.union(seats.into_iter().collect());
    }
    Action::Propose(team)
}
