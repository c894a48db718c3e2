use subrosa::adapters::{Enumerated, InfosetViews};
use subrosa::agents::{CfrBotTraining, Imitator, Inference, Jigglypuff, LogicBot, Mechanism, Selfish};
use subrosa::arena::{Arena, Experiment, RecordReader, Report, replay};
use subrosa::catalog::{AnyGame, Loader};
use subrosa::cluster::{Cluster, Shard};
use subrosa::conformance::Conformance;
use subrosa::deeprole::{
    self, Assignment, Belief, DeepRole, Networks, Recipe, Situation, Solver, Stage, Trained, Training,
};
use subrosa::exact::Lp;
use subrosa::games::resistance::Table;
use subrosa::games::secret_hitler::Rules;
use subrosa::games::voting::Fifth;
use subrosa::games::{Seats, SecretHitler, VotingGame};
use subrosa::search::{Search, Settings, Variant};
use subrosa::{
    Control, Limits, Maker, Observed, Play, Random, RandomAgent, Roles, StrategyAgent, View, compile,
};

use crate::{Outcome, Pennies};

#[test]
fn a_game_of_ones_own() -> Outcome {
    let game = Enumerated::new(&Pennies)?;
    for variant in [Variant::SingleObserver, Variant::MultipleObserver, Variant::ManyTrees] {
        let settings = Settings::new(variant)
            .iterations(50)
            .exploration(1.0)
            .paired(true)
            .horizon(9)
            .trust(0.5)
            .limits(Limits::new());
        let mut search = Search::new(settings)?.control(Control::new());
        let analysis = search.run(&game, &View::after(&game, 1, &[true])?, &mut Random::new(1))?;
        assert_eq!((analysis.candidates().len(), analysis.iterations()), (2, 50));
        Conformance::new().plays(2).seed(1).check_views(&&game, &[Maker::cloning(RandomAgent)])?;
    }

    let game = InfosetViews::new(Pennies);
    let form = compile(&game)?;
    let profile = Lp::new().solve(&form)?.into_strategies();
    let makers = [
        ("solved", Maker::cloning(StrategyAgent::new(form, &profile)?)),
        ("random", Maker::new(|| RandomAgent)),
    ];
    let experiment = Experiment::new("pennies", ["random"]).seat(0, "solved").seed(4);
    let found = Arena::new(experiment)
        .table("pennies", game, makers)?
        .cluster(Cluster::local().threads(1))
        .run(20)?;
    assert_eq!(found.agents["solved"].overall.wins(), found.ending("player-1-wins").wins());
    Ok(())
}

#[test]
fn records_in_shards() -> Outcome {
    let (folder, mut report) = (tempfile::tempdir()?, Report::new());
    let experiment = Experiment::new("secret-hitler", ["random"])
        .side("fascists", "selfish")
        .single("so-ismcts:iterations=5");
    for index in 0..2 {
        let path = folder.path().join(format!("{index}.jsonl"));
        Loader::new().arena(&experiment)?.shard(Shard::new(index, 2)?).run_to_file(4, &path)?;
        report.add_file(&path)?;
    }
    assert_eq!((report.statistics.games, report.num_missing(), report.doubled.len()), (4, 0, 0));
    report.merge_into(folder.path().join("all.jsonl"))?;
    let record = RecordReader::open(folder.path().join("all.jsonl"))?.next_record()?.ok_or("no game")?;
    let game = SecretHitler::new(5)?;
    assert_eq!(Some(game.ending(&replay(&game, &record)?)), record.ending);
    Ok(AnyGame::load("secret-hitler")?.into_referee().check(&record)?)
}

#[test]
fn the_table_games() -> Outcome {
    let game = SecretHitler::new(7)?.rules(Rules::Reinhardt);
    let (mut play, mut inference) =
        (Play::new(&game, 1), Inference::new(Inference::settings().iterations(5))?);
    while let Some(seat) = play.next_seat()? {
        assert!(!Inference::deals(&game, play.view(seat)).is_empty());
        if seat == 0 { play.ask(&mut inference) } else { play.ask(&mut Selfish) }?;
    }
    assert!(!game.winners(play.state()).is_empty() && !game.narrate(play.view(0)).is_empty());

    let game = VotingGame::resistance(Table::official(5)?).fifth(Fifth::Forced);
    let mechanism = Mechanism::new(&game, Control::new())?;
    let agents = [
        Maker::cloning(mechanism.clone()),
        Maker::new(move || Imitator::new(mechanism.clone(), LogicBot)),
        Maker::cloning(Jigglypuff::new()),
        Maker::cloning(Jigglypuff::expert()),
        Maker::cloning(CfrBotTraining::new().iterations(2).seed(1).control(Control::new()).run(&game)?),
    ];
    let (mut play, mut agents) = (Play::new(&game, 2), agents.map(|maker| maker.make()));
    while let Some(seat) = play.next_seat()? {
        play.ask(&mut agents[seat])?;
    }
    assert_eq!(play.history().moves().len(), play.moves().len());
    Ok(())
}

#[test]
fn deeprole_and_its_training() -> Outcome {
    let solver = Solver::new(deeprole::Settings::new().iterations(2).averaging_delay(0).noise(0.01))?;
    let situation = Situation::new(Stage::new(2, 2, 3)?, 4, Belief::uniform())?;
    let solution = solver.solve(&situation, &mut Networks::built_in());
    let roles = Assignment::new(0, [1, 2].into_iter().collect::<Seats>()).ok_or("no assignment")?;
    assert!(solution.wins() > 0.0 && solution.proposals(roles.viewpoint(4).ok_or("no seat")?).is_some());

    let game = VotingGame::avalon(Table::official(5)?, &[])?;
    let mut agent = DeepRole::new(&game, solver, Networks::untrained(0))?;
    assert!((agent.belief(&View::after(&game, 5, &[])?).ok_or("no belief")?.evil(0) - 0.4).abs() < 1e-9);

    let (folder, recipe) =
        (tempfile::tempdir()?, Recipe::quick().samples(20).iterations(2).epochs(1).seed(0));
    let trained = Training::new(recipe)?.shard("0/2".parse()?).run(folder.path())?;
    assert!(matches!(trained, Trained::Waiting { samples: 10, .. }));
    Ok(())
}
