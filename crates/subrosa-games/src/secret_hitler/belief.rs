//! What one seat can work out in Secret Hitler, and drawing the rest.
//!
//! When choices are made evenly, roles and cards are independent. Every deal that fits the seat's
//! knowledge is as likely as another. Between two shuffles the deck's contents are public, and a
//! hand is split into discards and an enactment at random, so the unseen cards are exchangeable.
//! A draw therefore pins the cards that were seen to places in each pile, shuffles the rest, and
//! replays the game. Only a hand that overlaps the seat's own peek has to be drawn by rejection.

use subrosa_core::{Drawable, Game, Random, View};

use super::cards::{FASCIST_CARDS, LIBERAL_CARDS};
use super::{Action, Hand, Observation, Policy, Role, SecretHitler, State};
use crate::Seats;

const DECK: usize = (LIBERAL_CARDS + FASCIST_CARDS) as usize;
/// A true view fits at worst about one try in a hundred. An edited one may fit none.
const MOST_TRIES: usize = 100_000;

/// One seat's knowledge of a game of [`SecretHitler`].
#[derive(Clone, Debug)]
pub struct Belief {
    observations: Vec<Observation>,
    deals: Vec<(Seats, usize)>,
    piles: Vec<Pile>,
}

/// The deck from one shuffle to the next.
#[derive(Clone, Debug)]
struct Pile {
    cards: Hand,
    /// By place from the top, the cards seen in a peek or turned by chaos.
    seen: [Option<Policy>; DECK],
    /// Each hand's first place, and what was seen of its first discard, its second, and its last card.
    hands: Vec<(usize, [Option<Policy>; 3])>,
    drawn: usize,
}

/// A pile in order, and for each hand's first place the president's discard.
#[derive(Clone, Copy)]
struct Order {
    cards: [Policy; DECK],
    discards: [Policy; DECK],
}

impl Belief {
    /// Each deal that fits what the seat knows: the fascists besides Hitler, and Hitler.
    pub fn deals(&self) -> &[(Seats, usize)] {
        &self.deals
    }
}

impl Pile {
    fn after(enacted: Hand) -> Self {
        Self { cards: enacted.rest_of_deck(), seen: [None; DECK], hands: Vec::new(), drawn: 0 }
    }

    /// Notes cards of the latest hand, from its last back, unless as many are known already.
    fn note(&mut self, cards: impl IntoIterator<Item = Policy>) {
        if let Some((_, seen @ [_, _, None])) = self.hands.last_mut() {
            seen.iter_mut().rev().zip(cards).for_each(|(seen, card)| *seen = Some(card));
        }
    }

    fn draw(&self, random: &mut Random) -> Order {
        let mut order = Order { cards: [Policy::Fascist; DECK], discards: [Policy::Fascist; DECK] };
        let overlaps_peek = |first: usize| self.seen[first..first + 3].iter().any(Option::is_some);
        for _ in 0..MOST_TRIES {
            // The places of each hand's first discard, second discard and last card.
            let (mut pinned, mut places) = (self.seen, [[0; 3]; DECK / 3]);
            for (&(first, seen), places) in self.hands.iter().zip(&mut places) {
                *places = [first, first + 1, first + 2];
                random.shuffle(places);
                if !overlaps_peek(first) {
                    places.iter().zip(seen).for_each(|(&place, card)| pinned[place] = card);
                }
            }
            let mut unseen = self.cards;
            pinned
                .iter()
                .flatten()
                .for_each(|&card| *unseen.count(card) = unseen.count(card).saturating_sub(1));
            for (card, pinned) in order.cards.iter_mut().zip(pinned).take(self.drawn + 3) {
                *card = pinned.unwrap_or_else(|| {
                    let card = if random.below(unseen.len().into()) < unseen.liberal.into() {
                        Policy::Liberal
                    } else {
                        Policy::Fascist
                    };
                    *unseen.count(card) = unseen.count(card).saturating_sub(1);
                    card
                });
            }
            let mut fits = true;
            for (&(first, seen), places) in self.hands.iter().zip(places) {
                order.discards[first] = order.cards[places[0]];
                fits &= places
                    .iter()
                    .zip(seen)
                    .all(|(&place, seen)| seen.is_none_or(|card| card == order.cards[place]));
            }
            if fits {
                break;
            }
        }
        order
    }
}

impl Drawable for SecretHitler {
    type Belief = Belief;

