//! The mediator's page, which finds relabellings by its own means, against `Orbits::locate`.

use serde_json::Value;
use subrosa::adapters::Orbits;
use subrosa::games::Seats;
use subrosa::games::mediated::{Action, Infoset, MEDIATOR, MediatedAvalon, Report};
use subrosa::games::resistance::Table;
use subrosa::games::voting::Role;
use subrosa::{Game, Turn, moves};

use super::{Solved, assert_shows, list, numbers};

/// What the driver had entered at one step, in the library's words.
struct Entered {
    reports: Vec<(usize, String, Seats)>,
    missions: Vec<(String, bool)>,
}

impl Entered {
    fn at(step: &Value) -> Self {
        let report = |report: &Value| {
            let seat = report["seat"].as_u64().unwrap() as usize;
            let role = report["role"].as_str().unwrap().to_owned();
            (seat, role, numbers(&report["sees"]).collect())
        };
        let mut reports: Vec<_> = list(&step["reports"]).iter().map(report).collect();
        reports.sort();
        let mission = |mission: &Value| (team_of(&mission["team"]), mission["failed"] == true);
        let missions = list(&step["missions"]).iter().map(mission).collect();
        Self { reports, missions }
    }

    fn begins_with(&self, known: &Infoset) -> bool {
        let words = |report: Report| (report.seat(), report.role().to_string(), report.sees());
        let missions = known.missions();
        let missions = missions.map(|(team, failed)| (team.to_string(), failed));
        known.reports().iter().map(words).eq(self.reports.clone())
            && self.missions.starts_with(&missions.collect::<Vec<_>>())
    }

    /// Moves of the whole game after which the mediator knows just this.
    fn history(&self, game: &MediatedAvalon) -> Option<Vec<Action>> {
        let mut waiting = vec![(game.root(), Vec::new())];
        while let Some((state, history)) = waiting.pop() {
            if game.turn(&state) == Turn::Player(MEDIATOR) {
                let known = game.infoset(&state);
                if !self.begins_with(&known) {
                    continue;
                }
                if known.missions().len() == self.missions.len() {
                    return Some(history);
                }
            }
            for (action, _) in moves(game, &state) {
                let mut next = state;
                game.apply(&mut next, action);
                waiting.push((next, [&history[..], &[action]].concat()));
            }
        }
        None
    }
}

fn team_of(shown: &Value) -> String {
    shown.as_str().unwrap().replace(' ', "")
}

/// Checks one step, and returns whether it had teams to show.
fn check_step(solved: &Solved<Orbits<MediatedAvalon>>, step: &Value) -> bool {
    let Some(history) = Entered::at(step).history(solved.game.inner()) else {
        assert!(list(&step["teams"]).is_empty(), "{step}");
        let is_over = step["heading"][0].as_str().unwrap().contains("wins");
        assert_eq!(list(&step["notices"]).is_empty(), is_over, "{step}");
        return false;
    };
    let location = solved.game.locate(&history).unwrap().unwrap();
    let set = solved.form.find(MEDIATOR, location.infoset()).unwrap();
    let mut policy = location.spread(solved.profile[MEDIATOR].at(&solved.form, set));
    policy.retain(|&(_, probability)| probability > 0.0);
    let probability_of = |shown: &Value| {
        let is_shown = |action| {
            matches!(action, Action::Send(team) | Action::Trust(team)
                if team.to_string() == team_of(shown))
        };
        let mut policy = policy.iter();
        policy.find(|&&(action, _)| is_shown(action)).unwrap().1
    };
    assert_eq!(list(&step["teams"]).len(), policy.len(), "{step}");
    let expected = list(&step["teams"]).iter().map(probability_of);
    assert_shows(&step["probabilities"], expected);
    true
}

#[test]
#[ignore = "needs Chromium and npm install"]
fn the_mediators_teams_are_shown_for_reports_in_any_labelling() {
    let table = Table::official(5).unwrap().first_missions(3).unwrap();
    for (names, roles) in [
        ("mordred", &[Role::Mordred][..]),
        ("percival-morgana", &[Role::Percival, Role::Morgana]),
    ] {
        let game = Orbits::new(MediatedAvalon::new(table.clone(), roles).unwrap()).unwrap();
        let name = format!("avalon-mediated:rounds=3,roles={names}");
        let (solved, steps) = Solved::explored(&name, game);
        let shown = steps.iter().filter(|step| check_step(&solved, step));
        assert!((10..steps.len()).contains(&shown.count()));
    }
}
