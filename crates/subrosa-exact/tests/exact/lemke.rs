//! Which equilibrium Lemke's algorithm finds, and how it gets past long paths and misled floats.

use proptest::prelude::*;
use subrosa_core::{Game, Random, Rational, Turn, compile};
use subrosa_exact::nalgebra::{DMatrix, dmatrix};
use subrosa_exact::{Bimatrix, Equilibrium, Lemke, Lp};
use subrosa_games::Leduc;
use subrosa_testkit::{Payoffs, RandomGame, Tree, TreeNode, cases, plain, q};

use crate::{ARITHMETICS, resistance};

type Matrices = [DMatrix<Rational>; 2];

/// Two matrices of whole numbers below `range`.
fn matrices(rows: usize, columns: usize, range: usize, seed: u64) -> Matrices {
    let mut random = Random::new(seed);
    [0, 1].map(|_| DMatrix::from_fn(rows, columns, |_, _| random.below(range).into()))
}

fn solve(lemke: Lemke, [a, b]: &Matrices) -> ([Vec<Rational>; 2], Equilibrium) {
    let form = compile(&Bimatrix::new(a, b).unwrap()).unwrap();
    let found = lemke.solve(&form).unwrap();
    let mixtures = [0, 1].map(|player| found.strategies()[player].at(&form, 0).to_vec());
    (mixtures, found)
}

fn welfare(found: &Equilibrium) -> Rational {
    found.values().iter().sum()
}

/// The mixture of `columns` against which `rows` are all best, by Gauss-Jordan elimination.
fn equaliser(a: &DMatrix<Rational>, rows: &[usize], columns: &[usize]) -> Option<Vec<Rational>> {
    let size = rows.len();
    let mut equations = vec![vec![Rational::ONE; size + 1]];
    for &row in &rows[1..] {
        let gaps = columns
            .iter()
            .map(|&column| &a[(row, column)] - &a[(rows[0], column)]);
        equations.push(gaps.chain([Rational::ZERO]).collect());
    }
    for step in 0..size {
        let chosen = (step..size).find(|&row| !equations[row][step].is_zero())?;
        equations.swap(step, chosen);
        let pivot = equations[step].clone();
        for row in (0..size).filter(|&row| row != step) {
            let factor = &equations[row][step] / &pivot[step];
            for (entry, above) in equations[row].iter_mut().zip(&pivot) {
                *entry -= &factor * above;
            }
        }
    }
    let mut mixture = vec![Rational::ZERO; a.ncols()];
    for (step, &column) in columns.iter().enumerate() {
        mixture[column] = &equations[step][size] / &equations[step][step];
    }
    let earning =
        |row: usize| -> Rational { a.row(row).iter().zip(&mixture).map(|(a, y)| a * y).sum() };
    let is_best = (0..a.nrows()).all(|row| earning(row) <= earning(rows[0]));
    (is_best && !mixture.iter().any(Rational::is_negative)).then_some(mixture)
}

/// Every equilibrium of a game without ties, by trying each pair of supports of one size.
fn by_supports([a, b]: &Matrices) -> Vec<[Vec<Rational>; 2]> {
    let subsets = |len: usize| {
        (1..1 << len).map(move |set| (0..len).filter(|i| set >> i & 1 == 1).collect::<Vec<_>>())
    };
    let turned = b.transpose();
    let mut found = Vec::new();
    for rows in subsets(a.nrows()) {
        for columns in subsets(a.ncols()).filter(|columns| columns.len() == rows.len()) {
            let x = equaliser(&turned, &columns, &rows);
            found.extend(x.zip(equaliser(a, &rows, &columns)).map(<[_; 2]>::from));
        }
    }
    found
}

/// The most that both players earn in a tree with common payoffs, over each pure strategy of the
/// first player and a plain best response to it. It is `None` if those are too many.
fn optimum(game: &Tree) -> Option<Rational> {
    let mut widths = std::collections::BTreeMap::new();
    for node in &game.nodes {
        if let TreeNode::Decision(0, infoset, children) = node {
            widths.insert(*infoset, children.len());
        }
    }
    let strategies = widths.values().try_fold(1, |count, width| {
        Some(count * width).filter(|&count| count <= 200)
    })?;
    let value = |strategy: usize| {
        let policy = |_: usize, infoset: &usize, action: usize| {
            let place: usize = widths.range(..infoset).map(|(_, width)| width).product();
            u8::from(strategy / place % widths[infoset] == action).into()
        };
        plain::best_response(game, 1, &policy)
    };
    (0..strategies).map(value).max()
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn the_answer_is_one_that_support_enumeration_lists(
        seed: u64, rows in 1..=5_usize, columns in 1..=5_usize,
    ) {
        let game = matrices(rows, columns, 1 << 30, seed);
        prop_assert!(by_supports(&game).contains(&solve(Lemke::new(), &game).0));
    }

    /// To shift a player's payoffs against one opposing action changes no equilibrium. The solver
    /// can undo the first kind of shift, and the others leave it to exact pivots.
    #[test]
    fn payoffs_that_floats_cannot_tell_apart_get_a_listed_equilibrium(
        seed: u64, size in 2..=5_usize, disguise in 0..3,
    ) {
        let game = matrices(size, size, 1 << 30, seed);
        let shift = |opposing: usize| match disguise {
            0 => q("1e40"),
            1 => q("1e40") * Rational::from(opposing + 1),
            _ => q(&format!("1e{}", 40 * opposing)),
        };
        let shifted = [
            game[0].map_with_location(|_, column, payoff| payoff + shift(column)),
            game[1].map_with_location(|row, _, payoff| payoff + shift(row)),
        ];
        let listed = by_supports(&game);
        for &arithmetic in ARITHMETICS {
            prop_assert!(listed.contains(&solve(Lemke::new().arithmetic(arithmetic), &shifted).0));
        }
    }

    #[test]
    fn no_pure_equilibrium_of_a_matrix_pays_more(
        seed: u64, rows in 1..=8_usize, columns in 1..=8_usize, range in 2..=12_usize,
    ) {
        let game = matrices(rows, columns, range, seed).map(|payoffs| payoffs.map(|p| p - 1));
        let found = welfare(&solve(Lemke::new(), &game).1);
        let [a, b] = &game;
        for cell in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            if a.column(cell.1).iter().all(|rival| *rival <= a[cell])
                && b.row(cell.0).iter().all(|rival| *rival <= b[cell])
            {
                prop_assert!(found >= &a[cell] + &b[cell]);
            }
        }
    }

    /// The search promises no optimum, but on trees this small it meets one.
    #[test]
    fn small_trees_with_common_payoffs_get_their_optimum(seed: u64, depth in 2..=6_usize) {
        let recipe = RandomGame { players: 2, depth, constant_sum: false, payoffs: Payoffs::Spread };
        let mut game = recipe.build(seed);
        for node in &mut game.nodes {
            if let TreeNode::Leaf(payoffs) = node {
                payoffs[1] = payoffs[0].clone();
            }
        }
        if let Some(optimum) = optimum(&game) {
            let found = Lemke::new().solve(&compile(&game).unwrap()).unwrap();
            prop_assert_eq!(&found.values()[0], &optimum);
        }
    }
}

