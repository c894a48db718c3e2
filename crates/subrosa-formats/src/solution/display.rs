//! A solution as text for people: what it is, its values, and its strategies by name.

use std::fmt::{self, Display, Formatter};

use foldhash::HashMap;
use subrosa_core::text::{action_title, counted, decimal, player_title, rough, write_table};

use super::{ActionEntry, InfosetEntry, Refinement, Solution};

/// The most characters in a fraction that comes before its decimal.
const LONGEST_FRACTION: usize = 24;

impl Solution {
    /// The most information sets that `{}` prints. `{:#}` prints any number.
    #[doc(hidden)]
    pub const MAX_SHOWN_INFOSETS: usize = 40;

    /// The first part of what `{}` prints: whether this is an equilibrium, and the values.
    pub fn verdict(&self) -> impl Display {
        fmt::from_fn(|f| {
            self.write_verdict(f)?;
            self.write_values(f)
        })
    }

    /// The second part: every listed information set, by the game's names for players, sets and
    /// actions.
    pub fn table(&self) -> impl Display {
        fmt::from_fn(|f| write_table(f, &self.rows()))
    }

    pub(super) fn player_name(&self, player: usize) -> String {
        let name = self.players().get(player).map_or("", String::as_str);
        player_title(name, player)
    }

    fn write_verdict(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let document = &self.document;
        let gap = document.nash_conv.map(rough);
        let is_exact = document.exact_values.is_some();
        let precision = match document.target {
            Some(target) => format!("the target of {target:e}"),
            None => "a millionth of the payoffs' range".to_owned(),
        };
        match (self.is_equilibrium(), gap) {
            (Some(true), _) if is_exact => writeln!(f, "An exact equilibrium: NashConv is 0."),
            (Some(true), Some(gap)) => writeln!(
                f,
                "An approximate equilibrium: NashConv is {gap}, within {precision}."
            ),
            (Some(false), Some(gap)) if is_exact => {
                writeln!(f, "Not an equilibrium: NashConv is {gap}.")
            }
            (Some(false), Some(gap)) => writeln!(
                f,
                "Not an equilibrium: NashConv is {gap}, which is more than {precision}."
            ),
            (Some(false), None) => writeln!(f, "Not an equilibrium."),
            (_, Some(gap)) => writeln!(f, "Not known to be an equilibrium: NashConv is {gap}."),
            (_, None) if document.partial => writeln!(
                f,
                "Not known to be an equilibrium: values and NashConv need the compiled game."
            ),
            (_, None) => writeln!(f, "Not known to be an equilibrium: it states no NashConv."),
        }?;
        self.write_kind(f)?;
        if let Some(count) = document.fixed_infosets {
            let sets = counted(count as u64, "information set");
            writeln!(f, "That is with {sets} held fixed, where nobody deviates.")?;
        }
        if document.values.is_none() && !is_exact {
            Ok(())
        } else if !self.is_measured {
            writeln!(f, "That is as the file states, which `verify` checks.")
        } else if is_exact {
            writeln!(f, "Checked by exact best response.")
        } else {
            writeln!(f, "Checked by best response in floating point.")
        }
    }

    /// Says what the strategies are beyond an equilibrium, or in place of one.
    fn write_kind(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let document = &self.document;
        let kind = match self.refinement() {
            Some(Refinement::SubgamePerfect) => {
                "It is subgame perfect: an equilibrium of every subgame, reached or not."
            }
            Some(Refinement::QuasiPerfect) => {
                "It is quasi-perfect: best play at every information set, also after a mistake."
            }
            None if document.subgame_perfect == Some(false) => {
                "It is not subgame perfect: some subgame was not solved that closely."
            }
            None if document.exact_values_against.is_some() => {
                "Of each player's optimal strategies, it has one that earns most against the given opponent."
            }
            None => {
                let Some(lambda) = document.lambda else {
                    return Ok(());
                };
                let lambda = if lambda == 0.0 || (1e-4..1e9).contains(&lambda) {
                    lambda.to_string()
                } else {
                    format!("{lambda:e}")
                };
                &format!("It is the logit quantal response equilibrium at lambda {lambda}.")
            }
        };
        writeln!(f, "{kind}")
    }

