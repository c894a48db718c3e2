//! How likely each deal is after a log, and which events made it so.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use subrosa_games::Seats;

use crate::log::event::Event;
use crate::reading::{Reading, ReadingVisitor, read};
use crate::{AdviceError, Fault, Model, TableLog};

/// The role whose holder each game turns on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyRole {
    Merlin,
    Hitler,
}

/// Who is likely to be evil. Lists are by seat, from 0.
///
/// In JSON it has `evil`, `merlin`, `hitler` and `teams`, whose seats count from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Beliefs {
    evil: Vec<f64>,
    key: Option<(KeyRole, Vec<f64>)>,
    teams: Vec<(Seats, f64)>,
}

impl Beliefs {
    /// From a weight for each set of evil seats, and for each seat's holding the key role.
    pub(crate) fn from_weights(
        players: usize,
        mut teams: Vec<(Seats, f64)>,
        mut key: Option<(KeyRole, Vec<f64>)>,
    ) -> Option<Self> {
        teams.retain(|&(_, weight)| weight > 0.0);
        if teams.is_empty() {
            return None;
        }
        let total: f64 = teams.iter().map(|&(_, weight)| weight).sum();
        // A seat that is in every team has the same sum as the total, and so exactly 1.
        let mut evil = vec![0.0; players];
        for (team, weight) in &mut teams {
            for seat in team.iter() {
                evil[seat] += *weight;
            }
            *weight /= total;
        }
        for chance in &mut evil {
            *chance /= total;
        }
        if let Some((_, chances)) = &mut key {
            let total: f64 = chances.iter().sum();
            for chance in chances {
                *chance /= total;
            }
        }
        teams.sort_by(|a, b| b.1.total_cmp(&a.1));
        Some(Self { evil, key, teams })
    }

    /// Each seat's chance of being on the hidden side, which includes Hitler.
    pub fn evil(&self) -> &[f64] {
        &self.evil
    }

    /// Each seat's chance of being Merlin, if the game has one.
    pub fn merlin(&self) -> Option<&[f64]> {
        self.chances_of(KeyRole::Merlin)
    }

    /// Each seat's chance of being Hitler, if the game has one.
    pub fn hitler(&self) -> Option<&[f64]> {
        self.chances_of(KeyRole::Hitler)
    }

    fn chances_of(&self, role: KeyRole) -> Option<&[f64]> {
        let (key, chances) = self.key.as_ref()?;
        (*key == role).then_some(chances)
    }

    /// Every set of evil seats that logic allows, with its probability, the likeliest first.
    pub fn teams(&self) -> &[(Seats, f64)] {
        &self.teams
    }

    /// The probability that the evil seats are just these.
    pub fn chance_of(&self, evil: Seats) -> f64 {
        let found = self.teams.iter().find(|&&(team, _)| team == evil);
        found.map_or(0.0, |&(_, probability)| probability)
    }

    /// The total variation distance from `earlier`, which allows every team that this does.
    fn distance_from(&self, earlier: &Self) -> f64 {
        let mut before = vec![0.0; 1 << self.evil.len()];
        for &(team, probability) in &earlier.teams {
            before[team.bits()] = probability;
        }
        let gain =
            |&(team, probability): &(Seats, f64)| (probability - before[team.bits()]).max(0.0);
        self.teams.iter().map(gain).sum()
    }
}

impl Serialize for Beliefs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Team {
            seats: Vec<usize>,
            probability: f64,
        }
        let team = |&(seats, probability): &(Seats, f64)| Team {
            seats: seats.iter().map(|seat| seat + 1).collect(),
            probability,
        };
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("evil", &self.evil)?;
        fields.serialize_entry("merlin", &self.merlin())?;
        fields.serialize_entry("hitler", &self.hitler())?;
        fields.serialize_entry("teams", &self.teams.iter().map(team).collect::<Vec<_>>())?;
        fields.end()
    }
}

