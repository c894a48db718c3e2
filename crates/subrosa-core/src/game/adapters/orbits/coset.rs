//! The relabellings that put what has been seen so far into its canonical form.
//!
//! The canonical form of a list of moves or information sets is its least relabelling, compared
//! one entry at a time. The permutations that give it are a coset of the form's stabiliser. That
//! coset can be vast, so it is kept as a few representatives, each of which may be followed by any
//! shuffle within some *cells* of items that nothing has told apart yet.

use crate::Permutation;
use crate::game::symmetry::members;

/// The most relabellings of one move or information set that are compared.
pub(crate) const MOST_RELABELLINGS: u64 = 1 << 20;

/// Stands for the leader of an object whose orbit has not been traced yet.
const UNSEEN: usize = usize::MAX;

/// A move or information set has more than [`MOST_RELABELLINGS`].
pub(super) struct TooManyRelabellings;

/// The permutations from the game's own labels to canonical ones.
pub(super) struct Coset {
    /// Sets of two or more canonical items.
    cells: Vec<u64>,
    /// At least one. No shuffle within the cells turns one of them into another.
    representatives: Vec<Permutation>,
    /// The inverse of the first representative.
    inverse: Permutation,
    /// Permutations of the canonical items that generate the stabiliser.
    generators: Vec<Permutation>,
}

/// Items of one cell that an object does not tell apart.
#[derive(Clone, Copy)]
struct Part {
    items: u64,
    cell: u64,
}

impl Coset {
    /// Every permutation within `classes`.
    pub(super) fn whole(classes: &[u64]) -> Self {
        Self::new(classes.to_vec(), vec![Permutation::identity(classes)])
    }

    fn new(cells: Vec<u64>, representatives: Vec<Permutation>) -> Self {
        let inverse = representatives[0].inverse();
        let identity = inverse.then(&representatives[0]);
        let mut generators = Vec::new();
        for &cell in &cells {
            let neighbours = members(cell).zip(members(cell).skip(1));
            generators.extend(neighbours.map(|(first, second)| identity.swapped(first, second)));
        }
        generators.extend(representatives[1..].iter().map(|other| inverse.then(other)));
        Self {
            cells,
            representatives,
            inverse,
            generators,
        }
    }

    /// Whether no symmetry is left.
    #[inline]
    pub(super) fn is_rigid(&self) -> bool {
        self.generators.is_empty()
    }

    /// One permutation from the game's labels to canonical ones.
    #[inline]
    pub(super) fn to_canonical(&self) -> &Permutation {
        &self.representatives[0]
    }

    /// The inverse of [`to_canonical`](Self::to_canonical).
    #[inline]
    pub(super) fn to_actual(&self) -> &Permutation {
        &self.inverse
    }

    /// Whether the canonical `object` is alone in its orbit.
    #[inline]
    pub(super) fn fixes<T: Eq>(&self, object: &T, permute: impl Fn(&T, &Permutation) -> T) -> bool {
        let mut generators = self.generators.iter();
        generators.all(|generator| permute(object, generator) == *object)
    }

    /// The indexes of the orbit of `object` among some sorted canonical `objects`. There are none
    /// if the orbit leaves that list, which it cannot in a game that is symmetric.
    pub(super) fn orbit<T: Ord>(
        &self,
        objects: &[T],
        object: &T,
        permute: impl Fn(&T, &Permutation) -> T,
    ) -> Vec<usize> {
        let mut leaders = vec![UNSEEN; objects.len()];
        let mut orbit = Vec::new();
        let first = position(objects, object);
        first
            .and_then(|first| self.trace(objects, first, &mut leaders, &mut orbit, permute))
            .map_or_else(Vec::new, |()| orbit)
    }

    /// For each of some sorted canonical `objects`, the index of the first one in its orbit. It is
    /// `None` if an orbit leaves the list.
    pub(super) fn leaders<T: Ord>(
        &self,
        objects: &[T],
        permute: impl Fn(&T, &Permutation) -> T,
    ) -> Option<Vec<usize>> {
        let mut leaders = vec![UNSEEN; objects.len()];
        let mut orbit = Vec::new();
        for index in 0..objects.len() {
            // Chance may list an outcome twice, and a search finds only the first copy.
            if index > 0 && objects[index] == objects[index - 1] {
                leaders[index] = leaders[index - 1];
            } else if leaders[index] == UNSEEN {
                self.trace(objects, index, &mut leaders, &mut orbit, &permute)?;
            }
        }
        Some(leaders)
    }

