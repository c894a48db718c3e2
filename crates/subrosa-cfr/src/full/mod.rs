//! Full-width CFR on the sequence form (Zinkevich, Johanson, Bowling and Piccione).
//!
//! Each information set plays in proportion to its positive cumulative regrets, or evenly if it
//! has none. The average adds the player's own reach times the strategy before the update.

mod checkpoint;
mod joint;
mod kernel;
mod lanes;
mod layout;
mod learner;
mod matrix;
mod settings;

use std::convert::Infallible;
use std::fmt;

use rayon::{ThreadPool, ThreadPoolBuilder};
use subrosa_core::{Control, Iterative, SequenceForm, Step, Strategy};

use crate::CfrError;
use joint::Joint;
use lanes::{Lanes, cells};
use layout::Layout;
use learner::{Learner, Machine};
pub use settings::{Settings, Updates};

/// With fewer spare pieces of work than this, waking a thread costs more than it saves.
const THREADED_FROM: usize = 24;

/// A full-width CFR solver for any number of players.
///
/// An iteration neither allocates nor hashes, and its result is the same, bit for bit, for every
/// instruction set and number of threads.
pub struct Cfr<'f> {
    form: &'f SequenceForm,
    settings: Settings,
    pool: Option<ThreadPool>,
    state: State,
}

struct State {
    machine: Machine,
    iterations: u64,
    learners: Vec<Learner>,
    joints: Vec<Joint>,
    plans: Vec<Vec<Lanes>>,
}

impl<'f> Cfr<'f> {
    /// A solver in which every player starts from the uniform strategy.
    pub fn new(form: &'f SequenceForm, settings: Settings) -> Result<Self, CfrError> {
        settings.check()?;
        form.check_float_range()?;
        let layouts = Layout::all(form)?;
        let (joints, payoffs): (Vec<_>, Vec<_>) = (0..layouts.len())
            .map(|player| Joint::new(form, &layouts, player))
            .unzip();
        let plans = layouts
            .iter()
            .map(|layout| vec![Lanes::ZERO; layout.num_rows() + 1])
            .collect();
        let learners: Vec<_> = layouts
            .into_iter()
            .zip(payoffs)
            .map(|(layout, payoffs)| Learner::new(layout, payoffs, settings.predictive))
            .collect();

        let pieces = learners.iter().map(Learner::spare_pieces).sum::<usize>();
        let threaded = pieces >= THREADED_FROM
            && settings.threads.unwrap_or_else(rayon::current_num_threads) > 1;
        let pool = settings.threads.filter(|_| threaded).map(|threads| {
            ThreadPoolBuilder::new()
                .num_threads(threads.min(pieces))
                .build()
        });
        let pool = pool
            .transpose()
            .map_err(|error| CfrError::Threads(error.to_string()))?;

        let machine = Machine {
            arch: pulp::Arch::new(),
            threaded,
        };
        let mut state = State {
            machine,
            iterations: 0,
            learners,
            joints,
            plans,
        };
        state.realize_all();
        Ok(Self {
            form,
            settings,
            pool,
            state,
        })
    }

    /// Each player's average strategy, which is the solver's answer. Until the averaging delay
    /// has passed, it is the current strategy.
    pub fn average(&self) -> Vec<Strategy<f64>> {
        if self.state.iterations <= self.settings.delay {
            return self.current();
        }
        self.strategies(|learner| &learner.average)
    }

    /// The strategies that the next iteration plays. They need not converge.
    pub fn current(&self) -> Vec<Strategy<f64>> {
        self.strategies(Learner::playing)
    }

    /// The bytes in the solver's tables, beside those of the compiled game.
    pub fn heap_bytes(&self) -> usize {
        let plans = self.state.plans.iter().map(|plan| size_of_val(&plan[..]));
        plans
            .chain(self.state.learners.iter().map(Learner::heap_bytes))
            .chain(self.state.joints.iter().map(Joint::heap_bytes))
            .sum()
    }

    /// Strategies in proportion to the positive part of `weights`.
    fn strategies(&self, weights: impl Fn(&Learner) -> &[Lanes]) -> Vec<Strategy<f64>> {
        let strategy = |(player, learner): (usize, &Learner)| {
            let weights = cells(weights(learner));
            let plan = learner.tables.layout.cells.iter().map(|&cell| {
                weights
                    .get(cell as usize)
                    .map_or(1.0, |weight| weight.max(0.0))
            });
            Strategy::from_realization_plan(self.form, player, plan.collect())
                .expect("the payoffs' range keeps weights finite")
        };
        self.state
            .learners
            .iter()
            .enumerate()
            .map(strategy)
            .collect()
    }
}

impl State {
    fn realize_all(&mut self) {
        for (learner, plan) in self.learners.iter_mut().zip(&mut self.plans) {
            plan[learner.tables.layout.num_rows()].0[0] = 1.0;
            learner.realize(
                Machine {
                    threaded: false,
                    ..self.machine
                },
                plan,
            );
        }
    }

    fn iterate(&mut self, settings: &Settings) {
        self.iterations += 1;
        let factors = settings.factors(self.iterations);
        let players = self.learners.len();
        let together = if settings.updates == Updates::Alternating {
            1
        } else {
            players
        };
        for first in (0..players).step_by(together) {
            for player in first..first + together {
                self.learners[player].learn(
                    self.machine,
                    self.joints[player].weights(&self.plans),
                    factors,
                );
            }
            for player in first..first + together {
                self.learners[player].realize(self.machine, &mut self.plans[player]);
            }
        }
    }
}

impl Iterative for Cfr<'_> {
    type Error = Infallible;

    fn step(&mut self, _: &Control) -> Result<Step, Infallible> {
        let threaded = self.state.machine.threaded;
        let mut iterate = || self.state.iterate(&self.settings);
        match &self.pool {
            Some(pool) => pool.install(iterate),
            // Enter the pool once, and not at every level.
            None if threaded => rayon::scope(|_| iterate()),
            None => iterate(),
        }
        Ok(Step::Done)
    }

    fn iterations(&self) -> u64 {
        self.state.iterations
    }

    fn nash_conv(&self) -> Option<f64> {
        self.form
            .evaluate(&self.average())
            .ok()
            .map(|evaluation| evaluation.nash_conv)
    }
}

impl fmt::Debug for Cfr<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cfr")
            .field("settings", &self.settings)
            .field("iterations", &self.state.iterations)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::{Driver, compile};

    use super::*;

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let form = compile(&subrosa_games::Leduc).unwrap();
        let run = |arch| {
            let mut solver = Cfr::new(&form, Settings::predictive_plus()).unwrap();
            solver.state.machine.arch = arch;
            let Ok(_) = Driver::new().iterations(300).run(&mut solver);
            solver.average()
        };
        let scalar = run(pulp::Arch::Scalar);
        assert!(scalar == run(pulp::Arch::new()));
        #[cfg(target_arch = "x86_64")]
        assert!(pulp::x86::V3::try_new().is_none_or(|avx2| scalar == run(pulp::Arch::V3(avx2))));
    }
}
