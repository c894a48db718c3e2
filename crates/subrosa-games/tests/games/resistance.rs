use subrosa_core::conformance::assert_conforms;
use subrosa_core::{Rational, compile};
use subrosa_games::SetupError;
use subrosa_games::resistance::{Resistance, Table};

fn official(players: usize) -> Resistance {
    Resistance::new(Table::official(players).unwrap())
}

#[test]
fn tree_sizes_match_an_independent_program() {
    let three_rounds = Resistance::new(Table::official(5).unwrap().first_missions(3).unwrap());
    let expected = [
        (three_rounds, 162, [33, 5], 31),
        (official(5), 24_177, [4_647, 273], 2_261),
        (official(6), 82_236, [12_573, 439], 6_086),
        (official(7), 643_208, [51_062, 1_081], 25_237),
        (official(8), 4_206_726, [194_816, 3_189], 103_521),
        (official(9), 17_137_406, [654_693, 3_835], 829_925),
        (official(10), 90_451_473, [1_354_840, 6_907], 2_160_925),
    ];
    for (game, nodes, sequences, entries) in expected {
        let form = compile(&game).unwrap();
        assert_eq!(
            (form.summary().nodes, &form.summary().sequences[..]),
            (nodes, &sequences[..])
        );
        assert_eq!(form.payoffs().entries().len(), entries);
        assert_eq!(form.constant_sum(), Some(&Rational::ONE));
    }
}

/// The first three are Johansson's published sizes.
#[test]
fn pruned_tree_sizes_match_johansson() {
    for (players, nodes) in (5..).zip([12_162, 42_438, 369_869, 2_984_938, 13_576_718, 77_628_867])
    {
        assert_eq!(
            compile(&official(players).prune(true))
                .unwrap()
                .summary()
                .nodes,
            nodes
        );
    }
}

#[test]
fn every_kind_of_table_conforms() {
    for players in 5..=10 {
        assert_eq!(assert_conforms(&official(players)).exhaustive, players <= 8);
    }
    assert_conforms(&official(5).symmetry(false));
    assert_conforms(&official(6).prune(true));
    assert_conforms(&Resistance::new(Table::custom(12, &[6; 31]).unwrap()));
    assert_conforms(&Resistance::new(
        Table::custom(12, &[1, 12, 11])
            .unwrap()
            .with_two_fails(&[1, 2])
            .unwrap(),
    ));
}

#[test]
fn pruning_keeps_the_teams_when_it_would_drop_them_all() {
    let game = Resistance::new(Table::custom(3, &[1, 3, 3]).unwrap());
    assert_eq!(
        assert_conforms(&game.clone().prune(true)),
        assert_conforms(&game)
    );
}

#[test]
fn impossible_tables_say_why() {
    let five = || Table::official(5).unwrap();
    let refusals: [(Result<Table, SetupError>, &str); 10] = [
        (Table::official(4), "no official table for 4"),
        (
            Table::custom(13, &[2]),
            "players must be from 3 to 12, not 13",
        ),
        (
            Table::custom(5, &[2, 6, 2]),
            "the size of mission 2 must be from 1 to 5, not 6",
        ),
        (Table::custom(5, &[0]), "the size of mission 1"),
        (Table::custom(5, &[2, 2]), "must be odd"),
        (Table::custom(5, &[2; 33]), "from 1 to 31, not 33"),
        (five().with_spies(5), "spies must be from 1 to 4, not 5"),
        (five().with_two_fails(&[6]), "from 1 to 5, not 6"),
        (five().first_missions(7), "give all 7 missions"),
        (five().first_missions(0), "not 0"),
    ];
    for (result, reason) in refusals {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}
