//! The two-team Resistance, which two of the papers solve.

use subrosa::cfr::{Cfr, Settings};
use subrosa::exact::{Equilibrium, Lp};
use subrosa::games::resistance::{Action, Infoset, RESISTANCE, SPIES};
use subrosa::games::{Resistance, Seats};
use subrosa::{Compiled, Driver, Rational, Strategy};

use super::Lab;
use crate::failure::Failure;

pub(super) type Form = Compiled<Resistance>;

/// The seats that the papers write as letters from `A`.
pub(super) fn seats(letters: &str) -> Seats {
    letters
        .bytes()
        .map(|letter| usize::from(letter - b'A'))
        .collect()
}

pub(super) fn solve(lab: &Lab<'_>, form: &Form) -> Result<Equilibrium, Failure> {
    let control = lab.context.status.begin("lp", None).control();
    Ok(Lp::new().control(control).solve(form)?)
}

pub(super) fn vanilla_cfr(
    lab: &Lab<'_>,
    form: &Form,
    iterations: u64,
) -> Result<Vec<Strategy<f64>>, Failure> {
    let mut cfr = Cfr::new(form, Settings::vanilla())?;
    let control = lab.context.status.begin("cfr", Some(iterations)).control();
    Driver::new()
        .iterations(iterations)
        .control(control)
        .run(&mut cfr)?;
    Ok(cfr.average())
}

/// The Resistance's worst-case value if it sends the team that `plan` gives in letters. A set that
/// does not offer that team is one that the plan never reaches, and gets uniform play.
pub(super) fn plan_guarantees(
    form: &Form,
    plan: impl Fn(&Infoset) -> &'static str,
) -> Result<Rational, Failure> {
    let strategy = Strategy::from_weights(form, RESISTANCE, |infoset, action| {
        let planned = Action::Send(seats(plan(&form.infosets(RESISTANCE)[infoset])));
        let offered = form.actions(RESISTANCE, infoset);
        Rational::from(u8::from(
            offered[action] == planned || !offered.contains(&planned),
        ))
    })?;
    Ok(form.guarantee(&strategy)?)
}

/// The Spies' worst-case value if, given the choice, they fail just the teams larger than `size`.
pub(super) fn failing_teams_over(form: &Form, size: usize) -> Result<Rational, Failure> {
    let strategy = form.strategy(SPIES, |infoset, action| {
        let fails = infoset.team().is_some_and(|team| team.len() > size);
        Rational::from(u8::from((action == Action::Fail) == fails))
    })?;
    Ok(form.guarantee(&strategy)?)
}
