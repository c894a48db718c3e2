//! Tests of table logs, inference, advice and fitting.

mod advising;
mod fitting;
mod inference;
mod live;
mod logs;
mod models;
mod people;
mod reviews;
mod scribe;

use serde_json::{Value, json};
use subrosa_advice::{Model, TableLog};

/// The log of lines joined by `; `.
#[track_caller]
fn log(lines: &str) -> TableLog {
    TableLog::parse(lines.replace("; ", "\n")).unwrap()
}

/// Why those lines are refused.
#[track_caller]
fn refusal(lines: &str) -> String {
    let read = TableLog::parse(lines.replace("; ", "\n"));
    read.unwrap_err().to_string()
}

fn as_json(model: &Model) -> Value {
    let mut file = Vec::new();
    model.write(&mut file).unwrap();
    serde_json::from_slice(&file).unwrap()
}

/// The model that has only these weights, by habit, and trusts those habits fully.
fn model_of(habits: Value) -> Model {
    let built_in = as_json(&Model::built_in());
    let mut file = json!({"format": "subrosa-model", "version": 1, "habits": {}});
    for (name, weights) in habits.as_object().unwrap() {
        let roles = &built_in["habits"][name]["roles"];
        file["habits"][name] = json!({"trust": 1, "roles": roles, "weights": weights});
    }
    Model::parse(file.to_string()).unwrap()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let mut pairs = found.iter().zip(expected);
    assert!(
        pairs.all(|(one, other)| (one - other).abs() <= tolerance),
        "{found:?} is not {expected:?}"
    );
}
