//! Integers of a fixed number of machine words, in two's complement with the low word first.
//!
//! Sums and products wrap, so they are right modulo a power of two. An odd number has an inverse
//! modulo that power, and so a division that is known to leave no remainder is a multiplication
//! (Jebelean, "An algorithm for exact division", 1993). Nothing here allocates for each number.

use std::cmp::Ordering;

use subrosa_core::BigInt;

pub(super) const WORD_BITS: usize = u64::BITS as usize;

/// The word that continues `number` upwards: all ones if it is negative, and otherwise zero.
#[inline(always)]
pub(super) fn extension(number: &[u64]) -> u64 {
    ((number[number.len() - 1] as i64) >> (WORD_BITS - 1)) as u64
}

/// How `number` compares with zero.
#[inline]
pub(super) fn sign(number: &[u64]) -> Ordering {
    if extension(number) != 0 {
        Ordering::Less
    } else if number.iter().all(|&word| word == 0) {
        Ordering::Equal
    } else {
        Ordering::Greater
    }
}

/// The position after the highest set bit.
pub(super) fn bit_length(words: &[u64]) -> usize {
    let top = words.iter().rposition(|&word| word != 0);
    top.map_or(0, |top| top * WORD_BITS + words[top].ilog2() as usize + 1)
}

/// The number of times that 2 divides `number`, which is not zero.
pub(super) fn trailing_zeros(number: &[u64]) -> usize {
    let low = number.iter().position(|&word| word != 0).unwrap_or(0);
    low * WORD_BITS + number[low].trailing_zeros() as usize
}

/// `sum += left * right`. All three have one length.
#[inline(always)]
pub(super) fn add_product(sum: &mut [u64], left: &[u64], right: &[u64]) {
    for (place, &factor) in left.iter().enumerate() {
        let mut carry = 0;
        for (word, &other) in sum[place..].iter_mut().zip(right) {
            (*word, carry) = factor.carrying_mul_add(other, *word, carry);
        }
    }
}

#[inline(always)]
pub(super) fn negate(number: &mut [u64]) {
    let mut carry = true;
    for word in number {
        (*word, carry) = (!*word).overflowing_add(carry.into());
    }
}

/// Divides by `2^shift`, rounding down.
#[inline(always)]
pub(super) fn shift_right(number: &mut [u64], shift: usize) {
    let above = extension(number);
    let last = number.len() - 1;
    for _ in 0..shift / WORD_BITS {
        number.rotate_left(1);
        number[last] = above;
    }
    for place in 0..=last {
        let high = number.get(place + 1).copied().unwrap_or(above);
        let pair = u128::from(high) << WORD_BITS | u128::from(number[place]);
        number[place] = (pair >> (shift % WORD_BITS)) as u64;
    }
}

/// The number whose wrapped product with `odd` is 1, by Newton's method.
pub(super) fn inverse(odd: &[u64]) -> Vec<u64> {
    // An odd number is its own inverse modulo 8, and each step doubles the bits that are right.
    let mut low = odd[0];
    for _ in 0..5 {
        low = low.wrapping_mul(2_u64.wrapping_sub(odd[0].wrapping_mul(low)));
    }
    let mut inverse = vec![0; odd.len()];
    inverse[0] = low;
    let mut right_words = 1;
    while right_words < odd.len() {
        // The step is `inverse -= inverse * (odd * inverse - 1)`.
        let mut error = vec![u64::MAX; odd.len()];
        add_product(&mut error, odd, &inverse);
        negate(&mut error);
        let before = inverse.clone();
        add_product(&mut inverse, &before, &error);
        right_words *= 2;
    }
    inverse
}

/// `number` as a float, without its lowest `skipped` words. Beside a float's rounding, it is off
/// by at most 1.
#[inline]
pub(super) fn approximate(number: &[u64], skipped: usize) -> f64 {
    const BASE: f64 = (1_u128 << WORD_BITS) as f64;
    // A negative number is minus its complement, less one. That way nothing cancels.
    let flip = extension(number);
    let words = number[skipped..].iter().rev();
    let size = words.fold(0.0, |high, &word| high * BASE + (word ^ flip) as f64);
    if flip == 0 { size } else { -size - 1.0 }
}

pub(super) fn to_big(number: &[u64]) -> BigInt {
    let bytes: Vec<u8> = number.iter().flat_map(|word| word.to_le_bytes()).collect();
    BigInt::from_signed_bytes_le(&bytes)
}

/// Writes `value`, which fits, into `number`.
pub(super) fn assign(number: &mut [u64], value: &BigInt) {
    number.fill(0);
    for (word, digit) in number.iter_mut().zip(value.iter_u64_digits()) {
        *word = digit;
    }
    if *value < BigInt::ZERO {
        negate(number);
    }
}
