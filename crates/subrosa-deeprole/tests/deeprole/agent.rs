use std::collections::HashMap;

use subrosa_core::conformance::Conformance;
use subrosa_core::{Agent, Game, Maker, Observed, Play, RandomAgent, Turn, View, moves};
use subrosa_deeprole::{Assignment, DeepRole, Networks, Settings, Solver};
use subrosa_games::VotingGame;
use subrosa_games::voting::Action;

use crate::{avalon, deals};

pub(crate) fn agent(iterations: u64, networks: Networks) -> DeepRole {
    DeepRole::new(
        &avalon(),
        Solver::new(Settings::new().iterations(iterations)).unwrap(),
        networks,
    )
    .unwrap()
}

/// Lists every history of the engine that looks the same to a spectator, weighed by the agent's own
/// odds with the noise put back, and compares each seat's posterior with the agent's belief.
#[test]
fn beliefs_agree_with_enumeration() {
    let game = avalon();
    let mut agent = agent(6, Networks::built_in()).with_doubt(0.0).unwrap();
    for seed in 0..4 {
        let mut play = Play::new(&game, seed);
        play.next_seat().unwrap();
        let start = |(roles, deal): (Assignment, Vec<Action>)| {
            let mut state = game.root();
            for &action in &deal {
                game.apply(&mut state, action);
            }
            (roles, deal, state, 1.0)
        };
        let mut histories: Vec<_> = deals().map(start).collect();
        loop {
            let before = *play.state();
            if seed % 2 == 0 {
                play.ask(&mut agent)
            } else {
                play.ask(&mut RandomAgent)
            }
            .unwrap();
            let Some(mover) = play.next_seat().unwrap() else {
                break;
            };
            let seen = game.observe(&before, play.moves()[play.moves().len() - 1], 5);
            let mut longer = Vec::new();
            for (roles, history, state, weight) in histories {
                let Turn::Player(seat) = game.turn(&state) else {
                    unreachable!()
                };
                let policy = agent
                    .policy(&View::after(&game, seat, &history).unwrap())
                    .unwrap();
                for &(action, odds) in policy
                    .iter()
                    .filter(|&&(action, _)| game.observe(&state, action, 5) == seen)
                {
                    let mut next = state;
                    game.apply(&mut next, action);
                    longer.push((
                        roles,
                        [&history[..], &[action]].concat(),
                        next,
                        weight * (0.99 * odds + 0.01 / policy.len() as f64),
                    ));
                }
            }
            histories = longer;
            // In the middle of a vote or a mission the belief has not moved, and the list is long.
            if !matches!(
                moves(&game, play.state())[0].0,
                Action::Propose(_) | Action::Assassinate(_)
            ) {
                continue;
            }
            // Who failed changes nobody's later play, so one history can stand for each deal.
            let mut merged = HashMap::new();
            for (roles, history, state, weight) in histories {
                merged
                    .entry(history[..5].to_vec())
                    .or_insert((roles, history, state, 0.0))
                    .3 += weight;
            }
            histories = merged.into_values().collect();
            for seat in [mover, (mover + 1) % 5, 5] {
                let view = View::after(&game, seat, play.moves()).unwrap();
                let mut weights = HashMap::new();
                let fits = |history: &[Action]| {
                    View::after(&game, seat, &history[..5])
                        .unwrap()
                        .observations()
                        == &view.observations()[..5]
                };
                for (roles, history, _, weight) in &histories {
                    if fits(history) {
                        *weights.entry(*roles).or_insert(0.0) += weight;
                    }
                }
                let belief = agent.belief(&view).unwrap();
                let total = weights.values().sum::<f64>();
                for roles in Assignment::all() {
                    let listed = weights.get(&roles).unwrap_or(&0.0) / total;
                    assert!(
                        (belief.probability(roles) - listed).abs() <= 1e-3 * listed,
                        "{} against {listed}",
                        belief.probability(roles)
                    );
                }
            }
        }
    }
}

#[test]
fn it_decides_from_its_view_alone() {
    Conformance::new()
        .plays(6)
        .check_views(&avalon(), &[Maker::cloning(agent(2, Networks::built_in()))])
        .unwrap();
}

/// The games that the fifth seat wins beside four of `others`.
fn fifth_seat_wins(others: &DeepRole, fifth: &mut dyn Agent<VotingGame>, games: u64) -> usize {
    let game = avalon();
    let wins = |&seed: &u64| {
        let mut play = Play::new(&game, seed);
        let mut others = others.clone();
        while let Some(seat) = play.next_seat().unwrap() {
            if seat == seed as usize % 5 {
                play.ask(fifth)
            } else {
                play.ask(&mut others)
            }
            .unwrap();
        }
        game.payoff(play.state(), seed as usize % 5).is_positive()
    };
    (0..games).filter(wins).count()
}

/// The rates are near 0.47 and 0.2, so the margin is three standard errors from both the gap and
/// none.
#[test]
fn it_is_a_better_fifth_seat_than_random() {
    let trained = agent(10, Networks::built_in());
    let [own, random] = [
        fifth_seat_wins(&trained, &mut trained.clone(), 200),
        fifth_seat_wins(&trained, &mut RandomAgent, 200),
    ];
    assert!(own > random + 25, "{own} against {random}");
}
