//! Unit types that stand for one size of a game.

/// Implements [`Game`](subrosa_core::Game) for the unit type `$unit` by passing each call to the
/// constant `$rules`, so that the sizes are known when the code is compiled.
macro_rules! standard_game {
    ($unit:ty, $custom:ty, $rules:expr) => {
        impl subrosa_core::Game for $unit {
            type State = <$custom as subrosa_core::Game>::State;
            type Action = <$custom as subrosa_core::Game>::Action;
            type Infoset = <$custom as subrosa_core::Game>::Infoset;

            subrosa_core::forward_methods! {
                Game, self, &$rules, $custom, [];
                num_players() -> usize;
                root() -> Self::State;
                turn(state: &Self::State) -> subrosa_core::Turn;
                actions(state: &Self::State, actions: &mut Vec<Self::Action>);
                outcomes(
                    state: &Self::State,
                    outcomes: &mut Vec<(Self::Action, subrosa_core::Rational)>
                );
                apply(state: &mut Self::State, action: Self::Action);
                infoset(state: &Self::State) -> Self::Infoset;
                payoff(state: &Self::State, player: usize) -> subrosa_core::Rational;
                action_label(action: Self::Action) -> String;
                infoset_label(infoset: &Self::Infoset) -> String;
                infoset_name(player: usize, infoset: &Self::Infoset) -> Option<String>;
            }
        }

        impl Default for $custom {
            fn default() -> Self {
                $rules
            }
        }
    };
}

pub(crate) use standard_game;
