//! Pictures of results: a page to click through a solved game, and plots of solvers and agents.
//!
//! Each is one file that needs nothing else to open. Whatever text a game holds stays text in it.
//!
//! | Type | Shows | Feature |
//! |---|---|---|
//! | [`Page`] | Any game's strategies, move by move, as HTML | |
//! | `Page::resistance` | A guide for a table that plays The Resistance | `games` |
//! | [`ConvergencePlot`] | How fast solvers near an equilibrium, as SVG | |
//! | `ArenaPlot` | How agents did against each other, as SVG | `arena` |

mod error;
mod page;
mod plot;

pub use error::ExploreError;
pub use page::Page;
#[cfg(feature = "arena")]
pub use plot::ArenaPlot;
pub use plot::{ConvergencePlot, Point};
