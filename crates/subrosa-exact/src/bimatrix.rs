//! Two-player games given by matrices.

use nalgebra::DMatrix;
use subrosa_core::{Game, Rational, Turn};

use crate::ShapeError;

/// The game in which one player picks a row and the other, at the same time, a column.
///
/// ```
/// use subrosa_core::{Rational, compile};
/// use subrosa_exact::nalgebra::dmatrix;
/// use subrosa_exact::{Bimatrix, Lp};
///
/// let form = compile(&Bimatrix::zero_sum(&dmatrix![3, -1; -2, 1])?)?;
/// let equilibrium = Lp::new().solve(&form)?;
/// assert_eq!(equilibrium.values()[0], Rational::new(1, 7));
/// let rows = equilibrium.strategies()[0].at(&form, 0);
/// assert_eq!(rows, [Rational::new(3, 7), Rational::new(4, 7)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Bimatrix {
    pub(crate) payoffs: [DMatrix<Rational>; 2],
}

impl Bimatrix {
    /// From the row player's and the column player's payoffs.
    ///
    /// # Errors
    ///
    /// If the matrices differ in shape, or are empty.
    pub fn new<T: nalgebra::Scalar + Into<Rational>>(
        rows: &DMatrix<T>,
        columns: &DMatrix<T>,
    ) -> Result<Self, ShapeError> {
        ShapeError::unless("the column player's matrix", columns.shape(), rows.shape())?;
        if rows.is_empty() {
            return Err(ShapeError::Empty);
        }
        Ok(Self {
            payoffs: [rows.map(Into::into), columns.map(Into::into)],
        })
    }

    /// The game in which the column player pays the row player these amounts.
    ///
    /// # Errors
    ///
    /// If the matrix is empty.
    pub fn zero_sum<T: nalgebra::Scalar + Into<Rational>>(
        payoffs: &DMatrix<T>,
    ) -> Result<Self, ShapeError> {
        Self::new(
            &payoffs.map(Into::<Rational>::into),
            &payoffs.map(|payoff| -payoff.into()),
        )
    }

    /// The payoffs of player 0, who picks the row, or of player 1.
    ///
    /// # Panics
    ///
    /// If `player` is not 0 or 1.
    pub fn payoffs(&self, player: usize) -> &DMatrix<Rational> {
        &self.payoffs[player]
    }
}

impl Game for Bimatrix {
    /// The row and the column, once picked.
    type State = [Option<usize>; 2];
    /// The index of a row or a column.
    type Action = usize;
    type Infoset = ();

    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> Self::State {
        [None, None]
    }

    fn turn(&self, picks: &Self::State) -> Turn {
        picks
            .iter()
            .position(Option::is_none)
            .map_or(Turn::Terminal, Turn::Player)
    }

    fn actions(&self, picks: &Self::State, actions: &mut Vec<usize>) {
        let (rows, columns) = self.payoffs[0].shape();
        actions.extend(0..if picks[0].is_none() { rows } else { columns });
    }

    fn apply(&self, picks: &mut Self::State, action: usize) {
        picks[usize::from(picks[0].is_some())] = Some(action);
    }

    fn infoset(&self, _: &Self::State) {}

    fn payoff(&self, picks: &Self::State, player: usize) -> Rational {
        self.payoffs[player][(picks[0].unwrap_or(0), picks[1].unwrap_or(0))].clone()
    }

    fn action_label(&self, action: usize) -> String {
        (action + 1).to_string()
    }

    fn infoset_label(&self, _: &()) -> String {
        "1".to_owned()
    }
}
