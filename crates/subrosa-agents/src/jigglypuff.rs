//! The agent of the Jigglypuff report, which reasons by elimination.

use subrosa_core::{Agent, Drawable, Random, View};
use subrosa_games::resistance::Table;
use subrosa_games::voting::{Action, Role};
use subrosa_games::{Seats, VotingGame};

use crate::choices::{Decision, card, team, vote};

/// Proposes and approves the teams that are clean under one of its [`Candidates`].
///
/// As a spy it reasons as if it were not one, and always fails. In Avalon it ignores what its role
/// shows it, and assassinates at random.
#[derive(Clone, Copy, Debug, Default)]
pub struct Jigglypuff {
    expert: bool,
}

/// The sets of spies that Jigglypuff thinks possible. None includes its own seat.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidates {
    /// Those that put exactly as many spies on each mission as it had fails.
    pub optimistic: Vec<Seats>,
    /// Those that put at least as many.
    pub pessimistic: Vec<Seats>,
}

impl Candidates {
    /// The candidates of `seat`, after missions with these teams and numbers of fails.
    pub fn new(table: &Table, seat: usize, missions: &[(Seats, usize)]) -> Self {
        let fitting = |fits: fn(&usize, &usize) -> bool| {
            let sets = Seats::all(table.players())
                .subsets(table.spies())
                .filter(|set| !set.contains(seat));
            sets.filter(|set| {
                missions
                    .iter()
                    .all(|(team, fails)| fits(&set.intersection(*team).len(), fails))
            })
            .collect()
        };
        Self {
            optimistic: fitting(usize::eq),
            pessimistic: fitting(usize::ge),
        }
    }

    /// The optimistic ones, or if none is left the pessimistic.
    pub fn trusted(&self) -> &[Seats] {
        if self.optimistic.is_empty() {
            &self.pessimistic
        } else {
            &self.optimistic
        }
    }
}

impl Jigglypuff {
    /// The report's agent.
    pub fn new() -> Self {
        Self { expert: false }
    }

    /// Its variant with three more rules for a spy. It approves any team with a spy when one more
    /// failure wins. Otherwise it rejects a team of spies alone. It never fails on such a team.
    pub fn expert() -> Self {
        Self { expert: true }
    }
}

impl Agent<VotingGame> for Jigglypuff {
    fn act(&mut self, game: &VotingGame, view: &View<VotingGame>, random: &mut Random) -> Action {
        let (belief, table, seat) = (game.belief(view), game.table(), view.seat());
        let missions: Vec<_> = belief
            .missions()
            .iter()
            .map(|mission| (mission.team, mission.fails))
            .collect();
        let candidates = Candidates::new(table, seat, &missions);
        let allies = (self.expert && belief.role().is_some_and(Role::is_evil))
            .then(|| belief.seen().with(seat));
        let all_spies =
            |team: Seats| allies.is_some_and(|allies| team.difference(allies).is_empty());
        let one_more_wins = belief
            .missions()
            .iter()
            .filter(|mission| mission.failed)
            .count()
            + 1
            == table.majority();
        match Decision::of(view, &belief) {
            Decision::Propose(size) => {
                let spies = candidates
                    .trusted()
                    .get(random.below(candidates.trusted().len()))
                    .copied()
                    .unwrap_or_default();
                team(
                    game,
                    size,
                    &[
                        Seats::default().with(seat),
                        Seats::all(table.players()).difference(spies),
                    ],
                    random,
                )
            }
            Decision::Vote(_, team)
                if one_more_wins
                    && allies.is_some_and(|allies| !team.intersection(allies).is_empty()) =>
            {
                Action::Approve
            }
            Decision::Vote(_, team) => vote(
                !all_spies(team)
                    && candidates
                        .trusted()
                        .iter()
                        .any(|spies| spies.intersection(team).is_empty()),
            ),
            Decision::Sabotage(team) => card(!all_spies(team)),
            Decision::Other => random.pick(view.actions()),
        }
    }
}
