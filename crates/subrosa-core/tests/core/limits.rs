use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use subrosa_core::{
    Control, GameError, Interrupted, Limit, LimitExceeded, Limits, Progress, Rational, Strategy,
    compile, compile_with, conformance,
};
use subrosa_testkit::{Tree, TreeNode, q};

fn excess(game: &Tree, limits: Limits) -> LimitExceeded {
    match compile_with(game, limits, Control::new()) {
        Err(GameError::TooLarge(excess)) => excess,
        other => panic!("expected a refusal, got {other:?}"),
    }
}

/// A run of fair coin tosses, with 2^depth leaves in `depth + 1` stored nodes.
fn tosses(depth: usize) -> Tree {
    let mut game = Tree::new(2);
    let mut next = game.leaf(&[1, -1]);
    for _ in 0..depth {
        next = game.add(TreeNode::Chance(vec![(next, q("1/2")); 2]));
    }
    game
}

#[test]
fn each_limit_admits_a_game_at_it_and_refuses_one_past_it() {
    let game = Tree::chain(10);
    assert!(compile_with(&game, Limits::new().nodes(21).depth(10), Control::new()).is_ok());
    assert_eq!(excess(&game, Limits::new().nodes(20)).limit, Limit::Nodes);
    assert_eq!(excess(&game, Limits::new().nodes(0)).limit, Limit::Nodes);
    assert_eq!(excess(&game, Limits::new().depth(9)).limit, Limit::Depth);
    assert_eq!(
        excess(&game, Limits::new().memory(100)).limit,
        Limit::Memory
    );
    assert_eq!(excess(&tosses(100_000), Limits::new()).limit, Limit::Digits);
}

#[test]
fn a_game_that_never_ends_is_refused() {
    let mut game = Tree::new(1);
    game.add(TreeNode::Chance(vec![(0, Rational::ONE)]));
    assert_eq!(excess(&game, Limits::new()).limit, Limit::Depth);
    assert!(matches!(
        conformance::check(&game),
        Err(GameError::TooLarge(_))
    ));
}

#[test]
fn a_vast_game_is_refused_without_walking_to_the_limit() {
    let visited = Arc::new(AtomicU64::new(0));
    let seen = visited.clone();
    let control = Control::new().on_progress(move |progress| {
        if let Progress::Nodes(nodes) = progress {
            seen.store(nodes, Ordering::Relaxed);
        }
    });
    let Err(GameError::TooLarge(excess)) = compile_with(&tosses(40), Limits::new(), control) else {
        panic!()
    };
    assert_eq!(excess.estimate, Some(2_f64.powi(41) - 1.0));
    assert!((1..1_000_000).contains(&visited.load(Ordering::Relaxed)));
    // One exactly at the limit is walked.
    assert!(
        compile_with(
            &tosses(19),
            Limits::new().nodes((1 << 20) - 1),
            Control::new()
        )
        .is_ok()
    );
}

#[test]
fn a_deep_game_needs_no_stack() {
    let form = compile(&Tree::chain(100_000)).unwrap();
    let go_on: Vec<Strategy<Rational>> = (0..2)
        .map(|player| form.strategy(player, |_, action| action.into()).unwrap())
        .collect();
    assert_eq!(form.evaluate(&go_on).unwrap().nash_conv, Rational::ZERO);
}

#[test]
fn a_compile_can_be_cancelled() {
    let control = Control::new();
    control.cancel();
    let result = compile_with(&Tree::chain(3), Limits::new(), control);
    assert_eq!(
        result.unwrap_err(),
        GameError::Interrupted(Interrupted::Cancelled)
    );
}
