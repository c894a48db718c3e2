use std::hash::{BuildHasher, RandomState};

use proptest::prelude::*;
use subrosa_core::{BigInt, BigRational, ParseRationalError, Rational};
use subrosa_testkit::{cases, q};

/// Products of words near every boundary of the representation, which share many factors.
fn integer() -> impl Strategy<Value = BigInt> {
    let edges = vec![
        i64::MIN,
        i64::MAX,
        1 << 32,
        1 << 62,
        (1 << 61) - 1,
        999_999_999_989,
        -1,
        1,
    ];
    let word = prop_oneof![-6..=6_i64, any::<i64>(), proptest::sample::select(edges)];
    prop_oneof![
        proptest::collection::vec(word.clone(), 1..2),
        proptest::collection::vec(word, 1..9)
    ]
    .prop_map(|words| words.into_iter().map(BigInt::from).product())
}

fn number() -> impl Strategy<Value = (Rational, BigRational)> {
    (integer(), integer())
        .prop_filter("a denominator", |(_, d)| *d != BigInt::ZERO)
        .prop_map(|(n, d)| {
            let ours = match (i64::try_from(&n), i64::try_from(&d)) {
                (Ok(n), Ok(d)) => Rational::new(n, d),
                _ => BigRational::new_raw(n.clone(), d.clone()).into(),
            };
            (ours, BigRational::new(n, d))
        })
}

proptest! {
    #![proptest_config(cases(4_000))]

    #[test]
    fn arithmetic_agrees_with_num_rational((a, x) in number(), (b, y) in number()) {
        let mut pairs = vec![(&a + &b, &x + &y), (&a - &b, &x - &y), (&a * &b, &x * &y), (-&a, -&x)];
        if !b.is_zero() {
            pairs.push((&a / &b, &x / &y));
        }
        for (ours, theirs) in pairs {
            prop_assert_eq!(ours.to_big().into_raw(), theirs.clone().into_raw());
            prop_assert_eq!(ours.to_string(), theirs.to_string());
            prop_assert_eq!(q(&theirs.to_string()), ours);
        }
        prop_assert_eq!(a.cmp(&b), x.cmp(&y));
        prop_assert_eq!(a == b, x == y);
    }

    #[test]
    fn equal_numbers_hash_alike((a, _) in number(), (b, _) in number()) {
        let same = &a + &b - &b;
        let hasher = RandomState::new();
        prop_assert_eq!(hasher.hash_one(&same), hasher.hash_one(&a));
        prop_assert_eq!(same, a);
    }
}

#[test]
fn reads_every_spelling_exactly() {
    let spellings = [
        ("007", 7, 1),
        ("+1", 1, 1),
        ("-6/8", -3, 4),
        ("0.1", 1, 10),
        ("5.", 5, 1),
        ("-.5", -1, 2),
        (".5e1", 5, 1),
        ("1E-2", 1, 100),
        ("1.5e+2", 150, 1),
    ];
    for (text, n, d) in spellings {
        assert_eq!(q(text), Rational::new(n, d), "{text}");
    }
    assert_eq!(q("1e30") * q("1e-30"), Rational::ONE);
}

#[test]
fn refuses_what_is_not_a_number() {
    for text in [
        "", "-", ".", "e3", "1e", "inf", "nan", "3/-4", "1/2/3", "1.5/2", "1_000", "--1", "1.2.3",
        "½",
    ] {
        assert_eq!(
            text.parse::<Rational>(),
            Err(ParseRationalError::Malformed),
            "{text}"
        );
    }
    assert_eq!(
        "1/0".parse::<Rational>(),
        Err(ParseRationalError::ZeroDenominator)
    );
    assert_eq!(
        "1e99999999999999999999".parse::<Rational>(),
        Err(ParseRationalError::ExponentTooLarge)
    );
    assert_eq!(
        "9".repeat(100_001).parse::<Rational>(),
        Err(ParseRationalError::TooLong)
    );
}

#[test]
#[should_panic(expected = "division by zero")]
fn zero_over_zero_is_not_zero() {
    let _ = Rational::ZERO / Rational::ZERO;
}

#[test]
fn integers_of_any_type_go_on_either_side() {
    let third = q("1/3");
    assert_eq!((&third * 6).to_f64(), 2.0);
    assert_eq!(1 - &third, q("2/3"));
    assert_eq!(2_usize / third.clone(), q("6"));
    assert_eq!(&third + u128::MAX, q("1/3") + q(&u128::MAX.to_string()));
    let mut total = third;
    total -= 1_u8;
    total /= -2_i64;
    assert_eq!(total, q("1/3"));
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn floats_of_small_fractions_come_back_as_those(weights in proptest::collection::vec(0..1_000_i64, 1..8)) {
        let total: i64 = weights.iter().sum();
        prop_assume!(total > 0);
        let floats: Vec<_> = weights.iter().map(|&weight| weight as f64 / total as f64).collect();
        let exact: Vec<_> = weights.iter().map(|&weight| Rational::new(weight, total)).collect();
        prop_assert_eq!(Rational::from_payoff(-floats[0]), Some(-&exact[0]));
        prop_assert_eq!(Rational::from_probabilities(&floats).unwrap(), exact);
    }

    #[test]
    fn any_floats_become_a_distribution_that_keeps_rare_events(logs in proptest::collection::vec(-80.0..0.0_f64, 1..8)) {
        let total: f64 = logs.iter().map(|log| log.exp()).sum();
        let floats: Vec<_> = logs.iter().map(|log| log.exp() / total).collect();
        let exact = Rational::from_probabilities(&floats).unwrap();
        prop_assert_eq!(exact.iter().sum::<Rational>(), Rational::ONE);
        for (exact, float) in exact.iter().zip(floats) {
            prop_assert!((exact.to_f64() / float - 1.0).abs() < 1e-8);
        }
    }

    #[test]
    fn no_fraction_between_two_is_simpler(a in -300..300_i64, b in -300..300_i64) {
        let low = Rational::new(a.min(b), 97);
        let high = Rational::new(a.max(b), 97);
        let found = high.simplest_between(&low);
        prop_assert!(low <= found && found <= high);
        for denominator in 1..found.to_i64_pair().unwrap().1 {
            prop_assert!((&low * denominator).to_big().ceil() > (&high * denominator).to_big());
        }
    }
}

#[test]
fn floats_that_are_no_distribution_are_refused() {
    for (floats, words) in [
        (&[0.5, f64::NAN][..], "at index 1 is NaN"),
        (&[1.5, -0.5], "at index 1 is -0.5"),
        (&[0.5, 0.25], "sum to 0.75"),
        (&[], "sum to 0"),
    ] {
        let error = Rational::from_probabilities(floats).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(Rational::from_payoff(f64::INFINITY), None);
}

proptest! {
    #![proptest_config(cases(2_000))]

    #[test]
    fn a_payoff_that_was_a_simple_fraction_is_recovered(
        numerator in -40_000..40_000_i64,
        denominator in 1..40_000_i64,
    ) {
        let found = Rational::from_payoff(numerator as f64 / denominator as f64);
        prop_assert_eq!(found, Some(Rational::new(numerator, denominator)));
    }

    #[test]
    fn any_payoff_is_within_rounding_of_its_float(float in proptest::num::f64::ANY) {
        match Rational::from_payoff(float) {
            Some(found) => prop_assert!((found.to_f64() - float).abs() <= float.abs() * 1e-15),
            None => prop_assert!(!float.is_finite()),
        }
    }
}
