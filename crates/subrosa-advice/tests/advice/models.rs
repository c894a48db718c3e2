//! A model's file.

use proptest::prelude::*;
use serde_json::json;
use subrosa_advice::{AdviceError, Adviser, Model, Player};
use subrosa_testkit::{cases, damaged_texts};

use crate::{as_json, log};

#[test]
fn the_built_in_file_is_what_writing_it_gives() {
    let mut written = Vec::new();
    Model::built_in().write(&mut written).unwrap();
    assert!(written == include_bytes!("../../models/people.json"));
    assert!(Model::built_in().credit().contains("avalongame.online"));
}

#[test]
fn a_damaged_model_is_refused_with_the_place() {
    let habit = "/habits/avalon: plays a fail";
    for (place, value, reason) in [
        (
            "/format".to_owned(),
            json!("subrosa-solution"),
            "its format is",
        ),
        ("/version".to_owned(), json!(2), "its version is 2"),
        (
            "/habits".to_owned(),
            json!({"x": {"trust": 1, "roles": [], "weights": {}}}),
            "unknown habit",
        ),
        (
            format!("{habit}/trust"),
            json!(-1),
            "plays a fail: trust must be",
        ),
        (
            format!("{habit}/roles"),
            json!(["evil"]),
            "the roles must be",
        ),
        (
            format!("{habit}/weights"),
            json!({"alwys": [0, 0]}),
            "did you mean \"always\"",
        ),
        (
            format!("{habit}/weights/always"),
            json!([1]),
            "each of 2 roles",
        ),
        (
            format!("{habit}/weights/always"),
            json!([1e300, 0]),
            "none above 100",
        ),
        (
            format!("{habit}/weights/always"),
            json!(null),
            "line 1 column",
        ),
    ] {
        let mut file = as_json(&Model::built_in());
        *file.pointer_mut(&place).unwrap() = value;
        let error = Model::parse(file.to_string()).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn the_most_extreme_model_still_leaves_every_possible_team_a_chance() {
    let mut file = as_json(&Model::built_in());
    let mut sign = 100.0;
    for habit in file["habits"].as_object_mut().unwrap().values_mut() {
        habit["trust"] = json!(2);
        for by_role in habit["weights"].as_object_mut().unwrap().values_mut() {
            for weight in by_role.as_array_mut().unwrap() {
                sign = -sign;
                *weight = json!(sign);
            }
        }
    }
    let model = Model::parse(file.to_string()).unwrap();
    let avalon =
        (1..=4).map(|seat| format!("; {seat} proposes 1,2,{}; approve {seat},9", seat + 2));
    let avalon = format!(
        "avalon:players=10,roles=percival-morgana{}",
        avalon.collect::<String>()
    );
    let hitler = "secret-hitler:players=10; 1 nominates 2; ja all; enact fascist; 1 claims LLL; \
                  2 claims LL; 1 investigates 3; 1 claims 3 fascist; 2 nominates 3; ja 1,3,5";
    for (lines, role) in [(&*avalon, "servant"), (hitler, "liberal")] {
        let beliefs = model.beliefs(&log(lines)).unwrap();
        assert_eq!(beliefs.teams().len(), 210);
        assert!(beliefs.teams().iter().all(|&(_, chance)| chance > 0.0));
        let adviser = Adviser::new(model.clone()).iterations(20);
        let advice = adviser
            .advise_player(&log(lines), &Player::new(4, role))
            .unwrap();
        assert!(advice.win_chance().unwrap().is_finite());
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn a_damaged_model_gives_beliefs_or_is_refused(
        file in damaged_texts([as_json(&Model::built_in()).to_string()]),
    ) {
        let model = match Model::parse(&file) {
            Ok(model) => model,
            Err(AdviceError::Model(_)) => return Ok(()),
            Err(error) => panic!("{error}"),
        };
        let again = Model::parse(as_json(&model).to_string()).unwrap();
        prop_assert_eq!(as_json(&again), as_json(&model));
        for lines in [
            "avalon; 3 proposes 3,5; approve 1,3,5; fails 1",
            "secret-hitler; 1 nominates 3; ja 1,2,3; enact fascist; 1 claims FFF",
        ] {
            let evil: f64 = model.beliefs(&log(lines)).unwrap().evil().iter().sum();
            prop_assert!((evil - 2.0).abs() < 1e-6, "{evil}");
        }
    }
}
