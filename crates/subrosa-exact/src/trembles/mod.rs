//! Perturbed games, in which each sequence must have some least weight that vanishes with ε.
//!
//! The limit of such a game's equilibria, as ε goes to 0, is a refined equilibrium of the game.
//!
//! | Least weight | The limit |
//! |---|---|
//! | εᵈ for a sequence of `d` choices | Is quasi-perfect (Miltersen and Sørensen, "Computing a quasi-perfect equilibrium of a two-player game") |
//! | ε times its weight in a given profile | With a constant sum, earns the most against that profile that optimal strategies can |
//!
//! A plan is its least weights plus an *excess* that is not negative, and the solvers' variables are
//! the excess. Their matrices are then those of the plain game, and only the right-hand sides and
//! the objective depend on ε. So at any basis each value is a polynomial in ε, whose sign for every
//! small ε is that of its first term that is not zero. The terms of one power are called an *order*.
//! Each order is kept apart and ε never has a value, so floats need no more precision than usual.

mod check;

use subrosa_core::{
    Fold, Interrupted, Limits, Meter, Rational, Scalar, SequenceForm, Strategy, StrategyError,
    Treeplex,
};

use crate::SolveError;
use crate::compact::Compact;
use crate::error::MOST_TERMS;
use crate::linear::{Columns, Field, Fractions};
use crate::response::Response;
use crate::restriction::Restriction;

/// Floats see no value of an order above about this, so that its rounding error stays negligible.
const LARGEST_VALUE: f64 = 1e4;

/// A polynomial in ε for each of a player's sequences, by order and then by sequence.
pub(crate) type Orders<F> = Vec<Vec<F>>;

/// Both players' least weights.
#[derive(Clone)]
pub(crate) struct Trembles<F> {
    /// For each player, a column of sequences and their least weights for each order from the first.
    least: [Columns<F>; 2],
    /// Whether every sequence has a least weight, so that play is refined at every set.
    pub(crate) is_everywhere: bool,
}

/// A game's payoffs and least weights in one field.
pub(crate) trait Perturbed<F: Field> {
    fn trembles(&self) -> &Trembles<F>;

