//! A seat's view of the voting game, told to a person.

use subrosa_core::View;

use super::{Fifth, Observation, Role, VotingGame};
use crate::Seats;

fn introduce(game: &VotingGame, role: Role, seen: Seats) -> String {
    let shown = match role {
        _ if seen.is_empty() => String::new(),
        Role::Merlin => format!(" You see these evil seats: {seen}."),
        Role::Percival => format!(" Merlin is among these seats: {seen}."),
        _ => format!(" You see these seats on your side: {seen}."),
    };
    let side = if role.is_evil() { "evil" } else { "good" };
    format!(
        "Your role is {role}, which is {side}; {} of the {} seats are evil.{shown}",
        game.table.spies(),
        game.roles.len()
    )
}

impl VotingGame {
    pub(super) fn tell(&self, view: &View<Self>) -> Vec<String> {
        let (players, mut lines) = (self.roles.len(), Vec::new());
        let (mut proposals, mut attempt, mut score) = (0, 0, [0; 2]);
        let announce = |[passes, fails]: [usize; 2]| {
            let mission = self
                .table
                .missions()
                .get(passes + fails)
                .filter(|_| passes.max(fails) < self.table.majority())?;
            let needs = if mission.fails_needed() > 1 {
                ", and needs two fail cards"
            } else {
                ""
            };
            Some(format!(
                "Mission {} takes {} players{needs}.",
                passes + fails + 1,
                mission.size()
            ))
        };
        for &observation in view.observations() {
            match observation {
                Observation::Role(role, seen) => lines.extend(
                    [introduce(self, role, seen)]
                        .into_iter()
                        .chain(announce(score)),
                ),
                Observation::Proposal(team) => {
                    let forced = if attempt == 4 && self.fifth == Fifth::Forced {
                        " It goes without a vote."
                    } else {
                        ""
                    };
                    lines.push(format!(
                        "Seat {} proposes {team} (proposal {} of 5).{forced}",
                        proposals % players + 1,
                        attempt + 1
                    ));
                    (proposals, attempt) = (proposals + 1, attempt + 1);
                }
                Observation::Vote {
                    approvals: Some(approvals),
                    ..
                } => {
                    let result = if 2 * approvals.len() > players {
                        "The team goes"
                    } else {
                        "The team is rejected"
                    };
                    lines.push(format!(
                        "{result}. {}",
                        approvals.against(Seats::all(players))
                    ));
                }
                Observation::Card {
                    fails: Some(cards), ..
                } => {
                    let failed = usize::from(cards)
                        >= self.table.missions()[score[0] + score[1]].fails_needed();
                    score[usize::from(failed)] += 1;
                    let result = if failed { "fails" } else { "passes" };
                    lines.push(format!(
                        "The mission {result}. Fail cards: {cards}. So far {} passed and {} failed.",
                        score[0], score[1]
                    ));
                    lines.extend(announce(score));
                    attempt = 0;
                }
                Observation::Assassination(seat) => {
                    lines.push(format!("The assassin names seat {} as Merlin.", seat + 1))
                }
                _ => {}
            }
        }
        lines
    }
}
