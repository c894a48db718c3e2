//! The extreme equilibria of a two-player game.
//!
//! The equilibria are a union of products of two polytopes, one of each player's strategies. An
//! equilibrium is extreme if both strategies are vertices. The search finds such products, and
//! this module pairs their vertices.

use std::iter::FusedIterator;
use std::ops::Range;

use subrosa_core::{Control, Interrupted, Limit, Limits, Meter, NormalFormTooLarge, Rational};

use super::branching::{Branching, Node};
use super::components::Components;
use super::face::{Face, VALUE};
use super::mixed::Mixture;
use super::table::Table;
use super::vertices::Vertices;
use super::{EnumerationError, MixedEquilibrium};

/// The most cells that may be left without the dominated strategies: 256 by 256.
const MOST_CELLS: u64 = 1 << 16;

/// An iterator over a two-player game's extreme equilibria, from
/// [`Enumerator::extreme`](crate::Enumerator::extreme). Each is searched for when it is asked for.
///
/// The list is complete if it ends without an error. Nothing follows an error.
#[derive(Debug)]
#[must_use]
pub struct ExtremeEquilibria<'f> {
    table: Table<'f>,
    /// It is `None` after an error.
    search: Option<Search>,
    components: Components,
    control: Control,
}

#[derive(Debug)]
struct Search {
    /// Each player's undominated strategies. The labels are the first player's and then the second's.
    kept: [Vec<usize>; 2],
    branching: Branching,
    product: Option<Product>,
    limits: Limits,
}

/// Two faces whose vertices are being paired. They are searched in turn, so that equilibria
/// appear even if a face has too many vertices to list.
#[derive(Debug)]
struct Product {
    /// It is `None` for a face that has no more.
    vertices: [Option<Vertices>; 2],
    /// The labels that the first player's vertices must have positive.
    positive: Vec<usize>,
    found: [Vec<Mixture>; 2],
    /// The player of the newest vertex, and the other's vertices that it has yet to meet.
    newest: usize,
    unpaired: Range<usize>,
}

impl<'f> ExtremeEquilibria<'f> {
    pub(super) fn new(
        table: Table<'f>,
        limits: Limits,
        control: Control,
    ) -> Result<Self, EnumerationError> {
        let meter = Meter::new(&control);
        let mut kept = table.undominated(&meter)?;
        let kept = [0, 1].map(|player| std::mem::take(&mut kept[player]));
        let counts = kept.iter().map(|own| own.len() as f64).collect();
        NormalFormTooLarge::check(counts, MOST_CELLS)
            .map_err(EnumerationError::TooManyStrategies)?;
        let faces = [
            polytope(&table, &kept, 0, limits, &meter)?,
            polytope(&table, &kept, 1, limits, &meter)?,
        ];
        let search = Search {
            kept,
            branching: Branching::new(faces),
            product: None,
            limits,
        };
        Ok(Self {
            table,
            search: Some(search),
            components: Components::default(),
            control,
        })
    }

    /// The connected component of each equilibrium so far, numbered from 0 in order of appearance.
    ///
    /// Until the list is complete, a later equilibrium may still join two components.
    pub fn components(&self) -> Vec<usize> {
        self.components.numbers()
    }

    fn find(&mut self) -> Result<Option<MixedEquilibrium>, EnumerationError> {
        let Some(search) = &mut self.search else {
            return Ok(None);
        };
        let meter = Meter::new(&self.control);
        let Some(mixtures) = search.next(self.components.bytes(), &meter)? else {
            return Ok(None);
        };
        let found = MixedEquilibrium::checked(&self.table, mixtures.into(), &self.control)?;
        self.components.add([found.mixture(0), found.mixture(1)]);
        Ok(Some(found))
    }
}

impl Iterator for ExtremeEquilibria<'_> {
    type Item = Result<MixedEquilibrium, EnumerationError>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.find();
        if found.is_err() {
            self.search = None;
        }
        found.transpose()
    }
}

impl FusedIterator for ExtremeEquilibria<'_> {}

/// The labels of `player`'s strategies.
fn labels(kept: &[Vec<usize>; 2], player: usize) -> Range<usize> {
    let start = player * kept[0].len();
    start..start + kept[player].len()
}

