//! The reduced normal form, for any number of players.
//!
//! The normal form is a table with an axis for each player, a place along it for each of their
//! pure strategies, and the expected payoffs in each cell. An entry of the sequence form counts in
//! every cell whose strategies all play its sequences.

use std::fmt;

use crate::{Control, Interrupted, Meter, PurePlans, Rational, SequenceForm};

/// Every combination of the players' reduced pure strategies.
///
/// ```
/// use subrosa_core::{Control, PureProfiles, Rational, compile};
///
/// // Each player in turn may stop, and so lose 1.
/// let form = compile(&subrosa_testkit::Tree::chain(2))?;
/// let payoffs = PureProfiles::new(&form, 100)?.payoffs(&Control::new())?;
/// assert_eq!(payoffs[0], [-1, 1, -1, 0].map(Rational::from));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PureProfiles<'f> {
    form: &'f SequenceForm,
    plans: Vec<PurePlans<'f>>,
}

/// A normal form has more cells than were allowed.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub struct NormalFormTooLarge {
    /// Each player's number of pure strategies, rounded past 2⁵³.
    pub strategies: Vec<f64>,
    /// The limit.
    pub max_cells: u64,
}

crate::debug_as_display!(NormalFormTooLarge);

impl NormalFormTooLarge {
    /// Checks the size of a normal form with these numbers of strategies.
    ///
    /// # Errors
    ///
    /// If their product is past `max_cells`, or past 2³².
    pub fn check(strategies: Vec<f64>, max_cells: u64) -> Result<(), Self> {
        let max_cells = max_cells.min(u32::MAX.into());
        if strategies.iter().product::<f64>() <= max_cells as f64 {
            Ok(())
        } else {
            Err(Self {
                strategies,
                max_cells,
            })
        }
    }
}

impl fmt::Display for NormalFormTooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rough = |&count: &f64| match count {
            ..1e9 => count.to_string(),
            f64::INFINITY => "over 1e308".to_owned(),
            _ => format!("{count:.1e}"),
        };
        let shape = self
            .strategies
            .iter()
            .map(rough)
            .collect::<Vec<_>>()
            .join(" by ");
        write!(
            f,
            "the normal form would be {shape}, past the limit of {} cells",
            self.max_cells
        )
    }
}

impl<'f> PureProfiles<'f> {
    /// The usual limit on cells.
    pub const DEFAULT_MAX_CELLS: u64 = 1_000_000;

    /// Counts the strategies.
    ///
    /// # Errors
    ///
    /// If they have more than `max_cells` combinations.
    pub fn new(form: &'f SequenceForm, max_cells: u64) -> Result<Self, NormalFormTooLarge> {
        let plans: Vec<_> = form.treeplexes.iter().map(PurePlans::new).collect();
        NormalFormTooLarge::check(plans.iter().map(PurePlans::count).collect(), max_cells)?;
        Ok(Self { form, plans })
    }

    /// Each player's pure strategies.
    pub fn plans(&self) -> &[PurePlans<'f>] {
        &self.plans
    }

    /// Each player's expected payoff in every cell. The first player's strategy changes fastest.
    ///
    /// # Errors
    ///
    /// If `control` stops the work.
    pub fn payoffs(&self, control: &Control) -> Result<Vec<Vec<Rational>>, Interrupted> {
        control.check()?;
        let meter = Meter::new(control);

        // For each sequence, how far each strategy that plays it moves the cell's index.
        let mut shifts = Vec::new();
        let mut stride = 1;
        for (plans, treeplex) in self.plans.iter().zip(&self.form.treeplexes) {
            let mut by_sequence = vec![Vec::new(); treeplex.num_sequences()];
            for plan in 0..plans.count() as usize {
                for sequence in plans.sequences(plan) {
                    by_sequence[sequence].push((plan * stride) as u32);
                    meter.count(1)?;
                }
            }
            shifts.push(by_sequence);
            stride *= plans.count() as usize;
        }

        let table = self.form.payoffs();
        let coefficients = table.coefficients::<Rational>();
        let mut payoffs: Vec<_> = (0..self.plans.len())
            .map(|player| vec![table.offset(player).clone(); stride])
            .collect();
        for entry in table.entries() {
            let mut cells = vec![0];
            for (player, shifts) in shifts.iter().enumerate() {
                cells = shifts[entry.sequence(player)]
                    .iter()
                    .flat_map(|shift| cells.iter().map(move |cell| cell + shift))
                    .collect();
            }
            for (player, payoffs) in payoffs.iter_mut().enumerate() {
                let coefficient = &coefficients[entry.coefficient(player)];
                for &cell in &cells {
                    payoffs[cell as usize] += coefficient;
                    meter.count_digits(&payoffs[cell as usize])?;
                }
                meter.count(cells.len())?;
            }
        }
        Ok(payoffs)
    }
}
