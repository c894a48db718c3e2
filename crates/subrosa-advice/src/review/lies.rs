//! The claims that were false, and the cards that were played to deceive.

use serde::Serialize;
use subrosa_games::Seats;
use subrosa_games::secret_hitler::{Hand, Policy};

use crate::TableLog;
use crate::beliefs::from_one;
use crate::log::event::{Event, Power, Secret, letters, size};
use crate::log::names::Names;
use crate::log::referee::Rules;
use crate::log::revealed::Revealed;
use crate::log::story::side;

/// A false claim or a bluff. In JSON, `event` counts from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Lie {
    /// The index in the log of the event that it was, or that it went into.
    #[serde(serialize_with = "from_one")]
    pub event: usize,
    /// What was said or played, and the truth.
    pub text: String,
    /// Whether it was an evil player's helpful card, and not a claim.
    pub is_bluff: bool,
}

/// The events from one election to the next, or from one proposal to the next, each with its index
/// in the log.
struct Round<'a> {
    names: &'a Names,
    is_avalon: bool,
    evil: Option<Seats>,
    /// The team, or the government.
    members: Seats,
    chancellor: usize,
    events: Vec<(usize, Event)>,
}

pub(super) fn find(log: &TableLog, revealed: Option<&Revealed>) -> Vec<Lie> {
    let events: Vec<(usize, Event)> = match revealed {
        Some(revealed) => revealed
            .indexes
            .iter()
            .copied()
            .zip(revealed.events.iter().copied())
            .collect(),
        None => log.events().enumerate().collect(),
    };
    let mut round = Round {
        names: log.names(),
        is_avalon: matches!(log.rules(), Rules::Avalon(_)),
        evil: revealed.map(|revealed| revealed.deal.evil()),
        members: Seats::default(),
        chancellor: 0,
        events: Vec::new(),
    };
    let mut lies = Vec::new();
    let mut proposed = (Seats::default(), 0);
    let mut voters = log.players();
    for (index, event) in events {
        let opens = match event {
            Event::Proposal { team, .. } => {
                proposed = (team, 0);
                true
            }
            Event::Naming {
                power,
                seat,
                target,
            } => {
                proposed = ([seat, target].into_iter().collect(), target);
                voters -= usize::from(power == Power::Execution);
                false
            }
            Event::Vote(ja) => !round.is_avalon && 2 * ja.len() > voters,
            _ => false,
        };
        if opens {
            lies.extend(round.lies());
            round.events.clear();
            (round.members, round.chancellor) = proposed;
        }
        round.events.push((index, event));
    }
    lies.extend(round.lies());
    lies
}

impl Round<'_> {
    fn lies(&self) -> Vec<Lie> {
        let mut lies = Vec::new();
        for (position, &(event, said)) in self.events.iter().enumerate() {
            let (text, is_bluff) = match said {
                Event::Claim(seat, secret) => (self.false_claim(seat, secret, position), false),
                Event::Fails(fails) => (self.hidden_spies(fails), true),
                Event::Enactment(Policy::Liberal) => (self.cover(), true),
                _ => continue,
            };
            lies.extend(text.map(|text| Lie {
                event,
                text,
                is_bluff,
            }));
        }
        lies
    }

    fn notes(&self) -> impl Iterator<Item = (usize, Secret)> {
        self.events.iter().filter_map(|&(_, event)| match event {
            Event::Note(seat, secret) => Some((seat, secret)),
            _ => None,
        })
    }

    /// The true hand of this many cards, if it is noted.
    fn hand(&self, cards: u8) -> Option<Hand> {
        self.notes().find_map(|(_, secret)| match secret {
            Secret::Hand(hand) | Secret::Passed(hand) if size(hand) == cards => Some(hand),
            _ => None,
        })
    }

    /// What was false in the claim at `position`.
    fn false_claim(&self, seat: usize, secret: Secret, position: usize) -> Option<String> {
        let name = self.names.subject(seat);
        match secret {
            Secret::Hand(claimed) => match self.hand(size(claimed)) {
                Some(held) => {
                    (held != claimed).then(|| format!("{name} claimed {claimed}, and held {held}"))
                }
                None => self.contradiction(seat, claimed, position),
            },
            Secret::Peek(claimed) => self.notes().find_map(|(_, secret)| match secret {
                Secret::Peek(top) if top != claimed => Some(format!(
                    "{name} claimed to see {}, and saw {}",
                    letters(claimed),
                    letters(top)
                )),
                _ => None,
            }),
            Secret::Side { target, is_evil } => {
                (self.evil?.contains(target) != is_evil).then(|| {
                    format!(
                        "{name} called {} {}, who was {}",
                        self.names.of(target),
                        side(self.is_avalon, is_evil),
                        side(self.is_avalon, !is_evil)
                    )
                })
            }
            _ => None,
        }
    }

    /// Where the hand is not noted: a claim that does not fit the policy, the partner's noted hand,
    /// or the partner's earlier claim.
    fn contradiction(&self, seat: usize, claimed: Hand, position: usize) -> Option<String> {
        let name = self.names.subject(seat);
        let partners = self.hand(if size(claimed) == 3 { 2 } else { 3 });
        if let Some(held) = partners.filter(|&held| !can_both_be(held, claimed)) {
            return Some(format!(
                "{name} claimed {claimed}, though their partner held {held}"
            ));
        }
        self.events[..position]
            .iter()
            .find_map(|&(_, event)| match event {
                Event::Enactment(policy) if !claimed.cards().any(|card| card == policy) => Some(
                    format!("{name} claimed {claimed}, which has no {policy} policy"),
                ),
                Event::Claim(other, Secret::Hand(theirs))
                    if partners.is_none() && !can_both_be(theirs, claimed) =>
                {
                    let other = self.names.of(other);
                    Some(format!(
                        "{name} claimed {claimed} and {other} {theirs}, which cannot both be true"
                    ))
                }
                _ => None,
            })
    }

    /// The evil members who played a success.
    fn hidden_spies(&self, fails: usize) -> Option<String> {
        let spies = self.evil?.intersection(self.members);
        let hiding = spies.len().checked_sub(fails).filter(|&count| count > 0)?;
        let noted = |is_fail| -> Seats {
            let played =
                |(seat, secret)| (secret == Secret::MissionCard { is_fail }).then_some(seat);
            self.notes().filter_map(played).collect()
        };
        let known = if noted(true).len() == fails {
            spies.difference(noted(true))
        } else {
            spies.intersection(noted(false))
        };
        Some(match known.iter().collect::<Vec<_>>()[..] {
            _ if known.len() < hiding => {
                format!(
                    "{hiding} of the evil players {} played a success",
                    self.names.list(spies)
                )
            }
            [only] => format!(
                "{} was evil, and played a success",
                self.names.subject(only)
            ),
            _ => format!("{} were evil, and played successes", self.names.list(known)),
        })
    }

    /// A fascist chancellor who enacted a liberal policy by choice.
    fn cover(&self) -> Option<String> {
        let had_choice = self.hand(2)?.fascist > 0;
        (had_choice && self.evil?.contains(self.chancellor)).then(|| {
            let name = self.names.subject(self.chancellor);
            format!("{name} was a fascist, and chose the liberal policy from LF")
        })
    }
}

/// Whether the smaller of a government's two hands can have come from the larger.
fn can_both_be(one: Hand, other: Hand) -> bool {
    let (drawn, passed) = if size(one) == 3 {
        (one, other)
    } else {
        (other, one)
    };
    passed.liberal <= drawn.liberal && passed.fascist <= drawn.fascist
}
