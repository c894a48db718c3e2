use serde_json::json;

use crate::{DILEMMA, Folder};

#[test]
fn every_solver_is_within_its_gap_of_the_exact_value() {
    let found = Folder::new().json("compare resistance:rounds=3 --iterations 2000");
    let solvers = found["solvers"].as_array().unwrap();
    assert_eq!((solvers.len(), &found["exact_value"]), (13, &json!("2/5")));
    for solver in solvers {
        let [value, distance, nash_conv] = [
            &solver["values"][0],
            &solver["distance"],
            &solver["nash_conv"],
        ]
        .map(|number| number.as_f64().unwrap());
        assert!(
            ((value - 0.4).abs() - distance).abs() < 1e-15 && distance <= nash_conv + 1e-15,
            "{solver}"
        );
    }
}

#[test]
fn solvers_that_do_not_apply_are_listed_with_the_reason() {
    let folder = Folder::new();
    folder.write("pd.nfg", DILEMMA);
    let found = folder.json("compare pd.nfg --solvers lp,lemke,cfr+ --iterations 10");
    assert_eq!(
        (
            &found["skipped"][0]["solver"],
            &found["solvers"][0]["solver"]
        ),
        (&json!("lp"), &json!("lemke"))
    );
    assert!(found["exact_value"].is_null() && found["solvers"][1]["distance"].is_null());
    assert_eq!(
        folder.json("compare kuhn --solvers dcfr --iterations 10")["exact_value"],
        "-1/18"
    );
}

#[test]
fn the_plot_names_each_curve_and_keeps_markup_as_text() {
    let folder = Folder::new();
    folder.run("export kuhn --out a&b.efg", 0);
    folder.run(
        "compare a&b.efg --solvers lp,cfr+,mccfr-outcome --iterations 100 --plot p.svg",
        0,
    );
    let svg = String::from_utf8(folder.read("p.svg")).unwrap();
    assert!(
        [
            "a&amp;b.efg",
            "cfr+",
            "mccfr-outcome",
            "lp (exact)",
            "seconds",
            "iterations"
        ]
        .iter()
        .all(|text| svg.contains(text))
    );
    folder.run("compare kuhn --solvers lemke --plot empty.svg", 0);
}
