//! The logit conditions, and their linear approximation at a point.
//!
//! At each information set one action is the reference. For each other action,
//!
//! ```text
//! (log odds against the reference − λ × advantage over the reference − tilt) / (1 + λ) = 0.
//! ```
//!
//! The unknowns are the log odds. The reference is the likeliest action at the point, so that the
//! odds among the actions that are played keep their digits. Another choice would apply one linear
//! map to both equations and unknowns, so the Jacobian's determinant does not depend on it.
//!
//! The tilt is zero on the logit path itself. A random one gives a path nearby, without the
//! bifurcations that a symmetry causes.

use subrosa_core::{Interrupted, Meter, Random};

use crate::agents::{Agents, Valuation, Values};
use crate::elimination::Elimination;

/// A log probability for each action, and λ in units of the payoffs' range; or a change in those.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub(crate) logs: Vec<f64>,
    pub(crate) lambda: f64,
}

impl Point {
    /// Adds `factor` times `change`.
    pub(crate) fn add(&mut self, factor: f64, change: &Self) {
        for (log, change) in self.logs.iter_mut().zip(&change.logs) {
            *log += factor * change;
        }
        self.lambda += factor * change.lambda;
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        for log in &mut self.logs {
            *log *= factor;
        }
        self.lambda *= factor;
    }

    pub(crate) fn coordinates(&self) -> impl Iterator<Item = f64> {
        self.logs.iter().copied().chain([self.lambda])
    }

    pub(crate) fn probabilities(&self) -> Vec<f64> {
        self.logs.iter().map(|&log| libm::exp(log)).collect()
    }
}

/// The solutions of the linear approximation: `newton`, plus any multiple of `slope`.
pub(crate) struct Linear {
    /// The change that meets the conditions at the same λ.
    pub(crate) newton: Point,
    /// The change along the path for a unit of λ.
    pub(crate) slope: Point,
    /// Whether the Jacobian at a fixed λ has a positive determinant. From λ = 0 up to the first
    /// bifurcation, it does just where λ rises along the path.
    pub(crate) is_determinant_positive: bool,
}

pub(crate) struct Equations<'a> {
    agents: &'a Agents,
    valuation: Valuation,
    /// For each action, what is added to its log odds at λ = 0.
    tilts: Vec<f64>,
    /// The λ at which the tilts have faded to nothing. It may be infinite.
    fade: f64,
    /// The agents, in the order of their equations and unknowns.
    order: Vec<usize>,
    /// For each agent, its first unknown.
    first_unknowns: Vec<usize>,
    unknowns: usize,
}

impl<'a> Equations<'a> {
    pub(crate) fn new(agents: &'a Agents, valuation: Valuation) -> Self {
        // Eliminating the agents with the fewest neighbours first fills in the fewest zeros.
        let mut order: Vec<usize> = (0..agents.list.len()).collect();
        order.sort_by_key(|&agent| agents.list[agent].related.len());
        let mut first_unknowns = vec![0; order.len()];
        let mut unknowns = 0;
        for &agent in &order {
            first_unknowns[agent] = unknowns;
            unknowns += agents.list[agent].actions.len() - 1;
        }
        Self {
            agents,
            valuation,
            tilts: vec![0.0; agents.num_sequences()],
            fade: f64::INFINITY,
            order,
            first_unknowns,
            unknowns,
        }
    }

    /// Tilts each action by up to `size`, less as λ grows, and not at all at λ = `fade`.
    pub(crate) fn tilt(&mut self, size: f64, fade: f64, random: &mut Random) {
        for action in self.agents.list.iter().flat_map(|a| a.actions.clone()) {
            self.tilts[action] = size * random.unit();
        }
        self.fade = fade;
    }

    /// Tilts the actions so that `point` is a solution.
    pub(crate) fn pass_through(
        &mut self,
        point: &Point,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let values = self.values(point, meter)?.of_actions;
        for agent in &self.agents.list {
            let reference = agent.actions.start + likeliest(&point.logs[agent.actions.clone()]);
            for action in agent.actions.clone() {
                let advantage = values[action] - values[reference];
                self.tilts[action] = point.logs[action] - point.lambda * advantage;
            }
        }
        Ok(())
    }

    /// The only solution at λ = 0.
    pub(crate) fn start(&self) -> Point {
        let mut point = Point {
            logs: self.tilts.clone(),
            lambda: 0.0,
        };
        self.normalise(&mut point);
        point
    }

    /// Makes each agent's probabilities sum to 1, and keeps their odds.
    pub(crate) fn normalise(&self, point: &mut Point) {
        for agent in &self.agents.list {
            let logs = &mut point.logs[agent.actions.clone()];
            let top = logs[likeliest(logs)];
            let total: f64 = logs.iter().map(|log| libm::exp(log - top)).sum();
            let log_total = libm::log(total);
            for log in logs {
                *log = (*log - top) - log_total;
            }
        }
    }

