//! Lists of a small game's equilibria, by way of its reduced normal form.

mod branching;
mod components;
mod correlated;
mod error;
mod extreme;
mod face;
mod mediation;
mod mixed;
mod pure;
mod table;
mod tableau;
mod vertices;
mod words;

use subrosa_core::{AsForm, Control, Limits, PureProfiles, SequenceForm};

pub use correlated::CorrelatedEquilibrium;
pub use error::EnumerationError;
pub use extreme::ExtremeEquilibria;
pub use mixed::MixedEquilibrium;
pub use pure::PureEquilibria;
use table::Table;

/// Lists a small game's equilibria exactly, and checks each on the game.
///
/// The lists are iterators, so [`take`](Iterator::take) limits their length, and a
/// [`control`](Self::control) their time.
///
/// ```
/// use subrosa_core::{Rational, compile};
/// use subrosa_exact::nalgebra::dmatrix;
/// use subrosa_exact::{Bimatrix, Enumerator};
///
/// // Both want to meet, and each prefers another place.
/// let form = compile(&Bimatrix::new(&dmatrix![3, 0; 0, 2], &dmatrix![2, 0; 0, 3])?)?;
/// let all = Enumerator::new().extreme(&form)?.collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(all.len(), 3);
/// let mixed = all.iter().find(|found| found.mixture(0).len() == 2).unwrap();
/// assert_eq!(mixed.values()[0], Rational::new(6, 5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
#[doc(alias = "enummixed", alias = "enumpure", alias = "vertex enumeration")]
pub struct Enumerator {
    max_cells: Option<u64>,
    limits: Limits,
    control: Control,
}

impl Enumerator {
    /// An enumerator with default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refuses a reduced normal form of more cells. The default is a million.
    pub fn max_cells(mut self, cells: u64) -> Self {
        self.max_cells = Some(cells);
        self
    }

    /// Sets the limits on memory and on digits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Stops when `control` says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// The extreme equilibria of a two-player game. If it has finitely many equilibria, these are
    /// all. Otherwise they are the corners, and every other equilibrium is a weighted mean of some.
    ///
    /// With a general sum, the time grows exponentially with the number of strategies.
    ///
    /// ```
    /// use subrosa_core::compile;
    /// use subrosa_exact::nalgebra::dmatrix;
    /// use subrosa_exact::{Bimatrix, Enumerator};
    ///
    /// // An entrant stays out if the chance of a fight is from a half to 1, or else enters.
    /// let form = compile(&Bimatrix::new(&dmatrix![0, 0; -1, 1], &dmatrix![2, 2; -1, 1])?)?;
    /// let mut list = Enumerator::new().extreme(&form)?;
    /// assert_eq!(list.by_ref().collect::<Result<Vec<_>, _>>()?.len(), 3);
    /// assert_eq!(list.components().into_iter().max(), Some(1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game does not have two players or is past the limits, if more than 65,536 cells are
    /// left without its strictly dominated strategies, or if the control stops the work.
    pub fn extreme<'f>(
        &self,
        form: &'f (impl AsForm + ?Sized),
    ) -> Result<ExtremeEquilibria<'f>, EnumerationError> {
        let form = form.as_form();
        if form.num_players() != 2 {
            return Err(EnumerationError::NotTwoPlayers(form.num_players()));
        }
        ExtremeEquilibria::new(self.table(form)?, self.limits, self.control.clone())
    }

    /// The equilibria in pure strategies, for any number of players. There may be none.
    ///
    /// ```
    /// use subrosa_core::compile;
    /// use subrosa_exact::nalgebra::dmatrix;
    /// use subrosa_exact::{Bimatrix, Enumerator};
    ///
    /// let pennies = compile(&Bimatrix::zero_sum(&dmatrix![1, -1; -1, 1])?)?;
    /// assert!(Enumerator::new().pure(&pennies)?.next().is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game is past the limits, or the control stops the work.
    pub fn pure<'f>(
        &self,
        form: &'f (impl AsForm + ?Sized),
    ) -> Result<PureEquilibria<'f>, EnumerationError> {
        PureEquilibria::new(self.table(form.as_form())?, self.control.clone())
    }

    /// A correlated equilibrium of the greatest total payoff, for any number of players. In a tree,
    /// each player is told their whole plan before play begins.
    ///
    /// ```
    /// use subrosa_core::{Rational, compile};
    /// use subrosa_exact::nalgebra::dmatrix;
    /// use subrosa_exact::{Bimatrix, Enumerator};
    ///
    /// // In the game of chicken, no Nash equilibrium has a total above 28/3.
    /// let form = compile(&Bimatrix::new(&dmatrix![6, 2; 7, 0], &dmatrix![6, 7; 2, 0])?)?;
    /// let best = Enumerator::new().correlated(&form)?;
    /// assert_eq!(best.values(), [Rational::new(21, 4), Rational::new(21, 4)]);
    /// assert_eq!(best.distribution()[0], (vec![0, 0], Rational::new(1, 2)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game is past the limits, or the control stops the work. Without strictly dominated
    /// strategies, the cells times all the players' strategies may be 2,000,000, as in 100 by 100.
    pub fn correlated(
        &self,
        form: &(impl AsForm + ?Sized),
    ) -> Result<CorrelatedEquilibrium, EnumerationError> {
        CorrelatedEquilibrium::best(&self.table(form.as_form())?, self.limits, &self.control)
    }

    fn table<'f>(&self, form: &'f SequenceForm) -> Result<Table<'f>, EnumerationError> {
        let max_cells = self.max_cells.unwrap_or(PureProfiles::DEFAULT_MAX_CELLS);
        Table::new(form, max_cells, self.limits, &self.control)
    }
}
