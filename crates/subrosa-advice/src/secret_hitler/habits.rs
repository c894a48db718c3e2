//! The features of the decisions about people in Secret Hitler: votes, nominations and powers.
//!
//! They may depend on the other seats' true roles. A fascist knows those. A liberal does not, but
//! people learn from talk that no log holds, and so those weights are there for them too, far smaller.

use subrosa_core::Game;
use subrosa_games::secret_hitler::{Role, State};
use subrosa_games::{Seats, SecretHitler};

use super::Deal;
use super::deal::knows_team;
use super::record::Record;
use crate::Model;
use crate::log::event::Power;
use crate::model::{Decider, Features, Habit, Witness, features};
use crate::opinions::Crowd;

/// All that is public when a decision is made.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub(super) game: SecretHitler,
    pub(super) state: &'a State,
    pub(super) record: &'a Record,
}

impl<'a> Table<'a> {
    /// At a small table Hitler knows the fascist, and so is taken to choose people as one does.
    fn decider(self, habit: Habit, role: Role) -> Decider {
        let acts_as = if knows_team(self.game, role) {
            Role::Fascist
        } else {
            role
        };
        Decider(habit, acts_as as usize)
    }

    /// The vote of a seat that has the role `own`, on a president and a chancellor of the others.
    pub(super) fn ballot(
        self,
        voter: usize,
        [own, president, chancellor]: [Role; 3],
    ) -> (Decider, Ballot<'a>) {
        let ballot = Ballot {
            table: self,
            voter,
            president,
            chancellor,
        };
        (self.decider(Habit::Ballot, own), ballot)
    }

    /// Shows `witness` that vote, as one of an election in which these seats voted ja.
    pub(super) fn show_ballot(
        self,
        model: &Model,
        voter: usize,
        roles: [Role; 3],
        ja: Seats,
        witness: &mut impl Witness,
    ) {
        let (decider, ballot) = self.ballot(voter, roles);
        let state = self.state;
        let government = Seats::default()
            .with(state.president())
            .with(state.chancellor());
        witness.yes_or_no(decider, &ballot, ja.contains(voter));
        let score = model.score(decider, ballot.values().as_ref());
        let dissent = BallotDissent {
            score,
            crowd: Crowd::new(voter, state.alive(), government, ja),
            ballot,
        };
        witness.yes_or_no(
            Decider(Habit::BallotDissent, decider.1),
            &dissent,
            ja.contains(voter),
        );
    }

    /// The roles of a voter, the president and the chancellor.
    #[inline]
    pub(super) fn roles(self, deal: Deal, voter: usize) -> [Role; 3] {
        [voter, self.state.president(), self.state.chancellor()].map(|seat| deal.role(seat))
    }

    /// The option for a president of the role `own` to use `power` on a target of the role `role`.
    pub(super) fn naming(
        self,
        power: Power,
        own: Role,
        target: usize,
        role: Role,
    ) -> (Decider, Naming<'a>) {
        let habit = match power {
            Power::Nomination => Habit::Nomination,
            Power::Investigation => Habit::Investigation,
            Power::SpecialElection => Habit::SpecialElection,
            Power::Execution | Power::Assassination => Habit::Execution,
        };
        let option = Naming {
            table: self,
            target,
            role,
        };
        (self.decider(habit, own), option)
    }

    /// The option for each of `targets`, of which there must be one.
    pub(super) fn namings(
        self,
        power: Power,
        deal: Deal,
        targets: Seats,
    ) -> (Decider, Vec<Naming<'a>>) {
        let own = deal.role(self.state.president());
        let option = |target| self.naming(power, own, target, deal.role(target));
        let (decider, _) = option(0);
        (
            decider,
            targets.iter().map(|target| option(target).1).collect(),
        )
    }
}

/// 1 if `condition` holds, to multiply another feature by.
#[inline]
fn when(condition: bool) -> f32 {
    f32::from(condition)
}

/// A vote on a government whose members have these roles.
pub(crate) struct Ballot<'a> {
    table: Table<'a>,
    voter: usize,
    president: Role,
    chancellor: Role,
}

