//! Checkpoints that were altered and given a fitting digest, as another program might write them.

use std::fs;

use proptest::prelude::*;
use sha2::{Digest, Sha256};
use subrosa_cfr::{Cfr, Mccfr, Sampling, Settings};
use subrosa_core::checkpoint::{self, CheckpointError, Resumable};
use subrosa_core::{Driver, Rational, Strategy, compile};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{cases, damaged_fields};
use tempfile::NamedTempFile;

/// A checkpoint after some iterations.
struct Saved {
    /// All that comes before the solver's state.
    header: Vec<u8>,
    /// The state's numbers, and its texts with their lengths.
    fields: Vec<Vec<u8>>,
    file: NamedTempFile,
}

impl Saved {
    fn of<S: Resumable<Error: std::fmt::Debug>>(mut solver: S) -> Self {
        Driver::new().iterations(50).run(&mut solver).unwrap();
        let file = NamedTempFile::new().unwrap();
        checkpoint::save(&solver, &file).unwrap();
        let bytes = fs::read(&file).unwrap();
        let mut rest = &bytes["subrosa-checkpoint\n".len() + 8..bytes.len() - 32];
        // The fingerprints and the settings.
        take_text(&mut rest);
        take_text(&mut rest);
        let header = bytes[..bytes.len() - 32 - rest.len()].to_vec();

        let mut fields = vec![take(&mut rest, 8)];
        while !rest.is_empty() {
            if !solver.settings().starts_with("mccfr") {
                fields.push(take(&mut rest, 8));
                continue;
            }
            fields.extend([take(&mut rest, 8), take_text(&mut rest)]);
            let actions = next_integer(rest);
            fields.push(take(&mut rest, 8));
            for _ in 0..actions {
                fields.extend([take_text(&mut rest), take(&mut rest, 8), take(&mut rest, 8)]);
            }
        }
        Self {
            header,
            fields,
            file,
        }
    }

    fn load(&self, solver: &mut impl Resumable, state: &[u8]) -> Result<(), CheckpointError> {
        let contents = [&self.header, state].concat();
        fs::write(
            &self.file,
            [&contents[..], &Sha256::digest(&contents)].concat(),
        )
        .unwrap();
        checkpoint::load(solver, &self.file)
    }

    /// Why `solver` refuses the checkpoint after an edit to its fields.
    fn refusal(&self, mut solver: impl Resumable, edit: impl FnOnce(&mut Vec<Vec<u8>>)) -> String {
        let mut fields = self.fields.clone();
        edit(&mut fields);
        match self.load(&mut solver, &fields.concat()) {
            Err(CheckpointError::Impossible(reason)) => reason,
            other => panic!("{other:?}"),
        }
    }
}

fn next_integer(bytes: &[u8]) -> usize {
    u64::from_le_bytes(*bytes.first_chunk().unwrap()) as usize
}

fn take(bytes: &mut &[u8], length: usize) -> Vec<u8> {
    bytes.split_off(..length).unwrap().to_vec()
}

fn take_text(bytes: &mut &[u8]) -> Vec<u8> {
    take(bytes, 8 + next_integer(bytes))
}

fn integer(value: u64) -> Vec<u8> {
    value.to_le_bytes().into()
}

fn float(value: f64) -> Vec<u8> {
    value.to_le_bytes().into()
}

#[test]
fn full_width_numbers_that_no_run_reaches_are_refused() {
    let form = compile(&Kuhn::default()).unwrap();
    let new = || Cfr::new(&form, Settings::vanilla().fold(false)).unwrap();
    let saved = Saved::of(new());
    // The first player's twelve regrets follow the iterations, and then their average.
    for (index, field, reason) in [
        (0, integer(u64::MAX - 1), "counts 18446744073709551614"),
        (1, float(-1e308), "has a regret of -1e308"),
        (13, float(1e308), "has an average weight of 1e308"),
        (13, float(-1.0), "has an average weight of -1e0"),
    ] {
        let found = saved.refusal(new(), |fields| fields[index] = field);
        assert!(found.contains(reason), "{found}");
    }
}

