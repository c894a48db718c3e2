//! The order in which a game's equilibria are sought: pure ones, then the ends of paths.
//!
//! The lengths of paths have a heavy tail, so a long one is left for another. Each *stage* allows
//! more pivots than the last. It tries a path from the guide and, with a general sum, paths from
//! random strategies, whose allowances follow the sequence of Luby, Sinclair and Zuckerman. All
//! paths are finite and the allowances grow without bound, so the search ends.

use std::marker::PhantomData;

use subrosa_core::{Interrupted, Random, Rational};

use super::climb::{self, Profile};
use super::game::Start;
use super::path::Halt;
use super::payoffs::{Pattern, Payoffs, is_common};
use super::{confirm, matrix, rounds};
use crate::budget::{Budget, Exhausted};
use crate::guide::{Guide, guides};
use crate::linear::{Exact, Fractions, TOLERANCE};
use crate::restriction::Restriction;
use crate::subject::Subject;
use crate::{Equilibrium, SolveError};

/// For each stage, the guide's iterations, and the weight above which a sequence starts in the
/// restricted game. Later stages are as the last.
const GUIDES: [(u64, f64); 4] = [(64, 3e-3), (256, 3e-4), (1_024, 1e-4), (4_096, 1e-4)];
/// In the first stage, the guided path may take this many pivots, and so many more for each
/// sequence that the guide plays.
const GUIDED_PIVOTS: u64 = 1_000;
const GUIDED_PIVOTS_BY_SEQUENCE: u64 = 8;
/// Each stage allows this many times the pivots of the last.
const GROWTH: u64 = 4;
/// The shortest allowance of a path from random strategies is this, and one for each set.
const RESTART_PIVOTS: u64 = 64;
/// After the first equilibrium, up to this many short paths seek one that pays more. They are
/// fewer if the game's size times their number would pass `EXTRA_EFFORT`.
const EXTRA_PATHS: usize = 8;
const EXTRA_EFFORT: usize = 1 << 17;
/// Exact pivots are slow, so this many paths on which floats lose their way are simply dropped.
const FORGIVEN: u32 = 2;

/// Finds an equilibrium of the `subject`, which is not folded, with any exact pivots made in `F`.
pub(super) fn solve<F: Exact>(
    subject: Subject<'_>,
    may_fold: bool,
    budget: &mut Budget<'_>,
) -> Result<Equilibrium, SolveError> {
    let control = budget.control;
    control.check()?;
    let whole = subject.form();
    let mut pure = None;
    if matrix::is_matrix(whole) && subject.trembles().is_none() {
        pure = matrix::best_pure(whole, &budget.meter)?;
    }
    let is_constant_sum = whole.constant_sum().is_some();
    if let Some(profile) = pure
        .as_ref()
        .filter(|_| is_constant_sum || is_common(whole))
    {
        // No mixture pays more.
        let plans = [0, 1].map(|player| {
            let sequences = 0..whole.treeplex(player).num_sequences();
            let weight =
                |sequence| u8::from(sequence == 0 || sequence == profile[player][0]).into();
            vec![sequences.map(weight).collect::<Vec<Rational>>().into()]
        });
        return subject.check(plans, 0, control);
    }

    // Folding leaves only the symmetric equilibria, which with a general sum may be the poor ones.
    let mut first_stage = 0;
    if !is_constant_sum {
        let pattern = Pattern::new(whole);
        let mut search = Search::<F>::new(subject, &pattern, budget)?;
        if let Some(found) = search.stage(0, pure)? {
            return Ok(found);
        }
        first_stage = 1;
    }
    subject.solve(may_fold, control, |subject| {
        let pattern = Pattern::new(subject.form());
        let mut search = Search::<F>::new(subject, &pattern, budget)?;
        let mut stage = first_stage;
        loop {
            if let Some(found) = search.stage(stage, None)? {
                return Ok(found);
            }
            stage += 1;
        }
    })
}

/// A restricted game whose basis floats take for an equilibrium, or at which they lost their way.
struct Proposal<'f> {
    restricted: [Restriction<'f>; 2],
    /// The sum of payoffs, which is minus infinity if they lost their way.
    welfare: f64,
    /// The realization plans from which it was reached.
    origin: [Vec<f64>; 2],
    /// The pivots allowed to repair it.
    allowance: u64,
}

struct Search<'f, 'b, 'c, F> {
    subject: Subject<'f>,
    pattern: &'f Pattern,
    rough: Payoffs<'f, f64>,
    budget: &'b mut Budget<'c>,
    proposals: Vec<Proposal<'f>>,
    random: Random,
    /// The paths from random strategies so far, and the paths on which floats lost their way.
    restarts: u64,
    lost: u32,
    exact: PhantomData<F>,
}

