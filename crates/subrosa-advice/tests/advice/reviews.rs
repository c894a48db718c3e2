//! What a review finds.

use subrosa_advice::{Model, Review, TableLog};

use crate::log;

fn lies(log: &TableLog) -> Vec<(usize, String)> {
    let review = Review::new(&Model::built_in(), log).unwrap();
    review
        .lies
        .into_iter()
        .map(|lie| (lie.event, lie.text))
        .collect()
}

#[test]
fn it_shows_the_lies_that_the_secrets_prove_and_without_them_the_contradictions() {
    let game = r#""game": "secret-hitler:players=7", "log": [
        "1 nominates 5", "ja all", "enact liberal", "1 claims LFF", "5 claims LF",
        "2 nominates 3", "ja none", "3 nominates 6", "ja all", "enact fascist", "3 claims LLF", "6 claims FF",
        "4 nominates 1", "ja all", "enact fascist", "4 claims FFF", "4 investigates 2", "4 claims 2 fascist"]"#;
    let roles =
        r#""roles": ["liberal", "liberal", "liberal", "fascist", "hitler", "fascist", "liberal"]"#;
    let secrets = r#""secrets": {"hands": [{"president": "LFF", "chancellor": "LF"},
        {"president": "LLF", "chancellor": "LF"}, {"president": "LFF", "chancellor": "FF"}]}"#;
    let found =
        |parts: &[&str]| lies(&TableLog::parse(format!("{{{}}}", parts.join(","))).unwrap());
    let said = |event, text: &str| (event, text.to_owned());

    let contradiction = said(
        11,
        "Seat 6 claimed FF and seat 3 LLF, which cannot both be true",
    );
    let slander = said(17, "Seat 4 called seat 2 fascist, who was liberal");
    assert_eq!(found(&[game]), std::slice::from_ref(&contradiction));
    assert_eq!(found(&[game, roles]), [contradiction, slander.clone()]);
    let all = [
        said(
            2,
            "Seat 5 was a fascist, and chose the liberal policy from LF",
        ),
        said(11, "Seat 6 claimed FF, and held LF"),
        said(15, "Seat 4 claimed FFF, and held LFF"),
        slander,
    ];
    assert_eq!(found(&[game, roles, secrets]), all);
}

#[test]
fn it_tells_the_result_the_bluffs_and_the_turning_points_of_avalon() {
    let game = "avalon; names Ann Bob Cy Dee Eve; 1 proposes 1,2; approve all; fails 0; \
        2 proposes 2,3,4; approve all; 2 plays fail; fails 1; 3 proposes 1,3; approve all; fails 0; \
        4 proposes 1,3,5; approve all; fails 0; Bob assassinates Cy";
    let log = log(&format!(
        "{game}; roles servant assassin merlin minion servant"
    ));
    let review = Review::new(&Model::built_in(), &log).unwrap();
    assert_eq!(
        review.result,
        "Evil won: the assassin named Cy, who was Merlin."
    );
    let texts: Vec<String> = lies(&log).into_iter().map(|(_, text)| text).collect();
    assert_eq!(
        texts,
        [
            "Bob was evil, and played a success",
            "Dee was evil, and played a success"
        ]
    );
    assert_eq!(review.moments.len(), log.len() + 1);
    assert!(!review.turning_points.is_empty());
    for point in &review.turning_points {
        assert!(point.event + 1 < log.len());
        assert_eq!(
            review.moments[point.event + 1].evil[point.seat],
            point.after
        );
    }
}

#[test]
fn one_players_note_can_prove_the_partners_lie() {
    for (said, lie) in [
        (
            "1 holds FFF; 1 claims FFF; 2 claims LF",
            "Seat 2 claimed LF, though their partner held FFF",
        ),
        (
            "2 holds FF; 1 claims LLF",
            "Seat 1 claimed LLF, though their partner held FF",
        ),
    ] {
        let log = log(&format!(
            "secret-hitler; 1 nominates 2; ja all; enact fascist; {said}"
        ));
        assert_eq!(lies(&log), [(log.len() - 1, lie.to_owned())]);
    }
}
