//! The explorer's pages in Chromium, against the library. `.ci/run` installs what these need.

use std::process::Command;

use serde_json::{Value, json};
use subrosa::formats::Solution;
use subrosa::games::resistance::{Action, Infoset, RESISTANCE, SPIES, State, Table};
use subrosa::games::{Kuhn, Resistance, Seats};
use subrosa::{Compiled, Game, Strategy, Turn, compile, moves};

use crate::Folder;
use crate::explore::MARKED_UP;

struct Solved<G: Game> {
    game: G,
    form: Compiled<G>,
    profile: Vec<Strategy<f64>>,
}

fn drive(folder: &Folder, source: &str) -> Value {
    folder.run(&format!("explore {source} --out page.html"), 0);
    let driver = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../subrosa-explore/tests/browser/drive.mjs"
    );
    let output = Command::new("node")
        .arg(driver)
        .arg(folder.0.path().join("page.html"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let seen: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(seen["faults"], json!([]));
    seen
}

impl<G: Game> Solved<G> {
    /// The solution of `name`, and what its page showed.
    fn explored(name: &str, game: G) -> (Self, Vec<Value>) {
        let folder = Folder::new();
        let form = compile(&game).unwrap();
        folder.run(&format!("solve {name} --out s.json"), 0);
        let profile = Solution::parse(folder.read("s.json"))
            .unwrap()
            .strategies(&game, &form)
            .unwrap();
        (
            Self {
                game,
                form,
                profile,
            },
            list(&drive(&folder, "s.json")["steps"]).to_vec(),
        )
    }

    fn children(&self, state: &G::State) -> Vec<(G::Action, f64, G::State)> {
        let odds = match self.game.turn(state) {
            Turn::Player(player) => self
                .form
                .policy(&self.profile[player], &self.game.infoset(state))
                .unwrap(),
            _ => moves(&self.game, state)
                .into_iter()
                .map(|(action, odds)| (action, odds.to_f64()))
                .collect(),
        };
        let child = |(action, odds)| {
            let mut next = state.clone();
            self.game.apply(&mut next, action);
            (action, odds, next)
        };
        odds.into_iter().map(child).collect()
    }

    fn value(&self, state: &G::State, player: usize) -> f64 {
        match self.game.turn(state) {
            Turn::Terminal => self.game.payoff(state, player).to_f64(),
            _ => self
                .children(state)
                .iter()
                .filter(|child| child.1 > 0.0)
                .map(|(_, odds, next)| odds * self.value(next, player))
                .sum(),
        }
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn numbers(value: &Value) -> impl Iterator<Item = usize> {
    list(value)
        .iter()
        .map(|number| number.as_u64().unwrap() as usize)
}

#[track_caller]
fn assert_shows(shown: &Value, expected: impl IntoIterator<Item = f64>) {
    let figure = |text: &str| {
        text.trim_matches(['<', '>', '%']).parse::<f64>().unwrap()
            / if text.ends_with('%') { 100.0 } else { 1.0 }
    };
    let (shown, expected): (Vec<_>, Vec<_>) = (
        list(shown)
            .iter()
            .map(|text| figure(text.as_str().unwrap()))
            .collect(),
        expected.into_iter().collect(),
    );
    assert!(
        shown.len() == expected.len()
            && shown
                .iter()
                .zip(&expected)
                .all(|(a, b)| (a - b).abs() < 0.0011),
        "{shown:?} against {expected:?}"
    );
}

#[test]
#[ignore = "needs Chromium and npm install"]
fn each_view_of_a_tree_shows_the_librarys_numbers() {
    let (solved, steps) = Solved::explored("kuhn", Kuhn::default());
    let mut checked = [0; 3];
    for step in &steps {
        let view = step["view"].as_u64().unwrap() as usize;
        let root = solved.game.root();
        let Some(player) = view.checked_sub(1) else {
            let (state, reach) =
                numbers(&step["path"]).fold((root, 1.0), |(state, reach), index| {
                    let (_, odds, next) = solved.children(&state)[index];
                    (next, reach * odds)
                });
            assert_shows(
                &step["odds"],
                solved.children(&state).iter().map(|child| child.1),
            );
            assert_shows(
                &step["values"],
                [0, 1].map(|player| solved.value(&state, player)),
            );
            assert_eq!(list(&step["notices"]).is_empty(), reach > 0.0);
            checked[0] += 1;
            continue;
        };
        // A player's view goes by turns to an information set, and by one of its actions.
        let previous = |length: usize| {
            steps
                .iter()
                .find(|other| {
                    other["view"] == view && list(&other["path"]) == &list(&step["path"])[..length]
                })
                .unwrap()
        };
        let path: Vec<_> = numbers(&step["path"]).collect();
        let label = path
            .last()
            .map(|&index| previous(path.len() - 1)["labels"][index].as_str().unwrap());
        let mut waiting = vec![(root, 1.0)];
        let mut fitting = Vec::new();
        while let Some((state, reach)) = waiting.pop() {
            let is_own = solved.game.turn(&state) == Turn::Player(player);
            if label.is_none_or(|label| {
                is_own && solved.game.infoset_label(&solved.game.infoset(&state)) == label
            }) {
                fitting.push((state, reach));
                continue;
            }
            waiting.extend(
                solved
                    .children(&state)
                    .into_iter()
                    .map(|(_, odds, next)| (next, reach * if is_own { 1.0 } else { odds })),
            );
        }
        let total: f64 = fitting.iter().map(|(_, reach)| reach).sum();
        if total > 0.0 {
            assert_shows(
                &step["values"],
                [fitting
                    .iter()
                    .map(|(state, reach)| reach * solved.value(state, player) / total)
                    .sum()],
            );
            label.into_iter().for_each(|_| {
                assert_shows(
                    &step["odds"],
                    solved.children(&fitting[0].0).iter().map(|child| child.1),
                )
            });
            checked[view] += 1;
        }
    }
    assert!(checked.iter().all(|&count| count >= 8), "{checked:?}");
}

#[test]
#[ignore = "needs Chromium and npm install"]
fn markup_in_a_game_stays_text() {
    let folder = Folder::new();
    folder.write("g.efg", MARKED_UP);
    let seen = drive(&folder, "g.efg");
    assert_eq!(seen["title"], "</title><!-- scripts --><b>");
    assert_eq!(
        (
            &seen["steps"][0]["labels"][0],
            &seen["steps"][0]["names"][0]
        ),
        (&json!("</script><img src=x>"), &json!("<b>One</b>"))
    );
}

/// A table's people, in the classes of the engine's game.
struct Seating(Vec<Seats>);

impl Seating {
    fn places(&self, people: Seats) -> Seats {
        let taken = self.0.iter().flat_map(|class| {
            (0..class.len()).map(move |rank| rank < class.intersection(people).len())
        });
        taken
            .enumerate()
            .filter(|(_, taken)| *taken)
            .map(|(place, _)| place)
            .collect()
    }
}

/// Follows real missions through the engine for one set of spies: its state, and the odds of the
/// results. It is `None` where the engine's game has no such results.
fn follow(
    solved: &Solved<Resistance>,
    missions: &[(Seats, bool)],
    spies: Seats,
) -> Option<(State, f64)> {
    let game = &solved.game;
    let mut weight = 1.0;
    let mut state = game.root();
    let mut seating = Seating(vec![Seats::all(game.table().players())]);
    for (&(team, failed), mission) in missions.iter().zip(game.table().missions()) {
        game.apply(&mut state, Action::Send(seating.places(team)));
        seating.0 = seating
            .0
            .iter()
            .flat_map(|class| [class.intersection(team), class.difference(team)])
            .collect();
        if game.turn(&state) == Turn::Chance {
            game.apply(&mut state, Action::Place(seating.places(spies)));
        }
        if game.turn(&state) == Turn::Player(SPIES) {
            let (_, odds, next) = solved.children(&state)[usize::from(failed)];
            (state, weight) = (next, weight * odds);
        } else if failed != (team.intersection(spies).len() >= mission.fails_needed()) {
            return None;
        }
    }
    Some((state, weight))
}

fn check_guide(players: usize) {
    let table = Table::official(players).unwrap();
    let (solved, steps) = Solved::explored(
        &format!("resistance:players={players}"),
        Resistance::new(table.clone()),
    );
    let sets: Vec<_> = Seats::all(players).subsets(table.spies()).collect();
    let mut met = [0; 4];
    for step in &steps {
        let missions: Vec<(Seats, bool)> = list(&step["missions"])
            .iter()
            .map(|mission| {
                (
                    numbers(&mission["team"]).collect(),
                    mission["failed"] == true,
                )
            })
            .collect();
        let (team, spies): (Seats, Seats) = (
            numbers(&step["team"]).collect(),
            numbers(&step["spies"]).collect(),
        );
        let tried = [&missions[..], &[(team, true)]].concat();
        let is_logical = |spies: Seats| {
            tried
                .iter()
                .zip(table.missions())
                .all(|(&(team, failed), mission)| {
                    !failed || team.intersection(spies).len() >= mission.fails_needed()
                })
        };
        assert_eq!(
            step["canFail"],
            if spies.is_empty() {
                sets.iter().copied().any(is_logical)
            } else {
                is_logical(spies)
            }
        );
        assert_eq!(
            step["named"][0].as_str().unwrap().starts_with("<img src=x"),
            team.contains(0)
        );

        let followed: Vec<_> = sets
            .iter()
            .filter_map(|&set| Some((set, follow(&solved, &missions, set)?)))
            .collect();
        let total: f64 = followed.iter().map(|(_, (_, weight))| weight).sum();
        let notices = step["notices"].to_string();
        assert_eq!(
            notices.contains("its spies never give"),
            total == 0.0,
            "{step}"
        );
        let Some((_, (state, _))) = followed.first().filter(|_| total > 0.0) else {
            met[0] += 1;
            continue;
        };
        let suspicion = |seat| {
            followed
                .iter()
                .filter(|(set, _)| set.contains(seat))
                .map(|(_, (_, weight))| weight / total)
                .sum()
        };
        assert_shows(&step["suspicion"], (0..players).map(suspicion));
        let record: Vec<_> = solved.game.infoset(state).missions().collect();
        let is_sent = |round: usize| {
            let teams = solved
                .form
                .policy(
                    &solved.profile[RESISTANCE],
                    &Infoset::new(record[..round].iter().copied(), None),
                )
                .unwrap();
            teams
                .iter()
                .any(|&(sent, odds)| sent == Action::Send(record[round].0) && odds > 0.0)
        };
        let by_the_book = (0..record.len()).all(is_sent);
        assert_eq!(notices.contains("a team went"), !by_the_book, "{step}");
        if !by_the_book {
            // The solution is arbitrary where its own teams never lead, so it is not shown as advice.
            assert!(
                list(&step["teams"]).is_empty() && step["chance"][0] == "Not known here",
                "{step}"
            );
            met[1] += 1;
            continue;
        }
        let mut teams: Vec<_> = solved
            .children(state)
            .into_iter()
            .map(|child| child.1)
            .filter(|&odds| odds > 0.0)
            .collect();
        teams.sort_by(|a, b| b.total_cmp(a));
        assert_shows(&step["teams"], teams);
        if spies.is_empty() {
            assert_shows(
                &step["chance"],
                [followed
                    .iter()
                    .map(|(_, (state, weight))| weight / total * solved.value(state, RESISTANCE))
                    .sum()],
            );
            met[2] += 1;
        } else if let Some((state, weight @ 1e-9..)) = follow(&solved, &missions, spies) {
            assert_shows(&step["chance"], [solved.value(&state, SPIES)]);
            let fails = follow(&solved, &tried, spies).map_or(0.0, |(_, then)| then / weight);
            let advice = step["advice"][0].as_str().unwrap();
            match advice.split_once("(Drawn: fail ") {
                Some((_, odds)) => assert_shows(&json!([odds.split(' ').next()]), [fails]),
                None => assert_eq!(
                    f64::from(u8::from(advice.starts_with("Fail"))),
                    fails,
                    "{step}"
                ),
            }
            met[3] += 1;
        }
    }
    assert!(met[0] + met[1] > 0 && met[2] > 5 && met[3] > 5, "{met:?}");

    // Ambrose, Gila and Laprade's Table 2. Under symmetry there is one first team, and chance then places the spies.
    let (team, _, sent) = solved.children(&solved.game.root())[0];
    assert_eq!(team, Action::Send(Seats::all(table.missions()[0].size())));
    assert_shows(
        &steps[0]["first"],
        solved
            .children(&sent)
            .iter()
            .map(|(_, _, placed)| solved.value(placed, SPIES)),
    );
}

#[test]
#[ignore = "needs Chromium and npm install"]
fn the_guide_shows_the_librarys_numbers_to_each_side() {
    // Eight players have a mission that needs two fails.
    [5, 8].into_iter().for_each(check_guide);
}
