//! A log together with what came out afterwards: the roles, and who played or held which cards.

use serde::Deserialize;
use subrosa_games::secret_hitler::Hand;
use subrosa_games::{Seats, SecretHitler, VotingGame};

use super::event::{Event, Secret};
use super::referee::{Referee, Rules};
use super::{TableLog, words};
use crate::error::json_reason;
use crate::{AdviceError, Fault, Place, avalon, secret_hitler};

/// A game whose roles are known.
#[derive(Clone, Debug)]
pub(crate) struct Revealed {
    pub(crate) deal: Dealt,
    /// Each seat's role, as the log names it.
    pub(crate) roles: Vec<String>,
    /// The log's events, with its secrets among them as notes.
    pub(crate) events: Vec<Event>,
    /// For each of those, the index of the log's event that it is or that it comes before.
    pub(crate) indexes: Vec<usize>,
}

/// A game, and who had which role in it.
#[derive(Clone, Debug)]
pub(crate) enum Dealt {
    Avalon(VotingGame, avalon::Deal),
    SecretHitler(SecretHitler, secret_hitler::Deal),
}

impl Dealt {
    pub(crate) fn evil(&self) -> Seats {
        match self {
            Self::Avalon(_, deal) => deal.evil,
            Self::SecretHitler(_, deal) => deal.evil(),
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(expecting = "an object")]
struct Secrets {
    /// For each mission, the seats that played a fail card, from 1.
    failed_by: Option<Vec<Vec<usize>>>,
    /// For each legislative session.
    hands: Option<Vec<Hands>>,
}

#[derive(Deserialize)]
struct Hands {
    president: String,
    chancellor: String,
}

impl TableLog {
    /// Checks the roles and the secrets, which reading a log passes over, and says whether it has roles.
    ///
    /// # Errors
    ///
    /// If they are not those of the game, or an event is impossible under them.
    pub fn check_roles(&self) -> Result<bool, AdviceError> {
        Ok(self.revealed()?.is_some())
    }

    /// The game with its roles and secrets, if it has roles, checked against the rules.
    pub(crate) fn revealed(&self) -> Result<Option<Revealed>, AdviceError> {
        if self.roles.is_null() {
            return Ok(None);
        }
        let at_roles = |reason| Place::line(self.roles_line).has(Fault::Secrets(reason));
        let roles = Vec::<String>::deserialize(&self.roles)
            .map_err(|error| at_roles(format!("roles: {}", json_reason(&error))))?;
        let (deal, mut referee) = self.deal(&roles).map_err(at_roles)?;
        let secrets = Option::<Secrets>::deserialize(&self.secrets)
            .map_err(|error| at_roles(format!("secrets: {}", json_reason(&error))))?;
        let notes = self.notes(secrets.unwrap_or_default()).map_err(at_roles)?;

        let mut revealed = Revealed {
            deal,
            roles: roles
                .iter()
                .map(|role| role.trim().to_lowercase())
                .collect(),
            events: Vec::new(),
            indexes: Vec::new(),
        };
        for (index, (notes, event)) in notes.into_iter().zip(self.events()).enumerate() {
            for event in notes.into_iter().chain([event]) {
                referee.admit(event, &self.names).map_err(|rule| {
                    let reason = format!("the roles or the secrets do not fit the log: {rule}");
                    self.place_of(index).has(Fault::Secrets(reason))
                })?;
                revealed.events.push(event);
                revealed.indexes.push(index);
            }
        }
        Ok(Some(revealed))
    }

    /// The deal that gives each seat its role, and a referee who knows it.
    fn deal(&self, roles: &[String]) -> Result<(Dealt, Referee), String> {
        if roles.len() != self.players() {
            let players = self.players();
            return Err(format!("{players} seats cannot have {} roles", roles.len()));
        }
        Ok(match self.rules() {
            Rules::Avalon(game) => {
                let deal = avalon::Deal::of_roles(game, roles)?;
                let referee = avalon::Referee::new(game).knowing(deal);
                (Dealt::Avalon(game.clone(), deal), Referee::Avalon(referee))
            }
            Rules::SecretHitler(game) => {
                let deal = secret_hitler::Deal::of_roles(game, roles)?;
                let referee = secret_hitler::Referee::new(game).knowing(deal);
                let dealt = Dealt::SecretHitler(game, deal);
                (dealt, Referee::SecretHitler(referee))
            }
        })
    }

    /// For each event, the notes that `secrets` puts before it. Secrets past the log's end are left.
    fn notes(&self, secrets: Secrets) -> Result<Vec<Vec<Event>>, String> {
        let mut failed_by = secrets.failed_by.into_iter().flatten();
        let mut hands = secrets.hands.into_iter().flatten();
        let mut team = Seats::default();
        // The government, until its session has been seen.
        let mut government = None;
        let mut all_notes = Vec::new();
        for event in self.events() {
            let mut notes = Vec::new();
            match event {
                Event::Proposal { team: proposed, .. } => team = proposed,
                Event::Naming { seat, target, .. } => government = Some([seat, target]),
                Event::Fails(_) => {
                    if let Some(failers) = failed_by.next() {
                        notes = mission_cards(team, &failers)?;
                    }
                }
                Event::Enactment(_)
                | Event::VetoProposed
                | Event::VetoAccepted
                | Event::VetoRefused => {
                    if let Some([president, chancellor]) = government.take()
                        && let Some(held) = hands.next()
                    {
                        notes.push(Event::Note(president, self.hand(&held.president)?));
                        notes.push(Event::Note(chancellor, self.hand(&held.chancellor)?));
                    }
                }
                _ => {}
            }
            all_notes.push(notes);
        }
        Ok(all_notes)
    }

    fn hand(&self, text: &str) -> Result<Secret, String> {
        let hand: Result<Hand, String> = words::hand(text, &self.names);
        hand.map(Secret::Hand)
            .map_err(|reason| format!("secrets: hands: {reason}"))
    }
}

/// A note of each member's card, from the numbers of the seats that failed.
fn mission_cards(team: Seats, failers: &[usize]) -> Result<Vec<Event>, String> {
    let is_member = |number: &usize| team.contains(number.wrapping_sub(1));
    if let Some(number) = failers.iter().find(|number| !is_member(number)) {
        return Err(format!(
            "secrets: failed_by has seat {number}, which was not on the mission of {team}"
        ));
    }
    let note = |seat: usize| {
        let is_fail = failers.contains(&(seat + 1));
        Event::Note(seat, Secret::MissionCard { is_fail })
    };
    Ok(team.iter().map(note).collect())
}
