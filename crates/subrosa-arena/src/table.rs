//! One game at one size, with its agents. Its types end here, so that an arena can hold several.

use subrosa_core::{GameError, Limits, Maker, Observed, Play, Random, Roles};

use crate::person::{PERSON, Person, consult};
use crate::replay::describe;
use crate::{Experiment, Record, SeatRecord};

/// What is the same for every game of a run.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'e> {
    pub(crate) experiment: &'e Experiment,
    pub(crate) agents: &'e [&'e str],
    pub(crate) limits: Limits,
    pub(crate) with_moves: bool,
}

pub(crate) type Guest<'p> = Option<(usize, &'p mut dyn Person)>;

pub(crate) trait Venue: Sync {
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

impl<G: Observed + Roles + Sync> Venue for Table<G> {
    fn play(
        &self,
        Terms {
            experiment,
            agents,
            limits,
            with_moves,
        }: Terms<'_>,
        number: u64,
        random: &mut Random,
        mut guest: Guest<'_>,
    ) -> Result<Option<Record>, GameError> {
        let game = &self.game;
        let mut play = Play::new(game, random.bits()).limits(limits);
        // The deal comes first, since an agent can be fixed to a side.
        play.next_seat()?;
        let fixed = |seat: usize| experiment.seats.get(&(seat + 1).to_string());
        let single = experiment.single.as_ref().map(|agent| {
            (
                random.pick(
                    &(0..game.num_players())
                        .filter(|&seat| fixed(seat).is_none())
                        .collect::<Vec<_>>(),
                ),
                agent,
            )
        });
        let seated = |seat: usize| {
            let drawn = experiment.pool.get(random.below(experiment.pool.len()));
            let name = fixed(seat)
                .or(single
                    .filter(|&(own, _)| own == seat)
                    .map(|(_, agent)| agent))
                .or_else(|| experiment.sides.get(&game.side(play.state(), seat)))
                .or(drawn);
            agents
                .iter()
                .position(|agent| Some(*agent) == name.map(String::as_str))
                .unwrap_or(0)
        };
        let seated: Vec<usize> = (0..game.num_players()).map(seated).collect();
        let mut players: Vec<_> = seated
            .iter()
            .map(|&agent| self.makers[agent].make())
            .collect();
        while let Some(seat) = play.next_seat()? {
            match &mut guest {
                Some((own, person)) if *own == seat => {
                    let luck = Random::stream(random.bits(), 0);
                    let Some(mut decided) =
                        consult(*person, &mut *players[seat], game, play.view(seat), &luck)
                    else {
                        return Ok(None);
                    };
                    play.ask(&mut decided)?;
                }
                _ => play.ask(&mut *players[seat])?,
            }
        }
        if let Some((own, person)) = &mut guest {
            let payoffs: Vec<_> = (0..game.num_players())
                .map(|seat| game.payoff(play.state(), seat))
                .collect();
            person.finish(&game.narrate(play.view(*own)), &payoffs);
        }
        let guest = guest.map(|(seat, _)| seat);

        let (state, winners) = (play.state(), game.winners(play.state()));
        let seat = |(seat, &agent): (usize, &usize)| SeatRecord {
            agent: if guest == Some(seat) {
                PERSON
            } else {
                agents[agent]
            }
            .to_owned(),
            role: game.role(state, seat),
            won: winners.contains(&seat),
        };
        Ok(Some(Record {
            // A person's game cannot be played again from its number, and its file has no header.
            number: guest.is_none().then_some(number),
            game: Some(self.name.clone())
                .filter(|name| guest.is_some() || *name != experiment.game),
            ending: Some(game.ending(state)),
            seats: seated.iter().enumerate().map(seat).collect(),
            moves: if with_moves {
                describe(game, play.moves())
            } else {
                Vec::new()
            },
        }))
    }
}
