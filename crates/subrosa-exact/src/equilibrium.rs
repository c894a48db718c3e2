//! An answer that has passed the exact check.

use subrosa_core::{
    Control, EvaluateError, Evaluation, Fold, Meter, Rational, SequenceForm, Strategy,
};

use crate::SolveError;
use crate::linear::Fractions;

/// An exact Nash equilibrium of a two-player game.
///
/// One exists only after the core's exact best responses, which share no code with the solvers,
/// have shown that neither player gains by deviating.
///
/// Every information set has a full distribution. At a set that a player's own moves never lead
/// to, the player takes the first action that is a best response to the other's strategy. In a
/// [quasi-perfect](crate::Lp::solve_quasi_perfect) equilibrium the play is the best there too.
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
    /// Turns two realization plans into strategies, and checks those.
    pub(crate) fn checked(
        form: &SequenceForm,
        plans: [Vec<Rational>; 2],
        pivots: u64,
        control: &Control,
    ) -> Result<Self, SolveError> {
        Self::lifted(form, None, plans, pivots, control)
    }

    /// As [`checked`](Self::checked), for plans of the quotient if there is a `fold`. The check is
    /// on the `whole` game.
    pub(crate) fn lifted(
        whole: &SequenceForm,
        fold: Option<&Fold>,
        plans: [Vec<Rational>; 2],
        pivots: u64,
        control: &Control,
    ) -> Result<Self, SolveError> {
        let plans = plans.map(|plan| vec![plan.into()]);
        let mut strategies = limit_strategies(whole, fold, &plans, &Meter::new(control))?;
        drop(plans);
        let evaluation = whole.evaluate_and_complete(&mut strategies, control);
        Self::unless_exploitable(strategies, evaluation, pivots)
    }

    /// Checks strategies whose play at every set is meant, and so changes none of it.
    pub(crate) fn of_strategies(
        whole: &SequenceForm,
        strategies: Vec<Strategy<Rational>>,
        pivots: u64,
        control: &Control,
    ) -> Result<Self, SolveError> {
        let evaluation = whole.evaluate_with(&strategies, control);
        Self::unless_exploitable(strategies, evaluation, pivots)
    }

    fn unless_exploitable(
        strategies: Vec<Strategy<Rational>>,
        evaluation: Result<Evaluation<Rational>, EvaluateError>,
        pivots: u64,
    ) -> Result<Self, SolveError> {
        let evaluation = evaluation.map_err(SolveError::of_check)?;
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

/// Both players' strategies of the whole game, from plans of the quotient if there is a `fold`.
/// The plans are polynomials in ε, and the strategies are their limits as ε goes to 0.
pub(crate) fn limit_strategies(
    whole: &SequenceForm,
    fold: Option<&Fold>,
    plans: &[Vec<Fractions>; 2],
    meter: &Meter<'_>,
) -> Result<Vec<Strategy<Rational>>, SolveError> {
    let mut strategies = Vec::new();
    for (player, plan) in plans.iter().enumerate() {
        strategies.push(match fold {
            Some(fold) => fold
                .lift(whole, &behaviour(fold.form(), player, plan, meter)?)
                .map_err(|_| SolveError::CheckFailed)?,
            None => behaviour(whole, player, plan, meter)?,
        });
    }
    Ok(strategies)
}

/// `strategy`, but taking the first action that `is_best` at each set that its own moves avoid.
pub(crate) fn completed(
    form: &SequenceForm,
    strategy: &Strategy<Rational>,
    is_best: &[bool],
    meter: &Meter<'_>,
) -> Result<Strategy<Rational>, SolveError> {
    let treeplex = form.treeplex(strategy.player());
    let mut weights = vec![Rational::ZERO; is_best.len()];
    let mut is_played = vec![false; is_best.len()];
    is_played[0] = true;
    for (infoset, (parent, mut sequences)) in treeplex.infosets().enumerate() {
        if is_played[parent] {
            for (sequence, probability) in sequences.zip(strategy.at(form, infoset)) {
                weights[sequence] = probability.clone();
                is_played[sequence] = !probability.is_zero();
            }
        } else if let Some(best) = sequences.find(|&sequence| is_best[sequence]) {
            weights[best] = Rational::ONE;
        }
    }
    weighted(form, strategy.player(), meter, |_, sequence| {
        weights[sequence].clone()
    })
}

/// The behaviour strategy of a realization plan. Each set plays by the first of the plan's `orders`
/// that reaches it, and takes the first action if none does.
fn behaviour(
    form: &SequenceForm,
    player: usize,
    orders: &[Fractions],
    meter: &Meter<'_>,
) -> Result<Strategy<Rational>, SolveError> {
    let treeplex = form.treeplex(player);
    weighted(form, player, meter, |infoset, sequence| {
        let mut plans = orders.iter().map(|order| &order.numerators);
        match plans.find(|plan| !plan[treeplex.parent(infoset)].is_zero()) {
            Some(plan) => plan[sequence].clone(),
            None => u8::from(sequence == treeplex.sequences(infoset).start).into(),
        }
    })
}

/// The strategy that plays in proportion to `weight(infoset, sequence)`.
fn weighted(
    form: &SequenceForm,
    player: usize,
    meter: &Meter<'_>,
    weight: impl Fn(usize, usize) -> Rational,
) -> Result<Strategy<Rational>, SolveError> {
    let treeplex = form.treeplex(player);
    let mut metered = Ok(());
    let strategy = Strategy::from_weights(form, player, |infoset, action| {
        let weight = weight(infoset, treeplex.sequences(infoset).start + action);
        metered = metered.and_then(|()| meter.count(1 + weight.heap_bytes()));
        // Weights that are all zero are refused, which ends the work.
        metered.map_or(Rational::ZERO, |()| weight)
    });
    metered?;
    strategy.map_err(|_| SolveError::CheckFailed)
}
