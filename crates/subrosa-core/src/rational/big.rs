//! Arithmetic past 64 bits.
//!
//! `num-rational` reduces each result with a bit-at-a-time gcd of its full numerator and
//! denominator, which is nearly all the time of an exact solve. These routines cancel before they
//! multiply and use Lehmer's gcd (Knuth, TAOCP volume 2, sections 4.5.1 and 4.5.2).

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Rational;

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
    let (ad, cb) = (left.numer() * d, right.numer() * &b);
    let sum = if subtract { ad - cb } else { ad + cb };
    if sum.is_zero() {
        return Rational::ZERO;
    }
    let cancel = gcd(&sum, &shared);
    Rational::from_reduced(BigRational::new_raw(over(&sum, &cancel), b * over(right.denom(), &cancel)))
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
    let (c, d) = if divide { (right.denom(), right.numer()) } else { (right.numer(), right.denom()) };
    let (ad, cb) = (gcd(a, d), gcd(c, b));
    let (n, d) = (over(a, &ad) * over(c, &cb), over(b, &cb) * over(d, &ad));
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

fn over(value: &BigInt, divisor: &BigInt) -> BigInt {
    if divisor.is_one() { value.clone() } else { value / divisor }
}

pub(super) fn gcd_u128(mut a: u128, mut b: u128) -> u128 {
    loop {
        if let (Ok(a), Ok(b)) = (u64::try_from(a), u64::try_from(b)) {
            return a.gcd(&b).into();
        }
        if b == 0 {
            return a;
        }
        (a, b) = (b, a % b);
    }
}

/// The greatest common divisor of two numbers, neither of them zero.
fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude(), b.magnitude());
    let (a, b) = if a < b { (b, a) } else { (a, b) };
    if b.is_one() {
        return BigInt::one();
    }
    if let (Some(a), Some(b)) = (a.to_u128(), b.to_u128()) {
        return gcd_u128(a, b).into();
    }
    // Denominators that come from floats are powers of two, and vanish here.
    let twos = |x: &BigUint| x.trailing_zeros().unwrap_or(0);
    let odd = odd_gcd(a >> twos(a), b >> twos(b));
    (odd << twos(a).min(twos(b))).into()
}

fn odd_gcd(mut a: BigUint, mut b: BigUint) -> BigUint {
    if a < b {
        std::mem::swap(&mut a, &mut b);
    }
    loop {
        if b.is_zero() {
            return a;
        }
        if let Some(small) = b.to_u128() {
            return gcd_u128(small, (a % b).to_u128().unwrap_or(0)).into();
        }
        let shift = a.bits() - 62;
        let leading = |x: &BigUint| (x >> shift).to_i64().unwrap_or(0);
        let [p, q, r, s] = euclid_on_leading_words(leading(&a), leading(&b));
        (a, b) = if q == 0 {
            let rest = &a % &b;
            (b, rest)
        } else {
            (combine(&a, p, &b, q), combine(&a, r, &b, s))
        };
    }
}

/// The matrix of as many steps of Euclid's algorithm as the leading words determine.
fn euclid_on_leading_words(mut x: i64, mut y: i64) -> [i64; 4] {
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r != 0 && y + s != 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        (p, r) = (r, p - quotient * r);
        (q, s) = (s, q - quotient * s);
        (x, y) = (y, x - quotient * y);
    }
    [p, q, r, s]
}

/// `p a + q b`, where the signs of `p` and `q` differ and the sum is not negative.
fn combine(a: &BigUint, p: i64, b: &BigUint, q: i64) -> BigUint {
    let (pa, qb) = (a * p.unsigned_abs(), b * q.unsigned_abs());
    if q <= 0 { pa - qb } else { qb - pa }
}
