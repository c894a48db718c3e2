use subrosa_agents::{Candidates, Jigglypuff, LogicBot};
use subrosa_arena::{Arena, Experiment};
use subrosa_core::conformance::Conformance;
use subrosa_core::{Agent, Maker, Random, RandomAgent, View};
use subrosa_games::resistance::Table;
use subrosa_games::voting::{Action, Role};
use subrosa_games::{Seats, VotingGame};

use crate::{good_side_wins, resistance, standard_error};

fn seats(letters: &str) -> Seats {
    letters
        .bytes()
        .map(|letter| usize::from(letter - b'A'))
        .collect()
}

fn sets(pairs: &str) -> Vec<Seats> {
    pairs.split_whitespace().map(seats).collect()
}

/// The report's two examples, in which the agent is E. Its second lists other removals than its
/// own rules make, and these are the rules'.
#[test]
fn the_candidate_sets_follow_the_reports_rules() {
    let after = |missions: &[(&str, usize)]| {
        let found = Candidates::new(
            &Table::official(5).unwrap(),
            4,
            &missions
                .iter()
                .map(|&(team, fails)| (seats(team), fails))
                .collect::<Vec<_>>(),
        );
        (found.optimistic, found.pessimistic)
    };
    assert_eq!(
        after(&[]),
        (sets("AB AC BC AD BD CD"), sets("AB AC BC AD BD CD"))
    );
    assert_eq!(after(&[("BC", 2), ("AB", 1)]), (sets("BC"), sets("BC")));
    assert_eq!(
        after(&[("BC", 1)]),
        (sets("AB AC BD CD"), sets("AB AC BC BD CD"))
    );
    assert_eq!(
        after(&[("BC", 1), ("AE", 0)]),
        (sets("BD CD"), sets("AB AC BC BD CD"))
    );
    assert_eq!(
        after(&[("BC", 1), ("AE", 0), ("AB", 1)]),
        (sets("BD"), sets("AB AC BC BD"))
    );
    assert_eq!(
        after(&[("BC", 1), ("BC", 0)]),
        (sets(""), sets("AB AC BC BD CD"))
    );
}

/// B and C are the spies. Each mission is sent by all, and then `rest` is played.
fn moves_of(
    mut agent: impl Agent<VotingGame>,
    seat: usize,
    missions: &[(&str, &[Action])],
    rest: &[Action],
) -> Vec<Action> {
    let mut moves = [
        Role::Resistance,
        Role::Spy,
        Role::Spy,
        Role::Resistance,
        Role::Resistance,
    ]
    .map(Action::Deal)
    .to_vec();
    for (team, cards) in missions {
        moves.push(Action::Propose(seats(team)));
        moves.extend([Action::Approve; 5]);
        moves.extend_from_slice(cards);
    }
    let game = resistance(5);
    let mut found = Vec::new();
    let view = View::after(&game, seat, &[&moves, rest].concat()).unwrap();
    for action in (0..200).map(|seed| agent.act(&game, &view, &mut Random::new(seed))) {
        found.extend((!found.contains(&action)).then_some(action));
    }
    found
}

/// A proposal, and the votes before `seat`'s.
fn asked(team: &str, seat: usize) -> Vec<Action> {
    [
        vec![Action::Propose(seats(team))],
        vec![Action::Approve; seat],
    ]
    .concat()
}

#[test]
fn jigglypuff_acts_on_its_candidates() {
    use Action::{Approve, Fail, Reject, Succeed};
    let exposed: &[(&str, &[Action])] = &[("BC", &[Fail, Fail])];
    assert_eq!(
        moves_of(Jigglypuff::new(), 4, &[], &asked("BC", 4)),
        [Approve]
    );
    assert_eq!(
        moves_of(Jigglypuff::new(), 4, exposed, &asked("ABE", 4)),
        [Reject]
    );
    assert_eq!(
        moves_of(Jigglypuff::new(), 4, exposed, &asked("ADE", 4)),
        [Approve]
    );
    let two_rejected = [[Action::Propose(seats("ABC"))].as_slice(), &[Reject; 5]]
        .concat()
        .repeat(2);
    assert_eq!(
        moves_of(Jigglypuff::new(), 3, exposed, &two_rejected),
        [Action::Propose(seats("ADE"))]
    );
    // A spy that has no candidate left proposes any team with itself.
    assert_eq!(moves_of(Jigglypuff::new(), 1, exposed, &[]).len(), 6);

    let both = |seat, missions, rest: &[Action]| {
        [Jigglypuff::new(), Jigglypuff::expert()].map(|agent| moves_of(agent, seat, missions, rest))
    };
    assert_eq!(both(1, &[], &asked("BC", 1)), [[Approve], [Reject]]);
    assert_eq!(both(1, &[], &asked("BC", 5)), [[Fail], [Succeed]]);
    let two_failed: &[(&str, &[Action])] =
        &[("AC", &[Succeed, Fail]), ("CDE", &[Fail, Succeed, Succeed])];
    assert_eq!(both(1, two_failed, &asked("AC", 1)), [[Reject], [Approve]]);
}

