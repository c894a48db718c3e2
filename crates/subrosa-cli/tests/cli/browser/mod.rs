//! The explorer's pages in Chromium, against the library. `.ci/run` installs what these need.

mod mediator;
mod review;

use std::process::Command;

use serde_json::{Value, json};
use subrosa::formats::Solution;
use subrosa::games::resistance::{Action, Infoset, RESISTANCE, SPIES, State, Table};
use subrosa::games::{Kuhn, Resistance, Seats};
use subrosa::{Compiled, Game, Strategy, Turn, compile, moves};

use crate::Folder;
use crate::explore::MARKED_UP;

/// A shown figure is rounded to a tenth of a percent.
const TOLERANCE: f64 = 0.0011;

struct Solved<G: Game> {
    game: G,
    form: Compiled<G>,
    profile: Vec<Strategy<f64>>,
}

struct Child<G: Game> {
    action: G::Action,
    probability: f64,
    state: G::State,
}

/// Clicks through the page of `source`, and returns what it showed.
fn drive(folder: &Folder, source: &str) -> Value {
    folder.run(&format!("explore {source} --out page.html"), 0);
    drive_page(folder)
}

/// The same for a `page.html` that is already there.
fn drive_page(folder: &Folder) -> Value {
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
        let steps = list(&drive(&folder, "s.json")["steps"]).to_vec();
        let solved = Self {
            game,
            form,
            profile,
        };
        (solved, steps)
    }

    fn children(&self, state: &G::State) -> Vec<Child<G>> {
        let weighted = match self.game.turn(state) {
            Turn::Player(player) => {
                let infoset = self.game.infoset(state);
                self.form.policy(&self.profile[player], &infoset).unwrap()
            }
            _ => moves(&self.game, state)
                .into_iter()
                .map(|(action, probability)| (action, probability.to_f64()))
                .collect(),
        };
        let child = |(action, probability)| {
            let mut state = state.clone();
            self.game.apply(&mut state, action);
            Child {
                action,
                probability,
                state,
            }
        };
        weighted.into_iter().map(child).collect()
    }

    fn probabilities(&self, state: &G::State) -> Vec<f64> {
        let children = self.children(state).into_iter();
        children.map(|child| child.probability).collect()
    }

    fn value(&self, state: &G::State, player: usize) -> f64 {
        if self.game.turn(state) == Turn::Terminal {
            return self.game.payoff(state, player).to_f64();
        }
        self.children(state)
            .iter()
            .filter(|child| child.probability > 0.0)
            .map(|child| child.probability * self.value(&child.state, player))
            .sum()
    }

    /// The states of `player`'s set with this name, and the probability of the others' moves.
    fn states_of(&self, player: usize, name: &str) -> Vec<(G::State, f64)> {
        let mut found = Vec::new();
        let mut waiting = vec![(self.game.root(), 1.0)];
        while let Some((state, reach)) = waiting.pop() {
            let is_own = self.game.turn(&state) == Turn::Player(player);
            let name_here = || self.game.infoset_name(player, &self.game.infoset(&state));
            if is_own && name_here().as_deref() == Some(name) {
                found.push((state, reach));
                continue;
            }
            for child in self.children(&state) {
                let factor = if is_own { 1.0 } else { child.probability };
                waiting.push((child.state, reach * factor));
            }
        }
        found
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
    let figure = |text: &Value| {
        let text = text.as_str().unwrap();
        let number: f64 = text.trim_matches(['<', '>', '%']).parse().unwrap();
        if text.ends_with('%') {
            number / 100.0
        } else {
            number
        }
    };
    let shown: Vec<_> = list(shown).iter().map(figure).collect();
    let expected: Vec<_> = expected.into_iter().collect();
    let are_near = shown
        .iter()
        .zip(&expected)
        .all(|(a, b)| (a - b).abs() < TOLERANCE);
    assert!(
        shown.len() == expected.len() && are_near,
        "{shown:?} against {expected:?}"
    );
}

fn check_onlookers_view(solved: &Solved<Kuhn>, step: &Value) {
    let mut state = solved.game.root();
    let mut reach = 1.0;
    for index in numbers(&step["path"]) {
        let child = solved.children(&state).swap_remove(index);
        state = child.state;
        reach *= child.probability;
    }
    assert_shows(&step["probabilities"], solved.probabilities(&state));
    let values = [0, 1].map(|player| solved.value(&state, player));
    assert_shows(&step["values"], values);
    assert_eq!(list(&step["notices"]).is_empty(), reach > 0.0);
}

