//! The body of an `.efg` file: a tree in pre-order, read with a stack on the heap.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;
use subrosa_core::{Limit, Rational};

use super::builder::Builder;
use super::rounding::restore;
use super::tokens::{Fault, Tokens, fault};
use super::{Location, Problem, Warning};
use crate::FileGame;
use crate::file_game::{LEAF, Node};

/// The first description of an information set or an outcome.
struct Known<'t> {
    /// The index of the set, or the row of payoffs.
    index: u32,
    offset: usize,
    name: Option<Cow<'t, str>>,
}

impl Known<'_> {
    fn is_named(&self, name: Option<&str>) -> bool {
        self.name
            .as_deref()
            .zip(name)
            .is_none_or(|(known, name)| known == name)
    }
}

struct Parser<'t> {
    tokens: Tokens<'t>,
    builder: Builder,
    strict: bool,
    sets: HashMap<(Option<u32>, u64), Known<'t>>,
    outcomes: HashMap<u64, Known<'t>>,
    /// The offset of the first rounded list of odds, and the number of them.
    rounded: Option<(usize, u64)>,
    labels: Vec<Cow<'t, str>>,
    numbers: Vec<Rational>,
}

pub(super) fn read<'t>(
    mut tokens: Tokens<'t>,
    builder: Builder,
    strict: bool,
) -> Result<FileGame, Fault> {
    tokens.optional_string()?;
    let (sets, outcomes) = (HashMap::default(), HashMap::default());
    let mut parser = Parser {
        tokens,
        builder,
        strict,
        sets,
        outcomes,
        rounded: None,
        labels: Vec::new(),
        numbers: Vec::new(),
    };
    // For each open node, the children still to read and the payoffs on the way down to them.
    let mut path: Vec<(Range<u32>, u32)> = vec![(0..1, 0)];
    while let Some((children, above)) = path.last_mut() {
        match (children.next(), *above) {
            (Some(node), above) => path.extend(parser.node(node, above, path.len())?),
            (None, _) => drop(path.pop()),
        }
    }
    parser.tokens.end()?;
    let rounded = parser.rounded.map(|(offset, nodes)| Warning::RoundedOdds {
        first: Location::of(parser.tokens.text, offset),
        nodes,
    });
    parser.builder.game.warnings.extend(rounded);
    Ok(parser.builder.game)
}

impl<'t> Parser<'t> {
    /// Reads one node, whose moves would be number `depth`, and returns its children if it has any.
    fn node(
        &mut self,
        node: u32,
        above: u32,
        depth: usize,
    ) -> Result<Option<(Range<u32>, u32)>, Fault> {
        let offset = self.tokens.offset;
        let kind = self
            .tokens
            .word("a node, which starts with c, p or t", |word| {
                matches!(word, "c" | "p" | "t").then_some(word)
            })?;
        self.tokens.string("the node's label in quotes")?;
        let set = match kind {
            "c" => self.set(None)?,
            "p" => self.player().and_then(|player| self.set(Some(player)))?,
            _ => LEAF,
        };
        let outcome = self.outcome()?;
        let too_large = |excess| fault(offset, excess);
        let payoffs = self.builder.add_rows(above, outcome).map_err(too_large)?;
        let Some(width) = self
            .builder
            .game
            .sets
            .get(set as usize)
            .map(|set| set.actions.len() as u32)
        else {
            self.builder.game.nodes[node as usize].first = payoffs;
            return Ok(None);
        };
        self.builder
            .limits
            .check(Limit::Depth, depth as u64)
            .map_err(too_large)?;
        // A node takes several bytes, so a file that promises more nodes than it has bytes is cut short.
        if self.builder.game.nodes.len() > self.tokens.text.len() {
            let found = "a file too short to hold them".to_owned();
            return Err(fault(
                offset,
                Problem::Unexpected {
                    expected: "a node for each action",
                    found,
                },
            ));
        }
        let first = self.builder.add_nodes(width.into()).map_err(too_large)?;
        self.builder.game.nodes[node as usize] = Node { set, first };
        Ok(Some((first..first + width, payoffs)))
    }

    fn player(&mut self) -> Result<u32, Fault> {
        let offset = self.tokens.offset;
        let number = self.tokens.index("the player's number")?;
        let exists = (1..=self.builder.game.players.len() as u64).contains(&number);
        if exists {
            Ok(number as u32 - 1)
        } else {
            Err(fault(offset, Problem::UnknownPlayer(number)))
        }
    }

