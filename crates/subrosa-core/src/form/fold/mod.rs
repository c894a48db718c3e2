//! Folding a game's symmetries, with no help from the game (Grohe, Kersting, Mladenov and Selman,
//! "Dimension Reduction via Colour Refinement").
//!
//! In an equitable partition of the sequences, all of one class earn the same against any plans
//! that are constant on classes. So such plans have a best response that is constant on classes
//! too, and an equilibrium among them is an equilibrium of the whole game.
//!
//! Those plans are the plans of a smaller game, the quotient. It has one information set for each
//! class of sets. Actions of one class at a set become one action, which stands for a uniform
//! choice among them.

mod refinement;

use super::PayoffSums;
use crate::{
    Fingerprint, Interrupted, Meter, PayoffTable, Rational, Scalar, SequenceForm, Strategy,
    StrategyError, Treeplex,
};
use refinement::{Representatives, refine};

/// Folding pays only if it leaves at most this many of every five sequences.
const MOST_FIFTHS_LEFT: usize = 4;

/// A game's quotient by its symmetries, and the way back from it.
///
/// It is shared by Subrosa's own solvers, and is not part of the stable API.
#[derive(Clone, Debug)]
pub struct Fold {
    quotient: SequenceForm,
    players: Vec<Classes>,
}

/// How one player's sequences map to the quotient's.
#[derive(Clone, Debug)]
struct Classes {
    /// The quotient's sequence for each of the whole game's.
    of_sequence: Vec<u32>,
    /// For each of the quotient's sequences, the actions of one set that it stands for.
    multiplicities: Vec<u32>,
}

impl Fold {
    /// Folds `form`, unless that would shrink it too little to pay.
    ///
    /// # Errors
    ///
    /// If the meter's control stops the work.
    pub fn new(form: &SequenceForm, meter: &Meter<'_>) -> Result<Option<Self>, Interrupted> {
        let sequences = form.summary().total_sequences();
        let most_classes = sequences * MOST_FIFTHS_LEFT / 5;
        let Some(partitions) = refine(form, most_classes, meter)? else {
            return Ok(None);
        };
        let mut treeplexes = Vec::new();
        let mut players = Vec::new();
        for (player, partition) in partitions.iter().enumerate() {
            meter.count(partition.len())?;
            let (treeplex, classes) = Classes::new(form.treeplex(player), partition);
            treeplexes.push(treeplex);
            players.push(classes);
        }
        let payoffs = merge_payoffs(form, &treeplexes, &players, &partitions[0], meter)?;
        // Nothing stores a quotient, so it needs no digest of its own.
        let fingerprint = Fingerprint::of_bytes(b"quotient");
        Ok(Some(Self {
            quotient: form.derived(treeplexes, payoffs, fingerprint),
            players,
        }))
    }

    /// The quotient. A profile of it has the same values and NashConv as its [lift](Self::lift).
    pub fn form(&self) -> &SequenceForm {
        &self.quotient
    }

    /// The quotient's sequence that stands for one of the whole game's.
    #[inline]
    pub fn class(&self, player: usize, sequence: usize) -> usize {
        self.players[player].of_sequence[sequence] as usize
    }

    /// How many actions of one set of the whole game a sequence of the quotient stands for.
    #[inline]
    pub fn multiplicity(&self, player: usize, class: usize) -> u32 {
        self.players[player].multiplicities[class]
    }

    /// The strategy of `whole`, the game that was folded, that plays as `strategy` does.
    ///
    /// # Errors
    ///
    /// If `strategy` is not one of the quotient's.
    pub fn lift<T: Scalar>(
        &self,
        whole: &SequenceForm,
        strategy: &Strategy<T>,
    ) -> Result<Strategy<T>, StrategyError> {
        strategy.check_fits(&self.quotient)?;
        let player = strategy.player();
        let classes = &self.players[player];
        let mut shares = strategy.by_sequence().to_vec();
        for (share, &multiplicity) in shares.iter_mut().zip(&classes.multiplicities) {
            if multiplicity > 1 && !share.is_zero() {
                *share = share.clone() / &T::from_rational(&multiplicity.into());
            }
        }
        let sequences = classes.of_sequence.iter();
        let probabilities = sequences.map(|&class| shares[class as usize].clone());
        Ok(Strategy::from_probabilities(
            whole.treeplex(player),
            player,
            probabilities.collect(),
        ))
    }
}

impl Classes {
    /// One player's tree in the quotient, and the map to it.
    fn new(whole: &Treeplex, partition: &Representatives) -> (Treeplex, Self) {
        let mut treeplex = Treeplex::new();
        let mut of_sequence = vec![0; partition.len()];
        let mut multiplicities = vec![1];
        for (parent, sequences) in whole.infosets() {
            let is_first_of_its_class = partition[sequences.start] as usize == sequences.start;
            for sequence in sequences {
                let representative = partition[sequence] as usize;
                if representative == sequence {
                    of_sequence[sequence] = multiplicities.len() as u32;
                    multiplicities.push(0);
                } else {
                    of_sequence[sequence] = of_sequence[representative];
                }
                if is_first_of_its_class {
                    multiplicities[of_sequence[sequence] as usize] += 1;
                }
            }
            if is_first_of_its_class {
                let actions = multiplicities.len() - treeplex.num_sequences();
                treeplex.push(of_sequence[parent], actions);
            }
        }
        let classes = Self {
            of_sequence,
            multiplicities,
        };
        (treeplex, classes)
    }

    /// For each sequence of the quotient, its weight over that of each member: the product of the
    /// multiplicities along it. That is at most the number of its members.
    fn shares(&self, treeplex: &Treeplex) -> Vec<u32> {
        let mut shares = self.multiplicities.clone();
        for (parent, sequences) in treeplex.infosets() {
            for sequence in sequences {
                shares[sequence] *= shares[parent];
            }
        }
        shares
    }
}

/// The quotient's payoffs. Every member of a class has the same totals, so only the entries of the
/// first player's representatives are read.
fn merge_payoffs(
    form: &SequenceForm,
    treeplexes: &[Treeplex],
    players: &[Classes],
    first_players: &Representatives,
    meter: &Meter<'_>,
) -> Result<PayoffTable, Interrupted> {
    let shares = players.iter().zip(treeplexes);
    let shares: Vec<_> = shares.map(|(classes, tree)| classes.shares(tree)).collect();
    let mut members = vec![0_u32; treeplexes[0].num_sequences()];
    for &class in &players[0].of_sequence {
        members[class as usize] += 1;
    }

    let table = form.payoffs();
    let coefficients = table.coefficients::<Rational>();
    let mut sums = PayoffSums::new(players.len());
    let mut key = vec![0; players.len()];
    for (turn, entry) in table.entries().enumerate() {
        meter.count_turn(turn, players.len())?;
        if first_players[entry.sequence(0)] as usize != entry.sequence(0) {
            continue;
        }
        for (player, class) in key.iter_mut().enumerate() {
            *class = players[player].of_sequence[entry.sequence(player)];
        }
        let mut weight = Rational::from(members[key[0] as usize] / shares[0][key[0] as usize]);
        for (shares, &class) in shares.iter().zip(&key).skip(1) {
            weight /= shares[class as usize];
        }
        let (totals, _) = sums.entry(&key);
        for (player, total) in totals.iter_mut().enumerate() {
            *total += &weight * &coefficients[entry.coefficient(player)];
            meter.count_digits(total)?;
        }
    }
    let offsets = (0..players.len()).map(|player| table.offset(player).clone());
    Ok(sums.finish(offsets.collect()))
}
