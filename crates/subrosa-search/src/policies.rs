//! The two parts of a search that a caller can replace.

use subrosa_core::{Drawable, Game, Observed, Random, View};

/// Determinization: how a search draws hidden states. The methods are those of [`Drawable`], with
/// probabilities of your own.
#[doc(alias = "determinization")]
pub trait Prior<G: Observed> {
    /// What a view implies, worked out once for each search.
    type Belief;

    /// The belief of the seat whose view this is.
    fn belief(&mut self, game: &G, view: &View<G>) -> Self::Belief;

    /// Draws a state in the seat's information set. [`ManyTrees`](crate::Variant::ManyTrees) asks
    /// for the history in `moves`, and infers nothing if that is left empty.
    fn draw(
        &mut self,
        game: &G,
        belief: &Self::Belief,
        random: &mut Random,
        moves: Option<&mut Vec<G::Action>>,
    ) -> G::State;
}

/// How a search plays on from the edge of its tree.
///
/// The state is a drawn one, so a policy may look at all of it. One that lets a player act on what
/// they could not know makes the values wrong, but cheats nobody.
///
/// ```
/// use subrosa_core::adapters::Enumerated;
/// use subrosa_core::{Game, Random};
/// use subrosa_games::Leduc;
/// use subrosa_search::{Rollout, Search, Settings};
///
/// struct LastAction;
///
/// impl<G: Game> Rollout<G> for LastAction {
///     fn choose(
///         &mut self,
///         _: &G,
///         _: &G::State,
///         _: usize,
///         actions: &[G::Action],
///         _: &mut Random,
///     ) -> G::Action {
///         actions[actions.len() - 1]
///     }
/// }
///
/// let search = Search::<Enumerated<Leduc>>::new(Settings::single_observer())?.rollout(LastAction);
/// # Ok::<(), subrosa_search::SearchError>(())
/// ```
#[doc(alias = "playout")]
pub trait Rollout<G: Game> {
    /// One of `actions`, which are those of the player `seat` in `state`.
    fn choose(
        &mut self,
        game: &G,
        state: &G::State,
        seat: usize,
        actions: &[G::Action],
        random: &mut Random,
    ) -> G::Action;

    /// Called before each move, to make any number of moves at once. By default it makes none.
    #[inline]
    fn skip_ahead(&mut self, game: &G, state: &mut G::State, random: &mut Random) {
        let _ = (game, state, random);
    }
}

/// The uniform [`Prior`] and [`Rollout`], which are the default: every player has chosen uniformly
/// at random, and will go on doing so.
#[doc(alias = "uniform")]
#[derive(Clone, Copy, Debug, Default)]
pub struct Even;

impl<G: Drawable> Prior<G> for Even {
    type Belief = G::Belief;

    fn belief(&mut self, game: &G, view: &View<G>) -> G::Belief {
        game.belief(view)
    }

    #[inline]
    fn draw(
        &mut self,
        game: &G,
        belief: &G::Belief,
        random: &mut Random,
        moves: Option<&mut Vec<G::Action>>,
    ) -> G::State {
        game.draw(belief, random, moves)
    }
}

impl<G: Drawable> Rollout<G> for Even {
    #[inline]
    fn choose(
        &mut self,
        _: &G,
        _: &G::State,
        _: usize,
        actions: &[G::Action],
        random: &mut Random,
    ) -> G::Action {
        random.pick(actions)
    }

    #[inline]
    fn skip_ahead(&mut self, game: &G, state: &mut G::State, random: &mut Random) {
        game.skip_ahead(state, random);
    }
}
