//! Whether a profile is an equilibrium of every proper subgame.
//!
//! A best response in a subgame is one in its own part, where each subgame inside pays the player
//! what their best response earns there. Within a part, each of a player's sequences collects its
//! leaves' payoffs, weighted by the probability of everyone else's moves since the part's root. A
//! pass up the player's information sets then takes the best action at each.
//!
//! Beyond the list of subgames, this shares nothing with the induction that solves them.

use super::tour::{Event, Mover};
use super::{Subgames, by_infoset};
use crate::{Fixed, GameError, History, Limits, Meter, Rational, Scalar, SequenceForm, Strategy};

/// Evidence that strategies are not subgame perfect: a subgame, and who gains by deviating in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deviation {
    /// The moves that lead to the subgame. There are none for the whole game.
    pub history: History,
    /// The index of the player who gains most.
    pub player: usize,
    /// What a best response gains them, once the subgame is reached.
    pub gain: Rational,
}

impl Deviation {
    /// The greatest of the players' `gains` in the subgame after `history`, if any is positive.
    #[doc(hidden)]
    pub fn greatest(history: History, gains: Vec<Rational>) -> Option<Self> {
        // Of equal gains `max_by` takes the last, so the first player goes last.
        let gains = gains.into_iter().enumerate().rev();
        let (player, gain) = gains.max_by(|one, other| one.1.cmp(&other.1))?;
        gain.is_positive().then_some(Self {
            history,
            player,
            gain,
        })
    }
}

impl Subgames<'_> {
    /// A proper subgame in which `profile` is no equilibrium, though it is one in all that lie
    /// inside it. Nobody deviates at the sets that `fixed` holds.
    ///
    /// # Errors
    ///
    /// If a number is past the limit on digits, or the work is stopped.
    ///
    /// # Panics
    ///
    /// If `profile` is not one strategy of the whole game for each player.
    pub fn deviation(
        &mut self,
        profile: &[Strategy<Rational>],
        fixed: Option<&Fixed>,
        limits: Limits,
    ) -> Result<Option<Deviation>, GameError> {
        self.check(profile, fixed, &Rational::ZERO, limits)
    }

    /// The same for floats, where a subgame may have a NashConv of up to `tolerance`.
    ///
    /// # Errors
    ///
    /// If the work is stopped.
    ///
    /// # Panics
    ///
    /// As for [`deviation`](Self::deviation).
    pub fn deviation_past(
        &mut self,
        profile: &[Strategy<f64>],
        fixed: Option<&Fixed>,
        tolerance: f64,
    ) -> Result<Option<Deviation>, GameError> {
        self.check(profile, fixed, &tolerance, Limits::new())
    }

    fn check<T: Scalar>(
        &mut self,
        profile: &[Strategy<T>],
        fixed: Option<&Fixed>,
        tolerance: &T,
        limits: Limits,
    ) -> Result<Option<Deviation>, GameError> {
        if !self.has_proper() {
            return Ok(None);
        }
        let control = self.tour.control.clone();
        let mut check = Check::new(self.tour.form, profile, fixed, limits, Meter::new(&control));
        let mut payoffs = vec![Rational::ZERO; profile.len()];
        let mut leaf = Worth::zero(profile.len());
        let mut next_subgame = 1;
        self.tour.restart();
        while let Some(event) = self.tour.advance()? {
            let is_inside = !check.open.is_empty();
            match event {
                Event::Enter(mover) => {
                    if is_inside {
                        check.descend(self)?;
                    }
                    if self.begins(next_subgame) {
                        check.begin(next_subgame, self.tour.depth());
                        next_subgame += 1;
                    }
                    if !check.open.is_empty() {
                        check.meet(mover);
                    }
                }
                _ if !is_inside => {}
                Event::Leaf => {
                    check.descend(self)?;
                    if check.counts() {
                        self.tour.payoffs(&mut payoffs);
                        leaf.set(&payoffs);
                        check.add(&leaf)?;
                    }
                    check.ascend();
                }
                Event::Leave => {
                    if let Some(worth) = check.end(self)? {
                        if worth.nash_conv() > *tolerance {
                            return Ok(Deviation::greatest(self.tour.history(), worth.gains()));
                        }
                        if check.open.is_empty() {
                            if next_subgame == self.roots.len() {
                                break;
                            }
                            continue;
                        }
                        check.add(&worth)?;
                    }
                    check.ascend();
                }
            }
        }
        Ok(None)
    }
}

