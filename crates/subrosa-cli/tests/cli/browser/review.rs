//! A review's page, against the review's own figures.

use serde_json::json;

use super::{assert_shows, drive_page, list};
use crate::Folder;
use crate::advise::FINISHED;

#[test]
#[ignore = "needs Chromium"]
fn the_page_shows_each_moment_and_its_buttons_lead_there() {
    let folder = Folder::new();
    folder.write("game.txt", FINISHED);
    let review = folder.json("review game.txt --out page.html");
    let seen = drive_page(&folder);
    assert_eq!(seen["title"], review["result"]);

    let moments = list(&review["moments"]);
    let last = moments.len() - 1;
    let jumps = list(&review["turning_points"])
        .iter()
        .chain(list(&review["lies"]));
    let mut visited: Vec<usize> = (0..=last).rev().collect();
    visited.extend(jumps.map(|jump| jump["event"].as_u64().unwrap() as usize));
    visited.extend([last, 0]);
    let steps = list(&seen["steps"]);
    assert_eq!(steps.len(), visited.len());
    for (step, index) in steps.iter().zip(visited) {
        assert_eq!(step["what"], json!([moments[index]["text"]]));
        let evil = list(&moments[index]["evil"]).iter();
        assert_shows(
            &step["suspicion"],
            evil.map(|chance| chance.as_f64().unwrap()),
        );
    }
    assert_eq!(steps[0]["names"][0], "<img src=x>hitler");
    assert_eq!(steps[0]["lies"][0], review["lies"][0]["text"]);
}
