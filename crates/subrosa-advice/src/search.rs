//! Choosing a move by playouts of the model, with sequential halving (Karnin, Koren and Somekh, 2013).
//!
//! The moves share the playouts in rounds, after each of which the worse half is dropped. Within a
//! round every move meets the same deals and the same luck, so their differences are far less noisy
//! than their values.

use subrosa_core::{Control, Interrupted, Random};

use crate::reading::Position;

/// The deals over which the model's own probabilities of the moves are averaged.
const HABIT_DRAWS: usize = 8;
/// Of many moves, only this many of the most usual are tried, and this many with the most merit.
const MOST_USUAL: usize = 16;
const MOST_PROMISING: usize = 8;
/// How much a move's being usual counts, in standard errors of a win rate for each factor of e.
/// Where the playouts cannot tell moves apart, the one that people would make is the safer.
const HABIT_WEIGHT: f64 = 0.3;

/// A move, and how its playouts went.
#[derive(Clone, Copy)]
pub(crate) struct Trial<A> {
    pub(crate) action: A,
    /// The model's probability of it.
    pub(crate) habit: f64,
    wins: u64,
    pub(crate) playouts: u64,
}

impl<A> Trial<A> {
    pub(crate) fn win_chance(&self) -> f64 {
        self.wins as f64 / self.playouts as f64
    }

    fn score(&self) -> f64 {
        let standard_error = 0.5 / (self.playouts as f64).sqrt();
        self.win_chance() + HABIT_WEIGHT * standard_error * libm::log(self.habit.max(1e-6))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) playouts: u64,
    pub(crate) seed: u64,
    pub(crate) control: &'a Control,
}

impl Search<'_> {
    /// The moves that were tried, the best first. Only those that `is_allowed` are.
    pub(crate) fn rank<P: Position>(
        self,
        position: &P,
        is_allowed: impl Fn(P::Action) -> bool,
    ) -> Result<Vec<Trial<P::Action>>, Interrupted> {
        let mut trials = self.shortlist(position, is_allowed);
        let rounds = trials.len().next_power_of_two().ilog2().max(1);
        let mut left = trials.len();
        for _ in 0..rounds {
            let each = (self.playouts / u64::from(rounds) / left.max(1) as u64).max(1);
            for trial in &mut trials[..left] {
                trial.wins += self.wins(position, Some(trial.action), trial.playouts, each)?;
                trial.playouts += each;
            }
            trials[..left].sort_by(|a, b| b.score().total_cmp(&a.score()));
            left = left.div_ceil(2);
        }
        Ok(trials)
    }

    /// The player's chance of winning if everybody plays by the model.
    pub(crate) fn win_chance(self, position: &impl Position) -> Result<f64, Interrupted> {
        Ok(self.wins(position, None, 0, self.playouts)? as f64 / self.playouts as f64)
    }

    /// The wins in `count` playouts, whose numbers start at `first`.
    fn wins<P: Position>(
        self,
        position: &P,
        action: Option<P::Action>,
        first: u64,
        count: u64,
    ) -> Result<u64, Interrupted> {
        let mut wins = 0;
        for number in first..first + count {
            self.control.check()?;
            wins += u64::from(position.play_out(action, &mut Random::stream(self.seed, number)));
        }
        Ok(wins)
    }

    fn shortlist<P: Position>(
        self,
        position: &P,
        is_allowed: impl Fn(P::Action) -> bool,
    ) -> Vec<Trial<P::Action>> {
        let moves = position.moves();
        let mut habits = vec![0.0; moves.len()];
        let mut random = Random::stream(self.seed, u64::MAX);
        for _ in 0..HABIT_DRAWS {
            for (habit, chance) in habits.iter_mut().zip(position.habits(&mut random)) {
                *habit += chance / HABIT_DRAWS as f64;
            }
        }
        let best_by = |values: &[f64], count: usize| {
            let mut indexes: Vec<usize> = (0..moves.len()).collect();
            indexes.retain(|&index| is_allowed(moves[index]));
            indexes.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
            indexes.truncate(count);
            indexes
        };
        let mut kept = best_by(&habits, MOST_USUAL);
        if moves.len() > MOST_USUAL
            && let Some(merits) = position.merits()
        {
            kept.extend(best_by(&merits, MOST_PROMISING));
        }
        kept.sort_unstable();
        kept.dedup();
        let trial = |index: usize| Trial {
            action: moves[index],
            habit: habits[index],
            wins: 0,
            playouts: 0,
        };
        kept.into_iter().map(trial).collect()
    }
}
