//! The search agents' names and keys.

use subrosa_core::spec::{Spec, SpecError, UnknownName, normalize};
use subrosa_core::{Drawable, Maker};
use subrosa_search::{Search, Settings, Variant};

use super::AgentError;

pub(super) const SO_KEYS: &[&str] = &[
    "iterations",
    "time",
    "exploration",
    "paired",
    "horizon",
    "preset",
];
pub(super) const MO_KEYS: &[&str] = &["iterations", "time", "exploration", "paired", "horizon"];
pub(super) const MT_KEYS: &[&str] = &[
    "iterations",
    "time",
    "exploration",
    "paired",
    "horizon",
    "trust",
];

/// The variant that an agent's name stands for, if it is a general search.
pub(super) fn variant(spec: &Spec) -> Option<Variant> {
    match &*normalize(spec.name()) {
        "so-ismcts" => Some(Variant::SingleObserver),
        "mo-ismcts" => Some(Variant::MultipleObserver),
        "mt-ismcts" => Some(Variant::ManyTrees),
        _ => None,
    }
}

/// The search that `spec` names, if it names one.
///
/// A run's limits are not passed on: they would change the moves, and are not part of the
/// experiment.
pub(super) fn searcher<G>(spec: &Spec) -> Result<Option<Maker<G>>, AgentError>
where
    G: Drawable<Action: Send + Sync> + 'static,
{
    let Some(variant) = variant(spec) else {
        return Ok(None);
    };
    let preset = match spec.value::<String>("preset", "a word")?.as_deref() {
        None => Settings::new(variant),
        Some(name) if normalize(name) == "reinhardt" => Settings::reinhardt(),
        Some(other) => {
            return Err(SpecError::from(UnknownName::new("preset", other, ["reinhardt"])).into());
        }
    };
    let search = Search::new(settings(spec, preset)?)?;
    Ok(Some(Maker::cloning(search)))
}

/// `settings` with the changes that `spec` asks for.
pub(super) fn settings(spec: &Spec, mut settings: Settings) -> Result<Settings, SpecError> {
    if let Some(iterations) = spec.value("iterations", "a whole number")? {
        settings = settings.iterations(iterations);
    }
    if let Some(time) = spec.value::<humantime::Duration>("time", "a time such as 50ms")? {
        settings = settings.time_limit(time.into());
    }
    if let Some(exploration) = spec.value("exploration", "a number")? {
        settings = settings.exploration(exploration);
    }
    if let Some(paired) = spec.value("paired", "true or false")? {
        settings = settings.paired(paired);
    }
    if let Some(horizon) = spec.value("horizon", "a whole number")? {
        settings = settings.horizon(horizon);
    }
    if let Some(trust) = spec.value("trust", "a number")? {
        settings = settings.trust(trust);
    }
    Ok(settings)
}
