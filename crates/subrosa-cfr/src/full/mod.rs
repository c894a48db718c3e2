//! Full-width CFR on the sequence form (Zinkevich, Johanson, Bowling and Piccione).
//!
//! Each information set plays in proportion to its positive cumulative regrets, or uniformly if
//! it has none. The average adds the player's own reach times the strategy before the update.

mod checkpoint;
mod joint;
mod kernel;
mod lanes;
mod layout;
mod learner;
mod matrix;
mod settings;
mod start;

use std::convert::Infallible;
use std::fmt;

use rayon::{ThreadPool, ThreadPoolBuilder};
use subrosa_core::{Control, Interrupted, Iterative, Meter, SequenceForm, Step, Strategy};

use crate::CfrError;
use joint::Joint;
use lanes::{Lanes, cells};
use layout::Layout;
use learner::{Learner, Machine, Totals};
pub use settings::{Settings, Updates};
use start::Start;

/// With fewer spare pieces of work than this, waking a thread costs more than it saves.
const THREADED_FROM: usize = 24;
/// An iteration that multiplies this many opposing weights takes some tens of milliseconds.
const LONG_ITERATION: usize = 1 << 25;
/// A copy of the totals is cheap if an iteration multiplies this many weights for each sequence.
const WORK_PER_COPIED_SEQUENCE: usize = 32;

/// A full-width CFR solver for any number of players.
///
/// The result is the same, bit for bit, for every instruction set and number of threads.
/// [`Settings`] says which variants are also the same on every platform.
///
/// ```
/// use subrosa_cfr::{Cfr, Settings};
/// use subrosa_core::{Driver, compile};
/// use subrosa_games::Leduc;
///
/// let form = compile(&Leduc)?;
/// let mut solver = Cfr::new(&form, Settings::discounted())?;
/// Driver::new().iterations(500).run(&mut solver)?;
/// assert!(form.evaluate(&solver.average())?.exploitability() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Cfr<'f> {
    form: &'f SequenceForm,
    settings: Settings,
    pool: Option<ThreadPool>,
    start: Option<Start>,
    /// Whether an iteration is long enough to be given up part way, as with very many players.
    has_long_iterations: bool,
    state: State,
}

struct State {
    machine: Machine,
    iterations: u64,
    /// The iterations that a warm start counts as. Discounts and weights go on from there.
    head_start: u64,
    learners: Vec<Learner>,
    joints: Vec<Joint>,
    plans: Vec<Vec<Lanes>>,
}

impl<'f> Cfr<'f> {
    /// A solver in which every player starts from the uniform strategy.
    ///
    /// It borrows the form, so give the compiled game a `let` of its own.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the payoffs do not fit floating point, the game has more than
    /// about 2³² sequences, or threads cannot be started.
    pub fn new(form: &'f SequenceForm, settings: Settings) -> Result<Self, CfrError> {
        Self::new_with(form, settings, Control::new())
    }

    /// As [`new`](Self::new), but `control` can stop the set-up, which takes seconds in the largest
    /// games. The iterations answer to their [`Driver`](subrosa_core::Driver)'s control.
    ///
    /// # Errors
    ///
    /// As for `new`, or [`CfrError::Interrupted`]. A small game's set-up is never interrupted.
    pub fn new_with(
        form: &'f SequenceForm,
        settings: Settings,
        control: Control,
    ) -> Result<Self, CfrError> {
        settings.check()?;
        form.check_float_range()?;
        let meter = Meter::new(&control);
        let layouts = Layout::all(form, &meter)?;
        let mut joints = Vec::new();
        let mut matrices = Vec::new();
        for player in 0..layouts.len() {
            let (joint, matrix) = Joint::new(form, &layouts, player, &meter)?;
            joints.push(joint);
            matrices.push(matrix);
        }
        let mut plans = Vec::new();
        let mut learners = Vec::new();
        for (layout, matrix) in layouts.into_iter().zip(matrices) {
            meter.count(layout.cells.len())?;
            plans.push(vec![Lanes::ZERO; layout.num_rows() + 1]);
            learners.push(Learner::new(layout, matrix, settings.predictive));
        }

        let pieces = learners.iter().map(Learner::spare_pieces).sum::<usize>();
        let threaded = pieces >= THREADED_FROM
            && settings.threads.unwrap_or_else(rayon::current_num_threads) > 1;
        let pool = settings
            .threads
            .filter(|_| threaded)
            .map(|threads| {
                ThreadPoolBuilder::new()
                    .num_threads(threads.min(pieces))
                    .build()
            })
            .transpose()
            .map_err(|error| CfrError::Threads(error.to_string()))?;

        let work: usize = joints.iter().map(Joint::num_factors).sum();
        let sequences: usize = form.summary().sequences.iter().sum();
        meter.count(sequences)?;
        let mut state = State {
            machine: Machine {
                arch: pulp::Arch::new(),
                threaded,
            },
            iterations: 0,
            head_start: 0,
            learners,
            joints,
            plans,
        };
        state.realize_all();
        Ok(Self {
            form,
            settings,
            pool,
            start: None,
            has_long_iterations: work >= LONG_ITERATION
                && work / WORK_PER_COPIED_SEQUENCE >= sequences,
            state,
        })
    }

