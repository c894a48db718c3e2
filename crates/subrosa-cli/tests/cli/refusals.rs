use crate::{DILEMMA, Folder};

#[test]
fn bad_input_gets_status_2_and_its_cause() {
    let folder = Folder::new();
    folder.write("pd.nfg", DILEMMA);
    folder.write("cut.nfg", &DILEMMA[..DILEMMA.len() - 2]);
    folder.write(
        "tiny.nfg",
        r#"NFG 1 R "" { "" "" } { 2 1 } 1e-400 -1e-400 0 0"#,
    );
    folder.write(
        "rare.efg",
        r#"EFG 2 R "" { "" "" } c "" 1 "" { "" 1e-9 "" 0.999999999 } 0 t "" 1 "" { 1e400 -1e400 } t "" 0"#,
    );
    let refusals = [
        ("solve resistence", "did you mean \"resistance\"?"),
        ("solve resistance:player=6", "did you mean \"players\"?"),
        ("solve leduc:players=6", "need 7 cards, and the deck has 6"),
        ("solve liars-dice:dice=5", "more nodes than the limit"),
        ("solve goofspiel:order=randon", "did you mean \"random\"?"),
        ("solve battleship:ships=2-2-1", "do not fit"),
        ("solve battleship:values=4-1", "one for each ship"),
        (
            "solve resistance:players=five",
            "players=five: expected a whole number",
        ),
        ("solve resistance:players=11", "no official table for 11"),
        ("solve resistance:missions=2-9-2", "the size of mission 2"),
        ("solve resistance:rounds=4", "must be odd"),
        ("solve kuhn --solver cfr++", "did you mean \"cfr+\"?"),
        ("solve kuhn:players=3 --solver lp", "the game has 3"),
        ("solve pd.nfg --solver lp", "--solver lemke"),
        ("solve pd.nfg --solver lp-float", "general-sum"),
        ("solve resistance --solver normal-form-lp", "--max-cells"),
        (
            "solve leduc --solver lemke --max-pivots 3",
            "budget of 3 pivots",
        ),
        ("solve leduc --solver lemke --time-limit 0", "time limit"),
        (
            "solve resistance:players=12,missions=6-6-6-6-6",
            "--max-nodes",
        ),
        ("solve leduc --max-depth 5", "--max-depth"),
        ("solve leduc --max-memory 10kB", "--max-memory"),
        (
            "solve leduc --max-nodes 9 --solver mccfr-outcome --target 0.1",
            "--target needs",
        ),
        (
            "solve kuhn --iterations 5",
            "--iterations has no effect on the solver lp",
        ),
        ("solve kuhn --solver cfr+ --seed 1", "--seed has no effect"),
        (
            "solve kuhn --solver lemke --checkpoint c",
            "--checkpoint has no effect",
        ),
        ("solve kuhn --solver cfr+ --target -1", "above 0"),
        (
            "solve kuhn --solver cfr+ --time-limit soon",
            "invalid value",
        ),
        (
            "solve kuhn --solver cfr+ --target 1e-30",
            "below the rounding error",
        ),
        (
            "solve leduc --solver lp-float --max-memory 2MB",
            "the exact LP needs far less",
        ),
        ("solve tiny.nfg --solver cfr+", "past floating point"),
        (
            "solve rare.efg --solver mccfr-external",
            "past floating point",
        ),
        ("solve kuhn --out folder/", "that is a folder"),
        (
            "solve secret-hitler:players=10 --solver lp",
            "mccfr-outcome",
        ),
        ("solve avalon --solver cfr+", "mccfr-outcome"),
        (
            "solve secret-hitler:rules=reinhart",
            "did you mean \"reinhardt\"?",
        ),
        ("info avalon:roles=morgana-mordred-oberon", "too few"),
        (
            "arena secret-hitler --agents selfsh",
            "did you mean \"selfish\"?",
        ),
        (
            "arena avalon --agents selfish",
            "agent selfish: it plays secret-hitler",
        ),
        ("arena avalon --agents mechanism", "not for Avalon"),
        (
            "arena secret-hitler:players=4-99999999999 --agents random",
            "from 5 to 10, not 4",
        ),
        (
            "arena secret-hitler --agents solved",
            "more nodes than the limit",
        ),
        (
            "arena avalon --agents random --seat 6=logicbot",
            "no seat 6",
        ),
        (
            "arena avalon --agents random --side evill=logicbot",
            "did you mean \"evil\"?",
        ),
        (
            "arena avalon --side evil=logicbot",
            "some seats have no agent",
        ),
        (
            "arena avalon --agents random --seat 1=logicbot --seat 01=random",
            "two agents",
        ),
        ("report pd.nfg", "line 1: not a record"),
        ("info missing.efg", "missing.efg: "),
        (
            "info cut.nfg",
            "cut.nfg: line 1, column 52: expected 8 payoffs, found 7",
        ),
        ("verify pd.nfg", "not a solution file"),
        ("export kuhn --out kuhn.txt", ".efg, .nfg or .lp"),
        ("compare pd.nfg --solvers lp", "general-sum"),
        ("compare kuhn --solvers lp --seed 1", "--seed has no effect"),
    ];
    for (line, cause) in refusals {
        let (out, err) = folder.run(line, 2);
        assert!(out.is_empty() && err.contains(cause), "{line}: {err}");
    }
}
