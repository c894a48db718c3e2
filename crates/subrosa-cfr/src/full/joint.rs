//! The opponents as one.
//!
//! A payoff entry is weighted by the product of all the opponents' realization weights. With one
//! opponent that is just their plan. Otherwise each distinct product is computed once before the
//! player's pass, and the same kernel serves.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use subrosa_core::{Interrupted, Meter, PayoffEntry, SequenceForm};

use super::lanes::{Lanes, WIDTH, cells};
use super::layout::Layout;
use super::matrix::{Entry, Matrix};

/// The products of opposing weights that one player's payoffs need. With two players it is empty.
pub(super) struct Joint {
    player: usize,
    /// For each product, the cell of every opponent.
    factors: Vec<u32>,
    products: Vec<f64>,
}

impl Joint {
    /// The joint weights that `player` faces, and their payoffs against those.
    pub(super) fn new(
        form: &SequenceForm,
        layouts: &[Layout],
        player: usize,
        meter: &Meter<'_>,
    ) -> Result<(Self, Matrix), Interrupted> {
        let players = layouts.len();
        let mut joint = Self {
            player,
            factors: Vec::new(),
            products: Vec::new(),
        };

        let own = &layouts[player];
        let own_cells = &own.cells[..];
        let entry_from = move |entry: PayoffEntry<'_>, input| Entry {
            output: own_cells[entry.sequence(player)],
            input,
            coefficient: entry.coefficient(player) as u32,
        };
        let table = form.payoffs();
        let matrix = if players == 2 {
            let other = &layouts[1 - player];
            let cells = &other.cells[..];
            let entry = move |_, entry: PayoffEntry<'_>| {
                entry_from(entry, cells[entry.sequence(1 - player)])
            };
            let inputs = (other.num_rows() + 1) * WIDTH;
            Matrix::new(own, table, entry, inputs, other.parent_of(), meter)?
        } else {
            let inputs = joint.number_products(form, layouts, meter)?;
            let entry = |index: usize, entry: PayoffEntry<'_>| entry_from(entry, inputs[index]);
            // A product of several weights is its own gate.
            let gate = |input| input;
            Matrix::new(own, table, entry, joint.products.len(), gate, meter)?
        };
        Ok((joint, matrix))
    }

    /// Lists the distinct products, and returns the one that multiplies each payoff entry.
    fn number_products(
        &mut self,
        form: &SequenceForm,
        layouts: &[Layout],
        meter: &Meter<'_>,
    ) -> Result<Vec<u32>, Interrupted> {
        let players = layouts.len();
        let mut inputs = Vec::with_capacity(form.payoffs().entries().len());
        let mut known = HashTable::new();
        let hasher = RandomState::default();
        let mut factors = Vec::new();
        for (turn, entry) in form.payoffs().entries().enumerate() {
            meter.count_turn(turn, players)?;
            let cell = |other: usize| layouts[other].cells[entry.sequence(other)];
            factors.clear();
            factors.extend((0..players).filter(|&other| other != self.player).map(cell));
            let hash = hasher.hash_one(&factors);
            let is_same = |&(_, input): &(u64, u32)| {
                self.factors[input as usize * factors.len()..].starts_with(&factors)
            };
            let input = match known.find(hash, is_same) {
                Some(&(_, input)) => input,
                None => {
                    let input = self.products.len() as u32;
                    self.factors.extend(&factors);
                    self.products.push(1.0);
                    known.insert_unique(hash, (hash, input), |&(hash, _)| hash);
                    input
                }
            };
            inputs.push(input);
        }
        Ok(inputs)
    }

    /// The number of weights that [`weights`](Self::weights) multiplies.
    pub(super) fn num_factors(&self) -> usize {
        self.factors.len()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&self.factors[..]) + size_of_val(&self.products[..])
    }

    /// The joint weights under these realization plans, by input of the player's matrix.
    pub(super) fn weights<'a>(&'a mut self, plans: &'a [Vec<Lanes>]) -> &'a [f64] {
        match plans.len() {
            1 => {}
            2 => return cells(&plans[1 - self.player]),
            players => {
                for (product, factors) in self
                    .products
                    .iter_mut()
                    .zip(self.factors.chunks_exact(players - 1))
                {
                    let opponents = plans[..self.player].iter().chain(&plans[self.player + 1..]);
                    *product = opponents
                        .zip(factors)
                        .map(|(plan, &cell)| cells(plan)[cell as usize])
                        .product();
                }
            }
        }
        &self.products
    }
}
