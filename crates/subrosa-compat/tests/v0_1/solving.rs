use std::time::Duration;

use subrosa::adapters::{FixedSeats, Position, PositionAction};
use subrosa::catalog::{AnyGame, GameVisitor, LoadError, Loader, built_in};
use subrosa::cfr::{Cfr, Mccfr, Sampling, Settings, Updates};
use subrosa::exact::nalgebra::{self, dmatrix, dvector};
use subrosa::exact::{
    Arithmetic, Backend, Bimatrix, FloatLp, Lcp, LcpOutcome, Lemke, Lp, NormalForm, SolveError,
};
use subrosa::formats::{Exporter, ReadError, Reader, Solution};
use subrosa::games::resistance::{RESISTANCE, SPIES, Table};
use subrosa::games::{Kuhn, Leduc, LiarsDice, Resistance};
use subrosa::{
    BigRational, Control, Driver, Game, GameError, Iterative, Limit, Limits, Rational, Stop, Strategy,
    Summary, checkpoint, compile, compile_with, conformance,
};

use crate::{Outcome, Pennies};

#[test]
fn exactly() -> Outcome {
    assert!(conformance::check(&Pennies)?.exhaustive);
    let limits = Limits::new().nodes(100).depth(10).memory(1 << 20).digits(50);
    let form = compile_with(&Pennies, limits, Control::new().time_limit(Duration::MAX).on_progress(|_| ()))?;
    let (third, found) = ("1/3".parse::<Rational>()?, Lp::new().arithmetic(Arithmetic::Num).solve(&form)?);
    assert_eq!(found.values(), Lemke::new().max_pivots(100).control(Control::new()).solve(&form)?.values());
    assert_eq!(found.values(), NormalForm::new_with(&form, 4, Control::new())?.solve(&Lp::new())?.values());
    assert_eq!(form.guarantee(&found.strategies()[0])?, third);
    assert_eq!(form.policy(&found.strategies()[0], &()).ok_or("no set")?[0], (true, third.clone()));
    assert_eq!(third.to_big(), BigRational::new(1.into(), 3.into()));
    let floats = FloatLp::new().backend(Backend::Clarabel).limits(limits).solve(&form)?;
    assert!(form.evaluate(&floats)?.nash_conv < 1e-6);

    let heads = form.strategy(0, |_, heads| Rational::from(u8::from(heads)))?;
    assert_eq!(form.best_response(1, &[heads, Strategy::uniform(&form, 1)?])?.value, Rational::ONE);

    let dilemma = compile(&Bimatrix::new(&dmatrix![3, 0; 5, 1], &dmatrix![3, 5; 0, 1])?)?.into_form();
    assert_eq!(Lp::new().solve(&dilemma), Err(SolveError::NotConstantSum));
    let lcp = Lcp::dense(&dmatrix![2, 1; 1, 2], &dvector![-3, -3])?;
    assert!(matches!(Lemke::new().solve_lcp(&lcp)?, LcpOutcome::Solution(_)));
    assert!(
        matches!(compile_with(&LiarsDice, limits, Control::new()), Err(GameError::TooLarge(excess)) if excess.limit != Limit::Digits)
    );
    Ok(())
}

