//! A game's tree, stored from one walk.

use proptest::prelude::*;
use subrosa_core::{Control, FlawKind, Game, GameError, Limit, Limits, compile};
use subrosa_formats::{Exporter, FileGame, Solution};
use subrosa_games::Leduc;
use subrosa_testkit::{Payoffs, RandomGame, Tree, TreeNode, cases};

use crate::{CAFE, parse};

fn record<G: Game>(game: &G) -> Result<FileGame, GameError> {
    FileGame::record(game, Limits::new(), Control::new())
}

/// The game as an `.efg` file, which has its whole tree with its labels.
fn exported<G: Game>(game: &G) -> String {
    let mut file = Vec::new();
    Exporter::new().efg(game, &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn the_copy_is_the_same_game(players in 1..=3_usize, constant_sum: bool, seed: u64) {
        let recipe = RandomGame { players, depth: 4, constant_sum, payoffs: Payoffs::Tied };
        let game = recipe.build(seed);
        prop_assert_eq!(exported(&record(&game).unwrap()), exported(&game));
    }
}

#[test]
fn a_solution_of_the_copy_has_the_games_own_labels_and_names() {
    fn solved<G: Game>(game: &G) -> Solution {
        let form = compile(game).unwrap();
        let found = subrosa_exact::Lp::new().solve(&form).unwrap();
        Solution::new(game, &form, found.strategies()).unwrap()
    }
    assert_eq!(solved(&record(&Leduc).unwrap()), solved(&Leduc));
    let cafe = parse(CAFE);
    assert_eq!(exported(&record(&cafe).unwrap()), exported(&cafe));
}

#[test]
fn imperfect_recall_is_refused() {
    let mut game = Tree::new(1);
    let leaf = game.leaf(&[0]);
    let later = game.add(TreeNode::Decision(0, 1, vec![leaf, leaf]));
    game.add(TreeNode::Decision(0, 0, vec![later, later]));
    let Err(GameError::Flawed(flaw)) = record(&game) else {
        panic!("the game was recorded");
    };
    assert!(matches!(flaw.kind, FlawKind::ImperfectRecall(_)));
}

/// A tree of `depth` draws from ten outcomes, whose nodes are shared.
fn uniform(depth: usize) -> Tree {
    let mut game = Tree::new(1);
    let mut node = game.leaf(&[0]);
    for _ in 0..depth {
        node = game.add(TreeNode::Chance(vec![
            (node, subrosa_testkit::q("1/10"));
            10
        ]));
    }
    game
}

#[test]
fn a_vast_tree_is_refused_by_sampling_and_one_at_the_limit_is_kept() {
    let within = |depth, nodes| {
        FileGame::record(&uniform(depth), Limits::new().nodes(nodes), Control::new())
    };
    assert!(within(3, 1_111).is_ok());
    for (depth, estimate) in [(3, None), (6, Some(1_111_111.0)), (40, Some(f64::INFINITY))] {
        let Err(GameError::TooLarge(excess)) = within(depth, 1_110) else {
            panic!("a depth of {depth} was not too large");
        };
        assert_eq!((excess.limit, excess.estimate), (Limit::Nodes, estimate));
    }
}

#[test]
fn a_sum_that_rounding_spoils_is_noticed_and_can_be_made_exact() {
    let game = record(&parse("(0.7, 0.30000000000000004),(0.1, 0.9)")).unwrap();
    assert!(game.is_nearly_constant_sum());
    let game = game.into_constant_sum().unwrap();
    assert!(!game.is_nearly_constant_sum());
    assert_eq!(compile(&game).unwrap().constant_sum(), Some(&1.into()));
}
