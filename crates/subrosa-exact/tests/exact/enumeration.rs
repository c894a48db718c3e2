//! Lists of equilibria, against brute force over supports and known counts.

use std::collections::BTreeSet;
use std::time::Duration;

use proptest::prelude::*;
use subrosa_core::{
    Control, Interrupted, Limits, PureProfiles, Random, Rational, SequenceForm, compile,
};
use subrosa_exact::nalgebra::{DMatrix, dmatrix};
use subrosa_exact::{Bimatrix, EnumerationError, Enumerator, MixedEquilibrium, NormalForm};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{Payoffs, RandomGame, Tree, cases, q};

type Vector = Vec<Rational>;

fn dot(left: &[Rational], right: &[Rational]) -> Rational {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

fn unit(size: usize, index: usize) -> Vector {
    (0..size).map(|at| u8::from(at == index).into()).collect()
}

/// The one solution of a square system whose rows end in their right-hand side.
fn solve(mut rows: Vec<Vector>) -> Option<Vector> {
    for column in 0..rows.len() {
        let found = (column..rows.len()).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, found);
        let pivot: Vector = (rows[column].iter())
            .map(|entry| entry / &rows[column][column])
            .collect();
        for row in &mut rows {
            let factor = row[column].clone();
            for (entry, above) in row.iter_mut().zip(&pivot) {
                *entry -= &factor * above;
            }
        }
        rows[column] = pivot;
    }
    Some(rows.iter().map(|row| row[rows.len()].clone()).collect())
}

/// The vertices of `total · z = 1, inequality · z ≥ 0`, by trying every set of tight inequalities.
fn vertices(total: &[Rational], inequalities: &[Vector]) -> BTreeSet<Vector> {
    let sets =
        (0_u32..1 << inequalities.len()).filter(|set| set.count_ones() as usize == total.len() - 1);
    let points = sets.filter_map(|set| {
        let tight = (0..inequalities.len()).filter(|index| set >> index & 1 == 1);
        let mut rows: Vec<_> = tight
            .map(|index| [&inequalities[index][..], &[Rational::ZERO]].concat())
            .collect();
        rows.push([total, &[Rational::ONE]].concat());
        solve(rows)
    });
    let is_inside = |point: &Vector| {
        inequalities
            .iter()
            .all(|row| !dot(row, point).is_negative())
    };
    points.filter(is_inside).collect()
}

/// A player's extreme strategies, each followed by the opponent's best payoff. `payoffs` are the
/// opponent's, with a row for each of their strategies.
fn extreme_strategies(payoffs: &DMatrix<Rational>) -> BTreeSet<Vector> {
    let own = payoffs.ncols();
    let mut inequalities: Vec<_> = (0..own).map(|index| unit(own + 1, index)).collect();
    for row in payoffs.row_iter() {
        inequalities.push(row.iter().map(|entry| -entry).chain([1.into()]).collect());
    }
    let mut total = vec![Rational::ONE; own];
    total.push(Rational::ZERO);
    vertices(&total, &inequalities)
}

fn brute_force(game: &Bimatrix) -> BTreeSet<[Vector; 2]> {
    let (rows, columns) = game.payoffs(0).shape();
    let seconds = extreme_strategies(game.payoffs(0));
    let mut all = BTreeSet::new();
    for x in extreme_strategies(&game.payoffs(1).transpose()) {
        for y in &seconds {
            let value = |player: usize| -> Rational {
                let cells = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j)));
                (cells.map(|(i, j)| &x[i] * &y[j] * &game.payoffs(player)[(i, j)])).sum()
            };
            if value(0) == y[columns] && value(1) == x[rows] {
                all.insert([x[..rows].to_vec(), y[..columns].to_vec()]);
            }
        }
    }
    all
}

fn list(form: &SequenceForm) -> (Vec<MixedEquilibrium>, Vec<usize>) {
    let mut list = Enumerator::new().extreme(form).unwrap();
    let all = list.by_ref().map(Result::unwrap).collect();
    (all, list.components())
}

