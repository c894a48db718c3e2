//! The opponents as one.
//!
//! A payoff entry is weighted by the product of all the opponents' realization weights. With one
//! opponent that is just their plan. Otherwise each distinct product is computed once before the
//! player's pass, and the same kernel serves.

use foldhash::{HashMap, HashMapExt};
use subrosa_core::SequenceForm;

use super::lanes::{Lanes, cells};
use super::layout::Layout;
use super::matrix::Matrix;

pub(super) struct Joint {
    player: usize,
    /// For each product, the cell of every opponent.
    factors: Vec<u32>,
    products: Vec<f64>,
}

impl Joint {
    /// The joint weights that `player` faces, and their payoffs against those.
    pub(super) fn new(form: &SequenceForm, layouts: &[Layout], player: usize) -> (Self, Matrix) {
        let mut joint = Self {
            player,
            factors: Vec::new(),
            products: Vec::new(),
        };
        let mut known = HashMap::new();
        let inputs = form.payoffs().entries().map(|entry| {
            let cell = |other: usize| layouts[other].cells[entry.sequence(other)];
            if layouts.len() == 2 {
                return cell(1 - player);
            }
            let factors: Vec<u32> = (0..layouts.len())
                .filter(|&other| other != player)
                .map(cell)
                .collect();
            *known.entry(factors).or_insert_with_key(|factors| {
                joint.factors.extend(factors);
                joint.products.push(1.0);
                joint.products.len() as u32 - 1
            })
        });
        let inputs: Vec<u32> = inputs.collect();
        let (own, coefficients) = (&layouts[player], form.payoffs().coefficients::<f64>());
        let entries = form.payoffs().entries().zip(&inputs);
        let entries = entries.map(|(entry, &input)| {
            (
                own.cells[entry.sequence(player)],
                input,
                coefficients[entry.coefficient(player)],
            )
        });
        // A product of several weights is its own gate.
        let gates = if layouts.len() == 2 {
            layouts[1 - player].parent_cells()
        } else {
            Vec::new()
        };
        (
            joint,
            Matrix::new(own.num_rows(), entries, |input| {
                gates.get(input as usize).copied().unwrap_or(input)
            }),
        )
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&self.factors[..]) + size_of_val(&self.products[..])
    }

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