    /// What each of `player`'s sequences earns against the opponent's plan.
    fn against(&self, player: usize, plan: &[F], meter: &Meter<'_>) -> Result<Vec<F>, Interrupted>;

    /// Admits sequences with which `player` does better against the `opposing` plan than the
    /// restriction allows, and returns false if there are none.
    fn grow(
        &self,
        player: usize,
        restriction: &mut Restriction<'_>,
        opposing: &Orders<F>,
        meter: &Meter<'_>,
    ) -> Result<bool, Interrupted> {
        let treeplex = restriction.treeplex;
        if let [plan] = &opposing[..]
            && !self.trembles().is_everywhere
        {
            let earnings = self.against(player, plan, meter)?;
            return restriction.grow(&Response::new(treeplex, earnings, meter)?, meter);
        }
        let earnings = opposing
            .iter()
            .map(|plan| self.against(player, plan, meter));
        let response = Response::lexicographic(treeplex, earnings, meter)?;
        if self.trembles().is_everywhere {
            Ok(restriction.grow_everywhere(&response))
        } else {
            restriction.grow(&response, meter)
        }
    }

    /// For each player and each order from the first, what the least weights settle in the
    /// restricted game.
    fn forced(
        &self,
        restricted: &[Restriction<'_>; 2],
        compact: &[Compact; 2],
        meter: &Meter<'_>,
    ) -> Result<[Vec<Forced<F>>; 2], Interrupted> {
        let mut forced = [Vec::new(), Vec::new()];
        for (player, restriction) in restricted.iter().enumerate() {
            for order in 1..self.trembles().num_orders() {
                let mut plan = self.trembles().least(player, order, restriction.treeplex);
                let inflows = restriction.pass_down(&mut plan, meter)?;
                let earnings = self.against(1 - player, &plan, meter)?;
                forced[player].push(Forced {
                    plan,
                    inflows,
                    concessions: compact[1 - player].gather(&earnings, meter)?,
                });
            }
        }
        Ok(forced)
    }
}

/// The part of one order of a player's plan that is the same at every basis of a restricted game.
pub(crate) struct Forced<F> {
    /// The least weights, with whatever they leave over at sets that have one admitted action.
    plan: Vec<F>,
    /// The right-hand side of each of the player's [constraints](Compact::constraints).
    pub(crate) inflows: Vec<F>,
    /// What each of the opponent's compact sequences earns against `plan`.
    pub(crate) concessions: Vec<F>,
}

/// A player's plan, from each order of the `excess` weight of the compact sequences.
pub(crate) fn plan<F: Field>(
    compact: &Compact,
    forced: Vec<Forced<F>>,
    excess: &[impl AsRef<[F]>],
) -> Orders<F> {
    let mut orders = vec![compact.expand(excess[0].as_ref())];
    for (Forced { mut plan, .. }, excess) in forced.into_iter().zip(&excess[1..]) {
        for &(sequence, index) in &compact.members {
            plan[sequence] = plan[sequence].plus(&excess.as_ref()[index as usize]);
        }
        orders.push(plan);
    }
    orders
}

/// As [`plan`], with each order over the denominator that its excess has.
pub(crate) fn exact_plan(
    compact: &Compact,
    mut forced: Vec<Forced<Rational>>,
    mut excess: Vec<Fractions>,
    meter: &Meter<'_>,
) -> Result<Vec<Fractions>, Interrupted> {
    for (forced, excess) in forced.iter_mut().zip(&excess[1..]) {
        for weight in forced.plan.iter_mut().filter(|weight| !weight.is_zero()) {
            *weight *= &excess.denominator;
            meter.count_digits(weight)?;
        }
    }
    let numerators: Vec<_> = excess.iter().map(|order| &order.numerators).collect();
    let orders = plan(compact, forced, &numerators);
    for (fractions, numerators) in excess.iter_mut().zip(orders) {
        fractions.numerators = numerators;
    }
    Ok(excess)
}

impl<F: Field> Trembles<F> {
    /// The plain game, in which no sequence has a least weight.
    pub(crate) fn none() -> Self {
        Self {
            least: [Columns::new(), Columns::new()],
            is_everywhere: false,
        }
    }

    pub(crate) fn is_none(&self) -> bool {
        self.num_orders() == 1 && !self.is_everywhere
    }

    /// The orders of a plan, counting order 0, which has no least weights.
    pub(crate) fn num_orders(&self) -> usize {
        1 + self.least[0].len()
    }

    /// One order of the least weight of each of `player`'s sequences.
    fn least(&self, player: usize, order: usize, treeplex: &Treeplex) -> Vec<F> {
        let mut weights = vec![F::zero(); treeplex.num_sequences()];
        if order > 0 {
            for (sequence, weight) in self.least[player].get(order - 1) {
                weights[*sequence as usize] = weight.clone();
            }
        }
        weights
    }

    /// The same without the orders from `orders` on.
    pub(crate) fn truncated(&self, orders: usize) -> Self {
        let least = self.least.each_ref().map(|least| {
            let mut kept = Columns::new();
            for column in 0..orders - 1 {
                kept.push(least.get(column).iter().cloned());
            }
            kept
        });
        Self { least, ..*self }
    }

    /// The same with each order multiplied by a factor that suits floats' fixed tolerances, which
    /// changes no sign. A typical least weight is then as far below 1 as the largest value is above.
    pub(crate) fn balanced(
        &self,
        form: &SequenceForm,
        payoffs: &impl Perturbed<F>,
        meter: &Meter<'_>,
    ) -> Result<Self, Interrupted> {
        let mut least = [Columns::new(), Columns::new()];
        for (player, balanced) in least.iter_mut().enumerate() {
            for order in 1..self.num_orders() {
                let weights = self.least(player, order, form.treeplex(player));
                let earnings = payoffs.against(1 - player, &weights, meter)?;
                let sizes = earnings.iter().map(F::size).collect();
                let response = Response::new(form.treeplex(1 - player), sizes, meter)?;

                let column = self.least[player].get(order - 1);
                let mut sizes: Vec<f64> = column.iter().map(|(_, weight)| weight.size()).collect();
                sizes.sort_by(f64::total_cmp);
                let typical = sizes.get(sizes.len() / 2).copied().unwrap_or(1.0);
                let largest = response.values[0].max(sizes.last().copied().unwrap_or(1.0));
                let factor = (LARGEST_VALUE / largest).min((typical * largest).sqrt().recip());
                let factor = F::from_f64(if factor.is_normal() { factor } else { 1.0 });
                let scaled = |(sequence, weight): &(u32, F)| (*sequence, weight.times(&factor));
                balanced.push(column.iter().map(scaled));
            }
        }
        Ok(Self { least, ..*self })
    }
}

impl Trembles<Rational> {
    /// The least weight εᵈ for each sequence of `d` choices. A set with one action is no choice.
    pub(crate) fn quasi_perfect(form: &SequenceForm) -> Result<Self, SolveError> {
        let depths = [0, 1].map(|player| {
            let treeplex = form.treeplex(player);
            let mut depths = vec![0; treeplex.num_sequences()];
            for (parent, sequences) in treeplex.infosets() {
                let depth = depths[parent] + usize::from(sequences.len() > 1);
                depths[sequences].fill(depth);
            }
            depths
        });
        let depth = depths.iter().flatten().copied().max().unwrap_or(0);
        let sequences = depths[0].len() + depths[1].len();
        if (1 + depth as u64) * sequences as u64 > MOST_TERMS {
            return Err(SolveError::TooDeep { depth, sequences });
        }
        let least = depths.map(|depths| {
            let chosen = (0..).zip(&depths).filter(|&(_, &depth)| depth > 0);
            let weights = chosen.map(|(sequence, depth)| (depth - 1, sequence, Rational::ONE));
            Columns::collect(depth, Rational::ZERO, weights)
        });
        Ok(Self {
            least,
            is_everywhere: true,
        })
    }

    /// The least weight of ε times each sequence's weight in `profile`.
    pub(crate) fn towards(
        form: &SequenceForm,
        profile: &[Strategy<Rational>],
        limits: Limits,
    ) -> Result<Self, SolveError> {
        if !profile.iter().map(Strategy::player).eq(0..2) {
            return Err(StrategyError::WrongProfile(2).into());
        }
        let mut trembles = Self::none();
        for (strategy, least) in profile.iter().zip(&mut trembles.least) {
            strategy
                .check_digits(form, limits)
                .map_err(SolveError::LongFractions)?;
            let weights = (0..).zip(strategy.realization_plan(form)?);
            least.push(weights.filter(|(_, weight)| !weight.is_zero()));
        }
        Ok(trembles)
    }

    /// The same least weights on the quotient, if they are alike within each class.
    pub(crate) fn folded(
        &self,
        whole: &SequenceForm,
        fold: &Fold,
        meter: &Meter<'_>,
    ) -> Result<Option<Self>, Interrupted> {
        let mut least = [Columns::new(), Columns::new()];
        for (player, folded) in least.iter_mut().enumerate() {
            for order in 1..self.num_orders() {
                let shares = shares(fold, player);
                let weights = self.least(player, order, whole.treeplex(player));
                let mut of_class = vec![None; shares.len()];
                for (sequence, weight) in weights.iter().enumerate() {
                    meter.count_digits(weight)?;
                    if *of_class[fold.class(player, sequence)].get_or_insert(weight) != weight {
                        return Ok(None);
                    }
                }
                let classes = (0..).zip(of_class.into_iter().flatten().zip(shares));
                let classes = classes.filter(|(_, (weight, _))| !weight.is_zero());
                folded.push(
                    classes.map(|(class, (weight, share))| (class, weight * Rational::from(share))),
                );
            }
        }
        Ok(Some(Self { least, ..*self }))
    }

    /// The same in another field.
    pub(crate) fn converted<F: Field>(
        &self,
        meter: &Meter<'_>,
    ) -> Result<Trembles<F>, Interrupted> {
        let mut least = [Columns::new(), Columns::new()];
        for (exact, converted) in self.least.iter().zip(&mut least) {
            for column in (0..exact.len()).map(|column| exact.get(column)) {
                meter.count(column.len())?;
                let entries = column.iter();
                converted.push(entries.map(|(row, weight)| (*row, F::from_rational(weight))));
            }
        }
        Ok(Trembles {
            least,
            is_everywhere: self.is_everywhere,
        })
    }
}

/// `strategy` in fractions. Floats are rounded by [`Strategy::to_exact`].
pub(crate) fn exactly<T: Scalar>(
    form: &SequenceForm,
    strategy: &Strategy<T>,
) -> Result<Strategy<Rational>, StrategyError> {
    let exact = (strategy as &dyn std::any::Any).downcast_ref::<Strategy<Rational>>();
    exact.map_or_else(
        || strategy.to_f64().to_exact(form),
        |exact| Ok(exact.clone()),
    )
}

/// For each of `player`'s sequences in the quotient, its weight over that of each of its members.
fn shares(fold: &Fold, player: usize) -> Vec<u32> {
    let treeplex = fold.form().treeplex(player);
    let mut shares = vec![1; treeplex.num_sequences()];
    for (parent, sequences) in treeplex.infosets() {
        for sequence in sequences {
            shares[sequence] = shares[parent] * fold.multiplicity(player, sequence);
        }
    }
    shares
}
