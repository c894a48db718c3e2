//! Win rates and mean payoffs, with intervals that treat the game as the unit.
//!
//! The seats of one game win and lose together, so they are not independent trials. If game `i` of
//! `G` has `nᵢ` seats of some kind, with a total of `xᵢ` in wins or payoff, their mean is `m = Σx /
//! Σn`. As the ratio estimator of a cluster sample it has the variance `G/(G−1) · Σ(xᵢ − m nᵢ)² /
//! (Σn)²`. All sums are exact, so the order of the games does not matter.

mod display;
mod mean;
mod rate;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use subrosa_core::Rational;

use crate::{Record, SeatRecord};
pub use mean::Mean;
pub use rate::Rate;

/// The normal distribution's quantile for a 95% interval.
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

/// One agent's results.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgentStatistics {
    /// Its wins over all its seats.
    pub overall: Rate,
    /// By role.
    pub roles: BTreeMap<String, Rate>,
    /// By the number of players at the table.
    pub sizes: BTreeMap<usize, Rate>,
    /// Its mean payoffs, or `None` if any of its games was recorded without payoffs.
    pub payoffs: Option<AgentPayoffs>,
}

/// One agent's mean payoffs, for the same seats as its win rates.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgentPayoffs {
    /// Over all its seats.
    pub overall: Mean,
    /// By role.
    pub roles: BTreeMap<String, Mean>,
    /// By the number of players at the table.
    pub sizes: BTreeMap<usize, Mean>,
}

impl AgentStatistics {
    /// Counts the agent's `seats`, which are in order of role, in one game of `players`.
    fn add(&mut self, seats: &[&SeatRecord], players: usize) {
        let by_role = || seats.chunk_by(|one, other| one.role == other.role);
        if seats.iter().any(|seat| seat.payoff.is_none()) {
            self.payoffs = None;
        } else if self.overall.games() == 0 {
            self.payoffs = Some(AgentPayoffs::default());
        }
        self.overall.add(seats);
        self.sizes.entry(players).or_default().add(seats);
        for role in by_role() {
            update(&mut self.roles, &role[0].role, |rate| rate.add(role));
        }
        if let Some(payoffs) = &mut self.payoffs {
            payoffs.overall.add(seats);
            payoffs.sizes.entry(players).or_default().add(seats);
            for role in by_role() {
                update(&mut payoffs.roles, &role[0].role, |mean| mean.add(role));
            }
        }
    }
}

/// Changes the value of `name`, which starts as the default. Only a new name is copied.
fn update<T: Default>(map: &mut BTreeMap<String, T>, name: &str, change: impl FnOnce(&mut T)) {
    match map.get_mut(name) {
        Some(value) => change(value),
        None => change(map.entry(name.to_owned()).or_default()),
    }
}

/// The least and the greatest of some payoffs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Span {
    #[serde(with = "crate::number")]
    least: Rational,
    #[serde(with = "crate::number")]
    most: Rational,
}

impl Span {
    fn widen(span: &mut Option<Self>, payoff: &Rational) {
        match span {
            None => {
                *span = Some(Self {
                    least: payoff.clone(),
                    most: payoff.clone(),
                });
            }
            Some(span) if *payoff < span.least => span.least = payoff.clone(),
            Some(span) if *payoff > span.most => span.most = payoff.clone(),
            Some(_) => {}
        }
    }
}

/// The results of some games. It prints as the program's tables, and serde keeps it whole, so that
/// more games can be added later.
///
/// ```
/// use subrosa_arena::Arena;
/// use subrosa_core::adapters::InfosetViews;
/// use subrosa_core::{Maker, RandomAgent};
///
/// let game = InfosetViews::new(subrosa_games::Leduc);
/// let statistics = Arena::of("leduc", game, [("random", Maker::cloning(RandomAgent))])?.run(500)?;
/// println!("{statistics}");
/// assert!(statistics.has_stakes());
/// let payoffs = statistics.agents["random"].payoffs.as_ref().ok_or("no payoffs")?;
/// assert_eq!(payoffs.roles["player-1"].value(), -payoffs.roles["player-2"].value());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The number of games.
    pub games: u64,
    /// The number with each ending.
    pub endings: BTreeMap<String, u64>,
    /// By agent.
    pub agents: BTreeMap<String, AgentStatistics>,
    games_without_payoffs: u64,
    /// What the seats that won were paid, and what the others were.
    winning_payoffs: Option<Span>,
    other_payoffs: Option<Span>,
}

impl Statistics {
    /// Counts one game.
    pub fn add(&mut self, record: &Record) {
        self.games += 1;
        let ending = record.ending.as_deref().unwrap_or("unknown");
        update(&mut self.endings, ending, |games| *games += 1);
        if record.seats.iter().any(|seat| seat.payoff.is_none()) {
            self.games_without_payoffs += 1;
        }
        for seat in &record.seats {
            match &seat.payoff {
                Some(payoff) if seat.won => Span::widen(&mut self.winning_payoffs, payoff),
                Some(payoff) => Span::widen(&mut self.other_payoffs, payoff),
                None => {}
            }
        }
        let mut seats: Vec<&SeatRecord> = record.seats.iter().collect();
        seats.sort_unstable_by_key(|seat| (&seat.agent, &seat.role));
        for own in seats.chunk_by(|one, other| one.agent == other.agent) {
            update(&mut self.agents, &own[0].agent, |agent| {
                agent.add(own, seats.len())
            });
        }
    }

    /// An ending's share of the games, as a rate with its interval.
    pub fn ending(&self, name: &str) -> Rate {
        Rate::of_trials(self.endings.get(name).copied().unwrap_or(0), self.games)
    }

    /// Whether the payoffs are more than one amount for a win and a smaller one for the rest. Win
    /// rates then mislead, since a few large losses can outweigh many small wins.
    ///
    /// It is false if any game was recorded without payoffs.
    pub fn has_stakes(&self) -> bool {
        let varies = |span: &Span| span.least != span.most;
        let is_upside_down = match (&self.winning_payoffs, &self.other_payoffs) {
            (Some(winning), Some(other)) => winning.least <= other.most,
            _ => false,
        };
        let mut spans = self.winning_payoffs.iter().chain(&self.other_payoffs);
        self.games_without_payoffs == 0 && (is_upside_down || spans.any(varies))
    }

    /// The agents from best to worst: by mean payoff if the games [have stakes](Self::has_stakes),
    /// and otherwise by win rate. Ties go by name.
    pub fn ranking(&self) -> Vec<(&str, &AgentStatistics)> {
        let has_stakes = self.has_stakes();
        let score = |agent: &AgentStatistics| match &agent.payoffs {
            Some(payoffs) if has_stakes => payoffs.overall.value(),
            _ => agent.overall.win_rate(),
        };
        let mut agents: Vec<_> = self
            .agents
            .iter()
            .map(|(name, agent)| (&**name, agent))
            .collect();
        agents.sort_by(|(_, one), (_, other)| score(other).total_cmp(&score(one)));
        agents
    }
}