#[test]
fn by_regrets() -> Outcome {
    let (game, folder) = (Kuhn::new(2)?, tempfile::tempdir()?);
    let (form, path) = (compile(&game)?, folder.path().join("checkpoint"));
    let presets = [
        Settings::vanilla(),
        Settings::linear(),
        Settings::discounted(),
        Settings::discounted_by(1.5, 0.5, 2.0),
        Settings::predictive_plus(),
        Settings::plus().updates(Updates::Simultaneous).averaging_delay(5).threads(1),
    ];
    for settings in presets {
        let mut cfr = Cfr::new(&form, settings)?;
        assert_eq!(Driver::new().target(0.05).time_limit(Duration::MAX).run(&mut cfr)?.stop, Stop::Target);
        assert_eq!(cfr.current().len(), cfr.average().len());
    }
    for sampling in [
        Sampling::chance(),
        Sampling::external(),
        Sampling::external_window(2),
        Sampling::outcome(),
        Sampling::outcome_exploring(0.5),
    ] {
        let mut mccfr = Mccfr::new(&game, sampling.seed(3).limits(Limits::new()))?.measured_on(&form)?;
        let run = Driver::new()
            .iterations(500)
            .checkpoint_interval(Duration::MAX)
            .run_with_checkpoint(&mut mccfr, &path)?;
        let mut resumed = Mccfr::new(&game, sampling.seed(3))?;
        checkpoint::load(&mut resumed, &path)?;
        assert_eq!((resumed.iterations(), resumed.average(&form)?), (run.iterations, mccfr.average(&form)?));
        assert!(Solution::partial(&game, mccfr.visited()).partial_agent(&game)?.is_some());
        std::fs::remove_file(&path)?;
    }
    let mut blind = Mccfr::bucketed(&Pennies, Sampling::external(), "blind", |_: &_| ())?;
    Driver::new().run(&mut blind)?;
    assert_eq!((blind.num_visited(), blind.policy(&Pennies.root()).len()), (2, 2));
    Ok(())
}

#[test]
fn parts_of_games() -> Outcome {
    let after_heads = Position::new(&Pennies, [([Some(true), None], Rational::ONE)])?;
    let alone = FixedSeats::new(after_heads, &[1], |_, _, _: PositionAction<bool>| Rational::ONE)?;
    assert_eq!(compile(&alone)?.summary().infosets, [1]);
    assert_eq!(Summary::of(&Leduc, Limits::new(), Control::new())?.nodes, 9_457);

    let table = Table::custom(5, &[2, 3, 2, 3, 3])?.with_spies(2)?.with_two_fails(&[])?.first_missions(3)?;
    let found =
        Lp::new().solve(&compile(&Resistance::new(table).symmetry(true).prune(false))?.into_form())?;
    assert_eq!(&found.values()[SPIES] - &found.values()[RESISTANCE], Rational::new(1, 5));
    Ok(())
}

#[test]
fn files_and_names() -> Outcome {
    struct Players;

    impl GameVisitor for Players {
        type Output = usize;

        fn visit<G: Game>(self, game: &G) -> usize {
            game.num_players()
        }
    }

    let (folder, exporter, mut text) =
        (tempfile::tempdir()?, Exporter::new().title("Pennies").max_cells(4), Vec::new());
    exporter.nfg(&Pennies, std::io::sink())?;
    exporter.lp(&Pennies, std::io::sink())?;
    exporter.efg(&Pennies, &mut text)?;
    let game = Reader::new().strict(true).limits(Limits::new()).parse(&text)?;
    assert_eq!((game.title(), game.warnings().len()), ("Pennies", 0));
    assert!(
        matches!(Reader::new().parse("EFG 7"), Err(ReadError::Invalid { location, .. }) if (location.line, location.column) == (1, 5))
    );

    let (game, path) = (Kuhn::default(), folder.path().join("kuhn.json"));
    let form = compile(&game)?;
    let found = Lp::new().solve(&form)?;
    Solution::new(&game, &form, found.strategies())?
        .with_game("kuhn")
        .with_solver("lp", found.pivots())
        .save(&path)?;
    let stored = Solution::open(&path)?;
    assert_eq!(stored.strategies::<_, Rational>(&game, &form)?, found.into_strategies());
    assert!(AnyGame::load(stored.game())?.verify(&stored, Limits::new(), Control::new())?.passed());

    let loader = Loader::new().limits(Limits::new()).strict(true).control(Control::new());
    assert_eq!(loader.game("avalon:players=7,roles=percival-morgana")?.visit(Players), 7);
    assert!(matches!(loader.game("nowhere.efg"), Err(LoadError::File { error: ReadError::Io(_), .. })));
    assert!(built_in().iter().any(|game| game.name == "leduc"));
    Ok(())
}