features! { Ballot<'_>, |it| {
    let Table { state, record, .. } = it.table;
    let opinions = &record.opinions;
    let (voter, president, chancellor) = (it.voter, state.president(), state.chancellor());
    let government = Seats::default().with(president).with(chancellor);
    let is_inside = government.contains(voter);
    let others = government.difference(Seats::default().with(voter));
    let sum = |value: &dyn Fn(usize) -> f32| others.iter().map(value).sum::<f32>();
    let any = |holds: &dyn Fn(usize) -> bool| others.iter().any(holds);
    let is_zone = state.is_hitler_zone();
    let fascist_president = voter != president && it.president == Role::Fascist;
    let fascist_chancellor = voter != chancellor && it.chancellor == Role::Fascist;
    let hitler_president = voter != president && it.president == Role::Hitler;
    let hitler_chancellor = voter != chancellor && it.chancellor == Role::Hitler;
    let has_evil = fascist_president || fascist_chancellor || hitler_president || hitler_chancellor;
    let is_decisive = state.enacted().liberal == 4 || state.enacted().fascist == 5;
    alike {
        "always" => 1.0,
        "is the president" => voter == president,
        "is the chancellor" => voter == chancellor,
        "first election" => record.elections == 0,
        "first three elections" => record.elections < 3,
        "policies so far, if outside" => when(!is_inside) * f32::from(state.enacted().liberal + state.enacted().fascist),
        "one vote has failed" => state.tracker() == 1,
        "two votes have failed" => state.tracker() == 2,
        "Hitler would win" => is_zone,
        "Hitler would win, and the chancellor is not Hitler" => is_zone && record.not_hitler.contains(chancellor),
        "the president has served" => record.served.contains(president),
        "the chancellor has served" => record.served.contains(chancellor),
        "the voter has not served" => !record.served.contains(voter),
        "the president's liberal policies" => when(voter != president) * record.liberal[president],
        "the chancellor's liberal policies" => when(voter != chancellor) * record.liberal[chancellor],
        "their fascist policies as president" => sum(&|seat| record.fascist_as_president[seat]),
        "their fascist policies as chancellor" => sum(&|seat| record.fascist_as_chancellor[seat]),
        "the president is in a dispute" => record.is_in_dispute(president),
        "the chancellor is in a dispute" => record.is_in_dispute(chancellor),
        "the voter is in a dispute" => record.is_in_dispute(voter),
        "the voter is inside, and in a dispute" => is_inside && record.is_in_dispute(voter),
        "one is the voter's foe" => any(&|seat| record.foes[voter].contains(seat)),
        "one shares a foe with the voter" => any(&|seat| record.share_a_foe(voter, seat)),
        "one enacted a liberal policy with the voter" => any(&|seat| record.partners[voter].contains(seat)),
        "the voter called one liberal" => any(&|seat| record.vouches_for[voter].contains(seat)),
        "one called the voter liberal" => any(&|seat| record.vouches_for[seat].contains(voter)),
        "the president was called liberal" => record.vouched.contains(president),
        "the chancellor was called liberal" => record.vouched.contains(chancellor),
        "the voter's temper" => opinions.temper(voter, is_inside),
        "the table's custom" => opinions.custom(is_inside),
        "liking for the president" => opinions.liking(voter, president),
        "liking for the chancellor" => opinions.liking(voter, chancellor),
        "the president's standing" => opinions.standing(president),
        "the chancellor's standing" => opinions.standing(chancellor),
        "the voter has picked one" => any(&|seat| record.picks[voter].contains(seat)),
    }
    apart {
        "the president is a fascist" => fascist_president,
        "the president is Hitler" => hitler_president,
        "the chancellor is a fascist" => fascist_chancellor,
        "the chancellor is Hitler" => hitler_chancellor,
        "the chancellor is Hitler, who would win" => hitler_chancellor && is_zone,
        "one is evil, and Hitler would win" => has_evil && is_zone,
        "one is evil, and a side needs one more" => has_evil && is_decisive,
        "one is evil, in the first three elections" => has_evil && record.elections < 3,
        "one is evil, and the voter is inside" => has_evil && is_inside,
        "a side needs one more" => is_decisive,
    }
}}

/// The same vote, in the light of how the others voted.
pub(crate) struct BallotDissent<'a> {
    ballot: Ballot<'a>,
    /// The vote's log-odds without that.
    score: f64,
    crowd: Crowd,
}

