//! The weight of each deal, given what the other players have been seen to do.
//!
//! In votes and in naming seats, a player either follows the [`Plan`] most of the time or never
//! does, and stays that kind all game. Given the deal those kinds are independent, so they are
//! summed out seat by seat. Each legislative session counts once, with the probabilities of a fresh
//! hand from its pile.

use subrosa_core::{Drawable, Game, Random, View};
use subrosa_games::secret_hitler::{Action, Belief, Hand, Observation, Policy, State};
use subrosa_games::{Seats, SecretHitler};

use super::habits::{Deal, PARTISAN, Plan, target};

/// The chance that a player is the kind who has a plan.
const PLANNERS: f64 = 0.35;
/// The chance that such a player follows it in one move, and does not pick uniformly.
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

/// The chance that a player of `party` gives up a fascist card from `hand`.
fn discards_fascist(party: Policy, hand: Hand) -> f64 {
    let uniform = f64::from(hand.fascist) / f64::from(hand.liberal + hand.fascist);
    if hand.liberal == 0 || hand.fascist == 0 {
        uniform
    } else {
        PARTISAN * f64::from(party == Policy::Liberal) + (1.0 - PARTISAN) * uniform
    }
}

/// The ways to take `count` of `cards` in order.
fn falling_factorial(cards: u8, count: u8) -> f64 {
    (0..count)
        .map(|taken| f64::from(cards.saturating_sub(taken)))
        .product()
}

/// The chance of drawing this hand of three from `pile`.
fn draws(pile: Hand, hand: Hand) -> f64 {
    let orders = if hand.liberal == 0 || hand.fascist == 0 {
        1.0
    } else {
        3.0
    };
    let ways = orders
        * falling_factorial(pile.liberal, hand.liberal)
        * falling_factorial(pile.fascist, hand.fascist);
    ways / falling_factorial(pile.liberal + pile.fascist, 3)
}

/// The chance that a president of this party passes on two cards, of which so many are liberal.
fn passes(president: Policy, pile: Hand, liberal: u8) -> f64 {
    let with_fascist = Hand {
        liberal,
        fascist: 3 - liberal,
    };
    let with_liberal = Hand {
        liberal: liberal + 1,
        fascist: 2 - liberal,
    };
    draws(pile, with_fascist) * discards_fascist(president, with_fascist)
        + draws(pile, with_liberal) * (1.0 - discards_fascist(president, with_liberal))
}

/// The chance that a chancellor of this party enacts `policy` from two cards with so many liberal.
fn enacts(chancellor: Policy, liberal: u8, policy: Policy) -> f64 {
    let hand = Hand {
        liberal,
        fascist: 2 - liberal,
    };
    let fascist_discard = discards_fascist(chancellor, hand);
    // From two of a kind, the card that is discarded is of the kind enacted.
    let liberal_law = if liberal == 1 {
        fascist_discard
    } else {
        1.0 - fascist_discard
    };
    if policy == Policy::Liberal {
        liberal_law
    } else {
        1.0 - liberal_law
    }
}

/// A session whose `chance` depends on the parties of the president and the chancellor.
fn session(chance: impl Fn(Policy, Policy) -> f64) -> Event {
    const PARTIES: [Policy; 2] = [Policy::Liberal, Policy::Fascist];
    Event::Session(PARTIES.map(|president| PARTIES.map(|chancellor| chance(president, chancellor))))
}

/// What was seen, each with the state before it. Only the public part of those states is used.
fn events(game: &SecretHitler, view: &View<SecretHitler>, belief: &Belief) -> Vec<(State, Event)> {
    let mut moves = Vec::new();
    let mut legal = Vec::new();
    let mut events = Vec::new();
    game.draw(belief, &mut Random::new(0), Some(&mut moves));
    let mut state = game.root();
    let mut pile = state.unenacted();
    // The liberal cards that the seat drew or was passed as president or chancellor.
    let mut held = None;
    for (action, &observation) in moves.into_iter().zip(view.observations()) {
        let mut note = |event| events.push((state, event));
        match observation {
            Observation::Vote { ja: Some(ja), .. } => note(Event::Election(ja)),
            Observation::Move(Action::Shuffle) => pile = state.unenacted(),
            Observation::Draw(hand) => held = hand.map(|hand| hand.liberal),
            Observation::Move(Action::Discard(Policy::Liberal, _)) => {
                held = held.map(|liberal| liberal - 1)
            }
            Observation::Pass(Some(hand)) => note(session(|president, _| {
                passes(president, pile, hand.liberal)
            })),
            Observation::Enact(policy) => note(session(|president, chancellor| match held {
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
                let seats = legal.iter().filter_map(|&action| target(action)).collect();
                note(Event::Naming(action, seats));
            }
            _ => {}
        }
        game.apply(&mut state, action);
    }
    events
}

/// How likely `deal` makes the events, up to a factor that is the same for every deal. The moves
/// of the viewer's own `seat` are no evidence.
fn likelihood(deal: Deal, events: &[(State, Event)], seat: usize) -> f64 {
    let (fascists, hitler) = deal;
    let party = |seat| usize::from(fascists.with(hitler).contains(seat));
    let mut cards = 1.0;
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
                    let by_plan = if followed {
                        STEADY * legal.len() as f64 / targets.len() as f64
                    } else {
                        0.0
                    };
                    fits[state.president()] *= 1.0 - STEADY + by_plan;
                }
            }
        }
    }
    fits[seat] = 1.0;
    let either_kind = fits.iter().map(|fit| 1.0 - PLANNERS + PLANNERS * fit);
    cards * either_kind.product::<f64>()
}

/// The probability of each of the belief's deals.
pub(super) fn weigh(game: &SecretHitler, view: &View<SecretHitler>, belief: &Belief) -> Vec<f64> {
    let events = events(game, view, belief);
    let seat = view.seat().min(MOST_SEATS);
    let weights: Vec<f64> = belief
        .deals()
        .iter()
        .map(|&deal| likelihood(deal, &events, seat))
        .collect();
    let total: f64 = weights.iter().sum();
    // A game of hundreds of vetoes could leave the range of a float.
    if !total.is_normal() {
        return vec![1.0 / weights.len() as f64; weights.len()];
    }
    weights.iter().map(|weight| weight / total).collect()
}
