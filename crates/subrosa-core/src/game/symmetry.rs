//! Games in which some things differ only in name.

use std::fmt;

use crate::{Game, Random};

/// Items are numbered below this, so that a set of them is one word.
pub(crate) const MAX_ITEMS: usize = 64;

/// A game with interchangeable items, such as the suits of a deck or the seats at a table.
///
/// Relabelling the items in every move of a history must give another history of the game, with
/// the same player to move, the same probabilities and the same payoffs, and with the actions and
/// information sets relabelled alike. The players themselves keep their places, so seats can be
/// items only where they are not the players.
///
/// [`Orbits`](crate::adapters::Orbits) then gives a smaller game of the same value, and
/// [`Conformance::check_symmetry`](crate::conformance::Conformance::check_symmetry) tests the
/// declaration. Any order of the actions and information sets will do, so derive `Ord`.
///
/// ```
/// use subrosa_core::adapters::Orbits;
/// use subrosa_core::{Game, Permutation, Rational, Symmetric, Turn, compile};
///
/// /// One player hides a coin in one of ten boxes, and the other opens one.
/// struct Boxes;
///
/// impl Game for Boxes {
///     type State = Vec<usize>;
///     type Action = usize;
///     type Infoset = ();
///     // ...
/// #   fn num_players(&self) -> usize { 2 }
/// #   fn root(&self) -> Vec<usize> { Vec::new() }
/// #   fn turn(&self, boxes: &Vec<usize>) -> Turn {
/// #       if boxes.len() < 2 { Turn::Player(boxes.len()) } else { Turn::Terminal }
/// #   }
/// #   fn actions(&self, _: &Vec<usize>, actions: &mut Vec<usize>) { actions.extend(0..10) }
/// #   fn apply(&self, boxes: &mut Vec<usize>, chosen: usize) { boxes.push(chosen) }
/// #   fn infoset(&self, _: &Vec<usize>) {}
/// #   fn payoff(&self, boxes: &Vec<usize>, player: usize) -> Rational {
/// #       u8::from((boxes[0] == boxes[1]) == (player == 1)).into()
/// #   }
/// }
///
/// impl Symmetric for Boxes {
///     fn interchangeable(&self) -> Vec<Vec<usize>> {
///         vec![(0..10).collect()]
///     }
///     fn permute_action(&self, chosen: usize, permutation: &Permutation) -> usize {
///         permutation.apply(chosen)
///     }
///     fn permute_infoset(&self, _: &(), _: &Permutation) {}
/// }
///
/// assert_eq!(compile(&Boxes)?.summary().nodes, 111);
/// assert_eq!(compile(&Orbits::new(Boxes)?)?.summary().nodes, 6);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
#[doc(alias = "isomorphism", alias = "automorphism")]
pub trait Symmetric: Game<Action: Ord, Infoset: Ord> {
    /// The classes of items. Any items of one class can change places. Items are numbers below 64
    /// of the game's own choosing, and none is in two classes.
    fn interchangeable(&self) -> Vec<Vec<usize>>;

    /// `action`, or an outcome of chance, with each item in it replaced by its image.
    fn permute_action(&self, action: Self::Action, permutation: &Permutation) -> Self::Action;

    /// `infoset`, with each item in it replaced by its image. A part that is kept sorted must be
    /// sorted again, and what an array holds for `item` moves to `permutation.apply(item)`.
    fn permute_infoset(&self, infoset: &Self::Infoset, permutation: &Permutation) -> Self::Infoset;
}

/// A relabelling of a [`Symmetric`] game's items, each within its class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Permutation {
    images: [u8; MAX_ITEMS],
    /// No item from this number on is moved, which keeps loops short.
    items: u8,
}

impl Permutation {
    /// The item that `item` becomes. A number that is in no class stays as it is.
    #[inline]
    pub fn apply(&self, item: usize) -> usize {
        self.images.get(item).map_or(item, |&image| image.into())
    }

    /// The image of a set of items, which has bit `i` set if it holds item `i`.
    #[inline]
    pub fn apply_to_set(&self, set: u64) -> u64 {
        members(set).fold(0, |image, item| image | 1 << self.apply(item))
    }

    /// The permutation that moves nothing, of the items in `classes`.
    pub(crate) fn identity(classes: &[u64]) -> Self {
        let all = classes.iter().fold(0, |all, class| all | class);
        Self {
            images: std::array::from_fn(|item| item as u8),
            items: (u64::BITS - all.leading_zeros()) as u8,
        }
    }

    /// A uniformly random permutation within each of `classes`.
    pub(crate) fn random(classes: &[u64], random: &mut Random) -> Self {
        let mut permutation = Self::identity(classes);
        for &class in classes {
            let mut images: Vec<usize> = members(class).collect();
            random.shuffle(&mut images);
            for (item, image) in members(class).zip(images) {
                permutation.set(item, image);
            }
        }
        permutation
    }

    /// Sends `item` to `image`. The caller sets the rest of its class too.
    #[inline]
    pub(crate) fn set(&mut self, item: usize, image: usize) {
        self.images[item] = image as u8;
    }

    /// This permutation, with the images of two items exchanged.
    #[inline]
    pub(crate) fn swapped(mut self, first: usize, second: usize) -> Self {
        self.images.swap(first, second);
        self
    }

    /// This permutation followed by `next`.
    #[inline]
    pub(crate) fn then(mut self, next: &Self) -> Self {
        for image in &mut self.images[..self.items.into()] {
            *image = next.images[usize::from(*image)];
        }
        self
    }

    pub(crate) fn inverse(&self) -> Self {
        let mut inverse = *self;
        for item in 0..self.items.into() {
            inverse.set(self.apply(item), item);
        }
        inverse
    }
}

/// Writes the items that move, as `{0: 1, 1: 0}`.
impl fmt::Debug for Permutation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = (0..MAX_ITEMS).map(|item| (item, self.apply(item)));
        f.debug_map()
            .entries(pairs.filter(|(item, image)| item != image))
            .finish()
    }
}

/// The items of a set, in order.
#[inline]
pub(crate) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let item = (set != 0).then_some(set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(item)
    })
}

/// The declared classes of two items or more, as sets, or what is wrong with the declaration.
pub(crate) fn classes_as_sets(classes: &[Vec<usize>]) -> Result<Vec<u64>, String> {
    let mut sets = Vec::new();
    let mut listed = 0u64;
    for class in classes {
        let before = listed;
        for &item in class {
            if item >= MAX_ITEMS {
                return Err(format!("item {item} is not below {MAX_ITEMS}"));
            }
            if listed >> item & 1 == 1 {
                return Err(format!("item {item} is listed twice"));
            }
            listed |= 1 << item;
        }
        if class.len() > 1 {
            sets.push(listed ^ before);
        }
    }
    Ok(sets)
}
