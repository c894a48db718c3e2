//! Tests of the logit path.
