//! Holding part of a strategy, so that any solver can solve the rest.
//!
//! An information set whose probabilities are held is a move of chance. In the sequence form, each
//! of its sequences merges into its parent, and the payoffs that follow are multiplied by the held
//! probability. What remains is a game of the free sets alone, still with perfect recall. At its
//! equilibria nobody gains by a change at their free sets.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::evaluate::uninterrupted;
use crate::form::PayoffSums;
use crate::{
    Compiled, EvaluateError, Fingerprint, Game, Interrupted, LeafChances, Limits, Meter,
    PayoffTable, Rational, Scalar, SequenceForm, Strategy, StrategyError, Treeplex,
};

/// A game in which some information sets are held at given probabilities (node locking).
///
/// Solve [`rest`](Self::rest) with any solver, and [`complete`](Self::complete) the answer.
/// [`Compiled::fix`] makes one from the game's own keys and actions.
///
/// ```
/// use subrosa_core::{Rational, Strategy, compile};
/// # use subrosa_testkit::{Tree, q};
/// # let pennies = Tree::matrix(&[vec![q("1"), q("-1")], vec![q("-1"), q("1")]]);
///
/// // In matching pennies, hold the second player to heads three times in four.
/// let form = compile(&pennies)?;
/// let fixed = form.fix(|player, _, side| {
///     (player == 1).then(|| Rational::from(if side == 0 { 3 } else { 1 }))
/// })?;
/// let rest = fixed.rest();
/// assert_eq!(rest.summary().infosets, [1, 0]);
///
/// let mut profile = [Strategy::uniform(rest, 0)?, Strategy::uniform(rest, 1)?];
/// profile[0] = rest.best_response::<Rational>(0, &profile)?.strategy;
/// assert_eq!(form.values(&fixed.complete(&profile)?)?[0], Rational::new(1, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "node locking", alias = "lock")]
pub struct Fixed {
    whole: SequenceForm,
    rest: SequenceForm,
    players: Vec<Division>,
}

/// One player's information sets, divided into the held and the free.
#[derive(Clone, Debug)]
struct Division {
    /// The held probabilities, and uniform ones at the free sets.
    held: Strategy<Rational>,
    /// For each set of the whole game, its index in the rest, or `None` if it is held.
    in_rest: Vec<Option<usize>>,
    /// For each set of the rest, its index in the whole game.
    in_whole: Vec<usize>,
}

/// What a sequence of the whole game becomes in the rest.
#[derive(Clone)]
struct Image {
    /// The sequence of its free moves.
    sequence: u32,
    /// The probability of its held moves.
    probability: Rational,
}

impl Fixed {
    /// Holds each `(player, information set, weights)`, with one weight for each action. The
    /// weights of a set are scaled to sum to 1.
    ///
    /// # Errors
    ///
    /// If the game has no such player or set, a set comes twice, its weights are negative, all zero
    /// or of the wrong number, or their products along a play pass the default limit on digits.
    pub fn new(
        form: &SequenceForm,
        held: impl IntoIterator<Item = (usize, usize, Vec<Rational>)>,
    ) -> Result<Self, StrategyError> {
        Self::from_list(form, held.into_iter().collect())
    }

    fn from_list(
        form: &SequenceForm,
        held: Vec<(usize, usize, Vec<Rational>)>,
    ) -> Result<Self, StrategyError> {
        uninterrupted(|meter| match Self::metered(form, held, meter) {
            Ok(fixed) => Ok(Ok(fixed)),
            Err(EvaluateError::Strategy(error)) => Ok(Err(error)),
            Err(EvaluateError::Interrupted(reason)) => Err(reason),
        })
    }

    /// For Subrosa's other crates: as [`new`](Self::new), but it can be stopped.
    ///
    /// # Errors
    ///
    /// As for `new`, or if the meter's control says to stop.
    #[doc(hidden)]
    pub fn metered(
        form: &SequenceForm,
        held: Vec<(usize, usize, Vec<Rational>)>,
        meter: &Meter<'_>,
    ) -> Result<Self, EvaluateError> {
        let by_player = sets_by_player(form, held)?;
        let mut players = Vec::new();
        let mut treeplexes = Vec::new();
        let mut images = Vec::new();
        for (player, sets) in by_player.iter().enumerate() {
            let division = Division::new(form, player, sets)?;
            let (treeplex, image) = division.free_treeplex(form)?;
            players.push(division);
            treeplexes.push(treeplex);
            images.push(image);
        }
        let payoffs = merge_payoffs(form, &images, meter)?;
        let rest = form.derived(treeplexes, payoffs, fingerprint(form, &players));
        Ok(Self {
            whole: form.clone(),
            rest,
            players,
        })
    }

