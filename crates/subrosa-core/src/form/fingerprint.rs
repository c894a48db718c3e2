//! The digest that ties a stored file to its game.
//!
//! Stored files hold these digests, so the bytes that enter one can never change.
//! The committed solution and checkpoint fixtures hold that in place.

use std::fmt;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use sha2::{Digest, Sha256};

use crate::{Control, Game, Limits, Node, Rational, SequenceForm, Walk};

const WALKED_NODES: u64 = 1_000_000;
const SAMPLED_PLAYS: usize = 200;

/// A SHA-256 digest of a game's structure and payoffs, displayed as 64 hexadecimal digits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint([u8; 32]);

impl Fingerprint {
    /// The digest of a file's contents.
    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self(Sha256::digest(bytes).into())
    }

    /// A digest for a game that may be too large to compile, which takes well under a second.
    ///
    /// It covers the first million nodes in depth-first order, with the labels of their
    /// information sets, and in a larger game 200 seeded random plays too. It is never equal to
    /// [`SequenceForm::fingerprint`].
    pub fn of_tree<G: Game>(game: &G) -> Self {
        let mut digest = Writer::default();
        digest.text("tree");
        digest.count(game.num_players());
        let limits = Limits::new()
            .nodes(u64::MAX)
            .depth(WALKED_NODES)
            .memory(u64::MAX);
        // A flaw ends a walk, and is left for the solver to report.
        let (mut walk, mut seen) = (
            Walk::new(game, limits, Control::new()),
            vec![0; game.num_players()],
        );
        while walk.nodes() < WALKED_NODES
            && let Ok(Some(node)) = walk.advance()
        {
            digest.node(game, &walk, node, &mut seen);
        }
        if walk.nodes() == WALKED_NODES {
            let (mut walk, mut seen) = (
                Walk::new(game, limits, Control::new()),
                vec![0; game.num_players()],
            );
            let mut rng = Pcg64Mcg::from_seed([1; 16]);
            for _ in 0..SAMPLED_PLAYS {
                walk.begin_play();
                loop {
                    match walk.advance() {
                        Ok(Some(node)) if walk.nodes() < WALKED_NODES => {
                            match digest.node(game, &walk, node, &mut seen) {
                                0 => {}
                                children => {
                                    walk.keep_only((rng.next_u64() % children as u64) as u32)
                                }
                            }
                        }
                        Ok(None) => break,
                        _ => return digest.finish(),
                    }
                }
            }
        }
        digest.finish()
    }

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
        let coefficients: Vec<String> = table
            .coefficients()
            .iter()
            .map(Rational::to_string)
            .collect();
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

    /// Enters the node on which `walk` stands, and returns its number of children.
    fn node<G: Game>(
        &mut self,
        game: &G,
        walk: &Walk<'_, G>,
        node: Node,
        seen: &mut [usize],
    ) -> usize {
        let children = walk.num_children(node);
        self.count(children);
        match node {
            Node::Terminal => {
                (0..seen.len()).for_each(|player| self.number(&game.payoff(walk.state(), player)))
            }
            Node::Chance => {
                self.count(0);
                walk.outcomes()
                    .iter()
                    .for_each(|(_, odds)| self.number(odds));
            }
            Node::Decision { player, infoset } => {
                self.count(player + 1);
                self.count(infoset);
                if infoset == seen[player] {
                    seen[player] += 1;
                    self.text(&game.infoset_label(&game.infoset(walk.state())));
                }
            }
        }
        children
    }

    fn number(&mut self, number: &Rational) {
        match number.to_i64_pair() {
            Some((numerator, denominator)) => [denominator, numerator]
                .iter()
                .for_each(|part| self.0.update(part.to_le_bytes())),
            None => {
                self.0.update([0; 8]);
                self.text(&number.to_string());
            }
        }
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
