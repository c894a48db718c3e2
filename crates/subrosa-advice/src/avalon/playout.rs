//! Games of Avalon played out by the model, from one player's situation.

use subrosa_core::{Random, Weighted};
use subrosa_games::Seats;
use subrosa_games::voting::{Action, Decision};

use super::deal::only;
use super::habits::{Assassination, MissionCard, Proposal, Vote};
use super::posterior::Posterior;
use super::table::Table;
use super::{Deal, Reading};
use crate::log::event::{Event, Power, Secret};
use crate::log::names::Names;
use crate::model::{Decider, Habit};
use crate::secret_hitler::habits::SideClaim;
use crate::{Model, reading};

pub(crate) struct Position {
    model: Model,
    table: Table,
    seat: usize,
    /// The card that the player has noted on the mission under way.
    own_card: Option<Action>,
    posterior: Posterior,
    deals: Weighted<Deal>,
    has_claims: bool,
}

/// One game under way, whose deal is known.
struct Playout<'a> {
    model: &'a Model,
    table: &'a Table,
    deal: Deal,
}

impl Position {
    pub(super) fn new(reading: &Reading, has_claims: bool) -> Option<Self> {
        let seat = reading.own?;
        let posterior = Posterior::new(reading);
        let mut deals = Vec::new();
        posterior.each_deal(|deal, weight| {
            if weight > 0.0 {
                deals.push((deal, weight));
            }
        });
        let card = |is_fail| {
            if is_fail {
                Action::Fail
            } else {
                Action::Succeed
            }
        };
        Some(Self {
            model: reading.model.clone(),
            table: reading.table.clone(),
            seat,
            own_card: reading.own_card.map(card),
            posterior,
            deals: Weighted::new(deals)?,
            has_claims,
        })
    }

    fn draw(&self, random: &mut Random) -> Deal {
        let deal = *self.deals.draw(random);
        self.posterior.complete(deal, random)
    }
}

impl Playout<'_> {
    /// The moves of `seat` in the decision under way, each with the model's probability.
    fn options(&self, seat: usize) -> Vec<(Action, f64)> {
        let Self { model, table, deal } = *self;
        let board = &table.board;
        let either = |yes, no, chance: f64| vec![(yes, chance), (no, 1.0 - chance)];
        match board.decision() {
            Some(Decision::Proposal) if seat == board.mover() => {
                let (kind, sight) = deal.sight(seat);
                let teams = Proposal::all(table, seat, sight);
                let chances = model.chances(Decider(Habit::Proposal, kind as usize), &teams);
                let actions = teams.iter().map(|option| Action::Propose(option.team));
                actions.zip(chances).collect()
            }
            Some(Decision::Vote) => either(Action::Approve, Action::Reject, self.approval(seat)),
            Some(Decision::Card) if board.team.intersection(deal.evil).contains(seat) => {
                either(Action::Fail, Action::Succeed, self.sabotage(seat))
            }
            Some(Decision::Card) if board.team.contains(seat) => vec![(Action::Succeed, 1.0)],
            // No game on record has the Lady of the Lake, so the model picks its target uniformly.
            Some(Decision::Inspection) if seat == board.mover() => {
                let actions = board.actions();
                let chance = 1.0 / actions.len() as f64;
                actions.into_iter().map(|action| (action, chance)).collect()
            }
            Some(Decision::Assassination) if deal.assassins(&board.game).contains(seat) => {
                let targets = Assassination::all(table, deal, seat);
                let chances = model.chances(Decider(Habit::Assassination, 0), &targets);
                let action = |option: &Assassination| Action::Assassinate(option.target as u8);
                targets.iter().map(action).zip(chances).collect()
            }
            _ => Vec::new(),
        }
    }

    fn approval(&self, voter: usize) -> f64 {
        let (kind, sight) = self.deal.sight(voter);
        Vote::new(self.table, voter, sight).chance(self.model, kind)
    }

    fn sabotage(&self, seat: usize) -> f64 {
        let (decider, card) = MissionCard::new(self.table, self.deal, seat);
        self.model.chance_of(true, decider, &card)
    }

    /// The next event. `given` is a seat whose move in it is fixed.
    fn next(&self, given: Option<(usize, Action)>, random: &mut Random) -> Option<Event> {
        let board = &self.table.board;
        // A number is drawn for a fixed move too, so that playouts of different moves stay in step.
        let mut those_who = |seats: Seats, yes: Action, chance: &dyn Fn(usize) -> f64| -> Seats {
            let does = |&seat: &usize| {
                let by_habit = random.unit() < chance(seat);
                match given {
                    Some((fixed, action)) if fixed == seat => action == yes,
                    _ => by_habit,
                }
            };
            seats.iter().filter(does).collect()
        };
        let seat = match board.decision()? {
            Decision::Vote => {
                let chance = |seat| self.approval(seat);
                let approvals = those_who(board.everyone(), Action::Approve, &chance);
                return Some(Event::Vote(approvals));
            }
            Decision::Card => {
                let able = board.team.intersection(self.deal.evil);
                let failers = those_who(able, Action::Fail, &|seat| self.sabotage(seat));
                return Some(Event::Fails(failers.len()));
            }
            Decision::Assassination => self.deal.assassins(&board.game).iter().next()?,
            _ => board.mover(),
        };
        let (seat, action) = given.unwrap_or_else(|| {
            let options = self.options(seat);
            let drawn = random.index(options.iter().map(|&(_, chance)| chance));
            (seat, options[drawn].0)
        });
        let naming = |power, target: u8| Event::Naming {
            power,
            seat,
            target: target.into(),
        };
        match action {
            Action::Propose(team) => Some(Event::Proposal { leader: seat, team }),
            Action::Inspect(target) => Some(naming(Power::Investigation, target)),
            Action::Assassinate(target) => Some(naming(Power::Assassination, target)),
            _ => None,
        }
    }
}

