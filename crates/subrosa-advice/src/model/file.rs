//! A model as a file.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde::Deserialize;
use serde_json::json;
use subrosa_core::spec::UnknownName;
use subrosa_core::text::plain_json;
use subrosa_core::{Fingerprint, Limits, replace_file};
use subrosa_formats::text::{decode, max_bytes, read_bytes};

use super::{Habit, Layout, Model, Weights};
use crate::AdviceError;
use crate::error::{json_reason, shortened};

const FORMAT: &str = "subrosa-model";
const VERSION: u64 = 1;
/// A file may have a quarter of this, which is a hundred times the built-in one.
const MEMORY: u64 = 16 << 20;
const LARGEST_WEIGHT: f64 = 100.0;
const LARGEST_TRUST: f64 = 2.0;

#[derive(Deserialize)]
#[serde(expecting = "an object with a format and a version")]
struct Header {
    format: String,
    version: u64,
}

#[derive(Deserialize)]
struct Stored {
    #[serde(default)]
    credit: String,
    habits: BTreeMap<String, StoredHabit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredHabit {
    trust: f64,
    roles: Vec<String>,
    weights: BTreeMap<String, Vec<f64>>,
}

impl Model {
    /// Reads the file at `path`.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse), and if it cannot be read or has over 4 MiB.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, AdviceError> {
        let limits = Limits::new().memory(MEMORY);
        let bytes = read_bytes(path.as_ref(), limits)?;
        Self::parse(bytes.ok_or(AdviceError::FileTooLarge(max_bytes(limits)))?)
    }

    /// Reads the contents of a file. A habit or a feature that it leaves out has weights of 0.
    ///
    /// # Errors
    ///
    /// If it is not a model, is of a later version, or has an unknown name or a number out of range.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self, AdviceError> {
        let (text, _) = decode(contents.as_ref());
        from_json(&text).map_err(AdviceError::Model)
    }

    /// Writes it as JSON.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(self.to_json().as_bytes())
    }

    /// Writes it to `path`.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. An earlier one is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        replace_file(path.as_ref(), |out| self.write(out))
    }

    /// A digest of its numbers, which ties an arena's records to it.
    pub fn fingerprint(&self) -> Fingerprint {
        let mut bytes = Vec::new();
        for weights in &self.0.habits {
            for number in weights.values.iter().chain([&weights.trust]) {
                bytes.extend(number.to_le_bytes());
            }
        }
        Fingerprint::of_bytes(&bytes)
    }

    fn to_json(&self) -> String {
        let credit = plain_json(&json!(self.credit()).to_string());
        let habit = |habit: &Habit| habit_to_json(habit.layout(), self.weights(*habit));
        let habits: Vec<String> = Habit::ALL.iter().map(habit).collect();
        format!(
            "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"credit\": {credit},\n  \
             \"habits\": {{\n{}\n  }}\n}}\n",
            habits.join(",\n")
        )
    }
}

/// A table with a line for each feature, and a column for each role.
fn habit_to_json(layout: Layout, weights: &Weights) -> String {
    let longest = layout.features().map(str::len).max().unwrap_or(0);
    let mut rows = Vec::new();
    for (index, feature) in layout.features().enumerate() {
        let by_role = weights.values[index..].iter().step_by(layout.width());
        let cells: Vec<String> = by_role.map(|weight| format!("{weight:>6}")).collect();
        let gap = " ".repeat(longest - feature.len());
        let cells = cells.join(", ");
        rows.push(format!("        {}: {gap}[{cells}]", json!(feature)));
    }
    format!(
        "    {}: {{\n      \"trust\": {},\n      \"roles\": {},\n      \"weights\": {{\n{}\n      \
         }}\n    }}",
        json!(layout.name),
        weights.trust,
        json!(layout.roles),
        rows.join(",\n")
    )
}

fn from_json(text: &str) -> Result<Model, String> {
    let header: Header = serde_json::from_str(text).map_err(|error| json_reason(&error))?;
    if header.format != FORMAT {
        let format = shortened(&header.format);
        return Err(format!("its format is {format:?}, and not {FORMAT:?}"));
    }
    if header.version != VERSION {
        return Err(format!(
            "its version is {}, and this release reads version {VERSION}",
            header.version
        ));
    }
    let stored: Stored = serde_json::from_str(text).map_err(|error| json_reason(&error))?;
    let mut model = Model::blank();
    model.set_credit(stored.credit);
    for (name, stored) in &stored.habits {
        let names = Habit::ALL.map(|habit| habit.layout().name);
        let Some(index) = names.iter().position(|known| known == name) else {
            return Err(UnknownName::new("habit", &shortened(name), names).to_string());
        };
        let habit = Habit::ALL[index];
        fill(habit.layout(), stored, model.weights_mut(habit))
            .map_err(|reason| format!("{name}: {reason}"))?;
    }
    Ok(model)
}

fn fill(layout: Layout, stored: &StoredHabit, weights: &mut Weights) -> Result<(), String> {
    if stored.roles != layout.roles {
        return Err(format!("the roles must be {:?}", layout.roles));
    }
    if !(0.0..=LARGEST_TRUST).contains(&stored.trust) {
        return Err(format!("trust must be from 0 to {LARGEST_TRUST}"));
    }
    weights.trust = stored.trust;
    for (feature, by_role) in &stored.weights {
        let Some(index) = layout.features().position(|known| known == feature) else {
            let feature = shortened(feature);
            return Err(UnknownName::new("feature", &feature, layout.features()).to_string());
        };
        let is_too_large = by_role.iter().any(|weight| weight.abs() > LARGEST_WEIGHT);
        if by_role.len() != layout.roles.len() || is_too_large {
            return Err(format!(
                "{feature:?} needs a weight for each of {} roles, none above {LARGEST_WEIGHT} in size",
                layout.roles.len()
            ));
        }
        for (role, &weight) in by_role.iter().enumerate() {
            weights.values[role * layout.width() + index] = weight;
        }
    }
    Ok(())
}
