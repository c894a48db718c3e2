use crate::Folder;

#[test]
fn a_mediated_solution_is_stored_verified_and_played() {
    let folder = Folder::new();
    let solved = folder.json("solve avalon-mediated:roles=mordred-mordred --out s.json");
    assert_eq!(solved["exact_values"][0], "5/18", "{solved}");
    folder.run("verify s.json", 0);
    folder.run(
        "arena avalon-mediated:merlin=false --agents solved,random --games 20 --out games.jsonl",
        0,
    );
    folder.run("replay games.jsonl", 0);
}

#[test]
fn solving_avalon_names_the_game_that_has_a_value() {
    let line = "solve avalon:players=6,roles=morgana-percival --iterations 1";
    let (out, _) = Folder::new().run(line, 0);
    let named = "solve avalon-mediated:players=6,roles=percival-morgana`";
    assert!(out.contains(named), "{out}");
    let (_, err) = Folder::new().run("solve avalon --solver lp", 2);
    assert!(err.contains("avalon-mediated"), "{err}");
    let (_, err) = Folder::new().run("solve avalon:players=7,roles=oberon --solver lp", 2);
    assert!(err.contains("Avalon without Oberon has"), "{err}");
}

#[test]
fn tables_that_make_no_mediated_game_are_refused() {
    let folder = Folder::new();
    for (keys, reason) in [
        ("roles=oberon", "oberon cannot act as one"),
        ("roles=percival-percival", "at most once"),
        ("roles=mordred-mordred-morgana", "too few"),
        ("players=11,missions=3", "players must be from 3 to 10"),
        ("players=10,roles=percival", "ways"),
        ("part=0", "part must be from 1 to"),
        ("roles=mordred,part=6", "from 1 to 5, not 6"),
        ("merlin=maybe", "true or false"),
    ] {
        let (_, err) = folder.run(&format!("info avalon-mediated:{keys}"), 2);
        assert!(err.contains(reason), "{keys}: {err}");
    }
}
