//! The exact point at a basis that floats have proposed, by p-adic lifting.

use subrosa_core::{Meter, Rational};

use super::game::Layout;
use super::path::{End, Halt, Ray, System};
use super::payoffs::Payoffs;
use crate::linear::{Columns, Fractions, Lifting};
use crate::restriction::Restriction;
use crate::trembles::{Perturbed, exact_plan};

/// Solves the basis at which floats ended the path of an LCP without equations. It fails unless
/// that is a true solution or a true ray.
pub(super) fn end(
    system: &System<Rational>,
    rough: End<f64>,
    meter: &Meter<'_>,
) -> Result<End<Rational>, Halt> {
    let members = rough.members;
    let mut lifting = Lifting::new(&system.columns, &members, meter)?;
    let values = feasible_values(&mut lifting, &members, &system.q[0], meter)?;
    let Some(Ray { entering, .. }) = rough.ray else {
        return Ok(End {
            members,
            values: vec![values],
            ray: None,
        });
    };

    let n = system.num_pairs();
    let mut negated = vec![Rational::ZERO; n];
    for (row, value) in system.columns.get(entering) {
        negated[*row as usize] = -value;
    }
    let mut direction = feasible_values(&mut lifting, &members, &negated, meter)?;
    direction[entering] = Rational::ONE;
    // The ray from which the path came is the one on which no `z` grows.
    let is_another_ray = direction[n..2 * n].iter().any(Rational::is_positive);
    if !is_another_ray || !values[system.artificial()].is_positive() {
        return Err(Halt::Misled);
    }
    Ok(End {
        members,
        values: vec![values],
        ray: Some(Ray {
            entering,
            direction,
        }),
    })
}

/// The value of each `w`, `z` and `z₀` when the basis `members` makes up `rhs`. It fails if one is
/// negative.
fn feasible_values(
    lifting: &mut Lifting,
    members: &[u32],
    rhs: &[Rational],
    meter: &Meter<'_>,
) -> Result<Vec<Rational>, Halt> {
    let solved = lifting.solve(rhs, meter)?;
    if solved.numerators.iter().any(Rational::is_negative) {
        return Err(Halt::Misled);
    }
    let mut values = vec![Rational::ZERO; 2 * rhs.len() + 1];
    for (&variable, value) in members.iter().zip(solved.into_values(meter)?) {
        values[variable as usize] = value;
    }
    Ok(values)
}

/// The exact plans at the basis of a restricted game. Whether they are an equilibrium is left to
/// the check on the whole game.
pub(super) fn plans(
    payoffs: &Payoffs<'_, Rational>,
    restricted: &[Restriction<'_>; 2],
    meter: &Meter<'_>,
) -> Result<[Vec<Fractions>; 2], Halt> {
    let layout = Layout::new(restricted);
    let forced = payoffs.forced(restricted, &layout.compact, meter)?;
    let system = layout.system(payoffs, restricted, &forced, meter)?;
    let n = system.num_pairs();
    let half = |player| -> Vec<usize> {
        let pairs = layout.half(player);
        pairs.filter(|&pair| system.starts_with_z[pair]).collect()
    };
    let halves = [half(0), half(1)];
    if halves[0].len() != halves[1].len() {
        return Err(Halt::Misled);
    }

    // Each half of the basic `z` is fixed by the other half's rows. Apart, their denominators are
    // half as long as together.
    let mut plans = [Vec::new(), Vec::new()];
    for (player, forced) in forced.into_iter().enumerate() {
        let unknowns = &halves[player];
        let equations = &halves[1 - player];
        let mut places = vec![None; n];
        for (place, &row) in (0..).zip(equations) {
            places[row] = Some(place);
        }
        let mut columns = Columns::new();
        for pair in unknowns {
            let entries = system.columns.get(n + pair).iter();
            columns.push(
                entries.filter_map(|(row, value)| Some((places[*row as usize]?, value.clone()))),
            );
        }
        let members: Vec<u32> = (0..unknowns.len() as u32).collect();
        let mut lifting = Lifting::new(&columns, &members, meter)?;
        let mut excess = Vec::new();
        for q in &system.q {
            let rhs: Vec<_> = equations.iter().map(|&row| q[row].clone()).collect();
            let solved = lifting.solve(&rhs, meter)?;
            let mut z = vec![Rational::ZERO; n];
            for (&pair, numerator) in unknowns.iter().zip(solved.numerators) {
                z[pair] = numerator;
            }
            excess.push(Fractions {
                numerators: z.split_off(layout.first_sequence[player]),
                denominator: solved.denominator,
            });
        }
        plans[player] = exact_plan(&layout.compact[player], forced, excess, meter)?;
    }
    Ok(plans)
}
