//! Subgames, and equilibria that hold in all of them (Selten, 1965).
//!
//! A subgame is a node with all that follows it, where that splits no information set. It is
//! proper if it is not the whole game. A profile is subgame perfect if it is a Nash equilibrium of
//! every subgame, whether play reaches it or not.
//!
//! A subgame's own part is what remains when each subgame inside it is replaced by a leaf that pays
//! its values. The parts divide the tree, and a profile is subgame perfect exactly if it is an
//! equilibrium of each. So one tour of the tree can solve or check them all, from the leaves up.

mod check;
mod induction;
mod part;
mod tour;

use std::fmt;
use std::ops::Range;

use crate::{Compiled, Control, Fixed, Game, GameError, SequenceForm};
pub use check::Deviation;
pub use induction::Induction;
use tour::{Event, Mover, Tour};

/// The subgames of a compiled game.
///
/// It is shared by Subrosa's own crates, and is not part of the stable API.
pub struct Subgames<'g> {
    tour: Tour<'g>,
    /// The whole game, and then each proper subgame whose own part has an information set, in the
    /// order of the tour. Any other is only a lottery, and counts as a piece of the part above it.
    roots: Vec<Root>,
    /// The information sets, by part. Those of one part are in the order of the tour.
    sets: Vec<Set>,
}

struct Root {
    /// The node's number in the tour.
    node: u64,
    /// The place of its part's information sets in `Subgames::sets`.
    sets: Range<usize>,
}

#[derive(Clone, Copy)]
struct Set {
    player: u32,
    infoset: u32,
}

impl Set {
    fn indexes(self) -> (usize, usize) {
        (self.player as usize, self.infoset as usize)
    }
}

/// What one tour learns. A set's rank is its place in the order in which the tour first met them.
struct Survey {
    by_rank: Vec<Set>,
    /// By rank, the number of the set's last node.
    last_nodes: Vec<u64>,
    /// In the order in which the tour left them.
    candidates: Vec<Candidate>,
}

/// A subtree that has no node of a set that was met before it. It is a subgame unless one of its
/// sets has a node after it.
struct Candidate {
    first_node: u64,
    last_node: u64,
    ranks: Range<usize>,
}

impl<'g> Subgames<'g> {
    /// Finds them, in one tour that keeps a few words for each information set.
    ///
    /// # Errors
    ///
    /// If `compiled` is not this game's, or `control` stops the work.
    pub fn find<G: Game>(
        game: &'g G,
        compiled: &'g Compiled<G>,
        control: Control,
    ) -> Result<Self, GameError> {
        Self::on_tour(Tour::new(game, compiled, control))
    }

    /// Whether a player moves in some proper subgame. If not, every equilibrium is subgame perfect.
    pub fn has_proper(&self) -> bool {
        self.roots.len() > 1
    }

    /// Whether the whole game is one part, in which every player has a choice.
    pub fn is_irreducible(&self, fixed: Option<&Fixed>) -> bool {
        !self.has_proper() && self.choosers(0, fixed).len() == self.tour.form.num_players()
    }

    fn on_tour(mut tour: Tour<'g>) -> Result<Self, GameError> {
        let survey = Survey::new(&mut tour)?;
        let mut roots = Vec::new();
        let mut sets = Vec::with_capacity(survey.by_rank.len());
        // The ranks so far, in runs: each run's first rank, and the last node of any of its sets.
        let mut runs: Vec<(usize, u64)> = Vec::new();
        let mut unclaimed = Vec::new();
        let mut next_rank = 0;
        for candidate in survey.candidates {
            let ranks = candidate.ranks;
            runs.extend((next_rank..ranks.end).map(|rank| (rank, survey.last_nodes[rank])));
            unclaimed.extend(next_rank..ranks.end);
            next_rank = ranks.end;

            let mut last_node = 0;
            while let Some((_, last)) = runs.pop_if(|run| run.0 >= ranks.start) {
                last_node = last_node.max(last);
            }
            runs.push((ranks.start, last_node));

            let own = unclaimed.partition_point(|&rank| rank < ranks.start);
            let is_whole_game = candidate.first_node == 1;
            if is_whole_game || last_node <= candidate.last_node && own < unclaimed.len() {
                let first = sets.len();
                sets.extend(unclaimed.drain(own..).map(|rank| survey.by_rank[rank]));
                roots.push(Root {
                    node: candidate.first_node,
                    sets: first..sets.len(),
                });
            }
        }
        roots.sort_unstable_by_key(|root| root.node);
        Ok(Self { tour, roots, sets })
    }