/// What a leaf or a subgame pays each player.
struct Worth<T> {
    /// If all follow the profile.
    values: Vec<T>,
    /// If that player alone deviates to a best response.
    best: Vec<T>,
}

impl<T: Scalar> Worth<T> {
    fn zero(players: usize) -> Self {
        Self {
            values: vec![T::zero(); players],
            best: vec![T::zero(); players],
        }
    }

    fn set(&mut self, payoffs: &[Rational]) {
        for (value, payoff) in self.values.iter_mut().zip(payoffs) {
            *value = T::from_rational(payoff);
        }
        self.best.clone_from(&self.values);
    }

    fn nash_conv(&self) -> T {
        let mut total = T::zero();
        for (best, value) in self.best.iter().zip(&self.values) {
            if best > value {
                total += &(best.clone() - value);
            }
        }
        total
    }

    fn gains(&self) -> Vec<Rational> {
        let exact = |gain: T| match gain.as_exact() {
            Some(exact) => exact.clone(),
            None => Rational::from_f64(gain.to_f64()).unwrap_or_default(),
        };
        let pairs = self.best.iter().zip(&self.values);
        pairs
            .map(|(best, value)| exact(best.clone() - value))
            .collect()
    }
}

/// A proper subgame that the tour is in.
struct Open<T> {
    subgame: usize,
    depth: usize,
    /// What its leaves so far add up to. `best` has only those before a player's first move.
    worth: Worth<T>,
}

/// One player's side of the path from the root of the innermost subgame to a node.
#[derive(Clone)]
struct Side<T> {
    /// Their last move at a free set, or 0 if they have made none.
    sequence: usize,
    /// The probability of their moves at free sets.
    own: T,
    /// The probability of all other moves.
    others: T,
}

struct Check<'c, T> {
    form: &'c SequenceForm,
    profile: &'c [Strategy<T>],
    fixed: Option<&'c Fixed>,
    limits: Limits,
    meter: Meter<'c>,
    open: Vec<Open<T>>,
    /// Each player's side, for each node of the path in turn. A subgame's root has two such rows:
    /// one in the part above it, and one in its own.
    sides: Vec<Side<T>>,
    /// By player and sequence, what it earns at its leaves, and in the end at all that follow it.
    earned: Vec<Vec<T>>,
    /// By player and information set, the `sequence` of their side there.
    parents: Vec<Vec<u32>>,
}

impl<'c, T: Scalar> Check<'c, T> {
    fn new(
        form: &'c SequenceForm,
        profile: &'c [Strategy<T>],
        fixed: Option<&'c Fixed>,
        limits: Limits,
        meter: Meter<'c>,
    ) -> Self {
        let sequences = form.summary().sequences.iter();
        Self {
            form,
            profile,
            fixed,
            limits,
            meter,
            open: Vec::new(),
            sides: Vec::new(),
            earned: sequences.map(|&count| vec![T::zero(); count]).collect(),
            parents: by_infoset(form, 0),
        }
    }

    /// Where the current node's row of `sides` starts.
    fn row(&self) -> usize {
        self.sides.len() - self.profile.len()
    }

    fn is_held(&self, player: usize, infoset: usize) -> bool {
        let held = self.fixed.and_then(|fixed| fixed.at(player, infoset));
        held.is_some()
    }

    fn begin(&mut self, subgame: usize, depth: usize) {
        let players = self.profile.len();
        let start = Side {
            sequence: 0,
            own: T::one(),
            others: T::one(),
        };
        self.sides.extend(std::iter::repeat_n(start, players));
        self.open.push(Open {
            subgame,
            depth,
            worth: Worth::zero(players),
        });
    }

