use std::fs;
use std::path::Path;

use subrosa_cfr::{Cfr, Mccfr, Sampling, Settings, Updates};
use subrosa_core::checkpoint::{self, CheckpointError, Resumable};
use subrosa_core::{Driver, Limits, RunError, Stop, compile};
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
    let (whole, staged) = (folder.path().join("whole"), folder.path().join("staged"));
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
    let (three, three_form, form) = (
        Kuhn::new(3).unwrap(),
        compile(&Kuhn::new(3).unwrap()).unwrap(),
        compile(&Leduc).unwrap(),
    );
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
    let (form, other_form, folder) = (
        compile(&game).unwrap(),
        compile(&other).unwrap(),
        tempfile::tempdir().unwrap(),
    );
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
        let (mut resumed, mut unbroken) = (fresh(), fresh());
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
    let (game, form) = (Kuhn::default(), compile(&Kuhn::default()).unwrap());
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
    let (forms, file) = (
        [&game, &other].map(|game| compile(game).unwrap()),
        tempfile::NamedTempFile::new().unwrap(),
    );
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
