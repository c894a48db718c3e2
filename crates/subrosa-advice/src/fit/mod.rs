//! Learning a model from games whose roles are known.

mod lessons;
mod newton;
mod scoring;
mod trust;

use subrosa_core::{Control, Progress};
use subrosa_games::Seats;

use crate::log::revealed::Revealed;
use crate::{AdviceError, Model, TableLog};
pub(crate) use lessons::Lessons;
use newton::{Newton, Spread};
pub use scoring::{CalibrationBin, Score};
use scoring::{guesses, scores};

const MOST_FOLDS: usize = 20;

/// Fits a [`Model`] to tables whose logs have their roles, and scores it on tables held out.
///
/// Where a log does not say who played or held which cards, each possibility counts by its probability.
///
/// ```
/// use subrosa_advice::{Fitting, Model, TableLog};
///
/// let ours = TableLog::parse(
///     "resistance-table
///      1 proposes 1,2 \n approve all \n fails 1
///      roles spy, resistance, spy, resistance, resistance",
/// )?;
/// let fitted = Fitting::starting_from(Model::built_in()).run(&[ours])?;
/// assert_ne!(fitted.model(), &Model::built_in());
/// # Ok::<(), subrosa_advice::AdviceError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Fitting {
    start: Option<Model>,
    folds: usize,
    credit: String,
    control: Control,
}

/// A fitted model, and how good it is.
#[derive(Clone, Debug)]
pub struct Fitted {
    model: Model,
    tables: usize,
    held_out: Vec<Score>,
    before: Vec<Score>,
}

impl Fitted {
    /// The model of all the tables.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The number of tables that had roles. The others are left out.
    pub fn num_tables(&self) -> usize {
        self.tables
    }

    /// The scores by cross-validation, in which each table is judged by weights fitted without it.
    pub fn held_out(&self) -> &[Score] {
        &self.held_out
    }

    /// The scores on the same tables of the model that the fit started from, if it had one.
    pub fn start(&self) -> &[Score] {
        &self.before
    }
}

/// A table whose roles are known.
struct Sample<'a> {
    log: &'a TableLog,
    revealed: Revealed,
}

impl Sample<'_> {
    fn with_truth(&self) -> (&TableLog, Seats) {
        (self.log, self.revealed.deal.evil())
    }
}

impl Default for Fitting {
    fn default() -> Self {
        Self::new()
    }
}

impl Fitting {
    /// A fit that stays near `start` where the tables say little, as suits one group's games.
    pub fn starting_from(start: Model) -> Self {
        Self {
            start: Some(start),
            ..Self::new()
        }
    }

    /// A fit from nothing, which needs hundreds of tables of each game that it is to cover.
    pub fn new() -> Self {
        Self {
            start: None,
            folds: 5,
            credit: String::new(),
            control: Control::new(),
        }
    }

    /// Sets the folds of the cross-validation, from 2 to 20, or 0 for none. The default is 5.
    pub fn folds(self, folds: usize) -> Self {
        Self { folds, ..self }
    }

    /// Says whose games these are. The model's credit is this, and then that of the start.
    pub fn credit(self, credit: impl Into<String>) -> Self {
        Self {
            credit: credit.into(),
            ..self
        }
    }

    /// Reports the folds so far to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Fits the model. The result does not depend on the number of threads.
    ///
    /// # Errors
    ///
    /// If no table has roles, if a table's roles or secrets do not [fit its log](TableLog::check_roles),
    /// if the folds are out of range, or if the control stops the work.
    pub fn run(&self, tables: &[TableLog]) -> Result<Fitted, AdviceError> {
        if self.folds == 1 || self.folds > MOST_FOLDS {
            return Err(AdviceError::BadSetting {
                setting: "folds",
                expected: "from 2 to 20, or 0 for none",
            });
        }
        let mut samples = Vec::new();
        for log in tables {
            samples.extend(log.revealed()?.map(|revealed| Sample { log, revealed }));
        }
        if samples.is_empty() {
            return Err(AdviceError::NothingToFit);
        }
        let prior = self.start.clone().unwrap_or_else(Model::blank);
        let newton = Newton {
            prior: &prior,
            spread: if self.start.is_some() {
                Spread::NARROW
            } else {
                Spread::WIDE
            },
            control: &self.control,
        };
        let all: Vec<&Revealed> = samples.iter().map(|sample| &sample.revealed).collect();
        let mut model = newton.run(prior.clone(), &all)?;
        let mut folds = self.fit_folds(&newton, &model, &samples)?;
        if self.start.is_none() {
            trust::fit(&mut model, &mut folds, &self.control)?;
        }
        let mut held_out = Vec::new();
        for fold in &folds {
            held_out.extend(guesses(&fold.model, &fold.tables, &self.control)?);
        }
        let mut before = Vec::new();
        if let Some(start) = &self.start {
            let tables: Vec<_> = samples.iter().map(Sample::with_truth).collect();
            before = scores(&guesses(start, &tables, &self.control)?);
        }
        model.set_credit(self.full_credit(samples.len()));
        Ok(Fitted {
            model,
            tables: samples.len(),
            held_out: scores(&held_out),
            before,
        })
    }

    /// The tables are dealt to the folds in turn. Each fold's fit sets out from `whole`, which
    /// changes only how soon it reaches its own optimum.
    fn fit_folds<'a>(
        &self,
        newton: &Newton<'_>,
        whole: &Model,
        samples: &'a [Sample<'_>],
    ) -> Result<Vec<Fold<'a>>, AdviceError> {
        // A single table leaves nothing to fit to once it is held out.
        let count = if samples.len() > 1 {
            self.folds.min(samples.len())
        } else {
            0
        };
        let mut folds = Vec::new();
        for fold in 0..count {
            self.control.report(Progress::Iterations(fold as u64))?;
            let mut training = Vec::new();
            let mut tables = Vec::new();
            for (index, sample) in samples.iter().enumerate() {
                if index % count == fold {
                    tables.push(sample.with_truth());
                } else {
                    training.push(&sample.revealed);
                }
            }
            let model = newton.run(whole.clone(), &training)?;
            folds.push(Fold { model, tables });
        }
        Ok(folds)
    }

    fn full_credit(&self, tables: usize) -> String {
        let tables = subrosa_core::text::counted(tables as u64, "table");
        let mut parts = vec![format!("Fitted to {tables}."), self.credit.clone()];
        if let Some(start) = &self.start {
            parts.push(format!("It started from another model: {}", start.credit()));
        }
        parts.retain(|part| !part.is_empty());
        parts.join(" ")
    }
}

/// Some tables with their evil seats, and a model that was fitted without them.
struct Fold<'a> {
    model: Model,
    tables: Vec<(&'a TableLog, Seats)>,
}
