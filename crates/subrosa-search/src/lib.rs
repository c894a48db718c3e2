//! Information-set Monte Carlo tree search (ISMCTS), for any game that has views.
//!
//! Each iteration draws a hidden state that fits the seat's view, walks down by UCB1 among the
//! moves that are legal in that state, adds one move to the tree, and plays on at random. A move's
//! exploration bonus counts the times that it was available, not the visits to its parent
//! (Cowling, Powley and Whitehouse, 2012). The [`Variant`]s differ in what each player's choices
//! may depend on. In none do they depend on a move that is hidden from that player.
//!
//! ```
//! use subrosa_core::adapters::Enumerated;
//! use subrosa_core::{Random, View};
//! use subrosa_games::kuhn::{Action, Kuhn};
//! use subrosa_search::{Search, Settings};
//!
//! // The second player holds the king, and faces a bet.
//! let game = Enumerated::new(Kuhn::default())?;
//! let view = View::after(&game, 1, &[Action::Deal(0), Action::Deal(2), Action::Bet])?;
//!
//! let mut search = Search::new(Settings::single_observer().iterations(1_000))?;
//! let analysis = search.run(&game, &view, &mut Random::new(7))?;
//! assert_eq!(analysis.best().action, Action::Bet);
//! assert_eq!(analysis.best().value, Some(2.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Search`] is also an [`Agent`](subrosa_core::Agent). [`Prior`] and [`Rollout`] replace how it
//! draws hidden states and how it plays on.

mod analysis;
mod budget;
mod descent;
mod error;
mod forest;
mod key;
mod memory;
mod policies;
mod search;
mod settings;

pub use analysis::{Analysis, Candidate};
pub use error::SearchError;
pub use policies::{Even, Prior, Rollout};
pub use search::Search;
pub use settings::{Settings, Variant};
