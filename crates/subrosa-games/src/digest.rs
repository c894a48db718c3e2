//! A running hash, which stands for a history of any length in a state of fixed size.
//!
//! Two different public histories share a digest with a probability near 2⁻¹²⁸. Labels of
//! information sets hold these digests, so the mixing can never change.

/// A hash of the public history.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Digest([u64; 2]);

impl Digest {
    /// Appends an event. Its number need only differ from the others that could happen just then.
    #[inline]
    pub(crate) fn add(&mut self, event: u64) {
        let [a, b] = self.0;
        // A Feistel round in each direction, so that no two states merge under one event.
        let b = b ^ stir(a, event);
        self.0 = [a ^ stir(b, !event), b];
    }
}

impl std::fmt::Display for Digest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:016x}{:016x}", self.0[0], self.0[1])
    }
}

/// Mixes an event into 64 bits, one to one in each.
#[inline]
pub(crate) fn stir(value: u64, event: u64) -> u64 {
    // The odd constants of the SplitMix64 generator.
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    const FIRST_MIX: u64 = 0xbf58_476d_1ce4_e5b9;
    const SECOND_MIX: u64 = 0x94d0_49bb_1331_11eb;
    let event = event.wrapping_add(1).wrapping_mul(SPREAD);
    let value = (value ^ event).wrapping_mul(FIRST_MIX);
    let value = (value ^ (value >> 32)).wrapping_mul(SECOND_MIX);
    value ^ (value >> 29)
}
