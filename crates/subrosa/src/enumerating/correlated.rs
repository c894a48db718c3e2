//! The best correlated equilibrium, by the game's names, as text and as JSON.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use serde::{Serialize, Serializer};
use subrosa_core::text::{action_title, decimal, player_titles, write_table};
use subrosa_core::{PurePlans, Rational, Strategy, Treeplex};
use subrosa_exact::CorrelatedEquilibrium;
use subrosa_formats::{InfosetEntry, Solution};

use super::list::Document;
use crate::SolverError;
use crate::solving::{CompiledGame, Profile};

/// A correlated equilibrium of the greatest total payoff.
///
/// A mediator draws a pure strategy for each player and tells each only their own, and nobody gains
/// by playing anything else. It prints as `subrosa equilibria --correlated` does, and serializes as
/// that does with `--json`.
///
/// ```
/// use subrosa::exact::{Bimatrix, nalgebra::{self, dmatrix}};
/// use subrosa::{Enumerate, Rational};
///
/// let chicken = Bimatrix::new(&dmatrix![6, 2; 7, 0], &dmatrix![6, 7; 2, 0])?;
/// let best = Enumerate::new().correlated(&chicken)?;
/// assert_eq!(best.exact_values()[0], Rational::new(21, 4));
/// assert_eq!(best.distribution()[0], (vec![0, 0], Rational::new(1, 2)));
/// println!("{best}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Correlated {
    equilibrium: CorrelatedEquilibrium,
    players: Vec<String>,
    /// For each draw, each player's strategy in words.
    labels: Vec<Vec<String>>,
    time: Duration,
}

impl Correlated {
    pub(super) fn named(
        equilibrium: CorrelatedEquilibrium,
        game: &dyn CompiledGame,
        time: Duration,
    ) -> Result<Self, SolverError> {
        let form = game.form();
        // Uniform play lists every action, and so gives all the names.
        let uniform = (0..form.num_players()).map(|player| Strategy::uniform(form, player));
        let uniform = Profile::Float(uniform.collect::<Result<_, _>>()?);
        let names = game.list(Solution::empty(), &uniform, None);

        let mut labels = vec![Vec::new(); equilibrium.distribution().len()];
        for player in 0..form.num_players() {
            let treeplex = form.treeplex(player);
            let plans = PurePlans::new(treeplex);
            let sets = names.infosets().iter().filter(|set| set.player() == player);
            let sets: Vec<_> = sets.collect();
            for (own, (strategies, _)) in labels.iter_mut().zip(equilibrium.distribution()) {
                own.push(describe(
                    plans.sequences(strategies[player]),
                    treeplex,
                    &sets,
                ));
            }
        }
        Ok(Self {
            equilibrium,
            players: player_titles(&form.summary().players),
            labels,
            time,
        })
    }

    /// Each player's expected payoff.
    pub fn exact_values(&self) -> &[Rational] {
        self.equilibrium.values()
    }

    /// What the mediator may draw: a pure strategy for each player, by its index in the reduced
    /// normal form, and the positive probability of that draw.
    pub fn distribution(&self) -> &[(Vec<usize>, Rational)] {
        self.equilibrium.distribution()
    }

    /// The time that the search took, without the compile.
    pub fn time(&self) -> Duration {
        self.time
    }
}

/// A pure strategy in words: its action, or if the player has several sets, each set that it
/// reaches and the action there.
fn describe(mut played: Vec<usize>, treeplex: &Treeplex, sets: &[&InfosetEntry]) -> String {
    played.sort_unstable();
    let mut choices = Vec::new();
    for ((_, sequences), set) in treeplex.infosets().zip(sets) {
        let Some(action) = sequences
            .into_iter()
            .position(|at| played.binary_search(&at).is_ok())
        else {
            continue;
        };
        let label = set.actions()[action].label();
        let namesakes = set.actions().iter().filter(|other| other.label() == label);
        let title = action_title(label, action, namesakes.count() > 1);
        choices.push(match sets.len() {
            1 => title,
            _ => format!("{}: {title}", set.name().unwrap_or(set.label())),
        });
    }
    choices.join("; ")
}

impl Display for Correlated {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let number = |value: &Rational| [decimal(value.to_f64()), value.to_string()];
        writeln!(
            f,
            "A correlated equilibrium of the greatest total payoff, checked exactly.\n"
        )?;
        let total: Rational = self.exact_values().iter().sum();
        let names = self.players.iter().map(String::as_str).chain(["Total"]);
        let mut rows = vec![["Player", "Value", "Exactly"].map(String::from).to_vec()];
        for (name, value) in names.zip(self.exact_values().iter().chain([&total])) {
            rows.push([&[name.to_owned()], &number(value)[..]].concat());
        }
        write_table(f, &rows)?;

        writeln!(
            f,
            "\nA mediator draws one row, and tells each player only their own part of it.\n"
        )?;
        let heading = ["Probability", "Exactly"].map(String::from);
        let mut rows = vec![[&self.players[..], &heading].concat()];
        for (labels, (_, probability)) in self.labels.iter().zip(self.distribution()) {
            rows.push([&labels[..], &number(probability)].concat());
        }
        write_table(f, &rows)
    }
}

impl Serialize for Correlated {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Entry<'e> {
            values: Vec<f64>,
            exact_values: &'e [Rational],
            component: Option<usize>,
            distribution: Vec<Draw<'e>>,
        }
        #[derive(Serialize)]
        struct Draw<'e> {
            actions: &'e [usize],
            probability: &'e Rational,
            labels: &'e [String],
        }
        let draws = self.distribution().iter().zip(&self.labels);
        let draws = draws.map(|((actions, probability), labels)| Draw {
            actions,
            probability,
            labels,
        });
        let entry = Entry {
            values: self.exact_values().iter().map(Rational::to_f64).collect(),
            exact_values: self.exact_values(),
            component: None,
            distribution: draws.collect(),
        };
        let document = Document {
            players: &self.players,
            complete: true,
            stop: None,
            seconds: self.time.as_secs_f64(),
            equilibria: &[entry],
        };
        document.serialize(serializer)
    }
}
