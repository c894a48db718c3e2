//! The exact posterior over the deals and the hidden cards: a forward pass for each deal.

use subrosa_core::Game;
use subrosa_games::secret_hitler::{Hand, Phase, Role};
use subrosa_games::{Seats, SecretHitler};

use super::Deal;
use super::board::{Board, Edge, Follower};
use super::deal::{ROLES, knows_team, role_named};
use super::habits::{SideClaim, Table};
use super::playout::Position;
use super::record::Record;
use super::session::{Session, Step, is_mixed};
use super::world::World;
use crate::beliefs::KeyRole;
use crate::log::event::{Event, Power, Secret};
use crate::model::{Evidence, Features};
use crate::reading::WIDEST_GAP;
use crate::{Beliefs, MOST_SEATS, Model, Player, reading};

#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub(super) board: Board,
    pub(super) record: Record,
    /// The seat whose view this is, or `None` for an onlooker.
    pub(super) own: Option<usize>,
    pub(super) chain: Chain,
}

/// The weights of the deals, and of the worlds under each.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub(super) model: Model,
    /// Each deal that is left, and its log-likelihood.
    pub(super) deals: Vec<(Deal, f64)>,
    /// For each deal in turn, the probability of each world.
    pub(super) cards: Vec<f64>,
    pub(super) worlds: usize,
}

impl Chain {
    pub(super) fn new(model: &Model, deals: impl Iterator<Item = Deal>) -> Self {
        let deals: Vec<_> = deals.map(|deal| (deal, 0.0)).collect();
        Self {
            model: model.clone(),
            cards: vec![1.0; deals.len()],
            deals,
            worlds: 1,
        }
    }

    /// Moves each deal's total over the worlds into its log-likelihood.
    fn normalize(&mut self) {
        for ((_, log), cards) in self
            .deals
            .iter_mut()
            .zip(self.cards.chunks_mut(self.worlds))
        {
            let total: f64 = cards.iter().sum();
            *log += libm::log(total);
            for weight in cards {
                // A world that the rules allow never becomes impossible by underflow.
                *weight = (*weight / total).max(1e-100);
            }
        }
    }

    fn retain(&mut self, fits: impl Fn(Deal) -> bool) {
        if self.deals.iter().all(|&(deal, _)| fits(deal)) {
            return;
        }
        let rows = self.deals.iter().zip(self.cards.chunks(self.worlds));
        let kept = rows.filter(|((deal, _), _)| fits(*deal));
        self.cards = kept.flat_map(|(_, cards)| cards).copied().collect();
        self.deals.retain(|&(deal, _)| fits(deal));
    }

    fn add(&mut self, evidence: impl Fn(Deal) -> f64) {
        for (deal, log) in &mut self.deals {
            *log += evidence(*deal);
        }
    }

    /// Each deal's weight, of at most 1.
    pub(super) fn weights(&self) -> impl Iterator<Item = (Deal, f64)> {
        let logs = self.deals.iter().map(|&(_, log)| log);
        let greatest = logs.fold(f64::MIN, f64::max);
        let least = -WIDEST_GAP * MOST_SEATS as f64;
        let deals = self.deals.iter();
        deals.map(move |&(deal, log)| (deal, libm::exp((log - greatest).max(least))))
    }
}

impl Follower for Chain {
    fn branch(&mut self, edges: &[Edge], count: usize) {
        let mut next = vec![0.0; self.deals.len() * count];
        for (old, new) in self.cards.chunks(self.worlds).zip(next.chunks_mut(count)) {
            for edge in edges {
                new[edge.to] += old[edge.from] * edge.chance;
            }
        }
        self.cards = next;
        self.worlds = count;
    }

    fn weigh(&mut self, session: &Session, step: Step, worlds: &[World]) {
        let model = &self.model;
        // For each pair of roles in government, the step's factor in each world.
        let mut factors: [[Option<Vec<f64>>; 3]; 3] = Default::default();
        for ((deal, _), cards) in self.deals.iter().zip(self.cards.chunks_mut(self.worlds)) {
            let roles = [session.president, session.chancellor].map(|seat| deal.role(seat));
            let factor = |world| {
                let mut evidence = Evidence::new(model);
                session.show(step, world, roles, &mut evidence);
                libm::exp(evidence.sum)
            };
            let factors = factors[roles[0] as usize][roles[1] as usize]
                .get_or_insert_with(|| worlds.iter().map(factor).collect());
            for (weight, factor) in cards.iter_mut().zip(factors) {
                *weight *= *factor;
            }
        }
    }
}

