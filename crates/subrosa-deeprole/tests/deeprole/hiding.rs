//! Checks that the built-in networks give an evil side that hides.

use subrosa_core::{Game, Play, Random};
use subrosa_deeprole::{
    Assignment, Belief, DeepRole, Networks, SimpleDeviation, Situation, Solver, Stage,
};
use subrosa_games::Seats;

use crate::agent::agent;
use crate::{avalon, deals};

/// Good can then pass every mission, and the Assassin names one of three seats.
#[test]
fn a_known_evil_pair_is_worth_about_two_thirds() {
    for (successes, fails) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
        let stage = Stage::new(successes, fails, 0).unwrap();
        let value = |pair| {
            let belief = Belief::new(|assignment| f64::from(assignment.evil() == pair)).unwrap();
            let situation = Situation::new(stage, 0, belief).unwrap();
            let solution = Solver::default().solve(&situation, &mut Networks::built_in());
            solution.wins()
        };
        let values: Vec<f64> = Seats::all(5).subsets(2).map(value).collect();
        let mean = values.iter().sum::<f64>() / 10.0;
        assert!((mean - 2.0 / 3.0).abs() < 0.05, "{values:?} at {stage}");
    }
}

/// The mean and the variance of so many estimates of good's chance.
fn estimates(mut agent: DeepRole, games: u64) -> (f64, f64) {
    let estimate = |game| agent.estimate(&mut Random::stream(7, game));
    let found: Vec<f64> = (0..games).map(estimate).collect();
    let mean = found.iter().sum::<f64>() / games as f64;
    let squares = found.iter().map(|estimate| (estimate - mean).powi(2));
    (mean, squares.sum::<f64>() / games as f64)
}

/// The share of games through the engine that good wins.
fn win_rate(mut agent: DeepRole, games: u64) -> f64 {
    let game = avalon();
    let good_wins = |&seed: &u64| {
        let mut play = Play::new(&game, seed);
        while play.next_seat().unwrap().is_some() {
            play.ask(&mut agent).unwrap();
        }
        let dealt = |(_, deal): &(Assignment, Vec<_>)| play.moves().starts_with(deal);
        let (roles, _) = deals().find(dealt).unwrap();
        game.payoff(play.state(), roles.merlin()).is_positive()
    };
    (0..games).filter(good_wins).count() as f64 / games as f64
}

/// Each difference has a standard error of about 0.04. With the networks of release 0.1.0, the
/// deviation took 0.28 from good.
#[test]
fn evil_gains_little_by_acting_as_servants_and_estimates_agree_with_the_engine() {
    let faithful = agent(20, Networks::built_in());
    let deviating = faithful.clone().deviation(SimpleDeviation::EvilAsServant);
    let (before, variance) = estimates(faithful, 150);
    let (after, _) = estimates(deviating.clone(), 150);
    assert!(after > before - 0.12, "{before} falls to {after}");
    assert!(variance < 0.75 * before * (1.0 - before), "{variance}");
    let played = win_rate(deviating, 300);
    assert!((played - after).abs() < 0.12, "{played} against {after}");
}
