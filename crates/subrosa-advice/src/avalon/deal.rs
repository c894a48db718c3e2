//! Who has which role, and what each seat's moves depend on.

use subrosa_core::spec::{UnknownName, normalize};
use subrosa_games::voting::Role;
use subrosa_games::{Seats, VotingGame};

use crate::error::shortened;

/// A deal of the roles. Each named role is a set of one seat, or of none if it is not in the game.
/// The Assassin and the minions know the same, so they are not told apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Deal {
    pub(crate) evil: Seats,
    pub(crate) merlin: Seats,
    pub(super) percival: Seats,
    pub(super) morgana: Seats,
    pub(super) mordred: Seats,
    pub(super) oberon: Seats,
}

/// The roles that have habits of their own, in the order of a model's columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Servant,
    Merlin,
    Percival,
    Evil,
    Oberon,
}

impl Kind {
    pub(super) const ALL: [Self; 5] = [
        Self::Servant,
        Self::Merlin,
        Self::Percival,
        Self::Evil,
        Self::Oberon,
    ];

    pub(super) fn of(role: Role) -> Self {
        match role {
            Role::Merlin => Self::Merlin,
            Role::Percival => Self::Percival,
            Role::Oberon => Self::Oberon,
            _ if role.is_evil() => Self::Evil,
            _ => Self::Servant,
        }
    }

    /// The number of seats in this kind's [sight](Deal::sight), or `None` if it is not in the game.
    pub(super) fn sight_size(self, game: &VotingGame) -> Option<usize> {
        let role = *game.roles().iter().find(|&&role| Self::of(role) == self)?;
        Some(match self {
            Self::Servant => game.table().spies(),
            Self::Oberon => game.table().spies() - 1,
            _ => seats_shown(game, role),
        })
    }
}

/// The number of seats that `role` is shown at the start.
pub(super) fn seats_shown(game: &VotingGame, role: Role) -> usize {
    let shown = game.roles().iter().filter(|&&other| role.sees(other));
    shown.count() - usize::from(role.sees(role))
}

/// The role of this name in `game`. Plain good and evil roles go by any of their names.
pub(super) fn role_named(game: &VotingGame, name: &str) -> Result<Role, String> {
    let word = normalize(name);
    let meant: &[Role] = match word.as_str() {
        "servant" | "resistance" | "good" | "loyal" | "loyal-servant" => {
            &[Role::Servant, Role::Resistance]
        }
        "minion" | "assassin" | "spy" | "evil" => &[Role::Minion, Role::Assassin, Role::Spy],
        _ => &[],
    };
    let mut roles = game.roles().iter().copied();
    roles
        .find(|role| meant.contains(role) || role.to_string() == word)
        .ok_or_else(|| {
            let mut known: Vec<String> = game.roles().iter().map(Role::to_string).collect();
            known.dedup();
            let known = known.iter().map(String::as_str);
            UnknownName::new("role in this game", &shortened(name), known).to_string()
        })
}

impl Deal {
    /// The deal that gives each seat the role of this name.
    pub(crate) fn of_roles(game: &VotingGame, names: &[String]) -> Result<Self, String> {
        let mut roles = Vec::new();
        for name in names {
            roles.push(role_named(game, name)?);
        }
        let deal = Self::giving(&roles);
        let usual = Self::giving(game.roles());
        if deal.parts().map(Seats::len) != usual.parts().map(Seats::len) {
            let listed: Vec<String> = game.roles().iter().map(Role::to_string).collect();
            let listed = listed.join(", ");
            return Err(format!(
                "the roles of this game are {listed}, in some order"
            ));
        }
        Ok(deal)
    }

    fn giving(roles: &[Role]) -> Self {
        let seats = |is_meant: &dyn Fn(Role) -> bool| -> Seats {
            let all = 0..roles.len();
            all.filter(|&seat| is_meant(roles[seat])).collect()
        };
        Self {
            evil: seats(&Role::is_evil),
            merlin: seats(&|role| role == Role::Merlin),
            percival: seats(&|role| role == Role::Percival),
            morgana: seats(&|role| role == Role::Morgana),
            mordred: seats(&|role| role == Role::Mordred),
            oberon: seats(&|role| role == Role::Oberon),
        }
    }

    fn parts(self) -> [Seats; 6] {
        [
            self.evil,
            self.merlin,
            self.percival,
            self.morgana,
            self.mordred,
            self.oberon,
        ]
    }

    /// The seats that may hold the assassination in `game`.
    pub(super) fn assassins(self, game: &VotingGame) -> Seats {
        match game.chosen_assassin() {
            None => self.evil,
            Some(Role::Morgana) => self.morgana,
            Some(Role::Mordred) => self.mordred,
            Some(Role::Oberon) => self.oberon,
            Some(_) => {
                let named = self.morgana.union(self.mordred).union(self.oberon);
                self.evil.difference(named)
            }
        }
    }

    /// A seat's kind, and the other seats on which its moves depend.
    ///
    /// Those are the seats that it was shown. A servant or Oberon is shown none, but people learn
    /// from talk that no log holds, so there it is the evil seats, with weights that are far smaller.
    #[inline]
    pub(super) fn sight(self, seat: usize) -> (Kind, Seats) {
        let other_evil = self.evil.difference(only(seat));
        if self.merlin.contains(seat) {
            (Kind::Merlin, self.evil.difference(self.mordred))
        } else if self.percival.contains(seat) {
            (Kind::Percival, self.merlin.union(self.morgana))
        } else if self.oberon.contains(seat) {
            (Kind::Oberon, other_evil)
        } else if self.evil.contains(seat) {
            (Kind::Evil, other_evil.difference(self.oberon))
        } else {
            (Kind::Servant, other_evil)
        }
    }
}

/// The set of one seat.
#[inline]
pub(super) fn only(seat: usize) -> Seats {
    Seats::default().with(seat)
}
