//! Networks as a safetensors file. `docs/formats.md` has the layout.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::{Deserialize, Serialize};
use subrosa_core::{Fingerprint, replace_file};

use crate::matrix::Matrix;
use crate::network::{LAYERS, Layer, Network, SHAPES, Weights};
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

/// The name and shape of each tensor, for the first `stages` in the order of training.
fn tensors(stages: usize) -> Vec<(String, Vec<usize>)> {
    let mut tensors = Vec::new();
    for stage in Stage::all().take(stages) {
        for (layer, [outputs, inputs]) in SHAPES.into_iter().enumerate() {
            tensors.push((format!("{stage}.{layer}.weight"), vec![outputs, inputs]));
            tensors.push((format!("{stage}.{layer}.bias"), vec![outputs]));
        }
    }
    tensors
}

impl Description {
    fn read(bytes: &[u8], path: &Path) -> Result<Self, DeepRoleError> {
        let damaged = |reason: &dyn ToString| DeepRoleError::damaged(path, reason.to_string());
        let (_, header) = SafeTensors::read_metadata(bytes).map_err(|error| damaged(&error))?;
        let text = header
            .metadata()
            .as_ref()
            .and_then(|metadata| metadata.get(KEY))
            .ok_or_else(|| damaged(&"it has no description"))?;
        let json: serde_json::Value =
            serde_json::from_str(text).map_err(|error| damaged(&error))?;
        match (json["format"] == FORMAT, json["version"].as_u64()) {
            (true, Some(VERSION)) => serde_json::from_value(json).map_err(|error| damaged(&error)),
            (true, Some(version)) => {
                let reason = format!(
                    "the weights have format version {version}, \
                     and this release reads version {VERSION}"
                );
                Err(DeepRoleError::mismatched(path, reason))
            }
            _ => {
                let reason = format!("expected the format {FORMAT:?} and its version");
                Err(damaged(&reason))
            }
        }
    }
}

/// The floats of one tensor, which must be finite and of this shape.
fn read_tensor(
    file: &SafeTensors,
    name: &str,
    shape: &[usize],
    path: &Path,
) -> Result<Vec<f32>, DeepRoleError> {
    let tensor = file
        .tensor(name)
        .map_err(|error| DeepRoleError::damaged(path, error.to_string()))?;
    if tensor.dtype() != Dtype::F32 || tensor.shape() != shape {
        let found = format!("{} {:?}", tensor.dtype(), tensor.shape());
        let reason = format!("the tensor {name} is {found}, not F32 {shape:?}");
        return Err(DeepRoleError::mismatched(path, reason));
    }
    let floats = floats_of(tensor.data());
    if !floats.iter().all(|float| float.is_finite()) {
        let reason = format!("the tensor {name} is not finite");
        return Err(DeepRoleError::damaged(path, reason));
    }
    Ok(floats)
}

/// Reads little-endian floats.
pub(crate) fn floats_of(bytes: &[u8]) -> Vec<f32> {
    let (words, _) = bytes.as_chunks();
    words.iter().map(|&word| f32::from_le_bytes(word)).collect()
}

impl Weights {
    /// The bytes of each of [`tensors`].
    fn data(&self) -> Vec<Vec<u8>> {
        let mut data = Vec::new();
        for layer in self.networks.iter().flat_map(|network| &network.0) {
            let biases = layer.biases.iter().copied();
            data.push(layer.weights.values().flat_map(f32::to_le_bytes).collect());
            data.push(biases.flat_map(f32::to_le_bytes).collect());
        }
        data
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of_bytes(&self.data().concat())
    }

    pub(crate) fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let stages = self.networks.len();
        let description = Description {
            format: FORMAT.to_owned(),
            version: VERSION,
            stages,
            recipe: self.recipe,
            fits: self.fits.clone(),
            sha256: self.fingerprint().to_string(),
        };
        let data = self.data();
        let mut views = Vec::new();
        for ((name, shape), bytes) in tensors(stages).into_iter().zip(&data) {
            let view = TensorView::new(Dtype::F32, shape, bytes).map_err(io::Error::other)?;
            views.push((name, view));
        }
        let metadata = HashMap::from([(KEY.to_owned(), serde_json::to_string(&description)?)]);
        safetensors::serialize(views, Some(metadata)).map_err(io::Error::other)
    }

    /// Reads a file's bytes. The `path` is only for errors to name.
    pub(crate) fn from_bytes(bytes: &[u8], path: &Path) -> Result<Self, DeepRoleError> {
        let description = Description::read(bytes, path)?;
        let file = SafeTensors::deserialize(bytes)
            .map_err(|error| DeepRoleError::damaged(path, error.to_string()))?;
        let mut parts = Vec::new();
        for (name, shape) in tensors(description.stages) {
            parts.push(read_tensor(&file, &name, &shape, path)?);
        }
        let network = |parts: &[Vec<f32>]| {
            Network(std::array::from_fn(|depth| {
                let [outputs, inputs] = SHAPES[depth];
                Layer {
                    weights: Matrix::from_values(outputs, inputs, &parts[2 * depth]),
                    biases: parts[2 * depth + 1].clone(),
                }
            }))
        };
        let weights = Self {
            recipe: description.recipe,
            networks: parts.chunks_exact(2 * LAYERS).map(network).collect(),
            fits: description.fits,
        };
        if weights.fingerprint().to_string() != description.sha256 {
            let reason = "the tensors do not match their checksum";
            return Err(DeepRoleError::damaged(path, reason));
        }
        Ok(weights)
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
    #[allow(clippy::missing_panics_doc, reason = "a test reads the same bytes")]
    pub fn built_in() -> Self {
        static BUILT_IN: LazyLock<Networks> = LazyLock::new(|| {
            let bytes = include_bytes!("../weights/avalon.safetensors");
            let path = Path::new("avalon.safetensors");
            Weights::from_bytes(bytes, path)
                .and_then(|weights| weights.complete(path))
                .expect("the built-in weights are sound")
        });
        BUILT_IN.clone()
    }

    /// Reads a weights file, or the one in a training folder.
    ///
    /// ```
    /// use subrosa_deeprole::Networks;
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("mine.safetensors");
    /// Networks::untrained(7).save(&path)?;
    /// assert_eq!(Networks::open(&path)?, Networks::untrained(7));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged or of another version, or lacks some stages.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, DeepRoleError> {
        let path = if path.as_ref().is_dir() {
            path.as_ref().join(FILE_NAME)
        } else {
            path.as_ref().to_owned()
        };
        Weights::open(&path)?.complete(&path)
    }

    /// Writes a weights file.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. An earlier file at `path` is then untouched.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), DeepRoleError> {
        self.weights.save(path.as_ref())
    }

    /// A SHA-256 digest of the weights alone.
    pub fn fingerprint(&self) -> Fingerprint {
        self.weights.fingerprint()
    }
}
