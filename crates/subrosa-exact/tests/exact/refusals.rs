use subrosa_core::{Control, Interrupted, compile};
use subrosa_exact::nalgebra::dmatrix;
use subrosa_exact::{Bimatrix, Lemke, Lp, NormalForm, SolveError};
use subrosa_games::{Kuhn, Leduc};

#[test]
fn three_players_and_general_sums_are_refused() {
    let three = compile(&Kuhn::new(3).unwrap()).unwrap();
    assert_eq!(Lp::new().solve(&three), Err(SolveError::NotTwoPlayers(3)));
    assert_eq!(
        Lemke::new().solve(&three),
        Err(SolveError::NotTwoPlayers(3))
    );
    assert_eq!(
        NormalForm::new(&three).unwrap_err(),
        SolveError::NotTwoPlayers(3)
    );
    let dilemma =
        compile(&Bimatrix::new(&dmatrix![3, 0; 5, 1], &dmatrix![3, 5; 0, 1]).unwrap()).unwrap();
    assert_eq!(Lp::new().solve(&dilemma), Err(SolveError::NotConstantSum));
    assert_eq!(
        NormalForm::new(&dilemma).unwrap().solve(&Lp::new()),
        Err(SolveError::NotConstantSum)
    );
}

#[test]
fn budgets_and_cancellation_stop_the_pivoting() {
    let form = compile(&Leduc).unwrap();
    assert_eq!(
        Lemke::new().max_pivots(5).solve(&form),
        Err(SolveError::PivotBudget(5))
    );
    let cancel_at_first_pivot = || {
        let control = Control::new();
        control.clone().on_progress(move |_| control.cancel())
    };
    assert_eq!(
        Lemke::new().control(cancel_at_first_pivot()).solve(&form),
        Err(Interrupted::Cancelled.into())
    );
    assert_eq!(
        Lp::new().control(cancel_at_first_pivot()).solve(&form),
        Err(Interrupted::Cancelled.into())
    );
}

#[test]
fn a_refusal_recommends_no_solver_that_lacks_a_guarantee() {
    assert!(SolveError::NotTwoPlayers(1).to_string().contains("CFR"));
    assert!(!SolveError::NotTwoPlayers(3).to_string().contains("CFR"));
    let dilemma = Bimatrix::new(&dmatrix![3, 0; 5, 1], &dmatrix![3, 5; 0, 1]).unwrap();
    let form = compile(&dilemma).unwrap();
    let refusal = NormalForm::new_with(&form, 3, Control::new()).unwrap_err();
    assert!(refusal.to_string().contains("Lemke"));
}
