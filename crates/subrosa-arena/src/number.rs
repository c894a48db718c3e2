//! Exact payoffs in JSON: a whole number as a number, and any other as text, such as `"1/3"`.

use std::fmt;

use serde::de::{self, Visitor};
use serde::{Deserializer, Serializer};
use subrosa_core::Rational;

/// Many readers of JSON hold numbers as floats, which are exact only up to this.
const LARGEST_WHOLE: u64 = 1 << 53;

pub(crate) fn serialize<S: Serializer>(number: &Rational, out: S) -> Result<S::Ok, S::Error> {
    match number.to_i64_pair() {
        Some((whole, 1)) if out.is_human_readable() && whole.unsigned_abs() <= LARGEST_WHOLE => {
            out.serialize_i64(whole)
        }
        _ => out.collect_str(number),
    }
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Rational, D::Error> {
    if input.is_human_readable() {
        input.deserialize_any(NumberVisitor)
    } else {
        input.deserialize_str(NumberVisitor)
    }
}

struct NumberVisitor;

impl Visitor<'_> for NumberVisitor {
    type Value = Rational;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or a fraction such as \"1/3\"")
    }

    fn visit_i64<E: de::Error>(self, whole: i64) -> Result<Rational, E> {
        Ok(whole.into())
    }

    fn visit_u64<E: de::Error>(self, whole: u64) -> Result<Rational, E> {
        Ok(whole.into())
    }

    /// By way of its shortest decimal, so that 0.1 is a tenth.
    fn visit_f64<E: de::Error>(self, float: f64) -> Result<Rational, E> {
        self.visit_str(&float.to_string())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Rational, E> {
        text.parse().map_err(E::custom)
    }
}

/// The same for a payoff that may be absent.
pub(crate) mod optional {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use subrosa_core::Rational;

    #[derive(Serialize, Deserialize)]
    #[serde(transparent)]
    struct Number(#[serde(with = "super")] Rational);

    pub(crate) fn serialize<S: Serializer>(
        number: &Option<Rational>,
        out: S,
    ) -> Result<S::Ok, S::Error> {
        number.clone().map(Number).serialize(out)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        input: D,
    ) -> Result<Option<Rational>, D::Error> {
        Ok(Option::deserialize(input)?.map(|Number(number)| number))
    }
}
