//! The exact check that two plans are an equilibrium of the perturbed game for every small ε.
//!
//! It reads the user's own game and shares no code with the pivoting. For each player it shows that
//! the plan is a realization plan at every order, that no weight is below its least, and that only
//! actions that are best against the other plan have more than their least.
//!
//! With least weights everywhere, both plans then play every action, and the probability of one that
//! is not best vanishes with ε. So their limits are quasi-perfect by van Damme's definition.

use std::borrow::Cow;

use subrosa_core::{Fold, Interrupted, Meter, Rational, SequenceForm, Treeplex};

use super::{Trembles, shares};
use crate::SolveError;
use crate::linear::Fractions;

/// One player's plan, order by order, on the whole game or on its quotient.
struct Plan<'a> {
    whole: &'a SequenceForm,
    fold: Option<&'a Fold>,
    player: usize,
    orders: &'a [Fractions],
}

impl Trembles<Rational> {
    /// Fails unless `plans`, which are of the quotient if there is a `fold`, are an equilibrium of
    /// `whole` with these least weights.
    ///
    /// It returns whether each of each player's sequences ends in a best action. That is decided at
    /// every set that has an excess, or that order 0 of the player's plan does not reach.
    pub(crate) fn check(
        &self,
        whole: &SequenceForm,
        fold: Option<&Fold>,
        plans: &[Vec<Fractions>; 2],
        meter: &Meter<'_>,
    ) -> Result<Vec<Vec<bool>>, SolveError> {
        let plans = [0, 1].map(|player| Plan {
            whole,
            fold,
            player,
            orders: &plans[player],
        });
        let mut best = Vec::new();
        for plan in &plans {
            require(plan.orders.len() == self.num_orders())?;
            let has_excess = self.excesses(plan, meter)?;
            let mut is_asked = has_excess.clone();
            let weights = plan.numerators(0, meter)?;
            for (parent, sequences) in whole.treeplex(plan.player).infosets() {
                is_asked[sequences.start] |= weights[parent].is_zero();
            }
            drop(weights);
            let is_best = best_actions(&plans[1 - plan.player], &is_asked, meter)?;
            let mut sequences = has_excess.iter().zip(&is_best);
            require(sequences.all(|(&has_excess, &is_best)| is_best || !has_excess))?;
            best.push(is_best);
        }
        Ok(best)
    }

    /// Whether each sequence has more than its least weight. It fails if one has less, or if the
    /// weights at a set do not add up to their parent's.
    fn excesses(&self, plan: &Plan<'_>, meter: &Meter<'_>) -> Result<Vec<bool>, SolveError> {
        let treeplex = plan.whole.treeplex(plan.player);
        let mut has_excess = vec![false; treeplex.num_sequences()];
        for (order, fractions) in plan.orders.iter().enumerate() {
            require(fractions.denominator.is_positive())?;
            let weights = plan.numerators(order, meter)?;
            require(order > 0 || weights[0].is_positive())?;
            for (parent, sequences) in treeplex.infosets() {
                meter.count(sequences.len() * (1 + weights[parent].heap_bytes()))?;
                let played = weights[sequences].iter().filter(|weight| !weight.is_zero());
                require(played.sum::<Rational>() == weights[parent])?;
            }
            let least = self.least(plan.player, order, treeplex);
            for ((has_excess, weight), least) in has_excess.iter_mut().zip(&*weights).zip(least) {
                if !*has_excess {
                    let least = least * &fractions.denominator;
                    meter.count_digits(&least)?;
                    *has_excess = *weight != least;
                    require(!*has_excess || *weight > least)?;
                }
            }
        }
        Ok(has_excess)
    }
}

impl Plan<'_> {
    /// The numerator of each of the whole game's sequences at one order.
    fn numerators(
        &self,
        order: usize,
        meter: &Meter<'_>,
    ) -> Result<Cow<'_, [Rational]>, Interrupted> {
        let numerators = &self.orders[order].numerators;
        let Some(fold) = self.fold else {
            return Ok(numerators.into());
        };
        let mut of_member = numerators.clone();
        for (numerator, share) in of_member.iter_mut().zip(shares(fold, self.player)) {
            if share > 1 && !numerator.is_zero() {
                *numerator /= share;
            }
            meter.count_digits(numerator)?;
        }
        let sequences = 0..self.whole.treeplex(self.player).num_sequences();
        let classes = sequences.map(|sequence| fold.class(self.player, sequence));
        Ok(classes.map(|class| of_member[class].clone()).collect())
    }
}

