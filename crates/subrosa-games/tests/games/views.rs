use std::collections::HashMap;
use std::hash::Hash;

use subrosa_core::conformance::Conformance;
use subrosa_core::{
    Drawable, Game, Limits, Maker, Play, Random, RandomAgent, Roles, Turn, View, moves,
};
use subrosa_games::resistance::Table;
use subrosa_games::secret_hitler::Rules;
use subrosa_games::voting::{Fifth, Role};
use subrosa_games::{SecretHitler, VotingGame};

use crate::script::Script;

fn conforms<G: Drawable>(game: G) {
    let kit = Conformance::new()
        .limits(Limits::new().nodes(50_000))
        .plays(300);
    for report in [
        kit.check(&game),
        kit.check_views(&game, &[Maker::cloning(RandomAgent)]),
    ] {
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
        let mordred = VotingGame::avalon(table(), &[Role::Mordred]).unwrap();
        conforms(mordred.with_assassin(Role::Mordred).unwrap().lady(true));
        let no_merlin = VotingGame::avalon_without_merlin(table(), &Role::OPTIONAL[..2]);
        conforms(no_merlin.unwrap().lady(true).fifth(Fifth::Forced));
        conforms(SecretHitler::new(players).unwrap());
        conforms(SecretHitler::new(players).unwrap().rules(Rules::Rebalanced));
        conforms(SecretHitler::new(players).unwrap().rules(Rules::Reinhardt));
    }
}

/// Compares draws with every history that gives the seat its view, weighed under even play.
fn draws_match_enumeration<G: Drawable<Action: Hash> + Roles>(script: &Script<G>, seat: usize) {
    const DRAWS: usize = 60_000;
    let game = &script.game;
    let view = script.view(seat);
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
                (
                    next,
                    [&history[..], &[action]].concat(),
                    share * odds.to_f64(),
                )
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
    let belief = game.belief(&view);
    let mut random = Random::new(1);
    let mut drawn = Vec::new();
    for _ in 0..DRAWS {
        drawn.clear();
        game.draw(&belief, &mut random, Some(&mut drawn));
        counts.get_mut(&drawn).expect("a history that fits").1 += 1.0;
    }
    let chi_squared = counts
        .values()
        .map(|(mean, count)| (count - mean) * (count - mean) / mean)
        .sum::<f64>();
    let freedom = counts.len() as f64 - 1.0;
    assert!(
        chi_squared < freedom + 6.0 * (2.0 * freedom).sqrt() + 4.0,
        "seat {seat}: {chi_squared} on {freedom}"
    );
}

#[test]
fn drawn_secret_hitler_states_match_enumeration() {
    // Seat 2 peeks; chaos takes one of those cards, and the next hand holds the other two.
    let peeked = Script::seated("LLLFH", Rules::Official)
        .chaos("FF")
        .fascist_law()
        .play("peek LLF")
        .chaos("L");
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
    let resistance = Script::dealt(
        VotingGame::resistance(table(5)),
        "spy spy resistance resistance resistance",
    );
    let resistance = resistance
        .mission("1,2", "fs")
        .mission("1,3,4", "sss")
        .vote("2,5", 5)
        .play("fail");
    let avalon =
        VotingGame::avalon(table(7), &[Role::Percival, Role::Morgana, Role::Oberon]).unwrap();
    let avalon = Script::dealt(
        avalon,
        "merlin percival morgana oberon assassin servant servant",
    )
    .mission("3,4", "fs")
    .play("propose 1,2,3; reject; approve");
    let lady = VotingGame::avalon(table(5), &[]).unwrap().lady(true);
    let lady = Script::dealt(lady, "merlin assassin servant minion servant")
        .mission("1,2", "ss")
        .mission("1,2,4", "sfs")
        .play("inspect 2; propose 1,3");
    for seat in 1..=6 {
        draws_match_enumeration(&lady, seat);
        draws_match_enumeration(&resistance, seat);
        draws_match_enumeration(&avalon, seat);
    }
}