/// Returns whether there was anything to check: a step to the root, or to a set that is reached.
fn check_players_view(solved: &Solved<Kuhn>, player: usize, step: &Value, steps: &[Value]) -> bool {
    let Some((last, before)) = list(&step["path"]).split_last() else {
        assert_shows(&step["values"], [solved.value(&solved.game.root(), player)]);
        return true;
    };
    let is_previous =
        |other: &&Value| other["view"] == step["view"] && list(&other["path"]) == before;
    let previous = steps.iter().find(is_previous).unwrap();
    let name = &previous["labels"][last.as_u64().unwrap() as usize];
    let states = solved.states_of(player, name.as_str().unwrap());
    let total: f64 = states.iter().map(|(_, reach)| reach).sum();
    if total == 0.0 {
        return false;
    }
    let share = |(state, reach): &(_, f64)| reach / total * solved.value(state, player);
    assert_shows(&step["values"], [states.iter().map(share).sum()]);
    assert_shows(&step["probabilities"], solved.probabilities(&states[0].0));
    true
}

#[test]
#[ignore = "needs Chromium and npm install"]
fn each_view_of_a_tree_shows_the_librarys_numbers() {
    let (solved, steps) = Solved::explored("kuhn", Kuhn::default());
    let mut checked = [0; 3];
    for step in &steps {
        let view = step["view"].as_u64().unwrap() as usize;
        if view == 0 {
            check_onlookers_view(&solved, step);
        } else if !check_players_view(&solved, view - 1, step, &steps) {
            continue;
        }
        checked[view] += 1;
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
    assert_eq!(seen["steps"][0]["labels"][0], "</script><img src=x>");
    assert_eq!(seen["steps"][0]["names"][0], "<b>One</b>");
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

/// Follows real missions through the engine for one set of spies: its state, and the probability
/// of the results. It is `None` where the engine's game has no such results.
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
            let child = solved.children(&state).swap_remove(usize::from(failed));
            state = child.state;
            weight *= child.probability;
        } else if failed != (team.intersection(spies).len() >= mission.fails_needed()) {
            return None;
        }
    }
    Some((state, weight))
}

/// What the driver had entered on the guide at one step.
struct Entered {
    missions: Vec<(Seats, bool)>,
    team: Seats,
    /// Empty in the Resistance's view.
    spies: Seats,
}

impl Entered {
    fn at(step: &Value) -> Self {
        let mission = |mission: &Value| {
            let team = numbers(&mission["team"]).collect();
            (team, mission["failed"] == true)
        };
        Self {
            missions: list(&step["missions"]).iter().map(mission).collect(),
            team: numbers(&step["team"]).collect(),
            spies: numbers(&step["spies"]).collect(),
        }
    }

    /// The missions, if the team that is ticked fails too.
    fn with_a_fail(&self) -> Vec<(Seats, bool)> {
        [&self.missions[..], &[(self.team, true)]].concat()
    }

    /// Whether these spies could have caused every fail so far, and one more.
    fn could_fail(&self, table: &Table, spies: Seats) -> bool {
        let mut missions = self.with_a_fail().into_iter().zip(table.missions());
        missions.all(|((team, failed), mission)| {
            !failed || team.intersection(spies).len() >= mission.fails_needed()
        })
    }
}

/// The kind of position that a step of the guide was checked as.
#[derive(Clone, Copy, PartialEq)]
enum Checked {
    OffThePath,
    ForTheResistance,
    ForTheSpies,
    ForImpossibleSpies,
}

/// Whether the solution sends every team that led to `state`.
fn is_by_the_book(solved: &Solved<Resistance>, state: &State) -> bool {
    let record: Vec<_> = solved.game.infoset(state).missions().collect();
    record.iter().enumerate().all(|(round, &(team, _))| {
        let infoset = Infoset::new(record[..round].iter().copied(), None);
        let teams = solved
            .form
            .policy(&solved.profile[RESISTANCE], &infoset)
            .unwrap();
        teams
            .iter()
            .any(|&(sent, probability)| sent == Action::Send(team) && probability > 0.0)
    })
}

