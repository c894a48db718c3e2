//! The solvers by name.

use std::str::FromStr;
use std::time::Duration;

use subrosa::cfr::{Sampling, Settings};
use subrosa::exact::{Equilibrium, FloatLp, Lemke, Lp, NormalForm, SolveError};
use subrosa::spec::UnknownName;
use subrosa::{Control, Limits, PureProfiles, SequenceForm, Strategy};

#[derive(Clone, Copy)]
pub(crate) struct Solver {
    pub(crate) name: &'static str,
    pub(crate) method: Method,
}

#[derive(Clone, Copy)]
pub(crate) enum Method {
    Exact(Exact),
    FloatLp,
    Full(fn() -> Settings),
    /// With its iterations when no stop rule is given.
    Sampled(fn() -> Sampling, u64),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Exact {
    Lp,
    NormalForm,
    Lemke,
}

pub(crate) const LP: Solver = Solver {
    name: "lp",
    method: Method::Exact(Exact::Lp),
};
const LEMKE: Solver = Solver {
    name: "lemke",
    method: Method::Exact(Exact::Lemke),
};
pub(crate) const OUTCOME: Solver = Solver {
    name: "mccfr-outcome",
    method: Method::Sampled(Sampling::outcome, 100_000),
};
const CFR_PLUS: Solver = Solver {
    name: "cfr+",
    method: Method::Full(Settings::plus),
};

pub(crate) const SOLVERS: [Solver; 12] = [
    LP,
    Solver {
        name: "lp-float",
        method: Method::FloatLp,
    },
    Solver {
        name: "normal-form-lp",
        method: Method::Exact(Exact::NormalForm),
    },
    LEMKE,
    Solver {
        name: "cfr",
        method: Method::Full(Settings::vanilla),
    },
    CFR_PLUS,
    Solver {
        name: "linear-cfr",
        method: Method::Full(Settings::linear),
    },
    Solver {
        name: "dcfr",
        method: Method::Full(Settings::discounted),
    },
    Solver {
        name: "pcfr+",
        method: Method::Full(Settings::predictive_plus),
    },
    Solver {
        name: "mccfr-chance",
        method: Method::Sampled(Sampling::chance, 1_000),
    },
    Solver {
        name: "mccfr-external",
        method: Method::Sampled(Sampling::external, 100_000),
    },
    OUTCOME,
];

impl Solver {
    /// The solver that suits a game, and the kind of game that it is.
    pub(crate) fn suited_to(form: &SequenceForm) -> (Self, &'static str) {
        match (form.num_players(), form.constant_sum()) {
            (2, Some(_)) => (LP, "a two-player constant-sum game"),
            (2, None) => (LEMKE, "a two-player general-sum game"),
            (1, _) => (CFR_PLUS, "a one-player game"),
            _ => (CFR_PLUS, "a game of more than two players"),
        }
    }

    pub(crate) fn is_iterative(self) -> bool {
        matches!(self.method, Method::Full(_) | Method::Sampled(..))
    }
}

impl FromStr for Solver {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        SOLVERS
            .into_iter()
            .find(|solver| solver.name == name.trim())
            .ok_or_else(|| UnknownName::new("solver", name, SOLVERS.map(|solver| solver.name)))
    }
}

/// Whether CFR is sure to approach an equilibrium of this game.
pub(crate) fn cfr_converges(form: &SequenceForm) -> bool {
    form.num_players() == 1 || form.num_players() == 2 && form.constant_sum().is_some()
}

/// The limits on a solver that has no answer until it ends.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bounds {
    pub(crate) time: Option<Duration>,
    pub(crate) pivots: Option<u64>,
    pub(crate) cells: Option<u64>,
}

impl Bounds {
    pub(crate) fn solve_exactly(
        self,
        method: Exact,
        form: &SequenceForm,
        control: Control,
    ) -> Result<Equilibrium, SolveError> {
        let control = control.time_limit(self.time.unwrap_or(Duration::MAX));
        match method {
            Exact::Lp => Lp::new().control(control).solve(form),
            Exact::Lemke => Lemke::new()
                .max_pivots(self.pivots.unwrap_or(u64::MAX))
                .control(control)
                .solve(form),
            Exact::NormalForm => NormalForm::new_with(
                form,
                self.cells.unwrap_or(PureProfiles::DEFAULT_MAX_CELLS),
                control.clone(),
            )?
            .solve(&Lp::new().control(control)),
        }
    }

    pub(crate) fn solve_in_floats(
        self,
        form: &SequenceForm,
        limits: Limits,
    ) -> Result<Vec<Strategy<f64>>, SolveError> {
        let solver = FloatLp::new().limits(limits);
        self.time
            .map_or(solver, |limit| solver.time_limit(limit))
            .solve(form)
    }
}

/// Reads `30s`, `2m`, `1h 30m`, or a bare number of seconds.
pub(crate) fn duration(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string()),
        Err(_) => humantime::parse_duration(text).map_err(|error| error.to_string()),
    }
}

pub(crate) fn target(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|target: &f64| target.is_finite() && *target > 0.0)
        .ok_or("expected a NashConv above 0, such as 1e-5")
}
