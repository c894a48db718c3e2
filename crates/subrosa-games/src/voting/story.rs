//! A seat's view of the voting game, told to a person.

use subrosa_core::View;

use super::{Fifth, Observation, PROPOSALS, Role, VotingGame};
use crate::Seats;

fn introduce(game: &VotingGame, role: Role, seen: Seats) -> String {
    let shown = match role {
        _ if seen.is_empty() => String::new(),
        Role::Merlin => format!(" You see these evil seats: {seen}."),
        Role::Percival if !game.roles.contains(&Role::Merlin) => {
            format!(" Morgana is seat {seen}.")
        }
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

/// The lines of a story so far, and the counts that the next ones need.
struct Story<'g> {
    game: &'g VotingGame,
    lines: Vec<String>,
    proposals: usize,
    proposals_this_round: usize,
    passes: usize,
    fails: usize,
    /// The seat that holds the Lady of the Lake, from 1.
    holder: usize,
}

impl Story<'_> {
    /// Announces the next mission, if there is one.
    fn announce(&mut self) {
        let table = &self.game.table;
        let round = self.passes + self.fails;
        if self.passes.max(self.fails) < table.majority()
            && let Some(mission) = table.missions().get(round)
        {
            let size = mission.size();
            let needs = if mission.fails_needed() > 1 {
                ", and needs two fail cards"
            } else {
                ""
            };
            let line = format!("Mission {} takes {size} players{needs}.", round + 1);
            self.lines.push(line);
        }
    }

    fn proposal(&mut self, team: Seats) {
        let leader = self.proposals % self.game.roles.len() + 1;
        self.proposals += 1;
        self.proposals_this_round += 1;
        let number = self.proposals_this_round;
        let mut line = format!("Seat {leader} proposes {team} (proposal {number} of {PROPOSALS}).");
        if number == usize::from(PROPOSALS) && self.game.fifth == Fifth::Forced {
            line += " It goes without a vote.";
        }
        self.lines.push(line);
    }

    fn vote(&mut self, approvals: Seats) {
        let players = self.game.roles.len();
        let result = if 2 * approvals.len() > players {
            "goes"
        } else {
            "is rejected"
        };
        let votes = approvals.against(Seats::all(players));
        self.lines.push(format!("The team {result}. {votes}"));
    }

    fn inspection(&mut self, target: u8, is_evil: Option<bool>) {
        let target = usize::from(target) + 1;
        self.lines.push(match is_evil {
            Some(true) => format!("The Lady of the Lake shows you that seat {target} is evil."),
            Some(false) => format!("The Lady of the Lake shows you that seat {target} is good."),
            None => format!(
                "Seat {} inspects seat {target} with the Lady of the Lake.",
                self.holder
            ),
        });
        self.holder = target;
    }

    fn mission(&mut self, cards: usize) {
        let mission = self.game.table.missions()[self.passes + self.fails];
        let result = if cards >= mission.fails_needed() {
            self.fails += 1;
            "fails"
        } else {
            self.passes += 1;
            "passes"
        };
        self.lines.push(format!(
            "The mission {result}. Fail cards: {cards}. So far {} passed and {} failed.",
            self.passes, self.fails
        ));
        self.proposals_this_round = 0;
        self.announce();
    }
}

impl VotingGame {
    pub(super) fn tell(&self, view: &View<Self>) -> Vec<String> {
        let mut story = Story {
            game: self,
            lines: Vec::new(),
            proposals: 0,
            proposals_this_round: 0,
            passes: 0,
            fails: 0,
            holder: self.roles.len(),
        };
        for &observation in view.observations() {
            match observation {
                Observation::Role(role, seen) => {
                    story.lines.push(introduce(self, role, seen));
                    story.announce();
                }
                Observation::Proposal(team) => story.proposal(team),
                Observation::Vote {
                    approvals: Some(approvals),
                    ..
                } => story.vote(approvals),
                Observation::Card {
                    fails: Some(cards), ..
                } => story.mission(cards.into()),
                Observation::Inspection(target, is_evil) => story.inspection(target, is_evil),
                Observation::Assassination(seat) => {
                    let line = format!("The assassin names seat {} as Merlin.", seat + 1);
                    story.lines.push(line);
                }
                _ => {}
            }
        }
        story.lines
    }
}
