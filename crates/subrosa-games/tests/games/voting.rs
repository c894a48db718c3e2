use subrosa_games::resistance::Table;
use subrosa_games::voting::{Fifth, Observation, Role};
use subrosa_games::{Seats, VotingGame};

use crate::script::Script;

fn resistance(players: usize) -> VotingGame {
    VotingGame::resistance(Table::official(players).unwrap())
}

fn five() -> Script<VotingGame> {
    Script::dealt(resistance(5), "spy spy resistance resistance resistance")
}

fn avalon(optional: &[Role], roles: &str) -> Script<VotingGame> {
    Script::dealt(
        VotingGame::avalon(Table::official(roles.split(' ').count()).unwrap(), optional).unwrap(),
        roles,
    )
}

/// The seats that each seat is shown.
fn shown(script: &Script<VotingGame>) -> Vec<String> {
    let seen = |seat| match script.view(seat).observations().last() {
        Some(Observation::Role(_, seen)) => seen.to_string(),
        other => panic!("{other:?}"),
    };
    (1..=script.game.roles().len()).map(seen).collect()
}

#[test]
fn the_official_tables() {
    let tables = [
        "2: 2 3 2 3 3",
        "2: 2 3 4 3 4",
        "3: 2 3 3 4* 4",
        "3: 3 4 4 5* 5",
        "3: 3 4 4 5* 5",
        "4: 3 4 4 5* 5",
    ];
    for (players, expected) in (5..).zip(tables) {
        let game = resistance(players);
        let missions: String = game
            .table()
            .missions()
            .iter()
            .map(|mission| {
                format!(
                    " {}{}",
                    mission.size(),
                    "*".repeat(mission.fails_needed() - 1)
                )
            })
            .collect();
        assert_eq!(
            format!(
                "{}:{missions}",
                game.roles().iter().filter(|role| role.is_evil()).count()
            ),
            expected
        );
    }
    assert_eq!(Script::new(resistance(5)).odds(), ["3/5", "2/5"]);
    assert_eq!(five().offered().matches("propose").count(), 10);
}

#[test]
fn a_strict_majority_sends_a_team_and_the_lead_always_moves_on() {
    let six = || {
        Script::dealt(
            resistance(6),
            "spy spy resistance resistance resistance resistance",
        )
    };
    assert_eq!(
        (
            six().vote("3,4", 3).mover(),
            six().vote("3,4", 3).state.rejections()
        ),
        (2, 1)
    );
    assert_eq!(six().vote("3,4", 4).offered(), "succeed");
    let next_round = six().vote("3,4", 0).mission("3,4", "ss");
    assert_eq!((next_round.mover(), next_round.state.rejections()), (3, 0));
}

#[test]
fn votes_are_shown_together() {
    let voting = |first| {
        five()
            .play("propose 1,2")
            .play(first)
            .play("approve; approve; approve")
    };
    assert_eq!(voting("approve").told_apart_by(&voting("reject")), [1]);
    assert_eq!(
        voting("approve")
            .play("reject")
            .told_apart_by(&voting("reject").play("reject"))
            .len(),
        5
    );
}

#[test]
fn both_rules_for_the_fifth_proposal() {
    let four_rejected = |game| {
        (0..4).fold(
            Script::dealt(game, "spy spy resistance resistance resistance"),
            |script, _| script.vote("1,2", 2),
        )
    };
    assert_eq!(
        four_rejected(resistance(5)).vote("1,2", 2).result(),
        ("five-rejections".into(), vec![1, 2])
    );
    assert_eq!(
        four_rejected(resistance(5).fifth(Fifth::Forced))
            .play("propose 1,2")
            .offered(),
        "succeed; fail"
    );
}

#[test]
fn only_the_number_of_fails_is_public_and_three_missions_win() {
    assert_eq!(
        five()
            .mission("1,2", "fs")
            .told_apart_by(&five().mission("1,2", "sf")),
        [1, 2]
    );
    assert_eq!(
        five()
            .mission("1,2", "fs")
            .told_apart_by(&five().mission("1,2", "ff"))
            .len(),
        5
    );
    let opening = || {
        five()
            .mission("1,3", "fs")
            .mission("3,4,5", "sss")
            .mission("1,2", "ff")
            .mission("1,2,3", "sss")
    };
    assert_eq!(
        opening().mission("3,4,5", "sss").result(),
        ("missions-passed".into(), vec![3, 4, 5])
    );
    assert_eq!(
        opening().mission("2,4,5", "fss").result(),
        ("missions-failed".into(), vec![1, 2])
    );
}

#[test]
fn the_fourth_mission_of_seven_needs_two_fails() {
    let seven = Script::dealt(
        resistance(7),
        "spy spy spy resistance resistance resistance resistance",
    );
    let fourth = |cards| {
        seven
            .clone()
            .mission("1,2", "fs")
            .mission("1,2,3", "fss")
            .mission("4,5,6", "sss")
            .mission("1,2,3,4", cards)
            .state
            .score()
    };
    assert_eq!([fourth("fsss"), fourth("fsfs")], [(2, 2), (1, 3)]);
}

#[test]
fn who_sees_whom() {
    assert_eq!(shown(&five()), ["2", "1", "", "", ""]);
    assert_eq!(
        shown(&avalon(&[], "merlin servant servant assassin minion")),
        ["4,5", "", "", "5", "4"]
    );
    let all = avalon(
        &Role::OPTIONAL,
        "merlin percival assassin morgana mordred oberon servant servant servant servant",
    );
    assert_eq!(
        shown(&all),
        ["3,4,6", "1,4", "4,5", "3,5", "3,4", "", "", "", "", ""]
    );
}

