use proptest::prelude::*;
use serde_json::{Value, json};
use subrosa_core::{Game, Rational, Scalar, Strategy, Turn, compile};
use subrosa_exact::Lp;
use subrosa_formats::{Exporter, Solution, SolutionError, Verification};
use subrosa_games::Kuhn;
use subrosa_testkit::{Tree, cases, damaged_texts, q};

use crate::{CAFE, parse};

fn stored<T: Scalar>(profile: &[Strategy<T>]) -> Value {
    let game = Kuhn::default();
    let mut file = Vec::new();
    Solution::new(&game, &compile(&game).unwrap(), profile)
        .unwrap()
        .write(&mut file)
        .unwrap();
    serde_json::from_slice(&file).unwrap()
}

fn equilibrium() -> Vec<Strategy<Rational>> {
    Lp::new()
        .solve(&compile(&Kuhn::default()).unwrap())
        .unwrap()
        .into_strategies()
}

fn verify(mut file: Value, edit: impl FnOnce(&mut Value)) -> Result<Verification, SolutionError> {
    edit(&mut file);
    Solution::parse(file.to_string())?.verify(&Kuhn::default(), &compile(&Kuhn::default()).unwrap())
}

#[test]
fn an_exact_solution_passes_in_any_order_and_with_unknown_fields() {
    let found = verify(stored(&equilibrium()), |file| {
        file["strategy"].as_array_mut().unwrap().reverse();
        file["note"] = json!("mine");
    });
    let found = found.unwrap();
    assert!(found.passed());
    assert_eq!(
        found.bounds,
        Some([(q("-1/18"), q("-1/18")), (q("1/18"), q("1/18"))])
    );
}

#[test]
fn floats_read_back_and_bound_the_value_exactly() {
    let game = Kuhn::default();
    let form = compile(&Kuhn::default()).unwrap();
    let rough: Vec<_> = equilibrium()
        .iter()
        .map(|exact| {
            Strategy::from_weights(&form, exact.player(), |set, action| {
                exact.at(&form, set)[action].to_f64() + 1e-4
            })
            .unwrap()
        })
        .collect();
    let again: Vec<Strategy<f64>> = Solution::parse(stored(&rough).to_string())
        .unwrap()
        .strategies(&game, &form)
        .unwrap();
    assert_eq!(again, rough);
    let found = verify(stored(&rough), |_| ()).unwrap();
    let (low, high) = found.bounds.clone().unwrap()[0].clone();
    assert!(found.passed() && low < q("-1/18") && q("-1/18") < high && high - low < q("1/1000"));
    assert!(
        verify(stored(&rough), |file| file["nash_conv"] = json!(1e-6))
            .unwrap()
            .failures[0]
            .starts_with("NashConv is")
    );
    assert!(
        !verify(stored(&rough), |file| file["values"][0] = json!(-0.0556))
            .unwrap()
            .passed()
    );
}

#[test]
fn a_wrong_value_or_a_worse_strategy_fails() {
    let failures = |edit: fn(&mut Value)| verify(stored(&equilibrium()), edit).unwrap().failures;
    assert_eq!(
        failures(|file| file["exact_values"][0] = json!("-1/19")),
        ["the value for Player 1 is -1/18, and the file states -1/19"]
    );
    assert_eq!(failures(|file| file["values"][1] = json!(0.05)).len(), 1);
    assert_eq!(
        failures(|file| file["exact_values"] = json!([])),
        ["the file states 0 values for 2 players"]
    );
    // Always bluffing with the jack leaves the value as it is against this opponent.
    let bluff =
        failures(|file| file["strategy"][0]["actions"] = json!([{"index": 1, "probability": "1"}]));
    assert!(
        bluff.len() == 1 && bluff[0].starts_with("not an equilibrium: a best response by Player 2"),
        "{bluff:?}"
    );
}

