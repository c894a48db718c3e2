//! A game that declares its symmetry, and the games that are built in.

use subrosa::adapters::Orbits;
use subrosa::catalog::AnyGame;
use subrosa::conformance::Conformance;
use subrosa::games::goofspiel::Order;
use subrosa::games::resistance::Table;
use subrosa::games::voting::Role;
use subrosa::games::{
    Battleship, CustomLeduc, CustomLiarsDice, Goofspiel, MediatedAvalon, VotingGame,
};
use subrosa::{Game, Permutation, Rational, Solver, Symmetric, Turn, compile};

use crate::Outcome;

/// One player hides behind one of four doors, and the other opens one.
struct Doors;

impl Game for Doors {
    type State = Vec<usize>;
    type Action = usize;
    type Infoset = ();

    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> Vec<usize> {
        Vec::new()
    }

    fn turn(&self, doors: &Vec<usize>) -> Turn {
        match doors.len() {
            2 => Turn::Terminal,
            player => Turn::Player(player),
        }
    }

    fn actions(&self, _: &Vec<usize>, actions: &mut Vec<usize>) {
        actions.extend(0..4);
    }

    fn apply(&self, doors: &mut Vec<usize>, door: usize) {
        doors.push(door);
    }

    fn infoset(&self, _: &Vec<usize>) {}

    fn payoff(&self, doors: &Vec<usize>, player: usize) -> Rational {
        Rational::from(u8::from((doors[0] == doors[1]) == (player == 1)))
    }
}

impl Symmetric for Doors {
    fn interchangeable(&self) -> Vec<Vec<usize>> {
        vec![(0..4).collect()]
    }

    fn permute_action(&self, door: usize, permutation: &Permutation) -> usize {
        permutation.apply(door)
    }

    fn permute_infoset(&self, _: &(), _: &Permutation) {}
}

#[test]
fn a_symmetric_game_shrinks_and_keeps_its_value() -> Outcome {
    Conformance::new().check_symmetry(&Doors)?;
    let orbits = Orbits::new(Doors)?;
    let sequences = compile(&orbits)?.summary().total_sequences();
    assert!(sequences < compile(orbits.inner())?.summary().total_sequences());
    assert_eq!(
        subrosa::solve(&orbits)?.exact_values().unwrap()[1],
        Rational::new(1, 4)
    );
    Ok(())
}

#[test]
fn the_built_in_games_are_made_by_their_settings_or_by_name() -> Outcome {
    let fair = subrosa::solve(&Goofspiel::new(3)?.order(Order::Random))?;
    assert_eq!(fair.exact_values().unwrap()[0], Rational::ZERO);

    let by_name = |name| -> Result<_, Box<dyn std::error::Error>> {
        Ok(AnyGame::load(name)?.solve(&Solver::new())?.exact_values())
    };
    let leduc = CustomLeduc::new(2, 2, 2)?.with_raises(1)?;
    assert_eq!(
        subrosa::solve(&leduc)?.exact_values(),
        by_name("leduc:ranks=2,raises=1")?
    );
    let dice = CustomLiarsDice::new(1, 3)?;
    assert_eq!(
        subrosa::solve(&dice)?.exact_values(),
        by_name("liars-dice:sides=3")?
    );
    let ships = Battleship::new(2, 2, &[2])?
        .with_values(&[4])?
        .with_shots(2)?;
    let named = by_name("battleship:width=2,height=2,ships=2,values=4,shots=2")?;
    assert_eq!(subrosa::solve(&ships)?.exact_values(), named);

    let mediated = Orbits::new(MediatedAvalon::without_merlin(Table::official(5)?, &[])?)?;
    assert_eq!(
        subrosa::solve(&mediated)?.exact_values().unwrap()[0],
        Rational::new(3, 10)
    );
    let avalon = VotingGame::avalon(Table::official(7)?, &[Role::Mordred])?;
    let avalon = avalon.with_assassin(Role::Mordred)?.lady(true);
    assert!(avalon.has_lady() && avalon.chosen_assassin() == Some(Role::Mordred));
    Ok(())
}
