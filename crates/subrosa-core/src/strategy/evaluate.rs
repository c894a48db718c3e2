//! Values, best responses and exploitability.
//!
//! With the others' realization plans fixed, a player's payoff is linear in their own plan. One
//! bottom-up pass over their treeplex, taking the best action at each information set, maximises
//! it (von Stengel, "Efficient computation of behavior strategies"). No solver shares this code,
//! which is why it can check them.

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
        let plans = self.plans(profile)?;
        Ok(uninterrupted(self, |scorer| {
            (0..plans.len())
                .map(|player| scorer.dot(&scorer.gradient(player, &plans)?, &plans[player]))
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
        Ok(uninterrupted(self, |scorer| {
            scorer.best_response(player, profile)
        }))
    }

    /// As [`best_response`](Self::best_response), but `control` can stop it.
    ///
    /// # Errors
    ///
    /// As for that method, or if `control` stops the work.
    pub fn best_response_with<T: Scalar>(
        &self,
        player: usize,
        profile: &[Strategy<T>],
        control: &Control,
    ) -> Result<BestResponse<T>, EvaluateError> {
        self.check_responder(player, profile)?;
        control.check()?;
        Ok(Scorer::new(self, control).best_response(player, profile)?)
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
        Ok(uninterrupted(self, |scorer| scorer.evaluate(profile)))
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
        Ok(Scorer::new(self, control).evaluate(profile)?)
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
        let (opponents_best, _) = uninterrupted(self, |scorer| {
            scorer.maximise(opponent, scorer.gradient(opponent, &plans)?)
        });
        Ok(T::from_rational(sum) - &opponents_best)
    }

    /// Each player's realization plan.
    pub(crate) fn plans<T: Scalar>(
        &self,
        profile: &[Strategy<T>],
    ) -> Result<Vec<Vec<T>>, StrategyError> {
        self.check_profile(profile)?;
        Ok(uninterrupted(self, |scorer| scorer.plans(profile)))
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

fn uninterrupted<R>(
    form: &SequenceForm,
    work: impl FnOnce(&Scorer<'_>) -> Result<R, Interrupted>,
) -> R {
    work(&Scorer::new(form, &Control::new())).expect("nobody else holds this control")
}

/// The passes of an evaluation, on strategies that are known to fit the game.
struct Scorer<'a> {
    form: &'a SequenceForm,
    meter: Meter<'a>,
}

impl<'a> Scorer<'a> {
    fn new(form: &'a SequenceForm, control: &'a Control) -> Self {
        Self {
            form,
            meter: Meter::new(control),
        }
    }

    fn evaluate<T: Scalar>(&self, profile: &[Strategy<T>]) -> Result<Evaluation<T>, Interrupted> {
        let plans = self.plans(profile)?;
        let mut evaluation = Evaluation {
            values: Vec::new(),
            best_responses: Vec::new(),
            nash_conv: T::zero(),
        };
        for (player, plan) in plans.iter().enumerate() {
            let gradient = self.gradient(player, &plans)?;
            let value = self.dot(&gradient, plan)?;
            let (best, _) = self.maximise(player, gradient)?;
            // Rounding can put a float's best response just below its value.
            if best > value {
                evaluation.nash_conv += &(best.clone() - &value);
            }
            evaluation.values.push(value);
            evaluation.best_responses.push(best);
        }
        Ok(evaluation)
    }

    fn best_response<T: Scalar>(
        &self,
        player: usize,
        profile: &[Strategy<T>],
    ) -> Result<BestResponse<T>, Interrupted> {
        let gradient = self.gradient(player, &self.plans(profile)?)?;
        let (value, choices) = self.maximise(player, gradient)?;
        Ok(BestResponse {
            value,
            strategy: Strategy::pure(self.form.treeplex(player), player, &choices),
        })
    }

    /// Each player's realization plan.
    fn plans<T: Scalar>(&self, profile: &[Strategy<T>]) -> Result<Vec<Vec<T>>, Interrupted> {
        let mut plans = Vec::with_capacity(profile.len());
        for strategy in profile {
            let treeplex = self.form.treeplex(strategy.player());
            let mut plan = vec![T::zero(); treeplex.num_sequences()];
            plan[0] = T::one();
            for (infoset, (parent, sequences)) in treeplex.infosets().enumerate() {
                if plan[parent].is_zero() {
                    continue;
                }
                let reach = plan[parent].clone();
                let probabilities = strategy.at(self.form, infoset);
                for (weight, probability) in plan[sequences].iter_mut().zip(probabilities) {
                    *weight = reach.clone() * probability;
                    self.meter.count_digits(weight)?;
                }
            }
            self.meter.count(plan.len())?;
            plans.push(plan);
        }
        Ok(plans)
    }

    /// What each of `player`'s sequences earns at the leaves where it is their last.
    fn gradient<T: Scalar>(&self, player: usize, plans: &[Vec<T>]) -> Result<Vec<T>, Interrupted> {
        let payoffs = self.form.payoffs();
        let coefficients = payoffs.coefficients::<T>();
        let mut gradient = vec![T::zero(); self.form.treeplex(player).num_sequences()];
        gradient[0] = T::from_rational(payoffs.offset(player));
        'entries: for (turn, entry) in payoffs.entries().enumerate() {
            self.meter.count_turn(turn, plans.len())?;
            let mut term = coefficients[entry.coefficient(player)].clone();
            for (other, plan) in plans.iter().enumerate() {
                if other == player {
                    continue;
                }
                let weight = &plan[entry.sequence(other)];
                if weight.is_zero() {
                    continue 'entries;
                }
                term *= weight;
                self.meter.count_digits(&term)?;
            }
            let total = &mut gradient[entry.sequence(player)];
            *total += &term;
            self.meter.count_digits(total)?;
        }
        Ok(gradient)
    }

    /// The maximum of a linear function over `player`'s plans, and the sequence chosen at each set.
    fn maximise<T: Scalar>(
        &self,
        player: usize,
        mut gradient: Vec<T>,
    ) -> Result<(T, Vec<u32>), Interrupted> {
        let treeplex = self.form.treeplex(player);
        let mut choices = Vec::with_capacity(treeplex.num_infosets());
        for (parent, sequences) in treeplex.infosets().rev() {
            let mut best = sequences.start;
            for next in sequences.start + 1..sequences.end {
                let is_better = gradient[next] > gradient[best];
                best = std::hint::select_unpredictable(is_better, next, best);
                self.meter.count_digits(&gradient[next])?;
            }
            let value = gradient[best].clone();
            gradient[parent] += &value;
            self.meter.count_digits(&gradient[parent])?;
            choices.push(best as u32);
        }
        self.meter.count(gradient.len())?;
        Ok((gradient.swap_remove(0), choices))
    }

    fn dot<T: Scalar>(&self, gradient: &[T], plan: &[T]) -> Result<T, Interrupted> {
        let mut total = T::zero();
        for (payoff, weight) in gradient.iter().zip(plan) {
            if !weight.is_zero() {
                total += &(payoff.clone() * weight);
                self.meter.count_digits(&total)?;
            }
        }
        Ok(total)
    }
}
