//! Mean payoffs and exploitability, against exact values.

use proptest::prelude::*;
use serde_json::{Value, json};
use subrosa_arena::{Arena, Mean, Record, Statistics};
use subrosa_core::adapters::InfosetViews;
use subrosa_core::{
    Agent, Exploitability, Game, Maker, Observed, Random, RandomAgent, StrategyAgent, View, compile,
};
use subrosa_games::kuhn::{Action, Kuhn};
use subrosa_testkit::cases;

/// The statistics of games in which these agents had these payoffs, and won if those are positive.
fn statistics(games: &[Vec<(&str, Value)>]) -> Statistics {
    let seat = |(agent, payoff): &(&str, Value)| {
        let won = payoff.as_f64().is_some_and(|payoff| payoff > 0.0);
        json!({"agent": agent, "role": "any", "won": won, "payoff": payoff})
    };
    let mut statistics = Statistics::default();
    for game in games {
        let record = json!({"moves": [], "seats": game.iter().map(seat).collect::<Value>()});
        statistics.add(&serde_json::from_value::<Record>(record).unwrap());
    }
    statistics
}

fn overall(statistics: &Statistics) -> Mean {
    statistics.agents["a"].payoffs.clone().unwrap().overall
}

/// The quantiles are those of a printed table of Student's t.
#[test]
fn one_seat_a_game_gives_the_textbook_interval_and_copies_of_it_add_nothing() {
    for (games, quantile) in [
        (2, 12.7062),
        (6, 2.5706),
        (10, 2.2622),
        (31, 2.0423),
        (121, 1.9799),
    ] {
        // The numbers 1 to n have the mean (n + 1) / 2, and the sample variance n (n + 1) / 12.
        let mean = f64::from(games + 1) / 2.0;
        let error = (f64::from(games + 1) / 12.0).sqrt();
        for seats in [1, 4] {
            let games: Vec<_> = (1..=games)
                .map(|payoff| vec![("a", json!(payoff)); seats])
                .collect();
            let [low, high] = overall(&statistics(&games)).interval().unwrap();
            assert!(((high - mean) / error - quantile).abs() < 1e-4);
            assert!((low + high - 2.0 * mean).abs() < 1e-9);
        }
    }
    assert_eq!(
        overall(&statistics(&[vec![("a", json!(3))]])).interval(),
        None
    );
}

/// Under uniform play the first player of Kuhn poker earns 1/8.
#[test]
fn the_payoff_intervals_cover_the_truth_95_times_in_100() {
    let covers = |&seed: &u64| {
        let agents = [("a", Maker::cloning(RandomAgent))];
        let arena = Arena::of("kuhn", InfosetViews::new(Kuhn::default()), agents).unwrap();
        let mut found = arena.seed(seed).run(100).unwrap();
        let payoffs = found.agents.remove("a").unwrap().payoffs.unwrap();
        assert_eq!(payoffs.overall.interval(), Some([0.0, 0.0]));
        let [low, high] = payoffs.roles["player-1"].interval().unwrap();
        (low..=high).contains(&0.125)
    };
    let covered = (0..400).filter(covers).count();
    assert!((367..=393).contains(&covered), "{covered} of 400");
}

#[test]
fn many_small_wins_rank_below_one_large_win_unless_payoffs_are_missing() {
    let game = |payoff: i64| vec![("a", json!(payoff)), ("b", json!(-payoff))];
    let leader = |found: &Statistics| found.ranking()[0].0.to_owned();
    let plain = statistics(&[game(1), game(1), game(-1)]);
    assert!(!plain.has_stakes() && leader(&plain) == "a");
    let staked = statistics(&[game(1), game(1), game(-5)]);
    assert!(staked.has_stakes() && leader(&staked) == "b");
    assert_eq!(overall(&staked).value(), -1.0);

    let old = vec![("a", Value::Null), ("b", Value::Null)];
    for games in [[old.clone(), game(5)], [game(5), old]] {
        let mixed = statistics(&games);
        assert!(mixed.agents["a"].payoffs.is_none() && !mixed.has_stakes());
        assert!(
            mixed
                .to_string()
                .contains("the records of 1 game have none")
        );
    }
}

proptest! {
    #![proptest_config(cases(64))]

    #[test]
    fn statistics_depend_on_no_order_and_survive_serde(
        seats in prop::collection::vec((0..3_usize, -50..50_i64, 1..9_i64), 3..40),
    ) {
        let seat = |&(agent, numerator, denominator): &(usize, i64, i64)| {
            (
                ["a", "b", "c"][agent],
                json!(format!("{numerator}/{denominator}")),
            )
        };
        let mut games: Vec<Vec<_>> = seats
            .chunks(3)
            .map(|game| game.iter().map(seat).collect())
            .collect();
        let forward = statistics(&games);
        games.reverse();
        prop_assert_eq!(&statistics(&games), &forward);
        let text = serde_json::to_string(&forward).unwrap();
        prop_assert_eq!(serde_json::from_str::<Statistics>(&text).unwrap(), forward);
    }
}

/// An agent that does not state its probabilities.
#[derive(Clone)]
struct Unstated<A>(A);

impl<G: Observed, A: Agent<G>> Agent<G> for Unstated<A> {
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
        self.0.act(game, view, random)
    }
}

#[test]
fn uniform_play_in_kuhn_poker_has_the_known_exploitability() {
    let game = InfosetViews::new(Kuhn::default());
    let measure = |maker| {
        Exploitability::new()
            .samples(20_000)
            .measure(&game, &maker)
            .unwrap()
    };
    let stated = measure(Maker::cloning(RandomAgent));
    assert!((stated.exploitability() - 11.0 / 24.0).abs() < 1e-12);
    let sampled = measure(Maker::cloning(Unstated(RandomAgent)));
    assert!((sampled.exploitability() - 11.0 / 24.0).abs() < 0.01);
    assert_eq!(
        [stated.sampled_infosets(), sampled.sampled_infosets()],
        [0, 12]
    );
    assert_eq!(sampled, measure(Maker::cloning(Unstated(RandomAgent))));
}

/// The equilibrium is Kuhn's, in which the first player never opens with a bet.
#[test]
fn an_equilibrium_measures_zero_if_stated_and_less_with_more_samples() {
    let game = InfosetViews::new(Kuhn::default());
    let form = compile(&game).unwrap();
    let weight = |infoset: &_, action| {
        let bets = match &*game.infoset_label(infoset) {
            "K pass bet" | "K pass" | "K bet" => 1.0,
            "Q pass bet" | "Q bet" | "J pass" => 1.0 / 3.0,
            _ => 0.0,
        };
        if action == Action::Bet {
            bets
        } else {
            1.0 - bets
        }
    };
    let profile = [0, 1].map(|player| form.strategy(player, weight).unwrap());
    let agent = StrategyAgent::new(form, &profile).unwrap();
    let stated = Exploitability::new().measure(&game, &Maker::cloning(agent.clone()));
    assert!(stated.unwrap().exploitability() < 1e-12);

    let maker = Maker::cloning(Unstated(agent));
    let bias = [100, 1_000, 10_000].map(|samples| {
        let measure = |seed| {
            Exploitability::new()
                .samples(samples)
                .seed(seed)
                .measure(&game, &maker)
        };
        (0..20)
            .map(|seed| measure(seed).unwrap().exploitability())
            .sum::<f64>()
            / 20.0
    });
    assert!(
        bias[0] > 2.0 * bias[1] && bias[1] > 2.0 * bias[2] && bias[2] > 0.0,
        "{bias:?}"
    );
}