impl<'f, 'b, 'c, F: Exact> Search<'f, 'b, 'c, F> {
    fn new(
        subject: Subject<'f>,
        pattern: &'f Pattern,
        budget: &'b mut Budget<'c>,
    ) -> Result<Self, Interrupted> {
        Ok(Self {
            subject,
            pattern,
            rough: pattern.scaled(subject, &budget.meter)?,
            random: Random::new(budget.pivots),
            budget,
            proposals: Vec::new(),
            restarts: 0,
            lost: 0,
            exact: PhantomData,
        })
    }

    /// Runs one stage. The first also weighs pure equilibria: `pure` if the game is a matrix, and
    /// else those that climbs find.
    fn stage(
        &mut self,
        stage: u32,
        mut pure: Option<Profile>,
    ) -> Result<Option<Equilibrium>, SolveError> {
        let form = self.subject.form();
        let (iterations, least_weight) = GUIDES[(stage as usize).min(GUIDES.len() - 1)];
        let guides = guides(form, iterations, self.budget.control)?;
        let plan = |guide: &Guide| guide.strategy.realization_plan(form).unwrap_or_default();
        let weights = guides.each_ref().map(plan);
        let likeliest = guides.map(|guide| guide.likeliest);
        let played = weights
            .iter()
            .flatten()
            .filter(|&&weight| weight > least_weight);
        let allowance = GUIDED_PIVOTS + GUIDED_PIVOTS_BY_SEQUENCE * played.count() as u64;
        let allowance = allowance.saturating_mul(GROWTH.saturating_pow(stage));

        if stage == 0 && !matrix::is_matrix(form) && self.subject.trembles().is_none() {
            pure = climb::best_pure(&self.rough, likeliest.clone(), &self.budget.meter)?;
        }
        let mut is_promising = true;
        if let Some(profile) = &pure {
            let welfare = self.propose_pure(profile, allowance)?;
            is_promising =
                self.has_rivals() && self.rough.welfare(&weights, &self.budget.meter)? > welfare;
        }
        if is_promising {
            let restricted = self.restrict(&likeliest, &weights, least_weight);
            self.propose_path(restricted, weights, allowance)?;
        }

        let end = self.budget.pivots.saturating_add(allowance);
        loop {
            if let Some(found) = self.decide()? {
                return Ok(Some(found));
            }
            if form.constant_sum().is_some() || self.budget.pivots >= end {
                return Ok(None);
            }
            self.restarts += 1;
            let sets = form.summary().total_infosets();
            self.restart((RESTART_PIVOTS + sets as u64).saturating_mul(luby(self.restarts)))?;
        }
    }

    /// Whether a mixed equilibrium may pay more than the best pure one, and floats could tell.
    fn has_rivals(&self) -> bool {
        let form = self.subject.form();
        form.constant_sum().is_none() && !is_common(form) && !self.rough.is_clamped()
    }

    /// The game restricted to `profile` and the sequences that weigh more than `least_weight`.
    fn restrict(
        &self,
        profile: &Profile,
        weights: &[Vec<f64>; 2],
        least_weight: f64,
    ) -> [Restriction<'f>; 2] {
        [0, 1].map(|player| {
            let treeplex = self.subject.form().treeplex(player);
            let mut restriction = Restriction::new(treeplex, &profile[player]);
            // A sequence weighs no more than its parent, which is therefore admitted first.
            for (sequence, &weight) in weights[player].iter().enumerate() {
                if weight > least_weight && !restriction.admits(sequence) {
                    restriction.admit(sequence, &profile[player]);
                }
            }
            if self.subject.trembles().is_everywhere {
                restriction.open_all(&profile[player]);
            }
            restriction
        })
    }

    /// Proposes a pure equilibrium, and returns its sum of payoffs.
    fn propose_pure(&mut self, profile: &Profile, allowance: u64) -> Result<f64, Interrupted> {
        let plans = climb::plans(&self.rough, profile);
        let welfare = self.rough.welfare(&plans, &self.budget.meter)?;
        self.proposals.push(Proposal {
            restricted: self.restrict(profile, &plans, 0.0),
            // A mixture must pay more than rounding can explain, to be preferred.
            welfare: welfare + TOLERANCE,
            origin: plans,
            allowance,
        });
        Ok(welfare)
    }

