//! A depth-first walk that holds one path of the tree at a time.

mod conflict;
mod estimate;
mod infosets;
mod span;
mod stretch;

use std::fmt;

pub(crate) use infosets::InfosetIndex;
pub(super) use span::Span;
pub(super) use stretch::Stretch;

use super::compile::Descriptions;
use crate::{
    Control, FlawKind, Game, GameError, History, Limit, LimitExceeded, Limits, Progress, Rational,
    Treeplex, Turn,
};

/// Nodes between two looks at the [`Control`].
const TICK: u64 = 1 << 16;
/// Smaller games never pay for the estimate of their size.
const ESTIMATE_AT: u64 = 4 * TICK;
/// What an information set takes in the treeplex and in the hash table, beside its key.
const SET_BYTES: usize = 16;

/// The node on which a [`Walk`] stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// A player moves.
    #[non_exhaustive]
    Decision {
        /// The player's index.
        player: usize,
        /// The index of the information set among that player's, in order of first visit.
        infoset: usize,
    },
    /// Chance moves.
    Chance,
    /// The game is over.
    Terminal,
}

/// An inner node on the current path.
struct Frame<S> {
    state: S,
    /// `None` for chance.
    player: Option<u32>,
    /// The node's first sequence, or for chance its place in `Walk::draws`.
    first: u32,
    /// The player's sequence on arrival.
    parent: u32,
    /// The children still to visit are `next..end`.
    next: u32,
    end: u32,
    /// The number of moves on offer.
    children: u32,
}

/// A chance node on the current path.
struct Draw<A> {
    outcomes: Vec<(A, Rational)>,
    taken: usize,
}

/// Visits every node of a game in pre-order, on the heap and without storing the tree.
///
/// It numbers the information sets, enforces [`Limits`], and fails at a dead end, at probabilities
/// that do not sum to 1, and at an information set whose nodes offer different actions. It accepts
/// imperfect recall.
///
/// ```
/// use subrosa_core::{Control, Limits, Node, Walk};
///
/// let game = subrosa_games::Kuhn::default();
/// let mut walk = Walk::new(&game, Limits::new(), Control::new());
/// let mut leaves = 0;
/// while let Some(node) = walk.advance()? {
///     leaves += u32::from(node == Node::Terminal);
/// }
/// assert_eq!((leaves, walk.nodes()), (30, 58));
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
pub struct Walk<'g, G: Game> {
    game: &'g G,
    limits: Limits,
    control: Control,
    state: G::State,
    frames: Vec<Frame<G::State>>,
    /// The first `open_draws` are on the path; the rest are buffers to use again.
    draws: Vec<Draw<G::Action>>,
    open_draws: usize,
    /// The probability of the first 0, 1, 2, ... draws on the path, as far as it was asked for.
    reach: Vec<Rational>,
    offered: Vec<G::Action>,
    at_root: bool,
    nodes: u64,
    /// The node count at which limits and control are next consulted.
    next_tick: u64,
    /// Whether the size of the tree has yet to be estimated.
    may_estimate: bool,
    /// The memory charged so far. It depends on which nodes were visited, and not on their order.
    bytes: u64,
    /// The most frames that the path has had.
    deepest: usize,
    /// For each of `draws`, the most outcomes that it has had.
    widest: Vec<usize>,
    /// The choices made by [`Self::keep_only`], if this walk samples plays.
    sampled: Option<Vec<u32>>,
    /// Whether imperfect recall is an error, and not just noted in `perfect_recall`.
    pub(crate) require_recall: bool,
    pub(crate) perfect_recall: bool,
    /// Each player's sequence on the way to the current node.
    sequences: Vec<u32>,
    pub(crate) treeplexes: Vec<Treeplex>,
    pub(crate) indexes: Vec<InfosetIndex<G>>,
}

