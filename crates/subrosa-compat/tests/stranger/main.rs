//! A stranger's project, with two games of its own, that uses only what the guide shows.
//!
//! `.ci/outside` also builds it as a new project outside the repository.

mod hidden_roles;
mod playing;
mod poker;
mod solving;

type Outcome = Result<(), Box<dyn std::error::Error>>;
