//! Games of Secret Hitler played out by the model, from one player's situation.

use subrosa_core::{Game, Random, Turn, Weighted};
use subrosa_games::secret_hitler::{Action, Hand, Phase, Policy, Role};
use subrosa_games::{Seats, SecretHitler};

use super::habits::{SideClaim, Table};
use super::record::Record;
use super::session::{Government, PolicyChoice, Session, Step, is_mixed};
use super::world::{World, kinds, naming, target_of};
use super::{Deal, Reading};
use crate::log::event::{Event, Power, Secret, hand_of};
use crate::log::names::Names;
use crate::model::Decider;
use crate::{Model, reading};

/// Under Reinhardt's rules vetoes can go on for ever. A playout this long counts as a loss.
const MOST_MOVES: usize = 2_000;

pub(crate) struct Position {
    model: Model,
    game: SecretHitler,
    seat: usize,
    record: Record,
    session: Option<Session>,
    worlds: Vec<World>,
    /// Each deal with the index of a world.
    secrets: Weighted<(Deal, usize)>,
    /// A seat that was just elected or executed, which ends the game if it is Hitler.
    tested: Option<usize>,
    has_claims: bool,
}

/// One game under way, whose deal and cards are known.
struct Playout<'a> {
    model: &'a Model,
    game: SecretHitler,
    deal: Deal,
    world: World,
    record: Record,
    session: Option<Session>,
    /// The side that has won by Hitler's fate: whether it is the liberals.
    decided: Option<bool>,
    has_claims: bool,
}

impl Position {
    pub(super) fn new(reading: &Reading, has_claims: bool) -> Option<Self> {
        let seat = reading.own?;
        let mut reading = reading.clone();
        let state = *reading.board.state();
        if state.phase() == Phase::Discard && seat == state.chancellor() {
            reading.board.discard(&mut reading.chain).ok()?;
        }
        // A player has a move only if the game goes on. Hitler, once elected, knows that it does not.
        let mut going_on = reading.clone();
        going_on.board.play_on();
        going_on.deduce_hitler();
        let mover = reading.board.game.turn(reading.board.state());
        if mover == Turn::Player(seat) && !going_on.chain.deals.is_empty() {
            reading = going_on;
        }
        let chain = &reading.chain;
        let mut secrets = Vec::new();
        for ((deal, weight), cards) in chain.weights().zip(chain.cards.chunks(chain.worlds)) {
            let shares = cards.iter().enumerate();
            secrets.extend(shares.map(|(world, share)| ((deal, world), weight * share)));
        }
        Some(Self {
            model: chain.model.clone(),
            game: reading.board.game,
            seat,
            record: reading.record,
            session: reading.board.session,
            secrets: Weighted::new(secrets)?,
            tested: reading.board.tested,
            worlds: reading.board.worlds,
            has_claims,
        })
    }

    fn playout(&self, (deal, world): (Deal, usize)) -> Playout<'_> {
        let world = self.worlds[world];
        let is_found = self.tested == Some(deal.hitler);
        Playout {
            model: &self.model,
            game: self.game,
            deal,
            world,
            record: self.record,
            session: self.session,
            decided: is_found.then(|| !world.state.alive().contains(deal.hitler)),
            has_claims: self.has_claims,
        }
    }
}

