//! The solution file. `docs/formats.md` describes its fields.

mod agent;
mod csv;
mod display;
mod entries;
mod error;
mod json;
mod matching;
mod names;
mod perfection;
mod record;
mod refinement;
mod restore;
mod verification;
mod verify;

use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use subrosa_core::{Limits, Rational, Stop, replace_file};

use crate::read::text;
pub use agent::{PartialAgent, SolutionAgent};
pub use entries::{ActionEntry, InfosetEntry};
pub use error::SolutionError;
use json::{Document, Seconds};
pub use refinement::Refinement;
pub use verification::Verification;

/// Strategies and their values, as stored in a `subrosa-solution` file.
///
/// It holds none of the game's types: players, information sets and actions go by their labels.
/// It prints as a table, [saves](Self::save), is [verified](Self::verify_on) on its game, and
/// plays as an [`agent`](Self::agent). `subrosa::solve` returns one for any game.
///
/// ```
/// use subrosa_core::{Rational, compile};
/// use subrosa_formats::Solution;
/// # use {subrosa_exact::Lp, subrosa_games::Kuhn};
///
/// let game = Kuhn::default();
/// let form = compile(&game)?;
/// let equilibrium = Lp::new().solve(&form)?;
/// let mut file = Vec::new();
/// Solution::new(&game, &form, equilibrium.strategies())?.with_game("kuhn").write(&mut file)?;
///
/// let stored = Solution::parse(&file)?;
/// assert_eq!(stored.strategies::<_, Rational>(&game, &form)?, equilibrium.strategies());
/// assert!(stored.verify(&game, &form)?.passed());
/// println!("{stored}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Solution {
    document: Document,
    limits: Limits,
    /// Whether the values were computed by this process, and not read from a file.
    is_measured: bool,
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        self.document == other.document
    }
}

impl Solution {
    fn stated(document: Document) -> Self {
        Self {
            document,
            limits: Limits::new(),
            is_measured: false,
        }
    }

