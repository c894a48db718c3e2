//! The reduced normal form of a game without perfect recall, which has no sequence form.

use foldhash::HashMap;
use subrosa_core::{Game, GameError, Node, NormalFormTooLarge, Rational, Turn, Walk, moves};

use super::nfg::NormalForm;
use super::{ExportError, Exporter};

/// A reduced pure strategy: the position of its action at each information set that it can lead to.
type Plan<G> = HashMap<<G as Game>::Infoset, usize>;

pub(super) fn normal_form<G: Game>(
    exporter: &Exporter,
    game: &G,
) -> Result<NormalForm, ExportError> {
    check_size(exporter, game)?;
    let mut all_plans = Vec::new();
    for player in 0..game.num_players() {
        all_plans.push(plans(exporter, game, player)?);
    }
    let counts: Vec<usize> = all_plans.iter().map(Vec::len).collect();
    let cells = counts.iter().product();
    let mut payoffs = vec![vec![Rational::ZERO; cells]; counts.len()];
    for cell in 0..cells {
        exporter.control.check()?;
        // The cell's index has a digit for each player, and the first player's is the lowest.
        let mut digits = cell;
        let mut profile = Vec::new();
        for own in &all_plans {
            profile.push(&own[digits % own.len()]);
            digits /= own.len();
        }
        let values = expected_payoffs(exporter, game, &profile)?;
        for (own, value) in payoffs.iter_mut().zip(values) {
            own[cell] = value;
        }
    }
    Ok(NormalForm { counts, payoffs })
}

/// Checks the rules and the limits. The number of cells before reduction bounds the later work.
fn check_size<G: Game>(exporter: &Exporter, game: &G) -> Result<(), ExportError> {
    let mut walk = Walk::new(game, exporter.limits, exporter.control.clone());
    let mut strategies = vec![1.0; game.num_players()];
    let mut sets_seen = vec![0; game.num_players()];
    while let Some(node) = walk.advance()? {
        if let Node::Decision {
            player, infoset, ..
        } = node
            && infoset == sets_seen[player]
        {
            sets_seen[player] += 1;
            strategies[player] *= walk.actions().len() as f64;
        }
    }
    NormalFormTooLarge::check(strategies, exporter.max_cells)?;
    Ok(())
}

/// What each player expects when all follow their plan in `profile`.
fn expected_payoffs<G: Game>(
    exporter: &Exporter,
    game: &G,
    profile: &[&Plan<G>],
) -> Result<Vec<Rational>, GameError> {
    let mut values = vec![Rational::ZERO; profile.len()];
    let mut pending = vec![(game.root(), Rational::ONE)];
    while let Some((state, reach)) = pending.pop() {
        exporter.limits.check_digits(&reach)?;
        let offered = moves(game, &state);
        match game.turn(&state) {
            Turn::Terminal => {
                for (player, value) in values.iter_mut().enumerate() {
                    *value += &reach * game.payoff(&state, player);
                }
            }
            Turn::Chance => {
                for (outcome, probability) in offered {
                    pending.push((child(game, &state, outcome), probability * &reach));
                }
            }
            Turn::Player(player) => {
                let (action, _) = offered[profile[player][&game.infoset(&state)]];
                pending.push((child(game, &state, action), reach));
            }
        }
    }
    Ok(values)
}

/// Extends partial plans at the first set that they lead to and leave open, until there is none.
fn plans<G: Game>(
    exporter: &Exporter,
    game: &G,
    player: usize,
) -> Result<Vec<Plan<G>>, ExportError> {
    let mut complete = Vec::new();
    // Each partial plan comes with the states that it can lead to and has yet to look at.
    let mut partial = vec![(Plan::<G>::default(), vec![game.root()])];
    while let Some((mut plan, mut pending)) = partial.pop() {
        exporter.control.check()?;
        while let Some(state) = pending.pop() {
            let offered = moves(game, &state);
            let after = |position: usize| child(game, &state, offered[position].0);
            if game.turn(&state) != Turn::Player(player) {
                pending.extend((0..offered.len()).rev().map(after));
                continue;
            }
            let infoset = game.infoset(&state);
            if !plan.contains_key(&infoset) {
                // This plan takes the first action, and a copy of it takes each of the others.
                for position in (1..offered.len()).rev() {
                    let mut other_plan = plan.clone();
                    other_plan.insert(infoset.clone(), position);
                    let mut other_pending = pending.clone();
                    other_pending.push(after(position));
                    partial.push((other_plan, other_pending));
                }
            }
            pending.push(after(*plan.entry(infoset).or_insert(0)));
        }
        complete.push(plan);
    }
    Ok(complete)
}

fn child<G: Game>(game: &G, state: &G::State, action: G::Action) -> G::State {
    let mut child = state.clone();
    game.apply(&mut child, action);
    child
}
