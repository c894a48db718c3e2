//! From a seat's view of a game in play to the events of a table log.

use subrosa_core::{Observed, View};
use subrosa_games::secret_hitler::{self as hitler, Policy};
use subrosa_games::{SecretHitler, VotingGame, voting};

use crate::log::event::{Event, Power, Secret, without};
use crate::reading::{Position, Reading};
use crate::{AdviceError, MOST_SEATS, Model, Player, avalon, secret_hitler};

/// A game whose views can be read as a table log.
pub(super) trait Followed: Observed + Clone + PartialEq {
    type Reading: Reading<Position: Position<Action = Self::Action>>;

    /// The reading of a seat that has just learnt its role from `observation`, if it is that.
    fn seated(
        &self,
        model: &Model,
        seat: usize,
        observation: Self::Observation,
    ) -> Option<Result<Self::Reading, String>>;

    /// Has `reading`, which is that of `seat`, observe what `observation` shows.
    fn tell(reading: &mut Self::Reading, seat: usize, observation: Self::Observation);

    fn slot(memory: &mut Memory) -> &mut Option<Progress<Self>>;
}

/// How far an agent has read its game, so that each move reads only what is new.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    avalon: Option<Progress<VotingGame>>,
    secret_hitler: Option<Progress<SecretHitler>>,
}

#[derive(Clone)]
pub(super) struct Progress<G: Followed> {
    game: G,
    seat: usize,
    observations: Vec<G::Observation>,
    reading: Option<Box<G::Reading>>,
}

impl<G: Followed> std::fmt::Debug for Progress<G> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} observations", self.observations.len())
    }
}

impl Memory {
    /// The reading after `view`. A view that does not extend the last one starts afresh.
    pub(super) fn catch_up<'a, G: Followed + 'a>(
        &'a mut self,
        model: &Model,
        game: &G,
        view: &View<G>,
    ) -> Result<&'a G::Reading, AdviceError> {
        if game.num_players() > MOST_SEATS {
            return Err(AdviceError::TooManyPlayers(game.num_players()));
        }
        let seat = view.seat();
        let slot = G::slot(self);
        slot.take_if(|known| {
            known.game != *game
                || known.seat != seat
                || !view.observations().starts_with(&known.observations)
        });
        let progress = slot.get_or_insert_with(|| Progress {
            game: game.clone(),
            seat,
            observations: Vec::new(),
            reading: None,
        });
        for &observation in &view.observations()[progress.observations.len()..] {
            match &mut progress.reading {
                Some(reading) => G::tell(reading, seat, observation),
                None => {
                    let seated = game.seated(model, seat, observation).transpose();
                    progress.reading = seated.map_err(AdviceError::Player)?.map(Box::new);
                }
            }
            progress.observations.push(observation);
        }
        progress.reading.as_deref().ok_or_else(super::no_move)
    }
}

impl Followed for VotingGame {
    type Reading = avalon::Reading;

    fn seated(
        &self,
        model: &Model,
        seat: usize,
        observation: voting::Observation,
    ) -> Option<Result<Self::Reading, String>> {
        let voting::Observation::Role(role, seen) = observation else {
            return None;
        };
        let player = Player::new(seat, role.to_string()).sees(seen);
        Some(
            avalon::Reading::new(model, self, Some(&player))
                .map(avalon::Reading::led_by_the_first_seat),
        )
    }

    fn tell(reading: &mut Self::Reading, seat: usize, observation: voting::Observation) {
        let mover = reading.mover();
        match observation {
            voting::Observation::Proposal(team) => reading.observe(Event::Proposal {
                leader: mover,
                team,
            }),
            voting::Observation::Vote {
                approvals: Some(approvals),
                ..
            } => reading.observe(Event::Vote(approvals)),
            voting::Observation::Card { own, fails } => {
                if let Some(card) = own {
                    let is_fail = card == voting::Action::Fail;
                    reading.observe(Event::Note(seat, Secret::MissionCard { is_fail }));
                }
                if let Some(fails) = fails {
                    reading.observe(Event::Fails(fails.into()));
                }
            }
            voting::Observation::Inspection(target, is_evil) => {
                investigate(reading, mover, target.into(), is_evil);
            }
            _ => {}
        }
    }

    fn slot(memory: &mut Memory) -> &mut Option<Progress<Self>> {
        &mut memory.avalon
    }
}

impl Followed for SecretHitler {
    type Reading = secret_hitler::Reading;

    fn seated(
        &self,
        model: &Model,
        seat: usize,
        observation: hitler::Observation,
    ) -> Option<Result<Self::Reading, String>> {
        let hitler::Observation::Role { role, team } = observation else {
            return None;
        };
        let mut player = Player::new(seat, role.to_string());
        if let Some((fascists, hitler)) = team {
            player = player.sees(fascists);
            if role == hitler::Role::Fascist {
                player = player.hitler(hitler.into());
            }
        }
        let reading = secret_hitler::Reading::new(model, *self, Some(&player));
        Some(reading.map(secret_hitler::Reading::led_by_the_first_seat))
    }

    fn tell(reading: &mut Self::Reading, seat: usize, observation: hitler::Observation) {
        use hitler::{Action, Observation};

        let president = reading.president();
        let naming = |power, target: u8| Event::Naming {
            power,
            seat: president,
            target: target.into(),
        };
        let event = match observation {
            Observation::Vote { ja: Some(ja), .. } => Event::Vote(ja),
            Observation::Draw(Some(hand)) | Observation::Pass(Some(hand)) => {
                Event::Note(seat, Secret::Hand(hand))
            }
            Observation::Peek(Some(top)) => Event::Note(seat, Secret::Peek(top)),
            Observation::Enact(policy) | Observation::Move(Action::Enact(policy, _)) => {
                Event::Enactment(policy)
            }
            Observation::Investigate(target, party) => {
                let is_evil = party.map(|party| party == Policy::Fascist);
                return investigate(reading, president, target.into(), is_evil);
            }
            Observation::Move(action) => match action {
                Action::Discard(card, _) => {
                    Event::Note(seat, Secret::Passed(without(reading.drawn(), card)))
                }
                Action::Nominate(target) => naming(Power::Nomination, target),
                Action::SpecialElection(target) => naming(Power::SpecialElection, target),
                Action::Execute(target) => naming(Power::Execution, target),
                Action::Chaos(policy) => Event::Chaos(policy),
                Action::Veto => Event::VetoProposed,
                Action::AcceptVeto => Event::VetoAccepted,
                Action::RefuseVeto => Event::VetoRefused,
                _ => return,
            },
            _ => return,
        };
        reading.observe(event);
    }

    fn slot(memory: &mut Memory) -> &mut Option<Progress<Self>> {
        &mut memory.secret_hitler
    }
}

/// `seat` looks at the side of `target`. The result is given if the reading is that seat's own.
fn investigate(reading: &mut impl Reading, seat: usize, target: usize, is_evil: Option<bool>) {
    reading.observe(Event::Naming {
        power: Power::Investigation,
        seat,
        target,
    });
    if let Some(is_evil) = is_evil {
        reading.observe(Event::Note(seat, Secret::Side { target, is_evil }));
    }
}
