//! Fits to games that a known model played.

use serde_json::{Value, json};
use subrosa_advice::{AdviceError, Fitting, Humanlike, Model, TableLog};
use subrosa_games::resistance::Table;
use subrosa_games::{SecretHitler, VotingGame};

use crate::scribe::{Scribed, write};
use crate::{as_json, log, model_of};

const FAILS: &str = "avalon: plays a fail";
const APPROVES: &str = "avalon: approves";
const DISCARDS: &str = "secret-hitler: chancellor discards a liberal policy";

fn truth() -> Model {
    model_of(json!({
        APPROVES: {"is on the team": [1.5, 1.5, 1.5, 1.5, 1.5], "sees a member": [0, -2, 0, 2, 0]},
        FAILS: {"always": [1.5, 0], "has an ally on the team": [-2, 0]},
        DISCARDS: {"always": [-3, 2, 2]},
    }))
}

fn played<G: Scribed>(name: &str, game: &G, games: u64, has_notes: bool) -> Vec<TableLog>
where
    Humanlike: subrosa_core::Agent<G>,
{
    let table = |seed| {
        let written = write(game, &Humanlike::new(truth()), seed);
        let lines = if has_notes {
            written.notes
        } else {
            written.events
        };
        log(&format!(
            "{name}; {}; roles {}",
            lines.join("; "),
            written.roles.join(" ")
        ))
    };
    (0..games).map(table).collect()
}

fn avalon(games: u64, has_notes: bool) -> Vec<TableLog> {
    let game = VotingGame::avalon(Table::official(5).unwrap(), &[]).unwrap();
    played("avalon", &game, games, has_notes)
}

fn weight(model: &Value, habit: &str, feature: &str, role: usize) -> f64 {
    model["habits"][habit]["weights"][feature][role]
        .as_f64()
        .unwrap()
}

#[test]
fn a_fit_recovers_the_habits_that_played_with_or_without_the_hidden_cards() {
    for has_notes in [true, false] {
        let mut tables = avalon(600, has_notes);
        tables.extend(played(
            "secret-hitler",
            &SecretHitler::new(5).unwrap(),
            300,
            has_notes,
        ));
        let model = as_json(Fitting::new().folds(0).run(&tables).unwrap().model());
        for (habit, feature, role, expected) in [
            (APPROVES, "sees a member", 0, 0.0),
            (APPROVES, "sees a member", 1, -2.0),
            (APPROVES, "sees a member", 3, 2.0),
            (FAILS, "has an ally on the team", 0, -2.0),
            (DISCARDS, "always", 0, -3.0),
            (DISCARDS, "always", 1, 2.0),
        ] {
            let found = weight(&model, habit, feature, role);
            assert!(
                (found - expected).abs() < 1.0,
                "{has_notes} {habit} {feature} {role}: {found}"
            );
        }
    }
}

#[test]
fn a_groups_fit_reads_that_group_better_and_leaves_the_other_game_alone() {
    let tables = avalon(60, false);
    let fitting = Fitting::starting_from(Model::built_in())
        .folds(3)
        .credit("Our Fridays.");
    let fitted = fitting.run(&tables).unwrap();
    let [before, after] = [fitted.start(), fitted.held_out()].map(|scores| scores[1].log_loss);
    assert!(after < before - 0.1, "{before} {after}");
    assert!(fitted.model().credit().contains("Our Fridays."));
    assert!(fitted.model().credit().contains(Model::built_in().credit()));
    let [ours, theirs] = [fitted.model(), &Model::built_in()].map(as_json);
    assert_eq!(ours["habits"][DISCARDS], theirs["habits"][DISCARDS]);

    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .build()
        .unwrap();
    assert_eq!(
        pool.install(|| fitting.run(&tables)).unwrap().model(),
        fitted.model()
    );
}

/// Roles that have nothing to do with the play can only be learnt by heart.
#[test]
fn held_out_tables_are_not_seen() {
    let game = VotingGame::avalon(Table::official(5).unwrap(), &[]).unwrap();
    let table = |seed| {
        let written = write(&game, &subrosa_core::RandomAgent, seed);
        log(&format!(
            "avalon; {}; roles {}",
            written.events.join("; "),
            written.roles.join(" ")
        ))
    };
    let tables: Vec<TableLog> = (0..30).map(table).collect();
    let fitted = Fitting::new().folds(2).run(&tables).unwrap();
    let seen = Fitting::starting_from(fitted.model().clone())
        .folds(0)
        .run(&tables)
        .unwrap();
    assert!(fitted.held_out()[1].log_loss > seen.start()[1].log_loss + 0.1);
}

#[test]
fn a_fit_needs_roles_and_sensible_folds() {
    let error = Fitting::new()
        .run(&[log("avalon; 1 proposes 1,2")])
        .unwrap_err();
    assert!(matches!(error, AdviceError::NothingToFit));
    assert!(Fitting::new().folds(1).run(&avalon(2, false)).is_err());
    assert_eq!(
        Fitting::new().run(&avalon(1, false)).unwrap().num_tables(),
        1
    );
}
