//! Moves, and the agents.

use serde_json::json;
use subrosa_advice::{Advice, AdviceError, Adviser, Humanlike, Model, Player};
use subrosa_core::conformance::Conformance;
use subrosa_core::{Agent, Control, Drawable, Game, Maker, Play};
use subrosa_games::resistance::Table;
use subrosa_games::secret_hitler::Rules;
use subrosa_games::voting::{Fifth, Role};
use subrosa_games::{Seats, SecretHitler, VotingGame};

use crate::{assert_near, log, model_of};

fn adviser() -> Adviser {
    Adviser::new(Model::built_in()).iterations(3_000)
}

fn advice(lines: &str, player: &Player) -> Advice {
    adviser().advise_player(&log(lines), player).unwrap()
}

fn seats(numbers: &[usize]) -> Seats {
    numbers.iter().map(|number| number - 1).collect()
}

const TWO_FAILS: &str = "resistance-table; 1 proposes 1,2; approve all; fails 2; \
                         2 proposes 2,3,4; approve all; fails 1";

#[test]
fn it_finds_the_moves_that_logic_demands() {
    let best = |lines: &str, player| advice(lines, &player).moves()[0].label.clone();
    let good = Player::new(2, "resistance");
    assert!(
        ["propose 3,4", "propose 3,5", "propose 4,5"].contains(&&*best(TWO_FAILS, good.clone()))
    );
    let dirty = format!("{TWO_FAILS}; 3 proposes 1,3");
    assert_eq!(best(&dirty, good), "reject");
    let spy = Player::new(0, "spy").sees(seats(&[2]));
    let last = advice(&format!("{dirty}; approve all"), &spy);
    assert_eq!(
        (&*last.moves()[0].label, last.win_chance()),
        ("fail", Some(1.0))
    );

    let chaos = "1 nominates 2; ja none; 2 nominates 3; ja none; 3 nominates 4; ja none; chaos fascist; \
                 4 nominates 5; ja none; 5 nominates 1; ja none; 1 nominates 2; ja none; chaos fascist; \
                 2 nominates 3; ja none; 3 nominates 4; ja none; 4 nominates 5; ja none; chaos fascist";
    let fascist = Player::new(4, "fascist").sees(seats(&[3]));
    assert_eq!(
        best(&format!("secret-hitler; {chaos}"), fascist),
        "nominate 3"
    );
    let armed = format!("secret-hitler; {chaos}; 5 nominates 1; ja all; enact fascist");
    let shots = advice(&armed, &Player::new(4, "liberal"));
    assert_ne!(shots.moves()[0].label, "execute 1");
}

/// Under uniform play the last mission is a sum that can be done by hand.
#[test]
fn a_chance_of_winning_is_that_of_the_model() {
    let log = log(
        "resistance-table:fifth=forced; 1 proposes 1,2; approve all; fails 0; \
        2 proposes 1,2,3; approve all; fails 0; 3 proposes 4,5; approve all; fails 1; \
        4 proposes 3,4,5; approve all; fails 1; 5 proposes 1,4,5; approve all",
    );
    let adviser = Adviser::new(model_of(json!({}))).iterations(40_000);
    let spy = Player::new(3, "spy").sees(seats(&[5]));
    let moves = adviser.advise_player(&log, &spy).unwrap().moves().to_vec();
    assert_near(
        &[moves[0].win_chance, moves[1].win_chance],
        &[1.0, 0.5],
        0.015,
    );
    // Seat 2 weighs {4,5} by 1/4, {1,4} and {1,5} by 1/16 each, and {3,4} and {3,5} by 1/8 each.
    let expected = (0.25 * 0.25 + 0.125 * 0.25 + 0.25 * 0.5) / 0.625;
    let waiting = adviser
        .advise_player(&log, &Player::new(1, "good"))
        .unwrap();
    assert!(waiting.moves().is_empty());
    assert_near(&[waiting.win_chance().unwrap()], &[expected], 0.01);
}

#[test]
fn without_a_note_of_the_hand_there_is_a_move_for_each() {
    let elected = "secret-hitler:players=7; 1 nominates 5; ja all";
    let unknown = advice(elected, &Player::new(4, "liberal"));
    let told =
        |it: &subrosa_advice::Candidate| format!("{} {}", it.hand.as_ref().unwrap(), it.label);
    let told: Vec<String> = unknown.moves().iter().map(told).collect();
    assert_eq!(told.len(), 4);
    let place = |text: &str| told.iter().position(|line| line == text).unwrap();
    assert_eq!(place("LF enact liberal") + 1, place("LF enact fascist"));
    let fields = serde_json::to_value(&unknown).unwrap();
    assert_eq!(fields["move"], "with LF: enact liberal");
    let chances = unknown.moves().iter().map(|it| it.win_chance);
    assert!(unknown.win_chance() < chances.clone().reduce(f64::max));
    assert!(unknown.win_chance() > chances.reduce(f64::min));
    let known = advice(
        &format!("{elected}; 5 holds FF"),
        &Player::new(4, "liberal"),
    );
    assert_eq!((known.moves().len(), &known.moves()[0].hand), (1, &None));
}

