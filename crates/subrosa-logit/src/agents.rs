//! The game as one agent for each information set, and what each of an agent's actions is worth.
//!
//! The value of an action is the mean payoff of the outcomes that follow it, weighted by their
//! probabilities. Those are held as logarithms, so the mean is defined however unlikely the set is.
//! Its derivative by the log probability of any other action is the sum, over the outcomes that
//! follow both, of weight × (payoff − mean).
//!
//! All players' sequences are numbered in one list, and an action has its sequence's number.

use std::ops::Range;

use subrosa_core::{Interrupted, Meter, SequenceForm, Strategy};

use crate::LogitError;
use crate::outcomes::Outcomes;

/// The most pairs of an outcome and a move on the way to it.
const MOST_MOVES: u64 = 50_000_000;

/// An outcome whose log probability is this far below another's adds nothing beside it.
const NEGLIGIBLE: f64 = -100.0;

/// An information set.
pub(crate) struct Agent {
    player: usize,
    /// The player's sequence on arrival.
    pub(crate) parent: usize,
    pub(crate) actions: Range<usize>,
    /// The other agents who move on the way to an outcome after this one, last first. The same
    /// player's earlier agents are left out, as they change no value here.
    pub(crate) related: Vec<u32>,
}

/// What an action's value is conditional on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Valuation {
    /// On its set's being reached. This is the agent quantal response equilibrium.
    Conditional,
    /// On the player's own moves alone, as in CFR. Its path also ends at a Nash equilibrium, and
    /// needs no beliefs, but it stays near uniform play at sets that the others avoid.
    Counterfactual,
}

/// The values of all actions under one profile.
pub(crate) struct Values {
    valuation: Valuation,
    pub(crate) of_actions: Vec<f64>,
    /// For each entry of `Agents::following`, the outcome's weight in the action's value.
    weights: Vec<f64>,
}

pub(crate) struct Agents {
    pub(crate) outcomes: Outcomes,
    /// Each comes after the same player's agents that lead to it.
    pub(crate) list: Vec<Agent>,
    /// Each player's empty sequence, then the number of sequences.
    roots: Vec<usize>,
    /// For each action in turn, the outcomes that follow it.
    following: Vec<u32>,
    /// Where each action's outcomes start, then their total.
    starts: Vec<usize>,
}

impl Agents {
    pub(crate) fn new(form: &SequenceForm, meter: &Meter<'_>) -> Result<Self, LogitError> {
        let mut list = Vec::new();
        let mut roots = vec![0];
        // For each sequence, the agent who makes its last move.
        let mut movers = Vec::new();
        for player in 0..form.num_players() {
            let root = movers.len();
            movers.push(None);
            for (parent, sequences) in form.treeplex(player).infosets() {
                movers.extend(sequences.clone().map(|_| Some(list.len())));
                list.push(Agent {
                    player,
                    parent: root + parent,
                    actions: root + sequences.start..root + sequences.end,
                    related: Vec::new(),
                });
            }
            roots.push(movers.len());
        }
        let mut agents = Self {
            outcomes: Outcomes::new(form, meter)?,
            list,
            roots,
            following: Vec::new(),
            starts: Vec::new(),
        };
        agents.list_following(&movers, meter)?;
        agents.list_related(&movers, meter)?;
        Ok(agents)
    }

    pub(crate) fn num_sequences(&self) -> usize {
        self.roots[self.outcomes.players]
    }

    /// Each player's sequence at `outcome`.
    fn sequences(&self, outcome: usize) -> impl Iterator<Item = usize> {
        let own = self.outcomes.sequences(outcome).iter().zip(&self.roots);
        own.map(|(&sequence, root)| root + sequence as usize)
    }

    /// The places in `following` of the outcomes after `action`.
    fn span(&self, action: usize) -> Range<usize> {
        self.starts[action]..self.starts[action + 1]
    }

    fn list_following(
        &mut self,
        movers: &[Option<usize>],
        meter: &Meter<'_>,
    ) -> Result<(), LogitError> {
        let mut counts = vec![0; movers.len()];
        for outcome in 0..self.outcomes.len() {
            for sequence in self.sequences(outcome) {
                counts[sequence] += 1;
            }
        }
        for agent in self.list.iter().rev() {
            counts[agent.parent] += counts[agent.actions.clone()].iter().sum::<usize>();
        }
        let mut total = 0;
        self.starts.push(0);
        for (count, mover) in counts.iter().zip(movers) {
            total += mover.map_or(0, |_| *count);
            self.starts.push(total);
        }
        LogitError::unless_within("moves over all plays", total as u64, MOST_MOVES)?;

        let mut following = vec![0; total];
        let mut places = self.starts.clone();
        for outcome in 0..self.outcomes.len() {
            for mut sequence in self.sequences(outcome) {
                while let Some(mover) = movers[sequence] {
                    meter.count(1)?;
                    following[places[sequence]] = outcome as u32;
                    places[sequence] += 1;
                    sequence = self.list[mover].parent;
                }
            }
        }
        self.following = following;
        Ok(())
    }

