//! Exact Nash equilibria of two-player games.
//!
//! | Solver | Takes |
//! |---|---|
//! | [`Lp`] | Constant-sum games, up to millions of sequences |
//! | [`Lemke`] | General-sum games too, and any [`Lcp`] |
//! | [`NormalForm`] | Small games, by way of the payoff matrix |
//!
//! Each returns an [`Equilibrium`], which has passed an exact best-response check, so that its
//! exploitability is 0.
//!
//! An [`Enumerator`] lists all the extreme or pure equilibria of a small game, or finds its best
//! correlated equilibrium.
//!
//! ```
//! use subrosa_core::{Rational, compile};
//! use subrosa_exact::Lp;
//! use subrosa_games::Kuhn;
//!
//! let equilibrium = Lp::new().solve(&compile(&Kuhn::default())?)?;
//! assert_eq!(equilibrium.values()[0], Rational::new(-1, 18));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! - `lp-float` (default): `FloatLp`, the whole LP in floating point.
//! - `highs`: HiGHS as its back end. The build needs cmake and libclang.
//! - `gmp`: GMP for exact pivoting. It is under the LGPL, and the build needs m4.
//! - `serde`: `Serialize` for an [`Equilibrium`], and `Deserialize` too for an [`LcpOutcome`].

mod bimatrix;
mod budget;
mod compact;
mod enumerate;
mod equilibrium;
mod error;
#[cfg(feature = "lp-float")]
mod float_lp;
mod guide;
mod lemke;
mod linear;
mod lp;
mod normal_form;
mod response;
mod restriction;
mod subject;
mod trembles;

pub use nalgebra;

pub use bimatrix::Bimatrix;
pub use enumerate::{
    CorrelatedEquilibrium, EnumerationError, Enumerator, ExtremeEquilibria, MixedEquilibrium,
    PureEquilibria,
};
pub use equilibrium::Equilibrium;
pub use error::{ShapeError, SolveError};
#[cfg(feature = "lp-float")]
pub use float_lp::{Backend, FloatLp};
pub use lemke::{Lcp, LcpOutcome, LcpRay, LcpSolution, Lemke};
pub use linear::Arithmetic;
pub use lp::Lp;
pub use normal_form::NormalForm;
