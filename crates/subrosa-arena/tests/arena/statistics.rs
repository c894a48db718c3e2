use subrosa_arena::{Arena, Experiment};
use subrosa_core::adapters::InfosetViews;
use subrosa_core::{Maker, RandomAgent, Rational, StrategyAgent, compile};
use subrosa_testkit::{Tree, q};

use crate::{arena, experiment};

/// All the liberals of a game win or lose together, so intervals by seat would cover about 70%.
#[test]
fn the_intervals_cover_the_truth_95_times_in_100() {
    let liberals = |seed, games| {
        arena(Experiment::new("game", ["a"]).seed(seed))
            .run(games)
            .unwrap()
            .agents["a"]
            .roles["liberal"]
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
    let found = arena(experiment().seat(0, "first").side("fascists", "plotter"))
        .run(300)
        .unwrap()
        .agents;
    let roles = |agent: &str| {
        found[agent]
            .roles
            .keys()
            .map(String::as_str)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (found["first"].overall.seats(), roles("first").len()),
        (300, 3)
    );
    assert_eq!(
        (roles("plotter"), roles("a"), roles("b")),
        (vec!["fascist", "hitler"], vec!["liberal"], vec!["liberal"])
    );
    assert_eq!(found["first"].sizes.keys().collect::<Vec<_>>(), [&5, &8]);
}

#[test]
fn a_solved_strategy_plays_any_game() {
    let game = InfosetViews::new(Tree::matrix(&[vec![q("1")], vec![q("-1")], vec![q("0")]]));
    let form = compile(&game).unwrap();
    let profile = [0, 1].map(|player| {
        form.strategy(player, |_, action| Rational::from([6, 1, 3][action]))
            .unwrap()
    });
    let makers = [
        (
            "solved",
            Maker::cloning(StrategyAgent::new(form, &profile).unwrap()),
        ),
        ("random", Maker::cloning(RandomAgent)),
    ];
    let found = Arena::new(Experiment::new("game", ["random"]).seat(0, "solved"))
        .table("game", game, makers)
        .unwrap()
        .run(20_000)
        .unwrap();
    for (ending, share) in [
        ("player-1-wins", 0.6),
        ("player-2-wins", 0.1),
        ("draw", 0.3),
    ] {
        assert!((found.ending(ending).win_rate() - share).abs() < 0.015);
    }
    assert_eq!(
        found.agents["solved"].overall.wins(),
        found.endings["player-1-wins"]
    );
}

#[test]
fn a_single_agent_takes_each_free_seat_evenly_and_every_agent_needs_one_maker() {
    let table = |experiment, names: &[&str]| {
        let game = InfosetViews::new(subrosa_games::Kuhn::new(3).unwrap());
        Arena::new(experiment).table(
            "kuhn",
            game,
            names.iter().map(|name| (name, Maker::cloning(RandomAgent))),
        )
    };
    let experiment = Experiment::new("kuhn", ["a"]).single("b").seat(1, "a");
    let found = table(experiment.clone(), &["a", "b"])
        .unwrap()
        .run(4_000)
        .unwrap();
    let single = &found.agents["b"];
    assert_eq!(
        (single.overall.games(), single.overall.seats()),
        (4_000, 4_000)
    );
    assert!(single.roles.keys().eq(["player-1", "player-3"]));
    assert!(single.roles["player-1"].seats().abs_diff(2_000) < 120);

    let no_pool = Experiment::new("kuhn", [""; 0])
        .seat(0, "a")
        .seat(1, "a")
        .single("b");
    assert!(
        table(no_pool, &["a", "b"]).unwrap().run(5).unwrap().agents["b"]
            .roles
            .keys()
            .eq(["player-3"])
    );

    let refusal = |experiment, names| table(experiment, names).unwrap_err().to_string();
    assert!(refusal(experiment.clone(), &["a", "c"]).contains("b has no maker"));
    assert!(refusal(experiment.clone(), &["a", "b", "a"]).contains("a has two makers"));
    assert!(refusal(experiment.seat(0, "a").seat(2, "a"), &["a", "b"]).contains("every seat"));
}
