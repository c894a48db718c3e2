//! A solved game as trees to walk: one that shows every move, and one for each player.
//!
//! A player's tree holds only their information sets. The odds of the next one, and its value, are
//! given all that the player knows, with the others playing the solution.

use serde_json::{Value, json};
use subrosa::{Compiled, Game, Strategy, Turn, moves};

use super::unfold::{Fork, Tree, unfold};

/// The size of the tree of every move, and of all the players' trees together.
const BYTES: usize = 1_500_000;

struct Solved<'s, G: Game> {
    game: &'s G,
    form: &'s Compiled<G>,
    profile: &'s [Strategy<f64>],
}

impl<G: Game> Solved<'_, G> {
    /// The player to move, and the index of their information set.
    fn decision(&self, state: &G::State) -> Option<(usize, usize)> {
        let Turn::Player(player) = self.game.turn(state) else {
            return None;
        };
        Some((player, self.form.find(player, &self.game.infoset(state))?))
    }

    /// Each move, its probability, and the state after it.
    fn children(&self, state: &G::State) -> impl Iterator<Item = (G::Action, f64, G::State)> {
        let policy = self
            .decision(state)
            .map(|(player, infoset)| self.profile[player].at(self.form, infoset));
        moves(self.game, state)
            .into_iter()
            .enumerate()
            .map(move |(index, (action, odds))| {
                let mut child = state.clone();
                self.game.apply(&mut child, action);
                (
                    action,
                    policy.map_or_else(|| odds.to_f64(), |policy| policy[index]),
                    child,
                )
            })
    }

    /// Every player's tree, from one walk.
    fn players(&self) -> Vec<Own<'_, G>> {
        let count = self.game.num_players();
        let own = |player| {
            let sequences = vec![0.0; self.form.treeplex(player).num_sequences()];
            let reach = vec![0.0; self.form.treeplex(player).num_infosets()];
            Own {
                solved: self,
                player,
                reach,
                endings: sequences.clone(),
                worths: sequences.clone(),
                payoffs: sequences,
            }
        };
        let mut players: Vec<_> = (0..count).map(own).collect();
        // For each player, their last sequence, and the odds of all the moves that were not theirs.
        let mut waiting = vec![(self.game.root(), vec![(0, 1.0); count])];
        while let Some((state, paths)) = waiting.pop() {
            let decision = self.decision(&state);
            if let Some((player, infoset)) = decision {
                players[player].reach[infoset] += paths[player].1;
            } else if self.game.turn(&state) == Turn::Terminal {
                for (own, &(sequence, reach)) in players
                    .iter_mut()
                    .zip(&paths)
                    .filter(|(_, path)| path.1 > 0.0)
                {
                    own.endings[sequence] += reach;
                    own.payoffs[sequence] += reach * self.game.payoff(&state, own.player).to_f64();
                }
            }
            for (index, (_, odds, child)) in self.children(&state).enumerate() {
                let step = |(player, &(sequence, reach)): (usize, &(usize, f64))| match decision {
                    Some((mover, infoset)) if mover == player => (
                        self.form.treeplex(player).sequences(infoset).start + index,
                        reach,
                    ),
                    _ => (sequence, reach * odds),
                };
                let paths: Vec<_> = paths.iter().enumerate().map(step).collect();
                if paths.iter().any(|&(_, reach)| reach > 0.0) {
                    waiting.push((child, paths));
                }
            }
        }
        players.iter_mut().for_each(Own::back_up);
        players
    }
}

impl<G: Game> Tree for Solved<'_, G> {
    type Item = G::State;

    fn fork(&self, state: &G::State) -> Option<Fork<G::State>> {
        let (title, note) = match self.game.turn(state) {
            Turn::Terminal => return None,
            Turn::Chance => ("Chance moves".to_owned(), String::new()),
            Turn::Player(player) => (
                format!("{} moves", self.game.player_name(player)),
                self.game.infoset_label(&self.game.infoset(state)),
            ),
        };
        let moves = self
            .children(state)
            .map(|(action, odds, child)| (self.game.action_label(action), odds, child));
        Some(Fork {
            title,
            note,
            moves: moves.collect(),
        })
    }

    fn values(&self, state: &G::State) -> Vec<f64> {
        let (mut values, mut waiting) = (
            vec![0.0; self.game.num_players()],
            vec![(state.clone(), 1.0)],
        );
        while let Some((state, reach)) = waiting.pop() {
            if self.game.turn(&state) == Turn::Terminal {
                values.iter_mut().enumerate().for_each(|(player, value)| {
                    *value += reach * self.game.payoff(&state, player).to_f64()
                });
            }
            waiting.extend(
                self.children(&state)
                    .filter(|&(_, odds, _)| odds > 0.0)
                    .map(|(_, odds, child)| (child, reach * odds)),
            );
        }
        values
    }
}