/// Late in a game there is too much to enumerate. But the true history of random play is itself a
/// draw from the right distribution, so it agrees with a draw as often as a second draw does.
#[test]
fn late_draws_are_as_likely_as_the_truth() {
    for rules in [Rules::Official, Rules::Reinhardt] {
        let game = SecretHitler::new(5).unwrap().rules(rules);
        let mut random = Random::new(2);
        let mut gaps = Vec::new();
        for seed in 0..20_000 {
            let mut play = Play::new(&game, seed);
            while play.next_seat().unwrap().is_some() && play.state().enacted().cards().count() < 7
            {
                play.ask(&mut RandomAgent).unwrap();
            }
            if play.next_seat().unwrap().is_some() {
                let belief = game.belief(play.view(seed as usize % 5));
                let mut draws = [Vec::new(), Vec::new()];
                for drawn in &mut draws {
                    game.draw(&belief, &mut random, Some(drawn));
                }
                let agreement =
                    |other: &[_]| draws[0].iter().zip(other).filter(|(a, b)| a == b).count() as f64;
                gaps.push(agreement(play.moves()) - agreement(&draws[1]));
            }
        }
        let error = gaps.iter().map(|gap| gap * gap).sum::<f64>().sqrt();
        assert!(gaps.len() > 3_000 && gaps.iter().sum::<f64>().abs() < 4.0 * error);
    }
}

/// A draw patches one replay of the game, so its state must be that of its own moves, for any seat
/// at any time.
fn drawn_states_are_their_histories<G: Drawable<State: PartialEq + std::fmt::Debug>>(game: G) {
    for seed in 0..40 {
        let mut play = Play::new(&game, seed);
        let mut random = Random::new(seed);
        while play.next_seat().unwrap().is_some() {
            play.ask(&mut RandomAgent).unwrap();
        }
        for length in 0..play.moves().len() {
            let view = View::after(
                &game,
                random.below(game.num_players() + 1),
                &play.moves()[..length],
            )
            .unwrap();
            let belief = game.belief(&view);
            let mut drawn = Vec::new();
            let mut replayed = game.root();
            let alone = game.draw(&belief, &mut random.clone(), None);
            let state = game.draw(&belief, &mut random, Some(&mut drawn));
            for &action in &drawn {
                assert!(
                    moves(&game, &replayed)
                        .iter()
                        .any(|(legal, _)| *legal == action)
                );
                game.apply(&mut replayed, action);
            }
            assert_eq!((&state, &alone), (&replayed, &replayed));
            assert_eq!(View::after(&game, view.seat(), &drawn).unwrap(), view);
        }
    }
}

#[test]
fn drawn_states_are_those_of_the_drawn_moves() {
    for players in [5, 6, 7, 10] {
        let table = || Table::official(players).unwrap();
        drawn_states_are_their_histories(SecretHitler::new(players).unwrap());
        drawn_states_are_their_histories(
            SecretHitler::new(players).unwrap().rules(Rules::Reinhardt),
        );
        drawn_states_are_their_histories(VotingGame::resistance(table()).fifth(Fifth::Forced));
        drawn_states_are_their_histories(
            VotingGame::avalon(table(), &[Role::Percival, Role::Morgana, Role::Oberon]).unwrap(),
        );
    }
}

/// From positions all through a game, the shortcut ends as move-by-move play does.
#[test]
fn skipping_ahead_keeps_the_odds_of_even_play() {
    const PLAYOUTS: usize = 3_000;
    let mut random = Random::new(0);
    let mut chi_squared = 0.0;
    let mut cells = 0.0;
    for seed in 0..60 {
        let game = SecretHitler::new(5 + seed % 6)
            .unwrap()
            .rules([Rules::Official, Rules::Reinhardt][seed / 6 % 2]);
        let mut play = Play::new(&game, seed as u64);
        while play.next_seat().unwrap().is_some() {
            play.ask(&mut RandomAgent).unwrap();
        }
        let mut start = game.root();
        let mut counts = HashMap::<_, [f64; 2]>::new();
        for &action in &play.moves()[..random.below(play.moves().len())] {
            game.apply(&mut start, action);
        }
        let mut actions = Vec::new();
        let mut outcomes = Vec::new();
        for skips in (0..2 * PLAYOUTS).map(|playout| playout % 2) {
            let mut state = start;
            loop {
                if skips == 1 {
                    game.skip_ahead(&mut state, &mut random);
                }
                actions.clear();
                outcomes.clear();
                let action = match game.turn(&state) {
                    Turn::Terminal => break,
                    Turn::Chance => {
                        game.outcomes(&state, &mut outcomes);
                        outcomes[random.outcome(&outcomes)].0
                    }
                    Turn::Player(_) => {
                        game.actions(&state, &mut actions);
                        random.pick(&actions)
                    }
                };
                game.apply(&mut state, action);
            }
            counts
                .entry((game.ending(&state), state.enacted()))
                .or_default()[skips] += 1.0;
        }
        chi_squared += counts
            .values()
            .map(|[slow, fast]| (slow - fast) * (slow - fast) / (slow + fast))
            .sum::<f64>();
        cells += counts.len() as f64 - 1.0;
    }
    assert!(
        chi_squared < cells + 4.0 * (2.0 * cells).sqrt(),
        "{chi_squared} on {cells}"
    );
}
