//! A list of equilibria, as text and as JSON.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use serde::{Serialize, Serializer};
use subrosa_core::Rational;
use subrosa_core::text::{counted, grouped, plain, player_titles, write_table};
use subrosa_formats::{InfosetEntry, Solution};

/// The equilibria that a search found. [`equilibria`](crate::equilibria) has an example.
///
/// It prints as `subrosa equilibria` does, and serializes as `subrosa equilibria --json` does.
#[derive(Clone, Debug, PartialEq)]
pub struct Equilibria {
    pub(super) players: Vec<String>,
    pub(super) kind: Kind,
    pub(super) list: Vec<ListedEquilibrium>,
    pub(super) cutoff: Option<Cutoff>,
    pub(super) time: Duration,
}

/// Which equilibria a list is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Extreme,
    Pure,
}

/// One exact equilibrium in a list of [`Equilibria`].
#[derive(Clone, Debug, PartialEq)]
pub struct ListedEquilibrium {
    pub(super) index: usize,
    pub(super) solution: Solution,
    pub(super) mixtures: Vec<Vec<(usize, Rational)>>,
    pub(super) plays_as: Option<usize>,
    pub(super) component: Option<usize>,
}

/// What ended a list of [`Equilibria`] before the search was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cutoff {
    /// The list reached its greatest length.
    MaxEquilibria,
    /// The time limit passed.
    TimeLimit,
    /// The search or the list reached the limit on memory.
    MemoryLimit,
    /// The control was cancelled.
    Cancelled,
}

impl Cutoff {
    /// Its name in JSON: `max-equilibria`, `time-limit`, `memory-limit` or `cancelled`.
    pub fn name(self) -> &'static str {
        match self {
            Self::MaxEquilibria => "max-equilibria",
            Self::TimeLimit => "time-limit",
            Self::MemoryLimit => "memory-limit",
            Self::Cancelled => "cancelled",
        }
    }
}

impl Equilibria {
    /// The equilibria, in the order that they were found, which is the same on every run.
    pub fn list(&self) -> &[ListedEquilibrium] {
        &self.list
    }

    /// Whether the search ran to its end, so that there are no others.
    pub fn is_complete(&self) -> bool {
        self.cutoff.is_none()
    }

    /// What ended the search early, if anything did.
    pub fn stop(&self) -> Option<Cutoff> {
        self.cutoff
    }

    /// The time that the search took, without the compile.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// What `{}` prints after the equilibria: how many there are, whether that is all, and which
    /// are connected.
    pub fn verdict(&self) -> impl Display {
        fmt::from_fn(|f| {
            self.write_count(f)?;
            self.write_components(f)
        })
    }

    fn write_count(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            Kind::Extreme => "extreme",
            Kind::Pure => "pure",
        };
        match self.list.len() {
            0 if self.is_complete() => write!(f, "No {kind} equilibrium."),
            0 => write!(f, "No {kind} equilibrium has been found."),
            1 => write!(f, "1 {kind} equilibrium, checked by exact best response."),
            count => write!(
                f,
                "{} {kind} equilibria, each checked by exact best response.",
                grouped(count as u64)
            ),
        }?;
        let reason = match self.cutoff {
            None => return writeln!(f, " The list is complete."),
            Some(Cutoff::MaxEquilibria) => "at the most equilibria allowed",
            Some(Cutoff::TimeLimit) => "at the time limit",
            Some(Cutoff::MemoryLimit) => "at the memory limit",
            Some(Cutoff::Cancelled) => "on request",
        };
        writeln!(
            f,
            "\nThe list may be incomplete: the search stopped {reason}."
        )
    }

    fn write_components(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut components: Vec<Vec<String>> = Vec::new();
        for listed in &self.list {
            if let Some(component) = listed.component {
                components.resize(components.len().max(component + 1), Vec::new());
                components[component].push((listed.index + 1).to_string());
            }
        }
        if components.iter().all(|members| members.len() == 1) {
            if self.is_complete() && self.kind == Kind::Extreme {
                writeln!(f, "The game has no other Nash equilibrium.")?;
            }
            return Ok(());
        }
        let count = counted(components.len() as u64, "connected component");
        let so_far = if self.is_complete() { "" } else { " so far" };
        writeln!(f, "They form {count}{so_far}.")?;
        writeln!(
            f,
            "Where two share one player's strategy, every mix of the two is an equilibrium too.\n"
        )?;
        let mut rows = vec![vec!["Component".to_owned(), "Equilibria".to_owned()]];
        for (component, members) in components.iter().enumerate() {
            rows.push(vec![(component + 1).to_string(), members.join(", ")]);
        }
        write_table(f, &rows)
    }
}

