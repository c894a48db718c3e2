//! Networks as a safetensors file. `docs/formats.md` has the layout.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::{Deserialize, Serialize};
use subrosa_core::{Fingerprint, replace_file};

use crate::network::{Layer, Network, SHAPES, Weights};
use crate::situation::STAGES;
use crate::{DeepRoleError, Fit, Networks, Recipe, Stage};

pub(crate) const FILE_NAME: &str = "weights.safetensors";
const FORMAT: &str = "subrosa-deeprole";
const VERSION: u64 = 1;
/// The description is one entry of the metadata, since several would be written in no fixed order.
const KEY: &str = "subrosa";
const LARGEST_FILE: u64 = 16 << 20;

#[derive(Serialize, Deserialize)]
struct Description {
    format: String,
    version: u64,
    /// The stages that have a network.
    stages: usize,
    recipe: Option<Recipe>,
    fits: Vec<Fit>,
    /// Of the tensors' bytes, in the order of training.
    sha256: String,
}

/// The name and shape of each tensor of the first so many stages.
fn tensors(stages: usize) -> impl Iterator<Item = (String, Vec<usize>)> {
    let layer = |stage: Stage, (layer, shape): (usize, [usize; 2])| {
        [
            (format!("{stage}.{layer}.weight"), shape.to_vec()),
            (format!("{stage}.{layer}.bias"), vec![shape[0]]),
        ]
    };
    Stage::all().take(stages).flat_map(move |stage| {
        SHAPES
            .into_iter()
            .enumerate()
            .flat_map(move |shape| layer(stage, shape))
    })
}

impl Weights {
    fn data(&self) -> Vec<Vec<u8>> {
        let parts = self
            .networks
            .iter()
            .flat_map(|network| &network.0)
            .flat_map(|layer| [&layer.weights, &layer.biases]);
        parts
            .map(|floats| {
                floats
                    .iter()
                    .flat_map(|float| float.to_le_bytes())
                    .collect()
            })
            .collect()
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of_bytes(&self.data().concat())
    }

    pub(crate) fn to_bytes(&self) -> std::io::Result<Vec<u8>> {
        let (stages, data) = (self.networks.len(), self.data());
        let description = Description {
            format: FORMAT.to_owned(),
            version: VERSION,
            stages,
            recipe: self.recipe,
            fits: self.fits.clone(),
            sha256: self.fingerprint().to_string(),
        };
        let views = tensors(stages)
            .zip(&data)
            .map(|((name, shape), bytes)| Ok((name, TensorView::new(Dtype::F32, shape, bytes)?)));
        let metadata = HashMap::from([(KEY.to_owned(), serde_json::to_string(&description)?)]);
        views
            .collect::<Result<Vec<_>, _>>()
            .and_then(|views| safetensors::serialize(views, Some(metadata)))
            .map_err(std::io::Error::other)
    }

    /// `path` is for the errors.
    pub(crate) fn from_bytes(bytes: &[u8], path: &Path) -> Result<Self, DeepRoleError> {
        let damaged = |reason: &dyn ToString| DeepRoleError::damaged(path, reason.to_string());
        let mismatched = |reason: String| DeepRoleError::mismatched(path, reason);
        let (_, header) = SafeTensors::read_metadata(bytes).map_err(|error| damaged(&error))?;
        let text = header
            .metadata()
            .as_ref()
            .and_then(|metadata| metadata.get(KEY))
            .ok_or_else(|| damaged(&"it has no description"))?;
        let json: serde_json::Value =
            serde_json::from_str(text).map_err(|error| damaged(&error))?;
        match (json["format"] == FORMAT, json["version"].as_u64()) {
            (true, Some(VERSION)) => {}
            (true, Some(version)) => {
                return Err(mismatched(format!(
                    "the weights have format version {version}, and this release reads version {VERSION}"
                )));
            }
            _ => {
                return Err(damaged(&format!(
                    "expected the format {FORMAT:?} and its version"
                )));
            }
        }
        let Description {
            stages,
            recipe,
            fits,
            sha256,
            ..
        } = serde_json::from_value(json).map_err(|error| damaged(&error))?;
        let file = SafeTensors::deserialize(bytes).map_err(|error| damaged(&error))?;
        let read = |(name, shape): (String, Vec<usize>)| {
            let tensor = file.tensor(&name).map_err(|error| damaged(&error))?;
            if (tensor.dtype(), tensor.shape()) != (Dtype::F32, &shape) {
                return Err(mismatched(format!(
                    "the tensor {name} is {} {:?}, not F32 {shape:?}",
                    tensor.dtype(),
                    tensor.shape()
                )));
            }
            let floats: Vec<f32> = tensor
                .data()
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| f32::from_le_bytes(bytes))
                .collect();
            if floats.iter().all(|float| float.is_finite()) {
                Ok(floats)
            } else {
                Err(damaged(&format!("the tensor {name} is not finite")))
            }
        };
        let mut parts = tensors(stages)
            .map(read)
            .collect::<Result<Vec<_>, _>>()?
            .into_iter();
        let mut layer = || {
            Some(Layer {
                weights: parts.next()?,
                biases: parts.next()?,
            })
        };
        let networks =
            std::iter::from_fn(|| Some(Network([layer()?, layer()?, layer()?]))).collect();
        let weights = Self {
            recipe,
            networks,
            fits,
        };
        if weights.fingerprint().to_string() == sha256 {
            Ok(weights)
        } else {
            Err(damaged(&"the tensors do not match their checksum"))
        }
    }

    pub(crate) fn open(path: &Path) -> Result<Self, DeepRoleError> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
            .map_err(DeepRoleError::io(path))?;
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(DeepRoleError::damaged(
                path,
                format!("it is larger than the limit of {LARGEST_FILE} bytes"),
            ));
        }
        Self::from_bytes(&bytes, path)
    }

    pub(crate) fn save(&self, path: &Path) -> Result<(), DeepRoleError> {
        replace_file(path, |out| out.write_all(&self.to_bytes()?)).map_err(DeepRoleError::io(path))
    }

    fn complete(self, path: &Path) -> Result<Networks, DeepRoleError> {
        match self.networks.len() {
            STAGES => Ok(Networks::new(Arc::new(self))),
            stages => Err(DeepRoleError::mismatched(
                path,
                format!("it has {stages} of the {STAGES} stages; finish its training"),
            )),
        }
    }
}

impl Networks {
    /// The networks that ship with this crate, which were trained by [`Recipe::standard`].
    pub fn built_in() -> Self {
        static BUILT_IN: LazyLock<Networks> = LazyLock::new(|| {
            let (bytes, path) = (
                include_bytes!("../weights/avalon.safetensors"),
                Path::new("avalon.safetensors"),
            );
            Weights::from_bytes(bytes, path)
                .and_then(|weights| weights.complete(path))
                .expect("a test reads these bytes")
        });
        BUILT_IN.clone()
    }

    /// Reads a weights file, or the one in a training folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, DeepRoleError> {
        let path = if path.as_ref().is_dir() {
            path.as_ref().join(FILE_NAME)
        } else {
            path.as_ref().to_owned()
        };
        Weights::open(&path)?.complete(&path)
    }

    /// Writes a weights file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), DeepRoleError> {
        self.weights.save(path.as_ref())
    }

    /// A digest of the weights alone.
    pub fn fingerprint(&self) -> Fingerprint {
        self.weights.fingerprint()
    }
}
