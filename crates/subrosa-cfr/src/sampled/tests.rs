//! The samplers are unbiased. This needs their logs, which are not public.

use subrosa_core::Driver;
use subrosa_games::Kuhn;
use subrosa_testkit::plain_cfr::{self, Table as PlainTable};

use super::table::{AVERAGE, REGRET};
use super::*;

const SAMPLES: u64 = 100_000;

/// The solver's regrets, and with those held fixed the mean and standard error of each change.
fn measure(
    game: &Kuhn,
    sampling: Sampling,
    warm_up: u64,
) -> (PlainTable<Kuhn>, [[PlainTable<Kuhn>; 2]; 2]) {
    let mut solver = Mccfr::new(game, sampling).unwrap();
    Driver::new().iterations(warm_up).run(&mut solver).unwrap();
    let mut moments = vec![[[0.0; 2]; 2]; 1_000];
    for pass in 0..SAMPLES * game.num_players() as u64 {
        assert!(solver.sample(solver.passes + pass, &Control::new()).is_ok());
        let mut changes = std::collections::BTreeMap::<_, f64>::new();
        for change in &solver.scratch.log {
            let place = (change.cell as usize, change.column as usize);
            *changes.entry(place).or_default() += change.amount;
        }
        for ((cell, column), amount) in changes {
            moments[cell][column][0] += amount / SAMPLES as f64;
            moments[cell][column][1] += amount * amount / SAMPLES as f64;
        }
    }
    let by_set = |value: &dyn Fn(usize) -> f64| {
        let sets = solver
            .table
            .live
            .iter()
            .enumerate()
            .flat_map(|(player, sets)| sets.iter().map(move |(key, slot)| ((player, *key), *slot)));
        sets.map(|(key, slot)| (key, slot.range().map(value).collect()))
            .collect()
    };
    let error =
        |[mean, square]: [f64; 2]| ((square - mean * mean).max(0.0) / SAMPLES as f64).sqrt();
    let estimates = [REGRET, AVERAGE].map(|column| {
        [
            by_set(&|cell| moments[cell][column][0]),
            by_set(&|cell| error(moments[cell][column])),
        ]
    });
    (by_set(&|cell| solver.table.cells[cell][REGRET]), estimates)
}

/// The average may be scaled by a constant of the information set, which is taken from the
/// uniform strategies. It must be the same constant once the others have learnt something.
#[test]
fn sampled_regrets_and_averages_have_the_full_width_means() {
    for game in [Kuhn::default(), Kuhn::new(3).unwrap()] {
        for sampling in [
            Sampling::chance(),
            Sampling::external(),
            Sampling::outcome(),
        ] {
            let (uniform, [_, [first_shares, _]]) = measure(&game, sampling, 0);
            let (regrets, [[gains, gain_errors], [shares, share_errors]]) =
                measure(&game, sampling, 60);
            for player in 0..game.num_players() {
                let [at_first, now] = [&uniform, &regrets]
                    .map(|regrets| plain_cfr::Pass::run(&game, player, regrets));
                for (key, exact) in &now.gains {
                    let scale = first_shares[key][0] / at_first.plan[key][0];
                    let at = |table: &PlainTable<Kuhn>, action: usize| {
                        table.get(key).map_or(0.0, |values| values[action])
                    };
                    for (action, exact) in exact.iter().enumerate() {
                        assert!(
                            (at(&gains, action) - exact).abs()
                                <= 5.0 * at(&gain_errors, action) + 1e-4,
                            "{sampling:?} {key:?}"
                        );
                        let expected = scale * now.plan[key][action];
                        assert!(
                            (at(&shares, action) - expected).abs()
                                <= 5.0 * at(&share_errors, action) + 0.1 * expected + 1e-4,
                            "{sampling:?} {key:?}"
                        );
                    }
                }
            }
        }
    }
}