    /// Each player's average strategy, which is the solver's answer. Until the averaging delay
    /// has passed, it is the current strategy.
    pub fn average(&self) -> Vec<Strategy<f64>> {
        if let (Some(start), 0) = (&self.start, self.state.iterations) {
            return start.profile.clone();
        }
        if self.state.clock() <= self.settings.delay {
            return self.current();
        }
        self.strategies(|learner| &learner.totals.average)
    }

    /// The strategies that the next iteration plays. They need not converge.
    pub fn current(&self) -> Vec<Strategy<f64>> {
        self.strategies(|learner| learner.totals.playing())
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
            // A cell past the blocks is the empty sequence's.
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
    /// The number of the last iteration, as discounts and weights count it.
    fn clock(&self) -> u64 {
        self.head_start.saturating_add(self.iterations)
    }

    /// Replaces every player's totals, and derives the current strategies from them.
    fn restore(&mut self, iterations: u64, totals: Vec<Totals>) {
        self.iterations = iterations;
        for (learner, totals) in self.learners.iter_mut().zip(totals) {
            learner.totals = totals;
            learner.match_regrets();
        }
        self.realize_all();
    }

    fn realize_all(&mut self) {
        let machine = Machine {
            threaded: false,
            ..self.machine
        };
        for (learner, plan) in self.learners.iter_mut().zip(&mut self.plans) {
            // The weight of the empty sequence.
            plan[learner.tables.layout.num_rows()].0[0] = 1.0;
            learner.realize(machine, plan);
        }
    }

    /// Runs one iteration. If `control` stops it between two players, the state is left half done.
    fn iterate(
        &mut self,
        settings: &Settings,
        control: Option<&Control>,
    ) -> Result<(), Interrupted> {
        self.iterations += 1;
        let factors = settings.factors(self.clock());
        let players = self.learners.len();
        let together = match settings.updates {
            Updates::Alternating => 1,
            Updates::Simultaneous => players,
        };
        for first in (0..players).step_by(together) {
            for player in first..first + together {
                if let Some(control) = control {
                    control.check()?;
                }
                let opponents = self.joints[player].weights(&self.plans);
                self.learners[player].learn(self.machine, opponents, factors);
            }
            for player in first..first + together {
                self.learners[player].realize(self.machine, &mut self.plans[player]);
            }
        }
        Ok(())
    }

    /// Runs one iteration, or undoes it if `control` stops it part way.
    #[cold]
    fn iterate_or_undo(
        &mut self,
        settings: &Settings,
        control: &Control,
    ) -> Result<(), Interrupted> {
        let iterations = self.iterations;
        let learners = self.learners.iter();
        let totals = learners.map(|learner| learner.totals.clone()).collect();
        self.iterate(settings, Some(control))
            .inspect_err(|_| self.restore(iterations, totals))
    }
}

impl Iterative for Cfr<'_> {
    type Error = Infallible;

    fn step(&mut self, control: &Control) -> Result<Step, Infallible> {
        let threaded = self.state.machine.threaded;
        let mut iterate = || {
            if self.has_long_iterations {
                self.state.iterate_or_undo(&self.settings, control)
            } else {
                self.state.iterate(&self.settings, None)
            }
        };
        let outcome = match &self.pool {
            Some(pool) => pool.install(iterate),
            // Enter the pool once, and not at every level.
            None if threaded => rayon::scope(|_| iterate()),
            None => iterate(),
        };
        Ok(match outcome {
            Ok(()) => Step::Done,
            Err(interrupted) => Step::Stopped(interrupted.into()),
        })
    }

    fn iterations(&self) -> u64 {
        self.state.iterations
    }

    fn nash_conv(&self) -> Option<f64> {
        self.nash_conv_with(&Control::new()).ok()?
    }

    fn nash_conv_with(&self, control: &Control) -> Result<Option<f64>, Interrupted> {
        crate::measure::nash_conv(self.form, &self.average(), control)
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

    #[test]
    fn an_iteration_that_is_given_up_leaves_no_trace() {
        let form = compile(&subrosa_games::Kuhn::new(3).unwrap()).unwrap();
        let new = || Cfr::new(&form, Settings::predictive_plus()).unwrap();
        let mut unbroken = new();
        let Ok(_) = Driver::new().iterations(300).run(&mut unbroken);

        // Each iteration is tried with a longer and longer limit, so stops fall all through it.
        let mut broken = new();
        broken.has_long_iterations = true;
        let mut given_up = 0;
        while broken.iterations() < unbroken.iterations() {
            let mut limit = std::time::Duration::ZERO;
            while broken.step(&Control::new().time_limit(limit)) != Ok(Step::Done) {
                given_up += 1;
                limit += limit / 2 + std::time::Duration::from_nanos(50);
            }
        }
        assert!(given_up > 0);
        assert!(broken.average() == unbroken.average());
        assert!(broken.current() == unbroken.current());
    }
}
