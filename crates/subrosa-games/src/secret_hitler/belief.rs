//! What one seat can work out in Secret Hitler, and determinization: drawing the rest at random.
//!
//! When choices are made uniformly, roles and cards are independent, and every deal that fits the
//! seat's knowledge is as likely as another. The game is replayed once for its public part. Each
//! draw then plays only the moves that touch a secret, on a state of their own, and takes the
//! secrets from that.

use subrosa_core::{Drawable, Game, Random, View};

use super::pile::{Order, Pile};
use super::state::NOBODY;
use super::{Action, HITLER_ZONE, Hand, Observation, Role, SecretHitler, State};
use crate::Seats;

/// One seat's knowledge of a game of [`SecretHitler`].
#[derive(Clone, Debug)]
pub struct Belief {
    deals: Vec<(Seats, usize)>,
    piles: Vec<Pile>,
    /// One history that fits, and its state.
    moves: Vec<Action>,
    state: State,
    secrets: Vec<Secret>,
    /// In a vote under way, each other seat that has voted, and the place of its move.
    ballots: Vec<(usize, usize)>,
}

/// A move that changes the cards, or tells a seat something.
#[derive(Clone, Copy, Debug)]
struct Secret {
    place: usize,
    observation: Observation,
    president: u8,
    chancellor: u8,
}

/// Turns what was seen of the secret moves into whole ones.
struct Dealer<'b> {
    later: std::slice::Iter<'b, Pile>,
    order: Order,
    drawn: usize,
}

impl<'b> Dealer<'b> {
    #[inline]
    fn new(piles: &'b [Pile], random: &mut Random) -> Self {
        Self {
            later: piles[1..].iter(),
            order: piles[0].draw(random),
            drawn: 0,
        }
    }

    /// The move that was seen as `observation`, if it is a secret one.
    #[inline]
    fn complete(
        &mut self,
        observation: Observation,
        mut hand: Hand,
        random: &mut Random,
    ) -> Option<Action> {
        let top = self.drawn;
        let mut any_copy = |policy| random.below((*hand.count(policy)).into()) as u8;
        Some(match observation {
            Observation::Draw(_) => {
                self.drawn += 3;
                Action::Draw(self.order.cards[top..top + 3].iter().copied().collect())
            }
            Observation::Pass(_) => {
                let discard = self.order.discards[top - 3];
                Action::Discard(discard, any_copy(discard))
            }
            Observation::Enact(policy) => Action::Enact(policy, any_copy(policy)),
            Observation::Peek(_) => {
                Action::Peek([0, 1, 2].map(|place| self.order.cards[top + place]))
            }
            Observation::Investigate(seat, _) => Action::Investigate(seat),
            Observation::Move(action @ Action::Chaos(_)) => {
                self.drawn += 1;
                action
            }
            Observation::Move(Action::Shuffle) => {
                self.order = self.later.next()?.draw(random);
                self.drawn = 0;
                Action::Shuffle
            }
            Observation::Move(
                action @ (Action::Discard(..) | Action::Enact(..) | Action::AcceptVeto),
            ) => action,
            _ => return None,
        })
    }
}

/// Rules out `seat` as Hitler, unless the viewer knows better, and so has seen the game end.
fn clear(deals: &mut Vec<(Seats, usize)>, seat: usize) {
    if deals.iter().any(|&(_, hitler)| hitler != seat) {
        deals.retain(|&(_, hitler)| hitler != seat);
    }
}

impl Belief {
    /// Each deal that fits what the seat knows: the fascists besides Hitler, and Hitler.
    pub fn deals(&self) -> &[(Seats, usize)] {
        &self.deals
    }

    /// Strikes out the deals that the view rules out, and notes what it shows of each pile.
    fn deduce(&mut self, game: &SecretHitler, view: &View<SecretHitler>) {
        let deals = &mut self.deals;
        let (cards, mut enacted) = game.cards();
        let mut pile = Pile::of(cards.less(enacted));
        let mut chancellor = 0;
        let mut alive = game.num_players();
        for &observation in view.observations() {
            match observation {
                Observation::Role { role, team } => deals.retain(|&deal| {
                    Role::under(deal, view.seat()) == role
                        && team.is_none_or(|(fascists, hitler)| deal == (fascists, hitler.into()))
                }),
                Observation::Investigate(seat, Some(party)) => {
                    deals.retain(|&deal| Role::under(deal, seat.into()).party() == party)
                }
                Observation::Move(Action::Nominate(seat)) => chancellor = usize::from(seat),
                // The game did not end, so neither this chancellor nor the executed seat is Hitler.
                Observation::Vote { ja: Some(ja), .. }
                    if 2 * ja.len() > alive && enacted.fascist >= HITLER_ZONE =>
                {
                    clear(deals, chancellor)
                }
                Observation::Move(Action::Execute(seat)) => {
                    alive -= 1;
                    clear(deals, seat.into());
                }
                Observation::Move(Action::Shuffle) => self
                    .piles
                    .push(std::mem::replace(&mut pile, Pile::of(cards.less(enacted)))),
                Observation::Draw(hand) => {
                    pile.deal_hand();
                    pile.note(hand.into_iter().flat_map(Hand::cards));
                }
                Observation::Pass(Some(hand)) => pile.note(hand.cards()),
                Observation::Enact(policy) | Observation::Move(Action::Enact(policy, _)) => {
                    pile.note([policy]);
                    *enacted.count(policy) += 1;
                }
                Observation::Move(Action::Chaos(policy)) => {
                    pile.turn(policy);
                    *enacted.count(policy) += 1;
                }
                Observation::Peek(top) => pile.peek(top),
                _ => {}
            }
        }
        self.piles.push(pile);
    }

