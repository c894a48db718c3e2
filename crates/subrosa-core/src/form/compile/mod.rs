//! From a [`Game`] to its sequence form, in one walk.
//!
//! A sequence is the list of one player's own moves on the way to a node. Each leaf adds its
//! payoffs, weighted by chance's probability, to the entry of the players' sequences there (Koller,
//! Megiddo and von Stengel, "Fast algorithms for finding randomized strategies in game trees").

mod leaves;
mod parallel;
mod schedule;

pub use parallel::{compile_in_pieces, compile_parallel};

use crate::{Compiled, Control, Game, GameError, Limits, Node, Rational, Summary, Walk};
use leaves::Leaves;

/// For each player and information set, its label and its name.
pub(crate) type Descriptions = Vec<Vec<(String, Option<String>)>>;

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
/// Memory grows with the sequences and the distinct payoff entries, not with the tree. It runs on
/// the caller's thread, and [`compile_parallel`] gives the same result on all cores.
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
    Compiler::drive(game, limits, &control, &|compiler| {
        compiler.visit(u64::MAX).map(drop)
    })
}

/// Whether two numbers are equal, which most often shows in how they are stored.
#[inline(always)]
fn is_same(left: &Rational, right: &Rational) -> bool {
    let stored = left.stored_pair();
    (stored.is_some() && stored == right.stored_pair()) || left == right
}

/// Why a walk ended before its last node.
enum Stop {
    /// Payoffs were shifted by a sum that turned out not to be constant.
    WrongSum,
    Failed(GameError),
}

impl<E: Into<GameError>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// A walk, and what its leaves add up to.
struct Compiler<'g, G: Game> {
    game: &'g G,
    walk: Walk<'g, G>,
    leaves: Leaves,
}

impl<'g, G: Game> Compiler<'g, G> {
    fn new(game: &'g G, limits: Limits, control: Control, leaves: Leaves) -> Self {
        let mut walk = Walk::new(game, limits, control);
        walk.require_recall = true;
        Self { game, walk, leaves }
    }

    /// Compiles `game`, with `visit_all` to take a compiler through the whole tree.
    fn drive(
        game: &'g G,
        limits: Limits,
        control: &Control,
        visit_all: &dyn Fn(&mut Self) -> Result<(), Stop>,
    ) -> Result<Compiled<G>, GameError> {
        // The first leaf's total is taken off the last player's payoffs, on the guess that it is
        // the game's constant sum. A wrong guess nearly always shows within a few leaves.
        let mut guess_sum = true;
        loop {
            let leaves = Leaves::new(game.num_players(), limits, guess_sum);
            let mut compiler = Self::new(game, limits, control.clone(), leaves);
            match visit_all(&mut compiler) {
                Ok(()) => {
                    let mut compiled = compiler.finish();
                    compiled.form.keep_chances(game, control)?;
                    return Ok(compiled);
                }
                Err(Stop::WrongSum) => guess_sum = false,
                Err(Stop::Failed(error)) => return Err(error),
            }
        }
    }

    /// Visits up to `nodes` more nodes. Returns whether the walk came to its end.
    // One copy serves every caller, since this is most of the code that is built for each game.
    #[inline(never)]
    fn visit(&mut self, nodes: u64) -> Result<bool, Stop> {
        for _ in 0..nodes {
            match self.walk.advance()? {
                Some(Node::Terminal) => self.visit_leaf()?,
                Some(_) => {}
                None => return Ok(true),
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn visit_leaf(&mut self) -> Result<(), Stop> {
        let payoff = |player| self.game.payoff(self.walk.state(), player);
        let last = self.game.num_players() - 1;
        let leaves = &mut self.leaves;
        let shift = leaves
            .shift
            .get_or_insert_with(|| (0..=last).map(payoff).sum());
        let first_paid = (0..last)
            .map(|player| (player, payoff(player)))
            .find(|(_, payoff)| !payoff.is_zero());
        let last_payoff = payoff(last);
        match first_paid {
            None if is_same(&last_payoff, shift) => {
                leaves.has_zero_leaf = true;
                return Ok(());
            }
            None => leaves.payoffs.fill(Rational::ZERO),
            Some((first, first_payoff)) => {
                leaves.payoffs[..first].fill(Rational::ZERO);
                leaves.payoffs[first] = first_payoff;
                for player in first + 1..last {
                    leaves.payoffs[player] = payoff(player);
                }
            }
        }
        leaves.payoffs[last] = last_payoff - &*shift;

        let before = leaves.bytes();
        leaves.check_sum()?;
        let (reach, sequences) = self.walk.leaf()?;
        leaves.add(sequences, reach)?;
        Ok(self.walk.recount(before, leaves.bytes())?)
    }

    fn finish(self) -> Compiled<G> {
        let Self { game, walk, leaves } = self;
        let summary = Summary::after(game, &walk, leaves.constant_sum());
        let is_small = summary.total_infosets() <= MOST_DESCRIBED;
        let descriptions = is_small.then(|| walk.labels_and_names());
        Compiled {
            form: leaves.finish(summary, walk.treeplexes, descriptions),
            indexes: walk.indexes,
        }
    }
}
