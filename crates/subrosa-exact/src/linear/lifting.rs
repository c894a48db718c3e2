//! Exact solutions of a square system by p-adic lifting (Dixon, "Exact solution of linear equations
//! using p-adic expansions").
//!
//! The matrix is factored once modulo a prime `p`. Each step solves for one more digit of the
//! solution in base `p`, subtracts its effect from the right-hand side, and divides that by `p`.
//! So all the work is on machine words, where elimination in fractions has long numbers throughout.
//! The fractions are read off the digits as soon as there are enough.
//!
//! Lifting gives every unknown as many digits as their common denominator needs. Where they turn
//! out to be far shorter than that, elimination in fractions is the cheaper way, and takes over.

use subrosa_core::{BigInt, Interrupted, Meter, Rational, Residue, Residues};

use super::reconstruction::{Digits, Fractions, Reading};
use super::{Basis, Columns, Element, FactorError, Vector};

/// A square matrix of fractions, factored modulo the prime.
pub(crate) struct Lifting {
    columns: Columns<Rational>,
    modular: Basis<Residue>,
}

/// One equation, scaled to integers, and what the digits so far leave of its right-hand side.
struct Equation {
    integers: Integers,
    /// The inverse of its scale, which takes the remainder back to the unscaled matrix.
    unscale: Residue,
}

enum Integers {
    Short {
        terms: Vec<(u32, i64)>,
        remainder: i128,
    },
    Long {
        terms: Vec<(u32, BigInt)>,
        remainder: BigInt,
    },
}

impl Lifting {
    /// Factors the columns `members` of `matrix`, which are as many as it has rows.
    ///
    /// It is also refused as singular if the prime divides its determinant or a denominator.
    pub(crate) fn new(
        matrix: &Columns<Rational>,
        members: &[u32],
        meter: &Meter<'_>,
    ) -> Result<Self, FactorError> {
        let mut residues = Residues::default();
        let mut columns = Columns::new();
        let mut modular = Columns::new();
        let mut column = Vec::new();
        for &member in members {
            let entries = matrix.get(member as usize);
            for (row, value) in entries {
                meter.count(1 + value.heap_bytes())?;
                column.push((*row, residues.of(value).ok_or(FactorError::Singular)?));
            }
            modular.push(column.drain(..));
            columns.push(entries.iter().cloned());
        }
        let modular = Basis::new(&modular, (0..members.len() as u32).collect(), meter)?;
        Ok(Self { columns, modular })
    }

    /// The weight of each member, in their order, with which the columns add up to `rhs`.
    pub(crate) fn solve(
        &mut self,
        rhs: &[Rational],
        meter: &Meter<'_>,
    ) -> Result<Fractions, FactorError> {
        let rows = self.columns.transposed(rhs.len(), Rational::ZERO);
        let by_digit = |remainders: &[Residue]| by_member(&mut self.modular, remainders, meter);
        match lift(&rows, rhs, meter, by_digit)? {
            Some(fractions) => Ok(fractions),
            None => Ok(by_member(&mut self.eliminated(meter)?, rhs, meter)?.into()),
        }
    }

    /// The weight of each row, with which the rows add up to `rhs`, given in the members' order.
    pub(crate) fn solve_transposed(
        &mut self,
        rhs: &[Rational],
        meter: &Meter<'_>,
    ) -> Result<Fractions, FactorError> {
        let by_digit = |remainders: &[Residue]| by_row(&mut self.modular, remainders, meter);
        match lift(&self.columns, rhs, meter, by_digit)? {
            Some(fractions) => Ok(fractions),
            None => Ok(by_row(&mut self.eliminated(meter)?, rhs, meter)?.into()),
        }
    }

    /// The matrix factored in fractions.
    fn eliminated(&self, meter: &Meter<'_>) -> Result<Basis<Rational>, FactorError> {
        let members = (0..self.columns.len() as u32).collect();
        Basis::new(&self.columns, members, meter)
    }
}

/// `B⁻¹ rhs`, in the order that the members had before they were factored.
fn by_member<F: Element>(
    basis: &mut Basis<F>,
    rhs: &[F],
    meter: &Meter<'_>,
) -> Result<Vec<F>, Interrupted> {
    let mut by_slot = Vector::new();
    basis.solve(rhs.iter().enumerate(), &mut by_slot, meter)?;
    let mut solution = vec![F::zero(); rhs.len()];
    for (slot, value) in by_slot.iter() {
        solution[basis.members[slot] as usize] = value.clone();
    }
    Ok(solution)
}

