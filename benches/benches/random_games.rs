//! Random games a second on one thread, by the rules alone, as a search's rollouts play them.
#![allow(clippy::print_stdout)]

use std::hint::black_box;

use criterion::Criterion;
use subrosa::games::resistance::Table;
use subrosa::games::{SecretHitler, VotingGame};
use subrosa::{Game, Random, Turn};
use subrosa_benches::{criterion, measure};

fn rate<G: Game>(criterion: &mut Criterion, name: &str, game: &G) -> Option<String> {
    let (mut random, mut actions, mut outcomes) = (Random::new(0), Vec::new(), Vec::new());
    let mut play = |_| {
        let mut state = game.root();
        loop {
            let action = match game.turn(&state) {
                Turn::Terminal => break,
                Turn::Player(_) => {
                    actions.clear();
                    game.actions(&state, &mut actions);
                    random.pick(&actions)
                }
                Turn::Chance => {
                    outcomes.clear();
                    game.outcomes(&state, &mut outcomes);
                    outcomes[random.outcome(&outcomes)].0
                }
            };
            game.apply(&mut state, action);
        }
        black_box(game.payoff(&state, 0));
    };
    measure(criterion, "random-game", name, |games| {
        (0..games).for_each(&mut play)
    })
    .map(|seconds| format!("{name}: {:.0} games a second", 1.0 / seconds))
}

fn main() {
    let mut criterion = criterion();
    let mut lines: Vec<_> = [5, 7, 10]
        .map(|players| {
            rate(
                &mut criterion,
                &format!("secret-hitler-{players}"),
                &SecretHitler::new(players).unwrap(),
            )
        })
        .into();
    lines.push(rate(
        &mut criterion,
        "avalon-5",
        &VotingGame::avalon(Table::official(5).unwrap(), &[]).unwrap(),
    ));
    lines
        .into_iter()
        .flatten()
        .for_each(|line| println!("{line}"));
}
