//! A real table of The Resistance, at which a team of two returned two fails.

use subrosa::Maker;
use subrosa::advice::{
    AdviceError, Adviser, Fault, Fitting, Humanlike, LiveLog, Model, Player, Review, TableLog,
};
use subrosa::arena::Arena;
use subrosa::explore::{CalibrationPlot, Page};
use subrosa::games::SecretHitler;

use crate::Outcome;

const EVENTS: [&str; 7] = [
    "names Ann, Bob, Cy, Dee, Eve",
    "Ann proposes Ann, Bob",
    "approve all",
    "fails 2",
    "Bob proposes Cy, Dee, Eve",
    "approve Cy, Dee, Eve",
    "fails 0",
];

fn log() -> TableLog {
    TableLog::parse(format!("resistance-table\n{}", EVENTS.join("\n"))).unwrap()
}

#[test]
fn a_game_is_followed_and_a_player_advised() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("friday.txt");
    let mut live = LiveLog::create(&path, "resistance-table")?;
    for event in EVENTS {
        live.push(event)?;
    }
    assert!(matches!(
        live.push("fails 1"),
        Err(AdviceError::Log {
            fault: Fault::Rule(_),
            ..
        })
    ));
    live.push("Cy proposes Cy, Dee")?;
    assert!(live.undo()?.is_some());
    drop(live);

    let log = TableLog::open(&path)?;
    assert_eq!((log.players(), log.len()), (5, 6));
    let beliefs = Model::built_in().beliefs(&log)?;
    assert_eq!(beliefs.evil(), [1.0, 1.0, 0.0, 0.0, 0.0]);
    assert_eq!(beliefs.chance_of(log.seats("Ann, Bob")?), 1.0);

    let adviser = Adviser::new(Model::built_in()).iterations(200).seed(1);
    assert!(
        adviser
            .advise(&log)?
            .clues()
            .iter()
            .any(|clue| clue.event == 2)
    );
    let advice = adviser.advise_player(&log, &Player::new(log.seat("Cy")?, "resistance"))?;
    let best = &advice.moves()[0];
    assert!(best.label.starts_with("propose"));
    assert_eq!(advice.win_chance(), Some(best.win_chance));
    Ok(())
}

#[test]
fn a_game_is_reviewed_and_learnt_from() -> Outcome {
    let mut log = log();
    log.push("roles spy, spy, resistance, resistance, resistance")?;
    assert!(log.check_roles()?);
    let review = Review::new(&Model::built_in(), &log)?;
    assert_eq!(review.is_evil, Some(vec![true, true, false, false, false]));
    assert_eq!(review.moments[log.len()].truth, Some(1.0));
    assert!(Page::review(&review).html().contains("Dee"));

    let fitting = Fitting::starting_from(Model::built_in())
        .folds(2)
        .credit("Our Fridays.");
    let fitted = fitting.run(&[log.clone(), log])?;
    assert_eq!(
        (fitted.num_tables(), fitted.held_out()[0].log_loss),
        (2, 0.0)
    );
    assert!(
        CalibrationPlot::new("Fridays", fitted.start())
            .svg()?
            .contains("Fridays")
    );
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("model.json");
    fitted.model().save(&path)?;
    let model = Model::open(&path)?;
    assert!(model.credit().contains("Our Fridays."));
    assert_eq!(model.fingerprint(), fitted.model().fingerprint());

    let agents = [("people", Maker::cloning(Humanlike::new(model)))];
    let results = Arena::of("secret-hitler", SecretHitler::new(7)?, agents)?.run(5)?;
    assert_eq!(results.endings.values().sum::<u64>(), 5);
    Ok(())
}
