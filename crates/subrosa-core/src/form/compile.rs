//! From a [`Game`] to its sequence form, in one walk.

use std::fmt;
use std::ops::Deref;
use std::sync::OnceLock;

use super::payoffs::PayoffSums;
use super::walk::InfosetIndex;
use crate::{
    Control, Game, GameError, Limits, Node, Rational, Scalar, SequenceForm, Strategy,
    StrategyError, Summary, Walk,
};

/// Compiles `game` within the default [`Limits`].
pub fn compile<G: Game>(game: &G) -> Result<Compiled<G>, GameError> {
    compile_with(game, Limits::new(), Control::new())
}

/// Compiles `game` within `limits`, reporting to `control`.
///
/// Memory grows with the sequences and the distinct payoff entries, not with the tree. A game
/// without perfect recall is refused, with two histories that show it.
pub fn compile_with<G: Game>(
    game: &G,
    limits: Limits,
    control: Control,
) -> Result<Compiled<G>, GameError> {
    // The first leaf's total is taken off the last player's payoffs, on the guess that it is the
    // game's constant sum. A wrong guess nearly always shows within a few leaves.
    let mut guess_sum = true;
    loop {
        if let Some(compiled) = attempt(game, limits, control.clone(), guess_sum)? {
            return Ok(compiled);
        }
        guess_sum = false;
    }
}

/// Returns `None` if payoffs were shifted by a sum that turned out not to be constant.
fn attempt<G: Game>(
    game: &G,
    limits: Limits,
    control: Control,
    mut constant: bool,
) -> Result<Option<Compiled<G>>, GameError> {
    let players = game.num_players();
    let mut walk = Walk::new(game, limits, control);
    walk.require_recall = true;
    let mut sums = PayoffSums::new(players);
    let mut payoffs = vec![Rational::ZERO; players];
    let mut sum = (!constant).then_some(Rational::ZERO);

    while let Some(node) = walk.advance()? {
        if node != Node::Terminal {
            continue;
        }
        let payoff = |player| game.payoff(walk.state(), player);
        let last = game.num_players() - 1;
        let sum = sum.get_or_insert_with(|| (0..=last).map(payoff).sum());
        if (0..last).all(|player| payoff(player).is_zero()) && payoff(last) == *sum {
            continue;
        }
        for (player, slot) in payoffs.iter_mut().enumerate() {
            *slot = if player == last {
                payoff(player) - &*sum
            } else {
                payoff(player)
            };
        }
        if constant && !payoffs.iter().sum::<Rational>().is_zero() {
            if !sum.is_zero() {
                return Ok(None);
            }
            constant = false;
        }
        add_leaf(&mut walk, &mut sums, &payoffs, limits)?;
    }

    let summary = Summary::after(game, &walk, sum.filter(|_| constant));
    let mut offsets = vec![Rational::ZERO; players];
    offsets[players - 1] = summary.constant_sum.clone().unwrap_or_default();
    let payoffs = sums.finish(offsets);
    let form = SequenceForm {
        summary,
        treeplexes: walk.treeplexes,
        payoffs,
        fingerprint: OnceLock::new(),
    };
    Ok(Some(Compiled {
        form,
        indexes: walk.indexes,
    }))
}

fn add_leaf<G: Game>(
    walk: &mut Walk<'_, G>,
    sums: &mut PayoffSums,
    payoffs: &[Rational],
    limits: Limits,
) -> Result<(), GameError> {
    let (entry, mut bytes) = sums.entry(&walk.sequences);
    let reach = walk.reach()?;
    for (sum, payoff) in entry.iter_mut().zip(payoffs) {
        let before = sum.heap_bytes();
        *sum += reach * payoff;
        limits.check_digits(sum)?;
        bytes += sum.heap_bytes().saturating_sub(before);
    }
    Ok(walk.reserve(bytes)?)
}

/// A [`SequenceForm`], to which it dereferences, and the game's own keys and actions for it.
///
/// A method that returns a slice panics at an index out of range, as indexing does.
pub struct Compiled<G: Game> {
    form: SequenceForm,
    indexes: Vec<InfosetIndex<G>>,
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
    /// weights of a set are scaled to sum to 1. A set whose weights are all zero is an error.
    pub fn strategy<T: Scalar>(
        &self,
        player: usize,
        mut weight: impl FnMut(&G::Infoset, G::Action) -> T,
    ) -> Result<Strategy<T>, StrategyError> {
        Strategy::from_weights(&self.form, player, |infoset, action| {
            weight(
                &self.infosets(player)[infoset],
                self.actions(player, infoset)[action],
            )
        })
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
        Some(
            actions
                .zip(strategy.at(&self.form, infoset).iter().cloned())
                .collect(),
        )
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
