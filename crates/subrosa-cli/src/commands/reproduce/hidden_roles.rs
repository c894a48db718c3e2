//! Carminati, Zhang, Farina, Gatti and Sandholm: good's chance in Avalon with private messages.

use subrosa::Rational;
use subrosa::adapters::Orbits;
use subrosa::exact::Lp;
use subrosa::games::mediated::{MEDIATOR, MediatedAvalon};
use subrosa::games::resistance::Table;
use subrosa::games::voting::Role::{self, Merlin, Mordred, Morgana, Percival};

use super::{Findings, Lab};
use crate::failure::Failure;

/// One table.
struct Case {
    players: usize,
    /// The roles beside servants and minions. Merlin comes first.
    roles: &'static [Role],
    published: Option<(i64, i64)>,
    /// Whether it takes only a second or two.
    is_quick: bool,
}

const CASES: &[Case] = &[
    Case::quick(5, &[], Some((3, 10))),
    Case::quick(5, &[Merlin], Some((2, 3))),
    Case::slow(5, &[Merlin, Mordred], Some((731, 1782))),
    Case::quick(5, &[Merlin, Mordred, Mordred], Some((5, 18))),
    Case::slow(5, &[Merlin, Mordred, Percival, Morgana], Some((67, 120))),
    Case::quick(5, &[Merlin, Percival, Morgana], None),
    Case::quick(6, &[], Some((1, 3))),
    Case::slow(6, &[Merlin], None),
    Case::slow(6, &[Merlin, Mordred], None),
    Case::slow(6, &[Merlin, Mordred, Mordred], None),
    Case::slow(6, &[Merlin, Percival, Morgana], None),
    Case::slow(6, &[Merlin, Mordred, Percival, Morgana], None),
];

pub(super) fn run(lab: &Lab<'_>, findings: &mut Findings) -> Result<(), Failure> {
    findings.method(
        "Good's exact chance of winning, if messages are private and evil acts as one.".to_owned(),
    );
    findings.method(String::from(lab.size(
        "These are the quick cases. --full adds those that take up to a few minutes.",
        "The paper also solves six players with Merlin and up to two Mordreds. We do not have \
         its figures for those.",
    )));
    for case in CASES.iter().filter(|case| lab.size(case.is_quick, true)) {
        let ours = case.value(lab)?;
        match case.published {
            Some((wins, games)) => {
                let published = Rational::new(wins, games);
                findings.check(case.name(), &published, &ours, ours == published);
            }
            None => findings.add(case.name(), ours),
        }
    }
    Ok(())
}

impl Case {
    const fn quick(players: usize, roles: &'static [Role], published: Option<(i64, i64)>) -> Self {
        Self {
            players,
            roles,
            published,
            is_quick: true,
        }
    }

    const fn slow(players: usize, roles: &'static [Role], published: Option<(i64, i64)>) -> Self {
        Self {
            is_quick: false,
            ..Self::quick(players, roles, published)
        }
    }

    fn name(&self) -> String {
        let roles: Vec<String> = self.roles.iter().map(Role::to_string).collect();
        match self.roles {
            [] => format!("{} players, no roles", self.players),
            _ => format!("{} players, {}", self.players, roles.join(", ")),
        }
    }

    fn value(&self, lab: &Lab<'_>) -> Result<Rational, Failure> {
        let table = Table::official(self.players)?;
        let game = match self.roles {
            [Merlin, optional @ ..] => MediatedAvalon::new(table, optional)?,
            optional => MediatedAvalon::without_merlin(table, optional)?,
        };
        let form = lab.context.compile(&Orbits::new(game)?)?;
        let control = lab.context.status.begin("lp", None).control();
        Ok(Lp::new().control(control).solve(&form)?.values()[MEDIATOR].clone())
    }
}
