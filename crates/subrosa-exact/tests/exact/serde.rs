//! Results as JSON.

use serde_json::{from_value, json, to_value};
use subrosa_core::{Driver, Evaluation, Rational, Run, Stop, Strategy, compile};
use subrosa_exact::nalgebra::{dmatrix, dvector};
use subrosa_exact::{Lcp, LcpOutcome, Lemke, Lp};
use subrosa_games::Kuhn;

#[test]
fn an_equilibriums_strategies_come_back_and_can_be_checked_again() {
    let form = compile(&Kuhn::default()).unwrap();
    let equilibrium = Lp::new().solve(&form).unwrap();
    let stored = to_value(&equilibrium).unwrap();
    assert_eq!(stored["values"], json!(["-1/18", "1/18"]));
    let strategies: Vec<Strategy<Rational>> = from_value(stored["strategies"].clone()).unwrap();
    assert_eq!(strategies, equilibrium.strategies());

    let evaluation = form.evaluate(&strategies).unwrap();
    let again: Evaluation<Rational> = from_value(to_value(&evaluation).unwrap()).unwrap();
    assert_eq!(again, evaluation);
    let response = form.best_response(0, &strategies).unwrap();
    assert_eq!(response, from_value(to_value(&response).unwrap()).unwrap());
}

#[test]
fn a_solution_and_a_ray_come_back() {
    for (m, kind) in [(dmatrix![2], "solution"), (dmatrix![-1], "ray")] {
        let problem = Lcp::dense(&m, &dvector![-1]).unwrap();
        let outcome = Lemke::new().solve_lcp(&problem).unwrap();
        let stored = to_value(&outcome).unwrap();
        assert!(stored.get(kind).is_some());
        assert_eq!(from_value::<LcpOutcome>(stored).unwrap(), outcome);
    }
}

#[test]
fn a_run_comes_back_and_a_stop_has_its_name_in_files() {
    let form = compile(&Kuhn::default()).unwrap();
    let mut solver = subrosa_cfr::Cfr::new(&form, subrosa_cfr::Settings::plus()).unwrap();
    let Ok(run) = Driver::new().run(&mut solver);
    assert_eq!(from_value::<Run>(to_value(run).unwrap()).unwrap(), run);
    for stop in [Stop::Iterations, Stop::TimeLimit, Stop::MemoryLimit] {
        assert_eq!(to_value(stop).unwrap(), stop.name());
    }
}
