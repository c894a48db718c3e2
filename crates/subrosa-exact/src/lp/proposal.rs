//! The stage in floats, which proposes a basis.
//!
//! CFR's iterations are cheap and only approach the answer. Pivots reach it, but cost more for each
//! sequence of the restricted game. So the guide runs for as long as it rules sequences out, and
//! costs less than the pivots would. Work is counted and never timed, so the answer is the same on
//! every machine.

use std::cell::OnceCell;

use subrosa_core::{Interrupted, SequenceForm};

use super::oracle::DoubleOracle;
use super::payoffs::{Pattern, Payoffs};
use super::simplex::Halt;
use super::suggestion::Suggestion;
use crate::budget::{Budget, Exhausted};
use crate::guide::{Guiding, guides};
use crate::restriction::Restriction;
use crate::trembles::Trembles;

/// The fewest and the most iterations that the guide has.
const FIRST_ITERATIONS: u64 = 32;
const MOST_ITERATIONS: u64 = 1 << 13;
/// At a restart, the guide's run is this many times as long as the last.
const GUIDE_GROWTH: u64 = 4;
/// An iteration passes over this many sequences or entries in the time that a pivot takes for one.
const GUIDE_SPEED: u64 = 2;
/// Pivots pass over about this many entries for each pair of the two players' admitted choices.
const WORK_PER_PAIR: u64 = 64;
/// Before the first pivot, the guide's run is doubled only while that leaves at most this many
/// tenths of the pivots' work.
const MOST_TENTHS_LEFT: u64 = 9;
/// The times that a search starts again, from a better guide, before exact arithmetic takes over.
const MOST_RESTARTS: usize = 3;

/// A search for the optimal basis, which can be paused.
pub(super) struct Proposal<'f> {
    form: &'f SequenceForm,
    /// It is built at the first pivot, so that it never takes room beside the guide's first run.
    pattern: OnceCell<Pattern>,
    coefficients: Vec<f64>,
    /// The guide's run, whose memory is freed at the first pivot, and its iterations.
    guiding: Option<Guiding<'f>>,
    iterations: u64,
    oracle: DoubleOracle<'f, f64>,
    /// Whether the first suggestion was thinned, so that many turns must follow it.
    is_thinned: bool,
    restarts: usize,
    /// The budget's pivots at the last restart, and its work at the beginning.
    first_pivot: u64,
    first_work: u64,
}

impl<'f> Proposal<'f> {
    pub(super) fn new(form: &'f SequenceForm, budget: &Budget<'_>) -> Result<Self, Interrupted> {
        let mut guiding = Guiding::new(form, FIRST_ITERATIONS, budget.control)?;
        let guides = guiding.after(FIRST_ITERATIONS, budget.control)?;
        let suggestion = Suggestion::new(form, &guides);
        drop(guides);
        Ok(Self {
            form,
            pattern: OnceCell::new(),
            coefficients: super::payoffs::scaled(form, &budget.meter)?,
            guiding: Some(guiding),
            iterations: FIRST_ITERATIONS,
            oracle: DoubleOracle::new(suggestion.restricted),
            is_thinned: suggestion.is_thinned,
            restarts: 0,
            first_pivot: budget.pivots,
            first_work: budget.work,
        })
    }