/// The part of `player`'s best-response polytope that the search begins with.
fn polytope(
    table: &Table<'_>,
    kept: &[Vec<usize>; 2],
    player: usize,
    limits: Limits,
    meter: &Meter<'_>,
) -> Result<Face, EnumerationError> {
    let opponent = 1 - player;
    let mut payoffs = Vec::new();
    for opposing in &kept[opponent] {
        for own in &kept[player] {
            let cell = own * table.strides[player] + opposing * table.strides[opponent];
            payoffs.push(&table.payoffs[opponent][cell]);
        }
    }
    let own = labels(kept, player).collect();
    let opposing = labels(kept, opponent).collect();
    let mut face = Face::whole(own, opposing, &payoffs, limits, meter)?;
    // With a constant sum, the equilibria are exactly the pairs of minimax strategies.
    if table.form.constant_sum().is_some() {
        face.keep_minimax(meter)?;
    }
    Ok(face)
}

impl Search {
    /// The next extreme equilibrium. `held_bytes` count against the limit on memory.
    fn next(
        &mut self,
        held_bytes: usize,
        meter: &Meter<'_>,
    ) -> Result<Option<[Mixture; 2]>, EnumerationError> {
        loop {
            let Some(product) = &mut self.product else {
                let Some(node) = self.branching.next(self.limits, meter)? else {
                    return Ok(None);
                };
                self.product = Some(Product::new(node, meter)?);
                continue;
            };
            let bytes = held_bytes + self.branching.bytes() + product.bytes();
            self.limits.check(Limit::Memory, bytes as u64)?;
            if let Some(pair) = product.next_pair() {
                return Ok(Some(pair));
            }
            if !product.advance(&self.kept, meter)? {
                self.product = None;
            }
        }
    }
}

impl Product {
    fn new(node: Node, meter: &Meter<'_>) -> Result<Self, Interrupted> {
        let [first, second] = node.faces.map(|face| Vertices::new(face, meter));
        Ok(Self {
            vertices: [Some(first?), Some(second?)],
            positive: node.positive,
            found: Default::default(),
            newest: 0,
            unpaired: 0..0,
        })
    }

    fn bytes(&self) -> usize {
        self.vertices.iter().flatten().map(Vertices::bytes).sum()
    }

    fn next_pair(&mut self) -> Option<[Mixture; 2]> {
        let mut indexes = [self.unpaired.next()?; 2];
        indexes[self.newest] = self.found[self.newest].len() - 1;
        Some([0, 1].map(|player| self.found[player][indexes[player]].clone()))
    }

    /// Looks at one more vertex, of the player who has fewer. It is false if no pair can follow.
    fn advance(&mut self, kept: &[Vec<usize>; 2], meter: &Meter<'_>) -> Result<bool, Interrupted> {
        let searched = self.vertices.iter_mut().enumerate();
        let searched = searched.filter_map(|(player, vertices)| Some((player, vertices.as_mut()?)));
        let Some((player, vertices)) = searched.min_by_key(|(player, _)| self.found[*player].len())
        else {
            return Ok(false);
        };
        let Some(vertex) = vertices.next(meter)? else {
            self.vertices[player] = None;
            return Ok(!self.found[player].is_empty());
        };
        let is_positive = |&label: &usize| vertex.positive_row(label).is_some();
        if player == 1 || self.positive.iter().all(is_positive) {
            let mixture = mixture(vertex, labels(kept, player), &kept[player]);
            // The origin is a vertex too, and no strategy.
            if !mixture.is_empty() {
                self.found[player].push(mixture);
                self.newest = player;
                self.unpaired = 0..self.found[1 - player].len();
            }
        }
        Ok(true)
    }
}

/// The weights of `labels` at a vertex, scaled to sum to 1.
fn mixture(vertex: &Face, labels: Range<usize>, strategies: &[usize]) -> Mixture {
    let mut mixture = Mixture::new();
    for (label, &strategy) in labels.zip(strategies) {
        if let Some(row) = vertex.positive_row(label) {
            mixture.push((strategy, vertex.tableau.exact((row, VALUE)).into()));
        }
    }
    let total: Rational = mixture.iter().map(|(_, weight)| weight).sum();
    for (_, weight) in &mut mixture {
        *weight /= &total;
    }
    mixture
}
