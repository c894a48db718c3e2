//! Errors name things as the game does, and read well however they are printed.

use subrosa_core::{FlawKind, Game, Rational, Strategy, compile};
use subrosa_games::{Kuhn, LiarsDice};
use subrosa_testkit::{Tree, q};

#[test]
fn bad_weights_name_the_set_and_its_player() {
    let game = Kuhn::default();
    let form = compile(&game).unwrap();
    let label = game.infoset_label(&form.infosets(1)[2]);
    let by_index = Strategy::from_weights(&form, 1, |infoset, _| f64::from(infoset != 2));
    let by_key = form.strategy(1, |key, _| f64::from(*key != form.infosets(1)[2]));
    for error in [by_index.unwrap_err(), by_key.unwrap_err()] {
        let message = format!("{error:?}");
        assert!(message.starts_with(&format!("the weights at information set {label:?}")));
        assert!(message.ends_with("of Player 2 are all zero"), "{message}");
    }
}

#[test]
fn a_large_game_names_the_set_by_its_key() {
    let form = compile(&LiarsDice).unwrap();
    let error = form.strategy(0, |_, _| -1.0).unwrap_err();
    let key = format!("{:?}", form.infosets(0)[0]);
    assert!(error.to_string().contains(&key), "{error}");
}

#[test]
fn inexact_probabilities_are_called_so() {
    let message = |floats: [f64; 2]| {
        let outcomes = floats.map(|float| ((), Rational::from_f64(float).unwrap()));
        FlawKind::of_odds(&outcomes).unwrap().to_string()
    };
    assert!(message([0.1, 0.9]).contains("Rational::from_probabilities"));
    assert!(!message([0.5, 0.25]).contains("floats"));
}

#[test]
fn the_payoff_range_is_the_widest_of_any_player() {
    let range = |rows: &[Vec<Rational>]| compile(&Tree::matrix(rows)).unwrap().payoff_range();
    assert_eq!(range(&[vec![q("5"), q("7")], vec![q("6"), q("15/2")]]), 2.5);
    assert_eq!(range(&[vec![q("0"), q("3")]]), 3.0);
    assert_eq!(range(&[vec![q("4")]]), 0.0);
    // The pot can reach 13 chips a player.
    assert_eq!(compile(&subrosa_games::Leduc).unwrap().payoff_range(), 26.0);
}

#[cfg(feature = "serde")]
#[test]
fn a_deserialized_strategy_is_checked_against_the_game() {
    let form = compile(&Kuhn::default()).unwrap();
    let strategy = Strategy::<Rational>::uniform(&form, 0).unwrap();
    let json = serde_json::to_string(&strategy).unwrap();
    let read = |json: &str| serde_json::from_str::<Strategy<Rational>>(json).unwrap();
    assert_eq!(read(&json), strategy);
    assert_eq!(form.guarantee(&read(&json)), form.guarantee(&strategy));
    let error = form
        .guarantee(&read(&json.replacen("1/2", "2/3", 1)))
        .unwrap_err();
    assert!(error.to_string().ends_with("of Player 1 do not sum to 1"));
    let three = compile(&Kuhn::new(3).unwrap()).unwrap();
    assert!(read(&json).realization_plan(&three).is_err());
}
