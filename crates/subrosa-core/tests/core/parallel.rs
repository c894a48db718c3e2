//! The compile on several threads, against the compile on one.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

use proptest::prelude::*;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use subrosa_core::{
    Compiled, Control, FlawKind, Game, GameError, Interrupted, Limit, Limits, Progress, Random,
    Rational, Turn, compile_in_pieces, compile_parallel, compile_with, forward,
};
use subrosa_games::resistance::{Resistance, Table};
use subrosa_testkit::{Payoffs, RandomGame, Tree, TreeNode, cases, q};

static POOLS: LazyLock<[ThreadPool; 3]> = LazyLock::new(|| {
    [1, 2, 5].map(|threads| {
        let pool = ThreadPoolBuilder::new().num_threads(threads);
        pool.build().unwrap()
    })
});

/// A game in which the thread that began the compile dawdles, so that the others get to work on a
/// tree of a few nodes. It counts their nodes.
struct Dawdling<'g, G> {
    game: &'g G,
    lead: ThreadId,
    led: AtomicU64,
    helped: AtomicU64,
}

impl<'g, G> Dawdling<'g, G> {
    fn new(game: &'g G) -> Self {
        Self {
            game,
            lead: thread::current().id(),
            led: AtomicU64::new(0),
            helped: AtomicU64::new(0),
        }
    }
}

impl<G: Game> Game for Dawdling<'_, G> {
    forward!(Game to self.game: G, except turn);

    fn turn(&self, state: &G::State) -> Turn {
        if thread::current().id() != self.lead {
            self.helped.fetch_add(1, Ordering::Relaxed);
        } else if self.led.fetch_add(1, Ordering::Relaxed).is_power_of_two() {
            thread::sleep(Duration::from_micros(50));
        }
        self.game.turn(state)
    }
}

/// All that a compile gives.
fn spelled<G: Game>(result: Result<Compiled<G>, GameError>) -> Result<String, GameError> {
    let compiled = result?;
    let mut text = format!("{:?}", *compiled);
    for player in 0..compiled.num_players() {
        for (infoset, key) in compiled.infosets(player).iter().enumerate() {
            assert_eq!(compiled.find(player, key), Some(infoset));
            text += &format!("{key:?} {:?}", compiled.actions(player, infoset));
        }
    }
    Ok(text + &compiled.fingerprint().to_string())
}

/// Checks that several threads give what one does, and returns the nodes that the helpers visited.
fn assert_same<G>(game: &G, limits: Limits, piece_nodes: u64) -> u64
where
    G: Game<Action: Send, Infoset: Send> + Sync,
{
    let expected = spelled(compile_with(game, limits, Control::new()));
    let helped = POOLS[1..].iter().map(|pool| {
        pool.install(|| {
            let game = Dawdling::new(game);
            let found = compile_in_pieces(&game, limits, Control::new(), piece_nodes);
            assert_eq!(spelled(found), expected);
            game.helped.into_inner()
        })
    });
    helped.sum()
}

fn random_games() -> impl Strategy<Value = Tree> {
    let payoffs = prop::sample::select(&[Payoffs::Tied, Payoffs::Spread, Payoffs::Extreme]);
    let recipe = (1..=3_usize, 3..=7_usize, any::<bool>(), payoffs);
    (recipe, any::<u64>()).prop_map(|((players, depth, constant_sum, payoffs), seed)| {
        let recipe = RandomGame {
            players,
            depth,
            constant_sum,
            payoffs,
        };
        recipe.build(seed)
    })
}

/// Changes one node at random, most often into a flaw.
fn damage(game: &mut Tree, random: &mut Random) {
    let other_key = random.below(8);
    let place = random.below(game.nodes.len());
    match (&mut game.nodes[place], random.below(6)) {
        (TreeNode::Leaf(payoffs), _) => payoffs[0] += Rational::ONE,
        (TreeNode::Chance(outcomes), 0) => outcomes.clear(),
        (TreeNode::Chance(outcomes), _) => outcomes.push((0, q("-1/7"))),
        (TreeNode::Decision(player, ..), 0) => *player += 1,
        (TreeNode::Decision(_, _, children), 1 | 2) => drop(children.pop()),
        (TreeNode::Decision(_, key, _), _) => *key = other_key,
    }
}