    fn set(&mut self, player: Option<u32>) -> Result<u32, Fault> {
        const WHAT: &str = "information set";
        let offset = self.tokens.offset;
        let number = self.tokens.index("the information set's number")?;
        let name = self.tokens.optional_string()?;
        let described = self.tokens.skip(b'{');
        if described {
            self.actions(player.is_none())?;
        }
        if let Some(known) = self.sets.get(&(player, number)) {
            let game = &self.builder.game;
            let actions = &game.sets[known.index as usize].actions;
            let actions = actions.start as usize..actions.end as usize;
            let same_labels = || {
                game.labels[actions.clone()]
                    .iter()
                    .map(|label| &**label)
                    .eq(self.labels.iter().map(|label| &**label))
            };
            let agrees = known.is_named(name.as_deref())
                && (!described
                    || same_labels()
                        && (player.is_some() || game.odds[actions.clone()] == self.numbers));
            return if agrees {
                Ok(known.index)
            } else {
                Err(self.conflict(offset, WHAT, number, known))
            };
        }
        if !described {
            return Err(fault(offset, Problem::Undescribed(WHAT, number)));
        }
        let odds = self
            .numbers
            .drain(..)
            .chain(std::iter::repeat(Rational::ZERO));
        let index = self
            .builder
            .add_set(
                player,
                number,
                self.labels.drain(..).map(Box::from).zip(odds),
            )
            .map_err(|excess| fault(offset, excess))?;
        self.sets.insert(
            (player, number),
            Known {
                index,
                offset,
                name,
            },
        );
        Ok(index)
    }

    /// Reads a list of actions into `labels`, and for chance their odds into `numbers`.
    fn actions(&mut self, chance: bool) -> Result<(), Fault> {
        let (start, mut texts, mut total) = (self.tokens.offset, Vec::new(), Rational::ZERO);
        self.labels.clear();
        self.numbers.clear();
        while self.labels.is_empty() || !self.tokens.skip(b'}') {
            let expected = if self.labels.is_empty() {
                "an action's label in quotes"
            } else {
                "an action's label in quotes, or '}'"
            };
            self.labels.push(self.tokens.string(expected)?);
            if chance {
                let offset = self.tokens.offset;
                let (odds, text) = self.tokens.number("a probability")?;
                if odds.is_negative() {
                    return Err(fault(offset, Problem::NegativeOdds(odds)));
                }
                total += &odds;
                self.builder
                    .limits
                    .check_digits(&total)
                    .map_err(|excess| fault(offset, excess))?;
                self.numbers.push(odds);
                texts.push(text);
            }
        }
        if chance && total != Rational::ONE {
            let restored = (!self.strict)
                .then(|| restore(&self.numbers, &texts))
                .flatten();
            self.numbers = restored.ok_or_else(|| fault(start, Problem::OddsSum(total)))?;
            self.rounded.get_or_insert((start, 0)).1 += 1;
        }
        Ok(())
    }

    /// The row of an outcome's payoffs.
    fn outcome(&mut self) -> Result<u32, Fault> {
        let offset = self.tokens.offset;
        let number = self.tokens.index("the outcome's number, or 0 for none")?;
        let name = self.tokens.optional_string()?;
        let described = self.tokens.skip(b'{');
        if number == 0 {
            return if described || name.is_some() {
                Err(fault(offset, Problem::DescribedZero))
            } else {
                Ok(0)
            };
        }
        if described {
            self.tokens
                .payoffs(self.builder.game.players.len(), &mut self.numbers)?;
        }
        if let Some(known) = self.outcomes.get(&number) {
            let agrees = known.is_named(name.as_deref())
                && (!described || self.builder.game.row(known.index) == self.numbers);
            return if agrees {
                Ok(known.index)
            } else {
                Err(self.conflict(offset, "outcome", number, known))
            };
        }
        if !described {
            return Err(fault(offset, Problem::Undescribed("outcome", number)));
        }
        let index = self
            .builder
            .reserve(64)
            .and_then(|()| self.builder.add_row(&self.numbers))
            .map_err(|excess| fault(offset, excess))?;
        self.outcomes.insert(
            number,
            Known {
                index,
                offset,
                name,
            },
        );
        Ok(index)
    }

    fn conflict(&self, offset: usize, what: &'static str, number: u64, known: &Known<'_>) -> Fault {
        fault(
            offset,
            Problem::Conflict(what, number, Location::of(self.tokens.text, known.offset)),
        )
    }
}
