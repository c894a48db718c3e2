//! Backward induction on the sequence form.
//!
//! CFR and best responses each learn about one move of depth in a round, which is too slow for a
//! very deep game. This goes up from the last information sets instead. Where one action is at
//! least as good as the others against every opposing sequence, it takes that action and folds it
//! into its parent. That solves a game of perfect information in one pass.

use std::collections::BTreeMap;

use subrosa_core::{Interrupted, Meter, Rational, SequenceForm, Treeplex};

type Payoffs = BTreeMap<usize, Rational>;

/// The pass gives up after looking at each sequence and entry about this many times.
const EFFORT: usize = 32;

/// One player's part of the pass.
struct Side<'f> {
    meter: &'f Meter<'f>,
    treeplex: &'f Treeplex,
    /// Each sequence's own payoffs, by opposing sequence.
    payoffs: Vec<Payoffs>,
    /// The sequence that each has been folded into, which is itself at first; `None` if dropped.
    folded: Vec<Option<usize>>,
    /// The sets before this one are undecided.
    undecided: usize,
    dominant: Vec<Option<usize>>,
}

/// For each player and information set, the dominant sequence, where one is found.
pub(super) fn dominant_sequences(
    form: &SequenceForm,
    meter: &Meter<'_>,
) -> Result<[Vec<Option<usize>>; 2], Interrupted> {
    let mut first = Side::new(form, 0, meter)?;
    let mut second = Side::new(form, 1, meter)?;
    let mut effort =
        EFFORT * (first.folded.len() + second.folded.len() + form.payoffs().entries().len());
    while first.undecided + second.undecided > 0 {
        let sizes = [first.gather(&mut second)?, second.gather(&mut first)?];
        let Some(left) = effort.checked_sub(sizes[0] + sizes[1]) else {
            break;
        };
        effort = left;
        // The set with fewer payoffs is the likelier to be the last in the tree.
        let (near, far) = if sizes[0] <= sizes[1] {
            (&mut first, &mut second)
        } else {
            (&mut second, &mut first)
        };
        // A dominant action on either side comes before a guess.
        for may_guess in [false, true] {
            if near.decide(may_guess)? || far.decide(may_guess)? {
                break;
            }
        }
    }
    Ok([first.dominant, second.dominant])
}

impl<'f> Side<'f> {
    fn new(
        form: &'f SequenceForm,
        player: usize,
        meter: &'f Meter<'f>,
    ) -> Result<Self, Interrupted> {
        let treeplex = form.treeplex(player);
        let coefficients = form.payoffs().coefficients::<Rational>();
        let mut payoffs = vec![Payoffs::new(); treeplex.num_sequences()];
        for entry in form.payoffs().entries() {
            let payoff = coefficients[entry.coefficient(player)].clone();
            payoffs[entry.sequence(player)].insert(entry.sequence(1 - player), payoff);
            meter.count(1)?;
        }
        Ok(Self {
            meter,
            treeplex,
            payoffs,
            folded: (0..treeplex.num_sequences()).map(Some).collect(),
            undecided: treeplex.num_infosets(),
            dominant: vec![None; treeplex.num_infosets()],
        })
    }

    /// Brings the last undecided set's payoffs up to date with `other`'s decisions, and returns
    /// their size.
    fn gather(&mut self, other: &mut Self) -> Result<usize, Interrupted> {
        let Some(infoset) = self.undecided.checked_sub(1) else {
            return Ok(0);
        };
        let mut size = 0;
        for payoffs in &mut self.payoffs[self.treeplex.sequences(infoset)] {
            for (sequence, payoff) in std::mem::take(payoffs) {
                if let Some(sequence) = other.resolve(sequence) {
                    add(payoffs.entry(sequence).or_default(), &payoff, self.meter)?;
                }
            }
            size += 1 + payoffs.len();
        }
        self.meter.count(size)?;
        Ok(size)
    }

    /// Decides the last undecided set, if one action is dominant there or it may guess, and says
    /// whether it did.
    fn decide(&mut self, may_guess: bool) -> Result<bool, Interrupted> {
        let Some(infoset) = self.undecided.checked_sub(1) else {
            return Ok(false);
        };
        let parent = self.treeplex.parent(infoset);
        let sequences = self.treeplex.sequences(infoset);

        // A dominant action has the largest total.
        let mut best = sequences.start;
        let mut largest = None;
        for sequence in sequences.clone() {
            let mut total = Rational::ZERO;
            for payoff in self.payoffs[sequence].values() {
                add(&mut total, payoff, self.meter)?;
            }
            if largest.as_ref().is_none_or(|largest| total > *largest) {
                best = sequence;
                largest = Some(total);
            }
        }
        let is_dominant = sequences
            .clone()
            .all(|rival| dominates(&self.payoffs[best], &self.payoffs[rival]));
        if !is_dominant && !may_guess {
            return Ok(false);
        }

        self.undecided = infoset;
        self.dominant[infoset] = is_dominant.then_some(best);
        self.folded[sequences].fill(None);
        self.folded[best] = Some(parent);
        for (sequence, payoff) in std::mem::take(&mut self.payoffs[best]) {
            let total = self.payoffs[parent].entry(sequence).or_default();
            add(total, &payoff, self.meter)?;
        }
        Ok(true)
    }

    /// The sequence that now stands for `sequence`, or `None` if it was dropped. Every sequence on
    /// the way is pointed straight at it.
    fn resolve(&mut self, sequence: usize) -> Option<usize> {
        let next = |&at: &usize| self.folded[at].filter(|&next| next != at);
        let path: Vec<usize> = std::iter::successors(Some(sequence), next).collect();
        let end = self.folded[path[path.len() - 1]];
        for at in path {
            self.folded[at] = end;
        }
        end
    }
}

fn add(total: &mut Rational, term: &Rational, meter: &Meter<'_>) -> Result<(), Interrupted> {
    *total += term;
    meter.count(1 + total.heap_bytes())
}

/// Whether `a` earns at least as much as `b` against every opposing sequence.
fn dominates(a: &Payoffs, b: &Payoffs) -> bool {
    let zero = Rational::ZERO;
    a.keys()
        .chain(b.keys())
        .all(|sequence| a.get(sequence).unwrap_or(&zero) >= b.get(sequence).unwrap_or(&zero))
}
