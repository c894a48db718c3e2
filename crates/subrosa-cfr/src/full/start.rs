//! A full-width solver's warm start. [`crate::start`] has the method.

use subrosa_core::Strategy;

use super::Cfr;
use super::folding::is_symmetric;
use super::lanes::cells_mut;
use crate::CfrError;
use crate::start::{Analysis, digest};

/// A set's first regrets, in sensitivities. With fewer the strategies swing away from a good
/// profile, and with more they are slow to improve on it.
const STRENGTH: f64 = 32.0;
/// The same for predictive CFR+, which counts the latest regret twice.
const PREDICTIVE_STRENGTH: f64 = 48.0;
/// The iterations that a profile counts as, over the square root of its quality.
const HEAD_START: f64 = 3.0;
/// The own reach at which a set that the profile never leads to enters the average. It keeps the
/// given probabilities there until an iteration does lead to it.
const LEAST_REACH: f64 = 1e-100;

pub(super) struct Start {
    pub(super) profile: Vec<Strategy<f64>>,
    pub(super) digest: String,
}

impl Cfr<'_> {
    /// Starts afresh from `profile` in place of uniform play (a warm start).
    ///
    /// The profile is the average until the first step, and the nearer it is to an equilibrium, the
    /// more it weighs after that. From a poor profile the solver still converges. Iterations are
    /// counted from 0, and a checkpoint resumes only in a solver with the same start.
    ///
    /// The game stays [folded](crate::Settings::fold) only if the profile has its symmetries, as the
    /// answer of a folded run does.
    ///
    /// ```
    /// use subrosa_cfr::{Cfr, Settings};
    /// use subrosa_core::{Driver, compile};
    /// use subrosa_games::Leduc;
    ///
    /// let form = compile(&Leduc)?;
    /// let mut cold = Cfr::new(&form, Settings::plus())?;
    /// Driver::new().target(0.01).run(&mut cold)?;
    ///
    /// let mut warm = Cfr::new(&form, Settings::plus())?.starting_from(&cold.average())?;
    /// Driver::new().iterations(10).run(&mut warm)?;
    /// assert!(form.evaluate(&warm.average())?.nash_conv < 0.012);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `profile` is not one strategy of this game for each player, in order.
    #[doc(alias = "warm start")]
    pub fn starting_from(mut self, profile: &[Strategy<f64>]) -> Result<Self, CfrError> {
        let form = self.form;
        let analysis = Analysis::new(form, profile)?;
        let fold = self.fold.as_ref();
        let fold = fold.filter(|fold| is_symmetric(fold, form, profile));
        if fold.is_some() != self.state.is_folded {
            self.state = self.new_state(fold)?;
        }
        let head_start = (HEAD_START * analysis.quality.sqrt()) as u64;
        let strength = if self.settings.predictive {
            PREDICTIVE_STRENGTH * analysis.trust()
        } else {
            STRENGTH * analysis.trust()
        };
        let weight = self.settings.total_weight(head_start);

        let mut all_totals = Vec::new();
        for (player, learner) in self.state.learners.iter().enumerate() {
            let mut totals = learner.totals.zeroed();
            // How many times its own weight each sequence's class has in the quotient's plan.
            let mut scales = vec![1.0; form.treeplex(player).num_sequences()];
            for (infoset, (parent, sequences)) in form.treeplex(player).infosets().enumerate() {
                let actions = sequences.len();
                let regret = strength * analysis.sensitivities[player][infoset] / scales[parent];
                let share = weight * analysis.plans[player][parent].max(LEAST_REACH);
                for (sequence, probability) in sequences.zip(profile[player].at(form, infoset)) {
                    let class = fold.map_or(sequence, |fold| fold.class(player, sequence));
                    let multiplicity = fold.map_or(1, |fold| fold.multiplicity(player, class));
                    scales[sequence] = scales[parent] * f64::from(multiplicity);
                    // A set with one action, or one class of them, has no cells of its own.
                    if multiplicity as usize == actions {
                        continue;
                    }
                    let cell = learner.tables.layout.cells[class] as usize;
                    cells_mut(&mut totals.regrets)[cell] += regret * probability;
                    cells_mut(&mut totals.average)[cell] = share * probability * scales[sequence];
                }
            }
            if self.settings.predictive {
                totals.forecasts.copy_from_slice(&totals.regrets);
            }
            all_totals.push(totals);
        }
        self.state.head_start = head_start;
        self.state.restore(0, all_totals);
        self.start = Some(Start {
            profile: profile.to_vec(),
            digest: digest(form, profile),
        });
        Ok(self)
    }
}
