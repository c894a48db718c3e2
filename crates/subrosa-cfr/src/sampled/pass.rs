//! One sampled pass for one player, with its stack on the heap.
//!
//! A pass carries a *weight* down: the opponents' and chance's probability of the path, over the
//! probability of sampling it. A leaf is worth its payoff times that weight, and an action that
//! is not sampled is worth nothing, so each regret is right in expectation (Lanctot, Waugh,
//! Zinkevich and Bowling). Changes are logged and not applied, so that the strategies stay fixed
//! during the pass and an unfinished pass can be dropped.
//!
//! The average must weigh each iteration by the player's own reach alone. With one opponent, that
//! is how often the opponent's pass samples them. With any other number the rest would bias it,
//! and so would a window. Then a second walk takes it, in which everybody else picks evenly.

use subrosa_core::{
    Control, FlawKind, FloatRangeError, Game, GameError, History, Limit, Limits, Random, Rational,
    Stop, Turn,
};

use super::Buckets;
use super::settings::Scheme;
use super::table::{AVERAGE, REGRET, Slot, Table};
use crate::CfrError;

/// Sampling a long play can make its weight overflow, so the weight is capped here.
const HEAVIEST: f64 = 1e100;
/// A pass may visit one in this many of the nodes that a tree may have. That takes about a second.
const PASSES_IN_A_TREE: u64 = 100;

/// Why a pass was given up.
pub(super) enum Abort {
    Stopped(Stop),
    Failed(CfrError),
}

/// What a walk is for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Regrets,
    Average,
}

/// A decision on the path whose value is needed.
struct Frame<S> {
    state: S,
    player: usize,
    slot: Slot,
    /// Where its actions, probabilities and values start in their stacks.
    base: usize,
    depth: usize,
    /// The action being tried, and the last to try.
    current: usize,
    last: usize,
    weight: f64,
    reach: f64,
}

/// The buffers of a pass, which are kept from one to the next.
pub(super) struct Scratch<G: Game> {
    /// Each change's cell, column and amount.
    pub(super) log: Vec<(u32, u32, f64)>,
    frames: Vec<Frame<G::State>>,
    path: Vec<(Option<u32>, u32, G::Action)>,
    actions: Vec<G::Action>,
    policies: Vec<f64>,
    values: Vec<f64>,
    offered: Vec<G::Action>,
    outcomes: Vec<(G::Action, Rational)>,
}

impl<G: Game> Default for Scratch<G> {
    fn default() -> Self {
        Self {
            log: vec![],
            frames: vec![],
            path: vec![],
            actions: vec![],
            policies: vec![],
            values: vec![],
            offered: vec![],
            outcomes: vec![],
        }
    }
}

pub(super) struct Pass<'a, G: Game, B: Buckets<G>> {
    pub(super) game: &'a G,
    pub(super) buckets: &'a B,
    pub(super) table: &'a mut Table<B::Key, G::Action>,
    pub(super) scratch: &'a mut Scratch<G>,
    pub(super) control: &'a Control,
    pub(super) limits: &'a Limits,
    pub(super) scheme: Scheme,
    pub(super) learner: usize,
    pub(super) rng: Random,
    /// Whether it can be refused as too long. Only a player's first can, so that no work is lost.
    pub(super) is_on_trial: bool,
}