#[test]
fn files_that_do_not_fit_are_errors() {
    type Edit = fn(&mut Value);
    let damage: [(Edit, &str); 9] = [
        (|file| file["version"] = json!(2), "format version 2"),
        (
            |file| file["format"] = json!("other"),
            "not a solution file",
        ),
        (|file| file["strategy"] = Value::Null, "holds no strategy"),
        (|file| file["fingerprint"] = json!("00"), "for another game"),
        (
            |file| file["strategy"][0] = json!({"player": 0, "infoset": "A", "actions": []}),
            "\"A\" of Player 1 is not in the game",
        ),
        (
            |file| {
                file["strategy"]
                    .as_array_mut()
                    .unwrap()
                    .push(json!({"player": 9, "infoset": "J", "actions": []}))
            },
            "is not in the game",
        ),
        (
            |file| file["strategy"][0]["actions"][0]["index"] = json!(2),
            "has no action index 2",
        ),
        (
            |file| file["strategy"][0]["actions"] = json!([{"index": 0, "probability": "1/2"}]),
            "sum to 1/2",
        ),
        (
            |file| {
                file["strategy"][0]["actions"] =
                    json!([{"index": 0, "probability": "2"}, {"index": 1, "probability": "-1"}])
            },
            "negative",
        ),
    ];
    for (edit, reason) in damage {
        let message = verify(stored(&equilibrium()), edit)
            .unwrap_err()
            .to_string();
        assert!(message.contains(reason), "{message}");
    }
}

/// The committed file is never rewritten: every later release must open it.
#[test]
fn version_1_opens_and_is_tied_to_its_game() {
    let solution = Solution::parse(include_str!("../fixtures/cafe-solution-v1.json")).unwrap();
    let same = parse(CAFE);
    let changed = parse(CAFE.replace("5.0, -5", "6, -6"));
    assert!(
        solution
            .verify(&same, &compile(&same).unwrap())
            .unwrap()
            .passed()
    );
    assert!(matches!(
        solution.verify(&changed, &compile(&changed).unwrap()),
        Err(SolutionError::WrongGame { .. })
    ));
}

#[test]
fn floats_on_a_very_deep_game_are_refused_and_not_multiplied_out() {
    let game = Tree::chain(20_000);
    let form = compile(&game).unwrap();
    let profile = [0, 1].map(|player| {
        form.strategy(player, |_, action| 1.0 + action as f64)
            .unwrap()
    });
    assert!(matches!(
        Solution::new(&game, &form, &profile)
            .unwrap()
            .verify(&game, &form),
        Err(SolutionError::TooLarge(_))
    ));
}

#[test]
fn a_huge_payoff_that_nobody_plays_into_excuses_no_error() {
    let game = Tree::matrix(&[vec![q("1")], vec![q("0")], vec![q("-1e30")]]);
    let form = compile(&game).unwrap();
    let mut file = Vec::new();
    let profile = [0, 1].map(|player| {
        form.strategy(player, |_, action| {
            f64::from(u8::from(action == 1 - player))
        })
        .unwrap()
    });
    Solution::new(&game, &form, &profile)
        .unwrap()
        .write(&mut file)
        .unwrap();
    for (claim, failures) in [
        (json!({}), 0),
        (json!({"nash_conv": 0.0}), 1),
        (json!({"values": [7, -7]}), 2),
    ] {
        let mut file: Value = serde_json::from_slice(&file).unwrap();
        file.as_object_mut()
            .unwrap()
            .extend(claim.as_object().unwrap().clone());
        assert_eq!(
            Solution::parse(file.to_string())
                .unwrap()
                .verify(&game, &form)
                .unwrap()
                .failures
                .len(),
            failures
        );
    }
}

#[test]
fn exact_strategies_must_be_an_equilibrium_whatever_the_file_states() {
    let form = compile(&Kuhn::default()).unwrap();
    let even =
        || stored(&[0, 1].map(|player| Strategy::<Rational>::uniform(&form, player).unwrap()));
    assert!(!verify(even(), |_| ()).unwrap().passed());
    let silent = |file: &mut Value| {
        ["values", "exact_values", "nash_conv"]
            .into_iter()
            .for_each(|field| file[field] = Value::Null)
    };
    assert!(!verify(even(), silent).unwrap().passed());
}

/// A game whose labels are numbers, in the reverse of the order in which an export numbers them.
/// Each set has a different best action, so a mix-up cannot pass.
struct Countdown;

impl Game for Countdown {
    /// The card, and the guess.
    type State = (Option<u8>, Option<u8>);
    type Action = u8;
    type Infoset = u8;

