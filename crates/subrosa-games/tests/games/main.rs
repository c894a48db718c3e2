//! Tests of the games' rules.

mod poker_and_dice;
mod published_strategies;
mod resistance;
