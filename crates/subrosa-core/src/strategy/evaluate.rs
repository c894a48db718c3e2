//! Values, best responses and exploitability.

use super::scorer::{Scorer, plan};
use crate::{Control, Interrupted, Meter, Rational, Scalar, SequenceForm, Strategy, StrategyError};

/// How a profile of strategies performs, and how exploitable it is.
///
/// ```
/// use subrosa_core::{Rational, Strategy, compile};
/// # use subrosa_testkit::{Tree, q};
/// # let pennies = Tree::matrix(&[vec![q("1"), q("-1")], vec![q("-1"), q("1")]]);
///
/// // In matching pennies, one player always shows heads and the other tosses their coin.
/// let form = compile(&pennies)?;
/// let heads = form.strategy(0, |_, side| Rational::from(u8::from(side == 0)))?;
/// let evaluation = form.evaluate(&[heads, Strategy::uniform(&form, 1)?])?;
/// assert_eq!(evaluation.values[1], Rational::ZERO);
/// assert_eq!(evaluation.best_responses[1], Rational::ONE);
/// assert_eq!(evaluation.exploitability(), Rational::new(1, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Evaluation<T> {
    /// Each player's expected payoff.
    pub values: Vec<T>,
    /// What each player would get by a best response to the others.
    pub best_responses: Vec<T>,
    /// The sum of every player's gain from a best response. It is 0 exactly at a Nash equilibrium.
    pub nash_conv: T,
}

impl<T: Scalar> Evaluation<T> {
    /// The exploitability: the mean gain from a best response, which is NashConv over the number
    /// of players.
    pub fn exploitability(&self) -> T {
        let players = Rational::from(self.values.len().max(1));
        self.nash_conv.clone() / &T::from_rational(&players)
    }
}

/// A player's best response to the others' strategies.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BestResponse<T> {
    /// Its expected payoff.
    pub value: T,
    /// A pure strategy that attains it. Ties go to the first action.
    pub strategy: Strategy<T>,
}

