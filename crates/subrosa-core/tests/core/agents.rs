//! Agents that fail, and the exploitability of any agent.

use std::io;

use proptest::prelude::*;
use subrosa_core::adapters::{Enumerated, InfosetViews};
use subrosa_core::conformance::Conformance;
use subrosa_core::{
    ActError, Agent, Control, Exploitability, ExploitabilityError, GameError, Interrupted, Maker,
    Observed, Play, Random, RandomAgent, Rational, StrategyAgent, View, compile,
};
use subrosa_testkit::{Payoffs, RandomGame, Tree, TreeNode, cases, q};

fn pennies() -> Tree {
    Tree::matrix(&[vec![q("1"), q("-1")], vec![q("-1"), q("1")]])
}

/// Its model is missing in the second seat.
#[derive(Clone)]
struct Broken;

impl<G: Observed> Agent<G> for Broken {
    fn act(&mut self, _: &G, _: &View<G>, _: &mut Random) -> G::Action {
        unreachable!("the library calls try_act")
    }

    fn try_act(&mut self, _: &G, view: &View<G>, _: &mut Random) -> Result<G::Action, ActError> {
        match view.seat() {
            0 => Ok(view.actions()[1]),
            _ => Err(io::Error::new(io::ErrorKind::NotFound, "no model").into()),
        }
    }
}

#[track_caller]
fn assert_is_the_failure_of_broken(error: &GameError) {
    let GameError::Agent(failure) = error else {
        panic!("{error}");
    };
    assert_eq!((failure.seat(), failure.history().moves().len()), (1, 1));
    let cause: &io::Error = failure.error().downcast_ref().unwrap();
    assert_eq!(cause.kind(), io::ErrorKind::NotFound);
    let message = error.to_string();
    assert!(message.contains("the agent in seat 2 failed: no model"));
    assert!(message.contains("after: Player 1: "), "{message}");
}

#[test]
fn a_failure_names_the_seat_the_history_and_the_cause() {
    let game = Enumerated::new(pennies()).unwrap();
    let maker = Maker::cloning(Broken);
    let mut play = Play::new(&game, 0);
    play.ask(&mut maker.make()).unwrap();
    assert_is_the_failure_of_broken(&play.ask(&mut &mut maker.make()).unwrap_err());
    play.ask(&mut RandomAgent).unwrap();
    assert_eq!(play.next_seat(), Ok(None));

    let measured = Exploitability::new().measure(&game, &maker);
    let Err(ExploitabilityError::Game(error)) = measured else {
        panic!("{measured:?}");
    };
    assert_is_the_failure_of_broken(&error);
    let checked = Conformance::new().check_views(&game, &[maker]);
    assert_is_the_failure_of_broken(&checked.unwrap_err());
}

/// It tosses one coin, and plays that side all game.
#[derive(Clone, Default)]
struct Stubborn(Option<usize>);

impl<G: Observed> Agent<G> for Stubborn {
    fn act(&mut self, _: &G, view: &View<G>, random: &mut Random) -> G::Action {
        view.actions()[*self.0.get_or_insert_with(|| random.below(2))]
    }
}

/// A lone player earns 1 for making one move three times, which without memory is a chance of 1/4.
#[test]
fn an_agent_with_memory_is_conditioned_on_its_own_moves() {
    let mut tree = Tree::new(1);
    let mut level: Vec<usize> = [1, 0, 0, 0, 0, 0, 0, 1]
        .map(|payoff| tree.leaf(&[payoff]))
        .into();
    while level.len() > 1 {
        let decide =
            |pair: &[usize]| tree.add(TreeNode::Decision(0, tree.nodes.len(), pair.into()));
        level = level.chunks(2).map(decide).collect();
    }
    let game = InfosetViews::new(tree);
    let measure = |maker| Exploitability::new().measure(&game, &maker).unwrap();
    assert!(measure(Maker::new(Stubborn::default)).nash_conv() < 1e-12);
    assert_eq!(measure(Maker::cloning(RandomAgent)).nash_conv(), 0.75);
}

/// An agent that does not state its probabilities.
#[derive(Clone)]
struct Silent<A>(A);

impl<G: Observed, A: Agent<G>> Agent<G> for Silent<A> {
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
        self.0.act(game, view, random)
    }
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn a_strategy_is_recovered_exactly_if_stated_and_nearly_by_sampling(seed: u64) {
        let recipe = RandomGame {
            players: 2,
            depth: 5,
            constant_sum: false,
            payoffs: Payoffs::Tied,
        };
        let game = InfosetViews::new(recipe.build(seed));
        let form = compile(&game).unwrap();
        let mut random = Random::new(seed);
        let mut strategy = |player| {
            form.strategy(player, |_, _| Rational::from(1 + random.below(5)))
                .unwrap()
        };
        let profile = [strategy(0), strategy(1)];
        let truth = form.evaluate(&profile).unwrap().nash_conv.to_f64();
        let agent = StrategyAgent::new(compile(&game).unwrap(), &profile).unwrap();

        let settings = Exploitability::new().samples(10_000).seed(seed);
        let stated = settings
            .measure(&game, &Maker::cloning(agent.clone()))
            .unwrap();
        prop_assert_eq!(stated.sampled_infosets(), 0);
        prop_assert!((stated.nash_conv() - truth).abs() < 1e-9);

        let sampled = settings
            .measure(&game, &Maker::cloning(Silent(agent)))
            .unwrap();
        // Payoffs are a few units at most, and a sampled probability has an error of about 0.005.
        prop_assert!((sampled.nash_conv() - truth).abs() < 0.08);
    }
}

#[test]
fn a_measurement_refuses_bad_input_and_can_be_stopped() {
    #[derive(Clone)]
    struct Boastful(Vec<f64>);

    impl<G: Observed> Agent<G> for Boastful {
        fn act(&mut self, _: &G, _: &View<G>, _: &mut Random) -> G::Action {
            unreachable!("it states its probabilities")
        }

        fn stated_probabilities(&mut self, _: &G, _: &View<G>) -> Option<Vec<f64>> {
            Some(self.0.clone())
        }
    }

    let game = InfosetViews::new(pennies());
    for stated in [
        vec![1.0],
        vec![0.7, 0.7],
        vec![-1.0, 2.0],
        vec![f64::NAN, 1.0],
    ] {
        let measured = Exploitability::new().measure(&game, &Maker::cloning(Boastful(stated)));
        assert!(
            measured
                .unwrap_err()
                .to_string()
                .contains("no distribution over 2 actions")
        );
    }

    let control = Control::new();
    let settings = Exploitability::new().control(control.clone());
    let maker = Maker::new(move || {
        control.cancel();
        Stubborn::default()
    });
    let no_samples = settings.clone().samples(0).measure(&game, &maker);
    assert!(matches!(
        no_samples,
        Err(ExploitabilityError::BadSetting {
            setting: "samples",
            ..
        })
    ));
    let stopped = settings.samples(u32::MAX.into()).measure(&game, &maker);
    assert_eq!(stopped, Err(GameError::from(Interrupted::Cancelled).into()));
}
