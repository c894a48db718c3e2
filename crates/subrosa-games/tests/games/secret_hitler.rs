use subrosa_games::secret_hitler::{Hand, Observation, Role, Rules};
use subrosa_games::{Seats, SecretHitler};

use crate::script::Script;

const TABLES: [&str; 6] = [
    "LLLFH",
    "LLLLFH",
    "LLLLFFH",
    "LLLLLFFH",
    "LLLLLFFFH",
    "LLLLLLFFFH",
];

fn table(players: usize) -> Script<SecretHitler> {
    Script::seated(TABLES[players - 5], Rules::Official)
}

fn both_rules(players: usize) -> [Script<SecretHitler>; 2] {
    [Rules::Official, Rules::Reinhardt].map(|rules| Script::seated(TABLES[players - 5], rules))
}

#[test]
fn each_table_has_its_roles_and_they_know_what_they_should() {
    let liberal_odds = ["3/5", "4/6", "4/7", "5/8", "5/9", "6/10"]
        .map(|odds| odds.parse::<subrosa_core::Rational>().unwrap().to_string());
    for (players, odds) in (5..=10).zip(liberal_odds) {
        let game = SecretHitler::new(players).unwrap();
        assert_eq!(Script::new(game).odds()[0], odds);
        let team = Some((
            (players - 1 - game.fascists()..players - 1).collect::<Seats>(),
            players as u8 - 1,
        ));
        let learns = |seat| *table(players).view(seat).observations().last().unwrap();
        assert_eq!(
            learns(1),
            Observation::Role {
                role: Role::Liberal,
                team: None
            }
        );
        assert_eq!(
            learns(players - 1),
            Observation::Role {
                role: Role::Fascist,
                team
            }
        );
        assert_eq!(
            learns(players),
            Observation::Role {
                role: Role::Hitler,
                team: team.filter(|_| players <= 6)
            }
        );
    }
    assert!(SecretHitler::new(4).is_err() && SecretHitler::new(11).is_err());
}

#[test]
fn the_deck_is_six_liberal_and_eleven_fascist() {
    assert_eq!(table(5).reject(3).odds(), ["11/17", "6/17"]);
    assert_eq!(
        table(5).elect().odds(),
        ["33/136", "33/68", "33/136", "1/34"]
    );
}

#[test]
fn the_board_depends_on_the_starting_count() {
    let boards = [
        ["nominate", "nominate", "peek"],
        ["nominate", "investigate", "special"],
        ["investigate", "investigate", "special"],
    ];
    for players in 5..=10 {
        for (earlier, power) in boards[(players - 5) / 2]
            .into_iter()
            .chain(["execute"; 2])
            .enumerate()
        {
            let offered = table(players)
                .chaos(&"F".repeat(earlier))
                .fascist_law()
                .offered();
            assert!(
                offered.split("; ").all(|label| label.starts_with(power)),
                "{players} players, policy {}: {offered}",
                earlier + 1
            );
        }
    }
    assert!(
        table(9)
            .elect()
            .play("draw LFF; discard fascist; enact liberal")
            .offered()
            .starts_with("nominate")
    );
}

#[test]
fn the_four_endings() {
    let liberals = vec![1, 2, 3];
    let fascists = vec![4, 5];
    assert_eq!(
        table(5).chaos("LLLLL").result(),
        ("liberal-policies".into(), liberals.clone())
    );
    assert_eq!(
        table(5).chaos("FFFFFF").result(),
        ("fascist-policies".into(), fascists.clone())
    );
    assert_eq!(
        table(5)
            .chaos("FFF")
            .fascist_law()
            .play("execute 1")
            .fascist_law()
            .play("execute 5")
            .result(),
        ("hitler-killed".into(), liberals)
    );
    assert_eq!(
        table(5).chaos("FFF").reject(1).election(5, 3).result(),
        ("hitler-elected".into(), fascists)
    );
    assert!(
        table(5)
            .chaos("FF")
            .election(5, 3)
            .offered()
            .starts_with("draw")
    );
}

#[test]
fn a_strict_majority_of_the_living_elects_and_votes_are_shown_together() {
    assert!(table(6).election(2, 4).offered().starts_with("draw"));
    assert_eq!(table(6).election(2, 3).state.tracker(), 1);
    let five_alive = table(6).chaos("FFF").fascist_law().play("execute 5");
    assert!(five_alive.election(2, 3).offered().starts_with("draw"));
    let voting = |first| table(5).play("nominate 2").play(first).play("ja; ja; ja");
    assert_eq!(voting("ja").told_apart_by(&voting("nein")), [1]);
    assert_eq!(
        voting("ja")
            .play("ja")
            .told_apart_by(&voting("nein").play("ja")),
        [1, 2, 3, 4, 5]
    );
}

