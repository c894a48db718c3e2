use std::fs;
use std::path::Path;

use proptest::prelude::*;
use subrosa_arena::{
    Arena, ArenaError, Record, RecordReader, ReplayError, Replayed, Report, check_record, replay,
};
use subrosa_core::adapters::InfosetViews;
use subrosa_core::{
    ActError, Agent, Control, Game, Maker, Observed, Progress, Random, RandomAgent, Rational, View,
};
use subrosa_games::{Leduc, SecretHitler};
use subrosa_testkit::{cases, damaged_texts};

use crate::{arena, experiment};

fn records(path: &Path) -> Vec<Record> {
    let mut reader = RecordReader::open(path).unwrap();
    std::iter::from_fn(|| reader.next_record().unwrap()).collect()
}

fn check(record: &Record) -> Result<(), ReplayError> {
    replay(
        &SecretHitler::new(record.game.as_ref().unwrap().parse().unwrap()).unwrap(),
        record,
    )
    .map(drop)
}

#[test]
fn threads_and_interruptions_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let run = |threads, name: &str| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let statistics = pool
            .install(|| arena(experiment()).run_to_file(200, folder.path().join(name)))
            .unwrap();
        (statistics, fs::read(folder.path().join(name)).unwrap())
    };
    let control = Control::new();
    let stop_at_70 = control.clone().on_progress(move |progress| {
        if progress == Progress::Games(70) {
            control.cancel();
        }
    });
    let stopped = arena(experiment())
        .control(stop_at_70)
        .run_to_file(200, folder.path().join("stopped"));
    assert!(
        matches!(stopped, Err(ArenaError::Interrupted(_)))
            && records(&folder.path().join("stopped")).len() >= 70
    );

    let alone = run(1, "one");
    assert!(alone == run(3, "three") && alone == run(2, "stopped") && alone == run(2, "one"));
    let mut report = Report::new();
    for name in ["one", "three"] {
        report.add_file(folder.path().join(name)).unwrap();
    }
    assert_eq!((&report.statistics, report.doubled.len()), (&alone.0, 200));
    assert_eq!(arena(experiment()).run(200).unwrap(), alone.0);
    assert_ne!(arena(experiment().seed(1)).run(200).unwrap(), alone.0);
}

#[test]
fn a_file_cut_at_any_byte_resumes_to_the_same_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    arena(experiment()).run_to_file(2, &file).unwrap();
    let whole = fs::read(&file).unwrap();
    let near_a_line_end =
        |end: usize| whole[end.saturating_sub(3)..(end + 3).min(whole.len())].contains(&b'\n');
    for end in (0..whole.len()).filter(|&end| end % 37 == 0 || near_a_line_end(end)) {
        fs::write(&file, &whole[..end]).unwrap();
        assert_eq!(arena(experiment()).run_to_file(2, &file).unwrap().games, 2);
        assert!(fs::read(&file).unwrap() == whole, "cut at {end}");
    }
}

#[test]
fn other_files_are_never_overwritten() {
    let file = tempfile::NamedTempFile::new().unwrap();
    arena(experiment()).run_to_file(3, &file).unwrap();
    let ours = fs::read_to_string(&file).unwrap();
    let refusals = [
        (
            ours.replace("\"seed\":0", "\"seed\":1"),
            "another experiment",
        ),
        (
            ours.replace("\"version\":1", "\"version\":2"),
            "format version 2",
        ),
        (ours.replace("\"number\":1,", "\"number\":1,,"), "line 3"),
        (
            ours.replace("\"number\":1,", "\"number\":0,"),
            "came before",
        ),
        ("my notes".to_owned(), "not the records of an arena"),
    ];
    for (contents, reason) in refusals {
        fs::write(&file, &contents).unwrap();
        let message = arena(experiment())
            .run_to_file(5, &file)
            .unwrap_err()
            .to_string();
        assert!(
            message.contains(reason) && fs::read_to_string(&file).unwrap() == contents,
            "{message}"
        );
    }
    // A run whose games finished out of order has replaced the file that was first opened.
    let holder = fs::File::open(&file).unwrap();
    holder.lock().unwrap();
    assert!(matches!(
        arena(experiment()).run_to_file(5, &file),
        Err(ArenaError::InUse)
    ));
}

