//! The NashConv that both solvers report to the driver.

use subrosa_core::{Control, EvaluateError, Interrupted, SequenceForm, Strategy};

/// The NashConv of `profile`, or `None` if it is not a profile of `form`.
pub(crate) fn nash_conv(
    form: &SequenceForm,
    profile: &[Strategy<f64>],
    control: &Control,
) -> Result<Option<f64>, Interrupted> {
    match form.evaluate_with(profile, control) {
        Ok(evaluation) => Ok(Some(evaluation.nash_conv)),
        Err(EvaluateError::Interrupted(interrupted)) => Err(interrupted),
        Err(_) => Ok(None),
    }
}
