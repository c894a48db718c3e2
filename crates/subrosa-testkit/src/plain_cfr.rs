//! Textbook CFR, by recursion on the tree.

use std::collections::HashMap;

use crate::plain::children;
use subrosa_core::{Game, Turn};

/// A number for each action, by player and information set.
pub type Table<G> = HashMap<(usize, <G as Game>::Infoset), Vec<f64>>;

/// Probabilities in proportion to the positive regrets, or uniform ones.
pub fn matched(regrets: &[f64]) -> Vec<f64> {
    let total: f64 = regrets.iter().map(|regret| regret.max(0.0)).sum();
    regrets
        .iter()
        .map(|regret| {
            if total > 0.0 {
                regret.max(0.0) / total
            } else {
                1.0 / regrets.len() as f64
            }
        })
        .collect()
}

/// One player's pass against fixed strategies.
#[derive(Debug)]
pub struct Pass<'a, G: Game> {
    game: &'a G,
    player: usize,
    playing: &'a Table<G>,
    /// The counterfactual regret of each action.
    pub gains: Table<G>,
    /// The player's own reach times the strategy.
    pub plan: Table<G>,
}

impl<'a, G: Game> Pass<'a, G> {
    /// Everyone plays in proportion to the positive part of `playing`.
    pub fn run(game: &'a G, player: usize, playing: &'a Table<G>) -> Self {
        let mut pass = Self {
            game,
            player,
            playing,
            gains: HashMap::new(),
            plan: HashMap::new(),
        };
        pass.visit(&game.root(), 1.0, 1.0);
        pass
    }

    /// The counterfactual value of `state`, which the player reaches with probability `own`, and
    /// chance and the opponents with probability `others`.
    fn visit(&mut self, state: &G::State, own: f64, others: f64) -> f64 {
        let next = children(self.game, state);
        let mover = match self.game.turn(state) {
            Turn::Terminal => return others * self.game.payoff(state, self.player).to_f64(),
            Turn::Chance => {
                return next
                    .iter()
                    .map(|(child, probability)| {
                        self.visit(child, own, others * probability.to_f64())
                    })
                    .sum();
            }
            Turn::Player(mover) => mover,
        };
        let key = (mover, self.game.infoset(state));
        let strategy = matched(self.playing.get(&key).unwrap_or(&vec![0.0; next.len()]));
        let branches = next.iter().zip(&strategy);
        if mover != self.player {
            return branches
                .map(|((child, _), p)| self.visit(child, own, others * p))
                .sum();
        }
        let values: Vec<f64> = branches
            .map(|((child, _), p)| self.visit(child, own * p, others))
            .collect();
        let value: f64 = values
            .iter()
            .zip(&strategy)
            .map(|(value, p)| value * p)
            .sum();
        let gains = self
            .gains
            .entry(key.clone())
            .or_insert(vec![0.0; next.len()]);
        for (gain, action_value) in gains.iter_mut().zip(&values) {
            *gain += action_value - value;
        }
        self.plan
            .insert(key, strategy.iter().map(|p| own * p).collect());
        value
    }
}

/// How a variant carries a regret past iteration `t`, the exponent of its average's weights, and
/// whether it forecasts.
pub type Variant = (fn(f64, f64) -> f64, i32, bool);

/// The weighted sums of each player's plans.
pub fn solve<G: Game>(
    game: &G,
    (carry, gamma, predictive): Variant,
    alternating: bool,
    delay: u64,
    iterations: u64,
) -> Table<G> {
    let mut regrets = Table::<G>::new();
    let mut playing = Table::<G>::new();
    let mut sums = Table::<G>::new();
    for t in 1..=iterations {
        let at_start = playing.clone();
        for player in 0..game.num_players() {
            let Pass { gains, plan, .. } =
                Pass::run(game, player, if alternating { &playing } else { &at_start });
            for (key, gains) in gains {
                let totals = regrets.entry(key.clone()).or_insert(vec![0.0; gains.len()]);
                for (total, gain) in totals.iter_mut().zip(&gains) {
                    *total = carry(*total + gain, t as f64);
                }
                let forecast = totals
                    .iter()
                    .zip(&gains)
                    .map(|(total, gain)| if predictive { total + gain } else { *total });
                playing.insert(key.clone(), forecast.collect());
                let weight = if t > delay {
                    ((t - delay) as f64).powi(gamma)
                } else {
                    0.0
                };
                let sums = sums.entry(key.clone()).or_insert(vec![0.0; gains.len()]);
                for (sum, probability) in sums.iter_mut().zip(&plan[&key]) {
                    *sum += weight * probability;
                }
            }
        }
    }
    sums
}
