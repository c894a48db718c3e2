//! The sequence-form LP (Koller, Megiddo and von Stengel), as `good_lp` takes it.
//!
//! With `x` one player's realization plan, `A` their payoffs, and `q` a value for each of the
//! opponent's information sets: `max q₀` subject to `E x = e`, `x ≥ 0` and `Fᵀq − Aᵀx ≤ 0`. The
//! duals of the last constraints are the opponent's plan.

use std::time::Duration;

use good_lp::solvers::{DualValues, SolutionWithDual};
use good_lp::{
    Expression, ProblemVariables, ResolutionError, Solution, SolverModel, Variable, variable,
};
use subrosa_core::{Control, SequenceForm};

use super::Backend;
use crate::SolveError;

/// Both players' realization plans, as the back end finds them.
pub(super) fn solve(
    form: &SequenceForm,
    backend: Backend,
    time_limit: Option<Duration>,
    control: &Control,
) -> Result<[Vec<f64>; 2], SolveError> {
    let mut variables = ProblemVariables::new();
    let program = Program::new(form, &mut variables);
    // The last chance for an abandoned thread to stop before the long part.
    control.check()?;
    let problem = variables.maximise(program.value);
    let seconds = time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
    let plans = match backend {
        Backend::Clarabel => {
            let mut model = problem.using(good_lp::clarabel);
            model.settings().time_limit(seconds);
            program.solve(model)
        }
        #[cfg(feature = "highs")]
        Backend::Highs => program.solve(problem.using(good_lp::highs).set_time_limit(seconds)),
    };
    plans.map_err(|error| SolveError::Backend(error.to_string()))
}

struct Program {
    /// The player whose plan is `x`.
    player: usize,
    /// `q₀`.
    value: Variable,
    plan: Vec<Variable>,
    /// The rows of `E x − e`.
    flows: Vec<Expression>,
    /// The rows of `Fᵀq − Aᵀx`, one for each opposing sequence.
    responses: Vec<Expression>,
}

impl Program {
    fn new(form: &SequenceForm, variables: &mut ProblemVariables) -> Self {
        let sequences = &form.summary().sequences;
        let player = usize::from(sequences[1] > sequences[0]);
        let value = variables.add(variable());
        let plan = variables.add_vector(variable().min(0), sequences[player]);

        let mut flows = vec![plan[0] - 1];
        for (parent, sequences) in form.treeplex(player).infosets() {
            flows.push(plan[sequences].iter().sum::<Expression>() - plan[parent]);
        }

        let mut responses = vec![Expression::default(); sequences[1 - player]];
        responses[0] += value;
        for (parent, sequences) in form.treeplex(1 - player).infosets() {
            let set_value = variables.add(variable());
            responses[parent] -= set_value;
            for response in &mut responses[sequences] {
                *response += set_value;
            }
        }
        let coefficients = form.payoffs().coefficients::<f64>();
        let sizes = coefficients.iter().map(|coefficient| coefficient.abs());
        let largest = sizes.fold(f64::MIN_POSITIVE, f64::max);
        for entry in form.payoffs().entries() {
            let payoff = coefficients[entry.coefficient(player)] / largest;
            responses[entry.sequence(1 - player)].add_mul(-payoff, plan[entry.sequence(player)]);
        }
        Self {
            player,
            value,
            plan,
            flows,
            responses,
        }
    }

    fn solve<M>(self, mut model: M) -> Result<[Vec<f64>; 2], ResolutionError>
    where
        M: SolverModel<Error = ResolutionError, Solution: for<'a> SolutionWithDual<'a>>,
    {
        let constraints: Vec<_> = self
            .responses
            .into_iter()
            .map(|response| model.add_constraint(response.leq(0)))
            .collect();
        let mut solution = model
            .with_all(self.flows.into_iter().map(|flow| flow.eq(0)))
            .solve()?;
        let weights = self.plan.iter().map(|&weight| solution.value(weight));
        let own = weights.map(|weight| weight.max(0.0)).collect();
        let duals = solution.compute_dual();
        // Back ends disagree on the sign of a dual.
        let other = constraints.into_iter().map(|row| duals.dual(row).abs());
        let mut plans = [own, other.collect()];
        plans.rotate_left(self.player);
        Ok(plans)
    }
}
