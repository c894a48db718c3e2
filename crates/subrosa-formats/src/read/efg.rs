//! The body of an `.efg` file: a tree in pre-order, read with a stack on the heap.

use std::borrow::Cow;
use std::iter::repeat;
use std::ops::Range;

use foldhash::HashMap;
use subrosa_core::{Limit, Rational};

use super::builder::{Builder, ENTRY_BYTES};
use super::rounding::restore;
use super::tokens::{Fault, Tokens, fault};
use super::{Location, Problem, Reader, Warning};
use crate::FileGame;
use crate::file_game::Node;

/// The first description of an information set or an outcome.
struct Known<'t> {
    /// The index of the set, or the row of payoffs.
    index: u32,
    offset: usize,
    name: Option<Cow<'t, str>>,
}

impl Known<'_> {
    /// A name that is left out agrees with any.
    fn agrees_with(&self, name: Option<&str>) -> bool {
        match (&self.name, name) {
            (Some(known), Some(name)) => known == name,
            _ => true,
        }
    }
}

/// A node on the way from the root to the one being read.
struct OpenNode {
    /// The children still to read.
    children: Range<u32>,
    /// The row of the payoffs summed on the way down to them.
    payoffs: u32,
}

struct Parser<'t> {
    tokens: Tokens<'t>,
    builder: Builder,
    reader: Reader,
    /// By player, or `None` for chance, and number.
    sets: HashMap<(Option<u32>, u64), Known<'t>>,
    outcomes: HashMap<u64, Known<'t>>,
    /// The one warning for all rounded probabilities.
    rounded: Option<Warning>,
    /// The last list of actions that was read.
    labels: Vec<Cow<'t, str>>,
    /// The last list of probabilities or payoffs that was read.
    numbers: Vec<Rational>,
}

pub(super) fn read(
    mut tokens: Tokens<'_>,
    builder: Builder,
    reader: Reader,
) -> Result<FileGame, Fault> {
    let _comment = tokens.optional_string()?;
    let mut parser = Parser {
        tokens,
        builder,
        reader,
        sets: HashMap::default(),
        outcomes: HashMap::default(),
        rounded: None,
        labels: Vec::new(),
        numbers: Vec::new(),
    };
    let mut path = vec![OpenNode {
        children: 0..1,
        payoffs: 0,
    }];
    while let Some(parent) = path.last_mut() {
        let above = parent.payoffs;
        if let Some(node) = parent.children.next() {
            path.extend(parser.node(node, above, path.len())?);
        } else {
            path.pop();
        }
    }
    parser.tokens.end()?;
    let mut game = parser.builder.game;
    game.warnings.extend(parser.rounded);
    Ok(game)
}

