//! Random games a second on one thread, by the rules alone, as a search's rollouts play them.

use criterion::Criterion;
use subrosa::games::resistance::Table;
use subrosa::games::{SecretHitler, VotingGame};
use subrosa::{Game, Random, Turn};
use subrosa_benches::{criterion, measure_each, print_lines};

fn rate<G: Game>(criterion: &mut Criterion, name: &str, game: &G) -> Option<String> {
    let mut random = Random::new(0);
    let mut actions = Vec::new();
    let mut outcomes = Vec::new();
    let play = || {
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
        game.payoff(&state, 0)
    };
    let seconds = measure_each(criterion, "random-game", name, play)?;
    Some(format!("{name}: {:.0} games a second", 1.0 / seconds))
}

fn main() {
    let mut criterion = criterion();
    let mut lines = Vec::new();
    for players in [5, 7, 10] {
        let game = SecretHitler::new(players).unwrap();
        let name = format!("secret-hitler-{players}");
        lines.push(rate(&mut criterion, &name, &game));
    }
    let avalon = VotingGame::avalon(Table::official(5).unwrap(), &[]).unwrap();
    lines.push(rate(&mut criterion, "avalon-5", &avalon));
    print_lines(lines);
}