/// Whether each sequence ends in an action that is best against the `opposing` plan. Each order
/// decides among the actions that tied at the earlier ones. Only sets with a sequence that
/// `is_asked` about are sure to be decided.
fn best_actions(
    opposing: &Plan<'_>,
    is_asked: &[bool],
    meter: &Meter<'_>,
) -> Result<Vec<bool>, Interrupted> {
    let player = 1 - opposing.player;
    let treeplex = opposing.whole.treeplex(player);
    let table = opposing.whole.payoffs();
    let coefficients = table.coefficients::<Rational>();
    let mut is_best = vec![true; treeplex.num_sequences()];
    for order in 0..opposing.orders.len() {
        let matters = still_compared(treeplex, &is_best, is_asked);
        let weights = opposing.numerators(order, meter)?;
        let mut values = vec![Rational::ZERO; is_best.len()];
        for entry in table.entries() {
            let weight = &weights[entry.sequence(opposing.player)];
            if matters[entry.sequence(player)] && !weight.is_zero() {
                let value = &mut values[entry.sequence(player)];
                *value += weight * &coefficients[entry.coefficient(player)];
                meter.count_digits(value)?;
            }
        }
        for (parent, sequences) in treeplex.infosets().rev() {
            let rivals = sequences.clone().filter(|&sequence| matters[sequence]);
            let Some(most) = rivals.map(|sequence| &values[sequence]).max().cloned() else {
                continue;
            };
            meter.count(sequences.len() * (1 + most.heap_bytes()))?;
            for sequence in sequences {
                is_best[sequence] &= values[sequence] == most;
            }
            if matters[parent] {
                values[parent] += most;
            }
        }
    }
    Ok(is_best)
}

/// The sequences whose values the next order needs: those that still tie at a set that is asked
/// about, and the best ones after those.
fn still_compared(treeplex: &Treeplex, is_best: &[bool], is_asked: &[bool]) -> Vec<bool> {
    let mut matters = vec![false; is_best.len()];
    for (parent, sequences) in treeplex.infosets() {
        let tied = &is_best[sequences.clone()];
        let is_contested = is_asked[sequences.clone()].contains(&true)
            && tied.iter().filter(|&&is_best| is_best).count() > 1;
        if is_contested || matters[parent] {
            matters[sequences].copy_from_slice(tied);
        }
    }
    matters
}

fn require(holds: bool) -> Result<(), SolveError> {
    holds.then_some(()).ok_or(SolveError::CheckFailed)
}

#[cfg(test)]
mod tests {
    use subrosa_core::{Control, compile};
    use subrosa_testkit::{Tree, TreeNode};

    use super::*;

    /// Checks plans of a game in which the first player stays safe or blunders, and the second then
    /// lets that go or punishes it. Each plan has two orders.
    fn passes(first: [[i64; 3]; 2], second: [[i64; 3]; 2]) -> bool {
        let mut game = Tree::new(2);
        let safe = game.leaf(&[0, 0]);
        let replies = vec![game.leaf(&[-1, 1]), game.leaf(&[-10, 10])];
        let blunder = game.add(TreeNode::Decision(1, 0, replies));
        game.add(TreeNode::Decision(0, 0, vec![safe, blunder]));
        let form = compile(&game).unwrap();
        let order = |weights: [i64; 3]| weights.map(Rational::from).to_vec().into();
        let plans = [first, second].map(|orders| orders.map(order).into());
        let trembles = Trembles::quasi_perfect(&form).unwrap();
        let checked = trembles.check(&form, None, &plans, &Meter::new(&Control::new()));
        checked.is_ok()
    }

    #[test]
    fn each_way_of_being_wrong_fails() {
        let safe = [[1, 1, 0], [0, -1, 1]];
        let punishing = [[1, 0, 1], [0, 1, -1]];
        assert!(passes(safe, punishing));

        let forgiving = [[1, 1, 0], [0, -1, 1]];
        assert!(!passes(safe, forgiving));
        let never_slipping = [[1, 1, 0], [0, 0, 0]];
        assert!(!passes(never_slipping, forgiving));
        let slipping_on_purpose = [[1, 1, 0], [0, -2, 2]];
        assert!(!passes(slipping_on_purpose, punishing));
        let not_adding_up = [[1, 1, 0], [0, 0, 1]];
        assert!(!passes(not_adding_up, punishing));
        let never_starting = [[0, 0, 0], [2, 1, 1]];
        assert!(!passes(never_starting, punishing));
    }
}
