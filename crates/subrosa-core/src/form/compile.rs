//! From a [`Game`] to its sequence form, in one walk.
//!
//! A sequence is the list of one player's own moves on the way to a node. Each leaf adds its
//! payoffs, weighted by chance's probability, to the entry of the players' sequences there (Koller,
//! Megiddo and von Stengel, "Fast algorithms for finding randomized strategies in game trees").

use std::sync::OnceLock;

use super::payoffs::PayoffSums;
use crate::{
    Compiled, Control, Game, GameError, LimitExceeded, Limits, Node, Rational, SequenceForm,
    Summary, Treeplex, Walk,
};

/// A game of at most this many information sets keeps their labels, for error messages. In a
/// larger one, writing them all would slow the compile.
const MOST_DESCRIBED: usize = 1_000;

/// Compiles `game` to its sequence form, within the default [`Limits`].
///
/// ```
/// let form = subrosa_core::compile(&subrosa_games::Kuhn::default())?;
/// assert_eq!(form.summary().infosets, [6, 6]);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
///
/// # Errors
///
/// If the game breaks the contract of [`Game`], lacks perfect recall, or is past a limit.
pub fn compile<G: Game>(game: &G) -> Result<Compiled<G>, GameError> {
    compile_with(game, Limits::new(), Control::new())
}

/// Compiles `game` within `limits`, reporting to `control`.
///
/// Memory grows with the sequences and the distinct payoff entries, not with the tree.
///
/// # Errors
///
/// As for [`compile`], or if `control` stops it. A game without perfect recall is refused with two
/// histories that show it.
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
    mut is_constant: bool,
) -> Result<Option<Compiled<G>>, GameError> {
    let mut walk = Walk::new(game, limits, control);
    walk.require_recall = true;
    let mut leaves = Leaves::new(game.num_players(), limits);
    let mut sum = (!is_constant).then_some(Rational::ZERO);

    while let Some(node) = walk.advance()? {
        if node != Node::Terminal {
            continue;
        }
        let payoff = |player| game.payoff(walk.state(), player);
        let last = game.num_players() - 1;
        let sum = sum.get_or_insert_with(|| (0..=last).map(payoff).sum());
        if (0..last).all(|player| payoff(player).is_zero()) && payoff(last) == *sum {
            leaves.has_zero_leaf = true;
            continue;
        }
        for player in 0..last {
            leaves.payoffs[player] = payoff(player);
        }
        leaves.payoffs[last] = payoff(last) - &*sum;
        if is_constant && !leaves.payoffs.iter().sum::<Rational>().is_zero() {
            if !sum.is_zero() {
                return Ok(None);
            }
            is_constant = false;
        }
        let (reach, sequences) = walk.leaf()?;
        let bytes = leaves.add(sequences, reach)?;
        walk.reserve(bytes)?;
    }

    let summary = Summary::after(game, &walk, sum.filter(|_| is_constant));
    let is_small = summary.infosets.iter().sum::<usize>() <= MOST_DESCRIBED;
    let descriptions = is_small.then(|| walk.labels_and_names());
    Ok(Some(Compiled {
        form: leaves.finish(summary, walk.treeplexes, descriptions),
        indexes: walk.indexes,
    }))
}

/// For each player and information set, its label and its name.
pub(crate) type Descriptions = Vec<Vec<(String, Option<String>)>>;

/// What the leaves so far add up to.
struct Leaves {
    limits: Limits,
    sums: PayoffSums,
    /// The payoffs at the current leaf, with the constant sum taken off the last.
    payoffs: Vec<Rational>,
    /// Each player's least and greatest payoff at the leaves that were added.
    extremes: Vec<(f64, f64)>,
    /// Whether some leaf was left out because those payoffs are all zero.
    has_zero_leaf: bool,
}

impl Leaves {
    fn new(players: usize, limits: Limits) -> Self {
        Self {
            limits,
            sums: PayoffSums::new(players),
            payoffs: vec![Rational::ZERO; players],
            extremes: vec![(f64::INFINITY, f64::NEG_INFINITY); players],
            has_zero_leaf: false,
        }
    }

    /// Adds the current leaf, to which chance leads with probability `reach`. Returns the bytes
    /// that this took.
    fn add(&mut self, sequences: &[u32], reach: &Rational) -> Result<usize, LimitExceeded> {
        let (entry, mut bytes) = self.sums.entry(sequences);
        for (sum, payoff) in entry.iter_mut().zip(&self.payoffs) {
            let before = sum.heap_bytes();
            *sum += reach * payoff;
            self.limits.check_digits(sum)?;
            bytes += sum.heap_bytes().saturating_sub(before);
        }
        for ((least, most), payoff) in self.extremes.iter_mut().zip(&self.payoffs) {
            let payoff = payoff.to_f64();
            *least = payoff.min(*least);
            *most = payoff.max(*most);
        }
        Ok(bytes)
    }

    fn finish(
        self,
        summary: Summary,
        treeplexes: Vec<Treeplex>,
        descriptions: Option<Descriptions>,
    ) -> SequenceForm {
        let range = |&(least, most): &(f64, f64)| {
            if self.has_zero_leaf {
                most.max(0.0) - least.min(0.0)
            } else {
                most - least
            }
        };
        let payoff_range = self.extremes.iter().map(range).fold(0.0, f64::max);
        let mut offsets = vec![Rational::ZERO; treeplexes.len()];
        if let (Some(last), Some(sum)) = (offsets.last_mut(), &summary.constant_sum) {
            *last = sum.clone();
        }
        SequenceForm {
            summary,
            treeplexes,
            payoffs: self.sums.finish(offsets),
            payoff_range,
            descriptions,
            fingerprint: OnceLock::new(),
        }
    }
}
