use std::fs;
use std::path::Path;

use subrosa_cfr::{Cfr, Mccfr, Sampling, Settings, Updates};
use subrosa_core::checkpoint::{self, CheckpointError, Resumable};
use subrosa_core::{Driver, Fixed, Limits, Rational, RunError, Stop, compile};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{Tree, q};

use crate::full_width::variants;
use crate::sampled::samplers;

fn run<S: Resumable<Error: std::fmt::Debug>>(mut solver: S, iterations: u64, path: &Path) -> S {
    Driver::new()
        .iterations(iterations)
        .run_with_checkpoint(&mut solver, path)
        .unwrap();
    solver
}

/// Runs to 90 iterations at once and in stages, and compares the files, which hold every bit.
fn resumes_exactly<S: Resumable<Error: std::fmt::Debug>>(fresh: impl Fn() -> S) {
    let folder = tempfile::tempdir().unwrap();
    let whole = folder.path().join("whole");
    let staged = folder.path().join("staged");
    let unbroken = run(fresh(), 90, &whole);
    let resumed = [1, 37, 37, 89, 90, 20].map(|iterations| run(fresh(), iterations, &staged));
    assert!(
        fs::read(whole).unwrap() == fs::read(staged).unwrap(),
        "{}",
        unbroken.settings()
    );
    assert_eq!(
        (resumed[5].iterations(), resumed[5].nash_conv()),
        (90, unbroken.nash_conv())
    );
}

#[test]
fn a_resumed_run_equals_an_unbroken_one() {
    let three = Kuhn::new(3).unwrap();
    let three_form = compile(&Kuhn::new(3).unwrap()).unwrap();
    let form = compile(&Leduc).unwrap();
    for (settings, _) in variants() {
        resumes_exactly(|| Cfr::new(&form, settings).unwrap());
        resumes_exactly(|| {
            Cfr::new(
                &three_form,
                settings.updates(Updates::Simultaneous).averaging_delay(40),
            )
            .unwrap()
        });
    }
    for sampling in samplers() {
        resumes_exactly(|| {
            Mccfr::new(&Leduc, sampling.seed(5))
                .unwrap()
                .measured_on(&form)
                .unwrap()
        });
        resumes_exactly(|| {
            Mccfr::new(&three, sampling)
                .unwrap()
                .measured_on(&three_form)
                .unwrap()
        });
    }
}

#[test]
fn a_run_stopped_by_memory_goes_on_with_more() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    let mut cramped = Mccfr::new(
        &Leduc,
        Sampling::external().limits(Limits::new().memory(30_000)),
    )
    .unwrap();
    assert_eq!(
        Driver::new()
            .iterations(500)
            .run_with_checkpoint(&mut cramped, &path)
            .unwrap()
            .stop,
        Stop::MemoryLimit
    );
    let [resumed, unbroken] = [path, folder.path().join("other")].map(|path| {
        run(
            Mccfr::new(&Leduc, Sampling::external()).unwrap(),
            500,
            &path,
        )
    });
    assert!(resumed.visited().eq(unbroken.visited()));
}

fn refusal<S: Resumable<Error: std::fmt::Debug>>(mut solver: S, bytes: &[u8]) -> CheckpointError {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let Err(RunError::Checkpoint(error)) = Driver::new().run_with_checkpoint(&mut solver, &file)
    else {
        panic!("not refused")
    };
    assert_eq!(
        (fs::read(&file).unwrap(), solver.iterations()),
        (bytes.to_vec(), 0)
    );
    error
}

#[test]
fn damaged_and_mismatched_checkpoints_are_refused_and_left_alone() {
    let [game, other] =
        ["1", "2"].map(|cell| Tree::matrix(&[vec![q("1"), q("0")], vec![q("0"), q(cell)]]));
    let form = compile(&game).unwrap();
    let other_form = compile(&other).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let cfr = || Cfr::new(&form, Settings::plus()).unwrap();
    run(cfr(), 5, &folder.path().join("full"));
    run(
        Mccfr::new(&game, Sampling::outcome()).unwrap(),
        5,
        &folder.path().join("sampled"),
    );
    let [full, sampled] =
        ["full", "sampled"].map(|name| fs::read(folder.path().join(name)).unwrap());
    for position in 0..full.len() {
        let mut flipped = full.clone();
        flipped[position] ^= 4;
        for bytes in [&flipped, &full[..position]] {
            assert!(matches!(
                refusal(cfr(), bytes),
                CheckpointError::Damaged | CheckpointError::NotACheckpoint
            ));
        }
    }
    assert!(matches!(
        refusal(Cfr::new(&other_form, Settings::plus()).unwrap(), &full),
        CheckpointError::WrongGame
    ));
    assert!(matches!(
        refusal(Mccfr::new(&other, Sampling::outcome()).unwrap(), &sampled),
        CheckpointError::WrongGame
    ));
    assert!(matches!(
        refusal(Cfr::new(&form, Settings::linear()).unwrap(), &full),
        CheckpointError::WrongSettings { .. }
    ));
    assert!(matches!(
        refusal(
            Mccfr::new(&game, Sampling::outcome().seed(1)).unwrap(),
            &sampled
        ),
        CheckpointError::WrongSettings { .. }
    ));
    assert!(matches!(
        refusal(cfr(), &sampled),
        CheckpointError::WrongSettings { .. }
    ));
}