/// One player sees a state and sends a signal, and both win if the other then names the state.
/// Symmetric play, which is all that folding would leave, wins one time in eight.
#[test]
fn a_signalling_game_gets_a_perfect_code() {
    const STATES: usize = 8;
    let mut game = Tree::new(2);
    let mut states = Vec::new();
    for state in 0..STATES {
        let mut signals = Vec::new();
        for signal in 0..STATES {
            let guesses = (0..STATES).map(|guess| game.leaf(&[i64::from(guess == state); 2]));
            let guesses = guesses.collect();
            signals.push(game.add(TreeNode::Decision(1, signal, guesses)));
        }
        let sender = game.add(TreeNode::Decision(0, state, signals));
        states.push((sender, Rational::new(1, STATES as i64)));
    }
    game.add(TreeNode::Chance(states));
    let found = Lemke::new().solve(&compile(&game).unwrap()).unwrap();
    assert_eq!(found.values(), [Rational::ONE, Rational::ONE]);
}

/// The last row and column are the only pure equilibrium, and pay 1 each. To mix the others pays 5.
#[test]
fn a_mixture_is_preferred_if_it_pays_more_and_the_pivots_allow() {
    let game = [
        dmatrix![6, 4, 0; 4, 6, 0; 0, 0, 1],
        dmatrix![4, 6, 0; 6, 4, 0; 0, 0, 1],
    ];
    let game = game.map(|payoffs| payoffs.map(Rational::from));
    assert_eq!(welfare(&solve(Lemke::new(), &game).1), q("10"));
    assert_eq!(welfare(&solve(Lemke::new().max_pivots(0), &game).1), q("2"));
}

#[test]
fn large_random_matrices_take_few_pivots_and_the_same_ones_every_time() {
    for seed in 0..8 {
        let game = matrices(100, 100, 1_000_000, seed);
        let lemke = Lemke::new().max_pivots(30_000);
        assert_eq!(solve(lemke.clone(), &game), solve(lemke, &game));
    }
}

#[test]
fn larger_games_get_the_lps_value_folded_or_not() {
    for form in [compile(&Leduc).unwrap().into_form(), resistance(6, 5)] {
        let optimal = Lp::new().solve(&form).unwrap();
        for fold in [true, false] {
            let found = Lemke::new().fold(fold).max_pivots(20_000).solve(&form);
            assert_eq!(found.unwrap().values(), optimal.values());
        }
    }
}

/// Copies a poker game's tree from `state` on, with a twentieth taken from each win.
fn add_raked<G: Game>(
    game: &G,
    state: &G::State,
    sets: &mut std::collections::HashMap<G::Infoset, usize>,
    tree: &mut Tree,
) -> usize {
    let turn = game.turn(state);
    if turn == Turn::Terminal {
        let payoffs = (0..2).map(|player| game.payoff(state, player));
        let raked = payoffs.map(|payoff| (&payoff * q("19/20")).min(payoff));
        return tree.add(TreeNode::Leaf(raked.collect()));
    }
    let children = plain::children(game, state).into_iter();
    let children: Vec<_> = children
        .map(|(child, chance)| (add_raked(game, &child, sets, tree), chance))
        .collect();
    let Turn::Player(player) = turn else {
        return tree.add(TreeNode::Chance(children));
    };
    let fresh = sets.len();
    let infoset = *sets.entry(game.infoset(state)).or_insert(fresh);
    let children = children.into_iter().map(|(child, _)| child).collect();
    tree.add(TreeNode::Decision(player, infoset, children))
}

#[test]
fn leduc_with_a_rake_gets_an_equilibrium() {
    let leduc = Leduc;
    let mut game = Tree::new(2);
    add_raked(&leduc, &leduc.root(), &mut Default::default(), &mut game);
    let form = compile(&game).unwrap();
    let found = Lemke::new().max_pivots(50_000).solve(&form).unwrap();
    assert!(welfare(&found).is_negative());
    crate::random_games::assert_is_equilibrium(&game, &form, &found);
}