    /// Follows a path from a random pure strategy for each player.
    fn restart(&mut self, allowance: u64) -> Result<(), SolveError> {
        let profile = [0, 1].map(|player| {
            let sets = self.subject.form().treeplex(player).infosets();
            sets.map(|(_, sequences)| sequences.start + self.random.below(sequences.len()))
                .collect()
        });
        let plans = climb::plans(&self.rough, &profile);
        self.propose_path(self.restrict(&profile, &plans, 0.0), plans, allowance)
    }

    /// Follows a path in floats, and proposes its end if that comes within `allowance` pivots.
    fn propose_path(
        &mut self,
        mut restricted: [Restriction<'f>; 2],
        weights: [Vec<f64>; 2],
        allowance: u64,
    ) -> Result<(), SolveError> {
        let cutoff = self.budget.pivots.saturating_add(allowance);
        let start = Start::Pure(weights.clone());
        let welfare = match rounds::solve(&self.rough, &mut restricted, start, cutoff, self.budget)
        {
            Ok(plans) => {
                let plans = plans.map(|mut orders| orders.swap_remove(0));
                self.rough.welfare(&plans, &self.budget.meter)?
            }
            Err(Halt::Misled) if self.lost >= FORGIVEN => f64::NEG_INFINITY,
            Err(Halt::Misled) => {
                self.lost += 1;
                return Ok(());
            }
            Err(Halt::TooLong) => return Ok(()),
            // What is in hand needs no more pivots.
            Err(Halt::Exhausted(Exhausted::Pivots(_))) if !self.proposals.is_empty() => {
                return Ok(());
            }
            Err(halt) => return Err(halt.into()),
        };
        self.proposals.push(Proposal {
            restricted,
            welfare,
            origin: weights,
            allowance,
        });
        Ok(())
    }

    /// Settles the proposals in hand: the best that is an equilibrium, or else the best, repaired.
    fn decide(&mut self) -> Result<Option<Equilibrium>, SolveError> {
        if self.proposals.is_empty() {
            return Ok(None);
        }
        let form = self.subject.form();
        if self.has_rivals() {
            let sequences = form.summary().total_sequences();
            for _ in 0..EXTRA_PATHS
                .min(sequences / 4)
                .min(EXTRA_EFFORT / self.rough.size())
            {
                self.restart(RESTART_PIVOTS)?;
            }
        }
        let mut proposals = std::mem::take(&mut self.proposals);
        proposals.sort_by(|a, b| b.welfare.total_cmp(&a.welfare));
        proposals.dedup_by(|a, b| a.welfare == b.welfare);

        let payoffs = self.pattern.exact(self.subject, &self.budget.meter)?;
        for proposal in proposals
            .iter()
            .filter(|proposal| proposal.welfare.is_finite())
        {
            let plans = confirm::plans(&payoffs, &proposal.restricted, &self.budget.meter);
            match plans
                .map_err(SolveError::from)
                .and_then(|plans| self.check(plans))
            {
                Err(SolveError::CheckFailed) => {}
                outcome => return outcome.map(Some),
            }
        }
        self.repair(proposals.swap_remove(0))
    }

    /// Goes on from a wrong proposal by exact pivots, for as long as it is allowed.
    fn repair(&mut self, mut proposal: Proposal<'_>) -> Result<Option<Equilibrium>, SolveError> {
        let payoffs = self.pattern.exact::<F>(self.subject, &self.budget.meter)?;
        let cutoff = self.budget.pivots.saturating_add(proposal.allowance);
        let restricted = &mut proposal.restricted;
        let mut start = Start::Doubtful;
        // Floats saw another game, so their basis is no help, and a matrix grows by only one row
        // and column in a round. One path through all of it is shorter.
        if matrix::is_matrix(self.subject.form()) && self.rough.is_clamped() {
            start = Start::Pure(proposal.origin);
            for restriction in &mut *restricted {
                for sequence in restriction.treeplex.sequences(0) {
                    restriction.admit(sequence, &[]);
                }
            }
        }
        let plans = match rounds::solve(&payoffs, restricted, start, cutoff, self.budget) {
            Err(Halt::TooLong) => return Ok(None),
            outcome => outcome?,
        };
        self.subject.check_pivoted(&plans, self.budget).map(Some)
    }

    fn check(&self, plans: [Vec<Fractions>; 2]) -> Result<Equilibrium, SolveError> {
        self.subject
            .check(plans, self.budget.pivots, self.budget.control)
    }
}

/// Term `index` of 1, 1, 2, 1, 1, 2, 4, …, counted from 1. Each power of two gets an equal share of
/// the total, so it is within a logarithm of the best allowance, whichever that is.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
