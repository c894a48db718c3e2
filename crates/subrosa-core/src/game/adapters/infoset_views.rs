//! Agents for a game that has only rules.

use crate::{Game, Observed, Roles};

/// Any game, made playable by agents. A seat sees only its information set and its actions.
///
/// Each player is a side and a role of their own, and a game ends in `NAME-wins` or `draw`. For a
/// game that has [`Roles`], call [`keep_roles`](Self::keep_roles).
///
/// ```
/// use subrosa_core::Roles;
/// use subrosa_core::adapters::InfosetViews;
///
/// # use subrosa_testkit::{Tree, q};
/// # let my_game = Tree::matrix(&[vec![q("1")]]);
/// let game = InfosetViews::new(my_game);
/// assert_eq!(game.sides(), ["player-1", "player-2"]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct InfosetViews<G>(G);

impl<G: Game> Game for InfosetViews<G> {
    crate::forward!(Game to self.0: G);
}

impl<G: Game> Observed for InfosetViews<G> {
    type Observation = ();

    /// Even the number of moves so far can be a secret.
    fn observe(&self, _: &G::State, _: G::Action, _: usize) -> Option<()> {
        None
    }
}

impl<G: Game> InfosetViews<G> {
    /// Wraps `game`.
    pub fn new(game: G) -> Self {
        Self(game)
    }

    /// The game within.
    pub fn inner(&self) -> &G {
        &self.0
    }

    /// A player's name in lower case, with hyphens between its words.
    fn slug(&self, seat: usize) -> String {
        let name = self.player_name(seat).to_lowercase();
        let words: Vec<_> = name
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        if words.is_empty() {
            format!("player-{}", seat + 1)
        } else {
            words.join("-")
        }
    }
}

impl<G: Game> Roles for InfosetViews<G> {
    fn sides(&self) -> Vec<String> {
        (0..self.num_players())
            .map(|seat| self.slug(seat))
            .collect()
    }

    fn side(&self, _: &G::State, seat: usize) -> String {
        self.slug(seat)
    }

    fn role(&self, _: &G::State, seat: usize) -> String {
        self.slug(seat)
    }

    fn ending(&self, state: &G::State) -> String {
        let winners: Vec<_> = self
            .winners(state)
            .into_iter()
            .map(|seat| self.slug(seat))
            .collect();
        if winners.is_empty() {
            "draw".to_owned()
        } else {
            format!("{}-wins", winners.join("-and-"))
        }
    }
}
