use subrosa_arena::{Arena, Experiment, maker};
use subrosa_core::adapters::InfosetViews;
use subrosa_core::{RandomAgent, Rational, StrategyAgent, compile};
use subrosa_testkit::{Tree, q};

use crate::{arena, experiment};

/// All the liberals of a game win or lose together, so intervals by seat would cover about 70%.
#[test]
fn the_intervals_cover_the_truth_95_times_in_100() {
    let liberals = |seed, games| {
        arena(Experiment::new("game", ["a"]).seed(seed)).run(games).unwrap().agents["a"].roles["liberal"]
    };
    let truth = liberals(u64::MAX, 40_000).win_rate();
    let covered = (0..400)
        .map(|seed| liberals(seed, 60).interval())
        .filter(|[low, high]| (low..=high).contains(&&truth))
        .count();
    assert!((364..=394).contains(&covered), "{covered} of 400");
    assert!(liberals(0, 1).interval()[1] - liberals(0, 1).interval()[0] > 0.7);
}

#[test]
fn seats_and_sides_can_be_fixed() {
    let found = arena(experiment().seat(0, "first").side("fascists", "plotter")).run(300).unwrap().agents;
    let roles = |agent: &str| found[agent].roles.keys().map(String::as_str).collect::<Vec<_>>();
    assert_eq!((found["first"].overall.seats(), roles("first").len()), (300, 3));
    assert_eq!(
        (roles("plotter"), roles("a"), roles("b")),
        (vec!["fascist", "hitler"], vec!["liberal"], vec!["liberal"])
    );
    assert_eq!(found["first"].sizes.keys().collect::<Vec<_>>(), [&5, &8]);
}

#[test]
fn a_solved_strategy_plays_any_game() {
    let game = InfosetViews(Tree::matrix(&[vec![q("1")], vec![q("-1")], vec![q("0")]]));
    let form = compile(&game).unwrap();
    let profile =
        [0, 1].map(|player| form.strategy(player, |_, action| Rational::from([6, 1, 3][action])).unwrap());
    let makers = vec![maker(RandomAgent), maker(StrategyAgent::new(form, &profile).unwrap())];
    let found = Arena::new(Experiment::new("game", ["random"]).seat(0, "solved"))
        .table("game", game, makers)
        .unwrap()
        .run(20_000)
        .unwrap();
    for (ending, share) in [("player-1-wins", 0.6), ("player-2-wins", 0.1), ("draw", 0.3)] {
        assert!((found.ending(ending).win_rate() - share).abs() < 0.015);
    }
    assert_eq!(found.agents["solved"].overall.wins(), found.endings["player-1-wins"]);
}