    fn num_players(&self) -> usize {
        2
    }
    fn root(&self) -> Self::State {
        (None, None)
    }
    fn turn(&self, state: &Self::State) -> Turn {
        match state {
            (None, _) => Turn::Chance,
            (_, None) => Turn::Player(0),
            _ => Turn::Terminal,
        }
    }
    fn actions(&self, _: &Self::State, actions: &mut Vec<u8>) {
        actions.extend([1, 2, 3]);
    }
    fn outcomes(&self, _: &Self::State, outcomes: &mut Vec<(u8, Rational)>) {
        outcomes.extend([3, 2, 1].map(|card| (card, q("1/3"))));
    }
    fn apply(&self, state: &mut Self::State, action: u8) {
        match state {
            (card @ None, _) => *card = Some(action),
            (_, guess) => *guess = Some(action),
        }
    }
    fn infoset(&self, state: &Self::State) -> u8 {
        state.0.unwrap()
    }
    fn payoff(&self, state: &Self::State, player: usize) -> Rational {
        Rational::from(u8::from((state.0 == state.1) == (player == 0)))
    }
    fn action_label(&self, action: u8) -> String {
        ["", "say \"two\"", "say  \"two\""][usize::from(action) - 1].to_owned()
    }
}

fn solved<G: Game>(game: &G) -> Solution {
    let form = compile(game).unwrap();
    Solution::new(game, &form, Lp::new().solve(&form).unwrap().strategies()).unwrap()
}

#[test]
fn labels_that_are_numbers_are_not_mistaken_for_an_exports() {
    let mut file = Vec::new();
    Exporter::new().efg(&Countdown, &mut file).unwrap();
    let exported = parse(file);
    for solution in [solved(&Countdown), solved(&exported)] {
        for found in [
            solution.verify_on(&Countdown),
            solution.verify_on(&exported),
        ] {
            let found = found.unwrap();
            assert!(found.passed(), "{found}");
            assert_eq!(found.evaluation.values[0], Rational::ONE);
        }
    }
    let mut reordered = serde_json::to_value(solved(&Countdown)).unwrap();
    reordered["strategy"].as_array_mut().unwrap().reverse();
    let reordered: Solution = serde_json::from_value(reordered).unwrap();
    assert!(reordered.verify_on(&Countdown).unwrap().passed());
}

#[test]
fn a_solution_fits_an_export_without_its_names_or_in_another_order() {
    let mut file = Vec::new();
    Exporter::new().efg(&Kuhn::default(), &mut file).unwrap();
    let exported = parse(file);
    let edits: [fn(&mut Vec<Value>); 2] = [
        |entries| entries.reverse(),
        |entries| {
            for entry in entries {
                entry["name"] = Value::Null;
            }
        },
    ];
    for edit in edits {
        let mut file = stored(&equilibrium());
        edit(file["strategy"].as_array_mut().unwrap());
        let solution = Solution::parse(file.to_string()).unwrap();
        assert!(solution.verify_on(&exported).unwrap().passed());
    }
}

#[test]
fn a_renamed_action_still_opens_by_fingerprint_but_does_not_verify() {
    let solution = solved(&parse(CAFE));
    let renamed = parse(CAFE.replace("query", "ask"));
    let form = compile(&renamed).unwrap();
    assert!(solution.strategies::<_, f64>(&renamed, &form).is_ok());
    let failures = solution.verify(&renamed, &form).unwrap().failures;
    assert_eq!(
        failures[0],
        "information set \"7\" (right) of Zoë lists action index 1 as \"query\", but that action is \"ask\""
    );
}

#[test]
fn a_name_that_belongs_to_another_set_is_refused() {
    let game = parse(CAFE);
    let mut file = serde_json::to_value(solved(&game)).unwrap();
    file["strategy"][0]["name"] = json!("wrong");
    let error = Solution::parse(file.to_string())
        .unwrap()
        .verify_on(&game)
        .unwrap_err();
    assert!(format!("{error:?}").contains("the label of one set and the name of another"));
}

#[test]
fn a_strategy_by_hand_goes_by_labels_and_drops_the_claims() {
    let game = Kuhn::default();
    let timid = solved(&game).with_infoset(1, "K bet", [("pass", 1.0)]);
    assert_eq!((timid.values(), timid.is_equilibrium()), (None, None));
    let found = timid.verify_on(&game).unwrap();
    assert!(found.passed() && !found.has_claims && !found.equilibrium);

    let unknown = Solution::empty().with_infoset(1, "K bet", [("fold", 1.0)]);
    let error = unknown
        .to_fixed(&game, &compile(&game).unwrap())
        .unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with(r#"of Player 2 has no action "fold"; it offers ["pass", "bet"]"#)
    );
}

