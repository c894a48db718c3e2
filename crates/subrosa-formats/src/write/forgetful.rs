//! The reduced normal form of a game without perfect recall, which has no sequence form.

use foldhash::HashMap;
use subrosa_core::{Game, GameError, NormalFormTooLarge, Rational, Turn, Walk};

use super::{ExportError, Exporter};

/// The position of the action taken at each information set that the strategy can lead to.
type Plan<G> = HashMap<<G as Game>::Infoset, usize>;

/// Each player's number of strategies, and their payoffs with the first player's changing fastest.
pub(super) fn normal_form<G: Game>(
    exporter: &Exporter,
    game: &G,
) -> Result<(Vec<usize>, Vec<Vec<Rational>>), ExportError> {
    // The walk checks the rules and the limits, and the count before reduction bounds the work.
    let mut walk = Walk::new(game, exporter.limits, exporter.control.clone());
    let (mut unreduced, mut seen) = (vec![1.0; game.num_players()], vec![0; game.num_players()]);
    while let Some(node) = walk.advance()? {
        if let subrosa_core::Node::Decision {
            player, infoset, ..
        } = node
            && infoset == seen[player]
        {
            seen[player] += 1;
            unreduced[player] *= walk.actions().len() as f64;
        }
    }
    NormalFormTooLarge::check(unreduced, exporter.max_cells)?;

    let plans = (0..game.num_players())
        .map(|player| plans(exporter, game, player))
        .collect::<Result<Vec<_>, _>>()?;
    let counts: Vec<usize> = plans.iter().map(Vec::len).collect();
    let mut payoffs = vec![vec![Rational::ZERO; counts.iter().product()]; counts.len()];
    for cell in 0..payoffs[0].len() {
        exporter.control.check()?;
        let plan = |player: usize| {
            &plans[player][cell / counts[..player].iter().product::<usize>() % counts[player]]
        };
        let mut pending = vec![(game.root(), Rational::ONE)];
        while let Some((state, reach)) = pending.pop() {
            exporter
                .limits
                .check_digits(&reach)
                .map_err(GameError::from)?;
            let mut next = children(game, &state);
            match game.turn(&state) {
                Turn::Terminal => payoffs
                    .iter_mut()
                    .enumerate()
                    .for_each(|(player, payoffs)| {
                        payoffs[cell] += &reach * game.payoff(&state, player)
                    }),
                Turn::Chance => {
                    pending.extend(next.into_iter().map(|(child, odds)| (child, odds * &reach)))
                }
                Turn::Player(player) => pending.push((
                    next.swap_remove(plan(player)[&game.infoset(&state)]).0,
                    reach,
                )),
            }
        }
    }
    Ok((counts, payoffs))
}

/// Extends partial plans at the first set that they lead to and leave open, until there is none.
fn plans<G: Game>(
    exporter: &Exporter,
    game: &G,
    player: usize,
) -> Result<Vec<Plan<G>>, ExportError> {
    let (mut complete, mut partial) = (Vec::new(), vec![(Plan::<G>::default(), vec![game.root()])]);
    while let Some((mut plan, mut pending)) = partial.pop() {
        exporter.control.check()?;
        while let Some(state) = pending.pop() {
            let mut next: Vec<_> = children(game, &state)
                .into_iter()
                .map(|(child, _)| child)
                .collect();
            if game.turn(&state) != Turn::Player(player) {
                pending.extend(next.into_iter().rev());
                continue;
            }
            let infoset = game.infoset(&state);
            if !plan.contains_key(&infoset) {
                for action in (1..next.len()).rev() {
                    let mut other = plan.clone();
                    other.insert(infoset.clone(), action);
                    partial.push((other, [&pending[..], &next[action..=action]].concat()));
                }
            }
            pending.push(next.swap_remove(*plan.entry(infoset).or_insert(0)));
        }
        complete.push(plan);
    }
    Ok(complete)
}

fn children<G: Game>(game: &G, state: &G::State) -> Vec<(G::State, Rational)> {
    let child = |(action, odds)| {
        let mut child = state.clone();
        game.apply(&mut child, action);
        (child, odds)
    };
    subrosa_core::moves(game, state)
        .into_iter()
        .map(child)
        .collect()
}
