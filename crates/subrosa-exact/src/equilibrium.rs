//! An answer that has passed the exact check.

use subrosa_core::{Control, Meter, Rational, SequenceForm, Strategy};

use crate::SolveError;

/// An exact Nash equilibrium of a two-player game.
///
/// One exists only after the core's exact best responses, which share no code with the solvers,
/// have shown that neither player gains by deviating.
///
/// Every information set has a full distribution. At a set that a player's own moves never lead
/// to, the player takes the first action that is a best response to the other's strategy.
///
/// With feature `serde` it is `Serialize`, as `strategies`, `values` and `pivots`. It is not
/// `Deserialize`, which would make one that was never checked. Read the strategies back instead,
/// and give them to [`SequenceForm::evaluate`].
///
/// ```
/// use subrosa_core::compile;
/// use subrosa_exact::Lp;
/// use subrosa_games::Kuhn;
///
/// let form = compile(&Kuhn::default())?;
/// let equilibrium = Lp::new().solve(&form)?;
/// let evaluation = form.evaluate(equilibrium.strategies())?;
/// assert_eq!(evaluation.values, equilibrium.values());
/// assert!(evaluation.exploitability().is_zero());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Equilibrium {
    strategies: Vec<Strategy<Rational>>,
    values: Vec<Rational>,
    pivots: u64,
}

impl Equilibrium {
    /// Completes two realization plans into strategies, and checks those.
    pub(crate) fn checked(
        form: &SequenceForm,
        plans: [Vec<Rational>; 2],
        pivots: u64,
        control: &Control,
    ) -> Result<Self, SolveError> {
        let meter = Meter::new(control);
        let mut uniform_off_path = Vec::new();
        for (player, plan) in plans.iter().enumerate() {
            uniform_off_path.push(behaviour(form, player, plan, None, &meter)?);
        }
        let mut strategies = Vec::new();
        for (player, plan) in plans.iter().enumerate() {
            let response = form
                .best_response_with(player, &uniform_off_path, control)
                .map_err(SolveError::of_check)?;
            let off_path = Some(&response.strategy);
            strategies.push(behaviour(form, player, plan, off_path, &meter)?);
        }

        let evaluation = form
            .evaluate_with(&strategies, control)
            .map_err(SolveError::of_check)?;
        if !evaluation.nash_conv.is_zero() {
            return Err(SolveError::CheckFailed);
        }
        Ok(Self {
            strategies,
            values: evaluation.values,
            pivots,
        })
    }

    /// Each player's expected payoff.
    pub fn values(&self) -> &[Rational] {
        &self.values
    }

    /// Each player's strategy.
    pub fn strategies(&self) -> &[Strategy<Rational>] {
        &self.strategies
    }

    /// Each player's strategy, by value.
    pub fn into_strategies(self) -> Vec<Strategy<Rational>> {
        self.strategies
    }

    /// The pivots that the solver made, in floats and in exact numbers together.
    pub fn pivots(&self) -> u64 {
        self.pivots
    }
}

/// The behaviour strategy of a realization plan. At a set where the plan is all zero, it plays as
/// `off_path` does, or else uniformly.
fn behaviour(
    form: &SequenceForm,
    player: usize,
    plan: &[Rational],
    off_path: Option<&Strategy<Rational>>,
    meter: &Meter<'_>,
) -> Result<Strategy<Rational>, SolveError> {
    let treeplex = form.treeplex(player);
    let mut is_played = false;
    let mut metered = Ok(());
    let strategy = Strategy::from_weights(form, player, |infoset, action| {
        let weights = &plan[treeplex.sequences(infoset)];
        if action == 0 {
            is_played = !weights.iter().all(Rational::is_zero);
        }
        metered = metered.and_then(|()| meter.count(1 + weights[action].heap_bytes()));
        match off_path {
            // Weights that are all zero are refused, which ends the work.
            _ if metered.is_err() => Rational::ZERO,
            _ if is_played => weights[action].clone(),
            Some(strategy) => strategy.at(form, infoset)[action].clone(),
            None => Rational::new(1, weights.len() as i64),
        }
    });
    metered?;
    strategy.map_err(|_| SolveError::CheckFailed)
}
