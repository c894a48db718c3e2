//! Tests of the games' rules.

mod labels;
mod poker_and_dice;
mod published_strategies;
mod resistance;
mod script;
mod secret_hitler;
mod views;
mod voting;
