//! `subrosa games`.

use serde_json::{Value, json};
use subrosa::catalog::{BuiltIn, Key, built_in};

use crate::context::Context;
use crate::failure::Failure;
use crate::output::{Page, print_json, row};

pub(crate) fn run(context: &Context) -> Result<(), Failure> {
    if context.json {
        let key = |key: &Key| json!({"name": key.name, "default": key.default, "about": key.about});
        let game = |game: &BuiltIn| json!({"name": game.name, "about": game.about, "keys": game.keys.iter().map(key).collect::<Value>()});
        return print_json(&json!({"games": built_in().iter().map(game).collect::<Value>()}));
    }
    let mut rows = Vec::new();
    for game in built_in() {
        rows.push(row![game.name, game.about]);
        rows.extend(game.keys.iter().map(|key| {
            row![format!("  {}", key.name), format!("  {} (default: {})", key.about, key.default)]
        }));
    }
    Page::default()
        .table(&rows)
        .line("")
        .line("A game is name[:key=value,...], or the path of an .efg or .nfg file.")
        .print()
}
