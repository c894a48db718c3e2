//! `subrosa games`.

use serde_json::{Value, json};
use subrosa::catalog::{AgentInfo, BuiltIn, Key, agents, built_in};

use crate::context::Context;
use crate::failure::Failure;
use crate::output::{Page, print_json, row};

pub(crate) fn run(context: &Context) -> Result<(), Failure> {
    if context.json {
        let key = |key: &Key| json!({"name": key.name, "default": key.default, "about": key.about});
        let game = |game: &BuiltIn| json!({"name": game.name, "about": game.about, "keys": game.keys.iter().map(key).collect::<Value>()});
        let agent = |agent: &AgentInfo| json!({"name": agent.name, "plays": agent.plays, "about": agent.about});
        return print_json(
            &json!({"games": built_in().iter().map(game).collect::<Value>(), "agents": agents().iter().map(agent).collect::<Value>()}),
        );
    }
    let mut rows = Vec::new();
    for game in built_in() {
        rows.push(row![game.name, game.about]);
        rows.extend(game.keys.iter().map(|key| {
            row![
                format!("  {}", key.name),
                format!("  {} (default: {})", key.about, key.default)
            ]
        }));
    }
    let listed = agents()
        .iter()
        .map(|agent| row![agent.name, agent.plays, agent.about]);
    let agents: Vec<_> = [row!["Agent", "Plays", "By"]]
        .into_iter()
        .chain(listed)
        .collect();
    Page::default()
        .table(&rows)
        .line("")
        .line("A game is name[:key=value,...], or the path of an .efg or .nfg file.")
        .line("")
        .table(&agents)
        .print()
}
