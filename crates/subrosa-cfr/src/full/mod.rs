//! Full-width CFR on the sequence form (Zinkevich, Johanson, Bowling and Piccione).
//!
//! Each information set plays in proportion to its positive cumulative regrets, or uniformly if
//! it has none. The average adds the player's own reach times the strategy before the update.

mod checkpoint;
mod folding;
mod joint;
mod kernel;
mod lanes;
mod layout;
mod learner;
mod matrix;
mod settings;
mod start;
mod state;

use std::convert::Infallible;
use std::fmt;

use subrosa_core::{Control, Fold, Interrupted, Iterative, Meter, SequenceForm, Step, Strategy};

use crate::CfrError;
use crate::measure::nash_conv;
use joint::Joint;
use lanes::{Lanes, cells};
use learner::{Learner, Totals};
pub use settings::{Settings, Updates};
use start::Start;
use state::State;

/// A full-width CFR solver for any number of players.
///
/// It [folds](Settings::fold) the game's symmetries where that pays, and answers for the whole game.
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
    /// The game's symmetries. A warm start or a checkpoint may leave the state unfolded even so.
    fold: Option<Fold>,
    settings: Settings,
    start: Option<Start>,
    state: State,
}

impl<'f> Cfr<'f> {
    /// A solver in which every player starts from the uniform strategy.
    ///
    /// It borrows the form, so give the compiled game a `let` of its own.
    ///
    /// With n players its tables take 4n(n − 1) bytes for each entry of the payoff table, which for
    /// dozens of players is far more than the compiled game. No limit applies to that here.
    /// `subrosa::Solver` holds it to the memory limit.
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
        let fold = match settings.fold {
            true => Fold::new(form, &meter)?,
            false => None,
        };
        let state = State::new(form, fold.as_ref(), &settings, &meter)?;
        Ok(Self {
            form,
            fold,
            settings,
            start: None,
            state,
        })
    }

    /// Each player's average strategy, which is the solver's answer. Until the averaging delay
    /// has passed, it is the current strategy.
    pub fn average(&self) -> Vec<Strategy<f64>> {
        if let (Some(start), 0) = (&self.start, self.state.iterations) {
            return start.profile.clone();
        }
        self.lifted(self.played_average())
    }

    /// The strategies that the next iteration plays. They need not converge.
    pub fn current(&self) -> Vec<Strategy<f64>> {
        self.lifted(self.strategies(Totals::playing))
    }

    /// The bytes in the solver's tables, beside those of the compiled game and of its folded form.
    pub fn heap_bytes(&self) -> usize {
        let plans = self.state.plans.iter().map(|plan| size_of_val(&plan[..]));
        plans
            .chain(self.state.learners.iter().map(Learner::heap_bytes))
            .chain(self.state.joints.iter().map(Joint::heap_bytes))
            .sum()
    }

    /// The fold, if the state is folded.
    fn active_fold(&self) -> Option<&Fold> {
        self.fold.as_ref().filter(|_| self.state.is_folded)
    }

    /// The game that the state is of: the quotient, or the whole game.
    fn played(&self) -> &SequenceForm {
        self.active_fold().map_or(self.form, Fold::form)
    }

    /// A state that has run no iteration, folded or not. No control can stop its set-up.
    fn new_state(&self, fold: Option<&Fold>) -> Result<State, CfrError> {
        let control = Control::new();
        State::new(self.form, fold, &self.settings, &Meter::new(&control))
    }

    /// The average strategies in the [played](Self::played) game.
    fn played_average(&self) -> Vec<Strategy<f64>> {
        if self.state.clock() <= self.settings.delay {
            self.strategies(Totals::playing)
        } else {
            self.strategies(|totals| &totals.average)
        }
    }

    /// Strategies of the played game, in proportion to the positive part of `weights`.
    fn strategies(&self, weights: impl Fn(&Totals) -> &[Lanes]) -> Vec<Strategy<f64>> {
        let strategy = |(player, learner): (usize, &Learner)| {
            let weights = cells(weights(&learner.totals));
            // A cell past the blocks is the empty sequence's.
            let plan = learner.tables.layout.cells.iter().map(|&cell| {
                weights
                    .get(cell as usize)
                    .map_or(1.0, |weight| weight.max(0.0))
            });
            let mut plan: Vec<_> = plan.collect();
            if let Some(fold) = self.active_fold() {
                folding::fill_unplayed(fold, player, &mut plan);
            }
            Strategy::from_realization_plan(self.played(), player, plan)
                .expect("the payoffs' range keeps weights finite")
        };
        let learners = self.state.learners.iter();
        learners.enumerate().map(strategy).collect()
    }

    /// A profile of the played game as one of the whole game.
    fn lifted(&self, profile: Vec<Strategy<f64>>) -> Vec<Strategy<f64>> {
        let Some(fold) = self.active_fold() else {
            return profile;
        };
        let lift = |strategy| {
            fold.lift(self.form, strategy)
                .expect("it is the quotient's")
        };
        profile.iter().map(lift).collect()
    }
}

impl Iterative for Cfr<'_> {
    type Error = Infallible;

    fn step(&mut self, control: &Control) -> Result<Step, Infallible> {
        Ok(match self.state.step(&self.settings, control) {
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
        nash_conv(self.form, &self.average(), control)
    }

    fn nash_conv_toward(&self, target: f64, control: &Control) -> Result<Option<f64>, Interrupted> {
        // The quotient gives the same figure but for rounding, which must not decide a stop.
        if let Some(fold) = self.active_fold() {
            let folded = nash_conv(fold.form(), &self.played_average(), control)?;
            if folded.is_some_and(|folded| folded > target) {
                return Ok(folded);
            }
        }
        self.nash_conv_with(control)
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
        let table = subrosa_games::resistance::Table::official(5).unwrap();
        let game = subrosa_games::Resistance::new(table.first_missions(3).unwrap());
        let symmetric = compile(&game.symmetry(false)).unwrap();
        same_bits(&symmetric, Settings::plus());
        let leduc = compile(&subrosa_games::Leduc).unwrap();
        same_bits(&leduc, Settings::predictive_plus().fold(false));
    }

    fn same_bits(form: &SequenceForm, settings: Settings) {
        let run = |arch| {
            let mut solver = Cfr::new(form, settings).unwrap();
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
        broken.state.has_long_iterations = true;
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
