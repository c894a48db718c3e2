//! The sequence-form LP in CPLEX's text format.
//!
//! `x` is the first player's realization plan, and `q` has a value for each of the second
//! player's information sets: `max q0` subject to `E x = e`, `x ≥ 0` and `Fᵀq − Aᵀx ≤ 0`. Each row
//! is multiplied by the least number that makes it whole.

use std::io::{self, Write};

use subrosa_core::{Rational, SequenceForm};

use super::ExportError;

/// A coefficient, and a variable's letter and number.
type Term = (Rational, char, usize);

pub(super) fn write(form: &SequenceForm, out: &mut dyn Write) -> Result<(), ExportError> {
    form.constant_sum().ok_or(ExportError::NoLinearProgram)?;
    let (first, second) = (form.treeplex(0), form.treeplex(1));
    writeln!(
        out,
        "\\ The sequence-form LP of a game. q0 is the first player's value, and x their realization plan."
    )?;
    writeln!(out, "Maximize\n value: q0\nSubject To\n plan0: x0 = 1")?;
    for ((parent, sequences), number) in first.infosets().zip(1_usize..) {
        let terms = sequences
            .map(|sequence| (Rational::ONE, 'x', sequence))
            .chain([(-Rational::ONE, 'x', parent)]);
        row(
            out,
            &format!("plan{number}"),
            &terms.collect::<Vec<_>>(),
            "=",
        )?;
    }

    let mut replies = vec![Vec::new(); second.num_sequences()];
    replies[0].push((Rational::ONE, 'q', 0));
    for ((parent, sequences), number) in second.infosets().zip(1..) {
        replies[parent].push((-Rational::ONE, 'q', number));
        replies[sequences]
            .iter_mut()
            .for_each(|terms| terms.push((Rational::ONE, 'q', number)));
    }
    let coefficients = form.payoffs().coefficients::<Rational>();
    for entry in form.payoffs().entries() {
        replies[entry.sequence(1)].push((
            -&coefficients[entry.coefficient(0)],
            'x',
            entry.sequence(0),
        ));
    }
    for (sequence, terms) in replies.iter().enumerate() {
        row(out, &format!("reply{sequence}"), terms, "<=")?;
    }

    writeln!(out, "Bounds")?;
    (0..=second.num_infosets()).try_for_each(|number| writeln!(out, " q{number} free"))?;
    writeln!(out, "End")?;
    Ok(out.flush()?)
}

fn row(out: &mut dyn Write, name: &str, terms: &[Term], relation: &str) -> io::Result<()> {
    // Readers limit the length of a line.
    const WIDTH: usize = 200;
    let scale = terms
        .iter()
        .fold(Rational::ONE, |scale, (coefficient, ..)| {
            Rational::from((coefficient * &scale).to_big().into_raw().1) * scale
        });
    let mut line = format!(" {name}:");
    for (coefficient, letter, number) in terms {
        let term = format!(
            " {} {} {letter}{number}",
            if coefficient.is_negative() { '-' } else { '+' },
            coefficient.abs() * &scale
        );
        if line.len() + term.len() > WIDTH {
            writeln!(out, "{}", std::mem::take(&mut line))?;
        }
        line += &term;
    }
    writeln!(out, "{line} {relation} 0")
}
