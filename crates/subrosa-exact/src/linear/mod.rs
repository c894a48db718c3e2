//! Sparse linear algebra over any field, shared by the simplex method and Lemke's algorithm.

mod basis;
mod dense;
mod field;
#[cfg(feature = "gmp")]
mod gmp;
mod lifting;
mod lu;
mod nucleus;
mod reconstruction;
mod sparse;
mod wide;

pub(crate) use basis::Basis;
pub use field::Arithmetic;
pub(crate) use field::{Element, Exact, Field, TOLERANCE, keep_first_to_block};
#[cfg(feature = "gmp")]
pub(crate) use gmp::Gmp;
pub(crate) use lifting::Lifting;
pub(crate) use lu::FactorError;
pub(crate) use reconstruction::Fractions;
pub(crate) use sparse::{Bits, Columns, Vector};
pub(crate) use wide::Wide;
