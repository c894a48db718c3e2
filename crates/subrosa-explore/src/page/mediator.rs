//! The mediator's strategy in Avalon, as the page's script looks it up.
//!
//! Seats are bits of a number. A position stands for all its relabellings, and a team for its orbit
//! under those that leave the position as it is.

use serde_json::{Value, json};
use subrosa_core::adapters::Orbits;
use subrosa_core::{Compiled, Scalar, Strategy, Symmetric};
use subrosa_games::mediated::{Action, Infoset, MEDIATOR, MediatedAvalon};

use super::game_tree::SolvedGame;
use super::guide::{bits, likeliest, missions};
use super::player_tree::PlayerTree;
use super::{Page, in_floats, short};
use crate::ExploreError;

const SCRIPTS: &[&str] = &[
    include_str!("assets/book.js"),
    include_str!("assets/mediator.js"),
];

/// The page keeps this many of the positions that the mediator's own teams make likeliest.
const MOST_POSITIONS: usize = 30_000;

type Game = Orbits<MediatedAvalon>;

impl Page {
    /// A page on which to enter what the seats report in Avalon with private messages, and see the
    /// teams that the mediator then sends.
    ///
    /// Unless `is_exact`, probabilities below 0.0001 are taken for an iterative solver's noise and
    /// left out.
    ///
    /// ```
    /// use subrosa_core::adapters::Orbits;
    /// use subrosa_core::{Strategy, compile};
    /// use subrosa_explore::Page;
    /// use subrosa_games::mediated::MediatedAvalon;
    /// use subrosa_games::resistance::Table;
    ///
    /// let game = Orbits::new(MediatedAvalon::new(Table::official(5)?.first_missions(3)?, &[])?)?;
    /// let compiled = compile(&game)?;
    /// let profile = [Strategy::<f64>::uniform(&compiled, 0)?, Strategy::uniform(&compiled, 1)?];
    /// let page = Page::mediator(&game, &compiled, &profile, false)?;
    /// assert!(page.html().contains("Avalon with a mediator, 5 players"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `profile` or `compiled` was made for another game.
    #[doc(hidden)]
    pub fn mediator<T: Scalar>(
        game: &Orbits<MediatedAvalon>,
        compiled: &Compiled<Orbits<MediatedAvalon>>,
        profile: &[Strategy<T>],
        is_exact: bool,
    ) -> Result<Self, ExploreError> {
        let profile = in_floats(compiled, profile)?;
        let strategy = &profile[MEDIATOR];
        let solved = SolvedGame::new(game, compiled, &profile)?;
        let weights = solved.weights()?.swap_remove(MEDIATOR);
        let openings = compiled.treeplex(MEDIATOR).children(0).map(|infoset| {
            let reports = reports(&compiled.infosets(MEDIATOR)[infoset]);
            json!({"reports": reports, "probability": short(weights.reach[infoset])})
        });
        let openings: Value = openings.collect();
        let tree = PlayerTree::new(compiled, &solved, strategy, weights);

        let mut played = played_sets(compiled, strategy, is_exact);
        let is_cut = played.len() > MOST_POSITIONS;
        played.truncate(MOST_POSITIONS);
        let entry = |infoset| {
            let mut entry = advice(compiled, strategy, infoset, is_exact);
            entry["wins"] = short(tree.expected_at(infoset));
            entry
        };
        let table = game.inner().table();
        let data = json!({
            "players": table.players(),
            "missions": missions(table),
            "symmetry": !game.inner().interchangeable().is_empty(),
            "value": short(compiled.values(&profile)?[MEDIATOR]),
            "openings": openings,
            "entries": played.into_iter().map(entry).collect::<Value>(),
            "cut": is_cut,
        });
        let title = format!("Avalon with a mediator, {} players", table.players());
        Ok(Self::of_data(data, SCRIPTS).title(title))
    }
}

/// The sets that the strategy's own teams can lead to, the likeliest first. Elsewhere an
/// equilibrium may do anything, so it is no advice.
fn played_sets(compiled: &Compiled<Game>, strategy: &Strategy<f64>, is_exact: bool) -> Vec<usize> {
    let treeplex = compiled.treeplex(MEDIATOR);
    let mut weights = vec![0.0; treeplex.num_sequences()];
    weights[0] = 1.0;
    let mut played = Vec::new();
    for (infoset, (parent, sequences)) in treeplex.infosets().enumerate() {
        if weights[parent] > 0.0 {
            let policy = strategy.at(compiled, infoset);
            for action in likeliest(policy, is_exact) {
                weights[sequences.start + action] = weights[parent] * policy[action];
            }
            played.push(infoset);
        }
    }
    let weight = |infoset: usize| weights[treeplex.parent(infoset)];
    played.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
    played
}

/// A position, and the teams that the strategy sends there.
fn advice(
    compiled: &Compiled<Game>,
    strategy: &Strategy<f64>,
    infoset: usize,
    is_exact: bool,
) -> Value {
    let policy = strategy.at(compiled, infoset);
    let kept = likeliest(policy, is_exact);
    let total: f64 = kept.iter().map(|&action| policy[action]).sum();
    let actions = compiled.actions(MEDIATOR, infoset);
    let teams = kept.into_iter().filter_map(|action| match actions[action] {
        Action::Send(team) | Action::Trust(team) => {
            Some(json!([bits(team), short(policy[action] / total)]))
        }
        _ => None,
    });
    let known = &compiled.infosets(MEDIATOR)[infoset];
    let missions = known.missions();
    let missions = missions.map(|(team, failed)| json!([bits(team), failed]));
    json!({
        "reports": reports(known),
        "missions": missions.collect::<Value>(),
        "teams": teams.collect::<Value>(),
        "trusts": matches!(actions[0], Action::Trust(_)),
    })
}

/// Each report as its seat, its role and the seats that it claims to see.
fn reports(infoset: &Infoset) -> Value {
    let reports = infoset.reports().iter();
    reports
        .map(|report| {
            json!([
                report.seat(),
                report.role().to_string(),
                bits(report.sees())
            ])
        })
        .collect()
}