/// The list has each of brute force's equilibria once, and the components that flooding finds.
fn assert_matches_brute_force(form: &SequenceForm) {
    let normal_form = NormalForm::new(form).unwrap();
    let (all, components) = list(form);
    let dense = |found: &MixedEquilibrium| {
        [0, 1].map(|player| {
            let mut weights = vec![Rational::ZERO; normal_form.plans(player).count() as usize];
            for (strategy, weight) in found.mixture(player) {
                weights[*strategy] = weight.clone();
            }
            weights
        })
    };
    let all: Vec<_> = all.iter().map(dense).collect();
    let mut sorted = all.clone();
    sorted.sort();
    assert_eq!(sorted, Vec::from_iter(brute_force(normal_form.matrix())));

    let mut flooded = vec![None; all.len()];
    let mut count = 0;
    while let Some(start) = flooded.iter().position(Option::is_none) {
        let mut pending = vec![start];
        while let Some(index) = pending.pop() {
            if flooded[index].replace(count).is_none() {
                let [x, y] = &all[index];
                pending.extend((0..all.len()).filter(|&i| all[i][0] == *x || all[i][1] == *y));
            }
        }
        count += 1;
    }
    assert_eq!(components, Vec::from_iter(flooded.into_iter().flatten()));
}

fn random_matrix(random: &mut Random, shape: (usize, usize), kind: usize) -> DMatrix<Rational> {
    let mut draw = |bound: usize| Rational::from(random.below(bound));
    DMatrix::from_fn(shape.0, shape.1, |_, _| match kind {
        0 => draw(2),
        1 => draw(3) - 1,
        2 => draw(1000) / (1 + draw(9)),
        // Ties in numbers of many words, which floats cannot tell from near ties.
        3 => draw(2) * q("1e200") + draw(2),
        _ => draw(3) * q("1/18446744073709551616") + draw(2),
    })
}

fn form_of(rows: &DMatrix<i32>, columns: &DMatrix<i32>) -> SequenceForm {
    let game = Bimatrix::new(rows, columns).unwrap();
    compile(&game).unwrap().into_form()
}

fn coordination(size: usize) -> SequenceForm {
    let identity = DMatrix::from_fn(size, size, |i, j| i32::from(i == j));
    form_of(&identity, &identity)
}

/// A random tree, and each player's number of pure strategies.
fn random_tree(players: usize, depth: usize, seed: u64) -> (SequenceForm, Vec<usize>) {
    let recipe = RandomGame {
        players,
        depth,
        constant_sum: seed.is_multiple_of(5),
        payoffs: [Payoffs::Tied, Payoffs::Spread, Payoffs::Extreme][seed as usize % 3],
    };
    let form = compile(&recipe.build(seed)).unwrap().into_form();
    let profiles = PureProfiles::new(&form, u64::MAX).unwrap();
    let counts = profiles.plans().iter().map(|plans| plans.count() as usize);
    let counts = counts.collect();
    (form, counts)
}

/// Each cell's strategies, with the first player's changing fastest.
fn profiles(counts: &[usize]) -> Vec<Vec<usize>> {
    let mut profiles = vec![Vec::new()];
    for &count in counts {
        let extended = |last| {
            profiles
                .iter()
                .map(move |start| [&start[..], &[last]].concat())
        };
        profiles = (0..count).flat_map(extended).collect();
    }
    profiles
}

/// For each player, advice and other strategy: what obeying is better by, in each cell.
fn incentives(form: &SequenceForm, counts: &[usize]) -> (Vec<Vector>, Vec<Vector>) {
    let table = PureProfiles::new(form, u64::MAX).unwrap();
    let payoffs = table.payoffs(&Control::new()).unwrap();
    let profiles = profiles(counts);
    let mut incentives = Vec::new();
    for (player, &count) in counts.iter().enumerate() {
        for (advice, other) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            let margin = |(cell, profile): (usize, &Vec<usize>)| {
                let mut changed = profile.clone();
                changed[player] = other;
                let deviation = profiles.iter().position(|at| *at == changed).unwrap();
                (&payoffs[player][cell] - &payoffs[player][deviation])
                    * u8::from(profile[player] == advice)
            };
            if advice != other {
                incentives.push(profiles.iter().enumerate().map(margin).collect());
            }
        }
    }
    (incentives, payoffs)
}