impl reading::Position for Position {
    type Action = Action;

    fn moves(&self) -> Vec<Action> {
        if self.own_card.is_some() {
            return Vec::new();
        }
        // The player's role is the same in every deal, and so are their moves.
        let playout = Playout {
            model: &self.model,
            table: &self.table,
            deal: self.draw(&mut Random::new(0)),
        };
        let options = playout.options(self.seat).into_iter();
        options.map(|(action, _)| action).collect()
    }

    fn habits(&self, random: &mut Random) -> Vec<f64> {
        let playout = Playout {
            model: &self.model,
            table: &self.table,
            deal: self.draw(random),
        };
        let options = playout.options(self.seat).into_iter();
        options.map(|(_, chance)| chance).collect()
    }

    /// A good leader should also try the teams that are likeliest to be clean.
    fn merits(&self) -> Option<Vec<f64>> {
        let beliefs = self.posterior.beliefs()?;
        let safety = |action| match action {
            Action::Propose(team) if !self.deals.items()[0].evil.contains(self.seat) => {
                let clean = |(evil, _): &&(Seats, f64)| evil.intersection(team).is_empty();
                Some(
                    beliefs
                        .teams()
                        .iter()
                        .filter(clean)
                        .map(|team| team.1)
                        .sum::<f64>(),
                )
            }
            _ => None,
        };
        self.moves().into_iter().map(safety).collect()
    }

    fn play_out(&self, first: Option<Action>, random: &mut Random) -> bool {
        let deal = self.draw(random);
        let model = &self.model;
        let mut table = self.table.clone();
        let mut given = first.or(self.own_card).map(|action| (self.seat, action));
        let mut merlin_lives = true;
        loop {
            let playout = Playout {
                model,
                table: &table,
                deal,
            };
            let Some(event) = playout.next(given.take(), random) else {
                break;
            };
            table.apply(event);
            match event {
                Event::Naming {
                    power: Power::Assassination,
                    target,
                    ..
                } => merlin_lives = deal.merlin != only(target),
                Event::Naming { seat, target, .. } if self.has_claims => {
                    let (decider, claim) = SideClaim::of_the_lady(deal.evil, seat, target);
                    let is_evil = random.unit() < model.chance_of(true, decider, &claim);
                    table.apply(Event::Claim(seat, Secret::Side { target, is_evil }));
                }
                _ => {}
            }
        }
        let (passes, _) = table.board.state.score();
        let good_wins = passes == table.board.game.table().majority() && merlin_lives;
        good_wins != deal.evil.contains(self.seat)
    }

    /// Most of a playout's time goes to weighing the teams, whose number doubles with each seat.
    fn affordable_playouts(&self) -> u64 {
        1_400_000 / (54 + (1 << self.table.board.players()) / 2)
    }

    fn label(&self, action: Action, names: &Names) -> String {
        match action {
            Action::Propose(team) => format!("propose {}", names.list(team)),
            Action::Inspect(seat) => format!("inspect {}", names.short(seat.into())),
            Action::Assassinate(seat) => format!("assassinate {}", names.short(seat.into())),
            _ => subrosa_core::Game::action_label(&*self.table.board.game, action),
        }
    }
}
