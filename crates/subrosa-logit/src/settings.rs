//! The solver's settings, and the sizes of game that it takes.

use subrosa_core::{AsForm, Control, LeafChances, SequenceForm};

use crate::search::Search;
use crate::{LogitEquilibrium, LogitError};

/// The most sequences of any game, and of one that the path suits.
const MOST_SEQUENCES: u64 = LeafChances::MOST_SEQUENCES as u64;
const SUITED_SEQUENCES: u64 = 500;

/// The most payoffs of any game, and of one that the path suits.
const MOST_PAYOFFS: u64 = 10_000_000;
const SUITED_PAYOFFS: u64 = 100_000;

/// Follows the logit path to a Nash equilibrium, or to the quantal response equilibrium at a λ.
///
/// ```
/// use subrosa_core::compile;
/// use subrosa_games::Kuhn;
/// use subrosa_logit::Logit;
///
/// let equilibrium = Logit::new().solve(&compile(&Kuhn::default())?)?;
/// assert!((equilibrium.values()[0] + 1.0 / 18.0).abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
#[doc(alias = "QRE", alias = "quantal response", alias = "homotopy")]
pub struct Logit {
    lambda: Option<f64>,
    control: Control,
}

impl Logit {
    /// The solver that follows the path to its end.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops where the path first reaches this λ. An action that pays one unit more than another,
    /// in the game's own payoffs, is then exp(λ) times as likely.
    ///
    /// If the path is lost on the way, the answer is a quantal response equilibrium at this λ that
    /// may lie on another branch. Far out, from about a million over the payoffs' range, floating
    /// point may fail to resolve a game with ties, and the error is [`LogitError::Lost`].
    ///
    /// ```
    /// use subrosa_core::compile;
    /// use subrosa_games::Kuhn;
    /// use subrosa_logit::Logit;
    ///
    /// // Players who make mistakes can be exploited.
    /// let noisy = Logit::new().lambda(2.0).solve(&compile(&Kuhn::default())?)?;
    /// assert_eq!(noisy.lambda(), 2.0);
    /// assert!(noisy.nash_conv() > 0.1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lambda(self, lambda: f64) -> Self {
        Self {
            lambda: Some(lambda),
            ..self
        }
    }

    /// Reports steps to `control` as iterations, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Whether the game is small enough for the path to end within seconds.
    ///
    /// It is if it has at most 500 sequences over all players, and at most 100,000 payoffs: one
    /// for each player in each entry of its [table](SequenceForm::payoffs).
    ///
    /// ```
    /// use subrosa_core::compile;
    /// use subrosa_games::{Kuhn, Leduc};
    /// use subrosa_logit::Logit;
    ///
    /// assert!(Logit::suits(&compile(&Kuhn::new(3)?)?));
    /// assert!(!Logit::suits(&compile(&Leduc)?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn suits(form: &(impl AsForm + ?Sized)) -> bool {
        let form = form.as_form();
        sequences(form) <= SUITED_SEQUENCES && payoffs(form) <= SUITED_PAYOFFS
    }

    /// Follows the path from uniform play.
    ///
    /// Without a λ, the answer's NashConv is at most 1e-9 of the
    /// [payoffs' range](SequenceForm::payoff_range), as measured by the core's best responses.
    ///
    /// # Errors
    ///
    /// If λ is negative or not finite; the game has more than 5,000 sequences or 10 million
    /// payoffs, or with a λ more than 250,000 nodes; the payoffs do not fit floating point; the
    /// path cannot be followed; or the control stops the work.
    pub fn solve(&self, form: &(impl AsForm + ?Sized)) -> Result<LogitEquilibrium, LogitError> {
        self.solve_form(form.as_form())
    }

    fn solve_form(&self, form: &SequenceForm) -> Result<LogitEquilibrium, LogitError> {
        if let Some(lambda) = self.lambda
            && !(lambda.is_finite() && lambda >= 0.0)
        {
            return Err(LogitError::BadLambda(lambda));
        }
        LogitError::unless_within("sequences", sequences(form), MOST_SEQUENCES)?;
        LogitError::unless_within("payoffs", payoffs(form), MOST_PAYOFFS)?;
        form.check_float_range()?;
        self.control.check()?;
        let search = Search::new(form, &self.control)?;
        match self.lambda {
            Some(lambda) => search.quantal_response(lambda),
            None => search.nash(),
        }
    }
}

fn sequences(form: &SequenceForm) -> u64 {
    form.summary().total_sequences() as u64
}

fn payoffs(form: &SequenceForm) -> u64 {
    (form.payoffs().entries().len() * form.num_players()) as u64
}
