use proptest::{prop_assert_eq, proptest};
use subrosa_core::adapters::{AdapterError, FixedSeats, Position};
use subrosa_core::{Game, Rational, Strategy, compile, conformance};
use subrosa_testkit::{Payoffs, RandomGame, Tree, cases, plain, q};

fn weight(infoset: &usize, action: usize) -> Rational {
    ((infoset + action) % 3 + usize::from(action == 0)).into()
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn fixing_a_seat_keeps_the_others_values_and_best_responses(seed: u64) {
        let game = RandomGame {
            players: 3,
            depth: 6,
            constant_sum: false,
            payoffs: Payoffs::Spread,
        }
        .build(seed);
        let fixed =
            FixedSeats::new(&game, &[2, 0], |_, infoset, action| weight(infoset, action)).unwrap();
        conformance::assert_conforms(&fixed);
        let whole = compile(&game).unwrap();
        let part = compile(&fixed).unwrap();
        let whole = whole
            .evaluate(&[0, 1, 2].map(|player| whole.strategy(player, weight).unwrap()))
            .unwrap();
        let part = part
            .evaluate(&[0, 1].map(|player| part.strategy(player, weight).unwrap()))
            .unwrap();
        prop_assert_eq!(part.values, [2, 0].map(|seat| whole.values[seat].clone()));
        prop_assert_eq!(
            part.best_responses,
            [2, 0].map(|seat| whole.best_responses[seat].clone())
        );
    }

    #[test]
    fn a_position_is_worth_the_weighted_mean_of_its_states(seed: u64) {
        let game = RandomGame {
            players: 2,
            depth: 5,
            constant_sum: false,
            payoffs: Payoffs::Spread,
        }
        .build(seed);
        let starts: Vec<_> = plain::children(&game, &game.root())
            .into_iter()
            .zip(1..)
            .map(|((state, _), weight)| (state, Rational::from(weight)))
            .collect();
        let form = compile(&Position::new(&game, starts.clone()).unwrap()).unwrap();
        let even = [0, 1].map(|player| Strategy::<Rational>::uniform(&form, player).unwrap());
        let policy = |player: usize, infoset: &usize, action: usize| {
            form.policy(&even[player], infoset).unwrap()[action]
                .1
                .clone()
        };
        let total: Rational = starts
            .iter()
            .map(|(state, weight)| plain::value(&game, state, 0, &policy) * weight)
            .sum();
        prop_assert_eq!(
            &form.values(&even).unwrap()[0],
            &(total / starts.iter().map(|(_, weight)| weight).sum::<Rational>())
        );
    }
}

#[test]
fn bad_adapters_are_errors() {
    let game = Tree::chain(3);
    for weights in [vec![], vec![q("0")], vec![q("2"), q("-1")]] {
        assert_eq!(
            Position::new(&game, weights.into_iter().map(|weight| (0, weight))).unwrap_err(),
            AdapterError::BadWeights
        );
    }
    let fixed = |free: &[usize]| FixedSeats::new(&game, free, |_, _, _| Rational::ZERO);
    assert_eq!(
        [&[][..], &[2], &[1, 1]].map(|free| fixed(free).unwrap_err()),
        [
            AdapterError::NoFreeSeat,
            AdapterError::BadSeat(2),
            AdapterError::BadSeat(1)
        ]
    );
    assert!(
        compile(&fixed(&[0]).unwrap())
            .unwrap_err()
            .to_string()
            .contains("dead end")
    );
}
