//! The posteriors, against plain sums over every deal and every deck.

use serde_json::json;
use subrosa_advice::{Adviser, Model, Player};
use subrosa_core::{Drawable, Game, Play, RandomAgent};
use subrosa_games::resistance::Table;
use subrosa_games::voting::Role;
use subrosa_games::{Seats, VotingGame};

use crate::scribe::Scribed;
use crate::{assert_near, log, model_of};

fn logistic(score: f64) -> f64 {
    1.0 / (1.0 + (-score).exp())
}

fn chance(yes: bool, score: f64) -> f64 {
    logistic(if yes { score } else { -score })
}

fn seats(numbers: &[usize]) -> Seats {
    numbers.iter().map(|number| number - 1).collect()
}

fn permutations<T: Copy>(items: &[T]) -> Vec<Vec<T>> {
    if items.is_empty() {
        return vec![Vec::new()];
    }
    let mut all = Vec::new();
    for index in 0..items.len() {
        let rest = [&items[..index], &items[index + 1..]].concat();
        all.extend(
            permutations(&rest)
                .into_iter()
                .map(|tail| [&[items[index]], &tail[..]].concat()),
        );
    }
    all
}

/// By servant, Merlin, Percival, evil and Oberon.
const SEES_A_MEMBER: [f64; 5] = [-0.3, -1.5, 0.8, 1.1, 0.2];
const ALWAYS: [f64; 5] = [0.1, 0.4, -0.2, -0.5, 0.3];
const HAS_A_SEEN_SEAT: [f64; 5] = [-0.2, -1.2, 0.9, -0.6, 0.1];
const HAS_THE_LEADER: [f64; 5] = [2.0, 1.0, 1.5, 0.5, 2.5];

/// The probability of one round under a deal, leaving out the choices of the seat `own`.
fn round(
    roles: &[Role],
    own: Option<usize>,
    (leader, team, approvals, fails): (usize, Seats, Seats, usize),
) -> f64 {
    let players = roles.len();
    let column = |seat: usize| match roles[seat] {
        Role::Servant => 0,
        Role::Merlin => 1,
        Role::Percival => 2,
        Role::Oberon => 4,
        _ => 3,
    };
    let sees_one = |seat: usize, team: Seats| {
        let mut others = team.iter().filter(|&other| other != seat);
        others.any(|other| match roles[seat] {
            Role::Servant | Role::Oberon => roles[other].is_evil(),
            role => role.sees(roles[other]),
        })
    };
    let odds = |team: Seats| {
        let seen = HAS_A_SEEN_SEAT[column(leader)] * f64::from(sees_one(leader, team));
        (seen + HAS_THE_LEADER[column(leader)] * f64::from(team.contains(leader))).exp()
    };
    let mut probability = 1.0;
    if own != Some(leader) {
        probability = odds(team)
            / Seats::all(players)
                .subsets(team.len())
                .map(odds)
                .sum::<f64>();
    }
    for voter in (0..players).filter(|&voter| own != Some(voter)) {
        let score =
            ALWAYS[column(voter)] + SEES_A_MEMBER[column(voter)] * f64::from(sees_one(voter, team));
        probability *= chance(approvals.contains(voter), score);
    }
    let evil: Seats = team.iter().filter(|&seat| roles[seat].is_evil()).collect();
    let cards = |failers: Seats| -> f64 {
        let card = |seat: usize| {
            let score = match roles[seat] {
                Role::Oberon => 0.5,
                _ => 1.0 - 2.0 * f64::from(sees_one(seat, team)),
            };
            chance(failers.contains(seat), score)
        };
        evil.iter().map(card).product()
    };
    probability * evil.subsets(fails).map(cards).sum::<f64>()
}

