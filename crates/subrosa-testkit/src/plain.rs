//! Textbook recursions on the game tree, which know nothing of the sequence form.

use std::collections::HashMap;

use subrosa_core::{Game, Rational, Turn};

/// Each child of `state`, with its probability at a chance node and 1 at a decision.
pub fn children<G: Game>(game: &G, state: &G::State) -> Vec<(G::State, Rational)> {
    let mut actions = Vec::new();
    let mut outcomes = Vec::new();
    match game.turn(state) {
        Turn::Terminal => {}
        Turn::Chance => game.outcomes(state, &mut outcomes),
        Turn::Player(_) => game.actions(state, &mut actions),
    }
    outcomes.extend(actions.into_iter().map(|action| (action, Rational::ONE)));
    let child = |(action, probability)| {
        let mut next = state.clone();
        game.apply(&mut next, action);
        (next, probability)
    };
    outcomes.into_iter().map(child).collect()
}

/// The probability of an action, by player, information set and position.
pub type Policy<'a, G> = &'a dyn Fn(usize, &<G as Game>::Infoset, usize) -> Rational;

/// The expected payoff of `player` from `state` on.
pub fn value<G: Game>(
    game: &G,
    state: &G::State,
    player: usize,
    policy: Policy<'_, G>,
) -> Rational {
    let weight = |index, probability| match game.turn(state) {
        Turn::Player(mover) => policy(mover, &game.infoset(state), index),
        _ => probability,
    };
    if game.turn(state) == Turn::Terminal {
        return game.payoff(state, player);
    }
    let terms = children(game, state).into_iter().enumerate();
    terms
        .map(|(index, (next, probability))| {
            weight(index, probability) * value(game, &next, player, policy)
        })
        .sum()
}

/// The most that `player` can earn against the others' `policy`.
pub fn best_response<G: Game>(game: &G, player: usize, policy: Policy<'_, G>) -> Rational {
    respond(game, vec![(game.root(), Rational::ONE)], player, policy)
}

/// The best total over weighted states that follow one sequence of `player`'s.
fn respond<G: Game>(
    game: &G,
    mut open: Vec<(G::State, Rational)>,
    player: usize,
    policy: Policy<'_, G>,
) -> Rational {
    let mut total = Rational::ZERO;
    let mut by_action: HashMap<G::Infoset, Vec<Vec<_>>> = HashMap::new();
    while let Some((state, reach)) = open.pop() {
        let turn = game.turn(&state);
        if turn == Turn::Terminal {
            total += &reach * game.payoff(&state, player);
        }
        for (index, (next, probability)) in children(game, &state).into_iter().enumerate() {
            match turn {
                Turn::Player(mover) if mover == player => {
                    let groups = by_action.entry(game.infoset(&state)).or_default();
                    groups.resize_with(groups.len().max(index + 1), Vec::new);
                    groups[index].push((next, reach.clone()));
                }
                Turn::Player(mover) => {
                    open.push((next, &reach * policy(mover, &game.infoset(&state), index)))
                }
                _ => open.push((next, &reach * probability)),
            }
        }
    }
    let best = |groups: Vec<_>| {
        groups
            .into_iter()
            .map(|states| respond(game, states, player, policy))
            .max()
    };
    total + by_action.into_values().filter_map(best).sum::<Rational>()
}
