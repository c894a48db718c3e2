//! Agents for a game that has only rules.

use crate::{Game, Observed, Rational, Roles, Turn};

/// Any game, made playable by agents. A seat sees only its information set and its actions.
///
/// Each player is a side and a role of their own, and a game ends in `NAME-wins` or `draw`.
#[derive(Clone, Copy, Debug)]
pub struct InfosetViews<G>(pub G);

impl<G: Game> Game for InfosetViews<G> {
    type State = G::State;
    type Action = G::Action;
    type Infoset = G::Infoset;

    fn num_players(&self) -> usize {
        self.0.num_players()
    }
    fn root(&self) -> G::State {
        self.0.root()
    }
    fn turn(&self, state: &G::State) -> Turn {
        self.0.turn(state)
    }
    fn actions(&self, state: &G::State, actions: &mut Vec<G::Action>) {
        self.0.actions(state, actions);
    }
    fn outcomes(&self, state: &G::State, outcomes: &mut Vec<(G::Action, Rational)>) {
        self.0.outcomes(state, outcomes);
    }
    fn apply(&self, state: &mut G::State, action: G::Action) {
        self.0.apply(state, action);
    }
    fn infoset(&self, state: &G::State) -> G::Infoset {
        self.0.infoset(state)
    }
    fn payoff(&self, state: &G::State, player: usize) -> Rational {
        self.0.payoff(state, player)
    }
    fn player_name(&self, player: usize) -> String {
        self.0.player_name(player)
    }
    fn action_label(&self, action: G::Action) -> String {
        self.0.action_label(action)
    }
    fn infoset_label(&self, infoset: &G::Infoset) -> String {
        self.0.infoset_label(infoset)
    }
}

impl<G: Game> Observed for InfosetViews<G> {
    type Observation = ();

    /// Even the number of moves so far can be a secret.
    fn observe(&self, _: &G::State, _: G::Action, _: usize) -> Option<()> {
        None
    }
}

impl<G: Game> InfosetViews<G> {
    fn slug(&self, seat: usize) -> String {
        let name = self.player_name(seat).to_lowercase();
        let words: Vec<_> =
            name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        if words.is_empty() { format!("player-{}", seat + 1) } else { words.join("-") }
    }
}

impl<G: Game> Roles for InfosetViews<G> {
    fn sides(&self) -> Vec<String> {
        (0..self.num_players()).map(|seat| self.slug(seat)).collect()
    }

    fn side(&self, _: &G::State, seat: usize) -> String {
        self.slug(seat)
    }

    fn role(&self, _: &G::State, seat: usize) -> String {
        self.slug(seat)
    }

    fn ending(&self, state: &G::State) -> String {
        let winners: Vec<_> = self.winners(state).into_iter().map(|seat| self.slug(seat)).collect();
        if winners.is_empty() { "draw".to_owned() } else { format!("{}-wins", winners.join("-and-")) }
    }
}
