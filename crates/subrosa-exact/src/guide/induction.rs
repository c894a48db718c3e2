//! Backward induction on the sequence form.
//!
//! CFR and best replies each learn about one move of depth in a round, which is too slow for a
//! very deep game. This goes up from the last information sets instead. Where one action is at
//! least as good as the others against every opposing sequence, it takes that action and folds it
//! into its parent. That solves a game of perfect information in one pass.

use std::collections::BTreeMap;

use subrosa_core::{Rational, SequenceForm, Treeplex};

type Payoffs = BTreeMap<usize, Rational>;

/// The pass gives up after looking at each sequence and entry about this many times.
const EFFORT: usize = 32;

struct Side<'f> {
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
pub(super) fn dominant_sequences(form: &SequenceForm) -> [Vec<Option<usize>>; 2] {
    let [mut first, mut second] = [0, 1].map(|player| Side::new(form, player));
    let mut effort =
        EFFORT * (first.folded.len() + second.folded.len() + form.payoffs().entries().len());
    while first.undecided + second.undecided > 0 {
        let sizes = [first.gather(&mut second), second.gather(&mut first)];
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
        let _ = near.decide(false) || far.decide(false) || near.decide(true) || far.decide(true);
    }
    [first.dominant, second.dominant]
}

impl<'f> Side<'f> {
    fn new(form: &'f SequenceForm, player: usize) -> Self {
        let (treeplex, coefficients) = (
            form.treeplex(player),
            form.payoffs().coefficients::<Rational>(),
        );
        let mut payoffs = vec![Payoffs::new(); treeplex.num_sequences()];
        for entry in form.payoffs().entries() {
            payoffs[entry.sequence(player)].insert(
                entry.sequence(1 - player),
                coefficients[entry.coefficient(player)].clone(),
            );
        }
        let (folded, undecided) = (
            (0..payoffs.len()).map(Some).collect(),
            treeplex.num_infosets(),
        );
        Self {
            treeplex,
            payoffs,
            folded,
            undecided,
            dominant: vec![None; undecided],
        }
    }

    /// Brings the last undecided set's payoffs up to date with `other`'s decisions, and returns their size.
    fn gather(&mut self, other: &mut Self) -> usize {
        let Some(infoset) = self.undecided.checked_sub(1) else {
            return 0;
        };
        let mut size = 0;
        for payoffs in &mut self.payoffs[self.treeplex.sequences(infoset)] {
            for (sequence, payoff) in std::mem::take(payoffs) {
                if let Some(sequence) = other.resolve(sequence) {
                    *payoffs.entry(sequence).or_default() += payoff;
                }
            }
            size += 1 + payoffs.len();
        }
        size
    }

    /// Decides the last undecided set, if one action is dominant there or `guess` is set.
    fn decide(&mut self, guess: bool) -> bool {
        let Some(infoset) = self.undecided.checked_sub(1) else {
            return false;
        };
        let (parent, sequences) = (
            self.treeplex.parent(infoset),
            self.treeplex.sequences(infoset),
        );
        // A dominant action has the largest total.
        let total = |sequence: &usize| self.payoffs[*sequence].values().sum::<Rational>();
        let best = sequences
            .clone()
            .rev()
            .max_by_key(total)
            .unwrap_or(sequences.start);
        let dominant = sequences
            .clone()
            .all(|rival| dominates(&self.payoffs[best], &self.payoffs[rival]));
        if dominant || guess {
            (self.undecided, self.dominant[infoset]) = (infoset, dominant.then_some(best));
            self.folded[sequences].fill(None);
            self.folded[best] = Some(parent);
            for (sequence, payoff) in std::mem::take(&mut self.payoffs[best]) {
                *self.payoffs[parent].entry(sequence).or_default() += payoff;
            }
        }
        dominant || guess
    }

    fn resolve(&mut self, sequence: usize) -> Option<usize> {
        let next = |&at: &usize| self.folded[at].filter(|&next| next != at);
        let path: Vec<usize> = std::iter::successors(Some(sequence), next).collect();
        let end = self.folded[path[path.len() - 1]];
        path.into_iter().for_each(|at| self.folded[at] = end);
        end
    }
}

fn dominates(a: &Payoffs, b: &Payoffs) -> bool {
    let zero = Rational::ZERO;
    a.keys()
        .chain(b.keys())
        .all(|sequence| a.get(sequence).unwrap_or(&zero) >= b.get(sequence).unwrap_or(&zero))
}
