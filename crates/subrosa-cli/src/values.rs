//! Parsers for the values of flags that several commands have.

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
