//! Pictures of results: a page to click through a solved game, and plots of solvers and agents.
//!
//! Each is one file that needs nothing else to open. Whatever text a game holds stays text in it.
//!
//! | Type | Shows | Feature |
//! |---|---|---|
//! | [`Page`] | Any game's strategies, move by move, as HTML | |
//! | `Page::review` | A game at a real table, looking back | `advice` |
//! | [`ConvergencePlot`] | How fast solvers near an equilibrium, as SVG | |
//! | `ArenaPlot` | How agents did against each other, as SVG | `arena` |
//! | `CalibrationPlot` | How well a model of people states its chances, as SVG | `advice` |

mod error;
mod page;
mod plot;

pub use error::ExploreError;
pub use page::Page;
#[cfg(feature = "arena")]
pub use plot::ArenaPlot;
#[cfg(feature = "advice")]
pub use plot::CalibrationPlot;
pub use plot::{ConvergencePlot, Point};
