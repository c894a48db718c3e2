//! Python's numbers as exact ones, and back.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyComplex, PyFloat, PyString, PyType};
use pyo3::{Bound, intern};
use subrosa::{BigInt, Rational};

/// The most characters of a value that a message shows.
const LONGEST_EXCERPT: usize = 60;

/// A number as it was given. What a float stands for depends on its use.
pub(crate) enum Number {
    Exact(Rational),
    Float(f64),
}

impl Number {
    /// Reads an integer, a float, a `Fraction`, a `Decimal`, a NumPy scalar or a text such as `1/3`.
    /// The error says why `value` is none, as the rest of a sentence about it.
    pub(crate) fn of(value: &Bound<'_, PyAny>) -> Result<Self, String> {
        let refusal = |reason: &str| format!("is {}, {reason}", excerpt(value));
        if let Ok(float) = value.cast::<PyFloat>() {
            let float = Some(float.value()).filter(|float| float.is_finite());
            return float
                .map(Self::Float)
                .ok_or_else(|| refusal("which is not finite"));
        }
        if let Ok(integer) = value.extract::<i64>() {
            return Ok(Self::Exact(integer.into()));
        }
        if let Some(fraction) = fraction_in(value) {
            return Ok(Self::Exact(fraction));
        }
        if let Ok(truth) = value.extract::<bool>() {
            return Ok(Self::Exact(i64::from(truth).into()));
        }
        let is_text = value.is_instance_of::<PyString>();
        let is_real = value.hasattr("__float__").unwrap_or(false);
        if !is_text && !is_real || value.is_instance_of::<PyComplex>() {
            return Err(refusal("which is not a real number"));
        }
        // A decimal or a narrow float means what it prints, which widening it to `f64` would spoil.
        let text = value.str().map_err(|error| refusal(&error.to_string()))?;
        match text.to_string_lossy().trim().parse::<Rational>() {
            Ok(number) => Ok(Self::Exact(number)),
            Err(error) => Err(refusal(&format!("which is no usable number: {error}"))),
        }
    }

    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Self::Exact(exact) => exact.to_f64(),
            Self::Float(float) => *float,
        }
    }

    pub(crate) fn into_payoff(self) -> Rational {
        match self {
            Self::Exact(exact) => exact,
            Self::Float(float) => Rational::from_payoff(float).expect("a number's float is finite"),
        }
    }
}

/// The value of anything with an integer `numerator` and `denominator`.
fn fraction_in(value: &Bound<'_, PyAny>) -> Option<Rational> {
    let part = |name| {
        let integer: BigInt = value.getattr(name).ok()?.extract().ok()?;
        Some(Rational::from(integer))
    };
    let numerator = part(intern!(value.py(), "numerator"))?;
    let denominator = part(intern!(value.py(), "denominator"))?;
    (!denominator.is_zero()).then(|| numerator / denominator)
}

/// The start of `value`'s `repr`, for a message.
pub(crate) fn excerpt(value: &Bound<'_, PyAny>) -> String {
    let Ok(text) = value.repr() else {
        return "an object with no repr".to_owned();
    };
    subrosa::text::shortened(&text.to_string_lossy(), LONGEST_EXCERPT)
}

/// An exact number that reaches Python as a `fractions.Fraction`.
pub(crate) struct Fraction(pub(crate) Rational);

impl<'py> IntoPyObject<'py> for Fraction {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let class = CLASS.import(py, "fractions", "Fraction")?;
        match self.0.to_i64_pair() {
            Some(pair) => class.call1(pair),
            None => class.call1(self.0.to_big().into_raw()),
        }
    }
}

pub(crate) fn fractions(numbers: Vec<Rational>) -> Vec<Fraction> {
    numbers.into_iter().map(Fraction).collect()
}