impl ListedEquilibrium {
    /// Its values and strategies by name, which can be saved, verified and played.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The pure strategies that `player` mixes, by their index in the reduced normal form, with
    /// their positive probabilities.
    ///
    /// # Panics
    ///
    /// If the game has no such player.
    pub fn mixture(&self, player: usize) -> &[(usize, Rational)] {
        &self.mixtures[player]
    }

    /// The index of an earlier equilibrium in the list with the same probabilities at every
    /// information set. In a tree, different mixtures can come to the same play.
    pub fn plays_as(&self) -> Option<usize> {
        self.plays_as
    }

    /// Its connected component, numbered from 0 in order of appearance. In a list that is not
    /// complete, components may be joined by equilibria that it lacks.
    ///
    /// It is `None` in a list of pure equilibria, and while the search is still running.
    pub fn component(&self) -> Option<usize> {
        self.component
    }

    /// An estimate of the memory that it holds.
    pub(super) fn bytes(&self) -> usize {
        // A short text or list takes about this much, with its place in its owner.
        const PIECE: usize = 64;
        let mut bytes = 2 * size_of::<Self>();
        for set in self.solution.infosets() {
            bytes += 3 * PIECE + set.label().len() + set.name().map_or(0, str::len);
            for action in set.actions() {
                let digits = action.exact_probability().map_or(0, Rational::heap_bytes);
                bytes += 2 * PIECE + action.label().len() + digits;
            }
        }
        bytes
    }
}

/// Its number in the list, from 1, the values, and the strategies by name.
impl Display for ListedEquilibrium {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let names = player_titles(self.solution.players());
        let values = self.solution.exact_values().unwrap_or_default();
        let earnings = names.iter().zip(&values);
        let earnings: Vec<_> = earnings
            .map(|(name, value)| format!("{} gets {value}", plain(name)))
            .collect();
        writeln!(f, "Equilibrium {}: {}", self.index + 1, earnings.join(", "))?;
        match self.plays_as {
            Some(earlier) => writeln!(
                f,
                "It plays as equilibrium {} does, by another mixture of pure strategies.",
                earlier + 1
            ),
            None if self.solution.infosets().is_empty() => Ok(()),
            None => write!(f, "{}", self.solution.table()),
        }
    }
}

impl Display for Equilibria {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for listed in &self.list {
            writeln!(f, "{listed}")?;
        }
        write!(f, "{}", self.verdict())
    }
}

/// The JSON of a list, or of the one correlated equilibrium.
#[derive(Serialize)]
pub(super) struct Document<'d, E> {
    pub(super) players: &'d [String],
    pub(super) complete: bool,
    pub(super) stop: Option<&'static str>,
    pub(super) seconds: f64,
    pub(super) equilibria: &'d [E],
}

impl Serialize for Equilibria {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let document = Document {
            players: &self.players,
            complete: self.is_complete(),
            stop: self.cutoff.map(Cutoff::name),
            seconds: self.time.as_secs_f64(),
            equilibria: &self.list,
        };
        document.serialize(serializer)
    }
}

impl Serialize for ListedEquilibrium {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Entry<'e> {
            values: Vec<f64>,
            exact_values: Vec<Rational>,
            component: Option<usize>,
            strategy: &'e [InfosetEntry],
            mixtures: Vec<Vec<Weight<'e>>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            plays_as: Option<usize>,
        }
        #[derive(Serialize)]
        struct Weight<'e> {
            index: usize,
            probability: &'e Rational,
        }
        let mixtures = self.mixtures.iter().map(|mixture| {
            let weights = mixture.iter().map(|(index, probability)| Weight {
                index: *index,
                probability,
            });
            weights.collect()
        });
        let exact_values = self.solution.exact_values().unwrap_or_default();
        let entry = Entry {
            values: exact_values.iter().map(Rational::to_f64).collect(),
            exact_values,
            component: self.component,
            strategy: self.solution.infosets(),
            mixtures: mixtures.collect(),
            plays_as: self.plays_as,
        };
        entry.serialize(serializer)
    }
}
