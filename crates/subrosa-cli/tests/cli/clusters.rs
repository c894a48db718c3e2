//! One seed gives one file, however the games are spread.

use serde_json::json;

use crate::Folder;

const ARENA: &str = "arena secret-hitler:players=5-7 --agents inference:iterations=10,mt-ismcts:iterations=10,random --seed 3";

#[test]
fn threads_and_shards_give_the_same_records() {
    let folder = Folder::new();
    let whole = folder.json(&format!("{ARENA} --games 20 --threads 1 --out one"));
    folder.json(&format!("{ARENA} --games 20 --threads 2 --out two"));
    let shard = |index| {
        folder.json(&format!(
            "{ARENA} --games 20 --shard {index}/3 --out {index}"
        ))["games"]
            .clone()
    };
    assert_eq!([0, 1, 2].map(shard), [7, 7, 6].map(|games| json!(games)));
    assert_eq!(folder.json("report 2 0 1 --out merged"), whole);
    assert!(
        folder.read("one") == folder.read("two") && folder.read("one") == folder.read("merged")
    );
    folder.write(
        "joined",
        ["0", "1", "2"].map(|name| folder.read(name)).concat(),
    );
    assert_eq!(folder.json("report joined"), whole);
}

#[test]
fn a_report_names_what_is_missing_or_doubled() {
    let folder = Folder::new();
    for index in [0, 1, 3] {
        folder.json(&format!(
            "arena kuhn --agents random --games 12 --shard {index}/4 --out {index}"
        ));
    }
    // The last shard was killed before the last game of all.
    let cut = folder.read("3");
    folder.write("3", &cut[..cut.len() - 10]);
    let (out, err) = folder.run("report 0 1 1 3 --json --out merged", 0);
    for line in [
        "4 games missing: 2, 6, 10, 11",
        "shards: 2/4, 3/4",
        "3 games doubled, and counted once: 1, 5, 9",
    ] {
        assert!(err.contains(line), "{err}");
    }
    let report: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert_eq!(
        [&report["games"], &report["missing"], &report["doubled"]],
        [&json!(8), &json!([2, 6, 10, 11]), &json!([1, 5, 9])]
    );
    for file in ["merged", "whole"] {
        folder.json(&format!(
            "arena kuhn --agents random --games 12 --out {file}"
        ));
    }
    // A second merge keeps the games that filled the gaps.
    folder.run("report 0 1 --out merged", 0);
    assert!(folder.read("merged") == folder.read("whole"));

    folder.write(
        "edited",
        String::from_utf8(folder.read("0"))
            .unwrap()
            .replacen("\"won\":true", "\"won\":false", 1),
    );
    assert!(
        folder
            .run("report 0 edited", 0)
            .1
            .contains("differ, and the first of each was counted: 0\n")
    );
}

#[test]
fn a_merge_replaces_no_other_file() {
    let folder = Folder::new();
    for (game, file) in [("kuhn", "ours"), ("kuhn", "live"), ("leduc", "other")] {
        folder.json(&format!(
            "arena {game} --agents random --games 4 --out {file}"
        ));
    }
    folder.write("notes", "mine");
    let live = std::fs::File::open(folder.0.path().join("live")).unwrap();
    live.lock().unwrap();
    for (file, reason) in [
        ("other", "another experiment"),
        ("notes", "the file exists"),
        ("live", "another run"),
    ] {
        let before = folder.read(file);
        assert!(
            folder
                .run(&format!("report ours --out {file}"), 2)
                .1
                .contains(reason)
                && folder.read(file) == before
        );
    }
}