    fn list_related(
        &mut self,
        movers: &[Option<usize>],
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        // For each agent, the last one to which it was found related.
        let mut seen_by = vec![usize::MAX; self.list.len()];
        for index in 0..self.list.len() {
            let actions = self.list[index].actions.clone();
            let after = &self.following[self.starts[actions.start]..self.starts[actions.end]];
            meter.count(after.len() * self.outcomes.players)?;
            let mut related = Vec::new();
            seen_by[index] = index;
            for &outcome in after {
                for mut sequence in self.sequences(outcome as usize) {
                    while let Some(mover) = movers[sequence].filter(|&m| seen_by[m] != index) {
                        seen_by[mover] = index;
                        related.push(mover as u32);
                        sequence = self.list[mover].parent;
                    }
                }
            }
            related.sort_unstable_by(|a, b| b.cmp(a));
            self.list[index].related = related;
        }
        Ok(())
    }

    /// The value of every action, when the actions have these log probabilities.
    pub(crate) fn values(
        &self,
        logs: &[f64],
        valuation: Valuation,
        meter: &Meter<'_>,
    ) -> Result<Values, Interrupted> {
        let mut of_sequences = vec![LongSum::default(); logs.len()];
        for agent in &self.list {
            for action in agent.actions.clone() {
                of_sequences[action] = of_sequences[agent.parent].plus(logs[action].into());
            }
        }
        let log_probability = |outcome| {
            let chance = LongSum::from(self.outcomes.log_chances[outcome]);
            self.sequences(outcome)
                .fold(chance, |sum, sequence| sum.plus(of_sequences[sequence]))
        };
        let of_outcomes: Vec<_> = (0..self.outcomes.len()).map(log_probability).collect();

        let mut values = Values {
            valuation,
            of_actions: vec![0.0; logs.len()],
            weights: vec![0.0; self.following.len()],
        };
        for agent in self.list.iter().filter(|agent| agent.actions.len() > 1) {
            for action in agent.actions.clone() {
                let after = &self.following[self.span(action)];
                let weights = &mut values.weights[self.span(action)];
                meter.count(after.len())?;
                let logs = after.iter().map(|&outcome| of_outcomes[outcome as usize]);
                let base = match valuation {
                    Valuation::Conditional => logs.clone().reduce(LongSum::max).unwrap_or_default(),
                    Valuation::Counterfactual => of_sequences[action],
                };
                for (weight, log) in weights.iter_mut().zip(logs) {
                    let relative = log.minus(base);
                    if relative > NEGLIGIBLE {
                        *weight = libm::exp(relative);
                    }
                }
                let scale = match valuation {
                    Valuation::Conditional => weights.iter().sum::<f64>().recip(),
                    Valuation::Counterfactual => 1.0,
                };
                let mut value = 0.0;
                for (weight, &outcome) in weights.iter_mut().zip(after) {
                    *weight *= scale;
                    value += *weight * self.outcomes.payoff(outcome as usize, agent.player);
                }
                values.of_actions[action] = value;
            }
        }
        Ok(values)
    }

    /// Adds `factor` times the derivative of `action`'s value by the log probability of each
    /// sequence, counting only the outcomes at which that sequence is a player's last.
    pub(crate) fn add_derivatives(
        &self,
        values: &Values,
        agent: &Agent,
        action: usize,
        factor: f64,
        derivatives: &mut [f64],
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let mean = match values.valuation {
            Valuation::Conditional => values.of_actions[action],
            Valuation::Counterfactual => 0.0,
        };
        let after = &self.following[self.span(action)];
        meter.count(after.len())?;
        for (&outcome, &weight) in after.iter().zip(&values.weights[self.span(action)]) {
            if weight > 0.0 {
                let payoff = self.outcomes.payoff(outcome as usize, agent.player);
                let term = factor * weight * (payoff - mean);
                for sequence in self.sequences(outcome as usize) {
                    derivatives[sequence] += term;
                }
            }
        }
        Ok(())
    }

    /// The profile that plays each action in proportion to its weight.
    pub(crate) fn profile(
        &self,
        form: &SequenceForm,
        weights: &[f64],
    ) -> Result<Vec<Strategy<f64>>, LogitError> {
        let strategy = |player| {
            Strategy::from_weights(form, player, |infoset, action| {
                let sequence = form.treeplex(player).sequences(infoset).start + action;
                weights[self.roots[player] + sequence]
            })
        };
        let profile: Result<_, _> = (0..form.num_players()).map(strategy).collect();
        profile.map_err(LogitError::of_strategy)
    }
}

/// A sum of floats with its rounding error (Knuth's two-sum). Beliefs are differences of log
/// probabilities that grow with λ, and plain sums would lose as many digits as λ has.
#[derive(Clone, Copy, Default)]
struct LongSum {
    rounded: f64,
    error: f64,
}

impl From<f64> for LongSum {
    fn from(rounded: f64) -> Self {
        Self {
            rounded,
            error: 0.0,
        }
    }
}

impl LongSum {
    fn plus(self, other: Self) -> Self {
        let rounded = self.rounded + other.rounded;
        let added = rounded - self.rounded;
        let lost = (self.rounded - (rounded - added)) + (other.rounded - added);
        Self {
            rounded,
            error: self.error + other.error + lost,
        }
    }

    fn minus(self, other: Self) -> f64 {
        (self.rounded - other.rounded) + (self.error - other.error)
    }

    fn max(self, other: Self) -> Self {
        if other.minus(self) > 0.0 { other } else { self }
    }
}
