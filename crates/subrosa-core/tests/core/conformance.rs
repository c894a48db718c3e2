use std::cell::Cell;

use subrosa_core::conformance::{Conformance, assert_conforms, check};
use subrosa_core::{
    Control, Flaw, FlawKind, Game, GameError, History, Limits, Rational, Summary, Turn, compile,
};
use subrosa_testkit::{Tree, TreeNode, q};

fn flaw<T: std::fmt::Debug>(result: Result<T, GameError>) -> Flaw {
    match result {
        Err(GameError::Flawed(flaw)) => *flaw,
        other => panic!("expected a flaw, got {other:?}"),
    }
}

fn path(history: &History) -> Vec<usize> {
    history.moves().iter().map(|step| step.index).collect()
}

/// The first player's second action leads to `node`.
fn behind_a_move(node: impl FnOnce(usize) -> TreeNode) -> Tree {
    let mut game = Tree::new(2);
    let leaf = game.leaf(&[0, 0]);
    let inner = game.add(node(leaf));
    game.add(TreeNode::Decision(0, 0, vec![leaf, inner]));
    game
}

#[test]
fn flaws_at_one_node_show_its_path() {
    let broken = [
        (
            behind_a_move(|leaf| TreeNode::Chance(vec![(leaf, q("1/2")), (leaf, q("1/3"))])),
            FlawKind::OddsSum(q("5/6")),
        ),
        (
            behind_a_move(|leaf| TreeNode::Chance(vec![(leaf, q("2")), (leaf, q("-1"))])),
            FlawKind::NegativeOdds(q("-1")),
        ),
        (
            behind_a_move(|_| TreeNode::Chance(vec![])),
            FlawKind::DeadEnd,
        ),
        (
            behind_a_move(|_| TreeNode::Decision(1, 0, vec![])),
            FlawKind::DeadEnd,
        ),
        (
            behind_a_move(|leaf| TreeNode::Decision(7, 0, vec![leaf])),
            FlawKind::UnknownPlayer(7),
        ),
    ];
    for (game, kind) in broken {
        for found in [flaw(check(&game)), flaw(compile(&game))] {
            assert_eq!((&found.kind, path(&found.history)), (&kind, vec![1]));
            assert!(found.to_string().ends_with("after: Player 1: 1"), "{found}");
        }
    }
    let mut nobody = Tree::new(0);
    nobody.leaf(&[]);
    assert_eq!(flaw(compile(&nobody)).kind, FlawKind::NoPlayers);
}

/// After the first player's move, `mover` acts in one information set, of these widths.
fn one_set_after_a_move(mover: usize, widths: [usize; 2]) -> Tree {
    let mut game = Tree::new(2);
    let leaf = game.leaf(&[0, 0]);
    let nodes = widths.map(|width| game.add(TreeNode::Decision(mover, 5, vec![leaf; width])));
    game.add(TreeNode::Decision(0, 0, vec![leaf, nodes[0], nodes[1]]));
    game
}

#[test]
fn conflicts_show_both_histories_whether_walked_or_sampled() {
    let forgetful = (
        one_set_after_a_move(0, [2, 2]),
        FlawKind::ImperfectRecall("5".into()),
    );
    let uneven = (
        one_set_after_a_move(1, [2, 3]),
        FlawKind::ActionsDiffer("5".into()),
    );
    for (game, kind) in [forgetful, uneven] {
        let sampled = Conformance::new()
            .limits(Limits::new().nodes(1))
            .check(&game);
        for found in [flaw(check(&game)), flaw(compile(&game)), flaw(sampled)] {
            let mut paths = [path(&found.other.unwrap()), path(&found.history)];
            paths.sort();
            assert_eq!((&found.kind, paths), (&kind, [vec![1], vec![2]]));
        }
    }
}

#[test]
fn imperfect_recall_can_be_described_and_allowed() {
    let game = one_set_after_a_move(0, [2, 2]);
    let summary = Summary::of(&game, Limits::new(), Control::new()).unwrap();
    assert_eq!(
        (summary.perfect_recall, summary.nodes, summary.sequences),
        (false, 8, vec![6, 1])
    );
    assert!(
        Conformance::new()
            .perfect_recall(false)
            .check(&game)
            .unwrap()
            .exhaustive
    );
}

#[derive(Clone, Copy, PartialEq)]
enum Bug {
    None,
    HiddenState,
    RepeatedAction,
    RepeatedLabel,
}

/// Two moves by one player.
struct Buggy(Bug, Cell<u8>);

impl Game for Buggy {
    type State = Vec<u8>;
    type Action = u8;
    type Infoset = Vec<u8>;

    fn num_players(&self) -> usize {
        1
    }
    fn root(&self) -> Vec<u8> {
        Vec::new()
    }
    fn turn(&self, state: &Vec<u8>) -> Turn {
        if state.len() == 2 {
            Turn::Terminal
        } else {
            Turn::Player(0)
        }
    }
    fn actions(&self, _: &Vec<u8>, actions: &mut Vec<u8>) {
        actions.extend([0, u8::from(self.0 != Bug::RepeatedAction)]);
    }
    fn apply(&self, state: &mut Vec<u8>, action: u8) {
        let drift = self.0 == Bug::HiddenState && state.len() == 1;
        state.push(if drift {
            self.1.replace(self.1.get() + 1)
        } else {
            action
        });
    }
    fn infoset(&self, state: &Vec<u8>) -> Vec<u8> {
        state.clone()
    }
    fn payoff(&self, state: &Vec<u8>, _: usize) -> Rational {
        state[1].into()
    }
    fn infoset_label(&self, infoset: &Vec<u8>) -> String {
        if self.0 == Bug::RepeatedLabel {
            infoset.len().to_string()
        } else {
            format!("{infoset:?}")
        }
    }
}

#[test]
fn the_kit_finds_what_a_compile_does_not() {
    let found = |bug| flaw(check(&Buggy(bug, Cell::new(0))));
    assert_eq!(assert_conforms(&Buggy(Bug::None, Cell::new(0))).nodes, 7);
    let drift = found(Bug::HiddenState);
    assert_eq!(
        (drift.kind, path(&drift.history)),
        (FlawKind::Nondeterministic("payoffs"), vec![0, 0])
    );
    assert_eq!(
        found(Bug::RepeatedAction).kind,
        FlawKind::RepeatedAction("0".into())
    );
    assert_eq!(
        found(Bug::RepeatedLabel).kind,
        FlawKind::RepeatedLabel("1".into())
    );
}
