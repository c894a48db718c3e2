//! Table logs of games that agents play by the real rules.

use subrosa_core::{Agent, Game, Observed, Play, Roles, Turn};
use subrosa_games::secret_hitler::{self as hitler, Hand, Policy};
use subrosa_games::{SecretHitler, VotingGame, voting};

/// A finished game. `notes` has each seat's secrets among the events, and `events` does not.
pub(crate) struct Written {
    pub(crate) events: Vec<String>,
    pub(crate) notes: Vec<String>,
    pub(crate) roles: Vec<String>,
}

pub(crate) trait Scribed: Observed + Roles {
    /// The lines for one move.
    fn lines(&self, before: &Self::State, action: Self::Action, drawn: &mut Hand) -> Vec<String>;
}

fn listed(seats: subrosa_games::Seats) -> String {
    if seats.is_empty() {
        "none".to_owned()
    } else {
        seats.to_string()
    }
}

impl Scribed for VotingGame {
    fn lines(&self, before: &voting::State, action: voting::Action, _: &mut Hand) -> Vec<String> {
        use voting::Observation;
        let Turn::Player(seat) = self.turn(before) else {
            return Vec::new();
        };
        let number = seat + 1;
        match self.observe(before, action, seat).unwrap() {
            Observation::Proposal(team) => vec![format!("{number} proposes {team}")],
            Observation::Vote { approvals, .. } => {
                let line = approvals.map(|seats| format!("approve {}", listed(seats)));
                line.into_iter().collect()
            }
            Observation::Card { fails, .. } => {
                let note = format!("{number} plays {}", self.action_label(action));
                let result = fails.map(|fails| format!("fails {fails}"));
                [note].into_iter().chain(result).collect()
            }
            Observation::Inspection(target, is_evil) => {
                let side = if is_evil.unwrap() { "evil" } else { "good" };
                vec![
                    format!("{number} inspects {}", target + 1),
                    format!("{number} sees {} {side}", target + 1),
                ]
            }
            Observation::Assassination(target) => {
                vec![format!("{number} assassinates {}", target + 1)]
            }
            other => panic!("{other:?}"),
        }
    }
}

impl Scribed for SecretHitler {
    fn lines(
        &self,
        before: &hitler::State,
        action: hitler::Action,
        drawn: &mut Hand,
    ) -> Vec<String> {
        use hitler::{Action, Observation};
        let president = before.president() + 1;
        let mut lines = match action {
            Action::Ja | Action::Nein => match self.observe(before, action, 0) {
                Some(Observation::Vote { ja: Some(ja), .. }) => vec![format!("ja {}", listed(ja))],
                _ => Vec::new(),
            },
            Action::Draw(hand) => {
                *drawn = hand;
                vec![format!("{president} holds {hand}")]
            }
            Action::Discard(card, _) => {
                drawn.liberal -= u8::from(card == Policy::Liberal);
                drawn.fascist -= u8::from(card == Policy::Fascist);
                vec![
                    format!("{president} passes {drawn}"),
                    format!("{} holds {drawn}", before.chancellor() + 1),
                ]
            }
            Action::Peek(_) => vec![
                action
                    .to_string()
                    .replace("peek", &format!("{president} peeks")),
            ],
            Action::Nominate(seat) => vec![format!("{president} nominates {}", seat + 1)],
            Action::SpecialElection(seat) => vec![format!("{president} elects {}", seat + 1)],
            Action::Execute(seat) => vec![format!("{president} executes {}", seat + 1)],
            Action::Investigate(seat) => vec![
                format!("{president} investigates {}", seat + 1),
                format!(
                    "{president} sees {} {}",
                    seat + 1,
                    before.role(seat.into()).party()
                ),
            ],
            Action::Enact(..) | Action::Chaos(_) => vec![action.to_string()],
            Action::Veto => vec!["veto proposed".to_owned()],
            Action::AcceptVeto => vec!["veto accepted".to_owned()],
            Action::RefuseVeto => vec!["veto refused".to_owned()],
            _ => Vec::new(),
        };
        let mut after = *before;
        self.apply(&mut after, action);
        match self.ending(&after).as_str() {
            "hitler-elected" => lines.push("hitler elected".to_owned()),
            "hitler-killed" => lines.push("hitler executed".to_owned()),
            _ => {}
        }
        lines
    }
}

pub(crate) fn write<G: Scribed>(game: &G, agent: &(impl Agent<G> + Clone), seed: u64) -> Written {
    let mut agents = vec![agent.clone(); game.num_players()];
    let mut play = Play::new(game, seed);
    while let Some(seat) = play.next_seat().unwrap() {
        play.ask(&mut agents[seat]).unwrap();
    }
    let mut state = game.root();
    let mut drawn = Hand::default();
    let mut notes = Vec::new();
    for &action in play.moves() {
        notes.extend(game.lines(&state, action, &mut drawn));
        game.apply(&mut state, action);
    }
    let is_public = |line: &&String| {
        let verbs = [" plays ", " sees ", " holds ", " passes ", " peeks "];
        !verbs.iter().any(|verb| line.contains(verb))
    };
    Written {
        events: notes.iter().filter(is_public).cloned().collect(),
        notes,
        roles: (0..game.num_players())
            .map(|seat| game.role(&state, seat))
            .collect(),
    }
}
