use std::collections::HashMap;
use std::hash::Hash;

use subrosa_core::conformance::Conformance;
use subrosa_core::{Drawable, Limits, Play, Random, RandomAgent, Roles, Turn, moves};
use subrosa_games::resistance::Table;
use subrosa_games::secret_hitler::Rules;
use subrosa_games::voting::{Fifth, Role};
use subrosa_games::{SecretHitler, VotingGame};

use crate::script::Script;

fn conforms<G: Drawable>(game: G) {
    let kit = Conformance::new().limits(Limits::new().nodes(50_000)).plays(300);
    for report in [kit.check(&game), kit.check_views(&game, &[&|| Box::new(RandomAgent)])] {
        assert!(report.unwrap_or_else(|error| panic!("{error}")).nodes > 500);
    }
}

#[test]
fn every_game_and_table_size_conforms() {
    for players in 5..=10 {
        let table = || Table::official(players).unwrap();
        conforms(VotingGame::resistance(table()));
        conforms(VotingGame::resistance(table()).fifth(Fifth::Forced));
        conforms(VotingGame::avalon(table(), &[]).unwrap());
        conforms(VotingGame::avalon(table(), &Role::OPTIONAL[..=table().spies().min(3)]).unwrap());
        conforms(VotingGame::avalon(table(), &[Role::Oberon]).unwrap());
        conforms(SecretHitler::new(players).unwrap());
        conforms(SecretHitler::new(players).unwrap().rules(Rules::Reinhardt));
    }
}

/// Compares draws with every history that gives the seat its view, weighed under even play.
fn draws_match_enumeration<G: Drawable<Action: Hash> + Roles>(script: &Script<G>, seat: usize) {
    const DRAWS: usize = 60_000;
    let (game, view) = (&script.game, script.view(seat));
    let mut histories = vec![(game.root(), Vec::new(), 1.0)];
    for &seen in view.observations() {
        let extend = |(state, history, weight): (G::State, Vec<G::Action>, f64)| {
            let offered = moves(game, &state);
            let share = weight / offered.iter().map(|(_, odds)| odds.to_f64()).sum::<f64>();
            let fitting = offered
                .into_iter()
                .filter(|&(action, _)| game.observe(&state, action, seat - 1) == Some(seen));
            let child = |(action, odds): (G::Action, subrosa_core::Rational)| {
                let mut next = state.clone();
                game.apply(&mut next, action);
                (next, [&history[..], &[action]].concat(), share * odds.to_f64())
            };
            fitting.map(child).collect::<Vec<_>>()
        };
        histories = histories
            .into_iter()
            .flat_map(extend)
            .filter(|(state, ..)| game.turn(state) != Turn::Terminal)
            .collect();
    }
    let total: f64 = histories.iter().map(|(.., weight)| weight).sum();
    let mut counts: HashMap<_, _> = histories
        .into_iter()
        .map(|(_, history, weight)| (history, (DRAWS as f64 * weight / total, 0.0)))
        .collect();
    let (belief, mut random, mut drawn) = (game.belief(&view), Random::new(1), Vec::new());
    for _ in 0..DRAWS {
        drawn.clear();
        game.draw(&belief, &mut random, Some(&mut drawn));
        counts.get_mut(&drawn).expect("a history that fits").1 += 1.0;
    }
    let (chi_squared, freedom) = (
        counts.values().map(|(mean, count)| (count - mean) * (count - mean) / mean).sum::<f64>(),
        counts.len() as f64 - 1.0,
    );
    assert!(
        chi_squared < freedom + 6.0 * (2.0 * freedom).sqrt() + 4.0,
        "seat {seat}: {chi_squared} on {freedom}"
    );
}

#[test]
fn drawn_secret_hitler_states_match_enumeration() {
    // Seat 2 peeks; chaos takes one of those cards, and the next hand holds the other two.
    let peeked =
        Script::seated("LLLFH", Rules::Official).chaos("FF").fascist_law().play("peek LLF").chaos("L");
    let executed = peeked
        .election(3, 5)
        .play("draw LFF; discard fascist; enact fascist; execute 4; nominate 1; ja; nein");
    let investigated = Script::seated("LLLLFFH", Rules::Official)
        .chaos("F")
        .fascist_law()
        .play("investigate 5")
        .elect()
        .play("draw LLF; discard liberal");
    for seat in 1..=6 {
        draws_match_enumeration(&executed, seat);
        draws_match_enumeration(&investigated, seat);
    }
}

#[test]
fn drawn_voting_states_match_enumeration() {
    let table = |players| Table::official(players).unwrap();
    let resistance =
        Script::dealt(VotingGame::resistance(table(5)), "spy spy resistance resistance resistance");
    let resistance = resistance.mission("1,2", "fs").mission("1,3,4", "sss").vote("2,5", 5).play("fail");
    let avalon = VotingGame::avalon(table(7), &[Role::Percival, Role::Morgana, Role::Oberon]).unwrap();
    let avalon = Script::dealt(avalon, "merlin percival morgana oberon assassin servant servant")
        .mission("3,4", "fs")
        .play("propose 1,2,3; reject; approve");
    for seat in 1..=6 {
        draws_match_enumeration(&resistance, seat);
        draws_match_enumeration(&avalon, seat);
    }
}

/// Late in a game there is too much to enumerate. But the true history of random play is itself a
/// draw from the right distribution, so it agrees with a draw as often as a second draw does.
#[test]
fn late_draws_are_as_likely_as_the_truth() {
    for rules in [Rules::Official, Rules::Reinhardt] {
        let (game, mut random, mut gaps) =
            (SecretHitler::new(5).unwrap().rules(rules), Random::new(2), Vec::new());
        for seed in 0..20_000 {
            let mut play = Play::new(&game, seed);
            while play.next_seat().unwrap().is_some() && play.state().enacted().cards().count() < 7 {
                play.ask(&mut RandomAgent).unwrap();
            }
            if play.next_seat().unwrap().is_some() {
                let (belief, mut draws) =
                    (game.belief(play.view(seed as usize % 5)), [Vec::new(), Vec::new()]);
                draws.iter_mut().for_each(|drawn| _ = game.draw(&belief, &mut random, Some(drawn)));
                let agreement =
                    |other: &[_]| draws[0].iter().zip(other).filter(|(a, b)| a == b).count() as f64;
                gaps.push(agreement(play.moves()) - agreement(&draws[1]));
            }
        }
        let error = gaps.iter().map(|gap| gap * gap).sum::<f64>().sqrt();
        assert!(gaps.len() > 3_000 && gaps.iter().sum::<f64>().abs() < 4.0 * error);
    }
}
