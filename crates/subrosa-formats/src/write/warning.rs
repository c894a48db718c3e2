//! What other programs may not read as it is meant.

use std::mem::discriminant;

use subrosa_core::Rational;

/// Something in an exported file that another program may refuse or misread. Each holds the first
/// case of its kind.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExportWarning {
    /// This fraction has a part past 32 bits, and no exact decimal.
    #[error(
        "OpenSpiel reads fractions only up to 32 bits: one such as {:.40} makes it refuse an .efg, \
         and silently becomes 0 in an .nfg",
        .0.to_string()
    )]
    LongFraction(Rational),
    /// This label is not ASCII.
    #[error("Gambit 16.7 refuses labels that are not ASCII, such as {0:?}")]
    NotAscii(String),
    /// The linear program's row with this name has coefficients too long to write in full.
    #[error("the coefficients of some rows, such as {0}, were too long to write exactly")]
    InexactRow(String),
    /// The linear program's row with this name has a coefficient below 1e-8.
    #[error("some rows, such as {0}, have coefficients so small that HiGHS may take them for 0")]
    TinyCoefficient(String),
}

subrosa_core::debug_as_display!(ExportWarning);

/// The first warning of each kind.
#[derive(Default)]
pub(super) struct Warnings(Vec<ExportWarning>);

impl Warnings {
    pub(super) fn add(&mut self, warning: ExportWarning) {
        let kind = discriminant(&warning);
        if self.0.iter().all(|known| discriminant(known) != kind) {
            self.0.push(warning);
        }
    }

    pub(super) fn into_list(self) -> Vec<ExportWarning> {
        self.0
    }
}
