//! The kinds of decision that the model covers, and how each is described by features.

use crate::{avalon, secret_hitler};

/// A decision, or one option of it, as numbers with names.
///
/// Stored models name their weights by these, so a feature keeps its name and its meaning for good.
pub(crate) trait Features {
    /// The names of those that are expected to weigh about the same in every role.
    const ALIKE: &'static [&'static str];
    /// The names of those that each role weighs in its own way. Their values come last.
    const APART: &'static [&'static str];

    fn values(&self) -> impl AsRef<[f64]>;
}

/// Implements [`Features`] from two lists of `"name" => value`, after any `let` statements.
macro_rules! features {
    (
        $type:ty, |$it:ident| {
            $(let $local:pat = $definition:expr;)*
            alike { $($alike:literal => $alike_value:expr,)* }
            apart { $($apart:literal => $apart_value:expr,)* }
        }
    ) => {
        impl $crate::model::Features for $type {
            const ALIKE: &'static [&'static str] = &[$($alike),*];
            const APART: &'static [&'static str] = &[$($apart),*];

            #[inline]
            fn values(&self) -> impl AsRef<[f64]> {
                let $it = self;
                $(let $local = $definition;)*
                [$(f64::from($alike_value),)* $(f64::from($apart_value),)*]
            }
        }
    };
}
pub(crate) use features;

/// A kind of decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Habit {
    Proposal,
    Vote,
    Dissent,
    FifthVote,
    MissionCard,
    Assassination,
    Nomination,
    Ballot,
    BallotDissent,
    Discard,
    Enactment,
    Veto,
    VetoAnswer,
    PresidentsClaim,
    ChancellorsClaim,
    Investigation,
    SideClaim,
    SpecialElection,
    Execution,
}

/// How a habit appears in a model's file.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) name: &'static str,
    /// The roles that have weights of their own.
    pub(crate) roles: &'static [&'static str],
    pub(crate) alike: &'static [&'static str],
    pub(crate) apart: &'static [&'static str],
}

impl Layout {
    fn of<F: Features>(name: &'static str, roles: &'static [&'static str]) -> Self {
        Self {
            name,
            roles,
            alike: F::ALIKE,
            apart: F::APART,
        }
    }

    pub(crate) fn features(self) -> impl Iterator<Item = &'static str> {
        self.alike.iter().chain(self.apart).copied()
    }

    /// The number of features.
    pub(crate) fn width(self) -> usize {
        self.alike.len() + self.apart.len()
    }
}

impl Habit {
    pub(crate) const ALL: [Self; 19] = [
        Self::Proposal,
        Self::Vote,
        Self::Dissent,
        Self::FifthVote,
        Self::MissionCard,
        Self::Assassination,
        Self::Nomination,
        Self::Ballot,
        Self::BallotDissent,
        Self::Discard,
        Self::Enactment,
        Self::Veto,
        Self::VetoAnswer,
        Self::PresidentsClaim,
        Self::ChancellorsClaim,
        Self::Investigation,
        Self::SideClaim,
        Self::SpecialElection,
        Self::Execution,
    ];

    /// The trust before any fit. A vote is weighed in two ways, which share it.
    pub(crate) fn first_trust(self) -> f64 {
        match self {
            Self::Vote | Self::Dissent | Self::Ballot | Self::BallotDissent => 0.4,
            _ => 1.0,
        }
    }

    pub(crate) fn layout(self) -> Layout {
        use avalon::habits::{Assassination, Dissent, FifthVote, MissionCard, Proposal, Vote};
        use secret_hitler::habits::{Ballot, BallotDissent, Naming, SideClaim};
        use secret_hitler::session::{ChancellorsClaim, PolicyChoice, PresidentsClaim, VetoChoice};

        let avalon = &["servant", "merlin", "percival", "evil", "oberon"];
        let parties = &["liberal", "fascist", "hitler"];
        match self {
            Self::Proposal => Layout::of::<Proposal<'_>>("avalon: team to propose", avalon),
            Self::Vote => Layout::of::<Vote<'_>>("avalon: approves", avalon),
            Self::Dissent => {
                Layout::of::<Dissent<'_>>("avalon: approves, given the other votes", avalon)
            }
            Self::FifthVote => Layout::of::<FifthVote<'_>>("avalon: approves a fifth team", avalon),
            Self::MissionCard => {
                Layout::of::<MissionCard<'_>>("avalon: plays a fail", &["evil", "oberon"])
            }
            Self::Assassination => {
                Layout::of::<Assassination>("avalon: seat to assassinate", &["evil"])
            }
            Self::Nomination => {
                Layout::of::<Naming<'_>>("secret-hitler: seat to nominate", parties)
            }
            Self::Ballot => Layout::of::<Ballot<'_>>("secret-hitler: votes ja", parties),
            Self::BallotDissent => Layout::of::<BallotDissent<'_>>(
                "secret-hitler: votes ja, given the other votes",
                parties,
            ),
            Self::Discard => Layout::of::<PolicyChoice>(
                "secret-hitler: president discards a liberal policy",
                parties,
            ),
            Self::Enactment => Layout::of::<PolicyChoice>(
                "secret-hitler: chancellor discards a liberal policy",
                parties,
            ),
            Self::Veto => Layout::of::<VetoChoice>("secret-hitler: proposes a veto", parties),
            Self::VetoAnswer => Layout::of::<VetoChoice>("secret-hitler: accepts a veto", parties),
            Self::PresidentsClaim => {
                Layout::of::<PresidentsClaim>("secret-hitler: president's claim", parties)
            }
            Self::ChancellorsClaim => {
                Layout::of::<ChancellorsClaim>("secret-hitler: chancellor's claim", parties)
            }
            Self::Investigation => {
                Layout::of::<Naming<'_>>("secret-hitler: seat to investigate", parties)
            }
            Self::SideClaim => Layout::of::<SideClaim>(
                "both games: calls an inspected seat evil",
                &["good", "evil"],
            ),
            Self::SpecialElection => {
                Layout::of::<Naming<'_>>("secret-hitler: seat to make president", parties)
            }
            Self::Execution => Layout::of::<Naming<'_>>("secret-hitler: seat to execute", parties),
        }
    }
}
