//! The result of a comparison, as a table, as JSON and as a plot.

use std::fmt;
use std::time::Duration;

use serde::{Serialize, Serializer};
use subrosa_core::text::{
    counted, decimal, grouped, plain, player_title, rough, seconds, write_table,
};
use subrosa_core::{Rational, Stop};
use subrosa_formats::Solution;

/// How solvers did on one game.
///
/// It prints as `subrosa compare` does, and serializes as `subrosa compare --json` does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The players' names.
    pub players: Vec<String>,
    /// The nodes in the game's tree.
    pub nodes: u64,
    /// The time that compiling took, which no solver's time includes.
    pub compile_time: Duration,
    /// The first player's value, where the game has one and an exact method found it.
    pub exact_value: Option<Rational>,
    /// Each solver that gave an answer.
    pub trials: Vec<Trial>,
    /// Each solver that refused the game or gave up.
    pub skipped: Vec<Skipped>,
}

/// A solver that has no [`Trial`] in a [`Comparison`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// Its name.
    pub solver: String,
    /// Why it refused the game or gave up.
    pub reason: String,
}

/// One solver's part in a [`Comparison`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// Its name.
    pub solver: String,
    /// What each player earns with its strategies.
    pub values: Vec<f64>,
    /// The same as fractions, if it is exact.
    pub exact_values: Option<Vec<Rational>>,
    /// What the players together would gain by their best responses.
    pub nash_conv: f64,
    /// Whether it is exact, or NashConv is within the target, or without one a millionth of the
    /// payoffs' range.
    pub equilibrium: bool,
    /// Its iterations, or an exact method's pivots.
    pub iterations: u64,
    /// Its time, without that of measuring NashConv.
    pub time: Duration,
    /// Why an iterative solver stopped.
    pub stop: Option<Stop>,
    /// An iterative solver's measurements, in order.
    pub curve: Vec<Measurement>,
}

/// One point of a [`Trial`]'s curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// The iterations so far.
    pub iterations: u64,
    /// The time so far.
    pub time: Duration,
    /// The NashConv then.
    pub nash_conv: f64,
}

impl Trial {
    /// The trial of a method that is not iterative.
    pub(super) fn of_solution(solution: &Solution) -> Self {
        let exact_values = solution.exact_values();
        let values = match &exact_values {
            Some(exact) => exact.iter().map(Rational::to_f64).collect(),
            None => solution.values().unwrap_or_default(),
        };
        Self {
            solver: solution.solver().to_owned(),
            values,
            exact_values,
            nash_conv: solution.nash_conv().unwrap_or(f64::INFINITY),
            equilibrium: solution.is_equilibrium() == Some(true),
            iterations: solution.iterations().unwrap_or(0),
            time: solution.solve_time(),
            stop: None,
            curve: Vec::new(),
        }
    }
}

impl Comparison {
    /// How far a trial's value for the first player is from the exact one, if that is known.
    pub fn distance(&self, trial: &Trial) -> Option<f64> {
        let exact = self.exact_value.as_ref()?;
        let difference = match &trial.exact_values {
            Some(values) => (values.first()? - exact).to_f64(),
            None => trial.values.first()? - exact.to_f64(),
        };
        Some(difference.abs())
    }

    /// NashConv against time and against iterations, with a mark at the exact LP's time.
    #[cfg(feature = "explore")]
    pub fn plot(&self, title: impl Into<String>) -> subrosa_explore::ConvergencePlot {
        use subrosa_explore::{ConvergencePlot, Point};

        let point = |at: &Measurement| Point::new(at.iterations, at.time, at.nash_conv);
        let mut plot = ConvergencePlot::new(title);
        for trial in &self.trials {
            plot = plot.curve(&trial.solver, trial.curve.iter().map(point));
            if trial.solver == crate::Method::Lp.name() {
                plot = plot.exact(&trial.solver, trial.time);
            }
        }
        plot
    }

    fn row(&self, trial: &Trial) -> Vec<String> {
        let equilibrium = match (trial.equilibrium, &trial.exact_values) {
            (true, Some(_)) => "exact",
            (true, None) => "approximate",
            (false, _) => "no",
        };
        vec![
            trial.solver.clone(),
            trial
                .values
                .first()
                .copied()
                .map_or_else(String::new, decimal),
            self.distance(trial).map_or_else(|| "-".to_owned(), rough),
            rough(trial.nash_conv),
            equilibrium.to_owned(),
            grouped(trial.iterations),
            seconds(trial.time),
            trial.stop.map_or("", Stop::name).to_owned(),
        ]
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = counted(self.nodes, "node");
        writeln!(
            f,
            "Size   {size}, compiled in {}",
            seconds(self.compile_time)
        )?;
        let first = player_title(self.players.first().map_or("", String::as_str), 0);
        match &self.exact_value {
            Some(exact) => writeln!(f, "Value  for {}, exactly {exact}\n", plain(&first)),
            None => writeln!(f, "Value  for {}\n", plain(&first)),
        }?;
        let heading = [
            "Solver",
            "Value",
            "Distance",
            "NashConv",
            "Equilibrium",
            "Iterations",
            "Time",
            "Stopped by",
        ];
        let mut rows = vec![heading.map(String::from).to_vec()];
        rows.extend(self.trials.iter().map(|trial| self.row(trial)));
        for Skipped { solver, reason } in &self.skipped {
            rows.push(vec![solver.clone(), format!("no result: {reason}")]);
        }
        write_table(f, &rows)
    }
}

#[derive(Serialize)]
struct ComparisonFields<'c> {
    players: &'c [String],
    exact_value: &'c Option<Rational>,
    compile_seconds: f64,
    solvers: Vec<TrialFields<'c>>,
    skipped: &'c [Skipped],
}

#[derive(Serialize)]
struct TrialFields<'c> {
    solver: &'c str,
    values: &'c [f64],
    exact_values: &'c Option<Vec<Rational>>,
    distance: Option<f64>,
    nash_conv: f64,
    equilibrium: bool,
    iterations: u64,
    seconds: f64,
    stop: Option<&'static str>,
}

impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let solvers = self.trials.iter().map(|trial| TrialFields {
            solver: &trial.solver,
            values: &trial.values,
            exact_values: &trial.exact_values,
            distance: self.distance(trial),
            nash_conv: trial.nash_conv,
            equilibrium: trial.equilibrium,
            iterations: trial.iterations,
            seconds: trial.time.as_secs_f64(),
            stop: trial.stop.map(Stop::name),
        });
        let fields = ComparisonFields {
            players: &self.players,
            exact_value: &self.exact_value,
            compile_seconds: self.compile_time.as_secs_f64(),
            solvers: solvers.collect(),
            skipped: &self.skipped,
        };
        fields.serialize(serializer)
    }
}