fn check_step(solved: &Solved<Resistance>, step: &Value) -> Checked {
    let table = solved.game.table();
    let entered = Entered::at(step);
    let sets: Vec<_> = Seats::all(table.players()).subsets(table.spies()).collect();
    let can_fail = if entered.spies.is_empty() {
        sets.iter().any(|&spies| entered.could_fail(table, spies))
    } else {
        entered.could_fail(table, entered.spies)
    };
    assert_eq!(step["canFail"], can_fail);
    let starts_with_markup = step["named"][0].as_str().unwrap().starts_with("<img src=x");
    assert_eq!(starts_with_markup, entered.team.contains(0));

    let mut suspects = Vec::new();
    for spies in sets {
        if let Some((state, weight)) = follow(solved, &entered.missions, spies) {
            suspects.push((spies, state, weight));
        }
    }
    let total: f64 = suspects.iter().map(|(.., weight)| weight).sum();
    let notices = step["notices"].to_string();
    assert_eq!(
        notices.contains("its spies never give"),
        total == 0.0,
        "{step}"
    );
    if total == 0.0 {
        return Checked::OffThePath;
    }
    let suspicion = |seat| {
        let with_seat = suspects.iter().filter(|(spies, ..)| spies.contains(seat));
        with_seat.map(|(.., weight)| weight / total).sum()
    };
    assert_shows(&step["suspicion"], (0..table.players()).map(suspicion));

    let (_, state, _) = &suspects[0];
    let by_the_book = is_by_the_book(solved, state);
    assert_eq!(notices.contains("a team went"), !by_the_book, "{step}");
    if !by_the_book {
        // The solution is arbitrary where its own teams never lead, so it is not shown as advice.
        assert!(list(&step["teams"]).is_empty(), "{step}");
        assert_eq!(step["chance"][0], "Not known here");
        return Checked::OffThePath;
    }
    let mut teams = solved.probabilities(state);
    teams.retain(|&probability| probability > 0.0);
    teams.sort_by(|a, b| b.total_cmp(a));
    assert_shows(&step["teams"], teams);
    if !entered.spies.is_empty() {
        return check_spies_advice(solved, &entered, step);
    }
    let share = |(_, state, weight): &(_, _, f64)| weight / total * solved.value(state, RESISTANCE);
    assert_shows(&step["chance"], [suspects.iter().map(share).sum()]);
    Checked::ForTheResistance
}

fn check_spies_advice(solved: &Solved<Resistance>, entered: &Entered, step: &Value) -> Checked {
    let Some((state, weight @ 1e-9..)) = follow(solved, &entered.missions, entered.spies) else {
        return Checked::ForImpossibleSpies;
    };
    assert_shows(&step["chance"], [solved.value(&state, SPIES)]);
    let failed = follow(solved, &entered.with_a_fail(), entered.spies);
    let fails = failed.map_or(0.0, |(_, then)| then / weight);
    let advice = step["advice"][0].as_str().unwrap();
    if let Some((_, rest)) = advice.split_once("(Drawn: fail ") {
        assert_shows(&json!([rest.split(' ').next()]), [fails]);
    } else {
        assert_eq!(f64::from(advice.starts_with("Fail")), fails, "{step}");
    }
    Checked::ForTheSpies
}

fn check_guide(players: usize, flags: &str) {
    let table = Table::official(players).unwrap();
    let name = format!("resistance:players={players} {flags}");
    let (solved, steps) = Solved::explored(&name, Resistance::new(table.clone()));
    let checked: Vec<_> = steps.iter().map(|step| check_step(&solved, step)).collect();
    let count = |kind| checked.iter().filter(|&&found| found == kind).count();
    assert!(count(Checked::OffThePath) > 0);
    assert!(count(Checked::ForTheResistance) > 5 && count(Checked::ForTheSpies) > 5);

    // Ambrose, Gila and Laprade's Table 2. Under symmetry there is one first team, and chance then
    // places the spies.
    let sent = solved.children(&solved.game.root()).swap_remove(0);
    let first_seats = Seats::all(table.missions()[0].size());
    assert_eq!(sent.action, Action::Send(first_seats));
    let placings = solved.children(&sent.state);
    let values = placings
        .iter()
        .map(|placed| solved.value(&placed.state, SPIES));
    assert_shows(&steps[0]["first"], values);
}

#[test]
#[ignore = "needs Chromium and npm install"]
fn the_guide_shows_the_librarys_numbers_to_each_side() {
    check_guide(5, "");
    check_guide(6, "--against uniform");
    // Eight players have a mission that needs two fails.
    check_guide(8, "");
}
