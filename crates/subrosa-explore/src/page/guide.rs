//! The two strategies of The Resistance, as the guide's script looks them up.
//!
//! Seats are bits of a number. A record is each mission's team followed by `p` if it passed or `f`
//! if it failed.

use serde_json::{Map, Value, json};
use subrosa_core::{Compiled, Scalar, Strategy};
use subrosa_games::resistance::{Action, Infoset, RESISTANCE, SPIES, Table};
use subrosa_games::{Resistance, Seats};

use super::{Page, in_floats, short};
use crate::ExploreError;

const SCRIPTS: &[&str] = &[
    include_str!("assets/situation.js"),
    include_str!("assets/guide.js"),
];

/// A floating-point solution gives nearly every move some weight. Below this it is taken as none.
const NOISE: f64 = 1e-4;
/// The most teams kept for one record of such a solution.
const MOST_TEAMS: usize = 30;

impl Page {
    /// A guide for a table that plays The Resistance: whom to send, when to fail a mission, and
    /// who is likely to be a spy.
    ///
    /// Unless `is_exact`, probabilities below 0.0001 are taken for an iterative solver's noise and
    /// left out.
    ///
    /// ```
    /// use subrosa_core::{Strategy, compile};
    /// use subrosa_explore::Page;
    /// use subrosa_games::resistance::{Resistance, Table};
    ///
    /// let game = Resistance::new(Table::official(5)?);
    /// let compiled = compile(&game)?;
    /// let profile = [Strategy::<f64>::uniform(&compiled, 0)?, Strategy::uniform(&compiled, 1)?];
    /// let page = Page::resistance(&game, &compiled, &profile, false)?;
    /// assert!(page.html().contains("The Resistance, 5 players"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `profile` was made for another game.
    #[doc(hidden)]
    pub fn resistance<T: Scalar>(
        game: &Resistance,
        compiled: &Compiled<Resistance>,
        profile: &[Strategy<T>],
        is_exact: bool,
    ) -> Result<Self, ExploreError> {
        let profile = in_floats(compiled, profile)?;
        let table = game.table();
        let data = json!({
            "players": table.players(),
            "spies": table.spies(),
            "missions": missions(table),
            "symmetry": game.has_symmetry(),
            "book": book(compiled, &profile[RESISTANCE], is_exact),
            "restraint": restraint(compiled, &profile[SPIES], is_exact),
            "againstUniform": [
                wins_against_uniform(compiled, &profile[RESISTANCE])?,
                wins_against_uniform(compiled, &profile[SPIES])?,
            ],
        });
        let title = format!("The Resistance, {} players", table.players());
        Ok(Self::of_data(data, SCRIPTS).title(title))
    }
}

/// The chance that `strategy` wins if the other side picks uniformly at every information set.
fn wins_against_uniform(
    compiled: &Compiled<Resistance>,
    strategy: &Strategy<f64>,
) -> Result<Value, ExploreError> {
    let player = strategy.player();
    let mut profile = [strategy.clone(), Strategy::uniform(compiled, 1 - player)?];
    profile.rotate_left(player);
    Ok(short(compiled.values(&profile)?[player]))
}

/// Each mission's size, and the fail cards that it needs.
pub(super) fn missions(table: &Table) -> Value {
    let missions = table.missions().iter();
    missions
        .map(|mission| json!({"size": mission.size(), "fails": mission.fails_needed()}))
        .collect()
}

pub(super) fn bits(seats: Seats) -> u32 {
    seats.iter().map(|seat| 1 << seat).sum()
}

fn record(infoset: &Infoset) -> String {
    infoset
        .missions()
        .map(|(team, failed)| format!("{}{}", bits(team), if failed { 'f' } else { 'p' }))
        .collect()
}

/// For each record that the strategy's own teams can lead to, those teams and their probabilities.
/// Elsewhere an equilibrium may do anything, so it is no advice.
fn book(
    compiled: &Compiled<Resistance>,
    strategy: &Strategy<f64>,
    is_exact: bool,
) -> Map<String, Value> {
    let treeplex = compiled.treeplex(RESISTANCE);
    let mut book = Map::new();
    let mut is_played = vec![false; treeplex.num_sequences()];
    is_played[0] = true;
    for (infoset, (parent, sequences)) in treeplex.infosets().enumerate() {
        if !is_played[parent] {
            continue;
        }
        let policy = strategy.at(compiled, infoset);
        let kept = likeliest(policy, is_exact);
        let total: f64 = kept.iter().map(|&action| policy[action]).sum();
        let mut teams = Vec::new();
        for action in kept {
            if let Action::Send(team) = compiled.actions(RESISTANCE, infoset)[action] {
                is_played[sequences.start + action] = true;
                teams.push(json!([bits(team), short(policy[action] / total)]));
            }
        }
        let key = &compiled.infosets(RESISTANCE)[infoset];
        book.insert(record(key), teams.into());
    }
    book
}

/// The positions of the actions that are played, with the likeliest first.
pub(super) fn likeliest(policy: &[f64], is_exact: bool) -> Vec<usize> {
    let mut actions: Vec<usize> = (0..policy.len()).collect();
    actions.sort_by(|&a, &b| policy[b].total_cmp(&policy[a]));
    let kept = if is_exact {
        actions.partition_point(|&action| policy[action] > 0.0)
    } else {
        let above_noise = actions.partition_point(|&action| policy[action] >= NOISE);
        above_noise.clamp(1, MOST_TEAMS)
    };
    actions.truncate(kept);
    actions
}

/// By record and team, and then by the spies' seats, the probability of a fail where that is not 1.
/// The spies do not choose the teams, so any of these can be reached.
fn restraint(compiled: &Compiled<Resistance>, strategy: &Strategy<f64>, is_exact: bool) -> Value {
    let noise = if is_exact { 0.0 } else { NOISE };
    let mut probabilities = json!({});
    for (index, infoset) in compiled.infosets(SPIES).iter().enumerate() {
        let fails: f64 = compiled
            .actions(SPIES, index)
            .iter()
            .zip(strategy.at(compiled, index))
            .filter(|(action, _)| **action == Action::Fail)
            .map(|(_, probability)| probability)
            .sum();
        if fails < 1.0 - noise
            && let Some(team) = infoset.team()
            && let Some(spies) = infoset.spies()
        {
            let mission = format!("{}{}", record(infoset), bits(team));
            let shown = if fails < noise { 0.0 } else { fails };
            probabilities[mission][bits(spies).to_string()] = short(shown);
        }
    }
    probabilities
}
