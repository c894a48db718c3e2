//! Checks of an answer by walking the tree. They share nothing with the path or the sequence form.

use std::collections::HashMap;

use subrosa_core::{Compiled, Game, Rational, Strategy, Turn};
use subrosa_testkit::plain::{best_response, children, value};

/// Each player's exact gain from a best response, as a share of the payoffs' range.
pub(crate) fn gains<G: Game>(game: &G, form: &Compiled<G>, profile: &[Strategy<f64>]) -> Vec<f64> {
    let exact: Vec<_> = profile.iter().map(|s| s.to_exact(form).unwrap()).collect();
    let policy = |player: usize, key: &G::Infoset, action: usize| {
        let actions = form.policy(&exact[player], key);
        // A set that chance never reaches need not be in the form.
        actions.map_or(Rational::ZERO, |actions| actions[action].1.clone())
    };
    let gain = |player| {
        let earned = value(game, &game.root(), player, &policy);
        let gain = best_response(game, player, &policy) - earned;
        gain.to_f64() / form.payoff_range().max(f64::MIN_POSITIVE)
    };
    (0..game.num_players()).map(gain).collect()
}

/// The greatest difference between a probability in `profile` and that of the logit response to it.
pub(crate) fn distance_from_response<G: Game>(
    game: &G,
    form: &Compiled<G>,
    profile: &[Strategy<f64>],
    lambda: f64,
) -> f64 {
    let mut walk = Walk {
        game,
        form,
        profile,
        sets: HashMap::new(),
    };
    walk.visit(&game.root(), 1.0);
    let mut distance = 0.0_f64;
    for ((player, key), set) in &walk.sets {
        assert!(set.reach > 0.0, "a belief is too fine for this check");
        let best = set.totals.iter().copied().fold(f64::MIN, f64::max);
        let weight = |total: &f64| (lambda * (total - best) / set.reach).exp();
        let sum: f64 = set.totals.iter().map(weight).sum();
        for (total, played) in set.totals.iter().zip(walk.policy(*player, key)) {
            distance = distance.max((weight(total) / sum - played).abs());
        }
    }
    distance
}

/// Sums over the nodes of an information set.
struct Set {
    reach: f64,
    /// For each action, reach times the mover's expected payoff.
    totals: Vec<f64>,
}

struct Walk<'a, G: Game> {
    game: &'a G,
    form: &'a Compiled<G>,
    profile: &'a [Strategy<f64>],
    sets: HashMap<(usize, G::Infoset), Set>,
}

impl<G: Game> Walk<'_, G> {
    fn policy(&self, player: usize, key: &G::Infoset) -> Vec<f64> {
        let actions = self.form.policy(&self.profile[player], key).unwrap();
        actions.iter().map(|&(_, played)| played).collect()
    }

    /// Each player's expected payoff from `state` on.
    fn visit(&mut self, state: &G::State, reach: f64) -> Vec<f64> {
        let game = self.game;
        let players = 0..game.num_players();
        let mut children = children(game, state);
        children.retain(|(_, chance)| !chance.is_zero());
        let probabilities = match game.turn(state) {
            Turn::Terminal => return players.map(|p| game.payoff(state, p).to_f64()).collect(),
            Turn::Chance => children.iter().map(|(_, chance)| chance.to_f64()).collect(),
            Turn::Player(player) => self.policy(player, &game.infoset(state)),
        };
        let mut values = vec![0.0; players.len()];
        for (action, ((child, _), probability)) in children.iter().zip(&probabilities).enumerate() {
            let after = self.visit(child, reach * probability);
            for (value, after) in values.iter_mut().zip(&after) {
                *value += probability * after;
            }
            if let Turn::Player(player) = game.turn(state) {
                let set = self.sets.entry((player, game.infoset(state)));
                let set = set.or_insert_with(|| Set {
                    reach: 0.0,
                    totals: vec![0.0; children.len()],
                });
                set.reach += reach * probability;
                set.totals[action] += reach * after[player];
            }
        }
        values
    }
}
