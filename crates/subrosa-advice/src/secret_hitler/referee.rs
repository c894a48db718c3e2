//! Which events the rules of Secret Hitler allow, and why not.

use subrosa_core::Game;
use subrosa_games::secret_hitler::{Phase, Policy};
use subrosa_games::{Seats, SecretHitler};

use super::Deal;
use super::board::Board;
use crate::log::event::{Event, Power, Secret, size};
use crate::log::names::Names;
use crate::log::referee::{out_of_turn, require};

#[derive(Clone, Debug)]
pub(crate) struct Referee {
    board: Board,
    /// The deal, if it is known.
    deal: Option<Deal>,
    /// Each investigation, as the president and the target, and those that have not been claimed.
    investigations: Vec<(usize, usize)>,
    unclaimed: Vec<(usize, usize)>,
}

impl Referee {
    pub(crate) fn new(game: SecretHitler) -> Self {
        Self {
            board: Board::new(game, 0),
            deal: None,
            investigations: Vec::new(),
            unclaimed: Vec::new(),
        }
    }

    /// The referee who also refuses what this deal rules out.
    pub(crate) fn knowing(self, deal: Deal) -> Self {
        Self {
            deal: Some(deal),
            ..self
        }
    }

    pub(crate) fn game(&self) -> SecretHitler {
        self.board.game
    }

    pub(crate) fn alive(&self) -> Seats {
        self.board.state().alive()
    }

    pub(crate) fn expected(&self, names: &Names) -> Option<String> {
        if self.board.is_over() {
            return None;
        }
        let state = self.board.state();
        let president = names.short(state.president());
        let government = format!(
            "{} and {}",
            names.of(state.president()),
            names.of(state.chancellor())
        );
        let next = match state.phase() {
            Phase::Nominate if !self.board.has_started => {
                format!("the first president's nomination, as in `{president} nominates SEAT`")
            }
            Phase::Nominate => format!("a nomination, as in `{president} nominates SEAT`"),
            Phase::Vote => format!("the vote on {government}, as in `ja {president}`"),
            Phase::Veto => "`veto accepted` or `veto refused`".to_owned(),
            Phase::Chaos => "the top card, as in `chaos fascist`".to_owned(),
            Phase::Investigate => {
                format!("an investigation, as in `{president} investigates SEAT`")
            }
            Phase::SpecialElection => {
                format!("a special election, as in `{president} elects SEAT`")
            }
            Phase::Execute => format!("an execution, as in `{president} executes SEAT`"),
            _ => format!("the policy of {government}, as in `enact liberal`"),
        };
        Some(match self.board.tested {
            Some(_) if state.phase() == Phase::Discard => format!("{next}, or `hitler elected`"),
            Some(_) => format!("{next}, or `hitler executed`"),
            None => next,
        })
    }

    pub(crate) fn admit(&mut self, event: Event, names: &Names) -> Result<(), String> {
        self.check(event, names)?;
        let applied = self.board.apply(event, &mut ());
        applied.map_err(|_| match event {
            Event::Enactment(policy) | Event::Chaos(policy) => no_card(policy),
            _ => "those cards do not fit the deck, the policies and the other notes".to_owned(),
        })?;
        let everyone = Seats::all(self.game().num_players());
        let mut may_be_hitler = match self.deal {
            Some(deal) => Seats::default().with(deal.hitler),
            None => everyone,
        };
        if let Some(hitler) = self.board.hitler {
            may_be_hitler = may_be_hitler.intersection(Seats::default().with(hitler));
        }
        require(
            !may_be_hitler.difference(self.board.cleared).is_empty(),
            || {
                "the game ends if and only if Hitler is executed, or is elected chancellor after three \
             fascist policies, and no seat fits that"
                .to_owned()
            },
        )
    }

    fn check(&mut self, event: Event, names: &Names) -> Result<(), String> {
        let board = &self.board;
        let phase = board.state().phase();
        let is_session = matches!(phase, Phase::Discard | Phase::Enact);
        let is_in_turn = match event {
            Event::Claim(seat, secret) => return self.claim(seat, secret, names),
            Event::Note(seat, secret) => return self.note(seat, secret, names),
            _ if board.hitler.is_some() => false,
            Event::Naming {
                power,
                seat,
                target,
            } if board.worlds[0].power() == Some(power) => {
                return self.naming(power, seat, target, names);
            }
            Event::Vote(ja) if phase == Phase::Vote => {
                let dead = ja.difference(self.alive());
                return require(dead.is_empty(), || {
                    format!("only the living vote, and not {}", names.list(dead))
                });
            }
            Event::VetoProposed | Event::VetoAccepted | Event::VetoRefused if is_session => {
                return require(board.session.is_some_and(|it| it.allows_veto()), || {
                    "a veto needs five fascist policies on the board".to_owned()
                });
            }
            Event::HitlerElected if is_session && !board.state().is_hitler_zone() => {
                return Err("electing Hitler wins only after three fascist policies".to_owned());
            }
            Event::VetoAccepted | Event::VetoRefused => phase == Phase::Veto,
            Event::Enactment(_) => is_session || phase == Phase::MustEnact,
            Event::Chaos(_) => phase == Phase::Chaos,
            Event::HitlerElected => board.tested.is_some() && is_session,
            Event::HitlerExecuted => board.tested.is_some() && !is_session,
            _ => false,
        };
        require(is_in_turn, || out_of_turn(self.expected(names)))
    }