impl<G: Game, B: Buckets<G>> Pass<'_, G, B> {
    /// Fills the log.
    pub(super) fn run(&mut self) -> Result<(), Abort> {
        self.scratch.log.clear();
        self.walk(Purpose::Regrets)?;
        if self.scheme != Scheme::Chance && !self.averages_in_passing() {
            self.walk(Purpose::Average)
        } else {
            Ok(())
        }
    }

    /// Whether the opponent's average can be taken in the learner's pass.
    #[inline]
    fn averages_in_passing(&self) -> bool {
        self.game.num_players() == 2 && !matches!(self.scheme, Scheme::Window(_))
    }

    fn walk(&mut self, purpose: Purpose) -> Result<(), Abort> {
        let Scratch {
            frames,
            path,
            actions,
            policies,
            values,
            ..
        } = &mut *self.scratch;
        frames.clear();
        path.clear();
        actions.clear();
        policies.clear();
        values.clear();
        let (mut state, mut weight, mut reach) = (self.game.root(), 1.0, 1.0);
        for nodes in 1_u64.. {
            if nodes % 4096 == 0 {
                self.check_limits(nodes)?;
            }
            let (mover, index, action) = match self.game.turn(&state) {
                Turn::Chance => self.draw(&state)?,
                Turn::Player(player) => {
                    self.decide(purpose, &state, player, &mut weight, &mut reach)?
                }
                Turn::Terminal => {
                    let payoff = self.game.payoff(&state, self.learner).to_f64();
                    FloatRangeError::check(payoff).map_err(|error| Abort::Failed(error.into()))?;
                    if !self.ascend(purpose, weight * payoff) {
                        break;
                    }
                    state.clone_from(&self.scratch.frames[self.scratch.frames.len() - 1].state);
                    self.descend(&mut weight, &mut reach)
                }
            };
            self.scratch.path.push((mover, index, action));
            self.limits
                .check(Limit::Depth, self.scratch.path.len() as u64)
                .map_err(|excess| Abort::Failed(GameError::from(excess).into()))?;
            self.game.apply(&mut state, action);
        }
        Ok(())
    }

    #[inline]
    fn draw(&mut self, state: &G::State) -> Result<(Option<u32>, u32, G::Action), Abort> {
        let outcomes = &mut self.scratch.outcomes;
        outcomes.clear();
        self.game.outcomes(state, outcomes);
        let mut total = 0.0;
        let index = self.rng.index(
            outcomes
                .iter()
                .map(|(_, odds)| odds.to_f64())
                .inspect(|odds| total += odds),
        );
        if (total - 1.0).abs() > 1e-9 || outcomes.iter().any(|(_, odds)| odds.is_negative()) {
            let kind = FlawKind::of_odds(outcomes).unwrap_or(FlawKind::DeadEnd);
            return Err(self.flaw(kind));
        }
        Ok((None, index as u32, outcomes[index].0))
    }

    /// Enters a decision, and returns the first move to make there.
    #[inline]
    fn decide(
        &mut self,
        purpose: Purpose,
        state: &G::State,
        player: usize,
        weight: &mut f64,
        reach: &mut f64,
    ) -> Result<(Option<u32>, u32, G::Action), Abort> {
        if player >= self.game.num_players() {
            return Err(self.flaw(FlawKind::UnknownPlayer(player)));
        }
        self.scratch.offered.clear();
        self.game.actions(state, &mut self.scratch.offered);
        let (count, own) = (self.scratch.offered.len(), player == self.learner);
        if count == 0 {
            return Err(self.flaw(FlawKind::DeadEnd));
        }
        if purpose == Purpose::Average && !own {
            let index = self.rng.below(count);
            return Ok((
                Some(player as u32),
                index as u32,
                self.scratch.offered[index],
            ));
        }

        let (slot, in_passing) = (self.slot(state, player)?, self.averages_in_passing());
        let Scratch {
            log,
            frames,
            path,
            actions,
            policies,
            values,
            offered,
            ..
        } = &mut *self.scratch;
        let base = policies.len();
        self.table.push_policy(slot, REGRET, policies);
        let policy = &policies[base..];
        let by_own_reach = purpose == Purpose::Average || self.scheme == Scheme::Chance;
        let share = match (by_own_reach, own) {
            (true, true) => *reach,
            (false, false) if in_passing => *weight,
            _ => 0.0,
        };
        if share > 0.0 {
            log.extend(
                policy
                    .iter()
                    .zip(slot.start..)
                    .map(|(probability, cell)| (cell, AVERAGE as u32, share * probability)),
            );
        }

        let (current, last) = match (own, self.scheme, purpose) {
            (true, Scheme::Outcome(exploration), Purpose::Regrets) => {
                let odds = |probability: f64| {
                    exploration / count as f64 + (1.0 - exploration) * probability
                };
                let index = self.rng.index(policy.iter().copied().map(odds));
                *weight = (*weight / odds(policy[index])).min(HEAVIEST);
                (index, index)
            }
            (true, Scheme::External, _) | (_, Scheme::Chance, _) => (0, count - 1),
            // The frames are the window so far. It opens at a choice with odds of one in twice its length.
            (true, Scheme::Window(choices), Purpose::Regrets)
                if count > 1 && frames.len() < choices as usize =>
            {
                if frames.is_empty() && self.rng.below(2 * choices as usize) > 0 {
                    let index = self.rng.below(count);
                    policies.truncate(base);
                    return Ok((Some(player as u32), index as u32, offered[index]));
                }
                (0, count - 1)
            }
            _ => {
                let index = self.rng.index(policy.iter().copied());
                policies.truncate(base);
                return Ok((Some(player as u32), index as u32, offered[index]));
            }
        };
        actions.extend_from_slice(offered);
        values.resize(base + count, 0.0);
        frames.push(Frame {
            state: state.clone(),
            player,
            slot,
            base,
            depth: path.len(),
            current,
            last,
            weight: *weight,
            reach: *reach,
        });
        Ok(self.descend(weight, reach))
    }

    /// The current move of the innermost frame.
    #[inline]
    fn descend(&mut self, weight: &mut f64, reach: &mut f64) -> (Option<u32>, u32, G::Action) {
        let frame = &self.scratch.frames[self.scratch.frames.len() - 1];
        let probability = self.scratch.policies[frame.base + frame.current];
        (*weight, *reach) = if frame.player == self.learner {
            (frame.weight, frame.reach * probability)
        } else {
            (frame.weight * probability, frame.reach)
        };
        self.scratch.path.truncate(frame.depth);
        (
            Some(frame.player as u32),
            frame.current as u32,
            self.scratch.actions[frame.base + frame.current],
        )
    }

    /// Carries a leaf's value up to the first frame with an action left, and says if there is one.
    #[inline]
    fn ascend(&mut self, purpose: Purpose, mut value: f64) -> bool {
        let Scratch {
            log,
            frames,
            actions,
            policies,
            values,
            ..
        } = &mut *self.scratch;
        while let Some(frame) = frames.last_mut() {
            values[frame.base + frame.current] = value;
            if frame.current < frame.last {
                frame.current += 1;
                return true;
            }
            let (base, own) = (frame.base, frame.player == self.learner);
            // An opponent's probabilities are in the weights already.
            value = values[base..]
                .iter()
                .zip(&policies[base..])
                .map(|(value, probability)| if own { value * probability } else { *value })
                .sum();
            if own && purpose == Purpose::Regrets {
                log.extend(
                    values[base..]
                        .iter()
                        .zip(frame.slot.start..)
                        .map(|(action_value, cell)| (cell, REGRET as u32, action_value - value)),
                );
            }
            actions.truncate(base);
            policies.truncate(base);
            values.truncate(base);
            frames.pop();
        }
        false
    }

    #[inline]
    fn slot(&mut self, state: &G::State, player: usize) -> Result<Slot, Abort> {
        let key = self.buckets.key(self.game, state);
        let slot = match self.table.find(player, &key) {
            Some(slot) => slot,
            None => self.add(player, key)?,
        };
        if slot.len as usize != self.scratch.offered.len() {
            return Err(self.flaw(FlawKind::ActionsDiffer(
                self.buckets
                    .label(self.game, &self.buckets.key(self.game, state)),
            )));
        }
        Ok(slot)
    }

    #[inline(never)]
    fn add(&mut self, player: usize, key: B::Key) -> Result<Slot, Abort> {
        let label = |key: &B::Key| self.buckets.label(self.game, key);
        if self.is_full()
            && self
                .table
                .find_anywhere(player, &key, || label(&key))
                .is_none()
        {
            return Err(Abort::Stopped(Stop::MemoryLimit));
        }
        Ok(self.table.insert(player, key, &self.scratch.offered, label))
    }

    fn is_full(&self) -> bool {
        let Scratch {
            log,
            frames,
            offered,
            ..
        } = &*self.scratch;
        let bytes = self.table.bytes() + size_of_val(&log[..]) + size_of_val(&frames[..]);
        bytes as u64 >= self.limits.get(Limit::Memory)
            || self.table.cells.len() + offered.len() > u32::MAX as usize
    }

    #[cold]
    fn check_limits(&self, nodes: u64) -> Result<(), Abort> {
        let longest = self
            .limits
            .get(Limit::Nodes)
            .max(Limits::new().get(Limit::Nodes))
            / PASSES_IN_A_TREE;
        if self.is_on_trial && nodes > longest {
            return Err(Abort::Failed(CfrError::PassTooLong(longest)));
        }
        self.control
            .check()
            .map_err(|interrupted| Abort::Stopped(interrupted.into()))?;
        if self.is_full() {
            Err(Abort::Stopped(Stop::MemoryLimit))
        } else {
            Ok(())
        }
    }

    #[cold]
    fn flaw(&self, kind: FlawKind) -> Abort {
        let mut history = History::default();
        for &(mover, index, action) in &self.scratch.path {
            history.push(
                self.game,
                mover.map(|player| player as usize),
                index as usize,
                action,
            );
        }
        Abort::Failed(GameError::flaw(kind, history).into())
    }
}