#[test]
fn bad_shards_and_search_settings_are_refused() {
    let folder = Folder::new();
    folder.json("arena kuhn --agents random --games 4 --shard 0/2 --out g");
    let before = folder.read("g");
    folder.json("arena kuhn --agents random --games 4 --shard 1/2 --out h");
    folder.write("joined", [folder.read("g"), folder.read("h")].concat());
    let refusals = [
        (
            "arena kuhn --agents random --shard 0/2 --out joined",
            "not of shard 0/2",
        ),
        ("arena kuhn --agents random --shard 2/2", "I from 0 to N-1"),
        (
            "arena kuhn --agents random --shard 1/2 --out g",
            "holds shard 0/2",
        ),
        ("report g --out g", "will not overwrite"),
        (
            "arena kuhn --agents so-ismcts:iterations=0",
            "iterations must be",
        ),
        (
            "arena kuhn --agents so-ismcts:preset=rinehardt",
            "did you mean \"reinhardt\"",
        ),
        ("arena kuhn --agents mo-ismcts:trust=0.5", "unknown key"),
        ("arena kuhn --agents mt-ismcts:time=soon", "a time such as"),
        (
            "arena leduc --agents so-ismcts --max-nodes 100",
            "more nodes",
        ),
        ("arena avalon --agents inference", "it plays secret-hitler"),
    ];
    for (line, reason) in refusals {
        let (_, err) = folder.run(line, 2);
        assert!(err.contains(reason), "{line}: {err}");
    }
    assert!(folder.read("g") == before);
}

#[cfg(not(feature = "mpi"))]
#[test]
fn ranks_are_refused_without_the_feature() {
    let output = Folder::new()
        .command("arena kuhn --agents random")
        .env("OMPI_COMM_WORLD_SIZE", "3")
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(2)
            && String::from_utf8(output.stderr)
                .unwrap()
                .contains("--features mpi")
    );
}

#[test]
fn tasks_under_srun_need_mpi_or_a_shard_each() {
    let folder = Folder::new();
    let status = |line: &str, variable, tasks| {
        let output = folder.command(line).env(variable, tasks).output().unwrap();
        output.status.code().unwrap()
    };
    let arena = "arena kuhn --agents random --games 4";
    assert_eq!(status(arena, "SLURM_STEP_NUM_TASKS", "4"), 2);
    assert_eq!(
        status("train avalon --out x", "SLURM_STEP_NUM_TASKS", "4"),
        2
    );
    assert_eq!(
        status(&format!("{arena} --shard 1/4"), "SLURM_STEP_NUM_TASKS", "4"),
        0
    );
    assert_eq!(status(arena, "SLURM_STEP_NUM_TASKS", "1"), 0);
    assert_eq!(status(arena, "SLURM_NTASKS", "4"), 0);
}

