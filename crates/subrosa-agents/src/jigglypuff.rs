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
///
/// ```
/// use subrosa_agents::Jigglypuff;
/// use subrosa_core::Play;
/// use subrosa_games::VotingGame;
/// use subrosa_games::resistance::Table;
///
/// let game = VotingGame::resistance(Table::official(5)?);
/// let mut play = Play::new(&game, 1);
/// while play.next_seat()?.is_some() {
///     play.ask(&mut Jigglypuff::expert())?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Jigglypuff {
    expert: bool,
}

/// The sets of spies that Jigglypuff thinks possible. None includes its own seat.
///
/// ```
/// use subrosa_agents::Candidates;
/// use subrosa_games::Seats;
/// use subrosa_games::resistance::Table;
///
/// // The fifth seat has seen the first two go on a mission that had two fail cards.
/// let team = Seats::all(2);
/// let candidates = Candidates::new(&Table::official(5)?, 4, &[(team, 2)]);
/// assert_eq!(candidates.trusted(), [team]);
/// # Ok::<(), subrosa_games::SetupError>(())
/// ```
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
        let mut optimistic = Vec::new();
        let mut pessimistic = Vec::new();
        let others = Seats::all(table.players()).difference(Seats::default().with(seat));
        for spies in others.subsets(table.spies()) {
            let aboard = |team| spies.intersection(team).len();
            if missions.iter().all(|&(team, fails)| aboard(team) == fails) {
                optimistic.push(spies);
            }
            if missions.iter().all(|&(team, fails)| aboard(team) >= fails) {
                pessimistic.push(spies);
            }
        }
        Self {
            optimistic,
            pessimistic,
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
        let belief = game.belief(view);
        let table = game.table();
        let seat = view.seat();
        let missions: Vec<_> = belief
            .missions()
            .iter()
            .map(|mission| (mission.team, mission.fails))
            .collect();
        let candidates = Candidates::new(table, seat, &missions);
        let trusted = candidates.trusted();
        // Only an expert spy makes use of knowing the other spies.
        let is_expert_spy = self.expert && belief.role().is_some_and(Role::is_evil);
        let allies = belief.seen().with(seat);
        let all_spies = |team: Seats| is_expert_spy && team.difference(allies).is_empty();
        let any_spy = |team: Seats| is_expert_spy && !team.intersection(allies).is_empty();
        let failures = belief.missions().iter().filter(|mission| mission.failed);
        let one_more_wins = failures.count() + 1 == table.majority();
        match Decision::of(view, &belief) {
            Decision::Propose(size) => {
                let spies = trusted.get(random.below(trusted.len()));
                let clean =
                    Seats::all(table.players()).difference(spies.copied().unwrap_or_default());
                team(game, size, &[Seats::default().with(seat), clean], random)
            }
            Decision::Vote(_, team) if one_more_wins && any_spy(team) => Action::Approve,
            Decision::Vote(_, team) => {
                let may_be_clean = trusted
                    .iter()
                    .any(|spies| spies.intersection(team).is_empty());
                vote(may_be_clean && !all_spies(team))
            }
            Decision::Sabotage(team) => card(!all_spies(team)),
            Decision::Other => random.pick(view.actions()),
        }
    }
}