    fn naming(
        &mut self,
        power: Power,
        seat: usize,
        target: usize,
        names: &Names,
    ) -> Result<(), String> {
        let board = &self.board;
        let president = board.state().president();
        let name = names.of(target);
        require(!board.has_started || seat == president, || {
            format!("the president is now {}", names.of(president))
        })?;
        require(seat != target, || {
            "the president names another seat".to_owned()
        })?;
        require(self.alive().contains(target), || {
            format!("{name} has been executed")
        })?;
        let is_allowed = !board.has_started || board.worlds[0].targets(board.game).contains(target);
        require(is_allowed, || match power {
            Power::Nomination => format!("{name} was in the last government, and is term-limited"),
            _ => format!("{name} has been investigated, and nobody is investigated twice"),
        })?;
        if power == Power::Investigation {
            self.investigations.push((seat, target));
            self.unclaimed.push((seat, target));
        }
        Ok(())
    }

    fn claim(&mut self, seat: usize, secret: Secret, names: &Names) -> Result<(), String> {
        self.require_sight(seat, secret, names)?;
        let is_session = matches!(
            self.board.state().phase(),
            Phase::Discard | Phase::Enact | Phase::Veto | Phase::MustEnact
        );
        let is_new = match (secret, self.board.session) {
            (Secret::Side { target, .. }, _) => {
                let found = self.unclaimed.iter().position(|&it| it == (seat, target));
                found.map(|index| self.unclaimed.remove(index)).is_some()
            }
            _ if is_session => return Err("cards are claimed after the policy".to_owned()),
            (Secret::Peek(_), Some(session)) => !session.has_peek_claim,
            (_, Some(session)) if seat == session.president => session.presidents_claim.is_none(),
            (_, session) => session.is_some_and(|session| session.chancellors_claim.is_none()),
        };
        require(is_new, || {
            format!("{} has claimed that already", names.of(seat))
        })
    }

    fn note(&self, seat: usize, secret: Secret, names: &Names) -> Result<(), String> {
        self.require_sight(seat, secret, names)?;
        match (secret, self.deal) {
            (Secret::Side { target, is_evil }, Some(deal)) => {
                require(deal.evil().contains(target) == is_evil, || {
                    format!("{} is not of that party", names.of(target))
                })
            }
            _ => Ok(()),
        }
    }

    /// Refuses a secret that `seat` was in no position to know.
    fn require_sight(&self, seat: usize, secret: Secret, names: &Names) -> Result<(), String> {
        let name = names.of(seat);
        let session = self.board.session;
        let is_president = session.is_some_and(|session| session.president == seat);
        let is_chancellor = session.is_some_and(|session| session.chancellor == seat);
        match secret {
            Secret::Side { target, .. } => {
                require(self.investigations.contains(&(seat, target)), || {
                    format!("{name} has not investigated {}", names.of(target))
                })
            }
            Secret::Hand(hand) if is_president => require(size(hand) == 3, || {
                "a president holds three cards".to_owned()
            }),
            Secret::Hand(hand) if is_chancellor => require(size(hand) == 2, || {
                "a chancellor holds two cards".to_owned()
            }),
            Secret::Passed(hand) if is_president => require(size(hand) == 2, || {
                "a president passes two cards".to_owned()
            }),
            Secret::Hand(_) => Err(format!("{name} is not in the latest elected government")),
            Secret::Passed(_) => Err(format!("{name} is not the latest elected president")),
            Secret::Peek(_) => require(
                is_president && self.board.worlds[0].peeked.is_some(),
                || format!("{name} has not peeked at the deck since the latest election"),
            ),
            Secret::MissionCard { .. } => Err("this game has no missions".to_owned()),
        }
    }
}

fn no_card(policy: Policy) -> String {
    format!(
        "no {policy} card can be there, given the deck, its shuffles and any hands that are noted"
    )
}
