//! Keyword arguments, read and checked as the program reads its flags.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use bytesize::ByteSize;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyComplex, PyDelta, PyDict, PyString};
use subrosa::Limits;
use subrosa::spec::UnknownName;

use crate::errors::OptionError;
use crate::numbers::{Number, excerpt};

/// A call's keywords. One that is `None` counts as left out.
pub(crate) struct Options<'py> {
    given: Bound<'py, PyDict>,
    /// The names that the call has asked for.
    known: Vec<&'static str>,
}

impl<'py> Options<'py> {
    pub(crate) fn new(given: Bound<'py, PyDict>) -> Self {
        Self {
            given,
            known: Vec::new(),
        }
    }

    pub(crate) fn any(&mut self, name: &'static str) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.known.push(name);
        Ok(self.given.get_item(name)?.filter(|value| !value.is_none()))
    }

    /// Refuses a keyword that the call has not asked for.
    pub(crate) fn finish(self) -> PyResult<()> {
        for name in self.given.keys() {
            let name = name.to_string();
            if !self.known.contains(&name.as_str()) {
                let unknown = UnknownName::new("keyword", &name, self.known.iter().copied());
                return Err(PyTypeError::new_err(unknown.to_string()));
            }
        }
        Ok(())
    }

    /// The keyword's value as `read` takes it, or an error that says what was `expected`: a
    /// `TypeError` unless the value `is_of_kind`, and otherwise an `OptionError`.
    pub(crate) fn read<T>(
        &mut self,
        name: &'static str,
        expected: &str,
        is_of_kind: fn(&Bound<'py, PyAny>) -> bool,
        read: impl FnOnce(&Bound<'py, PyAny>) -> Option<T>,
    ) -> PyResult<Option<T>> {
        let Some(value) = self.any(name)? else {
            return Ok(None);
        };
        let message = || refusal(name, expected, &value);
        if !is_of_kind(&value) {
            return Err(PyTypeError::new_err(message()));
        }
        read(&value)
            .map(Some)
            .ok_or_else(|| OptionError::new_err(message()))
    }

    /// As [`read`](Self::read), where every value of the right kind is good.
    pub(crate) fn typed<T>(
        &mut self,
        name: &'static str,
        expected: &str,
        read: impl FnOnce(&Bound<'py, PyAny>) -> Option<T>,
    ) -> PyResult<Option<T>> {
        let Some(value) = self.any(name)? else {
            return Ok(None);
        };
        read(&value)
            .map(Some)
            .ok_or_else(|| PyTypeError::new_err(refusal(name, expected, &value)))
    }

    pub(crate) fn flag(&mut self, name: &'static str) -> PyResult<Option<bool>> {
        self.typed(name, "True or False", |value| value.extract().ok())
    }

    /// A whole number, which may be written `1e6`.
    pub(crate) fn count(&mut self, name: &'static str) -> PyResult<Option<u64>> {
        self.read(name, "a whole number, 0 or more", is_number, whole_number)
    }

    pub(crate) fn target(&mut self) -> PyResult<Option<f64>> {
        self.read(
            "target",
            "a NashConv above 0, such as 1e-5",
            is_number,
            |value| real_number(value).filter(|&target| target > 0.0),
        )
    }

    pub(crate) fn lambda(&mut self) -> PyResult<Option<f64>> {
        self.read(
            "lambda_",
            "a finite number, 0 or more",
            is_number,
            |value| real_number(value).filter(|&lambda| lambda >= 0.0),
        )
    }

    pub(crate) fn duration(&mut self, name: &'static str) -> PyResult<Option<Duration>> {
        let expected = "a number of seconds, a timedelta or a text such as '5m'";
        self.read(name, expected, is_duration, |value| {
            match real_number(value) {
                Some(seconds) => Duration::try_from_secs_f64(seconds).ok(),
                None => match value.extract::<String>() {
                    Ok(text) => humantime::parse_duration(&text).ok(),
                    Err(_) => value.extract().ok(),
                },
            }
        })
    }

    pub(crate) fn path(&mut self, name: &'static str) -> PyResult<Option<PathBuf>> {
        self.typed(name, "a path", |value| value.extract().ok())
    }

    /// A name that the library knows, such as a solver's.
    pub(crate) fn word<T: FromStr<Err: Display>>(
        &mut self,
        name: &'static str,
    ) -> PyResult<Option<T>> {
        let word = self.typed(name, "a name", |value| value.extract::<String>().ok())?;
        word.as_deref().map(parse).transpose()
    }

    /// The limits that were given, and for the rest those in `usual`.
    pub(crate) fn limits(&mut self, usual: Limits) -> PyResult<Limits> {
        let expected = "a number of bytes, or a text such as '4GiB'";
        let memory = self.read("max_memory", expected, is_size, |value| {
            let as_text = || value.cast::<PyString>().ok()?.to_str().ok()?.parse().ok();
            whole_number(value).or_else(|| as_text().map(|size: ByteSize| size.as_u64()))
        })?;
        let limits = set(usual, Limits::memory, memory);
        let limits = set(limits, Limits::nodes, self.count("max_nodes")?);
        let limits = set(limits, Limits::depth, self.count("max_depth")?);
        Ok(set(limits, Limits::digits, self.count("max_digits")?))
    }
}

/// Calls a builder's `setter`, if its keyword was given.
pub(crate) fn set<B, T>(builder: B, setter: fn(B, T) -> B, value: Option<T>) -> B {
    match value {
        Some(value) => setter(builder, value),
        None => builder,
    }
}

pub(crate) fn parse<T: FromStr<Err: Display>>(word: &str) -> PyResult<T> {
    word.parse()
        .map_err(|error: T::Err| OptionError::new_err(error.to_string()))
}

fn refusal(name: &str, expected: &str, value: &Bound<'_, PyAny>) -> String {
    format!("{name} must be {expected}, not {}", excerpt(value))
}

pub(crate) fn is_text(value: &Bound<'_, PyAny>) -> bool {
    value.is_instance_of::<PyString>()
}

/// `True` is a number to Python, but as an option's value it is a slip.
fn is_number(value: &Bound<'_, PyAny>) -> bool {
    value.hasattr("__float__").unwrap_or(false)
        && !value.is_instance_of::<PyBool>()
        && !value.is_instance_of::<PyComplex>()
}

fn is_size(value: &Bound<'_, PyAny>) -> bool {
    is_number(value) || is_text(value)
}

fn is_duration(value: &Bound<'_, PyAny>) -> bool {
    is_number(value) || is_text(value) || value.is_instance_of::<PyDelta>()
}

fn real_number(value: &Bound<'_, PyAny>) -> Option<f64> {
    Some(Number::of(value).ok()?.to_f64()).filter(|number| number.is_finite())
}

fn whole_number(value: &Bound<'_, PyAny>) -> Option<u64> {
    Number::of(value)
        .ok()?
        .into_payoff()
        .to_string()
        .parse()
        .ok()
}
