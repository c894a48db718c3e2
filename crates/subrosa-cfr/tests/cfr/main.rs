//! Tests of `subrosa-cfr` through its public API.

mod checkpoints;
mod full_width;
mod sampled;