#[test]
fn avalons_posterior_is_the_sum_over_all_deals() {
    let model = model_of(json!({
        "avalon: approves": {"always": ALWAYS, "sees a member": SEES_A_MEMBER},
        "avalon: team to propose": {"has a seen seat": HAS_A_SEEN_SEAT, "has the leader": HAS_THE_LEADER},
        "avalon: plays a fail": {"always": [1.0, 0.5], "has an ally on the team": [-2.0, 0.0]},
    }));
    let rounds = [
        (2, seats(&[3, 5]), seats(&[1, 3, 4, 5]), 0),
        (3, seats(&[1, 3, 5]), seats(&[1, 2, 3, 5, 7]), 1),
        (4, seats(&[2, 5, 6]), seats(&[2, 4, 5, 6]), 2),
    ];
    let told = rounds.map(|(leader, team, approvals, fails)| {
        format!(
            "{} proposes {team}; approve {approvals}; fails {fails}",
            leader + 1
        )
    });
    for optional in [
        &Role::OPTIONAL[..],
        &Role::OPTIONAL[..2],
        &Role::OPTIONAL[3..],
    ] {
        let game = VotingGame::avalon(Table::official(7).unwrap(), optional).unwrap();
        let names: Vec<String> = optional.iter().map(Role::to_string).collect();
        let log = log(&format!(
            "avalon:players=7,roles={}; {}",
            names.join("-"),
            told.join("; ")
        ));
        let deals = permutations(game.roles());
        let views = game
            .roles()
            .iter()
            .map(|&role| Some((if role.is_evil() { 4 } else { 0 }, role)));
        for view in views.chain([None]) {
            let (mut evil, mut merlin, mut total) = (vec![0.0; 7], vec![0.0; 7], 0.0);
            for roles in deals
                .iter()
                .filter(|roles| view.is_none_or(|(seat, role)| roles[seat] == role))
            {
                let own = view.map(|(seat, _)| seat);
                let weight: f64 = rounds.iter().map(|&it| round(roles, own, it)).product();
                total += weight;
                for seat in 0..7 {
                    evil[seat] += weight * f64::from(roles[seat].is_evil());
                    merlin[seat] += weight * f64::from(roles[seat] == Role::Merlin);
                }
            }
            let adviser = Adviser::new(model.clone()).iterations(1);
            let advice = match view {
                Some((seat, role)) => {
                    adviser.advise_player(&log, &Player::new(seat, role.to_string()))
                }
                None => adviser.advise(&log),
            };
            let beliefs = advice.unwrap().beliefs().clone();
            let shares = |weights: Vec<f64>| {
                weights
                    .iter()
                    .map(|weight| weight / total)
                    .collect::<Vec<_>>()
            };
            assert_near(beliefs.evil(), &shares(evil), 1e-6);
            assert_near(beliefs.merlin().unwrap(), &shares(merlin), 1e-6);
        }
    }
}

/// With no weights every choice is uniform, which is what the game's own belief takes it to be.
#[test]
fn a_blank_model_believes_what_the_rules_alone_do() {
    let adviser = Adviser::new(model_of(json!({}))).iterations(1);
    let game = VotingGame::avalon(Table::official(8).unwrap(), &Role::OPTIONAL)
        .unwrap()
        .lady(true);
    for seed in 0..20 {
        let mut play = Play::new(&game, seed);
        let mut log = log("avalon:players=8,roles=percival-morgana-mordred-oberon,lady=true");
        while let Some(seat) = play.next_seat().unwrap() {
            if play.view(seat).actions().len() > 2 {
                let belief = game.belief(play.view(seat));
                let player =
                    Player::new(seat, belief.role().unwrap().to_string()).sees(belief.seen());
                let advice = adviser.advise_player(&log, &player).unwrap();
                assert_eq!(advice.beliefs().teams().len(), belief.suspects().len());
                for &(evil, probability) in belief.suspects() {
                    assert_near(&[advice.beliefs().chance_of(evil)], &[probability], 1e-6);
                }
            }
            let before = *play.state();
            play.ask(&mut RandomAgent).unwrap();
            for line in game.lines(
                &before,
                *play.moves().last().unwrap(),
                &mut Default::default(),
            ) {
                log.push(&line).unwrap();
            }
        }
        assert_eq!(game.num_players(), log.players());
    }
}

/// By liberal, fascist and Hitler.
const PRESIDENT_DISCARDS: [f64; 3] = [-3.0, 1.0, 0.2];
const CHANCELLOR_DISCARDS: [f64; 3] = [-4.0, 0.5, -0.7];
const TELLS_THE_TRUTH: [f64; 3] = [4.0, 0.7, 1.5];

/// The probability of one session from a hand of this many liberal cards.
fn session([president, chancellor]: [usize; 2], drawn: u32, is_liberal: bool, claim: u32) -> f64 {
    let discards = |liberal: u32, size: u32, score: f64| match liberal {
        0 => 0.0,
        _ if liberal == size => 1.0,
        _ => logistic(score),
    };
    let enacts = |passed: u32| {
        let fascist = 1.0
            - f64::from(passed == 2)
            - f64::from(passed == 1) * logistic(-CHANCELLOR_DISCARDS[chancellor]);
        if is_liberal { 1.0 - fascist } else { fascist }
    };
    let drops = discards(drawn, 3, PRESIDENT_DISCARDS[president]);
    let policy = drops * enacts(drawn.saturating_sub(1)) + (1.0 - drops) * enacts(drawn.min(2));
    let truth = TELLS_THE_TRUTH[president].exp();
    policy * (if claim == drawn { truth } else { 1.0 }) / (truth + 3.0)
}

