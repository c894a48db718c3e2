//! How well a model finds the evil seats of games whose roles are known.

use rayon::prelude::*;
use serde::Serialize;
use subrosa_core::Control;
use subrosa_games::Seats;

use crate::beliefs::After;
use crate::log::event::{Event, Power};
use crate::log::referee::Rules;
use crate::reading::read;
use crate::{AdviceError, Beliefs, Model, TableLog};

/// The middle of a game comes after this many missions, or this many policies.
const MIDDLE_MISSION: usize = 2;
const MIDDLE_POLICY: usize = 4;
const BINS: usize = 10;
const GAMES: [&str; 2] = ["avalon", "secret-hitler"];
const MOMENTS: [&str; 2] = ["mid", "end"];

/// How well an onlooker found the true set of evil seats, at one moment of one game.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// `avalon`, which takes in The Resistance, or `secret-hitler`.
    pub game: &'static str,
    /// `mid`, after the second mission or the fourth policy, or `end`, before the assassination or
    /// the last nomination.
    pub moment: &'static str,
    /// The tables that reached it.
    pub tables: usize,
    /// The mean log-loss of the true set, in nats.
    pub log_loss: f64,
    /// The standard error of that, which one table does not give.
    pub standard_error: Option<f64>,
    /// The log-loss if every set that logic allows is taken to be as likely as another.
    pub logic_alone: f64,
    /// The seats by their stated chance of being evil, in tenths. Empty tenths are left out.
    pub calibration: Vec<CalibrationBin>,
}

/// The seats whose stated chance of being evil lay in one range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CalibrationBin {
    /// Their number.
    pub seats: usize,
    /// Their mean stated chance.
    pub stated: f64,
    /// The share of them that were evil.
    pub observed: f64,
}

/// An onlooker's beliefs at one moment of one table, and the truth.
pub(super) struct Guess {
    /// Indexes into [`GAMES`] and [`MOMENTS`].
    game: usize,
    moment: usize,
    beliefs: Beliefs,
    evil: Seats,
}

impl Guess {
    pub(super) fn log_loss(&self) -> f64 {
        -libm::log(self.beliefs.chance_of(self.evil))
    }
}

pub(super) fn game_of(log: &TableLog) -> usize {
    usize::from(matches!(log.rules(), Rules::SecretHitler(_)))
}

/// The number of events up to each of [`MOMENTS`], if the log reaches it.
fn moments(log: &TableLog) -> [Option<usize>; 2] {
    let events: Vec<Event> = log.events().collect();
    let is_result = |event: &Event| {
        matches!(
            event,
            Event::Fails(_) | Event::Enactment(_) | Event::Chaos(_)
        )
    };
    let (middle, last_power) = match log.rules() {
        Rules::Avalon(_) => (MIDDLE_MISSION, Power::Assassination),
        Rules::SecretHitler(_) => (MIDDLE_POLICY, Power::Nomination),
    };
    let mut after_results = (1..=events.len()).filter(|&count| is_result(&events[count - 1]));
    let is_last =
        |event: &Event| matches!(*event, Event::Naming { power, .. } if power == last_power);
    let end = events.iter().rposition(is_last).unwrap_or(events.len());
    [
        after_results.nth(middle - 1),
        log.expected().is_none().then_some(end),
    ]
}

/// The guesses of `model` at each table, which comes with its evil seats.
pub(super) fn guesses(
    model: &Model,
    tables: &[(&TableLog, Seats)],
    control: &Control,
) -> Result<Vec<Guess>, AdviceError> {
    let at_table = |&(log, evil): &(&TableLog, Seats)| {
        control.check()?;
        let reached = moments(log).into_iter().enumerate();
        let mut reached: Vec<(usize, usize)> = reached
            .filter_map(|(moment, count)| Some((count?, moment)))
            .collect();
        reached.sort_unstable();
        let counts: Vec<usize> = reached.iter().map(|&(count, _)| count).collect();
        let found = read(model, log, None, After(log, &counts))?;
        let guess = |(beliefs, (_, moment))| Guess {
            game: game_of(log),
            moment,
            beliefs,
            evil,
        };
        Ok(found.into_iter().zip(reached).map(guess).collect())
    };
    let by_table: Vec<Vec<Guess>> = tables
        .par_iter()
        .map(at_table)
        .collect::<Result<_, AdviceError>>()?;
    Ok(by_table.into_iter().flatten().collect())
}

/// A score for each game and moment that has a guess.
pub(super) fn scores(guesses: &[Guess]) -> Vec<Score> {
    let mut scores = Vec::new();
    for (game, game_name) in GAMES.into_iter().enumerate() {
        for (moment, moment_name) in MOMENTS.into_iter().enumerate() {
            let is_wanted = |guess: &&Guess| guess.game == game && guess.moment == moment;
            let wanted: Vec<&Guess> = guesses.iter().filter(is_wanted).collect();
            if !wanted.is_empty() {
                scores.push(score(game_name, moment_name, &wanted));
            }
        }
    }
    scores
}

fn score(game: &'static str, moment: &'static str, guesses: &[&Guess]) -> Score {
    let count = guesses.len() as f64;
    let mean = |value: &dyn Fn(&Guess) -> f64| {
        guesses.iter().map(|guess| value(guess)).sum::<f64>() / count
    };
    let log_loss = mean(&Guess::log_loss);
    let variance = mean(&|guess| (guess.log_loss() - log_loss).powi(2));
    Score {
        game,
        moment,
        tables: guesses.len(),
        log_loss,
        standard_error: (guesses.len() > 1).then(|| (variance / (count - 1.0)).sqrt()),
        logic_alone: mean(&|guess| libm::log(guess.beliefs.teams().len() as f64)),
        calibration: calibration(guesses),
    }
}

fn calibration(guesses: &[&Guess]) -> Vec<CalibrationBin> {
    let empty = CalibrationBin {
        seats: 0,
        stated: 0.0,
        observed: 0.0,
    };
    let mut bins = vec![empty; BINS];
    for guess in guesses {
        for (seat, &chance) in guess.beliefs.evil().iter().enumerate() {
            let bin = &mut bins[((chance * BINS as f64) as usize).min(BINS - 1)];
            bin.seats += 1;
            bin.stated += chance;
            bin.observed += f64::from(guess.evil.contains(seat));
        }
    }
    bins.retain(|bin| bin.seats > 0);
    for bin in &mut bins {
        bin.stated /= bin.seats as f64;
        bin.observed /= bin.seats as f64;
    }
    bins
}