    /// Whether the subgame with this index begins at the node that the tour has just reached.
    #[inline]
    fn begins(&self, subgame: usize) -> bool {
        let root = self.roots.get(subgame);
        root.is_some_and(|root| root.node == self.tour.nodes())
    }

    /// The information sets of a subgame's own part. A set comes after those that lead to it.
    fn own_sets(&self, subgame: usize) -> &[Set] {
        &self.sets[self.roots[subgame].sets.clone()]
    }

    /// The players who have a choice in a subgame's own part, in order.
    fn choosers(&self, subgame: usize, fixed: Option<&Fixed>) -> Vec<usize> {
        let mut players = Vec::new();
        for set in self.own_sets(subgame) {
            let (player, infoset) = set.indexes();
            if is_choice(self.tour.form, fixed, player, infoset) && !players.contains(&player) {
                players.push(player);
            }
        }
        players.sort_unstable();
        players
    }
}

impl fmt::Debug for Subgames<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subgames")
            .field("parts", &self.roots.len())
            .finish_non_exhaustive()
    }
}

/// Whether an information set has several actions and is not held fixed.
fn is_choice(form: &SequenceForm, fixed: Option<&Fixed>, player: usize, infoset: usize) -> bool {
    let is_held = fixed.is_some_and(|fixed| fixed.at(player, infoset).is_some());
    !is_held && form.treeplex(player).sequences(infoset).len() > 1
}

/// For each player, one `value` for each of their information sets.
fn by_infoset<T: Clone>(form: &SequenceForm, value: T) -> Vec<Vec<T>> {
    let counts = form.summary().infosets.iter();
    counts.map(|&count| vec![value.clone(); count]).collect()
}

impl Survey {
    fn new(tour: &mut Tour<'_>) -> Result<Self, GameError> {
        /// An inner node on the tour's path.
        struct Open {
            node: u64,
            /// The number of sets that were met before it.
            first_rank: usize,
            /// The least rank of any set in its subtree so far.
            least_rank: usize,
        }
        const UNMET: usize = usize::MAX;

        let mut ranks = by_infoset(tour.form, UNMET);
        let mut by_rank = Vec::new();
        let mut last_nodes = Vec::new();
        let mut candidates = Vec::new();
        let mut path: Vec<Open> = Vec::new();
        while let Some(event) = tour.advance()? {
            match event {
                Event::Leaf => {}
                Event::Enter(mover) => {
                    let mut open = Open {
                        node: tour.nodes(),
                        first_rank: by_rank.len(),
                        least_rank: UNMET,
                    };
                    if let Mover::Player { player, infoset } = mover {
                        let rank = &mut ranks[player][infoset];
                        if *rank == UNMET {
                            *rank = by_rank.len();
                            by_rank.push(Set {
                                player: player as u32,
                                infoset: infoset as u32,
                            });
                            last_nodes.push(0);
                        }
                        last_nodes[*rank] = open.node;
                        open.least_rank = *rank;
                    }
                    path.push(open);
                }
                Event::Leave => {
                    let (Some(left), Some(parent)) = (path.pop(), path.last_mut()) else {
                        break;
                    };
                    parent.least_rank = parent.least_rank.min(left.least_rank);
                    if left.least_rank == left.first_rank {
                        candidates.push(Candidate {
                            first_node: left.node,
                            last_node: tour.nodes(),
                            ranks: left.first_rank..by_rank.len(),
                        });
                    }
                }
            }
        }
        candidates.push(Candidate {
            first_node: 1,
            last_node: tour.nodes(),
            ranks: 0..by_rank.len(),
        });
        Ok(Self {
            by_rank,
            last_nodes,
            candidates,
        })
    }
}