impl Playout<'_> {
    fn table(&self) -> Table<'_> {
        Table {
            game: self.game,
            state: &self.world.state,
            record: &self.record,
        }
    }

    fn government(&self, session: &Session) -> Government {
        [session.president, session.chancellor].map(|seat| self.deal.role(seat))
    }

    fn support(&self, voter: usize) -> f64 {
        let (decider, ballot) = self
            .table()
            .ballot(voter, self.table().roles(self.deal, voter));
        self.model.chance_of(true, decider, &ballot)
    }

    /// The moves of `seat` in the decision under way, each with the model's probability.
    fn options(&self, seat: usize) -> Vec<(Action, f64)> {
        let Self { model, world, .. } = self;
        let either = |yes, no, chance: f64| vec![(yes, chance), (no, 1.0 - chance)];
        let phase = world.state.phase();
        if self.decided.is_some() || !world.state.alive().contains(seat) {
            return Vec::new();
        } else if phase == Phase::Vote {
            return either(Action::Ja, Action::Nein, self.support(seat));
        } else if self.game.turn(&world.state) != Turn::Player(seat) {
            return Vec::new();
        } else if let Some(power) = world.power() {
            let targets = world.targets(self.game);
            let (decider, options) = self.table().namings(power, self.deal, targets);
            let actions = targets.iter().map(|target| naming(power, target));
            return actions.zip(model.chances(decider, &options)).collect();
        }
        let Some(session) = &self.session else {
            return Vec::new();
        };
        let roles = self.government(session);
        match phase {
            Phase::Discard => self
                .discards(world.drawn, session.discard(world, roles))
                .map(|(card, chance)| (Action::Discard(card, 0), chance))
                .collect(),
            Phase::Veto => {
                let (decider, choice) = session.answer(world, roles);
                let accepts = model.chance_of(true, decider, &choice);
                either(Action::AcceptVeto, Action::RefuseVeto, accepts)
            }
            _ => {
                let mut options = Vec::new();
                let mut enacts = 1.0;
                if phase == Phase::Enact && session.allows_veto() {
                    let (decider, choice) = session.veto(world, roles);
                    enacts = model.chance_of(false, decider, &choice);
                    options.push((Action::Veto, 1.0 - enacts));
                }
                for (card, chance) in self.discards(world.passed, session.enactment(world, roles)) {
                    let left = crate::log::event::without(world.passed, card);
                    options.extend(
                        kinds(left).map(|policy| (Action::Enact(policy, 0), enacts * chance)),
                    );
                }
                options
            }
        }
    }

    /// Each kind of card that can be discarded from `hand`, with its probability.
    fn discards(
        &self,
        hand: Hand,
        (decider, choice): (Decider, PolicyChoice),
    ) -> impl Iterator<Item = (Policy, f64)> {
        kinds(hand).map(move |card| {
            let chance = if is_mixed(hand) {
                self.model
                    .chance_of(card == Policy::Liberal, decider, &choice)
            } else {
                1.0
            };
            (card, chance)
        })
    }

    /// Plays the next move of chance, of a seat, or of all the voters. `given` is a fixed move.
    fn advance(&mut self, given: Option<(usize, Action)>, random: &mut Random) {
        if self.world.state.phase() == Phase::Vote {
            // A number is drawn for a fixed vote too, so that playouts of both votes stay in step.
            let votes_ja = |&voter: &usize| {
                let by_habit = random.unit() < self.support(voter);
                match given {
                    Some((seat, action)) if seat == voter => action == Action::Ja,
                    _ => by_habit,
                }
            };
            let ja = self.world.state.alive().iter().filter(votes_ja).collect();
            return self.vote(ja);
        }
        let options = match (given, self.game.turn(&self.world.state)) {
            (Some((_, action)), _) => vec![(action, 1.0)],
            (None, Turn::Player(seat)) => self.options(seat),
            (None, _) => self.world.outcomes(self.game).collect(),
        };
        let drawn = random.index(options.iter().map(|&(_, chance)| chance));
        self.play(options[drawn].0, random);
    }

    fn vote(&mut self, ja: Seats) {
        let before = self.world.state;
        self.world.vote(self.game, ja);
        self.record.add(Event::Vote(ja), &before, None);
        if self.world.state.phase() == Phase::Draw {
            self.session = Some(Session::new(self.game, &before, self.session.is_none()));
            if before.is_hitler_zone() && before.chancellor() == self.deal.hitler {
                self.decided = Some(false);
            }
        }
    }

    fn play(&mut self, action: Action, random: &mut Random) {
        let before = self.world;
        self.world.play(self.game, action);
        if let (Some(power), Some(target)) = (before.power(), target_of(action)) {
            let seat = before.state.president();
            let event = Event::Naming {
                power,
                seat,
                target,
            };
            self.record.add(event, &before.state, None);
            if power == Power::Execution && target == self.deal.hitler {
                self.decided = Some(true);
            } else if power == Power::Investigation && self.has_claims {
                let (decider, claim) = SideClaim::of_investigation(self.deal, seat, target);
                let is_evil = random.unit() < self.model.chance_of(true, decider, &claim);
                let claim = Event::Claim(seat, Secret::Side { target, is_evil });
                self.record.add(claim, &before.state, None);
            }
        } else if let (Action::Enact(policy, _), Some(mut session)) = (action, self.session) {
            session.record(Step::Enactment(policy));
            self.record
                .add(Event::Enactment(policy), &before.state, None);
            if self.has_claims {
                self.claim_hands(session, random);
            }
        }
    }

    fn claim_hands(&mut self, mut session: Session, random: &mut Random) {
        let roles = self.government(&session);
        let (decider, claims) = session.presidents_claims(&self.world, roles);
        let drawn = random.index(self.model.chances(decider, &claims)) as u8;
        session.record(Step::PresidentsClaim(drawn));
        let (decider, claims) = session.chancellors_claims(&self.world, roles);
        let passed = random.index(self.model.chances(decider, &claims)) as u8;
        session.record(Step::ChancellorsClaim(passed));
        let claim = Event::Claim(session.chancellor, Secret::Hand(hand_of(passed, 2)));
        self.record.add(claim, &self.world.state, Some(&session));
    }

    /// Whether the liberals have won, once a side has.
    fn winner(&self) -> Option<bool> {
        let state = &self.world.state;
        // With the roles face down every seat counts as a liberal.
        let by_policies = || self.game.payoff(state, 0).to_f64() > 0.0;
        let is_over = self.game.turn(state) == Turn::Terminal;
        self.decided.or_else(|| is_over.then(by_policies))
    }
}

impl reading::Position for Position {
    type Action = Action;

    fn moves(&self) -> Vec<Action> {
        let options = self.playout(self.secrets.items()[0]).options(self.seat);
        options.into_iter().map(|(action, _)| action).collect()
    }

    fn habits(&self, random: &mut Random) -> Vec<f64> {
        let options = self.playout(*self.secrets.draw(random)).options(self.seat);
        options.into_iter().map(|(_, chance)| chance).collect()
    }

    fn play_out(&self, first: Option<Action>, random: &mut Random) -> bool {
        let mut playout = self.playout(*self.secrets.draw(random));
        let mut given = first.map(|action| (self.seat, action));
        for _ in 0..MOST_MOVES {
            if let Some(liberals_win) = playout.winner() {
                return liberals_win == (playout.deal.role(self.seat) == Role::Liberal);
            }
            playout.advance(given.take(), random);
        }
        false
    }

    fn affordable_playouts(&self) -> u64 {
        100_000 / self.game.num_players() as u64
    }

    fn label(&self, action: Action, names: &Names) -> String {
        let verb = match action {
            Action::Nominate(_) => "nominate",
            Action::Investigate(_) => "investigate",
            Action::SpecialElection(_) => "elect",
            _ => "execute",
        };
        match target_of(action) {
            Some(target) => format!("{verb} {}", names.short(target)),
            None => action.to_string(),
        }
    }
}
