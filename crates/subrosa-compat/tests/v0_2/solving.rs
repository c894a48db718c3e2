use std::cell::Cell;
use std::convert::Infallible;

use subrosa::cfr::{Cfr, Mccfr, Sampling, Settings};
use subrosa::exact::{Lemke, Lp};
use subrosa::formats::{Exporter, Reader};
use subrosa::logit::Logit;
use subrosa::{
    Compare, Control, Driver, Game, Iterative, Limits, Method, OneThread, Rational, Solution,
    Solver, SolverError, Step, Stop, Strategy, compile, compile_parallel, conformance, forward,
};

use crate::Outcome;
use crate::hidden_roles::Mole;
use crate::poker::{Move, Poker};

/// A later release may add to `Method::ALL`.
const METHODS: [Method; 13] = [
    Method::Lp,
    Method::LpFloat,
    Method::NormalFormLp,
    Method::Lemke,
    Method::Logit,
    Method::Cfr,
    Method::CfrPlus,
    Method::LinearCfr,
    Method::Dcfr,
    Method::PcfrPlus,
    Method::MccfrChance,
    Method::MccfrExternal,
    Method::MccfrOutcome,
];

#[test]
fn one_call_solves_prints_and_verifies() -> Outcome {
    let game = Poker::new();
    conformance::assert_conforms(&game);
    let solution = subrosa::solve(&game)?;
    assert_eq!(solution.exact_values().unwrap()[0], Rational::new(-1, 10));
    let low = solution.infoset(0, "Low").unwrap();
    let bet = low.actions().iter().find(|action| action.label() == "Bet");
    assert_eq!(
        bet.unwrap().exact_probability(),
        Some(&Rational::new(3, 14))
    );
    assert!(solution.table().to_string().contains("facing a bet"));
    assert!(
        solution
            .to_string()
            .starts_with(&solution.verdict().to_string())
    );
    assert!(solution.verify_on(&game)?.equilibrium);

    conformance::assert_conforms(&Mole);
    let solution = subrosa::solve(&Mole)?;
    assert!((solution.values().unwrap()[0] - 0.6).abs() < 1e-3);
    assert!(solution.verify_on(&Mole)?.passed());
    Ok(())
}

#[test]
fn every_method_by_name_and_the_obvious_spellings() -> Outcome {
    let game = Poker::new();
    for method in METHODS {
        assert!(Method::ALL.contains(&method));
        let solution = Solver::new().method(method.name().parse()?).solve(&game)?;
        let error = (solution.values().unwrap()[0] + 0.1).abs();
        assert!(
            error <= solution.nash_conv().unwrap() + 1e-12 && error < 0.05,
            "{method}"
        );
    }
    let by_lp = Lp::new().solve(&compile(&game)?)?;
    assert_eq!(
        by_lp.values(),
        Lemke::new().solve(&compile(&game)?)?.values()
    );
    Ok(())
}

#[test]
fn refusals_are_typed_and_readable() {
    let ignored = Solver::new().seed(1).solve(&Poker::new()).unwrap_err();
    assert!(matches!(
        ignored,
        SolverError::NoEffect {
            setting: "seed",
            ..
        }
    ));
    assert_eq!(format!("{ignored:?}"), ignored.to_string());

    let inexact = Poker {
        deck: vec![
            Rational::from_f64(0.1).unwrap(),
            Rational::from_f64(0.9).unwrap(),
        ],
    };
    assert!(matches!(
        subrosa::solve(&inexact),
        Err(SolverError::Game(subrosa::GameError::Flawed(_)))
    ));

    let control = Control::new();
    control.cancel();
    let stopped = Solver::new()
        .control(control)
        .solve(&Poker::new())
        .unwrap_err();
    assert_eq!(stopped.interrupted(), Some(subrosa::Interrupted::Cancelled));
}

