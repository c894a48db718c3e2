//! The evidence of a game so far, kept in the factors of which each deal's likelihood is a product.
//!
//! A seat's proposals and votes depend on the deal only through its kind and its sight, so each
//! seat has a log-likelihood for each of a few hundred of those. Mission cards and claims depend only
//! on who is evil and who is Oberon, so each such side has one too.

use subrosa_games::voting::Role;
use subrosa_games::{Seats, VotingGame};

use super::Deal;
use super::deal::{Kind, only, role_named, seats_shown};
use super::habits::{Glimpse, MOST_SEEN, MissionCard, Proposal, Vote};
use super::playout::Position;
use super::posterior::Posterior;
use super::table::Table;
use crate::log::event::{Event, Power, Secret};
use crate::model::{Decider, Evidence, Features, Habit};
use crate::secret_hitler::habits::SideClaim;
use crate::{Beliefs, MOST_SEATS, Model, Player, reading};

#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub(super) model: Model,
    pub(super) table: Table,
    /// The seat whose view this is, or `None` for an onlooker.
    pub(super) own: Option<usize>,
    /// For each seat and kind, every sight that is left, and its log-likelihood.
    pub(super) sights: Vec<[Vec<(Seats, f64)>; Kind::ALL.len()]>,
    /// Each set of evil seats with its Oberon, and its log-likelihood. The sets are in order.
    pub(super) sides: Vec<(Deal, f64)>,
    /// For each named role, the seats that may hold it.
    pub(super) holders: Deal,
    /// Whether the player has noted a fail on the mission under way.
    pub(super) own_card: Option<bool>,
}

impl Reading {
    pub(crate) fn new(
        model: &Model,
        game: &VotingGame,
        player: Option<&Player>,
    ) -> Result<Self, String> {
        let own = player.map(|player| player.seat);
        let table = Table::new(game, own.unwrap_or(0));
        let everyone = table.board.everyone();
        let sights_of = |seat: usize| {
            Kind::ALL.map(|kind| {
                let others = everyone.difference(only(seat));
                let sizes = kind.sight_size(game).into_iter();
                let sights = sizes.flat_map(|size| others.subsets(size));
                sights.map(|sight| (sight, 0.0)).collect()
            })
        };
        let oberons = usize::from(game.roles().contains(&Role::Oberon));
        let mut sides = Vec::new();
        for evil in everyone.subsets(game.table().spies()) {
            for oberon in evil.subsets(oberons) {
                let side = Deal {
                    evil,
                    oberon,
                    ..Deal::default()
                };
                sides.push((side, 0.0));
            }
        }
        let mut reading = Self {
            model: model.clone(),
            own,
            sights: everyone.iter().map(sights_of).collect(),
            sides,
            holders: Deal {
                merlin: everyone,
                percival: everyone,
                morgana: everyone,
                mordred: everyone,
                ..Deal::default()
            },
            own_card: None,
            table,
        };
        if let Some(player) = player {
            reading.take_seat(game, player)?;
        }
        Ok(reading)
    }

    /// The same before any event, but for a game in which the first seat leads.
    pub(crate) fn led_by_the_first_seat(self) -> Self {
        let table = Table::new(&self.table.board.game, 0);
        Self { table, ..self }
    }

    /// The seat that is to propose, or to use the Lady of the Lake.
    pub(crate) fn mover(&self) -> usize {
        self.table.board.mover()
    }

    fn take_seat(&mut self, game: &VotingGame, player: &Player) -> Result<(), String> {
        let role = role_named(game, &player.role)?;
        if player.hitler.is_some() {
            return Err("this game has no Hitler".to_owned());
        }
        self.give(player.seat, role);
        let Some(seen) = player.seen() else {
            return Ok(());
        };
        player.check_sight(seen, seats_shown(game, role))?;
        let kind = Kind::of(role);
        if !matches!(kind, Kind::Servant | Kind::Oberon) {
            self.sights[player.seat][kind as usize].retain(|&(sight, _)| sight == seen);
        }
        Ok(())
    }

    /// Leaves only the deals in which `seat` has `role`.
    fn give(&mut self, seat: usize, role: Role) {
        self.sides.retain(|(side, _)| {
            side.evil.contains(seat) == role.is_evil()
                && side.oberon.contains(seat) == (role == Role::Oberon)
        });
        let holders = &mut self.holders;
        for (named, seats) in [
            (Role::Merlin, &mut holders.merlin),
            (Role::Percival, &mut holders.percival),
            (Role::Morgana, &mut holders.morgana),
            (Role::Mordred, &mut holders.mordred),
        ] {
            *seats = if named == role {
                seats.intersection(only(seat))
            } else {
                seats.difference(only(seat))
            };
        }
    }