    fn belief(&self, view: &View<Self>) -> Belief {
        let everyone = Seats::all(self.num_players());
        let with_hitler =
            |fascists: Seats| everyone.difference(fascists).iter().map(move |hitler| (fascists, hitler));
        let mut deals: Vec<_> = everyone.subsets(self.fascists()).flat_map(with_hitler).collect();
        let role_in = |&(fascists, hitler): &(Seats, usize), seat| {
            State { fascists, hitler: hitler as u8, ..self.root() }.role(seat)
        };
        let (mut piles, mut pile) = (Vec::new(), Pile::after(Hand::default()));
        let (mut enacted, mut chancellor, mut alive) = (Hand::default(), 0, self.num_players());
        for &observation in view.observations() {
            match observation {
                Observation::Role { role, team } => {
                    deals.retain(|deal| {
                        role_in(deal, view.seat()) == role
                            && team.is_none_or(|(fascists, hitler)| *deal == (fascists, hitler.into()))
                    });
                }
                Observation::Investigate(seat, Some(party)) => {
                    deals.retain(|deal| role_in(deal, seat.into()).party() == party)
                }
                Observation::Move(Action::Nominate(seat)) => chancellor = usize::from(seat),
                // The game did not end, so neither this chancellor nor the executed seat is Hitler.
                Observation::Vote { ja: Some(ja), .. } if 2 * ja.len() > alive && enacted.fascist >= 3 => {
                    deals.retain(|deal| deal.1 != chancellor)
                }
                Observation::Move(Action::Execute(seat)) => {
                    alive -= 1;
                    deals.retain(|deal| deal.1 != usize::from(seat));
                }
                Observation::Move(Action::Shuffle) => {
                    piles.push(std::mem::replace(&mut pile, Pile::after(enacted)))
                }
                Observation::Draw(hand) => {
                    pile.hands.push((pile.drawn, [None; 3]));
                    pile.drawn += 3;
                    pile.note(hand.into_iter().flat_map(Hand::cards));
                }
                Observation::Pass(Some(hand)) => pile.note(hand.cards()),
                Observation::Enact(policy) | Observation::Move(Action::Enact(policy, _)) => {
                    pile.note([policy]);
                    *enacted.count(policy) += 1;
                }
                Observation::Move(Action::Chaos(policy)) => {
                    (pile.seen[pile.drawn], pile.drawn) = (Some(policy), pile.drawn + 1);
                    *enacted.count(policy) += 1;
                }
                Observation::Peek(Some(top)) => pile.seen[pile.drawn..][..3].copy_from_slice(&top.map(Some)),
                _ => {}
            }
        }
        piles.push(pile);
        Belief { observations: view.observations().to_vec(), deals, piles }
    }

    fn draw(&self, belief: &Belief, random: &mut Random, moves: &mut Vec<Action>) -> State {
        // Only a finished game's view can leave no deal.
        let fallback = (Seats::all(self.fascists()), self.fascists());
        let (fascists, hitler) =
            belief.deals.get(random.below(belief.deals.len())).copied().unwrap_or(fallback);
        let (mut pile, mut drawn, mut ja) = (0, 0, Seats::default());
        let (mut order, mut state) = (belief.piles[0].draw(random), self.root());
        moves.clear();
        for (index, &observation) in belief.observations.iter().enumerate() {
            let mover = usize::from(state.mover);
            let mut any_copy = |policy| random.below((*state.hand.count(policy)).into()) as u8;
            let action = match observation {
                Observation::Deal | Observation::Role { .. } if mover == hitler => Action::Deal(Role::Hitler),
                Observation::Deal | Observation::Role { .. } => {
                    Action::Deal(if fascists.contains(mover) { Role::Fascist } else { Role::Liberal })
                }
                Observation::Vote { own, .. } => {
                    if state.mover == state.alive.first() {
                        ja = match belief.observations.get(index + state.alive.len() - 1) {
                            Some(&Observation::Vote { ja: Some(ja), .. }) => ja,
                            _ => Seats(random.bits() as u16),
                        };
                    }
                    own.unwrap_or(if ja.contains(mover) { Action::Ja } else { Action::Nein })
                }
                Observation::Draw(_) => Action::Draw(order.cards[drawn..drawn + 3].iter().copied().collect()),
                Observation::Pass(_) => {
                    Action::Discard(order.discards[drawn - 3], any_copy(order.discards[drawn - 3]))
                }
                Observation::Enact(policy) => Action::Enact(policy, any_copy(policy)),
                Observation::Peek(_) => Action::Peek([0, 1, 2].map(|place| order.cards[drawn + place])),
                Observation::Investigate(seat, _) => Action::Investigate(seat),
                Observation::Move(action) => action,
            };
            match action {
                Action::Draw(_) => drawn += 3,
                Action::Chaos(_) => drawn += 1,
                Action::Shuffle => (pile, drawn, order) = (pile + 1, 0, belief.piles[pile + 1].draw(random)),
                _ => {}
            }
            moves.push(action);
            self.apply(&mut state, action);
        }
        state
    }
}
