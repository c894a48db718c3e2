//! Checks that a [`Game`] keeps its contract. Call it from one test:
//!
//! ```
//! # let my_game = subrosa_testkit::Tree::matrix(&[vec![1.into()]]);
//! subrosa_core::conformance::assert_conforms(&my_game);
//! ```
//!
//! It checks that chance's probabilities are not negative and sum to 1, that no state is a dead
//! end, that every play ends, that an information set's nodes offer the same actions, each once,
//! that recall is perfect, that information sets have distinct labels, and that the same moves
//! always give the same result. A failure shows the moves that lead to it.
//!
//! A game of up to five million nodes is checked at every node, and a larger one along 2,000
//! seeded random plays. [`Conformance`] changes those numbers, and for a game that has views
//! [`Conformance::check_views`] looks for leaks. [`Conformance::check_symmetry`] tests a game's
//! claim to have interchangeable items.

mod symmetry;
mod views;

use foldhash::{HashSet, HashSetExt};

use crate::{Control, FlawKind, Game, GameError, Limit, Limits, Node, Random, Walk};

/// Checks `game` with the default settings.
///
/// # Errors
///
/// The first flaw found, or a play that passes the limit on depth.
pub fn check<G: Game>(game: &G) -> Result<Report, GameError> {
    Conformance::new().check(game)
}

/// [`check`] for a test.
///
/// # Panics
///
/// If the check fails, with the flaw and the moves that lead to it.
#[track_caller]
pub fn assert_conforms<G: Game>(game: &G) -> Report {
    match check(game) {
        Ok(report) => report,
        Err(error) => panic!("{error}"),
    }
}

/// What a passed check covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The nodes checked.
    pub nodes: u64,
    /// Whether those were all the nodes, and not a sample.
    pub exhaustive: bool,
}

/// The settings of a check.
///
/// ```
/// use subrosa_core::conformance::Conformance;
///
/// # let my_game = subrosa_testkit::Tree::matrix(&[vec![1.into()]]);
/// let report = Conformance::new().perfect_recall(false).check(&my_game)?;
/// assert!(report.exhaustive);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Conformance {
    limits: Limits,
    plays: u64,
    seed: u64,
    perfect_recall: bool,
}

impl Default for Conformance {
    fn default() -> Self {
        Self {
            limits: Limits::new().nodes(5_000_000),
            plays: 2_000,
            seed: 0,
            perfect_recall: true,
        }
    }
}

impl Conformance {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// A game past the node or memory limit is sampled; one past the depth limit fails.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets the number of random plays through a game that is too large to check whole.
    pub fn plays(self, plays: u64) -> Self {
        Self { plays, ..self }
    }

    /// Sets the seed of those plays.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets whether imperfect recall fails the check. By default it does.
    pub fn perfect_recall(self, perfect_recall: bool) -> Self {
        Self {
            perfect_recall,
            ..self
        }
    }

    /// Runs the check.
    ///
    /// # Errors
    ///
    /// The first flaw found, or a play that passes the limit on depth.
    pub fn check<G: Game>(&self, game: &G) -> Result<Report, GameError> {
        let mut whole = Twins::new(game, self.limits, self.perfect_recall);
        match whole.finish() {
            Ok(()) => Ok(Report {
                nodes: whole.walk.nodes(),
                exhaustive: true,
            }),
            Err(GameError::TooLarge(excess))
                if matches!(excess.limit, Limit::Nodes | Limit::Memory) =>
            {
                drop(whole);
                self.sample(game)
            }
            Err(error) => Err(error),
        }
    }

    fn sample<G: Game>(&self, game: &G) -> Result<Report, GameError> {
        let mut twins = Twins::new(game, self.limits.nodes(u64::MAX), self.perfect_recall);
        let mut random = Random::new(self.seed);
        for _ in 0..self.plays {
            twins.walk.begin_play();
            twins.twin.begin_play();
            while let Some(node) = twins.advance()? {
                if node != Node::Terminal {
                    let child = random.below(twins.walk.num_children(node)) as u32;
                    twins.walk.keep_only(child);
                    twins.twin.keep_only(child);
                }
            }
        }
        Ok(Report {
            nodes: twins.walk.nodes(),
            exhaustive: false,
        })
    }
}

/// Two walks in step, to catch a game that is not deterministic. States need not be comparable, so
/// the walks compare everything that the game says about them.
struct Twins<'g, G: Game> {
    game: &'g G,
    walk: Walk<'g, G>,
    twin: Walk<'g, G>,
    labels: Vec<HashSet<String>>,
}

impl<'g, G: Game> Twins<'g, G> {
    fn new(game: &'g G, limits: Limits, perfect_recall: bool) -> Self {
        let mut walk = Walk::new(game, limits, Control::new());
        let twin = Walk::new(game, limits, Control::new());
        walk.require_recall = perfect_recall;
        Self {
            game,
            walk,
            twin,
            labels: vec![HashSet::new(); game.num_players()],
        }
    }

    fn finish(&mut self) -> Result<(), GameError> {
        while self.advance()?.is_some() {}
        Ok(())
    }

    fn advance(&mut self) -> Result<Option<Node>, GameError> {
        let Some(node) = self.walk.advance()? else {
            return self.twin.advance().map(|_| None);
        };
        let twin = self.twin.advance();
        let flaw = match self.difference(node, twin.ok().flatten()) {
            Some(part) => Some(FlawKind::Nondeterministic(part)),
            None => self.repetition(node),
        };
        flaw.map_or(Ok(Some(node)), |kind| Err(self.walk.flaw(kind)))
    }

    /// The part in which the two walks differ at this node, if any.
    fn difference(&self, node: Node, twin_node: Option<Node>) -> Option<&'static str> {
        let game = self.game;
        let walk = &self.walk;
        let twin = &self.twin;
        if game.turn(walk.state()) != game.turn(twin.state()) {
            return Some("turn");
        }
        let payoffs_differ =
            |player| game.payoff(walk.state(), player) != game.payoff(twin.state(), player);
        match node {
            Node::Terminal if (0..game.num_players()).any(payoffs_differ) => Some("payoffs"),
            Node::Chance if walk.outcomes() != twin.outcomes() => Some("chance outcomes"),
            Node::Decision { .. } if game.infoset(walk.state()) != game.infoset(twin.state()) => {
                Some("information set")
            }
            Node::Decision { .. } if walk.actions() != twin.actions() => Some("actions"),
            _ => (twin_node != Some(node)).then_some("kind of node"),
        }
    }

    /// Looks for repeats at the first visit to an information set.
    fn repetition(&mut self, node: Node) -> Option<FlawKind> {
        let Node::Decision { player, infoset } = node else {
            return None;
        };
        if infoset < self.labels[player].len() {
            return None;
        }
        let label = self
            .game
            .infoset_label(&self.walk.indexes[player].keys[infoset]);
        if let Some(label) = self.labels[player].replace(label) {
            return Some(FlawKind::RepeatedLabel(label));
        }
        let actions = self.walk.actions();
        let repeated =
            (1..actions.len()).find(|&index| actions[..index].contains(&actions[index]))?;
        Some(FlawKind::RepeatedAction(
            self.game.action_label(actions[repeated]),
        ))
    }
}
