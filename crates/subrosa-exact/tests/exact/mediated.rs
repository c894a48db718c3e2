//! Avalon with a mediator: published values, and each reduction against the game without it.

use subrosa_core::adapters::Orbits;
use subrosa_core::conformance::Conformance;
use subrosa_core::{Game, Limits, Rational, compile};
use subrosa_exact::Lp;
use subrosa_games::mediated::{MEDIATOR, MediatedAvalon};
use subrosa_games::resistance::Table;
use subrosa_games::voting::Role::{self, Mordred, Morgana, Percival};

fn value(game: &impl Game) -> Rational {
    Lp::new().solve(&compile(game).unwrap()).unwrap().values()[MEDIATOR].clone()
}

fn value_by_orbits(game: MediatedAvalon) -> Rational {
    value(&Orbits::new(game).unwrap())
}

fn table(players: usize, evil: usize, missions: &[usize]) -> Table {
    let table = Table::custom(players, missions).unwrap();
    table.with_spies(evil).unwrap()
}

/// Tables that are small enough to solve with no reduction.
fn small_games() -> Vec<MediatedAvalon> {
    let casts: [(Table, &[Role]); 12] = [
        (table(3, 1, &[1, 2, 1]), &[]),
        (table(3, 1, &[2, 1, 2, 2, 2]), &[Mordred]),
        (table(3, 1, &[1, 2, 2]), &[Percival, Morgana]),
        (table(4, 1, &[2, 3, 3]), &[]),
        (table(4, 1, &[3, 2, 3]), &[Percival]),
        (table(4, 2, &[1, 2, 2]), &[]),
        (table(4, 2, &[2, 1, 1]), &[Mordred]),
        (table(4, 2, &[2, 3, 2]).with_two_fails(&[2]).unwrap(), &[]),
        (
            table(4, 2, &[1, 2, 3]).with_two_fails(&[3]).unwrap(),
            &[Mordred],
        ),
        (table(4, 2, &[1]), &[Mordred, Percival, Morgana]),
        (table(5, 2, &[2, 3, 2]), &[Mordred, Mordred]),
        (table(5, 2, &[2]), &[Percival, Morgana]),
    ];
    let with_merlin = casts.map(|(table, roles)| MediatedAvalon::new(table, roles).unwrap());
    let without = [
        MediatedAvalon::without_merlin(table(4, 1, &[2, 3, 2, 3, 3]), &[]),
        MediatedAvalon::without_merlin(table(4, 2, &[1, 2, 2]), &[Percival, Morgana]),
    ];
    let without = without.map(Result::unwrap);
    with_merlin.into_iter().chain(without).collect()
}

#[test]
fn symmetry_and_the_reductions_keep_the_value_of_the_plain_game() {
    let mut values = Vec::new();
    for game in small_games() {
        let plain = game.clone().reduce(false);
        let expected = value(&plain);
        let table = game.table().clone();
        assert_eq!(value_by_orbits(plain), expected, "symmetry: {table:?}");
        assert_eq!(value(&game), expected, "reductions: {table:?}");
        assert_eq!(value_by_orbits(game), expected, "both: {table:?}");
        values.push(expected);
    }
    values.sort();
    values.dedup();
    assert!(values.len() >= 6, "the tables are too alike: {values:?}");
}

#[test]
fn the_value_is_the_least_of_the_parts() {
    let mut has_unequal_parts = false;
    for game in small_games() {
        let part = |number| value_by_orbits(game.clone().part(number).unwrap());
        let values: Vec<_> = (1..=game.num_parts()).map(part).collect();
        assert_eq!(values.iter().min(), Some(&value(&game)));
        has_unequal_parts |= values.iter().min() != values.iter().max();
    }
    assert!(has_unequal_parts);
}

#[test]
fn the_rules_conform_and_are_as_symmetric_as_they_say() {
    let checks = Conformance::new().limits(Limits::new().nodes(20_000));
    for game in small_games() {
        for game in [game.clone().reduce(false), game] {
            checks.check(&game).unwrap();
            checks.check_symmetry(&game).unwrap();
        }
    }
}

#[test]
fn the_published_values_are_found() {
    let official = |players| Table::official(players).unwrap();
    for (game, wins, games) in [
        (MediatedAvalon::without_merlin(official(5), &[]), 3, 10),
        (MediatedAvalon::without_merlin(official(6), &[]), 1, 3),
        (MediatedAvalon::new(official(5), &[]), 2, 3),
        (MediatedAvalon::new(official(5), &[Mordred; 2]), 5, 18),
        // The mediator's guide is diffuse here, and the LP must start from a thinned suggestion.
        (MediatedAvalon::new(official(5), &[Mordred]), 731, 1782),
    ] {
        assert_eq!(value_by_orbits(game.unwrap()), Rational::new(wins, games));
    }
}
