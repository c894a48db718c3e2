use serde_json::{Value, json};
use subrosa_core::{Rational, Scalar, Strategy, compile};
use subrosa_exact::Lp;
use subrosa_formats::{Solution, SolutionError, Verification};
use subrosa_games::Kuhn;
use subrosa_testkit::{Tree, q};

use crate::{CAFE, parse};

fn stored<T: Scalar>(profile: &[Strategy<T>]) -> Value {
    let (game, mut file) = (Kuhn::default(), Vec::new());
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
    let (game, form) = (Kuhn::default(), compile(&Kuhn::default()).unwrap());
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
            |file| file["strategy"][0]["infoset"] = json!("A"),
            "\"J\" of player index 0 is missing",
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
    let (same, changed) = (parse(CAFE), parse(CAFE.replace("5.0, -5", "6, -6")));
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
    let (form, mut file) = (compile(&game).unwrap(), Vec::new());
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
