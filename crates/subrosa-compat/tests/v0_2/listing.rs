//! All the equilibria of Chicken, from a matrix in CSV.
//!
//! By hand: there are two pure equilibria, and one in which each swerves two times in three. A
//! mediator who never lets both dare, and lets both swerve half the time, pays each 21/4.

use subrosa::catalog::AnyGame;
use subrosa::exact::Enumerator;
use subrosa::formats::{FileGame, Reader};
use subrosa::{Cutoff, Enumerate, Rational, compile};

use crate::Outcome;

fn chicken() -> FileGame {
    let cells = ",swerve,dare\nswerve,(6, 6),(2, 7)\ndare,(7, 2),(0, 0)";
    Reader::new().parse(cells).unwrap()
}

#[test]
fn the_extreme_pure_and_correlated_equilibria_are_found() -> Outcome {
    let game = chicken();
    let all = subrosa::equilibria(&game)?;
    assert!(all.is_complete() && all.list().len() == 3);
    let mixed = all
        .list()
        .iter()
        .find(|found| found.mixture(0).len() == 2)
        .unwrap();
    assert!(mixed.mixture(1).contains(&(0, Rational::new(2, 3))));
    assert!(mixed.component().is_some() && mixed.plays_as().is_none());
    assert!(mixed.solution().verify_on(&game)?.equilibrium);
    assert_eq!(serde_json::to_value(&all)?["complete"], true);

    let mut seen = 0;
    Enumerate::new().on_found(|_| seen += 1).pure(&game)?;
    assert_eq!(seen, 2);
    let first = Enumerate::new().max_equilibria(1).extreme(&game)?;
    assert_eq!(first.stop(), Some(Cutoff::MaxEquilibria));

    let best = Enumerate::new().correlated(&game)?;
    assert_eq!(best.exact_values()[0], Rational::new(21, 4));
    assert!(
        best.distribution()
            .contains(&(vec![0, 0], Rational::new(1, 2)))
    );
    Ok(())
}

#[test]
fn a_compiled_game_and_a_named_one_are_listed_too() -> Outcome {
    let form = compile(&chicken())?;
    let enumerator = Enumerator::new().max_cells(4);
    assert_eq!(enumerator.extreme(&form)?.count(), 3);
    for pure in enumerator.pure(&form)? {
        assert_eq!(pure?.values().iter().sum::<Rational>(), Rational::from(9));
    }
    assert_eq!(
        enumerator.correlated(&form)?.values()[1],
        Rational::new(21, 4)
    );

    let kuhn = AnyGame::load("kuhn")?;
    assert!(kuhn.pure_equilibria(Enumerate::new())?.list().is_empty());
    let one = kuhn.equilibria(Enumerate::new().max_equilibria(1))?;
    assert_eq!(
        one.list()[0].solution().exact_values().unwrap()[0],
        Rational::new(-1, 18)
    );
    Ok(())
}
