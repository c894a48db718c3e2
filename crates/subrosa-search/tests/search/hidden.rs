//! What the players in the tree may and may not know.

use subrosa_core::adapters::Enumerated;
use subrosa_core::{Random, Rational};
use subrosa_games::VotingGame;
use subrosa_games::resistance::Table;
use subrosa_search::{Search, Settings};
use subrosa_testkit::{Tree, TreeNode, q};

use crate::{analyse, variants, view_after};

/// Pennies are worth 0 to the first player, and -1 if the second sees the coin. A third row pays
/// -1/2.
#[test]
fn a_hidden_move_is_not_answered() {
    let rows = [["1", "-1"], ["-1", "1"], ["-1/2", "-1/2"]].map(|row| row.map(q).to_vec());
    let game = Enumerated::new(Tree::matrix(&rows)).unwrap();
    for settings in variants()
        .into_iter()
        .chain([Settings::reinhardt()])
        .flat_map(|settings| [settings.paired(true), settings.paired(false)])
    {
        for seed in 0..10 {
            let analysis = analyse(&game, "", settings.iterations(20_000), seed);
            assert!(
                analysis.candidates()[..2]
                    .iter()
                    .all(|coin| coin.value.unwrap().abs() < 0.2),
                "{settings:?} {analysis:?}"
            );
        }
    }
}

/// The first voter's choice decides a fifth proposal when the other four split, which under even
/// play is 6 times in 16. Searches in step with each other would make that always or never.
#[test]
fn flat_search_meets_every_pattern_of_hidden_votes() {
    let game = VotingGame::resistance(Table::official(5).unwrap());
    let mission =
        |team: &str, cards: &str| format!("propose {team}; {}{cards}; ", "approve; ".repeat(5));
    let position = [
        "deal resistance; deal resistance; deal resistance; deal spy; deal spy; ",
        &mission("1,2", "succeed; succeed"),
        &mission("1,2,3", "succeed; succeed; succeed"),
        &mission("4,5", "fail; fail"),
        &format!("propose 1,2,3; {}", "reject; ".repeat(5)).repeat(4),
        "propose 1,2,3",
    ];
    for seed in 0..5 {
        let analysis = analyse(&game, &position.concat(), Settings::reinhardt(), seed);
        let values: Vec<_> = analysis
            .candidates()
            .iter()
            .map(|vote| vote.value.unwrap())
            .collect();
        assert!(
            (values[0] - 11.0 / 16.0).abs() < 0.03 && (values[1] - 5.0 / 16.0).abs() < 0.03,
            "{values:?}"
        );
    }
}

/// Chance gives the first player one of two types, the first with probability 2/3. Each type gains
/// by making the move of its own number, and the second player gains by guessing the type.
fn signals() -> Enumerated<Tree> {
    let mut tree = Tree::new(2);
    let types = [0, 1].map(|kind| {
        let signals = [0, 1].map(|signal| {
            let guesses = [0, 1]
                .map(|guess| tree.leaf(&[i64::from(signal == kind), i64::from(guess == kind)]));
            tree.add(TreeNode::Decision(1, signal, guesses.into()))
        });
        (
            tree.add(TreeNode::Decision(0, kind, signals.into())),
            Rational::new(2 - kind as i64, 3),
        )
    });
    tree.add(TreeNode::Chance(types.into()));
    Enumerated::new(tree).unwrap()
}

#[test]
fn only_many_trees_infers_a_type_from_a_move() {
    let guess = |settings: Settings| analyse(&signals(), "1; 1", settings, 1).best().action;
    assert_eq!(variants().map(guess), [0, 0, 1]);
    assert_eq!(guess(Settings::many_trees().trust(0.0)), 0);
    // The rarer type's move is believed 3 to 1 with a trust of 1/2, against odds of 1 to 2.
    let value = analyse(&signals(), "1; 1", Settings::many_trees(), 1)
        .best()
        .value
        .unwrap();
    assert!((value - 0.6).abs() < 0.05, "{value}");
}

#[test]
fn a_search_that_is_used_for_a_new_game_forgets_the_old() {
    let game = signals();
    let mut search = Search::new(Settings::many_trees().iterations(500)).unwrap();
    let [first, second] = [(); 2].map(|()| {
        search
            .run(&game, &view_after(&game, "1; 1"), &mut Random::new(3))
            .unwrap()
    });
    assert!(first == second && first.iterations() == 500);
}
