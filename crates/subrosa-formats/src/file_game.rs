//! A game read from a file, or recorded from its rules: a tree in flat arrays.

use std::fmt;

use foldhash::HashMap;
use subrosa_core::{Game, Rational, Turn};

use crate::Warning;

/// A game from an `.efg`, `.nfg` or `.csv` file, as a [`Reader`](crate::Reader) gives it, or any
/// game's tree as [`record`](Self::record) stores it.
///
/// An information set's key is its number in the file, which in an `.nfg` or a matrix is 1 for
/// every player. Its name in an `.efg` is its [`Game::infoset_name`]. Actions are told apart by
/// position, whatever their labels.
///
/// ```
/// use subrosa_core::Game;
///
/// let game = subrosa_formats::Reader::new().parse(
///     r#"EFG 2 R "A bet" { "Ann" } p "" 1 7 "with an ace" { "fold" "call" } 0 t "" 0 t "" 0"#,
/// )?;
/// assert_eq!(game.title(), "A bet");
/// assert_eq!(game.infoset_name(0, &7).as_deref(), Some("with an ace"));
/// # Ok::<(), subrosa_formats::ReadError>(())
/// ```
#[derive(Clone)]
pub struct FileGame {
    pub(crate) title: String,
    pub(crate) players: Vec<String>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) differs_with_legacy_rounding: bool,
    /// The root is first, and each node's children are adjacent.
    pub(crate) nodes: Vec<Node>,
    pub(crate) sets: Vec<Set>,
    /// By player and number, for the sets that have one.
    pub(crate) set_names: HashMap<(usize, u64), Box<str>>,
    /// A recorded game numbers all the players' sets from 1, and has their labels here.
    pub(crate) set_labels: Vec<Box<str>>,
    /// The actions of all the sets.
    pub(crate) labels: Vec<Box<str>>,
    /// Likewise. They are zero for a player's actions.
    pub(crate) probabilities: Vec<Rational>,
    /// Rows of one payoff for each player. While reading, row 0 is all zeros.
    pub(crate) payoffs: Vec<Rational>,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    /// The index of the information set, or `LEAF`.
    pub(crate) set: u32,
    /// The first child, or a leaf's row of payoffs.
    pub(crate) first: u32,
}

pub(crate) const LEAF: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Set {
    /// `None` for chance.
    pub(crate) player: Option<u32>,
    pub(crate) number: u64,
    pub(crate) actions: std::ops::Range<u32>,
}

/// A node of a [`FileGame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileState(u32);

/// An action or a chance outcome of a [`FileGame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileAction {
    /// Where its set's actions start among those of all the sets.
    first: u32,
    index: u32,
}

impl FileAction {
    /// Its position in its information set, from 0.
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// Its position among the actions of all the sets.
    #[inline]
    fn place(self) -> usize {
        (self.first + self.index) as usize
    }
}

impl FileGame {
    /// The title in the file's header, or in a line above a matrix.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// What the reader had to assume, with at most one warning of each kind.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether the payoffs miss a constant sum only by rounding, which
    /// [`Reader::constant_sum`](crate::Reader::constant_sum) would repair.
    pub fn is_nearly_constant_sum(&self) -> bool {
        self.warnings
            .iter()
            .any(|warning| matches!(warning, Warning::NearlyConstantSum { .. }))
    }

    /// For `subrosa`: whether [`Reader::legacy_rounding`](crate::Reader::legacy_rounding) would
    /// read the file as another game.
    #[doc(hidden)]
    pub fn differs_with_legacy_rounding(&self) -> bool {
        self.differs_with_legacy_rounding
    }

    pub(crate) fn row(&self, row: u32) -> &[Rational] {
        &self.payoffs[row as usize * self.players.len()..][..self.players.len()]
    }

    #[inline]
    fn set(&self, state: &FileState) -> Option<&Set> {
        self.sets.get(self.nodes[state.0 as usize].set as usize)
    }

    #[inline]
    fn offered(&self, state: &FileState) -> impl Iterator<Item = FileAction> {
        let actions = self.set(state).map_or(0..0, |set| set.actions.clone());
        (0..actions.end - actions.start).map(move |index| FileAction {
            first: actions.start,
            index,
        })
    }
}

impl Game for FileGame {
    type State = FileState;
    type Action = FileAction;
    type Infoset = u64;

    #[inline]
    fn num_players(&self) -> usize {
        self.players.len()
    }

    fn root(&self) -> FileState {
        FileState(0)
    }

    #[inline]
    fn turn(&self, state: &FileState) -> Turn {
        match self.set(state).map(|set| set.player) {
            Some(Some(player)) => Turn::Player(player as usize),
            Some(None) => Turn::Chance,
            None => Turn::Terminal,
        }
    }

    #[inline]
    fn actions(&self, state: &FileState, actions: &mut Vec<FileAction>) {
        actions.extend(self.offered(state));
    }

    #[inline]
    fn outcomes(&self, state: &FileState, outcomes: &mut Vec<(FileAction, Rational)>) {
        let outcome = |action: FileAction| (action, self.probabilities[action.place()].clone());
        outcomes.extend(self.offered(state).map(outcome));
    }

    #[inline]
    fn apply(&self, state: &mut FileState, action: FileAction) {
        state.0 = self.nodes[state.0 as usize].first + action.index;
    }

    #[inline]
    fn infoset(&self, state: &FileState) -> u64 {
        self.set(state).map_or(0, |set| set.number)
    }

    #[inline]
    fn payoff(&self, state: &FileState, player: usize) -> Rational {
        self.row(self.nodes[state.0 as usize].first)[player].clone()
    }

    fn player_name(&self, player: usize) -> String {
        self.players[player].clone()
    }

    fn action_label(&self, action: FileAction) -> String {
        self.labels[action.place()].to_string()
    }

    fn infoset_label(&self, infoset: &u64) -> String {
        let index = usize::try_from(infoset.wrapping_sub(1)).ok();
        match index.and_then(|index| self.set_labels.get(index)) {
            Some(label) => label.to_string(),
            None => infoset.to_string(),
        }
    }

    fn infoset_name(&self, player: usize, infoset: &u64) -> Option<String> {
        let name = self.set_names.get(&(player, *infoset))?;
        Some(name.to_string())
    }
}

impl fmt::Debug for FileGame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileGame")
            .field("title", &self.title)
            .field("players", &self.players)
            .field("nodes", &self.nodes.len())
            .finish_non_exhaustive()
    }
}