#[test]
fn serde_gives_the_files_object_and_reads_it_back() {
    let solution = solved(&parse(CAFE));
    let mut file = Vec::new();
    solution.write(&mut file).unwrap();
    let value = serde_json::to_value(&solution).unwrap();
    assert_eq!(value, serde_json::from_slice::<Value>(&file).unwrap());
    assert_eq!(serde_json::from_value::<Solution>(value).unwrap(), solution);
    assert!(serde_json::from_str::<Solution>("{}").is_err());
}

#[test]
fn it_prints_a_small_table_and_a_large_one_on_request() {
    let small = solved(&parse(CAFE)).to_string();
    assert!(
        small.starts_with("An exact equilibrium") && small.contains("right "),
        "{small}"
    );
    let large = solved(&subrosa_games::Leduc);
    assert!(
        large
            .to_string()
            .contains("936 information sets: {:#} prints them")
    );
    assert!(format!("{large:#}").lines().count() > 936);

    let stored = Solution::parse(include_str!("../fixtures/cafe-solution-v1.json")).unwrap();
    assert!(
        stored.to_string().contains("as the file states")
            && !stored.to_string().contains("Checked")
    );
}

#[test]
fn a_csv_cell_stays_text() {
    let cases = [
        ("=1+1", "'=1+1"),
        (" @sum", "' @sum"),
        ("-3", "'-3"),
        ("a;=b", "\"a;'=b\""),
        ("\t=x", "\\t=x"),
        ("3-4", "'3-4"),
        ("1e5", "'1e5"),
        ("007", "'007"),
        ("12", "12"),
        ("say \"no\", twice", "\"say \"\"no\"\", twice\""),
        ("é", "é"),
    ];
    for (label, cell) in cases {
        let mut file = Vec::new();
        Solution::empty()
            .with_infoset(0, "x", [(label, 1.0)])
            .write_csv(&mut file)
            .unwrap();
        let file = String::from_utf8(file).unwrap();
        assert!(
            file.ends_with(&format!("Player 1,x,,{cell},1,,\r\n")),
            "{file:?}"
        );
        assert_eq!(file.starts_with('\u{feff}'), !label.is_ascii());
    }
}

/// Kuhn poker's solution in fractions and in floats, and as a person might write a part of it.
fn sound_files() -> [String; 3] {
    let form = compile(&Kuhn::default()).unwrap();
    let uniform = [0, 1].map(|player| Strategy::<f64>::uniform(&form, player).unwrap());
    let exact = stored(&equilibrium());
    let mut part = json!({"format": "subrosa-solution", "version": 1, "partial": true});
    part["strategy"] = json!(exact["strategy"].as_array().unwrap()[..3]);
    part["strategy"][0]["fixed"] = json!(true);
    // Most damage to a fingerprint would end the reading there.
    let mut floats = stored(&uniform);
    floats["fingerprint"].take();
    [exact, floats, part].map(|file| file.to_string())
}

proptest! {
    #![proptest_config(cases(2_000))]

    #[test]
    fn a_damaged_solution_is_judged_rightly_or_refused(file in damaged_texts(sound_files())) {
        let solution = match Solution::parse(&file) {
            Ok(solution) => solution,
            Err(SolutionError::UnknownVersion(_)) => return Ok(()),
            Err(error) => {
                let error = error.to_string();
                prop_assert!(error.contains(" at line ") || error.contains("its format"), "{error}");
                return Ok(());
            }
        };
        prop_assert!(!solution.to_string().is_empty());
        let mut written = Vec::new();
        solution.write(&mut written).unwrap();
        prop_assert_eq!(&Solution::parse(written).unwrap(), &solution);

        let game = Kuhn::default();
        let form = compile(&game).unwrap();
        match solution.verify(&game, &form) {
            Ok(found) if found.passed() => {
                let profile = solution.strategies::<_, f64>(&game, &form).unwrap();
                let values = form.evaluate(&profile).unwrap().values;
                for (stated, value) in solution.values().unwrap_or_default().iter().zip(values) {
                    prop_assert!((stated - value).abs() < 1e-6);
                }
            }
            Ok(found) => prop_assert!(!found.to_string().is_empty()),
            Err(
                SolutionError::BadInfoset { .. }
                | SolutionError::WrongGame { .. }
                | SolutionError::NoStrategy,
            ) => {}
            Err(error) => panic!("{error}"),
        }
    }
}