impl Parser<'_> {
    /// Reads one node, below the payoffs in row `above`, and returns it unless it is a leaf. A move
    /// from it would be number `depth` of its play.
    fn node(&mut self, node: u32, above: u32, depth: usize) -> Result<Option<OpenNode>, Fault> {
        let offset = self.tokens.offset;
        let too_large = |excess| fault(offset, excess);
        let expected = "a node, which starts with c, p or t";
        let kind = self.tokens.one_of(expected, &["c", "p", "t"])?;
        self.tokens.string("the node's label in quotes")?;
        let set = match kind {
            "c" => Some(self.set(None)?),
            "p" => {
                let player = self.player()?;
                Some(self.set(Some(player))?)
            }
            _ => None,
        };
        let outcome = self.outcome()?;
        let payoffs = self.builder.add_rows(above, outcome).map_err(too_large)?;
        let Some(set) = set else {
            self.builder.game.nodes[node as usize].first = payoffs;
            return Ok(None);
        };

        let limits = &self.builder.limits;
        limits
            .check(Limit::Depth, depth as u64)
            .map_err(too_large)?;
        // A node takes several bytes, so a file that promises more nodes than bytes is cut short.
        if self.builder.game.nodes.len() > self.tokens.text.len() {
            let problem = Problem::Unexpected {
                expected: "a node for each action",
                found: "a file too short to hold them".to_owned(),
            };
            return Err(fault(offset, problem));
        }
        let width = self.builder.game.sets[set as usize].actions.len() as u32;
        let first = self.builder.add_nodes(width.into()).map_err(too_large)?;
        self.builder.game.nodes[node as usize] = Node { set, first };
        let children = first..first + width;
        Ok(Some(OpenNode { children, payoffs }))
    }

    /// Reads a player's number, and returns their index.
    fn player(&mut self) -> Result<u32, Fault> {
        let offset = self.tokens.offset;
        let number = self.tokens.index("the player's number")?;
        if !(1..=self.builder.game.players.len() as u64).contains(&number) {
            return Err(fault(offset, Problem::UnknownPlayer(number)));
        }
        Ok(number as u32 - 1)
    }

    /// Reads an information set's number and any description, and returns its index.
    fn set(&mut self, player: Option<u32>) -> Result<u32, Fault> {
        const WHAT: &str = "information set";
        let offset = self.tokens.offset;
        let too_large = |excess| fault(offset, excess);
        let number = self.tokens.index("the information set's number")?;
        let name = self.tokens.optional_string()?;
        let is_described = self.tokens.skip(b'{');
        if is_described {
            self.actions(player.is_none())?;
        }
        let known = self.sets.get(&(player, number));
        if known.is_none_or(|known| known.name.is_none())
            && let Some(player) = player
            && let Some(name) = &name
        {
            self.builder
                .name_set(player, number, name)
                .map_err(too_large)?;
        }
        if let Some(known) = known {
            let differs = is_described && !self.has_these_actions(known.index);
            if differs || !known.agrees_with(name.as_deref()) {
                return Err(self.conflict(offset, WHAT, number, known));
            }
            return Ok(known.index);
        }
        if !is_described {
            return Err(fault(offset, Problem::Undescribed(WHAT, number)));
        }
        let probabilities = self.numbers.drain(..).chain(repeat(Rational::ZERO));
        let actions = self.labels.drain(..).map(Box::from).zip(probabilities);
        let index = self
            .builder
            .add_set(player, number, actions)
            .map_err(too_large)?;
        let known = Known {
            index,
            offset,
            name,
        };
        self.sets.insert((player, number), known);
        Ok(index)
    }

    /// Whether the set with this index has the actions that were just read.
    fn has_these_actions(&self, index: u32) -> bool {
        let game = &self.builder.game;
        let set = &game.sets[index as usize];
        let actions = set.actions.start as usize..set.actions.end as usize;
        let labels = game.labels[actions.clone()].iter().map(|label| &**label);
        labels.eq(self.labels.iter().map(|label| &**label))
            && (set.player.is_some() || game.probabilities[actions] == self.numbers)
    }

    /// Reads a list of actions into `labels`, and for chance their probabilities into `numbers`.
    fn actions(&mut self, is_chance: bool) -> Result<(), Fault> {
        let start = self.tokens.offset;
        let mut texts = Vec::new();
        let mut total = Rational::ZERO;
        self.labels.clear();
        self.numbers.clear();
        while self.labels.is_empty() || !self.tokens.skip(b'}') {
            let expected = if self.labels.is_empty() {
                "an action's label in quotes"
            } else {
                "an action's label in quotes, or '}'"
            };
            self.labels.push(self.tokens.string(expected)?);
            if is_chance {
                let offset = self.tokens.offset;
                let (probability, text) = self.tokens.number("a probability")?;
                if probability.is_negative() {
                    return Err(fault(offset, Problem::NegativeOdds(probability)));
                }
                total += &probability;
                let checked = self.builder.limits.check_digits(&total);
                checked.map_err(|excess| fault(offset, excess))?;
                self.numbers.push(probability);
                texts.push(text);
            }
        }
        if is_chance && total != Rational::ONE && !self.repair(start, &texts) {
            return Err(fault(start, Problem::OddsSum(total)));
        }
        Ok(())
    }

    /// Makes the probabilities just read sum to 1, if that is allowed and rounding explains why
    /// they do not. They were written as `texts`, from `offset` on.
    fn repair(&mut self, offset: usize, texts: &[&str]) -> bool {
        if self.reader.strict {
            return false;
        }
        let Some(restored) = restore(&self.numbers, texts) else {
            return false;
        };
        let restored = match restored.legacy {
            Some(legacy) if self.reader.legacy_rounding => legacy,
            Some(_) => {
                self.builder.game.differs_with_legacy_rounding = true;
                restored.probabilities
            }
            None => restored.probabilities,
        };
        if let Some(Warning::RoundedOdds { nodes, .. }) = &mut self.rounded {
            *nodes += 1;
        } else {
            self.rounded = Some(Warning::RoundedOdds {
                first: Location::of(self.tokens.text, offset),
                nodes: 1,
                before: texts.iter().map(ToString::to_string).collect(),
                after: restored.clone(),
            });
        }
        self.numbers = restored;
        true
    }

    /// Reads an outcome's number and any description, and returns the row of its payoffs.
    fn outcome(&mut self) -> Result<u32, Fault> {
        const WHAT: &str = "outcome";
        let offset = self.tokens.offset;
        let too_large = |excess| fault(offset, excess);
        let number = self.tokens.index("the outcome's number, or 0 for none")?;
        let name = self.tokens.optional_string()?;
        let is_described = self.tokens.skip(b'{');
        if number == 0 {
            if is_described || name.is_some() {
                return Err(fault(offset, Problem::DescribedZero));
            }
            return Ok(0);
        }
        if is_described {
            let players = self.builder.game.players.len();
            self.tokens.payoffs(players, &mut self.numbers)?;
        }
        if let Some(known) = self.outcomes.get(&number) {
            let differs = is_described && self.builder.game.row(known.index) != self.numbers;
            if differs || !known.agrees_with(name.as_deref()) {
                return Err(self.conflict(offset, WHAT, number, known));
            }
            return Ok(known.index);
        }
        if !is_described {
            return Err(fault(offset, Problem::Undescribed(WHAT, number)));
        }
        self.builder
            .reserve(ENTRY_BYTES as u64)
            .map_err(too_large)?;
        let index = self.builder.add_row(&self.numbers).map_err(too_large)?;
        let known = Known {
            index,
            offset,
            name,
        };
        self.outcomes.insert(number, known);
        Ok(index)
    }

    fn conflict(&self, offset: usize, what: &'static str, number: u64, known: &Known<'_>) -> Fault {
        let earlier = Location::of(self.tokens.text, known.offset);
        fault(offset, Problem::Conflict(what, number, earlier))
    }
}
