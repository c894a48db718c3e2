//! Keeping a game's roles through the adapters that give it views.

use super::{Enumerated, InfosetViews};
use crate::{Drawable, Game, Observed, Roles};

/// An [`InfosetViews`] or [`Enumerated`] game that has the sides, roles, endings and winners of the
/// game within. Their `keep_roles` makes one.
///
/// Without it each player is a side of their own, which miscounts a game whose sides are dealt.
///
/// ```
/// use subrosa_core::adapters::{Enumerated, OwnRoles};
/// use subrosa_core::{Game, GameError, Roles};
///
/// fn playable<G: Roles>(my_game: G) -> Result<OwnRoles<Enumerated<G>>, GameError> {
///     let sides = my_game.sides();
///     let game = Enumerated::new(my_game)?.keep_roles();
///     assert_eq!(game.sides(), sides);
///     Ok(game)
/// }
/// # let tree = subrosa_testkit::Tree::matrix(&[vec![1.into()]]);
/// # playable(subrosa_core::adapters::InfosetViews::new(tree))?;
/// # Ok::<(), GameError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct OwnRoles<A>(A);

impl<A> OwnRoles<A> {
    /// The adapter within.
    pub fn inner(&self) -> &A {
        &self.0
    }
}

impl<G: Roles> InfosetViews<G> {
    /// The same with the game's own [`Roles`], in place of one for each player.
    pub fn keep_roles(self) -> OwnRoles<Self> {
        OwnRoles(self)
    }
}

impl<G: Roles> Enumerated<G> {
    /// The same with the game's own [`Roles`], in place of one for each player.
    pub fn keep_roles(self) -> OwnRoles<Self> {
        OwnRoles(self)
    }
}

impl<A: Game> Game for OwnRoles<A> {
    crate::forward!(Game to self.0: A);
}

impl<A: Observed> Observed for OwnRoles<A> {
    crate::forward!(Observed to self.0: A);
}

impl<A: Drawable> Drawable for OwnRoles<A> {
    crate::forward!(Drawable to self.0: A);
}

impl<G: Roles> Roles for OwnRoles<InfosetViews<G>> {
    fn sides(&self) -> Vec<String> {
        self.0.inner().sides()
    }

    fn side(&self, state: &G::State, seat: usize) -> String {
        self.0.inner().side(state, seat)
    }

    fn role(&self, state: &G::State, seat: usize) -> String {
        self.0.inner().role(state, seat)
    }

    fn ending(&self, state: &G::State) -> String {
        self.0.inner().ending(state)
    }

    fn winners(&self, state: &G::State) -> Vec<usize> {
        self.0.inner().winners(state)
    }
}

impl<G: Roles> Roles for OwnRoles<Enumerated<G>> {
    fn sides(&self) -> Vec<String> {
        self.0.inner().sides()
    }

    fn side(&self, state: &Self::State, seat: usize) -> String {
        self.0.inner().side(state.inner(), seat)
    }

    fn role(&self, state: &Self::State, seat: usize) -> String {
        self.0.inner().role(state.inner(), seat)
    }

    fn ending(&self, state: &Self::State) -> String {
        self.0.inner().ending(state.inner())
    }

    fn winners(&self, state: &Self::State) -> Vec<usize> {
        self.0.inner().winners(state.inner())
    }
}