    /// Fills `orbit` with the indexes that the generators reach from `leader`, and marks them.
    fn trace<T: Ord>(
        &self,
        objects: &[T],
        leader: usize,
        leaders: &mut [usize],
        orbit: &mut Vec<usize>,
        permute: impl Fn(&T, &Permutation) -> T,
    ) -> Option<()> {
        leaders[leader] = leader;
        orbit.clear();
        orbit.push(leader);
        let mut next = 0;
        while let Some(&index) = orbit.get(next) {
            for generator in &self.generators {
                let found = position(objects, &permute(&objects[index], generator))?;
                if leaders[found] == UNSEEN {
                    leaders[found] = leader;
                    orbit.push(found);
                }
            }
            next += 1;
        }
        Some(())
    }

    /// The permutations of this coset that make `object`, in the game's labels, the least. It is
    /// `None` if they all do.
    pub(super) fn narrowed<T: Ord>(
        &self,
        object: &T,
        permute: impl Fn(&T, &Permutation) -> T,
    ) -> Result<Option<Self>, TooManyRelabellings> {
        if self.fixes(&permute(object, self.to_canonical()), &permute) {
            return Ok(None);
        }
        let identity = self.inverse.then(self.to_canonical());
        let mut least = None;
        let mut cells = Vec::new();
        let mut representatives = Vec::new();
        let mut compared = 0.0;
        for representative in &self.representatives {
            let image = permute(object, representative);
            let parts = self
                .parts(&|first, second| permute(&image, &identity.swapped(first, second)) == image);
            compared += count_shuffles(&parts);
            if compared > MOST_RELABELLINGS as f64 {
                return Err(TooManyRelabellings);
            }
            for_each_shuffle(&parts, 0, &mut { identity }, &mut |shuffle| {
                let candidate = permute(&image, shuffle);
                if least.as_ref().is_none_or(|least| candidate < *least) {
                    least = Some(candidate);
                    representatives.clear();
                    cells.clear();
                    let shared = parts.iter().filter(|part| !part.items.is_power_of_two());
                    cells.extend(shared.map(|part| shuffle.apply_to_set(part.items)));
                } else if least != Some(candidate) {
                    return;
                }
                representatives.push(representative.then(shuffle));
            });
        }
        Ok(Some(Self::new(cells, representatives)))
    }

    /// Splits each cell into the sets of items that `can_swap` with each other.
    fn parts(&self, can_swap: &dyn Fn(usize, usize) -> bool) -> Vec<Part> {
        let mut parts = Vec::new();
        for &cell in &self.cells {
            let mut left = cell;
            while let Some(first) = members(left).next() {
                let alike = members(left).filter(|&item| item == first || can_swap(first, item));
                let items = alike.fold(0, |items, item| items | 1 << item);
                parts.push(Part { items, cell });
                left ^= items;
            }
        }
        parts
    }
}

/// The index of the first copy of `object` in `sorted`.
fn position<T: Ord>(sorted: &[T], object: &T) -> Option<usize> {
    let index = sorted.partition_point(|other| other < object);
    (sorted.get(index) == Some(object)).then_some(index)
}

/// The number of visits that [`for_each_shuffle`] makes: a multinomial coefficient for each cell.
fn count_shuffles(parts: &[Part]) -> f64 {
    let mut count = 1.0;
    let mut placed = 0;
    for part in parts {
        for (index, item) in members(part.items).enumerate() {
            count *= f64::from((part.cell & !placed).count_ones()) / (index + 1) as f64;
            placed |= 1u64 << item;
        }
    }
    count
}

/// Visits each way to give the `parts` places in their cells, other than those `taken`. The items
/// of a part keep their order, since exchanging them changes nothing.
fn for_each_shuffle(
    parts: &[Part],
    taken: u64,
    shuffle: &mut Permutation,
    visit: &mut dyn FnMut(&Permutation),
) {
    match parts.split_first() {
        Some((part, later)) => place(part.items, part.cell & !taken, later, taken, shuffle, visit),
        None => visit(shuffle),
    }
}

/// Gives `items` ascending places among the `free` ones, and goes on to the `later` parts.
fn place(
    items: u64,
    mut free: u64,
    later: &[Part],
    taken: u64,
    shuffle: &mut Permutation,
    visit: &mut dyn FnMut(&Permutation),
) {
    let Some(item) = members(items).next() else {
        return for_each_shuffle(later, taken, shuffle, visit);
    };
    let rest = items & (items - 1);
    while free.count_ones() > rest.count_ones() {
        let image = free.trailing_zeros() as usize;
        free &= free - 1;
        shuffle.set(item, image);
        place(rest, free, later, taken | 1 << image, shuffle, visit);
    }
}
