//! The whole sequence-form LP in floating point, through `good_lp`.

use std::time::Duration;

use good_lp::solvers::{DualValues, SolutionWithDual};
use good_lp::{
    Expression, ProblemVariables, ResolutionError, Solution, SolverModel, Variable, variable,
};
use subrosa_core::{Interrupted, Limit, Limits, SequenceForm, Strategy};

use crate::SolveError;

/// Clarabel's memory for each sequence and payoff entry, as measured on The Resistance.
const BYTES_PER_ITEM: u64 = 700;

/// The library that solves a [`FloatLp`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Clarabel, an interior-point method in pure Rust, good to about 1e-8. The default without
    /// feature `highs`.
    #[cfg_attr(not(feature = "highs"), default)]
    Clarabel,
    /// HiGHS. The default with feature `highs`.
    #[cfg(feature = "highs")]
    #[default]
    Highs,
}

/// A floating-point solver for two-player constant-sum games.
///
/// It hands the whole LP to a general solver, and is here for comparison: [`Lp`](crate::Lp) is
/// exact, and faster on large games.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct FloatLp {
    backend: Backend,
    time_limit: Option<Duration>,
    limits: Limits,
}

impl FloatLp {
    /// The solver with default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the back end.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Has the back end give up after this long. It cannot be stopped in any other way.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// Sets the limits, of which the memory applies, to an estimate of the back end's needs.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Finds nearly optimal strategies. [`SequenceForm::evaluate`] says how near.
    pub fn solve(&self, form: &SequenceForm) -> Result<Vec<Strategy<f64>>, SolveError> {
        SolveError::unless_constant_sum(form)?;
        form.check_float_range()?;
        let size = form.summary().sequences.iter().sum::<usize>() + form.payoffs().entries().len();
        self.limits
            .check(Limit::Memory, BYTES_PER_ITEM * size as u64)
            .map_err(SolveError::TooLarge)?;
        let (variables, program) = Program::new(form);
        let problem = variables.maximise(program.value);
        let seconds = self
            .time_limit
            .map_or(f64::INFINITY, |limit| limit.as_secs_f64());
        let start = std::time::Instant::now();
        let plans = match self.backend {
            Backend::Clarabel => {
                let mut model = problem.using(good_lp::clarabel);
                model.settings().time_limit(seconds);
                program.solve(model)
            }
            #[cfg(feature = "highs")]
            Backend::Highs => program.solve(problem.using(good_lp::highs).set_time_limit(seconds)),
        };
        if start.elapsed().as_secs_f64() >= seconds {
            return Err(Interrupted::TimeLimit.into());
        }
        let plans = plans.map_err(|error| SolveError::Backend(error.to_string()))?;
        let strategies = plans
            .into_iter()
            .enumerate()
            .map(|(player, plan)| Strategy::from_realization_plan(form, player, plan));
        strategies
            .collect::<Result<_, _>>()
            .map_err(|error| SolveError::Backend(error.to_string()))
    }
}

/// `max q₀` subject to `E x = e`, `x ≥ 0` and `Fᵀq − Aᵀx ≤ 0`, whose duals are the other plan.
struct Program {
    /// The player whose plan is `x`.
    player: usize,
    value: Variable,
    plan: Vec<Variable>,
    flows: Vec<Expression>,
    replies: Vec<Expression>,
}

impl Program {
    fn new(form: &SequenceForm) -> (ProblemVariables, Self) {
        let sequences = &form.summary().sequences;
        let player = usize::from(sequences[1] > sequences[0]);
        let mut variables = ProblemVariables::new();
        let (value, plan) = (
            variables.add(variable()),
            variables.add_vector(variable().min(0), sequences[player]),
        );

        let mut flows = vec![plan[0] - 1];
        flows.extend(
            form.treeplex(player).infosets().map(|(parent, sequences)| {
                plan[sequences].iter().sum::<Expression>() - plan[parent]
            }),
        );
        let mut replies = vec![Expression::default(); sequences[1 - player]];
        replies[0] += value;
        for (parent, sequences) in form.treeplex(1 - player).infosets() {
            let below = variables.add(variable());
            replies[parent] -= below;
            replies[sequences]
                .iter_mut()
                .for_each(|reply| *reply += below);
        }
        let coefficients = form.payoffs().coefficients::<f64>();
        let largest = coefficients
            .iter()
            .fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
        for entry in form.payoffs().entries() {
            replies[entry.sequence(1 - player)].add_mul(
                -coefficients[entry.coefficient(player)] / largest,
                plan[entry.sequence(player)],
            );
        }
        (
            variables,
            Self {
                player,
                value,
                plan,
                flows,
                replies,
            },
        )
    }

    fn solve<M>(self, mut model: M) -> Result<[Vec<f64>; 2], ResolutionError>
    where
        M: SolverModel<Error = ResolutionError, Solution: for<'a> SolutionWithDual<'a>>,
    {
        let replies: Vec<_> = self
            .replies
            .into_iter()
            .map(|reply| model.add_constraint(reply.leq(0)))
            .collect();
        let mut solution = model
            .with_all(self.flows.into_iter().map(|flow| flow.eq(0)))
            .solve()?;
        let own = self
            .plan
            .iter()
            .map(|&weight| solution.value(weight).max(0.0))
            .collect();
        let duals = solution.compute_dual();
        // Back ends disagree on the sign of a dual.
        let mut plans = [
            own,
            replies
                .into_iter()
                .map(|reply| duals.dual(reply).abs())
                .collect(),
        ];
        plans.rotate_left(self.player);
        Ok(plans)
    }
}
