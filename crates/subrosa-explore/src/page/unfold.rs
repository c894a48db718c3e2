//! The likeliest part of a tree, up to a size, as a list of positions for the page.
//!
//! Positions are opened in the order of the probability of reaching them. The value of an opened
//! one is the mean of its children's, so only those at the edge are evaluated by the tree itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use serde_json::{Value, json};

use super::short;
use crate::ExploreError;

/// A move that is never made still counts as this likely, so that a small game is shown whole.
const RAREST: f64 = 1e-9;
/// Roughly the bytes of a position beside its text and its values.
const POSITION_BYTES: usize = 32;
const VALUE_BYTES: usize = 8;
/// A position with more moves shows only this many of the likeliest.
const MOST_MOVES: usize = 2_000;

/// A position with moves.
pub(super) struct Fork {
    pub(super) title: String,
    /// What the mover knows.
    pub(super) note: String,
    pub(super) moves: Vec<Move>,
}

pub(super) struct Move {
    pub(super) label: String,
    pub(super) probability: f64,
    /// The node that it leads to.
    pub(super) to: usize,
}

/// A tree that numbers its nodes as it finds them. The root is 0.
pub(super) trait Tree {
    fn is_leaf(&self, node: usize) -> bool;

    /// The moves at `node`, or `None` at a leaf.
    fn fork(&mut self, node: usize) -> Result<Option<Fork>, ExploreError>;

    /// The expected payoffs, which are NaN where there is no telling.
    fn values(&self, node: usize) -> Result<Vec<f64>, ExploreError>;
}

/// A node that the page holds.
struct Position {
    node: usize,
    /// Its moves, if it was opened. They lead to positions, and no longer to nodes.
    fork: Option<Fork>,
    /// Whether it has more moves than `fork` holds.
    is_trimmed: bool,
}

impl Position {
    fn new(node: usize) -> Self {
        Self {
            node,
            fork: None,
            is_trimmed: false,
        }
    }
}

/// About `bytes` of positions, with `players` values each.
///
/// Each has `values`, and unless the game ends there a `title`, a `note` and `moves`. A move is a
/// label, a probability and a position's index. A position with moves left out is `cut`.
pub(super) fn unfold(
    tree: &mut dyn Tree,
    players: usize,
    bytes: usize,
) -> Result<Vec<Value>, ExploreError> {
    let positions = open_likeliest(tree, players, bytes)?;
    let mut values = vec![Vec::new(); positions.len()];
    let mut entries = vec![Value::Null; positions.len()];
    // A position comes before those that it leads to, so their values are known by its turn.
    for (index, position) in positions.into_iter().enumerate().rev() {
        let is_whole = position.fork.is_some() && !position.is_trimmed;
        values[index] = match &position.fork {
            Some(fork) if is_whole => (0..players)
                .map(|player| mean(&fork.moves, &values, player))
                .collect(),
            _ => tree.values(position.node)?,
        };
        let mut entry = position.fork.map_or_else(|| json!({}), to_json);
        if !is_whole && !tree.is_leaf(position.node) {
            entry["cut"] = true.into();
        }
        entry["values"] = values[index].iter().copied().map(short).collect();
        entries[index] = entry;
    }
    Ok(entries)
}

fn open_likeliest(
    tree: &mut dyn Tree,
    players: usize,
    mut bytes: usize,
) -> Result<Vec<Position>, ExploreError> {
    let mut positions = vec![Position::new(0)];
    // Positive floats are ordered as their bits are. Of equals, the earliest is opened first.
    let mut waiting = BinaryHeap::from([(1.0_f64.to_bits(), Reverse(0))]);
    while bytes > 0
        && let Some((reach, Reverse(index))) = waiting.pop()
    {
        let Some(mut fork) = tree.fork(positions[index].node)? else {
            continue;
        };
        if fork.moves.len() > MOST_MOVES {
            fork.moves
                .sort_by(|a, b| b.probability.total_cmp(&a.probability));
            fork.moves.truncate(MOST_MOVES);
            positions[index].is_trimmed = true;
        }
        bytes = bytes.saturating_sub(fork.title.len() + fork.note.len());
        for step in &mut fork.moves {
            bytes = bytes.saturating_sub(step.label.len() + POSITION_BYTES + players * VALUE_BYTES);
            let child = positions.len();
            positions.push(Position::new(step.to));
            step.to = child;
            let child_reach = f64::from_bits(reach) * step.probability.max(RAREST);
            waiting.push((child_reach.to_bits(), Reverse(child)));
        }
        positions[index].fork = Some(fork);
    }
    Ok(positions)
}

/// `player`'s expected value after one of `moves`, which is NaN if none is ever made.
fn mean(moves: &[Move], values: &[Vec<f64>], player: usize) -> f64 {
    moves
        .iter()
        .filter(|step| step.probability > 0.0)
        .map(|step| step.probability * values[step.to][player])
        .reduce(|sum, part| sum + part)
        .unwrap_or(f64::NAN)
}

fn to_json(fork: Fork) -> Value {
    let moves: Value = fork
        .moves
        .into_iter()
        .map(|step| json!([step.label, short(step.probability), step.to]))
        .collect();
    json!({"title": fork.title, "note": fork.note, "moves": moves})
}
