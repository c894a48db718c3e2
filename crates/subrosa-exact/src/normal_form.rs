//! The reduced normal form of a two-player game, and Ambrose, Gila and Laprade's route through it.
//!
//! A mixture of pure plans becomes a round-by-round strategy by their appendix's rule: an action's
//! probability is the weight of the plans that lead to it and take it, over the weight of those
//! that lead to it. That is the behaviour strategy of the mixture's realization plan.

use nalgebra::DMatrix;
use subrosa_core::{
    Control, Interrupted, Limits, Meter, PurePlans, PureProfiles, Rational, SequenceForm, Strategy,
    StrategyError, compile_with,
};

use crate::{Bimatrix, Equilibrium, Lp, SolveError};

/// Each player's reduced pure strategies, and the payoffs of every pair.
///
/// ```
/// use subrosa_core::{Rational, compile};
/// use subrosa_exact::{Lp, NormalForm};
/// use subrosa_games::Kuhn;
///
/// let form = compile(&Kuhn::default())?;
/// let normal_form = NormalForm::new(&form)?;
/// assert_eq!(normal_form.matrix().payoffs(0).shape(), (27, 64));
/// assert_eq!(normal_form.solve(&Lp::new())?.values()[0], Rational::new(-1, 18));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct NormalForm<'f> {
    form: &'f SequenceForm,
    profiles: PureProfiles<'f>,
    matrix: Bimatrix,
}

impl<'f> NormalForm<'f> {
    /// Builds the normal form, if it has at most a million cells.
    ///
    /// It borrows the form, so give the compiled game a `let` of its own.
    ///
    /// # Errors
    ///
    /// If the game does not have two players, or has more cells.
    pub fn new(form: &'f SequenceForm) -> Result<Self, SolveError> {
        Self::new_with(form, PureProfiles::DEFAULT_MAX_CELLS, Control::new())
    }

    /// Counts the strategies, and builds the normal form if it has at most `max_cells`.
    ///
    /// # Errors
    ///
    /// If the game does not have two players, has more cells, or `control` stops the work.
    pub fn new_with(
        form: &'f SequenceForm,
        max_cells: u64,
        control: Control,
    ) -> Result<Self, SolveError> {
        SolveError::unless_two_players(form)?;
        let profiles = PureProfiles::new(form, max_cells)?;
        let [rows, columns] = [0, 1].map(|player| profiles.plans()[player].count() as usize);
        let mut cells = profiles.payoffs(&control)?;
        let payoffs = [0, 1]
            .map(|player| DMatrix::from_vec(rows, columns, std::mem::take(&mut cells[player])));
        Ok(Self {
            form,
            profiles,
            matrix: Bimatrix { payoffs },
        })
    }

    /// The payoff matrices, as a game of their own.
    pub fn matrix(&self) -> &Bimatrix {
        &self.matrix
    }

    /// The pure strategies of `player`, numbered as the matrix's rows or columns.
    ///
    /// # Panics
    ///
    /// If `player` is not 0 or 1.
    pub fn plans(&self, player: usize) -> &PurePlans<'f> {
        &self.profiles.plans()[player]
    }

    /// The round-by-round strategy that plays as this mixture of `player`'s pure strategies does.
    /// The mixture has a weight for each row or column.
    ///
    /// # Errors
    ///
    /// If there is no such player, or the weights are negative, all zero or of the wrong number.
    pub fn strategy(
        &self,
        player: usize,
        mixture: &[Rational],
    ) -> Result<Strategy<Rational>, StrategyError> {
        let plans = self
            .profiles
            .plans()
            .get(player)
            .ok_or(StrategyError::UnknownPlayer(player))?;
        if mixture.len() != plans.count() as usize {
            return Err(StrategyError::WrongGame(player));
        }
        if mixture.iter().any(Rational::is_negative) || mixture.iter().all(Rational::is_zero) {
            return Err(StrategyError::BadMixture(player));
        }
        // Nobody else holds this control, so the plan is complete.
        let plan = self.realization_plan(player, mixture, &Control::new());
        Strategy::from_realization_plan(self.form, player, plan.unwrap_or_default())
    }

    /// Solves the matrix of a constant-sum game with `lp`, converts the two mixtures, and checks
    /// them by exact best response in the original game.
    ///
    /// # Errors
    ///
    /// If the sum is not constant, or `lp`'s control stops the work.
    pub fn solve(&self, lp: &Lp) -> Result<Equilibrium, SolveError> {
        SolveError::unless_constant_sum(self.form)?;
        let unlimited = Limits::new()
            .nodes(u64::MAX)
            .memory(u64::MAX)
            .digits(u64::MAX);
        let compiled = compile_with(&self.matrix, unlimited, lp.control.clone());
        lp.control.check()?;
        let compiled = compiled.map_err(|_| SolveError::CheckFailed)?;
        let mixed = lp.solve(&compiled)?;
        let plan = |player: usize| {
            let mixture = mixed.strategies()[player].at(&compiled, 0);
            self.realization_plan(player, mixture, &lp.control)
        };
        Equilibrium::checked(self.form, [plan(0)?, plan(1)?], mixed.pivots(), &lp.control)
    }

    fn realization_plan(
        &self,
        player: usize,
        mixture: &[Rational],
        control: &Control,
    ) -> Result<Vec<Rational>, Interrupted> {
        let meter = Meter::new(control);
        let mut weights = vec![Rational::ZERO; self.form.treeplex(player).num_sequences()];
        for (plan, weight) in mixture.iter().enumerate() {
            if weight.is_zero() {
                continue;
            }
            for sequence in self.plans(player).sequences(plan) {
                weights[sequence] += weight;
                meter.count(1 + weights[sequence].heap_bytes())?;
            }
        }
        Ok(weights)
    }
}
