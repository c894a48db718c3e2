//! Text of the form `name[:key=value,...]`, by which games and agents are named.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::str::FromStr;

/// How alike two words must be, from 0 to 1, for one to be suggested in place of the other.
const NEAR: f64 = 0.5;
/// Only this many characters of an unknown word are compared.
const LONGEST_WORD: usize = 64;

/// A name and its settings, such as `resistance:players=7,prune=true`.
///
/// ```
/// use subrosa_core::spec::Spec;
///
/// let spec = "My_Game:Players=7,sizes=2,3,2".parse::<Spec>()?.normalized()?;
/// assert_eq!(spec.name(), "my-game");
/// assert_eq!(spec.value("players", "a whole number")?, Some(7));
/// assert_eq!(spec.list("sizes", "whole numbers")?, Some(vec![2, 3, 2]));
/// # Ok::<(), subrosa_core::spec::SpecError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spec {
    name: String,
    settings: Vec<(String, String)>,
}

/// Why a [`Spec`] was refused.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpecError {
    /// This setting has no `=`, or no key before it.
    #[error("expected key=value, found {0:?}")]
    Malformed(String),
    /// This key is given twice.
    #[error("the key {0:?} is given twice")]
    RepeatedKey(String),
    /// A name or key is not known.
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    /// A key's value cannot be used.
    #[error("{key}={value}: expected {expected}")]
    #[non_exhaustive]
    BadValue {
        /// The key.
        key: String,
        /// Its value as given.
        value: String,
        /// What would do.
        expected: String,
    },
}

crate::debug_as_display!(SpecError);

/// A word that is not among those known, with the nearest that is.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct UnknownName {
    /// What the word should have named, such as `game`.
    pub kind: &'static str,
    /// The word.
    pub given: String,
    /// The nearest known word, if one is near.
    pub nearest: Option<String>,
    /// All the known words.
    pub known: Vec<String>,
}

crate::debug_as_display!(UnknownName);

impl UnknownName {
    /// Finds the word nearest to `given`.
    pub fn new<'a>(
        kind: &'static str,
        given: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let known: Vec<String> = known.into_iter().map(str::to_owned).collect();
        let typed: String = given.to_lowercase().chars().take(LONGEST_WORD).collect();
        let likeness = |word: &str| {
            let by_edits = strsim::normalized_damerau_levenshtein(&typed, word);
            let is_part = typed.len() >= 3 && (word.contains(&typed) || typed.contains(word));
            if is_part {
                by_edits.max(NEAR)
            } else {
                by_edits
            }
        };
        // `max_by` takes the last of equals, and the first known word should win.
        let scored = known.iter().rev().map(|word| (likeness(word), word));
        let nearest = scored
            .filter(|(score, _)| *score >= NEAR)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            kind,
            given: given.to_owned(),
            nearest: nearest.map(|(_, word)| word.clone()),
            known,
        }
    }
}

impl Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown {} {:?}", self.kind, self.given)?;
        if let Some(nearest) = &self.nearest {
            write!(f, "; did you mean {nearest:?}?")?;
        }
        match self.known.as_slice() {
            [] => write!(f, " (there are none)"),
            known => write!(f, " (known: {})", known.join(", ")),
        }
    }
}

impl Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        for (index, (key, value)) in self.settings.iter().enumerate() {
            let mark = if index == 0 { ':' } else { ',' };
            write!(f, "{mark}{key}={value}")?;
        }
        Ok(())
    }
}

/// A word with no `=` continues the value before it, so `missions=2,3,2` is one setting.
impl FromStr for Spec {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        let (name, rest) = text.split_once(':').unwrap_or((text, ""));
        let mut settings: Vec<(String, String)> = Vec::new();
        for word in words(rest) {
            match (word.split_once('='), settings.last_mut()) {
                (Some((key, value)), _) if !key.is_empty() => {
                    settings.push((key.trim().to_owned(), value.trim().to_owned()));
                }
                (None, Some((_, value))) => *value += &format!(",{word}"),
                _ => return Err(SpecError::Malformed(word.to_owned())),
            }
        }
        Self::checked(name.trim().to_owned(), settings)
    }
}

/// What stands between commas.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(',')
        .map(str::trim)
        .filter(|word| !word.is_empty())
}

/// A name, key or word in its usual spelling: lower case, with hyphens for underscores and spaces.
///
/// ```
/// assert_eq!(subrosa_core::spec::normalize("Liars_Dice"), "liars-dice");
/// ```
#[doc(hidden)]
pub fn normalize(word: &str) -> String {
    let parts: Vec<&str> = word
        .split(|c: char| c == '_' || c.is_whitespace())
        .filter(|part| !part.is_empty())
        .collect();
    parts.join("-").to_lowercase()
}

