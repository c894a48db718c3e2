//! Text for people, as Subrosa's crates and its program write it. This is not part of the API.

use std::fmt;
use std::time::Duration;

/// A cell longer than this does not widen its column.
const WIDEST_COLUMN: usize = 80;

/// Gives error types a `Debug` that writes their message.
///
/// A `main` that returns an error prints its `Debug` form, and so does `unwrap`.
#[doc(hidden)]
#[macro_export]
macro_rules! debug_as_display {
    ($($error:ty),+ $(,)?) => {$(
        impl ::std::fmt::Debug for $error {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(self, f)
            }
        }
    )+};
}

/// Whether a terminal may act on `c`, or reorder a line for it, or XML forbids it.
pub fn is_unprintable(c: char) -> bool {
    let overrides_direction = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || overrides_direction || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// `text` with its [unprintable](is_unprintable) characters spelled out.
pub fn plain(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) {
            result.extend(c.escape_default());
        } else {
            result.push(c);
        }
    }
    result
}

/// The same JSON, with the unprintable characters that JSON allows in a string escaped too.
pub fn plain_json(json: &str) -> String {
    let mut result = String::with_capacity(json.len());
    for c in json.chars() {
        // JSON has characters below the space only as white space between its tokens.
        if c > ' ' && is_unprintable(c) {
            result += &format!("\\u{:04x}", u32::from(c));
        } else {
            result.push(c);
        }
    }
    result
}

/// Writes a line for each row, with the columns aligned and every cell [`plain`].
///
/// # Errors
///
/// If `out` fails.
pub fn write_table(out: &mut dyn fmt::Write, rows: &[Vec<String>]) -> fmt::Result {
    let mut widths: Vec<usize> = Vec::new();
    for row in rows {
        // A row's last cell may run on, so it does not count.
        let padded = &row[..row.len().saturating_sub(1)];
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(padded) {
            *width = plain(cell).chars().count().clamp(*width, WIDEST_COLUMN);
        }
    }
    for row in rows {
        let mut line = String::new();
        for (cell, &width) in row.iter().zip(&widths) {
            line += &format!("{:<width$}  ", plain(cell));
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// The name of the player of this index, or their number if the game's name for them is blank.
pub fn player_title(name: &str, player: usize) -> String {
    if name.trim().is_empty() {
        format!("Player {}", player.saturating_add(1))
    } else {
        name.to_owned()
    }
}

/// The [title](player_title) of each player.
pub fn player_titles(names: &[String]) -> Vec<String> {
    let names = names.iter().enumerate();
    names
        .map(|(player, name)| player_title(name, player))
        .collect()
}

/// The label of the action of this index, with its number if the label is blank or `is_repeated`.
pub fn action_title(label: &str, action: usize, is_repeated: bool) -> String {
    if is_repeated || label.trim().is_empty() {
        format!("{label} #{}", action.saturating_add(1))
            .trim()
            .to_owned()
    } else {
        label.to_owned()
    }
}

/// `text`, or if it has more than `longest` characters, that many and an ellipsis.
pub fn shortened(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// `information set "2" (holding the low card) of Dealer`.
pub fn describe_infoset(player: &str, label: &str, name: Option<&str>) -> String {
    let name = name.map_or_else(String::new, |name| format!(" ({})", plain(name)));
    format!("information set {label:?}{name} of {}", plain(player))
}

/// A value, to seven places or seven figures.
pub fn decimal(value: f64) -> String {
    if !value.is_finite() {
        "past 1e308".to_owned()
    } else if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        // Adding zero turns -0 into 0.
        format!("{:.7}", value + 0.0)
    } else {
        format!("{value:.6e}")
    }
}

/// A gap or an error, whose size matters more than its digits.
pub fn rough(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else {
        format!("{value:.2e}")
    }
}

/// `1.50 s`, `0.25 ms`.
pub fn seconds(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds => format!("{:.2} ms", seconds * 1e3),
    }
}

/// `2,000`.
pub fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let mut result = String::new();
    for (position, digit) in digits.chars().enumerate() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            result.push(',');
        }
        result.push(digit);
    }
    result
}

/// `1 pivot`, `2,000 pivots`.
pub fn counted(count: u64, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", grouped(count))
}
