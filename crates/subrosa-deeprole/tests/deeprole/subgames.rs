//! The last proposal of a game is small enough for the general solvers.

use std::collections::HashMap;

use proptest::prelude::*;
use subrosa_cfr::{Cfr, Settings};
use subrosa_core::adapters::{Position, PositionAction};
use subrosa_core::{Driver, Evaluation, Game, Random, Rational, Turn, compile, moves};
use subrosa_deeprole::{
    Assignment, Belief, Evaluator, Networks, Proposal, Situation, Solution, Solver, Stage,
};
use subrosa_games::voting::{Action, Infoset, State};
use subrosa_games::{Seats, VotingGame};

use crate::{avalon, deals};

/// The engine's state at the last proposal, with the fourth seat to lead. Fail cards are applied
/// whoever holds them, so that the way here tells nobody anything.
fn last_proposal(game: &VotingGame, deal: &[Action]) -> State {
    let mut moves = deal.to_vec();
    for (size, card) in [
        (2, Action::Succeed),
        (3, Action::Succeed),
        (2, Action::Fail),
        (3, Action::Fail),
    ] {
        moves.push(Action::Propose(Seats::all(size)));
        moves.extend([Action::Approve; 5].into_iter().chain(vec![card; size]));
    }
    for _ in 0..4 {
        moves.push(Action::Propose(Seats::all(3)));
        moves.extend([Action::Reject; 5]);
    }
    let mut state = game.root();
    for action in moves {
        game.apply(&mut state, action);
    }
    assert_eq!(
        (game.turn(&state), state.score(), state.rejections()),
        (Turn::Player(3), (2, 2), 4)
    );
    state
}

fn solver(iterations: u64, delay: u64, noise: f64) -> Solver {
    Solver::new(
        subrosa_deeprole::Settings::new()
            .iterations(iterations)
            .averaging_delay(delay)
            .noise(noise),
    )
    .unwrap()
}

type Policy = HashMap<(usize, Infoset, Action), f64>;

/// Writes down a solution's odds at each of the engine's information sets.
fn transcribe(
    solution: &Solution,
    roles: Assignment,
    state: State,
    seen: Option<Proposal>,
    approvals: Seats,
    policy: &mut Policy,
) {
    let game = avalon();
    let Turn::Player(seat) = game.turn(&state) else {
        return;
    };
    let viewpoint = roles.viewpoint(seat).unwrap();
    let voted = seen.map(|seen| seen.approvals(approvals));
    for (action, _) in moves(&game, &state) {
        let odds = match action {
            Action::Propose(team) => {
                solution
                    .proposals(viewpoint)
                    .unwrap()
                    .into_iter()
                    .find(|&(other, _)| other == team)
                    .unwrap()
                    .1
            }
            Action::Approve => solution.approval(viewpoint, seen.unwrap()).unwrap(),
            Action::Reject => 1.0 - solution.approval(viewpoint, seen.unwrap()).unwrap(),
            Action::Fail => solution.sabotage(viewpoint, voted.unwrap()).unwrap(),
            Action::Succeed => 1.0 - solution.sabotage(viewpoint, voted.unwrap()).unwrap(),
            Action::Assassinate(target) => {
                solution
                    .assassination(viewpoint, voted.unwrap())
                    .unwrap()
                    .into_iter()
                    .find(|&(other, _)| other == usize::from(target))
                    .unwrap()
                    .1
            }
            _ => unreachable!(),
        };
        policy.insert((seat, game.infoset(&state), action), odds);
        let mut next = state;
        let seen = if let Action::Propose(team) = action {
            Some(Proposal::new(team))
        } else {
            seen
        };
        game.apply(&mut next, action);
        transcribe(
            solution,
            roles,
            next,
            seen,
            if action == Action::Approve {
                approvals.with(seat)
            } else {
                approvals
            },
            policy,
        );
    }
}

/// Every good seat gets 1 when good wins and every evil one when it loses, so the five payoffs sum
/// to 2 and good's chance.
fn good_wins(evaluation: &Evaluation<f64>) -> f64 {
    evaluation.values.iter().sum::<f64>() - 2.0
}

