//! Avalon and The Resistance at a real table.

mod board;
mod deal;
mod evidence;
mod examples;
pub(crate) mod habits;
mod logic;
mod playout;
mod posterior;
mod referee;
mod table;

pub(crate) use deal::Deal;
pub(crate) use evidence::Reading;
pub(crate) use examples::show_decisions;
pub(crate) use referee::Referee;
