//! Colour refinement: the coarsest equitable partition of every player's sequences.
//!
//! Two sequences stay in one class while they earn the same total against each class of opposing
//! sequences, lead to alike information sets, and end at alike sets after parents of one class.
//! A class is split whenever that fails, until none is.
//!
//! Totals are compared through one number: the sequence's payoff, modulo a prime, when each
//! opposing class has a random weight. Two that differ look alike with a chance near 2⁻⁶⁰.

use foldhash::HashMap;

use crate::number::mix;
use crate::{Interrupted, Meter, Rational, Residue, Residues, SequenceForm, Treeplex};

/// Refinement gives up after each player has had this many turns. A turn splits classes all through
/// a player's tree, so only very deep games need more.
const MOST_ROUNDS: usize = 32;

/// For each of a player's sequences, the first sequence of its class.
pub(super) type Representatives = Vec<u32>;

/// Each player's classes, or `None` once there are more than `most_classes` in all.
pub(super) fn refine(
    form: &SequenceForm,
    most_classes: usize,
    meter: &Meter<'_>,
) -> Result<Option<Vec<Representatives>>, Interrupted> {
    let Some(payoffs) = entry_residues(form, meter)? else {
        return Ok(None);
    };
    let players = form.num_players();
    let mut partitions = Vec::new();
    let mut classes = 0;
    for player in 0..players {
        // The tree's shape alone gives the first classes.
        let treeplex = form.treeplex(player);
        let mut partition = vec![0; treeplex.num_sequences()];
        let colours = vec![0; partition.len()];
        classes += 1 + split(&mut partition, &spread(treeplex, colours), meter)?;
        partitions.push(partition);
    }

    // The players whose classes are known to be equitable against the others' present ones.
    let mut settled = 0;
    for turn in 0..MOST_ROUNDS * players {
        if classes > most_classes {
            break;
        }
        if settled == players {
            return Ok(Some(partitions));
        }
        let player = turn % players;
        let earnings = earnings(form, &payoffs, &partitions, player, meter)?;
        let own = earnings.into_iter().zip(&partitions[player]);
        let colours = own.map(|(earning, &class)| earning.key() ^ mix(class.into()));
        let colours = spread(form.treeplex(player), colours.collect());
        let new_classes = split(&mut partitions[player], &colours, meter)?;
        classes += new_classes;
        settled = if new_classes == 0 { settled + 1 } else { 1 };
    }
    Ok(None)
}

/// For each entry, a random combination of all the players' payoffs. There is none if the prime
/// divides a denominator.
fn entry_residues(
    form: &SequenceForm,
    meter: &Meter<'_>,
) -> Result<Option<Vec<Residue>>, Interrupted> {
    let mut residues = Residues::default();
    let mut coefficients = Vec::new();
    for coefficient in form.payoffs().coefficients::<Rational>() {
        meter.count(1 + coefficient.heap_bytes())?;
        match residues.of(coefficient) {
            Some(residue) => coefficients.push(residue),
            None => return Ok(None),
        }
    }
    // With a constant sum, the last player's payoffs follow from the others'.
    let players = form.num_players() - usize::from(form.constant_sum().is_some());
    let radix = Residue::scrambled(u64::MAX);
    let mut combined = Vec::with_capacity(form.payoffs().entries().len());
    for (turn, entry) in form.payoffs().entries().enumerate() {
        meter.count_turn(turn, players)?;
        let mut total = coefficients[entry.coefficient(0)];
        for player in 1..players {
            total = total * radix + coefficients[entry.coefficient(player)];
        }
        combined.push(total);
    }
    Ok(Some(combined))
}

/// What each of `player`'s sequences earns when every opposing class has a random weight.
fn earnings(
    form: &SequenceForm,
    payoffs: &[Residue],
    partitions: &[Representatives],
    player: usize,
    meter: &Meter<'_>,
) -> Result<Vec<Residue>, Interrupted> {
    let mut earnings = vec![Residue::ZERO; partitions[player].len()];
    for (turn, (entry, &payoff)) in form.payoffs().entries().zip(payoffs).enumerate() {
        meter.count_turn(turn, partitions.len())?;
        let mut term = payoff;
        for (other, partition) in partitions.iter().enumerate() {
            if other != player {
                let class = u64::from(partition[entry.sequence(other)]);
                term = term * Residue::scrambled((other as u64) << 32 | class);
            }
        }
        let earning = &mut earnings[entry.sequence(player)];
        *earning = *earning + term;
    }
    Ok(earnings)
}

/// Mixes into each sequence's colour those of everything after it, and then those of its
/// information set and its parent. Sums are used where order must not matter.
fn spread(treeplex: &Treeplex, mut colours: Vec<u64>) -> Vec<u64> {
    let mut set_colours = vec![0; treeplex.num_infosets()];
    for (infoset, (parent, sequences)) in treeplex.infosets().enumerate().rev() {
        let actions = colours[sequences].iter().map(|&colour| mix(colour));
        set_colours[infoset] = mix(actions.fold(0, u64::wrapping_add));
        colours[parent] = colours[parent].wrapping_add(set_colours[infoset]);
    }
    for ((parent, sequences), set_colour) in treeplex.infosets().zip(set_colours) {
        let context = mix(mix(colours[parent]) ^ set_colour);
        for colour in &mut colours[sequences] {
            *colour = mix(*colour).wrapping_add(context);
        }
    }
    colours
}

/// Splits every class whose members differ in colour, and returns the number of new classes.
fn split(
    partition: &mut Representatives,
    colours: &[u64],
    meter: &Meter<'_>,
) -> Result<usize, Interrupted> {
    let mut firsts = HashMap::default();
    for (sequence, (representative, &colour)) in partition.iter_mut().zip(colours).enumerate() {
        meter.count_turn(sequence, 1)?;
        if colour != colours[*representative as usize] {
            *representative = *firsts.entry(colour).or_insert(sequence as u32);
        }
    }
    Ok(firsts.len())
}