#[test]
fn replay_passes_our_records_and_names_the_first_fault() {
    let file = tempfile::NamedTempFile::new().unwrap();
    arena(experiment()).run_to_file(200, &file).unwrap();
    let records = records(file.path());
    assert!(records.iter().all(|record| check(record).is_ok()));
    let five = records
        .iter()
        .find(|record| record.seats.len() == 5)
        .unwrap();
    type Edit = fn(&mut Record);
    let faults: [(Edit, &str); 8] = [
        (
            |record| record.moves[5] = "1: nominate 1".into(),
            "move 6, \"1: nominate 1\", is illegal: seat 1 is to move, with \"nominate 2\"",
        ),
        (|record| record.moves[6] = "2: ja".into(), "move 7"),
        (
            |record| record.moves[..2].fill("deal hitler".into()),
            "move 2, \"deal hitler\", is illegal: chance is to move",
        ),
        (
            |record| record.moves.push("1: ja".into()),
            "the game is over",
        ),
        (
            |record| record.moves.truncate(9),
            "not over after its 9 moves",
        ),
        (
            |record| record.ending = Some("draw".into()),
            "and the record states draw",
        ),
        (|record| record.seats[2].won ^= true, "the result of seat 3"),
        (
            |record| record.seats[1].payoff = Some(Rational::new(1, 3)),
            "the payoff of seat 2",
        ),
    ];
    for (edit, reason) in faults {
        let mut record = five.clone();
        edit(&mut record);
        assert!(
            check(&record).unwrap_err().to_string().contains(reason),
            "{reason}"
        );
    }
}

#[test]
fn a_record_may_leave_out_its_shuffles_and_stop_anywhere() {
    let file = tempfile::NamedTempFile::new().unwrap();
    arena(experiment()).run_to_file(30, &file).unwrap();
    let mut shuffles = 0;
    for mut record in records(file.path()) {
        let game = SecretHitler::new(record.seats.len()).unwrap();
        shuffles += record
            .moves
            .extract_if(.., |text| text == "chance: shuffle")
            .count();
        assert_eq!(check_record(&game, &record), Ok(Replayed::Finished));

        record.moves.truncate(record.moves.len() / 2);
        assert!(matches!(
            check_record(&game, &record),
            Err(ReplayError::Unfinished(_))
        ));
        record.ending = None;
        record.seats.clear();
        while record.moves.pop().is_some() {
            assert_eq!(check_record(&game, &record), Ok(Replayed::Unfinished));
        }
    }
    assert!(shuffles > 10);
}

#[test]
fn a_game_that_two_runs_both_appended_is_kept_once() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let statistics = arena(experiment()).run_to_file(3, &file).unwrap();
    let whole = fs::read_to_string(&file).unwrap();
    fs::write(
        &file,
        format!("{whole}{}", whole.split_once('\n').unwrap().1),
    )
    .unwrap();
    assert_eq!(
        arena(experiment()).run_to_file(3, &file).unwrap(),
        statistics
    );
    assert!(fs::read_to_string(&file).unwrap() == whole);
}

#[test]
fn a_merge_notices_a_file_that_changed_after_it_was_read() {
    let folder = tempfile::tempdir().unwrap();
    let live = folder.path().join("live");
    arena(experiment()).run_to_file(3, &live).unwrap();
    let mut report = Report::new();
    report.add_file(&live).unwrap();
    // The longer header moves every line.
    arena(experiment()).run_to_file(100, &live).unwrap();
    let error = report.merge_into(folder.path().join("merged")).unwrap_err();
    assert!(
        error.to_string().contains("live: the file has changed"),
        "{error}"
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

/// It plays at random, but fails about once in this many moves.
#[derive(Clone)]
struct Flaky(usize);

impl<G: Observed> Agent<G> for Flaky {
    fn act(&mut self, _: &G, _: &View<G>, _: &mut Random) -> G::Action {
        unreachable!("the library calls try_act")
    }

    fn try_act(
        &mut self,
        _: &G,
        view: &View<G>,
        random: &mut Random,
    ) -> Result<G::Action, ActError> {
        if random.below(self.0) == 0 {
            return Err("the model is out of memory".into());
        }
        Ok(random.pick(view.actions()))
    }
}

#[test]
fn an_agent_that_fails_costs_no_finished_game() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let arena = |moves| {
        let agents = [("flaky", Maker::cloning(Flaky(moves)))];
        Arena::of("5", SecretHitler::new(5).unwrap(), agents).unwrap()
    };
    let error = arena(20_000).run_to_file(100_000, &file).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("failed: the model is out of memory"),
        "{error}"
    );
    let ArenaError::Game { number, .. } = error else {
        panic!("{error}")
    };
    let kept = records(file.path()).len() as u64;
    assert!(number > 0 && kept + 1 >= number);

    let whole = arena(usize::MAX).run(kept + 50).unwrap();
    assert_eq!(
        arena(usize::MAX).run_to_file(kept + 50, &file).unwrap(),
        whole
    );
}