#[test]
fn secret_hitlers_posterior_is_the_sum_over_all_deals_and_decks() {
    let model = model_of(json!({
        "secret-hitler: president discards a liberal policy": {"always": PRESIDENT_DISCARDS},
        "secret-hitler: chancellor discards a liberal policy": {"always": CHANCELLOR_DISCARDS},
        "secret-hitler: president's claim": {"is true": TELLS_THE_TRUTH},
    }));
    let log = log("secret-hitler; \
        1 nominates 2; ja all; enact liberal; 1 claims LLF; \
        2 nominates 3; ja none; 3 nominates 4; ja none; 4 nominates 5; ja none; chaos fascist; \
        5 nominates 1; ja all; enact fascist; 5 claims FFF; \
        1 nominates 3; ja all; enact fascist; 1 claims LFF; \
        2 nominates 4; ja all; enact liberal; 2 claims LLF");
    // The government, its first card's place in the deck, its policy and its claim.
    let sessions = [
        ([0, 1], 0, true, 2),
        ([4, 0], 4, false, 0),
        ([0, 2], 7, false, 1),
        ([1, 3], 10, true, 2),
    ];
    let decks = (0..1_u32 << 17).filter(|deck| deck.count_ones() == 6 && deck >> 3 & 1 == 0);
    let decks: Vec<u32> = decks.collect();
    let (mut evil, mut hitler, mut total) = (vec![0.0; 5], vec![0.0; 5], 0.0);
    // Seat 4 was elected after three fascist policies, and play went on.
    for leader in [0, 1, 2, 4] {
        for fascist in (0..5).filter(|&seat| seat != leader) {
            let role = |seat| 2 * usize::from(seat == leader) + usize::from(seat == fascist);
            let under = |deck: &u32| -> f64 {
                let each = sessions.map(|(seats, first, is_liberal, claim)| {
                    session(
                        seats.map(role),
                        (deck >> first & 7).count_ones(),
                        is_liberal,
                        claim,
                    )
                });
                each.iter().product()
            };
            let weight: f64 = decks.iter().map(under).sum();
            total += weight;
            evil[fascist] += weight;
            evil[leader] += weight;
            hitler[leader] += weight;
        }
    }
    let beliefs = model.beliefs(&log).unwrap();
    let shares = |weights: Vec<f64>| {
        weights
            .iter()
            .map(|weight| weight / total)
            .collect::<Vec<_>>()
    };
    assert_near(beliefs.evil(), &shares(evil), 1e-9);
    assert_near(beliefs.hitler().unwrap(), &shares(hitler), 1e-9);
}

#[test]
fn a_log_that_stops_on_a_vote_does_not_clear_the_chancellor() {
    let round = |seat: usize| {
        format!(
            "{} nominates {}; ja none; ",
            seat % 5 + 1,
            (seat + 1) % 5 + 1
        )
    };
    let chaos =
        |first: usize| (first..first + 3).map(round).collect::<String>() + "chaos fascist; ";
    let elected = format!(
        "secret-hitler; {}5 nominates 2; ja all",
        [0, 3, 6].map(chaos).concat()
    );
    let hitler = |lines: &str| {
        Model::built_in()
            .beliefs(&log(lines))
            .unwrap()
            .hitler()
            .unwrap()[1]
    };
    assert!((0.05..0.95).contains(&hitler(&elected)));
    assert_eq!(hitler(&format!("{elected}; 5 holds FFF")), hitler(&elected));
    assert_eq!(hitler(&format!("{elected}; enact liberal")), 0.0);
    // Nor does talk after an execution clear its victim.
    let shot = log(&format!(
        "{elected}; enact fascist; 5 executes 3; 5 claims FFF; hitler executed; 2 claims FF"
    ));
    assert_eq!(
        Model::built_in().beliefs(&shot).unwrap().hitler().unwrap()[2],
        1.0
    );
    assert_eq!(hitler(&format!("{elected}; hitler elected")), 1.0);
}
