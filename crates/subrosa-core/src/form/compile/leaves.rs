//! Adds up the leaves of a walk.

use std::sync::OnceLock;

use super::{Descriptions, Stop};
use crate::form::PayoffSums;
use crate::{Limit, LimitExceeded, Limits, Rational, SequenceForm, Summary, Treeplex};

/// No fraction of two 64-bit integers, nor its negative, has more bytes of digits.
const SMALL_BYTES: usize = 16;

/// What the leaves so far add up to.
pub(super) struct Leaves {
    limits: Limits,
    /// What is taken off the last player's payoffs. It is `None` until the first leaf gives a guess.
    pub(super) shift: Option<Rational>,
    /// Whether the payoffs of every leaf so far have `shift` as their total.
    is_constant: bool,
    sums: PayoffSums,
    /// The payoffs at the current leaf, after the shift.
    pub(super) payoffs: Vec<Rational>,
    /// Each player's least and greatest payoff at the leaves that were added.
    extremes: Vec<(f64, f64)>,
    /// Whether some leaf was left out because those payoffs are all zero.
    pub(super) has_zero_leaf: bool,
    /// The memory of the entries, with the digits that their sums now hold.
    bytes: u64,
    /// No sum has ever held more bytes of digits than this.
    longest: usize,
}

impl Leaves {
    /// No leaves yet. With `guess_sum`, the game is taken to have a constant sum.
    pub(super) fn new(players: usize, limits: Limits, guess_sum: bool) -> Self {
        let sums = if guess_sum && players == 2 {
            PayoffSums::opposed()
        } else {
            PayoffSums::new(players)
        };
        Self {
            limits,
            shift: (!guess_sum).then_some(Rational::ZERO),
            is_constant: guess_sum,
            sums,
            payoffs: vec![Rational::ZERO; players],
            extremes: vec![(f64::INFINITY, f64::NEG_INFINITY); players],
            has_zero_leaf: false,
            bytes: 0,
            longest: SMALL_BYTES,
        }
    }

    /// No leaves yet, but what these have shown of the game's sum.
    pub(super) fn emptied(&self) -> Self {
        Self {
            shift: self.shift.clone(),
            ..Self::new(self.payoffs.len(), self.limits, self.is_constant)
        }
    }

    #[inline]
    pub(super) fn bytes(&self) -> u64 {
        self.bytes
    }

    pub(super) fn constant_sum(&self) -> Option<Rational> {
        self.shift.clone().filter(|_| self.is_constant)
    }

    /// Notes whether the current leaf keeps the sum constant.
    #[inline]
    pub(super) fn check_sum(&mut self) -> Result<(), Stop> {
        if !self.is_constant || sum_to_zero(&self.payoffs) {
            return Ok(());
        }
        if !self.shift.as_ref().is_some_and(Rational::is_zero) {
            return Err(Stop::WrongSum);
        }
        self.drop_constant_sum();
        Ok(())
    }

    #[cold]
    fn drop_constant_sum(&mut self) {
        self.is_constant = false;
        self.sums.widen();
        let sums = self.sums.entries().flat_map(|(_, sums)| sums);
        let digits: usize = sums.map(Rational::heap_bytes).sum();
        self.bytes = (self.sums.entries().len() * self.sums.entry_bytes() + digits) as u64;
    }

    /// Adds the current leaf, to which chance leads with probability `reach`.
    pub(super) fn add(&mut self, sequences: &[u32], reach: &Rational) -> Result<(), LimitExceeded> {
        let (entry, bytes) = self.sums.entry(sequences);
        self.bytes += bytes as u64;
        for (sum, payoff) in entry.iter_mut().zip(&self.payoffs) {
            accumulate(sum, reach * payoff, &mut self.bytes, &mut self.longest);
            self.limits.check_digits(sum)?;
        }
        for ((least, most), payoff) in self.extremes.iter_mut().zip(&self.payoffs) {
            let payoff = payoff.to_f64();
            if payoff < *least {
                *least = payoff;
            }
            if payoff > *most {
                *most = payoff;
            }
        }
        Ok(())
    }

    /// The most that [`bytes`](Self::bytes) could grow on the way, were the leaves of `later` added
    /// one at a time. It is `None` if one of them might pass the limit on digits, or shows that the
    /// sum is not constant.
    pub(super) fn most_growth(&self, later: &Self) -> Option<u64> {
        if self.is_constant && !later.is_constant {
            return None;
        }
        // The sum (ad + cb) / bd has at most twice the bits of a/b and c/d, and one more. Each
        // count of bytes is rounded down.
        let longest = 2 * (self.longest + later.longest + 2) as u64 + 1;
        // A byte holds fewer than three decimal digits.
        self.limits.check(Limit::Digits, 3 * longest).ok()?;
        let entry = self.sums.entry_bytes() as u64 + self.payoffs.len() as u64 * longest;
        Some(later.sums.entries().len() as u64 * entry)
    }

    /// Adds the leaves of `later`, where each player's sequence `s` is `numbers[player][s]` here.
    pub(super) fn merge(&mut self, mut later: Self, numbers: &[Vec<u32>]) {
        if !self.is_constant {
            later.sums.widen();
        }
        let mut key = vec![0; numbers.len()];
        for (sequences, terms) in later.sums.entries() {
            for ((own, &sequence), numbers) in key.iter_mut().zip(sequences).zip(numbers) {
                *own = numbers[sequence as usize];
            }
            let (entry, bytes) = self.sums.entry(&key);
            self.bytes += bytes as u64;
            for (sum, term) in entry.iter_mut().zip(terms) {
                accumulate(sum, term.clone(), &mut self.bytes, &mut self.longest);
            }
        }
        for (own, (least, most)) in self.extremes.iter_mut().zip(later.extremes) {
            *own = (least.min(own.0), most.max(own.1));
        }
        self.has_zero_leaf |= later.has_zero_leaf;
    }

    pub(super) fn finish(
        self,
        summary: Summary,
        treeplexes: Vec<Treeplex>,
        descriptions: Option<Descriptions>,
    ) -> SequenceForm {
        let range = |&(least, most): &(f64, f64)| {
            if self.has_zero_leaf {
                most.max(0.0) - least.min(0.0)
            } else {
                most - least
            }
        };
        let payoff_range = self.extremes.iter().map(range).fold(0.0, f64::max);
        let mut offsets = vec![Rational::ZERO; treeplexes.len()];
        if let (Some(last), Some(sum)) = (offsets.last_mut(), &summary.constant_sum) {
            *last = sum.clone();
        }
        SequenceForm {
            summary,
            treeplexes,
            payoffs: self.sums.finish(offsets),
            payoff_range,
            descriptions,
            fingerprint: OnceLock::new(),
        }
    }
}

#[inline]
fn sum_to_zero(payoffs: &[Rational]) -> bool {
    if let [first, second] = payoffs
        && let (Some((a, b)), Some((c, d))) = (first.stored_pair(), second.stored_pair())
        && b == d
    {
        return a.checked_add(c) == Some(0);
    }
    payoffs.iter().sum::<Rational>().is_zero()
}

/// Adds `term` to `sum`, and keeps count of its digits in `bytes` and `longest`.
#[inline(always)]
fn accumulate(sum: &mut Rational, term: Rational, bytes: &mut u64, longest: &mut usize) {
    if sum.is_zero() {
        *sum = term;
    } else {
        *bytes -= sum.heap_bytes() as u64;
        *sum += term;
    }
    let digits = sum.heap_bytes();
    *bytes += digits as u64;
    *longest = digits.max(*longest);
}