    fn write_values(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_equilibrium = self.is_equilibrium() == Some(true);
        // Away from an equilibrium, these are only what the strategies earn against each other.
        let heading = if is_equilibrium { "Value" } else { "Earns" };
        let mut rows = vec![vec!["Player".to_owned(), heading.to_owned()]];
        if let Some(values) = &self.document.exact_values {
            rows[0].push("Decimal".to_owned());
            for (player, value) in values.iter().enumerate() {
                let name = self.player_name(player);
                rows.push(vec![name, value.to_string(), decimal(value.to_f64())]);
            }
            if let Some(against) = &self.document.exact_values_against {
                rows[0].push("Against the opponent".to_owned());
                for (row, value) in rows[1..].iter_mut().zip(against) {
                    row.push(decimal(value.to_f64()));
                }
            }
        } else if let Some(values) = self.values() {
            for (player, value) in values.into_iter().enumerate() {
                rows.push(vec![self.player_name(player), decimal(value)]);
            }
        } else {
            return Ok(());
        }
        writeln!(f)?;
        write_table(f, &rows)?;
        if self.has_one_value() && self.document.exact_values.is_none() {
            writeln!(f, "The game's exact values are within NashConv of these.")?;
        }
        Ok(())
    }

    /// For the bindings: the cells of the [`table`](Self::table), headings first.
    #[doc(hidden)]
    pub fn rows(&self) -> Vec<Vec<String>> {
        let entries = self.infosets();
        let mut uses = HashMap::<(usize, &str), usize>::default();
        for entry in entries {
            *uses.entry((entry.player, title(entry))).or_default() += 1;
        }
        let mut actions = entries.iter().flat_map(|entry| &entry.actions);
        let has_fractions = actions.any(|action| action.exact_probability().is_some());

        let mut heading = vec!["Player", "Information set", "Action", "Probability"];
        if has_fractions {
            heading.push("Decimal");
        }
        let mut rows = vec![heading.into_iter().map(String::from).collect::<Vec<_>>()];
        let mut last_player = None;
        for entry in entries {
            let mut set = title(entry).to_owned();
            if uses[&(entry.player, title(entry))] > 1 {
                set += &format!(" [{}]", entry.label);
            }
            if entry.fixed {
                set += " (fixed)";
            }
            for (action, shown) in entry.actions.iter().zip(action_titles(entry)) {
                let is_new_player = last_player.replace(entry.player) != Some(entry.player);
                let player = is_new_player.then(|| self.player_name(entry.player));
                // Only a set's first row names it.
                let mut row = vec![player.unwrap_or_default(), std::mem::take(&mut set), shown];
                row.extend(probability_cells(action));
                rows.push(row);
            }
        }
        // A long fraction goes last, where it does not push the decimals off the screen.
        if rows.iter().any(|row| row[3].len() > LONGEST_FRACTION) {
            rows[0][4] = "Exactly".to_owned();
            for row in rows[1..].iter_mut().filter(|row| row.len() > 4) {
                row.swap(3, 4);
            }
        }
        if is_matrix_game(entries) {
            for row in &mut rows {
                row.remove(1);
            }
        }
        rows
    }
}

/// Prints the [`verdict`](Solution::verdict) and the [`table`](Solution::table). A table of more
/// than about 40 sets needs `{:#}`.
impl Display for Solution {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.verdict())?;
        match self.infosets().len() {
            0 => Ok(()),
            count if count <= Self::MAX_SHOWN_INFOSETS || f.alternate() => {
                write!(f, "\n{}", self.table())
            }
            count => writeln!(
                f,
                "\nThe strategies have {}: {{:#}} prints them, and save_csv writes them.",
                counted(count as u64, "information set")
            ),
        }
    }
}

fn title(entry: &InfosetEntry) -> &str {
    entry.name().unwrap_or(&entry.label)
}

/// Whether each player has one set, with the label that a matrix game gives it and nothing to add.
fn is_matrix_game(entries: &[InfosetEntry]) -> bool {
    let is_bare = |entry: &InfosetEntry| title(entry) == "1" && !entry.fixed;
    entries.iter().all(is_bare)
}

/// The listed actions' labels. One that is empty or repeated gains its number in the set, from 1.
pub(super) fn action_titles(entry: &InfosetEntry) -> impl Iterator<Item = String> {
    let mut uses = HashMap::<&str, usize>::default();
    for action in &entry.actions {
        *uses.entry(&action.label).or_default() += 1;
    }
    entry.actions.iter().map(move |action| {
        let label = action.label();
        match action.index {
            Some(index) => action_title(label, index, uses[label] > 1),
            None => label.to_owned(),
        }
    })
}

fn probability_cells(action: &ActionEntry) -> impl Iterator<Item = String> {
    let fraction = action.exact_probability().map(ToString::to_string);
    fraction.into_iter().chain([decimal(action.probability())])
}