/// Our solution, the engine's evaluation of it, and the engine's evaluation of general CFR+.
fn solve_both(weight: impl Fn(Assignment) -> i64) -> (Solution, Evaluation<f64>, Evaluation<f64>) {
    let game = avalon();
    let belief = Belief::new(|roles| weight(roles) as f64).unwrap();
    let situation = Situation::new(Stage::new(2, 2, 4).unwrap(), 3, belief).unwrap();
    let solution = solver(1500, 500, 0.001).solve(&situation, &mut NeverAsked);
    let mut starts = Vec::new();
    let mut policy = Policy::new();
    for (roles, deal) in deals().filter(|&(roles, _)| weight(roles) > 0) {
        starts.push((last_proposal(&game, &deal), Rational::from(weight(roles))));
        transcribe(
            &solution,
            roles,
            last_proposal(&game, &deal),
            None,
            Seats::default(),
            &mut policy,
        );
    }
    let subgame = Position::new(&game, starts).unwrap();
    let form = compile(&subgame).unwrap();
    let ours = |seat| {
        form.strategy(seat, |&infoset, action| {
            let PositionAction::Move(action) = action else {
                unreachable!()
            };
            policy[&(seat, infoset, action)]
        })
    };
    let ours: Vec<_> = (0..5).map(ours).collect::<Result<_, _>>().unwrap();
    let mut cfr = Cfr::new(&form, Settings::plus()).unwrap();
    Driver::new().iterations(300).run(&mut cfr).unwrap();
    (
        solution,
        form.evaluate(&ours).unwrap(),
        form.evaluate(&cfr.average()).unwrap(),
    )
}

struct NeverAsked;

impl Evaluator for NeverAsked {
    fn evaluate(&mut self, stage: Stage, _: usize, _: &[f32], _: &mut [f32]) {
        panic!("asked about {stage}");
    }
}

/// With the evil pair known, the clean team goes and the Assassin names the likeliest Merlin.
#[test]
fn a_subgame_with_one_value_agrees_with_general_cfr() {
    let evil: Seats = [0, 4].into_iter().collect();
    let (solution, ours, general) = solve_both(|roles| {
        if roles.evil() == evil {
            [0, 5, 3, 2][roles.merlin()]
        } else {
            0
        }
    });
    for wins in [solution.wins(), good_wins(&ours), good_wins(&general)] {
        assert!((wins - 0.5).abs() < 0.005, "{wins}");
    }
}

#[test]
fn no_seat_gains_by_leaving_the_solution_in_the_engines_game() {
    for seed in 0..4 {
        let mut random = Random::new(seed);
        let weights: HashMap<_, _> = Assignment::all()
            .map(|roles| {
                (
                    roles,
                    if seed == 0 {
                        1
                    } else {
                        random.below(4).pow(3) as i64
                    },
                )
            })
            .collect();
        let (solution, ours, general) = solve_both(|roles| weights[&roles]);
        let figures = format!(
            "{} {} {} {} {}",
            solution.wins(),
            good_wins(&ours),
            ours.nash_conv,
            good_wins(&general),
            general.nash_conv
        );
        assert!(
            (solution.wins() - good_wins(&ours)).abs() < 0.002
                && ours.nash_conv < general.nash_conv + 0.002,
            "{figures}"
        );
    }
}

/// Their figure also rests on an approximation of the fail cards, and an Assassin who may name an
/// evil seat.
#[test]
fn the_uniform_last_proposal_is_near_the_authors_value() {
    let situation = Situation::new(Stage::new(2, 2, 4).unwrap(), 0, Belief::uniform()).unwrap();
    let wins = solver(1500, 500, 0.01)
        .solve(&situation, &mut NeverAsked)
        .wins();
    assert!((wins - 0.0678).abs() < 0.001, "{wins}");
}

/// Good wins by the stage and the assignment alone, and more the surer the table is of it.
struct Plain;

fn plain(stage: Stage, roles: Assignment, probability: f64) -> f64 {
    0.2 + 0.15 * stage.successes() as f64
        - 0.05 * stage.fails() as f64
        - 0.02 * (stage.rejections() + roles.merlin()) as f64
        + 0.4 * probability
        + 0.1
}

impl Evaluator for Plain {
    fn evaluate(&mut self, stage: Stage, leader: usize, beliefs: &[f32], wins: &mut [f32]) {
        assert_eq!(leader, 3);
        let rows = beliefs
            .chunks(beliefs.len() / 30)
            .zip(wins.chunks_mut(beliefs.len() / 30));
        for (roles, (beliefs, wins)) in Assignment::all().zip(rows) {
            for (&belief, win) in beliefs.iter().zip(wins) {
                *win = plain(stage, roles, belief.into()) as f32;
            }
        }
    }
}

