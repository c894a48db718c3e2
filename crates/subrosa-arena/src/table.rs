//! One game at one size, with its agents. Its types end here, so that an arena can hold several.

use subrosa_core::{GameError, Limits, Maker, Observed, Play, Random, Roles};

use crate::labels::describe;
use crate::person::{PERSON, Person, consult};
use crate::{Experiment, Record, SeatRecord};

/// What is the same for every game of a run.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'e> {
    pub(crate) experiment: &'e Experiment,
    pub(crate) agents: &'e [&'e str],
    pub(crate) limits: Limits,
    pub(crate) with_moves: bool,
}

/// A person, and the seat that they take.
pub(crate) type Guest<'p> = Option<(usize, &'p mut dyn Person)>;

/// A [`Table`] of any game.
pub(crate) trait AnyTable: Sync {
    /// A `guest` takes a seat, whose agent then only advises. There is no record if they leave.
    fn play(
        &self,
        terms: Terms<'_>,
        number: u64,
        random: &mut Random,
        guest: Guest<'_>,
    ) -> Result<Option<Record>, GameError>;
}

pub(crate) struct Table<G> {
    pub(crate) name: String,
    pub(crate) game: G,
    pub(crate) makers: Vec<Maker<G>>,
}

impl Terms<'_> {
    /// Each seat's agent, as its index in `agents`.
    fn seat_agents(
        &self,
        players: usize,
        side_of: &dyn Fn(usize) -> String,
        random: &mut Random,
    ) -> Vec<usize> {
        let experiment = self.experiment;
        let single_seat = experiment.single.as_ref().map(|_| {
            let is_free = |&seat: &usize| experiment.fixed_to(seat).is_none();
            random.pick(&(0..players).filter(is_free).collect::<Vec<_>>())
        });
        let agent_of = |seat| {
            // Every seat draws, so that fixing one does not change what the others get.
            let drawn = experiment.pool.get(random.below(experiment.pool.len()));
            let single = experiment
                .single
                .as_ref()
                .filter(|_| single_seat == Some(seat));
            let name = experiment
                .fixed_to(seat)
                .or(single)
                .or_else(|| experiment.sides.get(&side_of(seat)))
                .or(drawn);
            let is_named = |agent: &&str| Some(*agent) == name.map(String::as_str);
            self.agents.iter().position(is_named).unwrap_or(0)
        };
        (0..players).map(agent_of).collect()
    }
}

impl<G: Observed + Roles + Sync> AnyTable for Table<G> {
    fn play(
        &self,
        terms: Terms<'_>,
        number: u64,
        random: &mut Random,
        mut guest: Guest<'_>,
    ) -> Result<Option<Record>, GameError> {
        let game = &self.game;
        let mut play = Play::new(game, random.bits()).limits(terms.limits);
        // The deal comes first, since an agent can be fixed to a side.
        play.next_seat()?;
        let side_of = |seat| game.side(play.state(), seat);
        let seated = terms.seat_agents(game.num_players(), &side_of, random);
        let mut players: Vec<_> = seated
            .iter()
            .map(|&agent| self.makers[agent].make())
            .collect();
        while let Some(seat) = play.next_seat()? {
            let agent = &mut *players[seat];
            match &mut guest {
                Some((own, person)) if *own == seat => {
                    let mut for_hints = Random::new(random.bits());
                    match consult(*person, agent, game, play.view(seat), &mut for_hints) {
                        Some(mut decided) => play.ask(&mut decided)?,
                        None => return Ok(None),
                    }
                }
                _ => play.ask(agent)?,
            }
        }

        let state = play.state();
        let winners = game.winners(state);
        let seat_record = |(seat, &agent): (usize, &usize)| SeatRecord {
            agent: terms.agents[agent].to_owned(),
            role: game.role(state, seat),
            won: winners.contains(&seat),
            payoff: Some(game.payoff(state, seat)),
        };
        let mut record = Record {
            number: Some(number),
            game: (self.name != terms.experiment.game).then(|| self.name.clone()),
            ending: Some(game.ending(state)),
            seats: seated.iter().enumerate().map(seat_record).collect(),
            moves: Vec::new(),
        };
        if terms.with_moves {
            record.moves = describe(game, play.moves());
        }
        if let Some((own, person)) = guest {
            let payoffs: Vec<_> = record
                .seats
                .iter()
                .flat_map(|seat| seat.payoff.clone())
                .collect();
            person.finish(&game.narrate(play.view(own)), &payoffs);
            record.seats[own].agent = PERSON.to_owned();
            // A person's game cannot be played again from its number, and its file has no header.
            record.number = None;
            record.game = Some(self.name.clone());
        }
        Ok(Some(record))
    }
}