    /// Searches while the pivots have cost less than about `passes` over the whole game, and returns
    /// whether that was enough.
    pub(super) fn is_found_within(
        &mut self,
        passes: u64,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Interrupted> {
        let limit = passes * self.game_size();
        if self.is_thinned || self.first_turns_work() > limit {
            return Ok(false);
        }
        while !self.has_ended() && budget.work - self.first_work <= limit {
            self.advance(budget)?;
        }
        Ok(self.has_ended())
    }

    /// A restricted game and a basis that are optimal in floats, or else where the search gave up.
    pub(super) fn finish(
        mut self,
        budget: &mut Budget<'_>,
    ) -> Result<(Pattern, [Restriction<'f>; 2]), Interrupted> {
        if let Some(guiding) = self.guiding.take() {
            self.narrow(guiding, budget)?;
        }
        while !self.has_ended() {
            self.advance(budget)?;
        }
        let pattern = self.pattern.into_inner();
        let pattern = pattern.unwrap_or_else(|| Pattern::new(self.form));
        Ok((pattern, self.oracle.restricted))
    }

    fn has_ended(&self) -> bool {
        self.oracle.solution().is_some() || self.restarts > MOST_RESTARTS
    }

    fn game_size(&self) -> u64 {
        let sequences = self.form.summary().total_sequences();
        (sequences + self.form.payoffs().entries().len()) as u64
    }

    /// About the work of each player's first turn. It pivots once for each choice that both players
    /// can match, and passes over the restricted game's entries each time.
    fn first_turns_work(&self) -> u64 {
        let [first, second] = &self.oracle.restricted;
        let entries = self.form.payoffs().entries();
        let admitted = entries
            .filter(|entry| first.admits(entry.sequence(0)) && second.admits(entry.sequence(1)));
        let pivots = 2 * first.num_choices().min(second.num_choices());
        pivots.saturating_mul(admitted.count() as u64)
    }

    /// A guess at the work of solving the restricted game.
    fn expected_work(&self) -> u64 {
        let [first, second] = self
            .oracle
            .restricted
            .each_ref()
            .map(Restriction::num_choices);
        first.saturating_mul(second).saturating_mul(WORK_PER_PAIR)
    }

    /// The guide's iterations that cost as much as this work in pivots.
    fn iterations_worth(&self, work: u64) -> u64 {
        MOST_ITERATIONS.min(work / self.game_size() * GUIDE_SPEED)
    }

    /// Runs the guide longer while that is cheap beside the pivots, and rules out more sequences.
    fn narrow(&mut self, mut guiding: Guiding<'f>, budget: &Budget<'_>) -> Result<(), Interrupted> {
        loop {
            let before = self.expected_work();
            if 2 * self.iterations > self.iterations_worth(before) {
                return Ok(());
            }
            self.iterations *= 2;
            let guides = guiding.after(self.iterations, budget.control)?;
            let suggestion = Suggestion::new(self.form, &guides);
            self.oracle = DoubleOracle::new(suggestion.restricted);
            // A thinned suggestion gets better without getting smaller.
            if !suggestion.is_thinned && self.expected_work() > before / 10 * MOST_TENTHS_LEFT {
                return Ok(());
            }
        }
    }

    /// One player's turn. If floats lose their way in it, the search starts again.
    fn advance(&mut self, budget: &mut Budget<'_>) -> Result<(), Interrupted> {
        self.guiding = None;
        budget.limit = self.first_pivot + self.oracle.pivot_allowance();
        let payoffs = Payoffs {
            pattern: self.pattern.get_or_init(|| Pattern::new(self.form)),
            coefficients: &self.coefficients,
            trembles: &Trembles::none(),
        };
        match self.oracle.turn(&payoffs, budget) {
            Ok(()) => Ok(()),
            Err(Halt::Exhausted(Exhausted::Interrupted(interrupted))) => Err(interrupted),
            Err(_) => self.restart(budget),
        }
    }

    fn restart(&mut self, budget: &Budget<'_>) -> Result<(), Interrupted> {
        self.restarts += 1;
        if self.restarts <= MOST_RESTARTS {
            self.iterations = MOST_ITERATIONS.min(GUIDE_GROWTH * self.iterations);
            let guides = guides(self.form, self.iterations, budget.control)?;
            self.oracle = DoubleOracle::new(Suggestion::new(self.form, &guides).restricted);
            self.first_pivot = budget.pivots;
        }
        Ok(())
    }
}

/// The game restricted to what a short run of CFR suggests, with a basis of pure strategies.
pub(super) fn first_restriction<'f>(
    form: &'f SequenceForm,
    opens_all: bool,
    budget: &Budget<'_>,
) -> Result<[Restriction<'f>; 2], Interrupted> {
    let guides = guides(form, FIRST_ITERATIONS, budget.control)?;
    let mut restricted = Suggestion::new(form, &guides).restricted;
    if opens_all {
        for (restriction, guide) in restricted.iter_mut().zip(&guides) {
            restriction.open_all(&guide.likeliest);
        }
    }
    Ok(restricted)
}

/// Opens every set, with the action that a short run of CFR suggests there.
pub(super) fn open_all(
    form: &SequenceForm,
    restricted: &mut [Restriction<'_>; 2],
    budget: &Budget<'_>,
) -> Result<(), Interrupted> {
    let guides = guides(form, FIRST_ITERATIONS, budget.control)?;
    for (restriction, guide) in restricted.iter_mut().zip(&guides) {
        restriction.open_all(&guide.likeliest);
    }
    Ok(())
}