/// The committed files are never rewritten: every later release must resume them.
#[test]
fn version_1_resumes() {
    fn matches_a_fresh_run<S: Resumable<Error: std::fmt::Debug>>(
        fresh: impl Fn() -> S,
        file: &str,
    ) {
        let mut resumed = fresh();
        let mut unbroken = fresh();
        checkpoint::load(
            &mut resumed,
            Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("tests/fixtures")
                .join(file),
        )
        .unwrap();
        assert_eq!(resumed.iterations(), 20);
        for solver in [&mut resumed, &mut unbroken] {
            Driver::new().iterations(50).run(solver).unwrap();
        }
        assert!((resumed.nash_conv().unwrap() - unbroken.nash_conv().unwrap()).abs() < 1e-12);
    }
    let game = Kuhn::default();
    let form = compile(&Kuhn::default()).unwrap();
    matches_a_fresh_run(
        || Cfr::new(&form, Settings::predictive_plus()).unwrap(),
        "kuhn-pcfr-v1.checkpoint",
    );
    matches_a_fresh_run(
        || {
            Mccfr::new(&game, Sampling::external())
                .unwrap()
                .measured_on(&form)
                .unwrap()
        },
        "kuhn-external-v1.checkpoint",
    );
}

#[test]
fn a_change_past_the_first_million_nodes_is_noticed() {
    let [game, other] = ["5", "-500"].map(|last| {
        let mut rows = vec![vec![q("0"); 1_100]; 1_000];
        rows[999][1_099] = q(last);
        Tree::matrix(&rows)
    });
    let forms = [&game, &other].map(|game| compile(game).unwrap());
    let file = tempfile::NamedTempFile::new().unwrap();
    checkpoint::save(
        &Mccfr::new(&game, Sampling::outcome())
            .unwrap()
            .measured_on(&forms[0])
            .unwrap(),
        &file,
    )
    .unwrap();
    let changed = Mccfr::new(&other, Sampling::outcome())
        .unwrap()
        .measured_on(&forms[1])
        .unwrap();
    assert!(matches!(
        refusal(changed, &fs::read(&file).unwrap()),
        CheckpointError::WrongGame
    ));
    checkpoint::load(&mut Mccfr::new(&game, Sampling::outcome()).unwrap(), &file).unwrap();
}

#[test]
fn a_run_with_a_start_or_held_sets_resumes_exactly() {
    let form = compile(&Leduc).unwrap();
    let mut rough = Cfr::new(&form, Settings::plus()).unwrap();
    let Ok(_) = Driver::new().iterations(50).run(&mut rough);
    let start = rough.average();
    let every_third = (0..100).map(|set| (set % 2, 3 * set));
    let held = every_third.map(|(player, set)| {
        let weights = (0..form.actions(player, set).len()).map(Rational::from);
        (player, set, weights.collect())
    });
    let fixed = Fixed::new(&form, held).unwrap();
    for (settings, _) in variants() {
        let new = || Cfr::new(&form, settings).unwrap();
        resumes_exactly(|| new().starting_from(&start).unwrap());
    }
    for sampling in samplers() {
        let new = || Mccfr::new(&Leduc, sampling).unwrap();
        let held = || new().fix(&form, &fixed).unwrap();
        resumes_exactly(held);
        resumes_exactly(|| new().starting_from(&form, &start).unwrap());
        resumes_exactly(|| held().starting_from(&form, &start).unwrap());
    }
}

/// Saves each solver, and checks that it alone can load the file.
fn are_told_apart<S: Resumable>(solvers: &mut [S]) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    for saved in 0..solvers.len() {
        checkpoint::save(&solvers[saved], &path).unwrap();
        for (index, solver) in solvers.iter_mut().enumerate() {
            assert_eq!(checkpoint::load(solver, &path).is_ok(), index == saved);
        }
    }
}

#[test]
fn a_checkpoint_is_tied_to_its_start_and_its_held_sets() {
    let game = Kuhn::default();
    let form = compile(&game).unwrap();
    let [first, second] = [0, 1].map(|held| {
        let weight = |player, _: &_, _| (player == held).then_some(Rational::ONE);
        form.fix(weight).unwrap()
    });
    let full = |form| Cfr::new(form, Settings::plus()).unwrap();
    let starts = [full(&form).average(), crate::warm_start::poor(&form)];
    are_told_apart(&mut [
        full(&form),
        full(first.rest()),
        full(second.rest()),
        full(&form).starting_from(&starts[0]).unwrap(),
        full(&form).starting_from(&starts[1]).unwrap(),
    ]);
    let sampled = || Mccfr::new(&game, Sampling::external()).unwrap();
    are_told_apart(&mut [
        sampled(),
        sampled().fix(&form, &first).unwrap(),
        sampled().fix(&form, &second).unwrap(),
        sampled().starting_from(&form, &starts[0]).unwrap(),
        sampled().starting_from(&form, &starts[1]).unwrap(),
    ]);
}
