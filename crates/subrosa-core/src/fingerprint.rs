//! The digest that ties a stored file to its game.
//!
//! Stored files hold these digests, so the bytes that enter one can never change.
//! `docs/formats.md` lists them.

use std::fmt;

use sha2::{Digest, Sha256};

use crate::{Rational, SequenceForm};

/// A SHA-256 digest of a game's structure and payoffs, displayed as 64 hexadecimal digits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint([u8; 32]);

impl Fingerprint {
    pub(crate) fn of_form(form: &SequenceForm) -> Self {
        let (players, table) = (form.num_players(), form.payoffs());
        let mut digest = Writer::default();
        digest.count(players);
        for player in 0..players {
            digest.count(form.treeplex(player).num_infosets());
            for (parent, sequences) in form.treeplex(player).infosets() {
                digest.count(parent);
                digest.count(sequences.len());
            }
            digest.text(&table.offset(player).to_string());
        }
        let coefficients: Vec<String> = table.coefficients().iter().map(Rational::to_string).collect();
        for entry in table.entries() {
            for player in 0..players {
                digest.count(entry.sequence(player));
                digest.text(&coefficients[entry.coefficient(player)]);
            }
        }
        digest.finish()
    }
}

#[derive(Default)]
struct Writer(Sha256);

impl Writer {
    fn count(&mut self, count: usize) {
        self.0.update((count as u32).to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.update(text);
    }

    fn finish(self) -> Fingerprint {
        Fingerprint(self.0.finalize().into())
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

impl fmt::Debug for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
