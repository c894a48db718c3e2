//! Wrappers that are the game within them, but for what they choose to change.

use crate::{Drawable, Game, Observed, Roles, Symmetric};

/// Fills an `impl` of [`Game`], [`Observed`], [`Drawable`], [`Roles`] or [`Symmetric`] for a
/// wrapper, by passing each call to the game in one of its fields.
///
/// Write `forward!(TRAIT to self.FIELD: TYPE)`, where the field holds a game of that type, or a
/// reference, `Box` or `Arc` of one. The wrapper has that game's states, actions and information
/// sets. Methods that you write yourself go after `except`.
///
/// ```
/// use subrosa_core::{Drawable, Game, Observed, Rational, Roles, forward};
///
/// /// Any game, for twice the stakes.
/// struct Doubled<G>(G);
///
/// impl<G: Game> Game for Doubled<G> {
///     forward!(Game to self.0: G, except payoff);
///
///     fn payoff(&self, state: &G::State, player: usize) -> Rational {
///         self.0.payoff(state, player) * Rational::from(2)
///     }
/// }
/// impl<G: Observed> Observed for Doubled<G> {
///     forward!(Observed to self.0: G);
/// }
/// impl<G: Drawable> Drawable for Doubled<G> {
///     forward!(Drawable to self.0: G);
/// }
/// impl<G: Roles> Roles for Doubled<G> {
///     forward!(Roles to self.0: G);
/// }
///
/// # let game = subrosa_testkit::Tree::matrix(&[vec![3.into()]]);
/// let doubled = Doubled(game);
/// let mut state = doubled.root();
/// doubled.apply(&mut state, 0);
/// doubled.apply(&mut state, 0);
/// assert_eq!(doubled.payoff(&state, 0), Rational::from(6));
/// ```
///
/// A forwarded method does not see what the wrapper changed. If the wrapper changes who wins, write
/// [`Roles::winners`] too; if it changes the legal moves, do not forward [`Drawable`].
#[doc(alias = "delegate")]
#[macro_export]
macro_rules! forward {
    (Game to $this:ident $(.$field:tt)* : $inner:ty $(, except $($own:ident),+)? $(,)?) => {
        type State = <$inner as $crate::Game>::State;
        type Action = <$inner as $crate::Game>::Action;
        type Infoset = <$inner as $crate::Game>::Infoset;

        $crate::forward_methods! {
            Game, $this, &$this$(.$field)*, $inner, [$($($own)+)?];
            num_players() -> usize;
            root() -> Self::State;
            turn(state: &Self::State) -> $crate::Turn;
            actions(state: &Self::State, actions: &mut Vec<Self::Action>);
            outcomes(state: &Self::State, outcomes: &mut Vec<(Self::Action, $crate::Rational)>);
            apply(state: &mut Self::State, action: Self::Action);
            infoset(state: &Self::State) -> Self::Infoset;
            payoff(state: &Self::State, player: usize) -> $crate::Rational;
            player_name(player: usize) -> String;
            action_label(action: Self::Action) -> String;
            infoset_label(infoset: &Self::Infoset) -> String;
            infoset_name(player: usize, infoset: &Self::Infoset) -> Option<String>;
        }
    };
    (Observed to $this:ident $(.$field:tt)* : $inner:ty $(, except $($own:ident),+)? $(,)?) => {
        type Observation = <$inner as $crate::Observed>::Observation;

        $crate::forward_methods! {
            Observed, $this, &$this$(.$field)*, $inner, [$($($own)+)?];
            observe(state: &Self::State, action: Self::Action, seat: usize)
                -> Option<Self::Observation>;
        }
        $crate::forward_method! {
            narrate unless [$($($own)+)?]
            fn narrate(&$this, view: &$crate::View<Self>) -> Vec<String> {
                <$inner as $crate::Observed>::narrate(&$this$(.$field)*, &view.cast())
            }
        }
    };
    (Drawable to $this:ident $(.$field:tt)* : $inner:ty $(, except $($own:ident),+)? $(,)?) => {
        type Belief = <$inner as $crate::Drawable>::Belief;

        $crate::forward_method! {
            belief unless [$($($own)+)?]
            fn belief(&$this, view: &$crate::View<Self>) -> Self::Belief {
                <$inner as $crate::Drawable>::belief(&$this$(.$field)*, &view.cast())
            }
        }
        $crate::forward_methods! {
            Drawable, $this, &$this$(.$field)*, $inner, [$($($own)+)?];
            draw(
                belief: &Self::Belief,
                random: &mut $crate::Random,
                moves: Option<&mut Vec<Self::Action>>
            ) -> Self::State;
            skip_ahead(state: &mut Self::State, random: &mut $crate::Random);
        }
    };
    (Roles to $this:ident $(.$field:tt)* : $inner:ty $(, except $($own:ident),+)? $(,)?) => {
        $crate::forward_methods! {
            Roles, $this, &$this$(.$field)*, $inner, [$($($own)+)?];
            sides() -> Vec<String>;
            side(state: &Self::State, seat: usize) -> String;
            role(state: &Self::State, seat: usize) -> String;
            ending(state: &Self::State) -> String;
            winners(state: &Self::State) -> Vec<usize>;
        }
    };
    (Symmetric to $this:ident $(.$field:tt)* : $inner:ty $(, except $($own:ident),+)? $(,)?) => {
        $crate::forward_methods! {
            Symmetric, $this, &$this$(.$field)*, $inner, [$($($own)+)?];
            interchangeable() -> Vec<Vec<usize>>;
            permute_action(action: Self::Action, permutation: &$crate::Permutation)
                -> Self::Action;
            permute_infoset(infoset: &Self::Infoset, permutation: &$crate::Permutation)
                -> Self::Infoset;
        }
    };
}

