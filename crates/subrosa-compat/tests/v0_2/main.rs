//! A user's program against release 0.2, with games of its own. Never edit it to follow a change in
//! the API.
//!
//! `.ci/outside` also builds it as a new project outside the repository.

mod advising;
mod choosing;
mod games;
mod hidden_roles;
mod listing;
mod playing;
mod poker;
mod solving;

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// Every error can cross threads and be boxed.
const _: () = {
    use subrosa::*;

    const fn error<E: std::error::Error + Send + Sync + 'static>() {}
    error::<AgentFailure>();
    error::<EvaluateError>();
    error::<ExploitabilityError>();
    error::<PageError>();
    error::<ProbabilityError>();
    error::<SolverError>();
    error::<advice::AdviceError>();
    error::<advice::Fault>();
    error::<exact::EnumerationError>();
    error::<explore::ExploreError>();
    error::<formats::ExportWarning>();
    error::<logit::LogitError>();
};
