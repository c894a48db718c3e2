//! An iteration, and a move of a built-in game, allocate nothing.

use subrosa_cfr::{Cfr, Settings};
use subrosa_core::{Control, Game, Iterative, Turn, compile};
use subrosa_games::resistance::{Resistance, Table};
use subrosa_games::{Kuhn, Leduc, LiarsDice};

fn allocates_nothing<G: Game>(game: G) {
    let form = compile(&game).unwrap();
    let mut solver = Cfr::new(&form, Settings::predictive_plus().threads(1)).unwrap();
    let (mut actions, mut outcomes) = (Vec::with_capacity(100), Vec::with_capacity(100));
    let control = Control::new();
    let counted = allocation_counter::measure(|| {
        for _ in 0..10 {
            let Ok(_) = solver.step(&control);
        }
        let mut state = game.root();
        loop {
            match game.turn(&state) {
                Turn::Terminal => break,
                Turn::Player(_) => game.actions(&state, &mut actions),
                Turn::Chance => game.outcomes(&state, &mut outcomes),
            }
            actions.extend(outcomes.drain(..).map(|(action, _)| action));
            game.apply(&mut state, actions[actions.len() - 1]);
            actions.clear();
        }
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn iterations_and_moves_allocate_nothing() {
    allocates_nothing(Kuhn::new(3).unwrap());
    allocates_nothing(Leduc);
    allocates_nothing(LiarsDice);
    allocates_nothing(Resistance::new(Table::official(7).unwrap()));
}
