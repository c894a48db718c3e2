use std::collections::HashMap;

use proptest::prelude::*;
use subrosa_core::adapters::Orbits;
use subrosa_core::conformance::Conformance;
use subrosa_core::{
    Compiled, FlawKind, Game, GameError, Permutation, Random, Rational, Strategy, Symmetric, Turn,
    compile, forward, moves,
};

/// One move of [`Picks`].
#[derive(Clone, Copy, Debug)]
struct Round {
    /// Chance moves if there is no player.
    player: Option<usize>,
    items: u32,
    /// A bit for each other player who sees the move.
    watchers: u8,
}

/// Players and chance pick sets of items. Payoffs are arbitrary, but for ignoring items' names.
#[derive(Clone, Debug)]
struct Picks {
    players: usize,
    classes: Vec<Vec<usize>>,
    rounds: Vec<Round>,
    seed: u64,
}

const ITEMS: usize = 4;

impl Picks {
    /// A number that depends on which picks hold an item of which class.
    fn draw(&self, picks: &[u64], salt: u64) -> usize {
        let mark = |item: usize| {
            let class = self.classes.iter().position(|class| class.contains(&item));
            let start = class.unwrap_or(ITEMS + item) as u64;
            let holds = picks.iter().map(|pick| pick >> item & 1);
            holds.fold(start, |mark, bit| 2 * mark + bit)
        };
        let mut marks: Vec<u64> = (0..ITEMS).map(mark).collect();
        marks.sort_unstable();
        let mixed = marks.iter().fold(self.seed ^ salt, |sum, mark| {
            sum.wrapping_mul(1_000_003).wrapping_add(*mark)
        });
        Random::new(mixed).below(7)
    }
}

impl Game for Picks {
    type State = Vec<u64>;
    type Action = u64;
    /// Each pick so far, or 0 for one that was not seen.
    type Infoset = Vec<u64>;

    fn num_players(&self) -> usize {
        self.players
    }

    fn root(&self) -> Vec<u64> {
        Vec::new()
    }

    fn turn(&self, picks: &Vec<u64>) -> Turn {
        match self.rounds.get(picks.len()) {
            Some(round) => round.player.map_or(Turn::Chance, Turn::Player),
            None => Turn::Terminal,
        }
    }

    fn actions(&self, picks: &Vec<u64>, actions: &mut Vec<u64>) {
        let items = self.rounds[picks.len()].items;
        actions.extend((0..1 << ITEMS).filter(|set: &u64| set.count_ones() == items));
    }

    fn outcomes(&self, picks: &Vec<u64>, outcomes: &mut Vec<(u64, Rational)>) {
        let mut sets = Vec::new();
        self.actions(picks, &mut sets);
        let weight = |set: u64| 1 + self.draw(&[&picks[..], &[set]].concat(), 99) as i64;
        let total = sets.iter().map(|&set| weight(set)).sum();
        let weighted = |&set: &u64| (set, Rational::new(weight(set), total));
        outcomes.extend(sets.iter().map(weighted));
    }

    fn apply(&self, picks: &mut Vec<u64>, set: u64) {
        picks.push(set);
    }

    fn infoset(&self, picks: &Vec<u64>) -> Vec<u64> {
        let player = self.rounds[picks.len()].player;
        let seen = |(&pick, round): (&u64, &Round)| {
            let sees = round.player == player || round.watchers >> player.unwrap() & 1 == 1;
            if sees { pick } else { 0 }
        };
        picks.iter().zip(&self.rounds).map(seen).collect()
    }

    fn payoff(&self, picks: &Vec<u64>, player: usize) -> Rational {
        (self.draw(picks, player as u64) as i64).into()
    }
}

impl Symmetric for Picks {
    fn interchangeable(&self) -> Vec<Vec<usize>> {
        self.classes.clone()
    }

    fn permute_action(&self, set: u64, permutation: &Permutation) -> u64 {
        permutation.apply_to_set(set)
    }

    fn permute_infoset(&self, seen: &Vec<u64>, permutation: &Permutation) -> Vec<u64> {
        let image = |&set: &u64| permutation.apply_to_set(set);
        seen.iter().map(image).collect()
    }
}

fn picks() -> impl proptest::strategy::Strategy<Value = Picks> {
    use proptest::strategy::Strategy as _;
    let classes = proptest::sample::select(vec![
        vec![vec![0, 1, 2, 3]],
        vec![vec![0, 2], vec![3, 1]],
        vec![vec![1, 2, 3], vec![0]],
        vec![],
    ]);
    let rounds = proptest::collection::vec((0..4usize, 1..3u32, 0..8u8), 1..5);
    (2..4usize, classes, rounds, any::<u64>()).prop_map(|(players, classes, rounds, seed)| {
        let round = |(mover, items, watchers)| Round {
            player: Some(mover).filter(|&mover| mover < players),
            items,
            watchers,
        };
        Picks {
            players,
            classes,
            rounds: rounds.into_iter().map(round).collect(),
            seed,
        }
    })
}