/// The probability that just the `chosen` seats do what each does with its own `probability`.
fn exactly(chosen: Seats, probability: impl Fn(usize) -> Option<f64>) -> f64 {
    let factor = |seat| {
        let probability = probability(seat).unwrap();
        if chosen.contains(seat) {
            probability
        } else {
            1.0 - probability
        }
    };
    (0..5).map(factor).product()
}

/// Good's chance under `roles`, summed leaf by leaf from the solution's strategies.
fn sum_over_the_leaves(solution: &Solution, roles: Assignment) -> f64 {
    let view = |seat| roles.viewpoint(seat).unwrap();
    let worth = |proposal| match solution.next(proposal) {
        Some(next) => plain(next.stage(), roles, next.belief().probability(roles)),
        None => 0.0,
    };
    let mut wins = 0.0;
    let leader = view(solution.situation().leader());
    for (team, proposed) in solution.proposals(leader).unwrap() {
        for approvals in (0..=5).flat_map(|size| Seats::all(5).subsets(size)) {
            let proposal = Proposal::new(team).approvals(approvals);
            let votes = exactly(approvals, |seat| solution.approval(view(seat), proposal));
            if approvals.len() < 3 {
                wins += proposed * votes * worth(proposal);
                continue;
            }
            for failers in (0..=2).flat_map(|size| roles.evil().subsets(size)) {
                let cards = exactly(failers, |seat| solution.sabotage(view(seat), proposal));
                wins += proposed * votes * cards * worth(proposal.fails(failers.len()));
            }
        }
    }
    wins
}

/// The assignment with every role moved back `by` seats.
fn rotated_back(roles: Assignment, by: usize) -> Assignment {
    let back = |seat| (seat + 5 - by) % 5;
    let evil = roles.evil().iter().map(back).collect();
    Assignment::new(back(roles.merlin()), evil).unwrap()
}

proptest! {
    #![proptest_config(subrosa_testkit::cases(12))]

    /// With one iteration in the average, the value is that of the stored strategies. So this
    /// checks which stage and belief each leaf is given.
    #[test]
    fn values_are_the_sum_over_the_leaves(
        successes in 0..2_usize,
        fails in 0..3_usize,
        rejections in 0..5_usize,
        weights in prop::collection::vec(0..4_u8, 29),
    ) {
        let mut weights = weights.into_iter().map(f64::from);
        let belief = Belief::new(|_| weights.next().unwrap_or(1.0)).unwrap();
        let stage = Stage::new(successes, fails, rejections).unwrap();
        let situation = Situation::new(stage, 2, belief).unwrap();
        let solution = solver(8, 7, 0.01).solve(&situation, &mut Plain);
        for roles in Assignment::all().filter(|&roles| belief.probability(roles) > 0.0) {
            let wins = sum_over_the_leaves(&solution, roles);
            prop_assert!((wins - solution.wins_given(roles).unwrap()).abs() < 1e-5);
        }
    }

    /// The chances are the same after the table is turned, and each stays a probability however
    /// sharp the belief.
    #[test]
    fn turning_the_table_changes_nothing(
        stage in 0..45_usize,
        by in 1..5_usize,
        powers in prop::collection::vec(0..3_i32, 30),
        base in prop::sample::select(vec![0.5_f64, 1e-100]),
    ) {
        let stage = Stage::all().nth(stage).unwrap();
        let mut networks = Networks::untrained(1);
        let weights = powers.into_iter().map(|power| base.powi(power));
        let weights: HashMap<_, _> = Assignment::all().zip(weights).collect();
        let situation = |leader| {
            let belief = Belief::new(|roles| weights[&rotated_back(roles, leader)]).unwrap();
            Situation::new(stage, leader, belief).unwrap()
        };
        let turned = solver(1, 0, 0.01).solve(&situation(by), &mut networks);
        let first = solver(1, 0, 0.01).solve(&situation(0), &mut networks);
        let long = solver(100, 50, 0.001).solve(&situation(0), &mut networks);
        for roles in Assignment::all() {
            let expected = first.wins_given(rotated_back(roles, by)).unwrap();
            prop_assert!((turned.wins_given(roles).unwrap() - expected).abs() < 1e-5);
            prop_assert!((0.0..1.0001).contains(&long.wins_given(roles).unwrap()));
        }
    }
}
