//! The linear program of the best correlated equilibrium, as a zero-sum game.
//!
//! A mediator draws a cell of the normal form, and earns its total payoff. An auditor learns what
//! one player is told to play, picks a strategy in its place, and fines the mediator a multiple of
//! what that would gain the player. Without the total payoff, this is Hart and Schmeidler's game
//! ("Existence of correlated equilibria", 1989).
//!
//! A correlated equilibrium pays no fine. So if an optimal strategy of the mediator pays none, no
//! correlated equilibrium has a greater total. That happens once the multiple is large enough.

use subrosa_core::{Game, Rational, Turn};

use super::table::Table;

const MEDIATOR: usize = 0;
const AUDITOR: usize = 1;

pub(super) struct Mediation<'t> {
    pub(super) table: &'t Table<'t>,
    /// Each player's undominated strategies, and the cells that they make.
    pub(super) kept: &'t [Vec<usize>],
    pub(super) cells: &'t [usize],
    /// The fine for each unit that a player would gain.
    pub(super) fine: Rational,
}

#[derive(Clone, Copy)]
pub(super) enum Stage {
    Start,
    /// Chance picks a player to audit, or with the next number nobody. That keeps the total payoff
    /// out of the auditor's sequences.
    Drawn {
        cell: usize,
    },
    Paid {
        cell: usize,
    },
    Audited {
        cell: usize,
        player: usize,
    },
    Fined {
        cell: usize,
        player: usize,
        strategy: usize,
    },
}

impl Game for Mediation<'_> {
    type State = Stage;
    type Action = usize;
    /// For the auditor, a player and what they are told to play.
    type Infoset = Option<(usize, usize)>;

    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> Stage {
        Stage::Start
    }

    fn turn(&self, stage: &Stage) -> Turn {
        match stage {
            Stage::Start => Turn::Player(MEDIATOR),
            Stage::Drawn { .. } => Turn::Chance,
            Stage::Audited { .. } => Turn::Player(AUDITOR),
            Stage::Paid { .. } | Stage::Fined { .. } => Turn::Terminal,
        }
    }

    fn actions(&self, stage: &Stage, actions: &mut Vec<usize>) {
        match *stage {
            Stage::Audited { player, .. } => actions.extend(&self.kept[player]),
            _ => actions.extend(self.cells),
        }
    }

    fn outcomes(&self, _: &Stage, outcomes: &mut Vec<(usize, Rational)>) {
        let count = self.kept.len() + 1;
        outcomes.extend((0..count).map(|outcome| (outcome, Rational::ONE / count)));
    }

    fn apply(&self, stage: &mut Stage, action: usize) {
        *stage = match *stage {
            Stage::Start => Stage::Drawn { cell: action },
            Stage::Drawn { cell } if action == self.kept.len() => Stage::Paid { cell },
            Stage::Drawn { cell } => Stage::Audited {
                cell,
                player: action,
            },
            Stage::Audited { cell, player } => Stage::Fined {
                cell,
                player,
                strategy: action,
            },
            ended @ (Stage::Paid { .. } | Stage::Fined { .. }) => ended,
        };
    }

    fn infoset(&self, stage: &Stage) -> Self::Infoset {
        match *stage {
            Stage::Audited { cell, player } => Some((player, self.table.strategy_in(cell, player))),
            _ => None,
        }
    }

    fn payoff(&self, stage: &Stage, player: usize) -> Rational {
        let payoffs = &self.table.payoffs;
        let earned = match *stage {
            Stage::Paid { cell } => payoffs.iter().map(|own| &own[cell]).sum(),
            Stage::Fined {
                cell,
                player,
                strategy,
            } => {
                let deviation = self.table.deviation(cell, player, strategy);
                (&payoffs[player][cell] - &payoffs[player][deviation]) * &self.fine
            }
            _ => Rational::ZERO,
        };
        if player == MEDIATOR { earned } else { -earned }
    }
}