/// `B⁻ᵀ rhs`, where `rhs` is in the order that the members had before they were factored.
fn by_row<F: Element>(
    basis: &mut Basis<F>,
    rhs: &[F],
    meter: &Meter<'_>,
) -> Result<Vec<F>, Interrupted> {
    let mut by_slot = Vector::new();
    by_slot.reset(rhs.len());
    for (slot, &member) in basis.members.iter().enumerate() {
        by_slot.set(slot, rhs[member as usize].clone());
    }
    let mut solution = vec![F::zero(); rhs.len()];
    for (row, value) in basis.solve_transposed(&mut by_slot, meter)? {
        solution[row] = value.clone();
    }
    Ok(solution)
}

/// Solves the equations whose left-hand sides are `terms`, unless the unknowns have little in
/// common. `solve_digit` solves them modulo the prime.
fn lift(
    terms: &Columns<Rational>,
    rhs: &[Rational],
    meter: &Meter<'_>,
    mut solve_digit: impl FnMut(&[Residue]) -> Result<Vec<Residue>, Interrupted>,
) -> Result<Option<Fractions>, FactorError> {
    let mut residues = Residues::default();
    let mut equations = Vec::with_capacity(rhs.len());
    for (index, rhs) in rhs.iter().enumerate() {
        equations.push(Equation::new(terms.get(index), rhs, &mut residues, meter)?);
    }
    let longest = equations.iter().map(Equation::bits).max().unwrap_or(0);

    let mut digits = Digits::new(rhs.len(), longest);
    loop {
        let remainders: Vec<_> = equations.iter().map(Equation::residue).collect();
        let next = solve_digit(&remainders)?.into_iter();
        let next: Vec<u64> = next.map(Residue::to_integer).collect();
        for equation in &mut equations {
            equation.carry(&next, meter)?;
        }
        match digits.push(next, meter)? {
            Reading::TooFewDigits => {}
            Reading::Solution(fractions) => return Ok(Some(fractions)),
            Reading::LittleInCommon => return Ok(None),
        }
    }
}

impl Equation {
    fn new(
        terms: &[(u32, Rational)],
        rhs: &Rational,
        residues: &mut Residues,
        meter: &Meter<'_>,
    ) -> Result<Self, FactorError> {
        let values = || terms.iter().map(|(_, value)| value).chain([rhs]);
        let mut scale = Rational::ONE;
        for value in values() {
            scale *= (&scale / value.denominator()).denominator();
            meter.count(1 + scale.heap_bytes())?;
        }
        let mut scaled = Vec::with_capacity(terms.len() + 1);
        for value in values() {
            scaled.push(value * &scale);
            meter.count(1 + scale.heap_bytes() + value.heap_bytes())?;
        }

        let unknowns = terms.iter().map(|&(unknown, _)| unknown);
        let short = |value: &Rational| Some(value.to_i64_pair()?.0);
        let integers = match scaled.iter().map(short).collect::<Option<Vec<_>>>() {
            Some(short) => Integers::Short {
                remainder: short[terms.len()].into(),
                terms: unknowns.zip(short).collect(),
            },
            None => Integers::Long {
                remainder: scaled[terms.len()].to_big().to_integer(),
                terms: unknowns
                    .zip(scaled.iter().map(|value| value.to_big().to_integer()))
                    .collect(),
            },
        };
        let unscale = residues.of(&(1 / scale)).ok_or(FactorError::Singular)?;
        Ok(Self { integers, unscale })
    }

    /// The bits of a bound on the total size of its integers.
    fn bits(&self) -> u64 {
        let (count, longest) = match &self.integers {
            Integers::Short { terms, remainder } => {
                let sizes = terms.iter().map(|(_, value)| value.unsigned_abs().into());
                let largest = sizes.fold(remainder.unsigned_abs(), u128::max);
                (terms.len(), u64::from(u128::BITS - largest.leading_zeros()))
            }
            Integers::Long { terms, remainder } => {
                let sizes = terms.iter().map(|(_, value)| value.bits());
                (terms.len(), sizes.fold(remainder.bits(), u64::max))
            }
        };
        longest + u64::from((count + 1).ilog2()) + 1
    }

