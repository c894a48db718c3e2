//! Tests of the games' rules.

mod benchmark_games;
mod labels;
mod published_strategies;
mod resistance;
mod script;
mod secret_hitler;
mod views;
mod voting;
