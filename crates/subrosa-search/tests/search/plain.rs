//! Algorithm 2 of Reinhardt's paper, with a node for each move, against the hashed trees.

use proptest::prelude::*;
use subrosa_core::adapters::Enumerated;
use subrosa_core::{Drawable, Game, Observed, Random, Rational, Turn, View, moves};
use subrosa_search::{Prior, Rollout, Search, Settings};

/// Moves are public. Chance deals a hidden card, which the second player's legal moves depend on.
struct Cards(u64);

const DEPTH: usize = 4;

impl Game for Cards {
    type State = Vec<u8>;
    type Action = u8;
    type Infoset = Vec<u8>;

    fn num_players(&self) -> usize {
        2
    }
    fn root(&self) -> Vec<u8> {
        Vec::new()
    }
    fn turn(&self, state: &Vec<u8>) -> Turn {
        match state.len() {
            0 => Turn::Chance,
            1..=DEPTH => Turn::Player((state.len() + 1) % 2),
            _ => Turn::Terminal,
        }
    }
    fn actions(&self, state: &Vec<u8>, actions: &mut Vec<u8>) {
        actions.extend((0..3).filter(|&action| state.len() % 2 == 1 || action != state[0]));
    }
    fn outcomes(&self, _: &Vec<u8>, outcomes: &mut Vec<(u8, Rational)>) {
        outcomes.extend((0..4).map(|card| (card, Rational::new(1, 4))));
    }
    fn apply(&self, state: &mut Vec<u8>, action: u8) {
        state.push(action);
    }
    fn infoset(&self, state: &Vec<u8>) -> Vec<u8> {
        state[state.len() % 2..].to_vec()
    }
    fn payoff(&self, state: &Vec<u8>, player: usize) -> Rational {
        let leaf = state
            .iter()
            .fold(0, |leaf, &action| 4 * leaf + u64::from(action));
        u8::from(Random::stream(self.0, leaf).below(2) == player).into()
    }
}

impl Observed for Cards {
    type Observation = Option<u8>;

    fn observe(&self, state: &Vec<u8>, action: u8, seat: usize) -> Option<Option<u8>> {
        Some((!state.is_empty() || seat == 1).then_some(action))
    }
}

impl Drawable for Cards {
    type Belief = ();

    fn belief(&self, _: &View<Self>) {}
    fn draw(&self, (): &(), random: &mut Random, _: Option<&mut Vec<u8>>) -> Vec<u8> {
        vec![random.below(4) as u8]
    }
}

#[derive(Default)]
struct Node {
    children: Vec<(u8, Node)>,
    visits: f64,
    available: f64,
    rewards: [f64; 2],
}

fn iterate(game: &Cards, node: &mut Node, mut state: Vec<u8>, random: &mut Random) -> [f64; 2] {
    let legal = |state: &Vec<u8>| {
        moves(game, state)
            .into_iter()
            .map(|(action, _)| action)
            .collect::<Vec<_>>()
    };
    let offered = legal(&state);
    let is_new = node.visits == 0.0 && state.len() > 1;
    let rewards = match game.turn(&state) {
        Turn::Player(player) if !is_new => {
            let untried: Vec<_> = offered
                .iter()
                .copied()
                .filter(|action| node.children.iter().all(|(tried, _)| tried != action))
                .collect();
            let score = |child: &Node| {
                child.rewards[player] / child.visits
                    + 0.5 * (child.available.ln() / child.visits).sqrt()
            };
            let compatible = node
                .children
                .iter()
                .filter(|(action, _)| offered.contains(action));
            let action = match untried[..] {
                [] => {
                    compatible
                        .max_by(|a, b| score(&a.1).total_cmp(&score(&b.1)))
                        .unwrap()
                        .0
                }
                _ => random.pick(&untried),
            };
            node.children
                .extend((!untried.is_empty()).then(|| (action, Node::default())));
            node.children
                .iter_mut()
                .filter(|(action, _)| offered.contains(action))
                .for_each(|(_, child)| child.available += 1.0);
            state.push(action);
            iterate(
                game,
                &mut node
                    .children
                    .iter_mut()
                    .find(|(tried, _)| *tried == action)
                    .unwrap()
                    .1,
                state,
                random,
            )
        }
        _ => {
            while game.turn(&state) != Turn::Terminal {
                state.push(random.pick(&legal(&state)));
            }
            [0, 1].map(|player| game.payoff(&state, player).to_f64())
        }
    };
    node.visits += 1.0;
    node.rewards = [0, 1].map(|player| node.rewards[player] + rewards[player]);
    rewards
}

