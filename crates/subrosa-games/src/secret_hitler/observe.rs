//! What each seat sees in Secret Hitler, and the names of its sides and endings.

use subrosa_core::{Game, Observed, Roles, View};

use super::state::{Ending, Phase};
use super::{Action, Observation, Role, SecretHitler, State};

impl Observed for SecretHitler {
    type Observation = Observation;

    fn narrate(&self, view: &View<Self>) -> Vec<String> {
        self.tell(view)
    }

    #[inline(always)]
    fn observe(&self, state: &State, action: Action, seat: usize) -> Option<Observation> {
        let is = |other: u8| seat == usize::from(other);
        let after = || {
            let mut next = *state;
            self.apply(&mut next, action);
            next
        };
        Some(match action {
            Action::Ja | Action::Nein => {
                let ja = if action == Action::Ja {
                    state.ja.with(state.mover.into())
                } else {
                    state.ja
                };
                Observation::Vote {
                    own: is(state.mover).then_some(action),
                    ja: state.alive.after(state.mover).is_none().then_some(ja),
                }
            }
            Action::Deal(_) if state.mover + 1 == self.players && seat < self.num_players() => {
                let dealt = after();
                Observation::Role {
                    role: dealt.role(seat),
                    team: dealt.team_known_to(seat),
                }
            }
            Action::Deal(_) => Observation::Deal,
            Action::Draw(hand) => Observation::Draw(is(state.president).then_some(hand)),
            Action::Discard(..) if !is(state.president) => {
                Observation::Pass(is(state.chancellor).then(|| after().hand))
            }
            Action::Enact(policy, _) if !is(state.chancellor) => Observation::Enact(policy),
            Action::Peek(top) => Observation::Peek(is(state.president).then_some(top)),
            Action::Investigate(target) => Observation::Investigate(
                target,
                is(state.president).then(|| state.role(target.into()).party()),
            ),
            _ => Observation::Move(action),
        })
    }
}

impl Roles for SecretHitler {
    fn sides(&self) -> Vec<String> {
        vec!["liberals".to_owned(), "fascists".to_owned()]
    }

    fn side(&self, state: &State, seat: usize) -> String {
        self.sides()
            .swap_remove((state.role(seat) != Role::Liberal).into())
    }

    fn role(&self, state: &State, seat: usize) -> String {
        state.role(seat).to_string()
    }

    fn ending(&self, state: &State) -> String {
        match state.phase {
            Phase::Over(Ending::HitlerElected) => "hitler-elected",
            Phase::Over(Ending::FascistPolicies) => "fascist-policies",
            Phase::Over(Ending::LiberalPolicies) => "liberal-policies",
            Phase::Over(Ending::HitlerKilled) => "hitler-killed",
            _ => "unfinished",
        }
        .to_owned()
    }
}
