//! The JSON of a solution file. Unknown fields are ignored, so later releases can add some.

use std::io::{self, Write};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use subrosa_core::Rational;
use subrosa_core::text::plain_json;

use super::{InfosetEntry, Solution, SolutionError, csv};

const FORMAT: &str = "subrosa-solution";
pub(super) const VERSION: u64 = 1;

/// The fields of the file, which `docs/formats.md` describes.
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
    pub(super) exact_values: Option<Vec<Rational>>,
    pub(super) nash_conv: Option<f64>,
    pub(super) equilibrium: Option<bool>,
    pub(super) iterations: Option<u64>,
    pub(super) seconds: Seconds,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) refinement: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) subgame_perfect: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) values_against: Option<Vec<Option<f64>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) exact_values_against: Option<Vec<Rational>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) lambda: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) stop: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) target: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) resumed_from: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) nodes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) infosets: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) constant_sum: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) fixed_infosets: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) partial: bool,
    /// It is written apart from the rest, with a line for each information set.
    #[serde(skip_serializing)]
    pub(super) strategy: Option<Vec<InfosetEntry>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Seconds {
    pub(super) compile: f64,
    pub(super) solve: f64,
}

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
        if text.starts_with(csv::HEADER) {
            let reason = "it is the CSV table of one, which cannot be read back; save it as JSON";
            return Err(SolutionError::Malformed(reason.to_owned()));
        }
        let malformed = |error: serde_json::Error| SolutionError::Malformed(error.to_string());
        // The version is read first, since a later one may give the other fields other shapes.
        let header: Header = serde_json::from_str(text).map_err(malformed)?;
        check_header(&header.format, header.version)?;
        serde_json::from_str(text).map_err(malformed)
    }

    pub(super) fn write(&self, out: &mut dyn Write, with_strategy: bool) -> io::Result<()> {
        let summary = plain_json(&serde_json::to_string_pretty(self)?);
        let Some(strategy) = self.strategy.as_ref().filter(|_| with_strategy) else {
            writeln!(out, "{summary}")?;
            return out.flush();
        };
        let unclosed = summary.strip_suffix("\n}").unwrap_or(&summary);
        write!(out, "{unclosed},\n  \"strategy\": [")?;
        for (position, entry) in strategy.iter().enumerate() {
            let comma = if position == 0 { "" } else { "," };
            let entry = plain_json(&serde_json::to_string(entry)?);
            write!(out, "{comma}\n    {entry}")?;
        }
        writeln!(out, "\n  ]\n}}")?;
        out.flush()
    }
}

fn check_header(format: &str, version: u64) -> Result<(), SolutionError> {
    if format != FORMAT {
        let reason = format!("its format is {format:?}, not {FORMAT:?}");
        return Err(SolutionError::Malformed(reason));
    }
    if version != VERSION {
        return Err(SolutionError::UnknownVersion(version));
    }
    Ok(())
}

/// Serializes as the object that a solution file holds, for a self-describing format such as JSON.
impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Whole<'d> {
            #[serde(flatten)]
            summary: &'d Document,
            #[serde(skip_serializing_if = "Option::is_none")]
            strategy: Option<&'d [InfosetEntry]>,
        }
        let whole = Whole {
            summary: &self.document,
            strategy: self.document.strategy.as_deref(),
        };
        whole.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Solution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let document = Document::deserialize(deserializer)?;
        check_header(&document.format, document.version).map_err(D::Error::custom)?;
        Ok(Self::stated(document))
    }
}
