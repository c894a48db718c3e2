//! `subrosa games`.

use serde_json::{Value, json};
use subrosa::catalog::{AgentInfo, BuiltIn, Key, agents, built_in};

use crate::context::{Context, GAME_HELP};
use crate::failure::Failure;
use crate::output::{Page, print_json, row};

pub(crate) fn run(context: &Context) -> Result<(), Failure> {
    if context.json {
        print_json(&to_json())
    } else {
        to_page().print()
    }
}

fn to_json() -> Value {
    let key = |key: &Key| json!({"name": key.name, "default": key.default, "about": key.about});
    let game = |game: &BuiltIn| {
        let keys: Value = game.keys.iter().map(key).collect();
        json!({"name": game.name, "about": game.about, "keys": keys})
    };
    let agent =
        |agent: &AgentInfo| json!({"name": agent.name, "plays": agent.plays, "about": agent.about});
    let games: Value = built_in().iter().map(game).collect();
    let agents: Value = agents().iter().map(agent).collect();
    json!({"games": games, "agents": agents})
}

fn to_page() -> Page {
    let mut games = Vec::new();
    for game in built_in() {
        games.push(row![game.name, game.about]);
        for key in game.keys {
            let about = format!("  {} (default: {})", key.about, key.default);
            games.push(row![format!("  {}", key.name), about]);
        }
    }
    let mut players = vec![row!["Agent", "Plays", "By"]];
    for agent in agents() {
        players.push(row![agent.name, agent.plays, agent.about]);
    }
    let mut page = Page::default();
    page.table(&games)
        .line("")
        .line(format!("A game is {GAME_HELP}."))
        .line("")
        .table(&players);
    page
}
