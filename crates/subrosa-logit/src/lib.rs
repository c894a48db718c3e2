//! Nash and quantal response equilibria of games with any number of players.
//!
//! In a logit quantal response equilibrium (QRE), the probability of each action is in proportion
//! to exp(λ × its expected payoff), given that its information set is reached. At λ = 0 play is
//! uniform. A path of such equilibria leads from there to a Nash equilibrium as λ grows, and
//! [`Logit`] follows it (Turocy, "A dynamic homotopy interpretation of the logistic quantal response
//! equilibrium correspondence", 2005, and "Computing sequential equilibria using agent quantal
//! response equilibria", 2010).
//!
//! ```
//! use subrosa_core::compile;
//! use subrosa_games::Kuhn;
//! use subrosa_logit::Logit;
//!
//! let form = compile(&Kuhn::new(3)?)?;
//! let equilibrium = Logit::new().solve(&form)?;
//! assert!(equilibrium.nash_conv() <= 1e-9 * form.payoff_range());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! - `serde`: `Serialize` for a [`LogitEquilibrium`].

mod agents;
mod elimination;
mod equations;
mod equilibrium;
mod error;
mod outcomes;
mod path;
mod search;
mod settings;

pub use equilibrium::LogitEquilibrium;
pub use error::LogitError;
pub use settings::Logit;
