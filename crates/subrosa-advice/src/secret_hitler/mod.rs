//! Secret Hitler at a real table.

mod board;
mod deal;
mod evidence;
mod examples;
pub(crate) mod habits;
mod playout;
mod record;
mod referee;
pub(crate) mod session;
mod world;

pub(crate) use deal::Deal;
pub(crate) use evidence::Reading;
pub(crate) use examples::show_decisions;
pub(crate) use referee::Referee;