    fn residue(&self) -> Residue {
        self.unscale
            * match &self.integers {
                Integers::Short { remainder, .. } => Residue::from_integer(*remainder),
                Integers::Long { remainder, .. } => Residue::from_big(remainder),
            }
    }

    /// Takes the effect of `digits` off the remainder, which the prime then divides.
    fn carry(&mut self, digits: &[u64], meter: &Meter<'_>) -> Result<(), Interrupted> {
        match &mut self.integers {
            Integers::Short { terms, remainder } => {
                // The quotient is at most the total size of the terms, so it fits. Exact division
                // is multiplication by an inverse modulo 2¹²⁸, so the sum on the way may wrap.
                for &(unknown, value) in terms.iter() {
                    let digit = digits[unknown as usize] as i64;
                    *remainder = remainder.wrapping_sub(i128::from(value) * i128::from(digit));
                }
                *remainder = remainder.wrapping_mul(Residue::PRIME_INVERSE as i128);
                meter.count(1 + terms.len())
            }
            Integers::Long { terms, remainder } => {
                for (unknown, value) in terms.iter() {
                    if digits[*unknown as usize] != 0 {
                        *remainder -= value * digits[*unknown as usize];
                        meter.count(1 + value.bits() as usize / 8)?;
                    }
                }
                *remainder /= Residue::PRIME;
                Ok(())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::{Control, Random};

    use super::*;

    /// A third of the entries are zero, and the rest have parts of up to `bits` bits.
    fn random_fraction(random: &mut Random, bits: u32) -> Rational {
        let mut part = || {
            let wide = (BigInt::from(random.bits()) << 64) + random.bits();
            Rational::from(wide >> (128 - bits)) + 1
        };
        let size = part() / part();
        size * (random.below(3) as i64 - 1)
    }

    #[test]
    fn solutions_satisfy_their_equations() {
        let control = Control::new();
        let meter = Meter::new(&control);
        let mut random = Random::new(1);
        let mut singular = 0;
        for case in 0..300 {
            let size = 1 + case % 9;
            let bits = [1, 4, 30, 63, 100][case % 5];
            let mut draw = || -> Vec<_> {
                let fractions = (0..size).map(|_| random_fraction(&mut random, bits));
                fractions.collect()
            };
            let dense: Vec<_> = (0..size).map(|_| draw()).collect();
            let rhs = draw();
            let mut matrix = Columns::new();
            for column in &dense {
                matrix.push(
                    (0..)
                        .zip(column.clone())
                        .filter(|(_, entry)| !entry.is_zero()),
                );
            }
            let members: Vec<u32> = (0..size as u32).collect();
            let Ok(mut lifting) = Lifting::new(&matrix, &members, &meter) else {
                assert!(Basis::new(&matrix, members, &meter).is_err());
                singular += 1;
                continue;
            };
            let values = |fractions: Fractions| fractions.into_values(&meter).unwrap();
            let by_column = values(lifting.solve(&rhs, &meter).unwrap());
            let by_row = values(lifting.solve_transposed(&rhs, &meter).unwrap());
            for i in 0..size {
                let across: Rational = (0..size).map(|j| &dense[j][i] * &by_column[j]).sum();
                let down: Rational = (0..size).map(|j| &dense[i][j] * &by_row[j]).sum();
                assert_eq!([&across, &down], [&rhs[i]; 2]);
            }
        }
        assert!((1..150).contains(&singular));
    }

    #[test]
    fn unknowns_with_unrelated_denominators_are_left_to_elimination() {
        let control = Control::new();
        let meter = Meter::new(&control);
        let diagonal: Vec<_> = (0..300)
            .map(|row| Rational::from(1_000_000_007_i64 + row))
            .collect();
        let mut matrix = Columns::new();
        for (row, entry) in (0..).zip(&diagonal) {
            matrix.push([(row, entry.clone())]);
        }
        let members: Vec<u32> = (0..300).collect();
        let mut lifting = Lifting::new(&matrix, &members, &meter).unwrap();
        let ones = vec![Rational::ONE; 300];
        let reciprocals: Vec<_> = diagonal.iter().map(|entry| 1 / entry).collect();
        for solved in [
            lifting.solve(&ones, &meter),
            lifting.solve_transposed(&ones, &meter),
        ] {
            assert_eq!(solved.unwrap().numerators, reciprocals);
        }
    }
}
