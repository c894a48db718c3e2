//! A solved game as one player sees it: a tree of their own information sets and moves.
//!
//! Give each history the probability that chance and the other players make their moves in it,
//! which is its counterfactual reach. With perfect recall, the probability of the player's next
//! information set given all that they know is a ratio of sums of those, and so is its value.

use subrosa_core::text::player_title;
use subrosa_core::{SequenceForm, Strategy, Treeplex};

use super::unfold::{Fork, Move, Tree};
use crate::ExploreError;

/// A game's own words for what its sequence form numbers.
pub(super) trait Labels {
    /// The set's name if it has one, and otherwise its label.
    fn infoset(&self, player: usize, infoset: usize) -> String;

    fn action(&self, player: usize, infoset: usize, action: usize) -> String;
}

/// Sums over histories, each weighted by its counterfactual reach for one player.
pub(super) struct Weights {
    /// By information set: its histories.
    pub(super) reach: Vec<f64>,
    /// By sequence: the plays that end before the player moves again.
    pub(super) endings: Vec<f64>,
    /// By sequence: the player's payoffs in those plays.
    pub(super) payoffs: Vec<f64>,
}

impl Weights {
    pub(super) fn new(treeplex: &Treeplex) -> Self {
        Self {
            reach: vec![0.0; treeplex.num_infosets()],
            endings: vec![0.0; treeplex.num_sequences()],
            payoffs: vec![0.0; treeplex.num_sequences()],
        }
    }
}

#[derive(Clone, Copy)]
enum Place {
    /// The player has made this sequence of moves, and waits.
    After(usize),
    /// The player moves at this information set.
    At(usize),
    /// The game ended after this sequence.
    Over(usize),
}

pub(super) struct PlayerTree<'s> {
    form: &'s SequenceForm,
    treeplex: &'s Treeplex,
    labels: &'s dyn Labels,
    strategy: &'s Strategy<f64>,
    weights: Weights,
    /// By sequence: the counterfactual value, which is the weighted payoff of all plays after it.
    values: Vec<f64>,
    /// By node.
    places: Vec<Place>,
}

impl<'s> PlayerTree<'s> {
    pub(super) fn new(
        form: &'s SequenceForm,
        labels: &'s dyn Labels,
        strategy: &'s Strategy<f64>,
        weights: Weights,
    ) -> Self {
        let treeplex = form.treeplex(strategy.player());
        let mut tree = Self {
            form,
            treeplex,
            labels,
            strategy,
            values: weights.payoffs.clone(),
            weights,
            places: Vec::new(),
        };
        for infoset in (0..treeplex.num_infosets()).rev() {
            tree.values[treeplex.parent(infoset)] += tree.value_at(infoset);
        }
        tree.places.push(tree.after(0));
        tree
    }

    /// The sequence that each action ends, and the action's probability.
    fn actions(&self, infoset: usize) -> impl Iterator<Item = (usize, f64)> + use<'s> {
        let policy = self.strategy.at(self.form, infoset);
        self.treeplex.sequences(infoset).zip(policy.iter().copied())
    }

    fn value_at(&self, infoset: usize) -> f64 {
        self.actions(infoset)
            .filter(|&(_, probability)| probability > 0.0)
            .map(|(sequence, probability)| probability * self.values[sequence])
            .sum()
    }

    /// The expected payoff at a set, given what the player knows. It is NaN if the others never
    /// lead there.
    pub(super) fn expected_at(&self, infoset: usize) -> f64 {
        self.value_at(infoset) / self.weights.reach[infoset]
    }

    fn reach_after(&self, sequence: usize) -> f64 {
        let next_sets = self.treeplex.children(sequence);
        let going_on: f64 = next_sets.map(|infoset| self.weights.reach[infoset]).sum();
        self.weights.endings[sequence] + going_on
    }

    /// Where a sequence leads. If nothing can follow but the end, there is no wait to show.
    fn after(&self, sequence: usize) -> Place {
        match self.treeplex.children(sequence).next() {
            Some(_) => Place::After(sequence),
            None => Place::Over(sequence),
        }
    }

    /// A move to a new node.
    fn link(&mut self, label: String, probability: f64, place: Place) -> Move {
        self.places.push(place);
        Move {
            label,
            probability,
            to: self.places.len() - 1,
        }
    }

    fn own_moves(&mut self, infoset: usize) -> Vec<Move> {
        let mut moves = Vec::new();
        for (action, (sequence, probability)) in self.actions(infoset).enumerate() {
            let label = self.labels.action(self.strategy.player(), infoset, action);
            moves.push(self.link(label, probability, self.after(sequence)));
        }
        moves
    }

    /// What the player may learn after `sequence`: an information set, or that the game is over.
    fn news(&mut self, sequence: usize) -> Vec<Move> {
        let total = self.reach_after(sequence).max(f64::MIN_POSITIVE);
        let mut moves = Vec::new();
        for infoset in self.treeplex.children(sequence) {
            let label = self.labels.infoset(self.strategy.player(), infoset);
            let probability = self.weights.reach[infoset] / total;
            moves.push(self.link(label, probability, Place::At(infoset)));
        }
        let ending = self.weights.endings[sequence];
        if ending > 0.0 {
            let label = "The game ends".to_owned();
            moves.push(self.link(label, ending / total, Place::Over(sequence)));
        }
        moves
    }
}

impl Tree for PlayerTree<'_> {
    fn is_leaf(&self, node: usize) -> bool {
        matches!(self.places[node], Place::Over(_))
    }

    fn fork(&mut self, node: usize) -> Result<Option<Fork>, ExploreError> {
        let player = self.strategy.player();
        let name = player_title(&self.form.summary().players[player], player);
        Ok(match self.places[node] {
            Place::Over(_) => None,
            Place::At(infoset) => Some(Fork {
                title: format!("{name} moves"),
                note: self.labels.infoset(player, infoset),
                moves: self.own_moves(infoset),
            }),
            Place::After(sequence) => Some(Fork {
                title: format!("What {name} knows next"),
                note: String::new(),
                moves: self.news(sequence),
            }),
        })
    }

    fn values(&self, node: usize) -> Result<Vec<f64>, ExploreError> {
        let weights = &self.weights;
        let value = match self.places[node] {
            Place::After(sequence) => self.values[sequence] / self.reach_after(sequence),
            Place::At(infoset) => self.expected_at(infoset),
            Place::Over(sequence) => weights.payoffs[sequence] / weights.endings[sequence],
        };
        Ok(vec![value])
    }
}