    /// The game as it was given.
    pub fn whole(&self) -> &SequenceForm {
        &self.whole
    }

    /// The game of the free information sets, in their order in the whole game.
    ///
    /// A profile has the same values here as its completion has there, and its NashConv here counts
    /// only changes at free sets. The fingerprint covers the held probabilities, so a checkpoint
    /// cannot be resumed with others.
    pub fn rest(&self) -> &SequenceForm {
        &self.rest
    }

    /// The held probabilities at a set of the whole game, or `None` if it is free or unknown.
    pub fn at(&self, player: usize, infoset: usize) -> Option<&[Rational]> {
        let division = self.players.get(player)?;
        let is_held = division.in_rest.get(infoset)?.is_none();
        is_held.then(|| division.held.at(&self.whole, infoset))
    }

    /// The profile of the whole game that plays `profile` at the free sets, and as held elsewhere.
    ///
    /// # Errors
    ///
    /// If `profile` is not one strategy of the [rest](Self::rest) for each player, in order.
    pub fn complete<T: Scalar>(
        &self,
        profile: &[Strategy<T>],
    ) -> Result<Vec<Strategy<T>>, StrategyError> {
        self.rest.check_profile(profile)?;
        let complete = |(free, division): (&Strategy<T>, &Division)| {
            Strategy::from_weights(&self.whole, free.player(), |infoset, action| match division
                .in_rest[infoset]
            {
                Some(in_rest) => free.at(&self.rest, in_rest)[action].clone(),
                None => T::from_rational(&division.held.at(&self.whole, infoset)[action]),
            })
        };
        profile.iter().zip(&self.players).map(complete).collect()
    }

    /// What a profile of the whole game plays at the free sets, as a profile of the rest.
    ///
    /// # Errors
    ///
    /// If `profile` is not one strategy of the whole game for each player, in order.
    pub fn restrict<T: Scalar>(
        &self,
        profile: &[Strategy<T>],
    ) -> Result<Vec<Strategy<T>>, StrategyError> {
        self.whole.check_profile(profile)?;
        let restrict = |(whole, division): (&Strategy<T>, &Division)| {
            Strategy::from_weights(&self.rest, whole.player(), |infoset, action| {
                whole.at(&self.whole, division.in_whole[infoset])[action].clone()
            })
        };
        profile.iter().zip(&self.players).map(restrict).collect()
    }
}

impl<G: Game> Compiled<G> {
    /// Holds part of a strategy, in the game's own terms. [`Fixed`] has an example.
    ///
    /// `weight(player, information set, action)` is called for every action of every set. A set is
    /// held if any of its actions gets a weight, and its other actions then get 0. The weights of
    /// a set are scaled to sum to 1.
    ///
    /// # Errors
    ///
    /// If the weights of a held set are negative or all zero, or as for [`Fixed::new`].
    pub fn fix(
        &self,
        mut weight: impl FnMut(usize, &G::Infoset, G::Action) -> Option<Rational>,
    ) -> Result<Fixed, StrategyError> {
        let mut held = Vec::new();
        for player in 0..self.num_players() {
            for (infoset, key) in self.infosets(player).iter().enumerate() {
                let weights: Vec<_> = self
                    .actions(player, infoset)
                    .iter()
                    .map(|&action| weight(player, key, action))
                    .collect();
                if weights.iter().any(Option::is_some) {
                    let weights = weights.into_iter().map(Option::unwrap_or_default);
                    held.push((player, infoset, weights.collect()));
                }
            }
        }
        Fixed::from_list(self, held).map_err(|error| self.with_key(error))
    }
}

/// For each player, the weights of each held set, which must be one for each action.
fn sets_by_player(
    form: &SequenceForm,
    held: Vec<(usize, usize, Vec<Rational>)>,
) -> Result<Vec<BTreeMap<usize, Vec<Rational>>>, StrategyError> {
    let mut by_player = vec![BTreeMap::new(); form.num_players()];
    for (player, infoset, weights) in held {
        let sets = by_player
            .get_mut(player)
            .ok_or(StrategyError::UnknownPlayer(player))?;
        let treeplex = form.treeplex(player);
        if infoset >= treeplex.num_infosets() {
            return Err(StrategyError::WrongGame(player));
        }
        if weights.len() != treeplex.sequences(infoset).len() {
            return Err(StrategyError::bad_weights(
                form,
                player,
                infoset,
                "are not one for each action",
            ));
        }
        if sets.insert(infoset, weights).is_some() {
            return Err(StrategyError::bad_weights(
                form,
                player,
                infoset,
                "are given twice",
            ));
        }
    }
    Ok(by_player)
}