/// The whole game's profile that a profile of its orbits stands for.
fn lifted(
    orbits: &Orbits<Picks>,
    merged: &Compiled<Orbits<Picks>>,
    profile: &[Strategy<Rational>],
    whole: &Compiled<Picks>,
) -> Vec<Strategy<Rational>> {
    let game = orbits.inner();
    let mut policies = HashMap::new();
    let mut histories = vec![Vec::new()];
    while let Some(history) = histories.pop() {
        if let Some(location) = orbits.locate(&history).unwrap() {
            let set = merged.find(location.player(), location.infoset()).unwrap();
            let policy = location.spread(profile[location.player()].at(merged, set));
            // Every history of one set must get the same policy.
            let known = policies.entry(game.infoset(&history));
            assert_eq!(*known.or_insert(policy.clone()), policy);
        }
        for (set, _) in moves(game, &history) {
            histories.push([&history[..], &[set]].concat());
        }
    }
    let probability = |seen: &Vec<u64>, set: u64| {
        let mut policy = policies[seen].iter();
        policy.find(|(offer, _)| *offer == set).unwrap().1.clone()
    };
    let strategy = |player| whole.strategy(player, probability).unwrap();
    (0..game.players).map(strategy).collect()
}

proptest! {
    #![proptest_config(subrosa_testkit::cases(96))]

    #[test]
    fn any_profile_is_worth_the_same_in_the_orbits_and_the_whole_game(game in picks()) {
        let whole = compile(&game).unwrap();
        let mut random = Random::new(game.seed);
        let orbits = Orbits::new(game).unwrap();
        let merged = compile(&orbits).unwrap();
        let strategy = |player| {
            let weight = |_, _| Rational::from(1 + random.below(3) as i64);
            Strategy::from_weights(&merged, player, weight).unwrap()
        };
        let profile: Vec<_> = (0..orbits.num_players()).map(strategy).collect();

        let found = merged.evaluate(&profile).unwrap();
        let expected = whole.evaluate(&lifted(&orbits, &merged, &profile, &whole)).unwrap();
        prop_assert_eq!(found.values, expected.values);
        prop_assert_eq!(found.best_responses, expected.best_responses);
    }
}

/// Two open picks of one item each.
fn in_the_open(classes: Vec<Vec<usize>>) -> Picks {
    let round = |player| Round {
        player: Some(player),
        items: 1,
        watchers: 3,
    };
    Picks {
        players: 2,
        classes,
        rounds: vec![round(0), round(1)],
        seed: 0,
    }
}

fn all_alike() -> Picks {
    in_the_open(vec![(0..ITEMS).collect()])
}

#[test]
fn one_member_of_each_orbit_is_walked() {
    let orbits = Orbits::new(all_alike()).unwrap();
    // The second player picks the same item or another.
    assert_eq!(compile(&orbits).unwrap().summary().sequences, [2, 3]);
    Conformance::new().check(&orbits).unwrap();
}

/// A game with one thing wrong with its symmetry.
#[derive(Debug)]
struct Lopsided(Picks, &'static str);

impl Game for Lopsided {
    forward!(Game to self.0: Picks, except payoff, actions, turn);

    fn turn(&self, picks: &Vec<u64>) -> Turn {
        match self.1 {
            "turn" if picks[..] == [4] => Turn::Terminal,
            _ => self.0.turn(picks),
        }
    }

    fn actions(&self, picks: &Vec<u64>, actions: &mut Vec<u64>) {
        self.0.actions(picks, actions);
        actions.retain(|&set| self.1 != "actions" || picks.is_empty() || set != 8);
    }

    fn payoff(&self, picks: &Vec<u64>, player: usize) -> Rational {
        let bonus = self.1 == "payoff" && picks[..] == [8, 2];
        self.0.payoff(picks, player) + Rational::from(u8::from(bonus))
    }
}

impl Symmetric for Lopsided {
    forward!(Symmetric to self.0: Picks, except permute_infoset);

    fn permute_infoset(&self, seen: &Vec<u64>, permutation: &Permutation) -> Vec<u64> {
        match self.1 {
            "infoset" => seen.clone(),
            _ => self.0.permute_infoset(seen, permutation),
        }
    }
}

fn flaw_of<G: Symmetric>(game: G) -> FlawKind {
    match Orbits::new(game) {
        Err(GameError::Flawed(flaw)) => flaw.kind,
        _ => panic!("no flaw was found"),
    }
}

#[test]
fn a_symmetry_that_the_game_lacks_is_refused() {
    assert!(Orbits::new(Lopsided(all_alike(), "nothing")).is_ok());
    for fault in ["turn", "actions", "payoff", "infoset"] {
        let flaw = flaw_of(Lopsided(all_alike(), fault));
        assert!(matches!(flaw, FlawKind::NotSymmetric(_)), "{fault}");
    }
}

#[test]
fn a_malformed_declaration_is_refused() {
    for (classes, problem) in [
        (vec![vec![0, 1], vec![1, 2]], "item 1 is listed twice"),
        (vec![vec![0, 64]], "item 64 is not below 64"),
    ] {
        let flaw = flaw_of(in_the_open(classes));
        assert_eq!(flaw, FlawKind::NotSymmetric(problem.to_owned()));
    }
}

#[test]
fn locating_names_a_move_that_is_not_on_offer() {
    let orbits = Orbits::new(all_alike()).unwrap();
    assert!(orbits.locate(&[1, 2]).unwrap().is_none());
    let error = orbits.locate(&[1, 3]).unwrap_err();
    assert!(error.to_string().contains('3'), "{error}");
    assert!(orbits.locate(&[1, 2, 4]).is_err());
}