impl Reading {
    pub(crate) fn new(
        model: &Model,
        game: SecretHitler,
        player: Option<&Player>,
    ) -> Result<Self, String> {
        let own = player.map(|player| player.seat);
        let mut chain = Chain::new(model, Deal::all(game));
        if let Some(player) = player {
            let role = role_named(&player.role)?;
            let shown = game.fascists() * usize::from(knows_team(game, role));
            chain.retain(|deal| deal.role(player.seat) == role);
            if let Some(seen) = player.seen() {
                player.check_sight(seen, shown)?;
                chain.retain(|deal| shown == 0 || deal.evil() == seen.with(player.seat));
            }
            if let Some(hitler) = player.hitler {
                if role != Role::Fascist {
                    return Err("only a fascist is told who is Hitler".to_owned());
                }
                chain.retain(|deal| deal.hitler == hitler);
                if chain.deals.is_empty() {
                    return Err("Hitler must be one of the seats that the player sees".to_owned());
                }
            }
        }
        Ok(Self {
            board: Board::new(game, own.unwrap_or(0)),
            record: Record::default(),
            own,
            chain,
        })
    }

    /// The same before any event, but for a game in which the first seat is the first president.
    pub(crate) fn led_by_the_first_seat(self) -> Self {
        let board = Board::new(self.board.game, 0);
        Self { board, ..self }
    }

    pub(crate) fn president(&self) -> usize {
        self.board.state().president()
    }

    /// The president's hand, once the player has noted it.
    pub(crate) fn drawn(&self) -> Hand {
        self.board.worlds[0].drawn
    }

    fn weigh_vote(&mut self, ja: Seats) {
        let table = Table {
            game: self.board.game,
            state: self.board.state(),
            record: &self.record,
        };
        for voter in table
            .state
            .alive()
            .iter()
            .filter(|&seat| Some(seat) != self.own)
        {
            // By the roles of the voter, the president and the chancellor.
            let mut known = [[[None; 3]; 3]; 3];
            for (deal, log) in &mut self.chain.deals {
                let roles = table.roles(*deal, voter);
                let [own, first, second] = roles.map(|role| role as usize);
                *log += *known[own][first][second].get_or_insert_with(|| {
                    let mut evidence = Evidence::new(&self.chain.model);
                    table.show_ballot(&self.chain.model, voter, roles, ja, &mut evidence);
                    evidence.sum
                });
            }
        }
    }

    fn weigh_naming(&mut self, power: Power, seat: usize, chosen: usize) {
        let game = self.board.game;
        let world = if self.board.has_started {
            self.board.worlds[0]
        } else {
            World::new(game, seat)
        };
        let table = Table {
            game,
            state: &world.state,
            record: &self.record,
        };
        let targets = world.targets(game);
        let model = self.chain.model.clone();
        let (decider, _) = table.naming(power, Role::Liberal, chosen, Role::Liberal);
        // By the president's role, then the target, then its role.
        let odds = ROLES.map(|own| {
            let of_target = |target| {
                ROLES.map(|role| {
                    let (decider, option) = table.naming(power, own, target, role);
                    model.odds(decider, option.values().as_ref())
                })
            };
            (0..game.num_players()).map(of_target).collect::<Vec<_>>()
        });
        self.chain.add(|deal| {
            let odds =
                |target: usize| odds[deal.role(seat) as usize][target][deal.role(target) as usize];
            let total: f64 = targets.iter().map(odds).sum();
            model.evidence(decider.0, odds(chosen) / total)
        });
    }

    /// Keeps the deals that fit whom the game did and did not end on.
    pub(super) fn deduce_hitler(&mut self) {
        let Board {
            cleared, hitler, ..
        } = self.board;
        self.chain.retain(|deal| {
            !cleared.contains(deal.hitler) && hitler.is_none_or(|seat| seat == deal.hitler)
        });
    }

