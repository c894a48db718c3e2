//! The games that `solve` takes: those that threads can share, and any other on one thread.

use subrosa_core::{Compiled, Control, Game, GameError, Limits, compile_parallel, compile_with};

/// A game for [`solve`](crate::solve), [`compare`](crate::compare) and their like.
///
/// A [`Game`] is one if it is `Sync` and its actions and information sets are `Send`, as nearly
/// all are. It is then compiled on all cores. Any other game goes in a [`OneThread`].
///
/// The trait is sealed.
pub trait Solvable: Source {}

impl<G: Game<Action: Send, Infoset: Send> + Sync> Solvable for G {}

impl<G: Game> Solvable for OneThread<'_, G> {}

/// Makes any game [`Solvable`], by calling its methods on the caller's thread alone.
///
/// It is for a game that holds an `Rc`, a `RefCell` or a handle into another language. The answer
/// is the same as on all cores.
///
/// ```
/// use std::rc::Rc;
/// use subrosa::{Game, OneThread, Rational, forward, games::Kuhn};
///
/// struct Shared(Rc<Kuhn>);
///
/// impl Game for Shared {
///     forward!(Game to self.0: Kuhn);
/// }
///
/// let game = Shared(Rc::default());
/// let solution = subrosa::solve(&OneThread(&game))?;
/// assert_eq!(solution.exact_values().unwrap()[0], Rational::new(-1, 18));
/// # Ok::<(), subrosa::SolverError>(())
/// ```
#[derive(Debug)]
pub struct OneThread<'g, G>(pub &'g G);

/// What a [`Solvable`] gives. It cannot be named outside this crate.
pub trait Source {
    #[doc(hidden)]
    type Rules: Game;

    #[doc(hidden)]
    fn rules(source: &Self) -> &Self::Rules;

    #[doc(hidden)]
    fn compiled(
        source: &Self,
        limits: Limits,
        control: Control,
    ) -> Result<Compiled<Self::Rules>, GameError>;
}

impl<G: Game<Action: Send, Infoset: Send> + Sync> Source for G {
    type Rules = G;

    fn rules(game: &G) -> &G {
        game
    }

    fn compiled(game: &G, limits: Limits, control: Control) -> Result<Compiled<G>, GameError> {
        compile_parallel(game, limits, control)
    }
}

impl<G: Game> Source for OneThread<'_, G> {
    type Rules = G;

    fn rules(game: &Self) -> &G {
        game.0
    }

    fn compiled(game: &Self, limits: Limits, control: Control) -> Result<Compiled<G>, GameError> {
        compile_with(game.0, limits, control)
    }
}
