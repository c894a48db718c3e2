//! Reading table logs.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use proptest::prelude::*;
use subrosa_advice::{AdviceError, Adviser, Fault, Model, Player, Review, TableLog};
use subrosa_core::spec::Spec;
use subrosa_core::{Limits, RandomAgent};
use subrosa_games::{Seats, named};
use subrosa_testkit::{cases, damaged_texts};

use crate::scribe::{Written, write};
use crate::{log, refusal};

const PLAIN: &str = "avalon:players=6,roles=mordred; 3 proposes 3,5; approve 1,3,4,5,6; fails 1";

fn evil(log: &TableLog) -> Vec<f64> {
    Model::built_in().beliefs(log).unwrap().evil().to_vec()
}

#[test]
fn what_people_type_reads_as_the_notation_does() {
    let expected = evil(&log(PLAIN));
    for typed in [
        "\u{feff}# Friday\r\n\r\nAVALON : Players = 6 , roles = Mordred\r\n 3  Proposes 5 , 3 # hm\r\napprove all but 2\r\nfail 1",
        "Avalon players=6 roles=mordred\rSeat 3 proposed seat 3 and seat 5.\rApprove: 1 3 4 5 6\rFails: 1\r",
        "avalon:players=6,roles=mordred\nnames: Ann, Ann Marie, Zoë, Dee, Red and O'Neil\n\
         ZOË proposes zoë & red\napprove ann, 3, dee; Red + o'neil\nfails 1",
        "avalon:players=6,roles=mordred\nplayers a b c d e f\nc proposes c e\nnein b\nfails 1",
        r#"{"game": "avalon:players=6,roles=mordred", "names": ["A", "B", "C", "D", "E", "F"],
            "log": ["C proposes 3,E", "approve 1,3,4,5,6", "fails 1"], "date": 3}"#,
    ] {
        assert_eq!(evil(&TableLog::parse(typed).unwrap()), expected, "{typed}");
    }
    let cards = |claims: &str| {
        evil(&log(&format!(
            "Secret Hitler; 2 nominates 4; ja all; {claims}"
        )))
    };
    let expected = cards("enact fascist; 2 claims LFF; 4 claims FF");
    assert_eq!(
        cards("Enact F; 2 claims f l f; 4 claims fascist fascist"),
        expected
    );
    assert_eq!(cards("enacted red; 2 claimed RRB; 4 claims ff"), expected);
}

#[test]
fn a_player_may_be_named_as_a_card_is() {
    let game = "secret-hitler:players=9; names A B C D E F G H I; A nominates B; ja all; \
                enact fascist; A investigates F";
    let claimed = |claim: &str| evil(&log(&format!("{game}; A claims {claim}")));
    assert_eq!(claimed("F fascist"), claimed("6 fascist"));
    assert_eq!(claimed("F F F"), claimed("FFF"));
}

#[test]
fn a_file_may_be_gzipped_or_in_utf_16() {
    let text = PLAIN.replace("; ", "\n");
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    for bytes in [&wide, &packed] {
        assert_eq!(evil(&TableLog::parse(bytes).unwrap()), evil(&log(PLAIN)));
    }
    let torn = TableLog::parse(&packed[..packed.len() - 9]).unwrap_err();
    assert!(torn.to_string().contains("damaged gzip"), "{torn}");
    let small = Limits::new().memory(200);
    let error = TableLog::parse_all(&packed, small).unwrap_err();
    assert!(matches!(error, AdviceError::FileTooLarge(50)), "{error}");
}

