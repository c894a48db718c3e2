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
/// Chance's number in a digest. The players count from 1.
const CHANCE: usize = 0;

/// A SHA-256 digest of a game's structure and payoffs, displayed as 64 hexadecimal digits.
///
/// ```
/// use subrosa_core::compile;
/// use subrosa_games::Kuhn;
///
/// let two_players = compile(&Kuhn::new(2)?)?.fingerprint();
/// assert_ne!(two_players, compile(&Kuhn::new(3)?)?.fingerprint());
/// assert_eq!(two_players.to_string().len(), 64);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
        let mut walk = Walk::new(game, limits, Control::new());
        let mut seen = vec![0; game.num_players()];
        // A flaw ends a walk, and is left for the solver to report.
        while walk.nodes() < WALKED_NODES
            && let Ok(Some(node)) = walk.advance()
        {
            digest.node(game, &walk, node, &mut seen);
        }
        if walk.nodes() == WALKED_NODES {
            digest.sampled_plays(game, limits);
        }
        digest.finish()
    }

    pub(crate) fn of_form(form: &SequenceForm) -> Self {
        let players = form.num_players();
        let table = form.payoffs();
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

/// Feeds counts, texts and numbers to the hash, each in a form that cannot run into the next.
#[derive(Default)]
struct Writer {
    hash: Sha256,
    /// The hash is faster on long runs of bytes than on a few at a time.
    pending: Vec<u8>,
}

impl Writer {
    #[inline]
    fn bytes(&mut self, bytes: &[u8]) {
        const RUN: usize = 1 << 12;
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= RUN {
            self.hash.update(&self.pending);
            self.pending.clear();
        }
    }

    #[inline]
    fn count(&mut self, count: usize) {
        self.bytes(&(count as u32).to_le_bytes());
    }

    #[inline]
    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.bytes(text.as_bytes());
    }

    /// Enters seeded random plays, until a flaw or a million nodes ends them.
    fn sampled_plays<G: Game>(&mut self, game: &G, limits: Limits) {
        let mut walk = Walk::new(game, limits, Control::new());
        let mut seen = vec![0; game.num_players()];
        let mut rng = Pcg64Mcg::from_seed([1; 16]);
        for _ in 0..SAMPLED_PLAYS {
            walk.begin_play();
            loop {
                let node = match walk.advance() {
                    Ok(Some(node)) if walk.nodes() < WALKED_NODES => node,
                    Ok(None) => break,
                    _ => return,
                };
                let children = self.node(game, &walk, node, &mut seen) as u64;
                if children > 0 {
                    walk.keep_only((rng.next_u64() % children) as u32);
                }
            }
        }
    }

    /// Enters the node on which `walk` stands, and returns its number of children. `seen` counts
    /// each player's information sets so far, so that a label is entered only once.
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
                for player in 0..seen.len() {
                    self.number(&game.payoff(walk.state(), player));
                }
            }
            Node::Chance => {
                self.count(CHANCE);
                for (_, probability) in walk.outcomes() {
                    self.number(probability);
                }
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
            Some((numerator, denominator)) => {
                self.bytes(&denominator.to_le_bytes());
                self.bytes(&numerator.to_le_bytes());
            }
            None => {
                // No small number has the denominator 0.
                self.bytes(&[0; 8]);
                self.text(&number.to_string());
            }
        }
    }

    fn finish(self) -> Fingerprint {
        Fingerprint(self.hash.chain_update(self.pending).finalize().into())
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
