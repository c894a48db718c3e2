//! The searches on set positions, against a plain Algorithm 2, and on bad input.

mod hidden;
mod plain;
mod positions;
mod refusals;

use subrosa_core::{Drawable, Game, Random, Turn, View, moves};
use subrosa_search::{Analysis, Search, Settings};

fn variants() -> [Settings; 3] {
    [
        Settings::single_observer(),
        Settings::multiple_observer(),
        Settings::many_trees(),
    ]
}

/// The view of the seat to move after labels joined by `; `.
fn view_after<G: Drawable>(game: &G, labels: &str) -> View<G> {
    let mut state = game.root();
    let mut played = Vec::new();
    for label in labels.split("; ").filter(|label| !label.is_empty()) {
        let found = moves(game, &state)
            .into_iter()
            .find(|&(action, _)| game.action_label(action) == label);
        played.push(
            found
                .unwrap_or_else(|| panic!("{label} is not legal after {played:?}"))
                .0,
        );
        game.apply(&mut state, played[played.len() - 1]);
    }
    let Turn::Player(seat) = game.turn(&state) else {
        panic!("no seat is to move")
    };
    View::after(game, seat, &played).unwrap()
}

fn analyse<G: Drawable>(
    game: &G,
    labels: &str,
    settings: Settings,
    seed: u64,
) -> Analysis<<G as Game>::Action> {
    Search::new(settings)
        .unwrap()
        .run(game, &view_after(game, labels), &mut Random::new(seed))
        .unwrap()
}
