//! What determines the games of an arena.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use subrosa_core::Fingerprint;
use subrosa_core::spec::normalize;

use crate::usual_spelling;

/// The game, the agents, who sits where, and the seed. With a game's number they fix that game.
///
/// A seat takes the first of these that it has: the agent fixed to it, the [single](Self::single)
/// agent, the one fixed to its side, and a uniform draw from the pool.
///
/// ```
/// use subrosa_arena::Experiment;
///
/// let experiment = Experiment::new("avalon", ["random"]).side("evil", "mine").seed(7);
/// assert_eq!(experiment.agents(), ["random", "mine"]);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct Experiment {
    pub(crate) game: String,
    #[serde(rename = "agents")]
    pub(crate) pool: Vec<String>,
    /// By seat from 1, as text because they are JSON keys.
    pub(crate) seats: BTreeMap<String, String>,
    pub(crate) sides: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) single: Option<String>,
    pub(crate) seed: u64,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    inputs: BTreeMap<String, String>,
}

impl Experiment {
    /// An experiment with seed 0 in which every seat draws from `pool`.
    pub fn new(game: impl Into<String>, pool: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            game: game.into(),
            pool: pool.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Fixes `agent` to a seat, counted from 0.
    pub fn seat(mut self, seat: usize, agent: impl Into<String>) -> Self {
        self.seats
            .insert(seat.saturating_add(1).to_string(), agent.into());
        self
    }

    /// Fixes `agent` to every seat of a side.
    pub fn side(mut self, side: impl Into<String>, agent: impl Into<String>) -> Self {
        self.sides.insert(side.into(), agent.into());
        self
    }

    /// Gives `agent` one seat in each game, drawn uniformly from those that are not fixed.
    pub fn single(self, agent: impl Into<String>) -> Self {
        Self {
            single: Some(agent.into()),
            ..self
        }
    }

    /// Ties it to the contents of a file, such as a game or a strategy, so that its records are not
    /// resumed once that has changed.
    pub fn input(mut self, name: impl Into<String>, contents: Fingerprint) -> Self {
        self.inputs.insert(name.into(), contents.to_string());
        self
    }

    /// The same for `game`, with its agents and sides in their usual spelling. It serves loading by
    /// name, and is not part of the API.
    #[doc(hidden)]
    pub fn respelled(mut self, game: String) -> Self {
        let fixed = self.seats.values_mut().chain(self.sides.values_mut());
        for agent in self.pool.iter_mut().chain(fixed).chain(&mut self.single) {
            *agent = usual_spelling(agent).into_owned();
        }
        let respell = |(side, agent): (String, _)| (normalize(&side), agent);
        self.sides = self.sides.into_iter().map(respell).collect();
        Self { game, ..self }
    }

    /// The agent that is fixed to a seat, counted from 0.
    pub(crate) fn fixed_to(&self, seat: usize) -> Option<&String> {
        self.seats.get(&seat.saturating_add(1).to_string())
    }

    /// The game's name.
    pub fn game(&self) -> &str {
        &self.game
    }

    /// Every agent's name, once each.
    pub fn agents(&self) -> Vec<&str> {
        let mut names = Vec::new();
        let fixed = self.seats.values().chain(self.sides.values());
        for name in self.pool.iter().chain(fixed).chain(&self.single) {
            if !names.contains(&name.as_str()) {
                names.push(name.as_str());
            }
        }
        names
    }
}

impl fmt::Display for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, seed {}", self.game, self.seed)?;
        if !self.pool.is_empty() {
            write!(f, ", drawing from {}", self.pool.join(" "))?;
        }
        for (seat, agent) in &self.seats {
            write!(f, ", {agent} in seat {seat}")?;
        }
        if let Some(agent) = &self.single {
            write!(f, ", {agent} in one seat")?;
        }
        for (name, digest) in &self.inputs {
            write!(f, ", {name} with digest {digest:.12}")?;
        }
        for (side, agent) in &self.sides {
            write!(f, ", {agent} as {side}")?;
        }
        Ok(())
    }
}
