//! The papers' strategies, written through the public API, guarantee exactly the game's value.

use subrosa_core::{Compiled, Rational, Strategy, compile};
use subrosa_games::Seats;
use subrosa_games::resistance::{Action, Infoset, RESISTANCE, Resistance, SPIES, Table};

fn five_players(rounds: usize, symmetry: bool) -> Compiled<Resistance> {
    compile(
        &Resistance::new(Table::official(5).unwrap().first_missions(rounds).unwrap())
            .symmetry(symmetry),
    )
    .unwrap()
}

fn seats(letters: &str) -> Seats {
    letters
        .bytes()
        .map(|letter| usize::from(letter - b'A'))
        .collect()
}

/// Sends the planned team wherever it is on offer, which is everywhere that the plan leads.
fn follow(
    form: &Compiled<Resistance>,
    plan: impl Fn(&Infoset) -> &'static str,
) -> Strategy<Rational> {
    let weight = |infoset: &Infoset, action| {
        let planned = Action::Send(seats(plan(infoset)));
        let offered = form.actions(RESISTANCE, form.find(RESISTANCE, infoset).unwrap());
        u8::from(action == planned || !offered.contains(&planned)).into()
    };
    form.strategy(RESISTANCE, weight).unwrap()
}

fn fail_when(form: &Compiled<Resistance>, rule: impl Fn(Seats) -> bool) -> Strategy<Rational> {
    form.strategy(SPIES, |infoset, action| {
        u8::from((action == Action::Fail) == rule(infoset.team().unwrap())).into()
    })
    .unwrap()
}

#[test]
fn both_strategies_of_johanssons_theorem_are_optimal() {
    for symmetry in [true, false] {
        let form = five_players(5, symmetry);
        let trust_two = follow(&form, |infoset| {
            ["AB", "ABC", "AB", "ABD", "ABE"][infoset.missions().len()]
        });
        assert_eq!(form.guarantee(&trust_two), Ok(Rational::new(3, 10)));
        assert_eq!(
            form.guarantee(&fail_when(&form, |team| team.len() == 3)),
            Ok(Rational::new(7, 10))
        );
        assert!(form.guarantee(&fail_when(&form, |_| true)).unwrap() < Rational::new(7, 10));
    }
}

#[test]
fn the_plan_in_ambroses_footnote_is_optimal() {
    for symmetry in [true, false] {
        let form = five_players(3, symmetry);
        let plan = follow(&form, |infoset| {
            match infoset
                .missions()
                .map(|(_, failed)| failed)
                .collect::<Vec<_>>()[..]
            {
                [] | [false, _] => "AB",
                [_] => "ACD",
                _ => "AC",
            }
        });
        assert_eq!(form.guarantee(&plan), Ok(Rational::new(4, 10)));
        for fail_first in [true, false] {
            assert_eq!(
                form.guarantee(&fail_when(&form, |_| fail_first)),
                Ok(Rational::new(6, 10))
            );
        }
    }
}
