//! The game trait, the sequence form, strategies and best responses.
//!
//! Implement [`Game`], test it with [`conformance`], and [`compile`] it for the solvers.
//!
//! ```
//! use subrosa_core::{Game, Rational, Strategy, Turn, compile, conformance};
//!
//! /// Each player shows a coin without seeing the other's. The first wins if they match.
//! struct Pennies;
//!
//! impl Game for Pennies {
//!     type State = [Option<bool>; 2];
//!     type Action = bool;
//!     type Infoset = ();
//!
//!     fn num_players(&self) -> usize {
//!         2
//!     }
//!     fn root(&self) -> Self::State {
//!         [None, None]
//!     }
//!     fn turn(&self, coins: &Self::State) -> Turn {
//!         coins.iter().position(Option::is_none).map_or(Turn::Terminal, Turn::Player)
//!     }
//!     fn actions(&self, _: &Self::State, actions: &mut Vec<bool>) {
//!         actions.extend([true, false]);
//!     }
//!     fn apply(&self, coins: &mut Self::State, heads: bool) {
//!         coins[usize::from(coins[0].is_some())] = Some(heads);
//!     }
//!     fn infoset(&self, _: &Self::State) {}
//!     fn payoff(&self, coins: &Self::State, player: usize) -> Rational {
//!         if (coins[0] == coins[1]) == (player == 0) { 1 } else { -1 }.into()
//!     }
//! }
//!
//! conformance::assert_conforms(&Pennies);
//! let form = compile(&Pennies)?;
//! let biased = form.strategy(0, |_, heads| Rational::from(if heads { 2 } else { 1 }))?;
//! let uniform = Strategy::uniform(&form, 1)?;
//! assert_eq!(form.evaluate(&[biased, uniform])?.nash_conv, Rational::new(1, 3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod form;
mod game;
mod number;
mod play;
mod run;
mod strategy;
#[doc(hidden)]
pub mod text;

pub use num_bigint::BigInt;
pub use num_rational::BigRational;

pub use form::*;
pub use game::*;
pub use number::*;
pub use play::*;
pub use run::*;
pub use strategy::*;
