//! An iteration, and a move of a built-in game, allocate nothing.

use subrosa_cfr::{Cfr, Settings};
use subrosa_core::{Control, Game, Iterative, Random, Turn, compile};
use subrosa_games::resistance::{Resistance, Table};
use subrosa_games::{Kuhn, Leduc, LiarsDice, SecretHitler, VotingGame};

fn allocates_nothing<G: Game>(game: G) {
    let form = compile(&game).unwrap();
    let mut solver = Cfr::new(&form, Settings::predictive_plus().threads(1)).unwrap();
    let control = Control::new();
    assert_eq!(
        allocation_counter::measure(|| (0..10).for_each(|_| _ = solver.step(&control))).count_total,
        0
    );
    moves_allocate_nothing(game);
}

fn moves_allocate_nothing<G: Game>(game: G) {
    let mut actions = Vec::with_capacity(100);
    let mut outcomes = Vec::with_capacity(100);
    let counted = allocation_counter::measure(|| {
        let mut state = game.root();
        let mut random = Random::new(1);
        loop {
            match game.turn(&state) {
                Turn::Terminal => break,
                Turn::Player(_) => game.actions(&state, &mut actions),
                Turn::Chance => game.outcomes(&state, &mut outcomes),
            }
            actions.extend(outcomes.drain(..).map(|(action, _)| action));
            game.apply(&mut state, random.pick(&actions));
            state = std::hint::black_box(state.clone());
            actions.clear();
        }
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn iterations_and_moves_allocate_nothing() {
    allocates_nothing(Kuhn::new(3).unwrap());
    allocates_nothing(Leduc);
    moves_allocate_nothing(SecretHitler::new(5).unwrap());
    moves_allocate_nothing(VotingGame::avalon(Table::official(7).unwrap(), &[]).unwrap());
    allocates_nothing(LiarsDice);
    allocates_nothing(Resistance::new(Table::official(7).unwrap()));
}