fn assert_best_correlated(form: &SequenceForm, counts: &[usize]) {
    let profiles = profiles(counts);
    let cells = profiles.len();
    let (mut inequalities, payoffs) = incentives(form, counts);
    inequalities.extend((0..cells).map(|cell| unit(cells, cell)));
    let total = |draw: &Vector| payoffs.iter().map(|own| dot(own, draw)).sum::<Rational>();
    let corners = vertices(&vec![Rational::ONE; cells], &inequalities);

    let found = Enumerator::new().correlated(form).unwrap();
    let mut draw = vec![Rational::ZERO; cells];
    for (profile, probability) in found.distribution() {
        draw[profiles.iter().position(|at| at == profile).unwrap()] = probability.clone();
    }
    assert_eq!(draw.iter().sum::<Rational>(), Rational::ONE);
    assert!(
        inequalities
            .iter()
            .all(|row| !dot(row, &draw).is_negative())
    );
    assert_eq!(Some(total(&draw)), corners.iter().map(total).max());
    let values: Vector = payoffs.iter().map(|own| dot(own, &draw)).collect();
    assert_eq!(found.values(), values);
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn matrices_match_brute_force(seed: u64, shape in (1..6_usize, 1..6_usize), kind in 0..5_usize) {
        let mut random = Random::new(seed);
        let first = random_matrix(&mut random, shape, kind);
        let game = match seed % 4 {
            0 => Bimatrix::zero_sum(&first),
            1 => Bimatrix::new(&first, &first),
            _ => Bimatrix::new(&first, &random_matrix(&mut random, shape, kind)),
        };
        assert_matches_brute_force(&compile(&game.unwrap()).unwrap());
    }

    #[test]
    fn trees_match_brute_force(seed: u64) {
        let (form, counts) = random_tree(2, 3, seed);
        prop_assume!(counts.iter().sum::<usize>() <= 12);
        assert_matches_brute_force(&form);
    }

    #[test]
    fn pure_equilibria_are_the_cells_that_nobody_leaves(seed: u64, players in 1..5_usize) {
        let (form, counts) = random_tree(players, 3, seed);
        prop_assume!(counts.iter().product::<usize>() <= 60);
        let (incentives, _) = incentives(&form, &counts);
        let cells = profiles(&counts).into_iter().enumerate();
        let stable = cells.filter(|(cell, _)| incentives.iter().all(|row| !row[*cell].is_negative()));
        let expected: Vec<_> = stable.map(|(_, profile)| profile).collect();
        let found = Enumerator::new().pure(&form).unwrap().map(Result::unwrap);
        let found: Vec<Vec<_>> = found
            .map(|found| (0..players).map(|player| found.mixture(player)[0].0).collect())
            .collect();
        prop_assert_eq!(found, expected);
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn no_correlated_equilibrium_of_a_matrix_is_better(seed: u64, kind in 0..5_usize) {
        let mut random = Random::new(seed);
        let [first, second] = [(); 2].map(|()| random_matrix(&mut random, (2, 3), kind));
        let form = compile(&Bimatrix::new(&first, &second).unwrap()).unwrap();
        assert_best_correlated(&form, &[2, 3]);
    }

    #[test]
    fn no_correlated_equilibrium_of_a_tree_is_better(seed: u64, players in 1..4_usize) {
        let (form, counts) = random_tree(players, 3, seed);
        let incentives: usize = counts.iter().map(|count| count * (count - 1)).sum();
        prop_assume!(counts.iter().product::<usize>() + incentives <= 14);
        assert_best_correlated(&form, &counts);
    }
}

#[test]
fn a_coordination_game_has_an_equilibrium_for_each_support() {
    let (all, components) = list(&coordination(10));
    assert_eq!(all.len(), 1023);
    assert_eq!(components, Vec::from_iter(0..1023));
}

#[test]
fn a_game_of_all_ties_has_each_cell_in_one_component() {
    let zeros = DMatrix::from_element(20, 30, 0);
    assert_eq!(list(&form_of(&zeros, &zeros)).1, [0; 600]);
}

#[test]
fn kuhn_pokers_equilibria_run_from_no_bluff_to_a_third() {
    let form = compile(&Kuhn::default()).unwrap();
    let (all, components) = list(&form);
    assert!(components.iter().all(|&component| component == 0));
    assert!(all.iter().all(|found| found.values()[0] == q("-1/18")));
    let bluff = |found: &MixedEquilibrium| found.strategies()[0].at(&form, 0)[1].clone();
    assert_eq!(all.iter().map(bluff).min(), Some(q("0")));
    assert_eq!(all.iter().map(bluff).max(), Some(q("1/3")));
}

#[test]
fn a_tiny_temptation_still_rules_out_a_correlated_draw() {
    // Each would leave the first cell for a gain of 1e-30, and no strategy is strictly dominated.
    let payoffs = dmatrix![q("9"), q("0"); 9 + q("1e-30"), q("0")];
    let form = compile(&Bimatrix::new(&payoffs, &payoffs.transpose()).unwrap()).unwrap();
    assert_best_correlated(&form, &[2, 2]);
}

#[test]
fn dominated_strategies_do_not_count_against_the_size() {
    let rising = DMatrix::from_fn(300, 300, |row, _| row as i32);
    let form = form_of(&rising, &rising.transpose());
    let (all, _) = list(&form);
    assert_eq!((all.len(), all[0].mixture(1)), (1, &[(299, q("1"))][..]));
    let best = Enumerator::new().correlated(&form).unwrap();
    assert_eq!(best.distribution(), [(vec![299, 299], q("1"))]);
}

#[test]
fn a_game_with_no_move_has_one_equilibrium_of_each_kind() {
    let mut tree = Tree::new(2);
    tree.leaf(&[3, 4]);
    let form = compile(&tree).unwrap();
    assert_eq!(list(&form).0[0].values(), [q("3"), q("4")]);
    assert_eq!(Enumerator::new().pure(&form).unwrap().count(), 1);
    assert_best_correlated(&form, &[1, 1]);
}

#[test]
fn a_list_too_long_to_finish_streams_until_it_is_stopped() {
    let form = coordination(60);
    let control = Control::new();
    let enumerator = Enumerator::new().control(control.clone());
    let mut list = enumerator.extreme(&form).unwrap();
    assert_eq!(list.by_ref().take(50).flatten().count(), 50);
    control.cancel();
    assert_eq!(list.next(), Some(Err(Interrupted::Cancelled.into())));
    assert_eq!((list.next(), list.components().len()), (None, 50));

    let late = Enumerator::new().control(Control::new().time_limit(Duration::ZERO));
    assert_eq!(late.correlated(&form), Err(Interrupted::TimeLimit.into()));
}

#[test]
fn games_past_a_limit_are_refused() {
    let enumerator = Enumerator::new();
    let three = enumerator.extreme(&random_tree(3, 2, 1).0).unwrap_err();
    assert_eq!(three, EnumerationError::NotTwoPlayers(3));
    let leduc = enumerator.pure(&compile(&Leduc).unwrap()).unwrap_err();
    assert!(matches!(leduc, EnumerationError::NormalFormTooLarge(_)));
    assert_eq!(
        enumerator
            .extreme(&coordination(257))
            .unwrap_err()
            .to_string(),
        "without its dominated strategies the normal form would be 257 by 257, past the limit of \
         65536 cells"
    );
    let wide = enumerator.correlated(&coordination(101));
    assert!(matches!(
        wide,
        Err(EnumerationError::TooManyCoefficients {
            cells: 10_201,
            strategies: 202,
            ..
        })
    ));

    let form = coordination(20);
    let cramped = enumerator.limits(Limits::new().memory(200_000));
    let last = cramped.extreme(&form).unwrap().last();
    assert!(matches!(last, Some(Err(EnumerationError::TooLarge(_)))));
}