#[test]
fn sampled_sets_that_do_not_fit_the_game_are_refused() {
    /// The fields of a set with two actions: its player, label and width, and three for each.
    const SET: usize = 9;
    type Edit = fn(&mut Vec<Vec<u8>>);

    let game = Kuhn::default();
    let form = compile(&game).unwrap();
    let fixed = form
        .fix(|player, _: &_, _| (player == 0).then_some(Rational::ONE))
        .unwrap();
    let new = || {
        Mccfr::new(&game, Sampling::external())
            .unwrap()
            .fix(&form, &fixed)
            .unwrap()
    };
    let saved = Saved::of(new());
    let edits: [(Edit, &str); 7] = [
        (|fields| fields[0] = integer(u64::MAX), "it counts"),
        (|fields| fields[5] = float(1e308), "has a regret of 1e308"),
        (
            |fields| fields[6] = float(0.25),
            "is held at other probabilities",
        ),
        (
            |fields| fields[1..].rotate_left(SET),
            "is missing or out of order",
        ),
        (|fields| fields.extend_from_within(1..=SET), "comes twice"),
        (
            |fields| drop(fields.splice(3..=SET, [integer(0)])),
            "has no actions",
        ),
        (
            |fields| drop(fields.splice(3..7, [integer(1)])),
            "has another number of actions",
        ),
    ];
    for (edit, reason) in edits {
        let found = saved.refusal(new(), edit);
        assert!(found.contains(reason), "{found}");
    }
}

/// A damaged state either leaves the solver as it was, or runs on to a finite answer.
fn survives_damage<S: Resumable<Error: std::fmt::Debug>>(count: u32, new: impl Fn() -> S) {
    let saved = Saved::of(new());
    let fields: Vec<&[u8]> = saved.fields.iter().map(Vec::as_slice).collect();
    proptest!(cases(count), |(state in damaged_fields(&fields))| {
        let mut solver = new();
        match saved.load(&mut solver, state.as_ref()) {
            Ok(()) => {
                let iterations = solver.iterations() + 3;
                Driver::new().iterations(iterations).run(&mut solver).unwrap();
                prop_assert_eq!(solver.iterations(), iterations);
                prop_assert!(solver.nash_conv().is_some_and(f64::is_finite));
            }
            Err(CheckpointError::Damaged | CheckpointError::Impossible(_)) => {
                prop_assert_eq!(solver.iterations(), 0);
            }
            Err(error) => panic!("{error}"),
        }
    });
}

#[test]
fn a_damaged_full_width_state_resumes_or_is_refused() {
    let kuhn = compile(&Kuhn::default()).unwrap();
    for settings in [Settings::discounted(), Settings::predictive_plus()] {
        survives_damage(500, || Cfr::new(&kuhn, settings).unwrap());
    }
    let folded = compile(&Leduc).unwrap();
    survives_damage(100, || Cfr::new(&folded, Settings::plus()).unwrap());
}

#[test]
fn a_damaged_sampled_state_resumes_or_is_refused() {
    let game = Kuhn::default();
    let form = compile(&game).unwrap();
    let fixed = form
        .fix(|player, _: &_, _| (player == 0).then_some(Rational::ONE))
        .unwrap();
    let start = [0, 1].map(|player| Strategy::uniform(&form, player).unwrap());
    let new = |sampling| Mccfr::new(&game, sampling).unwrap();
    survives_damage(500, || new(Sampling::outcome()).measured_on(&form).unwrap());
    survives_damage(500, || {
        new(Sampling::external()).fix(&form, &fixed).unwrap()
    });
    survives_damage(500, || {
        new(Sampling::chance())
            .starting_from(&form, &start)
            .unwrap()
    });
}
