//! The likeliest part of a tree, up to a size, as a list of positions for the page.

use std::collections::{BinaryHeap, HashSet};

use serde_json::{Value, json};

use super::short;

/// A move that is never made still counts as this likely, so that a small game is shown whole.
const RAREST: f64 = 1e-9;
/// Roughly the bytes of a position, and of each of its values, beside its text.
const OVERHEAD: [usize; 2] = [32, 8];

/// A position with more moves shows only this many of the likeliest.
const MOST_MOVES: usize = 2_000;

/// A position with moves.
pub(super) struct Fork<T> {
    pub(super) title: String,
    /// What the mover knows.
    pub(super) note: String,
    pub(super) moves: Vec<(String, f64, T)>,
}

pub(super) trait Tree {
    type Item;

    /// `None` at the end of the game.
    fn fork(&self, item: &Self::Item) -> Option<Fork<Self::Item>>;

    /// The expected payoffs, which are NaN where there is no telling.
    fn values(&self, item: &Self::Item) -> Vec<f64>;
}

/// Each position has `values`, and unless the game ends there a `title`, a `note` and `moves`, each
/// a label, a probability and a position's index. One with moves left out is `cut`.
pub(super) fn unfold<T: Tree>(
    tree: &T,
    root: T::Item,
    values: usize,
    mut bytes: usize,
) -> Vec<Value> {
    let (mut items, mut forks, mut trimmed) = (vec![root], vec![None], HashSet::new());
    // The bits of a positive float are in its order.
    let mut waiting = BinaryHeap::from([(1.0_f64.to_bits(), std::cmp::Reverse(0))]);
    while let Some((reach, std::cmp::Reverse(index))) = waiting.pop().filter(|_| bytes > 0) {
        let Some(Fork {
            title,
            note,
            mut moves,
        }) = tree.fork(&items[index])
        else {
            continue;
        };
        if moves.len() > MOST_MOVES {
            moves.sort_by(|a, b| b.1.total_cmp(&a.1));
            moves.truncate(MOST_MOVES);
            trimmed.insert(index);
        }
        bytes = bytes.saturating_sub(title.len() + note.len());
        let link = |(label, odds, item): (String, f64, _)| {
            bytes = bytes.saturating_sub(label.len() + OVERHEAD[0] + values * OVERHEAD[1]);
            waiting.push((
                (f64::from_bits(reach) * odds.max(RAREST)).to_bits(),
                std::cmp::Reverse(items.len()),
            ));
            items.push(item);
            (label, odds, items.len() - 1)
        };
        let fork = Fork {
            title,
            note,
            moves: moves.into_iter().map(link).collect(),
        };
        forks.resize_with(items.len(), || None);
        forks[index] = Some(fork);
    }

    // A position comes before those that it leads to.
    let (mut worths, mut positions) = (
        vec![Vec::new(); items.len()],
        vec![Value::Null; items.len()],
    );
    for (index, fork) in forks.into_iter().enumerate().rev() {
        let Some(Fork { title, note, moves }) = fork else {
            worths[index] = tree.values(&items[index]);
            positions[index] = tree
                .fork(&items[index])
                .map_or_else(|| json!({}), |_| json!({"cut": true}));
            continue;
        };
        let made = || moves.iter().filter(|(_, odds, _)| *odds > 0.0);
        let mean = |player: usize| {
            made()
                .map(|&(_, odds, to)| odds * worths[to][player])
                .reduce(|sum, part| sum + part)
                .unwrap_or(f64::NAN)
        };
        let is_trimmed = trimmed.contains(&index);
        worths[index] = if is_trimmed {
            tree.values(&items[index])
        } else {
            (0..values).map(mean).collect()
        };
        let moves: Value = moves
            .into_iter()
            .map(|(label, odds, to)| json!([label, short(odds), to]))
            .collect();
        positions[index] = json!({"title": title, "note": note, "moves": moves});
        if is_trimmed {
            positions[index]["cut"] = true.into();
        }
    }
    for (position, worth) in positions.iter_mut().zip(worths) {
        position["values"] = worth.into_iter().map(short).collect();
    }
    positions
}
