//! The JSON of a solution file. Unknown fields are ignored, so later releases can add some.

use std::fmt;
use std::io::{self, Write};

use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use subrosa_core::Rational;

use super::SolutionError;

const FORMAT: &str = "subrosa-solution";
pub(super) const VERSION: u64 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Document {
    pub(super) format: String,
    pub(super) version: u64,
    pub(super) game: String,
    pub(super) fingerprint: Option<String>,
    pub(super) solver: String,
    pub(super) players: Vec<String>,
    /// An exact value can be past the range of a float.
    pub(super) values: Option<Vec<Option<f64>>>,
    pub(super) exact_values: Option<Vec<Fraction>>,
    pub(super) nash_conv: Option<f64>,
    pub(super) iterations: Option<u64>,
    pub(super) seconds: Seconds,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) stop: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) partial: bool,
    #[serde(skip_serializing)]
    pub(super) strategy: Option<Vec<InfosetRecord>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Seconds {
    pub(super) compile: f64,
    pub(super) solve: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct InfosetRecord {
    pub(super) player: usize,
    pub(super) infoset: String,
    pub(super) actions: Vec<ActionRecord>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ActionRecord {
    pub(super) index: usize,
    #[serde(default)]
    pub(super) label: String,
    pub(super) probability: Probability,
}

/// A string if it is exact, and a number if not.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Probability {
    Exact(Rational),
    Float(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fraction(pub(super) Rational);

impl Document {
    pub(super) fn new(players: Vec<String>) -> Self {
        Self {
            format: FORMAT.to_owned(),
            version: VERSION,
            players,
            ..Self::default()
        }
    }

    pub(super) fn parse(text: &str) -> Result<Self, SolutionError> {
        #[derive(Deserialize)]
        #[serde(expecting = "a JSON object")]
        struct Header {
            format: String,
            version: u64,
        }
        let malformed = |error: serde_json::Error| SolutionError::Malformed(error.to_string());
        // The version is read first, since a later one may give the other fields other shapes.
        match serde_json::from_str(text).map_err(malformed)? {
            Header { format, .. } if format != FORMAT => Err(SolutionError::Malformed(format!(
                "its format is {format:?}, not {FORMAT:?}"
            ))),
            Header {
                version: VERSION, ..
            } => serde_json::from_str(text).map_err(malformed),
            Header { version, .. } => Err(SolutionError::UnknownVersion(version)),
        }
    }

    pub(super) fn write(&self, out: &mut dyn Write, with_strategy: bool) -> io::Result<()> {
        let summary = serde_json::to_string_pretty(self)?;
        let Some(strategy) = self.strategy.as_ref().filter(|_| with_strategy) else {
            return writeln!(out, "{summary}").and_then(|()| out.flush());
        };
        write!(
            out,
            "{},\n  \"strategy\": [",
            summary.strip_suffix("\n}").unwrap_or(&summary)
        )?;
        for (position, record) in strategy.iter().enumerate() {
            write!(
                out,
                "{}\n    {}",
                if position == 0 { "" } else { "," },
                serde_json::to_string(record)?
            )?;
        }
        writeln!(out, "\n  ]\n}}").and_then(|()| out.flush())
    }
}

impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Fraction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map(Self)
            .map_err(D::Error::custom)
    }
}

impl Serialize for Probability {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Exact(exact) => serializer.collect_str(exact),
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