#[test]
fn an_impossible_event_names_its_line_and_the_rule() {
    let sent = "avalon:lady=true; 1 proposes 1,2; approve all";
    let two = format!("{sent}; fails 2; 2 proposes 3,4,5; approve all");
    let elected = "secret-hitler:players=7; 1 nominates 2; ja all";
    let chaos = |first: usize, policy: &str| {
        let round = |seat: usize| {
            format!(
                "{} nominates {}; ja none; ",
                seat % 7 + 1,
                (seat + 3) % 7 + 1
            )
        };
        format!(
            "{}chaos {policy}",
            (first..first + 3).map(round).collect::<String>()
        )
    };
    let zone = [0, 3, 6].map(|first| chaos(first, "fascist")).join("; ");
    let zone = format!("secret-hitler:players=7; {zone}; 3 nominates 4; ja all");
    let liberals = "secret-hitler; 1 nominates 2; ja all; 1 holds LLL; enact liberal; \
                    2 nominates 3; ja all; 2 holds LLL; enact liberal; 3 nominates 4; ja all";
    for (lines, rule) in [
        ("chess".to_owned(), "unknown game \"chess\""),
        ("avalon:players=11".to_owned(), "no official table"),
        (
            "avalon:assassin=mordred".to_owned(),
            "evil role that is in the game",
        ),
        (
            "avalon; names a b c".to_owned(),
            "players=5, and this is a list of 3",
        ),
        ("avalon; names a b c d A".to_owned(), "two seats are named"),
        ("avalon; names a b c d 2".to_owned(), "cannot be a name"),
        (
            "avalon; names a, b, c, d, a c".to_owned(),
            "could be read as two",
        ),
        (
            "avalon; names a b c d Ja".to_owned(),
            "a word of the notation",
        ),
        (
            "avalon; Ann proposes 1,2".to_owned(),
            "first list the players",
        ),
        (
            "avalon; names Ann Bob Cy Di Ed; Anne proposes".to_owned(),
            "did you mean \"ann\"",
        ),
        (
            "avalon; 1 propses 1,2".to_owned(),
            "did you mean \"proposes\"",
        ),
        ("avalon; 1 proposes 1,6".to_owned(), "there is no seat 6"),
        ("avalon; 1 proposes 1,1".to_owned(), "listed twice"),
        (
            "avalon; 1 proposes 1,2,3".to_owned(),
            "mission 1 takes 2 players, not 3",
        ),
        (
            "avalon; fails 0".to_owned(),
            "next comes the first leader's team",
        ),
        ("avalon; 1 nominates 2".to_owned(), "cannot happen now"),
        (
            "avalon; 5 proposes 1,2; approve 1,2; 2 proposes 1,2".to_owned(),
            "seat 1 leads now",
        ),
        (format!("{sent}; fails 3"), "a team of 2 cannot play 3"),
        (format!("{sent}; 2 fails"), "as in `fails 1`"),
        (
            "avalon; roles percival, morgana".to_owned(),
            "go on the first line",
        ),
        ("avalon; 5 inspects 1".to_owned(), "needs lady=true"),
        (
            "avalon; 1 proposes 1,2; approve 1,2; pass".to_owned(),
            "more than half approve",
        ),
        (format!("{sent}; fails 1 2"), "one word too many"),
        (
            format!("{sent}; 1 plays fail; fails 0"),
            "do not make 0 fail cards",
        ),
        (format!("{sent}; 3 plays fail"), "not on this mission"),
        (
            format!("{two}; fails 1"),
            "only the 2 evil players may play a fail",
        ),
        (
            format!("{two}; fails 0; 3 proposes 3,4"),
            "next comes the Lady of the Lake",
        ),
        (
            format!("{two}; fails 0; 4 inspects 1"),
            "seat 5 holds the Lady",
        ),
        (
            format!("{two}; fails 0; 5 inspects 5"),
            "cannot be inspected",
        ),
        (
            format!("{two}; fails 0; 5 inspects 1; 5 claims 2 evil"),
            "has not inspected seat 2",
        ),
        (
            format!("{two}; fails 0; 5 inspects 1; 5 sees 1 good"),
            "cannot be on that side",
        ),
        (
            "secret-hitler; 3 nominates 3".to_owned(),
            "names another seat",
        ),
        (
            format!("{elected}; hitler elected"),
            "only after three fascist policies",
        ),
        (format!("{elected}; veto accepted"), "a veto needs five"),
        (
            format!("{elected}; 1 claims LFF"),
            "claimed after the policy",
        ),
        (
            format!("{elected}; 1 holds FFF; enact liberal"),
            "no liberal card can be there",
        ),
        (
            format!("{elected}; 1 holds FFF; 2 holds LF"),
            "do not fit the deck",
        ),
        (
            format!("{elected}; enact liberal; 1 claims LF"),
            "a president holds three",
        ),
        (
            format!("{elected}; enact liberal; 3 claims LF"),
            "not in the latest elected government",
        ),
        (
            format!("{elected}; enact liberal; 2 claims LF; 2 claims LL"),
            "claimed that already",
        ),
        (
            format!("{elected}; enact liberal; 1 claims peek FFF"),
            "has not peeked",
        ),
        (
            format!("{elected}; enact liberal; 3 nominates 4"),
            "the president is now seat 2",
        ),
        (
            format!("{elected}; enact liberal; 2 nominates 1"),
            "term-limited",
        ),
        (
            format!("{elected}; enact fascist; 1 investigates 3"),
            "next comes a nomination",
        ),
        (
            format!("{zone}; hitler elected; enact liberal"),
            "the game is over",
        ),
        (
            format!("{zone}; enact fascist; 3 executes 4; hitler executed"),
            "no seat fits that",
        ),
        (
            format!("{zone}; enact fascist; 3 executes 5; 4 nominates 5"),
            "has been executed",
        ),
        (
            format!("{zone}; enact fascist; 3 executes 5; 4 nominates 6; nein 5"),
            "only the living vote",
        ),
        (
            format!("{liberals}; enact liberal"),
            "no liberal card can be there",
        ),
    ] {
        let message = refusal(&lines);
        let line = format!("line {} (", lines.split("; ").count());
        assert!(
            message.starts_with(&line) && message.contains(rule),
            "{lines}\n{message}"
        );
    }
}