#[cfg(unix)]
#[test]
fn a_run_keeps_its_file_through_ignored_signals_and_gives_it_up_when_killed() {
    use std::process::{Child, Command, Stdio};

    let folder = Folder::new();
    let line = format!("{ARENA} --games 1e9 --threads 1 --out g");
    let start = || {
        Command::new("sh")
            .current_dir(&folder.0)
            .args(["-c", &format!("trap '' HUP INT; exec \"$0\" {line}")])
            .arg(env!("CARGO_BIN_EXE_subrosa"))
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };
    let lines = || {
        let records = std::fs::read_to_string(folder.0.path().join("g"));
        records.unwrap_or_default().lines().count()
    };
    let await_games = |child: &mut Child| {
        let before = lines();
        while lines() < before + 20 {
            assert!(child.try_wait().unwrap().is_none(), "the run ended");
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
    };
    let send = |signal: &str, child: &Child| {
        let kill = format!("kill -{signal} {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    };

    let mut child = start();
    await_games(&mut child);
    for signal in ["HUP", "INT"] {
        send(signal, &child);
        await_games(&mut child);
    }
    assert!(folder.run(&line, 2).1.contains("another run"));
    send("KILL", &child);
    child.wait().unwrap();

    let mut child = start();
    await_games(&mut child);
    send("TERM", &child);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.json("replay g")["games"], lines() - 1);
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 1);
}

/// These need Open MPI's `mpirun`, and keep its traffic on the loopback interface.
#[cfg(feature = "mpi")]
mod mpi {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    use super::ARENA;
    use crate::Folder;
    use crate::train::TRAIN;

    /// One rank for each line. Each writes its process number to `pid-RANK`.
    fn mpirun(folder: &Folder, lines: &[&str]) -> Command {
        let mut command = Command::new("mpirun");
        command
            .current_dir(&folder.0)
            .env("OMPI_ALLOW_RUN_AS_ROOT", "1")
            .env("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
        command.args("--oversubscribe --timeout 200 --mca pml ob1 --mca btl tcp,self --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo".split(' '));
        for (rank, line) in lines.iter().enumerate() {
            command.args((rank > 0).then_some(":")).args([
                "-n",
                "1",
                "sh",
                "-c",
                &format!("echo $$ > pid-{rank}; exec \"$@\""),
                "sh",
            ]);
            command
                .arg(env!("CARGO_BIN_EXE_subrosa"))
                .args(line.split_whitespace());
        }
        command
    }

    #[track_caller]
    fn run(folder: &Folder, lines: &[&str], status: i32) -> (String, String) {
        let output = mpirun(folder, lines).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{out}\n{err}");
        (out, err)
    }

    #[test]
    fn ranks_give_the_same_records_and_one_report() {
        let folder = Folder::new();
        let alone = folder
            .run(&format!("{ARENA} --games 200 --threads 1 --out alone"), 0)
            .0;
        assert_eq!(
            run(
                &folder,
                &[&*format!("{ARENA} --games 200 --threads 1 --out ranks"); 3],
                0
            )
            .0,
            alone
        );
        assert!(folder.read("alone") == folder.read("ranks"));
        assert_eq!(
            run(
                &folder,
                &[&*format!("{ARENA} --games 200 --threads 2"); 2],
                0
            )
            .0,
            alone
        );
    }

    #[test]
    fn a_killed_rank_loses_no_finished_game() {
        let folder = Folder::new();
        let lines = || {
            std::fs::read_to_string(folder.0.path().join("g"))
                .unwrap_or_default()
                .split_inclusive('\n')
                .skip(1)
                .filter(|line| line.ends_with('\n'))
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        for victim in [2, 0] {
            let before = lines().len();
            let endless = format!("{ARENA} --games 1e9 --threads 1 --out g");
            let mut job = mpirun(&folder, &[&*endless; 3])
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            while lines().len() < before + 20 {
                assert!(job.try_wait().unwrap().is_none(), "the run ended");
                std::thread::sleep(Duration::from_millis(5));
            }
            let finished = lines();
            assert!(
                Command::new("sh")
                    .current_dir(&folder.0)
                    .args(["-c", &format!("kill -9 $(cat pid-{victim})")])
                    .status()
                    .unwrap()
                    .success()
            );
            assert!(!job.wait().unwrap().success() && lines().starts_with(&finished));
        }
        let games = lines().len() + 50;
        run(
            &folder,
            &[&*format!("{ARENA} --games {games} --out g"); 2],
            0,
        );
        folder.json(&format!("{ARENA} --games {games} --out whole"));
        assert!(
            String::from_utf8(folder.read("whole"))
                .unwrap()
                .split_once('\n')
                .unwrap()
                .1
                == lines().concat()
        );
    }

    #[test]
    fn a_rank_that_differs_or_fails_ends_the_run() {
        let folder = Folder::new();
        let plain = "arena kuhn --agents random";
        folder.write("notes", "not records");
        let failures = [
            (
                [plain, "arena kuhn --agents random --seed 1"],
                "rank 1: its experiment",
            ),
            ([plain, "arena kuhn --agents nobody"], "unknown agent"),
            (
                ["arena kuhn --agents random --out notes", plain],
                "not the records",
            ),
            (
                [plain, "arena kuhn --agents random --max-depth 1"],
                "rank 1: game",
            ),
        ];
        for (lines, reason) in failures {
            let (_, err) = run(
                &folder,
                &lines
                    .map(|line| format!("{line} --games 1e9"))
                    .each_ref()
                    .map(String::as_str),
                2,
            );
            assert!(err.contains(reason), "{err}");
        }
    }

    #[test]
    fn a_training_rank_with_another_shard_is_not_passed_over() {
        let lines = [0, 1].map(|index| format!("{TRAIN} --shard {index}/2 --out run"));
        let (_, err) = run(&Folder::new(), &[&lines[0], &lines[1]], 2);
        assert!(err.contains("rank 1: its shard, 1/2,"), "{err}");
    }

    #[test]
    fn ranks_train_the_same_weights() {
        let folder = Folder::new();
        folder.json(&format!("{TRAIN} --out alone"));
        run(
            &folder,
            &[&*format!("{TRAIN} --threads 1 --out ranks"); 3],
            0,
        );
        assert!(
            folder.read("alone/weights.safetensors") == folder.read("ranks/weights.safetensors")
        );
    }
}
