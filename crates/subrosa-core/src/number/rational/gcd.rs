//! Lehmer's gcd (Knuth, TAOCP volume 2, section 4.5.2): run Euclid's algorithm on the leading
//! words for as long as they determine the quotients, then apply all those steps at once.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// The leading bits that are used, which leaves room for sums in an `i64`.
const LEADING: u64 = 61;

pub(super) fn gcd_u128(a: u128, b: u128) -> u128 {
    let (mut a, mut b) = (a.max(b), a.min(b));
    while b >> 64 != 0 {
        let shift = u64::from(a.ilog2()) + 1 - LEADING;
        // The true results fit, so wrapping on the way does no harm.
        let combine = |p: i64, q: i64| {
            a.wrapping_mul(p as u128)
                .wrapping_add(b.wrapping_mul(q as u128))
        };
        (a, b) = match steps((a >> shift) as i64, (b >> shift) as i64) {
            Some([p, q, r, s]) => (combine(p, q), combine(r, s)),
            None => (b, a % b),
        };
    }
    match b {
        0 => a,
        1 => 1,
        _ => (b as u64).gcd(&((a % b) as u64)).into(),
    }
}

/// The greatest common divisor of two numbers, neither of them zero.
pub(super) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (
        a.magnitude().max(b.magnitude()),
        a.magnitude().min(b.magnitude()),
    );
    if b.is_one() || a == b {
        return b.clone().into();
    }
    if let Some(small) = b.to_u128() {
        return gcd_u128(
            small,
            a.to_u128().or_else(|| (a % b).to_u128()).unwrap_or(0),
        )
        .into();
    }
    // Denominators that come from floats are powers of two.
    if a.count_ones() == 1 || b.count_ones() == 1 {
        return BigInt::one() << a.trailing_zeros().min(b.trailing_zeros()).unwrap_or(0);
    }
    let mut a = a.to_u64_digits();
    let mut b = b.to_u64_digits();
    while a.len() > 2 {
        b.resize(a.len(), 0);
        let top =
            |words: &[u64]| u128::from(words[a.len() - 1]) << 64 | u128::from(words[a.len() - 2]);
        let shift = u64::from(top(&a).ilog2()) + 1 - LEADING;
        if let Some(matrix) = steps((top(&a) >> shift) as i64, (top(&b) >> shift) as i64) {
            apply(matrix, &mut a, &mut b);
        } else {
            let divisor = from_words(&b);
            if divisor.is_zero() {
                return from_words(&a).into();
            }
            (a, b) = (b, (from_words(&a) % divisor).to_u64_digits());
        }
        while a.last() == Some(&0) {
            a.pop();
        }
    }
    let low = |words: &[u64]| {
        words
            .iter()
            .take(2)
            .rev()
            .fold(0, |value, &word| value << 64 | u128::from(word))
    };
    gcd_u128(low(&a), low(&b)).into()
}

fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(
        words
            .iter()
            .flat_map(|&word| [word as u32, (word >> 32) as u32])
            .collect(),
    )
}

/// The matrix of the steps that leading words `x ≥ y` determine, if they determine any.
fn steps(mut x: i64, mut y: i64) -> Option<[i64; 4]> {
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 {
        let quotient = (x + p) / (y + r);
        let rest = i128::from(x + q) - i128::from(quotient) * i128::from(y + s);
        if !(0..i128::from(y + s)).contains(&rest) {
            break;
        }
        (p, r) = (r, p - quotient * r);
        (q, s) = (s, q - quotient * s);
        (x, y) = (y, x - quotient * y);
    }
    (q != 0).then_some([p, q, r, s])
}

/// Sets `(a, b)` to `(p a + q b, r a + s b)`. Both results are smaller, and not negative.
fn apply(matrix: [i64; 4], a: &mut [u64], b: &mut [u64]) {
    let [p, q, r, s] = matrix.map(i128::from);
    let mut first = 0;
    let mut second = 0;
    for (a, b) in a.iter_mut().zip(b) {
        first = (first >> 64) + p * i128::from(*a) + q * i128::from(*b);
        second = (second >> 64) + r * i128::from(*a) + s * i128::from(*b);
        (*a, *b) = (first as u64, second as u64);
    }
}