impl<'g, G: Game> Walk<'g, G> {
    /// A walk that stands before the root.
    pub fn new(game: &'g G, limits: Limits, control: Control) -> Self {
        let players = game.num_players();
        Self {
            game,
            limits,
            control,
            state: game.root(),
            frames: Vec::new(),
            draws: Vec::new(),
            open_draws: 0,
            reach: vec![Rational::ONE],
            offered: Vec::new(),
            at_root: true,
            nodes: 0,
            next_tick: 1,
            may_estimate: true,
            bytes: 0,
            deepest: 0,
            widest: Vec::new(),
            sampled: None,
            require_recall: false,
            perfect_recall: true,
            sequences: vec![0; players],
            treeplexes: vec![Treeplex::new(); players],
            indexes: (0..players).map(|_| InfosetIndex::new()).collect(),
        }
    }

    /// For the formats crate: makes imperfect recall an error, as it is in a compile.
    #[doc(hidden)]
    pub fn requiring_recall(mut self) -> Self {
        self.require_recall = true;
        self
    }

    /// For the formats crate: refuses a tree that a few random plays show to be far past the limit
    /// on nodes. The walk's own estimate comes too late for a game whose moves are slow.
    ///
    /// # Errors
    ///
    /// If they show that.
    #[doc(hidden)]
    pub fn refuse_if_vast(&self) -> Result<(), LimitExceeded> {
        let allowed = self.limits.get(Limit::Nodes);
        match estimate::size_if_far_past(self.game, allowed) {
            None => Ok(()),
            estimate => Err(LimitExceeded {
                limit: Limit::Nodes,
                allowed,
                estimate,
            }),
        }
    }

