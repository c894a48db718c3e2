//! One legislative session: the government's choices and claims, and the features of each.

use subrosa_games::SecretHitler;
use subrosa_games::secret_hitler::{Hand, Policy, Role, State};

use super::deal::knows_team;
use super::world::World;
use crate::log::event::{Secret, size};
use crate::model::{Decider, Habit, Witness, features};

/// With this many fascist policies on the board, a government may veto.
const VETO_ZONE: u8 = 5;

/// What is public of a session.
#[derive(Clone, Copy, Debug)]
pub(super) struct Session {
    game: SecretHitler,
    pub(super) president: usize,
    pub(super) chancellor: usize,
    /// The board before it.
    enacted: Hand,
    is_first: bool,
    pub(super) policy: Option<Policy>,
    /// The liberal cards that each claims to have held.
    pub(super) presidents_claim: Option<u8>,
    pub(super) chancellors_claim: Option<u8>,
    pub(super) has_peek_claim: bool,
}

/// One decision in a session. A claim is a number of liberal cards.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Discard,
    /// Whether the chancellor proposed a veto, and whether the president accepted it.
    Veto(bool),
    Answer(bool),
    Enactment(Policy),
    PresidentsClaim(u8),
    ChancellorsClaim(u8),
    PeekClaim(u8),
}

/// The roles of the president and the chancellor.
pub(super) type Government = [Role; 2];

impl Session {
    pub(super) fn new(game: SecretHitler, state: &State, is_first: bool) -> Self {
        Self {
            game,
            president: state.president(),
            chancellor: state.chancellor(),
            enacted: state.enacted(),
            is_first,
            policy: None,
            presidents_claim: None,
            chancellors_claim: None,
            has_peek_claim: false,
        }
    }

    pub(super) fn allows_veto(&self) -> bool {
        self.enacted.fascist == VETO_ZONE
    }

    /// The step that a claim is, if it is about cards.
    pub(super) fn claim(&self, seat: usize, secret: Secret) -> Option<Step> {
        match secret {
            Secret::Hand(hand) if seat == self.president => {
                Some(Step::PresidentsClaim(hand.liberal))
            }
            Secret::Hand(hand) => Some(Step::ChancellorsClaim(hand.liberal)),
            Secret::Peek(top) => Some(Step::PeekClaim(top.into_iter().collect::<Hand>().liberal)),
            _ => None,
        }
    }

    pub(super) fn record(&mut self, step: Step) {
        match step {
            Step::Enactment(policy) => self.policy = Some(policy),
            Step::PresidentsClaim(claim) => self.presidents_claim = Some(claim),
            Step::ChancellorsClaim(claim) => self.chancellors_claim = Some(claim),
            Step::PeekClaim(_) => self.has_peek_claim = true,
            Step::Discard | Step::Veto(_) | Step::Answer(_) => {}
        }
    }

    /// Whether the claims so far make one of the two a liar or a fascist.
    pub(super) fn is_disputed(&self) -> bool {
        let accuses = self.policy == Some(Policy::Fascist)
            && self.presidents_claim.is_some_and(|liberal| liberal > 0);
        let claims = self.presidents_claim.zip(self.chancellors_claim);
        accuses || claims.is_some_and(|(drawn, passed)| !can_pass(drawn, passed))
    }

    /// The partner's role, as far as a player of role `own` knows it.
    fn known(&self, own: Role, partner: Role) -> Role {
        if knows_team(self.game, own) {
            partner
        } else {
            Role::Liberal
        }
    }

    fn policy_choice(&self, hand: Hand, own: Role, partner: Role) -> PolicyChoice {
        PolicyChoice {
            hand,
            enacted: self.enacted,
            is_first: self.is_first,
            partner: self.known(own, partner),
        }
    }

    pub(super) fn discard(
        &self,
        world: &World,
        [own, partner]: Government,
    ) -> (Decider, PolicyChoice) {
        let choice = self.policy_choice(world.drawn, own, partner);
        (Decider(Habit::Discard, own as usize), choice)
    }

    pub(super) fn enactment(
        &self,
        world: &World,
        [partner, own]: Government,
    ) -> (Decider, PolicyChoice) {
        let choice = self.policy_choice(world.passed, own, partner);
        (Decider(Habit::Enactment, own as usize), choice)
    }

