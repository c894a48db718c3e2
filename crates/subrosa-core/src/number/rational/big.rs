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
    let (left, right) = (left.as_big(), right.as_big());
    let shared = gcd(left.denom(), right.denom());
    let (b, d) = (over(left.denom(), &shared), over(right.denom(), &shared));
    let (ad, cb) = (left.numer() * &*d, right.numer() * &*b);
    let sum = if subtract { ad - cb } else { ad + cb };
    if sum.is_zero() {
        return Rational::ZERO;
    }
    let cancel = gcd(&sum, &shared);
    let denominator = &*b * &*over(right.denom(), &cancel);
    Rational::from_reduced(BigRational::new_raw(
        if cancel.is_one() { sum } else { sum / cancel },
        denominator,
    ))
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
    let (left, right) = (left.as_big(), right.as_big());
    let (a, b) = (left.numer(), left.denom());
    let (c, d) = if divide {
        (right.denom(), right.numer())
    } else {
        (right.numer(), right.denom())
    };
    let (ad, cb) = (gcd(a, d), gcd(c, b));
    let (n, d) = (
        &*over(a, &ad) * &*over(c, &cb),
        &*over(b, &cb) * &*over(d, &ad),
    );
    let (n, d) = if d.is_negative() { (-n, -d) } else { (n, d) };
    Rational::from_reduced(BigRational::new_raw(n, d))
}

#[inline(never)]
pub(super) fn compare(left: &Rational, right: &Rational) -> Ordering {
    let sign = |x: &Rational| i8::from(x.is_positive()) - i8::from(x.is_negative());
    sign(left).cmp(&sign(right)).then_with(|| {
        let (left, right) = (left.as_big(), right.as_big());
        (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
    })
}

fn over<'v>(value: &'v BigInt, divisor: &BigInt) -> Cow<'v, BigInt> {
    if divisor.is_one() {
        Cow::Borrowed(value)
    } else {
        Cow::Owned(value / divisor)
    }
}