#[test]
fn the_presidency_passes_to_the_next_living_seat() {
    assert_eq!(
        [
            table(5).reject(1).mover(),
            table(5).chaos("L").reject(2).mover()
        ],
        [2, 1]
    );
    let executing = table(7).chaos("FFF").fascist_law();
    assert_eq!(
        (
            executing.mover(),
            executing.offered().matches("execute").count()
        ),
        (3, 6)
    );
    let after = executing.play("execute 4");
    assert!(after.mover() == 5 && !after.offered().contains('4'));
}

#[test]
fn term_limits() {
    let after_government = |players| {
        table(players)
            .election(3, 10)
            .play("draw LLL; discard liberal; enact liberal")
    };
    assert_eq!(
        after_government(6).offered(),
        "nominate 4; nominate 5; nominate 6"
    );
    assert_eq!(
        after_government(5).offered(),
        "nominate 1; nominate 4; nominate 5"
    );
    // A failed nomination changes nothing, and chaos clears both.
    assert_eq!(
        after_government(6).reject(2).offered(),
        "nominate 2; nominate 5; nominate 6"
    );
    assert_eq!(
        after_government(6)
            .chaos("L")
            .offered()
            .matches("nominate")
            .count(),
        5
    );
    // Seat 4 governed with seat 1, and executed seat 2.
    let [official, reinhardt] = both_rules(6).map(|script| {
        script
            .chaos("FFF")
            .fascist_law()
            .play("execute 2")
            .offered()
    });
    assert_eq!(
        (&*official, &*reinhardt),
        (
            "nominate 3; nominate 4; nominate 6",
            "nominate 3; nominate 6"
        )
    );
}

#[test]
fn the_tracker_clears_on_a_policy_and_chaos_grants_no_power() {
    let elected = table(9).reject(2).elect();
    assert_eq!(elected.state.tracker(), 2);
    assert_eq!(
        elected
            .play("draw LLL; discard liberal; enact liberal")
            .state
            .tracker(),
        0
    );
    let chaos = table(9).chaos("F");
    assert!(chaos.state.tracker() == 0 && chaos.offered().starts_with("nominate"));
}

#[test]
fn discards_stay_hidden_and_each_card_is_an_action() {
    let session = |cards| table(5).election(3, 5).play(cards);
    assert_eq!(
        session("draw LFF").offered(),
        "discard liberal; discard fascist; discard fascist"
    );
    let from_three_fascist = session("draw FFF; discard fascist; enact fascist");
    assert_eq!(
        from_three_fascist.told_apart_by(&session("draw LFF; discard liberal; enact fascist")),
        [1]
    );
    assert_eq!(
        from_three_fascist.told_apart_by(&session("draw LFF; discard fascist; enact fascist")),
        [1, 3]
    );
}

/// Leaves two cards after a fifth session that grants the peek.
fn nearly_empty(script: Script<SecretHitler>) -> Script<SecretHitler> {
    let liberal_law = |script: Script<_>| {
        script
            .elect()
            .play("draw LFF; discard fascist; enact liberal")
    };
    liberal_law(liberal_law(script))
        .fascist_law()
        .fascist_law()
        .fascist_law()
}

#[test]
fn the_shuffle_comes_before_a_peek_and_takes_the_discards() {
    for script in both_rules(5).map(nearly_empty) {
        assert_eq!(
            (script.state.deck_size(), &*script.offered()),
            (2, "shuffle")
        );
        assert_eq!(script.play("shuffle").state.deck_size(), 17 - 5);
    }
}

#[test]
fn reinhardt_shuffles_only_for_a_draw_or_a_peek() {
    let [official, reinhardt] = both_rules(7).map(|script| {
        let liberal_law = |script: Script<_>| {
            script
                .elect()
                .play("draw LFF; discard fascist; enact liberal")
        };
        (0..4).fold(script.fascist_law(), |script, _| liberal_law(script))
    });
    assert_eq!(official.offered(), "shuffle");
    assert_eq!(reinhardt.clone().reject(3).odds(), ["1/2", "1/2"]);
    assert_eq!(reinhardt.elect().offered(), "shuffle");
}

#[test]
fn a_peek_leaves_the_order_and_only_the_president_sees_it() {
    let peek = |cards: &str| table(5).chaos("FF").fascist_law().play(cards);
    assert_eq!(peek("peek LFL").told_apart_by(&peek("peek FFF")), [2]);
    assert_eq!(peek("peek LFL").elect().offered(), "draw LLF");
    assert_eq!(peek("peek LFL").reject(3).offered(), "chaos liberal");
    assert_eq!(
        peek("peek LFL").chaos("L").reject(3).offered(),
        "chaos fascist"
    );
    assert_eq!(
        peek("peek LFL").chaos("L").elect().offered(),
        "draw LFF; draw LLF"
    );
}

