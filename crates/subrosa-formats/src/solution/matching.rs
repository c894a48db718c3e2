//! Finds each of a solution's entries among a game's information sets.
//!
//! Sets are matched by label, in any order. The exception is a game and its exported `.efg`. They
//! have one fingerprint, but the file labels each player's sets 1, 2, 3 in the order of the walk,
//! and keeps the game's own words as their names. A game's own labels may be numbers too, so the
//! names decide which case it is.

use std::collections::VecDeque;

use foldhash::HashMap;
use subrosa_core::text::describe_infoset;

use super::names::Names;
use super::{InfosetEntry, Solution, SolutionError};
use crate::write::words::is_same_exported;

/// For each of one player's information sets, the entry that lists it.
pub(super) type Matches<'s> = Vec<Option<&'s InfosetEntry>>;

/// One of the game's information sets.
struct Known {
    label: String,
    name: Option<String>,
}

impl Solution {
    /// Each player's matches. A set may be left out, but every entry must be one of the game's.
    pub(super) fn matches(&self, names: &dyn Names) -> Result<Vec<Matches<'_>>, SolutionError> {
        let form = names.form();
        let entries = self.entries_for(|| {
            if self.document.partial {
                names.tree_fingerprint()
            } else {
                form.fingerprint()
            }
        })?;
        let mut by_player = vec![Vec::new(); form.num_players()];
        for entry in entries {
            match by_player.get_mut(entry.player) {
                Some(own) => own.push(entry),
                None => return Err(misplaced(names, entry, "is not in the game")),
            }
        }
        let may_be_exported = self.document.fingerprint.is_some() && !self.document.partial;
        let match_player = |(player, own): (usize, Vec<_>)| {
            let known = |infoset| Known {
                label: names.label(player, infoset),
                name: names.name(player, infoset),
            };
            let sets: Vec<Known> = (0..form.treeplex(player).num_infosets())
                .map(known)
                .collect();
            match_entries(names, &own, &sets, may_be_exported)
        };
        by_player
            .into_iter()
            .enumerate()
            .map(match_player)
            .collect()
    }
}

fn match_entries<'s>(
    names: &dyn Names,
    entries: &[&'s InfosetEntry],
    sets: &[Known],
    may_be_exported: bool,
) -> Result<Matches<'s>, SolutionError> {
    let in_order = || Ok(entries.iter().copied().map(Some).collect());
    if is_in_order(entries, sets) || may_be_exported && is_export_of_source(entries, sets) {
        return in_order();
    }
    let by_label = by_label(names, entries, sets);
    let has_names = entries.iter().any(|entry| entry.name.is_some());
    if !may_be_exported || by_label.is_ok() && !has_names {
        return by_label;
    }
    if let Some(matches) = by_exported_number(entries, sets) {
        return Ok(matches);
    }
    // A solution that was saved before its game had names shares only its order with an export.
    let is_numbered = |(infoset, set): (usize, &Known)| set.label.parse() == Ok(infoset + 1);
    let is_worded = |entry: &&InfosetEntry| entry.label.parse::<usize>().is_err();
    if !has_names
        && entries.len() == sets.len()
        && sets.iter().enumerate().all(is_numbered)
        && entries.iter().all(is_worded)
    {
        return in_order();
    }
    by_label
}

/// Whether the entries are just as they were written for this very game.
fn is_in_order(entries: &[&InfosetEntry], sets: &[Known]) -> bool {
    let is_same = |(entry, set): (&&InfosetEntry, &Known)| {
        entry.label == set.label && (entry.name.is_none() || entry.name == set.name)
    };
    entries.len() == sets.len() && entries.iter().zip(sets).all(is_same)
}