    /// Moves to the next node, or returns `None` after the last.
    ///
    /// # Errors
    ///
    /// If the game is flawed at that node, a limit is passed, or the control says to stop.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<Option<Node>, GameError> {
        if !self.step() {
            return Ok(None);
        }
        self.nodes += 1;
        if self.nodes >= self.next_tick {
            self.tick()?;
        }
        self.enter().map(Some)
    }

    /// Checks the node of the current state, and puts it on the path if it has children.
    #[inline(always)]
    fn enter(&mut self) -> Result<Node, GameError> {
        match self.game.turn(&self.state) {
            Turn::Terminal => Ok(Node::Terminal),
            Turn::Chance => self.enter_chance().map(|()| Node::Chance),
            Turn::Player(player) => self
                .enter_decision(player)
                .map(|infoset| Node::Decision { player, infoset }),
        }
    }

    /// The state at the current node.
    #[inline]
    pub fn state(&self) -> &G::State {
        &self.state
    }

    /// At a decision, its actions.
    pub fn actions(&self) -> &[G::Action] {
        &self.offered
    }

    /// At a chance node, its outcomes.
    pub fn outcomes(&self) -> &[(G::Action, Rational)] {
        self.draws[..self.open_draws]
            .last()
            .map_or(&[], |draw| &draw.outcomes)
    }

    /// The number of nodes visited so far.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The moves that lead to the current node.
    pub fn history(&self) -> History {
        let mut history = History::default();
        // The current node's own frame, if it has one, has taken no move yet.
        for frame in self.frames.iter().filter(|frame| frame.next > 0) {
            let index = frame.next - 1;
            let (player, action) = match frame.player {
                Some(player) => (
                    Some(player as usize),
                    self.indexes[player as usize].last_action(frame.first + index),
                ),
                None => (
                    None,
                    self.draws[frame.first as usize].outcomes[index as usize].0,
                ),
            };
            history.push(self.game, player, index as usize, action);
        }
        history
    }

    /// At a leaf, the probability that chance plays to it, and each player's sequence there.
    #[inline]
    pub(crate) fn leaf(&mut self) -> Result<(&Rational, &[u32]), LimitExceeded> {
        for level in self.reach.len() - 1..self.open_draws {
            let draw = &self.draws[level];
            let next = &self.reach[level] * &draw.outcomes[draw.taken].1;
            self.limits.check_digits(&next)?;
            self.reach.push(next);
        }
        Ok((&self.reach[self.open_draws], &self.sequences))
    }

    /// For each player, the label and the name of each information set met so far.
    pub(crate) fn labels_and_names(&self) -> Descriptions {
        let mut all = Vec::new();
        for (player, index) in self.indexes.iter().enumerate() {
            let mut own = Vec::with_capacity(index.keys.len());
            for key in &index.keys {
                let name = self.game.infoset_name(player, key);
                own.push((self.game.infoset_label(key), name));
            }
            all.push(own);
        }
        all
    }

    /// Counts `bytes` against the memory limit.
    #[inline]
    pub(crate) fn reserve(&mut self, bytes: usize) -> Result<(), LimitExceeded> {
        self.bytes += bytes as u64;
        self.limits.check(Limit::Memory, self.bytes)
    }

    /// Changes an amount that was counted against the memory limit from `before` to `after`.
    #[inline]
    pub(super) fn recount(&mut self, before: u64, after: u64) -> Result<(), LimitExceeded> {
        self.bytes = self.bytes - before + after;
        self.limits.check(Limit::Memory, self.bytes)
    }

    /// The bytes that are left under the memory limit.
    pub(super) fn room(&self) -> u64 {
        self.limits.get(Limit::Memory).saturating_sub(self.bytes)
    }

    /// Begins one sampled play, keeping the information sets. The last play must have ended.
    pub(crate) fn begin_play(&mut self) {
        self.state = self.game.root();
        self.at_root = true;
        self.may_estimate = false;
        self.sampled.get_or_insert_default();
    }

    /// In a sampled play, visits only this child of the current node.
    pub(crate) fn keep_only(&mut self, child: u32) {
        if let (Some(frame), Some(choices)) = (self.frames.last_mut(), &mut self.sampled) {
            frame.next = child;
            frame.end = child + 1;
            choices.push(child);
        }
    }

    /// The number of children of the current node, which is `node`.
    pub(crate) fn num_children(&self, node: Node) -> usize {
        match node {
            Node::Decision { .. } => self.actions().len(),
            Node::Chance => self.outcomes().len(),
            Node::Terminal => 0,
        }
    }

    pub(crate) fn flaw(&self, kind: FlawKind) -> GameError {
        GameError::flaw(kind, self.history())
    }

    /// Plays the next untried move on the path, and returns false when there is none.
    #[inline(always)]
    fn step(&mut self) -> bool {
        while let Some(frame) = self.frames.last_mut() {
            if frame.next < frame.end {
                let action = if let Some(player) = frame.player {
                    let sequence = frame.first + frame.next;
                    self.sequences[player as usize] = sequence;
                    self.indexes[player as usize].last_action(sequence)
                } else {
                    let draw = &mut self.draws[frame.first as usize];
                    draw.taken = frame.next as usize;
                    if self.reach.len() > frame.first as usize + 1 {
                        self.reach.truncate(frame.first as usize + 1);
                    }
                    draw.outcomes[draw.taken].0
                };
                frame.next += 1;
                self.state.clone_from(&frame.state);
                self.game.apply(&mut self.state, action);
                return true;
            }
            match frame.player {
                Some(player) => self.sequences[player as usize] = frame.parent,
                None => self.open_draws -= 1,
            }
            self.frames.pop();
        }
        std::mem::take(&mut self.at_root)
    }

    /// The checks that are too slow to make at every node.
    #[cold]
    fn tick(&mut self) -> Result<(), GameError> {
        if self.sequences.is_empty() {
            return Err(self.flaw(FlawKind::NoPlayers));
        }
        let allowed = self.limits.get(Limit::Nodes);
        self.limits.check(Limit::Nodes, self.nodes)?;
        if self.nodes >= ESTIMATE_AT
            && std::mem::take(&mut self.may_estimate)
            && let estimate @ Some(_) = estimate::size_if_past(self.game, allowed)
        {
            return Err(LimitExceeded {
                limit: Limit::Nodes,
                allowed,
                estimate,
            }
            .into());
        }
        self.next_tick = (self.nodes + 1)
            .next_multiple_of(TICK)
            .min(allowed.saturating_add(1));
        Ok(self.control.report(Progress::Nodes(self.nodes))?)
    }

    #[inline]
    fn enter_chance(&mut self) -> Result<(), GameError> {
        let level = self.open_draws;
        if level == self.draws.len() {
            self.draws.push(Draw {
                outcomes: Vec::new(),
                taken: 0,
            });
        }
        let outcomes = &mut self.draws[level].outcomes;
        outcomes.clear();
        self.game.outcomes(&self.state, outcomes);
        let count = outcomes.len();
        if let Some(kind) = FlawKind::of_odds(outcomes) {
            return Err(self.flaw(kind));
        }
        if self.widest.get(level).is_none_or(|&most| count > most) {
            self.widen(level, count)?;
        }
        self.open_draws += 1;
        self.push(None, level, 0, count)
    }

    /// Charges for `count` outcomes in the draw at `level`, if it has never had as many.
    #[cold]
    fn widen(&mut self, level: usize, count: usize) -> Result<(), LimitExceeded> {
        if level == self.widest.len() {
            self.widest.push(0);
        }
        let more = count.saturating_sub(self.widest[level]);
        self.widest[level] += more;
        self.reserve(more * size_of::<(G::Action, Rational)>())
    }

    /// Admits and charges for a path of `depth` frames, if there has been none as long.
    #[cold]
    fn deepen(&mut self, depth: usize) -> Result<(), LimitExceeded> {
        self.limits.check(Limit::Depth, depth as u64)?;
        let more = depth.saturating_sub(self.deepest);
        self.deepest += more;
        self.reserve(more * size_of::<Frame<G::State>>())
    }

    fn enter_decision(&mut self, player: usize) -> Result<usize, GameError> {
        let Some(&parent) = self.sequences.get(player) else {
            return Err(self.flaw(FlawKind::UnknownPlayer(player)));
        };
        self.offered.clear();
        self.game.actions(&self.state, &mut self.offered);
        if self.offered.is_empty() {
            return Err(self.flaw(FlawKind::DeadEnd));
        }
        let key = self.game.infoset(&self.state);
        let infoset = match self.indexes[player].find(&key) {
            Some(infoset) => infoset,
            None => self.add_infoset(player, key, parent)?,
        };
        let treeplex = &self.treeplexes[player];
        if self.indexes[player].actions(treeplex, infoset) != self.offered {
            return Err(self.conflict(player, infoset, FlawKind::ActionsDiffer));
        }
        if treeplex.parent(infoset) != parent as usize {
            self.perfect_recall = false;
            if self.require_recall {
                return Err(self.conflict(player, infoset, FlawKind::ImperfectRecall));
            }
        }
        let sequences = treeplex.sequences(infoset);
        self.push(
            Some(player as u32),
            sequences.start,
            parent,
            sequences.len(),
        )?;
        Ok(infoset)
    }

    /// Numbers a new information set, whose actions are those in `offered`.
    fn add_infoset(
        &mut self,
        player: usize,
        key: G::Infoset,
        parent: u32,
    ) -> Result<usize, LimitExceeded> {
        // Each sequence is charged a word beyond its action, for the vector that any use of it needs.
        let action_bytes = size_of::<G::Action>() + size_of::<f64>();
        self.reserve(size_of::<G::Infoset>() + SET_BYTES + self.offered.len() * action_bytes)?;
        let sequences = self.treeplexes[player].num_sequences() + self.offered.len();
        Limits::new()
            .nodes(u32::MAX.into())
            .check(Limit::Nodes, sequences as u64)?;
        self.treeplexes[player].push(parent, self.offered.len());
        Ok(self.indexes[player].insert(key, &self.offered))
    }

    #[inline]
    fn push(
        &mut self,
        player: Option<u32>,
        first: usize,
        parent: u32,
        children: usize,
    ) -> Result<(), GameError> {
        if self.frames.len() == self.deepest {
            self.deepen(self.deepest + 1)?;
        }
        let state = self.state.clone();
        self.frames.push(Frame {
            state,
            player,
            first: first as u32,
            parent,
            next: 0,
            end: children as u32,
            children: children as u32,
        });
        Ok(())
    }
}

impl<G: Game> fmt::Debug for Walk<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk")
            .field("nodes", &self.nodes)
            .field("depth", &self.frames.len())
            .finish_non_exhaustive()
    }
}
