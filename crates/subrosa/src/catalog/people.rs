//! The keys of the agents that go by a model of people.

use subrosa_advice::{AdviceError, Adviser, Humanlike, Model};
use subrosa_core::spec::{Spec, normalize};
use subrosa_core::{Agent, Maker, Observed};

use super::AgentError;

/// The model that the `model` key names, or else the built-in one.
fn model(spec: &Spec) -> Result<Model, AgentError> {
    let Some(path) = spec.value::<String>("model", "a path")? else {
        return Ok(Model::built_in());
    };
    Model::open(&path).map_err(|error| match error {
        AdviceError::Io(error) => {
            let named = std::io::Error::new(error.kind(), format!("{path}: {error}"));
            AdviceError::Io(named).into()
        }
        other => other.into(),
    })
}

/// The model by which an agent plays, or the agent that it imitates, if that can be read.
pub(super) fn played_model(spec: &Spec) -> Option<Model> {
    let mut spec = spec.clone();
    while let Ok(Some(imitated)) = spec.value::<String>("imitate", "an agent") {
        spec = imitated.parse().ok()?;
    }
    let has_one = matches!(&*normalize(spec.name()), "humanlike" | "adviser");
    has_one.then(|| model(&spec).ok())?
}

pub(super) fn humanlike<G: Observed>(spec: &Spec) -> Result<Maker<G>, AgentError>
where
    Humanlike: Agent<G>,
{
    Ok(Maker::cloning(Humanlike::new(model(spec)?)))
}

pub(super) fn adviser<G: Observed>(spec: &Spec) -> Result<Maker<G>, AgentError>
where
    Adviser: Agent<G>,
{
    let mut adviser = Adviser::new(model(spec)?);
    if let Some(iterations) = spec.value("iterations", "a whole number")? {
        adviser = adviser.iterations(iterations);
    }
    adviser.check()?;
    Ok(Maker::cloning(adviser))
}