/// Whether `sets` are the export of the game that the entries list, in order.
fn is_export_of_source(entries: &[&InfosetEntry], sets: &[Known]) -> bool {
    let is_exported = |(infoset, (entry, set)): (usize, (&&InfosetEntry, &Known))| {
        let is_named_so = |name: &str| may_be_called(&entry.label, entry.name(), name, infoset);
        set.label.parse() == Ok(infoset + 1) && set.name.as_deref().is_none_or(is_named_so)
    };
    // An export leaves a set unnamed only if its label is blank or repeated, so a file with no
    // names is the export of no other game.
    let is_blank = |entry: &&InfosetEntry| entry.label.trim().is_empty();
    let mut pairs = entries.iter().zip(sets).enumerate();
    entries.len() == sets.len()
        && (sets.iter().any(|set| set.name.is_some()) || entries.iter().all(is_blank))
        && pairs.all(is_exported)
}

/// The matches, if the entries list the export of the game that has `sets`.
fn by_exported_number<'s>(entries: &[&'s InfosetEntry], sets: &[Known]) -> Option<Matches<'s>> {
    let mut matches = vec![None; sets.len()];
    for &entry in entries {
        let infoset = entry.label.parse::<usize>().ok()?.checked_sub(1)?;
        let set = sets.get(infoset)?;
        let is_named_so = entry
            .name()
            .is_none_or(|name| may_be_called(&set.label, set.name.as_deref(), name, infoset));
        if !is_named_so || matches[infoset].replace(entry).is_some() {
            return None;
        }
    }
    Some(matches)
}

/// Whether an export may give the name `exported` to the set with this label, name and index.
fn may_be_called(label: &str, name: Option<&str>, exported: &str, infoset: usize) -> bool {
    let mut words = name.into_iter().chain([label]);
    words.any(|word| is_same_exported(word, exported, infoset + 1))
}

/// Matches each entry by its label. If that is no set's label, it goes by its name, or by its
/// label as a name.
fn by_label<'s>(
    names: &dyn Names,
    entries: &[&'s InfosetEntry],
    sets: &[Known],
) -> Result<Matches<'s>, SolutionError> {
    // Sets that share a label, against the contract, are still told apart by their order.
    let mut labelled = HashMap::<&str, VecDeque<usize>>::default();
    let mut named = HashMap::<&str, Vec<usize>>::default();
    for (infoset, set) in sets.iter().enumerate() {
        labelled.entry(&set.label).or_default().push_back(infoset);
        if let Some(name) = &set.name {
            named.entry(name).or_default().push(infoset);
        }
    }
    let mut matches = vec![None; sets.len()];
    for &entry in entries {
        let refuse = |problem| Err(misplaced(names, entry, problem));
        let by_name = named.get(entry.name().unwrap_or(entry.label()));
        let found = match (labelled.get_mut(entry.label()), by_name) {
            (Some(unmatched), _) => unmatched.pop_front(),
            (None, Some(sets)) if sets.len() == 1 => Some(sets[0]),
            (None, Some(_)) => return refuse("is the name of several sets; give its label"),
            (None, None) => return refuse("is not in the game"),
        };
        let Some(infoset) = found.filter(|&infoset| matches[infoset].is_none()) else {
            return refuse("is listed twice");
        };
        let namesakes = entry.name().and_then(|name| named.get(name));
        if namesakes.is_some_and(|namesakes| !namesakes.contains(&infoset)) {
            return refuse("has the label of one set and the name of another");
        }
        matches[infoset] = Some(entry);
    }
    Ok(matches)
}

/// An error about an entry that has no place in the game, in the entry's own words.
fn misplaced(names: &dyn Names, entry: &InfosetEntry, problem: &str) -> SolutionError {
    let player = match names.form().summary().players.get(entry.player) {
        Some(name) => name.clone(),
        None => format!("player index {}", entry.player),
    };
    SolutionError::BadInfoset {
        player: entry.player,
        infoset: entry.label.clone(),
        place: describe_infoset(&player, &entry.label, entry.name()),
        problem: problem.to_owned(),
    }
}
