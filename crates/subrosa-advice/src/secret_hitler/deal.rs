//! Who has which role.

use subrosa_core::Game;
use subrosa_core::spec::{UnknownName, normalize};
use subrosa_games::secret_hitler::Role;
use subrosa_games::{Seats, SecretHitler};

use crate::error::shortened;

/// In the order of a model's columns.
pub(super) const ROLES: [Role; 3] = [Role::Liberal, Role::Fascist, Role::Hitler];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Deal {
    /// The fascists besides Hitler.
    pub(super) fascists: Seats,
    pub(crate) hitler: usize,
}

pub(super) fn role_named(name: &str) -> Result<Role, String> {
    match normalize(name).as_str() {
        "liberal" | "lib" | "l" => Ok(Role::Liberal),
        "fascist" | "fas" | "f" => Ok(Role::Fascist),
        "hitler" | "h" => Ok(Role::Hitler),
        _ => {
            let known = ["liberal", "fascist", "hitler"];
            Err(UnknownName::new("role in this game", &shortened(name), known).to_string())
        }
    }
}

/// Whether a player of this role is shown the other fascists.
pub(super) fn knows_team(game: SecretHitler, role: Role) -> bool {
    role == Role::Fascist || (role == Role::Hitler && game.fascists() == 1)
}

impl Deal {
    /// Every deal, with those of the same evil seats together.
    pub(super) fn all(game: SecretHitler) -> impl Iterator<Item = Self> {
        let teams = Seats::all(game.num_players()).subsets(game.fascists() + 1);
        teams.flat_map(|evil| {
            evil.iter().map(move |hitler| Self {
                fascists: evil.difference(Seats::default().with(hitler)),
                hitler,
            })
        })
    }

    /// The deal that gives each seat the role of this name.
    pub(crate) fn of_roles(game: SecretHitler, names: &[String]) -> Result<Self, String> {
        let mut roles = Vec::new();
        for name in names {
            roles.push(role_named(name)?);
        }
        let fits = |deal: &Self| (0..roles.len()).all(|seat| deal.role(seat) == roles[seat]);
        Self::all(game).find(fits).ok_or_else(|| {
            format!(
                "this game has one Hitler and {}, and the rest are liberals",
                subrosa_core::text::counted(game.fascists() as u64, "other fascist")
            )
        })
    }

    pub(crate) fn evil(self) -> Seats {
        self.fascists.with(self.hitler)
    }

    #[inline]
    pub(super) fn role(self, seat: usize) -> Role {
        if seat == self.hitler {
            Role::Hitler
        } else if self.fascists.contains(seat) {
            Role::Fascist
        } else {
            Role::Liberal
        }
    }
}