/// Splits a list of specs at its commas.
///
/// A word with `=` and no `:` is a setting of the spec before it, and a number after a setting
/// continues that setting's list.
///
/// ```
/// use subrosa_core::spec::split_list;
///
/// assert_eq!(split_list("a,b:x=1,y=2,3,c"), ["a", "b:x=1,y=2,3", "c"]);
/// ```
pub fn split_list(text: &str) -> Vec<String> {
    let mut specs: Vec<String> = Vec::new();
    for word in words(text) {
        let is_setting = word.contains('=') && !word.contains(':');
        let is_number = word.parse().is_ok_and(f64::is_finite);
        match specs.last_mut() {
            Some(last) if is_setting || (is_number && last.contains('=')) => {
                last.push(if last.contains(':') { ',' } else { ':' });
                last.push_str(word);
            }
            _ => specs.push(word.to_owned()),
        }
    }
    specs
}

impl Spec {
    /// Refuses a repeated key. A spec in a file may be long, so this takes linear time.
    fn checked(name: String, settings: Vec<(String, String)>) -> Result<Self, SpecError> {
        let mut seen = HashSet::new();
        match settings.iter().find(|(key, _)| !seen.insert(key)) {
            Some((key, _)) => Err(SpecError::RepeatedKey(key.clone())),
            None => Ok(Self { name, settings }),
        }
    }

    /// The part before the colon.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same with its name and keys in their [usual spelling](normalize). Values stay as they
    /// are, since they may be paths.
    ///
    /// # Errors
    ///
    /// If two keys are spellings of one.
    #[doc(hidden)]
    pub fn normalized(&self) -> Result<Self, SpecError> {
        let settings = self.settings.iter();
        let settings = settings.map(|(key, value)| (normalize(key), value.clone()));
        Self::checked(normalize(&self.name), settings.collect())
    }

    /// The same with `key` set to `value`.
    #[must_use]
    pub fn with(mut self, key: &str, value: impl Display) -> Self {
        match self.settings.iter_mut().find(|(known, _)| known == key) {
            Some((_, old)) => *old = value.to_string(),
            None => self.settings.push((key.to_owned(), value.to_string())),
        }
        self
    }

    /// Refuses any key that is not in `known`.
    ///
    /// # Errors
    ///
    /// For the first such key, with the nearest that is known.
    pub fn check_keys(&self, known: &[&str]) -> Result<(), SpecError> {
        for (key, _) in &self.settings {
            if !known.contains(&key.as_str()) {
                return Err(UnknownName::new("key", key, known.iter().copied()).into());
            }
        }
        Ok(())
    }

    /// The value of `key`, if it is given. `expected` describes a good one, for the error.
    ///
    /// # Errors
    ///
    /// If the value is no `T`, either as it stands or in its [usual spelling](normalize).
    pub fn value<T: FromStr>(&self, key: &str, expected: &str) -> Result<Option<T>, SpecError> {
        self.read(key, expected, |text| text.parse().ok())
    }

    /// The value of `key` as a list joined by hyphens or commas, such as `2-3-2`. `none` is the
    /// empty list.
    ///
    /// # Errors
    ///
    /// If an item is no `T`, either as it stands or in its [usual spelling](normalize).
    pub fn list<T: FromStr>(&self, key: &str, expected: &str) -> Result<Option<Vec<T>>, SpecError> {
        self.read(key, expected, |text| match text {
            "" | "none" => Some(Vec::new()),
            _ => text
                .split(['-', ','])
                .map(|item| item.parse().ok())
                .collect(),
        })
    }

    fn read<T>(
        &self,
        key: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, SpecError> {
        let Some(text) = self.text(key) else {
            return Ok(None);
        };
        if let Some(value) = parse(text).or_else(|| parse(&normalize(text))) {
            return Ok(Some(value));
        }
        // In `players=5,prune` the fault is a key without a value.
        if let Some((first, rest)) = text.split_once(',')
            && rest.starts_with(char::is_alphabetic)
            && parse(first).is_some()
        {
            return Err(SpecError::Malformed(rest.to_owned()));
        }
        Err(SpecError::BadValue {
            key: key.into(),
            value: text.into(),
            expected: expected.into(),
        })
    }

    fn text(&self, key: &str) -> Option<&str> {
        self.settings
            .iter()
            .find(|(known, _)| known == key)
            .map(|(_, value)| value.as_str())
    }
}