    pub(crate) fn values(&self, point: &Point, meter: &Meter<'_>) -> Result<Values, Interrupted> {
        self.agents.values(&point.logs, self.valuation, meter)
    }

    /// Solves the linear approximation at `point`, where the actions have these `values`.
    pub(crate) fn linearise(
        &self,
        point: &Point,
        values: &Values,
        meter: &Meter<'_>,
    ) -> Result<Linear, Interrupted> {
        let agents = self.agents;
        let lambda = point.lambda;
        let chart = Chart::new(agents, point);
        let mut elimination = Elimination::new(self.unknowns);
        let mut row = vec![0.0; self.unknowns];
        let mut derivatives = vec![0.0; point.logs.len()];
        for &index in &self.order {
            let agent = &agents.list[index];
            let reference = chart.references[index];
            for (action, unknown) in self.unknowns_of(index, &chart) {
                agents.add_derivatives(values, agent, action, -lambda, &mut derivatives, meter)?;
                agents.add_derivatives(
                    values,
                    agent,
                    reference,
                    lambda,
                    &mut derivatives,
                    meter,
                )?;
                self.by_log_odds(index, &chart, &mut derivatives, &mut row);
                row[unknown] = 1.0;

                let tilt = self.tilts[action] - self.tilts[reference];
                let odds = point.logs[action] - point.logs[reference];
                let untilted = odds - tilt * (1.0 - lambda / self.fade);
                let advantage = values.of_actions[action] - values.of_actions[reference];
                let shortfall = lambda * advantage - untilted;
                let drift = (untilted + advantage) / (1.0 + lambda) - tilt / self.fade;
                elimination.push(&mut row, [shortfall, drift], meter)?;
            }
        }
        let solutions = elimination.solve();
        Ok(Linear {
            newton: self.change(&chart, |unknown| solutions[unknown][0], 0.0),
            slope: self.change(&chart, |unknown| solutions[unknown][1], 1.0),
            is_determinant_positive: elimination.is_determinant_positive(),
        })
    }

    /// An agent's actions other than the reference, each with its unknown.
    fn unknowns_of(&self, agent: usize, chart: &Chart) -> impl Iterator<Item = (usize, usize)> {
        let reference = chart.references[agent];
        let actions = self.agents.list[agent].actions.clone();
        let others = actions.filter(move |&action| action != reference);
        others.zip(self.first_unknowns[agent]..)
    }

    /// Turns the derivatives of an equation of `agent`'s by last sequences into its `row` of
    /// derivatives by log odds. It clears those of every action.
    fn by_log_odds(&self, agent: usize, chart: &Chart, derivatives: &mut [f64], row: &mut [f64]) {
        let agent = &self.agents.list[agent];
        for &index in &agent.related {
            let other = &self.agents.list[index as usize];
            let total: f64 = derivatives[other.actions.clone()].iter().sum();
            for (action, unknown) in self.unknowns_of(index as usize, chart) {
                row[unknown] = derivatives[action] - chart.probabilities[action] * total;
            }
            derivatives[other.actions.clone()].fill(0.0);
            derivatives[other.parent] += total;
        }
        derivatives[agent.actions.clone()].fill(0.0);
    }

    /// The change in log probabilities that comes of a change in each unknown.
    fn change(&self, chart: &Chart, of_unknown: impl Fn(usize) -> f64, lambda: f64) -> Point {
        let mut logs = vec![0.0; chart.probabilities.len()];
        for (index, agent) in self.agents.list.iter().enumerate() {
            let mut mean = 0.0;
            for (action, unknown) in self.unknowns_of(index, chart) {
                logs[action] = of_unknown(unknown);
                mean += chart.probabilities[action] * logs[action];
            }
            for log in &mut logs[agent.actions.clone()] {
                *log -= mean;
            }
        }
        Point { logs, lambda }
    }
}

/// What defines the unknowns near one point.
struct Chart {
    /// Each agent's reference action.
    references: Vec<usize>,
    probabilities: Vec<f64>,
}

impl Chart {
    fn new(agents: &Agents, point: &Point) -> Self {
        let mut references = Vec::with_capacity(agents.list.len());
        for agent in &agents.list {
            references.push(agent.actions.start + likeliest(&point.logs[agent.actions.clone()]));
        }
        Self {
            references,
            probabilities: point.probabilities(),
        }
    }
}

/// The place of the first of the greatest.
fn likeliest(logs: &[f64]) -> usize {
    let better = |best: usize, next: usize| if logs[next] > logs[best] { next } else { best };
    (1..logs.len()).fold(0, better)
}