#[test]
fn the_assassin_wins_by_naming_merlin() {
    let three_passed = |script: Script<VotingGame>| {
        script
            .mission("1,2", "ss")
            .mission("1,2,3", "sss")
            .mission("1,2", "ss")
    };
    let plain = three_passed(avalon(&[], "merlin servant servant minion assassin"));
    assert_eq!(
        (plain.mover(), &*plain.offered()),
        (5, "assassinate 1; assassinate 2; assassinate 3")
    );
    assert_eq!(
        plain.clone().play("assassinate 1").result(),
        ("merlin-killed".into(), vec![4, 5])
    );
    assert_eq!(
        plain.play("assassinate 2").result(),
        ("missions-passed".into(), vec![1, 2, 3])
    );
    // With no seat left for the Assassin, another evil role holds the assassination.
    assert_eq!(
        three_passed(avalon(
            &[Role::Mordred, Role::Morgana],
            "merlin servant servant morgana mordred"
        ))
        .mover(),
        4
    );
}

#[test]
fn roles_that_do_not_fit_are_refused() {
    for optional in [
        &[Role::Morgana, Role::Mordred, Role::Oberon][..],
        &[Role::Percival, Role::Percival],
        &[Role::Spy],
    ] {
        assert!(VotingGame::avalon(Table::official(5).unwrap(), optional).is_err());
    }
    assert_eq!(Seats::all(12).subsets(6).count(), 924);
}

fn avalon_for(players: usize, optional: &[Role]) -> VotingGame {
    VotingGame::avalon(Table::official(players).unwrap(), optional).unwrap()
}

#[test]
fn the_lady_of_the_lake_passes_after_missions_two_to_four_and_shows_only_her_holder() {
    let dealt = |roles| Script::dealt(avalon_for(5, &[]).lady(true), roles);
    let second = |script: Script<VotingGame>| script.mission("1,3", "ss").mission("1,2,3", "sfs");
    let game = second(dealt("merlin assassin servant minion servant"));
    assert_eq!(game.mover(), 5);
    assert_eq!(game.offered(), "inspect 1; inspect 2; inspect 3; inspect 4");

    // Seats 3 and 4 swap sides. Of those who saw neither at the deal, only the holder can tell.
    let swapped = second(dealt("merlin assassin minion servant servant"));
    assert!(!game.told_apart_by(&swapped).contains(&5));
    let [game, swapped] = [game, swapped].map(|script| script.play("inspect 4"));
    assert!(game.told_apart_by(&swapped).contains(&5));
    assert_eq!(game.view(6), swapped.view(6));

    assert_eq!(game.mover(), 3);
    let game = game.mission("1,3", "ss");
    assert_eq!(game.mover(), 4);
    assert_eq!(game.offered(), "inspect 1; inspect 2; inspect 3");
    let game = game.play("inspect 1");
    let decided = game.clone().mission("1,3,5", "sss");
    assert!(decided.offered().starts_with("assassinate"));
    let game = game.mission("1,2,3", "sfs");
    assert_eq!(game.offered(), "inspect 2; inspect 3");
    let game = game.play("inspect 2").mission("1,2,3", "sfs");
    assert_eq!(game.result(), ("missions-failed".to_owned(), vec![2, 4]));
}

#[test]
fn a_chosen_assassin_may_name_an_ally_and_loses_by_it() {
    let game = avalon_for(5, &[Role::Mordred]).with_assassin(Role::Mordred);
    let game = Script::dealt(game.unwrap(), "merlin minion servant mordred servant")
        .mission("1,3", "ss")
        .mission("1,3,5", "sss")
        .mission("1,3", "ss");
    assert_eq!(game.mover(), 4);
    assert_eq!(game.offered().split("; ").count(), 4);
    assert_eq!(game.play("assassinate 2").result().1, [1, 3, 5]);

    for role in [Role::Oberon, Role::Minion, Role::Merlin] {
        assert!(avalon_for(7, &[Role::Mordred]).with_assassin(role).is_err());
    }
    assert!(resistance(5).with_assassin(Role::Spy).is_err());
}

#[test]
fn without_merlin_three_successes_win_and_percival_sees_morgana() {
    let table = Table::official(5).unwrap();
    let game = VotingGame::avalon_without_merlin(table, &[Role::Percival, Role::Morgana]).unwrap();
    let game = Script::dealt(game, "percival minion servant morgana servant");
    let morgana: Seats = [3].into_iter().collect();
    assert_eq!(
        game.view(1).observations()[4],
        Observation::Role(Role::Percival, morgana)
    );
    let game = game
        .mission("1,3", "ss")
        .mission("1,3,5", "sss")
        .mission("1,3", "ss");
    assert_eq!(game.result(), ("missions-passed".to_owned(), vec![1, 3, 5]));
}

/// The text that release 0.1.0 gives, after which CFRBot's cached training is named.
#[test]
fn the_released_rules_keep_their_debug_text() {
    let text = format!("{:?}", avalon_for(5, &[]));
    assert!(text.starts_with("VotingGame { table: Table {"), "{text}");
    assert!(text.ends_with(
        "fifth: Loses, roles: [Merlin, Servant, Servant, Assassin, Minion], assassin: \
         Some(Assassin) }"
    ));
    assert_ne!(text, format!("{:?}", avalon_for(5, &[]).lady(true)));
}
