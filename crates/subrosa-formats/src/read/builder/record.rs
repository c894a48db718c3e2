//! Stores any game's tree, from one walk of its rules.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use subrosa_core::{
    Control, FlawKind, Game, GameError, Limit, LimitExceeded, Limits, Node, Rational, Walk,
};

use super::{Builder, ENTRY_BYTES};
use crate::FileGame;
use crate::read::constant_sum;

impl FileGame {
    /// Walks `game` once and keeps its tree, with its labels and names.
    ///
    /// It is for a game whose methods are slow, or cannot be called from other threads. The copy
    /// has the same solutions, and takes eight bytes for each node beside its information sets.
    ///
    /// ```
    /// use subrosa_core::{Control, Limits, compile};
    /// use subrosa_formats::FileGame;
    ///
    /// let game = subrosa_games::Kuhn::default();
    /// let copy = FileGame::record(&game, Limits::new(), Control::new())?;
    /// assert_eq!(compile(&copy)?.fingerprint(), compile(&game)?.fingerprint());
    /// # Ok::<(), subrosa_core::GameError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game is flawed, lacks perfect recall, gives two of a player's information sets one
    /// label or is past the limits, or if `control` says to stop.
    pub fn record<G: Game>(game: &G, limits: Limits, control: Control) -> Result<Self, GameError> {
        let players = (0..game.num_players()).map(|player| game.player_name(player));
        let recorder = Recorder {
            game,
            walk: Walk::new(game, limits, control).requiring_recall(),
            builder: Builder::new(String::new(), players.collect(), limits),
            decisions: vec![Vec::new(); game.num_players()],
            labels: HashSet::default(),
            draws: HashMap::default(),
            rows: HashMap::default(),
        };
        let mut copy = recorder.run()?;
        constant_sum::notice(&mut copy);
        Ok(copy)
    }
}

struct Recorder<'g, G: Game> {
    game: &'g G,
    walk: Walk<'g, G>,
    builder: Builder,
    /// By player and the walk's index of an information set, the copy's index of it.
    decisions: Vec<Vec<u32>>,
    /// The players and labels of the information sets so far.
    labels: HashSet<(usize, Box<str>)>,
    /// Chance nodes with the same outcomes share a set.
    draws: HashMap<Vec<(Box<str>, Rational)>, u32>,
    /// Leaves with the same payoffs share a row.
    rows: HashMap<Vec<Rational>, u32>,
}

/// The children of a node on the current path.
struct Siblings {
    /// The copy's nodes for those that the walk has yet to reach.
    pending: Range<u32>,
    /// The nodes at their depth, if every path branched as this one does.
    width: f64,
}

impl<G: Game> Recorder<'_, G> {
    fn run(mut self) -> Result<FileGame, GameError> {
        let most_nodes = self.builder.limits.get(Limit::Nodes) as f64;
        let mut is_sampled = false;
        let mut path = vec![Siblings {
            pending: 0..1,
            width: 1.0,
        }];
        while let Some(node) = self.walk.advance()? {
            let (place, width) = next_place(&mut path);
            let set = match node {
                Node::Terminal => {
                    self.builder.game.nodes[place].first = self.row()?;
                    continue;
                }
                Node::Chance => self.draw()?,
                Node::Decision {
                    player, infoset, ..
                } => self.decision(player, infoset)?,
            };
            let children = self.builder.game.sets[set as usize].actions.len() as u32;
            let first = self.builder.add_nodes(children.into())?;
            self.builder.game.nodes[place] = crate::file_game::Node { set, first };
            let width = width * f64::from(children);
            path.push(Siblings {
                pending: first..first + children,
                width,
            });
            // A tree with more leaves than the limit has a path this wide, and few others do.
            if width > most_nodes && !std::mem::replace(&mut is_sampled, true) {
                self.walk.refuse_if_vast()?;
            }
        }
        Ok(self.builder.game)
    }

    /// The row of the current leaf's payoffs.
    fn row(&mut self) -> Result<u32, LimitExceeded> {
        let payoff = |player| self.game.payoff(self.walk.state(), player);
        let payoffs: Vec<Rational> = (0..self.decisions.len()).map(payoff).collect();
        if let Some(&row) = self.rows.get(&payoffs) {
            return Ok(row);
        }
        let row = self.builder.add_row(&payoffs)?;
        self.builder
            .reserve((ENTRY_BYTES + size_of_val(&payoffs[..])) as u64)?;
        self.rows.insert(payoffs, row);
        Ok(row)
    }

    /// The set of the current chance node.
    fn draw(&mut self) -> Result<u32, LimitExceeded> {
        let mut outcomes: Vec<(Box<str>, Rational)> = Vec::new();
        for (action, probability) in self.walk.outcomes() {
            outcomes.push((self.game.action_label(*action).into(), probability.clone()));
        }
        if let Some(&set) = self.draws.get(&outcomes) {
            return Ok(set);
        }
        let number = self.draws.len() as u64 + 1;
        let set = self
            .builder
            .add_set(None, number, outcomes.iter().cloned())?;
        let bytes = outcomes.iter().map(|(label, _)| ENTRY_BYTES + label.len());
        self.builder.reserve(bytes.sum::<usize>() as u64)?;
        self.draws.insert(outcomes, set);
        Ok(set)
    }

    /// The set of the current decision, which is `player`'s with the walk's index `infoset`.
    fn decision(&mut self, player: usize, infoset: usize) -> Result<u32, GameError> {
        if let Some(&set) = self.decisions[player].get(infoset) {
            return Ok(set);
        }
        let key = self.game.infoset(self.walk.state());
        let label: Box<str> = self.game.infoset_label(&key).into();
        if !self.labels.insert((player, label.clone())) {
            let kind = FlawKind::RepeatedLabel(label.into());
            return Err(GameError::flaw(kind, self.walk.history()));
        }
        // The label is held twice here, and the game's own key is about as large.
        self.builder
            .reserve((3 * (ENTRY_BYTES + label.len())) as u64)?;
        self.builder.game.set_labels.push(label);
        let number = self.builder.game.set_labels.len() as u64;
        if let Some(name) = self.game.infoset_name(player, &key) {
            self.builder.name_set(player as u32, number, &name)?;
        }
        let actions = self.walk.actions().iter();
        let actions =
            actions.map(|&action| (self.game.action_label(action).into(), Rational::ZERO));
        let set = self.builder.add_set(Some(player as u32), number, actions)?;
        self.decisions[player].push(set);
        Ok(set)
    }
}

/// The copy's index for the node that the walk has just reached, and the width at its depth.
fn next_place(path: &mut Vec<Siblings>) -> (usize, f64) {
    while let Some(siblings) = path.last_mut() {
        if let Some(place) = siblings.pending.next() {
            return (place as usize, siblings.width);
        }
        path.pop();
    }
    unreachable!("the walk visits each child once, in order")
}
