//! The sequence-form linear program (Koller, Megiddo and von Stengel), in CPLEX's text format.
//!
//! `x` is the first player's realization plan, and `q` has a value for each of the second
//! player's information sets: `max q0` subject to `E x = e`, `x ≥ 0` and `Fᵀq − Aᵀx ≤ 0`.
//! `E` and `F` say that each player's sequences form a plan. `A` has the first player's payoffs.
//!
//! The format has no fractions, so each row is multiplied by the least number that makes it whole.
//! If it is then too large for HiGHS, it is divided by a power of ten, which decimals show exactly.

use std::io::{self, Write};

use subrosa_core::{Rational, SequenceForm};

use super::warning::{ExportWarning, Warnings};
use super::words::with_point;
use super::{ExportError, Written};

/// HiGHS refuses a coefficient from 1e15, so its whole part may have this many digits.
const MOST_WHOLE_DIGITS: usize = 15;
/// A row's multiplier divides its dual value. From 1e5 that falls within HiGHS's tolerance, which
/// then calls wrong answers optimal. A multiplier may have this many digits.
const MOST_SCALE_DIGITS: usize = 4;
/// HiGHS drops a coefficient up to 1e-9, so its first digit should be within this many places.
const MOST_LEADING_PLACES: usize = 8;
/// Readers limit the length of a number, and of a line.
const MOST_DIGITS: usize = 100;
const LINE_WIDTH: usize = 200;

#[derive(Clone)]
struct Term {
    coefficient: Rational,
    letter: char,
    number: usize,
}

fn term(coefficient: Rational, letter: char, number: usize) -> Term {
    Term {
        coefficient,
        letter,
        number,
    }
}

pub(super) fn write(form: &SequenceForm, out: &mut dyn Write) -> Written {
    form.constant_sum().ok_or(ExportError::NoLinearProgram)?;
    let mut warnings = Warnings::default();
    let comment = "The sequence-form LP of a game. q0 is the first player's value, and x their \
                   realization plan.";
    writeln!(out, "\\ {comment}")?;
    writeln!(out, "Maximize\n value: q0\nSubject To\n plan0: x0 = 1")?;
    for ((parent, sequences), number) in form.treeplex(0).infosets().zip(1_usize..) {
        let mut terms: Vec<_> = sequences.map(|s| term(Rational::ONE, 'x', s)).collect();
        terms.push(term(-Rational::ONE, 'x', parent));
        row(out, &format!("plan{number}"), &terms, "=", &mut warnings)?;
    }
    for (sequence, terms) in replies(form).iter().enumerate() {
        row(out, &format!("reply{sequence}"), terms, "<=", &mut warnings)?;
    }
    writeln!(out, "Bounds")?;
    for number in 0..=form.treeplex(1).num_infosets() {
        writeln!(out, " q{number} free")?;
    }
    writeln!(out, "End")?;
    out.flush()?;
    Ok(warnings.into_list())
}

/// The rows of `Fᵀq − Aᵀx`, one for each sequence of the second player.
fn replies(form: &SequenceForm) -> Vec<Vec<Term>> {
    let treeplex = form.treeplex(1);
    let mut rows = vec![Vec::new(); treeplex.num_sequences()];
    rows[0].push(term(Rational::ONE, 'q', 0));
    for ((parent, sequences), number) in treeplex.infosets().zip(1..) {
        rows[parent].push(term(-Rational::ONE, 'q', number));
        for terms in &mut rows[sequences] {
            terms.push(term(Rational::ONE, 'q', number));
        }
    }
    let coefficients = form.payoffs().coefficients::<Rational>();
    for entry in form.payoffs().entries() {
        let payoff = &coefficients[entry.coefficient(0)];
        rows[entry.sequence(1)].push(term(-payoff, 'x', entry.sequence(0)));
    }
    rows
}

/// Writes that the sum of `terms` has this `relation` to 0. The first coefficient is 1.
fn row(
    out: &mut dyn Write,
    name: &str,
    terms: &[Term],
    relation: &str,
    warnings: &mut Warnings,
) -> io::Result<()> {
    let mut scale = Rational::ONE;
    for term in terms {
        let (_, denominator) = (&term.coefficient * &scale).to_big().into_raw();
        scale *= Rational::from(denominator);
    }
    let whole = |term: &Term| (term.coefficient.abs() * &scale).to_string();
    let wholes: Vec<String> = terms.iter().map(whole).collect();
    let places = places(&wholes);

    let mut line = format!(" {name}:");
    for (term, digits) in terms.iter().zip(&wholes) {
        if digits.trim_end_matches('0').len() > MOST_DIGITS {
            warnings.add(ExportWarning::InexactRow(name.to_owned()));
        }
        if digits != "0" && digits.len() + MOST_LEADING_PLACES <= places {
            warnings.add(ExportWarning::TinyCoefficient(name.to_owned()));
        }
        let sign = if term.coefficient.is_negative() {
            '-'
        } else {
            '+'
        };
        let size = decimal(digits, places);
        let text = format!(" {sign} {size} {}{}", term.letter, term.number);
        if line.len() + text.len() > LINE_WIDTH {
            writeln!(out, "{line}")?;
            line.clear();
        }
        line += &text;
    }
    writeln!(out, "{line} {relation} 0")
}

/// How many places to move the point in a row of whole numbers, given as their digits.
fn places(wholes: &[String]) -> usize {
    let longest = wholes.iter().map(String::len).max().unwrap_or(1);
    // The first coefficient was 1, so it shows what the row was multiplied by.
    let scale_digits = wholes[0].len();
    let to_undo_scale = if scale_digits > MOST_SCALE_DIGITS || longest > MOST_WHOLE_DIGITS {
        scale_digits - 1
    } else {
        0
    };
    to_undo_scale.max(longest.saturating_sub(MOST_WHOLE_DIGITS))
}

/// A whole number's first [`MOST_DIGITS`], with the point moved left by `places`.
fn decimal(digits: &str, places: usize) -> String {
    let kept = &digits[..digits.len().min(MOST_DIGITS)];
    let places = places - (digits.len() - kept.len());
    if places > MOST_DIGITS + MOST_LEADING_PLACES {
        format!("{kept}e-{places}")
    } else {
        with_point(kept, places)
    }
}
