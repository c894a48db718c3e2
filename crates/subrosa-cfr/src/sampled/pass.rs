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
//! and so would a window. Then a second walk takes it, in which the others pick uniformly.

use subrosa_core::{
    Control, FlawKind, FloatRangeError, Game, GameError, History, Limit, Limits, Random, Rational,
    Stop, Summary, Turn,
};

use super::Buckets;
use super::settings::Scheme;
use super::table::{AVERAGE, Change, REGRET, Slot, Table, push_policy};
use crate::CfrError;

/// Sampling a long play can make its weight overflow, so the weight is capped here.
const HEAVIEST: f64 = 1e100;
/// A pass may visit one in this many of the nodes that a tree may have. That takes about a second.
const PASSES_IN_A_TREE: u64 = 100;
/// The nodes between two looks at the control.
const CONTROL_INTERVAL: u64 = 256;
/// The nodes between two looks at the memory and the length of the pass. It decides where a run
/// stops at a memory limit, so a change would alter seeded results.
const LIMITS_INTERVAL: u64 = 4096;
/// Chance's probabilities, added in floats, may be this far from 1.
const ROUNDING: f64 = 1e-9;
/// The nodes that are searched for the other side of a conflict within an information set.
const WITNESS_NODES: u64 = 1_000_000;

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

/// A move on the path, which is kept to show where a flaw is.
#[derive(Clone, Copy)]
struct Move<A> {
    /// `None` for chance.
    player: Option<u32>,
    /// Its position among those offered.
    index: u32,
    action: A,
}

impl<A> Move<A> {
    #[inline]
    fn of(player: usize, index: usize, action: A) -> Self {
        Self {
            player: Some(player as u32),
            index: index as u32,
            action,
        }
    }
}

/// A decision on the path whose value is needed.
struct Frame<S> {
    state: S,
    player: usize,
    slot: Slot,
    /// Where its actions, probabilities and values start in their stacks.
    base: usize,
    /// The length of the path to it.
    depth: usize,
    /// The action being tried, and the last to try.
    current: usize,
    last: usize,
    weight: f64,
    /// The learner's own probability of getting here.
    reach: f64,
}

/// The buffers of a pass, which are kept from one to the next.
pub(super) struct Scratch<G: Game> {
    pub(super) log: Vec<Change>,
    frames: Vec<Frame<G::State>>,
    path: Vec<Move<G::Action>>,
    /// Three stacks, with an entry for each action of each frame.
    actions: Vec<G::Action>,
    policies: Vec<f64>,
    values: Vec<f64>,
    /// What the current node offers.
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
    pub(super) can_be_too_long: bool,
    /// Whether keys are information sets, whose nodes must offer the same actions in the same
    /// order. A bucket's need only offer as many.
    pub(super) is_unbucketed: bool,
    /// Whether it compares actions one by one and adds chance's probabilities exactly. In every
    /// pass, that would cost about a tenth of the time.
    pub(super) is_thorough: bool,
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

    /// Walks the sampled part of the tree, depth first.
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
        let mut state = self.game.root();
        let mut weight = 1.0;
        let mut reach = 1.0;
        for nodes in 1_u64.. {
            if nodes.is_multiple_of(CONTROL_INTERVAL) {
                self.check_limits(nodes)?;
            }
            let next = match self.game.turn(&state) {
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
            self.scratch.path.push(next);
            self.limits
                .check(Limit::Depth, self.scratch.path.len() as u64)
                .map_err(|excess| Abort::Failed(GameError::from(excess).into()))?;
            self.game.apply(&mut state, next.action);
        }
        Ok(())
    }

    /// Samples a move of chance.
    #[inline]
    fn draw(&mut self, state: &G::State) -> Result<Move<G::Action>, Abort> {
        let outcomes = &mut self.scratch.outcomes;
        outcomes.clear();
        self.game.outcomes(state, outcomes);
        let mut total = 0.0;
        let probabilities = outcomes.iter().map(|(_, probability)| probability.to_f64());
        let index = self.rng.index(probabilities.inspect(|next| total += next));
        let is_suspect = (total - 1.0).abs() > ROUNDING
            || outcomes
                .iter()
                .any(|(_, probability)| probability.is_negative());
        if is_suspect {
            self.check_outcomes()?;
        }
        Ok(Move {
            player: None,
            index: index as u32,
            action: self.scratch.outcomes[index].0,
        })
    }

