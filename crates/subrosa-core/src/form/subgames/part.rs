//! A subgame's own part, gathered leaf by leaf into what its solver needs.
//!
//! Only the sets at which there is a choice have sequences here. A set that has one action, or is
//! held fixed, is a move of chance.

use std::ops::Range;
use std::sync::OnceLock;

use crate::form::PayoffSums;
use crate::{Interrupted, Meter, Rational, Scalar, SequenceForm, Strategy, Summary, Treeplex};

/// An information set at which a player has a choice, with the part's own numbers for sequences.
pub(super) struct Choice {
    pub(super) player: usize,
    /// Its index in the whole game.
    pub(super) infoset: usize,
    pub(super) parent: usize,
    pub(super) sequences: Range<usize>,
}

/// A part in which at most one player chooses, which needs no solver.
pub(super) struct Solitaire {
    chooser: usize,
    players: usize,
    /// For each of the chooser's sequences in turn, what its leaves pay each player.
    totals: Vec<Rational>,
}

impl Solitaire {
    pub(super) fn new(chooser: usize, players: usize) -> Self {
        Self {
            chooser,
            players,
            totals: vec![Rational::ZERO; players],
        }
    }

    /// Numbers the sequences of a new set.
    pub(super) fn add_set(&mut self, actions: usize) -> Range<usize> {
        let first = self.totals.len() / self.players;
        let length = (first + actions) * self.players;
        self.totals.resize(length, Rational::ZERO);
        first..first + actions
    }

    pub(super) fn add_leaf(&mut self, sequences: &[u32], reach: &Rational, payoffs: &[Rational]) {
        let first = sequences[self.chooser] as usize * self.players;
        for (total, payoff) in self.totals[first..].iter_mut().zip(payoffs) {
            *total += reach * payoff;
        }
    }

    /// Backward induction. It tells `choose` the first best action at each set, and returns each
    /// player's value.
    pub(super) fn solve(
        mut self,
        choices: &[Choice],
        mut choose: impl FnMut(&Choice, usize),
    ) -> Vec<Rational> {
        let players = self.players;
        for choice in choices.iter().rev() {
            let earned = |sequence: usize| &self.totals[sequence * players + self.chooser];
            let mut best = choice.sequences.start;
            for sequence in choice.sequences.clone().skip(1) {
                if earned(sequence) > earned(best) {
                    best = sequence;
                }
            }
            choose(choice, best - choice.sequences.start);
            for player in 0..players {
                let total = std::mem::take(&mut self.totals[best * players + player]);
                self.totals[choice.parent * players + player] += total;
            }
        }
        self.totals.truncate(players);
        self.totals
    }
}

/// A part in which several players choose. For a solver it is a game of those players alone.
pub(super) struct Contest {
    pub(super) choosers: Vec<usize>,
    /// By player. It is empty for those who do not choose.
    treeplexes: Vec<Treeplex>,
    /// Every player's payoffs, by every player's sequence.
    sums: PayoffSums,
    /// The choosers' total at the first leaf, and whether all the others have the same.
    first_total: Option<Rational>,
    is_constant: bool,
    /// Each chooser's least and greatest payoff.
    extremes: Vec<(f64, f64)>,
    has_zero_leaf: bool,
    /// The leaves so far, and the memory that their entries take.
    leaves: u64,
    pub(super) bytes: u64,
}

impl Contest {
    pub(super) fn new(choosers: Vec<usize>, players: usize) -> Self {
        Self {
            extremes: vec![(f64::INFINITY, f64::NEG_INFINITY); choosers.len()],
            choosers,
            treeplexes: vec![Treeplex::new(); players],
            sums: PayoffSums::new(players),
            first_total: None,
            is_constant: true,
            has_zero_leaf: false,
            leaves: 0,
            bytes: 0,
        }
    }

    /// Numbers the sequences of a new set.
    pub(super) fn add_set(&mut self, player: usize, parent: u32, actions: usize) -> Range<usize> {
        let treeplex = &mut self.treeplexes[player];
        treeplex.push(parent, actions);
        treeplex.sequences(treeplex.num_infosets() - 1)
    }

