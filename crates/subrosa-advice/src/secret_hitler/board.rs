//! A game followed through the real rules, in every way that the hidden cards may lie.
//!
//! Those ways are the states of a hidden Markov chain, of which there are at most a few hundred.

use subrosa_games::secret_hitler::{Action, Phase, State};
use subrosa_games::{Seats, SecretHitler};

use super::session::{Session, Step};
use super::world::{World, kinds, naming};
use crate::log::event::{Event, Power, Secret, size};

#[derive(Clone, Debug)]
pub(super) struct Board {
    pub(super) game: SecretHitler,
    /// There is always one, and all have the same public part.
    pub(super) worlds: Vec<World>,
    /// Until the first nomination, any seat may be the first president.
    pub(super) has_started: bool,
    /// That of the latest government that was elected.
    pub(super) session: Option<Session>,
    /// A seat that was just elected or executed, which ends the game if it is Hitler.
    pub(super) tested: Option<usize>,
    /// The seats that play went on after, and the seat that it ended on.
    pub(super) cleared: Seats,
    pub(super) hitler: Option<usize>,
}

/// A step of the chain from one world to another, by their indexes, and chance's part in it.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) chance: f64,
}

/// Something that keeps a weight for each world.
pub(super) trait Follower {
    /// The worlds are replaced by `count` new ones.
    fn branch(&mut self, edges: &[Edge], count: usize);

    /// The government took this step, whose probability depends on the world and on their roles.
    fn weigh(&mut self, session: &Session, step: Step, worlds: &[World]);
}

impl Follower for () {
    fn branch(&mut self, _: &[Edge], _: usize) {}

    fn weigh(&mut self, _: &Session, _: Step, _: &[World]) {}
}

/// No way that the cards may lie fits an event.
pub(super) struct NoSuchCards;

impl Board {
    pub(super) fn new(game: SecretHitler, first_president: usize) -> Self {
        Self {
            game,
            worlds: vec![World::new(game, first_president)],
            has_started: false,
            session: None,
            tested: None,
            cleared: Seats::default(),
            hitler: None,
        }
    }

    /// A state whose public part is the true one.
    pub(super) fn state(&self) -> &State {
        &self.worlds[0].state
    }

    pub(super) fn is_over(&self) -> bool {
        self.hitler.is_some() || matches!(self.state().phase(), Phase::Over(_))
    }

    /// Takes it that the seat just elected or executed is not Hitler.
    pub(super) fn play_on(&mut self) {
        if let Some(seat) = self.tested.take() {
            self.cleared = self.cleared.with(seat);
        }
    }

    /// Plays an event that is in turn. After an error the board is of no more use.
    pub(super) fn apply(
        &mut self,
        event: Event,
        follower: &mut impl Follower,
    ) -> Result<(), NoSuchCards> {
        if let Event::HitlerElected | Event::HitlerExecuted = event {
            self.hitler = self.tested.take();
            return Ok(());
        }
        // Talk does not show that the game goes on, but cards in a new government's hands do.
        let goes_on = match event {
            Event::Note(_, Secret::Hand(_) | Secret::Passed(_)) => {
                self.state().phase() == Phase::Discard
            }
            Event::Claim(..) | Event::Note(..) => false,
            _ => true,
        };
        if goes_on {
            self.play_on();
        }
        let game = self.game;
        match event {
            Event::Naming {
                power,
                seat,
                target,
            } => {
                if !self.has_started {
                    self.worlds = vec![World::new(game, seat)];
                    self.has_started = true;
                }
                self.play(naming(power, target));
                self.tested = (power == Power::Execution).then_some(target);
            }
            Event::Vote(ja) => self.vote(ja),
            Event::Chaos(policy) => self.branch(follower, |world, next| {
                let fitting = world
                    .outcomes(game)
                    .find(|&(card, _)| card == Action::Chaos(policy));
                next.extend(fitting.map(|(card, chance)| (world.after(game, card), chance)));
            })?,
            Event::VetoProposed => self.propose_veto(follower)?,
            Event::VetoAccepted => self.answer_veto(Action::AcceptVeto, follower)?,
            Event::VetoRefused => self.answer_veto(Action::RefuseVeto, follower)?,
            Event::Enactment(policy) => {
                self.discard(follower)?;
                self.keep(follower, |world| {
                    kinds(world.passed).any(|card| card == policy)
                })?;
                if self.state().phase() == Phase::Enact {
                    self.take(Step::Veto(false), follower);
                }
                self.take(Step::Enactment(policy), follower);
                self.play(Action::Enact(policy, 0));
            }
            Event::Claim(seat, secret) => {
                if let Some(step) = self.session.and_then(|session| session.claim(seat, secret)) {
                    self.take(step, follower);
                }
            }
            Event::Note(_, Secret::Hand(hand)) if size(hand) == 3 => {
                self.keep(follower, |world| world.drawn == hand)?;
            }
            Event::Note(_, Secret::Hand(hand) | Secret::Passed(hand)) => {
                self.discard(follower)?;
                self.keep(follower, |world| world.passed == hand)?;
            }
            Event::Note(_, Secret::Peek(top)) => {
                self.keep(follower, |world| world.peeked == Some(top))?;
            }
            _ => {}
        }
        self.settle(follower)
    }