/// An event, and what it did to the beliefs. In JSON, `event` and `seat` count from 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Clue {
    /// Its index in the log.
    #[serde(serialize_with = "from_one")]
    pub event: usize,
    /// What happened, as a sentence.
    pub text: String,
    /// The share of the probability that it moved between sets of evil seats.
    pub weight: f64,
    /// The seat whose chance of being evil it changed most.
    #[serde(serialize_with = "from_one")]
    pub seat: usize,
    /// That chance before it.
    pub before: f64,
    /// That chance after it.
    pub after: f64,
}

pub(crate) fn from_one<S: Serializer>(index: &usize, serializer: S) -> Result<S::Ok, S::Error> {
    (index + 1).serialize(serializer)
}

impl Clue {
    /// Less than this is no clue.
    const LEAST_WEIGHT: f64 = 0.02;

    /// Up to `most` events that weighed most, the heaviest first. `timeline` is the beliefs before
    /// the first event and after each.
    pub(crate) fn heaviest(log: &TableLog, timeline: &[Beliefs], most: usize) -> Vec<Self> {
        let mut clues = Vec::new();
        for (event, (pair, sentence)) in timeline.windows(2).zip(log.story()).enumerate() {
            let (before, after) = (&pair[0], &pair[1]);
            let shift = |seat: &usize| (after.evil[*seat] - before.evil[*seat]).abs();
            let seats = (0..log.players()).rev();
            let seat = seats
                .max_by(|a, b| shift(a).total_cmp(&shift(b)))
                .unwrap_or(0);
            clues.push(Self {
                event,
                text: sentence.text,
                weight: after.distance_from(before),
                seat,
                before: before.evil[seat],
                after: after.evil[seat],
            });
        }
        clues.retain(|clue| clue.weight >= Self::LEAST_WEIGHT);
        clues.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        clues.truncate(most);
        clues
    }
}

/// Has `reading` observe all of `log`, and returns its beliefs before the first event and after each.
pub(crate) fn timeline(
    reading: &mut impl Reading,
    log: &TableLog,
) -> Result<Vec<Beliefs>, AdviceError> {
    let unfit = || AdviceError::Player("no deal fits that role and sight".to_owned());
    let mut timeline = vec![reading.beliefs().ok_or_else(unfit)?];
    for (index, event) in log.events().enumerate() {
        reading.observe(event);
        let beliefs = reading.beliefs();
        timeline.push(beliefs.ok_or_else(|| log.place_of(index).has(Fault::AgainstPlayer))?);
    }
    Ok(timeline)
}

/// Finds an onlooker's beliefs after each of these numbers of events, which must not decrease.
pub(crate) struct After<'a>(pub(crate) &'a TableLog, pub(crate) &'a [usize]);

impl ReadingVisitor for After<'_> {
    type Output = Vec<Beliefs>;

    fn visit(self, mut reading: impl Reading) -> Result<Vec<Beliefs>, AdviceError> {
        let Self(log, counts) = self;
        let events: Vec<Event> = log.events().collect();
        let mut observed = 0;
        let mut found = Vec::new();
        for &count in counts {
            for &event in &events[observed..count] {
                reading.observe(event);
            }
            observed = count;
            let unfit = || {
                let fault = Fault::Rule("no deal of the roles fits the log".to_owned());
                log.place_of(count.saturating_sub(1)).has(fault)
            };
            found.push(reading.beliefs().ok_or_else(unfit)?);
        }
        Ok(found)
    }
}

impl Model {
    /// What an onlooker should believe after `log`, by an exact sum over all the deals. The log's
    /// notes, roles and secrets are not read.
    ///
    /// # Errors
    ///
    /// If no deal fits, which the checks on a log leave possible only with a chosen assassin.
    pub fn beliefs(&self, log: &TableLog) -> Result<Beliefs, AdviceError> {
        let mut found = read(self, log, None, After(log, &[log.len()]))?;
        Ok(found.remove(0))
    }
}
