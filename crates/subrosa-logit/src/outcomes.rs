//! The ends of a game, with payoffs in units of their range.
//!
//! An outcome stands for all the leaves at which the players have the same sequences. Adding a
//! constant to a player's payoffs changes no quantal response, so each player's median payoff is
//! taken off, exactly, before anything is rounded.

use subrosa_core::{Interrupted, LeafChances, Meter, PayoffEntry, Rational, SequenceForm};

/// A game's outcomes. The lists that have a number for each player hold one outcome after another.
pub(crate) struct Outcomes {
    pub(crate) players: usize,
    /// Whether chance's probabilities are known. If not, each is taken as 1, and the payoffs are
    /// still weighted by them.
    pub(crate) has_chances: bool,
    /// Each player's sequence.
    pub(crate) sequences: Vec<u32>,
    pub(crate) log_chances: Vec<f64>,
    /// Each player's payoff, divided by `unit`.
    pub(crate) payoffs: Vec<f64>,
    /// For each player, the greatest difference between two of their payoffs, in the game's units.
    pub(crate) ranges: Vec<f64>,
    /// The greatest range, or 1 if there is nothing to play for.
    pub(crate) unit: f64,
}

impl Outcomes {
    pub(crate) fn new(form: &SequenceForm, meter: &Meter<'_>) -> Result<Self, Interrupted> {
        let mut outcomes = Self {
            players: form.num_players(),
            has_chances: form.payoffs().chances().is_some(),
            sequences: Vec::new(),
            log_chances: Vec::new(),
            payoffs: Vec::new(),
            ranges: vec![form.payoff_range(); form.num_players()],
            unit: 1.0,
        };
        match form.payoffs().chances() {
            Some(chances) => outcomes.add_leaves(form, chances, meter)?,
            None => outcomes.add_entries(form),
        }
        let widest = outcomes.ranges.iter().copied().fold(0.0, f64::max);
        if widest > 0.0 {
            outcomes.unit = widest;
        }
        for payoff in &mut outcomes.payoffs {
            *payoff /= outcomes.unit;
        }
        Ok(outcomes)
    }

    pub(crate) fn len(&self) -> usize {
        self.log_chances.len()
    }

    /// Each player's sequence at `outcome`.
    pub(crate) fn sequences(&self, outcome: usize) -> &[u32] {
        &self.sequences[outcome * self.players..][..self.players]
    }

    pub(crate) fn payoff(&self, outcome: usize, player: usize) -> f64 {
        self.payoffs[outcome * self.players + player]
    }

    fn add_entries(&mut self, form: &SequenceForm) {
        let coefficients = form.payoffs().coefficients::<f64>();
        for entry in form.payoffs().entries() {
            self.log_chances.push(0.0);
            for player in 0..self.players {
                self.sequences.push(entry.sequence(player) as u32);
                self.payoffs.push(coefficients[entry.coefficient(player)]);
            }
        }
    }

    fn add_leaves(
        &mut self,
        form: &SequenceForm,
        chances: &LeafChances,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let mut leaves: Vec<_> = chances.leaves().collect();
        leaves.sort_by_key(|&(sequences, _)| sequences);

        // The table's entries are in the same order, but those that pay nothing are missing.
        let mut entries = form.payoffs().entries().peekable();
        let coefficients = form.payoffs().coefficients::<Rational>();
        let mut payoffs = vec![Vec::new(); self.players];
        for group in leaves.chunk_by(|left, right| left.0 == right.0) {
            let sequences = group[0].0;
            let chance: Rational = group.iter().map(|&(_, chance)| chance).sum();
            meter.count(group.len() * self.players * (1 + chance.heap_bytes()))?;
            let entry = entries.next_if(|entry| has_sequences(entry, sequences));
            for (player, own) in payoffs.iter_mut().enumerate() {
                own.push(entry.map_or(Rational::ZERO, |entry| {
                    &coefficients[entry.coefficient(player)] / &chance
                }));
            }
            self.sequences.extend(sequences);
            self.log_chances.push(logarithm(chance));
        }

        self.payoffs = vec![0.0; self.sequences.len()];
        for (player, own) in payoffs.iter().enumerate() {
            let median = median(own);
            let mut least = 0.0_f64;
            let mut most = 0.0_f64;
            for (outcome, payoff) in own.iter().enumerate() {
                meter.count(1 + payoff.heap_bytes())?;
                let centred = (payoff - median).to_f64();
                self.payoffs[outcome * self.players + player] = centred;
                least = least.min(centred);
                most = most.max(centred);
            }
            self.ranges[player] = most - least;
        }
        Ok(())
    }
}

fn has_sequences(entry: &PayoffEntry<'_>, sequences: &[u32]) -> bool {
    let mut players = sequences.iter().enumerate();
    players.all(|(player, &sequence)| entry.sequence(player) == sequence as usize)
}

/// The median as far as floats can tell. There must be a number.
fn median(numbers: &[Rational]) -> &Rational {
    let mut rounded: Vec<_> = numbers.iter().map(Rational::to_f64).zip(numbers).collect();
    let middle = numbers.len() / 2;
    let (_, median, _) = rounded.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
    median.1
}

/// The logarithm of a positive probability, which may be too small for a float.
fn logarithm(mut probability: Rational) -> f64 {
    const FACTOR: i64 = 1 << 62;
    let mut taken_off = 0.0;
    while probability.to_f64() < f64::MIN_POSITIVE {
        probability *= &Rational::from(FACTOR);
        taken_off += libm::log(FACTOR as f64);
    }
    libm::log(probability.to_f64()) - taken_off
}