    pub(super) fn veto(&self, world: &World, [_, own]: Government) -> (Decider, VetoChoice) {
        (Decider(Habit::Veto, own as usize), VetoChoice(world.passed))
    }

    pub(super) fn answer(&self, world: &World, [own, _]: Government) -> (Decider, VetoChoice) {
        (
            Decider(Habit::VetoAnswer, own as usize),
            VetoChoice(world.passed),
        )
    }

    /// The claims of 0 to 3 liberal cards.
    pub(super) fn presidents_claims(
        &self,
        world: &World,
        [own, partner]: Government,
    ) -> (Decider, [PresidentsClaim; 4]) {
        let claims = [0, 1, 2, 3].map(|claim| PresidentsClaim {
            claim,
            drawn: world.drawn.liberal,
            fascist_policies: self.enacted.fascist,
            passed: world.passed.liberal,
            policy: self.policy,
            partner: self.known(own, partner),
            partners_claim: self.chancellors_claim,
        });
        (Decider(Habit::PresidentsClaim, own as usize), claims)
    }

    /// The claims of 0 to 2 liberal cards.
    pub(super) fn chancellors_claims(
        &self,
        world: &World,
        [partner, own]: Government,
    ) -> (Decider, [ChancellorsClaim; 3]) {
        let claims = [0, 1, 2].map(|claim| ChancellorsClaim {
            claim,
            passed: world.passed.liberal,
            policy: self.policy,
            partner: self.known(own, partner),
            partners_claim: self.presidents_claim,
        });
        (Decider(Habit::ChancellorsClaim, own as usize), claims)
    }

    /// Shows `witness` the decision that `step` was in `world`, if it was one.
    pub(super) fn show(
        &self,
        step: Step,
        world: &World,
        roles: Government,
        witness: &mut impl Witness,
    ) {
        match step {
            Step::Discard if is_mixed(world.drawn) => {
                let (decider, choice) = self.discard(world, roles);
                witness.yes_or_no(decider, &choice, world.passed.liberal < world.drawn.liberal);
            }
            Step::Enactment(policy) if is_mixed(world.passed) => {
                let (decider, choice) = self.enactment(world, roles);
                witness.yes_or_no(decider, &choice, policy == Policy::Fascist);
            }
            Step::Veto(proposes) if self.allows_veto() => {
                let (decider, choice) = self.veto(world, roles);
                witness.yes_or_no(decider, &choice, proposes);
            }
            Step::Answer(accepts) => {
                let (decider, choice) = self.answer(world, roles);
                witness.yes_or_no(decider, &choice, accepts);
            }
            Step::PresidentsClaim(claim) => {
                let (decider, claims) = self.presidents_claims(world, roles);
                witness.one_of(decider, &claims, claim.into());
            }
            Step::ChancellorsClaim(claim) => {
                let (decider, claims) = self.chancellors_claims(world, roles);
                witness.one_of(decider, &claims, claim.into());
            }
            // Hardly a game on record has a peek, so it is taken to be claimed as a hand is.
            Step::PeekClaim(claim) => {
                let top: Hand = world.peeked.into_iter().flatten().collect();
                let claims = [0, 1, 2, 3].map(|claim| PresidentsClaim {
                    claim,
                    drawn: top.liberal,
                    fascist_policies: self.enacted.fascist,
                    passed: top.liberal,
                    policy: None,
                    partner: Role::Liberal,
                    partners_claim: None,
                });
                let decider = Decider(Habit::PresidentsClaim, roles[0] as usize);
                witness.one_of(decider, &claims, claim.into());
            }
            Step::Discard | Step::Enactment(_) | Step::Veto(_) => {}
        }
    }
}

/// Whether a hand leaves its holder a choice.
pub(super) fn is_mixed(hand: Hand) -> bool {
    hand.liberal > 0 && hand.fascist > 0
}

/// Whether a president with this many liberal cards can pass that many.
fn can_pass(drawn: u8, passed: u8) -> bool {
    drawn == passed || drawn == passed + 1
}

/// Whether to discard a liberal card from a hand that has both kinds.
pub(crate) struct PolicyChoice {
    hand: Hand,
    enacted: Hand,
    is_first: bool,
    partner: Role,
}