#[test]
fn in_json_a_fault_names_its_line_and_its_event() {
    let good = r#"{"game": "avalon", "log": ["1 proposes 1,2"]}"#;
    for (bad, expected) in [
        (
            r#"{"game": "avalon", "log": ["1 proposes 1,2", "fails 0"]}"#,
            "line 3, event 2 (\"fails 0\")",
        ),
        (
            r#"{"game": "avalon", "log": [3]}"#,
            "line 3: invalid type: integer `3`",
        ),
        (
            r#"{"game": "avalon", "events": []}"#,
            "line 3: missing field `log`",
        ),
        (r#"{"log": []}"#, "line 3: missing field `game`"),
        (r#"{"game": "avalon", "log": ["#, "line 3: EOF"),
        (
            r#"["avalon", []]"#,
            "line 3: expected one object on each line",
        ),
    ] {
        let error = TableLog::parse_all(format!("{good}\n\n{bad}"), Limits::new()).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
    }
    assert!(refusal("").contains("starts with its game"));
}

#[test]
fn a_refused_line_leaves_the_log_as_it_was() {
    let mut log = log("avalon; 1 proposes 1,2; approve all; 1 plays fail");
    assert!(log.push("fails 0").is_err());
    assert!(log.push("fails 0").is_err());
    log.push("fails 1").unwrap();
    assert_eq!(log.len(), 4);
}

#[test]
fn logs_past_the_limits_are_refused() {
    let mut log = log("secret-hitler; 1 nominates 2; ja all");
    let error = std::iter::repeat_with(|| log.push("1 holds LFF")).find_map(Result::err);
    assert!(matches!(
        error,
        Some(AdviceError::Log {
            fault: Fault::TooMany {
                what: "events",
                allowed: 1_000,
                ..
            },
            ..
        })
    ));
    let message = refusal(&format!("avalon; {}", "1 ".repeat(100_000)));
    assert!(message.contains("bytes in the line") && message.len() < 200);
}

#[test]
fn roles_and_secrets_are_checked_only_when_they_are_asked_for() {
    let table = |rest: &str| {
        let log = r#""log": ["1 proposes 1,2", "approve all", "fails 1"]"#;
        TableLog::parse(format!(r#"{{"game": "resistance-table", {log}, {rest}}}"#)).unwrap()
    };
    let roles = r#""roles": ["spy", "good", "good", "spy", "good"]"#;
    assert!(table(roles).check_roles().unwrap());
    assert!(!table(r#""secrets": 1"#).check_roles().unwrap());
    for (rest, reason) in [
        (r#""roles": 7"#.to_owned(), "roles: invalid type"),
        (r#""roles": ["spy"]"#.to_owned(), "5 seats cannot have 1"),
        (
            r#""roles": ["spy", "spy", "spy", "good", "good"]"#.to_owned(),
            "the roles of this game are",
        ),
        (
            r#""roles": ["merlin", "spy", "spy", "good", "good"]"#.to_owned(),
            "unknown role",
        ),
        (
            r#""roles": ["good", "good", "good", "spy", "spy"]"#.to_owned(),
            "event 3: the roles",
        ),
        (
            format!(r#"{roles}, "secrets": {{"failed_by": [[2]]}}"#),
            "seat 2 cannot be one",
        ),
        (
            format!(r#"{roles}, "secrets": {{"failed_by": [[0]]}}"#),
            "was not on the mission",
        ),
    ] {
        let log = table(&rest);
        assert_eq!(evil(&log), evil(&table(roles)));
        let error = log.check_roles().unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

const GAMES: [&str; 8] = [
    "resistance-table:fifth=forced",
    "avalon:roles=percival-morgana",
    "avalon:roles=mordred-oberon,assassin=oberon,lady=true",
    "avalon:roles=percival-morgana,merlin=false,lady=true",
    "avalon:roles=mordred,assassin=assassin",
    "secret-hitler:rules=official",
    "secret-hitler:rules=rebalanced",
    "secret-hitler:rules=reinhardt",
];

fn random_game(name: &str, seed: u64) -> Written {
    let spec: Spec = name.parse().unwrap();
    match spec.name() {
        "avalon" => write(&named::avalon::<Fault>(&spec).unwrap(), &RandomAgent, seed),
        "resistance-table" => write(
            &named::resistance_table::<Fault>(&spec).unwrap(),
            &RandomAgent,
            seed,
        ),
        _ => write(
            &named::secret_hitler::<Fault>(&spec).unwrap(),
            &RandomAgent,
            seed,
        ),
    }
}

/// The line with every seat moved on by `shift`.
fn rotated(line: &str, shift: usize, players: usize) -> String {
    let moved = |word: &str| match word.parse::<usize>() {
        Ok(number) if !line.starts_with("fails") => {
            ((number - 1 + shift) % players + 1).to_string()
        }
        _ => word.to_owned(),
    };
    line.split([' ', ','])
        .map(moved)
        .collect::<Vec<_>>()
        .join(" ")
}

/// For each kind of game, the start of one as text and the whole of it as JSON.
fn sound_logs() -> Vec<String> {
    let mut logs = Vec::new();
    for (game, seed) in GAMES.iter().zip(0..) {
        let name = format!("{game},players=7");
        let Written {
            events,
            notes,
            roles,
        } = random_game(&name, seed);
        let start = notes[..notes.len().min(12)].join("\n");
        logs.push(format!(
            "{name}\nnames Ann, Bob, Cy, Dee, Eve, Flo, Gus\n{start}"
        ));
        logs.push(serde_json::json!({"game": name, "log": events, "roles": roles}).to_string());
    }
    logs
}

proptest! {
    #![proptest_config(cases(1_000))]

    #[test]
    fn a_damaged_file_gives_beliefs_or_names_a_line(file in damaged_texts(sound_logs())) {
        let read = TableLog::parse(&file).and_then(|log| {
            let beliefs = Model::built_in().beliefs(&log)?;
            assert!(beliefs.evil().iter().all(|chance| (0.0..1.001).contains(chance)));
            assert!(beliefs.evil().iter().sum::<f64>() > 1.999);
            log.check_roles()
        });
        match read {
            Ok(_) => {}
            Err(AdviceError::Log { place, .. }) => {
                prop_assert!((1..=file.text().split(['\n', '\r']).count()).contains(&place.line));
            }
            Err(error) => panic!("{error}"),
        }
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn any_real_game_is_accepted_whoever_leads_and_wherever_it_stops(
        kind in 0..GAMES.len(), players in 5..=10_usize, seed: u64, shift in 0..5_usize, stop in 0.0..1.0,
    ) {
        let name = format!("{},players={players}", GAMES[kind]);
        let written = random_game(&name, seed);
        let lines: Vec<String> = written.notes.iter().map(|line| rotated(line, shift, players)).collect();
        let mut roles = written.roles.clone();
        roles.rotate_right(shift);
        let whole = log(&format!("{name}; {}; roles {}", lines.join("; "), roles.join(" ")));
        prop_assert_eq!(whole.expected(), None);
        let review = Review::new(&Model::built_in(), &whole).unwrap();
        prop_assert!(review.moments.iter().all(|moment| moment.truth > Some(0.0)));

        // The first leader changes nothing, and neither do the notes to an onlooker.
        let mut expected = evil(&log(&format!("{name}; {}", written.events.join("; "))));
        expected.rotate_right(shift);
        crate::assert_near(&evil(&whole), &expected, 1e-4);
        for pair in review.moments.windows(2).filter(|pair| pair[1].text.contains(" knows ")) {
            prop_assert_eq!(&pair[0].evil, &pair[1].evil);
        }

        let part = log(&format!("{name}; {}", lines[..(stop * lines.len() as f64) as usize].join("; ")));
        let truth: Seats = (0..players).filter(|&seat| review.is_evil.as_ref().unwrap()[seat]).collect();
        let adviser = Adviser::new(Model::built_in()).iterations(10);
        for (seat, role) in roles.iter().enumerate() {
            let advice = adviser.advise_player(&part, &Player::new(seat, role)).unwrap();
            prop_assert!(advice.beliefs().chance_of(truth) > 0.0);
            prop_assert!(advice.win_chance().is_some());
        }
    }

    #[test]
    fn events_out_of_order_are_refused_or_give_advice(
        kind in 0..GAMES.len(), players in 5..=7_usize, seed: u64,
        edits in prop::collection::vec((any::<prop::sample::Index>(), any::<prop::sample::Index>(), 0..3), 1..4),
    ) {
        let name = format!("{},players={players}", GAMES[kind]);
        let written = random_game(&name, seed);
        let mut lines = written.notes.clone();
        for (one, other, how) in edits {
            let (one, other) = (one.index(lines.len()), other.index(lines.len()));
            match how {
                0 => lines.swap(one, other),
                1 => lines[one] = rotated(&lines[one], other, players).replace("holds", "claims"),
                _ => lines.insert(one, lines[other].replace("sees", "claims").replace("peeks", "claims peek")),
            }
        }
        let mut log = TableLog::new(&name).unwrap();
        let accepted = lines.iter().filter(|line| log.push(line).is_ok()).count();
        prop_assert_eq!(log.len(), accepted);
        log.push(&format!("roles {}", written.roles.join(" "))).unwrap();
        prop_assert_eq!(Review::new(&Model::built_in(), &log).is_ok(), log.check_roles().is_ok());
        let adviser = Adviser::new(Model::built_in()).iterations(4);
        for (seat, role) in written.roles.iter().enumerate() {
            if let Err(error) = adviser.advise_player(&log, &Player::new(seat, role)) {
                prop_assert!(error.to_string().contains("no deal fits"), "{}", error);
            }
        }
    }
}
