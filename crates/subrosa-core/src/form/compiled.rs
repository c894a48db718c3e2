//! A sequence form, linked back to its game's own keys and actions.

use std::fmt;
use std::ops::Deref;

use super::walk::InfosetIndex;
use crate::text::describe_infoset;
use crate::{Game, Scalar, SequenceForm, Strategy, StrategyError};

/// A [`SequenceForm`], to which it dereferences, and the game's own keys and actions for it.
///
/// A method that returns a slice panics at an index out of range, as indexing does.
pub struct Compiled<G: Game> {
    pub(super) form: SequenceForm,
    pub(super) indexes: Vec<InfosetIndex<G>>,
}

impl<G: Game> Compiled<G> {
    /// The keys of `player`'s information sets, by index.
    pub fn infosets(&self, player: usize) -> &[G::Infoset] {
        &self.indexes[player].keys
    }

    /// The index of `player`'s information set with this key.
    pub fn find(&self, player: usize, key: &G::Infoset) -> Option<usize> {
        self.indexes.get(player)?.find(key)
    }

    /// The actions at one of `player`'s information sets.
    pub fn actions(&self, player: usize, infoset: usize) -> &[G::Action] {
        self.indexes[player].actions(self.form.treeplex(player), infoset)
    }

    /// Writes a strategy in the game's own terms.
    ///
    /// `weight` gives each action of each information set a weight of zero or more, and the
    /// weights of a set are scaled to sum to 1.
    ///
    /// ```
    /// use subrosa_core::{Rational, compile};
    /// use subrosa_games::kuhn::{Action, Kuhn};
    ///
    /// let form = compile(&Kuhn::default())?;
    /// let always_bet = form.strategy(0, |_, action| Rational::from(u8::from(action == Action::Bet)))?;
    /// let first_set = &form.infosets(0)[0];
    /// assert_eq!(form.policy(&always_bet, first_set).unwrap()[1], (Action::Bet, Rational::ONE));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game has no such player, or a set's weights are all zero, negative or not finite.
    pub fn strategy<T: Scalar>(
        &self,
        player: usize,
        mut weight: impl FnMut(&G::Infoset, G::Action) -> T,
    ) -> Result<Strategy<T>, StrategyError> {
        let by_index = |infoset: usize, action: usize| {
            let key = &self.infosets(player)[infoset];
            weight(key, self.actions(player, infoset)[action])
        };
        Strategy::from_weights(&self.form, player, by_index).map_err(|error| self.with_key(error))
    }

    /// Names the set in `error` by its key, where the game is too large to have kept its labels.
    #[cold]
    pub(crate) fn with_key(&self, mut error: StrategyError) -> StrategyError {
        if let StrategyError::BadWeights {
            player,
            infoset,
            place,
            ..
        } = &mut error
            && self.form.descriptions.is_none()
        {
            let key = format!("{:?}", self.infosets(*player)[*infoset]);
            *place = describe_infoset(&self.summary().players[*player], &key, None);
        }
        error
    }

    /// Each action and its probability under `strategy`, at the information set with this key.
    /// It is `None` if the strategy's player has no such set, or the strategy is for another game.
    pub fn policy<T: Scalar>(
        &self,
        strategy: &Strategy<T>,
        key: &G::Infoset,
    ) -> Option<Vec<(G::Action, T)>> {
        strategy.check_fits(&self.form).ok()?;
        let infoset = self.find(strategy.player(), key)?;
        let actions = self.actions(strategy.player(), infoset).iter().copied();
        let probabilities = strategy.at(&self.form, infoset).iter().cloned();
        Some(actions.zip(probabilities).collect())
    }

    /// Drops the keys and actions.
    pub fn into_form(self) -> SequenceForm {
        self.form
    }
}

impl<G: Game> Deref for Compiled<G> {
    type Target = SequenceForm;

    fn deref(&self) -> &SequenceForm {
        &self.form
    }
}

impl<G: Game> fmt::Debug for Compiled<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiled")
            .field("summary", self.form.summary())
            .finish_non_exhaustive()
    }
}
