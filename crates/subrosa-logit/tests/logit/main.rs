//! Tests of the logit path.

mod games;
mod nash;
mod plain;
mod quantal;
mod refusals;
mod samples;