impl Division {
    fn new(
        form: &SequenceForm,
        player: usize,
        weights: &BTreeMap<usize, Vec<Rational>>,
    ) -> Result<Self, StrategyError> {
        let held = Strategy::from_weights(form, player, |infoset, action| {
            weights
                .get(&infoset)
                .map_or(Rational::ONE, |weights| weights[action].clone())
        })?;
        let mut in_rest = vec![None; form.treeplex(player).num_infosets()];
        let mut in_whole = Vec::new();
        for (infoset, index) in in_rest.iter_mut().enumerate() {
            if !weights.contains_key(&infoset) {
                *index = Some(in_whole.len());
                in_whole.push(infoset);
            }
        }
        Ok(Self {
            held,
            in_rest,
            in_whole,
        })
    }

    /// The tree of the free sets, and the image in it of each sequence of the whole game.
    fn free_treeplex(&self, form: &SequenceForm) -> Result<(Treeplex, Vec<Image>), StrategyError> {
        let player = self.held.player();
        let mut treeplex = Treeplex::new();
        let mut images = vec![Image {
            sequence: 0,
            probability: Rational::ONE,
        }];
        for (infoset, (parent, sequences)) in form.treeplex(player).infosets().enumerate() {
            let parent = images[parent].clone();
            if let Some(in_rest) = self.in_rest[infoset] {
                treeplex.push(parent.sequence, sequences.len());
                images.extend(treeplex.sequences(in_rest).map(|sequence| Image {
                    sequence: sequence as u32,
                    probability: parent.probability.clone(),
                }));
                continue;
            }
            for held in self.held.at(form, infoset) {
                let probability = &parent.probability * held;
                if Limits::new().check_digits(&probability).is_err() {
                    let problem = "make a play's probability longer than the limit on digits";
                    return Err(StrategyError::bad_weights(form, player, infoset, problem));
                }
                images.push(Image {
                    sequence: parent.sequence,
                    probability,
                });
            }
        }
        Ok((treeplex, images))
    }
}

/// The payoffs of the rest, from each player's images of their sequences.
fn merge_payoffs(
    form: &SequenceForm,
    images: &[Vec<Image>],
    meter: &Meter<'_>,
) -> Result<PayoffTable, Interrupted> {
    let players = form.num_players();
    let table = form.payoffs();
    let coefficients = table.coefficients::<Rational>();
    let mut sums = PayoffSums::new(players);
    let mut sequences = vec![0; players];
    for entry in table.entries() {
        let probability = map_play(images, |player| entry.sequence(player), &mut sequences);
        if probability.is_zero() {
            continue;
        }
        let (totals, _) = sums.entry(&sequences);
        for (player, total) in totals.iter_mut().enumerate() {
            *total += &probability * &coefficients[entry.coefficient(player)];
            meter.count(1 + total.heap_bytes())?;
        }
    }
    let offsets = (0..players).map(|player| table.offset(player).clone());
    let mut merged = sums.finish(offsets.collect());
    merged.chances = table.chances().map(|whole| {
        let mut rest = LeafChances::new(players);
        for (leaf, chance) in whole.leaves() {
            let held = map_play(images, |player| leaf[player] as usize, &mut sequences);
            rest.push(&sequences, held * chance);
        }
        rest
    });
    Ok(merged)
}

/// Writes each player's sequence in the rest for a play of the whole game, and returns the
/// probability of the play's held moves.
fn map_play(
    images: &[Vec<Image>],
    in_whole: impl Fn(usize) -> usize,
    in_rest: &mut [u32],
) -> Rational {
    let mut probability = Rational::ONE;
    for (player, sequence) in in_rest.iter_mut().enumerate() {
        let image = &images[player][in_whole(player)];
        *sequence = image.sequence;
        probability *= &image.probability;
    }
    probability
}

/// A digest of the game and of what is held, or the game's own if nothing is. Checkpoints store it,
/// so the text that enters it cannot change.
fn fingerprint(form: &SequenceForm, players: &[Division]) -> Fingerprint {
    let mut text = String::new();
    for (player, division) in players.iter().enumerate() {
        for (infoset, in_rest) in division.in_rest.iter().enumerate() {
            if in_rest.is_some() {
                continue;
            }
            // Writing to a string cannot fail.
            let _ = write!(text, "\n{player} {infoset}");
            for probability in division.held.at(form, infoset) {
                let _ = write!(text, " {probability}");
            }
        }
    }
    if text.is_empty() {
        return form.fingerprint();
    }
    Fingerprint::of_bytes(format!("fixed {}{text}", form.fingerprint()).as_bytes())
}
