//! A depth-first tour of a compiled game that says when it leaves a node, and hides the game's types.
//!
//! The compile has checked the game and numbered its information sets, so a tour does neither.
//! Only [`Path`] is built again for each game.

use crate::{
    Compiled, Control, FlawKind, Game, GameError, History, Progress, Rational, SequenceForm, Turn,
};

/// Nodes between two looks at the [`Control`].
const TICK: u64 = 1 << 16;

/// Who moves at an inner node.
#[derive(Clone, Copy)]
pub(super) enum Mover {
    Chance,
    Player { player: usize, infoset: usize },
}

/// What a tour does next.
#[derive(Clone, Copy)]
pub(super) enum Event {
    /// It arrives at an inner node.
    Enter(Mover),
    /// It visits a leaf.
    Leaf,
    /// It is back at an inner node, and done with all the children.
    Leave,
}

/// What a [`Cursor`] finds at a node.
enum Spot {
    /// The mover, and the number of children.
    Inner(Mover, usize),
    Leaf,
    /// An information set that the compile did not meet.
    Unknown,
}

/// One path from the root. A node on it is given by its depth.
trait Cursor {
    /// Ends the path at `depth`, with this child of the node above. Depth 0 is the root.
    fn go(&mut self, depth: usize, child: usize) -> Spot;
    fn probability(&self, depth: usize, outcome: usize) -> &Rational;
    fn payoffs(&self, depth: usize, payoffs: &mut [Rational]);
    fn record(&self, depth: usize, child: usize, history: &mut History);
}

struct Path<'g, G: Game> {
    game: &'g G,
    compiled: &'g Compiled<G>,
    /// Those past the end of the path are buffers to use again.
    levels: Vec<Level<'g, G>>,
}

struct Level<'g, G: Game> {
    state: G::State,
    /// It is empty where chance moves.
    actions: &'g [G::Action],
    outcomes: Vec<(G::Action, Rational)>,
}

impl<G: Game> Level<'_, G> {
    fn action(&self, child: usize) -> G::Action {
        match self.actions.get(child) {
            Some(&action) => action,
            None => self.outcomes[child].0,
        }
    }
}

impl<G: Game> Cursor for Path<'_, G> {
    fn go(&mut self, depth: usize, child: usize) -> Spot {
        if depth == self.levels.len() {
            self.levels.push(Level {
                state: self.game.root(),
                actions: &[],
                outcomes: Vec::new(),
            });
        }
        let (above, below) = self.levels.split_at_mut(depth);
        let level = &mut below[0];
        if let Some(parent) = above.last() {
            level.state.clone_from(&parent.state);
            self.game.apply(&mut level.state, parent.action(child));
        }
        match self.game.turn(&level.state) {
            Turn::Terminal => Spot::Leaf,
            Turn::Chance => {
                level.actions = &[];
                level.outcomes.clear();
                self.game.outcomes(&level.state, &mut level.outcomes);
                Spot::Inner(Mover::Chance, level.outcomes.len())
            }
            Turn::Player(player) => {
                let key = self.game.infoset(&level.state);
                let Some(infoset) = self.compiled.find(player, &key) else {
                    return Spot::Unknown;
                };
                level.actions = self.compiled.actions(player, infoset);
                Spot::Inner(Mover::Player { player, infoset }, level.actions.len())
            }
        }
    }

    fn probability(&self, depth: usize, outcome: usize) -> &Rational {
        &self.levels[depth].outcomes[outcome].1
    }

    fn payoffs(&self, depth: usize, payoffs: &mut [Rational]) {
        for (player, payoff) in payoffs.iter_mut().enumerate() {
            *payoff = self.game.payoff(&self.levels[depth].state, player);
        }
    }

    fn record(&self, depth: usize, child: usize, history: &mut History) {
        let level = &self.levels[depth];
        let player = self.game.turn(&level.state).player();
        history.push(self.game, player, child, level.action(child));
    }
}

/// An inner node on the current path.
struct Frame {
    mover: Mover,
    /// The children still to visit are `next..children`.
    next: usize,
    children: usize,
}

/// Visits the nodes in the order of a [`Walk`](crate::Walk), with its stack on the heap.
pub(super) struct Tour<'g> {
    pub(super) form: &'g SequenceForm,
    pub(super) control: Control,
    cursor: Box<dyn Cursor + 'g>,
    frames: Vec<Frame>,
    /// The depth of the node of the last event.
    depth: usize,
    /// The nodes visited so far, which is also the number of the last one.
    nodes: u64,
}

impl<'g> Tour<'g> {
    pub(super) fn new<G: Game>(game: &'g G, compiled: &'g Compiled<G>, control: Control) -> Self {
        let path = Path {
            game,
            compiled,
            levels: Vec::new(),
        };
        Self {
            form: compiled,
            control,
            cursor: Box::new(path),
            frames: Vec::new(),
            depth: 0,
            nodes: 0,
        }
    }

    /// Goes back to before the root.
    pub(super) fn restart(&mut self) {
        self.frames.clear();
        self.nodes = 0;
    }

    /// The next event, or `None` after the root is left.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<Option<Event>, GameError> {
        let child = match self.frames.last_mut() {
            None if self.nodes > 0 => return Ok(None),
            None => 0,
            Some(frame) if frame.next < frame.children => {
                frame.next += 1;
                frame.next - 1
            }
            Some(_) => {
                self.frames.pop();
                self.depth = self.frames.len();
                return Ok(Some(Event::Leave));
            }
        };
        self.depth = self.frames.len();
        self.nodes += 1;
        if self.nodes.is_multiple_of(TICK) {
            self.tick()?;
        }
        match self.cursor.go(self.depth, child) {
            Spot::Leaf => Ok(Some(Event::Leaf)),
            Spot::Inner(mover, children) => {
                self.frames.push(Frame {
                    mover,
                    next: 0,
                    children,
                });
                Ok(Some(Event::Enter(mover)))
            }
            Spot::Unknown => Err(self.changed("information sets")),
        }
    }

    pub(super) fn nodes(&self) -> u64 {
        self.nodes
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// Who moved to the current node, and the move's position among those offered.
    #[inline]
    pub(super) fn last_move(&self) -> Option<(Mover, usize)> {
        let frame = &self.frames[self.depth.checked_sub(1)?];
        Some((frame.mover, frame.next - 1))
    }

    /// The probability of this outcome of the chance node just above the current node.
    pub(super) fn probability(&self, outcome: usize) -> &Rational {
        self.cursor.probability(self.depth - 1, outcome)
    }

    /// At a leaf, writes each player's payoff.
    pub(super) fn payoffs(&self, payoffs: &mut [Rational]) {
        self.cursor.payoffs(self.depth, payoffs);
    }

    /// The moves that lead to the current node.
    pub(super) fn history(&self) -> History {
        let mut history = History::default();
        for (depth, frame) in self.frames[..self.depth].iter().enumerate() {
            self.cursor.record(depth, frame.next - 1, &mut history);
        }
        history
    }

    /// The error for a game that is no longer the one that was compiled.
    #[cold]
    pub(super) fn changed(&self, part: &'static str) -> GameError {
        GameError::flaw(FlawKind::Nondeterministic(part), self.history())
    }

    #[cold]
    fn tick(&self) -> Result<(), GameError> {
        if self.nodes > self.form.summary().nodes {
            return Err(self.changed("size of the tree"));
        }
        Ok(self.control.report(Progress::Nodes(self.nodes))?)
    }
}
