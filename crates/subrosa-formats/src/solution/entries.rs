//! A solution's strategies, one information set at a time and by label.

use std::fmt;

use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use subrosa_core::{Rational, Scalar};

use super::Solution;
use super::json::Document;

/// What a [`Solution`] plays at one information set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InfosetEntry {
    pub(super) player: usize,
    #[serde(rename = "infoset")]
    pub(super) label: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) name: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) fixed: bool,
    pub(super) actions: Vec<ActionEntry>,
}

/// One action of an [`InfosetEntry`], and its probability.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ActionEntry {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) index: Option<usize>,
    #[serde(default)]
    pub(super) label: String,
    pub(super) probability: Probability,
}

/// In JSON it is a string if it is exact, and a number if not.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Probability {
    Exact(Rational),
    Float(f64),
}

impl InfosetEntry {
    /// The index of the player who moves here.
    pub fn player(&self) -> usize {
        self.player
    }

    /// The set's label, which is its key in the file.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The set's name for people, if the game has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether these probabilities were given to the solver, and not found by it.
    pub fn is_fixed(&self) -> bool {
        self.fixed
    }

    /// The actions of positive probability.
    pub fn actions(&self) -> &[ActionEntry] {
        &self.actions
    }

    /// The probability of the action with this label, which is 0 if it is not listed.
    pub fn probability(&self, action: &str) -> f64 {
        let found = self.actions.iter().find(|entry| entry.label == action);
        found.map_or(0.0, ActionEntry::probability)
    }
}

impl ActionEntry {
    /// The action's position in its set, from 0. A strategy written by hand may leave it out.
    pub fn index(&self) -> Option<usize> {
        self.index
    }

    /// The action's label.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Its probability.
    pub fn probability(&self) -> f64 {
        match &self.probability {
            Probability::Exact(exact) => exact.to_f64(),
            Probability::Float(float) => *float,
        }
    }

    /// Its probability as a fraction, if the solution is exact.
    pub fn exact_probability(&self) -> Option<&Rational> {
        match &self.probability {
            Probability::Exact(exact) => Some(exact),
            Probability::Float(_) => None,
        }
    }
}

impl Solution {
    /// Every information set that the solution lists.
    pub fn infosets(&self) -> &[InfosetEntry] {
        self.document.strategy.as_deref().unwrap_or_default()
    }

    /// The information set of `player` that has this label, or failing that this name.
    ///
    /// It searches the list. To read many sets, loop over [`infosets`](Self::infosets).
    pub fn infoset(&self, player: usize, label_or_name: &str) -> Option<&InfosetEntry> {
        self.position_of(player, label_or_name)
            .map(|position| &self.infosets()[position])
    }

    /// A solution that lists nothing yet, for a strategy of your own.
    ///
    /// ```
    /// use subrosa_core::Rational;
    /// use subrosa_formats::Solution;
    ///
    /// let third = Rational::new(1, 3);
    /// let own = Solution::empty().with_infoset(0, "J", [("pass", 1 - &third), ("bet", third)]);
    /// assert_eq!(own.infoset(0, "J").unwrap().probability("bet"), 1.0 / 3.0);
    /// ```
    pub fn empty() -> Self {
        Self::stated(Document {
            strategy: Some(Vec::new()),
            ..Document::new(Vec::new())
        })
    }

    /// Sets the probabilities at one of `player`'s information sets, given by its label or name.
    /// They are checked when the solution meets its game. The result states no values.
    pub fn with_infoset<T: Scalar>(
        self,
        player: usize,
        label_or_name: &str,
        actions: impl IntoIterator<Item = (impl Into<String>, T)>,
    ) -> Self {
        let actions = actions.into_iter().map(|(label, probability)| ActionEntry {
            index: None,
            label: label.into(),
            probability: Probability::of(&probability),
        });
        let actions = actions.collect();
        let known = self.position_of(player, label_or_name);
        self.edited(|entries| match known {
            Some(position) => entries[position].actions = actions,
            None => entries.push(InfosetEntry {
                player,
                label: label_or_name.to_owned(),
                name: None,
                fixed: false,
                actions,
            }),
        })
    }

    /// Keeps the information sets that `keep` accepts, such as one player's, to hold them fixed
    /// in another solve. The result states no values.
    pub fn filtered(self, keep: impl FnMut(&InfosetEntry) -> bool) -> Self {
        self.edited(|entries| entries.retain(keep))
    }

    /// The same game's solution with other strategies, and so with no claims about them.
    fn edited(self, edit: impl FnOnce(&mut Vec<InfosetEntry>)) -> Self {
        let old = self.document;
        let mut entries = old.strategy.unwrap_or_default();
        edit(&mut entries);
        for entry in &mut entries {
            entry.fixed = false;
        }
        let document = Document {
            game: old.game,
            fingerprint: old.fingerprint,
            partial: old.partial,
            strategy: Some(entries),
            ..Document::new(old.players)
        };
        Self {
            limits: self.limits,
            ..Self::stated(document)
        }
    }

    fn position_of(&self, player: usize, text: &str) -> Option<usize> {
        let find = |matches: &dyn Fn(&InfosetEntry) -> bool| {
            let mut entries = self.infosets().iter();
            entries.position(|entry| entry.player == player && matches(entry))
        };
        find(&|entry| entry.label == text).or_else(|| find(&|entry| entry.name() == Some(text)))
    }
}

impl Probability {
    pub(super) fn of<T: Scalar>(value: &T) -> Self {
        match value.as_exact() {
            Some(exact) => Self::Exact(exact.clone()),
            None => Self::Float(value.to_f64()),
        }
    }
}

impl Serialize for Probability {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Exact(exact) => exact.serialize(serializer),
            Self::Float(float) => serializer.serialize_f64(*float),
        }
    }
}

impl<'de> Deserialize<'de> for Probability {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ProbabilityVisitor)
    }
}

struct ProbabilityVisitor;

impl Visitor<'_> for ProbabilityVisitor {
    type Value = Probability;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a probability: a number, or a fraction in a string")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Probability, E> {
        text.parse().map(Probability::Exact).map_err(E::custom)
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<Probability, E> {
        Ok(Probability::Float(value))
    }

    // Some JSON writers turn 1.0 into 1.
    fn visit_u64<E: Error>(self, value: u64) -> Result<Probability, E> {
        Ok(Probability::Float(value as f64))
    }
}
