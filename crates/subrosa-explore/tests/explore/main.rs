//! Tests of `subrosa-explore` through its public API. The program's tests open pages in a browser.

mod pages;
mod plots;

/// Markup, a terminal's commands, and characters that XML forbids.
const HOSTILE: &str = "</text></script>]]>&<b>\"\0\u{1b}\u{9b}\u{202e}\u{fffe}\u{ffff}";