    fn play(&mut self, action: Action) {
        for world in &mut self.worlds {
            world.play(self.game, action);
        }
    }

    fn vote(&mut self, ja: Seats) {
        for world in &mut self.worlds {
            world.vote(self.game, ja);
        }
        let state = *self.state();
        if state.phase() == Phase::Draw {
            self.session = Some(Session::new(self.game, &state, self.session.is_none()));
            self.tested = state.is_hitler_zone().then(|| state.chancellor());
        }
    }

    /// Lets the president discard, unless that is done.
    pub(super) fn discard(&mut self, follower: &mut impl Follower) -> Result<(), NoSuchCards> {
        if self.state().phase() != Phase::Discard {
            return Ok(());
        }
        let game = self.game;
        self.branch(follower, |world, next| {
            let discards = kinds(world.drawn).map(|card| Action::Discard(card, 0));
            next.extend(discards.map(|discard| (world.after(game, discard), 1.0)));
        })?;
        self.take(Step::Discard, follower);
        Ok(())
    }

    /// Lets the chancellor propose a veto, unless that is done.
    fn propose_veto(&mut self, follower: &mut impl Follower) -> Result<(), NoSuchCards> {
        self.discard(follower)?;
        if self.state().phase() == Phase::Enact {
            self.take(Step::Veto(true), follower);
            self.play(Action::Veto);
        }
        Ok(())
    }

    fn answer_veto(
        &mut self,
        answer: Action,
        follower: &mut impl Follower,
    ) -> Result<(), NoSuchCards> {
        self.propose_veto(follower)?;
        self.take(Step::Answer(answer == Action::AcceptVeto), follower);
        self.play(answer);
        Ok(())
    }

    fn take(&mut self, step: Step, follower: &mut impl Follower) {
        if let Some(session) = &mut self.session {
            follower.weigh(session, step, &self.worlds);
            session.record(step);
        }
    }

    /// Plays the shuffles, draws and peeks that come next. The log gives the card of a chaos.
    fn settle(&mut self, follower: &mut impl Follower) -> Result<(), NoSuchCards> {
        let game = self.game;
        while let Some((first, _)) = self.worlds[0].outcomes(game).next()
            && !matches!(first, Action::Chaos(_))
        {
            self.branch(follower, |world, next| {
                let outcomes = world.outcomes(game);
                next.extend(outcomes.map(|(cards, chance)| (world.after(game, cards), chance)));
            })?;
        }
        Ok(())
    }

    fn keep(
        &mut self,
        follower: &mut impl Follower,
        fits: impl Fn(&World) -> bool,
    ) -> Result<(), NoSuchCards> {
        self.branch(follower, |world, next| {
            next.extend(fits(world).then_some((*world, 1.0)));
        })
    }

    /// Replaces each world by those that `successors` lists for it, and merges those that are alike.
    fn branch(
        &mut self,
        follower: &mut impl Follower,
        successors: impl Fn(&World, &mut Vec<(World, f64)>),
    ) -> Result<(), NoSuchCards> {
        let mut worlds: Vec<World> = Vec::new();
        let mut edges = Vec::new();
        let mut next = Vec::new();
        for (from, world) in self.worlds.iter().enumerate() {
            successors(world, &mut next);
            for (successor, chance) in next.drain(..) {
                let known = worlds
                    .iter()
                    .position(|known| known.has_same_cards(&successor));
                let to = known.unwrap_or_else(|| {
                    worlds.push(successor);
                    worlds.len() - 1
                });
                edges.push(Edge { from, to, chance });
            }
        }
        if worlds.is_empty() {
            return Err(NoSuchCards);
        }
        follower.branch(&edges, worlds.len());
        self.worlds = worlds;
        Ok(())
    }
}