#[test]
fn only_the_players_own_notes_count() {
    let lines =
        "secret-hitler:players=7; 1 nominates 5; ja all; 1 holds LFF; 1 passes LF; enact fascist";
    let suspicion = |seat| {
        advice(lines, &Player::new(seat, "liberal"))
            .beliefs()
            .evil()[4]
    };
    assert!(suspicion(0) > 0.95 && suspicion(2) < 0.7);
}

#[test]
fn a_good_players_own_claim_stands_in_for_a_note() {
    let lady = "avalon:lady=true; 1 proposes 1,2; approve all; fails 0; 2 proposes 1,2,3; \
                approve all; fails 0; 5 inspects 1; 5 claims 1 evil";
    let hitler = "secret-hitler:players=9; 5 nominates 2; ja all; enact fascist; \
                  5 investigates 1; 5 claims 1 fascist";
    for (lines, role) in [(lady, "servant"), (hitler, "liberal")] {
        assert!(advice(lines, &Player::new(4, role)).beliefs().evil()[0] > 0.85);
    }
}

#[test]
fn a_player_who_does_not_fit_is_refused() {
    let morgana = "avalon:players=7,roles=percival-morgana";
    for (lines, player, reason) in [
        (morgana, Player::new(7, "merlin"), "there is no seat 8"),
        (
            morgana,
            Player::new(0, "mordred"),
            "unknown role in this game",
        ),
        (
            morgana,
            Player::new(0, "merlin").sees(seats(&[2])),
            "sees 3 other seats, and not 1",
        ),
        (
            morgana,
            Player::new(0, "servant").sees(seats(&[2])),
            "sees 0 other seats",
        ),
        (morgana, Player::new(0, "minion").hitler(1), "no Hitler"),
        (TWO_FAILS, Player::new(0, "good"), "line 4: no deal fits"),
        (
            "secret-hitler:players=7",
            Player::new(0, "hitler").sees(seats(&[2, 3])),
            "sees 0",
        ),
        (
            "secret-hitler:players=7",
            Player::new(0, "liberal").hitler(2),
            "only a fascist",
        ),
        (
            "secret-hitler:players=7",
            Player::new(0, "fascist").hitler(0),
            "Hitler must be",
        ),
    ] {
        let error = adviser().advise_player(&log(lines), &player).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
    let stopped = Control::new();
    stopped.cancel();
    let error = adviser()
        .control(stopped)
        .advise_player(&log(morgana), &Player::new(0, "servant"));
    assert!(matches!(error, Err(AdviceError::Interrupted(_))));
    assert!(adviser().iterations(0).advise(&log(morgana)).is_err());
}

fn conforms<G: Drawable>(game: G)
where
    Humanlike: Agent<G>,
    Adviser: Agent<G>,
{
    let makers = [
        Maker::cloning(Humanlike::new(Model::built_in())),
        Maker::cloning(adviser().iterations(4)),
    ];
    Conformance::new()
        .plays(2)
        .check_views(&game, &makers)
        .unwrap();
}

#[test]
fn both_agents_play_every_game_by_its_rules() {
    for players in [6, 7] {
        let table = || Table::official(players).unwrap();
        conforms(VotingGame::resistance(table()).fifth(Fifth::Forced));
        let roles = &Role::OPTIONAL[..=table().spies().min(3)];
        conforms(VotingGame::avalon(table(), roles).unwrap().lady(true));
        let chosen = VotingGame::avalon(table(), &[Role::Oberon]).unwrap();
        conforms(chosen.with_assassin(Role::Oberon).unwrap());
        conforms(VotingGame::avalon_without_merlin(table(), roles).unwrap());
        for rules in [Rules::Official, Rules::Rebalanced, Rules::Reinhardt] {
            conforms(SecretHitler::new(players).unwrap().rules(rules));
        }
    }
    let large = VotingGame::resistance(Table::custom(11, &[3, 4, 5]).unwrap());
    let error = Play::new(&large, 0).ask(&mut Humanlike::new(Model::built_in()));
    assert!(error.unwrap_err().to_string().contains("up to 10 players"));
}

/// The agents' way from a view to a belief is apart from the rules, which decide who wins.
#[test]
fn the_adviser_beats_the_model_that_it_searches_against() {
    const GAMES: u64 = 300;
    let game = VotingGame::resistance(Table::official(5).unwrap());
    let blank = model_of(json!({}));
    let wins = |first: &dyn Fn() -> Box<dyn Agent<VotingGame>>| {
        let won = |&seed: &u64| {
            let mut agents: Vec<Box<dyn Agent<VotingGame>>> = vec![first()];
            agents.extend((1..5).map(|_| Box::new(Humanlike::new(blank.clone())) as _));
            let mut play = Play::new(&game, seed);
            while let Some(seat) = play.next_seat().unwrap() {
                play.ask(&mut agents[seat]).unwrap();
            }
            game.payoff(play.state(), 0).to_f64() == 1.0
        };
        (0..GAMES).filter(won).count()
    };
    let searching = wins(&|| Box::new(Adviser::new(blank.clone()).iterations(60)));
    let plain = wins(&|| Box::new(Humanlike::new(blank.clone())));
    assert!(searching > plain + 25, "{searching} and {plain} of {GAMES}");
}
