//! What it is for an agent to have no move.

use std::error::Error;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::{GameError, History};

/// An agent's own error, of any type. `?` makes one from an error or a string.
pub type ActError = Box<dyn Error + Send + Sync>;

/// An agent's error, with the seat and the moves at which it came.
///
/// Two are equal if their seats, histories and messages are.
#[derive(Clone)]
pub struct AgentFailure {
    seat: usize,
    history: History,
    error: Arc<dyn Error + Send + Sync>,
}

crate::debug_as_display!(AgentFailure);

impl AgentFailure {
    /// The failure of the agent in `seat`, counted from 0, after `history`.
    pub(crate) fn new(seat: usize, history: History, error: ActError) -> Self {
        Self {
            seat,
            history,
            error: error.into(),
        }
    }

    /// The agent's seat, counted from 0.
    pub fn seat(&self) -> usize {
        self.seat
    }

    /// The moves before the one that it was asked for.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// The agent's own error, which `downcast_ref` turns back into its type.
    pub fn error(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.error
    }
}

impl fmt::Display for AgentFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seat = self.seat + 1;
        writeln!(f, "the agent in seat {seat} failed: {}", self.error)?;
        write!(f, "  after: {}", self.history)
    }
}

impl Error for AgentFailure {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.error())
    }
}

impl PartialEq for AgentFailure {
    fn eq(&self, other: &Self) -> bool {
        self.seat == other.seat
            && self.history == other.history
            && self.error.to_string() == other.error.to_string()
    }
}

impl Eq for AgentFailure {}

// The agent's error is only ever read, so a panic cannot leave it half changed.
impl UnwindSafe for AgentFailure {}
impl RefUnwindSafe for AgentFailure {}

impl From<AgentFailure> for GameError {
    fn from(failure: AgentFailure) -> Self {
        Self::Agent(Box::new(failure))
    }
}