/// The least setting, up to 2^24, at which one thread compiles `game`.
fn tightest(game: &Tree, limits: impl Fn(u64) -> Limits) -> u64 {
    let mut least = 0;
    for bit in (0..24).rev() {
        let below = least + (1 << bit) - 1;
        if compile_with(game, limits(below), Control::new()).is_err() {
            least = below + 1;
        }
    }
    least
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn the_form_is_the_same(game in random_games(), piece_nodes in 1..12_u64) {
        assert_same(&game, Limits::new(), piece_nodes);
    }

    #[test]
    fn the_first_flaw_and_its_witnesses_are_the_same(
        mut game in random_games(),
        piece_nodes in 1..12_u64,
        seed: u64,
    ) {
        let mut random = Random::new(seed);
        for _ in 0..=random.below(4) {
            damage(&mut game, &mut random);
        }
        assert_same(&game, Limits::new(), piece_nodes);
    }
}

proptest! {
    #![proptest_config(cases(25))]

    #[test]
    fn each_limit_refuses_at_the_same_setting(game in random_games(), piece_nodes in 1..12_u64) {
        for setter in [Limits::nodes, Limits::depth, Limits::memory, Limits::digits] {
            let limits = |setting| setter(Limits::new(), setting);
            let least = tightest(&game, limits);
            assert_same(&game, limits(least), piece_nodes);
            assert_same(&game, limits(least.saturating_sub(1)), piece_nodes);
        }
    }
}

/// Chance picks one of `children` evenly.
fn lottery(game: &mut Tree, children: impl ExactSizeIterator<Item = usize>) -> usize {
    let probability = Rational::new(1, children.len() as i64);
    let outcomes = children.map(|child| (child, probability.clone())).collect();
    game.add(TreeNode::Chance(outcomes))
}

/// Adds `depth` fair tosses before `node`.
fn tosses(game: &mut Tree, depth: usize, node: usize) -> usize {
    (0..depth).fold(node, |next, _| lottery(game, [next; 2].into_iter()))
}

/// A win for the first player after `depth` tosses.
fn tossed_win(depth: usize) -> Tree {
    let mut game = Tree::new(2);
    let win = game.leaf(&[1, -1]);
    tosses(&mut game, depth, win);
    game
}

#[test]
fn helpers_take_a_share_of_a_real_game() {
    let game = Resistance::new(Table::official(6).unwrap());
    assert!(assert_same(&game, Limits::new(), 200) > 0);
}

#[test]
fn a_small_game_stays_on_the_callers_thread() {
    POOLS[2].install(|| {
        let game = Dawdling::new(&subrosa_games::Leduc);
        compile_parallel(&game, Limits::new(), Control::new()).unwrap();
        assert_eq!(game.helped.into_inner(), 0);
    });
}

#[test]
fn long_chains_and_wide_roots_are_not_walked_over_and_over() {
    let mut comb = Tree::new(2);
    let stop = comb.leaf(&[1, -1]);
    (0..20_000).fold(stop, |next, level| {
        comb.add(TreeNode::Decision(level % 2, level, vec![next, stop]))
    });
    let mut fan = tossed_win(2);
    let blade = fan.root();
    // A smaller game is walked a second time on purpose, for the chances of its leaves.
    lottery(&mut fan, (0..40_000).map(|_| blade));

    for game in [Tree::chain(20_000), comb, fan] {
        let expected = compile_with(&game, Limits::new(), Control::new()).unwrap();
        POOLS[2].install(|| {
            let game = Dawdling::new(&game);
            let found = compile_parallel(&game, Limits::new(), Control::new()).unwrap();
            assert_eq!(found.fingerprint(), expected.fingerprint());
            let visits = game.led.into_inner() + game.helped.into_inner();
            assert!(visits < 2 * expected.summary().nodes, "{visits}");
        });
    }
}

#[test]
fn a_sum_that_changes_late_is_noticed() {
    for (usual, odd) in [([1, -1], [1, 0]), ([1, 0], [1, 1])] {
        let mut game = Tree::new(2);
        let usual = game.leaf(&usual);
        let odd = game.leaf(&odd);
        let choices: Vec<usize> = (0..200)
            .map(|key| {
                let second = if key == 150 { odd } else { usual };
                game.add(TreeNode::Decision(key % 2, key, vec![usual, second]))
            })
            .collect();
        lottery(&mut game, choices.into_iter());
        assert_same(&game, Limits::new(), 10);
    }
}

