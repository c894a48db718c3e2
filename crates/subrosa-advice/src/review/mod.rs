//! Looking back on a game: how suspicion moved, where it turned, and who lied.

mod lies;

use serde::Serialize;

use crate::beliefs::timeline;
use crate::log::event::{Event, Power};
use crate::log::referee::Rules;
use crate::log::revealed::{Dealt, Revealed};
use crate::reading::{Reading, ReadingVisitor, read};
use crate::{AdviceError, Beliefs, Clue, Model, TableLog};
pub use lies::Lie;

const MOST_TURNING_POINTS: usize = 5;

/// A game as an onlooker would have judged it, beside the truth if the log has its roles.
///
/// ```
/// use subrosa_advice::{Model, Review, TableLog};
///
/// let log = TableLog::parse(
///     "secret-hitler
///      1 nominates 3 \n ja all \n 1 holds LFF \n enact fascist \n 1 claims FFF
///      roles fascist, liberal, liberal, hitler, liberal",
/// )?;
/// let review = Review::new(&Model::built_in(), &log)?;
/// assert_eq!(review.lies[0].text, "Seat 1 claimed FFF, and held LFF");
/// # Ok::<(), subrosa_advice::AdviceError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Review {
    /// The game, with its keys.
    pub game: String,
    /// How it ended, as a sentence.
    pub result: String,
    /// Each seat's name.
    pub names: Vec<String>,
    /// Each seat's role, if the log has them.
    pub roles: Option<Vec<String>>,
    /// Whether each seat was evil, if the log has the roles.
    pub is_evil: Option<Vec<bool>>,
    /// The start, and then each event. So an event's number from 1 is its index here.
    pub moments: Vec<Moment>,
    /// Up to five events that weighed most, in the order of play.
    pub turning_points: Vec<Clue>,
    /// The false claims and the bluffs that the log shows, in the order of play.
    pub lies: Vec<Lie>,
}

/// An onlooker's beliefs just after one event.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Moment {
    /// The mission or the policy that the table was deciding, such as `Mission 2`.
    pub round: String,
    /// What happened, as a sentence.
    pub text: String,
    /// Each seat's chance of being evil.
    pub evil: Vec<f64>,
    /// The chance of the true set of evil seats, if the log has the roles.
    pub truth: Option<f64>,
}

struct Timeline<'a>(&'a TableLog);

impl ReadingVisitor for Timeline<'_> {
    type Output = Vec<Beliefs>;

    fn visit(self, mut reading: impl Reading) -> Result<Vec<Beliefs>, AdviceError> {
        timeline(&mut reading, self.0)
    }
}

impl Review {
    /// The review of `log` by `model`. The more that the log says of roles and cards, the more lies
    /// it can show.
    ///
    /// # Errors
    ///
    /// If the roles or the secrets do not [fit the log](TableLog::check_roles).
    pub fn new(model: &Model, log: &TableLog) -> Result<Self, AdviceError> {
        let revealed = log.revealed()?;
        let evil = revealed.as_ref().map(|revealed| revealed.deal.evil());
        let timeline = read(model, log, None, Timeline(log))?;

        let mut told = vec![("Start".to_owned(), "The roles are dealt".to_owned())];
        told.extend(log.story().into_iter().map(|it| (it.round, it.text)));
        let moment = |((round, text), beliefs): ((String, String), &Beliefs)| Moment {
            round,
            text,
            evil: beliefs.evil().to_vec(),
            truth: evil.map(|evil| beliefs.chance_of(evil)),
        };
        // The event that ends a game by showing a role is no turning point.
        let ending = log.events().position(shows_a_role);
        let in_play = &timeline[..=ending.unwrap_or(log.len())];
        let mut turning_points = Clue::heaviest(log, in_play, MOST_TURNING_POINTS);
        turning_points.sort_by_key(|clue| clue.event);

        let seats = || 0..log.players();
        Ok(Self {
            game: log.game().to_owned(),
            result: result(log, revealed.as_ref()),
            names: seats().map(|seat| log.names().subject(seat)).collect(),
            is_evil: evil.map(|evil| seats().map(|seat| evil.contains(seat)).collect()),
            moments: told.into_iter().zip(&timeline).map(moment).collect(),
            turning_points,
            lies: lies::find(log, revealed.as_ref()),
            roles: revealed.map(|revealed| revealed.roles),
        })
    }
}

fn shows_a_role(event: Event) -> bool {
    match event {
        Event::Naming { power, .. } => power == Power::Assassination,
        _ => matches!(event, Event::HitlerElected | Event::HitlerExecuted),
    }
}

/// How the game ended.
fn result(log: &TableLog, revealed: Option<&Revealed>) -> String {
    let is_said = |event: &Event| matches!(event, Event::Claim(..) | Event::Note(..));
    let last = log.events().filter(|event| !is_said(event)).last();
    let Some(last) = last.filter(|_| log.expected().is_none()) else {
        return "The log stops before the end.".to_owned();
    };
    match (last, log.rules()) {
        (Event::Naming { target, .. }, _) => {
            let name = log.names().of(target);
            match revealed.map(|revealed| &revealed.deal) {
                Some(Dealt::Avalon(_, deal)) if deal.merlin.contains(target) => {
                    format!("Evil won: the assassin named {name}, who was Merlin.")
                }
                Some(_) => format!("Good won: the assassin named {name}, who was not Merlin."),
                None => format!("Good passed three missions, and the assassin named {name}."),
            }
        }
        (Event::Fails(fails), Rules::Avalon(game)) => {
            let missions = log
                .events()
                .filter(|event| matches!(event, Event::Fails(_)));
            if fails >= game.table().missions()[missions.count() - 1].fails_needed() {
                "Evil won by failing three missions.".to_owned()
            } else {
                "Good won by passing three missions.".to_owned()
            }
        }
        (Event::Enactment(policy) | Event::Chaos(policy), _) => {
            format!("The {policy}s won by their policies.")
        }
        (Event::HitlerElected, _) => "The fascists won by electing Hitler.".to_owned(),
        (Event::HitlerExecuted, _) => "The liberals won by executing Hitler.".to_owned(),
        _ => "Evil won, since five teams in a row were rejected.".to_owned(),
    }
}
