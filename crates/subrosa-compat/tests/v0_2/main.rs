//! A stranger's project, with games of its own, that uses only what the manual shows.
//!
//! `.ci/outside` also builds it as a new project outside the repository.

mod choosing;
mod hidden_roles;
mod playing;
mod poker;
mod solving;

type Outcome = Result<(), Box<dyn std::error::Error>>;
