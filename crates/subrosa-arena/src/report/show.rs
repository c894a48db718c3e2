//! A report for people, and for scripts.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Serialize, Serializer};
use subrosa_core::text::plain;

use crate::{AgentStatistics, Experiment, Mean, Rate, Report};

/// The most numbers in a list of missing or doubled games.
const MOST_LISTED: usize = 10_000;

/// Writes the experiment and its statistics, as the program does.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(experiment) = &self.experiment {
            writeln!(f, "Arena  {}", plain(&experiment.to_string()))?;
        }
        self.statistics.fmt(f)
    }
}

/// Gives the program's JSON, which has the figures and not the sums behind them. To store results
/// and read them back, use their [`Statistics`](crate::Statistics).
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let statistics = &self.statistics;
        let mut summary = Summary {
            game: self.experiment.as_ref().map(Experiment::game),
            games: statistics.games,
            missing: self.missing().take(MOST_LISTED).collect(),
            missing_count: self.num_missing(),
            doubled: self.doubled.iter().copied().take(MOST_LISTED).collect(),
            doubled_count: self.doubled.len(),
            ..Summary::default()
        };
        for name in statistics.endings.keys() {
            let share = statistics.ending(name);
            summary.endings.insert(name, share.win_rate());
            summary.ending_intervals.insert(name, share.interval());
        }
        for (name, agent) in &statistics.agents {
            summary.agents.insert(name, AgentFigures::new(agent));
        }
        summary.serialize(out)
    }
}

#[derive(Default, Serialize)]
struct Summary<'r> {
    game: Option<&'r str>,
    games: u64,
    endings: BTreeMap<&'r str, f64>,
    ending_intervals: BTreeMap<&'r str, [f64; 2]>,
    agents: BTreeMap<&'r str, AgentFigures<'r>>,
    missing: Vec<u64>,
    missing_count: u64,
    doubled: Vec<u64>,
    doubled_count: usize,
}

#[derive(Serialize)]
struct AgentFigures<'r> {
    #[serde(flatten)]
    overall: Figures,
    roles: BTreeMap<&'r str, Figures>,
    players: BTreeMap<usize, Figures>,
}

impl<'r> AgentFigures<'r> {
    fn new(agent: &'r AgentStatistics) -> Self {
        let payoffs = agent.payoffs.as_ref();
        let mut figures = Self {
            overall: Figures::new(&agent.overall, payoffs.map(|payoffs| &payoffs.overall)),
            roles: BTreeMap::new(),
            players: BTreeMap::new(),
        };
        for (role, rate) in &agent.roles {
            let mean = payoffs.and_then(|payoffs| payoffs.roles.get(role));
            figures.roles.insert(role, Figures::new(rate, mean));
        }
        for (&size, rate) in &agent.sizes {
            let mean = payoffs.and_then(|payoffs| payoffs.sizes.get(&size));
            figures.players.insert(size, Figures::new(rate, mean));
        }
        figures
    }
}

#[derive(Serialize)]
struct Figures {
    seats: u64,
    win_rate: f64,
    interval: [f64; 2],
    mean_payoff: Option<f64>,
    payoff_interval: Option<[f64; 2]>,
}

impl Figures {
    fn new(rate: &Rate, mean: Option<&Mean>) -> Self {
        Self {
            seats: rate.seats(),
            win_rate: rate.win_rate(),
            interval: rate.interval(),
            mean_payoff: mean.map(Mean::value),
            payoff_interval: mean.and_then(Mean::interval),
        }
    }
}
