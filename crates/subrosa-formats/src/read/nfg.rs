//! The body of an `.nfg` file. It becomes the tree in which the players pick in turn, unseeing.

use std::borrow::Cow;

use subrosa_core::{Limit, Rational};

use super::Problem;
use super::builder::Builder;
use super::tokens::{Fault, Tokens, fault};
use crate::FileGame;
use crate::file_game::Node;

/// A player's number of strategies, and their names if the file gives them.
type Strategies<'t> = (u64, Vec<Cow<'t, str>>);

pub(super) fn read(mut tokens: Tokens<'_>, mut builder: Builder) -> Result<FileGame, Fault> {
    let (offset, players) = (tokens.offset, builder.game.players.len());
    let too_large = |excess| fault(offset, excess);
    let strategies = strategies(&mut tokens, players)?;
    // The nodes at each depth. Nothing is allocated for them until the file has shown every cell.
    let widths: Vec<u64> = strategies
        .iter()
        .scan(1_u64, |width, (count, _)| {
            *width = width.saturating_mul(*count);
            Some(*width)
        })
        .collect();
    let nodes = widths
        .iter()
        .fold(1_u64, |nodes, &width| nodes.saturating_add(width));
    builder
        .limits
        .check(Limit::Nodes, nodes)
        .and(builder.limits.check(Limit::Depth, players as u64))
        .map_err(too_large)?;

    tokens.optional_string()?;
    let rows = if tokens.skip(b'{') {
        outcome_form(&mut tokens, &mut builder, widths[players - 1])
    } else {
        payoff_form(&mut tokens, &mut builder, widths[players - 1])
    }?;
    tokens.end()?;

    // Each node holds the index of its cell so far, until it gets children or a row.
    let (mut level, mut stride) = (0..1, 1);
    for ((player, (count, names)), width) in (0..).zip(strategies).zip(widths) {
        let label = |index: u64| {
            names
                .get(index as usize)
                .map_or_else(|| (index + 1).to_string().into(), |name| Box::from(&**name))
        };
        let set = builder
            .add_set(
                Some(player),
                1,
                (0..count).map(|index| (label(index), Rational::ZERO)),
            )
            .map_err(too_large)?;
        let next = builder.add_nodes(width).map_err(too_large)? as usize;
        for (node, first) in level.zip((next..).step_by(count as usize)) {
            let cell = std::mem::replace(
                &mut builder.game.nodes[node],
                Node {
                    set,
                    first: first as u32,
                },
            )
            .first;
            (0..count as usize).for_each(|index| {
                builder.game.nodes[first + index].first = cell + (index * stride) as u32
            });
        }
        (level, stride) = (next..next + width as usize, width as usize);
    }
    builder.game.nodes[level]
        .iter_mut()
        .for_each(|leaf| leaf.first = rows[leaf.first as usize]);
    Ok(builder.game)
}

fn strategies<'t>(tokens: &mut Tokens<'t>, players: usize) -> Result<Vec<Strategies<'t>>, Fault> {
    let (offset, mut strategies) = (tokens.offset, Vec::new());
    tokens.open("'{' and the players' strategies")?;
    let named = tokens.sees(b'{');
    while strategies.len() <= players && !tokens.skip(b'}') {
        strategies.push(if named {
            tokens.open("'{' and a player's strategies, or '}'")?;
            let mut names = vec![tokens.string("a strategy's name in quotes")?];
            names.extend(tokens.strings("a strategy's name in quotes, or '}'")?);
            (names.len() as u64, names)
        } else {
            // A count too long for 64 bits is past the limit on nodes.
            let count = |word: &str| {
                word.parse().ok().or_else(|| {
                    (word.len() > 19 && word.bytes().all(|byte| byte.is_ascii_digit()))
                        .then_some(u64::MAX)
                })
            };
            (
                tokens.word("a positive number of strategies, or '}'", |word| {
                    count(word).filter(|&count| count > 0)
                })?,
                Vec::new(),
            )
        });
    }
    let miscount = Problem::Count {
        what: "sets of strategies, one for each player",
        expected: players as u64,
        found: strategies.len() as u64,
    };
    if strategies.len() == players {
        Ok(strategies)
    } else {
        Err(fault(offset, miscount))
    }
}

/// Each cell's row, from payoffs in the order of the cells.
fn payoff_form(
    tokens: &mut Tokens<'_>,
    builder: &mut Builder,
    cells: u64,
) -> Result<Vec<u32>, Fault> {
    let (players, mut rows, mut payoffs) = (builder.game.players.len(), Vec::new(), Vec::new());
    for cell in 0..cells {
        payoffs.clear();
        for player in 0..players as u64 {
            not_ended(
                tokens,
                "payoffs",
                cells.saturating_mul(players as u64),
                cell * players as u64 + player,
            )?;
            payoffs.push(tokens.number("a payoff")?.0);
        }
        rows.push(
            builder
                .add_row(&payoffs)
                .map_err(|excess| fault(tokens.offset, excess))?,
        );
    }
    Ok(rows)
}

/// Each cell's row, from a list of outcomes and a number for each cell. Outcome `n` is row `n`.
fn outcome_form(
    tokens: &mut Tokens<'_>,
    builder: &mut Builder,
    cells: u64,
) -> Result<Vec<u32>, Fault> {
    let (mut last, mut payoffs) = (0, Vec::new());
    while !tokens.skip(b'}') {
        tokens.open("'{' and an outcome, or '}'")?;
        tokens.string("the outcome's name in quotes")?;
        tokens.payoffs(builder.game.players.len(), &mut payoffs)?;
        last = builder
            .add_row(&payoffs)
            .map_err(|excess| fault(tokens.offset, excess))?;
    }
    let row = |cell| {
        not_ended(tokens, "outcome numbers", cells, cell)?;
        let offset = tokens.offset;
        let number = tokens.index("an outcome's number")?;
        if number <= last.into() {
            Ok(number as u32)
        } else {
            Err(fault(offset, Problem::Undescribed("outcome", number)))
        }
    };
    (0..cells).map(row).collect()
}

fn not_ended(
    tokens: &Tokens<'_>,
    what: &'static str,
    expected: u64,
    found: u64,
) -> Result<(), Fault> {
    if tokens.rest().is_empty() {
        Err(fault(
            tokens.offset,
            Problem::Count {
                what,
                expected,
                found,
            },
        ))
    } else {
        Ok(())
    }
}
