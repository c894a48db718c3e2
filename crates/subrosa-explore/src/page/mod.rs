//! The explorer: one HTML page that holds a solution, its script and its style.

mod game_tree;
#[cfg(feature = "games")]
mod guide;
#[cfg(feature = "games")]
mod mediator;
mod player_tree;
#[cfg(feature = "advice")]
mod review;
mod unfold;

use std::fmt;
use std::path::Path;

use serde_json::{Value, json};
use subrosa_core::text::{plain_json, player_titles};
use subrosa_core::{Compiled, Game, Scalar, SequenceForm, Strategy, StrategyError};

use crate::error::{ExploreError, save};
use game_tree::{GameTree, SolvedGame};
use player_tree::{Labels, PlayerTree, Weights};
use unfold::{Tree, unfold};

const SHELL: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/style.css");
const SHARED_SCRIPT: &str = include_str!("assets/dom.js");
const TREE_SCRIPTS: &[&str] = &[include_str!("assets/tree.js")];

/// The size of the tree of every move, and also of all the players' trees together.
const TREE_BYTES: usize = 1_500_000;

/// A web page on which to click through a solved game. It is one file, and makes no requests.
///
/// It shows each move's probability and value, either to an onlooker who sees every move or given
/// only what one player knows. Of a large game it keeps the likeliest few megabytes.
///
/// ```
/// use subrosa_core::{Strategy, compile};
/// use subrosa_explore::Page;
///
/// let game = subrosa_games::Kuhn::default();
/// let compiled = compile(&game)?;
/// let profile = [Strategy::<f64>::uniform(&compiled, 0)?, Strategy::uniform(&compiled, 1)?];
///
/// let page = Page::new(&game, &compiled, &profile)?
///     .title("Kuhn poker")
///     .subtitle("both players pick at random");
/// assert!(page.html().starts_with("<!doctype html>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
#[doc(alias = "explorer")]
pub struct Page {
    /// All that the scripts are given, as a JSON object.
    data: Value,
    scripts: &'static [&'static str],
}

impl Page {
    /// The page for any game. `profile` has a strategy for each player, in order.
    ///
    /// It takes about as long as a few compiles of the game.
    ///
    /// # Errors
    ///
    /// If `profile` or `compiled` was made for another game.
    pub fn new<G: Game, T: Scalar>(
        game: &G,
        compiled: &Compiled<G>,
        profile: &[Strategy<T>],
    ) -> Result<Self, ExploreError> {
        let profile = in_floats(compiled, profile)?;
        let solved = SolvedGame::new(game, compiled, &profile)?;
        let weights = solved.weights()?;
        let mut tree = GameTree::new(&solved);
        Self::of_trees(&mut tree, &solved, compiled, &profile, weights)
    }

    /// The part of [`Self::new`] that is not compiled again for each game.
    fn of_trees(
        game_tree: &mut dyn Tree,
        labels: &dyn Labels,
        form: &SequenceForm,
        profile: &[Strategy<f64>],
        weights: Vec<Weights>,
    ) -> Result<Self, ExploreError> {
        let names = player_titles(&form.summary().players);
        let positions = unfold(game_tree, names.len(), TREE_BYTES)?;
        let mut views = vec![json!({
            "name": "Every move",
            "players": names,
            "positions": positions,
        })];
        for ((name, strategy), weights) in names.iter().zip(profile).zip(weights) {
            let mut tree = PlayerTree::new(form, labels, strategy, weights);
            let positions = unfold(&mut tree, 1, TREE_BYTES / names.len())?;
            views.push(json!({"name": name, "players": [name], "positions": positions}));
        }
        Ok(Self::of_data(json!({"views": views}), TREE_SCRIPTS))
    }

    fn of_data(data: Value, scripts: &'static [&'static str]) -> Self {
        Self { data, scripts }.title("A solved game").subtitle("")
    }

    /// Sets the heading.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.data["title"] = title.into().into();
        self
    }

    /// Sets the line under the heading, which should say how the game was solved.
    pub fn subtitle(mut self, subtitle: impl Into<String>) -> Self {
        self.data["source"] = subtitle.into().into();
        self
    }

    /// The whole page.
    pub fn html(&self) -> String {
        // All of a game's text travels as JSON, in which no `<` is left to end its element. The
        // scripts only ever set it as text.
        let data = plain_json(&self.data.to_string()).replace('<', "\\u003c");
        let mut scripts =
            format!("<script id=\"data\" type=\"application/json\">{data}</script>\n");
        for script in [SHARED_SCRIPT].iter().chain(self.scripts) {
            scripts += &format!("<script>\n{script}</script>\n");
        }
        SHELL
            .replacen("<!-- style -->", &format!("<style>\n{STYLE}</style>"), 1)
            .replacen("<!-- scripts -->", &scripts, 1)
    }

    /// Writes the page to `path`, which should end in `.html`.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. An earlier one is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), ExploreError> {
        save(path.as_ref(), &self.html())
    }
}

impl fmt::Debug for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Page")
            .field("title", &self.data["title"].as_str())
            .finish_non_exhaustive()
    }
}

/// `profile` in floating point, if it has a strategy for each of `form`'s players.
fn in_floats<T: Scalar>(
    form: &SequenceForm,
    profile: &[Strategy<T>],
) -> Result<Vec<Strategy<f64>>, StrategyError> {
    let players = form.summary().players.len();
    if !profile.iter().map(Strategy::player).eq(0..players) {
        return Err(StrategyError::WrongProfile(players));
    }
    let profile: Vec<_> = profile.iter().map(Strategy::to_f64).collect();
    for strategy in &profile {
        // Only a strategy of this game has a realization plan in it.
        strategy.realization_plan(form)?;
    }
    Ok(profile)
}

/// A number to seven figures, which is null if it is not finite.
fn short(number: f64) -> Value {
    format!("{number:.6e}")
        .parse::<f64>()
        .map_or(Value::Null, Value::from)
}
