//! Tests of `subrosa-cfr` through its public API.

mod checkpoints;
mod fixed;
mod flaws;
mod folding;
mod forged;
mod full_width;
mod sampled;
mod stopping;
mod warm_start;
