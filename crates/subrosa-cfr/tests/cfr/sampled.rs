use std::time::Duration;

use subrosa_cfr::{CfrError, Mccfr, Sampling};
use subrosa_core::{Driver, FlawKind, Game, GameError, Iterative, Limit, Limits, Stop, compile};
use subrosa_games::resistance::{Resistance, Table};
use subrosa_games::{Kuhn, Leduc, kuhn};
use subrosa_testkit::{Tree, TreeNode, q};

pub(crate) fn samplers() -> [Sampling; 3] {
    [
        Sampling::chance(),
        Sampling::external(),
        Sampling::outcome(),
    ]
}

/// About 10⁵⁰ nodes.
fn vast() -> Resistance {
    Resistance::new(Table::custom(12, &[6; 21]).unwrap())
}

#[test]
fn every_sampler_converges_to_the_lps_value_on_the_resistance() {
    for (rounds, value, target) in [(3, 0.4, 0.01), (5, 0.3, 0.05)] {
        let game = Resistance::new(Table::official(5).unwrap().first_missions(rounds).unwrap());
        let form = compile(&game).unwrap();
        for sampling in samplers().into_iter().chain([Sampling::external_window(2)]) {
            let mut solver = Mccfr::new(&game, sampling)
                .unwrap()
                .measured_on(&form)
                .unwrap();
            let run = Driver::new()
                .target(target)
                .iterations(20_000_000)
                .run(&mut solver)
                .unwrap();
            assert_eq!(run.stop, Stop::Target, "{sampling:?}");
            assert!(
                (form.values(&solver.average(&form).unwrap()).unwrap()[0] - value).abs() <= target
            );
        }
    }
}

/// OpenSpiel 2.0.2 reaches an exploitability of about 0.17 and 0.49 at these counts.
#[test]
fn each_iteration_gains_as_much_as_open_spiels_on_leduc() {
    let form = compile(&Leduc).unwrap();
    for (sampling, iterations, theirs) in [
        (Sampling::external(), 20_000, 0.17),
        (Sampling::outcome(), 100_000, 0.49),
    ] {
        let exploitability = |seed| {
            let mut solver = Mccfr::new(&Leduc, sampling.seed(seed))
                .unwrap()
                .measured_on(&form)
                .unwrap();
            Driver::new()
                .iterations(iterations)
                .run(&mut solver)
                .unwrap();
            solver.nash_conv().unwrap() / 2.0
        };
        let runs = [0, 1, 2, 3, 4].map(exploitability);
        assert!(runs.iter().sum::<f64>() / 5.0 < 1.15 * theirs, "{runs:?}");
        assert!(runs[0] != runs[1] && runs[0] == exploitability(0));
    }
}

#[test]
fn a_vast_game_stops_cleanly_at_the_memory_limit() {
    let game = vast();
    for sampling in samplers() {
        let mut solver = Mccfr::new(&game, sampling.limits(Limits::new().memory(4 << 20))).unwrap();
        assert_eq!(
            Driver::new()
                .iterations(u64::MAX)
                .run(&mut solver)
                .unwrap()
                .stop,
            Stop::MemoryLimit
        );
        assert!(
            solver.num_visited() > 10
                && solver
                    .visited()
                    .map(|set| 16 * set.actions.len())
                    .sum::<usize>()
                    < 4 << 20
        );
        assert!(solver.visited().all(|set| {
            (set.actions.iter().map(|(_, share)| share).sum::<f64>() - 1.0).abs() < 1e-9
        }));
    }
}

#[test]
fn an_endless_iteration_is_interrupted_and_a_target_needs_a_measure() {
    let game = vast();
    let run = Driver::new()
        .time_limit(Duration::from_millis(20))
        .run(
            &mut Mccfr::new(
                &game,
                Sampling::chance().limits(Limits::new().nodes(u64::MAX)),
            )
            .unwrap(),
        )
        .unwrap();
    assert_eq!((run.stop, run.iterations), (Stop::TimeLimit, 0));
    let run = Driver::new()
        .target(0.1)
        .run(&mut Mccfr::new(&game, Sampling::outcome()).unwrap())
        .unwrap();
    assert_eq!(run.stop, Stop::Unmeasured);
}

#[test]
fn a_bucket_shares_one_strategy() {
    let game = Kuhn::default();
    let blind = |state: &kuhn::State| game.infoset(state).betting().collect::<Vec<_>>();
    let mut solver = Mccfr::bucketed(&game, Sampling::external(), "blind", blind).unwrap();
    Driver::new().iterations(20_000).run(&mut solver).unwrap();
    assert_eq!(solver.num_visited(), 4);
    let facing_a_bet = |card| {
        let mut state = game.root();
        [
            kuhn::Action::Deal(1),
            kuhn::Action::Deal(card),
            kuhn::Action::Bet,
        ]
        .into_iter()
        .for_each(|action| game.apply(&mut state, action));
        solver.policy(&state)
    };
    // Blind, a call breaks even and a fold loses the ante.
    assert_eq!(facing_a_bet(0), facing_a_bet(2));
    assert!(facing_a_bet(0)[1].1 > 0.95);
}

#[test]
fn flaws_and_limits_are_errors() {
    let failure = |game: &Tree| {
        Driver::new()
            .run(&mut Mccfr::new(game, Sampling::external()).unwrap())
            .unwrap_err()
    };
    let mut uneven = Tree::new(2);
    let leaf = uneven.leaf(&[0, 0]);
    let chance = uneven.add(TreeNode::Chance(vec![(leaf, q("1/3"))]));
    uneven.add(TreeNode::Decision(0, 0, vec![leaf, chance]));
    let CfrError::Game(GameError::Flawed(flaw)) = failure(&uneven) else {
        panic!("no flaw")
    };
    assert_eq!(
        (flaw.kind, flaw.history.to_string()),
        (FlawKind::OddsSum(q("1/3")), "Player 1: 1".to_owned())
    );

    let mut endless = Tree::new(2);
    endless.add(TreeNode::Chance(vec![(0, q("1"))]));
    assert!(
        matches!(failure(&endless), CfrError::Game(GameError::TooLarge(excess)) if excess.limit == Limit::Depth)
    );
    assert!(matches!(
        failure(&Tree::matrix(&[vec![q("1e400")]])),
        CfrError::FloatRange(_)
    ));

    let mut one_bucket = Mccfr::bucketed(&Leduc, Sampling::external(), "one", |_: &_| ()).unwrap();
    assert!(
        Driver::new()
            .run(&mut one_bucket)
            .unwrap_err()
            .to_string()
            .contains("offer different actions")
    );
    assert!(Mccfr::new(&Leduc, Sampling::outcome_exploring(0.0)).is_err());
    assert!(Mccfr::new(&Leduc, Sampling::external_window(0)).is_err());
}

#[test]
fn a_deep_game_needs_no_stack() {
    let game = Tree::chain(100_000);
    let mut solver = Mccfr::new(&game, Sampling::chance()).unwrap();
    Driver::new().iterations(2).run(&mut solver).unwrap();
    assert_eq!(solver.num_visited(), 100_000);
}