    /// Reads a solution file, within the default limits.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is too large, or is not a solution that this release knows.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, SolutionError> {
        Self::open_with(path, Limits::new())
    }

    /// Reads a solution file of at most a quarter as many bytes as the memory limit. The limit on
    /// digits applies when it is verified.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn open_with(path: impl AsRef<Path>, limits: Limits) -> Result<Self, SolutionError> {
        let bytes = text::read_bytes(path.as_ref(), limits)?
            .ok_or(SolutionError::FileTooLarge(text::max_bytes(limits)))?;
        Ok(Self::parse(bytes)?.with_limits(limits))
    }

    /// Reads a solution from a stream, within the same limits as [`open_with`](Self::open_with).
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn read(input: impl Read, limits: Limits) -> Result<Self, SolutionError> {
        let bytes = text::read_limited(input, Vec::new(), limits)?
            .ok_or(SolutionError::FileTooLarge(text::max_bytes(limits)))?;
        Ok(Self::parse(bytes)?.with_limits(limits))
    }

    /// Reads the contents of a solution file.
    ///
    /// # Errors
    ///
    /// If they are not a solution that this release knows.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self, SolutionError> {
        let (text, _) = text::decode(contents.as_ref());
        Ok(Self::stated(Document::parse(&text)?))
    }

    /// Writes it as one JSON object, with a line for each information set.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        self.document.write(&mut out, true)
    }

    /// Writes the same object without `strategy`.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_summary(&self, mut out: impl Write) -> io::Result<()> {
        self.document.write(&mut out, false)
    }

    /// Writes it as JSON to `path`, which is replaced whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        replace_file(path.as_ref(), |out| self.write(out))
    }

    /// Sets the game's name or path, from which `subrosa verify` rebuilds it.
    pub fn with_game(mut self, game: impl Into<String>) -> Self {
        self.document.game = game.into();
        self
    }

    /// Sets the solver's name, and its iterations or pivots.
    pub fn with_solver(mut self, solver: impl Into<String>, iterations: u64) -> Self {
        self.document.solver = solver.into();
        self.document.iterations = Some(iterations);
        self
    }

    /// Sets why an iterative solver stopped.
    pub fn with_stop(mut self, stop: Stop) -> Self {
        self.document.stop = Some(stop.name().to_owned());
        self
    }

    /// Sets the NashConv up to which floating-point strategies count as an equilibrium. Without a
    /// target, that is a millionth of the payoffs' range.
    #[doc(hidden)]
    pub fn with_target(mut self, target: f64) -> Self {
        let document = &mut self.document;
        if document.exact_values.is_none() && target.is_finite() {
            document.target = Some(target);
            document.equilibrium = document.nash_conv.map(|nash_conv| nash_conv <= target);
        }
        self
    }

    /// Sets the iterations that a checkpoint already held when the solver began.
    #[doc(hidden)]
    pub fn with_resumed_from(mut self, iterations: u64) -> Self {
        self.document.resumed_from = Some(iterations).filter(|&iterations| iterations > 0);
        self
    }

    /// Sets the limits within which it compiles a game and is verified. They are not stored.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets the time that compiling and solving took.
    pub fn with_times(mut self, compile: Duration, solve: Duration) -> Self {
        self.document.seconds = Seconds {
            compile: compile.as_secs_f64(),
            solve: solve.as_secs_f64(),
        };
        self
    }

    /// The game's name or path.
    pub fn game(&self) -> &str {
        &self.document.game
    }

    /// The solver's name.
    pub fn solver(&self) -> &str {
        &self.document.solver
    }

    /// The solver's iterations or pivots, if the file states them.
    pub fn iterations(&self) -> Option<u64> {
        self.document.iterations
    }

    /// The players' names.
    pub fn players(&self) -> &[String] {
        &self.document.players
    }

    /// The values that the file states, unless the game is too large or they are past `f64`.
    pub fn values(&self) -> Option<Vec<f64>> {
        self.document.values.as_ref()?.iter().copied().collect()
    }

    /// The exact values that the file states, if it is exact.
    pub fn exact_values(&self) -> Option<Vec<Rational>> {
        self.document.exact_values.clone()
    }

    /// The NashConv that the file states: what all the players together would gain by their best
    /// responses. Exploitability is this divided by the number of players.
    pub fn nash_conv(&self) -> Option<f64> {
        self.document.nash_conv
    }

    /// Whether the file states an equilibrium: an exact one, or floats whose NashConv is within
    /// [the target](Self::with_target). It is `None` if that is not known.
    pub fn is_equilibrium(&self) -> Option<bool> {
        let document = &self.document;
        let is_exact = document.exact_values.is_some() && document.nash_conv == Some(0.0);
        document.equilibrium.or(is_exact.then_some(true))
    }

    /// The refinement that the file states its strategies to meet.
    pub fn refinement(&self) -> Option<Refinement> {
        self.document.refinement.as_deref()?.parse().ok()
    }

    /// The λ at which the logit path was stopped, for a quantal response equilibrium.
    pub fn lambda(&self) -> Option<f64> {
        self.document.lambda
    }

    /// For strategies that were chosen against given opponents, what each player's earns there.
    pub fn exact_values_against(&self) -> Option<Vec<Rational>> {
        self.document.exact_values_against.clone()
    }

    /// The NashConv at which an iterative solver was asked to stop.
    pub fn target(&self) -> Option<f64> {
        self.document.target
    }

    /// The limits within which it compiles a game and is verified.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Why an iterative solver stopped.
    pub fn stop(&self) -> Option<Stop> {
        Stop::from_name(self.document.stop.as_deref()?)
    }

    /// The iterations that a checkpoint already held when the solver began.
    pub fn resumed_from(&self) -> u64 {
        self.document.resumed_from.unwrap_or(0)
    }

    /// The time that compiling took.
    pub fn compile_time(&self) -> Duration {
        Duration::try_from_secs_f64(self.document.seconds.compile).unwrap_or_default()
    }

    /// The time that solving took.
    pub fn solve_time(&self) -> Duration {
        Duration::try_from_secs_f64(self.document.seconds.solve).unwrap_or_default()
    }

    /// The nodes in the game's tree, if the file states them.
    #[doc(hidden)]
    pub fn num_nodes(&self) -> Option<u64> {
        self.document.nodes
    }

    /// The game's information sets, listed or not, if the file states them.
    #[doc(hidden)]
    pub fn num_infosets(&self) -> Option<usize> {
        let counts = self.document.infosets.as_ref()?.iter();
        counts.copied().reduce(usize::saturating_add)
    }

    /// Whether the game is known to have the same values in all its equilibria: it has one player,
    /// or two and a constant sum.
    #[doc(hidden)]
    pub fn has_one_value(&self) -> bool {
        let players = self.players().len();
        players == 1 || players == 2 && self.document.constant_sum == Some(true)
    }
}