#[test]
fn a_solution_opens_against_the_exported_game_and_the_reverse() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = |name| folder.path().join(name);
    let game = Poker::new();
    Exporter::new().save(&game, path("poker.efg"))?;
    let exported = Reader::new().open(path("poker.efg"))?;

    subrosa::solve(&game)?.save(path("ours.json"))?;
    subrosa::solve(&exported)?.save(path("theirs.json"))?;
    assert!(
        Solution::open(path("ours.json"))?
            .verify_on(&exported)?
            .passed()
    );
    let theirs = Solution::open(path("theirs.json"))?;
    assert!(theirs.verify_on(&game)?.passed());
    let form = compile(&game)?;
    let strategies: Vec<Strategy<Rational>> = theirs.strategies(&game, &form)?;
    let with_low = form.policy(&strategies[0], &Move::Low).unwrap();
    assert_eq!(with_low[1], (Move::Bet, Rational::new(3, 14)));

    theirs.save_csv(path("poker.csv"))?;
    assert!(std::fs::read_to_string(path("poker.csv"))?.contains("facing a bet,Call,0.5,1,2"));
    Ok(())
}

#[test]
fn strategies_and_results_go_through_serde() -> Outcome {
    let game = Poker::new();
    let solution = subrosa::solve(&game)?;
    let text = serde_json::to_string(&solution)?;
    assert_eq!(serde_json::from_str::<Solution>(&text)?, solution);

    let form = compile(&game)?;
    let equilibrium = Lp::new().solve(&form)?;
    let stored = serde_json::to_value(&equilibrium)?;
    let profile: Vec<Strategy<Rational>> = serde_json::from_value(stored["strategies"].clone())?;
    let evaluation = serde_json::to_value(form.evaluate(&profile)?)?;
    assert_eq!(evaluation["values"][0], "-1/10");
    assert_eq!(evaluation["nash_conv"], "0");
    Ok(())
}

/// Against a guest who always calls, a high card wins 3 and a low one checks and loses 1.
#[test]
fn part_is_fixed_and_cfr_starts_warm() -> Outcome {
    let game = Poker::new();
    let stubborn = Solution::empty().with_infoset(1, "facing a bet", [("Call", 1.0)]);
    for method in METHODS {
        let solver = Solver::new().method(method).fix(stubborn.clone());
        let solution = solver.solve(&game)?;
        assert!(
            (solution.values().unwrap()[0] - 0.2).abs() < 0.01,
            "{method}"
        );
        assert!(solution.infoset(1, "Bet").unwrap().is_fixed());
        assert!(solution.verify_on(&game)?.passed(), "{method}");
    }

    let cfr = Solver::new().method(Method::CfrPlus).target(1e-4);
    let cold = cfr.solve(&game)?;
    let warm = cfr.starting_from(subrosa::solve(&game)?).solve(&game)?;
    assert_eq!(warm.stop(), Some(Stop::Target));
    assert!(warm.iterations().unwrap() <= cold.iterations().unwrap());
    Ok(())
}

/// The same through the solvers' own crates, on the compiled game.
#[test]
fn a_compiled_game_is_held_and_solved_by_each_family() -> Outcome {
    let game = Poker::new();
    let form = compile_parallel(&game, Limits::new(), Control::new())?;
    let calls = |player, _: &Move, action| {
        (player == 1).then(|| Rational::from(u8::from(action == Move::Call)))
    };
    let fixed = form.fix(calls)?;
    let reply = Lp::new().fold(false).solve(fixed.rest())?;
    let whole = fixed.complete(reply.strategies())?;
    assert_eq!(form.values(&whole)?[0], Rational::new(1, 5));

    let start: Vec<_> = whole.iter().map(Strategy::to_f64).collect();
    let mut full = Cfr::new_with(fixed.rest(), Settings::plus().fold(false), Control::new())?
        .starting_from(&fixed.restrict(&start)?)?;
    assert_eq!(
        Driver::new().target(1e-3).run(&mut full)?.stop,
        Stop::Target
    );
    let mut sampled = Mccfr::new(&game, Sampling::external())?.fix(&form, &fixed)?;
    assert_eq!(
        Driver::new().target(0.01).run(&mut sampled)?.stop,
        Stop::Target
    );

    let value = Rational::new(-1, 10);
    assert_eq!(Lp::new().solve_quasi_perfect(&form)?.values()[0], value);
    assert_eq!(Lemke::new().solve_quasi_perfect(&form)?.values()[0], value);
    assert_eq!(Lp::new().solve_against(&form, &whole)?.values()[0], value);
    assert!(Logit::suits(&form));
    assert!((Logit::new().solve(&form)?.values()[0] + 0.1).abs() < 1e-6);

    let stubborn = Solution::empty().with_infoset(1, "Bet", [("Call", 1.0)]);
    let response = Solver::new().best_response(&game, 0, &stubborn)?;
    assert_eq!(response.exact_values().unwrap()[0], Rational::new(1, 5));
    Ok(())
}