    fn weigh_proposal(&mut self, leader: usize, chosen: Seats) {
        let (model, table) = (&self.model, &self.table);
        let teams = Proposal::all(table, leader, Seats::default());
        let values: Vec<_> = teams.iter().map(Features::values).collect();
        for (kind, sights) in self.sights[leader].iter_mut().enumerate() {
            if sights.is_empty() {
                continue;
            }
            let decider = Decider(Habit::Proposal, kind);
            // Each team's odds for each number of seen seats on it.
            let mut odds = Vec::with_capacity(teams.len());
            let mut factors = [None; 2];
            for (option, values) in teams.iter().zip(&values) {
                let unseen = model.odds(decider, values.as_ref());
                let with_seen = |seen| {
                    let seen = Proposal { seen, ..*option };
                    model.odds(decider, seen.values().as_ref()) / unseen
                };
                let factors: &[f64; MOST_SEEN + 1] = factors
                    [usize::from(option.team.contains(leader))]
                .get_or_insert_with(|| std::array::from_fn(with_seen));
                odds.push((option.team, factors.map(|factor| factor * unseen)));
            }
            let Some(picked) = odds.iter().find(|(team, _)| *team == chosen) else {
                continue;
            };
            for (sight, log) in sights {
                let under_sight = |(team, odds): &(Seats, [f64; MOST_SEEN + 1])| {
                    odds[team.intersection(*sight).len().min(MOST_SEEN)]
                };
                // Adding each four first lets the additions overlap.
                let (fours, rest) = odds.as_chunks::<4>();
                let of_four = |four: &[_; 4]| four.iter().map(under_sight).sum::<f64>();
                let total: f64 = fours
                    .iter()
                    .map(of_four)
                    .chain(rest.iter().map(under_sight))
                    .sum();
                *log += model.evidence(Habit::Proposal, under_sight(picked) / total);
            }
        }
    }

    fn weigh_vote(&mut self, voter: usize, approvals: Seats) {
        for (kind, sights) in Kind::ALL.into_iter().zip(&mut self.sights[voter]) {
            let mut known = [None; Glimpse::COUNT];
            for (sight, log) in sights {
                let vote = Vote::new(&self.table, voter, *sight);
                *log += *known[vote.glimpse.index()].get_or_insert_with(|| {
                    let mut evidence = Evidence::new(&self.model);
                    vote.show(&self.model, kind, approvals, &mut evidence);
                    evidence.sum
                });
            }
        }
    }

    fn weigh_mission(&mut self, fails: usize) {
        let own = self.own.zip(self.own_card.take());
        let (model, table) = (&self.model, &self.table);
        let team = table.board.team;
        // The chance depends only on the evil members, and on which of them is Oberon.
        let mut known: Vec<((Seats, Seats), f64)> = Vec::new();
        self.sides.retain_mut(|(side, log)| {
            let key = (side.evil.intersection(team), side.oberon.intersection(team));
            let evidence = match known.iter().find(|(other, _)| *other == key) {
                Some(&(_, evidence)) => evidence,
                None => {
                    let chance = chance_of_fails(model, table, *side, own, fails);
                    known.push((key, libm::log(chance)));
                    libm::log(chance)
                }
            };
            *log += model.trust(Habit::MissionCard) * evidence;
            evidence.is_finite()
        });
    }

    fn weigh_claim(&mut self, seat: usize, target: usize, says_evil: bool) {
        for (side, log) in &mut self.sides {
            let (decider, claim) = SideClaim::of_the_lady(side.evil, seat, target);
            *log += self.model.evidence_of(says_evil, decider, &claim);
        }
    }
}

/// The probability of this many fail cards. `own` is a seat whose card is known, and whether it is one.
fn chance_of_fails(
    model: &Model,
    table: &Table,
    side: Deal,
    own: Option<(usize, bool)>,
    fails: usize,
) -> f64 {
    // The probability of each number of fails from the members so far.
    let mut chances = [0.0; MOST_SEATS + 1];
    chances[0] = 1.0;
    for seat in side.evil.intersection(table.board.team).iter() {
        let fail = match own {
            Some((own, is_fail)) if own == seat => f64::from(is_fail),
            _ => {
                let (decider, card) = MissionCard::new(table, side, seat);
                model.chance_of(true, decider, &card)
            }
        };
        for count in (1..chances.len()).rev() {
            chances[count] = chances[count] * (1.0 - fail) + chances[count - 1] * fail;
        }
        chances[0] *= 1.0 - fail;
    }
    chances[fails]
}

impl reading::Reading for Reading {
    type Position = Position;

    fn observe(&mut self, event: Event) {
        // A player's own moves tell them nothing. Their claim stands in for a note that they did
        // not make.
        let own = self.own;
        let is_other = |seat: usize| Some(seat) != own;
        match event {
            Event::Proposal { leader, team } if is_other(leader) => {
                self.weigh_proposal(leader, team);
            }
            Event::Vote(approvals) => {
                for voter in (0..self.table.board.players()).filter(|&voter| is_other(voter)) {
                    self.weigh_vote(voter, approvals);
                }
            }
            Event::Fails(fails) => self.weigh_mission(fails),
            Event::Claim(seat, Secret::Side { target, is_evil }) => {
                self.weigh_claim(seat, target, is_evil);
            }
            Event::Note(seat, secret) if !is_other(seat) => match secret {
                Secret::MissionCard { is_fail } => {
                    self.own_card = Some(is_fail);
                    self.sides
                        .retain(|(side, _)| !is_fail || side.evil.contains(seat));
                }
                Secret::Side { target, is_evil } => self
                    .sides
                    .retain(|(side, _)| side.evil.contains(target) == is_evil),
                _ => {}
            },
            // The roles are shown next, so whom the assassin names is not weighed.
            Event::Naming {
                power: Power::Assassination,
                seat,
                ..
            } => match self.table.board.game.chosen_assassin() {
                Some(role) => self.give(seat, role),
                None => self.sides.retain(|(side, _)| side.evil.contains(seat)),
            },
            _ => {}
        }
        self.table.apply(event);
    }

    fn beliefs(&self) -> Option<Beliefs> {
        Posterior::new(self).beliefs()
    }

    fn position(&self, has_claims: bool) -> Option<Position> {
        self.table.board.decision()?;
        Position::new(self, has_claims)
    }
}