#[test]
fn an_investigation_shows_only_the_party_and_only_once() {
    let investigated = |roles| {
        Script::seated(roles, Rules::Official)
            .fascist_law()
            .play("investigate 9")
    };
    assert!(
        !investigated("LLLLLFFFH")
            .told_apart_by(&investigated("LLLLLFFHF"))
            .contains(&1)
    );
    assert_eq!(
        investigated("LLLLLFFFH").told_apart_by(&investigated("LLLLHFFFL"))[..2],
        [1, 5]
    );
    let [official, reinhardt] = both_rules(9).map(|script| {
        script
            .fascist_law()
            .play("investigate 9")
            .fascist_law()
            .offered()
    });
    assert!(!official.contains('9') && reinhardt.contains('9') && !reinhardt.contains('2'));
}

#[test]
fn an_execution_shows_only_that_it_was_not_hitler() {
    let executed = |roles| {
        Script::seated(roles, Rules::Official)
            .chaos("FFF")
            .fascist_law()
            .play("execute 4")
    };
    assert!(
        executed("LLLFLFH")
            .told_apart_by(&executed("LLLLFFH"))
            .iter()
            .all(|&seat| seat >= 4)
    );
}

#[test]
fn a_special_election_names_anyone_and_the_rotation_resumes() {
    let calling = table(7).chaos("FF").fascist_law();
    assert_eq!(
        (
            calling.mover(),
            calling.offered().matches("special election").count()
        ),
        (7, 6)
    );
    assert_eq!(
        [
            calling.clone().play("special election 4").mover(),
            calling.clone().play("special election 4").reject(1).mover()
        ],
        [4, 1]
    );
    assert_eq!(calling.play("special election 1").reject(1).mover(), 1);
}

#[test]
fn the_veto() {
    let proposed = |script: Script<_>, tracker| {
        script
            .chaos("FFFFF")
            .reject(tracker)
            .elect()
            .play("draw LFF; discard liberal")
    };
    assert!(
        !table(7)
            .chaos("FFFF")
            .elect()
            .play("draw LFF; discard liberal")
            .offered()
            .contains("veto")
    );
    assert_eq!(
        proposed(table(7), 0).offered(),
        "enact fascist; enact fascist; veto"
    );
    assert_eq!(
        proposed(table(7), 0).play("veto; refuse veto").offered(),
        "enact fascist; enact fascist"
    );

    // Seat 2 governed with seat 1, and both are now term-limited.
    let [official, reinhardt] =
        both_rules(7).map(|script| proposed(script, 0).play("veto; accept veto"));
    assert_eq!(
        (official.state.tracker(), reinhardt.state.tracker()),
        (1, 0)
    );
    assert_eq!(
        (official.state.enacted(), official.state.deck_size()),
        (
            Hand {
                liberal: 0,
                fascist: 5
            },
            9
        )
    );
    assert_eq!(
        official.offered(),
        "nominate 4; nominate 5; nominate 6; nominate 7"
    );
    for script in both_rules(7) {
        assert!(
            proposed(script, 2)
                .play("veto; accept veto")
                .offered()
                .starts_with("chaos")
        );
    }
}

#[test]
fn rebalanced_tables_have_fewer_fascist_cards() {
    for (roles, on_board, in_deck) in [
        ("LLLFH", 0, 11),
        ("LLLLFH", 1, 10),
        ("LLLLFFH", 0, 10),
        ("LLLLLFFH", 0, 11),
        ("LLLLLFFFH", 0, 9),
        ("LLLLLLFFFH", 0, 11),
    ] {
        let game = Script::seated(roles, Rules::Rebalanced);
        assert_eq!(game.state.enacted().fascist, on_board);
        assert_eq!(game.state.deck_size(), 6 + in_deck);
    }
    // Five hands leave one card of sixteen, and the shuffle brings back all that is not enacted.
    let liberal_law = |script: Script<SecretHitler>| {
        script
            .elect()
            .play("draw LFF; discard fascist; enact liberal")
    };
    let game = Script::seated("LLLLFFH", Rules::Rebalanced);
    let game = (0..4).fold(game, |script, _| liberal_law(script));
    let game = game
        .elect()
        .play("draw LFF; discard liberal; enact fascist");
    let game = game.play("shuffle").reject(3);
    assert_eq!(game.odds(), ["9/11", "2/11"]);
}
