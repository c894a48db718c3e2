//! From a solution's entries back to strategies.

use subrosa_core::{
    Compiled, Control, Fingerprint, Fixed, Game, Meter, Rational, Scalar, SequenceForm, Strategy,
};

use super::entries::Probability;
use super::names::{GameNames, Names};
use super::{ActionEntry, InfosetEntry, Solution, SolutionError};
use crate::write::words::is_same_exported;

/// How far a set's floats may sum from 1.
const ROUNDING: f64 = 1e-6;

/// A solution's entries, placed in a game and checked to be distributions.
pub(super) struct Placed<'s> {
    /// By player and information set. It is `None` for a set that is not listed.
    sets: Vec<Vec<Option<Distribution<'s>>>>,
    /// Each action whose label is not that of its index.
    pub(super) mislabelled: Vec<Mislabelled>,
}

struct Distribution<'s> {
    is_fixed: bool,
    /// The index of each listed action, and its entry.
    actions: Vec<(usize, &'s ActionEntry)>,
}

pub(super) struct Mislabelled {
    pub(super) error: SolutionError,
    /// Whether the label is another action's. If not, the action may only have been renamed.
    is_anothers: bool,
}

impl Solution {
    /// Each player's strategy, in floats or exact numbers, whichever the file holds.
    ///
    /// A file of floats becomes exact by [`Strategy::to_exact`]. Information sets are matched by
    /// label, and a solution of a game also fits that game's exported `.efg`, and the reverse.
    ///
    /// # Errors
    ///
    /// If the fingerprint is another game's, a set is missing or unknown, its probabilities are
    /// not a distribution, or an action's label contradicts its index.
    pub fn strategies<G: Game, T: Scalar>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
    ) -> Result<Vec<Strategy<T>>, SolutionError> {
        self.profile(&GameNames { game, compiled })
    }

    /// Every listed information set, held at its probabilities, for solving the rest of the game.
    /// Floats become the simple fractions or short decimals that they stand for, or else keep
    /// their exact values, with a set's largest taking up the difference from 1.
    ///
    /// # Errors
    ///
    /// As for [`strategies`](Self::strategies), except that sets may be missing.
    pub fn to_fixed<G: Game>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
    ) -> Result<Fixed, SolutionError> {
        self.to_fixed_with(game, compiled, &Control::new())
    }

    /// For `subrosa`: the same, which stops when `control` says to.
    ///
    /// # Errors
    ///
    /// As for [`to_fixed`](Self::to_fixed), or if it is stopped.
    #[doc(hidden)]
    pub fn to_fixed_with<G: Game>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
        control: &Control,
    ) -> Result<Fixed, SolutionError> {
        self.place_unambiguously(&GameNames { game, compiled })?
            .fixed(compiled, |_| true, control)
    }

    /// For `subrosa`: the [`strategies`](Self::strategies), except that a player who has no
    /// listed set plays uniformly.
    #[doc(hidden)]
    pub fn opponents<G: Game>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
    ) -> Result<Vec<Strategy<Rational>>, SolutionError> {
        self.opponents_named(&GameNames { game, compiled })
    }

    fn opponents_named(&self, names: &dyn Names) -> Result<Vec<Strategy<Rational>>, SolutionError> {
        let placed = self.place_unambiguously(names)?;
        let mut profile = Vec::new();
        for (player, sets) in placed.sets.iter().enumerate() {
            profile.push(if sets.iter().any(Option::is_some) {
                self.check_lists_all(&placed, names, player)?;
                placed.strategy(names.form(), player)?
            } else {
                Strategy::uniform(names.form(), player)?
            });
        }
        Ok(profile)
    }

    fn profile<T: Scalar>(&self, names: &dyn Names) -> Result<Vec<Strategy<T>>, SolutionError> {
        let placed = self.place_unambiguously(names)?;
        self.check_complete(&placed, names)?;
        placed.profile(names.form())
    }

    /// The entries, unless they are for a game with another fingerprint.
    pub(super) fn entries_for(
        &self,
        fingerprint: impl FnOnce() -> Fingerprint,
    ) -> Result<&[InfosetEntry], SolutionError> {
        let entries = self.document.strategy.as_ref();
        let entries = entries.ok_or(SolutionError::NoStrategy)?;
        if let Some(stored) = self.document.fingerprint.clone() {
            let actual = fingerprint().to_string();
            if stored != actual {
                return Err(SolutionError::WrongGame { stored, actual });
            }
        }
        Ok(entries)
    }

    pub(super) fn place(&self, names: &dyn Names) -> Result<Placed<'_>, SolutionError> {
        let mut mislabelled = Vec::new();
        let mut sets = Vec::new();
        for (player, matches) in self.matches(names)?.into_iter().enumerate() {
            let mut own = Vec::with_capacity(matches.len());
            for (infoset, entry) in matches.into_iter().enumerate() {
                let set = Set {
                    names,
                    player,
                    infoset,
                };
                let read = |entry| set.distribution(entry, &mut mislabelled);
                own.push(entry.map(read).transpose()?);
            }
            sets.push(own);
        }
        Ok(Placed { sets, mislabelled })
    }

    /// Refuses a wrong label, unless a fingerprint shows that the action has just been renamed.
    fn place_unambiguously(&self, names: &dyn Names) -> Result<Placed<'_>, SolutionError> {
        let mut placed = self.place(names)?;
        let has_fingerprint = self.document.fingerprint.is_some();
        let mut mislabelled = std::mem::take(&mut placed.mislabelled).into_iter();
        match mislabelled.find(|action| action.is_anothers || !has_fingerprint) {
            Some(action) => Err(action.error),
            None => Ok(placed),
        }
    }

    /// Refuses a solution that leaves out a set, unless it is partial.
    pub(super) fn check_complete(
        &self,
        placed: &Placed<'_>,
        names: &dyn Names,
    ) -> Result<(), SolutionError> {
        (0..placed.sets.len()).try_for_each(|player| self.check_lists_all(placed, names, player))
    }

    fn check_lists_all(
        &self,
        placed: &Placed<'_>,
        names: &dyn Names,
        player: usize,
    ) -> Result<(), SolutionError> {
        let missing = placed.sets[player].iter().position(Option::is_none);
        let Some(infoset) = missing.filter(|_| !self.document.partial) else {
            return Ok(());
        };
        let set = Set {
            names,
            player,
            infoset,
        };
        Err(set.error("is missing".to_owned()))
    }
}

