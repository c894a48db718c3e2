//! Liar's dice for two players with one six-sided die each, as OpenSpiel has it by default.
//!
//! Players in turn make a higher bid, that at least so many dice show a face, or call the last
//! bid a lie. Bids rise by face, then by quantity. Sixes are wild. The loser pays 1.

use subrosa_core::{Game, Rational, Turn};

use crate::labels::{join_labels, situation};

const FACES: u8 = 6;
/// The face that counts as any other.
const WILD: u8 = 6;
/// Stands for a die that is not rolled yet.
const UNROLLED: u8 = 0;
const BIDS: u8 = 2 * FACES;

/// The rules of Liar's dice.
///
/// ```
/// use subrosa_games::LiarsDice;
///
/// let form = subrosa_core::compile(&LiarsDice)?;
/// assert_eq!(form.summary().nodes, 294_883);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LiarsDice;

/// A move in Liar's dice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Chance rolls this face, from 1 to 6, for the next player.
    Roll(u8),
    /// Claim that at least `quantity` dice show `face`.
    Bid {
        /// 1 or 2.
        quantity: u8,
        /// From 1 to 6.
        face: u8,
    },
    /// Challenge the last bid.
    Liar,
}

/// A position in Liar's dice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State {
    dice: [u8; 2],
    /// Bids only rise, so the set of those made is also their order.
    bids: u16,
    mover: u8,
    challenged: bool,
}

/// A player's die and the bids so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    die: u8,
    bids: u16,
}

impl Infoset {
    /// The face of the player's die.
    pub fn die(&self) -> u8 {
        self.die
    }

    /// The bids so far.
    pub fn bids(&self) -> impl Iterator<Item = Action> + use<> {
        let bids = self.bids;
        (0..BIDS).filter(move |rank| bids >> rank & 1 == 1).map(bid)
    }
}

/// The bid at this place in rising order.
#[inline]
fn bid(rank: u8) -> Action {
    Action::Bid {
        quantity: rank / FACES + 1,
        face: rank % FACES + 1,
    }
}

impl Game for LiarsDice {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    fn num_players(&self) -> usize {
        2
    }

    #[inline]
    fn root(&self) -> State {
        State::default()
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        match state {
            State {
                dice: [_, UNROLLED],
                ..
            } => Turn::Chance,
            State {
                challenged: true, ..
            } => Turn::Terminal,
            _ => Turn::Player(state.mover.into()),
        }
    }

    #[inline]
    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        let lowest = (u16::BITS - state.bids.leading_zeros()) as u8;
        actions.extend((lowest..BIDS).map(bid));
        if state.bids != 0 {
            actions.push(Action::Liar);
        }
    }

    #[inline]
    fn outcomes(&self, _: &State, outcomes: &mut Vec<(Action, Rational)>) {
        outcomes
            .extend((1..=FACES).map(|face| (Action::Roll(face), Rational::new(1, FACES.into()))));
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Roll(face) => state.dice[usize::from(state.dice[0] != UNROLLED)] = face,
            Action::Bid { quantity, face } => {
                state.bids |= 1 << ((quantity - 1) * FACES + face - 1);
                state.mover ^= 1;
            }
            Action::Liar => state.challenged = true,
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        Infoset {
            die: state.dice[usize::from(state.mover)],
            bids: state.bids,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        let last_bid = state.bids.checked_ilog2().unwrap_or(0) as u8;
        let quantity = last_bid / FACES + 1;
        let face = last_bid % FACES + 1;
        let showing = state.dice.iter().filter(|&&die| die == face || die == WILD);
        let was_lie = showing.count() < usize::from(quantity);
        let is_challenger = usize::from(state.mover) == player;
        Rational::from(if was_lie == is_challenger { 1 } else { -1 })
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Roll(face) => face.to_string(),
            Action::Bid { quantity, face } => format!("{quantity}x{face}"),
            Action::Liar => "liar".to_owned(),
        }
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        join_labels(self, Action::Roll(infoset.die), infoset.bids())
    }

    fn infoset_name(&self, _: usize, infoset: &Infoset) -> Option<String> {
        let bids: Vec<String> = infoset.bids().map(|bid| self.action_label(bid)).collect();
        Some(situation(&format!("Rolled {}", infoset.die), &bids))
    }
}
