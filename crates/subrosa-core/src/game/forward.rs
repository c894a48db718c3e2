//! A reference to a game is the same game, so that an adapter can own one or borrow it.

use crate::{Drawable, Game, Observed, Random, Roles, View};

/// The items of a [`Game`] whose rules are those of the `G` at `$inner`.
macro_rules! same_rules {
    (|$this:ident| $inner:expr) => {
        type State = G::State;
        type Action = G::Action;
        type Infoset = G::Infoset;

        same_rules! {
            $this, $inner;
            num_players() -> usize;
            root() -> G::State;
            turn(state: &G::State) -> $crate::Turn;
            actions(state: &G::State, actions: &mut Vec<G::Action>) -> ();
            outcomes(state: &G::State, outcomes: &mut Vec<(G::Action, $crate::Rational)>) -> ();
            apply(state: &mut G::State, action: G::Action) -> ();
            infoset(state: &G::State) -> G::Infoset;
            payoff(state: &G::State, player: usize) -> $crate::Rational;
            player_name(player: usize) -> String;
            action_label(action: G::Action) -> String;
            infoset_label(infoset: &G::Infoset) -> String;
            infoset_name(player: usize, infoset: &G::Infoset) -> Option<String>;
        }
    };
    ($this:ident, $inner:expr; $($method:ident($($argument:ident: $kind:ty),*) -> $output:ty;)*) => {$(
        #[inline]
        fn $method(&self, $($argument: $kind),*) -> $output {
            let $this = self;
            G::$method($inner, $($argument),*)
        }
    )*};
}
pub(crate) use same_rules;

impl<G: Game> Game for &G {
    same_rules!(|game| game);
}

impl<G: Observed> Observed for &G {
    type Observation = G::Observation;

    same_rules! {
        game, game;
        observe(state: &G::State, action: G::Action, seat: usize) -> Option<G::Observation>;
    }

    fn narrate(&self, view: &View<Self>) -> Vec<String> {
        G::narrate(self, &view.copied())
    }
}

impl<G: Drawable> Drawable for &G {
    type Belief = G::Belief;

    fn belief(&self, view: &View<Self>) -> G::Belief {
        G::belief(self, &view.copied())
    }

    same_rules! {
        game, game;
        draw(belief: &G::Belief, random: &mut Random, moves: Option<&mut Vec<G::Action>>) -> G::State;
        skip_ahead(state: &mut G::State, random: &mut Random) -> ();
    }
}

impl<G: Roles> Roles for &G {
    same_rules! {
        game, game;
        sides() -> Vec<String>;
        side(state: &G::State, seat: usize) -> String;
        role(state: &G::State, seat: usize) -> String;
        ending(state: &G::State) -> String;
        winners(state: &G::State) -> Vec<usize>;
    }
}
