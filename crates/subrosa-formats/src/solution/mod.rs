//! The solution file. `docs/formats.md` describes its fields.

mod agent;
mod error;
mod json;
mod restore;
mod verify;

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use subrosa_core::{
    Compiled, Fingerprint, Game, Limits, Rational, Scalar, SequenceForm, Stop, Strategy,
    StrategyError, Visited, replace_file,
};

use crate::read::text;
pub use agent::PartialAgent;
pub use error::SolutionError;
use json::{ActionRecord, Document, Fraction, InfosetRecord, Probability, Seconds};
pub use verify::Verification;

/// Strategies and their values, as stored in a `subrosa-solution` file.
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
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Solution {
    document: Document,
    limits: Limits,
}

impl Solution {
    /// Records `profile`, with its values and NashConv as computed here.
    pub fn new<G: Game, T: Scalar>(
        game: &G,
        compiled: &Compiled<G>,
        profile: &[Strategy<T>],
    ) -> Result<Self, StrategyError> {
        let mut solution = Self::without_strategy(compiled, profile)?;
        let records = profile.iter().enumerate().flat_map(|(player, strategy)| {
            let record = move |(infoset, key)| {
                record(
                    game,
                    player,
                    key,
                    compiled
                        .actions(player, infoset)
                        .iter()
                        .copied()
                        .zip(strategy.at(compiled, infoset)),
                )
            };
            compiled.infosets(player).iter().enumerate().map(record)
        });
        solution.document.strategy = Some(records.collect());
        Ok(solution)
    }

    /// Records the values and NashConv of `profile`, and not the strategies themselves.
    pub fn without_strategy<T: Scalar>(
        form: &SequenceForm,
        profile: &[Strategy<T>],
    ) -> Result<Self, StrategyError> {
        let evaluation = form.evaluate(profile)?;
        let document = Document {
            fingerprint: Some(form.fingerprint().to_string()),
            values: Some(
                evaluation
                    .values
                    .iter()
                    .map(|value| finite(value.to_f64()))
                    .collect(),
            ),
            exact_values: evaluation
                .values
                .iter()
                .map(|value| value.as_exact().cloned().map(Fraction))
                .collect(),
            nash_conv: finite(evaluation.nash_conv.to_f64()),
            ..Document::new(form.summary().players.clone())
        };
        Ok(Self {
            document,
            limits: Limits::new(),
        })
    }

    /// Records the information sets that a sampling solver visited in a game too large to compile.
    ///
    /// The file states no values. It
    /// leaves out the sets that are played evenly, which in a vast game is nearly all.
    pub fn partial<G: Game>(game: &G, visited: impl IntoIterator<Item = Visited>) -> Self {
        let uneven = visited.into_iter().filter(|Visited { actions, .. }| {
            actions.iter().any(|(_, odds)| *odds != actions[0].1)
        });
        let records = uneven.map(
            |Visited {
                 player,
                 label: infoset,
                 actions,
                 ..
             }| {
                let played = actions
                    .into_iter()
                    .enumerate()
                    .filter(|(_, (_, probability))| *probability > 0.0);
                let action = |(index, (label, probability))| ActionRecord {
                    index,
                    label,
                    probability: Probability::Float(probability),
                };
                InfosetRecord {
                    player,
                    infoset,
                    actions: played.map(action).collect(),
                }
            },
        );
        let document = Document {
            fingerprint: Some(Fingerprint::of_tree(game).to_string()),
            partial: true,
            strategy: Some(records.collect()),
            ..Document::new(
                (0..game.num_players())
                    .map(|player| game.player_name(player))
                    .collect(),
            )
        };
        Self {
            document,
            limits: Limits::new(),
        }
    }

    /// Reads a solution file, within the default limits.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, SolutionError> {
        Self::open_with(path, Limits::new())
    }

    /// Reads a solution file of at most a quarter as many bytes as the memory limit. The limit on
    /// digits applies when it is verified.
    pub fn open_with(path: impl AsRef<Path>, limits: Limits) -> Result<Self, SolutionError> {
        let bytes = text::read_bytes(path.as_ref(), limits)?
            .ok_or(SolutionError::FileTooLarge(text::max_bytes(limits)))?;
        Ok(Self {
            limits,
            ..Self::parse(bytes)?
        })
    }

    /// Reads the contents of a solution file.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self, SolutionError> {
        Ok(Self {
            document: Document::parse(&text::decode(contents.as_ref()).0)?,
            limits: Limits::new(),
        })
    }

    /// Writes it as one JSON object, with a line for each information set.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        self.document.write(&mut out, true)
    }

    /// Writes the same object without `strategy`.
    pub fn write_summary(&self, mut out: impl Write) -> io::Result<()> {
        self.document.write(&mut out, false)
    }

    /// Writes it to `path`, which is replaced whole or not at all.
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
        (self.document.solver, self.document.iterations) = (solver.into(), Some(iterations));
        self
    }

    /// Sets why an iterative solver stopped.
    pub fn with_stop(mut self, stop: Stop) -> Self {
        self.document.stop = Some(stop.name().to_owned());
        self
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
        Some(
            self.document
                .exact_values
                .as_ref()?
                .iter()
                .map(|value| value.0.clone())
                .collect(),
        )
    }

    /// The NashConv that the file states.
    pub fn nash_conv(&self) -> Option<f64> {
        self.document.nash_conv
    }
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

fn record<'p, G: Game, T: Scalar>(
    game: &G,
    player: usize,
    key: &G::Infoset,
    policy: impl Iterator<Item = (G::Action, &'p T)>,
) -> InfosetRecord {
    let played = policy
        .enumerate()
        .filter(|(_, (_, probability))| !probability.is_zero());
    let action = |(index, (action, probability)): (usize, (G::Action, &T))| ActionRecord {
        index,
        label: game.action_label(action),
        probability: probability
            .as_exact()
            .map_or(Probability::Float(probability.to_f64()), |exact| {
                Probability::Exact(exact.clone())
            }),
    };
    InfosetRecord {
        player,
        infoset: game.infoset_label(key),
        actions: played.map(action).collect(),
    }
}