    /// Plays one history that fits the view, and notes which moves a draw must fill in afresh.
    fn replay(&mut self, game: &SecretHitler, observations: &[Observation]) {
        let deal = self.deal(game, 0);
        let mut random = Random::new(0);
        let mut ja = None;
        let state = &mut self.state;
        let mut dealer = Dealer::new(&self.piles, &mut random);
        for (place, &observation) in observations.iter().enumerate() {
            let mover = usize::from(state.mover);
            let secret = dealer.complete(observation, state.hand, &mut random);
            let action = match (secret, observation) {
                (Some(action), _) => {
                    self.secrets.push(Secret {
                        place,
                        observation,
                        president: state.president,
                        chancellor: state.chancellor,
                    });
                    action
                }
                (_, Observation::Move(action)) => action,
                (_, Observation::Vote { own, .. }) => {
                    if state.mover == state.alive.first() {
                        ja = match observations.get(place + state.alive.len() - 1) {
                            Some(&Observation::Vote { ja, .. }) => ja,
                            _ => None,
                        };
                    }
                    if ja.is_none() && own.is_none() {
                        self.ballots.push((mover, place));
                    }
                    own.unwrap_or(if ja.is_some_and(|ja| ja.contains(mover)) {
                        Action::Ja
                    } else {
                        Action::Nein
                    })
                }
                _ => Action::Deal(Role::under(deal, mover)),
            };
            self.moves.push(action);
            game.apply(state, action);
        }
    }

    /// The deal at `index`. Only an edited view can leave none, and then any will do.
    #[inline]
    fn deal(&self, game: &SecretHitler, index: usize) -> (Seats, usize) {
        self.deals
            .get(index)
            .copied()
            .unwrap_or((Seats::all(game.fascists()), game.fascists()))
    }
}

impl SecretHitler {
    /// As [`draw`](Drawable::draw), but with the roles of the deal at this index of
    /// [`Belief::deals`], for an agent that weighs the deals itself.
    pub fn draw_with_deal(
        &self,
        belief: &Belief,
        deal: usize,
        random: &mut Random,
        mut moves: Option<&mut Vec<Action>>,
    ) -> State {
        let deal = belief.deal(self, deal);
        let dealt = belief.moves.len().min(self.num_players());
        if let Some(moves) = &mut moves {
            moves.extend((0..dealt).map(|seat| Action::Deal(Role::under(deal, seat))));
            moves.extend(&belief.moves[dealt..]);
        }
        let mut note = |place: usize, action| {
            if let Some(moves) = &mut moves {
                moves[place] = action;
            }
        };
        // A view from the middle of the deal has only its first seats' roles.
        let (fascists, hitler) = deal;
        let fascists = fascists.intersection(Seats::all(dealt));
        let hitler = if hitler < dealt { hitler as u8 } else { NOBODY };
        let mut hidden = State {
            fascists,
            hitler,
            ..self.root()
        };
        let mut dealer = Dealer::new(&belief.piles, random);
        for secret in &belief.secrets {
            hidden.president = secret.president;
            hidden.chancellor = secret.chancellor;
            hidden.tracker = 0;
            if let Some(action) = dealer.complete(secret.observation, hidden.hand, random) {
                self.apply_other(&mut hidden, action);
                note(secret.place, action);
            }
        }
        let mut ja = belief.state.ja;
        let coins = Seats(random.bits() as u16);
        for &(seat, place) in &belief.ballots {
            ja.0 |= coins.0 & (1 << seat);
            let vote = if coins.contains(seat) {
                Action::Ja
            } else {
                Action::Nein
            };
            note(place, vote);
        }
        State {
            fascists,
            hitler,
            ja,
            hand: hidden.hand,
            deck: hidden.deck,
            private: hidden.private,
            ..belief.state
        }
    }
}

impl Drawable for SecretHitler {
    type Belief = Belief;

    fn belief(&self, view: &View<Self>) -> Belief {
        let everyone = Seats::all(self.num_players());
        let with_hitler = |fascists: Seats| {
            everyone
                .difference(fascists)
                .iter()
                .map(move |hitler| (fascists, hitler))
        };
        let mut belief = Belief {
            deals: everyone
                .subsets(self.fascists())
                .flat_map(with_hitler)
                .collect(),
            piles: Vec::new(),
            moves: Vec::with_capacity(view.observations().len()),
            state: self.root(),
            secrets: Vec::new(),
            ballots: Vec::new(),
        };
        belief.deduce(self, view);
        belief.replay(self, view.observations());
        belief
    }

    #[inline]
    fn draw(&self, belief: &Belief, random: &mut Random, moves: Option<&mut Vec<Action>>) -> State {
        self.draw_with_deal(belief, random.below(belief.deals.len()), random, moves)
    }

    #[inline]
    fn skip_ahead(&self, state: &mut State, random: &mut Random) {
        self.play_uniformly(state, random);
    }
}