    /// Each hand that the player may hold, with its weight, if they are to choose from one.
    fn hands(&self) -> Option<Vec<(Hand, f64)>> {
        let seat = self.own.filter(|_| !self.board.is_over())?;
        let state = self.board.state();
        let mut reading = self.clone();
        let is_president = match state.phase() {
            Phase::Discard if seat == state.president() => true,
            Phase::Discard | Phase::Enact | Phase::MustEnact if seat == state.chancellor() => false,
            Phase::Veto if seat == state.president() => false,
            _ => return None,
        };
        if !is_president {
            reading.board.discard(&mut reading.chain).ok()?;
        }
        let chain = &reading.chain;
        let mut hands: Vec<(Hand, f64)> = Vec::new();
        for ((_, weight), cards) in chain.weights().zip(chain.cards.chunks(chain.worlds)) {
            for (world, share) in reading.board.worlds.iter().zip(cards) {
                let hand = if is_president {
                    world.drawn
                } else {
                    world.passed
                };
                match hands.iter_mut().find(|(known, _)| *known == hand) {
                    Some((_, total)) => *total += weight * share,
                    None => hands.push((hand, weight * share)),
                }
            }
        }
        Some(hands)
    }
}

impl reading::Reading for Reading {
    type Position = Position;

    fn observe(&mut self, event: Event) {
        // A player's own choices of people tell them nothing. Their claims stand in for any notes
        // that they did not make.
        let own = self.own;
        let is_other = |seat: usize| Some(seat) != own;
        match event {
            Event::Note(seat, _) if is_other(seat) => return,
            Event::Note(_, Secret::Side { target, is_evil }) => {
                self.chain
                    .retain(|deal| deal.evil().contains(target) == is_evil);
            }
            Event::Vote(ja) => self.weigh_vote(ja),
            Event::Naming {
                power,
                seat,
                target,
            } if is_other(seat) => self.weigh_naming(power, seat, target),
            Event::Claim(seat, Secret::Side { target, is_evil }) => {
                let model = self.chain.model.clone();
                self.chain.add(|deal| {
                    let (decider, claim) = SideClaim::of_investigation(deal, seat, target);
                    model.evidence_of(is_evil, decider, &claim)
                });
            }
            _ => {}
        }
        let before = *self.board.state();
        if self.board.apply(event, &mut self.chain).is_err() {
            self.chain.retain(|_| false);
        }
        // A vote and a naming leave each deal's total at 1.
        if !matches!(event, Event::Vote(_) | Event::Naming { .. }) {
            self.chain.normalize();
        }
        self.record.add(event, &before, self.board.session.as_ref());
        self.deduce_hitler();
    }

    fn beliefs(&self) -> Option<Beliefs> {
        let players = self.board.game.num_players();
        let mut teams: Vec<(Seats, f64)> = Vec::new();
        let mut hitler = vec![0.0; players];
        for (deal, weight) in self.chain.weights() {
            match teams.last_mut() {
                Some((evil, total)) if *evil == deal.evil() => *total += weight,
                _ => teams.push((deal.evil(), weight)),
            }
            hitler[deal.hitler] += weight;
        }
        Beliefs::from_weights(players, teams, Some((KeyRole::Hitler, hitler)))
    }

    fn position(&self, has_claims: bool) -> Option<Position> {
        if self.board.is_over() {
            return None;
        }
        Position::new(self, has_claims)
    }

    fn possible_hands(&self) -> Vec<(Event, f64)> {
        let (Some(seat), Some(mut hands)) = (self.own, self.hands()) else {
            return Vec::new();
        };
        if hands.len() == 1 {
            return Vec::new();
        }
        let has_choice = |&(hand, _): &(Hand, f64)| is_mixed(hand);
        hands.sort_by(|a, b| has_choice(b).cmp(&has_choice(a)).then(b.1.total_cmp(&a.1)));
        let total: f64 = hands.iter().map(|&(_, weight)| weight).sum();
        let secret = match self.board.state().phase() {
            Phase::Veto => Secret::Passed,
            _ => Secret::Hand,
        };
        let note = |(hand, weight)| (Event::Note(seat, secret(hand)), weight / total);
        hands.into_iter().map(note).collect()
    }
}