#[test]
fn a_record_with_a_format_of_its_own_is_no_header() {
    let seats = r#""seats":[{"agent":"a","role":"r","won":true}],"moves":[]"#;
    let file = format!("{{\"number\":1,{seats}}}\n{{\"number\":0,\"format\":\"blitz\",{seats}}}");
    let mut report = Report::new();
    report.add_reader(file.as_bytes()).unwrap();
    // Merging puts that record on the first line.
    let mut merged = Vec::new();
    report.merge_to_writer(&mut merged).unwrap();
    let mut again = Report::new();
    again.add_reader(&merged[..]).unwrap();
    assert_eq!(again.statistics.games, 2);
}

#[test]
fn a_joined_header_of_another_format_is_refused() {
    let [file, _] = sound_files();
    let joined = file.clone() + &file.replace("subrosa-arena", "other");
    let error = Report::new().add_reader(joined.as_bytes()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 6: the header of another experiment"
    );
}

#[test]
fn payoffs_whose_sums_would_grow_without_end_are_refused() {
    let line = |denominator: String| {
        let seat = format!(r#"{{"agent":"a","role":"r","won":true,"payoff":"1/{denominator}"}}"#);
        format!("{{\"moves\":[],\"seats\":[{seat}]}}\n")
    };
    let long = |last: usize| format!("1{last:0>3000}");
    let alike: String = (0..20).map(|_| line(long(1))).collect();
    Report::new().add_reader(alike.as_bytes()).unwrap();

    let unlike: String = (0..20).map(|last| line(long(last))).collect();
    let error = Report::new().add_reader(unlike.as_bytes()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 4: the payoffs up to here have no common denominator of at most 10000 digits"
    );
}

/// A whole run of Leduc poker, and a shard of one.
fn sound_files() -> [String; 2] {
    ["0/1", "1/2"].map(|shard| {
        let agents = ["a", "b"].map(|name| (name, Maker::cloning(RandomAgent)));
        let arena = Arena::of("leduc", InfosetViews::new(Leduc), agents).unwrap();
        let mut file = Vec::new();
        let arena = arena.shard(shard.parse().unwrap());
        arena.run_to_writer(4, &mut file).unwrap();
        String::from_utf8(file).unwrap()
    })
}

proptest! {
    #![proptest_config(cases(2_000))]

    #[test]
    fn damaged_records_are_replayed_and_merged_or_name_a_line(file in damaged_texts(sound_files())) {
        let mut report = Report::new();
        match report.add_reader(file.as_ref()) {
            Ok(()) => {}
            Err(ArenaError::UnknownVersion(_)) => return Ok(()),
            Err(ArenaError::Malformed { line, .. }) => {
                prop_assert!((1..=file.text().lines().count() as u64).contains(&line));
                return Ok(());
            }
            Err(error) => panic!("{error}"),
        }
        prop_assert!(report.incomplete_shards().is_empty() || report.num_missing() > 0);
        let mut merged = Vec::new();
        report.merge_to_writer(&mut merged).unwrap();
        let mut again = Report::new();
        again.add_reader(&merged[..]).unwrap();
        prop_assert_eq!(again.to_string(), report.to_string());

        let game = InfosetViews::new(Leduc);
        let mut reader = RecordReader::new(file.as_ref()).unwrap();
        while let Some(record) = reader.next_record().unwrap() {
            match replay(&game, &record) {
                Ok(end) => {
                    for (seat, stated) in record.seats.iter().enumerate() {
                        let payoff = game.payoff(&end, seat);
                        prop_assert!(stated.payoff.as_ref().is_none_or(|stated| *stated == payoff));
                    }
                }
                Err(ReplayError::IllegalMove { number, text, .. }) => {
                    prop_assert_eq!(&record.moves[number - 1], &text);
                }
                Err(_) => {}
            }
        }
    }
}