features! { PolicyChoice, |it| {
    let has_two = size(it.hand) == 3 && it.hand.liberal == 2;
    alike {}
    apart {
        "always" => 1.0,
        "holds LLF" => has_two,
        "first session" => it.is_first,
        "liberal policies" => it.enacted.liberal,
        "fascist policies" => it.enacted.fascist,
        "three fascist policies or more" => it.enacted.fascist >= 3,
        "either side needs one more" => it.enacted.liberal == 4 || it.enacted.fascist == 5,
        "holds LLF, times the liberal policies" => u8::from(has_two) * it.enacted.liberal,
        "knows the partner to be a fascist" => it.partner == Role::Fascist,
        "knows the partner to be Hitler" => it.partner == Role::Hitler,
        "holds LLF, and knows the partner to be an ally" => has_two && it.partner != Role::Liberal,
    }
}}

/// Whether to propose or to accept a veto of these two cards.
pub(crate) struct VetoChoice(Hand);

features! { VetoChoice, |it| {
    alike {}
    apart {
        "the cards are FF" => it.0.liberal == 0,
        "the cards are LF" => it.0.liberal == 1,
        "the cards are LL" => it.0.liberal == 2,
    }
}}

/// One hand that the president could claim. Each hand is a number of liberal cards.
pub(crate) struct PresidentsClaim {
    claim: u8,
    drawn: u8,
    passed: u8,
    fascist_policies: u8,
    policy: Option<Policy>,
    partner: Role,
    partners_claim: Option<u8>,
}

features! { PresidentsClaim, |it| {
    let is_true = it.claim == it.drawn;
    let was_fascist = it.policy == Some(Policy::Fascist);
    let was_liberal = it.policy == Some(Policy::Liberal);
    let accuses = was_fascist && it.claim > 0;
    let has_ally = it.partner != Role::Liberal;
    let hides = it.passed < it.drawn && it.claim + 1 == it.drawn;
    alike {
        "cannot give the policy" => (was_liberal && it.claim == 0) || (was_fascist && it.claim == 3),
        "fits the chancellor's claim" => it.partners_claim.is_some_and(|passed| can_pass(it.claim, passed)),
    }
    apart {
        "is true" => is_true,
        "is true, after a liberal policy" => is_true && was_liberal,
        "hides a discarded liberal card, after a liberal policy" => hides && was_liberal,
        "hides a discarded liberal card, after a fascist policy" => hides && was_fascist,
        "has one liberal card too few" => it.claim + 1 == it.drawn,
        "has one liberal card too many" => it.claim == it.drawn + 1,
        "is LFF" => it.claim == 1,
        "is LLF, after a liberal policy" => it.claim == 2 && was_liberal,
        "is LLL" => it.claim == 3,
        "accuses the chancellor" => accuses,
        "accuses a chancellor who did discard a liberal card" => accuses && it.passed > 0,
        "accuses the chancellor, having drawn FFF" => accuses && it.drawn == 0,
        "accuses a known fascist" => accuses && it.partner == Role::Fascist,
        "accuses a known Hitler" => accuses && it.partner == Role::Hitler,
        "accuses the chancellor, times the fascist policies" => u8::from(accuses) * it.fascist_policies,
        "is true, with a known ally, after a liberal policy" => is_true && has_ally && was_liberal,
    }
}}

/// One hand that the chancellor could claim.
pub(crate) struct ChancellorsClaim {
    claim: u8,
    passed: u8,
    policy: Option<Policy>,
    partner: Role,
    partners_claim: Option<u8>,
}

features! { ChancellorsClaim, |it| {
    let is_true = it.claim == it.passed;
    let was_fascist = it.policy == Some(Policy::Fascist);
    let was_liberal = it.policy == Some(Policy::Liberal);
    let agrees = it.partners_claim.is_some_and(|drawn| it.claim == drawn.min(2));
    alike {
        "cannot give the policy" => (was_liberal && it.claim == 0) || (was_fascist && it.claim == 2),
        "owns up to discarding a liberal card" => was_fascist && it.claim == 1,
        "owns up, as the president says" => was_fascist && it.claim == 1 && agrees,
    }
    apart {
        "is true" => is_true,
        "is true, after a fascist policy" => is_true && was_fascist,
        "is LL" => it.claim == 2,
        "agrees with the president, after a liberal policy" => agrees && was_liberal,
        "agrees with a known ally" => agrees && it.partner != Role::Liberal,
    }
}}