proptest! {
    #![proptest_config(subrosa_testkit::cases(6))]

    /// The two use their random numbers differently, so they are compared over many searches.
    #[test]
    fn a_single_observer_is_algorithm_2(rules: u64) {
        const SEARCHES: usize = 300;
        const ITERATIONS: u64 = 300;
        let game = Cards(rules);
        let mut random = Random::new(0);
        let mut search = Search::new(
            Settings::single_observer()
                .exploration(0.5)
                .paired(false)
                .iterations(ITERATIONS),
        )
        .unwrap();
        // For each search, the differences in the first move's share of the visits and in the mean
        // payoff.
        let gaps = [(); SEARCHES].map(|()| {
            let ours = search
                .run(&game, &View::after(&game, 0, &[0]).unwrap(), &mut random)
                .unwrap();
            let mut root = Node::default();
            for _ in 0..ITERATIONS {
                iterate(
                    &game,
                    &mut root,
                    game.draw(&(), &mut random, None),
                    &mut random,
                );
            }
            let first = root
                .children
                .iter()
                .find(|(action, _)| *action == 0)
                .unwrap()
                .1
                .visits;
            let rewards: f64 = ours
                .candidates()
                .iter()
                .map(|found| found.visits as f64 * found.value.unwrap())
                .sum();
            [
                ours.candidates()[0].visits as f64 - first,
                rewards - root.rewards[0],
            ]
        });
        for part in 0..2 {
            let (sum, squares) = gaps.iter().fold((0.0, 0.0), |(sum, squares), gap| {
                (sum + gap[part], squares + gap[part] * gap[part])
            });
            prop_assert!(
                sum * sum <= 16.0 * squares,
                "{sum} with an error of {}",
                squares.sqrt()
            );
        }
    }

    #[test]
    fn visits_add_up_and_values_lie_among_the_payoffs(seed: u64, players in 1..4_usize) {
        use subrosa_testkit::{Payoffs, RandomGame};
        for offset in 0..20 {
            let tree = RandomGame {
                players,
                depth: 6,
                constant_sum: false,
                payoffs: Payoffs::Tied,
            }
            .build(seed ^ offset);
            let game = Enumerated::new(tree).unwrap();
            let mut play = subrosa_core::Play::new(&game, seed);
            while let Some(seat) = play.next_seat().unwrap() {
                for settings in crate::variants() {
                    let found = Search::new(settings.trust(0.0).iterations(50))
                        .unwrap()
                        .run(&game, play.view(seat), &mut Random::new(seed))
                        .unwrap();
                    prop_assert_eq!(
                        found
                            .candidates()
                            .iter()
                            .map(|found| found.visits)
                            .sum::<u64>(),
                        50
                    );
                    prop_assert!(
                        found
                            .candidates()
                            .iter()
                            .all(|other| other.visits <= found.best().visits
                                && other.value.unwrap().abs() <= 1.0)
                    );
                }
                play.ask(&mut Search::new(Settings::many_trees().iterations(50)).unwrap())
                    .unwrap();
            }
        }
    }
}

/// Sure of the third card.
struct Sure;

impl Prior<Cards> for Sure {
    type Belief = ();

    fn belief(&mut self, _: &Cards, _: &View<Cards>) {}
    fn draw(&mut self, _: &Cards, (): &(), _: &mut Random, _: Option<&mut Vec<u8>>) -> Vec<u8> {
        vec![2]
    }
}

struct First;

impl Rollout<Cards> for First {
    fn choose(&mut self, _: &Cards, _: &Vec<u8>, _: usize, actions: &[u8], _: &mut Random) -> u8 {
        actions[0]
    }
}

#[test]
fn a_callers_prior_and_rollout_decide_the_values() {
    for game in (0..10).map(Cards) {
        let mut search = Search::new(Settings::single_observer().horizon(1).iterations(30))
            .unwrap()
            .prior(Sure)
            .rollout(First);
        for found in search
            .run(
                &game,
                &View::after(&game, 0, &[0]).unwrap(),
                &mut Random::new(0),
            )
            .unwrap()
            .candidates()
        {
            assert_eq!(
                found.value,
                Some(game.payoff(&vec![2, found.action, 0, 0, 0], 0).to_f64())
            );
        }
    }
}