/// The terms cancel in pairs, so a piece can end with a short sum that was long on the way.
#[test]
fn a_sum_that_is_long_only_on_the_way_is_refused() {
    let mut game = Tree::new(2);
    let mut leaf = |payoff: Rational| game.add(TreeNode::Leaf(vec![payoff.clone(), -payoff]));
    let first = leaf(Rational::ONE / (q("1e150") + 1));
    let nothing = leaf(Rational::ZERO);
    let up = leaf(Rational::ONE / (q("1e150") + 3));
    let down = leaf(-Rational::ONE / (q("1e150") + 3));
    let pair = lottery(&mut game, [up, down].into_iter());
    let mut children = vec![nothing; 500];
    children[0] = first;
    children[499] = pair;
    lottery(&mut game, children.into_iter());

    let limits = Limits::new().digits(300);
    let refused = compile_with(&game, limits, Control::new());
    assert!(matches!(refused, Err(GameError::TooLarge(excess)) if excess.limit == Limit::Digits));
    assert_same(&game, limits, 20);
}

#[test]
fn a_vast_game_is_refused_on_the_same_estimate() {
    assert_same(&tossed_win(40), Limits::new(), 5_000);
}

#[test]
fn progress_rises_and_cancelling_stops_every_thread() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let seen = reports.clone();
    let control = Control::new();
    let handle = control.clone();
    let control = control.on_progress(move |progress| {
        if let Progress::Nodes(nodes) = progress {
            seen.lock().unwrap().push(nodes);
            if nodes > 300_000 {
                handle.cancel();
            }
        }
    });
    let limits = Limits::new().nodes(u64::MAX);
    let result = POOLS[2].install(|| compile_parallel(&tossed_win(50), limits, control));
    assert_eq!(result.unwrap_err(), Interrupted::Cancelled.into());
    let reports = reports.lock().unwrap();
    assert!(reports.len() > 3 && reports.is_sorted(), "{reports:?}");
}

#[test]
fn a_panic_reaches_the_caller_unless_a_flaw_comes_first() {
    for has_flaw in [false, true] {
        let mut game = tossed_win(8);
        let sound = game.root();
        let dead_end = game.add(TreeNode::Chance(Vec::new()));
        // The tree panics when it is asked for the second player's payoff here.
        let panicking = game.leaf(&[1]);
        let middle = if has_flaw { dead_end } else { sound };
        lottery(&mut game, [sound, middle, panicking, sound].into_iter());

        let outcome = catch_unwind(AssertUnwindSafe(|| {
            POOLS[2].install(|| {
                compile_in_pieces(&Dawdling::new(&game), Limits::new(), Control::new(), 8).err()
            })
        }));
        match outcome {
            Ok(Some(GameError::Flawed(flaw))) if has_flaw => {
                assert_eq!(flaw.kind, FlawKind::DeadEnd);
            }
            other => assert!(other.is_err() && !has_flaw),
        }
    }
}

/// Fair tosses, with a state that cannot leave its thread, and rules that use the pool themselves.
struct Tosses(usize);

impl Game for Tosses {
    type State = Rc<Vec<bool>>;
    type Action = bool;
    type Infoset = ();

    fn num_players(&self) -> usize {
        1
    }
    fn root(&self) -> Self::State {
        Rc::default()
    }
    fn turn(&self, tosses: &Self::State) -> Turn {
        if tosses.len() < self.0 {
            Turn::Chance
        } else {
            Turn::Terminal
        }
    }
    fn actions(&self, _: &Self::State, _: &mut Vec<bool>) {}
    fn outcomes(&self, _: &Self::State, outcomes: &mut Vec<(bool, Rational)>) {
        outcomes.extend([true, false].map(|heads| (heads, Rational::new(1, 2))));
    }
    fn apply(&self, tosses: &mut Self::State, heads: bool) {
        Rc::make_mut(tosses).push(heads);
    }
    fn infoset(&self, _: &Self::State) {}
    fn payoff(&self, tosses: &Self::State, _: usize) -> Rational {
        tosses.par_iter().filter(|&&heads| heads).count().into()
    }
}

#[test]
fn compiles_finish_in_a_pool_that_is_busy_with_each_other() {
    for pool in &*POOLS {
        pool.install(|| {
            (4..10).into_par_iter().for_each(|tosses| {
                let form = compile_in_pieces(&Tosses(tosses), Limits::new(), Control::new(), 16);
                let mean_heads = Rational::new(tosses as i64, 2);
                let form = form.unwrap();
                assert_eq!(form.payoffs().coefficients::<Rational>(), [mean_heads]);
            });
        });
    }
}