impl Placed<'_> {
    /// The strategies, which are uniform at the sets that are not listed.
    pub(super) fn profile<T: Scalar>(
        &self,
        form: &SequenceForm,
    ) -> Result<Vec<Strategy<T>>, SolutionError> {
        (0..self.sets.len())
            .map(|player| self.strategy(form, player))
            .collect()
    }

    /// The sets that the solution says were held fixed, if there are any.
    pub(super) fn stated_fixed(
        &self,
        form: &SequenceForm,
        control: &Control,
    ) -> Result<Option<Fixed>, SolutionError> {
        let mut listed = self.sets.iter().flatten().flatten();
        if !listed.any(|set| set.is_fixed) {
            return Ok(None);
        }
        self.fixed(form, |set| set.is_fixed, control).map(Some)
    }

    fn fixed(
        &self,
        form: &SequenceForm,
        is_held: fn(&Distribution<'_>) -> bool,
        control: &Control,
    ) -> Result<Fixed, SolutionError> {
        let mut held = Vec::new();
        for (player, sets) in self.sets.iter().enumerate() {
            for (infoset, set) in sets.iter().enumerate() {
                if let Some(set) = set.as_ref().filter(|set| is_held(set)) {
                    let width = form.treeplex(player).sequences(infoset).len();
                    held.push((player, infoset, set.fractions(width)));
                }
            }
        }
        Ok(Fixed::metered(form, held, &Meter::new(control))?)
    }

    fn strategy<T: Scalar>(
        &self,
        form: &SequenceForm,
        player: usize,
    ) -> Result<Strategy<T>, SolutionError> {
        let wants_floats = T::zero().as_exact().is_none();
        let is_exact = |set: &Option<Distribution<'_>>| set.as_ref().is_some_and(|s| s.is_exact());
        if wants_floats || self.sets[player].iter().all(is_exact) {
            return self.strategy_as_stored(form, player);
        }
        let rounded = self
            .strategy_as_stored::<f64>(form, player)?
            .to_exact(form)?;
        let weight = |infoset, action: usize| T::from_rational(&rounded.at(form, infoset)[action]);
        Ok(Strategy::from_weights(form, player, weight)?)
    }

    fn strategy_as_stored<T: Scalar>(
        &self,
        form: &SequenceForm,
        player: usize,
    ) -> Result<Strategy<T>, SolutionError> {
        let treeplex = form.treeplex(player);
        let mut weights = vec![T::zero(); treeplex.num_sequences()];
        for (set, (_, sequences)) in self.sets[player].iter().zip(treeplex.infosets()) {
            for &(index, action) in set.iter().flat_map(|set| &set.actions) {
                weights[sequences.start + index] = match &action.probability {
                    Probability::Exact(exact) => T::from_rational(exact),
                    Probability::Float(float) => T::from_f64(*float).unwrap_or_else(T::zero),
                };
            }
        }
        Ok(Strategy::from_realization_plan(form, player, weights)?)
    }
}

impl Distribution<'_> {
    fn is_exact(&self) -> bool {
        let mut actions = self.actions.iter();
        actions.all(|(_, action)| action.exact_probability().is_some())
    }

    /// The total, if it is not 1.
    fn wrong_total(&self) -> Option<String> {
        let actions = self.actions.iter().map(|(_, action)| action);
        if self.is_exact() {
            let total: Rational = actions.filter_map(|a| a.exact_probability()).sum();
            (total != Rational::ONE).then(|| total.to_string())
        } else {
            let total: f64 = actions.map(|action| action.probability()).sum();
            ((total - 1.0).abs() > ROUNDING).then(|| total.to_string())
        }
    }

    /// The probability of each of the set's `width` actions.
    fn fractions(&self, width: usize) -> Vec<Rational> {
        let actions = self.actions.iter().map(|(_, action)| action);
        let listed: Vec<Rational> = if self.is_exact() {
            let exact = actions.filter_map(|action| action.exact_probability());
            exact.cloned().collect()
        } else {
            let floats: Vec<f64> = actions.map(|action| action.probability()).collect();
            as_fractions(&floats)
        };
        let mut fractions = vec![Rational::ZERO; width];
        for (&(index, _), fraction) in self.actions.iter().zip(listed) {
            fractions[index] = fraction;
        }
        fractions
    }
}