/// It never learns, so its NashConv is that of uniform play.
struct Idle(u64);

impl Iterative for Idle {
    type Error = Infallible;

    fn step(&mut self, _: &Control) -> Result<Step, Infallible> {
        self.0 += 1;
        Ok(Step::Done)
    }

    fn iterations(&self) -> u64 {
        self.0
    }

    fn nash_conv(&self) -> Option<f64> {
        None
    }
}

#[test]
fn a_solver_of_ones_own_is_compared_and_plotted() -> Outcome {
    let game = Poker::new();
    let form = compile(&game)?;
    let uniform = vec![Strategy::uniform(&form, 0)?, Strategy::uniform(&form, 1)?];
    let comparison = Compare::new()
        .methods([Method::Lp, Method::Dcfr])
        .own("idle <mine>", Idle(0), |_| uniform.clone())
        .own("broken", Idle(0), |_| Vec::new())
        .iterations(200)
        .run(&game)?;
    assert_eq!(comparison.exact_value, Some(Rational::new(-1, 10)));
    let mine = comparison
        .trials
        .iter()
        .find(|trial| trial.solver == "idle <mine>")
        .unwrap();
    assert_eq!((mine.iterations, mine.equilibrium), (200, false));
    assert_eq!(mine.nash_conv, form.evaluate(&uniform)?.nash_conv);
    let last = mine.curve.last().unwrap();
    assert_eq!((last.iterations, last.nash_conv), (200, mine.nash_conv));
    assert!(last.time <= mine.time && comparison.distance(mine).is_some());
    assert_eq!(comparison.skipped[0].solver, "broken");
    let svg = comparison.plot("Poker").svg()?;
    assert!(svg.contains("idle") && !svg.contains("<mine>"));

    let three = Compare::new()
        .methods([Method::Lemke, Method::Dcfr])
        .iterations(20)
        .run(&Mole)?;
    assert!(
        three
            .skipped
            .iter()
            .any(|skipped| skipped.solver == "lemke")
    );
    Ok(())
}

#[test]
fn both_games_get_a_page() -> Outcome {
    let poker = Poker::new();
    let page = subrosa::explore(&poker, &subrosa::solve(&poker)?)?.html();
    assert!(page.contains("facing a bet"));
    let page = subrosa::explore(&Mole, &subrosa::solve(&Mole)?)?.html();
    assert!(page.contains("Accuse(2)"));
    assert!(subrosa::explore(&Mole, &subrosa::solve(&poker)?).is_err());
    Ok(())
}

/// Poker that counts its moves, in a cell that threads cannot share.
struct Counted(Poker, Cell<u64>);

impl Game for Counted {
    forward!(Game to self.0: Poker, except apply);

    fn apply(&self, state: &mut Self::State, action: Self::Action) {
        self.1.set(self.1.get() + 1);
        self.0.apply(state, action);
    }
}

#[test]
fn a_game_that_is_not_sync_is_solved_on_one_thread() -> Outcome {
    let counted = Counted(Poker::new(), Cell::new(0));
    let game = OneThread(&counted);
    let solution = subrosa::solve(&game)?;
    assert_eq!(solution.exact_values().unwrap()[0], Rational::new(-1, 10));
    assert!(counted.1.get() > 0);
    assert!(solution.verify_on(&counted)?.passed());
    assert!(subrosa::explore(&game, &solution)?.html().contains("Guest"));
    Ok(())
}