/// For [`forward`]: each of these methods of a trait, as a call on `$game`.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_methods {
    (
        $ability:ident, $this:ident, $game:expr, $inner:ty, $own:tt;
        $($name:ident($($argument:ident: $kind:ty),*) $(-> $output:ty)?;)*
    ) => {$(
        $crate::forward_method! {
            $name unless $own
            #[inline]
            fn $name(&$this, $($argument: $kind),*) $(-> $output)? {
                <$inner as $crate::$ability>::$name($game, $($argument),*)
            }
        }
    )*};
}

/// For [`forward`]: a method, unless its name is in the list. A macro cannot compare two names that
/// it is given, so each name has a rule of its own.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_method {
    (num_players unless [num_players $($rest:ident)*] $method:item) => {};
    (root unless [root $($rest:ident)*] $method:item) => {};
    (turn unless [turn $($rest:ident)*] $method:item) => {};
    (actions unless [actions $($rest:ident)*] $method:item) => {};
    (outcomes unless [outcomes $($rest:ident)*] $method:item) => {};
    (apply unless [apply $($rest:ident)*] $method:item) => {};
    (infoset unless [infoset $($rest:ident)*] $method:item) => {};
    (payoff unless [payoff $($rest:ident)*] $method:item) => {};
    (player_name unless [player_name $($rest:ident)*] $method:item) => {};
    (action_label unless [action_label $($rest:ident)*] $method:item) => {};
    (infoset_label unless [infoset_label $($rest:ident)*] $method:item) => {};
    (infoset_name unless [infoset_name $($rest:ident)*] $method:item) => {};
    (observe unless [observe $($rest:ident)*] $method:item) => {};
    (narrate unless [narrate $($rest:ident)*] $method:item) => {};
    (belief unless [belief $($rest:ident)*] $method:item) => {};
    (draw unless [draw $($rest:ident)*] $method:item) => {};
    (skip_ahead unless [skip_ahead $($rest:ident)*] $method:item) => {};
    (sides unless [sides $($rest:ident)*] $method:item) => {};
    (side unless [side $($rest:ident)*] $method:item) => {};
    (role unless [role $($rest:ident)*] $method:item) => {};
    (ending unless [ending $($rest:ident)*] $method:item) => {};
    (winners unless [winners $($rest:ident)*] $method:item) => {};
    (interchangeable unless [interchangeable $($rest:ident)*] $method:item) => {};
    (permute_action unless [permute_action $($rest:ident)*] $method:item) => {};
    (permute_infoset unless [permute_infoset $($rest:ident)*] $method:item) => {};
    ($name:ident unless [$other:ident $($rest:ident)*] $method:item) => {
        $crate::forward_method! { $name unless [$($rest)*] $method }
    };
    ($name:ident unless [] $method:item) => {
        $method
    };
}

// A reference to a game is the same game, so that an adapter can own one or borrow it.

impl<G: Game> Game for &G {
    forward!(Game to self: G);
}

impl<G: Observed> Observed for &G {
    forward!(Observed to self: G);
}

impl<G: Drawable> Drawable for &G {
    forward!(Drawable to self: G);
}

impl<G: Roles> Roles for &G {
    forward!(Roles to self: G);
}

impl<G: Symmetric> Symmetric for &G {
    forward!(Symmetric to self: G);
}
