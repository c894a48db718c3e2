//! From the values of flags to the settings of library calls.

use std::time::Duration;

/// Reads `30s`, `2m`, `1h 30m`, or a bare number of seconds.
pub(crate) fn duration(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string()),
        Err(_) => humantime::parse_duration(text).map_err(|error| error.to_string()),
    }
}

/// Reads a NashConv to stop at.
pub(crate) fn target(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|target: &f64| target.is_finite() && *target > 0.0)
        .ok_or("expected a NashConv above 0, such as 1e-5")
}

/// Reads `1000000`, `1_000_000` or `1e6`.
pub(crate) fn count(text: &str) -> Result<u64, String> {
    let exact = text.replace('_', "").parse::<subrosa::Rational>();
    exact
        .ok()
        .and_then(|count| count.to_string().parse().ok())
        .ok_or_else(|| "expected a whole number, 0 or more".to_owned())
}

/// Reads the λ of a quantal response.
pub(crate) fn lambda(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|lambda: &f64| lambda.is_finite() && *lambda >= 0.0)
        .ok_or("expected a finite number, 0 or more")
}

/// Calls `setter` if its flag was given.
pub(crate) fn set<S, T>(settings: S, setter: fn(S, T) -> S, value: Option<T>) -> S {
    match value {
        Some(value) => setter(settings, value),
        None => settings,
    }
}