/// Why an evaluation under a [`Control`] has no result.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EvaluateError {
    /// The strategies are not a profile of this game.
    #[error(transparent)]
    Strategy(#[from] StrategyError),
    /// The work was stopped.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

crate::debug_as_display!(EvaluateError);

impl SequenceForm {
    /// Each player's expected payoff under `profile`, which holds one strategy for each in order.
    ///
    /// # Errors
    ///
    /// If `profile` is not one strategy of this game for each player, in order.
    pub fn values<T: Scalar>(&self, profile: &[Strategy<T>]) -> Result<Vec<T>, StrategyError> {
        self.check_profile(profile)?;
        Ok(uninterrupted(|meter| {
            let scorer = Scorer::of_profile(self, profile, meter)?;
            (0..profile.len())
                .map(|player| scorer.value(player))
                .collect()
        }))
    }

    /// The best response of `player` to the others' strategies in `profile`.
    ///
    /// ```
    /// use subrosa_core::{Strategy, compile};
    /// # use subrosa_testkit::{Tree, q};
    /// # let pennies = Tree::matrix(&[vec![q("1"), q("-1")], vec![q("-1"), q("1")]]);
    ///
    /// // In matching pennies, the first player shows heads three times in four.
    /// let form = compile(&pennies)?;
    /// let biased = form.strategy(0, |_, side| if side == 0 { 3.0 } else { 1.0 })?;
    /// let response = form.best_response(1, &[biased, Strategy::uniform(&form, 1)?])?;
    /// assert_eq!(response.strategy.at(&form, 0), [0.0, 1.0]);
    /// assert_eq!(response.value, 0.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game has no such player, or `profile` is not one of its strategies for each player.
    pub fn best_response<T: Scalar>(
        &self,
        player: usize,
        profile: &[Strategy<T>],
    ) -> Result<BestResponse<T>, StrategyError> {
        self.check_responder(player, profile)?;
        Ok(uninterrupted(|meter| {
            Scorer::of_profile(self, profile, meter)?.best_response(player)
        }))
    }

    /// As [`best_response`](Self::best_response), but `control` can stop it.
    ///
    /// # Errors
    ///
    /// As for that method, or if `control` stops the work.
    #[doc(hidden)]
    pub fn best_response_with<T: Scalar>(
        &self,
        player: usize,
        profile: &[Strategy<T>],
        control: &Control,
    ) -> Result<BestResponse<T>, EvaluateError> {
        self.check_responder(player, profile)?;
        control.check()?;
        let meter = Meter::new(control);
        Ok(Scorer::of_profile(self, profile, &meter)?.best_response(player)?)
    }

    /// The exploitability of `profile`: its values, best-response values and NashConv.
    ///
    /// [`Evaluation`] has an example.
    ///
    /// # Errors
    ///
    /// If `profile` is not one strategy of this game for each player, in order.
    #[doc(alias = "exploitability", alias = "nash_conv")]
    pub fn evaluate<T: Scalar>(
        &self,
        profile: &[Strategy<T>],
    ) -> Result<Evaluation<T>, StrategyError> {
        self.check_profile(profile)?;
        let (evaluation, _) =
            uninterrupted(|meter| Scorer::of_profile(self, profile, meter)?.evaluate());
        Ok(evaluation)
    }

    /// As [`evaluate`](Self::evaluate), but `control` can stop it. That matters in a very large
    /// game, and with long fractions.
    ///
    /// # Errors
    ///
    /// As for that method, or if `control` stops the work.
    pub fn evaluate_with<T: Scalar>(
        &self,
        profile: &[Strategy<T>],
        control: &Control,
    ) -> Result<Evaluation<T>, EvaluateError> {
        self.check_profile(profile)?;
        control.check()?;
        let meter = Meter::new(control);
        let (evaluation, _) = Scorer::of_profile(self, profile, &meter)?.evaluate()?;
        Ok(evaluation)
    }

    /// Evaluates `profile`, and makes each player take the first best response at every set that
    /// their own moves never lead to. That changes no realization plan, and so no evaluation.
    ///
    /// It is shared by Subrosa's own solvers, and is not part of the stable API.
    ///
    /// # Errors
    ///
    /// As for [`evaluate_with`](Self::evaluate_with).
    #[doc(hidden)]
    pub fn evaluate_and_complete(
        &self,
        profile: &mut [Strategy<Rational>],
        control: &Control,
    ) -> Result<Evaluation<Rational>, EvaluateError> {
        self.check_profile(profile)?;
        control.check()?;
        let meter = Meter::new(control);
        let scorer = Scorer::of_profile(self, profile, &meter)?;
        let (evaluation, responses) = scorer.evaluate()?;
        for (player, choices) in responses.iter().enumerate() {
            for (infoset, &choice) in choices.iter().rev().enumerate() {
                if !scorer.is_reached(player, infoset) {
                    let sequences = self.treeplex(player).sequences(infoset);
                    profile[player].make_pure(sequences, choice as usize);
                }
            }
        }
        Ok(evaluation)
    }

    /// In a two-player constant-sum game, the least that `strategy` earns against any opponent.
    /// The strategy is optimal if and only if this is the game's value for its player.
    ///
    /// # Errors
    ///
    /// If the game is of another kind, or `strategy` is another game's.
    #[doc(alias = "maximin", alias = "security level")]
    pub fn guarantee<T: Scalar>(&self, strategy: &Strategy<T>) -> Result<T, StrategyError> {
        let sum = self
            .constant_sum()
            .filter(|_| self.num_players() == 2)
            .ok_or(StrategyError::NoGuarantee)?;
        let plan = strategy.realization_plan(self)?;
        let opponent = 1 - strategy.player();
        let mut plans = [Vec::new(), Vec::new()];
        plans[strategy.player()] = plan;
        let opponents_best =
            uninterrupted(|meter| Scorer::new(self, plans.into(), meter)?.best_value(opponent));
        Ok(T::from_rational(sum) - &opponents_best)
    }

    /// Each player's realization plan.
    pub(crate) fn plans<T: Scalar>(
        &self,
        profile: &[Strategy<T>],
    ) -> Result<Vec<Vec<T>>, StrategyError> {
        self.check_profile(profile)?;
        Ok(uninterrupted(|meter| {
            let plans = profile.iter().map(|strategy| plan(self, strategy, meter));
            plans.collect()
        }))
    }

    /// Refuses anything but one strategy of this game for each player, in order.
    pub(crate) fn check_profile<T: Scalar>(
        &self,
        profile: &[Strategy<T>],
    ) -> Result<(), StrategyError> {
        let players = self.num_players();
        if !profile.iter().map(Strategy::player).eq(0..players) {
            return Err(StrategyError::WrongProfile(players));
        }
        for strategy in profile {
            strategy.check_fits(self)?;
        }
        Ok(())
    }

    fn check_responder<T: Scalar>(
        &self,
        player: usize,
        profile: &[Strategy<T>],
    ) -> Result<(), StrategyError> {
        self.check_profile(profile)?;
        if player < self.num_players() {
            Ok(())
        } else {
            Err(StrategyError::UnknownPlayer(player))
        }
    }
}

pub(super) fn uninterrupted<R>(work: impl FnOnce(&Meter<'_>) -> Result<R, Interrupted>) -> R {
    work(&Meter::new(&Control::new())).expect("nobody else holds this control")
}