/// One of the game's information sets.
struct Set<'n> {
    names: &'n dyn Names,
    player: usize,
    infoset: usize,
}

impl Set<'_> {
    fn distribution<'s>(
        &self,
        entry: &'s InfosetEntry,
        mislabelled: &mut Vec<Mislabelled>,
    ) -> Result<Distribution<'s>, SolutionError> {
        let mut is_listed = vec![false; self.width()];
        let mut actions = Vec::with_capacity(entry.actions.len());
        for action in &entry.actions {
            let index = self.index_of(action)?;
            if std::mem::replace(&mut is_listed[index], true) {
                return Err(self.error(format!("lists {:?} twice", self.action_label(index))));
            }
            let probability = action.probability();
            if probability.is_nan() {
                return Err(self.error("has a probability that is not a number".to_owned()));
            }
            if probability < 0.0
                || action
                    .exact_probability()
                    .is_some_and(Rational::is_negative)
            {
                return Err(self.error("has a negative probability".to_owned()));
            }
            mislabelled.extend(self.check_label(index, &action.label));
            actions.push((index, action));
        }
        let distribution = Distribution {
            is_fixed: entry.fixed,
            actions,
        };
        match distribution.wrong_total() {
            Some(total) => Err(self.error(format!("has probabilities that sum to {total}, not 1"))),
            None => Ok(distribution),
        }
    }

    fn index_of(&self, action: &ActionEntry) -> Result<usize, SolutionError> {
        let label = &action.label;
        match action.index {
            Some(index) if index < self.width() => Ok(index),
            Some(index) => Err(self.error(format!("has no action index {index}"))),
            None => match self.labelled(label)[..] {
                [index] => Ok(index),
                [] => {
                    let known = (0..self.width().min(20)).map(|index| self.action_label(index));
                    let known: Vec<String> = known.collect();
                    Err(self.error(format!("has no action {label:?}; it offers {known:?}")))
                }
                _ => Err(self.error(format!("has several actions {label:?}; give an index"))),
            },
        }
    }

    /// An empty label is one that was left out.
    fn check_label(&self, index: usize, label: &str) -> Option<Mislabelled> {
        if label.is_empty() || self.has_label(index, label) {
            return None;
        }
        let actual = self.action_label(index);
        Some(Mislabelled {
            error: self.error(format!(
                "lists action index {index} as {label:?}, but that action is {actual:?}"
            )),
            is_anothers: !self.labelled(label).is_empty(),
        })
    }

    /// The actions with exactly this label, or if there are none, those that an export may give it.
    fn labelled(&self, label: &str) -> Vec<usize> {
        let is_exact = |&index: &usize| self.action_label(index) == label;
        let exact: Vec<usize> = (0..self.width()).filter(is_exact).collect();
        if !exact.is_empty() {
            return exact;
        }
        (0..self.width())
            .filter(|&index| self.has_label(index, label))
            .collect()
    }

    /// Whether the action has this label, allowing for what an export does to labels: it cleans
    /// them, and adds `_` and the action's position to one that is empty or repeated.
    fn has_label(&self, index: usize, label: &str) -> bool {
        is_same_exported(&self.action_label(index), label, index + 1)
    }

    fn width(&self) -> usize {
        let treeplex = self.names.form().treeplex(self.player);
        treeplex.sequences(self.infoset).len()
    }

    fn action_label(&self, index: usize) -> String {
        self.names.action_label(self.player, self.infoset, index)
    }

    fn error(&self, problem: String) -> SolutionError {
        SolutionError::BadInfoset {
            player: self.player,
            infoset: self.names.label(self.player, self.infoset),
            place: self.names.describe(self.player, self.infoset),
            problem,
        }
    }
}

/// Exact probabilities for floats that nearly sum to 1. The simplest fractions would give every set
/// of a CFR answer a denominator of its own, and sums over the game thousands of digits. So unless
/// those are small, each float is read by itself, and the largest takes up the difference from 1.
fn as_fractions(floats: &[f64]) -> Vec<Rational> {
    let is_small = |fraction: &Rational| fraction.denominator() <= Rational::from(1_000);
    if let Ok(simplest) = Rational::from_probabilities(floats)
        && simplest.iter().all(is_small)
    {
        return simplest;
    }
    let read = |&float: &f64| Rational::from_payoff(float).unwrap_or_default();
    let mut fractions: Vec<Rational> = floats.iter().map(read).collect();
    let missing = Rational::ONE - fractions.iter().sum::<Rational>();
    if let Some(largest) = fractions.iter_mut().max() {
        *largest += missing;
    }
    fractions
}
