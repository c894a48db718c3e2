//! A seat's view of Secret Hitler, told to a person.

use subrosa_core::{Drawable, Game, Random, View};

use super::cards::letters;
use super::{Action, FASCIST_GOAL, LIBERAL_GOAL, Observation, SecretHitler, State, TRACKER_LIMIT};

/// What a seat saw of a move from `before` to `after`. Only the public part of those is used.
fn describe(observation: Observation, before: &State, after: &State) -> Option<String> {
    let president = format!("President {}", before.president + 1);
    let chancellor = format!("Chancellor {}", before.chancellor + 1);
    let board = format!(
        "The board has {} of {LIBERAL_GOAL} liberal and {} of {FASCIST_GOAL} fascist policies.",
        after.enacted.liberal, after.enacted.fascist
    );
    Some(match observation {
        Observation::Role { role, team: None } => format!("Your role is {role}."),
        Observation::Role {
            role,
            team: Some((fascists, hitler)),
        } => format!(
            "Your role is {role}. Hitler is seat {}, and the fascists besides Hitler are: \
             {fascists}.",
            hitler + 1
        ),
        Observation::Vote { ja: Some(ja), .. } if before.is_majority(ja) => {
            format!("The government is elected. {}", ja.against(before.alive))
        }
        Observation::Vote { ja: Some(ja), .. } => format!(
            "The vote fails, and the tracker is at {} of {TRACKER_LIMIT}. {}",
            after.tracker,
            ja.against(before.alive)
        ),
        Observation::Draw(Some(hand)) => format!("You draw {hand}."),
        Observation::Pass(Some(hand)) => format!("{president} passes you {hand}."),
        Observation::Enact(policy) | Observation::Move(Action::Enact(policy, _)) => {
            format!("{chancellor} enacts a {policy} policy. {board}")
        }
        Observation::Peek(Some(top)) => {
            format!("You peek at the deck. From the top: {}.", letters(top))
        }
        Observation::Peek(None) => format!("{president} peeks at the deck."),
        Observation::Investigate(seat, None) => {
            format!("{president} investigates seat {}.", seat + 1)
        }
        Observation::Investigate(seat, Some(party)) => {
            format!("You investigate seat {}, whose party is {party}.", seat + 1)
        }
        Observation::Move(action) => match action {
            Action::Nominate(seat) => format!("{president} nominates seat {}.", seat + 1),
            Action::Chaos(policy) => {
                format!("Chaos enacts a {policy} policy from the deck. {board}")
            }
            Action::Shuffle => "The discards are shuffled into the deck.".to_owned(),
            Action::Discard(policy, _) => format!("You discard {}.", letters([policy])),
            Action::Veto => format!("{chancellor} proposes a veto."),
            Action::AcceptVeto => {
                format!(
                    "{president} accepts it, and the tracker is at {} of {TRACKER_LIMIT}.",
                    after.tracker
                )
            }
            Action::RefuseVeto => format!("{president} refuses it."),
            Action::SpecialElection(seat) => {
                format!("{president} names seat {} as the next president.", seat + 1)
            }
            Action::Execute(seat) => format!("{president} executes seat {}.", seat + 1),
            _ => return None,
        },
        _ => return None,
    })
}

impl SecretHitler {
    /// Tells a view by playing a history that fits it, since any such shows who held each office.
    pub(super) fn tell(&self, view: &View<Self>) -> Vec<String> {
        let mut state = self.root();
        let mut moves = Vec::new();
        self.draw(&self.belief(view), &mut Random::new(0), Some(&mut moves));
        let mut lines = Vec::new();
        for (action, &observation) in moves.into_iter().zip(view.observations()) {
            let before = state;
            self.apply(&mut state, action);
            lines.extend(describe(observation, &before, &state));
        }
        lines
    }
}