features! { BallotDissent<'_>, |it| {
    let Ballot { table: Table { state, record, .. }, voter, president, chancellor } = it.ballot;
    let crowd = it.crowd;
    let is_inside = voter == state.president() || voter == state.chancellor();
    let evil_president = voter != state.president() && president != Role::Liberal;
    let evil_chancellor = voter != state.chancellor() && chancellor != Role::Liberal;
    let has_evil = evil_president || evil_chancellor;
    alike {
        "always" => 1.0,
        "log-odds before the others' votes" => it.score,
        "is the president" => voter == state.president(),
        "is the chancellor" => voter == state.chancellor(),
        "support from outside, if outside" => when(!is_inside) * crowd.outside,
        "support from outside, if inside" => when(is_inside) * crowd.outside,
        "support from inside, if outside" => when(!is_inside) * crowd.inside,
        "support from inside, if inside" => when(is_inside) * crowd.inside,
        "all the others vote ja" => crowd.all_for,
        "all the others vote nein" => crowd.all_against,
        "it is elected anyway" => crowd.passes,
        "the voter's temper" => record.opinions.temper(voter, is_inside),
        "the table's custom" => record.opinions.custom(false),
        "Hitler would win" => state.is_hitler_zone(),
        "first three elections" => record.elections < 3,
        "the voter is in a dispute" => record.is_in_dispute(voter),
    }
    apart {
        "the president is evil" => evil_president,
        "the chancellor is evil" => evil_chancellor,
        "the chancellor is Hitler, who would win" =>
            evil_chancellor && chancellor == Role::Hitler && state.is_hitler_zone(),
        "one is evil, and Hitler would win" => has_evil && state.is_hitler_zone(),
        "one is evil, times support from outside" => when(has_evil) * crowd.outside,
        "the president is evil, and Hitler would win" => evil_president && state.is_hitler_zone(),
        "one is evil, and the liberals need one more" => has_evil && state.enacted().liberal == 4,
        "one is evil, and this vote decides" => has_evil && crowd.is_tied,
        "this vote decides" => crowd.is_tied,
        "the liberals need one more" => state.enacted().liberal == 4,
        "two votes have failed" => state.tracker() == 2,
    }
}}

/// One seat, of this role, that the president could name.
pub(crate) struct Naming<'a> {
    table: Table<'a>,
    target: usize,
    role: Role,
}

features! { Naming<'_>, |it| {
    let Table { game, state, record } = it.table;
    let (own, target) = (state.president(), it.target);
    let players = game.num_players();
    let distance = (target + players - own) % players;
    let is_early = record.elections < 3;
    let is_zone = state.is_hitler_zone();
    let is_evil = it.role != Role::Liberal;
    alike {
        "sits next" => distance == 1,
        "sits two on" => distance == 2,
        "sits just before" => distance + 1 == players,
        "sits opposite, in the first three elections" => is_early && distance == players.div_ceil(2),
        "sits next, in the first three elections" => is_early && distance == 1,
        "was the last nominee" => record.elections > 0 && target == state.chancellor(),
        "has served" => record.served.contains(target),
        "liberal policies" => record.liberal[target],
        "fascist policies as president" => record.fascist_as_president[target],
        "fascist policies as chancellor" => record.fascist_as_chancellor[target],
        "is in a dispute" => record.is_in_dispute(target),
        "is the president's foe" => record.foes[own].contains(target),
        "shares a foe with the president" => record.share_a_foe(own, target),
        "enacted a liberal policy with the president" => record.partners[own].contains(target),
        "was called liberal" => record.vouched.contains(target),
        "was called fascist" => record.accused.contains(target),
        "was called liberal by the president" => record.vouches_for[own].contains(target),
        "called the president liberal" => record.vouches_for[target].contains(own),
        "is known not to be Hitler" => record.not_hitler.contains(target),
        "the president's liking" => record.opinions.liking(own, target),
        "liking for the president" => record.opinions.liking(target, own),
        "standing" => record.opinions.standing(target),
        "was picked by the president before" => record.picks[own].contains(target),
        "has picked the president" => record.picks[target].contains(own),
    }
    apart {
        "is a fascist" => it.role == Role::Fascist,
        "is Hitler" => it.role == Role::Hitler,
        "is Hitler, with three fascist policies or more" => it.role == Role::Hitler && is_zone,
        "is evil, with three fascist policies or more" => is_evil && is_zone,
        "is evil, in the first three elections" => is_evil && is_early,
    }
}}

/// Whether to call a seat evil after seeing its side.
pub(crate) struct SideClaim {
    own: Role,
    target: Role,
}

impl SideClaim {
    pub(super) fn of_investigation(deal: Deal, seat: usize, target: usize) -> (Decider, Self) {
        Self::between(deal.role(seat), deal.role(target))
    }

    /// No game on record has the Lady of the Lake, so its claims are taken to be made alike.
    pub(crate) fn of_the_lady(evil: Seats, seat: usize, target: usize) -> (Decider, Self) {
        let role = |seat| {
            if evil.contains(seat) {
                Role::Fascist
            } else {
                Role::Liberal
            }
        };
        Self::between(role(seat), role(target))
    }

    fn between(own: Role, target: Role) -> (Decider, Self) {
        let decider = Decider(Habit::SideClaim, usize::from(own != Role::Liberal));
        (decider, Self { own, target })
    }
}

features! { SideClaim, |it| {
    alike {}
    apart {
        "it is good" => it.target == Role::Liberal,
        "it is evil" => it.target != Role::Liberal,
        "it is Hitler, and the speaker knows" => it.target == Role::Hitler && it.own == Role::Fascist,
        "the speaker is Hitler" => it.own == Role::Hitler,
    }
}}
