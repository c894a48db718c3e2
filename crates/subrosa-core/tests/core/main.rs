//! Tests of `subrosa-core` through its public API.

mod adapters;
mod agents;
mod conformance;
mod driver;
mod enumerated;
mod evaluate;
mod fixed;
mod fold;
mod limits;
mod messages;
mod orbits;
mod parallel;
mod rational;
mod spec;
mod store;
mod views;
