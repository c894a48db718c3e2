//! Text of the form `name[:key=value,...]`, by which games and agents are named.

use std::fmt::{self, Display};
use std::str::FromStr;

/// A name and its settings, such as `resistance:players=7,prune=true`.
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
        let typed: String = given.to_lowercase().chars().take(64).collect();
        let likeness = |word: &str| {
            let edits = strsim::normalized_damerau_levenshtein(&typed, word);
            let part = typed.len() >= 3 && (word.contains(&typed) || typed.contains(word));
            if part { edits.max(0.5) } else { edits }
        };
        let scored = known.iter().rev().map(|word| (likeness(word), word));
        let nearest = scored
            .filter(|(score, _)| *score >= 0.5)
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
        self.settings
            .iter()
            .enumerate()
            .try_for_each(|(index, (key, value))| {
                write!(f, "{}{key}={value}", if index == 0 { ':' } else { ',' })
            })
    }
}

impl FromStr for Spec {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        let (name, rest) = text.split_once(':').unwrap_or((text, ""));
        let mut spec = Self {
            name: name.trim().to_owned(),
            settings: Vec::new(),
        };
        for setting in rest
            .split(',')
            .map(str::trim)
            .filter(|setting| !setting.is_empty())
        {
            let (key, value) = match setting.split_once('=') {
                Some((key, value)) if !key.is_empty() => (key.trim(), value.trim()),
                _ => return Err(SpecError::Malformed(setting.to_owned())),
            };
            if spec.text(key).is_some() {
                return Err(SpecError::RepeatedKey(key.to_owned()));
            }
            spec.settings.push((key.to_owned(), value.to_owned()));
        }
        Ok(spec)
    }
}

/// Splits `a,b:x=1,y=2,c` into `a`, `b:x=1,y=2` and `c`: a word with `=` and no `:` continues the
/// one before it.
pub fn split_list(text: &str) -> Vec<String> {
    let mut specs: Vec<String> = Vec::new();
    for word in text
        .split(',')
        .map(str::trim)
        .filter(|word| !word.is_empty())
    {
        match specs.last_mut() {
            Some(last) if word.contains('=') && !word.contains(':') => {
                *last += &format!("{}{word}", if last.contains(':') { ',' } else { ':' })
            }
            _ => specs.push(word.to_owned()),
        }
    }
    specs
}

impl Spec {
    /// The part before the colon.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same with `key` set to `value`.
    #[must_use]
    pub fn with(mut self, key: &str, value: impl Display) -> Self {
        match self.settings.iter_mut().find(|(known, _)| known == key) {
            Some(setting) => setting.1 = value.to_string(),
            None => self.settings.push((key.to_owned(), value.to_string())),
        }
        self
    }

    /// Refuses any key that is not in `known`.
    pub fn check_keys(&self, known: &[&str]) -> Result<(), SpecError> {
        match self
            .settings
            .iter()
            .find(|(key, _)| !known.contains(&key.as_str()))
        {
            Some((key, _)) => Err(UnknownName::new("key", key, known.iter().copied()).into()),
            None => Ok(()),
        }
    }

    /// The value of `key`, if it is given. `expected` describes a good one, for the error.
    pub fn value<T: FromStr>(&self, key: &str, expected: &str) -> Result<Option<T>, SpecError> {
        self.read(key, expected, |text| text.parse().ok())
    }

    /// The value of `key` as a list joined by hyphens, such as `2-3-2`. `none` is the empty list.
    pub fn list<T: FromStr>(&self, key: &str, expected: &str) -> Result<Option<Vec<T>>, SpecError> {
        self.read(key, expected, |text| match text {
            "" | "none" => Some(Vec::new()),
            _ => text.split('-').map(|item| item.parse().ok()).collect(),
        })
    }

    fn read<T>(
        &self,
        key: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, SpecError> {
        let bad = |value: &str| SpecError::BadValue {
            key: key.into(),
            value: value.into(),
            expected: expected.into(),
        };
        self.text(key)
            .map(|text| parse(text).ok_or_else(|| bad(text)))
            .transpose()
    }

    fn text(&self, key: &str) -> Option<&str> {
        self.settings
            .iter()
            .find(|(known, _)| known == key)
            .map(|(_, value)| value.as_str())
    }
}