    fn meet(&mut self, mover: Mover) {
        if let Mover::Player { player, infoset } = mover {
            self.parents[player][infoset] = self.sides[self.row() + player].sequence as u32;
        }
    }

    /// Adds the row of the node that the tour has just reached.
    fn descend(&mut self, subgames: &Subgames<'_>) -> Result<(), GameError> {
        let Some((mover, child)) = subgames.tour.last_move() else {
            return Ok(());
        };
        self.sides.extend_from_within(self.row()..);
        let row = self.row();
        let mut chooser = None;
        let probability = match mover {
            Mover::Chance => T::from_rational(subgames.tour.probability(child)),
            Mover::Player { player, infoset } => {
                if !self.is_held(player, infoset) {
                    let sequences = self.form.treeplex(player).sequences(infoset);
                    self.sides[row + player].sequence = sequences.start + child;
                    chooser = Some(player);
                }
                self.profile[player].at(self.form, infoset)[child].clone()
            }
        };
        for (player, side) in self.sides[row..].iter_mut().enumerate() {
            let reach = if chooser == Some(player) {
                &mut side.own
            } else {
                &mut side.others
            };
            if !reach.is_zero() {
                *reach *= &probability;
                admit(reach, self.limits, &self.meter)?;
            }
        }
        Ok(())
    }

    fn ascend(&mut self) {
        self.sides.truncate(self.row());
    }

    /// Whether some player could bring about the current node by deviating alone.
    fn counts(&self) -> bool {
        let sides = &self.sides[self.row()..];
        sides.iter().any(|side| !side.others.is_zero())
    }

    /// Adds the current node, a leaf or a subgame, to the part that it ends.
    fn add(&mut self, node: &Worth<T>) -> Result<(), GameError> {
        let sides = &self.sides[self.row()..];
        let Some(Open { worth, .. }) = self.open.last_mut() else {
            return Ok(());
        };
        for (player, side) in sides.iter().enumerate() {
            if side.others.is_zero() {
                continue;
            }
            let earned = match side.sequence {
                0 => &mut worth.best[player],
                sequence => &mut self.earned[player][sequence],
            };
            *earned += &(side.others.clone() * &node.best[player]);
            admit(earned, self.limits, &self.meter)?;
            if !side.own.is_zero() {
                let value = &mut worth.values[player];
                *value += &(side.others.clone() * &side.own * &node.values[player]);
                admit(value, self.limits, &self.meter)?;
            }
        }
        Ok(())
    }

    /// If the tour has just left the root of a subgame, closes it and returns its worth.
    fn end(&mut self, subgames: &Subgames<'_>) -> Result<Option<Worth<T>>, GameError> {
        let depth = subgames.tour.depth();
        let Some(mut open) = self.open.pop_if(|open| open.depth == depth) else {
            return Ok(None);
        };
        self.ascend();
        for set in subgames.own_sets(open.subgame).iter().rev() {
            let (player, infoset) = set.indexes();
            if self.is_held(player, infoset) {
                continue;
            }
            let earned = &mut self.earned[player];
            let sequences = self.form.treeplex(player).sequences(infoset);
            // Taking them out frees their digits.
            let actions = earned[sequences].iter_mut();
            let actions = actions.map(|total| std::mem::replace(total, T::zero()));
            let best = actions.reduce(|best, next| if next > best { next } else { best });
            let total = match self.parents[player][infoset] {
                0 => &mut open.worth.best[player],
                parent => &mut earned[parent as usize],
            };
            *total += &best.unwrap_or_else(T::zero);
            admit(total, self.limits, &self.meter)?;
        }
        Ok(Some(open.worth))
    }
}

/// Refuses an exact number that is past the limit, and counts the work that a long one takes.
fn admit<T: Scalar>(number: &T, limits: Limits, meter: &Meter<'_>) -> Result<(), GameError> {
    if let Some(exact) = number.as_exact() {
        limits.check_digits(exact)?;
    }
    Ok(meter.count_digits(number)?)
}
