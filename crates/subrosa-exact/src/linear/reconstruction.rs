//! From the p-adic digits of a system's solution to its fractions (Wang's rational reconstruction).
//!
//! With `k` digits the unknowns are known modulo `M = pᵏ`. Euclid's algorithm, stopped half way,
//! finds a denominator `d` that makes them all small. Each equation, scaled by `d`, then holds
//! modulo `M`. If its two sides are also smaller than `M`, it holds exactly.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use subrosa_core::{BigInt, Interrupted, Meter, Random, Rational, Residue};

/// A number counts as small if it is this many bits shorter than it could be by chance.
const MARGIN: u64 = 20;
/// The unknowns are mixed with weights from 1 to this.
const LARGEST_WEIGHT: usize = 1 << 10;

/// The unknowns have little in common if this share of the digits shows all but `FEW` of them, and
/// all the digits still show no common denominator.
const SHARE_OF_DIGITS: usize = 4;
const FEW: usize = 16;
/// With fewer digits than this, their number is no burden.
const MANY_DIGITS: usize = 32;

/// What the digits so far show.
pub(super) enum Reading {
    TooFewDigits,
    Solution(Fractions),
    /// The unknowns are short, with unrelated denominators, as in many separate subgames.
    LittleInCommon,
}

/// Numbers over one positive denominator.
pub(crate) struct Fractions {
    pub(crate) numerators: Vec<Rational>,
    pub(crate) denominator: Rational,
}

impl From<Vec<Rational>> for Fractions {
    fn from(numerators: Vec<Rational>) -> Self {
        Self {
            numerators,
            denominator: Rational::ONE,
        }
    }
}

impl Fractions {
    /// Each fraction in lowest terms.
    pub(crate) fn into_values(mut self, meter: &Meter<'_>) -> Result<Vec<Rational>, Interrupted> {
        for numerator in &mut self.numerators {
            meter.count(1 + numerator.heap_bytes())?;
            *numerator /= &self.denominator;
        }
        Ok(self.numerators)
    }
}

/// The digits so far.
pub(super) struct Digits {
    /// For each place, from the lowest, every unknown's digit.
    places: Vec<Vec<u64>>,
    modulus: BigInt,
    /// A random mixture of the unknowns. Its denominator is nearly always all of theirs, so one
    /// number shows whether there are enough digits.
    weights: Vec<u64>,
    mixture: BigInt,
    next_attempt: usize,
    /// The unknowns that have not been seen to be short.
    long: Vec<usize>,
    /// The bits of a bound on the total size of any equation's integers.
    equation_bits: u64,
}

impl Digits {
    pub(super) fn new(unknowns: usize, equation_bits: u64) -> Self {
        let mut random = Random::new(0);
        let weight = |_| 1 + random.below(LARGEST_WEIGHT) as u64;
        Self {
            places: Vec::new(),
            modulus: BigInt::one(),
            weights: (0..unknowns).map(weight).collect(),
            mixture: BigInt::zero(),
            next_attempt: 1,
            long: (0..unknowns).collect(),
            equation_bits,
        }
    }

    /// Takes the next digit of every unknown.
    pub(super) fn push(
        &mut self,
        digits: Vec<u64>,
        meter: &Meter<'_>,
    ) -> Result<Reading, Interrupted> {
        let weighted = digits.iter().zip(&self.weights);
        let weighted = weighted.map(|(&digit, &weight)| u128::from(digit) * u128::from(weight));
        self.mixture += &self.modulus * weighted.sum::<u128>();
        self.modulus *= Residue::PRIME;
        self.places.push(digits);
        if self.places.len() < self.next_attempt {
            return Ok(Reading::TooFewDigits);
        }
        // An attempt costs the square of the length, so they come further and further apart.
        self.next_attempt += 1 + self.next_attempt / 4;
        let mixture = &self.mixture % &self.modulus;
        if let Some(denominator) = denominator_of(mixture, &self.modulus, meter)?
            && let Some(fractions) = self.fractions(denominator, meter)?
        {
            return Ok(Reading::Solution(fractions));
        }
        if self.places.len() >= MANY_DIGITS && self.are_mostly_short(meter)? {
            return Ok(Reading::LittleInCommon);
        }
        Ok(Reading::TooFewDigits)
    }

    /// Whether a share of the digits shows all but a few of many unknowns, each by itself.
    fn are_mostly_short(&mut self, meter: &Meter<'_>) -> Result<bool, Interrupted> {
        let places = &self.places[..self.places.len() / SHARE_OF_DIGITS];
        let modulus = BigInt::from(Residue::PRIME).pow(places.len() as u32);
        let mut still_long = Vec::new();
        while still_long.len() <= FEW
            && let Some(index) = self.long.pop()
        {
            meter.count(places.len() * places.len())?;
            if denominator_of(unknown(places, index), &modulus, meter)?.is_none() {
                still_long.push(index);
            }
        }
        self.long.append(&mut still_long);
        Ok(self.long.len() <= FEW && self.weights.len() > SHARE_OF_DIGITS * FEW)
    }

    /// The unknowns over `denominator` or a multiple of it, if the digits prove them.
    fn fractions(
        &self,
        mut denominator: BigInt,
        meter: &Meter<'_>,
    ) -> Result<Option<Fractions>, Interrupted> {
        let is_small = |number: &BigInt| {
            number.bits() + self.equation_bits.max(MARGIN) + 1 < self.modulus.bits()
        };
        let half = &self.modulus >> 1;
        let mut numerators = Vec::with_capacity(self.weights.len());
        while numerators.len() < self.weights.len() {
            if !is_small(&denominator) {
                return Ok(None);
            }
            meter.count(self.places.len() * self.places.len())?;
            let scaled = unknown(&self.places, numerators.len()) * &denominator % &self.modulus;
            let numerator = if scaled > half {
                &scaled - &self.modulus
            } else {
                scaled.clone()
            };
            if is_small(&numerator) {
                numerators.push(Rational::from(numerator));
                continue;
            }
            // A factor of this unknown's denominator cancelled in the mixture.
            match denominator_of(scaled, &self.modulus, meter)? {
                Some(factor) if !factor.is_one() => denominator *= factor,
                _ => return Ok(None),
            }
            numerators.clear();
        }
        Ok(Some(Fractions {
            numerators,
            denominator: denominator.into(),
        }))
    }
}

/// The integer that has one unknown's digits in these places.
fn unknown(places: &[Vec<u64>], index: usize) -> BigInt {
    let mut value = BigInt::zero();
    for place in places.iter().rev() {
        value *= Residue::PRIME;
        value += place[index];
    }
    value
}

/// The denominator of the short fraction that `value` is, modulo `modulus`, if there is one.
fn denominator_of(
    value: BigInt,
    modulus: &BigInt,
    meter: &Meter<'_>,
) -> Result<Option<BigInt>, Interrupted> {
    // Each remainder is its factor times `value`.
    let mut remainders = (modulus.clone(), value);
    let mut factors = (BigInt::zero(), BigInt::one());
    while remainders.1.bits() > modulus.bits() / 2 {
        meter.count(modulus.bits() as usize / 64)?;
        let (quotient, rest) = remainders.0.div_rem(&remainders.1);
        let next_factor = factors.0 - quotient * &factors.1;
        remainders = (remainders.1, rest);
        factors = (factors.1, next_factor);
    }
    let is_short = remainders.1.bits() + factors.1.bits() + MARGIN < modulus.bits();
    Ok(is_short.then(|| factors.1.abs()))
}