/// One player's tree. Every sum is weighed by the odds of the others' and chance's moves.
struct Own<'s, G: Game> {
    solved: &'s Solved<'s, G>,
    player: usize,
    /// By information set.
    reach: Vec<f64>,
    /// By sequence: the plays that end before the player moves again, their payoffs, and the payoffs of all plays.
    endings: Vec<f64>,
    payoffs: Vec<f64>,
    worths: Vec<f64>,
}

#[derive(Clone, Copy)]
enum Place {
    /// The player has made this sequence of moves, and waits.
    After(usize),
    /// The player moves at this information set.
    At(usize),
    /// The game ended after this sequence.
    Over(usize),
}

impl<G: Game> Own<'_, G> {
    fn back_up(&mut self) {
        self.worths.clone_from(&self.payoffs);
        let treeplex = self.solved.form.treeplex(self.player);
        for infoset in (0..treeplex.num_infosets()).rev() {
            self.worths[treeplex.parent(infoset)] += self.worth_at(infoset);
        }
    }

    fn actions(&self, infoset: usize) -> impl Iterator<Item = (usize, f64)> {
        let Solved { form, profile, .. } = self.solved;
        form.treeplex(self.player)
            .sequences(infoset)
            .zip(profile[self.player].at(form, infoset).iter().copied())
    }

    fn worth_at(&self, infoset: usize) -> f64 {
        self.actions(infoset)
            .filter(|&(_, odds)| odds > 0.0)
            .map(|(sequence, odds)| odds * self.worths[sequence])
            .sum()
    }

    fn reach_after(&self, sequence: usize) -> f64 {
        self.endings[sequence]
            + self
                .solved
                .form
                .treeplex(self.player)
                .children(sequence)
                .map(|infoset| self.reach[infoset])
                .sum::<f64>()
    }

    /// Where a sequence leads. If nothing can follow but the end, there is no wait to show.
    fn after(&self, sequence: usize) -> Place {
        if self
            .solved
            .form
            .treeplex(self.player)
            .children(sequence)
            .next()
            .is_some()
        {
            Place::After(sequence)
        } else {
            Place::Over(sequence)
        }
    }
}

impl<G: Game> Tree for Own<'_, G> {
    type Item = Place;

    fn fork(&self, &place: &Place) -> Option<Fork<Place>> {
        let Solved { game, form, .. } = self.solved;
        let (name, label) = (game.player_name(self.player), |infoset: usize| {
            game.infoset_label(&form.infosets(self.player)[infoset])
        });
        match place {
            Place::Over(_) => None,
            Place::At(infoset) => {
                let actions = self
                    .actions(infoset)
                    .zip(form.actions(self.player, infoset));
                let moves = actions.map(|((sequence, odds), &action)| {
                    (game.action_label(action), odds, self.after(sequence))
                });
                Some(Fork {
                    title: format!("{name} moves"),
                    note: label(infoset),
                    moves: moves.collect(),
                })
            }
            Place::After(sequence) => {
                let total = self.reach_after(sequence).max(f64::MIN_POSITIVE);
                let sets = form
                    .treeplex(self.player)
                    .children(sequence)
                    .map(|infoset| {
                        (
                            label(infoset),
                            self.reach[infoset] / total,
                            Place::At(infoset),
                        )
                    });
                let end = (self.endings[sequence] > 0.0).then(|| {
                    (
                        "The game ends".to_owned(),
                        self.endings[sequence] / total,
                        Place::Over(sequence),
                    )
                });
                Some(Fork {
                    title: format!("What {name} knows next"),
                    note: String::new(),
                    moves: sets.chain(end).collect(),
                })
            }
        }
    }

    fn values(&self, &place: &Place) -> Vec<f64> {
        vec![match place {
            Place::After(sequence) => self.worths[sequence] / self.reach_after(sequence),
            Place::At(infoset) => self.worth_at(infoset) / self.reach[infoset],
            Place::Over(sequence) => self.payoffs[sequence] / self.endings[sequence],
        }]
    }
}

pub(super) fn data<G: Game>(game: &G, form: &Compiled<G>, profile: &[Strategy<f64>]) -> Value {
    let (solved, count) = (
        Solved {
            game,
            form,
            profile,
        },
        game.num_players(),
    );
    let names: Vec<_> = (0..count).map(|player| game.player_name(player)).collect();
    let whole = json!({"name": "Every move", "players": names, "positions": unfold(&solved, game.root(), count, BYTES)});
    let own = |own: Own<'_, G>| json!({"name": names[own.player], "players": [names[own.player]], "positions": unfold(&own, own.after(0), 1, BYTES / count)});
    let views: Value = [whole]
        .into_iter()
        .chain(solved.players().into_iter().map(own))
        .collect();
    json!({"views": views})
}
