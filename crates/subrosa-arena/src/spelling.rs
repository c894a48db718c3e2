//! One spelling for the many ways to type a name, so that statistics are not split among them.

use std::borrow::Cow;

use subrosa_core::spec::normalize;

/// The keys whose values are paths, in which case matters.
const PATH_KEYS: [&str; 4] = ["file", "weights", "cache", "model"];

/// `name[:key=value,...]` with each word [normalized](normalize). It is shared by Subrosa's crates,
/// and is not part of the API.
///
/// Paths, values that start with a digit and the spaces between words stay as they are. So a name
/// that an earlier release took is unchanged, and its records resume.
pub fn usual_spelling(name: &str) -> Cow<'_, str> {
    let is_plain = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b':' | b'=' | b',');
    if name.bytes().all(is_plain) {
        return Cow::Borrowed(name);
    }
    let mut spelled = String::with_capacity(name.len());
    let mut in_path = false;
    for setting in name.split_inclusive(',') {
        // A comma ends a path only if another setting follows it.
        in_path &= !setting.contains('=');
        for part in setting.split_inclusive([':', '=']) {
            if in_path || part.trim_start().starts_with(|c: char| c.is_ascii_digit()) {
                spelled += part;
                continue;
            }
            let word = part.trim_end_matches([',', ':', '=']).trim();
            let usual = normalize(word);
            in_path = part.ends_with('=') && PATH_KEYS.contains(&&*usual);
            spelled += &part.replacen(word, &usual, 1);
        }
    }
    Cow::Owned(spelled)
}