/// The authors' Assassin names any of five seats and misses 4 times in 5; ours misses 2 in 3.
#[test]
fn self_play_at_avalon_gives_the_deeprole_authors_figures() {
    let game = VotingGame::avalon(Table::official(5).unwrap(), &[]).unwrap();
    for (good, evil, theirs) in [
        (
            Maker::cloning(RandomAgent),
            Maker::cloning(RandomAgent),
            0.398,
        ),
        (Maker::cloning(LogicBot), Maker::cloning(LogicBot), 0.259),
    ] {
        let ours = good_side_wins(&game, good, evil, 20_000);
        assert!(
            (ours.win_rate() - theirs * (2.0 / 3.0) / 0.8).abs() < 4.0 * standard_error(ours),
            "{}",
            ours.win_rate()
        );
    }
}

#[test]
fn jigglypuff_beats_random_at_mixed_tables() {
    let arena = Arena::new(Experiment::new("five", ["jigglypuff", "random"])).table(
        "five",
        resistance(5),
        [
            ("random", Maker::cloning(RandomAgent)),
            ("jigglypuff", Maker::cloning(Jigglypuff::new())),
        ],
    );
    let agents = arena.unwrap().run(4_000).unwrap().agents;
    assert!(agents["jigglypuff"].overall.interval()[0] > agents["random"].overall.interval()[1]);
}

#[test]
fn each_decides_from_its_view_alone() {
    for players in 5..=10 {
        let table = Table::official(players).unwrap();
        for game in [
            resistance(players),
            VotingGame::avalon(table, &[Role::Percival, Role::Mordred, Role::Oberon]).unwrap(),
        ] {
            let kit = Conformance::new().plays(40);
            kit.check_views(
                &game,
                &[
                    Maker::cloning(Jigglypuff::new()),
                    Maker::cloning(Jigglypuff::expert()),
                    Maker::cloning(LogicBot),
                ],
            )
            .unwrap();
        }
    }
}

#[test]
fn cfrbot_beats_random_on_either_side_and_its_cache_changes_nothing() {
    use subrosa_agents::{CfrBot, CfrBotTraining};
    use subrosa_core::Control;

    let game = VotingGame::avalon(Table::official(5).unwrap(), &[]).unwrap();
    let cache = tempfile::tempdir().unwrap();
    let train = |cache: Option<&std::path::Path>, control| {
        let training = CfrBotTraining::new().iterations(4_000).control(control);
        if let Some(folder) = cache {
            training.cache(folder)
        } else {
            training
        }
        .run(&game)
    };
    let rates = |bot: CfrBot| {
        [
            good_side_wins(
                &game,
                Maker::cloning(bot.clone()),
                Maker::cloning(RandomAgent),
                3_000,
            ),
            good_side_wins(
                &game,
                Maker::cloning(RandomAgent),
                Maker::cloning(bot),
                3_000,
            ),
        ]
    };
    // Among random players good wins a third.
    let fresh = rates(train(None, Control::new()).unwrap());
    assert!(
        fresh[0].interval()[0] > 0.34 && fresh[1].interval()[1] < 0.25,
        "{fresh:?}"
    );

    let stopped = Control::new();
    stopped.cancel();
    assert!(train(Some(cache.path()), stopped.clone()).is_err());
    assert_eq!(
        rates(train(Some(cache.path()), Control::new()).unwrap()),
        fresh
    );
    // A finished cache needs no iteration, so nothing can stop it.
    assert_eq!(rates(train(Some(cache.path()), stopped).unwrap()), fresh);

    let file = std::fs::read_dir(cache.path())
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    std::fs::write(&file, "notes").unwrap();
    assert!(
        train(Some(cache.path()), Control::new())
            .unwrap_err()
            .to_string()
            .contains("not a Subrosa checkpoint")
    );
}
