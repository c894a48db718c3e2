//! The explorer: one HTML page that holds a solution, its script and its style.

mod guide;
mod unfold;
mod views;

use serde_json::{Value, json};
use subrosa::games::Resistance;
use subrosa::{Compiled, Game, Strategy};

const SHELL: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/style.css");
const SHARED: &str = include_str!("assets/dom.js");

/// What the top of a page says.
pub(crate) struct Heading {
    pub(crate) title: String,
    /// How the game was solved.
    pub(crate) source: String,
}

/// The page that walks any game's tree.
pub(crate) fn tree<G: Game>(
    heading: &Heading,
    game: &G,
    form: &Compiled<G>,
    profile: &[Strategy<f64>],
) -> String {
    assemble(
        heading,
        views::data(game, form, profile),
        &[include_str!("assets/tree.js")],
    )
}

/// The page that guides a table of The Resistance.
pub(crate) fn guide(
    heading: &Heading,
    game: &Resistance,
    form: &Compiled<Resistance>,
    profile: &[Strategy<f64>],
    is_exact: bool,
) -> String {
    let scripts = [
        include_str!("assets/odds.js"),
        include_str!("assets/guide.js"),
    ];
    assemble(
        heading,
        guide::data(game, form, profile, is_exact),
        &scripts,
    )
}

/// All of a game's text travels as JSON, in which no `<` can end its element. The scripts only ever
/// set it as text.
fn assemble(heading: &Heading, mut data: Value, scripts: &[&str]) -> String {
    (data["title"], data["source"]) = (json!(heading.title), json!(heading.source));
    let scripts: String = [SHARED]
        .iter()
        .chain(scripts)
        .map(|script| format!("<script>\n{script}</script>\n"))
        .collect();
    let data = data.to_string().replace('<', "\\u003c");
    SHELL
        .replacen("<!-- style -->", &format!("<style>\n{STYLE}</style>"), 1)
        .replacen(
            "<!-- scripts -->",
            &format!("<script id=\"data\" type=\"application/json\">{data}</script>\n{scripts}"),
            1,
        )
}

/// A number to seven figures, which is null if it is not finite.
fn short(number: f64) -> Value {
    format!("{number:.6e}")
        .parse::<f64>()
        .map_or(Value::Null, Value::from)
}
