//! The passes of an evaluation, on strategies that are known to fit the game.
//!
//! With the others' realization plans fixed, a player's payoff is linear in their own plan. One
//! bottom-up pass over their treeplex, taking the best action at each information set, maximises
//! it (von Stengel, "Efficient computation of behavior strategies"). No solver shares this code,
//! which is why it can check them.

use super::scaled::Scaled;
use crate::{BestResponse, Evaluation, Interrupted, Meter, Scalar, SequenceForm, Strategy};

/// A game with a realization plan for each player.
pub(super) struct Scorer<'a, T: Scalar> {
    form: &'a SequenceForm,
    meter: &'a Meter<'a>,
    coefficients: Scaled<'a, T>,
    plans: Vec<Scaled<'a, T>>,
}

/// What each of a player's sequences earns at the leaves where it is their last.
type Gradient<T> = Scaled<'static, T>;

/// The sequence that a best response plays at each information set, from the last set to the first.
pub(super) type Choices = Vec<u32>;

impl<'a, T: Scalar> Scorer<'a, T> {
    pub(super) fn new(
        form: &'a SequenceForm,
        plans: Vec<Vec<T>>,
        meter: &'a Meter<'a>,
    ) -> Result<Self, Interrupted> {
        let mut coefficients = Scaled::plain(form.payoffs().coefficients::<T>());
        let mut plans: Vec<_> = plans.into_iter().map(Scaled::plain).collect();
        if plans.iter().any(Scaled::has_long_fractions) {
            coefficients.clear_denominators(meter)?;
            for plan in &mut plans {
                plan.clear_denominators(meter)?;
            }
        }
        Ok(Self {
            form,
            meter,
            coefficients,
            plans,
        })
    }

    pub(super) fn of_profile(
        form: &'a SequenceForm,
        profile: &[Strategy<T>],
        meter: &'a Meter<'a>,
    ) -> Result<Self, Interrupted> {
        let plans = profile.iter().map(|strategy| plan(form, strategy, meter));
        Self::new(form, plans.collect::<Result<_, _>>()?, meter)
    }

    /// Whether `player`'s own moves can lead to `infoset`.
    pub(super) fn is_reached(&self, player: usize, infoset: usize) -> bool {
        let parent = self.form.treeplex(player).parent(infoset);
        !self.plans[player].values[parent].is_zero()
    }

    /// The evaluation, and each player's best response.
    pub(super) fn evaluate(&self) -> Result<(Evaluation<T>, Vec<Choices>), Interrupted> {
        let mut evaluation = Evaluation {
            values: Vec::new(),
            best_responses: Vec::new(),
            nash_conv: T::zero(),
        };
        let mut responses = Vec::new();
        for player in 0..self.plans.len() {
            let gradient = self.gradient(player)?;
            let value = self.dot(&gradient, player)?;
            let (best, choices) = self.maximise(gradient, player)?;
            // Rounding can put a float's best response just below its value.
            if best > value {
                evaluation.nash_conv += &(best.clone() - &value);
            }
            evaluation.values.push(value);
            evaluation.best_responses.push(best);
            responses.push(choices);
        }
        Ok((evaluation, responses))
    }

    pub(super) fn value(&self, player: usize) -> Result<T, Interrupted> {
        self.dot(&self.gradient(player)?, player)
    }

    pub(super) fn best_value(&self, player: usize) -> Result<T, Interrupted> {
        let (value, _) = self.maximise(self.gradient(player)?, player)?;
        Ok(value)
    }

    pub(super) fn best_response(&self, player: usize) -> Result<BestResponse<T>, Interrupted> {
        let (value, choices) = self.maximise(self.gradient(player)?, player)?;
        Ok(BestResponse {
            value,
            strategy: Strategy::pure(self.form.treeplex(player), player, &choices),
        })
    }

    fn gradient(&self, player: usize) -> Result<Gradient<T>, Interrupted> {
        let payoffs = self.form.payoffs();
        let coefficients = &*self.coefficients.values;
        let mut scale = self.coefficients.scale.clone();
        let mut others = Vec::new();
        for (other, plan) in self.plans.iter().enumerate() {
            if other != player {
                scale *= &plan.scale;
                others.push((other, &*plan.values));
            }
        }

        let mut gradient = vec![T::zero(); self.form.treeplex(player).num_sequences()];
        gradient[0] = T::from_rational(payoffs.offset(player)) * &scale;
        'entries: for (turn, entry) in payoffs.entries().enumerate() {
            self.meter.count_turn(turn, self.plans.len())?;
            let mut term = coefficients[entry.coefficient(player)].clone();
            for &(other, plan) in &others {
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
        Ok(Scaled {
            values: gradient.into(),
            scale,
        })
    }

    /// The maximum of a linear function over `player`'s plans, and the choices that attain it.
    fn maximise(&self, gradient: Gradient<T>, player: usize) -> Result<(T, Choices), Interrupted> {
        let treeplex = self.form.treeplex(player);
        let mut values = gradient.values.into_owned();
        let mut choices = Vec::with_capacity(treeplex.num_infosets());
        for (parent, sequences) in treeplex.infosets().rev() {
            let mut best = sequences.start;
            for next in sequences.start + 1..sequences.end {
                let is_better = values[next] > values[best];
                best = std::hint::select_unpredictable(is_better, next, best);
                self.meter.count_digits(&values[next])?;
            }
            let value = values[best].clone();
            values[parent] += &value;
            self.meter.count_digits(&values[parent])?;
            choices.push(best as u32);
        }
        self.meter.count(values.len())?;
        Ok((values.swap_remove(0) / &gradient.scale, choices))
    }

    /// The value of a linear function at `player`'s plan.
    fn dot(&self, gradient: &Gradient<T>, player: usize) -> Result<T, Interrupted> {
        let plan = &self.plans[player];
        let mut total = T::zero();
        for (payoff, weight) in gradient.values.iter().zip(&*plan.values) {
            if !weight.is_zero() {
                total += &(payoff.clone() * weight);
                self.meter.count_digits(&total)?;
            }
        }
        Ok(total / &gradient.scale / &plan.scale)
    }
}

/// The realization plan of `strategy`.
pub(super) fn plan<T: Scalar>(
    form: &SequenceForm,
    strategy: &Strategy<T>,
    meter: &Meter<'_>,
) -> Result<Vec<T>, Interrupted> {
    let treeplex = form.treeplex(strategy.player());
    let mut plan = vec![T::zero(); treeplex.num_sequences()];
    plan[0] = T::one();
    for (parent, sequences) in treeplex.infosets() {
        if plan[parent].is_zero() {
            continue;
        }
        let reach = plan[parent].clone();
        let probabilities = &strategy.by_sequence()[sequences.clone()];
        for (weight, probability) in plan[sequences].iter_mut().zip(probabilities) {
            *weight = reach.clone() * probability;
            meter.count_digits(weight)?;
        }
    }
    meter.count(plan.len())?;
    Ok(plan)
}
