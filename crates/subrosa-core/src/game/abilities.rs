//! What a game can offer beyond its rules, each as a trait of its own.

use std::fmt::Debug;
use std::hash::Hash;

use crate::{Game, Random, View};

/// A game that says what each seat sees of every move, so that agents can play it.
///
/// A seat must observe nothing that its information sets leave out.
/// [`Enumerated`](crate::adapters::Enumerated) gives this and [`Drawable`] to any small game.
///
/// A wrapper around a game takes over these abilities with [`forward`](crate::forward).
pub trait Observed: Game + Sized {
    /// What one seat sees of one move.
    type Observation: Copy + Eq + Hash + Debug;

    /// What `seat` sees when `action` is played in `state`, or `None` if it does not even notice
    /// a move. A seat past the last player is a spectator, who sees only what is public.
    fn observe(
        &self,
        state: &Self::State,
        action: Self::Action,
        seat: usize,
    ) -> Option<Self::Observation>;

    /// A view as lines for a person to read, oldest first. By default that is the label of its
    /// information set.
    fn narrate(&self, view: &View<Self>) -> Vec<String> {
        view.infoset()
            .map(|infoset| format!("You know: {}", self.infoset_label(infoset)))
            .into_iter()
            .collect()
    }
}

/// Determinization: a game that can draw a hidden state to fit one seat's view, from that alone.
///
/// A seat's observations must then tell apart exactly the histories that its information sets do.
/// A history is drawn with its probability given the view, if every hidden or public choice is made
/// uniformly among the legal actions.
#[doc(alias = "determinization", alias = "resample")]
pub trait Drawable: Observed {
    /// What a view implies, worked out once for many draws.
    type Belief;

    /// The belief of the seat whose view this is, in a game that has not ended.
    fn belief(&self, view: &View<Self>) -> Self::Belief;

    /// Draws a history that gives the seat the same view, and returns the state at its end. If
    /// `moves` is given, it arrives empty and is filled with the history.
    fn draw(
        &self,
        belief: &Self::Belief,
        random: &mut Random,
        moves: Option<&mut Vec<Self::Action>>,
    ) -> Self::State;

    /// A shortcut for random playouts: makes any number of moves at once, distributed as in
    /// uniform play. The state is then used only to finish the game and read the payoffs, so it
    /// need not keep what the seats have seen. By default it makes none.
    #[inline]
    fn skip_ahead(&self, state: &mut Self::State, random: &mut Random) {
        let _ = (state, random);
    }
}

/// Names for a game's roles, sides and endings, in lower case with hyphens, for statistics.
///
/// The adapters that give a game views have roles of their own, one for each player. To keep these
/// instead, see [`OwnRoles`](crate::adapters::OwnRoles).
pub trait Roles: Game {
    /// Every side.
    fn sides(&self) -> Vec<String>;

    /// The side of `seat`. It is known by the first decision of any player.
    fn side(&self, state: &Self::State, seat: usize) -> String;

    /// The role of `seat`, which is known by then too.
    fn role(&self, state: &Self::State, seat: usize) -> String;

    /// How a finished game ended.
    fn ending(&self, state: &Self::State) -> String;

    /// The seats that won a finished game. By default they are those with the highest payoff,
    /// unless that is all of them.
    fn winners(&self, state: &Self::State) -> Vec<usize> {
        let payoffs: Vec<_> = (0..self.num_players())
            .map(|seat| self.payoff(state, seat))
            .collect();
        let least = payoffs.iter().min();
        let most = payoffs.iter().max();
        (0..payoffs.len())
            .filter(|&seat| Some(&payoffs[seat]) == most && least != most)
            .collect()
    }
}