    pub(super) fn add_leaf(&mut self, sequences: &[u32], reach: &Rational, payoffs: &[Rational]) {
        self.leaves += 1;
        if payoffs.iter().all(Rational::is_zero) {
            if !std::mem::replace(&mut self.has_zero_leaf, true) {
                self.note_payoffs(payoffs);
            }
            return;
        }
        self.note_payoffs(payoffs);
        let (totals, bytes) = self.sums.entry(sequences);
        self.bytes += bytes as u64;
        for (total, payoff) in totals.iter_mut().zip(payoffs) {
            *total += reach * payoff;
        }
    }

    fn note_payoffs(&mut self, payoffs: &[Rational]) {
        let own = self.choosers.iter().map(|&player| &payoffs[player]);
        for ((least, most), payoff) in self.extremes.iter_mut().zip(own.clone()) {
            let payoff = payoff.to_f64();
            *least = least.min(payoff);
            *most = most.max(payoff);
        }
        if self.is_constant {
            let total: Rational = own.sum();
            self.is_constant = *self.first_total.get_or_insert_with(|| total.clone()) == total;
        }
    }

    /// The choosers' game, as a compile would give it. It takes their treeplexes.
    pub(super) fn form(
        &mut self,
        whole: &SequenceForm,
        meter: &Meter<'_>,
    ) -> Result<SequenceForm, Interrupted> {
        let choosers = &self.choosers;
        let last = choosers.len() - 1;
        let constant_sum = self.first_total.clone().filter(|_| self.is_constant);
        let mut sums = PayoffSums::new(choosers.len());
        let mut key = Vec::new();
        for (sequences, totals) in self.sums.entries() {
            meter.count(sequences.len())?;
            key.clear();
            key.extend(choosers.iter().map(|&player| sequences[player]));
            let (entry, _) = sums.entry(&key);
            for (total, &player) in entry.iter_mut().zip(choosers) {
                total.clone_from(&totals[player]);
            }
            // With a constant sum, the sum is the last player's offset and each entry totals zero.
            if constant_sum.is_some() {
                entry[last] = -entry[..last].iter().sum::<Rational>();
            }
        }
        let mut offsets = vec![Rational::ZERO; choosers.len()];
        offsets[last] = constant_sum.clone().unwrap_or_default();

        let take =
            |&player: &usize| std::mem::replace(&mut self.treeplexes[player], Treeplex::new());
        let treeplexes: Vec<Treeplex> = choosers.iter().map(take).collect();
        let names = &whole.summary().players;
        let ranges = self.extremes.iter().map(|(least, most)| most - least);
        Ok(SequenceForm {
            summary: Summary {
                players: choosers.iter().map(|&own| names[own].clone()).collect(),
                nodes: self.leaves,
                infosets: treeplexes.iter().map(Treeplex::num_infosets).collect(),
                sequences: treeplexes.iter().map(Treeplex::num_sequences).collect(),
                perfect_recall: true,
                constant_sum,
            },
            treeplexes,
            payoffs: sums.finish(offsets),
            payoff_range: ranges.fold(0.0, f64::max),
            descriptions: None,
            fingerprint: OnceLock::new(),
        })
    }

    /// What every player earns, chooser or not, from the choosers' realization `plans`.
    pub(super) fn values<T: Scalar>(
        &self,
        plans: &[Vec<T>],
        meter: &Meter<'_>,
    ) -> Result<Vec<T>, Interrupted> {
        let mut values = vec![T::zero(); self.treeplexes.len()];
        for (sequences, totals) in self.sums.entries() {
            meter.count(sequences.len())?;
            let plans = plans.iter().zip(&self.choosers);
            let weights = plans.map(|(plan, &player)| &plan[sequences[player] as usize]);
            if weights.clone().any(T::is_zero) {
                continue;
            }
            let reach = weights.fold(T::one(), |reach, weight| reach * weight);
            for (value, total) in values.iter_mut().zip(totals) {
                *value += &(T::from_rational(total) * &reach);
                meter.count_digits(value)?;
            }
        }
        Ok(values)
    }
}

/// The probabilities of `strategy` at a set of its part.
pub(super) fn played<'s>(strategy: &'s Strategy<Rational>, choice: &Choice) -> &'s [Rational] {
    &strategy.by_sequence()[choice.sequences.clone()]
}
