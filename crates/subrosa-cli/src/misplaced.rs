//! A game's keys that were typed as flags, as in `resistance --players 6`.

use subrosa::catalog::built_in;
use subrosa::spec::{Spec, normalize};

use crate::failure::Failure;

/// The refusal that shows the game as it should be typed, if the `unknown` word among `words`, the
/// program's arguments, is one of its keys.
pub(crate) fn keys_as_flags(words: &[String], unknown: &str) -> Option<Failure> {
    let (mut spec, game) = words.iter().find_map(|word| {
        let spec: Spec = word.parse().ok()?;
        let game = built_in()
            .iter()
            .find(|game| game.name == normalize(spec.name()))?;
        Some((spec, game))
    })?;
    let key_of = |word: &str| {
        let is_setting = word.starts_with("--") || word.contains('=');
        let name = normalize(word.trim_start_matches('-').split('=').next()?);
        let key = game
            .keys
            .iter()
            .find(|key| is_setting && key.name == name)?;
        Some(key.name)
    };
    let first = key_of(unknown)?;
    for (position, word) in words.iter().enumerate() {
        let Some(key) = key_of(word) else {
            continue;
        };
        let next = words.get(position + 1).map(String::as_str);
        let next = next.filter(|next| !next.starts_with('-') && !next.contains('='));
        let value = word.split_once('=').map(|(_, value)| value).or(next);
        spec = spec.with(key, value.unwrap_or("true").replace(',', "-"));
    }
    let message = format!("{first} is a key of {}, and goes after its name", game.name);
    Some(Failure::refusal(message).hint(format!("write the game as {spec}")))
}
