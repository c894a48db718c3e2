//! The forms in which solvers take a game, and the walk that makes them from its rules.

mod as_form;
mod chances;
mod compile;
mod compiled;
mod fingerprint;
mod fold;
mod normal_form;
mod payoffs;
mod pure_plans;
mod sequence_form;
mod subgames;
mod summary;
mod treeplex;
mod walk;

pub use as_form::AsForm;
#[doc(hidden)]
pub use chances::LeafChances;
pub use compile::{compile, compile_in_pieces, compile_parallel, compile_with};
pub use compiled::Compiled;
pub use fingerprint::Fingerprint;
#[doc(hidden)]
pub use fold::Fold;
pub use normal_form::{NormalFormTooLarge, PureProfiles};
pub(crate) use payoffs::PayoffSums;
pub use payoffs::{PayoffEntry, PayoffTable};
pub use pure_plans::PurePlans;
pub use sequence_form::{FloatRangeError, SequenceForm};
pub use subgames::Deviation;
#[doc(hidden)]
pub use subgames::{Induction, Subgames};
pub use summary::Summary;
pub use treeplex::Treeplex;
pub use walk::{Node, Walk};
