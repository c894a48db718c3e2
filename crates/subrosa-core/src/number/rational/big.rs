//! Arithmetic past 64 bits.
//!
//! `num-rational` reduces each result with a bit-at-a-time gcd of its full numerator and
//! denominator, which is nearly all the time of an exact solve. These routines cancel before they
//! multiply (Knuth, TAOCP volume 2, section 4.5.1), and use a faster gcd.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::Rational;
use super::gcd::gcd;

#[inline(never)]
pub(super) fn add(left: &Rational, right: &Rational, subtract: bool) -> Rational {
    if right.is_zero() {
        return left.clone();
    }
    if left.is_zero() {
        return if subtract { -right } else { right.clone() };
    }
    let left = left.as_big();
    let right = right.as_big();
    if left.denom().is_one() && right.denom().is_one() {
        return Rational::from(if subtract {
            left.numer() - right.numer()
        } else {
            left.numer() + right.numer()
        });
    }
    let shared = gcd(left.denom(), right.denom());
    let left_only = over(left.denom(), &shared);
    let right_only = over(right.denom(), &shared);
    let first = left.numer() * &*right_only;
    let second = right.numer() * &*left_only;
    let sum = if subtract {
        first - second
    } else {
        first + second
    };
    if sum.is_zero() {
        return Rational::ZERO;
    }
    // Only a factor that the denominators share can also divide the sum.
    let cancel = gcd(&sum, &shared);
    let denominator = &*left_only * &*over(right.denom(), &cancel);
    let numerator = if cancel.is_one() { sum } else { sum / cancel };
    Rational::from_reduced(BigRational::new_raw(numerator, denominator))
}

#[inline(never)]
pub(super) fn multiply(left: &Rational, right: &Rational, divide: bool) -> Rational {
    assert!(!(divide && right.is_zero()), "division by zero");
    if left.is_zero() || right.is_zero() {
        return Rational::ZERO;
    }
    if *right == Rational::ONE {
        return left.clone();
    }
    let left = left.as_big();
    let right = right.as_big();
    // The result is a/b times c/d.
    let a = left.numer();
    let b = left.denom();
    let (c, d) = if divide {
        (right.denom(), right.numer())
    } else {
        (right.numer(), right.denom())
    };
    if b.is_one() && d.is_one() {
        return Rational::from(a * c);
    }
    let shared_ad = gcd(a, d);
    let shared_cb = gcd(c, b);
    let numerator = &*over(a, &shared_ad) * &*over(c, &shared_cb);
    let denominator = &*over(b, &shared_cb) * &*over(d, &shared_ad);
    Rational::from_reduced(if denominator.is_negative() {
        BigRational::new_raw(-numerator, -denominator)
    } else {
        BigRational::new_raw(numerator, denominator)
    })
}

#[inline(never)]
pub(super) fn compare(left: &Rational, right: &Rational) -> Ordering {
    let sign = |x: &Rational| i8::from(x.is_positive()) - i8::from(x.is_negative());
    sign(left).cmp(&sign(right)).then_with(|| {
        let left = left.as_big();
        let right = right.as_big();
        if left.denom() == right.denom() {
            return left.numer().cmp(right.numer());
        }
        (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
    })
}

/// `value / divisor`, with no copy when that is 1.
fn over<'v>(value: &'v BigInt, divisor: &BigInt) -> Cow<'v, BigInt> {
    if divisor.is_one() {
        Cow::Borrowed(value)
    } else {
        Cow::Owned(value / divisor)
    }
}
