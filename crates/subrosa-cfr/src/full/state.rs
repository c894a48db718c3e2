//! All the players' tables for one game, whole or folded, and the order of an iteration.

use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};
use subrosa_core::{Control, Fold, Interrupted, Meter, SequenceForm};

use super::folding::multiplicities;
use super::joint::Joint;
use super::kernel::Tables;
use super::lanes::Lanes;
use super::layout::Layout;
use super::learner::{Learner, Machine, Totals};
use super::settings::{Settings, Updates};
use crate::CfrError;

/// With fewer spare pieces of work than this, waking a thread costs more than it saves.
const THREADED_FROM: usize = 24;
/// An iteration that multiplies this many opposing weights takes some tens of milliseconds.
const LONG_ITERATION: usize = 1 << 25;
/// A copy of the totals is cheap if an iteration multiplies this many weights for each sequence.
const WORK_PER_COPIED_SEQUENCE: usize = 32;

pub(super) struct State {
    /// Whether the tables are of the quotient.
    pub(super) is_folded: bool,
    pub(super) machine: Machine,
    pool: Option<Arc<ThreadPool>>,
    /// Whether an iteration is long enough to be given up part way, as with very many players.
    pub(super) has_long_iterations: bool,
    pub(super) iterations: u64,
    /// The iterations that a warm start counts as. Discounts and weights go on from there.
    pub(super) head_start: u64,
    pub(super) learners: Vec<Learner>,
    pub(super) joints: Vec<Joint>,
    pub(super) plans: Vec<Vec<Lanes>>,
}

impl State {
    /// Uniform play in `whole`, or in its quotient if there is a `fold`.
    pub(super) fn new(
        whole: &SequenceForm,
        fold: Option<&Fold>,
        settings: &Settings,
        meter: &Meter<'_>,
    ) -> Result<Self, CfrError> {
        let form = fold.map_or(whole, Fold::form);
        let layouts = Layout::all(form, meter)?;
        let mut joints = Vec::new();
        let mut matrices = Vec::new();
        for player in 0..layouts.len() {
            let (joint, matrix) = Joint::new(form, &layouts, player, meter)?;
            joints.push(joint);
            matrices.push(matrix);
        }
        let mut plans = Vec::new();
        let mut learners = Vec::new();
        for (player, (layout, payoffs)) in layouts.into_iter().zip(matrices).enumerate() {
            meter.count(layout.cells.len())?;
            plans.push(vec![Lanes::ZERO; layout.num_rows() + 1]);
            let multiplicities = fold.map(|fold| multiplicities(fold, player, &layout));
            let tables = Tables {
                layout,
                payoffs,
                multiplicities: multiplicities.unwrap_or_default(),
            };
            learners.push(Learner::new(tables, settings.predictive));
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
        let sequences = form.summary().total_sequences();
        meter.count(sequences)?;
        let mut state = Self {
            is_folded: fold.is_some(),
            pool: pool.map(Arc::new),
            has_long_iterations: work >= LONG_ITERATION
                && work / WORK_PER_COPIED_SEQUENCE >= sequences,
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
        Ok(state)
    }

    /// The number of the last iteration, as discounts and weights count it.
    pub(super) fn clock(&self) -> u64 {
        self.head_start.saturating_add(self.iterations)
    }

    /// Replaces every player's totals, and derives the current strategies from them.
    pub(super) fn restore(&mut self, iterations: u64, totals: Vec<Totals>) {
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

    /// Runs one iteration on the threads that it should have.
    pub(super) fn step(
        &mut self,
        settings: &Settings,
        control: &Control,
    ) -> Result<(), Interrupted> {
        let threaded = self.machine.threaded;
        let pool = self.pool.clone();
        let mut iterate = || {
            if self.has_long_iterations {
                self.iterate_or_undo(settings, control)
            } else {
                self.iterate(settings, None)
            }
        };
        match pool {
            Some(pool) => pool.install(iterate),
            // Enter the pool once, and not at every level.
            None if threaded => rayon::scope(|_| iterate()),
            None => iterate(),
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
