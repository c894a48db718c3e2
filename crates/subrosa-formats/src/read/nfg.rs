//! The body of an `.nfg` file. It lists the payoffs for each way to pick one strategy a player.

use std::num::IntErrorKind;

use subrosa_core::Limit;

use super::Problem;
use super::builder::{Builder, numbered};
use super::tokens::{Fault, Tokens, fault};
use crate::FileGame;

/// One player's strategies, as the header gives them.
enum Strategies {
    Counted(u64),
    Named(Vec<Box<str>>),
}

impl Strategies {
    fn count(&self) -> u64 {
        match self {
            Self::Counted(count) => *count,
            Self::Named(names) => names.len() as u64,
        }
    }

    fn into_labels(self) -> Vec<Box<str>> {
        match self {
            Self::Counted(count) => numbered(count as usize),
            Self::Named(names) => names,
        }
    }
}

pub(super) fn read(mut tokens: Tokens<'_>, mut builder: Builder) -> Result<FileGame, Fault> {
    let offset = tokens.offset;
    let players = builder.game.players.len();
    let too_large = |excess| fault(offset, excess);
    let strategies = strategies(&mut tokens, players)?;

    // Nothing is allocated for the nodes until the file has shown every cell.
    let mut cells = 1_u64;
    let mut nodes = 1_u64;
    for own in &strategies {
        cells = cells.saturating_mul(own.count());
        nodes = nodes.saturating_add(cells);
    }
    let limits = builder.limits;
    limits.check(Limit::Nodes, nodes).map_err(too_large)?;
    limits
        .check(Limit::Depth, players as u64)
        .map_err(too_large)?;

    let _comment = tokens.optional_string()?;
    let rows = if tokens.skip(b'{') {
        outcome_form(&mut tokens, &mut builder, cells)?
    } else {
        payoff_form(&mut tokens, &mut builder, cells)?
    };
    tokens.end()?;

    let labels = strategies
        .into_iter()
        .map(Strategies::into_labels)
        .collect();
    builder.add_normal_form(labels, &rows).map_err(too_large)?;
    Ok(builder.game)
}

fn strategies(tokens: &mut Tokens<'_>, players: usize) -> Result<Vec<Strategies>, Fault> {
    let offset = tokens.offset;
    tokens.open("'{' and the players' strategies")?;
    let are_named = tokens.sees(b'{');
    let mut strategies = Vec::new();
    while strategies.len() <= players && !tokens.skip(b'}') {
        strategies.push(if are_named {
            tokens.open("'{' and a player's strategies, or '}'")?;
            let mut names = vec![tokens.string("a strategy's name in quotes")?];
            names.extend(tokens.strings("a strategy's name in quotes, or '}'")?);
            Strategies::Named(names.into_iter().map(Box::from).collect())
        } else {
            let expected = "a positive number of strategies, or '}'";
            Strategies::Counted(tokens.word(expected, positive_count)?)
        });
    }
    if strategies.len() != players {
        let miscount = Problem::Count {
            what: "sets of strategies, one for each player",
            expected: players as u64,
            found: strategies.len() as u64,
        };
        return Err(fault(offset, miscount));
    }
    Ok(strategies)
}

fn positive_count(word: &str) -> Option<u64> {
    match word.parse::<u64>() {
        Ok(count) => (count > 0).then_some(count),
        // The limit on nodes will refuse it, with a better message.
        Err(error) => (*error.kind() == IntErrorKind::PosOverflow).then_some(u64::MAX),
    }
}

/// Each cell's row, from payoffs in the order of the cells.
fn payoff_form(
    tokens: &mut Tokens<'_>,
    builder: &mut Builder,
    cells: u64,
) -> Result<Vec<u32>, Fault> {
    let players = builder.game.players.len() as u64;
    let needed = cells.saturating_mul(players);
    let mut rows = Vec::new();
    let mut payoffs = Vec::new();
    for cell in 0..cells {
        payoffs.clear();
        for player in 0..players {
            not_ended(tokens, "payoffs", needed, cell * players + player)?;
            let (payoff, _) = tokens.number("a payoff")?;
            payoffs.push(payoff);
        }
        let row = builder.add_row(&payoffs);
        rows.push(row.map_err(|excess| fault(tokens.offset, excess))?);
    }
    Ok(rows)
}

/// Each cell's row, from a list of outcomes and a number for each cell. Outcome `n` is row `n`.
fn outcome_form(
    tokens: &mut Tokens<'_>,
    builder: &mut Builder,
    cells: u64,
) -> Result<Vec<u32>, Fault> {
    let mut last = 0;
    let mut payoffs = Vec::new();
    while !tokens.skip(b'}') {
        tokens.open("'{' and an outcome, or '}'")?;
        tokens.string("the outcome's name in quotes")?;
        tokens.payoffs(builder.game.players.len(), &mut payoffs)?;
        last = builder
            .add_row(&payoffs)
            .map_err(|excess| fault(tokens.offset, excess))?;
    }
    let mut rows = Vec::new();
    for cell in 0..cells {
        not_ended(tokens, "outcome numbers", cells, cell)?;
        let offset = tokens.offset;
        let number = tokens.index("an outcome's number")?;
        if number > last.into() {
            return Err(fault(offset, Problem::Undescribed("outcome", number)));
        }
        rows.push(number as u32);
    }
    Ok(rows)
}

/// Refuses the end of the file, when `found` of the `expected` items have been read.
fn not_ended(
    tokens: &Tokens<'_>,
    what: &'static str,
    expected: u64,
    found: u64,
) -> Result<(), Fault> {
    if !tokens.rest().is_empty() {
        return Ok(());
    }
    let miscount = Problem::Count {
        what,
        expected,
        found,
    };
    Err(fault(tokens.offset, miscount))
}