    #[cold]
    fn check_outcomes(&self) -> Result<(), Abort> {
        match FlawKind::of_odds(&self.scratch.outcomes) {
            Some(kind) => Err(self.flaw(kind)),
            None => Ok(()),
        }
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
    ) -> Result<Move<G::Action>, Abort> {
        if player >= self.game.num_players() {
            return Err(self.flaw(FlawKind::UnknownPlayer(player)));
        }
        self.scratch.offered.clear();
        self.game.actions(state, &mut self.scratch.offered);
        let count = self.scratch.offered.len();
        let own = player == self.learner;
        if count == 0 {
            return Err(self.flaw(FlawKind::DeadEnd));
        }
        if purpose == Purpose::Average && !own {
            let index = self.rng.below(count);
            return Ok(Move::of(player, index, self.scratch.offered[index]));
        }

        let slot = self.slot(state, player)?;
        if self.table.is_held(slot) {
            return Ok(self.draw_held(player, slot));
        }
        let in_passing = self.averages_in_passing();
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
        push_policy(&self.table.cells[slot.range()], REGRET, policies);
        let policy = &policies[base..];

        // The weight with which this visit enters the average.
        let by_own_reach = purpose == Purpose::Average || self.scheme == Scheme::Chance;
        let share = match (by_own_reach, own) {
            (true, true) => *reach,
            (false, false) if in_passing => *weight,
            _ => 0.0,
        };
        if share > 0.0 {
            let cells = policy.iter().zip(slot.start..);
            log.extend(cells.map(|(probability, cell)| Change {
                cell,
                column: AVERAGE as u32,
                amount: share * probability,
            }));
        }

        // The first and last actions to try. A move whose value is not needed gets no frame.
        let (current, last) = match (own, self.scheme, purpose) {
            (true, Scheme::Outcome(exploration), Purpose::Regrets) => {
                let explored = |probability: f64| {
                    exploration / count as f64 + (1.0 - exploration) * probability
                };
                let index = self.rng.index(policy.iter().copied().map(explored));
                *weight = (*weight / explored(policy[index])).min(HEAVIEST);
                (index, index)
            }
            (true, Scheme::External, _) | (_, Scheme::Chance, _) => (0, count - 1),
            // The frames are the window so far. It opens at a choice with a probability of one in
            // twice its length.
            (true, Scheme::Window(choices), Purpose::Regrets)
                if count > 1 && frames.len() < choices as usize =>
            {
                if frames.is_empty() && self.rng.below(2 * choices as usize) > 0 {
                    let index = self.rng.below(count);
                    policies.truncate(base);
                    return Ok(Move::of(player, index, offered[index]));
                }
                (0, count - 1)
            }
            _ => {
                let index = self.rng.index(policy.iter().copied());
                policies.truncate(base);
                return Ok(Move::of(player, index, offered[index]));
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

    /// Samples a move at a held set, which is a move of chance to the solver.
    #[inline(never)]
    fn draw_held(&mut self, player: usize, slot: Slot) -> Move<G::Action> {
        let cells = &self.table.cells[slot.range()];
        let index = self.rng.index(cells.iter().map(|cell| cell[AVERAGE]));
        Move::of(player, index, self.scratch.offered[index])
    }

    /// The current move of the innermost frame. It sets the weight and the reach after that move.
    #[inline]
    fn descend(&mut self, weight: &mut f64, reach: &mut f64) -> Move<G::Action> {
        let frame = &self.scratch.frames[self.scratch.frames.len() - 1];
        let probability = self.scratch.policies[frame.base + frame.current];
        if frame.player == self.learner {
            *weight = frame.weight;
            *reach = frame.reach * probability;
        } else {
            *weight = frame.weight * probability;
            *reach = frame.reach;
        }
        self.scratch.path.truncate(frame.depth);
        let action = self.scratch.actions[frame.base + frame.current];
        Move::of(frame.player, frame.current, action)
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
            let base = frame.base;
            let own = frame.player == self.learner;
            // An opponent's probabilities are in the weights already.
            value = values[base..]
                .iter()
                .zip(&policies[base..])
                .map(|(value, probability)| if own { value * probability } else { *value })
                .sum();
            if own && purpose == Purpose::Regrets {
                let cells = values[base..].iter().zip(frame.slot.start..);
                log.extend(cells.map(|(action_value, cell)| Change {
                    cell,
                    column: REGRET as u32,
                    amount: action_value - value,
                }));
            }
            actions.truncate(base);
            policies.truncate(base);
            values.truncate(base);
            frames.pop();
        }
        false
    }

    /// The cells of the decision in `state`, whose actions have just been listed.
    #[inline]
    fn slot(&mut self, state: &G::State, player: usize) -> Result<Slot, Abort> {
        let key = self.buckets.key(self.game, state);
        let slot = match self.table.find(player, &key) {
            Some(slot) => slot,
            None => self.add(player, key)?,
        };
        let offered = &self.scratch.offered;
        let is_same = || {
            let known = &self.table.actions[slot.start as usize..];
            let mut pairs = known.iter().zip(offered);
            pairs.all(|(known, offered)| known.as_ref() == Some(offered))
        };
        if slot.len as usize != offered.len()
            || self.is_thorough && self.is_unbucketed && !is_same()
        {
            return Err(self.actions_differ(state));
        }
        Ok(slot)
    }

    #[inline(never)]
    fn add(&mut self, player: usize, key: B::Key) -> Result<Slot, Abort> {
        let dormant = &self.table.dormant[player];
        let label = (!dormant.is_empty()).then(|| self.buckets.label(self.game, &key));
        // A dormant set has its cells already.
        if self.is_full()
            && !label
                .as_ref()
                .is_some_and(|label| dormant.contains_key(label))
        {
            return Err(Abort::Stopped(Stop::MemoryLimit));
        }
        Ok(self.table.insert(player, key, &self.scratch.offered, label))
    }

    fn is_full(&self) -> bool {
        let scratch = &*self.scratch;
        let pass_bytes = size_of_val(&scratch.log[..]) + size_of_val(&scratch.frames[..]);
        (self.table.bytes() + pass_bytes) as u64 >= self.limits.get(Limit::Memory)
            || self.table.cells.len() + scratch.offered.len() > u32::MAX as usize
    }

    #[cold]
    fn check_limits(&self, nodes: u64) -> Result<(), Abort> {
        let is_due = nodes.is_multiple_of(LIMITS_INTERVAL);
        let tree_nodes = self.limits.get(Limit::Nodes);
        let longest = tree_nodes.max(Limits::new().get(Limit::Nodes)) / PASSES_IN_A_TREE;
        if is_due && self.can_be_too_long && nodes > longest {
            return Err(Abort::Failed(CfrError::PassTooLong(longest)));
        }
        if let Err(interrupted) = self.control.check() {
            return Err(Abort::Stopped(interrupted.into()));
        }
        if is_due && self.is_full() {
            return Err(Abort::Stopped(Stop::MemoryLimit));
        }
        Ok(())
    }

    /// The flaw of a set whose nodes offer different actions.
    ///
    /// The table keeps no histories. So a short walk of the tree looks for such a flaw, and if it
    /// finds one, that is reported with both of its histories, as a compile would report it.
    #[cold]
    fn actions_differ(&self, state: &G::State) -> Abort {
        let limits = self.limits.nodes(WITNESS_NODES);
        if self.is_unbucketed
            && let Err(GameError::Flawed(flaw)) =
                Summary::of(self.game, limits, self.control.silent())
            && matches!(flaw.kind, FlawKind::ActionsDiffer(_))
        {
            return Abort::Failed(GameError::Flawed(flaw).into());
        }
        let key = self.buckets.key(self.game, state);
        self.flaw(FlawKind::ActionsDiffer(self.buckets.label(self.game, &key)))
    }

    /// A flaw at the end of the current path.
    #[cold]
    fn flaw(&self, kind: FlawKind) -> Abort {
        let mut history = History::default();
        for step in &self.scratch.path {
            let player = step.player.map(|player| player as usize);
            history.push(self.game, player, step.index as usize, step.action);
        }
        Abort::Failed(GameError::flaw(kind, history).into())
    }
}
