//! The weight of each deal, given what the other players have been seen to do.
//!
//! In votes and in naming seats, a player either follows the [`Plan`] most of the time or never
//! does, and stays that kind all game. Given the deal those kinds are independent, so they are
//! summed out seat by seat. Each legislative session counts once, with the odds of a fresh hand
//! from its pile.

use subrosa_core::{Drawable, Game, Random, View};
use subrosa_games::secret_hitler::{Action, Belief, Hand, Observation, Policy, State};
use subrosa_games::{Seats, SecretHitler};

use super::habits::{Deal, PARTISAN, Plan, target};

/// The chance that a player is the kind who has a plan.
const PLANNERS: f64 = 0.35;
/// The chance that such a player follows it in one move, and does not pick evenly.
const STEADY: f64 = 0.7;
const MOST_SEATS: usize = 10;

enum Event {
    /// These seats voted ja.
    Election(Seats),
    /// The president took this action, and could have named these seats.
    Naming(Action, Seats),
    /// The chance of what was seen, by whether the president and the chancellor are fascists.
    Session([[f64; 2]; 2]),
}

/// The chance that a player of a party, fascist if 1, gives up a fascist card from these.
fn drops_fascist(party: usize, hand: Hand) -> f64 {
    let even = f64::from(hand.fascist) / f64::from(hand.liberal + hand.fascist);
    if hand.liberal == 0 || hand.fascist == 0 {
        even
    } else {
        PARTISAN * (1 - party) as f64 + (1.0 - PARTISAN) * even
    }
}

/// The chance that the chancellor gets this many liberal cards.
fn passes(president: usize, pile: Hand, liberals: u8) -> f64 {
    let falling = |from: u8, count: u8| {
        (0..count)
            .map(|taken| f64::from(from.saturating_sub(taken)))
            .product::<f64>()
    };
    let drawn = |liberal: u8| {
        let hand = Hand {
            liberal,
            fascist: 3 - liberal,
        };
        let ways = [1.0, 3.0, 3.0, 1.0][usize::from(liberal)]
            * falling(pile.liberal, liberal)
            * falling(pile.fascist, hand.fascist);
        (
            ways / falling(pile.liberal + pile.fascist, 3),
            drops_fascist(president, hand),
        )
    };
    let [(same, keeps), (more, keeps_more)] = [liberals, liberals + 1].map(drawn);
    same * keeps + more * (1.0 - keeps_more)
}

fn enacts(chancellor: usize, liberal: u8, policy: Policy) -> f64 {
    let odds = drops_fascist(
        chancellor,
        Hand {
            liberal,
            fascist: 2 - liberal,
        },
    );
    // From two of a kind, the card that is dropped is of the kind enacted.
    let liberal_law = if liberal == 1 { odds } else { 1.0 - odds };
    if policy == Policy::Liberal {
        liberal_law
    } else {
        1.0 - liberal_law
    }
}

/// What was seen, each with the state before it. Only the public part of those states is used.
fn events(game: &SecretHitler, view: &View<SecretHitler>, belief: &Belief) -> Vec<(State, Event)> {
    let (mut moves, mut legal, mut events) = (Vec::new(), Vec::new(), Vec::new());
    game.draw(belief, &mut Random::new(0), Some(&mut moves));
    let (mut state, mut pile) = (game.root(), Hand::default().rest_of_deck());
    // The liberal cards that the seat drew or was passed as president or chancellor.
    let mut held = None;
    for (action, &observation) in moves.into_iter().zip(view.observations()) {
        let by_party = |chance: &dyn Fn(usize, usize) -> f64| {
            Event::Session(
                [0, 1].map(|president| [0, 1].map(|chancellor| chance(president, chancellor))),
            )
        };
        let mut note = |event| events.push((state, event));
        match observation {
            Observation::Vote { ja: Some(ja), .. } => note(Event::Election(ja)),
            Observation::Move(Action::Shuffle) => pile = state.enacted().rest_of_deck(),
            Observation::Draw(hand) => held = hand.map(|hand| hand.liberal),
            Observation::Move(Action::Discard(Policy::Liberal, _)) => {
                held = held.map(|liberal| liberal - 1)
            }
            Observation::Pass(Some(hand)) => note(by_party(&|president, _| {
                passes(president, pile, hand.liberal)
            })),
            Observation::Enact(policy) => note(by_party(&|president, chancellor| match held {
                Some(liberal) => enacts(chancellor, liberal, policy),
                None => (0..=2)
                    .map(|liberal| {
                        passes(president, pile, liberal) * enacts(chancellor, liberal, policy)
                    })
                    .sum(),
            })),
            _ if target(action).is_some() && state.president() != view.seat() => {
                legal.clear();
                game.actions(&state, &mut legal);
                note(Event::Naming(
                    action,
                    legal.iter().filter_map(|&action| target(action)).collect(),
                ));
            }
            _ => {}
        }
        game.apply(&mut state, action);
    }
    events
}

fn likelihood(deal: Deal, events: &[(State, Event)], seat: usize) -> f64 {
    let (party, mut cards) = (|seat| usize::from(deal.0.with(deal.1).contains(seat)), 1.0);
    // For each seat, how much better a plan explains its moves than chance does.
    let mut fits = [1.0; MOST_SEATS + 1];
    for (state, event) in events {
        match *event {
            Event::Session(chances) => {
                cards *= chances[party(state.president())][party(state.chancellor())]
            }
            Event::Election(voted_ja) => {
                let (ja, nein) = Plan::new(deal, state).ballots(state);
                let followed = ja.intersection(voted_ja).union(nein.difference(voted_ja));
                for voter in ja.union(nein).intersection(state.alive()).iter() {
                    fits[voter] *= if followed.contains(voter) {
                        1.0 + STEADY
                    } else {
                        1.0 - STEADY
                    };
                }
            }
            Event::Naming(action, legal) => {
                let targets = Plan::new(deal, state).targets(state.president(), action, legal);
                if !targets.is_empty() {
                    let followed = target(action).is_some_and(|named| targets.contains(named));
                    fits[state.president()] *= 1.0 - STEADY
                        + if followed {
                            STEADY * legal.len() as f64 / targets.len() as f64
                        } else {
                            0.0
                        };
                }
            }
        }
    }
    fits[seat] = 1.0;
    cards
        * fits
            .iter()
            .map(|fit| 1.0 - PLANNERS + PLANNERS * fit)
            .product::<f64>()
}

/// The probability of each of the belief's deals.
pub(super) fn weigh(game: &SecretHitler, view: &View<SecretHitler>, belief: &Belief) -> Vec<f64> {
    let (events, seat) = (events(game, view, belief), view.seat().min(MOST_SEATS));
    let weights: Vec<f64> = belief
        .deals()
        .iter()
        .map(|&deal| likelihood(deal, &events, seat))
        .collect();
    let total: f64 = weights.iter().sum();
    // A game of hundreds of vetoes could leave the range of a float.
    weights
        .iter()
        .map(|weight| {
            if total.is_normal() {
                weight / total
            } else {
                1.0 / weights.len() as f64
            }
        })
        .collect()
}
