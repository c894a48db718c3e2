//! The two strategies of The Resistance, as the guide's script looks them up.
//!
//! Seats are bits of a number. A record is each mission's team followed by `p` or `f`.

use serde_json::{Map, Value, json};
use subrosa::games::resistance::{Action, Infoset, RESISTANCE, SPIES};
use subrosa::games::{Resistance, Seats};
use subrosa::{Compiled, Strategy};

use super::short;

/// A floating-point solution gives nearly every move some weight. Below this it is taken as none.
const NOISE: f64 = 1e-4;
/// The most teams kept for one record of such a solution.
const MOST_TEAMS: usize = 30;

fn bits(seats: Seats) -> u32 {
    seats.iter().map(|seat| 1 << seat).sum()
}

fn record(infoset: &Infoset) -> String {
    infoset
        .missions()
        .map(|(team, failed)| format!("{}{}", bits(team), if failed { 'f' } else { 'p' }))
        .collect()
}

/// For each record that the strategy's own teams can lead to, those teams and their odds.
/// Elsewhere an equilibrium may do anything, so it is no advice.
fn book(
    form: &Compiled<Resistance>,
    strategy: &Strategy<f64>,
    is_exact: bool,
) -> Map<String, Value> {
    let (treeplex, mut book) = (form.treeplex(RESISTANCE), Map::new());
    let mut played = vec![false; treeplex.num_sequences()];
    played[0] = true;
    for (infoset, (parent, sequences)) in treeplex.infosets().enumerate() {
        if !played[parent] {
            continue;
        }
        let mut teams: Vec<_> = sequences
            .zip(form.actions(RESISTANCE, infoset))
            .zip(strategy.at(form, infoset).iter().copied())
            .collect();
        teams.sort_by(|a, b| b.1.total_cmp(&a.1));
        let kept = if is_exact {
            teams.partition_point(|team| team.1 > 0.0)
        } else {
            teams
                .partition_point(|team| team.1 >= NOISE)
                .clamp(1, MOST_TEAMS)
        };
        let total: f64 = teams[..kept].iter().map(|team| team.1).sum();
        let entry = |&((sequence, &action), odds): &((usize, &Action), f64)| {
            let Action::Send(team) = action else {
                return None;
            };
            played[sequence] = true;
            Some(json!([bits(team), short(odds / total)]))
        };
        book.insert(
            record(&form.infosets(RESISTANCE)[infoset]),
            teams[..kept].iter().filter_map(entry).collect(),
        );
    }
    book
}

/// By record and team, and then by the spies' seats, the chance of a fail where that is not 1. The
/// spies do not choose the teams, so any of these can be reached.
fn restraint(form: &Compiled<Resistance>, strategy: &Strategy<f64>, is_exact: bool) -> Value {
    let (mut chances, noise) = (json!({}), if is_exact { 0.0 } else { NOISE });
    for (index, infoset) in form.infosets(SPIES).iter().enumerate() {
        let actions = form
            .actions(SPIES, index)
            .iter()
            .zip(strategy.at(form, index));
        let fails: f64 = actions
            .filter(|(action, _)| **action == Action::Fail)
            .map(|(_, odds)| odds)
            .sum();
        if let Some((team, spies)) = infoset
            .team()
            .zip(infoset.spies())
            .filter(|_| fails < 1.0 - noise)
        {
            chances[format!("{}{}", record(infoset), bits(team))][bits(spies).to_string()] =
                short(if fails < noise { 0.0 } else { fails });
        }
    }
    chances
}

pub(super) fn data(
    game: &Resistance,
    form: &Compiled<Resistance>,
    profile: &[Strategy<f64>],
    is_exact: bool,
) -> Value {
    let table = game.table();
    json!({
        "players": table.players(),
        "spies": table.spies(),
        "missions": table.missions().iter().map(|mission| json!({"size": mission.size(), "fails": mission.fails_needed()})).collect::<Value>(),
        "symmetry": game.has_symmetry(),
        "book": book(form, &profile[RESISTANCE], is_exact),
        "restraint": restraint(form, &profile[SPIES], is_exact),
    })
}
