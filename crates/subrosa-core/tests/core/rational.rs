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
        let (same, hasher) = (&a + &b - &b, RandomState::new());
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
