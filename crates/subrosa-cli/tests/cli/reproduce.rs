use serde_json::Value;

use crate::Folder;

fn results(report: &Value) -> impl Iterator<Item = &Value> {
    report["papers"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|paper| paper["results"].as_array().unwrap())
}

#[test]
fn all_the_papers_are_reproduced_and_each_difference_has_a_reason() {
    let folder = Folder::new();
    let report = folder.json("reproduce --out games");
    let papers = report["papers"].as_array().unwrap();
    assert!(
        papers.iter().map(|paper| &paper["paper"]).eq([
            "ambrose",
            "johansson",
            "reinhardt",
            "jigglypuff",
            "deeprole",
            "hidden-roles"
        ]
        .iter())
    );
    assert!(report["passed"] == true && papers[0]["results"][0]["ours"] == "3/5");
    for row in results(&report) {
        assert_eq!(
            row["reason"].is_string(),
            row["verdict"] == "differs" || row["verdict"] == "near",
            "{row}"
        );
    }
    let misprint = results(&report)
        .find(|row| row["result"] == "5 players: the Resistance wins")
        .unwrap();
    assert_eq!(misprint["verdict"], "differs");

    // One deal in ten has both spies on the first mission, and three have neither.
    let table_2 =
        results(&report).filter(|row| row["result"].as_str().unwrap().starts_with("Table 2"));
    let mean: f64 = table_2
        .zip([0.3, 0.6, 0.1])
        .map(|(row, odds)| odds * row["ours"].as_str().unwrap().parse::<f64>().unwrap())
        .sum();
    assert!((mean - 0.7).abs() < 0.001, "{mean}");

    assert_eq!(
        folder.json("reproduce reinhardt --out games")["papers"][0],
        papers[2]
    );
    folder.run("replay games/random-beside-deeprole-quick.jsonl", 0);
}

#[test]
fn a_result_that_should_match_and_does_not_exits_with_1() {
    let (out, err) = Folder::new().run("reproduce deeprole --weights untrained", 1);
    assert!(
        out.lines()
            .any(|line| line.contains("0 of 45") && line.ends_with("fails")),
        "{out}"
    );
    assert!(err.contains("should match did not"), "{err}");
}

#[test]
fn mistakes_are_refused_before_the_work() {
    let folder = Folder::new();
    folder.write("notes", "text");
    for (line, reason) in [
        ("reproduce nash", "ambrose, johansson"),
        ("reproduce ambrose --weights notes", "only on deeprole"),
        (
            "reproduce ambrose --out games",
            "only on reinhardt and deeprole",
        ),
        ("reproduce --full --weights notes", "damaged"),
        ("reproduce --full --out notes", "notes: "),
    ] {
        let (out, err) = folder.run(line, 2);
        assert!(out.is_empty() && err.contains(reason), "{line}: {err}");
    }
}
